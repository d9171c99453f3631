"""One wave's passage through the depth steps, by finite differences in its slant frame."""
