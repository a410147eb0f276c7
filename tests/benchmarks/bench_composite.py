"""Composite encoder and meter"""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from timing import HD, RUNS, Row, caps, gst_filter, memory, milliseconds

# The raster, its sample rate and the picture that belongs to it.
STANDARDS = {
    "ntsc": ((910, 525), 14318182, (720, 486)),
    "pal": ((1135, 625), 17734375, (720, 576)),
}
CODES_PER_IRE = 370  # About, in both.


def user_seconds(pid: int) -> float:
    after_name = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return int(after_name[11]) / os.sysconf("SC_CLK_TCK")


@cache
def hacktv_milliseconds(standard: str) -> float:
    """The best of a few stretches of one run, as its start-up varies by more than they take.

    User time only: hacktv has no frame count, and the pipe that counts for it is not its work.
    """
    frames = 500
    (samples, lines), rate, _ = STANDARDS[standard]
    command = f"hacktv -o file:- -t int16 -m {standard} -s {rate} --noaudio test:colourbars"
    marks = []
    with subprocess.Popen(
        command.split(), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as child:
        assert child.stdout is not None
        for stretch in [2] + RUNS * [frames]:
            for _frame in range(stretch):
                if not child.stdout.read(2 * samples * lines):
                    raise SystemExit(f"{command} stopped early")
            marks.append(user_seconds(child.pid))
        child.kill()
    return 1000 * min(end - start for start, end in pairwise(marks)) / frames


def noisy_meter_milliseconds(standard: str) -> float:
    """On one frame of RP 133 that repeats, with 1 IRE of noise."""
    raster, _, picture = STANDARDS[standard]
    meter = "ieee205analyzer signal=composite"
    with tempfile.NamedTemporaryFile() as frame:
        encode = (
            f"gst-launch-1.0 -q rp133src num-buffers=1 ! {caps('UYVY', picture)} ! "
            f"compositeenc standard={standard} ! filesink location={frame.name}"
        )
        subprocess.run(encode.split(), check=True)
        codes = np.fromfile(frame.name, "<u2")
        noise = np.random.default_rng(205).normal(0, CODES_PER_IRE, codes.size)
        np.clip(codes + noise, 0, 65535).astype("<u2").tofile(frame.name)
        source = (
            f"filesrc location={frame.name} ! rawvideoparse format=gray16-le "
            f"width={raster[0]} height={raster[1]} ! imagefreeze"
        )
        return milliseconds(gst_filter(meter, caps("GRAY16_LE", raster), source))


def rows() -> Iterator[Row]:
    for standard, (raster, _, picture) in STANDARDS.items():
        encoder = f"compositeenc standard={standard}"
        floor = milliseconds(memory("memcpy", "GRAY16_LE", raster))
        for pixel_format, size in (("UYVY", picture), ("BGRx", picture), ("I420", HD)):
            yield Row(
                f"Encode {size[0]}×{size[1]} {pixel_format} as {standard.upper()}",
                milliseconds(gst_filter(encoder, caps(pixel_format, size))),
                "`hacktv`",
                hacktv_milliseconds(standard),
                1.5 if size == HD else 1,
                floor,
            )
        video = f"{caps('UYVY', picture)} ! {encoder}"
        yield Row(
            f"Measure {standard.upper()}",
            milliseconds(gst_filter("ieee205analyzer signal=composite", video)),
            floor=floor,
        )
        yield Row(
            f"Measure noisy {standard.upper()}", noisy_meter_milliseconds(standard), floor=floor
        )
