"""The faults that patternanalyzer names whatever the pattern."""

import numpy as np
import pytest
from pipelines import ffmpeg, output
from readback import SOURCES, caps, filtered, noisy, picture, read, read_all, read_bytes, read_pipeline, scaled
from scipy import ndimage

SMALL = (640, 480)


def through_ffmpeg(pattern, graphs):
    """One record for each filter graph."""
    video = caps("I420", SMALL) + ",colorimetry=bt601"
    clean = output(f"{SOURCES[pattern]} num-buffers=1 ! {video}").tobytes()
    raw = "-f rawvideo -pix_fmt yuv420p"
    frames = b"".join(ffmpeg(f"{raw} -s 640x480 -i - -vf {graph} {raw} -", clean) for graph in graphs)
    return read_bytes(frames, video, pattern, len(graphs))[0]


@pytest.mark.parametrize("pattern", SOURCES)
def test_a_cast_is_named(pattern):
    green, red, faint = through_ffmpeg(pattern, ["lutyuv=u=0:v=0", "lutyuv=u=128:v=140", "lutyuv=u=129:v=127"])
    assert green["diagnoses"] == red["diagnoses"] == ["color-cast"]
    assert "green cast" in green["violation"] and "red cast" in red["violation"]
    assert red["cast"] == pytest.approx(12 / 2.24, abs=0.01)
    assert faint["passed"] and faint["cast"] == pytest.approx(2**0.5 / 2.24, abs=0.01)


def test_casts_that_have_no_mean():
    grey = picture("rp133src", SMALL)
    side = np.where(np.arange(SMALL[0]) < 320, 4, -4)
    for blue in (grey + 0.1 * (50 - grey), grey + side):
        rgb = np.rint(np.clip(np.dstack([grey, grey, blue]) * 2.55, 0, 255)).astype(np.uint8)
        [record], _ = read_bytes(rgb.tobytes(), caps("RGB", SMALL), "rp133")
        assert record["diagnoses"] == ["color-cast"]


def test_colour_noise_is_no_cast():
    grey = picture("rp133src", SMALL)
    rgb = np.dstack([noisy(grey, 3, seed) for seed in range(3)])
    data = np.rint(np.clip(rgb * 2.55, 0, 255)).astype(np.uint8).tobytes()
    [record], _ = read_bytes(data, caps("RGB", SMALL), "rp133")
    assert record["cast"] < 0.3


@pytest.mark.parametrize("pixel_format", ["RGB16", "BGRx", "v210", "NV12", "Y41B"])
def test_conversions_are_no_cast(pixel_format):
    source = f"rp133src num-buffers=1 ! {caps('RGB', SMALL)} ! videoconvert dither=none"
    [record], _ = read_pipeline(f"{source} ! video/x-raw,format={pixel_format}", "rp133")
    assert "cast" in record and "color-cast" not in record["diagnoses"]


def swapped(levels, first):
    rows = np.arange(len(levels))
    end = first + (len(rows) - first) // 2 * 2
    rows[first:end] = rows[first:end].reshape(-1, 2)[:, ::-1].ravel()
    return levels[rows]


@pytest.mark.parametrize("pattern", ["rp133", "zoneplate", "rp38-1", "rp32"])
def test_lines_swapped_in_pairs(pattern):
    for size in (SMALL, (512, 512), (1280, 720)):
        clean = picture(SOURCES[pattern], size)
        records, _ = read_all([filtered(clean, "il=ls=1"), swapped(clean, 1), clean], pattern)
        assert [record["diagnoses"] for record in records] == [["field-order"], ["field-order"], []]


@pytest.mark.parametrize("pattern", ["rp133", "zoneplate"])
def test_scaling_is_not_taken_for_swapped_lines(pattern):
    for flags in ("neighbor", "lanczos"):
        for height in (240, 300, 360, 480, 540):
            record = read(scaled(picture(SOURCES[pattern], (1280, 720)), (640, height), flags), pattern)
            assert record["found"] and "field-order" not in record["diagnoses"]


@pytest.mark.parametrize("pattern", ["rp133", "rp10"])
def test_a_flipped_pattern(pattern):
    clean = picture(SOURCES[pattern], SMALL)
    records, _ = read_all([clean[::-1], clean[:, ::-1], clean[::-1, ::-1]], pattern)
    for record, how in zip(records, ["upside down", "mirrored", "turned by 180"]):
        assert record["diagnoses"] == ["flipped"] and how in record["violation"]


def blurred(levels, kernel):
    return ndimage.convolve1d(levels, np.array(kernel) / np.sum(kernel), axis=1)


@pytest.mark.parametrize(
    ("pattern", "damage", "name"),
    [
        ("zoneplate", lambda levels: blurred(levels, [1, 2, 1]), "soft"),
        ("zoneplate", lambda levels: blurred(levels * 0.6 + 20, [-1, 12, -1]), "sharpened"),
        ("zoneplate", lambda levels: levels[::2, ::2], "aliased"),
        ("rp10", lambda levels: blurred(levels, [1, 2, 1]), "soft"),
        ("rp10", lambda levels: (levels * 2.19 + 16) / 2.55, "range-compressed"),
        ("rp10", lambda levels: levels + levels * (100 - levels) / 700, "nonlinear"),
        ("rp133", lambda levels: np.clip((levels * 2.55 - 16) / 2.19, 0, 100), "range-expanded"),
        ("rp133", lambda levels: np.minimum(levels, 94), "clipped-whites"),
        ("rp133", lambda levels: (255 * ((levels * 2.19 + 16) / 255) ** 0.8 - 16) / 2.19, "wrong-gamma"),
        ("rp38-1", lambda levels: np.roll(levels, 12, axis=0), "distorted"),
        ("te179", lambda levels: levels, "no-chroma"),
    ],
)
def test_one_cause_has_one_name(pattern, damage, name):
    record = read(damage(picture(SOURCES[pattern], SMALL)), pattern)
    assert record["diagnoses"] == [name] and record["diagnosis"] == name


def test_a_summary_has_every_frames_names():
    target = picture(SOURCES["rp32"], SMALL)
    _, summary = read_all([target, np.roll(target, 2, axis=0), 0 * target, target], "rp32")
    assert summary["diagnoses"] == ["not-found", "unsteady"] and summary["diagnosis"] == "not-found"
