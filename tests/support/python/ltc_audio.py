"""Gives samples to ltcparse, and spoils them."""

import numpy as np
from pipelines import ffmpeg, readings, sample
from scipy import signal

RATE = 48000


def raw(path, sample_format="f32le", rate=RATE, channels=1):
    return (
        f"filesrc location={path} ! rawaudioparse pcm-format={sample_format} sample-rate={rate} "
        f"num-channels={channels}"
    )


def source_of(folder, wave, rate=RATE):
    wave.astype("<f4").tofile(folder / "audio")
    return raw(folder / "audio", rate=rate)


def read_ltc(folder, wave, rate=RATE, settings=""):
    """The words and the summary."""
    return readings(f"{source_of(folder, wave, rate)} ! ltcparse {settings}")


def recording(name):
    return np.frombuffer(ffmpeg(f"-i {sample(name)} -f s16le -"), "<i2") / 32768


def timecodes(words):
    return [word["timecode"] for word in words]


def filtered(wave, order, hertz, kind):
    return signal.sosfilt(signal.butter(order, hertz, kind, fs=RATE, output="sos"), wave)


def noise(wave, decibels):
    return np.random.default_rng(1).normal(0, 10 ** (decibels / 20), len(wave))
