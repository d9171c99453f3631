"""Why no sample reaches an image."""

from slantwave.conversion.stack.binners import Landings, Plan


def why_unreached(plan: Plan, rays: Landings) -> str:
    """The first of the tests that a sample must pass which none does, and the remedy."""
    t, kept = plan.t, (rays.time >= plan.t.o) & (rays.time <= plan.t.last)
    if not rays.time.size:
        return "no ray reflects at these depths, dips and offsets; check them and their units"
    if not kept.any():
        return (
            f"its depths reflect from {rays.time.min():.4g} to {rays.time.max():.4g} s, but the "
            f"record runs from {t.o:g} to {t.last:g} s; "
            "check that velocities, depths and offsets share one unit"
        )
    if (least := float(rays.mute[kept].min())) >= 1:
        if plan.mute.maxangle is not None:
            return "all is muted; raise maxangle= and stretch=, or go deeper"
        least *= plan.mute.stretch
        return f"all is muted, for the least stretch is {least:.3g}; raise stretch= or go deeper"
    kept &= rays.mute < 1
    for name, axis, points in (("x", plan.x, rays.x[kept]), ("y", plan.y, rays.y[kept])):
        if axis and not (points.min() < axis.last + axis.d and points.max() > axis.o - axis.d):
            return (
                f"the conversion points lie within {name}={points.min():.7g} to "
                f"{points.max():.7g}, but the image covers {axis.o:.7g} to {axis.last:.7g}; "
                f"check o{name}=, n{name}= and d{name}="
            )
    return "it falls in a gap, or the traces that reach it are dead; check ox=, nx= and dx="
