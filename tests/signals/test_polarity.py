import pytest

from slantwave import SlantwaveWarning
from slantwave.signals import polarity


def test_opposed_sides_draw_a_warning_unless_they_are_a_solver_s_residual(monkeypatch):
    sides = polarity.Sides(product=-0.9, energy=1, samples=1000)
    with pytest.warns(SlantwaveWarning, match="give polarity=y"):
        sides.warn(False)
    monkeypatch.setattr(polarity, "ancestors", lambda: {"sfconjgrad"})
    sides.warn(False)  # any warning is an error here
