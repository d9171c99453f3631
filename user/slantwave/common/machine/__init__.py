"""The machine that a job runs on: its cores and its memory, threads, and the show of progress."""
