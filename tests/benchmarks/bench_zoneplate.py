"""Zone plate"""

from collections.abc import Iterator

from timing import HD, UHD, Row, caps, gst, memory, milliseconds

PEER = "videotestsrc pattern=zone-plate kx2=20 ky2=20 kt=1"
# Format, our properties, the peer's, and the ratio to reach.
CASES = [
    ("I420", "", "", 20),
    ("I422_10LE", "", "", 20),
    ("UYVY", "", "", 15),
    ("v210", "", "", 15),
    ("UYVP", "", "", 15),
    ("I420", "ky=5000", "ky=5000", 20),  # No two rows are alike.
    ("v210", "ky=5000", "ky=5000", 15),
    ("I420", "kxy=100", "kxy=100", 8),
    ("v210", "kxy=100", "kxy=100", 8),
]


def rows() -> Iterator[Row]:
    for size in (HD, UHD):
        for pixel_format, ours, theirs, target in CASES:
            rest = f"num-buffers={{n}} ! {caps(pixel_format, size)}"
            yield Row(
                f"Moving circular, {size[1]}p {pixel_format} {ours}".strip(),
                milliseconds(gst(f"smptezoneplate kt=1 {ours} {rest}")),
                "`videotestsrc`",
                milliseconds(gst(f"{PEER} {theirs} {rest}")),
                target,
                milliseconds(memory("memset", pixel_format, size)),
                (3 if ours else 2) if size == HD else None,
            )
