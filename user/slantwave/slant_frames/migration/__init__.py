"""Depth migration of plane-wave and zero-offset sections."""
