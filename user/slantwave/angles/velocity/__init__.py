"""Velocity analysis on angle gathers: residual moveout, its picks, and interval velocities."""
