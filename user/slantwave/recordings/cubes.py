"""How a cube is sorted, from ``sort=`` and ``half=`` or else from its header."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.labels import is_half, is_numbered, kind_of
from slantwave.common.units import length_unit
from slantwave.recordings.resorting import Resorting, interleaved, stated_cdptype
from slantwave.rsf.header import Entry
from slantwave.rsf.words import shown
from slantwave.surveys.cubes import COORDINATES, CubeSurvey, Placing, placing
from slantwave.surveys.survey import live_geometry

SORTS = {
    "shot": ("offset", "shot"),
    "cmp": ("offset", "midpoint"),
    "receiver": ("offset", "receiver"),
    "fixed": ("receiver", "shot"),
    "offset": ("midpoint", "offset"),
}
"""What axes 2 and 3 are in each sort that has a name."""

_COMPANIONS = {"offset": "shot", "receiver": "shot", "midpoint": "offset"}
"""What axis 3 is, if only axis 2 says what it is."""

_LEAST_STEP_RATIO = 5
"""An axis that steps by 1, beside one that steps by this much, more likely counts than measures."""


@dataclass(frozen=True)
class Sort:
    """What a cube's axes 2 and 3 are, and whether its offsets are ``half``.

    The offsets of each midpoint are those of the axis, plus a step over ``cdptype`` for each
    midpoint before it, in rounds of ``cdptype``. A ``resorting`` knows better.
    """

    kinds: tuple[str, str]
    half: bool = False
    cdptype: int = 1
    resorting: Resorting | None = None

    @classmethod
    def recalled(cls, sort: str | None, half: bool | None, keys: Mapping[str, str]) -> "Sort":
        """The sort that the parameters give, or else the `keys` of an image."""
        kinds = _named(sort or keys.get("sort") or ("cmp" if keys.get("cmp") == "y" else "shot"))
        half = keys.get("half") == "y" if half is None else half
        return cls(kinds, half, stated_cdptype(keys) if set(kinds) == {*SORTS["cmp"]} else 1)

    @classmethod
    def of_cube(
        cls, axes: Sequence[Axis], sort: str | None, half: bool | None, history: Sequence[Entry]
    ) -> "Sort":
        """The sort that the parameters give, or else the ``axes``' labels and the ``history``."""
        kinds = _chosen(sort, axes) if sort else _labelled(axes, "CDPtype" in history[-1].keys)
        if "offset" not in kinds:
            if half:
                raise InputError("half=y describes an axis of offsets, and there is none; drop it")
            return cls(kinds)
        resorting = Resorting.of(history, kinds)
        labelled_half = is_half(axes[kinds.index("offset")])
        if half is None and not labelled_half and resorting.halving:
            warn(
                f"{resorting.halving} took the offsets for half offsets, but their label does not, "
                "so they are taken as full; give half=y if they are half, or half=n if not"
            )
        half = labelled_half if half is None else half
        return cls(kinds, half, resorting.cdptype, resorting if resorting.is_exact else None)

    @property
    def keys(self) -> dict[str, object]:
        """What an image records, for `recalled`."""
        name = next((name for name, kinds in SORTS.items() if kinds == self.kinds), None)
        keys = {"sort": name or ",".join(self.kinds), "cmp": name == "cmp", "half": self.half}
        return keys | ({"CDPtype": self.cdptype} if "midpoint" in self.kinds else {})

    @property
    def labels(self) -> list[str]:
        """The labels of axes 2 and 3."""
        halved = {"offset": "half-offset"} if self.half else {}
        return [halved.get(kind, kind).title() for kind in self.kinds]

    def survey(self, second: Axis, third: Axis) -> CubeSurvey:
        """The survey of a cube on these axes."""
        if "offset" not in self.kinds:
            return CubeSurvey(second, third, placing(*self.kinds))
        if self.kinds[0] == "offset":
            return CubeSurvey(second, third, self._placing(second, third))
        place = self._placing(third, second)
        return CubeSurvey(second, third, lambda u, v: place(v, u))

    def _placing(self, offsets: Axis, stations: Axis) -> Placing:
        def place(u: Floats, v: Floats) -> tuple[Floats, Floats]:
            kind = next(kind for kind in self.kinds if kind != "offset")
            if self.resorting:
                u, v, kind = self.resorting.undone(u, v)
            elif self.cdptype > 1:
                u = interleaved(u, v, offsets, stations, self.cdptype)
            return placing("offset", kind)(u * (1 + self.half), v)

        return place

    def offsets(self, second: Axis, third: Axis) -> Axis:
        """The full offsets that the cube holds, or an axis that spans them by axis 2's step."""
        if "offset" not in self.kinds:
            step = abs(second.d)
            held = [at.offset for at in live_geometry(self.survey(second, third))]
            low, high = min(map(min, held)), max(map(max, held))
            return Axis(round((high - low) / step) + 1, low, step, "Offset", second.unit)
        axis = (second, third)[self.kinds.index("offset")]
        if self.half:
            axis = replace(axis, o=2 * axis.o, d=2 * axis.d, label="Offset")
        return replace(axis, n=axis.n * self.cdptype, d=axis.d / self.cdptype)


def _named(sort: str) -> tuple[str, str]:
    name = {"cdp": "cmp", "midpoint": "cmp"}.get(sort.lower(), sort.lower())
    second, _, third = name.partition(",")
    if name not in SORTS and (second == third or not {second, third} <= set(COORDINATES)):
        raise InputError(
            f"sort={shown(sort)} is not known; choose from {', '.join(SORTS)}, or name axes 2 and "
            "3 as in sort=shot,receiver"
        )
    return SORTS.get(name, (second, third))


def _chosen(sort: str, axes: Sequence[Axis]) -> tuple[str, str]:
    """Receiver and offset gathers may lie along whichever axis 2 is labelled as."""
    second, third = _named(sort)
    labelled = kind_of(axes[0])
    is_open = sort.lower() in ("receiver", "offset") and labelled in set(COORDINATES) - {third}
    return labelled if is_open and kind_of(axes[1]) == third else second, third


def _labelled(axes: Sequence[Axis], has_cdptype: bool) -> tuple[str, str]:
    """The sort by the labels. Where they say nothing it is by shots, as Madagascar's is."""
    second, third = found = [kind_of(axis) for axis in axes]
    _require_positions(axes)
    if second not in COORDINATES:
        second = "midpoint" if third == "offset" else "offset"
    if third not in COORDINATES:
        third = "midpoint" if has_cdptype and second == "offset" else _COMPANIONS.get(second, "")
    named = " and ".join(shown(axis.label) or "unlabelled" for axis in axes)
    if not third or second == third:
        raise InputError(
            f"axes 2 and 3 are {named}, which do not place a trace; "
            f"say how the cube is sorted with sort={'|'.join(SORTS)}"
        )
    is_stale = axes[0].label == axes[1].label  # as sfspike leaves them
    if found[0] == "position" and second == "offset" and axes[0].n > 1 and not is_stale:
        warn(
            f"axis 2 is labelled {shown(axes[0].label)} and is taken as offset; give sort=fixed if "
            "it is the receivers' position, or sort=shot or sort=cmp if it is offset"
        )
    elif not found[0] and axes[0].label and axes[0].n > 1 and not is_stale:
        warn(
            f"axis 2 is labelled {shown(axes[0].label)} and is taken as {second}; confirm or "
            f"overrule that with sort={'|'.join(SORTS)}"
        )
    elif found[1] not in COORDINATES and second != "offset" and axes[1].n > 1:
        warn(f"axes 2 and 3 are {named}, and axis 3 is taken as {third}; confirm that with sort=")
    return second, third


def _require_positions(axes: Sequence[Axis]) -> None:
    for number, axis, other in ((2, axes[0], axes[1]), (3, axes[1], axes[0])):
        if is_numbered(axis) or (axis.n > 1 and axis.label.lower() == "trace"):
            what = "traces" if kind_of(axis) == "trace" else f"by {shown(axis.label)}"
            raise InputError(
                f"axis {number} counts {what}; give their headers as head=, or put their positions "
                f"on it with sfput o{number}= d{number}= and give sort="
            )
        is_plain = (
            kind_of(axis) in COORDINATES and not length_unit(axis) and min(axis.n, other.n) > 1
        )
        if is_plain and abs(axis.d) == 1 and abs(other.d) >= _LEAST_STEP_RATIO:
            warn(
                f"axis {number}, {shown(axis.label)}, steps by 1 and is taken as a distance; if it "
                f"counts, put the positions on it with sfput o{number}= d{number}="
            )
