"""gamutanalyzer against NumPy, zimg and FFmpeg's filters."""

import numpy as np
import pytest
from colour import Coding, hlg_nits, pq_nits, pq_signal
from pipelines import ffmpeg, launch, raw_source, readings
from scipy.ndimage import gaussian_filter

LOW, HIGH = (5 - 16) / 219, (246 - 16) / 219
PQ = Coding(colorimetry="bt2100-pq")


def scene(seed, low, high, noise, size=(120, 208)):
    """Clouds of colour from `low` to `high`, with grain, and fields that differ."""
    random = np.random.default_rng(seed)
    clouds = gaussian_filter(random.normal(size=(*size, 3)), (7, 7, 0))
    clouds[1::2] = np.roll(clouds[1::2], 9, axis=1)
    return np.interp(clouds, np.percentile(clouds, [2, 98]), [low, high]) + random.normal(0, noise, clouds.shape)


def reading(source, options=""):
    (record,), _ = readings(f"{source} ! gamutanalyzer {options}")
    return record


def check_gamut(record, signals):
    high, low = signals > HIGH + 1e-9, signals < LOW - 1e-9
    out = (high | low).any(axis=2)
    areas = {"area-out": out, "area-too-high": high.any(axis=2), "area-too-low": low.any(axis=2)}
    for i, name in enumerate(("red", "green", "blue", "luma")):
        areas[f"area-{name}"] = (high | low)[..., i]
    for name, marked in areas.items():
        assert record[name] == pytest.approx(100 * marked.mean(), abs=0.005), name
    assert record["rgb-max"] == pytest.approx(100 * signals.max(), abs=1e-3)
    assert record["rgb-min"] == pytest.approx(100 * signals.min(), abs=1e-3)
    assert record["passed"] == (out.mean() <= 0.01)


@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize(
    "coding",
    [
        ("I420", 8, "bt709", "mpeg2"),
        ("I420", 8, "bt601", "jpeg"),
        ("I420", 10, "bt2020", "cosited"),
        ("I422", 8, "bt601", "mpeg2"),
        ("I422", 10, "bt709", "mpeg2"),
        ("I422", 12, "bt709", "jpeg"),
        ("Y444", 10, "bt709", "mpeg2"),
        ("Y41B", 8, "bt601", "mpeg2"),
    ],
    ids=str,
)
def test_areas_and_extremes_are_numpys(tmp_path, coding, interlaced):
    coding = Coding(*coding, interlaced)
    # One far out, one about the limits, and two legal ones, whose extremes lie in other places.
    frames = [coding.encode(scene(*how)) for how in
              ((1, -0.3, 1.3, 0.05), (2, -0.04, 1.04, 0.04), (3, 0.1, 0.9, 0.01), (4, 0.3, 0.6, 0))]  # fmt: skip
    records, summary = readings(f"{coding.source(tmp_path, *frames)} ! gamutanalyzer")
    for record, planes in zip(records, frames, strict=True):
        check_gamut(record, coding.r103(coding.decode(planes)))
    assert records[0]["area-out"] > 20 and records[3]["area-out"] == 0
    assert summary["area-out"] == records[0]["area-out"] and not summary["passed"]
    assert "light-max" not in records[0] and "max-cll" not in summary


@pytest.mark.parametrize(
    ("coding", "formats"),
    [
        (Coding("I422", 10), ["v210", "UYVP", "Y210", "I422_10BE"]),
        (Coding("I420", 10), ["P010_10LE"]),
        (Coding("I420", 8), ["NV12", "YV12"]),
        (Coding("I422", 8), ["UYVY", "YUY2"]),
    ],
)
def test_packed_formats_read_as_planar_ones(tmp_path, coding, formats):
    planes = coding.encode(scene(5, -0.1, 1.1, 0.03, (48, 96)))
    for name in formats:
        convert = f"videoconvert dither=none chroma-mode=none ! video/x-raw,format={name},chroma-site=mpeg2"
        check_gamut(reading(f"{coding.source(tmp_path, planes)} ! {convert}"), coding.r103(coding.decode(planes)))


def test_any_number_of_threads_gives_the_same_readings(tmp_path):
    source = PQ.source(tmp_path, *(PQ.encode(scene(seed, -0.1 * seed, 0.9, 0.02)) for seed in range(3)))
    one, *more = (readings(f"{source} ! gamutanalyzer n-threads={count}") for count in (1, 0, 3, 100))
    assert one[0][2]["area-out"] > 0 and all(other == one for other in more)


def test_rgb_and_grey_are_measured_as_they_are(tmp_path):
    codes = np.round(16 + 219 * scene(6, -0.1, 1.1, 0.02)).clip(0, 255).astype(np.uint8)
    rgb, coding = (codes - 16.0) / 219, Coding()
    caps = "video/x-raw,width=208,height=120,framerate=25/1"
    record = reading(raw_source(tmp_path / "rgb", codes, f"{caps},format=RGB,colorimetry=2:1:5:1"))
    check_gamut(record, coding.r103(np.dstack([rgb, rgb @ coding.weights])))
    record = reading(raw_source(tmp_path / "grey", codes[..., 0], f"{caps},format=GRAY8,colorimetry=2:3:5:1"))
    check_gamut(record, coding.r103(rgb[..., [0] * 4]))


@pytest.mark.parametrize(("depth", "lowest", "highest"), [(8, 5, 246), (10, 20, 984), (12, 80, 3936)])
def test_the_preferred_range_includes_its_ends(tmp_path, depth, lowest, highest):
    coding = Coding("I422", depth)
    frames = [coding.encode(np.zeros((16, 32, 3))) for _ in range(4)]
    for planes, code in zip(frames, (lowest - 1, lowest, highest, highest + 1), strict=True):
        planes[0][:] = code
    records, _ = readings(f"{coding.source(tmp_path, *frames)} ! gamutanalyzer")
    assert [record["area-out"] for record in records] == [100, 0, 0, 100]


def test_it_says_which_signal_is_out_and_where(tmp_path):
    coding, rgb = Coding("Y444"), np.full((100, 200, 3), 0.5)
    rgb[20:60, 100:160, 2] = 1.3
    source = coding.source(tmp_path, coding.encode(rgb))
    record = reading(source)
    # The filter leaves the patch's outermost columns under the limit: 0.5 + 0.8 x 10/16.
    assert [record[f"out-{part}"] for part in ("left", "top", "width", "height")] == [101, 20, 58, 40]
    assert record["area-blue"] == record["area-out"] > 11 and record["area-red"] == 0
    assert "(B' 11." in record["violation"] and "58x40 pixels at 101,20" in record["violation"]
    assert reading(source, "max-area=12")["passed"] and reading(source, "max-level=131")["area-out"] == 0
    cropped = reading(source, "left=111 right=59 top=30 bottom=50")
    assert cropped["area-out"] == 100 and (cropped["out-left"], cropped["out-top"]) == (111, 30)


@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize(("left", "top"), [(8, 4), (9, 3), (2, 6)])
def test_a_crop_keeps_the_chroma_in_its_place(tmp_path, left, top, interlaced):
    coding, rgb = Coding(interlaced=interlaced), np.full((72, 96, 3), 0.5)
    rgb[20:52, 24:72] = scene(7, -0.3, 1.3, 0.05, (32, 48))
    planes = coding.encode(rgb)
    record = reading(coding.source(tmp_path, planes), f"left={left} top={top} right=5 bottom=1")
    check_gamut(record, coding.r103(coding.decode(planes))[top:-1, left:-5])


def test_ringing_passes_as_in_ffmpegs_filter(tmp_path):
    """Bars that overshoot after scaling, held to the nominal range that `signalstats` knows."""
    bars = "nullsrc=s=1920x16,format=yuv422p10le,geq=lum='if(mod(floor(X/105),2),64,940)':cb=512:cr=512"
    raw = ffmpeg(f"-f lavfi -i {bars},scale=1918:16:flags=spline,scale=1920:16:flags=spline -frames:v 1 -f rawvideo -")
    luma, *chroma = (p.reshape(16, -1) for p in np.split(np.frombuffer(raw, np.uint16), [30720, 46080]))
    filtered = ffmpeg(
        ["-f", "rawvideo", "-pix_fmt", "gray10le", "-s", "1920x16", "-i", "-", "-vf",
         "convolution=0m='1 2 3 4 3 2 1':0rdiv=1/16:0mode=row", "-f", "rawvideo", "-"],
        luma.tobytes(),
    )  # fmt: skip
    theirs = np.frombuffer(filtered, np.uint16)
    source = Coding("I422").source(tmp_path, [luma, *chroma])
    # FFmpeg rounds the filter's output, which moves each limit by half a code.
    record = reading(source, f"min-level={-50.1 / 876} max-level={100 + 49.9 / 876}")
    assert record["area-out"] == pytest.approx(100 * np.mean((theirs < 64) | (theirs > 940)))
    assert record["area-out"] > 1 and reading(source)["area-out"] == 0


@pytest.mark.parametrize("pattern", ["rp219", "ebu-75", "ebu-100", "pluge"])
@pytest.mark.parametrize("name", ["I420", "v210"])
def test_legal_bars_pass(pattern, name):
    assert reading(f"colorbarsrc pattern={pattern} num-buffers=1 ! video/x-raw,format={name}")["passed"]


@pytest.mark.parametrize("sampling", ["I420", "Y444"])
@pytest.mark.parametrize(("transfer", "peak"), [("pq", 1000), ("hlg", 1000), ("hlg", 2000)])
def test_light_levels_are_numpys(tmp_path, transfer, peak, sampling):
    coding = Coding(sampling, colorimetry=f"bt2100-{transfer}")
    scenes = [scene(8, 0, 0.6, 0.01), scene(9, 0.45, 0.55, 0), scene(10, 0, 0.05, 0)]
    frames = [coding.encode(rgb) for rgb in scenes]
    records, summary = readings(f"{coding.source(tmp_path, *frames)} ! gamutanalyzer hlg-peak={peak}")
    signals = [coding.decode(planes)[..., :3] for planes in frames]
    nits = [(pq_nits(rgb) if transfer == "pq" else hlg_nits(rgb, peak)).max(axis=2) for rgb in signals]
    assert [record["light-max"] for record in records] == pytest.approx([n.max() for n in nits], rel=2e-3)
    assert [record["light-average"] for record in records] == pytest.approx([n.mean() for n in nits], rel=1e-3)
    assert summary["max-cll"] == records[0]["light-max"] and summary["max-fall"] == records[1]["light-average"]


def test_pq_light_is_zimgs(tmp_path):
    coding = Coding("Y444", colorimetry="bt2100-pq")
    planes = coding.encode(scene(11, 0.1, 0.8, 0))
    linear = "zscale=min=2020_ncl:tin=smpte2084:pin=2020:rin=tv:m=gbr:p=2020:r=pc:t=linear:npl=1:agamma=0,format=gbrpf32le"
    raw = ffmpeg(f"-f rawvideo -pix_fmt yuv444p10le -s 208x120 -i - -vf {linear} -f rawvideo -", np.array(planes).tobytes())
    nits = np.frombuffer(raw, np.float32).reshape(3, -1).max(axis=0)
    record = reading(coding.source(tmp_path, planes))
    assert (record["light-max"], record["light-average"]) == pytest.approx((nits.max(), nits.mean()), rel=1e-3)


def graphics(nits):
    """White beside saturated colours, with hard edges that split the chroma samples."""
    light = np.full((96, 128, 3), 20.0)
    for i, colour in enumerate([(1, 1, 1), (0, 0, 1), (1, 1, 1), (1, 0, 0), (0, 1, 0)]):
        light[21:45, 11 + 20 * i : 31 + 20 * i] = nits * np.array(colour)
    return light


@pytest.mark.parametrize(
    ("change", "declared", "complaint"),
    [
        (None, "1000:400", None),
        (None, "0:0", None),
        (None, "850:400", "MaxCLL as 850"),
        (None, "1000:180", "MaxFALL as 180"),
        ((slice(70, 78), slice(50, 58), (0, 0, 1200)), "1000:400", "MaxCLL as 1000"),
        ((70, 50, 2000), "1000:400", "MaxCLL as 1000"),
    ],
)
def test_a_content_light_level_that_is_too_low_is_a_violation(tmp_path, change, declared, complaint):
    light = graphics(1000)
    if change:
        light[change[:2]] = change[2]
    source = PQ.source(tmp_path, PQ.encode(pq_signal(light)), more=f",content-light-level=(string){declared}")
    record = reading(source, "max-area=100")
    assert record["light-max"] > 1500  # Subsampling overshoots, which is no lie.
    assert complaint in record["violation"] if complaint else record["passed"], record


def test_an_honest_light_level_passes_after_x265(tmp_path):
    light = graphics(1000)
    rgb = pq_signal(light).astype(np.float32).transpose(2, 0, 1)[[1, 2, 0]]
    subsample = "zscale=m=2020_ncl:r=tv:f=lanczos,format=yuv420p10le"
    coded = ffmpeg(
        f"-f rawvideo -pix_fmt gbrpf32le -s 128x96 -i - -vf {subsample} "
        "-c:v libx265 -crf 23 -x265-params log-level=none -f hevc -",
        rgb.tobytes(),
    )
    raw = np.frombuffer(ffmpeg("-f hevc -i - -f rawvideo -", coded), np.uint16)
    planes = [raw[: 96 * 128].reshape(96, 128), raw[96 * 128 :]]
    declared = f",content-light-level=(string)1000:{round(light.max(axis=2).mean())}"
    record = reading(PQ.source(tmp_path, planes, more=declared), "max-area=100")
    assert record["passed"], record["violation"]


@pytest.mark.parametrize(
    ("options", "reason"), [("left=200 right=120", "leave nothing"), ("min-level=50 max-level=40", "is above")]
)
def test_settings_that_cannot_be_followed_are_refused(options, reason):
    run = launch(f"videotestsrc is-live=true num-buffers=1 ! gamutanalyzer {options} ! fakesink", check=False)
    assert run.returncode != 0 and reason in run.stderr
