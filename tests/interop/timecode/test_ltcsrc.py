"""ltcsrc against plain libltc, FFmpeg's sample formats, and the clock."""

import subprocess
from fractions import Fraction

import libltc
import numpy as np
import pytest
from pipelines import child_env, ffmpeg, launch, output

NTSC = Fraction(30000, 1001)


def samples(settings, rate=48000, sample_format="S16LE", dtype="<i2", channels=1):
    caps = f"audio/x-raw,format={sample_format},rate={rate},channels={channels}"
    return output(f"ltcsrc {settings} ! {caps}", dtype)


@pytest.mark.parametrize("rate", [16000, 44100, 48000, 192000])
@pytest.mark.parametrize(
    ("fps", "start"),
    [
        (Fraction(24000, 1001), "00:59:59:00"),
        (Fraction(24), "23:59:59:00"),
        (Fraction(25), "09:59:59:00"),
        (NTSC, "00:00:59:00"),
        (NTSC, "00:00:59;00"),
        (NTSC, "23:59:59;00"),
        (Fraction(30), "19:59:59:00"),
    ],
)
def test_libltc_reads_every_rate(fps, start, rate):
    settings = f"start={start} framerate={fps.numerator}/{fps.denominator} user-bits=0x89abcdef"
    words = libltc.decode([samples(f"{settings} num-buffers=61", rate)], rate / fps)
    _, expected = libltc.encode(start, 60, float(fps))
    assert [word[0] for word in words] == list(expected.values())
    assert {word[1] for word in words} == {0x89ABCDEF}
    assert all(int.from_bytes(word[3]).bit_count() % 2 == 0 for word in words)
    # The polarity bit has its own place at 25; the other place is a flag, and stays clear.
    flag = 27 if fps == 25 else 59
    assert not any(int.from_bytes(word[3], "little") >> flag & 1 for word in words)


@pytest.mark.parametrize(
    ("double", "single"),
    [
        ("framerate=48000/1001 start=1:00:00:46", "framerate=24000/1001 start=1:00:00:23"),
        ("framerate=48/1 start=1:00:00:46", "framerate=24/1 start=1:00:00:23"),
        ("framerate=50/1 start=1:00:00:48", "framerate=25/1 start=1:00:00:24"),
        ("framerate=60000/1001 start=0:00:59;56", "framerate=2997/100 start=0:00:59;28"),
        ("framerate=60/1 start=0:00:59:56", "framerate=30/1 start=0:00:59:28"),
    ],
)
def test_a_word_spans_two_frames_above_30(double, single):
    pairs = samples(f"{double} num-buffers=20").astype(int)
    assert np.abs(pairs - samples(f"{single} num-buffers=10")).max() <= 1


def test_an_hour_of_drop_frame_does_not_drift():
    count = 107892  # 30 * 3600, less the 108 that are dropped.
    pipeline = f"ltcsrc start=0:00:00;00 framerate=30000/1001 num-buffers={count + 2} ! fdsink"
    rises = []

    def blocks(stream):
        # 8008 samples are five words, and each word starts with a rising edge.
        starts = np.floor(np.arange(1, 1001) * 1601.6 + 0.5).astype(int)
        last = np.array([-1], "<i2")
        while data := stream.read(2 * 8008 * 200):
            block = np.frombuffer(data, "<i2")
            rises.append(last[0] < 0 < block[0])
            inside = starts[starts < len(block)]
            rises.extend((block[inside - 1] < 0) & (block[inside] > 0))
            last = block[-1:]
            yield block

    command = ["gst-launch-1.0", "-q", *pipeline.split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=child_env()) as source:
        words = libltc.decode(blocks(source.stdout), 1601)
    assert source.returncode == 0
    assert len(rises) == count + 2 and all(rises)
    assert len({word[0] for word in words}) == count + 1
    assert words[count][0] == "01:00:00;00"
    # libltc's own positions wander by a few samples, and would grow with any drift.
    assert max(abs(word[2] - n * 1601.6) for n, word in enumerate(words)) < 4


def test_edges_rise_in_40_microseconds():
    wave = samples("level=0 num-buffers=1", 768000, "F64LE", "<f8")
    edge = wave[160:480]  # The fall between the first two bits.
    tenth, ninth = np.interp([-0.8, 0.8], -edge, np.arange(len(edge)))
    assert (ninth - tenth) / 768000 == pytest.approx(40e-6, abs=0.2e-6)
    assert (wave.min(), wave.max()) == (-1, 1)


@pytest.mark.parametrize(
    ("ours", "theirs", "bits"),
    [("U8", "u8", 8), ("S16BE", "s16be", 16), ("S24LE", "s24le", 24), ("S32LE", "s32le", 32)],
)
@pytest.mark.parametrize("level", [0, -18, -40])
def test_the_level_is_rounded_once(ours, theirs, bits, level):
    data = samples(f"level={level} num-buffers=1", sample_format=ours, dtype=np.uint8).tobytes()
    codes = np.frombuffer(ffmpeg(f"-f {theirs} -i - -f s32le -", data), "<i4") >> (32 - bits)
    peak = min(round(10 ** (level / 20) * 2 ** (bits - 1)), 2 ** (bits - 1) - 1)
    assert (codes.min(), codes.max()) == (-peak, peak)


def test_one_channel_of_many():
    mono = samples("num-buffers=2")
    assert (samples("num-buffers=2", channels=2).reshape(-1, 2).T == mono).all()
    eight = samples("num-buffers=2 channel=5", channels=8).reshape(-1, 8).T
    assert (eight[5] == mono).all() and not np.delete(eight, 5, 0).any()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("start=00:01:00;00 framerate=30000/1001", "00:01:00;00"),
        ("start=24:00:00:00", "24:00:00:00"),
        ("start=00:00:00:25 framerate=25/1", "00:00:00:25"),
        ("start=00:00:00;00 framerate=25/1", "drop frame"),
        ("start=00:00:00:01 framerate=50/1", "starts on the even one"),
        ("framerate=15/1", "not at 15/1"),
        ("framerate=0/1", "not at 0/1"),
        ("channel=1", "no channel 1"),
        ("level=-60 ! audio/x-raw,format=U8", "silence in 8 bits"),
    ],
)
def test_what_cannot_be_made_is_an_error(settings, words):
    run = launch(f"ltcsrc is-live=true num-buffers=1 {settings} ! fakesink", check=False)
    assert run.returncode != 0 and words.lower() in run.stderr.lower()
