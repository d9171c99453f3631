"""A stand-in for the four rules of Madagascar's rsf.proj that the book is written in.

It runs slantwave's programs and scripts, and skips a project that has any stock program. This
folder has no __init__.py, so Python prefers Madagascar's own rsf wherever that is on the path.
"""

from SCons.Script import *

from slantwave.book.building.flows import OwnFlows
from slantwave.book.building.plain import PlainProject

project = PlainProject()
OwnFlows(project)


def Flow(target, source, flow, **options):
    """Run ``flow`` from the first source to the first target."""
    return project.Flow(target, source, flow, **options)


def Plot(target, source, flow=None, suffix=".vpl", **options):
    """Make a picture. Given two arguments, it takes the source of the same name."""
    if flow is None:
        source, flow = target, source
    return Flow(target, source, flow, suffix=suffix, **options)


def Result(target, source, flow=None, **options):
    """Make a picture in Fig, for the paper and the gallery."""
    if flow is None:
        source, flow = target, source
    return Plot(f"Fig/{target}", source, flow, **options)


def End():
    """Close the project."""
    project.End()
