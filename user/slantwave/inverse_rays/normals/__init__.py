"""The reflector's normal under each line, from the lines around it, and the points that follow."""
