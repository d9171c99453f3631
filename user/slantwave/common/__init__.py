"""What the subjects share. Nothing here knows of files or of any one subject."""

from slantwave.common.machine.cores import is_command, limit_blas

if is_command():  # a process that only imports the library is left as it is
    limit_blas()  # this is the first of our modules to run, and NumPy comes after it
