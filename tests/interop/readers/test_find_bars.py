"""What patternanalyzer takes for colour bars: analogue ones and ones from tape, and nothing else."""

import numpy as np
import pytest
from bars import SIZE, decoded, generated, planar, read_frames, stripes, to_ycbcr
from composite import NTSC, PAL, hacktv
from pipelines import ffmpeg, output, sample
from readback import SOURCES, caps, noisy, read_bytes, read_pipeline
from scipy import ndimage

NTSC_PICTURE = (slice(22, 261), slice(136, 892), slice(84, 104))  # Lines, samples and the burst.
PAL_PICTURE = (slice(24, 308), slice(186, 1106), slice(108, 130))


def read_composite(luma, chroma, system, picture):
    lines, samples, burst = picture
    planes = decoded(luma[lines], chroma[lines], system, burst)[:, :, samples]
    return planes, read_frames([planar(planes)], "bt601", planes.shape[:0:-1], "yuv444p")[0]


def first_field(name, system):
    return system.ire(np.fromfile(sample(name), "<u2").reshape(2, -1, system.samples)[0])


def test_hacktvs_card():
    field = hacktv(NTSC)[1]
    _, record = read_composite(field, field, NTSC, NTSC_PICTURE)
    assert (record["bars"], record["diagnosis"]) == ("ebu-75", "ok")
    assert [record["hue"], record["saturation"]] == pytest.approx([0, 100], abs=0.5)


def check_against_numpy(record, planes, middles, white, black):
    """`middles` are those of the bars from yellow on, and the patches are columns too."""
    colours = [(75, 75, 0), (0, 75, 75), (0, 75, 0), (75, 0, 75), (75, 0, 0), (0, 0, 75)]
    _, cb, cr = to_ycbcr(np.array(colours[: len(middles)]).T, "bt601")
    bars = np.array([planes[:, : planes.shape[1] * 5 // 8, x - 20 : x + 20].mean(axis=(1, 2)) for x in middles])
    neutral = planes[:, -40:-10, black - 15 : black + 15].mean(axis=(1, 2))
    bars -= neutral
    gain = np.vdot(cb + 1j * cr, bars[:, 1] + 1j * bars[:, 2]) / np.sum(cb**2 + cr**2)
    assert record["bars"] == "eg1"
    assert record["saturation"] == pytest.approx(100 * abs(gain), abs=1)
    assert record["hue"] == pytest.approx(np.degrees(np.angle(gain)), abs=0.5)
    levels = [np.median(planes[0, -40:-10, x - 15 : x + 15]) for x in (white, black)]
    assert [record["white-level"], record["black-level"]] == pytest.approx(levels, abs=0.5)


def test_bars_from_vhs():
    luma, chroma = (first_field(f"tbc/ntsc_svideo{part}.tbc", NTSC) for part in ("", "_chroma"))
    planes, record = read_composite(luma, chroma, NTSC, NTSC_PICTURE)
    check_against_numpy(record, planes, range(162, 756, 108), 200, 470)
    assert record["diagnoses"] == ["wrong-levels", "wrong-saturation", "chroma-shifted"]


def test_captured_bars_whose_sides_were_cut_off():
    field = first_field("tbc/pal_composite.tbc", PAL)
    planes, record = read_composite(field, field, PAL, PAL_PICTURE)
    check_against_numpy(record, planes, range(100, 900, 180), 170, 620)


def check_none_found(frames, pixels="yuv420p"):
    records = read_frames(list(frames.values()), "bt709", pixels=pixels)
    assert [name for name, record in zip(frames, records) if record["found"]] == []
    assert {record["diagnosis"] for record in records} == {"not-found"}


def test_other_patterns_are_no_bars():
    sources = [
        *SOURCES.values(),
        *(f"testchartsrc chart={chart}" for chart in ("rp27-2", "ieee205-calibration")),
        "testcardsrc",
        "colorbarsrc pattern=pluge",
        "smptezoneplate component=cb",
        "smptezoneplate pattern=h-sweep waveform=square",
        *(f"videotestsrc pattern={name}" for name in "black white red snow checkers-8 pinwheel gradient colors gamut bar chroma-zone-plate".split()),
    ]
    video = f"{caps('I420', SIZE)},colorimetry=bt709"
    frames = {source: output(f"{source} num-buffers=1 ! {video}").tobytes() for source in sources}
    others = "testsrc testsrc2 rgbtestsrc yuvtestsrc mandelbrot colorspectrum gradients life".split()
    check_none_found(frames | {name: generated(name, "null")[0] for name in others})


def test_other_stripes_and_programme_like_pictures_are_no_bars():
    random = np.random.default_rng(3)
    frames = {}
    for steps in (7, 8, 11, 16):
        for gamma in (0.45, 0.7, 1, 1.5, 2.2):
            greys = 100 * np.linspace(1, 0, steps) ** gamma
            frames[steps, gamma] = stripes(np.outer(greys, [1, 0.9, 0.7] if steps == 8 else [1, 1, 1]))
    frames["rainbow"] = stripes([(100, 0, 0), (100, 50, 0), (100, 100, 0), (0, 100, 0), (0, 0, 100), (30, 0, 50), (60, 0, 100)])
    for turn in range(12):
        frames["stripes", turn] = stripes(random.uniform(0, 100, (5 + turn, 3)))
    for scale in (4, 16, 56):
        blobs = ndimage.zoom(random.uniform(0, 100, (3, SIZE[1] // scale, SIZE[0] // scale)), (1, scale, scale), order=1)
        frames["blobs", scale] = np.pad(blobs, [(0, 0), (0, SIZE[1] - blobs.shape[1]), (0, 0)])
    frames["noise"] = noisy(np.full((3, *SIZE[::-1]), 50), 20)
    check_none_found({name: planar(to_ycbcr(rgb, "bt709")) for name, rgb in frames.items()}, "yuv444p")


@pytest.mark.parametrize("name", ["betacam-corrected.jpg", "ltc-camera-aac.mp4"])
def test_a_real_programme_is_no_bars(name):
    raw = ["-frames:v", "1", "-s", "896x504", "-f", "rawvideo", "-pix_fmt", "yuv420p", "-"]
    frame = ffmpeg(["-i", sample(name), *raw])
    check_none_found({name: frame})
    for pattern in SOURCES:
        assert not read_bytes(frame, caps("I420", SIZE), pattern)[1]["found"]


@pytest.mark.parametrize("pixel_format", ["I420", "YUV9", "RGB"])
def test_any_size_gets_an_answer(pixel_format):
    sizes = [(1, 1), (2, 300), (300, 2), (23, 7), (49, 48), (97, 61), (161, 13), (4001, 9)]
    for width, height in sizes:
        source = f"videotestsrc num-buffers=1 ! {caps(pixel_format, (width, height))}"
        [record], _ = read_pipeline(source, "bars")
        assert record["found"] or (width, height) != (97, 61) or pixel_format == "YUV9"
