"""Picks and points as text, for the mains. Nothing here is public."""
