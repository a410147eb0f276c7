"""Pattern readers"""

from collections.abc import Iterator

from timing import HD, Row, caps, gst_filter, milliseconds

FRAME_MS = 1000 / 60
SOURCES = {
    "zoneplate": "smptezoneplate kt=1",
    "rp10": "rp10src",
    "rp133": "rp133src",
    "rp38-1": "testchartsrc chart=rp38-1",
    "rp32": "testchartsrc chart=rp32",
    "te179": "testchartsrc chart=te179",
    "bars": "colorbarsrc",
}


def rows() -> Iterator[Row]:
    for pattern, source in SOURCES.items():
        # With on-violation=error, a reader that found nothing cannot pass for a fast one.
        analyzer = f"patternanalyzer pattern={pattern} on-violation=error"
        for pixel_format in ("I420", "v210"):
            cost = milliseconds(gst_filter(analyzer, caps(pixel_format, HD), source))
            name = f"`{pattern}`, 1080p {pixel_format}"
            yield Row(name, cost, "60 frames a second", FRAME_MS, 6 if pattern == "zoneplate" else 1)
