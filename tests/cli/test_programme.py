"""check, on programme and on live inputs."""

import os
import pty
import signal
import subprocess
import time

import pytest
from command import check, flat, make, run, verdict_of, words_of
from loopback import HOST, free_port, running
from pipelines import ffmpeg, launch, needs, sample

HOT = "if(between(T,1,1.19)+between(T,1.6,1.99)+between(T,4,4.99),253,126)"


def test_violations_are_grouped_into_ranges(tmp_path):
    path = flat(tmp_path / "a.mkv", "-c:v ffv1", HOT, seconds=6)
    verdict = check(path)
    assert verdict["status"] == 1 and verdict["signal"] == "programme" and verdict["figures"]["violations"] == 40
    assert verdict["names"][0] == "illegal-levels"
    assert verdict["faults"][0]["ranges"] == [{"start": 1, "end": 2}, {"start": 4, "end": 5}]
    early = check(path, "--duration 1")
    assert early["passed"] and early["figures"]["frames"] == 25
    assert check(path, "--set max-level=110")["passed"]
    assert "illegal-levels" in check(path, "--allow illegal-levels,out-of-gamut")["allowed"]


def test_legal_luma_can_be_out_of_gamut(tmp_path):
    verdict = check(flat(tmp_path / "a.mkv", "-vf lutyuv=v=240 -colorspace bt709 -c:v ffv1"))
    assert verdict["names"] == ["out-of-gamut"]
    assert verdict["figures"]["rgb-max"] == pytest.approx(100 * (110 / 219 + 1.5748 * 0.5), abs=0.1)


@pytest.mark.parametrize("stated, names", [(1100, []), (400, ["light-level"])])
def test_light_is_held_against_the_streams_own_maxcll(tmp_path, stated, names):
    tags = "-pix_fmt yuv420p10le -color_trc smpte2084 -colorspace bt2020nc -color_primaries bt2020"
    coder = f"-c:v libx265 -x265-params log-level=none:lossless=1:max-cll={stated},{stated}"
    verdict = check(flat(tmp_path / "a.mp4", f"{tags} {coder}", 181))  # 75.3 % of PQ is 1015 cd/m².
    assert verdict["names"] == names and verdict["figures"]["max-cll"] == pytest.approx(1015, rel=0.01)


@pytest.mark.parametrize("damage, names", [("null", []), ("hue=h=10", ["wrong-hue"])])
def test_bars_on_the_leader_are_read_and_not_held_to_the_gamut(tmp_path, damage, names):
    grey = "color=gray:s=320x240"
    graph = f"{grey}:d=0.4[a];smptebars=s=320x240:d=2,{damage}[b];{grey}:d=2[c];[a][b][c]concat=3"
    ffmpeg(f"-filter_complex {graph} -colorspace bt470bg -c:v ffv1 {tmp_path}/a.mkv")
    verdict = check(tmp_path / "a.mkv")
    assert verdict["signal"] == "programme" and verdict["names"] == names
    assert verdict["figures"]["bars-end"] == pytest.approx(2.4)


@pytest.mark.parametrize("container, names", [("10:00:00:00", []), ("10:00:00:01", ["timecode-mismatch"])])
def test_the_first_frames_timecodes_are_compared(tmp_path, container, names):
    needs("ltc")
    video = "videotestsrc pattern=black num-buffers=25 ! video/x-raw,format=I420,width=720,height=64,framerate=25/1"
    launch(f"{video} ! smptetcoverlay start=10:00:00:00 marks=vitc ! y4menc ! filesink location={tmp_path}/a.y4m")
    make(tmp_path / "a.wav", "--timecode 10:00:00:00 --duration 1 --channels 1")
    # The LTC is on the second track, and comes in late.
    tracks = "-f lavfi -i sine=d=1 -map 0 -map 2 -map 1 -filter:a:1 volume=0:enable=lt(t\\,0.3) -c:a pcm_s16le"
    ffmpeg(f"-i {tmp_path}/a.y4m -i {tmp_path}/a.wav {tracks} -c:v ffv1 -timecode {container} {tmp_path}/a.mov")
    verdict = check(tmp_path / "a.mov")
    figures = verdict["figures"]
    assert [figures[f"timecode-{name}"] for name in ("vitc", "ltc", "container")] == ["10:00:00:00"] * 2 + [container]
    assert verdict["names"] == names and figures["timecodes-agree"] == (not names)


def test_a_cameras_ltc_is_read():
    needs("ltc")
    assert check(sample("ltc-camera-aac.mp4"))["figures"]["ltc-first-timecode"] in ("04:49:33:11", "04:49:33:12")


def test_ctrl_c_gives_the_report_so_far(tmp_path):
    clip = flat(tmp_path / "a.y4m", luma=253, seconds=20).read_bytes()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(words_of(["check - --json --html", tmp_path / "a.html"]), **pipes) as child:
        child.stdin.write(clip)
        child.stdin.flush()
        time.sleep(1)
        child.send_signal(signal.SIGINT)
        assert child.wait(60) == 130
        verdict = verdict_of(130, child.stdout.read())
    assert "illegal-levels" in verdict["names"] and "interrupted" in verdict["error"]
    assert "FAILED" in (tmp_path / "a.html").read_text()


def test_only_a_terminal_gets_colour_and_progress(tmp_path):
    path = flat(tmp_path / "a.y4m")
    plain = run("check", path)
    assert "PASSED" in plain.stdout and "\x1b" not in plain.stdout and plain.stderr == ""
    ours, theirs = pty.openpty()
    env = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {"TERM": "xterm"}
    subprocess.run(words_of(["check", path]), stdout=theirs, stderr=theirs, env=env, check=True)
    os.close(theirs)
    with open(ours, "rb", buffering=0) as terminal:
        shown = terminal.read(4096)
    assert b"Checking: " in shown and b"\x1b[1;32mPASSED" in shown


def test_a_live_uri_is_joined_midway(tmp_path):
    card = make(tmp_path / "a.mkv", "--format 360p25 --duration 3 --pixels yuv420p")
    ffmpeg(f"-i {card} -c:v libx264 -preset ultrafast -g 10 -c:a aac {tmp_path}/a.ts")
    stream = (tmp_path / "a.ts").read_bytes()
    (tmp_path / "a.ts").write_bytes(stream[len(stream) // 188 // 5 * 188 :])
    port = free_port()
    with running(words_of([f"check udp://{HOST}:{port}?localaddr={HOST} --duration 1.2 --json"]), port) as child:
        send = f"filesrc location={tmp_path}/a.ts blocksize=1316 ! identity sleep-time=2000"
        launch(f"{send} ! udpsink host={HOST} port={port} sync=false")
        verdict = verdict_of(child.wait(60), child.stdout.read())
    assert verdict["signal"] == "card" and verdict["names"] == [] and verdict["figures"]["frames"] == 30


@pytest.mark.parametrize("first", ["-vn", "-an"])
def test_a_stream_that_the_first_table_lacks_is_read(tmp_path, first):
    card = make(tmp_path / "a.mkv", "--format 360p25 --duration 3 --pixels yuv420p")
    codecs = "-c:v libx264 -preset ultrafast -c:a mp2"
    order = "-map 0:a -map 0:v" if first == "-vn" else "-map 0:v -map 0:a"
    ffmpeg(f"-i {card} {first} {codecs} -t 2 {tmp_path}/one.ts")
    ffmpeg(f"-i {card} {order} {codecs} -tables_version 1 -output_ts_offset 2 {tmp_path}/both.ts")
    with subprocess.Popen(["cat", tmp_path / "one.ts", tmp_path / "both.ts"], stdout=subprocess.PIPE) as pipe:
        done = run("check - --json", stdin=pipe.stdout)
    verdict = verdict_of(done.returncode, done.stdout)
    assert verdict["signal"] == "card" and "no-audio" not in verdict["names"] and verdict["figures"]["audio-channels"] == 2


def test_a_card_that_starts_late_is_read_from_its_first_frame(tmp_path):
    card = make(tmp_path / "a.mkv", "--format 360p25 --duration 1 --pixels yuv420p --channels 0")
    ffmpeg(f"-i {card} -vf tpad=start=21 -preset ultrafast {tmp_path}/a.mp4")
    verdict = check(tmp_path / "a.mp4")
    assert verdict["signal"] == "card" and verdict["figures"]["identified"] == 25
    assert check(tmp_path / "a.mp4", "--signal programme")["signal"] == "programme"
