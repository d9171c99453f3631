import warnings

import pytest

from slantwave.common.errors import held_warnings, warn


def test_only_our_own_warnings_are_held():
    def doubt():
        warn("ours")
        warnings.warn("another's", ResourceWarning, stacklevel=1)

    with pytest.warns(ResourceWarning) as passed, held_warnings() as held:
        doubt()
    assert held == ["ours"]
    assert all(each.category is ResourceWarning for each in passed)
