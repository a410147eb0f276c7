"""Files as they are delivered, read against FFmpeg's own decoding."""

import os
import re

import numpy as np
import pytest
from command import check, flat, make, probe, run
from pipelines import ffmpeg

SD = "-s 720x576"
X265 = "-c:v libx265 -preset ultrafast -x265-params log-level=none"
# fmt: off
KINDS = [
    ("avi", "-c:v mjpeg -color_range tv -strict -1"), ("avi", "-c:v mjpeg -pix_fmt yuvj422p"),
    ("mxf", "-vf scale=256:120:out_range=pc -color_range pc -c:v dnxhd -profile:v dnxhr_hq -pix_fmt yuv422p"),
    ("mov", "-s 256x120 -c:v dnxhd -profile:v dnxhr_hqx -pix_fmt yuv422p10le"),
    ("mxf", f"{SD} -c:v dvvideo -pix_fmt yuv422p"), ("dv", "-s 720x480 -r 30000/1001 -pix_fmt yuv411p"),
    ("mxf", f"{SD} -c:v mpeg2video -pix_fmt yuv422p -flags +ildct"), ("gxf", f"{SD}"),
    ("mkv", "-c:v ffv1 -pix_fmt gbrp16le"), ("mkv", "-c:v ffv1 -pix_fmt gbrp14le"),
    ("mkv", "-c:v ffv1 -pix_fmt yuv422p16le"), ("mkv", "-c:v ffv1 -pix_fmt yuv420p16le"),
    ("mkv", "-c:v ffv1 -pix_fmt yuv420p9le"), ("mkv", "-c:v ffv1 -pix_fmt yuv440p"),
    ("mkv", "-c:v ffv1 -pix_fmt yuv410p"), ("mkv", "-c:v ffv1 -pix_fmt gray10le"),
    ("mkv", "-c:v ffv1 -pix_fmt yuva422p10le"), ("mkv", "-s 65x49 -c:v ffv1"),
    ("mkv", "-vf scale=out_range=pc -color_range pc -c:v ffv1 -pix_fmt yuv444p14le"),
    ("avi", "-c:v utvideo -pix_fmt yuv422p"), ("avi", "-c:v utvideo -pix_fmt gbrp"),
    ("avi", "-c:v huffyuv -pix_fmt yuv422p"), ("avi", "-c:v rawvideo -pix_fmt bgr24"),
    ("avi", "-c:v magicyuv"), ("ts", f"-flags +ildct {X265}:interlace=tff"),
    ("mp4", f"-pix_fmt yuv420p10le {X265}"), ("mp4", "-pix_fmt yuvj420p -colorspace bt709"),
    ("ts", "-c:v libx264 -flags +ildct"), ("h264", ""), ("flv", ""), ("vob", ""), ("wmv", ""),
    ("webm", "-c:v libvpx-vp9 -deadline realtime"), ("ogv", ""),
    ("mkv", "-c:v libaom-av1 -cpu-used 8"),
    ("mov", "-c:v prores -pix_fmt yuv422p10le"), ("mov", "-c:v prores_ks -pix_fmt yuva444p10le"),
    ("mov", "-c:v v210"), ("mov", "-c:v rawvideo -pix_fmt uyvy422"), ("mov", "-c:v r210"),
    ("mov", "-s 256x120 -c:v cfhd"), ("mxf", "-c:v jpeg2000 -pix_fmt yuv422p10le"),
    ("y4m", "-pix_fmt yuv422p10le -strict -1"), ("y4m", "-pix_fmt yuvj420p -strict -1"),
    ("nut", "-c:v rawvideo -pix_fmt nv12"), ("nut", "-c:v rawvideo -pix_fmt yuv420p10be"),
    ("dpx", "-pix_fmt gbrp10le"), ("png", "-pix_fmt rgb48be"), ("png", "-pix_fmt pal8"),
    ("png", "-pix_fmt gray16be"), ("tiff", "-pix_fmt rgb24"), ("bmp", ""), ("jpg", ""), ("gif", ""),
]
# fmt: on


def decoded_percent(path):
    """The first frame's luma, by FFmpeg at the file's own depth, and the range that it names."""
    frame = probe(path, "frame=pix_fmt,color_range", "-read_intervals", "%+#8")["frames"][0]
    name = frame["pix_fmt"]
    digits = re.search(r"(\d+)[bl]e$", name)
    depth = min(int(digits[1]), 16) if digits else 8
    suffix, dtype = (f"{depth}le", "<u2") if depth > 8 else ("", "u1")
    first = f"-i {path} -frames:v 1 -f rawvideo"
    if not re.match("yuv|uyvy|nv12|gray", name):
        if depth == 8:
            red, green, blue = np.frombuffer(ffmpeg(f"{first} -pix_fmt rgb24 -"), dtype).reshape(-1, 3).T
        else:
            green, blue, red = np.frombuffer(ffmpeg(f"{first} -pix_fmt gbrp{suffix} -"), dtype).reshape(3, -1)
        return (0.2126 * red + 0.7152 * green + 0.0722 * blue) * 100 / (2**depth - 1)
    codes = np.frombuffer(ffmpeg(f"{first} -vf extractplanes=y -pix_fmt gray{suffix} -"), dtype)
    if frame.get("color_range", "pc" if "gray" in name else "tv") == "pc":
        return codes * (100 / (2**depth - 1))
    return (codes / 2 ** (depth - 8) - 16) * 100 / 219


@pytest.mark.parametrize("extension, options", KINDS)
def test_levels_are_those_of_ffmpegs_decoding(tmp_path, extension, options):
    path = flat(tmp_path / f"a.{extension}", f"{options} -frames:v 1", "if(lt(X,32),253,60+Y)")
    percent = decoded_percent(path)
    figures = check(path, "--set filter=flat --signal programme")["figures"]
    assert percent.max() - percent.min() > 50
    read = [figures[name] for name in ("white-peak", "black-peak", "average")]
    assert read == pytest.approx([percent.max(), percent.min(), percent.mean()], abs=0.02)


def test_the_range_tag_decides_the_verdict(tmp_path):
    hot = check(flat(tmp_path / "a.avi", "-c:v mjpeg -color_range tv -strict -1", 253))
    assert "illegal-levels" in hot["names"] and hot["figures"]["white-peak"] == pytest.approx(108.2, abs=0.1)
    legal = check(flat(tmp_path / "a.mxf", KINDS[2][1], 235))
    assert legal["passed"] and legal["figures"]["white-peak"] == pytest.approx(100, abs=0.1)


def test_a_container_that_contradicts_its_bitstream_is_noted(tmp_path):
    flat(tmp_path / "a.mp4", "-colorspace bt709 -color_range tv")
    ffmpeg(f"-i {tmp_path}/a.mp4 -c copy -colorspace bt470bg -color_range pc {tmp_path}/b.mkv")
    assert check(tmp_path / "a.mp4")["notes"] == []
    notes = " ".join(check(tmp_path / "b.mkv")["notes"])
    assert "range is full, and the bitstream limited" in notes and "matrix is bt601, and the bitstream bt709" in notes


@pytest.fixture(scope="module")
def card(tmp_path_factory):
    return make(tmp_path_factory.mktemp("card") / "card.mkv", "--format 360p29.97 --duration 2.2 --pixels yuv420p")


@pytest.mark.parametrize(
    "name, options, early_ms",
    [
        ("aac.mp4", "", 0),
        ("aac.ts", "-c:v libx264 -c:a aac", 0),
        ("opus.mp4", "-c:a libopus", 0),
        ("flac.mkv", "-c:a flac", 0),
        ("cut.mp4", "-ss 0.2002", 0),
        ("late.mov", "-af adelay=25:all=1 -c:a pcm_s16le", -25),
        ("start.mov", "-af asetpts=PTS+0.03/TB -c:a pcm_s16le", -30),
        ("tracks.mxf", "-filter_complex channelsplit[l][r] -map 0:v -map [l] -map [r] -q:v 2", 0),
    ],
)
def test_edit_lists_codec_delays_and_start_times_are_honoured(tmp_path, card, name, options, early_ms):
    ffmpeg(f"-i {card} -preset ultrafast {options} {tmp_path / name}")
    verdict = check(tmp_path / name, "--allow truncated")
    assert verdict["signal"] == "card" and verdict["names"] == []
    assert verdict["figures"]["av-offset"] == pytest.approx(early_ms, abs=0.2)


@pytest.mark.parametrize("turn, degrees", [("transpose=clock", 90), ("transpose=cclock", 270), ("hflip,vflip", 180)])
def test_a_rotation_tag_is_applied_as_ffmpeg_applies_it(tmp_path, turn, degrees):
    flat(tmp_path / "a.mov", f"-vf {turn} -qp 0", "if(lt(X,16)*lt(Y,16),235,16)")
    ffmpeg(f"-i {tmp_path}/a.mov -c copy -metadata:s:v rotate={degrees} {tmp_path}/b.mov")
    assert decoded_percent(tmp_path / "b.mov").reshape(48, 64)[:16, :16].min() == 100
    verdict = check(tmp_path / "b.mov", "--set right=48 --set bottom=32")
    assert "64×48" in verdict["format"] and verdict["figures"]["average"] == 100


NOISE = "-vf noise=alls=20:allf=t"


@pytest.mark.parametrize(
    "name, options",
    [("a.mov", "-c:v prores -movflags faststart"), ("a.mkv", "-c:v ffv1"), ("a.avi", ""), ("a.mxf", ""), ("a.y4m", "")],
)
def test_a_cut_file_does_not_pass(tmp_path, name, options):
    path = flat(tmp_path / name, f"{NOISE} -q:v 2 {options}", size="160x120", seconds=2)
    assert check(path)["passed"]
    os.truncate(path, path.stat().st_size // 2)
    verdict = check(path)
    assert verdict["status"] == 2 and "cut short" in verdict["error"]


def test_damage_in_the_middle_is_a_fault(tmp_path):
    path = flat(tmp_path / "a.ts", f"{NOISE} -q:v 2", size="160x120", seconds=2)
    data = path.read_bytes()
    middle = len(data) // 188 // 2 * 188
    path.write_bytes(data[:middle] + data[middle + 188 * 5 :])
    assert "decoding-errors" in check(path)["names"]


def test_a_stream_that_changes_size_is_measured_to_its_end(tmp_path):
    parts = [flat(tmp_path / "a.ts", "-c:v libx264", seconds=1), flat(tmp_path / "b.ts", "-c:v libx264", 253, "128x96", 1)]
    (tmp_path / "c.ts").write_bytes(b"".join(part.read_bytes() for part in parts))
    verdict = check(tmp_path / "c.ts")
    assert verdict["figures"]["frames"] == 50 and any("changes to 128×96" in note for note in verdict["notes"])
    assert verdict["faults"][0]["ranges"] == [pytest.approx({"start": 1, "end": 2}, abs=0.05)]


@pytest.mark.parametrize("name", [b"-a b%d#?.png", b"caf\xe9.png", b"concat:a|b.png", b"pipe:0", b"\x1b[31m.png"])
def test_a_name_is_only_a_name(tmp_path, name):
    os.rename(flat(tmp_path / "made.png", "-frames:v 1"), os.fsencode(tmp_path) + b"/" + name)
    done = run("check --", name, cwd=tmp_path)
    assert done.returncode == 0 and "\x1b" not in done.stdout, done.stderr


def test_numbered_pictures_and_the_standard_input_are_read(tmp_path):
    assert check(flat(tmp_path / "a%03d.dpx"))["figures"]["frames"] == 5
    with flat(tmp_path / "a.y4m").open() as file:
        assert run("check -", stdin=file).returncode == 0


def test_what_is_no_video_is_refused_with_the_reason(tmp_path):
    (tmp_path / "empty.mp4").touch()
    (tmp_path / "noise.bin").write_bytes(np.random.default_rng(1).bytes(5000))
    ffmpeg(f"-f lavfi -i sine=d=0.2 {tmp_path}/tone.wav")
    unknown = flat(tmp_path / "unknown.avi", "-c:v huffyuv")
    unknown.write_bytes(unknown.read_bytes().replace(b"HFYU", b"QQQQ"))
    reasons = {"empty.mp4": "empty", "noise.bin": "no format", "tone.wav": "no video", "unknown.avi": "QQQQ", "absent": "No such"}
    for name, reason in reasons.items():
        verdict = check(tmp_path / name)
        assert verdict["status"] == 2 and reason in verdict["error"], name
