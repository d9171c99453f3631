"""Plane-wave sections from the traces of a survey."""
