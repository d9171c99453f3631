"""What ./run book runs: every project in turn, the papers and the gallery. It is not installed."""
