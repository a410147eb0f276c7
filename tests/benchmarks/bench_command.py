"""gst-testsignal check, on a 1080p programme"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import BUILD, RUNS

SECONDS = 20
FFMPEG = "ffmpeg -v error -nostdin"
# Moving detail and grain, within the gamut but for its edges, and stereo sound.
PROGRAMME = (
    "-f lavfi -i mandelbrot=s=960x540:r=25:maxiter=64,trim=duration=2,scale=1920:1080,"
    "eq=saturation=0.6:contrast=0.85,noise=c0s=4:allf=t -f lavfi -i anoisesrc=d=2:a=0.1 -ac 2 "
    "-colorspace bt709"
)
CODINGS = {
    "H.264, 8 Mbit/s": "-c:v libx264 -preset veryfast -b:v 8M -pix_fmt yuv420p -c:a aac",
    "MPEG-2 4:2:2, 50 Mbit/s": "-c:v mpeg2video -b:v 50M -pix_fmt yuv422p -c:a pcm_s24le",
    "ProRes HQ": "-c:v prores -profile:v 3 -pix_fmt yuv422p10le -c:a pcm_s24le",
}
MOST_OVER_DECODING = 1.5
LEAST_OVER_SIGNALSTATS = 5
MOST_GROWTH = 1.05


def cost(command: str) -> tuple[float, float]:
    """The wall time in seconds and the peak memory in MB."""
    start = time.monotonic()
    child = subprocess.Popen(command.split(), stdout=subprocess.DEVNULL)
    _, status, used = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode not in (0, 1):
        sys.exit(command)
    return time.monotonic() - start, used.ru_maxrss / 1024


def repeated(clip: Path, seconds: int) -> Path:
    path = clip.with_stem(str(seconds))
    cost(f"{FFMPEG} -y -stream_loop {seconds // 2 - 1} -i {clip} -c copy {path}")
    return path


def judged(words: str, met: bool) -> str:
    return words if met else f"{words} MISSED"


def line(name: str, clip: Path) -> str:
    path = repeated(clip, SECONDS)
    check = f"{BUILD}/cli/gst-testsignal check"
    ours, memory = min(cost(f"{check} {path}") for _ in range(RUNS))
    decoding = min(cost(f"{FFMPEG} -i {path} -f null -")[0] for _ in range(RUNS))
    peer = cost(f"{FFMPEG} -i {path} -vf signalstats -f null -")[0]
    longer = cost(f"{check} {repeated(clip, 10 * SECONDS)}")[1]
    cells = [
        name,
        f"{ours:.2f}",
        f"{decoding:.2f}",
        judged(f"{ours / decoding:.2f}×", ours <= MOST_OVER_DECODING * decoding),
        f"{peer:.2f}",
        judged(f"{peer / ours:.1f}×", peer >= LEAST_OVER_SIGNALSTATS * ours),
        f"{memory:.0f}",
        judged(f"{longer:.0f}", longer <= MOST_GROWTH * memory),
    ]
    return "| " + " | ".join(cells) + " |"


def report() -> int:
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    print(
        f"| {SECONDS} s of 1080p25, wall time on two cores | `check`, s | Decoding, s "
        f"| Ratio (at most {MOST_OVER_DECODING}) | `signalstats`, s "
        f"| Ratio (at least {LEAST_OVER_SIGNALSTATS}) | Memory, MB | At ten times the length |\n"
        "|---|--:|--:|--:|--:|--:|--:|--:|"
    )
    misses = 0
    for name, coding in CODINGS.items():
        with tempfile.TemporaryDirectory() as folder:
            clip = Path(folder) / "clip.mov"
            cost(f"{FFMPEG} {PROGRAMME} {coding} {clip}")
            row = line(name, clip)
        print(row, flush=True)
        misses += row.count("MISSED")
    os.sched_setaffinity(0, range(os.cpu_count() or 1))
    return misses
