"""patternanalyzer on RP 10 signals with faults of known size."""

import numpy as np
import pytest
from readback import HD, caps, compressed, noisy, picture, read, read_pipeline, scaled
from scipy import ndimage, signal

SD = (720, 486)
WIDE = (1920, 240)
BURSTS_MHZ = np.array([1.5, 2.0, 3.0, 3.6, 4.2])
LINE_US = 720 / 13.5


@pytest.mark.parametrize(
    ("options", "video"),
    [
        ("", caps("v210", HD)),
        ("", caps("I420", SD)),
        ("setup=7.5", caps("I422_10LE", SD)),
        ("setup=7.5", caps("RGB", (1280, 720))),
    ],
)
def test_a_clean_signal(options, video):
    [record], _ = read_pipeline(f"rp10src num-buffers=1 {options} ! {video}", "rp10")
    assert record["passed"], record["violation"]
    assert record["multiburst-frequencies"] == list(BURSTS_MHZ)
    assert np.abs(record["multiburst"]).max() < 0.1
    assert record["pulse-to-bar"] == pytest.approx(100, abs=1)
    assert [record["tilt"], record["overshoot"]] == pytest.approx([0, 0], abs=0.01)
    assert [record["black-level"], record["white-level"]] == pytest.approx([0, 100], abs=0.01)


@pytest.mark.parametrize("bend", [0, 0.01, -0.03, 0.1, 0.3])
def test_a_known_nonlinearity(bend):
    def chain(levels):
        return levels + bend * levels * (100 - levels) / 100

    steps = np.diff(chain(np.arange(0, 101, 10.0)))
    expected = 100 * (1 - steps.min() / steps.max())
    record = read(noisy(chain(picture("rp10src", SD)), 0.3), "rp10", depth=16)
    assert record["nonlinearity"] == pytest.approx(expected, abs=0.5)
    assert ("staircase is uneven" in record.get("violation", "")) == (expected > 5)


def test_eight_bits_are_uneven_by_themselves():
    # Ten steps share 219 codes: nine have 22 and one has 21.
    record = read(picture("rp10src", SD), "rp10 max-nonlinearity=0")
    assert record["nonlinearity"] == pytest.approx(100 / 22, abs=0.01) and record["passed"]


@pytest.mark.parametrize(("size", "kernel"), [(SD, [1, 2, 1]), (WIDE, [1, 1, 1, 1, 1])])
def test_a_known_filter(size, kernel):
    kernel = np.array(kernel) / np.sum(kernel)
    record = read(ndimage.convolve1d(picture("rp10src", size), kernel), "rp10", depth=16)
    rate_mhz = size[0] / LINE_US
    response = np.abs(signal.freqz(kernel, worN=BURSTS_MHZ, fs=rate_mhz)[1])
    assert record["multiburst"] == pytest.approx(20 * np.log10(response), abs=0.05)
    us = (np.arange(len(kernel)) - len(kernel) // 2) / rate_mhz
    pulse = np.cos(np.pi / 2 * us / 0.125) ** 2
    assert record["pulse-to-bar"] == pytest.approx(100 * pulse @ kernel, abs=0.2)
    assert "4.2 MHz burst" in record["violation"] and "pulses are too low" in record["violation"]


def test_the_tilt_of_a_coupling_capacitor():
    time_constant_us = 200
    decay = np.exp(-LINE_US / SD[0] / time_constant_us)
    record = read(signal.lfilter([1, -1], [1, -decay], picture("rp10src", SD)), "rp10", depth=16)
    top_us = 3 * LINE_US / 11 - 2
    assert record["tilt"] == pytest.approx(-100 * top_us / time_constant_us, abs=0.1)
    assert "window is not level" in record["violation"]


@pytest.mark.parametrize("delay", [14, -14])
def test_the_overshoot_of_an_echo(delay):
    clean = picture("rp10src", WIDE) * 0.8 + 10
    record = read(clean + 0.08 * (clean - np.roll(clean, delay, axis=1)), "rp10", depth=16)
    assert record["overshoot"] == pytest.approx(8, abs=0.1)
    assert "edges ring" in record["violation"] and "levels are wrong" in record["violation"]


def test_scaled_boxed_and_compressed():
    boxed = np.pad(scaled(picture("rp10src"), (1000, 600), "bicubic"), [(60, 60), (140, 140)])
    record = read(compressed(boxed, 18)[0], "rp10")
    assert record["passed"], record["violation"]


def test_bursts_past_nyquist_are_left_out():
    record = read(scaled(picture("rp10src", SD), (352, 240)), "rp10")
    assert record["multiburst-frequencies"] == [1.5, 2.0, 3.0]
    assert "too narrow to carry the bursts from 3.6 MHz" in record["violation"]


def test_another_sample_rate():
    source = f"rp10src num-buffers=1 sample-rate=74250000 ! {caps('v210', WIDE)}"
    [record], _ = read_pipeline(source, "rp10 sample-rate=74250000")
    assert record["passed"] and np.abs(record["multiburst"]).max() < 0.05
    [record], _ = read_pipeline(source, "rp10")
    assert "multiburst" not in record and "is sample-rate right?" in record["violation"]
