"""patternanalyzer on camera charts that SciPy and FFmpeg have moved by known amounts."""

import numpy as np
import pytest
from pipelines import ffmpeg
from readback import (
    HD,
    caps,
    compressed,
    filtered,
    noisy,
    picture,
    read,
    read_all,
    read_bytes,
    read_pipeline,
    scaled,
)
from scipy import fft, ndimage

SD = (720, 540)
TE179 = "testchartsrc chart=te179"
RP38 = "testchartsrc chart=rp38-1"
RP32 = "testchartsrc chart=rp32"
ERRORS = ["red-h", "red-v", "blue-h", "blue-v"]


def shifted(levels, right, down):
    """By the shift theorem, which is exact for any fraction of a pixel."""
    spectrum = fft.rfft2(levels.astype(np.float32))
    moved = ndimage.fourier_shift(spectrum, (down, right), n=levels.shape[1])
    return fft.irfft2(moved, levels.shape)


def rgb_bytes(red, green, blue):
    return np.rint(np.clip(np.dstack([red, green, blue]) * 2.55, 0, 255)).astype(np.uint8).tobytes()


def misregistered(size, shifts):
    chart = picture(TE179, size)
    return rgb_bytes(shifted(chart, *shifts[:2]), chart, shifted(chart, *shifts[2:]))


def check_shifts(record, shifts, height, pixels=0.05):
    for name, shift in zip(ERRORS, shifts):
        assert record[name] * height / 100 == pytest.approx(shift, abs=pixels)
        assert np.array(record[f"{name}-marks"]) * height / 100 == pytest.approx(
            [shift] * 25, abs=pixels
        )


@pytest.mark.parametrize(
    ("size", "shifts"),
    [
        (HD, (0.1, -0.1, -3, 3)),
        (HD, (-0.37, 1.5, 0, -2.25)),
        (SD, (3, 3, -0.1, 0.6)),
        ((640, 480), (-1.3, -3, 0.25, 0.1)),
    ],
)
def test_channel_shifts(size, shifts):
    [record], _ = read_bytes(misregistered(size, shifts), caps("RGB", size), "te179")
    check_shifts(record, shifts, size[1])


@pytest.mark.parametrize(
    ("ours", "theirs"), [("I420", "yuv420p"), ("I422_10LE", "yuv422p10le"), ("Y444", "yuv444p")]
)
@pytest.mark.parametrize(
    ("size", "shifts"), [((1280, 720), (1.4, -0.3, -2, 0.7)), (SD, (3, -3, -0.1, 0.6))]
)
def test_channel_shifts_through_subsampled_chroma(ours, theirs, size, shifts):
    convert = "scale=out_color_matrix=bt709:flags=bicubic+accurate_rnd+full_chroma_inp"
    data = ffmpeg(
        f"-f rawvideo -pix_fmt rgb24 -s {size[0]}x{size[1]} -i - -vf {convert} "
        f"-f rawvideo -pix_fmt {theirs} -",
        misregistered(size, shifts),
    )
    [record], _ = read_bytes(data, caps(ours, size) + ",colorimetry=bt709", "te179")
    check_shifts(record, shifts, size[1])
    assert "red lies right of green" in record["violation"]
    assert "blue lies below green" in record["violation"]


def test_ffmpegs_shift_of_a_squeezed_noisy_chart():
    chart = scaled(picture(TE179), SD)
    colours = rgb_bytes(noisy(chart * 0.8, 0.5, 1), noisy(chart, 0.5, 2), noisy(chart + 9, 0.5, 3))
    raw = "-f rawvideo -pix_fmt rgb24"
    data = ffmpeg(f"{raw} -s 720x540 -i - -vf rgbashift=rh=-2:bv=1 {raw} -", colours)
    [record], _ = read_bytes(data, caps("RGB", SD), "te179")
    check_shifts(record, (-2, 0, 0, 1), SD[1])


def test_the_worst_mark_is_named_by_column_and_row():
    chart = picture(TE179, SD)
    red, blue = chart.copy(), chart.copy()
    red[432:, :144] = shifted(chart, 1, 0)[432:, :144]
    blue[108:216, 432:576] = shifted(chart, 0, -1)[108:216, 432:576]
    [record], _ = read_bytes(rgb_bytes(red, chart, blue), caps("RGB", SD), "te179")
    assert (record["red-h-position"], record["blue-v-position"]) == ("1-5", "4-2")
    assert "blue lies above green" in record["violation"]


def test_a_channel_that_is_not_there_gives_no_figures():
    chart = picture(TE179, SD)
    [record], _ = read_bytes(rgb_bytes(0 * chart, chart, chart), caps("RGB", SD), "te179")
    assert "red is missing" in record["violation"] and "red-h" not in record
    assert record["blue-h"] == pytest.approx(0, abs=0.002)
    record = read(chart, "te179")
    assert record["found"] and "grey format" in record["violation"] and "blue-h" not in record


def ring_places(size):
    """From the picture's centre, in pixels: RP 38.1 §3.7 on a raster of 858 x 525."""
    x, y = np.meshgrid(np.arange(17) - 8, np.arange(14) - 6.5)
    return (x * 858 / 20 / 720 * size[0] + 1j * y * 525 / 15 / 486 * size[1]).ravel()


def barrel_displacements(size, k):
    """Where the rings go when the point r of the result is taken from r (1 + k r²)."""
    corner = np.hypot(*size) / 2
    places = moved = ring_places(size)
    for _ in range(50):
        moved = places / (1 + k * np.abs(moved / corner) ** 2)
    return 100 * (moved - places) / size[1]


def barrel(levels, k):
    height, width = levels.shape
    y, x = np.mgrid[:height, :width] - np.array([height - 1, width - 1])[:, None, None] / 2
    factor = 1 + k * (x * x + y * y) / (width**2 + height**2) * 4
    places = [y * factor + (height - 1) / 2, x * factor + (width - 1) / 2]
    return ndimage.map_coordinates(levels, places, order=1)


def ring_readings(record):
    return np.array(record["ring-x"]) + 1j * np.array(record["ring-y"])


@pytest.mark.parametrize(
    ("size", "k"),
    [(HD, 0.03), (SD, 0.004), (SD, 0.02), (SD, 0.12), (SD, -0.008), ((480, 360), 0.05)],
)
def test_barrel_distortion(size, k):
    record = read(noisy(barrel(picture(RP38, size), k), 1), "rp38-1")
    expected = barrel_displacements(size, k)
    assert record["rings"] == 238
    assert np.abs(ring_readings(record) - expected).max() < 0.05
    assert record["distortion"] == pytest.approx(np.abs(expected).max(), abs=0.05)
    assert record["position"] in ("1-A", "17-A", "1-N", "17-N")
    for circle in (1, 2):
        fewest, most = ((np.abs(expected) > circle + margin).sum() for margin in (0.05, -0.05))
        assert fewest <= record[f"rings-past-{circle}"] <= most
    assert record["passed"] == (np.abs(expected).max() < 1)


def test_ffmpegs_lens():
    record = read(filtered(picture(RP38), "lenscorrection=k1=0.04:i=bilinear"), "rp38-1")
    # Its centre is the middle of a pixel, and it truncates: allow it one pixel.
    assert np.abs(ring_readings(record) - barrel_displacements(HD, 0.04)).max() < 100 / 1080


def test_one_ring_out_of_place():
    chart = picture(RP38, SD).copy()
    place = ring_places(SD)[3 * 17 + 11]
    x, y = round(place.real + 360), round(place.imag + 270)
    chart[y - 20 : y + 20, x - 20 : x + 20] = np.roll(chart[y - 20 : y + 20, x - 20 : x + 20], 6, 1)
    record = read(chart, "rp38-1")
    assert record["distortion"] == pytest.approx(600 / 540, abs=0.02)
    assert record["position"] == "12-D" and "ring 12-D is out of place" in record["violation"]
    assert record["rings"] == 238 and record["rings-past-1"] == 1


def test_rings_that_leave_the_picture_are_counted():
    record = read(np.roll(picture(RP38, SD), 12, axis=0), "rp38-1")
    assert record["rings"] == 238 - 17 and "17 of the 238 rings" in record["violation"]
    assert np.abs(ring_readings(record) - 1200j / 540).max() < 0.05


@pytest.mark.parametrize(
    ("source", "size"), [(HD, (720, 576)), (SD, (1280, 720)), (HD, (426, 240)), (SD, (540, 540))]
)
def test_a_scaled_and_compressed_linearity_chart(source, size):
    record = read(compressed(scaled(picture(RP38, source), size), 23)[0], "rp38-1")
    assert record["passed"] and record["distortion"] < 0.1


def test_the_grating_over_the_chart_and_a_letterbox():
    record = read(np.pad(picture(f"{RP38} grating=over", SD), [(90, 90), (0, 0)]), "rp38-1")
    assert record["passed"] and record["distortion"] < 0.05


@pytest.mark.parametrize(("source", "size", "reach"), [(HD, HD, 0.4), (SD, SD, 25), (HD, SD, 3)])
def test_jump_and_weave(source, size, reach):
    moves = np.random.default_rng(reach > 1).uniform(-reach, reach, (5, 2))
    chart = scaled(picture(RP32, source), size) * 0.9 + 5
    frames = [noisy(shifted(chart, *move), 2, seed) for seed, move in enumerate(moves)]
    records, summary = read_all(frames, "rp32")
    read_moves = [[r["offset-x"] * size[0] / 100, r["offset-y"] * size[1] / 100] for r in records]
    assert np.abs(read_moves - moves).max() < 0.0002 * size[1]
    weave, jump = 100 * np.ptp(moves, axis=0) / size
    assert [summary["weave"], summary["jump"]] == pytest.approx([weave, jump], abs=0.02)
    assert "jump" not in records[0]


def test_a_slip_of_one_row():
    chart = picture(RP32, SD)
    records, summary = read_all([chart, chart, np.roll(chart, 1, axis=0)], "rp32")
    assert [record["passed"] for record in records] == [True, True, False]
    assert summary["jump"] == pytest.approx(100 / 540, abs=0.002) and summary["weave"] < 0.002
    assert "moves up and down" in summary["violation"]


def test_a_compressed_target_is_steady():
    _, summary = read_all(compressed(picture(RP32, SD), 28, frames=5), "rp32")
    assert summary["passed"] and summary["jump"] < 0.01


@pytest.mark.parametrize("chart", ["te179", "rp38-1", "rp32"])
def test_clean_charts_with_wide_pixels(chart):
    video = f"{caps('v210', (720, 576))},pixel-aspect-ratio=64/45"
    _, summary = read_pipeline(f"testchartsrc chart={chart} num-buffers=2 ! {video}", chart)
    assert summary["passed"], summary["violation"]
    assert max(abs(summary.get(name, 0)) for name in [*ERRORS, "distortion", "jump"]) < 0.02
