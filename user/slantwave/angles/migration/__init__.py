"""One-way wave-equation migration of P-S gathers to subsurface-offset gathers."""
