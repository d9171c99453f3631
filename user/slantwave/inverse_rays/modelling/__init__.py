"""Times from a known surface. They check the imaging, and share only its velocity model."""
