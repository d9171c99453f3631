"""What the book's SConstructs are written in. They run the same with Madagascar or without.

`slantwave.book.style` has the plotting style, and `slantwave.book.verdicts` the limits of claims.
"""

from slantwave.book.contents import Claim, Finding
from slantwave.book.project import Claims, End, Figure, Flow, Make, NeedMadagascar

__all__ = ["Claim", "Claims", "End", "Figure", "Finding", "Flow", "Make", "NeedMadagascar"]
