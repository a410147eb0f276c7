"""VITC against FFmpeg's reader, a recording, and a writer of the tests' own."""

import re

import numpy as np
import pytest
from composite import each_system, hacktv, tbc_source
from marks import labels, parse, spelled, timecodes, vitc_bits, vitc_row
from pipelines import ffmpeg, launch, output, raw_source, readings, sample
from scipy import signal

START = (12 * 3600 + 34 * 60 + 59) * 25 + 10
COUNT = 40
WANTED = [spelled(label) for label in labels(COUNT, start=START)]


def overlaid(caps, properties, count):
    return f"videotestsrc num-buffers={count} ! video/x-raw,{caps} ! smptetcoverlay {properties}"


@pytest.mark.parametrize("field", ["top", "bottom"])
@pytest.mark.parametrize(
    "height, rate, start, wanted",
    [
        (576, "25/1", "23:59:59:00", [spelled(x) for x in labels(60, 25, 86399 * 25)]),
        (486, "30000/1001", "1:08:59:00", [spelled(x) for x in labels(60, 30, 4139 * 30)]),
        (
            486,
            "30000/1001",
            "1:08:59;00",
            [spelled(x, True) for x in labels(62, 30, 4139 * 30) if x[2:] not in ((0, 0), (0, 1))],
        ),
    ],
    ids=["625", "525", "525-drop"],
)
def test_ffmpeg_reads_every_frame(height, rate, start, wanted, field):
    caps = f"format=I420,width=720,height={height},framerate={rate}"
    video = output(overlaid(caps, f"start={start} user-bits=0x9e3779b9", 60))
    printed = ffmpeg(
        f"-f rawvideo -pix_fmt yuv420p -s 720x{height} -i - "
        f"-vf field={field},readvitc,metadata=print:file=- -f null -",
        video.tobytes(),
    )
    assert re.findall(r"tc_str=(\S+)", printed.decode()) == wanted


@pytest.mark.parametrize(
    "rate, order, start, label, first_ones, second_ones",
    [
        ("25/1", "top", "19:28:37:16", (19, 28, 37, 16), [], [75]),
        ("30000/1001", "bottom", "19:28:37;16", (19, 28, 37, 16), [14, 35], [14]),
        ("50/1", "top", "19:28:37:49", (19, 28, 37, 24), [75], [75]),
        ("60/1", "top", "19:28:37:59", (19, 28, 37, 29), [35], [35]),
    ],
)
def test_rows_have_the_bits_levels_and_edges(rate, order, start, label, first_ones, second_ones):
    caps = (
        f"format=Y444_10LE,width=2880,height=8,framerate={rate},interlace-mode=interleaved,"
        f"field-order={order}-field-first"
    )
    properties = f"marks=vitc start={start} user-bits=0x87654321 vitc-row=4"
    luma, *chroma = output(overlaid(caps, properties, 1), np.uint16).reshape(3, 8, 2880)
    assert (np.array(chroma)[:, 4:6] == 512).all()
    for row, ones in ((luma[4], first_ones), (luma[5], second_ones)):
        assert list(row[96 + 15 :: 30][:90]) == list(64 + 701 * vitc_bits(label, 0x87654321, ones))
    tenth, half, nine_tenths = np.interp([0.1, 0.5, 0.9], (luma[4, 87:105] - 64) / 701, range(18))
    assert (nine_tenths - tenth) / 54e6 == pytest.approx(200e-9, rel=0.02)
    assert 87.5 + half == pytest.approx(96, abs=0.02)


def tape(rows=(6, 7), height=32, jitter=0.0, noise=0.0, cutoff_mhz=None, count=COUNT, **shape):
    random = np.random.default_rng(1)
    first = shape.pop("first", 24)
    frames = np.full((count, height, 720), float(shape.get("zero", 16)))
    for frame, label in zip(frames, labels(count, start=START)):
        for row in rows:
            bits = vitc_bits(label, 0xC0FFEE55, [75] * (row % 2))
            frame[row] = vitc_row(bits, first=first + random.uniform(-jitter, jitter), **shape)
    if cutoff_mhz:
        frames = signal.lfilter(*signal.butter(2, cutoff_mhz / 6.75), frames - 16) + 16
    return frames + random.normal(0, noise, frames.shape)


TAPES = {
    "low rows": dict(rows=(43, 44), height=64),
    "anywhere": dict(rows=(200, 201), height=240),
    "across the end of the usual rows": dict(rows=(63, 64), height=240),
    "four lines": dict(rows=(2, 3, 6, 7)),
    "at the left": dict(first=0),
    "first bit cut": dict(first=-4),
    "at the right": dict(first=45),
    "5 % fast": dict(period=7.125),
    "5 % slow": dict(period=7.875, first=5),
    "jitter": dict(jitter=12),
    "weak": dict(one=36),
    "noisy": dict(noise=35, zero=50, one=200),
    "raised black": dict(zero=110, one=230),
    "narrow band": dict(cutoff_mhz=1.2),
    "one field": dict(rows=(7, 11)),
    "one line": dict(rows=(9,)),
    "all at once": dict(rows=(21,), period=7.3, jitter=8, zero=60, one=120, noise=9, cutoff_mhz=2),
}


@pytest.mark.parametrize("name", TAPES)
def test_reads_poor_tapes(tmp_path, name):
    records, summary = parse(tmp_path, tape(**TAPES[name]))
    assert timecodes(records) == WANTED
    assert {record["user-bits"] for record in records} == {0xC0FFEE55}
    assert summary["passed"]


def test_reads_the_recording(tmp_path):
    video = ffmpeg(f"-i {sample('vitc-360x4.apng')} -f rawvideo -pix_fmt gray -")
    records, summary = parse(tmp_path, np.frombuffer(video, np.uint8).reshape(-1, 4, 360))
    assert timecodes(records) == [spelled(label) for label in labels(251)]
    assert summary["passed"]


def wrong_but_valid(number):
    """Frame `number` with two bits flipped that the CRC cannot see: it reads one hour later."""
    hours, *rest = labels(1, start=START + number)[0]
    return vitc_row(vitc_bits((hours + 1, *rest), 0xC0FFEE55))


@pytest.mark.parametrize("rows, read", [((6,), False), ((6, 7), True)])
def test_an_error_that_passes_the_crc_is_not_believed(tmp_path, rows, read):
    frames = tape(rows)
    frames[20, 6] = wrong_but_valid(20)
    records, summary = parse(tmp_path, frames)
    assert timecodes(records) == WANTED[:20] + [WANTED[20] if read else None] + WANTED[21:]
    assert (summary["missing"], summary["dropped"], summary["jumps"]) == (not read, 0, 0)


def test_the_same_error_on_both_lines_is_not_believed_either(tmp_path):
    frames = tape()
    frames[20, 6:8] = wrong_but_valid(20)
    assert timecodes(parse(tmp_path, frames)[0]) == WANTED[:20] + [None] + WANTED[21:]


def test_one_line_follows_a_real_jump_a_frame_later(tmp_path):
    records, summary = parse(tmp_path, np.delete(tape((6,)), [10, 11, 12], axis=0))
    assert timecodes(records) == WANTED[:10] + [None] + WANTED[14:]
    assert summary["dropped"] == 3


def test_a_second_code_does_not_stand_in_for_the_first(tmp_path):
    frames = tape()
    for number, frame in enumerate(frames):
        frame[12:14] = wrong_but_valid(number)
    frames[20, 6:8] = 16
    assert timecodes(parse(tmp_path, frames)[0]) == WANTED[:20] + [None] + WANTED[21:]


def test_a_time_that_does_not_exist_is_refused(tmp_path):
    frames = [[vitc_row(vitc_bits(x))] * 2 for x in ((0, 0, 0, 25), (24, 0, 0, 0), (0, 60, 0, 0))]
    records, summary = parse(tmp_path, np.array(frames))
    assert timecodes(records) == [None] * 3
    assert "does not exist at 25 frames a second" in summary["violation"]


@pytest.mark.parametrize("rate", [24, 25, 30, 48, 50, 60])
def test_the_rate_is_worked_out_where_the_caps_have_none(tmp_path, rate):
    caps = f"format=GRAY8,width=360,height=2,framerate={rate}/1"
    video = output(overlaid(caps, "marks=vitc start=1:00:00:00", 130))
    records, summary = readings(
        raw_source(tmp_path / "video", video, f"video/x-raw,{caps}")
        + " ! capssetter caps=video/x-raw,framerate=0/1 ! smptetcparse"
    )
    assert timecodes(records) == [spelled(label) for label in labels(130, rate, 3600 * rate)]
    assert summary["passed"] and summary["guessed-rate"] == str(rate)


def test_a_change_of_rate_shows_as_drops_or_repeats(tmp_path):
    source = overlaid("format=GRAY8,width=360,height=2,framerate=30/1", "marks=vitc", 90)
    records, summary = readings(f"{source} ! videorate ! video/x-raw,framerate=15/1 ! smptetcparse")
    assert timecodes(records)[:45] == [spelled(label) for label in labels(90, 30)[::2]]
    assert [record["dropped"] for record in records[1:45]] == [1] * 44

    records, summary = parse(tmp_path, output(source).reshape(90, 2, 360).repeat(2, 0), "60/1")
    # It takes two frames with both field marks to overrule the caps.
    doubled = [spelled(label) for label in labels(90, 30) for _ in range(2)]
    assert timecodes(records) == [None, *doubled[1:]]
    assert (summary["dropped"], summary["repeated"], summary["jumps"]) == (0, 89, 0)


@pytest.mark.parametrize("single_fields", [False, True], ids=["frames", "fields"])
@each_system
def test_reads_whole_composite_lines(tmp_path, system, single_fields):
    """hacktv makes the sync, the burst and the picture, and the VITC is added to them."""
    ntsc = system.lines == 525
    ire = hacktv(system).copy()
    second_field = (system.lines + 1) // 2
    times = [(9, 59, 59, 29 if ntsc else 24), *labels(3, start=10 * 3600 * 25)]
    for frame, label in zip(ire, times):
        for field in range(2):
            bits = vitc_bits(label, ones=[14] * ntsc + [35 if ntsc else 75] * field)
            row = vitc_row(bits, system.samples, 11.5 * system.per_us, system.samples / 115, 0, 80)
            frame[np.add((13, 15) if ntsc else (18, 20), field * second_field)] += row
    ire[2, :second_field] = 0  # Only the second field is left of this one.
    codes = system.codes(ire + np.random.default_rng(4).normal(0, 3, ire.shape))
    wanted = [spelled(label, ntsc) for label in times]
    if single_fields:
        codes = np.pad(codes, ((0, 0), (0, 1), (0, 0)), "edge").reshape(8, second_field, -1)
        wanted = [timecode for timecode in wanted for _ in range(2)]
        wanted[4] = None
    records, summary = readings(f"{tbc_source(tmp_path / 'signal.tbc', codes)} ! smptetcparse")
    assert timecodes(records) == wanted
    assert (summary["dropped"], summary["repeated"], summary["jumps"]) == (0, 0, 0)
    if single_fields:
        assert [record.get("field") for record in records] == [1, 2, 1, 2, None, 2, 1, 2]


@each_system
def test_reads_what_compositeenc_carries(system):
    height, rate = (486, "30000/1001") if system.lines == 525 else (576, "25/1")
    source = overlaid(f"format=UYVY,width=720,height={height},framerate={rate}", "", 5)
    records, _ = readings(f"{source} ! compositeenc standard={system} ! smptetcparse")
    assert timecodes(records) == [spelled(label) for label in labels(5)]


@pytest.mark.parametrize("width", [176, 177, 191, 200, 251, 320, 479, 481, 959, 961, 1920, 16384])
def test_reads_its_own_at_any_width(width):
    caps = f"format=GRAY8,width={width},height=2,framerate=25/1"
    source = overlaid(caps, "marks=vitc start=12:34:59:10 user-bits=0x55555555", COUNT)
    assert timecodes(readings(f"{source} ! smptetcparse")[0]) == WANTED


def test_reads_fields_that_scaling_has_mixed(tmp_path):
    frames = tape()
    frames[:, 6] = (2 * frames[:, 6] + frames[:, 7]) / 3
    frames[:, 7] = 16
    assert timecodes(parse(tmp_path, frames)[0]) == WANTED


def test_a_picture_without_a_mark_fails_and_loses_its_timecode():
    source = "videotestsrc num-buffers=3 ! timecodestamper ! smptetcparse"
    records, summary = readings(source)
    assert timecodes(records) == [None] * 3
    assert (summary["missing"], summary["passed"]) == (3, False)
    assert readings(f"{source} require-mark=false")[1]["passed"]
    run = launch(f"{source} on-violation=error ! fakesink", check=False)
    assert run.returncode != 0 and "no VITC or block mark was found" in run.stderr
