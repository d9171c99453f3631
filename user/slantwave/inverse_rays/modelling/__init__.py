"""Reflection times from a known surface. It shares no physics with the imaging that it checks."""
