"""patternanalyzer on colour bars that others made, and on damage of known size."""

import itertools

import numpy as np
import pytest
from bars import GENERATORS, SIZE, WEIGHTS, ebu, generated, planar, read_frames, to_ycbcr
from pipelines import ffmpeg, output
from readback import caps, noisy, read_bytes, read_pipeline
from scipy import special

each_generator = pytest.mark.parametrize("generator", GENERATORS)
SWSCALE = "scale=in_color_matrix={},format=gbrp,{},scale=out_color_matrix={}"


def names_after(generator, graphs):
    matrix, kind = GENERATORS[generator]
    records = read_frames(generated(generator, *graphs, crf=23), matrix)
    assert {graph: record.get("bars") for graph, record in zip(graphs, records)} == dict.fromkeys(graphs, kind)
    return {graph: " ".join(record["diagnoses"]) for graph, record in zip(graphs, records)}


def read_planes(frames, matrix="bt709"):
    return read_frames([planar(frame) for frame in frames], matrix, pixels="yuv444p")


@each_generator
def test_honest_chains_pass_after_x264(generator):
    matrix = GENERATORS[generator][0]
    graphs = [
        "null",
        "scale=600:338,scale=896:504",
        "scale=672:504,pad=896:504:112:0",
        "scale=500:282,pad=896:504:198:110",
        "crop=800:450,scale=896:504",
        "noise=alls=12",
        "drawbox=200:100:500:90:black:fill,drawbox=250:130:400:20:white:fill",
        SWSCALE.format(matrix, "null", matrix),
    ]
    assert names_after(generator, graphs) == dict.fromkeys(graphs, "")


@pytest.mark.parametrize(
    ("pattern", "kind", "level"),
    [("smpte", "eg1-100", 100), ("smpte75", "plain-75", 75), ("smpte100", "ebu-100", 100), ("smpte-rp-219", "rp219", 75)],
)
def test_videotestsrc(pattern, kind, level):
    source = f"videotestsrc pattern={pattern} num-buffers=1"
    x264 = "x264enc pass=qual quantizer=23 threads=1 ! avdec_h264"
    for chain in (f"{caps('I420', (1280, 720))} ! {x264}", caps("v210", (1280, 720))):
        [record], _ = read_pipeline(f"{source} ! {chain}", "bars")
        assert (record["bars"], record["bar-level"]) == (kind, level)
        assert record["diagnosis"] == "ok", record["violation"]


@pytest.mark.parametrize("pattern", ["rp219", "eg1", "ebu-75", "ebu-100", "bt2111"])
def test_colorbarsrc_under_a_label_and_timecode(pattern):
    source = f"colorbarsrc pattern={pattern} label=Studio-4 num-buffers=1"
    for video in (caps("I420", (320, 240)), caps("v210", (1280, 720)), caps("BGRx", (640, 480))):
        [record], _ = read_pipeline(f"{source} ! {video} ! smptetcoverlay marks=vitc+text+blocks", "bars")
        assert record["bars"] == pattern and record["diagnosis"] == "ok", record.get("violation")
        assert record["chroma-delay"] == pytest.approx(0, abs=0.1)


@each_generator
def test_each_fault_has_its_one_name(generator):
    matrix = GENERATORS[generator][0]
    faults = {
        "scale=in_range=tv:out_range=pc": "range-expanded",
        "scale=in_range=pc:out_range=tv": "range-compressed",
        "swapuv": "chroma-swapped",
        SWSCALE.format(matrix, "shuffleplanes=0:2:1", matrix): "channels-swapped",
        SWSCALE.format(matrix, "lutrgb=r=val-5", matrix): "color-cast",
        "lutyuv=u=val+4": "color-cast",
        "hue=s=0": "no-chroma",
        "hue=h=5": "wrong-hue",
        "hue=s=0.9": "wrong-saturation",
        "eq=gamma=1.3": "wrong-gamma",
        "eq=brightness=0.05": "wrong-levels",
        "limiter=16:222:1": "clipped-whites",
        "chromashift=cbh=2:crh=2": "chroma-shifted",
        "hflip": "flipped",
        "swapuv,scale=in_range=pc:out_range=tv": "chroma-swapped range-compressed",
    }
    assert names_after(generator, faults) == faults


@pytest.mark.parametrize(("made", "label"), list(itertools.permutations(WEIGHTS, 2)))
def test_the_six_confusions_of_matrices(made, label):
    def zimg(matrix):
        return {"bt601": "470bg", "bt709": "709", "bt2020": "2020_ncl"}[matrix]

    encode = f"zscale=min=709:m={zimg(made)}"
    decode = f"setparams=colorspace=unknown,zscale=min={zimg(label)}:m=gbr:r=pc,format=gbrp"
    through_rgb = f"{encode},format=yuv444p,{decode},zscale=m={zimg(label)}:r=tv,format=yuv444p"
    records = read_frames(generated("smptehdbars", encode, through_rgb, crf=23), label)
    made, label = (f"BT.{name[2:]}" for name in (made, label))
    assert [record["diagnoses"] for record in records] == [["wrong-matrix"]] * 2
    assert [record["matrix"] for record in records] == [made] * 2
    assert f"made with {made}, labelled {label}" in records[0]["violation"]
    assert f"made with {made}, decoded as {label}" in records[1]["violation"]


def test_a_matrix_that_was_assumed_is_said_to_be():
    [record] = read_frames(generated("smptehdbars", "null"), None)
    assert "made with BT.709, labelled BT.601" in record["violation"] and "assumed" in record["violation"]


def test_one_wrong_coefficient():
    rgb = ebu()
    rgb[2] += (1.772 - 1.8556) * to_ycbcr(rgb, "bt709")[1]  # BT.601's Cb in B'.
    [record] = read_planes([to_ycbcr(rgb, "bt709")])
    assert record["diagnoses"] == ["wrong-matrix"] and "of Cb in B'" in record["violation"]


@pytest.mark.parametrize("level", [75, 100])
def test_a_processing_amplifier(level):
    settings = [(0, 1, 0.3, 1.01), (7.5, 0.925, -4, 0.925), (-3, 1.05, 12, 0.7), (2, 0.9, -33, 0.4), (0, 1, 150, 0.8)]
    luma, cb, cr = to_ycbcr(ebu(level), "bt709")
    frames = []
    for black, gain, hue, saturation in settings:
        chroma = (cb + 1j * cr) * saturation * np.exp(1j * np.radians(hue))
        frames.append(noisy(np.array([black + gain * luma, chroma.real, chroma.imag]), 2))
    for record, (black, gain, hue, saturation) in zip(read_planes(frames), settings):
        assert record["bar-level"] == level
        assert [record["black-level"], record["gain"]] == pytest.approx([black, 100 * gain], abs=0.3)
        assert record["hue"] == pytest.approx(hue, abs=0.2)
        assert record["saturation"] == pytest.approx(100 * saturation, abs=0.3)


@each_generator
def test_ffmpegs_hue_and_saturation(generator):
    settings = [(3, 1), (-10, 0.8), (25, 1.1)]
    frames = generated(generator, *(f"hue=h={hue}:s={gain}" for hue, gain in settings), crf=23)
    for record, (hue, gain) in zip(read_frames(frames, GENERATORS[generator][0]), settings):
        assert record["hue"] == pytest.approx(hue, abs=0.5)
        assert record["saturation"] == pytest.approx(100 * gain, abs=1)


def test_chroma_delay():
    colours = to_ycbcr(ebu(), "bt709")[:, 0, 56::112]

    def edges(levels, delay, width):
        past = np.arange(SIZE[0]) + 0.5 - delay - 112 * np.arange(1, 8)[:, None]
        return np.tile(levels[0] + np.diff(levels) @ special.ndtr(past / width), (SIZE[1], 1))

    delays = [0, 0.2, -0.7, 1.6, 4, -9.6]
    for width in (1, 4):
        frames = [[edges(colours[0], 0, 1), *(edges(part, delay, width) for part in colours[1:])] for delay in delays]
        records = read_planes([noisy(np.array(frame), 1) for frame in frames])
        assert [record["chroma-delay"] for record in records] == pytest.approx(delays, abs=0.1)
        assert [record["diagnosis"] for record in records[:2] + records[3:]] == ["ok"] * 2 + ["chroma-shifted"] * 3


@pytest.mark.parametrize("source", ["colorbarsrc", "videotestsrc pattern=smpte75"])
def test_siting_that_differs_from_the_caps(source):
    full = output(f"{source} num-buffers=1 ! {caps('Y444', (1000, 504))},colorimetry=bt709").tobytes()
    raw = "-f rawvideo -pix_fmt yuv444p -s 1000x504 -i -"
    frames = [ffmpeg(f"{raw} -vf zscale=c={site}:f=bicubic -f rawvideo -pix_fmt yuv420p -", full) for site in ("left", "center")]
    for site, delays in (("mpeg2", [0, -0.5]), ("jpeg", [0.5, 0])):
        records = read_frames(frames, "bt709", (1000, 504), site=site)
        assert [record["chroma-delay"] for record in records] == pytest.approx(delays, abs=0.1)
        assert [record["diagnoses"] for record in records] == [["chroma-shifted"] if delay else [] for delay in delays]
    assert all(record["passed"] for record in read_frames(frames, "bt709", (1000, 504), site=None))


@pytest.mark.parametrize("generator", ["smptehdbars", "pal100bars"])
@pytest.mark.parametrize(("transfer", "label"), [("709", "bt2020"), ("smpte2084", "bt2100-pq"), ("arib-std-b67", "bt2100-hlg")])
def test_a_conversion_is_no_fault(generator, transfer, label):
    matrix, kind = GENERATORS[generator]
    source = f"min={'709' if matrix == 'bt709' else '470bg'}:pin=709:tin=709:rin=tv"
    [frame] = generated(generator, f"zscale={source}:m=2020_ncl:p=2020:t={transfer}:npl=203:r=tv")
    [record] = read_frames([frame], label)
    assert (record["bars"], record["converted-from"], record["diagnosis"]) == (kind, "BT.709", "ok")
    if transfer == "709":
        assert read_frames([frame], "2:6:5:1")[0]["diagnoses"] == ["wrong-transfer"]


@pytest.mark.parametrize("made", ["bt2100-hlg", "bt2100-pq"])
def test_hdr_bars_under_another_label(made):
    video = caps("I422_10LE", (960, 540))
    frame = output(f"colorbarsrc pattern=bt2111 num-buffers=1 ! {video},colorimetry={made}").tobytes()
    for label in ("bt2100-hlg", "bt2100-pq", "bt2020"):
        [record], _ = read_bytes(frame, f"{video},colorimetry={label}", "bars")
        assert record["diagnoses"] == ([] if label == made else ["wrong-transfer"])


def test_a_grey_format_has_lost_its_chroma():
    source = f"videotestsrc pattern=smpte75 num-buffers=1 ! {caps('GRAY8', SIZE)}"
    [record], _ = read_pipeline(source, "bars")
    assert record["diagnosis"] == "no-chroma" and "hue" not in record and "chroma-delay" not in record
