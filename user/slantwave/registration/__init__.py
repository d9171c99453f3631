"""Interval Vs, from the shifts that register a P-S image to a P-P one."""

from slantwave.registration.images import Registration, register_images

__all__ = ["Registration", "register_images"]
