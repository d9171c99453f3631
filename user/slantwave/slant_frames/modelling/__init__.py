"""Sections to sections: extrapolated waves, coupled waves, and their snapshots."""
