"""SEG-Y and SU files: where their bytes are. What the words mean is in `headers`.

They are read with NumPy alone. segyio takes a file's layout from its binary header and its size,
so it refuses or misreads whole files with junk there, with extensions, or with long SU traces.
"""
