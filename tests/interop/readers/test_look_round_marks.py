"""patternanalyzer on patterns under smptetcoverlay's marks."""

import numpy as np
import pytest
from readback import SOURCES, caps, picture, read, read_all, read_pipeline
from scipy import ndimage

SMALL = (640, 480)
WIDE = (1280, 720)
ALL = "smptetcoverlay start=10:23:47:18 marks=vitc+text+blocks"
PLACES = [
    "",
    "blocks-y=1 text-y=0.02 text-x=0.4",
    "vitc-row=30 text-x=0.1 text-y=0.2 text-size=8 blocks-y=0.88 blocks-x=1 blocks-size=50",
]
CHAINS = [
    "x264enc pass=quant quantizer=18 speed-preset=veryfast threads=1 ! avdec_h264",
    "videoscale method=lanczos ! video/x-raw,width=1024,height=576",
]


def check_passes(pattern, size, places, chain="identity"):
    source = f"{SOURCES[pattern]} num-buffers=1 ! {caps('I420', size)} ! {ALL} {places} ! {chain}"
    [record], _ = read_pipeline(source, f"{pattern} allow-scaling={'scale' in chain}")
    assert record["diagnosis"] == "ok", record["violation"]
    assert 5 < record["covered"] < 25


@pytest.mark.parametrize("pattern", SOURCES)
def test_marks_are_no_fault(pattern):
    for size, places in zip([(720, 576), WIDE, SMALL], PLACES):
        check_passes(pattern, size, places)
    for chain in CHAINS:
        check_passes(pattern, WIDE, "", chain)


@pytest.mark.parametrize("size", [(1920, 1080), (512, 512)])
def test_the_block_mark_over_a_window_of_rp133(size):
    record = read(picture("rp133src", size, "smptetcoverlay marks=blocks"), "rp133")
    assert record["diagnosis"] == "ok" and record["modulation"] == pytest.approx(100, abs=1)
    assert record["grey-curve"] == pytest.approx(np.arange(0, 101, 10), abs=0.25)


def test_a_response_is_read_round_the_marks():
    plate = picture("smptezoneplate pattern=elliptical amplitude=40", SMALL, ALL)
    record = read(ndimage.convolve1d(plate, [0.25, 0.5, 0.25], axis=0), "zoneplate")
    gains = np.cos(np.pi / 2 * np.array(record["v-frequencies"])) ** 2
    assert np.abs(record["v-response"] - 20 * np.log10(gains))[gains > 0.1].max() < 0.5
    assert record["diagnoses"] == ["soft"] and record["aliasing"] < -35


def test_faults_still_show_beside_the_marks():
    marked = picture("rp133src", SMALL, ALL)
    assert read(marked[:, 4:-4], "rp133")["diagnoses"] == ["cropped"]
    assert read(100 * (marked / 100) ** 1.2, "rp133")["diagnoses"] == ["wrong-gamma"]
    assert read(np.roll(picture(SOURCES["rp38-1"], SMALL, ALL), 6, 1), "rp38-1")["diagnosis"] == "distorted"


def test_marks_that_come_and_go():
    clean, marked = picture("rp133src", WIDE), picture("rp133src", WIDE, ALL)
    records, summary = read_all([clean, clean, marked, marked, clean], "rp133")
    assert summary["passed"]
    assert ["covered" in record for record in records] == [False, False, True, True, False]


def test_a_mark_over_what_is_needed_is_named():
    record = read(picture("smptezoneplate", SMALL, f"{ALL} blocks-y=0.5"), "zoneplate")
    assert not record["found"] and "timecode covers" in record["violation"]


@pytest.mark.parametrize("pattern", SOURCES)
def test_no_part_of_a_pattern_is_taken_for_a_mark(pattern):
    for size in (SMALL, (512, 512), WIDE):
        assert "covered" not in read(picture(SOURCES[pattern], size), pattern)
