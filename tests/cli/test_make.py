"""make and try."""

import os
import re
import resource

import numpy as np
import pytest
from command import check, make, probe, run, verdict_of
from pipelines import ROOT, ffmpeg, needs, output

SMALL = "--format 360p25 --duration 1"
TAGS = "width,height,r_frame_rate,field_order,sample_aspect_ratio,color_space,color_primaries,color_transfer"


@pytest.mark.parametrize(
    "options, expected",
    [
        ("--format 1080i50", "1920 1080 25/1 tb 1:1 bt709 bt709 bt709"),
        ("--format 1080i59.94 --field-order bottom", "1920 1080 30000/1001 bt 1:1 bt709 bt709 bt709"),
        ("--format 576i25 --aspect 16:9", "720 576 25/1 tb 64:45 bt470bg bt470bg smpte170m"),
        ("--format 480i29.97", "720 480 30000/1001 bt 8:9 smpte170m smpte170m smpte170m"),
        ("--format 720p23.976 --colorimetry pq", "1280 720 24000/1001 progressive 1:1 bt2020nc bt2020 smpte2084"),
        ("--format 360x640@30 --colorimetry hlg", "360 640 30/1 progressive 1:1 bt2020nc bt2020 arib-std-b67"),
    ],
)
def test_ffprobe_finds_every_tag(tmp_path, options, expected):
    path = make(tmp_path / "a.mkv", f"{options} --duration 0.04")
    video, sound = probe(path, f"stream={TAGS},pix_fmt,color_range,chroma_location,sample_rate,channels")["streams"]
    assert " ".join(str(video[name]) for name in TAGS.split(",")) == expected
    assert [video[name] for name in ("pix_fmt", "color_range", "chroma_location")] == ["yuv422p10le", "tv", "left"]
    assert (sound["sample_rate"], sound["channels"]) == ("48000", 2)


@pytest.mark.parametrize("name, options", [("a.mkv", ""), ("a.mov", "--codec v210"), ("a.y4m", "")])
def test_lossless_files_hold_the_sources_codes(tmp_path, name, options):
    make(tmp_path / name, f"--signal rp133 --format 360p25 --duration 0.08 {options}")
    made = output("rp133src num-buffers=2 ! video/x-raw,format=I422_10LE,width=640,height=360", "<u2")
    assert np.array_equal(np.frombuffer(ffmpeg(f"-i {tmp_path / name} -f rawvideo -"), "<u2"), made)


@pytest.mark.parametrize("name, options", [("a.mov", "--timecode 10:00:00:00"), ("a.y4m", ""), ("a.mkv", "--channels 6")])
def test_the_card_passes_in_every_container(tmp_path, name, options):
    verdict = check(make(tmp_path / name, f"--format 360i25 --duration 1 {options}"))
    assert verdict["signal"] == "card" and verdict["passed"] and verdict["figures"]["frames"] == 25
    assert verdict["figures"].get("timecode-container") == ("10:00:00:00" if "mov" in name else None)


@pytest.mark.parametrize("signal", ["card", "bars", "eg1", "bt2111", "zoneplate", "rp133", "rp10", "rp32", "rp38-1", "te179"])
def test_check_works_out_which_signal_it_is(tmp_path, signal):
    if signal in ("rp32", "rp38-1", "te179"):
        needs("cairo")
    name = "a.png" if signal in ("card", "rp133") else "a.mkv"
    verdict = check(make(tmp_path / name, f"--signal {signal} --format 720p25 --duration 0.08"))
    assert verdict["signal"] == {"eg1": "bars", "bt2111": "bars"}.get(signal, signal) and verdict["names"] == []


def test_a_wav_file_has_ltc(tmp_path):
    needs("ltc")
    path = make(tmp_path / "a.wav", "--timecode 01:00:00;00 --format 1080i59.94 --duration 1.001")
    assert probe(path, "stream=duration_ts")["streams"][0]["duration_ts"] == pytest.approx(48048, abs=1)
    verdict = check(path)
    assert verdict["signal"] == "ltc" and verdict["passed"] and verdict["figures"]["timecode-ltc"] == "01:00:00;00"


@pytest.mark.parametrize(
    "arguments, reason",
    [
        ("make a.avi", "must end in"), ("make a.mkv --format 1080", "no format"), ("make a.mkv --format 1080p0", "1 to 1000"),
        ("make a.mkv --format 64x48@25", "at least 360"), ("make a.mkv --signal x", "no signal"), ("make a.mkv --duration nan", "number"),
        ("make a.wav --signal bars", "no sound"), ("make a.mkv --json", "not an option of make"), ("make no/a.mkv", "No such"),
        ("make a.mkv --set x=1", "not a property"), ("check a --allow x", "name of a fault"), ("check a --limits x", "broadcast"),
        ("check a b", "one file"), ("try -- cp {in} a", "{out}"), ("try", "needs a command"), ("", "make, check or try"),
    ],
)  # fmt: skip
def test_a_mistake_is_named_and_leaves_nothing_behind(tmp_path, arguments, reason):
    done = run(arguments, cwd=tmp_path)
    assert done.returncode == 2 and reason in done.stderr and os.listdir(tmp_path) == []


def test_no_existing_file_is_lost(tmp_path):
    master = tmp_path / "master.mkv"
    master.write_text("precious")
    assert "--force" in run("make", master, SMALL).stderr
    assert "--force" in run("check other.mkv --html", master).stderr
    assert "is the input" in run("check", master, "--force --junit", master).stderr

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    for arguments in (["make", master, SMALL], ["check other.mkv --html", master]):
        done = run(*arguments, "--force", preexec_fn=small_disk)
        assert done.returncode == 2 and "cannot write" in done.stderr
    assert master.read_text() == "precious" and os.listdir(tmp_path) == ["master.mkv"]
    assert make(master, f"{SMALL} --force").stat().st_size > 1000


def test_a_full_disk_is_named(tmp_path):
    (tmp_path / "a.mkv").symlink_to("/dev/full")
    for done in (run("make", tmp_path / "a.mkv", SMALL), run("check absent --junit /dev/full")):
        assert done.returncode == 2 and "No space left" in done.stderr


def trial(tmp_path, *command):
    done = run("try --json --format 360i25 --duration 1 --", *command, env=os.environ | {"TMPDIR": str(tmp_path)})
    assert os.listdir(tmp_path) == []
    return verdict_of(done.returncode, done.stdout)


def test_try_passes_an_honest_chain_and_names_a_fault(tmp_path):
    honest = trial(tmp_path, "ffmpeg -i {in} -vf bwdif -preset ultrafast {out}.mp4")
    assert honest["passed"] and "progressive" in " ".join(honest["changes"])
    broken = trial(tmp_path, "ffmpeg -i {in} -vf bwdif -an -preset ultrafast {out}.mp4")
    assert broken["status"] == 1 and broken["names"] == ["no-audio"] and "Usual cause:" in broken["faults"][0]["text"]


def test_try_fills_its_marks_inside_words_and_leaves_gstreamer_whole(tmp_path):
    assert trial(tmp_path, "gst-launch-1.0 filesrc location={in}.mov ! filesink location={out}.mov")["passed"]


@pytest.mark.parametrize(
    "command, reason",
    [
        (["sh", "-c", "seq 50; echo broken >&2; exit 3", "{in}", "{out}.mp4"], "exited with 3. Its last lines:\n  40\n"),
        (["echo", "$HOME;", "{in}", "{out}.mp4"], "wrote nothing to {out}. Its last lines:\n  $HOME; "),
        (["no-such-program", "{in}", "{out}"], "no such command"),
        ("ffmpeg -i {in} -vf drawbox=t=fill -preset ultrafast {out}.mp4".split(), "card was not found"),
    ],
)
def test_a_command_that_fails_is_no_verdict(tmp_path, command, reason):
    verdict = trial(tmp_path, command)
    assert verdict["status"] == 2 and reason in verdict["error"]


def test_the_help_the_man_page_and_the_manual_have_the_same_options():
    def options(words):
        return set(re.findall(r"--[a-z][a-z-]+", words.replace("\\-", "-"))) - {"--help"}

    man = (ROOT / "cli/gst-testsignal.1").read_text()
    assert options(run("--help").stdout) == options(man) == options((ROOT / "docs/command.md").read_text())
