"""Making the programs known to a Madagascar: after pip by `register`, or by its own build.

That build may run under a Python that cannot import slantwave. So may a project's SCons. So
`requirements`, `texts`, `flows` and `slantwave.rsf.manual` import nothing of ours, suit Python 3.7,
and are loaded by their paths.
"""
