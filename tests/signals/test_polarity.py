import pytest

from slantwave import SlantwaveWarning
from slantwave.signals import polarity


def test_opposed_sides_draw_a_warning_and_like_ones_none():
    with pytest.warns(SlantwaveWarning, match="give polarity=y"):
        polarity.Sides(product=-0.9, energy=1, samples=1000).warn(False)
    polarity.Sides(product=0.9, energy=1, samples=1000).warn(False)  # any warning is an error here
