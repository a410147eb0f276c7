"""Where the count starts, and at what rate: the first frame, the time of day, and odd spellings."""

import subprocess
import time

import libltc
import numpy as np
import pytest
from pipelines import child_env, ffmpeg, launch, output, readings

PICTURE = "video/x-raw,format=I420,width=320,height=32"
DAY = 86400


@pytest.mark.parametrize(
    ("spelled", "exact"),
    [("2997/125", "24000/1001"), ("1199/50", "24000/1001"), ("2997/100", "30000/1001"), ("2997/50", "60000/1001")],
)
@pytest.mark.parametrize("reread", ["", "! gdppay ! gdpdepay ! smptetcparse"])
def test_a_timecode_track_has_the_rate_however_it_is_spelled(tmp_path, spelled, exact, reread):
    launch(
        f"videotestsrc num-buffers=3 ! {PICTURE},framerate={spelled} ! smptetcoverlay start=01:00:00:00 "
        f"{reread} ! jpegenc ! qtmux ! filesink location={tmp_path}/a.mov"
    )
    # The sample description has the track's timescale and a frame's duration.
    movie = (tmp_path / "a.mov").read_bytes()
    entry = movie[movie.index(b"tmcd", movie.rindex(b"stsd")) + 20 :]
    numerator, denominator = map(int, exact.split("/"))
    assert int.from_bytes(entry[:4]) / int.from_bytes(entry[4:8]) == pytest.approx(numerator / denominator, rel=2e-5)


def test_counting_from_the_first_frame_of_a_transport_stream(tmp_path):
    ffmpeg(f"-f lavfi -i testsrc2=s=320x240:r=25:d=0.4 {tmp_path}/a.ts")
    decode = f"filesrc location={tmp_path}/a.ts ! tsdemux ! mpegvideoparse ! avdec_mpeg2video"

    def labels(setting):
        records, _ = readings(f"{decode} ! smptetcoverlay start=10:00:00:00 {setting} ! smptetcparse")
        return [record["timecode"] for record in records]

    assert labels("count-from=first-frame") == [f"10:00:00:0{n}" for n in range(10)]
    assert labels("")[0] > "10:00:00:10"


def seconds_of(label, fps):
    """Since midnight, by the frames that have passed."""
    hours, minutes, seconds, frames = map(int, label.replace(";", ":").split(":"))
    minutes += 60 * hours
    dropped = round(fps) // 15 * (minutes - minutes // 10) if ";" in label else 0
    count = (60 * minutes + seconds) * round(fps) + frames - dropped
    return count / (fps if ";" in label else round(fps))


def is_between(seconds, earliest, latest, slack):
    return (seconds - earliest + slack) % DAY <= latest - earliest + 2 * slack


@pytest.fixture(autouse=True)
def zone(monkeypatch):
    monkeypatch.setenv("TZ", "XXX-5:45")
    return {"now": 5.75 * 3600, "now-utc": 0}


@pytest.mark.parametrize("live", ["true", "false"])
@pytest.mark.parametrize(("start", "rate"), [("now", (25, 1)), ("now-utc", (30000, 1001)), ("now", (60000, 1001)), ("now", (24000, 1001))])
def test_the_overlay_tells_the_time(zone, start, rate, live):
    before = time.time()
    records, summary = readings(
        f"videotestsrc is-live={live} timestamp-offset={0 if live == 'true' else 10**10} num-buffers=4 ! "
        f"{PICTURE},framerate={rate[0]}/{rate[1]} ! smptetcoverlay start={start} ! smptetcparse"
    )
    label = records[0]["timecode"]
    assert is_between(seconds_of(label, rate[0] / rate[1]) - zone[start], before, time.time(), 0.05)
    assert (";" in label) == (rate[0] in (30000, 60000)) and summary["passed"]


@pytest.mark.parametrize(("start", "rate", "fps"), [("now", "25/1", 25), ("now-utc", "60000/1001", 30000 / 1001)])
def test_live_ltc_is_locked_to_the_clock(zone, start, rate, fps):
    """libltc reads each word, whose last sample must leave at the time that the next word tells."""
    pipeline = f"gst-launch-1.0 -q ltcsrc is-live=true start={start} framerate={rate} num-buffers=24 ! fdsink sync=true processing-deadline=0"
    data, arrivals = b"", []
    with subprocess.Popen(pipeline.split(), stdout=subprocess.PIPE, env=child_env(), bufsize=0) as source:
        while block := source.stdout.read(65536):
            data += block
            arrivals.append(time.time() - len(data) / 2 / 48000)  # Of the first sample, at the latest.
    words = libltc.decode([np.frombuffer(data, "<i2")], 48000 / fps)
    origins = [seconds_of(label, fps) - zone[start] - at / 48000 for label, _, at, _ in words[1:]]
    assert len(origins) >= 8 and np.ptp(origins) < 0.001
    # A sink that keeps time gives a buffer out as it ends. A busy machine only makes that later.
    assert (min(arrivals) - origins[0] + DAY / 2) % DAY - DAY / 2 == pytest.approx(0, abs=0.01)


def test_ltc_that_is_not_live_counts_on_from_now(zone):
    before = time.time()
    words = libltc.decode([output("ltcsrc start=now framerate=25/1 num-buffers=500", "<i2")], 1920)
    times = np.array([seconds_of(label, 25) for label, *_ in words])
    assert is_between(times[0] - zone["now"], before, time.time(), 0.1)
    assert len(times) >= 497 and np.diff(times) % DAY == pytest.approx(0.04)
