"""patternanalyzer on RP 133 patterns that FFmpeg and NumPy have damaged."""

import numpy as np
import pytest
from pipelines import ffmpeg, output, sample
from readback import (
    HD,
    caps,
    compressed,
    filtered,
    noisy,
    picture,
    read,
    read_all,
    read_bytes,
    read_pipeline,
    scaled,
)
from scipy import ndimage

SMALL = (640, 480)
GROUPS = ["center", "top-left", "top-right", "bottom-left", "bottom-right"]
MODULATIONS = [f"{group}-{way}-modulation" for group in GROUPS for way in "hv"]


@pytest.mark.parametrize(
    "video",
    [
        caps("I420", HD),
        caps("GRAY8", (256, 256)),
        caps("GRAY16_LE", (512, 512)),
        caps("v210", (720, 486)) + ",pixel-aspect-ratio=10/11",
        caps("UYVY", (720, 576)) + ",pixel-aspect-ratio=64/45",
        caps("BGRx", (399, 299)),
        caps("P010_10LE", (540, 960)),
    ],
)
def test_a_clean_pattern(video):
    [record], _ = read_pipeline(f"rp133src num-buffers=1 ! {video}", "rp133")
    assert record["diagnosis"] == "ok" and record["passed"], record["violation"]
    assert record["grey-curve"] == pytest.approx(np.arange(0, 101, 10), abs=0.25)
    assert record["gamma"] == pytest.approx(1, abs=0.005)
    assert record["shadow-visible"] and record["highlight-visible"]
    for name in MODULATIONS:
        assert record[name][:3] == pytest.approx([100] * 3, abs=3)


def test_known_gammas():
    gammas = [0.45, 0.8, 0.9, 1.1, 1.2, 2.2, 2.8]
    frames = [noisy(100 * (picture("rp133src", SMALL) / 100) ** gamma, 1) for gamma in gammas]
    records, _ = read_all(frames, "rp133")
    assert [record["gamma"] for record in records] == pytest.approx(gammas, abs=0.03)
    assert {record["diagnosis"] for record in records} == {"wrong-gamma"}


@pytest.mark.parametrize(("ours", "theirs"), [("I420", "yuv420p"), ("I420_10LE", "yuv420p10le")])
@pytest.mark.parametrize(
    ("ranges", "fault", "black"),
    [("tv:out_range=pc", "range-expanded", -7.3), ("pc:out_range=tv", "range-compressed", 6.3)],
)
def test_range_faults(ours, theirs, ranges, fault, black):
    video = caps(ours, SMALL)
    raw = f"-f rawvideo -pix_fmt {theirs}"
    clean = output(f"rp133src num-buffers=1 ! {video}").tobytes()
    data = ffmpeg(f"{raw} -s 640x480 -i - -vf scale=in_range={ranges} {raw} -", clean)
    [record], _ = read_bytes(data, video, "rp133")
    assert record["diagnosis"] == fault and "once too often" in record["violation"]
    assert record["black-level"] == pytest.approx(black, abs=0.3)


def test_level_faults_are_named():
    clean = picture("rp133src", SMALL)
    damaged = {
        "range-expanded": np.clip((clean * 2.55 - 16) / 2.19, 0, 100),
        "crushed-blacks": np.maximum((clean - 6) / 0.94, 0),
        "clipped-whites": np.minimum(clean, 94),
        "wrong-levels": clean * 0.9,
        "nonlinear": clean - 5 * np.sin(2 * np.pi * clean / 100),
        "inverted": 100 - clean,
        "ok": noisy(clean, 3),
    }
    records, summary = read_all(list(damaged.values()), "rp133")
    assert [record["diagnosis"] for record in records] == list(damaged)
    assert [record["shadow-visible"] for record in records[:3]] == [False, False, True]
    assert [record["highlight-visible"] for record in records[:3]] == [False, True, False]
    assert summary["diagnosis"] == max(records, key=lambda record: record["faults"])["diagnosis"]
    assert summary["violations"] == 6


@pytest.mark.parametrize("size", [HD, SMALL])
def test_x264_at_crf_23_is_ok(size):
    _, summary = read_all(compressed(picture("rp133src", size), 23, frames=3), "rp133")
    assert summary["diagnosis"] == "ok" and summary["passed"], summary["violation"]


def test_the_modulation_after_a_known_filter():
    soft = ndimage.convolve1d(picture("rp133src"), [0.1, 0.8, 0.1], axis=1)
    record = read(soft, "rp133", depth=16)
    expected = 80 + 20 * np.cos(np.pi / np.array([1, 2, 3, 2, 2, 2]))
    for group in GROUPS:
        assert record[f"{group}-h-modulation"] == pytest.approx(expected, abs=0.5)
        assert record[f"{group}-v-modulation"] == pytest.approx([100] * 6, abs=0.5)
    assert record["modulation"] == pytest.approx(60, abs=0.5)


@pytest.mark.parametrize(
    "sizes", [[(1280, 720)], [(720, 576)], [(1920, 1088)], [(480, 270)], [(1280, 720), HD]]
)
def test_rescaling_is_named(sizes):
    levels = picture("rp133src")
    for size in sizes:
        levels = scaled(levels, size, "bicubic")
    record = read(levels, "rp133")
    assert record["diagnosis"] == "rescaled", record.get("violation")
    assert record["gamma"] == pytest.approx(1, abs=0.01)
    assert read(levels, "rp133 allow-scaling=true")["diagnosis"] == "ok"


def test_enlarged_bars_are_read_at_their_new_pitch():
    record = read(np.kron(picture("rp133src", SMALL), np.ones((2, 2))), "rp133")
    assert record["diagnosis"] == "rescaled" and "scale is 2.00" in record["violation"]
    # Repeating each pixel is a filter with two equal taps.
    expected = 100 * np.cos(np.pi / np.array([8, 12]))
    assert record["top-left-h-modulation"][1:3] == pytest.approx(expected, abs=2)


@pytest.mark.parametrize(
    "crop",
    ["1916:1080:2:0", "1920:1072:0:0", "1920:1076:0:2", "1440:1080:240:0", "1700:900:30:100"],
)
def test_cropping_is_named(crop):
    width, height, left, top = map(int, crop.split(":"))
    record = read(picture("rp133src")[top : top + height, left : left + width], "rp133")
    assert record["diagnosis"] == "cropped" and record["faults"] == 1
    assert record["center-h-modulation"][:3] == pytest.approx([100] * 3, abs=1)


def test_overscan_is_both():
    zoomed = filtered(picture("rp133src", SMALL), "crop=608:456,scale=640:480")
    record = read(zoomed, "rp133")
    assert record["diagnosis"] == "cropped" and "rescaled" in record["violation"]
    assert "top-left-h-modulation" not in record


def test_a_pillarbox_is_no_fault():
    assert read(np.pad(picture("rp133src", SMALL), [(0, 0), (106, 108)]), "rp133")["passed"]


def test_the_sources_options():
    options = "invert=true center-resolution=500 corner-resolution=400"
    record = read(picture(f"rp133src {options}"), "rp133 invert=true")
    assert record["diagnosis"] == "ok", record["violation"]
    assert record["center-h-modulation"][:3] == pytest.approx([100] * 3, abs=12)


def test_another_programs_pattern():
    png = sample("rp133-dcsmpte-1024.png")
    [record], _ = read_pipeline(f"filesrc location={png} ! pngdec", "rp133")
    assert record["grey-curve"] == pytest.approx(np.arange(0, 101, 10), abs=0.5)
    assert record["diagnosis"] == "ok", record["violation"]
    assert record["modulation"] == pytest.approx(100, abs=1)


def with_border(levels, inset, width):
    """The pattern with its border painted out, and another drawn."""
    size = len(levels)
    ours = size // 100 + max(round(size / 200 + 0.01), 2)
    inward = np.minimum(np.arange(size), np.arange(size)[::-1])
    depth = np.minimum.outer(inward, inward)
    return np.where((depth >= inset) & (depth < inset + width), 75, np.where(depth < ours, 50, levels))


@pytest.mark.parametrize(
    ("size", "inset", "width"), [(500, 5, 2), (512, 5, 2), (768, 7, 3), (768, 8, 4), (599, 5, 2)]
)
def test_a_border_that_is_rounded_another_way(size, inset, width):
    """dicom3tools rounds the standard's 1 % and 0.5 % down."""
    levels = with_border(picture("rp133src", (size, size)), inset, width)
    assert read(levels, "rp133")["diagnosis"] == "ok"
    for crop in (levels[2:-2], levels[:, 2:-2], levels[2:-2, 2:-2]):
        assert read(crop, "rp133")["diagnoses"] == ["cropped"]
