"""The call of sfpsrotate."""

import numpy as np

from slantwave.common.checks import require_choice
from slantwave.common.errors import InputError, note, warn
from slantwave.common.machine.progress import track
from slantwave.programs.calls import call
from slantwave.programs.jobs import ROWS, Job
from slantwave.programs.recordings import recorded
from slantwave.programs.splitting import Way
from slantwave.recordings.components import open_components
from slantwave.recordings.depth_keys import depth_keys
from slantwave.recordings.handover import as_used
from slantwave.recordings.headers.codes import CODES
from slantwave.recordings.headers.tfile import write_headers
from slantwave.recordings.headers.words import DEAD
from slantwave.recordings.listing import ORIGIN_KEY
from slantwave.recordings.orientations import given_orientations
from slantwave.recordings.trace_sets import TraceSet
from slantwave.rsf.memory import TableSink
from slantwave.signals import polarity
from slantwave.surveys import Orientations, Rotation, find_orientations
from slantwave.surveys.survey import runs

_BLOCK_SAMPLES = 1 << 21
_MOST_LISTED = 10


@call
def psrotate(job: Job) -> None:
    """Rotate two horizontal components to radial and transverse, as sfpsrotate.

    Parameters
    ----------
    data
        The first horizontal, or all the components: `Traces`, a `Cube`, or the path of a SEG-Y, SU
        or RSF file. ``h2=`` and ``z=`` take the same.

    Returns
    -------
    Result
        The radial traces, with ``transverse``, ``orientout`` and ``tfile`` if they are asked for.
        The last is the ``head=`` of the calls that follow.
    """
    given = job.given
    is_auto = isinstance(given.orient, str) and given.orient == "auto"
    require_choice("arrival", given.arrival, ("down", "up"))
    if "orientout" in given and not is_auto:
        raise InputError("orientout= lists what orient=auto finds; give that, or leave it out")
    recording = recorded(job, areal=True, passes_on=True)
    if polarity.RADIAL.items() <= recording.keys.items():
        raise InputError("the input is radial already, by component= in its header; give h1")
    others = given.take("h2", *["z"] * is_auto)
    with job.split.alike(others | given.take("head")):
        traces, components = open_components(recording, others)
    job.split.allow(_ways(traces, is_auto))
    survey, t = traces.survey, traces.t.ascending()
    if "tfile" in given and traces.headers is None:
        raise InputError("a cube has no trace headers; leave out tfile=")
    if "h2" not in given and "tfile" not in given:
        warn("the output holds one component of the input's, so give tfile= for its headers")
    angles = None if is_auto else given_orientations(given.orient, survey, given.columns)
    if job.is_input(given.h2):
        warn("h2= is the file of h1 itself; give the second horizontal")

    transverse, table = job.extra("transverse"), job.extra("tfile", ROWS)
    listing, radial = job.table("orientout"), job.output()
    keys = {ORIGIN_KEY: traces.keys[ORIGIN_KEY]} if traces.headers else {}
    keys |= depth_keys(survey) if recording.sz or recording.rz else {}
    for name, output in ("transverse", transverse), ("radial", radial):
        if output:
            output.start([traces.t], traces.layout, keys={"component": name, **keys})
    if angles is None:
        downgoing = given.arrival == "down"
        found = find_orientations(
            lambda run: [read(run) for read in components], survey, t, downgoing=downgoing
        )
        _report(found, listing)
        angles = found.orient[found.receiver]
    rotation = Rotation(survey, t, np.nan_to_num(angles))
    live = survey.geometry().live & ~np.isnan(angles)
    if table and traces.headers:
        trid = np.where(live, float(CODES["radial"]), DEAD)
        write_headers(table, as_used(traces, recording).changed(trid=trid))

    parts = runs(range(survey.count), _BLOCK_SAMPLES // t.n)
    for run in track(parts, len(parts), "block"):
        along, across = rotation.forward_run([read(run) for read in components[:2]], run)
        along[~live[run]] = across[~live[run]] = 0
        if transverse:
            transverse.write(across)
        radial.write(along)


def _ways(traces: TraceSet, is_auto: bool) -> dict[int, Way]:
    """Each sample is rotated by itself, but a receiver is oriented by all of its traces."""
    obstacle = "orient=auto needs all of a receiver's traces; give as orient= the orientout= of "
    obstacle += "an unsplit run"
    kinds = ("time", *(traces.sort.kinds if traces.sort else ("trace", "trace")))
    return {
        number: Way(
            min(number, 1 + len(traces.layout)),
            obstacle if is_auto and kind != "receiver" else "",
            ["transverse", *["tfile"] * (number > 1)],
        )
        for number, kind in enumerate(kinds, 1)
    }


def _report(found: Orientations, table: TableSink | None) -> None:
    """Say what was found, and write it to the ``table``."""
    if table:
        rows = np.c_[
            found.x.round(6), found.y.round(6), found.orient.round(2), found.spread.round(2)
        ]
        table.write(["gx", "gy", "orient", "spread", "traces"], np.c_[rows, found.traces], {})
    if found.x.size > _MOST_LISTED:
        note(
            f"oriented {found.x.size} receivers, with a median spread of "
            f"{np.median(found.spread):.1f} degrees and a widest of {found.spread.max():.1f}"
            + ("" if table else "; orientout= lists them")
        )
        return
    for x, y, orient, spread, traces in zip(*found[:5], strict=True):
        note(
            f"the receiver at gx={x:.10g} gy={y:.10g} has orient={orient:.1f}, "
            f"with a spread of {spread:.1f} degrees over {traces} traces"
        )
