"""Takes a pattern out of its source as an array, and hands damaged arrays to patternanalyzer."""

import tempfile
from functools import cache

import numpy as np
from pipelines import ffmpeg, launch, output, read_report

HD = (1920, 1080)
# What every message has, whatever was found.
COMMON_FIELDS = {
    *("version", "type", "timestamp", "stream-time", "running-time", "duration"),
    *("frames", "violations", "passed", "violation", "found", "diagnosis", "diagnoses"),
}
# The grey patterns that patternanalyzer reads.
SOURCES = {
    "zoneplate": "smptezoneplate",
    "rp10": "rp10src",
    "rp133": "rp133src",
    "rp38-1": "testchartsrc chart=rp38-1",
    "rp32": "testchartsrc chart=rp32",
    "te179": "testchartsrc chart=te179",
}


def caps(pixel_format, size):
    return f"video/x-raw,format={pixel_format},width={size[0]},height={size[1]}"


def levels_of(codes):
    """Limited-range bytes or 16-bit words, in per cent."""
    return (codes / 256 ** (codes.itemsize - 1) - 16) / 2.19


@cache
def picture(source, size=HD, then="identity"):
    """A source's first frame in per cent, from 16-bit limited range, which holds overshoots."""
    video = f"{caps('GRAY16_LE', size)},colorimetry=2:0:5:1"
    codes = output(f"{source} num-buffers=1 ! {video} ! {then}", np.uint16).reshape(size[1], -1)
    levels = levels_of(codes[:, : size[0]])
    levels.flags.writeable = False
    return levels


def codes_of(levels, depth=8):
    step = 1 << (depth - 8)
    codes = np.clip(np.rint((16 + 2.19 * np.asarray(levels)) * step), 0, 256 * step - 1)
    return codes.astype(np.uint8 if depth == 8 else np.uint16)


def read_pipeline(source, analyzer):
    """The records and the summary of `source ! patternanalyzer pattern=<analyzer>`."""
    with tempfile.TemporaryDirectory() as folder:
        report = f"{folder}/report.jsonl"
        launch(f"{source} ! patternanalyzer pattern={analyzer} report-location={report} ! fakesink")
        *records, summary = read_report(report)
    return records, summary


def read_bytes(data, video, analyzer, frames=1):
    """The same for raw frames with the caps `video`."""
    with tempfile.NamedTemporaryFile() as file:
        file.write(data)
        file.flush()
        source = f"filesrc location={file.name} blocksize={len(data) // frames}"
        return read_pipeline(f"{source} ! {video},framerate=30/1", analyzer)


def read_all(frames, analyzer, depth=8):
    """The same for grey frames in per cent."""
    codes = codes_of(frames, depth)
    _, height, width = codes.shape
    codes = np.pad(codes, [(0, 0), (0, 0), (0, -width % (4 // codes.itemsize))])
    video = caps("GRAY8" if depth == 8 else "GRAY16_LE", (width, height))
    return read_bytes(codes.tobytes(), f"{video},colorimetry=2:0:5:1", analyzer, len(codes))


def read(levels, analyzer, depth=8):
    """One frame's record."""
    return read_all([levels], analyzer, depth)[0][0]


def filtered(levels, graph, size=None):
    """A grey picture after FFmpeg's filters, which make it `size`."""
    height, width = levels.shape
    raw = "-f rawvideo -pix_fmt gray16le"
    data = ffmpeg(
        f"{raw} -s {width}x{height} -i - -vf {graph} {raw} -", codes_of(levels, 16).tobytes()
    )
    return levels_of(np.frombuffer(data, np.uint16).reshape(size[1] if size else height, -1))


def scaled(levels, size, flags="lanczos"):
    return filtered(levels, f"scale={size[0]}:{size[1]}:flags={flags}", size)


def compressed(levels, crf, frames=1):
    """The frames that come back from x264."""
    height, width = levels.shape
    frame = codes_of(levels).tobytes() + b"\x80" * (width * height // 2)
    raw = "-f rawvideo -pix_fmt yuv420p"
    encode = f"{raw} -s {width}x{height} -i - -c:v libx264 -threads 1 -crf {crf} -f h264 -"
    data = ffmpeg(f"-f h264 -i - {raw} -", ffmpeg(encode, frame * frames))
    luma = np.frombuffer(data, np.uint8).reshape(frames, -1, width)[:, :height]
    return levels_of(luma)


def noisy(levels, deviation, seed=1):
    return levels + deviation * np.random.default_rng(seed).standard_normal(np.shape(levels))
