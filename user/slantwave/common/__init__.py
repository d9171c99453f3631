"""What the subjects share. Nothing here knows of files or of any one subject."""

from slantwave.common.cores import limit_blas

limit_blas()  # this is the first of our modules to run, and NumPy comes after it
