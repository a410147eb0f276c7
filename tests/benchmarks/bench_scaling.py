"""Growth with the picture's size and the stream's length"""

import re
import subprocess
import time
from pathlib import Path

from timing import Job, caps, gst, gst_filter, memory, milliseconds

SIZES = [(960, 540), (1920, 1080), (3840, 2160), (7680, 4320)]
SHORT, LONG = 1000, 100_000
ALLOWED_GROWTH_KB = 1024


def peak_kb(job: Job, frames: int) -> int:
    """From /proc, because the peak that wait4() gives is never below this process's own."""
    peak = 0
    with subprocess.Popen(job.words(frames)) as child:
        while child.poll() is None:
            status = Path(f"/proc/{child.pid}/status").read_text()
            if found := re.search(r"VmHWM:\s*(\d+)", status):
                peak = int(found[1])
            time.sleep(0.01)
    if child.returncode != 0 or peak == 0:
        raise SystemExit(f"{job.command} failed")
    return peak


def report() -> int:
    print("| I420, ms per megapixel | Zone plate | memset | Analyzer | memcpy |\n|---|--:|--:|--:|--:|")
    for size in SIZES:
        video = caps("I420", size)
        jobs = [
            gst(f"smptezoneplate kt=1 num-buffers={{n}} ! {video}"),
            memory("memset", "I420", size),
            gst_filter("ieee205analyzer", video),
            memory("memcpy", "I420", size),
        ]
        costs = " | ".join(f"{milliseconds(job) * 1e6 / size[0] / size[1]:.3f}" for job in jobs)
        print(f"| {size[0]}×{size[1]} | {costs} |", flush=True)

    job = gst(f"smptezoneplate kt=1 num-buffers={{n}} ! {caps('I420', SIZES[1])} ! ieee205analyzer")
    short, long = (peak_kb(job, frames) for frames in (SHORT, LONG))
    print(f"\nPeak memory at 1080p: {short} kB after {SHORT} frames, {long} kB after {LONG}.")
    return int(long - short > ALLOWED_GROWTH_KB)
