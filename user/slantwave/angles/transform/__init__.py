"""The transform from subsurface-offset gathers to angle gathers."""
