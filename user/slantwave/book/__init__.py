"""The claims and findings that a script of the book yields, and rules that call Python functions.

The book's own projects are written in Madagascar's ``rsf.proj``. The rules here serve an SConstruct
that runs under slantwave's Python, with Madagascar or without. `slantwave.book.style` has the
plotting style, and `slantwave.book.verdicts` the limits of claims.
"""

from slantwave.book.contents import Claim, Finding
from slantwave.book.project import Claims, End, Figure, Flow, Make, NeedMadagascar

__all__ = ["Claim", "Claims", "End", "Figure", "Finding", "Flow", "Make", "NeedMadagascar"]
