"""The facts of NTSC and PAL, and signals from hacktv and from the encoder, in IRE."""

import json
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache

import numpy as np
import pytest
from pipelines import output
from scipy import ndimage, signal


@dataclass(frozen=True)
class System:
    name: str
    lines: int
    samples: int
    line_hz: float
    subcarrier_hz: float
    blanking: int  # 16-bit codes.
    white: int
    sync: float  # IRE. The burst is as large, peak to peak.
    setup: float

    def __str__(self):
        return self.name

    @property
    def per_us(self):
        return self.samples * self.line_hz / 1e6

    def ire(self, codes):
        return (codes - float(self.blanking)) * 100 / (self.white - self.blanking)

    def codes(self, ire):
        exact = self.blanking + ire * (self.white - self.blanking) / 100
        return exact.round().clip(0, 65535).astype("<u2")


NTSC = System("ntsc", 525, 910, 4.5e6 / 286, 315e6 / 88, 15360, 51200, 40, 7.5)
PAL = System("pal", 625, 1135, 15625, 4433618.75, 16384, 54016, 300 / 7, 0)
# With the levels that hacktv gives it.
PAL_M = System("525pal", 525, 909, 4.5e6 / 286, 909 / 4 * 4.5e6 / 286, 15360, 51200, 300 / 7, 0)
each_system = pytest.mark.parametrize("system", [NTSC, PAL], ids=str)


@cache
def hacktv(system, samples=None, options="", frames=4):
    """hacktv's test card as [frame, line, sample]. Its full scale is 1 V, sync included."""
    if not shutil.which("hacktv"):
        pytest.skip("hacktv is not installed")
    samples = samples or system.samples
    command = f"hacktv -o file:- -t int16 -m {system} -s {round(samples * system.line_hz)}"
    with subprocess.Popen(
        f"{command} {options} test:colourbars".split(),
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as child:
        data = child.stdout.read(2 * frames * system.lines * samples)
        child.kill()
    volts = np.frombuffer(data, np.int16).reshape(frames, system.lines, samples) / 32767
    return volts * (100 + system.sync)


def encoded_codes(system, source, options=""):
    """What compositeenc makes of a source, as [frame, line, sample], without the rows' padding."""
    codes = output(f"{source} ! compositeenc standard={system} {options}", "<u2")
    return codes.reshape(-1, system.lines, (system.samples + 1) // 2 * 2)[..., : system.samples]


def encoded(system, source, options=""):
    return system.ire(encoded_codes(system, source, options))


def tbc_source(path, codes):
    """Writes [buffer, row, sample] without padding, as a .tbc file has it, and plays the file."""
    codes.tofile(path)
    _, height, width = codes.shape
    return (
        f"filesrc location={path} ! rawvideoparse width={width} height={height} "
        f"format={'gray16-le' if codes.itemsize == 2 else 'gray8'} "
        f"plane-strides=<{width * codes.itemsize}> frame-size={codes[0].nbytes}"
    )


def fields_of(system, frames):
    """As a .tbc file holds them: each second field has one row of padding."""
    frames = np.reshape(frames, (-1, system.lines, np.shape(frames)[-1]))
    padded = np.pad(frames, ((0, 0), (0, 1), (0, 0)))
    return padded.reshape(-1, (system.lines + 1) // 2, frames.shape[-1])


def metadata_of(system, count, **changes):
    """What ld-decode writes for so many fields. A change to None takes the entry out."""
    parameters = {
        "numberOfSequentialFields": count,
        "system": {NTSC: "NTSC", PAL: "PAL", PAL_M: "PAL-M"}[system],
        "fieldWidth": system.samples,
        "fieldHeight": (system.lines + 1) // 2,
        "sampleRate": 4 * system.subcarrier_hz,
        "black16bIre": system.blanking + system.setup * (system.white - system.blanking) / 100,
        "white16bIre": float(system.white),
    } | changes
    return {
        "pcmAudioParameters": {"bits": 16, "isSigned": True, "sampleRate": 0},
        "videoParameters": {name: value for name, value in parameters.items() if value is not None},
        "fields": [
            {"isFirstField": i % 2 == 0, "seqNo": i + 1, "vbi": {"vbiData": [0, 0, 0]}}
            for i in range(count)
        ],
    }


def capture(path, system, codes, **changes):
    """Writes [field, row, sample] as a capture with its JSON file, and gives its source."""
    codes.tofile(path)
    with open(f"{path}.json", "w", encoding="ascii") as file:
        json.dump(metadata_of(system, len(codes), **changes), file)
    return f"tbcsrc location={path}"


def column(system, share):
    """The sample at a share of the picture's width, as ITU-R BT.601 places it."""
    return round(((122 if system is NTSC else 132) + 720 * share) / 13.5 * system.per_us)


def demodulated(system, frame):
    """U + jV at every sample, and luma, by a notch at the subcarrier."""
    seconds = np.arange(frame.size).reshape(frame.shape) / (system.per_us * 1e6)
    low_pass = signal.firwin(41, 0.6, fs=system.per_us, window="blackman")
    carrier = np.exp(-2j * np.pi * system.subcarrier_hz * seconds)
    chroma = 2j * ndimage.convolve1d(frame * carrier, low_pass)
    luma = frame - (chroma / carrier).imag
    if system is PAL:
        chroma[1::2] = chroma[1::2].conj()
    return chroma, luma
