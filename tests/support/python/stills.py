"""One frame of a pattern source as an array, and ways to measure it."""

import numpy as np
from pipelines import launch, output


def still_pipeline(source, width, height, pixel_format="GRAY16_LE", caps=""):
    video = f"video/x-raw,format={pixel_format},width={width},height={height},{caps}"
    return f"{source} num-buffers=1 ! {video.rstrip(',')}"


def planes(source, width, height, pixel_format="GRAY16_LE", caps=""):
    """The codes of a grey or planar 4:4:4 frame, as [plane, row, column]."""
    dtype = np.uint16 if pixel_format.endswith("LE") else np.uint8
    codes = output(still_pipeline(source, width, height, pixel_format, caps), dtype)
    group = 4 // codes.itemsize  # Rows are padded to four bytes.
    return codes.reshape(-1, height, -(-width // group) * group)[:, :, :width]


def percent(source, width, height, caps=""):
    return planes(source, width, height, caps=caps)[0] / 655.35


def refusal(source, width, height, caps=""):
    """The error of a source that must fail."""
    # gst-launch can miss an error that comes before its main loop runs. A live source's cannot.
    pipeline = still_pipeline(f"{source} is-live=true", width, height, caps=caps)
    run = launch(f"{pipeline} ! fakesink", check=False)
    assert run.returncode != 0
    return run.stderr


def runs(marked):
    """The start and the length of each stretch of True."""
    edges = np.flatnonzero(np.diff(np.r_[0, np.asarray(marked, int), 0]))
    return [(int(start), int(end - start)) for start, end in zip(edges[::2], edges[1::2])]


def crossings(line, level):
    """Where a line passes a level, in pixels from its left edge, by linear interpolation."""
    before = np.flatnonzero((line[:-1] < level) != (line[1:] < level))
    return before + 0.5 + (level - line[before]) / (line[before + 1] - line[before])


def fit_sine(samples, times, frequency):
    """The frequency, peak-to-peak size and axis of the best sine near `frequency`, and what is left
    over as a share of it (distortion and noise)."""

    def fit(trial):
        angle = 2 * np.pi * trial * times
        basis = np.c_[np.sin(angle), np.cos(angle), np.ones_like(angle)]
        weights = np.linalg.lstsq(basis, samples, rcond=None)[0]
        return np.std(samples - basis @ weights), weights

    span = 0.1 * frequency
    for _ in range(5):
        trials = frequency + np.linspace(-span, span, 41)
        frequency, span = min(trials, key=lambda trial: fit(trial)[0]), span / 10
    residue, (sine, cosine, axis) = fit(frequency)
    peak = np.hypot(sine, cosine)
    return frequency, 2 * peak, axis, residue / (peak / np.sqrt(2))
