"""Reads the waveform monitor's screen as a person would: the trace against the ruled lines."""

from functools import cache

import numpy as np
from pipelines import output


def screens(source, options="", size=(960, 540)):
    """The scope's frames as [frame, row, column, RGB]."""
    caps = f"video/x-raw,format=BGRx,width={size[0]},height={size[1]}"
    pixels = output(f"{source} ! ieee205scope {options} ! {caps}")
    return pixels.reshape(-1, size[1], size[0], 4)[..., 2::-1].astype(np.int16)


def runs(flags):
    """The slices over which `flags` is true."""
    edges = np.flatnonzero(np.diff(np.r_[0, flags, 0]))
    return [slice(first, end) for first, end in zip(edges[::2], edges[1::2])]


class Tube:
    """One pane of an empty screen, found by its colours alone."""

    def __init__(self, options="", size=(960, 540), pane=0):
        # A line that does not exist leaves no trace, only a notice in the lower half.
        source = "videotestsrc num-buffers=1 ! video/x-raw,format=GRAY8,width=64,height=16"
        if "signal=composite" in options:
            source = "videotestsrc num-buffers=1 ! compositeenc"
        (face,) = screens(source, f"{options} line=16384", size)
        red, green, blue = np.moveaxis(face, 2, 0)
        amber = (red > green) & (green > blue)
        inside = (face.sum(axis=2) < 20) | amber
        self.columns = [r for r in runs(inside.mean(axis=0) > 0.6) if r.stop - r.start > 20][pane]
        (self.rows,) = [
            r for r in runs((face.sum(axis=2) < 20)[:, self.columns].any(axis=1)
                            | (inside[:, self.columns].mean(axis=1) > 0.4))
        ]  # fmt: skip
        start = self.columns.stop - 24 if pane else self.columns.start  # Clear of the notice.
        edge = slice(start, start + 24)
        ruled = (amber & (red > 50))[self.rows, edge].all(axis=1)
        self.lines = np.array([(r.start + r.stop - 1) / 2 for r in runs(ruled)])[::-1]
        self.bright = [i for i, y in enumerate(self.lines) if red[self.rows, edge][int(y)].min() > 100]

    def row_of(self, ire):
        """On the whole scale of IEEE 205, with its lines from -50 to 120 and 0 and 100 bright."""
        assert len(self.lines) == 18 and self.bright == [5, 15]
        return np.interp(ire, np.arange(-50, 121, 10), self.lines)

    def glow(self, screen):
        """Above 0 on the trace, which is green where the lines are amber."""
        red, green, _ = np.moveaxis(screen[self.rows, self.columns], 2, 0)
        excess = green - 0.8 * red
        return np.where(excess > 8, excess, 0)

    def brightness(self, screen):
        """Blue is the one channel that a bright trace does not saturate."""
        return np.where(self.glow(screen) > 0, screen[self.rows, self.columns, 2], 0)

    def brightest_rows(self, screen):
        """For each column, the middle of its brightest pixels."""
        light = self.brightness(screen)
        assert light.any(axis=0).all(), "a column has no trace"
        peak = light >= 0.8 * light.max(axis=0)
        return (peak * np.arange(len(light))[:, None]).sum(axis=0) / peak.sum(axis=0)


@cache
def tube(options="", size=(960, 540), pane=0):
    return Tube(options, size, pane)
