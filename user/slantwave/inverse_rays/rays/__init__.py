"""What lies over the reflector, and the rays that are shot down through it."""
