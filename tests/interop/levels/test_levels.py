"""ieee205analyzer against waves made here, the standard's figures, and FFmpeg's signalstats."""

import re

import numpy as np
import pytest
from pipelines import ffmpeg, raw_source, readings, sample
from scipy import signal

WIDTHS = [720, 1920, 3840]
LUM_DB = {0.1: -0.02, 0.2: -0.10, 0.5: -0.58, 0.8: -1.44, 1.0: -2.23, 1.5: -5.23, 2.0: -9.63}
LUM_POLES = [-7.132e6, -6.655e6 + 7.524e6j, -6.655e6 - 7.524e6j, -4.849e6 + 1.502e7j, -4.849e6 - 1.502e7j]
IRE_1958 = ([1.117e21], [1, 2.353e7, 2.653e14, 1.117e21])
ROWS = 64


def microseconds(width):
    return np.arange(width) * 720 / 13.5 / width


def measure(tmp_path, frames, properties=""):
    """Frames of per cent, through the analyzer as 16-bit limited-range grey."""
    height, width = frames[0].shape
    caps = f"video/x-raw,format=GRAY16_LE,width={width},height={height},framerate=25/1,colorimetry=2:0:0:0"
    codes = np.rint(4096 + np.array(frames) * 560.64).astype("<u2")
    return readings(f"{raw_source(tmp_path / 'in.raw', codes, caps)} ! ieee205analyzer {properties}")[0]


def gains_db(tmp_path, width, megahertz, properties=""):
    # Each row has another phase, so that some sample falls on the crest. The wave fades in, so
    # that the filter's start is not what is measured.
    t = microseconds(width)
    fade = np.sin(np.pi / 2 * np.clip(t / 25, 0, 1)) ** 2
    phases = np.arange(ROWS)[:, None] / ROWS
    frames = [50 + 40 * fade * np.sin(2 * np.pi * (f * t + phases)) for f in megahertz]
    records = measure(tmp_path, frames, properties)
    return np.array([20 * np.log10((r["white-peak"] - r["black-peak"]) / 80) for r in records])


@pytest.mark.parametrize("width", WIDTHS)
def test_lum_response(tmp_path, width, record_property):
    *passband, ntsc, pal = gains_db(tmp_path, width, [*LUM_DB, 3.5795, 4.4336])
    error = np.abs(np.array(passband) - list(LUM_DB.values())).max()
    record_property("figures", str((error, ntsc, pal)))
    assert error < 0.1
    assert ntsc < -40 and pal < -40


@pytest.mark.parametrize("width", [320, 352, 480])
def test_lum_response_of_small_pictures(tmp_path, width, record_property):
    megahertz = np.array([0.2, 0.5, 1, 1.5, 1.9])
    _, analogue = signal.freqs_zpk([2.355e7j, -2.355e7j], LUM_POLES, 1, np.r_[0, megahertz] * 2e6 * np.pi)
    error = np.abs(gains_db(tmp_path, width, megahertz) - 20 * np.log10(np.abs(analogue[1:] / analogue[0]))).max()
    record_property("figures", str(error))
    assert error < 0.3


@pytest.mark.parametrize("width", WIDTHS)
def test_1958_response(tmp_path, width, record_property):
    megahertz = np.array([0.1, 0.5, 1, 1.5, 2, 2.5, 3, 3.58, 4])
    _, analogue = signal.freqs(*IRE_1958, megahertz * 2e6 * np.pi)
    error = np.abs(gains_db(tmp_path, width, megahertz, "filter=ire-1958") - 20 * np.log10(np.abs(analogue))).max()
    record_property("figures", str(error))
    assert error < 0.3


def test_sample_rate_overrides_the_width(tmp_path):
    # At twice the rate, the same samples are twice the frequency.
    assert gains_db(tmp_path, 720, [1.0], "sample-rate=27e6")[0] == pytest.approx(LUM_DB[2.0], abs=0.1)


@pytest.mark.parametrize("width", WIDTHS)
def test_lum_transients(tmp_path, width, record_property):
    t = microseconds(width) - 20
    shifts = np.arange(8) / 8 * (t[1] - t[0])
    pulses = [100 * np.cos(np.pi / 2 * np.clip((t - shift) / 0.25, -1, 1)) ** 2 for shift in shifts]
    rises = [np.clip((t - shift) / 0.125, -1, 1) for shift in shifts]
    steps = [50 * (1 + rise + np.sin(np.pi * rise) / np.pi) for rise in rises]
    records = measure(tmp_path, [row[None, :] for row in pulses + steps])
    heights = [r["white-peak"] for r in records[:8]]
    overshoot = max(max(r["white-peak"] - 100, -r["black-peak"]) for r in records[8:])
    record_property("figures", str((min(heights), max(heights), overshoot)))
    assert 64 < min(heights) and max(heights) < 68
    assert 0 <= overshoot < 1


def signalstats(path):
    printed = ffmpeg(f"-i {path} -vf signalstats,metadata=print:file=- -f null -").decode()
    return [np.array(re.findall(rf"signalstats\.{key}=(\S+)", printed), float) for key in ("YMIN", "YMAX", "YAVG")]


def assert_same_levels(path, decode, black, span):
    records, summary = readings(f"filesrc location={path} ! {decode} ! ieee205analyzer filter=flat")
    for field, codes in zip(("black-peak", "white-peak", "average"), signalstats(path)):
        # signalstats prints six digits.
        assert [r[field] for r in records] == pytest.approx((codes - black) * 100 / span, abs=3e-4)
    return summary


@pytest.mark.parametrize(
    "name, encoder, black, span",
    [
        ("h264.mp4", "libx264 -pix_fmt yuv420p", 16, 219),
        ("h264-full.mp4", "libx264 -pix_fmt yuvj420p", 0, 255),
        ("h264-10.mkv", "libx264 -pix_fmt yuv420p10le", 64, 876),
        ("prores.mov", "prores_ks -pix_fmt yuv422p10le", 64, 876),
        ("ffv1.mkv", "ffv1 -pix_fmt yuv422p10le", 64, 876),
    ],
)
def test_flat_filter_agrees_with_signalstats(tmp_path, name, encoder, black, span):
    ffmpeg(f"-f lavfi -i mandelbrot=s=350x198,noise=alls=20:allf=t -frames:v 6 -c:v {encoder} {tmp_path / name}")
    assert assert_same_levels(tmp_path / name, "decodebin", black, span)["frames"] == 6


def test_crushed_betacam_frame_has_more_area_at_black():
    crushed, corrected = (
        assert_same_levels(sample(f"betacam-{name}.jpg"), "jpegparse ! avdec_mjpeg", 0, 255)
        for name in ("crushed", "corrected")
    )
    assert crushed["area-at-black"] > corrected["area-at-black"]
