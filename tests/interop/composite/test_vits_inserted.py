"""compositeenc vits=true, against hacktv's lines and the figures of ITU-T J.63."""

import numpy as np
import pytest
from composite import NTSC, PAL, demodulated, each_system, encoded, hacktv
from pipelines import readings
from scipy import ndimage

SOURCE = "videotestsrc num-buffers=4"
LINES = {NTSC: [17, 280], PAL: [17, 18, 330, 331]}
# Line, µs, p-p IRE and degrees from +U, as ITU-R BT.1439 has them.
CHROMA = {
    NTSC: [(17, 44, 40, 180), (17, 59, 40, 180), (280, 47.7, 20, 90), (280, 51.6, 40, 90), (280, 57, 80, 90)],
    PAL: [(330, 35, 40, 60), (330, 58, 40, 60), (331, 16, 20, 60), (331, 20, 60, 60), (331, 25, 100, 60), (331, 45, 60, 60)],
}


@each_system
def test_only_the_test_lines_change(system):
    changed = encoded(system, SOURCE, "vits=true setup=7.5") != encoded(system, SOURCE, "setup=7.5")
    assert list(np.flatnonzero(changed.any(axis=(0, 2))) + 1) == LINES[system]


@each_system
def test_luma_is_hacktvs(system):
    ours = demodulated(system, encoded(system, SOURCE, "vits=true setup=7.5")[0])[1]
    theirs = demodulated(system, hacktv(system, options="--vits")[0])[1]
    us = np.arange(system.samples) / system.per_us
    for line in LINES[system]:
        compared = (us > 10) & (us < 63)
        if line in (18, 280):  # hacktv's bursts do not end on whole cycles.
            starts = 24 + 6 * np.arange(6) if system is PAL else np.r_[36, 48:88:8] * 63.556 / 128
            compared &= (us < starts[0] - 1) | (us > starts[-1] + 7)
            for start in starts[:3]:
                compared |= (us > start + 1) & (us < start + 2)
        # hacktv's edges are steeper.
        smooth = ndimage.gaussian_filter1d((ours - theirs)[line - 1], 0.25 * system.per_us)
        difference = np.abs(smooth)[compared]
        assert difference.max() < 1.5 and np.median(difference) < 0.02, line


def phasor(system, row, us):
    """Peak to peak, over four cycles around a time."""
    samples = np.arange(16) + round(us * system.per_us) - 8
    angle = 2 * np.pi * system.subcarrier_hz / 1e6 * samples / system.per_us
    return 4 * np.mean(row[samples] * np.exp(-1j * angle))


@each_system
def test_chroma_has_its_size_and_phase(system):
    for frame in encoded(system, SOURCE, "vits=true"):
        for line, us, size, degrees in CHROMA[system]:
            burst, wave = (phasor(system, frame[line - 1], at) for at in (6.7, us))
            assert abs(wave) == pytest.approx(size, abs=0.02)
            turn = np.degrees(np.angle(wave / burst))
            if system is PAL:  # V changes sign from line to line, in the burst as in the chroma.
                assert abs(turn) == pytest.approx(135 - degrees, abs=0.1)
            else:
                assert turn == pytest.approx(degrees - 180, abs=0.1)


@each_system
def test_it_reads_back_as_ideal(system):
    _, summary = readings(f"{SOURCE} ! compositeenc standard={system} vits=true ! vitsanalyzer")
    assert summary["lines"] == LINES[system]
    zero = "tilt nonlinearity chroma-delay differential-gain differential-phase chroma-nonlinearity"
    ideal = dict.fromkeys(zero.split(), 0) | {"bar": 100, "chroma-gain": 100}
    assert {name: summary[name] for name in ideal} == pytest.approx(ideal, abs=0.1)
    assert summary["multiburst"] == pytest.approx([0] * 6, abs=0.01)
    assert summary["pulse-to-bar"] == pytest.approx(100, abs=1) and summary["k-factor"] < 0.3
