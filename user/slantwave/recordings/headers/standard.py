"""The words of a SEG-Y trace header, under the names that SU and Madagascar give them."""

from itertools import accumulate
from typing import NamedTuple


class Word(NamedTuple):
    """A header word's first ``byte``, counting from 1, and its ``kind``.

    That is "ibm", or NumPy's code for its type, such as "i2", "u2", "i4" or "f4".
    """

    byte: int
    kind: str


_RUNS = (
    ("i4", "tracl tracr fldr tracf ep cdp cdpt"),
    ("i2", "trid nvs nhs duse"),
    ("i4", "offset gelev selev sdepth gdel sdel swdep gwdep"),
    ("i2", "scalel scalco"),
    ("i4", "sx sy gx gy"),
    ("i2", "counit wevel swevel sut gut sstat gstat tstat laga lagb delrt muts mute"),
    ("u2", "ns dt"),
    ("i2", "gain igc igi corr sfs sfe slen styp stas stae tatyp afilf afils nofilf nofils"),
    ("i2", "lcf hcf lcs hcs year day hour minute sec timbas trwf grnors grnofr grnlof gaps otrav"),
    ("i4", "cdpx cdpy iline xline shnum"),
    ("i2", "shsca tval"),
    ("i4", "tconst4"),
    ("i2", "tconst2 tunits device tscalar stype"),
    ("i4", "sendir"),
    ("i2", "unknown"),
    ("i4", "smeas4"),
    ("i2", "smeas2 smeasu"),
    ("i4", "unass1 unass2"),
)
_KINDS = {name: kind for kind, names in _RUNS for name in names.split()}
_BYTES = accumulate((int(kind[1]) for kind in _KINDS.values()), initial=1)

STANDARD = {
    name: Word(byte, kind) for (name, kind), byte in zip(_KINDS.items(), _BYTES, strict=False)
}
"""Every word of the 240 bytes, in the order of the columns of sfsegyread's table."""

COLUMNS = {name: column for column, name in enumerate(STANDARD)}
