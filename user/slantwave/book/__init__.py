"""What the book's SConstructs are written in. They run the same with Madagascar or without.

`slantwave.book.style` has the plotting style.
"""

from slantwave.book.contents import Claim
from slantwave.book.project import Claims, End, Figure, Flow, Make, NeedMadagascar

__all__ = ["Claim", "Claims", "End", "Figure", "Flow", "Make", "NeedMadagascar"]
