"""testchartsrc: each chart's dimensions and levels, measured from its pixels."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from pipelines import launch
from scipy import ndimage
from stills import crossings, fit_sine, percent, refusal, runs, still_pipeline

BT709 = "colorimetry=1:3:5:1"
# Width, height and pixel aspect ratio.
HD = (1920, 1080, "1/1")
RASTERS = [(1440, 1080, "1/1"), HD, (720, 576, "64/45"), (720, 486, "9/10")]
rasters = pytest.mark.parametrize("raster", RASTERS, ids=str)
# How far the centroid of a line one or two pixels wide can be from its middle.
CENTROID_PIXELS = 0.09


class Chart:
    """A chart's ink, from 0 to 1. Lengths are in picture heights, from the picture's centre."""

    def __init__(self, name, raster, properties=""):
        width, height, pixel_aspect = raster
        caps = f"pixel-aspect-ratio={pixel_aspect},{BT709}"
        self.levels = percent(f"testchartsrc chart={name} {properties}", width, height, caps)
        self.ground = np.median(self.levels)
        self.mark = self.levels.min() if self.ground > 50 else self.levels.max()
        self.ink = (self.levels - self.ground) / (self.mark - self.ground)
        self.dy, self.dx = 1 / height, float(Fraction(pixel_aspect)) / height
        self.aspect = width * self.dx
        self.x = (np.arange(width) + 0.5 - width / 2) * self.dx
        self.y = (np.arange(height) + 0.5 - height / 2) * self.dy

    def window(self, x, y, half_width, half_height):
        """The ink around a point, and each pixel's offset from that point."""
        columns, rows = np.abs(self.x - x) <= half_width, np.abs(self.y - y) <= half_height
        return self.ink[np.ix_(rows, columns)], *np.meshgrid(self.x[columns] - x, self.y[rows] - y)

    def across(self, y, start=-9, end=9):
        """The middle and the width of each mark that a row crosses."""
        return marks(self.ink[np.abs(self.y - y).argmin()], self.x, self.dx, start, end)

    def down(self, x, start=-9, end=9):
        return marks(self.ink[:, np.abs(self.x - x).argmin()], self.y, self.dy, start, end)

    def area(self, *window):
        return self.window(*window)[0].sum() * self.dx * self.dy


def marks(line, places, step, start, end):
    parts = [slice(first, first + count) for first, count in runs(line > 0.002)]
    found = [(np.average(places[p], weights=line[p]), line[p].sum() * step) for p in parts]
    return np.array([mark for mark in found if start < mark[0] < end]).reshape(-1, 2).T


chart_of = cache(Chart)


def density(level):
    """Of a BT.709 level, where white is 0.3."""
    return 0.3 - np.log10(((level / 100 + 0.099) / 1.099) ** (1 / 0.45))


def check_arrows(chart, x, y):
    """An arrow, narrowest at the picture's edge, stands `x` or `y` from the middle of each side."""
    for side in (-1, 1):
        for along in (-1, 1):
            for depth in (0.012, 0.024):
                top = chart.window(along * x, side * (0.5 - depth), 0.012, 0.002)[0]
                left = chart.window(side * (chart.aspect / 2 - depth), along * y, 0.002, 0.012)[0]
                widths = top.sum(axis=1).mean() * chart.dx, left.sum(axis=0).mean() * chart.dy
                assert widths == pytest.approx([depth * 2 / 3] * 2, abs=0.001)


@rasters
def test_rp27_grid(raster):
    chart, square = chart_of("rp27-2", raster), 1 / 18
    columns = round(chart.aspect / square)
    assert columns in (24, 32)
    # Along the edge, the lines are half a square apart.
    for (places, widths), count in (
        (chart.across(0.5 - 0.25 * square), 2 * columns),
        (chart.down(chart.aspect / 2 - 0.25 * square), 36),
    ):
        halves = places / (square / 2)
        lines = (np.abs(halves - np.rint(halves)) < 0.02) & (widths < 0.003)
        assert lines.sum() >= count - 5  # All but those under the arrows and the diagonals.
        assert widths[lines] == pytest.approx(0.00167, abs=0.00011)
    places = chart.across(2.5 * square, 4.5 * square, 7.2 * square)[0]
    assert places == pytest.approx(np.arange(5, 8) * square, abs=0.0003)
    assert chart.ground == 100 and 1.9 < density(chart.mark) < 2.0
    check_arrows(chart, 6 * square, 4 * square)


@rasters
def test_rp27_circles_and_diagonals(raster):
    chart, square = chart_of("rp27-2", raster), 1 / 18
    # Inside a square that only the large circle crosses, the ink lies at its radius.
    for column, row in ((2.5, 7.5), (-7.5, 2.5), (7.5, -2.5), (-2.5, -7.5)):
        ink, x, y = chart.window(column * square, row * square, 0.4 * square, 0.4 * square)
        x, y = x + column * square, y + row * square
        assert np.average(np.hypot(x, y), weights=ink) == pytest.approx(8 * square, abs=0.0001)
        # Rows or columns that cross the line wholly give its width along them.
        steep = abs(column) > abs(row)
        slant = (np.abs(x if steep else y) / np.hypot(x, y) * ink).sum(axis=int(steep))
        whole = (ink[:, [0, -1]] if steep else ink[[0, -1]].T).max(axis=1) == 0
        width = slant[whole & (slant > 0)].mean() * (chart.dx if steep else chart.dy)
        assert width == pytest.approx(0.00167, abs=0.00011)
    for side in (-1, 1):
        ink, x, y = chart.window(side * 3.5 * square * chart.aspect, 3.5 * square, 0.004, 0.012)
        assert np.average(y - side * x / chart.aspect, weights=ink) == pytest.approx(0, abs=0.0001)
        width = ink.sum(axis=0).mean() * chart.dy * chart.aspect / np.hypot(1, chart.aspect)
        assert width == pytest.approx(0.00167, abs=0.00011)
        assert ((ink > 0.1) & (ink < 0.9)).any(), "the line is not anti-aliased"


def test_rp27_wedges():
    chart = chart_of("rp27-2", (2880, 2160, "1/1"))
    for squares in (-3.6, -0.9, 0.9, 3.6):
        line = np.interp(abs(squares), (0.75, 3.75), (1 / 600, 1 / 200))
        for measure in (chart.across, chart.down):
            places, widths = measure(squares / 18, -0.02, 0.02)
            assert places == pytest.approx(np.array([-3, -1, 1, 3]) * line, abs=0.00011)
            assert widths == pytest.approx(line, abs=0.00011)


def grating_crossings(chart):
    """20 pulses in a line of 858 samples, of which 720 show, and 15 in 525 lines, of which 486."""
    return (np.arange(17) - 8) * 42.9 / 720 * chart.aspect, (np.arange(14) - 6.5) * 35 / 486


@rasters
def test_rp38_rings(raster):
    chart = chart_of("rp38-1", raster)
    filled = ndimage.binary_fill_holes(np.pad(chart.ink[3:-3, 3:-3] > 0.5, 1))
    sizes = np.bincount(ndimage.label(filled)[0].ravel())[1:] * chart.dx * chart.dy
    assert (np.abs(sizes / (np.pi * 0.02**2) - 1) < 0.1).sum() == 17 * 14
    columns, rows = grating_crossings(chart)
    for row in rows:
        for column in columns:
            ink, x, y = chart.window(column, row, 0.023, 0.023)
            centre = np.average(x, weights=ink), np.average(y, weights=ink)
            assert np.hypot(*centre) < 0.00003
            # A ring's area and its second moments give its radii, each way.
            difference = ink.sum() * chart.dx * chart.dy / np.pi
            for offset, step in ((x, chart.dx), (y, chart.dy)):
                total = 4 * (np.average(offset**2, weights=ink) - step**2 / 12)
                radii = np.sqrt([(total - difference) / 2, (total + difference) / 2])
                assert np.abs(radii - (0.01, 0.02)).max() < 0.0001


@rasters
def test_rp38_densities_cross_and_names(raster):
    chart = chart_of("rp38-1", raster)
    assert density(chart.ground) == pytest.approx(0.6, abs=0.001)
    assert 1.9 < density(chart.mark) < 2.0
    for measure in (chart.across, chart.down):
        assert measure(0, -0.01, 0.01).ravel() == pytest.approx([0, 0.024], abs=0.0001)
    columns, rows = grating_crossings(chart)
    numbered = [chart.area(x, rows[:2].mean(), 0.02, 0.01) > 0 for x in columns]
    lettered = [chart.area(columns[:2].mean(), y, 0.01, 0.01) > 0 for y in rows]
    assert runs(numbered) == [(1, 15)] and runs(lettered) == [(1, 12)]
    check_arrows(chart, columns[12:14].mean(), rows[10:12].mean())


def test_densities_follow_the_transfer_function():
    linear = percent("testchartsrc chart=rp38-1", 320, 240, "colorimetry=1:3:1:1")
    assert np.median(linear) == pytest.approx(100 * 10**-0.3, abs=0.001)


@rasters
def test_rp38_grating(raster):
    alone = chart_of("rp38-1", raster, "grating=alone")
    assert (alone.ground, alone.mark) == (0, 100)
    for (places, widths), wanted in zip((alone.across(0), alone.down(0.03)), grating_crossings(alone)):
        assert places == pytest.approx(wanted, abs=alone.dx * CENTROID_PIXELS)
        assert widths == pytest.approx(2 / 486, abs=0.00003)
    under = chart_of("rp38-1", raster).levels
    over = chart_of("rp38-1", raster, "grating=over").levels
    as_blended = np.abs(over - (under + (100 - under) * alone.ink)) < 0.01
    columns, rows = grating_crossings(alone)
    on_rings = np.abs(np.subtract.outer(alone.y, rows)).min(axis=1) < 0.021
    assert as_blended[np.ix_(on_rings, alone.x > columns[1] - 0.021)].all()
    assert as_blended[under == np.median(under)].all()  # Only the lettering and cross stay on top.


@rasters
def test_te179_marks(raster):
    chart = chart_of("te179", raster)
    assert (chart.ground, chart.mark) == pytest.approx((70, 5), abs=0.001)
    columns = np.linspace(-0.4, 0.4, 5) * chart.aspect
    for row in np.linspace(-0.4, 0.4, 5):
        for lower in (-0.025, 0, 0.025):
            y = chart.y[np.abs(chart.y - row - lower).argmin()]
            places, widths = chart.across(y)
            offset = 0.04 - (y - row)  # Arms at 45°.
            assert places == pytest.approx(np.add.outer(columns, (-offset, offset)).ravel(), abs=1e-4)
            assert widths == pytest.approx(0.02, abs=0.0001)
    check_arrows(chart, 0.3 * chart.aspect, 0.3)


MIL = 0.9 * 192 / 30 / 1000  # A2: the rectangle, 90 % of the height, enlarges 192 times to 30 in.


@rasters
def test_rp32_rectangle_scales_dots_and_blocks(raster):
    chart = chart_of("rp32", raster)
    assert (chart.ground, chart.mark) == (0, 100)
    right, bottom = 0.45 * chart.aspect, 0.45
    for measure, edge in ((chart.across, right), (chart.down, bottom)):
        for side in (-1, 1):
            reach = side * edge - 8.5 * MIL, side * edge + 8.5 * MIL
            for along, steps in ((0, range(-3, 4)), (3 * MIL, (-2, 0, 2))):
                places, widths = measure(along, *reach)
                wanted = side * edge + np.array(steps) * 2.5 * MIL
                assert places == pytest.approx(wanted, abs=chart.dx * CENTROID_PIXELS)
                assert widths == pytest.approx(MIL, rel=0.05)
    for x, y in ((-1, -1), (1, -1), (-1, 1), (1, 1)):
        level = chart.down(x * (right - 10 * MIL), y * bottom - MIL, y * bottom + MIL)
        upright = chart.across(y * (bottom - 10 * MIL), x * right - MIL, x * right + MIL)
        assert level.ravel() == pytest.approx([y * bottom, 5 * MIL], abs=0.05 * MIL)
        assert upright.ravel() == pytest.approx([x * right, 5 * MIL], abs=0.05 * MIL)
    for side in (-1, 1):
        for block in range(4):
            x, y = side * (6.4 + 6 * block) * MIL, side * (bottom - (6 + 7 * block) * MIL)
            assert chart.down(x, y - MIL, y + MIL)[1] == pytest.approx([7 * MIL], rel=0.01)


@rasters
def test_rp32_pie_and_wedges(raster):
    chart = chart_of("rp32", raster)
    ink, x, y = chart.window(0, 0, 26 * MIL, 26 * MIL)
    for offset in (x, y):
        assert np.average(offset, weights=ink) == pytest.approx(0, abs=0.00003)
        assert 4 * np.sqrt(np.average(offset**2, weights=ink)) == pytest.approx(50 * MIL, rel=0.002)
    assert ndimage.label((ink > 0.5) & (np.hypot(x, y) > 10 * MIL))[1] == 12
    for side in (-1, 1):
        reach = sorted((side * 29 * MIL, side * 34.5 * MIL))
        for along in (-12, 0, 12):
            width = (1 + along / 15) * MIL
            a_place, a_width = chart.across(side * along * MIL, *reach).ravel()
            b_place, b_width = chart.down(-side * along * MIL, *reach).ravel()
            assert (a_width, b_width) == pytest.approx((width, width), abs=0.03 * MIL)
            straight_sides = abs(a_place) - a_width / 2, abs(b_place) + b_width / 2
            assert straight_sides == pytest.approx((32 * MIL, 32 * MIL), abs=0.15 * MIL)


@pytest.mark.parametrize("raster,shown", [((2880, 2160, "1/1"), 8), (RASTERS[3], 5)], ids=str)
def test_rp32_resolution_patterns(raster, shown):
    chart = chart_of("rp32", raster)
    left, top = 11 * MIL - 0.45 * chart.aspect, 18 * MIL - 0.45
    for pattern in range(8):
        x, y = left + pattern % 4 * 10 * MIL, top + pattern // 4 * 20 * MIL
        ink, offset, _ = chart.window(x, y, 4 * MIL, MIL)
        if pattern >= shown:
            assert not ink.any()
            continue
        bar = ink.sum(axis=1).mean() * chart.dx / 3
        # Three bars that are a bar apart have a variance of 2.75 square bars.
        spread = np.sqrt((np.average(offset**2, weights=ink) - chart.dx**2 / 12) / 2.75)
        per_mm = 1000 * MIL / 25.4 / (2 * np.array([bar, spread]))
        assert per_mm == pytest.approx(10 ** (1.3 + pattern / 10), rel=0.03)


@pytest.mark.parametrize("width,rate", [(720, 0), (3840, 0), (1920, 74_250_000)])
def test_ieee205_calibration(width, rate):
    source = f"testchartsrc chart=ieee205-calibration sample-rate={rate}"
    picture = percent(source, width, 120)
    square, pulse, bar, ntsc, pal = picture[::24]
    assert (picture == np.repeat(picture[::24], 24, axis=0)).all()
    sample_us = 1e6 / rate if rate else 720 / 13.5 / width
    for line in (square, pulse, bar):
        assert (line[0], line.min(), line.max()) == (0, 0, 100)
    assert np.diff(crossings(square, 50)) * sample_us == pytest.approx(5, abs=0.01)
    assert np.ptp(crossings(pulse, 50)) * sample_us == pytest.approx(0.25, rel=0.01)
    assert crossings(bar, 50) == pytest.approx([width / 4, width * 3 / 4], abs=0.01)
    if width > 720:
        rise_us = (crossings(bar, 90) - crossings(bar, 10))[0] * sample_us
        assert rise_us == pytest.approx(0.964 * 0.125, rel=0.02)
    inside = np.arange(width // 8, width * 7 // 8)
    for line, mhz in ((ntsc, 3.579545), (pal, 4.433619)):
        peak = np.abs(np.fft.rfft(line - 50, 1 << 16)).argmax() / (1 << 16) / sample_us
        *wave, distortion = fit_sine(line[inside], inside * sample_us, peak)
        assert wave == pytest.approx([mhz, 100, 50], rel=2e-5) and distortion < 1e-4
        assert line[0] == pytest.approx(50, abs=0.001)


@pytest.mark.parametrize("name", ["rp27-2", "rp32", "rp38-1", "te179", "ieee205-calibration"])
def test_a_label_takes_one_line_however_long(name):
    plain = percent(f"testchartsrc chart={name}", 640, 480)
    labelled = percent(f"testchartsrc chart={name} label={'é<&g' * 9000}", 640, 480)
    assert 7 <= np.ptp(np.nonzero(plain != labelled)[0]) < 20


def test_what_cannot_be_drawn_is_refused():
    for size in ((320, 240), (321, 321), (16384, 240)):
        launch(f"{still_pipeline('testchartsrc', *size)} ! fakesink")
    assert "at least 320x240" in refusal("testchartsrc", 320, 239)
    assert "at least 640x640" in refusal("testchartsrc chart=te179", 480, 640)
    assert "at least 480x120" in refusal("testchartsrc chart=ieee205-calibration", 320, 240)
