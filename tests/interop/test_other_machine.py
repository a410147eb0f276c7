"""Under ./dev test --aarch64: the emulated processor makes the same codes as the real one."""

import shutil
import subprocess

import numpy as np
import pytest
from pipelines import output

pytestmark = pytest.mark.skipif(not shutil.which("native-gst-launch"), reason="only for ./dev test --aarch64")

VIDEOS = [
    "format=I422_10LE,width=1920,height=1080",
    "format=I420,width=1280,height=720",
    "format=I420,width=720,height=576,interlace-mode=interleaved",
    "format=Y444_12LE,width=640,height=480,colorimetry=bt2100-hlg",
]
STILLS = ["colorbarsrc", "rp133src", "rp10src", *(f"testchartsrc chart={chart}" for chart in ("rp38-1", "ieee205-calibration"))]


def difference(pipeline, dtype):
    native = np.frombuffer(subprocess.check_output(["native-gst-launch", "-q", *pipeline.split(), "!", "fdsink"]), dtype)
    assert native.size > 0
    return np.abs(output(pipeline, dtype).astype(int) - native).max()


@pytest.mark.parametrize("source", [*STILLS, "testcardsrc", "smptezoneplate kt=1"])
def test_pictures_are_the_same(source):
    # The plate's kernels fuse their arithmetic where they can, which decides a tie between two codes.
    most = 1 if source.startswith("smptezoneplate") else 0
    for video in VIDEOS:
        dtype = np.uint16 if "LE" in video else np.uint8
        assert difference(f"{source} num-buffers=2 ! video/x-raw,{video}", dtype) <= most, video


@pytest.mark.parametrize("source", ["testcardaudiosrc num-buffers=60", "ltcsrc num-buffers=10"])
def test_sounds_are_the_same(source):
    assert difference(f"{source} ! audio/x-raw,format=S16LE", np.int16) == 0
