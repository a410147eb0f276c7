"""colorbarsrc against the standards' tables and formulae, and against FFmpeg's bars."""

import re
from fractions import Fraction

import numpy as np
import pytest
from pipelines import ffmpeg, launch, output
from stills import crossings, planes, still_pipeline

WEIGHTS = {"601": ("0.299", "0.114"), "709": ("0.2126", "0.0722"), "2020": ("0.2627", "0.0593")}
MATRIX = {"601": 4, "709": 3, "2020": 6}
PQ, HLG = 14, 15
PRIMARIES = [(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1)]


def bars(level):
    return [tuple(level * on for on in colour) for colour in PRIMARIES]


def grey(level):
    return (level,) * 3


def codes_of(colour, depth, matrix, full):
    """The nearest codes to a colour in per cent, in exact arithmetic. No matrix is R'G'B'."""
    red, green, blue = (Fraction(level) / 100 for level in colour)
    top, step = 2**depth - 1, 2 ** (depth - 8)

    def code(level, zero, span):
        exact = (0 if zero == 16 else 128 * step) + level * top if full else (zero + span * level) * step
        return int(np.clip((exact + Fraction(1, 2)) // 1, *((0, top) if full else (step, top - step))))

    if matrix is None:
        return [code(level, 16, 219) for level in (red, green, blue)]
    kr, kb = map(Fraction, WEIGHTS[matrix])
    luma = kr * red + (1 - kr - kb) * green + kb * blue
    cb, cr = (blue - luma) / (2 - 2 * kb), (red - luma) / (2 - 2 * kr)
    return [code(luma, 16, 219), code(cb, 128, 224), code(cr, 128, 224)]


def picture(options, depth=10, matrix="709", full=False, transfer=5, size=(1920, 1080)):
    """[component, row, column], as Y'CbCr or R'G'B'."""
    name = ("Y444" if matrix else "GBR") + ("" if depth == 8 else f"_{depth}LE")
    colorimetry = f"colorimetry={1 if full else 2}:{MATRIX.get(matrix, 1)}:{transfer}:1"
    codes = planes(f"colorbarsrc {options}", *size, name, colorimetry)
    return codes if matrix else codes[[2, 0, 1]]


def check_band(codes, rows, widths, colours, expected, margin=4):
    """Every pixel of each patch, but for its shaped edges. None is a patch that is not flat."""
    edges = np.cumsum([0, *widths])
    assert round(edges[-1]) == codes.shape[2]
    for left, right, colour in zip(edges[:-1], edges[1:], colours, strict=True):
        if colour is not None:
            patch = codes[:, rows[0] : rows[1], round(left) + margin : round(right) - margin]
            assert patch.size and (patch.T == expected(colour)).all(), (rows, left, patch[:, 0, 0])


RP219_BARS = [240, 205, 206, 206, 206, 206, 206, 205, 240]
RP219_BOTTOM = [240, 309, 411, 171, 69, 68, 69, 68, 69, 206, 240]
CODINGS = [
    (depth, matrix, full)
    for depth in (8, 10, 12)
    for matrix, full in (("709", False), ("601", True), ("2020", False), (None, True), (None, False))
]


@pytest.mark.parametrize("coding", CODINGS, ids=str)
def test_every_flat_patch_of_the_sdr_bars_is_the_nearest_code(coding):
    def check(codes, rows, widths, colours):
        check_band(codes, rows, widths, colours, lambda colour: codes_of(colour, *coding))

    white, yellow, cyan, _, _, red, blue = bars(100)
    codes = picture("", *coding, size=(1920, 108))
    check(codes, (0, 63), RP219_BARS, [grey(40), *bars(75), grey(40)])
    check(codes, (63, 72), [240, 1440, 240], [cyan, grey(75), blue])
    check(codes, (72, 81), [240, 205, 1030, 205, 240], [yellow, grey(0), None, white, red])
    check(codes, (81, 108), RP219_BOTTOM, map(grey, [15, 0, 100, 0, -2, 0, 2, 0, 4, 0, 15]))

    for level in (75, 100):
        codes = picture(f"pattern=ebu-{level}", *coding, size=(720, 16))
        check(codes, (0, 16), [90] * 8, [white, *bars(level)[1:], grey(0)])

    codes, c = picture("pattern=eg1", *coding, size=(720, 48)), 720 / 7
    check(codes, (0, 32), [c] * 7, bars(75))
    check(codes, (32, 36), [c] * 7, [grey(0) if i % 2 else bars(75)[6 - i] for i in range(7)])
    bottom = [None, white, None, *map(grey, [0, -4, 0, 4, 0])]
    check(codes, (36, 48), [c * 5 / 4] * 4 + [c / 3] * 3 + [c], bottom)


@pytest.mark.parametrize(
    ("options", "matrix", "place", "ten", "twelve"),
    [
        ("rp219-patch=plus-i", "709", (67, 340), [245, 412, 629], [982, 1648, 2516]),
        ("rp219-patch=minus-i", "709", (67, 340), [244, 612, 395], [976, 2448, 1580]),
        ("rp219-patch=minus-i", "709", (76, 340), [141, 697, 606], [564, 2787, 2425]),
        ("rp219-patch=white-100", "709", (67, 340), [940, 512, 512], [3760, 2048, 2048]),
        ("rp219-upper-gray=50", "709", (5, 1800), [502, 512, 512], [2008, 2048, 2048]),
        ("rp219-lower-gray=25", "709", (100, 100), [283, 512, 512], [1132, 2048, 2048]),
        ("pattern=eg1", "601", (100, 170), [64, 633, 380], [256, 2532, 1520]),
        ("pattern=eg1", "601", (100, 860), [64, 698, 598], [256, 2793, 2391]),
    ],
)
def test_the_optional_and_the_iq_patches_have_their_tabled_codes(options, matrix, place, ten, twelve):
    for depth, expected in ((10, ten), (12, twelve)):
        assert picture(options, depth, matrix, size=(1920, 108))[(..., *place)].tolist() == expected


def test_rp219_has_its_ramp_valley_and_peak():
    luma = picture("rp219-sub-black=true rp219-super-white=true")[0].astype(float)
    assert np.abs(luma[760, 445:1475] - (64 + 876 * (np.arange(1030) + 0.5) / 1030)).max() <= 0.5
    assert (luma[900:990] == luma[900]).all() and (luma[899] == luma[990]).all()
    assert set(luma[899, 244:545]) == {64} and set(luma[899, 553:956]) == {940}
    x = np.arange(1920) + 0.5
    for left, right, ends, middle in ((240, 549, 64, 4), (549, 960, 940, 1019)):
        ideal = np.interp(x, [left, (left + right) / 2, right], [ends, middle, ends])
        assert np.abs(luma[900] - ideal)[left + 4 : right - 4].max() < 0.7
        assert middle in luma[900, left:right]


BT2111 = {
    "hlg": (HLG, False, 721, [48, 80, 99], [(713, 719, 316), (538, 709, 718), (512, 706, 296),
                                            (651, 286, 705), (639, 269, 164), (227, 147, 702)]),
    "pq": (PQ, False, 573, [48, 80, 99], [(569, 572, 381), (485, 566, 571), (474, 565, 368),
                                          (537, 362, 564), (531, 351, 257), (318, 236, 563)]),
    "pq-full": (PQ, True, 594, [0, 19, 41], [(589, 593, 370), (491, 586, 592), (479, 585, 355),
                                             (552, 348, 584), (545, 335, 225), (296, 201, 582)]),
}  # fmt: skip


@pytest.mark.parametrize("matrix", [None, "2020"])
@pytest.mark.parametrize("depth", [8, 10, 12])
@pytest.mark.parametrize("form", BT2111)
def test_bt2111_has_its_table(form, depth, matrix):
    transfer, full, white, (minus_2, plus_2, plus_4), bt709 = BT2111[form]
    codes = picture("pattern=bt2111", depth, matrix, full, transfer, (1920, 108))

    def level(code):
        return Fraction(100 * code, 1023) if full else Fraction(100 * (code - 64), 876)

    def check(rows, widths, colours):
        check_band(codes, rows, widths, colours, lambda colour: codes_of(colour, depth, matrix, full))

    narrow = [4, 64, 152, 239, 327, 414, 502, 590, 677, 765, 852, 940, 1019]
    stair = [0, *range(0, 101, 10), 100] if full else [level(code) for code in narrow]
    widths, side, w = [240, 206, 206, 206, 204, 206, 206, 206, 240], grey(stair[5]), level(white)
    check((0, 9), widths, [side, *bars(100), side])
    check((9, 63), widths, [side, *bars(w), side])
    check((63, 72), [240, 206, *[103] * 4, 102, 102, *[103] * 6, 240], map(grey, [w, *stair, w]))
    patches = [tuple(map(level, colour)) for colour in bt709]
    middle = map(grey, [0, level(minus_2), 0, level(plus_2), 0, level(plus_4), 0, w, 0])
    widths = [80, 80, 80, 136, 70, 68, 70, 68, 70, 238, 438, 282, 80, 80, 80]
    check((81, 108), widths, [*patches[:3], *middle, *patches[3:]])


@pytest.mark.parametrize("scale", [1, 2])
def test_bt2111s_ramp_rises_one_code_a_pixel(scale):
    narrow = [64] * 240 + [4] * 559 + list(range(5, 1019)) + [1019] * 107
    full = [0] * 858 + list(range(1, 1023)) + [1023] * 40
    for expected in (narrow, full):
        row = picture("pattern=bt2111", 10, None, expected is full, PQ, (1920 * scale, 108))[1, 75]
        assert (row == np.repeat(expected, scale))[244 * scale :].all()
        assert (row[: 236 * scale] == expected[0]).all()


@pytest.mark.parametrize(("depth", "transfer", "centre"), [(10, 5, 940), (10, PQ, 399), (12, HLG, 399)])
def test_pluge_has_its_places_and_codes(depth, transfer, centre):
    expected = np.full((1080, 1920), 64)
    expected[468:612, 888:1032] = centre
    expected[324:468, 1320:1608], expected[612:756, 1320:1608] = 80, 48
    for i in range(20):
        expected[345 + 20 * i : 355 + 20 * i, 312:600] = 80 if i < 10 else 48
    flat = np.ones(1920, bool)
    for edge in (312, 600, 888, 1032, 1320, 1608):
        flat[edge - 4 : edge + 4] = False
    codes = picture("pattern=pluge", depth, transfer=transfer) / 2 ** (depth - 10)
    assert (codes[0] == expected)[:, flat].all() and (codes[1:] == 512).all()
    assert crossings(codes[0, 500], (64 + centre) / 2) == pytest.approx([888, 1032], abs=0.01)


@pytest.mark.parametrize(("width", "height"), [(1920, 1080), (1280, 720)])
def test_the_checkfield_is_word_exact_in_v210(width, height):
    caps = f"video/x-raw,width={width},height={height},framerate=30000/1001"
    packed = output(f"colorbarsrc pattern=checkfield num-buffers=3 ! {caps}", "<u4").reshape(3, height, -1)
    words = (packed[..., None] >> np.array([0, 10, 20], np.uint32) & 0x3FF).reshape(3, height, -1)
    expected = np.empty((3, height, 2 * width), np.uint16)
    expected[:, : height // 2] = [0x300, 0x198] * width
    expected[:, height // 2 :] = [0x200, 0x110] * width
    expected[::2, 0, 1] = 0x190
    assert (words[..., : 2 * width] == expected).all()


def test_the_checkfield_is_the_same_in_every_format_that_holds_it():
    def planar(name):
        source = still_pipeline("colorbarsrc pattern=checkfield", 96, 16, name)
        convert = "videoconvert dither=none chroma-mode=none"
        return output(f"{source} ! {convert} ! video/x-raw,format=I422_10LE").tobytes()

    assert len({planar(name) for name in ("v210", "UYVP", "I422_10LE", "I422_10BE", "Y210")}) == 1


def rise_and_middle(line, low, high):
    """In samples, after interpolation by zero-padding the spectrum."""
    mirrored = np.r_[line, line[::-1]].astype(float)
    fine = 16 * np.fft.irfft(np.fft.rfft(mirrored), 16 * len(mirrored))[: 16 * len(line)]
    start, middle, end = (crossings(fine, low + share * (high - low))[0] for share in (0.1, 0.5, 0.9))
    return (end - start) / 16, (middle - 0.5) / 16


@pytest.mark.parametrize(("site", "offset"), [("mpeg2", 0), ("jpeg", 0.5), ("cosited", 0)])
def test_edges_rise_in_four_samples_and_chroma_lies_where_the_caps_say(site, offset):
    source = still_pipeline("colorbarsrc", 1920, 24, "I420_10LE", f"chroma-site={site}")
    codes = output(source, np.uint16)
    luma, cb = codes[:1920], codes[1920 * 24 :][:960]
    # Green meets magenta between pixels 1061 and 1062.
    assert rise_and_middle(luma[1030:1090], 534, 251) == pytest.approx((4, 31.5), abs=0.05)
    rise, middle = rise_and_middle(cb[515:545], 253, 771)
    assert 2 * rise == pytest.approx(4, rel=0.1) and 2 * middle + offset == pytest.approx(31.5, abs=0.03)


@pytest.mark.parametrize(("ours", "theirs"), [("ebu-75", "pal75bars"), ("ebu-100", "pal100bars")])
def test_ebu_bars_are_ffmpegs(ours, theirs):
    raw = ffmpeg(f"-f lavfi -i {theirs}=s=720x16,format=yuv444p -frames:v 1 -f rawvideo -")
    expected = np.frombuffer(raw, np.uint8).reshape(3, 16, 720)
    assert (planes(f"colorbarsrc pattern={ours}", 720, 16, "Y444") == expected)[..., 45::90].all()


@pytest.mark.parametrize(
    ("pattern", "caps", "expected"),
    [
        ("rp219", "format=I420,width=720,height=576", "bt709"),
        ("rp219", "format=RGB", "1:1:5:1"),
        ("eg1", "format=UYVY", "bt601"),
        ("ebu-75", "format=UYVY", "2:4:16:3"),
        ("ebu-75", "format=UYVY,colorimetry=bt709", "bt709"),
        ("bt2111", "width=640", "bt2100-hlg"),
        ("bt2111", "format=P010_10LE,colorimetry={bt709,bt2100-pq}", "bt2100-pq"),
        ("bt2111", "format=GBR_10LE", "2:1:15:7"),
        ("pluge", "format=RGB", "2:1:5:1"),
    ],
)
def test_it_prefers_the_colorimetry_of_its_standard(pattern, caps, expected):
    packets = output(f"colorbarsrc pattern={pattern} num-buffers=1 ! video/x-raw,{caps} ! gdppay")
    assert re.findall(rb"colorimetry=\(string\)([\w:-]+)", packets[:2000].tobytes()) == [expected.encode()]


@pytest.mark.parametrize(
    ("pattern", "caps", "reason"),
    [
        ("checkfield", "format=UYVY", "10-bit 4:2:2, which UYVY cannot hold"),
        ("checkfield", "format=I420_10LE", "10-bit 4:2:2"),
        ("bt2111", "format=v210,colorimetry=bt709", "HLG or PQ"),
        ("pluge", "format=RGB,colorimetry=sRGB", "below black"),
        ("pluge", "height=100", "too small for PLUGE"),
        ("rp219", "format=RGB8P", "cannot carry chroma"),
    ],
)
def test_caps_that_cannot_hold_a_pattern_are_refused_with_the_reason(pattern, caps, reason):
    source = f"colorbarsrc pattern={pattern} is-live=true num-buffers=1"
    run = launch(f"{source} ! video/x-raw,{caps} ! fakesink", check=False)
    assert run.returncode != 0 and reason in run.stderr


def test_a_label_is_lettered_in_grey_and_leaves_the_rest():
    plain, labelled = (picture(options, size=(640, 360)) for options in ("", "label=VTR-2"))
    rows, columns = np.nonzero((plain != labelled).any(axis=0))
    box = labelled[:, rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    assert rows.max() < 90 and abs(columns.min() + columns.max() - 639) <= 1
    assert (box[0].min(), box[0].max()) == (64, 721) and (box[1:] == 512).all()
