"""Waveform monitor"""

import subprocess
import tempfile
from collections.abc import Iterator

from timing import HD, Job, Row, gst, memory, milliseconds

SIZE = f"{HD[0]}x{HD[1]}"
FFMPEG = "ffmpeg -v error -nostdin -filter_threads 1 -threads 1"
FFMPEG_FORMATS = {"I420": "yuv420p", "I422_10LE": "yuv422p10le"}

# The cost of a trace depends on the picture, so both programs repeat the same frame. With noise, no
# two rows are alike, and the scope has to add each on its own.
PICTURES = {
    "test card": f"testsrc2=s={SIZE}",
    "noisy test card": f"testsrc2=s={SIZE},noise=alls=12",
}


def ours(element: str, path: str, pixel_format: str) -> float:
    name = pixel_format.lower().replace("_", "-")
    feed = (
        f"filesrc location={path} ! rawvideoparse format={name} width={HD[0]} height={HD[1]} "
        "! imagefreeze num-buffers={n}"
    )
    return milliseconds(Job(gst(f"{feed} ! {element}").command, minus=gst(feed)))


def peer(graph: str, path: str, pixel_format: str) -> float:
    feed = (
        f"{FFMPEG} -f rawvideo -pix_fmt {FFMPEG_FORMATS[pixel_format]} -s {SIZE} -i {path} "
        "-frames:v {n} -vf loop=-1:1"
    )
    return milliseconds(Job(f"{feed},{graph} -f null -", minus=Job(f"{feed} -f null -")))


def raw_frames(pictures: dict[str, str]) -> Iterator[tuple[str, str, str]]:
    """Each picture's name, with each pixel format and a file that holds it so."""
    with tempfile.TemporaryDirectory() as folder:
        for index, (picture, graph) in enumerate(pictures.items()):
            for pixel_format, ffmpeg_format in FFMPEG_FORMATS.items():
                path = f"{folder}/{index}-{pixel_format}"
                make = f"{FFMPEG} -f lavfi -i {graph} -frames:v 1 -pix_fmt {ffmpeg_format}"
                subprocess.run([*make.split(), "-f", "rawvideo", path], check=True)
                yield picture, pixel_format, path


def rows() -> Iterator[Row]:
    for picture, pixel_format, path in raw_frames(PICTURES):
        yield Row(
            f"LUM trace and readings, 1080p {pixel_format} {picture}",
            ours("ieee205scope", path, pixel_format),
            "FFmpeg `waveform`",
            peer("waveform", path, pixel_format),
            4 if (picture, pixel_format) == ("test card", "I420") else 3,
            milliseconds(memory("memcpy", pixel_format, HD)),
        )
