"""interlace-mode=alternate, against the fields that GStreamer's interlace makes and deinterlace takes."""

import subprocess

import numpy as np
import pytest
from pipelines import child_env, output, readings

SIZE = "width=640,height=480"
FRAMES = f"video/x-raw,{SIZE},framerate=25/1,interlace-mode=interleaved"
FIELDS = f"video/x-raw(format:Interlaced),{SIZE},framerate=25/1,interlace-mode=alternate"


def test_deinterlace_makes_the_same_of_our_fields_as_of_our_frames():
    pictures = [
        output(f"smptezoneplate kt=3 num-buffers={count} ! {caps},format=UYVY ! deinterlace method=linear")
        for caps, count in ((FRAMES, 3), (FIELDS, 6))
    ]
    assert pictures[0].size == 6 * 640 * 480 * 2
    # It makes up the outermost rows in different ways.
    assert np.array_equal(*(rows.reshape(6, 480, -1)[:, 1:-1] for rows in pictures))


def test_fields_from_interlace_read_as_its_frames_do():
    # It stamps both fields with the frame's times. In 1.22 both get the even rows, so ours are alike.
    source = (
        f"smptezoneplate pattern=h-sweep kt=3 num-buffers=6 ! video/x-raw,format=Y42B,{SIZE},framerate=50/1"
        " ! interlace field-pattern=1:1 top-field-first=true"
    )
    from_frames = readings(f"{source} ! {FRAMES} ! ieee205analyzer field=second")
    assert len(from_frames[0]) == 3
    assert readings(f"{source} ! {FIELDS} ! ieee205analyzer field=second") == from_frames


@pytest.mark.parametrize("source", ["rp133src", "rp10src", "colorbarsrc", "testchartsrc"])
def test_still_sources_send_the_rows_of_their_frame(source):
    frame = output(f"{source} num-buffers=1 ! {FRAMES},format=UYVY").reshape(480, -1)
    fields = output(f"{source} num-buffers=4 ! {FIELDS},format=UYVY").reshape(4, 240, -1)
    for index, field in enumerate(fields):
        assert np.array_equal(field, frame[index % 2 :: 2])


@pytest.mark.parametrize(
    "source, analyzer",
    [
        ("smptezoneplate kt=3", "ieee205analyzer field=second"),
        ("smptezoneplate kt=3", "patternanalyzer pattern=zoneplate"),
        ("rp133src", "patternanalyzer pattern=rp133"),
        ("smptezoneplate kt=3 component=cr", "gamutanalyzer"),
    ],
)
@pytest.mark.parametrize("pixel_format", ["I420", "v210"])
def test_analyzers_read_fields_as_they_read_frames(source, analyzer, pixel_format):
    from_frames = readings(f"{source} num-buffers=2 ! {FRAMES},format={pixel_format} ! {analyzer}")
    assert len(from_frames[0]) == 2
    assert readings(f"{source} num-buffers=4 ! {FIELDS},format={pixel_format} ! {analyzer}") == from_frames


def test_user_bits_that_are_read_from_fields_go_on_with_them():
    packets = [
        output(
            f"smptezoneplate num-buffers={count} ! {caps} ! smptetcoverlay marks=blocks user-bits=0x12345678"
            " ! smptetcparse ! rtpatcpay ssrc=1 seqnum-offset=0 timestamp-offset=0 ! rtpstreampay"
        )
        for caps, count in ((FRAMES, 2), (FIELDS, 4))
    ]
    assert packets[0].size > 0
    assert np.array_equal(*packets)


@pytest.mark.parametrize("scope", ["ieee205scope", "colorscope"])
def test_scopes_draw_fields_as_they_draw_frames(scope):
    screens = [
        output(f"smptezoneplate kt=3 num-buffers={count} ! {caps} ! {scope} ! video/x-raw,format=BGRx,width=480")
        for caps, count in ((FRAMES, 3), (FIELDS, 6))
    ]
    assert screens[0].size == 3 * 480 * 270 * 4
    assert np.array_equal(*screens)


@pytest.mark.parametrize(
    "pipeline",
    [
        "smptezoneplate num-buffers=2 ! deinterlace",
        "smptezoneplate num-buffers=2 ! ieee205analyzer ! videoconvert",
        f"videotestsrc num-buffers=2 ! video/x-raw,{SIZE} ! interlace ! ieee205analyzer",
        f"videotestsrc num-buffers=2 ! video/x-raw,{SIZE} ! interlace ! ieee205scope",
    ],
)
def test_single_fields_come_only_when_asked_for(pipeline):
    command = ["gst-launch-1.0", "-v", *pipeline.split(), "!", "fakesink"]
    messages = subprocess.check_output(command, env=child_env(), text=True, timeout=60)
    assert "video/x-raw" in messages and "alternate" not in messages
