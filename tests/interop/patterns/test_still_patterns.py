"""What rp133src, rp10src and testchartsrc have in common."""

import numpy as np
import pytest
from pipelines import ffmpeg, output
from stills import planes, still_pipeline

sources = pytest.mark.parametrize("source", ["rp133src", "rp10src", "testchartsrc"])


@sources
def test_an_element_that_works_in_place_leaves_later_frames_alone(source):
    feed = f"{source} num-buffers=4 ! video/x-raw,format=I420,width=480,height=272"
    clean = output(feed).reshape(4, -1)
    brighter = output(f"{feed} ! videobalance brightness=0.1").reshape(4, -1)
    assert (brighter == brighter[0]).all() and (brighter[0] != clean[0]).any()


@sources
def test_ffmpeg_reads_the_same_neutral_picture_from_v210(source):
    packed = output(still_pipeline(source, 722, 487, "v210")).tobytes()
    decoded = ffmpeg("-f v210 -s 722x487 -i - -pix_fmt yuv422p10le -f rawvideo -", packed)
    luma, chroma = np.frombuffer(decoded, np.uint16).reshape(2, 487, 722)
    assert (luma == planes(source, 722, 487, "Y444_10LE")[0]).all()
    assert (chroma == 512).all()  # SMPTE RP 37: every grey is the monitor's white.
