"""Saying what the programs would take a file to hold, and drawing it."""
