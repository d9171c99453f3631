"""Depth migration of plane-wave and zero-offset sections, and gathers by reflection angle."""
