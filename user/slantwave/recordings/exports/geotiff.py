"""Maps as GeoTIFF, with a band for each sample of any other axes."""

import warnings
from itertools import product
from pathlib import Path

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.axes import size_of
from slantwave.common.errors import InputError
from slantwave.recordings.exports.contents import is_table, plain_text, samples_with_gaps
from slantwave.recordings.exports.places import Places, affine, note_no_projection
from slantwave.rsf.header import Header
from slantwave.rsf.reader import Reader

_MOST_BANDS = 2**16 - 1


class GeoTiff:
    """The GeoTIFF of the samples under a ``header``, which is refused unless they are maps."""

    def __init__(self, header: Header) -> None:
        if is_table(header):
            raise InputError("GeoTIFF cannot hold a table; end the name in .nc")
        self._places = places = Places(header, is_section=False)
        if places.x is None or places.y is None:
            raise InputError(
                "GeoTIFF holds maps, and no two axes are x and y; end the name in .sgy or .nc, or "
                "if this is a map, label its axes x and y"
            )
        self._x, self._y = places.x, places.y
        axes = enumerate(header.held_axes)
        self._bands = [axis for place, axis in axes if place not in (places.x, places.y)]
        if size_of(self._bands) > _MOST_BANDS:
            raise InputError(f"GeoTIFF holds {_MOST_BANDS} maps at most; end the name in .nc")

    def write(self, source: Reader, path: Path) -> None:
        """Write the samples of ``source``."""
        import rasterio

        if source.dtype.kind == "c":
            raise InputError("a map is real; take a part with sfreal, or end the name in .nc")
        values, transform = self._north_up(samples_with_gaps(source, source.header.axes))
        values = values.astype(np.result_type(values, np.float32), copy=False)
        crs, keys = self._places.crs, source.header.other_keys
        layout = dict(zip(("count", "height", "width"), values.shape, strict=True))
        layout |= {"dtype": values.dtype, "nodata": np.nan, "crs": crs and crs.to_wkt()}
        layout |= {"transform": rasterio.Affine(*transform), "interleave": "band"}
        # GDAL only logs a failure to write, so it fills memory and Python writes the file.
        with warnings.catch_warnings(), rasterio.MemoryFile() as memory:
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with memory.open(driver="GTiff", **layout) as file:
                file.write(values)
                file.units = [plain_text(keys.get("unit", ""))] * len(values)
                file.descriptions = self._descriptions(keys.get("label", ""))
                if "title" in keys:
                    file.update_tags(TIFFTAG_IMAGEDESCRIPTION=plain_text(keys["title"]))
            path.write_bytes(memory.getbuffer())
        note_no_projection(self._places)

    def _north_up(self, samples: Array) -> tuple[Array, list[float]]:
        """Bands of rows from north to south, and the affine transform of their cells' corners.

        A turned grid is never resampled: its rows run as nearly east as they can.
        """
        places, last = self._places, samples.ndim - 1
        x, y = places.axes[self._x], places.axes[self._y]
        values = np.moveaxis(samples, [last - self._y, last - self._x], [-2, -1])
        values = values.reshape(-1, y.n, x.n)
        right, down, first = places.cells()
        if abs(right[0]) < abs(right[1]):
            values, right, down = values.swapaxes(1, 2), down, right
        if right[0] < 0:
            values, first, right = values[..., ::-1], first + (values.shape[2] - 1) * right, -right
        if down[1] > 0:
            values, first, down = values[:, ::-1], first + (values.shape[1] - 1) * down, -down
        return values, affine(right, down, first).ravel().tolist()

    def _descriptions(self, label: str) -> list[str]:
        """The name of each band, such as "Amplitude, Depth 600 m"."""
        named = [
            [f"{axis.label} {value:.9g} {axis.unit}".strip() for value in axis.values]
            for axis in reversed(self._bands)
        ]
        return [plain_text(", ".join(filter(None, (label, *each)))) for each in product(*named)]
