"""Maps of the reflector, from its points."""
