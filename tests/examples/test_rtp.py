"""The RTP example: its sender to its receiver, to FFmpeg, and to the check command."""

import json
import os
import re
import sys

import numpy as np
import pytest
from loopback import HOST, free_port, is_bound, running, wait_until
from pipelines import BUILD, ROOT, output

EXAMPLE = ROOT / "examples" / "rtp"
WIDTH, HEIGHT = 640, 360


@pytest.fixture(params=["raw", "h264"])
def session(request, tmp_path):
    """A copy of the example's SDP file, on a free port."""
    port = free_port()
    path = tmp_path / f"{request.param}.sdp"
    path.write_text((EXAMPLE / path.name).read_text().replace(" 5004 ", f" {port} "))
    return path, port


def test_the_receiver_gets_every_timecode(session):
    sdp, port = session
    receive = [sys.executable, EXAMPLE / "receive.py", sdp, "--frames=5"]
    send = [sys.executable, EXAMPLE / "send.py", sdp, "--frames=6"]
    with running(receive, port) as receiver, running(send) as sender:
        printed = receiver.communicate(timeout=60)[0].decode()
        assert (receiver.returncode, sender.wait(60)) == (0, 0)
    lines = re.findall(r"header (\S+) .* picture (\S+)  dropped (\d+)  latency", printed)
    # A live source starts at the time that it finds, so the first frame need not be number 0.
    *_, seconds, frames = map(int, lines[0][0].split(":"))
    labels = ["10:00:%02d:%02d" % divmod(25 * seconds + frames + n, 25) for n in range(5)]
    assert lines == [(label, label, "0") for label in labels]


def test_ffmpeg_receives_the_picture(session):
    sdp, port = session
    receive = (
        f"ffmpeg -v error -nostdin -protocol_whitelist file,udp,rtp -localaddr {HOST} "
        f"-buffer_size 4000000 -probesize 32 -analyzeduration 0 -threads 1 -i {sdp} -frames:v 1 "
        "-pix_fmt yuv422p10le -f rawvideo -"
    )
    with running(receive, port, os.environ) as ffmpeg:
        with running([sys.executable, EXAMPLE / "send.py", sdp]):
            received = np.frombuffer(ffmpeg.communicate(timeout=60)[0], "<u2")
    assert ffmpeg.returncode == 0

    plate = f"video/x-raw,format=I422_10LE,width={WIDTH},height={HEIGHT},framerate=25/1"
    sent = output(f"smptezoneplate kt=1 num-buffers=25 ! {plate}", "<u2").reshape(25, -1)
    middle = slice(WIDTH * HEIGHT * 2 // 5, WIDTH * HEIGHT * 3 // 5)  # Clear of the marks.
    error = np.abs(sent[:, middle].astype(int) - received[middle]).mean(axis=1).min()
    # Raw video keeps all ten bits. Two frames of the plate differ by 70 codes on average.
    assert error <= (0 if sdp.stem == "raw" else 25)


def test_the_card_as_st_2110_passes_the_check(tmp_path):
    ports = set()
    while len(ports) < 3:
        ports.add(free_port())
    text = (EXAMPLE / "st2110.sdp").read_text()
    for usual, port in zip((5004, 5006, 5008), ports):
        text = text.replace(f" {usual} RTP", f" {port} RTP")
    sdp = tmp_path / "st2110.sdp"
    sdp.write_text(text)

    with running([BUILD / "cli" / "gst-testsignal", "check", sdp, "--json"]) as check:
        wait_until(lambda: check.poll() is not None or all(map(is_bound, ports)))
        with running([sys.executable, EXAMPLE / "send.py", sdp, "--frames=75"]) as sender:
            verdict = json.loads(check.communicate(timeout=60)[0])
            assert sender.wait(60) == 0
    assert (check.returncode, verdict["passed"], verdict["signal"]) == (0, True, "card"), verdict
    assert verdict["figures"]["av-offset"] == pytest.approx(0, abs=1)
    assert verdict["figures"]["frames"] >= 70 and verdict["figures"]["timecode-atc"].startswith("00:00:00:0")
