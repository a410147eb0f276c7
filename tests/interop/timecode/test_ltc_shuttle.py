"""ltcparse on tape that runs backwards, slowly, fast, and at a changing speed."""

import libltc
import numpy as np
import pytest
from ltc_audio import RATE, filtered, noise, read_ltc, recording, timecodes
from scipy import signal

USER_BITS = 0x20261221


def at_speed(wave, speed):
    up, down = {0.1: (10, 1), 0.25: (4, 1), 0.5: (2, 1), 0.7: (10, 7), 1.5: (2, 3)}.get(speed, (1, speed))
    return signal.resample_poly(wave, up, down) / 2


def along(wave, speeds):
    """Plays at each sample's own speed, which may be negative. Also gives the places on the tape."""
    places = np.cumsum(speeds)
    places = places[: np.argmax(np.append(places >= len(wave), True))]
    # At four times the sample rate, and then through a recorder's low-pass.
    finer = np.interp(np.arange(4 * len(places)) / 4, np.arange(len(places)), places)
    played = np.interp(4 * finer, np.arange(4 * len(wave)), signal.resample_poly(wave, 4, 1))
    return signal.resample_poly(played, 1, 4) / 2, places


def check_places(words, truth, places):
    """Each word starts where the tape is at its edge, within a fiftieth of a frame."""
    starts = {timecode: start for start, timecode in truth.items()}
    length = np.diff(list(truth)).mean()
    for word in words:
        edge = starts[word["timecode"]] + length * word["reverse"]
        assert places[word["sample-offset"]] == pytest.approx(edge, abs=length / 50)


@pytest.mark.parametrize("how", ["backwards", 0.1, 0.5, 3, 8, "speeding up"])
def test_the_recorder(tmp_path, how):
    wave = recording("ltc-recorder.wav")
    truth = list(libltc.encode("18:34:17:03", 316, 24)[1].values())
    if how == "backwards":
        played, truth = wave[::-1], truth[::-1]
    elif how == "speeding up":
        played = along(wave, np.linspace(0.5, 2, int(len(wave) / 1.25)))[0]
    else:
        played = at_speed(wave, how)
    words, summary = read_ltc(tmp_path, played)
    assert timecodes(words) == truth and summary["passed"]
    assert {word["reverse"] for word in words} == {how == "backwards"}
    speeds = [word["speed"] for word in words]
    if how == "speeding up":  # The square of the speed grows with the distance.
        assert speeds == pytest.approx(np.sqrt(np.linspace(0.25, 4, 317)[1:]), rel=0.02)
    else:
        assert speeds == pytest.approx([1 if how == "backwards" else how] * 316, rel=0.005)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("speed", "fps", "rate"),
    [(speed, fps, RATE) for speed, fps in zip([0.1, 0.25, 0.5, 0.7, 1, 1.5, 2, 4, 6, 8], [24, 25, 30] * 4)]
    + [(0.1, 30, 8000), (8, 30, RATE), (8, 25, 44100), (8, 30, 192000)],
)
def test_steady_speeds(tmp_path, speed, fps, rate, way):
    wave, truth = libltc.encode("09:59:59:05", 45, fps, max(rate, 44100), USER_BITS)
    played = at_speed(signal.resample_poly(wave, rate, max(rate, 44100)), speed)[::way]
    words, summary = read_ltc(tmp_path, played, rate=rate)
    labels = list(truth.values())[::way]
    assert timecodes(words) in (labels, labels[1:], labels[:-1], labels[1:-1]) and summary["passed"]
    for word in words:
        start = labels.index(word["timecode"]) * rate / fps / speed
        assert word["sample-offset"] == pytest.approx(start, abs=1 + 1 / speed)
        assert word["speed"] == pytest.approx(speed, rel=0.003)
        assert (word["reverse"], word["count-rate"], word["user-bits"]) == (way < 0, fps, USER_BITS)


@pytest.mark.parametrize("speed", [0.1, 0.5, 1, 3])
@pytest.mark.parametrize("how", ["noise 10 dB below", "high-pass 300 Hz", "-60 dBFS"])
def test_spoiled_tape_played_backwards(tmp_path, speed, how):
    wave, truth = libltc.encode("10:00:00:00", 60)
    played = at_speed(wave, speed)[::-1]
    played = {
        "noise 10 dB below": lambda: (played + noise(played, -16)) / 2,
        "high-pass 300 Hz": lambda: filtered(played, 1, 300, "high") / 2,
        "-60 dBFS": lambda: played / 500,
    }[how]()
    words, _ = read_ltc(tmp_path, played)
    check_places(words, truth, len(wave) - speed * np.arange(len(played)))
    assert len(words) >= 58


def test_from_a_tenth_to_eight_times(tmp_path):
    wave, truth = libltc.encode("00:00:55;00", 330, 30000 / 1001)
    played, places = along(wave, np.geomspace(0.1, 8, 6 * RATE))
    words, summary = read_ltc(tmp_path, played)
    check_places(words, truth, places)
    assert summary["passed"] and len(words) >= places[-1] / 1601.6 - 2


def test_rocking_the_reels(tmp_path):
    wave, truth = libltc.encode("10:00:00:00", 100)
    played, places = along(wave, 3 * np.sin(np.linspace(0, 4 * np.pi, 6 * RATE)))
    words, summary = read_ltc(tmp_path, played)
    check_places(words, truth, places)
    assert len(words) >= 4 * (places.max() // 1920 - 2)
    assert (summary["jumps"], summary["dropped"]) == (0, 0)


def test_wow_and_flutter(tmp_path):
    wave, truth = libltc.encode("10:00:00:00", 100)
    played, places = along(wave, 1 + 0.1 * np.sin(2 * np.pi * 12 / RATE * np.arange(5 * RATE)))
    words, summary = read_ltc(tmp_path, played)
    check_places(words, truth, places)
    assert summary["passed"] and len(words) >= 98


def test_the_speed_is_left_out_until_a_second_turns(tmp_path):
    words, _ = read_ltc(tmp_path, at_speed(libltc.encode("10:00:00:02", 12)[0], 2))
    assert len(words) >= 11 and not any("speed" in word for word in words)
    assert words[-1]["framerate"] == pytest.approx(50, rel=1e-3)


def test_24_frames_at_the_pace_of_25_do_not_jump(tmp_path):
    wave, truth = libltc.encode("10:00:00:10", 64, 24)
    words, summary = read_ltc(tmp_path, wave, rate=50000)
    assert timecodes(words) == list(truth.values()) and summary["passed"]
    assert summary["count-rate"] == 24 and words[-1]["speed"] == pytest.approx(25 / 24)


def test_sudden_changes_of_speed(tmp_path):
    wave, truth = libltc.encode("10:00:00:00", 180)
    parts = zip(np.split(wave, 6), [1, 6, 1, 0.25, 1, 2])
    words, summary = read_ltc(tmp_path, np.concatenate([at_speed(*part) for part in parts]))
    assert set(timecodes(words)) <= set(truth.values()) and summary["jumps"] == 0
    assert len(words) >= 180 - 5  # One word at each change.
