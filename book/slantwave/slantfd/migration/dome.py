"""A dome under a velocity gradient: its plane-wave data, and the picture of their images."""

import numpy as np

from slantwave import Axis
from slantwave.book import style
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker

T, X = Axis(500, 0, 0.004, "Time", "s"), Axis(540, -2700, 10, "Distance", "m")
Z, ANGLES = Axis(221, 0, 5, "Depth", "m"), Axis(9, -44, 11, "Angle", "degrees")


def corners():
    """The ends of the dome's facets, as x + iz."""
    flank = 120 + 300j + np.cumsum([0, *(300 * np.exp(1j * np.radians([20, 40, 60])))])
    return np.concatenate([-flank[::-1].conj(), flank])


def model(top, rate, frequency):
    """The velocity, and a section for each angle with its linear moveout removed."""
    ends = corners()
    along = np.append(0, np.cumsum(np.abs(np.diff(ends))))
    points = np.interp(np.arange(0, along[-1], 3), along, ends)[:, None]
    speeds = top + rate * points.imag
    distances = np.abs(X.values - points)
    rising = np.arccosh(1 + (rate * distances) ** 2 / (2 * top * speeds)) / rate
    weights = points.imag / distances**1.5

    fine, sections = 4, []
    lags = T.d / fine * np.fft.fftfreq(2 * fine * T.n) * 2 * fine * T.n
    pulse = np.fft.rfft(ricker(lags, frequency)) * np.sqrt(1j * np.fft.rfftfreq(len(lags)))
    for p in np.sin(np.radians(ANGLES.values)) / top:
        vertical = np.sqrt((top + rate * Z.values) ** -2 - p**2)
        descent = np.append(0, np.cumsum(vertical[1:] + vertical[:-1])) * Z.d / 2
        times = p * (points.real - X.values) + np.interp(points.imag, Z.values, descent) + rising
        index, part = np.divmod(times * fine / T.d, 1)
        spikes = np.zeros((X.n, len(lags)))
        for offset, share in enumerate((1 - part, part)):
            np.add.at(spikes, (np.arange(X.n), index.astype(int) + offset), weights * share)
        sections.append(np.fft.irfft(np.fft.rfft(spikes) * pulse)[:, : fine * T.n : fine])
    return Cube(top + rate * Z.values, [Z], {"unit": "m/s"}), Cube(
        np.array(sections), [T, X, ANGLES]
    )


def figure(data, *images):
    """Two sections, and the two images."""
    drawing, (above, below) = style.subplots(2, 2, height=4.7, sharey="row")
    for panel, index in zip(above, (ANGLES.n // 2, 0), strict=True):
        style.section(panel, Cube(data.data[index], [T, X]), clip=0.3 * np.abs(data.data).max())
        title = rf"Data at $\theta$ = {ANGLES.values[index]:g}°".replace("-", "−")
        panel.set(title=title, ylabel="$t - px$ (s)")
    ends = corners()
    for panel, image, title in zip(below, images, ("One frame", "Five frames"), strict=True):
        style.section(panel, image, clip=0.4 * np.abs(images[-1].data).max(), aspect="equal")
        panel.plot(
            ends.real, ends.imag, "o", color=style.ORANGE, markerfacecolor="none", markersize=6
        )
        panel.set(title=title, xlim=(-1000, 1000), xticks=(-1000, -500, 0, 500, 1000))
    for panel in (above[1], below[1]):
        panel.set_ylabel("")
    style.letter([*above, *below])
    return drawing
