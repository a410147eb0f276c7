"""The test card"""

from collections.abc import Iterator

from timing import HD, UHD, Row, caps, gst, memory, milliseconds

PEER = "videotestsrc pattern=zone-plate kx2=20 ky2=20 kt=1"
# With on-violation=error, an analyzer that found nothing cannot pass for a fast one.
JUDGE = "chainanalyzer on-violation=error"
FRAME_MS = 1000 / 60
SOUND_BUFFER_MS = 20


def rows() -> Iterator[Row]:
    for size, pixel_format in ((HD, "v210"), (HD, "I420"), (UHD, "v210")):
        frames = f"num-buffers={{n}} ! {caps(pixel_format, size)}"
        name = f"{size[1]}p {pixel_format}"
        floor = milliseconds(memory("memcpy", pixel_format, size))
        yield Row(f"Making, {name}", milliseconds(gst(f"testcardsrc {frames}")), floor=floor)
        both = milliseconds(gst(f"testcardsrc {frames} ! {JUDGE}"))
        if size == UHD:
            yield Row(f"Making and judging, {name}", both, "60 frames a second", FRAME_MS, 1, floor)
        else:
            peer = milliseconds(gst(f"{PEER} {frames}"))
            target = 8 if pixel_format == "v210" else None
            yield Row(f"Making and judging, {name}", both, "`videotestsrc`", peer, target, floor)

    sound = "testcardaudiosrc num-buffers={n} ! judge.audio_sink chainanalyzer name=judge judge.audio_src"
    yield Row("Making and judging 20 ms of stereo", milliseconds(gst(sound)), "Real time", SOUND_BUFFER_MS)
