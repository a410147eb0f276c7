"""Still patterns"""

from collections.abc import Iterator

from timing import HD, RUNS, UHD, Job, Row, caps, gst, milliseconds, seconds

CHARTS = ["rp27-2", "rp32", "rp38-1 grating=over", "te179", "ieee205-calibration"]
SOURCES = ["rp133src", "rp10src", *(f"testchartsrc chart={chart}" for chart in CHARTS)]
BARS = "videotestsrc pattern=smpte75"
ZONE_PLATE = "videotestsrc pattern=zone-plate kx2=20 ky2=20 kt=1"


def frames(source: str, size: tuple[int, int]) -> Job:
    return gst(f"{source} num-buffers={{n}} ! {caps('v210', size)}")


def first_frame_milliseconds(job: Job) -> float:
    """A run of one frame less a run of none."""
    none, one = (min(seconds(job, count) for _ in range(RUNS)) for count in (0, 1))
    return 1000 * (one - none)


def rows() -> Iterator[Row]:
    for source in SOURCES[:3]:
        yield Row(
            f"`{source}`, each 1080p v210 frame",
            milliseconds(frames(source, HD)),
            "`videotestsrc` bars",
            milliseconds(frames(BARS, HD)),
            20,
        )
    for source in SOURCES:
        yield Row(
            f"`{source}`, the first 2160p v210 frame",
            first_frame_milliseconds(frames(source, UHD)),
            "10 frames of `videotestsrc` zone plate",
            10 * milliseconds(frames(ZONE_PLATE, UHD)),
            1,
        )
