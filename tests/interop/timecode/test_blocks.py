"""The block mark: against its written format, and through the chains that it is made for."""

import re
import time

import numpy as np
import pytest
from marks import FULL, block_bytes, block_cells, labels, parse, spelled, timecodes
from PIL import Image
from pipelines import ROOT, launch, output, readings

EXAMPLE = dict(label=(10, 23, 45, 12), rate=30, slowed=1, drop=1, user_bits=0x12345678)
# Version 1 as it was first written. Recordings hold it, so this line must never change.
STORED = "107b1234567852f681860a2418202240c08118d04657d916275aa76ef77328fb"


def picture(codeword, cell=(4, 4), at=(20, 30), levels=(0, 255), size=(320, 120), ground=128):
    cells = np.where(block_cells(codeword), levels[1], levels[0]).astype(np.uint8)
    mark = Image.fromarray(cells).resize((round(66 * cell[0]), round(6 * cell[1])), Image.BOX)
    frame = Image.fromarray(np.broadcast_to(ground, size[::-1]).astype(np.uint8))
    frame.paste(mark, at)
    return np.array(frame)


def test_the_documents_example_is_the_stored_format(tmp_path):
    page = (ROOT / "docs/block-format.md").read_text()
    listed, drawn = re.findall(r"```text\n(.*?)```", page, re.DOTALL)
    codeword = block_bytes(**EXAMPLE, clock=1700000000123456)
    assert codeword == bytes.fromhex(listed) == bytes.fromhex(STORED)
    assert drawn.split() == ["".join(".#"[cell] for cell in row) for row in block_cells(codeword)]

    before_ns = time.time_ns()
    (record,), _ = parse(tmp_path, np.array([picture(codeword)]))
    assert (record["timecode"], record["user-bits"]) == ("10:23:45;12", 0x12345678)
    assert before_ns <= record["latency"] + 1700000000123456000 <= time.time_ns()


def test_the_overlay_writes_what_the_document_says():
    before_us = time.time_ns() // 1000
    luma = output(
        "videotestsrc num-buffers=1 ! video/x-raw,format=Y444,width=640,height=360,"
        "framerate=30000/1001 ! smptetcoverlay marks=blocks start=10:23:45;12 user-bits=0x12345678"
    ).reshape(3, 360, 640)[0]
    mark = luma[56:104, 56:584]
    clock = int("".join(str(int(code > 128)) for code in mark[8:40:8, 8:520:8].T.flat)[75:128], 2)
    assert before_us <= clock <= time.time_ns() // 1000
    cells = block_cells(block_bytes(**EXAMPLE, clock=clock))
    assert (mark == 16 + 219 * np.kron(cells, np.ones((8, 8), int))).all()


def test_six_wrong_bytes_are_mended_and_seven_are_refused(tmp_path):
    random = np.random.default_rng(2)
    frames = []
    for wrong, label in enumerate(labels(8)):
        codeword = np.frombuffer(block_bytes(label), np.uint8).copy()
        codeword[random.choice(32, wrong, replace=False)] ^= random.integers(1, 256, wrong, np.uint8)
        frames.append(picture(codeword.tobytes()))
    records, summary = parse(tmp_path, np.array(frames))
    assert timecodes(records) == [spelled(label) for label in labels(7)] + [None]
    assert [record.get("corrected") for record in records] == [*range(7), None]
    assert "latency" not in summary  # These marks have no clock.


@pytest.mark.parametrize(
    "fields, words",
    [
        (dict(label=(1, 2, 3, 4), version=2), "has version 2"),
        (dict(label=(1, 2, 3, 25)), "does not exist"),
        (dict(label=(1, 2, 0, 1), rate=30, slowed=1, drop=1), "does not exist"),
        (dict(label=(0, 0, 0, 0), rate=0), "does not exist"),
    ],
)
def test_a_sound_mark_that_cannot_be_read_says_why(tmp_path, fields, words):
    (record,), _ = parse(tmp_path, np.array([picture(block_bytes(**fields))]))
    assert "timecode" not in record and words in record["violation"]


def test_is_found_afresh_at_any_place_shape_and_contrast(tmp_path):
    random = np.random.default_rng(3)
    count = 2000 if FULL else 150
    frames = []
    for label in labels(count):
        across = random.uniform(3, 9.6)
        down = max(across * random.uniform(0.5, 2), 3)
        at = (random.integers(641 - round(66 * across)), random.integers(201 - round(6 * down)))
        black = random.integers(100)
        contrast = random.integers(100, 155)
        ground = np.kron(random.integers(black, black + contrast, (50, 160)), np.ones((4, 4)))
        codeword = block_bytes(label, clock=int(random.integers(2**52)))
        frame = picture(codeword, (across, down), at, (black, black + contrast), (640, 200), ground)
        frames.append(frame + random.normal(0, contrast / 20, frame.shape).astype(np.float32))
    assert timecodes(parse(tmp_path, np.array(frames))[0]) == [spelled(x) for x in labels(count)]


@pytest.mark.parametrize("left", [20, 100, 160, 250])
def test_is_found_under_a_logo(tmp_path, left):
    frame = picture(block_bytes((1, 2, 3, 4), clock=2**52 // 3))
    frame[20:70, left : left + 36] = 200
    assert timecodes(parse(tmp_path, np.array([frame]))[0]) == ["01:02:03:04"]


HD = "video/x-raw,format=I420,width=1920,height=1080,framerate=30/1"
SMALL = "video/x-raw,width=640,height=360"
X264 = "x264enc bitrate=300 threads=1 {} ! avdec_h264"
SOURCES = {
    "zone plate": "smptezoneplate kt=2",
    "ball": "videotestsrc pattern=ball",
    "bars and snow": "videotestsrc horizontal-speed=7",
    "snow": "videotestsrc pattern=snow",
}
CHAINS = {
    "x264": f"videoscale ! {SMALL} ! {X264.format('')}",
    "live": f"videoscale ! {SMALL} ! {X264.format('tune=zerolatency speed-preset=ultrafast')}",
    "letterbox": "videoscale add-borders=true ! video/x-raw,width=640,height=480,"
    f"pixel-aspect-ratio=1/1 ! {X264.format('speed-preset=veryfast')}",
}
QUICK = [("zone plate", "x264"), ("bars and snow", "live"), ("zone plate", "letterbox")]


@pytest.mark.parametrize(
    "source, chain", [(s, c) for s in SOURCES for c in CHAINS] if FULL else QUICK
)
def test_survives_scaling_and_x264(source, chain):
    count = 1000 if FULL else 45
    records, summary = readings(
        f"{SOURCES[source]} num-buffers={count} ! {HD} ! smptetcoverlay marks=blocks ! "
        f"{CHAINS[chain]} ! smptetcparse"
    )
    print(source, chain, {name: summary.get(name) for name in ("missing", "corrected")})
    wanted = [spelled(label) for label in labels(count, 30)]
    assert len(records) == count
    assert all(read in (None, right) for read, right in zip(timecodes(records), wanted))
    assert summary["missing"] <= count // 1000


@pytest.mark.parametrize("mark", ["blocks", "vitc"])
def test_drops_repeats_and_jumps_are_counted_exactly(tmp_path, mark):
    frames = output(
        "videotestsrc num-buffers=30 ! video/x-raw,format=GRAY8,width=320,height=60,"
        f"framerate=60000/1001 ! smptetcoverlay marks={mark} start=23:59:59;50"
    ).reshape(30, 60, 320)
    order = [0, 1, 2, 2, 2, 3, 7, 8, 12, 13, 14, 15, 17, 5, 6]
    frames = frames[order]
    frames[10] = 0
    records, summary = parse(tmp_path, frames, "60000/1001")
    assert [record.get("dropped") for record in records] == [
        *(0, 0, 0, 0, 0, 0, 3, 0, 3, 0, None, 0, 1, 0, 0)
    ]
    assert timecodes(records)[7:9] == ["23:59:59;58", "00:00:00;02"]
    counts = [summary[name] for name in ("dropped", "repeated", "jumps", "missing", "violations")]
    assert counts == [7, 2, 1, 1, 7]
    assert "3 frames dropped after 23:59:59;53" in records[6]["violation"]


def test_latency_is_the_delay_and_has_a_limit():
    pipeline = (
        "videotestsrc num-buffers=5 ! smptetcoverlay marks=blocks ! identity sleep-time=100000 ! "
        "smptetcparse"
    )
    records, summary = readings(pipeline)
    latencies = sorted(record["latency"] for record in records)
    assert 100e6 <= latencies[0] < 150e6
    figures = [summary[f"latency-{name}"] for name in ("min", "median", "p99", "max")]
    assert figures == [latencies[0], latencies[2], latencies[4], latencies[4]]
    run = launch(f"{pipeline} max-latency=50000000 on-violation=error ! fakesink", check=False)
    assert run.returncode != 0 and "above max-latency (50.000 ms)" in run.stderr
