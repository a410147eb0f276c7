"""patternanalyzer on zone plates that NumPy, SciPy and FFmpeg have damaged by known amounts."""

import numpy as np
import pytest
from readback import HD, caps, compressed, filtered, noisy, picture, read, read_pipeline, scaled
from scipy import ndimage, signal

ELLIPTICAL = "smptezoneplate pattern=elliptical amplitude=40"
SD = (720, 576)
KERNELS = {
    "none": [1],
    "1-2-1": [1, 2, 1],
    "pair": [1, 1],
    "box5": [1] * 5,
    "gaussian": signal.windows.gaussian(25, 3),
    "steep": signal.firwin(21, 0.6),
    "sharpen": [-1, 12, -1],
}


def taps(name):
    return np.array(KERNELS[name], float) / np.sum(KERNELS[name])


def gain(kernel, of_nyquist, feedback=1):
    return np.abs(signal.freqz(kernel, feedback, worN=np.pi * np.asarray(of_nyquist))[1])


def convolved(levels, across, down):
    return ndimage.convolve1d(ndimage.convolve1d(levels, across, axis=1), down, axis=0)


def curve_error(record, prefix, gains):
    """The largest error in dB where the true response is above -20 dB."""
    expected = 20 * np.log10(np.maximum(gains(record[f"{prefix}-frequencies"]), 1e-9))
    return np.abs(record[f"{prefix}-response"] - expected)[expected > -20].max()


def check_axis(record, prefix, kernel, feedback=1):
    assert curve_error(record, prefix, lambda f: gain(kernel, f, feedback)) < 0.5
    fine = np.linspace(0, record[f"{prefix}-frequencies"][-1], 5000)
    below = fine[gain(kernel, fine, feedback) < 0.5**0.5]
    if below.size:
        assert record[f"{prefix}-bandwidth"] == pytest.approx(below[0], rel=0.03)
    else:
        assert f"{prefix}-bandwidth" not in record


def numpy_plate(size, centre, rates, phase=0.0, twist=0.0):
    x = np.arange(size[0])[None, :] - centre[0]
    y = np.arange(size[1])[:, None] - centre[1]
    cycles = (rates[0] * x * x + rates[1] * y * y) / 2 + twist * x * y + phase
    return 50 + 40 * np.sin(2 * np.pi * cycles)


@pytest.mark.parametrize(
    ("across", "down", "size"),
    [
        ("1-2-1", "box5", HD),
        ("gaussian", "steep", HD),
        ("steep", "gaussian", SD),
        ("pair", "none", SD),
        ("sharpen", "1-2-1", SD),
        ("box5", "pair", (353, 289)),
    ],
)
def test_known_filters(across, down, size):
    record = read(convolved(picture(ELLIPTICAL, size), taps(across), taps(down)), "zoneplate")
    check_axis(record, "h", taps(across))
    check_axis(record, "v", taps(down))
    assert curve_error(record, "d", lambda f: gain(taps(across), f) * gain(taps(down), f)) < 0.5
    assert min(record["h-frequencies"][-1], record["v-frequencies"][-1]) >= 0.94
    assert record["aliasing"] < -40
    assert record["amplitude"] == pytest.approx(40, abs=0.5)


def test_a_filter_that_delays_some_frequencies_more_than_others():
    kernel, feedback = signal.butter(3, 0.4)
    record = read(signal.lfilter(kernel, feedback, picture(ELLIPTICAL) - 50) + 50, "zoneplate")
    check_axis(record, "h", kernel, feedback)
    assert "soft: horizontal bandwidth is 0.40" in record["violation"]


def test_a_filter_under_noise():
    soft = convolved(picture(ELLIPTICAL), taps("1-2-1"), taps("pair"))
    record = read(noisy(soft, 2), "zoneplate")
    check_axis(record, "h", taps("1-2-1"))
    check_axis(record, "v", taps("pair"))


def test_sharpening_is_named():
    record = read(convolved(picture(ELLIPTICAL, SD), taps("sharpen"), [1]), "zoneplate")
    assert record["peaking"] == pytest.approx(20 * np.log10(1.4), abs=0.1)
    assert "sharpened" in record["violation"]


@pytest.mark.parametrize("seed", range(8))
def test_centre_and_scale_come_from_the_picture(seed):
    random = np.random.default_rng(seed)
    size = random.integers(400, 900, 2)
    centre = size * random.uniform(0.2, 0.8, 2)
    plate = numpy_plate(size, centre, random.uniform(0.5, 1.6, 2) / size, random.random())
    record = read(convolved(plate, taps("1-2-1"), taps("1-2-1")), "zoneplate")
    assert [record["center-x"], record["center-y"]] == pytest.approx(centre, abs=0.1)
    check_axis(record, "h", taps("1-2-1"))
    check_axis(record, "v", taps("1-2-1"))


def test_a_bandwidth_past_the_plates_reach_is_left_out():
    record = read(convolved(picture("smptezoneplate"), [1], taps("steep") * 0.5) + 25, "zoneplate")
    assert record["v-frequencies"][-1] == pytest.approx(0.54)  # 1080 / 1920, less the edge
    assert "v-bandwidth" not in record and record["passed"]


@pytest.mark.parametrize("small", [(640, 360), (1280, 720)])
def test_nearest_neighbour_aliases_more_than_lanczos(small):
    def down_and_up(flags):
        return read(scaled(scaled(picture(ELLIPTICAL), small, flags), HD, flags), "zoneplate")

    nearest, lanczos = down_and_up("neighbor"), down_and_up("lanczos")
    assert nearest["aliasing"] > lanczos["aliasing"] + 10
    assert "false frequencies" in nearest["violation"]
    assert lanczos["h-bandwidth"] == pytest.approx(0.8 * small[0] / HD[0], rel=0.1)


def test_an_alias_of_known_size():
    # A gain that alternates by 10 % from column to column adds a mirrored wave at -20 dB.
    plate = 50 + (picture(ELLIPTICAL, SD) - 50) * (1 + 0.1 * (-1) ** np.arange(SD[0]))
    record = read(plate, "zoneplate")
    assert record["h-aliasing"] == pytest.approx(-20, abs=0.3)
    assert record["v-aliasing"] < -45


def test_what_passes_nyquist_unfiltered_is_aliasing():
    record = read(picture(ELLIPTICAL)[::2, ::2], "zoneplate")
    assert record["aliasing"] == pytest.approx(-3, abs=0.3)  # Half of each axis is folded.
    assert "h-bandwidth" not in record


def test_false_centres_do_not_mislead():
    record = read(picture(ELLIPTICAL)[1::3, 1::3], "zoneplate")
    assert [record["center-x"], record["center-y"]] == pytest.approx([959 / 3, 539 / 3], abs=0.05)


def test_black_bars_are_not_a_loss_of_response():
    boxed = np.pad(picture(ELLIPTICAL, SD), [(40, 40), (100, 140)])
    record = read(boxed, "zoneplate")
    assert record["passed"] and np.abs(record["h-response"] + record["v-response"]).max() < 0.1
    assert [record["center-x"], record["center-y"]] == pytest.approx([460, 328], abs=0.05)


def test_a_compressed_plate_passes():
    record = read(compressed(picture("smptezoneplate", (1280, 720)), 23)[0], "zoneplate")
    assert record["passed"], record["violation"]


@pytest.mark.parametrize("scan", ["progressive", "interleaved"])
def test_a_moving_plate_passes(scan):
    video = f"{caps('UYVY', SD)},framerate=25/1,interlace-mode={scan}"
    _, summary = read_pipeline(f"smptezoneplate kt=4 num-buffers=7 ! {video}", "zoneplate")
    assert summary["passed"] and summary["aliasing"] < -45 and summary["peaking"] < 0.1


def test_a_sheared_plate_gives_no_figures():
    record = read(numpy_plate(SD, (360, 288), (1 / 720, 1 / 576), twist=4e-5), "zoneplate")
    assert not record["found"] and "sheared" in record["violation"]


def test_ffmpegs_own_blur():
    record = read(filtered(picture(ELLIPTICAL, SD), "avgblur=sizeX=1:sizeY=2"), "zoneplate")
    check_axis(record, "h", np.ones(3) / 3)
    check_axis(record, "v", np.ones(5) / 5)


@pytest.mark.parametrize(
    ("plate", "source", "size"),
    [
        (ELLIPTICAL, (1280, 720), HD),
        (ELLIPTICAL, (320, 240), (1280, 720)),
        (ELLIPTICAL, (640, 720), (1280, 720)),
        ("smptezoneplate amplitude=40", (640, 360), (1280, 720)),
        ("smptezoneplate amplitude=40", (480, 360), (1280, 720)),
    ],
)
def test_an_enlargement_is_judged_by_what_its_source_could_hold(plate, source, size):
    clean = picture(plate, source)
    record = read(scaled(clean, size), "zoneplate")
    assert record["passed"], record["violation"]
    assert record["h-nyquist"] == pytest.approx(source[0] / size[0], abs=0.005)
    assert 0.75 < record["h-bandwidth"] / record["h-nyquist"] < 0.95  # Still of the output's.
    for kernels in ((taps("pair"), [1]), ([1], taps("1-2-1"))):
        assert read(scaled(convolved(clean, *kernels), size), "zoneplate")["diagnoses"] == ["soft"]


def test_a_round_plates_short_side_is_no_enlargement():
    record = read(convolved(picture("smptezoneplate", (1280, 720)), [1], taps("pair")), "zoneplate")
    assert record["v-nyquist"] == 1 and record["diagnoses"] == ["soft"]
