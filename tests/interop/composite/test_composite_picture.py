"""The picture in compositeenc's signal, through decoders written here."""

import numpy as np
import pytest
from composite import NTSC, PAL, column, demodulated, each_system, encoded
from pipelines import ffmpeg, launch, raw_source, readings

# White, yellow, cyan, green, magenta, red, blue, black.
BARS = np.array([[n >> 1 & 1, n >> 2 & 1, n & 1] for n in range(7, -1, -1)], float)
# The published figures of 75 % bars, yellow to blue: luma and chroma peak to peak in IRE, and phase.
PHASES = [167.1, 283.5, 240.7, 60.7, 103.5, 347.1]
LEVELS = {
    NTSC: ([69.0, 56.1, 48.2, 36.2, 28.2, 15.4], [62.1, 87.7, 81.9, 81.9, 87.7, 62.1]),
    PAL: (np.array([465, 368, 308, 217, 157, 60]) / 7, np.array([470, 664, 620, 620, 664, 470]) / 7),
}


def picture(path, planes, pixel_format, more=""):
    height, width = planes[0].shape[:2]
    caps = f"video/x-raw,format={pixel_format},width={width},height={height},framerate=25/1{more}"
    return raw_source(path, np.asarray(planes), caps)


def bars_source(path, matrix):
    """75 % bars at 16 bits, as R'G'B' or through a matrix."""
    rgb = np.tile(np.repeat(BARS * 0.75, 90, axis=0), (16, 1, 1))
    if matrix == "rgb":
        argb = np.insert(rgb, 0, 1, axis=-1) * 65535
        return picture(path, argb.round().astype("<u2")[None], "ARGB64_LE")
    red, blue = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722)}[matrix]
    luma = rgb @ [red, 1 - red - blue, blue]
    cb, cr = (rgb[..., 2] - luma) / (1 - blue), (rgb[..., 0] - luma) / (1 - red)
    planes = np.array([16 + 219 * luma, 128 + 112 * cb, 128 + 112 * cr]) * 256
    return picture(path, planes.round().astype("<u2"), "Y444_16LE", f",colorimetry={matrix}")


@each_system
@pytest.mark.parametrize(
    ("matrix", "pixel_format", "tolerance"),
    [
        ("rgb", "ARGB64_LE", 0.1),
        ("bt601", "Y444_16LE", 0.1),
        ("bt709", "Y444_16LE", 0.1),
        ("bt709", "v210", 0.3),
        ("bt601", "I420", 1),  # The source's own rounding.
    ],
)
def test_colour_bars(system, matrix, pixel_format, tolerance, tmp_path):
    caps = f"video/x-raw,format={pixel_format}" + ("" if matrix == "rgb" else f",colorimetry={matrix}")
    source = f"{bars_source(tmp_path / 'bars', matrix)} ! videoconvert dither=none ! {caps}"
    chroma, luma = demodulated(system, encoded(system, source, f"setup={system.setup}")[0])
    middles = np.ix_([99, 100, 400, 401], [column(system, (bar + 0.5) / 8) for bar in range(1, 7)])
    lumas, chromas = LEVELS[system]
    assert np.abs(luma[middles] - lumas).max() < tolerance
    assert np.abs(2 * np.abs(chroma[middles]) - chromas).max() < tolerance
    assert np.abs(np.angle(chroma[middles], deg=True) % 360 - PHASES).max() < tolerance


def waves(megahertz, width, rows):
    """A wave of amplitude 1 for each frequency, one above the other."""
    us = np.arange(width) * 720 / 13.5 / width
    return np.repeat(np.sin(2 * np.pi * np.outer(megahertz, us)), rows // len(megahertz), axis=0)


@each_system
@pytest.mark.parametrize("width", [720, 1920])
def test_bandwidths(system, width, tmp_path):
    rows = 486 if system is NTSC else 576
    lines = [21 + rows // 12 * (1 + 2 * band) for band in range(3)]

    def gains_db(plane, megahertz, ire):
        planes = np.full((3, rows, width), 32768.0)
        planes[plane] += 0.2 * (219, 224)[plane] * 256 * waves(megahertz, width, rows)
        source = picture(tmp_path / "waves", planes.round().astype("<u2"), "Y444_16LE", ",colorimetry=bt601")
        window = np.hanning(640)
        inner = encoded(system, source)[0, lines, 220:860]
        powers = [np.cov(line, aweights=window, ddof=0) for line in inner]
        return 10 * np.log10(2 * np.array(powers) / ire**2)

    assert gains_db(0, [1, 4.2, 5.5], 20) == pytest.approx([0, 0, 0], abs=0.05)
    low, edge, stopped = gains_db(1, [0.3, 1.3, 3.6], 20 * 1.772 * 0.4921 / np.sqrt(2))
    assert abs(low) < 0.1 and edge > -2 and stopped < -20


@each_system
@pytest.mark.parametrize("order", ["top", "bottom"])
@pytest.mark.parametrize("height", [2, 240, 480, 486, 576, 1080])
def test_the_first_field_comes_first(system, order, height, tmp_path):
    grey = np.zeros((1, height, 16), np.uint8)
    grey[:, (0 if order == "top" else 1) :: 2] = 255
    scan = f",interlace-mode=interleaved,field-order={order}-field-first"
    source = f"{picture(tmp_path / 'fields', grey, 'GRAY8')} ! capssetter caps=video/x-raw{scan}"
    middle = encoded(system, source)[0, :, 300]
    assert set(middle[23:262]) == {100} and set(middle[336:525]) == {0}


@pytest.mark.parametrize(
    ("system", "height", "lines"),
    [(NTSC, 486, (283, 21)), (NTSC, 480, (23, 286)), (PAL, 576, (23, 336))],
    ids=str,
)
def test_rows_keep_their_lines(system, height, lines, tmp_path):
    codes = np.random.default_rng(1).integers(0, 65536, height, dtype="<u2")
    source = picture(tmp_path / "rows", np.tile(codes[:, None], (1, 1, 720)), "GRAY16_LE")
    rows = np.arange(1, height - 1)
    levels = encoded(system, source)[0, np.array(lines)[rows % 2] + rows // 2 - 1, 500]
    assert levels == pytest.approx(codes[rows] / 655.35, abs=0.0015)


@each_system
@pytest.mark.parametrize("width", [352, 720, 1920])
def test_the_middle_stays_in_the_middle(system, width, tmp_path):
    step = np.zeros((1, 16, width), np.uint8)
    step[..., width // 2 :] = 255
    line = encoded(system, picture(tmp_path / "step", step, "GRAY8"))[0, 99, 300:800]
    us = (799.5 - line.sum() / 100) / system.per_us  # Where a sharp step of that area would be.
    assert us == pytest.approx(((122 if system is NTSC else 132) + 359.5) / 13.5, abs=0.001)


def test_clipping_is_reported():
    yellow = "videotestsrc pattern=solid-color foreground-color=0xffffff00 num-buffers=2"
    encoder = f"{yellow} ! compositeenc standard=pal"

    def warnings(options):
        run = launch(f"{encoder} {options} ! fakesink".split() + ["--gst-debug=GST_ERROR_SYSTEM:4"])
        return run.stderr.count("posted warning message: the signal's peaks are clipped")

    assert (warnings(""), warnings("white-code=52000"), warnings("chroma=false")) == (1, 0, 0)
    _, summary = readings(f"{encoder} white-code=52000 ! ieee205analyzer signal=composite white-code=52000")
    assert summary["composite"] == pytest.approx((300 + 934) / 7, abs=0.5)


@each_system
@pytest.mark.parametrize(("size", "row"), [("width=720,height=486", 0), ("width=1920,height=1080", 9)])
def test_vitc_reaches_its_lines(system, size, row):
    rate = "30000/1001" if system is NTSC else "25/1"
    source = (
        f"videotestsrc num-buffers=2 ! video/x-raw,format=UYVY,{size},framerate={rate} ! "
        f"smptetcoverlay marks=vitc start=10:20:30:04 vitc-row={row}"
    )
    lines = np.array([14, 16, 277, 279] if system is NTSC else [19, 21, 332, 334])
    rows = encoded(system, source, f"setup={system.setup}")[:, lines - 1]
    rows = rows[..., column(system, 0) : column(system, 1)]
    assert np.percentile(rows, [20, 90]) == pytest.approx([0, 80], abs=1)
    grey = (16 + 2.19 * rows).round().astype(np.uint8)
    printed = ffmpeg(
        f"-f rawvideo -pix_fmt gray -s {grey.shape[-1]}x1 -i - "
        "-vf scale=720:1,readvitc,metadata=print:key=lavfi.readvitc.tc_str:file=- -f null -",
        grey.tobytes(),
    )
    found = [line[-11:] for line in printed.decode().splitlines() if "tc_str" in line]
    assert found == ["10:20:30:04"] * 4 + ["10:20:30:05"] * 4
