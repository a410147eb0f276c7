"""colorscope's screen, read against its own graticule as a person would."""

import numpy as np
import pytest
from colour import Coding
from pipelines import output, raw_source
from scipy import ndimage
from screens import runs

COLOURS = np.array([(1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1)])


def screens(source, options="", size=(960, 540)):
    caps = f"video/x-raw,format=BGRx,width={size[0]},height={size[1]}"
    pixels = output(f"{source} ! colorscope {options} ! {caps}")
    return pixels.reshape(-1, size[1], size[0], 4)[..., 2::-1].astype(np.int16)


def patches(colours, width=32):
    return np.repeat(np.array(colours, float)[None], 16, axis=0).repeat(width, axis=1)


def chroma_of(colours, coding):
    """Cb + i Cr, in per cent."""
    (kr, _, kb), colours = coding.weights, np.array(colours)
    luma = colours @ coding.weights
    return 100 * ((colours[:, 2] - luma) / (2 - 2 * kb) + 1j * (colours[:, 0] - luma) / (2 - 2 * kr))


def middles(marked):
    """Of each connected shape, as x + i y with y upward."""
    boxes = ndimage.find_objects(ndimage.label(marked, np.ones((3, 3)))[0])
    return np.array([(x.start + x.stop - 1) / 2 - 1j * (y.start + y.stop - 1) / 2 for y, x in boxes])


def below_header(screen):
    return screen * (np.arange(len(screen)) > 0.075 * len(screen))[:, None, None]


def spots(screen):
    red, green, _ = np.moveaxis(below_header(screen), 2, 0)
    return middles(ndimage.binary_opening((green > 250) & (red < green), np.ones((3, 3))))


def graticule(screen):
    """The centre, and the pixels for each per cent, from the axes: they end on the ring at 62.5 %."""
    red, green, blue = np.moveaxis(below_header(screen), 2, 0)
    amber = (red > green) & (green > blue)
    x, y = amber.sum(axis=0).argmax(), amber.sum(axis=1).argmax()
    dim = np.flatnonzero((red[y] > 40) & (red[y] < 100))
    return x - 1j * y, (np.ptp(dim[abs(dim - x) < len(screen) * 0.425]) + 2) / 125


def distances(found, expected):
    assert len(found) == len(expected)
    return np.abs(found[:, None] - expected).min(axis=0)


@pytest.mark.parametrize("colorimetry", ["bt601", "bt709", "bt2020"])
@pytest.mark.parametrize(("sampling", "depth"), [("I420", 8), ("I422", 10), ("Y444", 12)])
def test_bars_land_in_their_targets(tmp_path, colorimetry, sampling, depth):
    coding, colours = Coding(sampling, depth, colorimetry), np.r_[0.75 * COLOURS, COLOURS]
    frames = [coding.encode(patches(each)) for each in (np.zeros((12, 3)), colours)]
    empty, screen = screens(coding.source(tmp_path, *frames))
    centre, scale = graticule(empty)
    assert distances(spots(empty), np.array([centre])).max() == 0
    expected = centre + scale * chroma_of(colours, coding)
    assert distances(spots(screen), expected).max() <= 2
    # Each spot is amid a target, whose marks lie 2 % away on all four sides.
    marks, half = (empty == (0xC9, 0xA3, 0x5A)).all(axis=2), round(2 * scale)
    for spot in spots(screen):
        x, y, reach = round(spot.real), round(-spot.imag), half + 2
        rows, columns = np.nonzero(marks[y - reach : y + reach + 1, x - reach : x + reach + 1])
        assert np.ptp(rows) == np.ptp(columns) == 2 * half
        assert abs(rows.min() - 2) <= 1 and abs(columns.min() - 2) <= 1


def test_bars_of_another_matrix_miss_the_targets(tmp_path):
    made, labelled = Coding(colorimetry="bt601"), Coding(colorimetry="bt709")
    (screen,) = screens(labelled.source(tmp_path, made.encode(patches(0.75 * COLOURS))))
    centre, scale = graticule(screen)
    assert distances(spots(screen), centre + scale * chroma_of(0.75 * COLOURS, made)).max() <= 2
    assert distances(spots(screen), centre + scale * chroma_of(0.75 * COLOURS, labelled)).min() > 2 * scale


@pytest.mark.parametrize(("gain", "size"), [(1, (960, 540)), (5, (960, 540)), (20, (960, 540)), (2, (1920, 1080))])
def test_gain_and_size_keep_the_scale_for_rgb_too(tmp_path, gain, size):
    codes = np.round(32768 + 20000 / gain * (COLOURS - 0.5)).astype("<u2")
    frame = np.dstack([np.full((16, 192), 65535), patches(codes)]).astype("<u2")
    caps = "video/x-raw,format=ARGB64,width=192,height=16,framerate=25/1,colorimetry=sRGB"
    (screen,) = screens(raw_source(tmp_path / "rgb", frame, caps), f"gain={gain}", size)
    centre, scale = graticule(screen)
    assert distances(spots(screen), centre + gain * scale * chroma_of(codes / 65535, Coding())).max() <= 2


def test_one_stray_sample_shows_and_leaves_with_its_frame(tmp_path):
    coding = Coding(depth=8)
    frames = [coding.encode(np.full((1080, 1920, 3), 0.5)) for _ in range(3)]
    frames[1][1][7, 959], frames[1][2][7, 959] = 128 + 56, 128 - 56
    before, stray, after = map(below_header, screens(coding.source(tmp_path, *frames)))
    centre, scale = graticule(before)
    assert distances(middles((stray != before).any(axis=2)), np.array([centre + scale * (25 - 25j)])).max() <= 1.5
    assert (after == before).all()


def parade_levels(screen, count):
    """For each pane, the level of each of `count` patches, by the ruled lines from -20 to 120."""
    tube = (screen == (3, 5, 6)).all(axis=2)
    panes = runs(tube.mean(axis=0) > 0.3)
    panes = [slice(first, first + (panes[-1].stop - panes[0].start - 16) // 3) for first in
             np.linspace(panes[0].start, panes[-1].stop + 8, 4)[:3].round().astype(int)]  # fmt: skip
    red, green, blue = np.moveaxis(screen[:, panes[1]], 2, 0)
    ruled = np.flatnonzero(((red > green) & (green > blue)).mean(axis=1) > 0.9)
    top, bottom = ruled[0], ruled[-1]
    levels = []
    for pane in panes:
        columns = pane.start + ((np.arange(count) + 0.5) * (pane.stop - pane.start) / count).astype(int)
        rows = top + screen[top:bottom, columns].sum(axis=2).argmax(axis=0)
        levels.append(np.interp(rows, [top, bottom], [120, -20]))
    return np.array(levels).T


@pytest.mark.parametrize("name", ["I420", "v210", "RGB"])
@pytest.mark.parametrize("colorimetry", ["bt601", "bt709"])
def test_the_parades_show_the_levels_of_bars(name, colorimetry):
    colours = np.r_[[[1, 1, 1]], 0.75 * COLOURS, [[0, 0, 0]]]
    coding = Coding(colorimetry=colorimetry)
    tag = {"bt601": "1:1:16:4", "bt709": "sRGB"}[colorimetry] if name == "RGB" else colorimetry
    source = f"colorbarsrc pattern=ebu-75 num-buffers=1 ! video/x-raw,format={name},height=32,colorimetry={tag}"
    (screen,) = screens(source, "display=rgb-parade")
    assert parade_levels(screen, 8) == pytest.approx(100 * colours, abs=0.7)
    (screen,) = screens(source, "display=ycbcr-parade gain=1.5")
    chroma = 1.5 * chroma_of(colours, coding)
    expected = np.c_[100 * colours @ coding.weights, 50 + chroma.real, 50 + chroma.imag]
    assert parade_levels(screen, 8) == pytest.approx(expected, abs=0.7)


def test_a_parade_shows_what_is_out_of_gamut_unclipped(tmp_path):
    coding, colours = Coding(), [(0.5, 0.5, 0.5), (1.15, 0.4, -0.12)]
    source = coding.source(tmp_path, coding.encode(patches(colours)))
    for options, passed in (("", False), ("max-area=60", True)):
        (screen,) = screens(source, f"display=rgb-parade {options}")
        assert parade_levels(screen, 2) == pytest.approx(100 * np.array(colours), abs=0.5)
        assert (screen[45, -12, 1] > screen[45, -12, 0]) == passed


@pytest.mark.parametrize("display", ["vector", "rgb-parade", "ycbcr-parade"])
@pytest.mark.parametrize("size", [(16, 16), (16, 400), (333, 187), (1000, 16)])
def test_any_screen_shows_a_trace(display, size):
    source = "videotestsrc num-buffers=1 pattern={} ! video/x-raw,format=I420,width=97,height=41"
    (bars,), (black,) = (screens(source.format(name), f"display={display}", size) for name in ("smpte", "black"))
    assert (bars != black).any()
