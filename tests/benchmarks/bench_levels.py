"""Level analyzer"""

from collections.abc import Iterator

from timing import HD, UHD, Row, caps, ffmpeg_filter, gst_filter, memory, milliseconds


def rows() -> Iterator[Row]:
    for size in (HD, UHD):
        peers = [
            ("I420", "FFmpeg `signalstats`", ffmpeg_filter("signalstats", "yuv420p", size), 10),
            (
                "I422_10LE",
                "FFmpeg `signalstats`",
                ffmpeg_filter("signalstats", "yuv422p10le", size),
                10,
            ),
            ("I420", "`videoanalyse`", gst_filter("videoanalyse", caps("I420", size)), 1.5),
            ("v210", "", None, None),
        ]
        for pixel_format, name, peer, target in peers:
            yield Row(
                f"LUM filter, {size[1]}p {pixel_format}",
                milliseconds(gst_filter("ieee205analyzer", caps(pixel_format, size))),
                name,
                milliseconds(peer) if peer else None,
                target,
                milliseconds(memory("memcpy", pixel_format, size)),
                4 if size == HD else None,
            )
    # The worst case: every stretch of every row crosses max-level.
    ripple = "smptezoneplate pattern=custom kt=1 kx=100 offset=105 amplitude=5"
    yield Row(
        "LUM filter, 1080p I420 that ripples about a limit",
        milliseconds(gst_filter("ieee205analyzer", caps("I420", HD), ripple)),
        floor=milliseconds(memory("memcpy", "I420", HD)),
    )
