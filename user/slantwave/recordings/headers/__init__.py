"""Trace headers: the files that hold them, and all that their words mean."""
