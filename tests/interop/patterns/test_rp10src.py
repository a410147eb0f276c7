"""rp10src, measured from its pixels against SMPTE RP 10."""

from functools import cache

import numpy as np
import pytest
from scipy.optimize import curve_fit
from stills import crossings, fit_sine, planes, refusal, runs

ROW_US = 720 / 13.5
SECTION_US = ROW_US / 11
BURSTS_MHZ = [4.2, 3.6, 3.0, 2.0, 1.5]
SIZES = [(720, 486), (1920, 1080), (3840, 2160)]
sizes = pytest.mark.parametrize("size", SIZES, ids=str)


@cache
def lines(size, setup=0, properties=""):
    """The first row of each stretch of like rows, and its samples in IRE, from 10-bit video."""
    codes = planes(f"rp10src setup={setup} {properties}", *size, "Y444_10LE")[0]
    starts = np.flatnonzero(np.r_[True, (codes[1:] != codes[:-1]).any(axis=1)])
    return starts, setup + (codes[starts] - 64.0) / 876 * (100 - setup)


def times_us(line, row_us=ROW_US):
    return (np.arange(len(line)) + 0.5) * row_us / len(line)


def plateau(line, section):
    """A section without its edges and without its middle, where a pulse may be."""
    from_middle = np.abs(times_us(line) - (section + 0.5) * SECTION_US)
    return line[(from_middle > 0.2) & (from_middle < SECTION_US / 2 - 0.13)]


def burst(line, number, row_us=ROW_US):
    """Fits the middle 75 % of a burst's section, which §2.1.3 says it must fill."""
    time = times_us(line, row_us) - (6.5 + number) * row_us / 11
    inside = np.abs(time) <= 0.375 * row_us / 11
    return fit_sine(line[inside], time[inside], BURSTS_MHZ[number])


@sizes
def test_bands_are_sixteenths_of_a_field(size):
    starts, (_, _, above, _, below, last) = lines(size)
    band = size[1] * 525 / 486 / 16
    # Band 5, band 9, the middles of bands 9 and 15, and band 16.
    assert starts[1:] - starts[1] == pytest.approx(np.array([0, 4, 4.5, 10.5, 11]) * band, abs=1)
    assert 3 * band < starts[1] < 4 * band  # Band 1 is short.
    assert (above == below).all() and (last == 0).all()


@sizes
def test_levels(size):
    staircase, multiburst, pulses, window, *_ = lines(size)[1]
    for section in range(11):
        assert plateau(staircase, section) == pytest.approx(10 * section, abs=0.06)
        assert plateau(window, section) == pytest.approx(100 * (6 <= section <= 8), abs=0.06)
        assert (plateau(pulses, section) == 0).all()
    for section in range(6):
        assert plateau(multiburst, section) == pytest.approx(10 * section, abs=0.06)


@sizes
@pytest.mark.parametrize("setup", [0, 7.5])
def test_multiburst(size, setup):
    for number, wanted in enumerate(BURSTS_MHZ):
        mhz, peak_to_peak, axis, distortion = burst(lines(size, setup)[1][1], number)
        assert mhz == pytest.approx(wanted, rel=0.002)
        assert (peak_to_peak, axis) == pytest.approx((40, 30), abs=0.2)
        assert distortion < 0.01


@sizes
def test_pulses(size):
    def pulse(time, middle, width):
        return 50 * np.cos(np.pi / 2 * np.clip((time - middle) / width, -1, 1)) ** 2

    sample_us = ROW_US / size[0]
    for line in lines(size)[1][:4]:
        for section in range(6):
            time = times_us(line) - (section + 0.5) * SECTION_US
            near = np.abs(time) < 1
            shape = line[near] - plateau(line, section)[0]
            assert shape.max() == pytest.approx(50, abs=0.2)
            (middle, width), _ = curve_fit(pulse, time[near], shape, (0, 0.15))
            assert abs(middle) <= sample_us / 2 + 1e-4 and width == pytest.approx(0.125, rel=0.005)
            assert shape == pytest.approx(pulse(time[near], middle, 0.125), abs=0.2)
            if size[0] >= 1920:
                assert np.ptp(crossings(shape, 25)) * sample_us == pytest.approx(0.125, rel=0.01)
        assert len(runs(lines(size)[1][2] > 25)) == 6


@sizes
def test_edges(size):
    staircase, _, _, window, *_ = lines(size)[1]
    sample_us = ROW_US / size[0]
    edges_us = crossings(window, 50)[-2:] * sample_us
    assert edges_us == pytest.approx([6 * SECTION_US, 9 * SECTION_US], abs=0.005)
    assert (window.min(), window.max()) == (0, 100)
    if size[0] >= 1920:
        rises_us = np.abs(crossings(window, 90) - crossings(window, 10)[-2:]) * sample_us
        assert rises_us == pytest.approx(0.964 * 0.125, rel=0.05)
    for boundary in range(1, 11):
        step = staircase[np.abs(times_us(staircase) - boundary * SECTION_US) < 1]
        low = 10 * (boundary - 1)
        rise_us = (crossings(step, low + 9) - crossings(step, low + 1)) * sample_us
        assert 0.1 < rise_us.item() < 0.003 * 63.556  # §2.5
        assert (np.diff(step) >= 0).all()  # §2.6


def test_with_setup_the_short_staircase_starts_at_black():
    staircase, multiburst, pulses, *_ = lines(SIZES[0], 7.5)[1]
    for section in range(6):
        assert plateau(multiburst, section) == pytest.approx(7.5 + 8.5 * section, abs=0.06)
    for section in range(1, 11):
        assert plateau(staircase, section) == pytest.approx(10 * section, abs=0.06)
    assert pulses.max() == pytest.approx(50, abs=0.06)
    # Blanking would be code -7, and stops at the lowest legal one.
    assert pulses.min() == pytest.approx(7.5 + (4 - 64) / 876 * 92.5)


def test_sample_rate_sets_the_time_scale():
    multiburst = lines((1920, 64), properties="sample-rate=74250000")[1][1]
    for number, wanted in enumerate(BURSTS_MHZ):
        assert burst(multiburst, number, 1920 / 74.25)[0] == pytest.approx(wanted, rel=0.002)


def test_what_cannot_be_drawn_is_refused():
    assert len(lines((480, 64))[0]) == 6
    assert "at least 480x64" in refusal("rp10src", 479, 486)
    assert "at least 480x64" in refusal("rp10src", 720, 63)
    assert "at least 9000000 Hz" in refusal("rp10src sample-rate=8000000", 720, 486)
    assert "at least 1362x64" in refusal("rp10src sample-rate=148500000", 720, 486)
