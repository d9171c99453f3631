"""Locking a figure with the numbers behind it, and testing it against them later.

The numbers are the files that the figure is drawn from, with their axes, and the curves that it
draws. A coarse copy of the picture stands for the rest of the drawing, and a digest ties each
picture file to the drawing that made it.
"""

import hashlib
import math
import shutil
import sys
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from slantwave import rsf
from slantwave.book import style
from slantwave.common.arrays import Array
from slantwave.common.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TOLERANCE = 2e-3
"""How far a number may move, as a share of the largest of its array or of its table's column."""

PICTURE, PDF = "the picture", "the digest"
_TABLE, _CURVE = "the table ", "curve "
_TILES = 12
_REDRAWN = 0.25
"""The share of a picture's ink that may change tile, as it does with Matplotlib's version."""


@dataclass(frozen=True)
class Drawing:
    """The files of one figure, in its project's folder."""

    name: str
    sources: Sequence[str]

    @property
    def pdf(self) -> Path:
        """The published figure."""
        return Path(f"Fig/{self.name}.pdf")

    @property
    def png(self) -> Path:
        """The gallery's copy."""
        return Path(f"Fig/{self.name}.png")

    @property
    def record(self) -> Path:
        """The curves that were drawn, and the digests of the two pictures."""
        return Path(f"Fig/{self.name}.npz")

    def draw(self, call: Callable[[], "Figure"], pdf: Path) -> None:
        """Save the figure that ``call`` returns as ``pdf`` and `png`, and write its `record`."""
        figure = style.draw_and_save(call, [str(pdf), str(self.png)])
        arrays: dict[str, Any] = {
            f"{_CURVE}{index} of panel {place}": (
                np.array(line.get_data_3d(), float).T
                if hasattr(line, "get_data_3d")
                else line.get_xydata()
            )
            for place, panel in enumerate(figure.axes, 1)
            for index, line in enumerate(panel.lines, 1)
        }
        arrays[PDF] = [_digest(pdf), _digest(self.png)]
        np.savez(self.record, **arrays)

    def lock(self, folder: Path) -> None:
        """Copy the figure into ``folder``, with its numbers."""
        numbers: dict[str, Any] = self._numbers()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(self.pdf, folder / self.pdf.name)
            np.savez_compressed(folder / self.record.name, **numbers)
        except OSError as error:
            raise InputError(
                f"cannot write in {folder} ({error.strerror}); set RSFFIGS to a folder of your own"
            ) from None

    def test(self, folder: Path, tolerance: float) -> None:
        """Raise `InputError` unless the figure is the one that is locked in ``folder``."""
        now = self._numbers()
        try:
            then = _load(folder / self.record.name)
            is_whole = _digest(folder / self.pdf.name) == then[PDF]
        except FileNotFoundError:
            raise InputError(f"{self.name} is not locked in {folder}; run scons lock") from None
        except (ValueError, KeyError, EOFError, zipfile.BadZipFile):
            is_whole = False
        if not is_whole:
            raise InputError(f"the copy of {self.name} in {folder} is damaged; run scons lock")
        if change := next(changes(then, now, tolerance), None):
            raise InputError(f"{self.name} has changed: {change}; if that is meant, run scons lock")

    def _numbers(self) -> dict[str, Array]:
        from PIL import Image

        drawn = _load(self.record)
        digests = drawn.pop(PDF)
        for file, digest in zip((self.pdf, self.png), digests, strict=True):
            if _digest(file) != digest:
                drawn_as = [str(each) for each in (file, Path(file.name)) if each.exists()]
                raise InputError(
                    f"{file} is not the figure that was drawn; remove {' and '.join(drawn_as)}, "
                    "and run scons"
                )
        numbers = {}
        for source in self.sources:
            cube = rsf.read(source)
            numbers[_TABLE + source if "columns" in cube.keys else source] = cube.data
            for index, axis in enumerate(cube.axes, 1):
                numbers[f"axis {index} of {source}"] = axis.values
        with Image.open(self.png) as picture:
            ink = 1 - np.asarray(picture, np.float32)[..., :3] / 255
        for side in 0, 1:
            tiles = np.array_split(ink, _TILES, axis=side)
            ink = np.stack([tile.mean(axis=side) for tile in tiles], axis=side)
        return numbers | drawn | {PICTURE: ink, PDF: np.array(digests[0])}


def visit(is_locking: bool, drawings: Sequence[Drawing], folder: str, tolerance: str) -> int:
    """Lock every drawing in ``folder``, or else test it there. Returns 1 if any is refused."""
    refusals = []
    for drawing in drawings:
        try:
            if not folder:
                raise InputError("RSFFIGS is not set; set it to the folder of the locked figures")
            if is_locking:
                drawing.lock(Path(folder))
                print(f"Locked {drawing.name} in {folder}")
            else:
                drawing.test(Path(folder), _share(tolerance))
                print(f"{drawing.name} is as it was locked")
        except InputError as error:
            refusals.append(str(error))
    for refusal in dict.fromkeys(refusals):
        print(refusal, file=sys.stderr)
    return int(bool(refusals))


def changes(then: Mapping[str, Array], now: Mapping[str, Array], tolerance: float) -> Iterator[str]:
    """Each way in which the numbers of a figure differ by more than rounding, in words."""
    for key in dict.fromkeys([*then, *now]):
        if key not in then or key not in now:
            yield f"{key} is {'new' if key in now else 'gone'}"
        elif then[key].shape != now[key].shape:
            yield f"{key} has the shape {now[key].shape}, not {then[key].shape}"
        elif key == PICTURE:
            if np.abs(now[key] - then[key]).sum() > _REDRAWN * then[key].sum():
                yield "it looks different, though its numbers are the same"
        elif key != PDF:
            moved = _largest_move(then[key], now[key], key)
            if np.isinf(moved):
                yield f"{key} has values where it had none, or none where it had"
            elif moved > tolerance:
                yield f"{key} moves by {moved:.2g} of its size, and {tolerance:g} is allowed"


def _largest_move(then: Array, now: Array, key: str) -> float:
    """The largest change over the largest size. It is infinite if the NaNs are not the same."""
    is_finite = np.isfinite(then)
    if not np.array_equal(is_finite, np.isfinite(now)):
        return np.inf
    if not then.size:
        return 0.0
    then, now = (np.where(is_finite, values, 0.0) for values in (then, now))
    columns = then.shape[-1] if key.startswith((_TABLE, _CURVE)) else 1
    sizes = np.abs(then).reshape(-1, columns).max(axis=0)
    # A column that is nothing but rounding is measured against the others. A table's largest may be
    # a count of rows, which would hide the rest.
    usual = np.median(sizes) if key.startswith(_TABLE) else sizes.max()
    sizes = np.maximum(sizes, max(1e-3 * float(usual), 1e-30))
    return float((np.abs(now - then) / sizes).max())


def _share(given: str) -> float:
    try:
        tolerance = float(given or TOLERANCE)
    except ValueError:
        tolerance = math.nan
    if not 0 <= tolerance < 1:
        raise InputError(f"TOLERANCE={given} is no share; give a number from 0 to under 1")
    return tolerance


def _load(path: Path) -> dict[str, Array]:
    with path.open("rb") as file:
        return dict(np.load(file))


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
