"""Each program as one call, and what the calls share. The top of the package names the calls."""
