"""How a project runs under SCons, with Madagascar or without, and how its figures are locked."""
