import re
import warnings

import pytest

from slantwave import InputError


@pytest.fixture
def saved(tmp_path):
    """Saves lines of text as a table, and gives its path."""

    def saved(*lines):
        (tmp_path / "table.txt").write_text("\n".join(lines) + "\n")
        return tmp_path / "table.txt"

    return saved


@pytest.fixture
def advised():
    """The ``columns=`` that a reader's refusal or warning gives."""

    def advised(read, *arguments, **keywords):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            with pytest.raises((InputError, UserWarning)) as said:
                read(*arguments, **keywords)
        return re.search(r"; .*?columns=(\S+)", str(said.value))[1].rstrip(",")

    return advised
