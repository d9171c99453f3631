"""SEG-Y and SU files: where their bytes are. What the words mean is in `headers`."""
