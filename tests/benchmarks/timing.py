"""Times commands by the processor time that one more frame costs them."""

import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

BUILD = Path(os.environ.get("TESTSIGNAL_BUILD", "build")).resolve()
HD = (1920, 1080)
UHD = (3840, 2160)
RUN_SECONDS = 0.4
RUNS = 3

BYTES_PER_PIXEL = {
    "GRAY8": 1, "I420": 1.5, "NV12": 1.5, "UYVY": 2, "GRAY16_LE": 2, "UYVP": 2.5, "v210": 8 / 3,
    "RGB": 3, "P010_10LE": 3, "I422_10LE": 4, "BGRx": 4,
}  # fmt: skip


@dataclass(frozen=True)
class Job:
    """A command with {n} for the number of frames. The cost of `minus` is subtracted."""

    command: str
    minus: "Job | None" = None

    def words(self, frames: int) -> list[str]:
        return self.command.replace("{n}", str(frames)).split()


@dataclass(frozen=True)
class Row:
    """One line of the benchmark, in milliseconds a frame."""

    work: str
    ours: float
    peer_name: str = ""
    peer: float | None = None
    target: float | None = None  # The least that peer / ours may be.
    floor: float | None = None  # memset or memcpy of a frame.
    floor_target: float | None = None  # The most that ours / floor may be.


def caps(pixel_format: str, size: tuple[int, int]) -> str:
    return f"video/x-raw,format={pixel_format},width={size[0]},height={size[1]},framerate=60/1"


def gst(pipeline: str) -> Job:
    """A pipeline without its sink."""
    return Job(f"gst-launch-1.0 -q {pipeline} ! fakesink enable-last-sample=false")


def gst_filter(element: str, video: str, source: str = "smptezoneplate kt=1") -> Job:
    """An element's own cost, on frames that `source` has just made."""
    feed = f"{source} num-buffers={{n}} ! {video}"
    return Job(gst(f"{feed} ! {element}").command, minus=gst(feed))


def ffmpeg_filter(graph: str, pixel_format: str, size: tuple[int, int]) -> Job:
    """A filter's own cost on one thread, on a frame that repeats."""
    feed = (
        "ffmpeg -v error -nostdin -filter_threads 1 -threads 1 -f lavfi "
        f"-i testsrc2=s={size[0]}x{size[1]}:d=0.04,format={pixel_format},loop=-1:1 -frames:v {{n}}"
    )
    return Job(f"{feed} -vf {graph} -f null -", minus=Job(f"{feed} -vf null -f null -"))


def memory(operation: str, pixel_format: str, size: tuple[int, int]) -> Job:
    frame_bytes = round(size[0] * size[1] * BYTES_PER_PIXEL[pixel_format])
    return Job(f"{BUILD}/tests/benchmarks/bench-memory {operation} {frame_bytes} {{n}}")


def seconds(job: Job, frames: int) -> float:
    """The processor time of one run."""
    words = job.words(frames)
    with tempfile.TemporaryFile() as errors:
        child = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, used = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != 0:
            errors.seek(0)
            sys.exit(f"{' '.join(words)}\n{errors.read().decode(errors='replace')}")
    return float(used.ru_utime + used.ru_stime)


@cache
def milliseconds(job: Job) -> float:
    """The best of a few long runs less the best of a few short ones, so start-up drops out."""
    few = 2
    start_up = min(seconds(job, few) for _ in range(RUNS))
    frames = 10
    while (spent := seconds(job, few + frames) - start_up) < RUN_SECONDS / 2:
        frames = round(frames * min(RUN_SECONDS / max(spent, 1e-3), 30))
    spent = min(spent, *(seconds(job, few + frames) - start_up for _ in range(RUNS - 1)))
    return 1000 * spent / frames - (milliseconds(job.minus) if job.minus else 0)
