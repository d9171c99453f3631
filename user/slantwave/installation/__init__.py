"""Making the programs known to a Madagascar: after pip by `register`, or by its own build.

That build may run under a Python that cannot import slantwave. So `requirements`, `texts` and
`slantwave.rsf.manual` use only the standard library of Python 3.7, and are loaded by their paths.
"""
