"""The call of sfpsrmo."""

import numpy as np

from slantwave.angles import MoveoutPicks, MoveoutScan
from slantwave.angles.velocity.picking import by_gather, checked_picks, scale_profile
from slantwave.common.axes import Axis, size_of
from slantwave.common.checks import depth_window
from slantwave.common.errors import InputError
from slantwave.programs.angles.labels import recorded_angle, recorded_reach, require_gathers
from slantwave.programs.calls import call
from slantwave.programs.given import Given
from slantwave.programs.jobs import Job
from slantwave.programs.panel_tables import read_by_panel, write_by_panel
from slantwave.programs.sections import ExtraSections, station_depth
from slantwave.programs.splitting import ESTIMATED_DIP, NUMBERED_PANELS, Way, panels
from slantwave.recordings.models import Site
from slantwave.rsf.reader import Reader

_UNSTATED = {"semblance": 1.0, "error": 0.01}
"""What a pick has if its table lacks these columns."""

_OF_INTERVALS = ("vsout", "update", "resolution")


@call
def psrmo(job: Job) -> None:
    """Scan angle gathers for the residual moveout of a wrong Vs or Vp, as sfpsrmo.

    Parameters
    ----------
    data
        A `Cube`, or an RSF file, of depth by angle by position, as `psadcig` makes.
    earth
        The earth of the migration, in place of ``vp=`` and ``vs=``.

    Returns
    -------
    Result
        The semblance, as depth by scale by position, with whichever of ``csv``, ``picks``,
        ``vsout``, ``update`` and ``resolution`` are asked for. ``table=`` takes ``csv`` back.
    """
    given, source = job.given, job.input
    z, a, x = source.leading(3)
    require_gathers(z, a, are_angles=True)
    if "vsout" in given and given.scan == "vp":
        raise InputError("scan=vp takes Vs as right; leave out vsout=, and use update=")
    scales = given.grid("scale", f"{given.scan.capitalize()} scale").axis()
    scan, line = _scan(given, source, scales), (x, *source.further(3))
    lines, has_dip = size_of(line[1:]), "dip" in given or "slope" in given
    by_line = panels(3, 3, "picks", *_OF_INTERVALS, obstacle=NUMBERED_PANELS * ("table" in given))
    job.split.allow({3: Way(3, "" if has_dip else ESTIMATED_DIP)} | by_line)
    edited = _edited_picks(given, scan, z, lines) if "table" in given else None

    semblance, listing = job.output(), job.table("csv")
    extra = ExtraSections(job, [z], line, "picks", *_OF_INTERVALS)
    semblance.start((z, scales), line, keys={"label": "Semblance", "unit": ""})
    listed = []
    for index in range(lines):
        gathers = (block[0] for block in source.blocks(2, 1, x.n))
        if edited is None and (extra.outputs or listing):
            picks = scan.pick(gathers, semblance.write)
        else:
            for analysis in scan.analyse_stream(gathers, quiet=True):
                semblance.write(analysis.semblance)
            if edited is None:
                continue
            picks = edited[index]
        listed.append(np.array(picks))
        for own in by_gather(picks, x):
            extra.write("picks", scale_profile(own, scan.z.values), scales.label)
        if any(key in given for key in _OF_INTERVALS):
            _write_intervals(given, scan, picks, extra, is_alone=lines == 1)
    if listing:
        write_by_panel(listing, MoveoutPicks._fields, listed)


def _scan(given: Given, source: Reader, scales: Axis) -> MoveoutScan:
    z, a, x = source.leading(3)
    site = Site.of_section(source.keys, x)
    return MoveoutScan(
        *(z.ascending(), a.ascending(), x, scales.ascending()),
        *(given.field("vp", site), given.field("vs", site)),
        sz=station_depth("sz", given.sz, source, is_marine=False),
        rz=station_depth("rz", given.rz, source, is_marine=False),
        angle=recorded_angle(given.angle, a),
        dip=given.field("dip", site),
        slope=given.field("slope", site),
        reach=recorded_reach(source.keys),
        **given.take("scan", "rectz", "threshold", "maxangle", "zmin", "zmax", "coherence"),
    )


def _edited_picks(given: Given, scan: MoveoutScan, z: Axis, lines: int) -> list[MoveoutPicks]:
    """For each line, the picks of ``table=`` that lie from ``zmin=`` to ``zmax=``."""
    top, base = depth_window(scan.z, given.zmin, given.zmax)
    edited, columns = [], ("x", "z", "scale")
    for rows in read_by_panel("table", given, columns, _UNSTATED, (z, scan.x), lines):
        picks = checked_picks(MoveoutPicks(*rows), z, scan.x, max(scan.sz, scan.rz))
        if not (is_kept := (picks.z >= top) & (picks.z <= base)).any():
            raise InputError(
                f"table= leaves a line with no pick from z={top:g} to {base:g}; "
                "widen zmin= and zmax="
            )
        edited.append(MoveoutPicks(*np.array(picks)[:, is_kept]))
    return edited


def _write_intervals(
    given: Given, scan: MoveoutScan, picks: MoveoutPicks, extra: ExtraSections, is_alone: bool
) -> None:
    """Invert one line's ``picks``. The header of a line that ``is_alone`` has its resolution."""
    found, unit = scan.invert(picks, **given.take("smoothz", "smoothx")), scan.z.unit
    median = np.median(found.resolution[found.resolution > 0])
    typical = float(f"{median:.3g}") if is_alone else ""
    extra.write("vsout", found.velocity, "Vs", unit and f"{unit}/s", resolution=typical)
    extra.write("update", found.vpvs, "Vp/Vs", resolution=typical)
    extra.write("resolution", found.resolution, "Resolution", unit)
