"""Colour"""

from collections.abc import Iterator

from bench_patterns import BARS, frames
from bench_scope import PICTURES, SIZE, ours, peer, raw_frames
from timing import HD, Row, memory, milliseconds

# Both instruments work harder on some pictures than on others, so both programs repeat one frame.
# The fractal has a programme's mix of flat and busy parts. Read as BT.709, most of the cards is out
# of gamut, and with noise every pixel of them has to be filtered.
FRACTAL = {"fractal": f"mandelbrot=s={SIZE},scale=out_color_matrix=bt709"}
INSTRUMENTS = [
    ("gamutanalyzer", "signalstats=stat=brng", 10),
    ("colorscope", "vectorscope", 2),
]


def rows() -> Iterator[Row]:
    bars = milliseconds(frames("colorbarsrc", HD))
    yield Row("`colorbarsrc`, each 1080p v210 frame", bars, "`rp133src`", milliseconds(frames("rp133src", HD)))
    yield Row("The same", bars, "`videotestsrc` bars", milliseconds(frames(BARS, HD)), 20)
    for picture, pixel_format, path in raw_frames(FRACTAL | PICTURES):
        for element, peer_filter, target in INSTRUMENTS:
            yield Row(
                f"`{element}`, 1080p {pixel_format} {picture}",
                ours(element, path, pixel_format),
                f"FFmpeg `{peer_filter}`",
                peer(peer_filter, path, pixel_format),
                target,
                milliseconds(memory("memcpy", pixel_format, HD)),
            )
