"""The commands of the README."""

import os
import subprocess
import sys

import pytest
from PIL import Image
from pipelines import BUILD, ROOT, child_env, ffmpeg, read_report

COMMAND = BUILD / "cli/gst-testsignal"
GREY = "-f lavfi -i color=gray:s=64x48:d=0.2"
TONE = "-f lavfi -i sine=d=0.2"


def measure(tmp_path, file, *properties):
    """What ./dev run FILE runs once it has built the plugin."""
    command = [ROOT / "tools/measure.sh", COMMAND, tmp_path / "run", file, *properties]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("name", [b'-a "b" ! c%d#?.mp4', b"caf\xe9.avi", "видео".encode()])
def test_any_file_name_is_measured(tmp_path, name):
    ffmpeg(f"{TONE} {GREY} -c:a aac -f mp4 {tmp_path}/made")
    os.rename(tmp_path / "made", os.fsencode(tmp_path) + b"/" + name)
    run = measure(tmp_path, name)
    assert run.returncode == 0 and "PASSED" in run.stdout
    assert "white peak 50.23 IRE" in run.stdout  # Code 126.


@pytest.mark.parametrize(
    "name, options",
    [
        ("a.png", "-frames:v 1"),
        ("a.jpg", "-frames:v 1"),
        ("a.bmp", "-frames:v 1"),
        ("a.tiff", "-frames:v 1 -pix_fmt rgb24"),
        ("full.y4m", "-pix_fmt yuvj420p -strict -1"),
        ("a.ts", "-c:v mpeg2video"),
        ("a.webm", "-c:v libvpx"),
        ("full.mp4", "-pix_fmt yuvj420p"),
        ("full-709.mp4", "-pix_fmt yuvj420p -colorspace bt709 -color_trc bt709 -color_primaries bt709"),
    ],
)
def test_white_reads_100_ire_in_any_container_and_range(tmp_path, name, options):
    ffmpeg(f"-f lavfi -i color=white:s=64x48:d=1 {options} {tmp_path / name}")
    run = measure(tmp_path, name)
    assert run.returncode == 0, run.stdout + run.stderr
    assert read_report(tmp_path / "run/levels.jsonl")[-1]["average"] == pytest.approx(100, abs=0.01)


@pytest.mark.parametrize("pixel_format", ["rgb48be", "rgba64be", "gray16be"])
def test_16_bit_black_png_reads_0_ire(tmp_path, pixel_format):
    ffmpeg(f"-f lavfi -i color=black:s=64x48,format=rgb24 -frames:v 1 -pix_fmt {pixel_format} {tmp_path}/a.png")
    assert "white peak 0.00 IRE" in measure(tmp_path, "a.png").stdout


@pytest.mark.parametrize("name, options", [("a.mp4", "-movflags faststart"), ("a.mkv", "")])
def test_a_file_that_is_cut_short_does_not_pass(tmp_path, name, options):
    video = "-f lavfi -i color=gray:s=160x120:d=2,noise=alls=20:allf=t"
    ffmpeg(f"{video} -f lavfi -i sine=d=3 -c:v mpeg4 -g 1 -q:v 2 {options} {tmp_path / name}")
    assert measure(tmp_path, name).returncode == 0  # The sound is longer than the picture.
    os.truncate(tmp_path / name, (tmp_path / name).stat().st_size // 2)
    run = measure(tmp_path, name)
    assert run.returncode == 2 and "cut short" in run.stderr, run.stdout + run.stderr


def test_a_gif_is_measured_and_does_not_hang(tmp_path):
    ffmpeg(f"{GREY} {tmp_path}/a.gif")
    assert measure(tmp_path, "a.gif").returncode == 0


def test_illegal_levels_fail(tmp_path):
    ffmpeg(f"{GREY} -vf lutyuv=y=250 -c:v ffv1 {tmp_path}/hot.mkv")
    run = measure(tmp_path, "hot.mkv")
    assert run.returncode == 1 and "illegal-levels" in run.stdout and "5 frames" in " ".join(run.stdout.split())
    assert measure(tmp_path, "hot.mkv", "max-level=110").returncode == 0


@pytest.mark.parametrize(
    "arguments, sentence",
    [
        (["absent.mp4"], "No such file"),
        (["."], "Is a directory"),
        (["tone.wav"], "no video"),
        (["empty"], "it is empty"),
        (["grey.mkv", "colour=1"], "'colour' is not a property"),
        (["grey.mkv", "filter=sharp"], "'sharp' is not a value of filter"),
        (["grey.mkv", "max-area=101"], "max-area: it must be from 0 to 100"),
        (["grey.mkv", "other.mkv"], "NAME=VALUE"),
        (["grey.mkv", "report-location=a.csv"], "not a property that can be set"),
        (["grey.mkv", "left=64"], "leave nothing"),
    ],
)
def test_what_cannot_be_measured_says_why(tmp_path, arguments, sentence):
    ffmpeg(f"{TONE} {GREY} -map 0 {tmp_path}/tone.wav -map 1 -c:v ffv1 {tmp_path}/grey.mkv")
    (tmp_path / "empty").touch()
    run = measure(tmp_path, *arguments)
    assert run.returncode == 2 and sentence in run.stderr, run.stderr


def test_demo_draws_and_passes_every_signal(tmp_path):
    run = subprocess.run([sys.executable, ROOT / "tools/demo.py", COMMAND, tmp_path], env=child_env(), capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert Image.open(tmp_path / "zone-plate.png").getextrema()[0] == (0, 255)
    assert len(list(tmp_path.glob("*.png"))) == 23
    assert run.stdout.index("PASSED") < run.stdout.index("zone-plate") and (tmp_path / "card.html").exists()
    assert read_report(tmp_path / "rp133-read.jsonl")[-1]["diagnosis"] == "ok"
