"""The waveform monitor's screen, against closed formulas, SciPy's filters and hacktv's signals."""

import numpy as np
import pytest
from composite import NTSC, PAL, each_system, hacktv, tbc_source
from marks import FULL
from pipelines import ffmpeg, output, raw_source
from scipy import signal
from screens import runs, screens, tube

FILTERS = ["lum", "ire-1958", "flat"]
SWEEPS = ["one-line", "two-lines", "one-field", "two-fields"]
PLAIN = "readings=false"  # No limits, so the trace is green everywhere.
COMPOSITE = f"{PLAIN} signal=composite"
LUM_POLES = [-7.132e6, -6.655e6 + 7.524e6j, -6.655e6 - 7.524e6j, -4.849e6 + 1.502e7j, -4.849e6 - 1.502e7j]  # fmt: skip
ANALOGUE = {
    "lum": ([1, 0, 2.355e7**2], np.poly(LUM_POLES).real),
    "ire-1958": ([1], [1, 2.353e7, 2.653e14, 1.117e21]),
    "flat": ([1], [1]),
}


def component(tmp_path, percent, more=""):
    """Plays [frame, row, column] as limited-range video of 16 bits."""
    codes = (4096 + np.asarray(percent) * 560.64).round().astype("<u2")
    _, height, width = codes.shape
    caps = f"video/x-raw,format=GRAY16_LE,width={width},height={height},framerate=25/1"
    return raw_source(tmp_path / "in.raw", codes, f"{caps},colorimetry=2:0:0:0{more}")


def flat_fields(levels, height=48, width=720):
    return np.broadcast_to(np.array(levels)[:, None, None], (len(levels), height, width))


def lit_rows(glow):
    """The top and bottom of the trace, without its halo."""
    rows = np.flatnonzero(glow.reshape(len(glow), -1).any(axis=1))
    return rows[0] + 1, rows[-1] - 1


@pytest.mark.parametrize("sweep", SWEEPS)
@pytest.mark.parametrize("kind", FILTERS)
def test_component_trace_sits_on_its_line(tmp_path, kind, sweep):
    levels = [*range(0, 101, 10), 7.5, -5, 105]
    shown = screens(component(tmp_path, flat_fields(levels)), f"{PLAIN} filter={kind} sweep={sweep}")
    for level, screen in zip(levels, shown, strict=True):
        error = tube(PLAIN).brightest_rows(screen) - tube(PLAIN).row_of(level)
        assert abs(error).max() <= (0 if level % 10 == 0 else 1), level


def with_picture(system, levels):
    """hacktv's signal without colour, with a flat level in each frame's picture."""
    frames = np.repeat(hacktv(system, options="--nocolour")[:1], len(levels), axis=0)
    us = np.arange(system.samples) / system.per_us
    window = np.interp(us, [11, 12, 60, 61], [0, 1, 1, 0])
    half = (system.lines + 1) // 2
    for first, end in ((23, half - 4), (half + 23, system.lines - 4)):
        active = (us > 9) & (us < 62.7)
        frames[:, first:end, active] = np.array(levels)[:, None, None] * window[active]
    return frames


@pytest.mark.parametrize("sweep", SWEEPS)
@pytest.mark.parametrize("kind", FILTERS)
def test_composite_trace_sits_on_its_line(tmp_path, kind, sweep):
    levels = [*range(-30, 121, 10)] if FULL else [-10, 50, 120]
    source = tbc_source(tmp_path / "in.tbc", NTSC.codes(with_picture(NTSC, levels)))
    pane = tube(COMPOSITE)
    lines = "" if "field" in sweep else "first-line=30 last-line=250"
    shown = screens(source, f"{COMPOSITE} filter={kind} sweep={sweep} {lines}")
    for level, screen in zip(levels, shown, strict=True):
        rows = pane.brightest_rows(screen)
        middle = slice(len(rows) * 15 // 100, len(rows) * 40 // 100)  # Picture, in every sweep.
        if sweep == "one-line":
            middle = slice(len(rows) * 30 // 100, len(rows) * 90 // 100)
            tip = rows[len(rows) * 4 // 100 : len(rows) * 5 // 100]
            assert abs(tip - pane.row_of(-40)).max() <= 1
        if "field" in sweep:  # Sync and blanking share the column, so look at the level's side.
            away = (np.arange(pane.rows.stop - pane.rows.start) - pane.row_of(level)) ** 2 > 64
            screen[pane.rows][away] = 0
            rows = np.argmax(screen[pane.rows, pane.columns, 2], axis=0)
            assert pane.brightness(screen)[round(pane.row_of(level)), middle].min() > 100
        assert abs(rows[middle] - pane.row_of(level)).max() <= 1, level


@pytest.mark.parametrize("size", [(320, 240), (641, 361), (1920, 1080), (3840, 2160)])
def test_any_size_and_set_up(tmp_path, size):
    shown = screens(component(tmp_path, flat_fields([0, 100])), f"{PLAIN} setup=7.5", size)
    pane = tube(f"{PLAIN} setup=7.5", size)
    for ire, screen in zip([7.5, 100], shown, strict=True):
        assert abs(pane.brightest_rows(screen) - pane.row_of(ire)).max() <= 1


def test_gain_and_centring_move_the_scale_with_the_trace(tmp_path):
    options = f"{PLAIN} gain=5 center-level=100"
    pane = tube(options)
    white = pane.lines[pane.bright[0]]
    assert abs(white - (pane.rows.stop - pane.rows.start - 1) / 2) <= 1
    pixels_per_ire = 5 * (tube(PLAIN).row_of(-50) - tube(PLAIN).row_of(120)) / 170
    levels = [100, 96, 90]
    for level, screen in zip(levels, screens(component(tmp_path, flat_fields(levels)), options)):
        (row,) = set(pane.brightest_rows(screen))
        assert row in pane.lines and abs(row - white - (100 - level) * pixels_per_ire) <= 1


@pytest.mark.parametrize("kind", FILTERS)
def test_a_sine_keeps_the_height_that_the_analogue_filter_gives(tmp_path, kind):
    hertz = np.array([0.5e6, 1e6, 2e6, 3.58e6])
    phases = np.linspace(0, 2 * np.pi, 32)[:, None] + 2 * np.pi * hertz[:, None, None] * np.arange(1920) / 36e6  # fmt: skip
    shown = screens(component(tmp_path, 50 + 50 * np.sin(phases)), f"{PLAIN} filter={kind}")
    top, bottom = ANALOGUE[kind]
    gains = abs(signal.freqs(top, bottom, 2 * np.pi * hertz)[1]) * bottom[-1] / top[-1]
    for gain, screen in zip(gains, shown, strict=True):
        wanted = tube(PLAIN).row_of([50 + 50 * gain, 50 - 50 * gain])
        assert abs(lit_rows(tube(PLAIN).glow(screen)[:, 100:]) - wanted).max() <= 1


def test_parade_has_flat_beside_lum(tmp_path):
    wave = 50 + 30 * np.sin(np.linspace(0, 6, 16)[:, None] + np.arange(1920) * 2 * np.pi * 3.6 / 36)
    options = f"{PLAIN} parade=true"
    (screen,) = screens(component(tmp_path, [wave]), options)
    for side, swing in enumerate([30, 0]):
        pane = tube(options, pane=side)
        wanted = pane.row_of([50 + swing, 50 - swing])
        assert abs(lit_rows(pane.glow(screen)[:, 50:]) - wanted).max() <= 1


@pytest.mark.parametrize("sweep", SWEEPS)
def test_one_stray_sample_shows_where_it_is(tmp_path, sweep):
    random = np.random.default_rng(5)
    places = [(0, 0), (1079, 1919), *zip(random.integers(1080, size=4), random.integers(1920, size=4))]  # fmt: skip
    frames = np.full((len(places), 1080, 1920), 20, np.float32)
    for frame, place in zip(frames, places):
        frame[place] = 95
    pane = tube(PLAIN)
    shown = screens(component(tmp_path, frames), f"{PLAIN} filter=flat sweep={sweep}")
    for (y, x), screen in zip(places, shown, strict=True):
        glow = pane.glow(screen)
        along = {
            "one-line": (x + 0.5) / 1920,
            "two-lines": (y % 2 + (x + 0.5) / 1920) / 2,
            "one-field": (y + 0.5) / 1080,
            "two-fields": (y % 2 * 540 + y // 2 + 0.5) / 1080,
        }[sweep]
        top, _ = lit_rows(glow)
        assert abs(top - pane.row_of(95)) <= 1
        assert abs(np.argmax(glow[top]) + 0.5 - along * glow.shape[1]) <= 1.5
        assert glow[top].max() > 50
        brightness = pane.brightness(screen)
        assert brightness[top].max() < brightness[int(pane.row_of(20))].min() / 3


def test_brightness_rises_with_the_share_of_lines(tmp_path):
    levels = [15, 35, 55, 75, 95]
    rows = np.repeat([*levels, 5], [1, 3, 9, 27, 81, 419])
    (screen,) = screens(component(tmp_path, [np.tile(rows[:, None], 64)]), PLAIN)
    glow = tube(PLAIN).brightness(screen)[:, 10]
    peaks = [glow[int(y) - 1 : int(y) + 3].max() for y in tube(PLAIN).row_of(levels)]
    assert (np.diff(peaks) > 15).all(), peaks


@pytest.mark.parametrize(("magnification", "centre"), [(1, 50), (10, 25), (50, 25.5)])
def test_a_selected_line_is_connected_and_magnified(tmp_path, magnification, centre):
    frame = np.full((16, 720), 50.0)
    frame[4, :180], frame[4, 180:] = 15, 85  # Line 5 steps up a quarter of the way along.
    options = f"filter=flat line=5 magnification={magnification} center-time={centre}"
    (screen,) = screens(component(tmp_path, [frame]), f"{PLAIN} {options}")
    pane = tube(PLAIN)
    glow = pane.glow(screen)
    assert abs(lit_rows(glow) - pane.row_of([85, 15])).max() <= 1
    assert len(runs(glow.any(axis=1) | np.isin(np.arange(len(glow)), pane.lines))) == 18 - 7 + 1
    crossing = np.flatnonzero(glow[int(pane.row_of(50)) + 1]).mean()
    start = max(centre / 100 - 0.5 / magnification, 0)
    assert abs(crossing - (0.25 - start) * magnification * glow.shape[1]) <= 2


def test_fields_stand_in_the_order_in_which_they_are_shown(tmp_path):
    frame = np.tile(np.array([[20], [80]]), (8, 64))
    for order, wanted in [("top", [20, 80]), ("bottom", [80, 20])]:
        more = f",interlace-mode=interleaved,field-order={order}-field-first"
        source = component(tmp_path, [frame], more) + f" ! capssetter caps=video/x-raw{more}"
        (screen,) = screens(source, f"{PLAIN} sweep=two-fields")
        rows = tube(PLAIN).brightest_rows(screen)
        assert list(rows[[5, -5]]) == list(tube(PLAIN).row_of(wanted))
        (screen,) = screens(source, f"{PLAIN} field=second")
        assert set(tube(PLAIN).brightest_rows(screen)) == {tube(PLAIN).row_of(wanted[1])}


@pytest.mark.parametrize("options", ["", "max-level=70 min-level=40", "sweep=one-field"])
def test_readings_from_the_trace_are_the_meters(options):
    """view=picture draws no trace, so its readings come from the analyzer's own meter."""
    source = "videotestsrc num-buffers=2 pattern=snow ! video/x-raw,format=I420,width=717,height=99"
    panels = [screens(source, f"{options} view={view}")[..., -140:, :] for view in ("waveform", "picture")]  # fmt: skip
    assert np.array_equal(*panels) and not np.array_equal(panels[0][0, 50:], panels[0][1, 50:])


@pytest.mark.parametrize("view", ["waveform", "picture"])
@pytest.mark.parametrize(("rows", "passed"), [(1, True), (3, False)])
def test_no_figure_is_red_under_a_green_verdict(tmp_path, view, rows, passed):
    frame = np.full((1, 200, 720), 50.0)
    frame[0, :rows] = 108
    (screen,) = screens(component(tmp_path, frame), f"view={view}")
    verdict, figures = screen[45, -12], screen[100:, -165:]
    assert (verdict[1] > verdict[0]) == passed
    assert ((figures[..., 0] > 200) & (figures[..., 1] < 100)).any() != passed


def test_rows_that_repeat_count_as_often_as_they_come(tmp_path):
    """Runs of 1 to 20 like rows, against the same rows in an order where few neighbours are alike."""
    rows = np.random.default_rng(5).uniform(-7, 109, (20, 8)).repeat(90, axis=1)
    frame = rows.repeat(np.arange(1, 21), axis=0)
    in_runs, mixed = screens(component(tmp_path, [frame, frame[np.arange(210) * 23 % 210]]))
    assert np.array_equal(in_runs[40:], mixed[40:])


def between(glow, system, first_us, last_us):
    """The columns of a one-line sweep, which starts 1 µs before sync."""
    per_us = glow.shape[-1] * system.line_hz / 1e6
    return glow[..., round((first_us + 1) * per_us) : round((last_us + 1) * per_us)]


@each_system
def test_hacktv_shows_its_sync_and_whole_burst_wherever_the_line_starts(tmp_path, system):
    frames = hacktv(system)[:2]
    shifted = np.roll(frames.ravel(), 333).reshape(frames.shape)
    source = tbc_source(tmp_path / "in.tbc", system.codes(shifted))
    pane = tube(COMPOSITE)
    for screen in screens(source, f"{COMPOSITE} filter=flat line=100"):
        glow = pane.glow(screen)
        assert abs(lit_rows(between(glow, system, 1.5, 3.5)) - pane.row_of(-system.sync)).max() <= 1
        burst = lit_rows(between(glow, system, 6.2, 7.2))
        assert abs(burst - pane.row_of([system.sync / 2, -system.sync / 2])).max() <= 1.5


def test_the_dc_restorer_takes_hum_out_of_the_trace(tmp_path):
    frame = hacktv(PAL)[:1]
    hum = 5 * np.sin(np.arange(frame.size) * 4 * np.pi / frame.size).reshape(frame.shape)
    source = tbc_source(tmp_path / "in.tbc", PAL.codes(frame + hum))
    pane = tube(COMPOSITE)
    for restore, swing in [("true", 0), ("false", 5)]:
        (screen,) = screens(source, f"{COMPOSITE} dc-restore={restore} first-line=24 last-line=310")
        porch = lit_rows(between(pane.glow(screen), PAL, 9, 10))
        assert abs(porch - pane.row_of([swing, -swing])).max() <= 1


def test_single_fields_make_a_steady_two_field_sweep(tmp_path):
    frames = with_picture(NTSC, [30, 80])
    second = np.concatenate([frames[1, 263:], frames[0, :1]])
    fields = np.array([frames[0, :263], second, frames[0, :263]])
    source = tbc_source(tmp_path / "in.tbc", NTSC.codes(fields))
    pane = tube(COMPOSITE)
    first, *others = screens(source, f"{COMPOSITE} sweep=two-fields")
    assert not pane.glow(first)[:, -300:].any()
    for screen in others:
        glow = pane.glow(screen)
        tops = [lit_rows(glow[:, 100:300])[0], lit_rows(glow[:, -300:-100])[0]]
        assert abs(tops - pane.row_of([30, 80])).max() <= 1


def highlights(screen, red, green, blue):
    """Where each channel is strong or weak, as asked."""
    return ((screen > 150) == [red, green, blue]).all(axis=2) & (np.ptp(screen, axis=2) > 100)


def test_picture_view_keeps_one_bad_sample_when_it_shrinks(tmp_path):
    frame = np.full((1080, 1920), 50.0)
    marks = {(1, 0, 0): (101, 301, 108), (0, 0, 1): (703, 1500, -7), (1, 1, 0): (6, 0, 100), (0, 1, 1): (1079, 1919, 0)}  # fmt: skip
    for y, x, level in marks.values():
        frame[y, x] = level
    (screen,) = screens(component(tmp_path, [frame]), "view=picture filter=flat", (192, 108))
    coloured = np.argwhere(np.ptp(screen, axis=2) > 0)
    assert sorted(map(tuple, coloured)) == sorted((y // 10, x // 10) for y, x, _ in marks.values())
    for channels, (y, x, _) in marks.items():
        pixel = screen[y // 10, x // 10]
        assert tuple(pixel > 0.7 * pixel.max()) == channels


def test_picture_view_marks_what_the_filter_passes_over_its_cause(tmp_path):
    frame = np.full((108, 192), 100.0 - 1)
    frame[10, 50] = frame[20, 100:140] = 108  # LUM takes the one sample back within the limit.
    options = "view=picture sample-rate=13500000"
    (screen,) = screens(component(tmp_path, [frame]), options, (192, 108))
    rows, columns = np.nonzero(highlights(screen, 1, 0, 0))
    assert set(rows) == {20} and 100 <= columns.min() <= 102 and 137 <= columns.max() <= 139


@pytest.mark.parametrize(
    ("name", "ffmpeg_name"),
    [("RGBA", "rgba"), ("I420", "yuv420p"), ("NV12", "nv12"), ("UYVY", "uyvy422"), ("I422_10LE", "yuv422p10le")],
)  # fmt: skip
def test_other_output_formats_show_the_same_screen(name, ffmpeg_name):
    source = "videotestsrc num-buffers=1 pattern=smpte75"
    (wanted,) = screens(source)
    colour = "" if name == "RGBA" else ",colorimetry=bt709"
    made = output(f"{source} ! ieee205scope ! video/x-raw,format={name}{colour}")
    read = f"-f rawvideo -pix_fmt {ffmpeg_name} -s 960x540 -i - -f rawvideo -pix_fmt"
    if name == "RGBA":
        assert ffmpeg(f"{read} rgb24 -", made.tobytes()) == wanted.astype(np.uint8).tobytes()
        return
    luma = np.frombuffer(ffmpeg(f"{read} yuv444p -", made.tobytes()), np.uint8)[: 960 * 540]
    assert abs(luma - 16.0 - (wanted @ [0.2126, 0.7152, 0.0722]).ravel() * 219 / 255).max() <= 2
