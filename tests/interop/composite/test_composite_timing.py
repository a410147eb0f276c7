"""compositeenc's sync, blanking and burst, measured from its samples."""

from functools import cache

import numpy as np
import pytest
from composite import NTSC, PAL, each_system, encoded, encoded_codes, hacktv
from scipy import signal

WHITE = "videotestsrc pattern=white num-buffers=5"
FINE = 16


@cache
def white(system):
    return encoded(system, WHITE)


def crossings(wave, level):
    """Where a wave passes a level, in samples."""
    at = np.flatnonzero((wave[:-1] < level) != (wave[1:] < level))
    return at + (level - wave[at]) / (wave[at + 1] - wave[at])


def fine_line(system, line):
    """A line from 1 us before 0H, reconstructed between its samples, and how to time it."""
    start = (line - 2) * system.samples
    wave = signal.resample(white(system)[0].ravel()[start:][: 4 * system.samples], FINE * 4 * system.samples)
    us = (np.arange(wave.size) / FINE - system.samples) / system.per_us
    inside = (us > -1) & (us < 1e6 / system.line_hz - 1)
    return wave[inside], lambda at: us[inside][0] + at / FINE / system.per_us


def pulses(system, frames):
    """The start of each pulse of the second frame in half lines, and its width in us."""
    size = system.lines * system.samples
    edges = crossings(frames.ravel()[size - 10 : 2 * size - 10], -0.7 * system.sync) - 10
    return edges[::2] * 2 / system.samples, np.diff(edges)[::2] / system.per_us


def bursts(system, frames):
    """Each line's burst as U + jV against a subcarrier that runs on from the first 0H."""
    gate = slice(round(6.05 * system.per_us), round(6.05 * system.per_us) + 20)
    seconds = np.arange(frames.size).reshape(frames.shape)[..., gate] / (system.per_us * 1e6)
    carrier = np.exp(-2j * np.pi * system.subcarrier_hz * seconds)
    return 2j * (frames[..., gate] * carrier).mean(axis=-1)


@pytest.mark.parametrize(
    ("system", "setup", "tip", "black"), [(NTSC, 7.5, 1024, 18048), (PAL, 0, 256, 16384)], ids=str
)
def test_codes(system, setup, tip, black):
    source = "videotestsrc pattern=black num-buffers=1"
    line = encoded_codes(system, source, f"setup={setup} burst=false")[0, 99]
    assert set(line[5:60]) == {tip}
    assert set(line[round(5 * system.per_us) : round(9.2 * system.per_us)]) == {system.blanking}
    assert set(line[200:880]) == {black}
    assert set(white(system)[0, 99, 200:880]) == {100}


@each_system
def test_line_timing(system):
    start_us, rise_us, blanking_rise_us = (9.4, 0.14, 0.14) if system is NTSC else (10.5, 0.2, 0.3)
    wave, us = fine_line(system, 100)
    sync = [us(crossings(wave, -share * system.sync)) for share in (0.1, 0.5, 0.9)]
    assert [sync[1][0], sync[1][1]] == pytest.approx([0, 4.7], abs=0.01)
    assert sync[2][0] - sync[0][0] == pytest.approx(rise_us, abs=0.02)
    assert sync[0][1] - sync[2][1] == pytest.approx(rise_us, abs=0.02)
    assert us(crossings(wave, 50)) == pytest.approx([start_us, 1e6 / system.line_hz - 1.5], abs=0.01)
    fall_us = us(crossings(wave, 10)[-1]) - us(crossings(wave, 90)[-1])
    assert fall_us == pytest.approx(blanking_rise_us, abs=0.02)


@each_system
def test_burst_envelope(system):
    start_us, cycles = (5.3, 9) if system is NTSC else (5.6, 10)
    first = round(4.9 * system.per_us)
    porch = white(system)[0, 99, first : round(9.2 * system.per_us)]
    envelope = np.abs(signal.hilbert(signal.resample(porch, FINE * porch.size)))
    on, off = (first + crossings(envelope, system.sync / 4) / FINE) / system.per_us
    assert on == pytest.approx(start_us, abs=0.03)
    assert (off - on) * system.subcarrier_hz / 1e6 == pytest.approx(cycles, abs=0.15)
    rise = crossings(envelope, 0.45 * system.sync)[0] - crossings(envelope, 0.05 * system.sync)[0]
    assert rise / FINE / system.per_us == pytest.approx(0.3, abs=0.05)


@each_system
def test_field_sync_is_as_hacktv_has_it(system):
    starts, widths = pulses(system, white(system))
    their_starts, their_widths = pulses(system, hacktv(system))
    assert starts == pytest.approx(their_starts, abs=0.005)
    assert widths == pytest.approx(their_widths, abs=0.2)
    # Measured nearer the tip than half way, which takes a little off each.
    kinds, counts = np.unique((widths - widths[50] + 4.7).round(2), return_counts=True)
    assert kinds == pytest.approx([2.3, 4.7, 27.08] if system is NTSC else [2.35, 4.7, 27.3], abs=0.02)
    assert counts.tolist() == ([24, 507, 12] if system is NTSC else [20, 610, 10])


@each_system
def test_vertical_blanking(system):
    lit = [set(np.flatnonzero(white(system)[0, :, x] > 50) + 1) for x in (250, 800)]
    if system is NTSC:
        assert lit == [{*range(21, 264), *range(284, 526)}, {*range(21, 263), *range(283, 526)}]
    else:
        assert lit == [{*range(24, 311), *range(336, 624)}, {*range(23, 311), *range(336, 623)}]


def test_ntsc_colour_sequence():
    burst = bursts(NTSC, white(NTSC))
    silent = [*range(0, 9), *range(263, 272)]
    assert np.abs(burst[:, silent]).max() < 0.01
    assert np.abs(np.delete(burst, silent, axis=1) + 20).max() < 0.01
    assert (white(NTSC)[0] == white(NTSC)[2]).all() and (white(NTSC)[0] != white(NTSC)[1]).any()


def test_pal_colour_sequence():
    burst = bursts(PAL, white(PAL)).ravel()
    lines = np.arange(burst.size)
    # ITU-R BT.470's nine lines in each field: 623 to 6, 310 to 318, 622 to 5 and 311 to 319.
    silent = np.any([(lines + 1 - first) % 1250 < 9 for first in (-2, 310, 622, 936)], axis=0)
    assert np.abs(burst[silent]).max() < 0.01
    swinging = 150 / 7 * np.exp(1j * np.radians(135) * (-1) ** lines)
    assert np.abs(burst - swinging)[~silent].max() < 0.01
    repeats = [(white(PAL)[0] == frame).all() for frame in white(PAL)]
    assert repeats == [True, False, False, False, True]
