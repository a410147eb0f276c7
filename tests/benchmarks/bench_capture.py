"""Checking a .tbc capture"""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bench_scaling import ALLOWED_GROWTH_KB, peak_kb
from timing import BUILD, RUNS, Job, gst, seconds

FEW, MANY = 104, 408  # Fields. Queues and averages are full after the few.
TARGET = 10  # Times real time.
NOISE_CODES = 400  # About 1 IRE.
CHECK = "ieee205analyzer ! vitsanalyzer ! smptetcparse require-mark=false"


@dataclass(frozen=True)
class Medium:
    name: str
    system: str
    samples: int
    rows: int
    fields_per_second: float
    codes: tuple[int, int]  # Blanking and white.
    pilot: bool = False
    chroma_file: bool = False


MEDIA = [
    Medium("NTSC tape, with a chroma file", "NTSC", 910, 263, 60 / 1.001, (15360, 51200), chroma_file=True),
    Medium("PAL tape, with a chroma file", "PAL", 1135, 313, 50, (16384, 54016), chroma_file=True),
    Medium("PAL disc, with its pilot burst", "PAL", 1135, 313, 50, (16384, 54016), pilot=True),
]


def write_capture(path: Path, medium: Medium, count: int) -> None:
    """Noisy bars with test lines. Eight fields repeat. VITC is absent, which costs the most."""
    encode = (
        "gst-launch-1.0 -q videotestsrc pattern=smpte75 num-buffers=4 ! "
        f"compositeenc standard={medium.system.lower()} vits=true ! fdsink"
    )
    made = subprocess.run(encode.split(), check=True, capture_output=True).stdout
    frames = np.frombuffer(made, "<u2").reshape(4, 2 * medium.rows - 1, -1)[..., : medium.samples]
    fields = np.pad(frames, ((0, 0), (0, 1), (0, 0)), "edge").reshape(8, medium.rows, -1)
    noisy = fields + np.random.default_rng(205).normal(0, NOISE_CODES, fields.shape)
    if medium.pilot:
        noisy[..., 9:73] += 16128 * np.sin(2 * np.pi * 240 * np.arange(64) / medium.samples)
    path.write_bytes(noisy.clip(0, 65535).astype("<u2").tobytes() * (count // 8))
    if medium.chroma_file:
        neutral = np.full(fields.shape, 32767, "<u2").tobytes()
        path.with_name(f"{path.stem}_chroma.tbc").write_bytes(neutral * (count // 8))
    parameters = {
        "system": medium.system,
        "fieldWidth": medium.samples,
        "fieldHeight": medium.rows,
        "sampleRate": medium.samples * (medium.rows - 0.5) * medium.fields_per_second,
        "black16bIre": medium.codes[0],
        "white16bIre": medium.codes[1],
        "numberOfSequentialFields": count,
    }
    listed = [{"isFirstField": field % 2 == 0} for field in range(count)]
    Path(f"{path}.json").write_text(json.dumps({"videoParameters": parameters, "fields": listed}))


def field_milliseconds(job: Job) -> float:
    few, many = (min(seconds(job, fields) for _ in range(RUNS)) for fields in (FEW, MANY))
    return 1000 * (many - few) / (MANY - FEW)


def growth_kb(job: Job) -> int:
    """Without the command's verdict in the table."""
    sys.stdout.flush()
    kept = os.dup(1)
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        return peak_kb(job, MANY) - peak_kb(job, FEW)
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def report() -> int:
    print("| Capture | Checked by | ms a field | × real time | Target | Growth, kB |")
    print("|---|---|--:|--:|--:|--:|")
    misses = 0
    for medium in MEDIA:
        with tempfile.TemporaryDirectory() as folder:
            for count in (FEW, MANY):
                write_capture(Path(folder, f"{count}.tbc"), medium, count)
            capture = f"{folder}/{{n}}.tbc"
            for name, job in (
                ("the elements", gst(f"tbcsrc location={capture} ! {CHECK}")),
                ("the command", Job(f"{BUILD}/cli/gst-testsignal check {capture}")),
            ):
                cost = field_milliseconds(job)
                speed = 1000 / cost / medium.fields_per_second
                growth = growth_kb(job)
                missed = speed < TARGET or growth > ALLOWED_GROWTH_KB
                misses += missed
                target = f"{TARGET}×" + " MISSED" * missed
                print(f"| {medium.name} | {name} | {cost:.2f} | {speed:.1f} | {target} | {growth} |", flush=True)
    return misses
