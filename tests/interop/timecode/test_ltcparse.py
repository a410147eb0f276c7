"""ltcparse on real recordings, and on libltc's signal as SciPy and FFmpeg spoil it."""

import re
import subprocess

import libltc
import numpy as np
import pytest
from ltc_audio import RATE, filtered, noise, raw, timecodes
from pipelines import child_env, ffmpeg, launch, output, sample
from scipy import signal

USER_BITS = 0x20261221


def parse(source, settings=""):
    """The fields of each `ltc` message, as text."""
    command = ["gst-launch-1.0", "-m", *f"{source} ! ltcparse {settings} ! fakesink".split()]
    run = subprocess.run(command, env=child_env(), capture_output=True, text=True, check=False)
    assert run.returncode == 0 and not run.stderr, run.stderr
    lines = re.findall(r"\(element\): ltc, (.*);", run.stdout.replace("\\", "").replace('"', ""))
    words = [dict(re.findall(r"([\w-]+)=\(\w+\)([^,]+)", line)) for line in lines]
    assert f"ltc-summary, words=(guint64){len(words)}" in run.stdout
    return words


@pytest.fixture
def read(tmp_path):
    def run(*channels, rate=RATE, settings=""):
        np.stack(channels, 1).astype("<f4").tofile(tmp_path / "audio")
        return parse(raw(tmp_path / "audio", rate=rate, channels=len(channels)), settings)

    return run


def check(words, truth, share=1.0, slack=0, delay=0):
    """No word is wrong or out of place, and at least `share` of them are there."""
    places = {timecode: start for start, timecode in truth.items()}
    errors = [int(word["sample-offset"]) - delay - places[word["timecode"]] for word in words]
    assert len(set(timecodes(words))) == len(words) >= share * len(truth)
    assert max(map(abs, errors)) <= slack


@pytest.mark.parametrize(
    ("name", "first", "count", "fps", "start"),
    [
        ("ltc-25fps-u8-22050.raw", "00:05:27:17", 47, 25, 626),
        ("ltc-recorder.wav", "18:34:17:03", 316, 24, 1247),
        ("ltc-camera-aac.mp4", "04:49:33:12", 127, 24, None),
    ],
)
def test_recordings(name, first, count, fps, start):
    source = {
        "raw": raw(sample(name), "u8", 22050),
        "wav": f"filesrc location={sample(name)} ! wavparse",
        "mp4": f"filesrc location={sample(name)} ! qtdemux ! audio/mpeg ! avdec_aac",
    }[name[-3:]]
    words = parse(source)
    assert timecodes(words) == list(libltc.encode(first, count, fps)[1].values())
    assert {word["channel"] for word in words} == {"0"}
    assert float(words[-1]["framerate"]) == pytest.approx(fps, rel=0.005)
    if start:  # As libltc estimates it.
        assert abs(int(words[0]["sample-offset"]) - start) <= 2


def test_crosstalk_gives_no_false_word(read):
    track, leak = (
        np.frombuffer(ffmpeg(f"-i {sample(name)} -f s16le -"), "<i2")
        for name in ("ltc-recorder.wav", "ltc-recorder-crosstalk.wav")
    )
    truth = {start: timecode for timecode, _, start, _ in libltc.decode([track], 2000)}
    check(read(leak / 32768), truth, share=0.5, slack=4)
    both = read(leak / 32768, track / 32768)
    check(both, truth, slack=4)
    assert {word["channel"] for word in both} == {"1"}


@pytest.mark.parametrize("rate", [8000, 22050, 44100, 48000, 192000])
@pytest.mark.parametrize(
    ("fps", "start"),
    [
        (24000 / 1001, "23:59:59:01"),
        (24, "00:59:59:00"),
        (25, "09:59:59:03"),
        (30000 / 1001, "00:00:59:00"),
        (30000 / 1001, "00:00:59;01"),
        (30, "19:59:59:00"),
    ],
)
def test_every_word_and_the_rate(read, fps, start, rate):
    # At 8 kHz libltc's edges are too coarse to be LTC, so its signal is resampled.
    made_at = max(rate, 22050) if rate > 8000 else RATE
    wave, truth = libltc.encode(start, 60, fps, made_at, USER_BITS)
    words = read(signal.resample_poly(wave, rate, made_at) / 2, rate=rate)
    check(words, {at * rate / made_at: label for at, label in truth.items()}, slack=1)
    assert {word["user-bits"] for word in words} == {str(USER_BITS)}
    assert float(words[-1]["framerate"]) == pytest.approx(fps, rel=5e-5)


def hum(wave, decibels):
    return 10 ** (decibels / 20) * np.sin(2 * np.pi * 50 / RATE * np.arange(len(wave)))


def coded(wave, codec):
    data = ffmpeg(f"-f f32le -ar {RATE} -i - {codec} -", (wave / 2).astype("<f4").tobytes())
    return np.frombuffer(ffmpeg(f"-i - -ar {RATE} -f f32le -", data), "<f4")


def speech(wave):
    """A voice's pulses, through a formant, in syllables."""
    time = np.arange(len(wave)) / RATE
    pulses = signal.sawtooth(2 * np.pi * (130 * time + 4 * np.sin(9 * time)))
    return filtered(pulses + noise(wave, -20), 2, [400, 2500], "band") * np.sin(11 * time) ** 2


# What is done to the signal, the share of words that must be read, and the samples of delay that
# the filter or codec may add.
SPOILERS = {
    "-47 dBFS in 16 bits": (lambda x: np.round(x * 146 + noise(x, 0)) / 32768, 1, 1),
    "-80 dBFS": (lambda x: x * 1e-4, 1, 0),
    "inverted": (lambda x: -x, 1, 0),
    "offset": (lambda x: x / 100 + 0.5, 0.99, 0),
    "hum 20 dB above": (lambda x: (x + hum(x, 20)) / 20, 0.99, 1),
    "noise 6 dB below": (lambda x: (x + noise(x, -6)) / 10, 0.99, 1),
    "noise as loud": (lambda x: (x + noise(x, 0)) / 10, 0.9, 1),
    "high-pass 300 Hz": (lambda x: filtered(x, 2, 300, "high") / 4, 1, 1),
    "high-pass 1 kHz": (lambda x: filtered(x, 2, 1000, "high") / 4, 0.99, 1),
    "differentiated": (lambda x: filtered(x, 1, 5000, "high") / 4, 0.99, 1),
    "low-pass 2 kHz": (lambda x: filtered(x, 2, 2000, "low") / 2, 0.99, 6),
    "telephone": (lambda x: filtered(x, 2, [300, 3400], "band") / 4, 0.99, 4),
    "fading 40 dB": (lambda x: x * 10 ** (np.sin(np.arange(len(x)) / 2000) - 1), 1, 1),
    "camera": (lambda x: (filtered(x, 1, [600, 6000], "band") + noise(x, -18)) / 220, 0.99, 2),
    "AAC 48k": (lambda x: coded(x, "-c:a aac -b:a 48k -f adts")[1024:], 0.99, 1),
    "MP3 48k": (lambda x: coded(x, "-b:a 48k -f mp3 -write_xing 0")[1105:], 0.99, 1),
    "Opus 32k": (lambda x: coded(x, "-c:a libopus -b:a 32k -f ogg"), 0.95, 2),
}


@pytest.mark.parametrize("name", SPOILERS)
@pytest.mark.parametrize("fps", [24, 30])
def test_spoiled_signals(read, name, fps):
    spoil, share, slack = SPOILERS[name]
    wave, truth = libltc.encode("10:59:58:00", 200, fps, user_bits=USER_BITS)
    words = read(spoil(wave))
    check(words, truth, share, slack)
    user_bits = [word["user-bits"] for word in words if "user-bits" in word]
    assert set(user_bits) == {str(USER_BITS)} and len(user_bits) >= share * len(truth)


@pytest.mark.parametrize(("fps", "percent"), [(24, 90), (24, 104), (25, 96), (25, 110), (30, 110)])
def test_off_speed(read, fps, percent):
    wave, truth = libltc.encode("10:00:00:10", 100, fps)
    words = read(wave, rate=RATE * percent // 100)
    check(words, truth)
    assert float(words[-1]["framerate"]) == pytest.approx(fps * percent / 100, rel=1e-4)


def test_slow_drop_frame_is_not_taken_for_25(read):
    wave, truth = libltc.encode("10:00:59;00", 60, 30000 / 1001)
    check(read(wave, rate=RATE * 89 // 100), truth)


def test_finds_the_channel_beside_speech(read):
    wave, truth = libltc.encode("10:00:00:00", 100)
    words = read(speech(wave), wave * 10 ** (-47 / 20) + speech(wave) / 1000)
    check(words, truth, slack=1)
    assert {word["channel"] for word in words} == {"1"}
    assert all(float(word["level"]) == pytest.approx(-47, abs=0.2) for word in words)
    assert not read(speech(wave), wave, settings="channel=0")


def test_keeps_to_one_channel_until_it_falls_silent(read):
    left, first = libltc.encode("01:00:00:00", 50)
    right, second = libltc.encode("02:00:00:00", 50)
    left[25 * 1920 + 20 :] = 0
    words = timecodes(read(left, right))
    assert words == list(first.values())[:25] + list(second.values())[27:]
    check(read(left, right, settings="channel=1"), second)


def test_follows_jumps_and_comes_back_after_noise(read):
    parts = [libltc.encode(start, 20)[0] for start in ("01:00:00:00", "07:00:00:00", "03:00:00:00")]
    words = timecodes(read(np.concatenate([*parts[:2], noise(parts[0], 10), parts[2]]) / 20))
    expected = [f"{hour:02}:00:00:{frame:02}" for hour in (1, 7, 3) for frame in range(20)]
    assert set(expected) - {"07:00:00:19", "03:00:00:00"} <= set(words) <= set(expected)


def test_a_held_generator(read):
    assert timecodes(read(np.tile(libltc.encode("01:02:03:04", 1)[0], 10))) == ["01:02:03:04"] * 10


def test_survives_samples_that_are_not_numbers(read):
    wave, truth = libltc.encode("10:00:00:00", 50)
    wave /= 200
    wave[[20000, 20100, 20200, 20300]] = [np.nan, np.inf, -np.inf, 1e38]
    check(read(wave), truth, share=0.94)


@pytest.mark.parametrize("layout", ["interleaved", "non-interleaved"])
@pytest.mark.parametrize("name", "U8 S8 S16BE U16LE S20LE S24LE S24_32BE S32LE F32BE F64LE".split())
def test_sample_formats(name, layout):
    words = parse(
        "ltcsrc num-buffers=5 level=-12 channel=2 ! audio/x-raw,format=F64LE,channels=3 ! "
        f"audioconvert dithering=none ! audio/x-raw,format={name},layout={layout}"
    )
    assert timecodes(words) == [f"00:00:00:0{frame}" for frame in range(5)]
    assert [int(word["sample-offset"]) for word in words] == list(range(0, 8000, 1600))
    assert {word["channel"] for word in words} == {"2"}
    assert float(words[0]["level"]) == pytest.approx(-12, abs=0.1)


def test_the_audio_passes_unchanged():
    assert (output("ltcsrc num-buffers=5 ! ltcparse") == output("ltcsrc num-buffers=5")).all()


def test_a_channel_that_is_not_there_is_an_error():
    run = launch("ltcsrc is-live=true num-buffers=1 ! ltcparse channel=1 ! fakesink", check=False)
    assert run.returncode != 0 and "no channel 1" in run.stderr
