"""ltcparse as an analyzer: its verdicts, and the timecode of the first sample."""

import csv

import libltc
import numpy as np
import pytest
from ltc_audio import RATE, noise, raw, read_ltc, source_of, timecodes
from pipelines import launch, readings, sample

WORD = 1920


def code(start="10:00:00:00", count=50):
    return libltc.encode(start, count)[0] / 2


def counts(summary):
    return {name: summary[name] for name in ("dropped", "gaps", "jumps", "repeated") if summary[name]}


@pytest.mark.parametrize(
    ("name", "decode"),
    [
        ("ltc-recorder.wav", "filesrc location={} ! wavparse"),
        ("ltc-camera-aac.mp4", "filesrc location={} ! qtdemux ! audio/mpeg ! avdec_aac"),
        ("ltc-25fps-u8-22050.raw", raw("{}", "u8", 22050)),
    ],
)
def test_recordings_pass(name, decode):
    _, summary = readings(f"{decode.format(sample(name))} ! ltcparse on-violation=error")
    assert summary["passed"] and counts(summary) == {}


def test_the_first_sample_of_the_recorder():
    _, summary = readings(f"filesrc location={sample('ltc-recorder.wav')} ! wavparse ! ltcparse")
    # libltc finds 18:34:17:03 at sample 1247, and a word has 2000.
    assert summary["start-timecode"] == "18:34:17:02"
    assert summary["start-fraction"] == pytest.approx(1 - 1247 / 2000, abs=0.002)


@pytest.mark.parametrize(
    ("fps", "start", "cut", "mute", "way", "expected"),
    [
        (25, "10:00:00:00", 0, 0, 1, ("10:00:00:00", 0)),
        (25, "23:59:59:24", 0.25, 0, 1, ("23:59:59:24", 0.25)),
        (30000 / 1001, "00:00:59;29", 0.75, 0, 1, ("00:00:59;29", 0.75)),
        (24, "09:59:59:20", 0.5, 60, 1, ("09:59:59:20", 0.5)),  # The cable was plugged in late.
        (25, "10:00:00:00", 0.25, 0, -1, ("10:00:04:24", 0.75)),
    ],
)
def test_the_timecode_of_the_first_sample(tmp_path, fps, start, cut, mute, way, expected):
    wave = libltc.encode(start, 125, fps)[0][::way][round(cut * RATE / fps) :] / 2
    wave[: round(mute * RATE / fps)] = 0
    _, summary = read_ltc(tmp_path, wave)
    assert summary["start-timecode"] == expected[0] and summary["start-stream-time"] == 0
    assert summary["start-fraction"] == pytest.approx(expected[1], abs=0.002)
    assert summary["passed"] == (mute == 0)


def muted(wave, first, end):
    wave[first * WORD + 100 : end * WORD - 100] = 0
    return wave


@pytest.mark.parametrize(
    ("wave", "expected", "sentence"),
    [
        (lambda: muted(code(), 20, 23), {"dropped": 3, "gaps": 1}, "3 words are missing after 10:00:00:19"),
        (lambda: muted(code(count=90), 20, 60), {"dropped": 40, "gaps": 1}, "40 words are missing"),
        (lambda: muted(code(), 30, 50), {"dropped": 20, "gaps": 1}, "no LTC for 0.800 s after 10:00:01:04"),
        (lambda: muted(code(), 0, 10), {"dropped": 10, "gaps": 1}, "no LTC for 0.400 s before the first"),
        (lambda: np.append(code(), code("11:00:00:00")), {"jumps": 1}, "jumped from 10:00:01:24"),
        (lambda: np.append(code()[:-700], code("10:00:01:00")[300:]), {"jumps": 1}, "jumped from"),
        (lambda: np.tile(code(count=1), 10), {"repeated": 9}, "stands still"),
        (lambda: np.zeros(RATE), {}, "no LTC was found"),
        (lambda: noise(np.zeros(RATE), -20), {}, "no LTC was found"),
    ],
)
def test_faults(tmp_path, wave, expected, sentence):
    _, summary = read_ltc(tmp_path, wave())
    assert not summary["passed"] and counts(summary) == expected and sentence in summary["violation"]
    run = launch(f"{source_of(tmp_path, wave())} ! ltcparse on-violation=error ! fakesink", check=False)
    assert run.returncode != 0 and sentence in run.stderr


@pytest.mark.parametrize(("fps", "start"), [(30000 / 1001, "00:00:59;00"), (25, "23:59:59:00")])
def test_the_drop_frame_minute_and_midnight_are_no_jumps(tmp_path, fps, start):
    words, summary = read_ltc(tmp_path, libltc.encode(start, 60, fps)[0] / 2)
    assert summary["passed"] and counts(summary) == {}
    assert words[-1]["speed"] == pytest.approx(1, abs=1e-4)


def test_endless_silence_is_an_error_without_an_end():
    run = launch("audiotestsrc wave=silence ! ltcparse on-violation=error ! fakesink", False, 60)
    assert run.returncode != 0 and "no LTC was found" in run.stderr


def test_a_lone_word_is_read_only_when_asked_for(tmp_path):
    wave = np.concatenate([np.zeros(RATE), code("01:02:03:04", 2)[: WORD + 50], np.zeros(2 * RATE)])
    assert read_ltc(tmp_path, wave)[0] == []
    words, summary = read_ltc(tmp_path, wave, settings="accept-lone-words=true")
    assert timecodes(words) == ["01:02:03:04"] and words[0]["sample-offset"] == RATE
    assert summary["start-timecode"] in ("01:02:02:04", "01:02:02:03")
    assert timecodes(read_ltc(tmp_path, code("01:02:03:04", 1), settings="accept-lone-words=true")[0]) == ["01:02:03:04"]


def test_a_csv_report_by_the_second(tmp_path):
    source = source_of(tmp_path, muted(code(count=75), 30, 32))
    launch(f"{source} ! ltcparse interval=990000000 report-location={tmp_path}/r.csv ! fakesink")
    with open(tmp_path / "r.csv") as file:
        rows = [(row["type"], row["timecode"], row["dropped"], row["words"]) for row in csv.DictReader(file)]
    assert rows == [
        ("ltc", "10:00:00:00", "0", ""),
        ("ltc", "10:00:01:00", "2", ""),
        ("ltc", "10:00:02:00", "0", ""),
        ("ltc-summary", "10:00:00:00", "2", "73"),
    ]
