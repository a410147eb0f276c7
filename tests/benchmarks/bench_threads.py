"""Two cores, by the clock on the wall"""

import subprocess
import time

from bench_readers import SOURCES
from timing import RUNS, UHD, caps, gst

TARGET = 1.7
VIDEO = caps("v210", UHD)
# Pipelines with {threads}, and how many frames take about a second. A still source costs nothing.
WORK = {
    "`ieee205analyzer`": (f"smptezoneplate num-buffers={{n}} ! {VIDEO} ! ieee205analyzer {{threads}}", 300),
    "`gamutanalyzer`": (f"colorbarsrc num-buffers={{n}} ! {VIDEO} ! gamutanalyzer {{threads}}", 100),
    "`smptezoneplate kxy=100`": (f"smptezoneplate kt=1 kxy=100 {{threads}} num-buffers={{n}} ! {VIDEO}", 300),
    "`testcardsrc`": (f"testcardsrc {{threads}} num-buffers={{n}} ! {VIDEO}", 400),
    "`testcardsrc ! chainanalyzer limits=lossless`": (
        f"testcardsrc {{threads}} num-buffers={{n}} ! {VIDEO} ! chainanalyzer limits=lossless on-violation=error {{threads}}",
        100,
    ),
} | {
    f"`patternanalyzer pattern={pattern}`": (
        f"{source.removesuffix(' kt=1')} num-buffers={{n}} ! {VIDEO} ! patternanalyzer pattern={pattern} on-violation=error {{threads}}",
        128,
    )
    for pattern, source in SOURCES.items()
    if pattern != "bars"  # It reads few pixels, on one thread.
}


def milliseconds(pipeline: str, frames: int, threads: int) -> float:
    job = gst(pipeline.replace("{threads}", f"n-threads={threads}"))

    def seconds(count: int) -> float:
        start = time.perf_counter()
        subprocess.run(job.words(count), check=True)
        return time.perf_counter() - start

    few, many = (min(seconds(count) for _ in range(RUNS)) for count in (2, 2 + frames))
    return 1000 * (many - few) / frames


def report() -> int:
    print("| 2160p v210 | One thread, ms | Two, ms | Ratio | Target |\n|---|--:|--:|--:|--:|")
    misses = 0
    for work, (pipeline, frames) in WORK.items():
        one, two = (milliseconds(pipeline, frames, threads) for threads in (1, 2))
        missed = one < TARGET * two
        misses += missed
        print(f"| {work} | {one:.2f} | {two:.2f} | {one / two:.2f}× | {TARGET}×{' MISSED' * missed} |", flush=True)
    return misses
