"""The earth that every subject's waves cross: the model, its layers, and rays through them."""

from slantwave.earth.model import Earth

__all__ = ["Earth"]
