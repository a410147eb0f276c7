"""rp133src, measured from its pixels against SMPTE RP 133."""

from functools import cache

import numpy as np
import pytest
from pipelines import ffmpeg, sample
from scipy import ndimage
from stills import percent, planes, refusal, runs

# Square, resolution block, inset, window surround, window inset, border width, border inset.
TABLE_1 = {
    256: (25, 16, 12, (20, 205), (10, 102), 2, 2),
    320: (32, 20, 16, (26, 256), (13, 128), 2, 3),
    512: (50, 32, 25, (40, 410), (20, 205), 3, 5),
    1024: (102, 64, 51, (82, 820), (41, 410), 5, 10),
}
# The bars of a top left group, as (dark, light, width, upright).
TOP_LEFT_GROUP = [
    [(0, 100, 1, False), (0, 100, 1, True), (50, 51, 2, False), (50, 51, 2, True)],
    [(0, 100, 2, False), (0, 100, 2, True), (48, 51, 2, False), (48, 51, 2, True)],
    [(0, 100, 3, False), (0, 100, 3, True), (48, 53, 2, False), (48, 53, 2, True)],
]


@cache
def levels(width, height, properties="", caps=""):
    exact = percent(f"rp133src {properties}", width, height, caps)
    assert np.abs(exact - np.rint(exact)).max() < 0.001, "something is smoothed"
    return np.rint(exact).astype(int)


def region(picture, y, x):
    """The level at a point, and the top, left, height and width of the area that has it."""
    areas = ndimage.label(picture == picture[y, x])[0]
    rows, columns = ndimage.find_objects(areas)[areas[y, x] - 1]
    return picture[y, x], rows.start, columns.start, *picture[rows, columns].shape


def bars(block):
    upright = bool((block == block[0]).all())
    line = block[0] if upright else block[:, 0]
    assert upright or (block.T == line).all()
    widths = set(np.diff(np.flatnonzero(np.diff(line))))
    assert len(widths) == 1 and len(set(line)) == 2
    return line.min(), line.max(), widths.pop(), upright


def group(picture, top, left, size):
    area = picture[top : top + 3 * size, left : left + 4 * size]
    return [[bars(block) for block in np.hsplit(row, 4)] for row in np.vsplit(area, 3)]


def check_groups(picture, block, edge, centre_left):
    height = len(picture)
    for turned in (picture, picture[::-1], picture[:, ::-1], picture[::-1, ::-1]):
        assert group(turned, edge, edge, block) == TOP_LEFT_GROUP
    centre = group(picture, height // 2 - 3 * block // 2, centre_left, block)
    assert centre == [row[::-1] for row in TOP_LEFT_GROUP]


@pytest.mark.parametrize("size", TABLE_1)
def test_crosshatch_border_and_groups_follow_table_1(size):
    square, block, _, _, _, border, inset = TABLE_1[size]
    picture, middle = levels(size, size), size // 2
    # A row between the upper window and the grey scale, and a column left of both.
    for line in (picture[middle - 2 * square - 2], picture[:, middle - 4 * square - 5]):
        found = [run for run in runs(line == 75) if abs(run[0] - middle) < 1.5 * square]
        assert found == [(middle + n * square - 1, 2) for n in (-1, 0, 1)]
    for turns in range(4):
        side = np.rot90(picture, turns)[:, : inset + border + 1]
        assert (side[inset:-inset, inset : inset + border] == 75).all()
        assert side[middle + 5, inset - 1] == 50
        assert side[inset + border + 1, inset + border] != 75
    check_groups(picture, block, inset + border, middle - 2 * block)
    assert picture[inset + border + block // 2, inset + border + 4 * block] in (50, 75)


@pytest.mark.parametrize("size", TABLE_1)
def test_grey_scale_and_windows_follow_table_1(size):
    square, _, inset, surround, window, _, _ = TABLE_1[size]
    picture, middle = levels(size, size), size // 2

    def centre(column, row):
        return int(middle + (row + 0.5) * square), int(middle + (column + 0.5) * square)

    ring = [(-3, row) for row in (1, 0, -1)] + [(column, -2) for column in range(-3, 3)]
    ring += [(2, row) for row in (-1, 0, 1)]
    steps = [region(picture, *centre(*place)) for place in ring]
    assert [step[0] for step in steps] == [0, 10, 20, 30, 40, 50, 50, 60, 70, 80, 90, 100]
    assert {step[3:] for step in steps if step[0] not in (0, 50, 100)} == {(square, square)}
    assert (steps[0][3:], steps[-1][3:]) == ((square, 4 * square), (square, 2 * square))

    for column, ground, level in ((-2, 0, 5), (1, 100, 95)):
        found, top, left, *shape = region(picture, *centre(column, 1))
        assert (found, shape, picture[top - 1, left]) == (level, [inset, inset], ground)

    for row, outer, inner in ((-3, 95, 5), (2, 5, 95)):
        for column, level, shape in ((-3, outer, surround), (0, inner, window)):
            found, top, left, height, width = region(picture, *centre(column, row))
            assert (found, (height, width)) == (level, shape)
            assert abs(top + height / 2 - (middle + (row + 0.5) * square)) <= 1
            assert abs(left + width / 2 - middle) <= 1


DEPTHS = {"Y444": 8, "Y444_10LE": 10, "Y444_12LE": 12, "Y444_16LE": 16}


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize(
    "pixel_format,depth,full",
    [(name, depth, full) for name, depth in DEPTHS.items() for full in (False, True)]
    + [("GRAY8", 8, None), ("GRAY16_LE", 16, None)],
)
def test_every_level_is_the_exactly_rounded_code(pixel_format, depth, full, invert):
    caps = "" if full is None else f"colorimetry={1 if full else 2}:3:5:1"
    luma, *chroma = planes(f"rp133src invert={invert}", 256, 256, pixel_format, caps)
    wanted = 100 - levels(256, 256) if invert else levels(256, 256)
    assert set(np.unique(levels(256, 256))) == {*range(0, 101, 10), 5, 48, 51, 53, 75, 95}
    black, span = (16 << depth - 8, 219 << depth - 8) if full is False else (0, 2**depth - 1)
    assert (luma == black + (wanted * span + 50) // 100).all()
    assert all((plane == 1 << depth - 1).all() for plane in chroma)


def test_it_differs_from_dcsmpte_only_where_the_text_says():
    codes = ffmpeg(f"-i {sample('rp133-dcsmpte-1024.png')} -pix_fmt gray -f rawvideo -")
    theirs = np.rint(np.frombuffer(codes, np.uint8).reshape(1024, 1024) / 2.55).astype(int)
    check_groups(theirs, 64, 15, 385)
    ours = levels(1024, 1024)
    # Away from edges and lettering, which may lie up to two pixels apart.
    flat = np.ones(ours.shape, bool)
    for picture in (ours, theirs):
        flat &= ndimage.maximum_filter(picture, 5) == ndimage.minimum_filter(picture, 5)
    assert flat.mean() > 0.6
    rows = np.nonzero(flat & (ours != theirs))[0]
    assert set(zip(ours[flat & (ours != theirs)], theirs[flat & (ours != theirs)])) == {
        (5, 0),
        (95, 100),
    }
    assert ((abs(rows - 257) < 41) | (abs(rows - 767) < 41)).all()  # The windows.


def test_a_wide_picture_has_its_groups_in_the_corners_and_longer_windows():
    picture = levels(1920, 1080)
    check_groups(picture, 67, 10 + 5, 960 - 2 * 67)
    assert region(picture, 270, 200) == (95, 227, 108, 86, 1920 - 2 * 108)
    assert region(picture, 270, 960)[3:] == (43, 852)
    assert [start for start, width in runs(picture[322] == 75) if width == 2] == [
        960 + 108 * n - 1 for n in range(-8, 9)
    ]


def test_squares_are_square_on_wide_pixels():
    picture = levels(1440, 1080, caps="pixel-aspect-ratio=4/3")
    assert region(picture, 590, 520) == (10, 540, 720 - 3 * 81, 108, 81)


def test_a_portrait_display_keeps_the_sizes_of_its_height():
    assert region(levels(1536, 2048), 1100, 250) == (10, 1024, 768 - 3 * 204, 204, 204)


def test_the_makers_resolution_sets_the_upright_bars_alone():
    picture = levels(2048, 2048, "center-resolution=1024 corner-resolution=400")
    plain = levels(2048, 2048)
    # Top, left of the strong and of the faint upright bars, and TV lines.
    for top, strong, faint, lines in ((30, 158, 414, 400), (832, 1024, 768, 1024)):
        for zone, share in enumerate((1.25, 1, 0.75)):
            for left, wanted in ((strong, lines * share), (faint, lines)):
                edges = np.flatnonzero(np.diff(picture[top + zone * 128, left : left + 128])) + 1
                ideal = np.arange(1, len(edges) + 1) * 2048 / wanted
                assert np.abs(edges - ideal).max() <= 0.5 and ideal[-1] > 120
    assert (picture[:, :158] == plain[:, :158]).all()


def test_each_step_is_lettered_in_white():
    picture = levels(1024, 1024)
    places = [(left, top) for left in (106, 818) for top in (310, 412, 514, 616)]
    places += [(left, 308) for left in (308, 410, 512, 614)]
    words = [picture[top : top + 98, left : left + 98] == 100 for left, top in places]
    characters = [len(runs(word.any(axis=0))) for word in words]
    assert characters == [3, 3, 3, 2, 3, 3, 3, 4, 3, 3, 3, 3]
    assert len({word[:, word.any(axis=0)].tobytes() for word in words}) == 11


@pytest.mark.parametrize("label", ["Room_4", "<b>%s%n</b>é", "x" * 50000], ids=len)
def test_a_label_stays_in_its_place(label):
    rows, columns = np.nonzero(levels(512, 512, f'label="{label}"') != levels(512, 512))
    assert 8 < rows.min() < rows.max() < 54 and 136 <= columns.min() < columns.max() < 376


def test_what_cannot_be_drawn_is_refused():
    assert levels(240, 240).shape == (240, 240)
    assert "at least 240x240" in refusal("rp133src", 239, 480)
    assert "at least 240x480" in refusal("rp133src", 640, 479, "pixel-aspect-ratio=2/1")
    assert "can show 43 to 409" in refusal("rp133src center-resolution=410", 512, 512)
    assert "corner-resolution is 42" in refusal("rp133src corner-resolution=42", 512, 512)
