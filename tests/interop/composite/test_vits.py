"""vitsanalyzer on hacktv's test lines, with damage whose size is known from its formula."""

import numpy as np
import pytest
from composite import NTSC, PAL, PAL_M, capture, each_system, fields_of, hacktv, tbc_source
from pipelines import launch, readings, sample
from scipy import fft, integrate, ndimage, signal

LINES = {NTSC: [17, 280], PAL: [17, 18, 330, 331], PAL_M: [17, 280]}
BURSTS_MHZ = {NTSC: [0.5, 1, 2, 3, 3.58, 4.2], PAL: [0.5, 1, 2, 4, 4.8, 5.8]}
RISER_IRE = {NTSC: 18, PAL: 20}
T_US = {NTSC: 0.125, PAL: 0.1}
# Each figure's ideal, and how far an undamaged line may read from it.
IDEAL = {
    "bar": (100, 0.05),
    "tilt": (0, 0.05),
    "pulse-to-bar": (100, 1),
    "k-factor": (0, 0.3),
    "nonlinearity": (0, 0.1),
    "chroma-gain": (100, 0.1),
    "chroma-delay": (0, 1),
    "differential-gain": (0, 0.1),
    "differential-phase": (0, 0.1),
    "intermodulation": (0, 0.05),
    "multiburst": ([0] * 6, 0.05),
}


def clean(system, frames=4):
    return hacktv(system, options="--vits")[:frames].copy()


@pytest.fixture
def run(tmp_path):
    """Gives the records and the summary. The codes leave room below sync and above white."""

    def measure(system, frames, options=""):
        codes = (20000 + 280 * fields_of(system, frames)).round().clip(0, 65535).astype("<u2")
        levels = {"white16bIre": 48000, "black16bIre": 20000, "blanking16bIre": 20000}
        source = capture(tmp_path / "in.tbc", system, codes, **levels)
        return readings(f"{source} ! vitsanalyzer {options}")

    return measure


@pytest.fixture
def measure(run):
    return lambda *arguments: run(*arguments)[1]


def expect(summary, name, value, tolerance):
    print(f"{name}: off by {np.abs(np.array(summary[name]) - value).max():.3f}")
    assert summary[name] == pytest.approx(value, abs=tolerance), name


def expect_ideal(summary, but=()):
    for name, (value, tolerance) in IDEAL.items():
        if name not in but:
            expect(summary, name, value, tolerance)


def in_spectrum(system, frames, response):
    """Through a linear filter, whose response is a function of MHz."""
    mhz = fft.rfftfreq(frames.size, 1 / system.per_us)
    return fft.irfft(fft.rfft(frames.ravel()) * response(mhz), frames.size).reshape(frames.shape)


def near_subcarrier(system, mhz):
    return np.clip((1.6 - np.abs(mhz - system.subcarrier_hz / 1e6)) / 0.4, 0, 1)


def on_test_lines(system, frames, change):
    """Changes the test lines clear of sync and burst."""
    rows = np.array(LINES[system]) - 1
    active = slice(round(9.4 * system.per_us), None)
    frames[:, rows, active] = change(frames)[:, rows, active]
    return frames


def noise(shape, ire):
    return np.random.default_rng(63).normal(0, ire, shape)


def noise_db(system, ire, weighted):
    """White noise, of which the band up to 5 MHz counts."""

    def weight(mhz):
        x = 2 * np.pi * mhz * 0.245
        return (1 + (x / 4.5) ** 2) / (1 + ((1 + 1 / 4.5) * x) ** 2) if weighted else 1

    return 40 - 10 * np.log10(ire**2 * integrate.quad(weight, 0.01, 5)[0] / (system.per_us / 2))


@pytest.mark.parametrize("system", [NTSC, PAL, PAL_M], ids=str)
def test_hacktv_reads_as_ideal(system, measure):
    summary = measure(system, clean(system))
    assert summary["found"] and summary["passed"] and summary["lines"] == LINES[system]
    expect_ideal(summary)
    alike = PAL if system is PAL else NTSC
    expect(summary, "multiburst-frequencies", BURSTS_MHZ[alike], 0.005)
    expect(summary, "pulse-width", 2000 * T_US[alike], 3)
    assert summary["snr"] > 90


@pytest.mark.parametrize(("system", "samples"), [(NTSC, 858), (NTSC, 1820), (PAL, 1280)], ids=str)
def test_whole_frames_at_other_rates(system, samples, tmp_path):
    codes = system.codes(hacktv(system, samples, "--vits", 2))
    records, _ = readings(f"{tbc_source(tmp_path / 'in.raw', codes)} ! vitsanalyzer")
    expect_ideal(records[0])


def test_pal_sampled_at_four_times_the_subcarrier(measure):
    stream = signal.resample(clean(PAL).ravel(), 4 * (1135 * 625 + 4))
    expect_ideal(measure(PAL, stream.reshape(4, -1)[:, :-4].reshape(4, 625, 1135)))


@each_system
@pytest.mark.parametrize("gain", [0.5, 0.93, 1.1])
def test_gain_changes_only_the_bar(system, gain, measure):
    summary = measure(system, gain * clean(system, 1))
    expect(summary, "bar", 100 * gain, 0.05)
    expect_ideal(summary, but=["bar"])


@each_system
@pytest.mark.parametrize("bend", [-0.15, 0.04])
def test_a_bent_transfer(system, bend, measure):
    def transfer(ire):
        return ire + bend * ire**2 / 100

    summary = measure(system, transfer(clean(system, 1)))
    treads = RISER_IRE[system] * np.arange(6)
    risers = np.diff(transfer(treads))
    expect(summary, "bar", transfer(100), 0.05)
    expect(summary, "nonlinearity", 100 * np.ptp(risers) / risers.max(), 0.1)
    expect(summary, "differential-gain", 100 * np.ptp(1 + 2 * bend * treads / 100), 0.1)
    expect(summary, "differential-phase", 0, 0.1)
    peak = 40 if system is NTSC else 50
    expect(summary, "intermodulation", bend * peak**2 / 2 / transfer(100), 0.05)


def test_a_clipped_top_tread(measure):
    summary = measure(PAL, np.minimum(clean(PAL, 1), 80))
    expect(summary, "bar", 80, 0.05)
    expect(summary, "nonlinearity", 100, 0.1)


@each_system
@pytest.mark.parametrize(("gain", "degrees"), [(0.08, 0), (0, -6), (-0.2, 12)])
def test_differential_gain_and_phase(system, gain, degrees, measure):
    def damage(frames):
        chroma = in_spectrum(system, frames, lambda mhz: near_subcarrier(system, mhz))
        share = (frames - chroma) / (5 * RISER_IRE[system])
        analytic = signal.hilbert(chroma.ravel()).reshape(frames.shape)
        turned = analytic * (1 + gain * share) * np.exp(1j * np.radians(degrees) * share)
        return frames - chroma + turned.real

    summary = measure(system, on_test_lines(system, clean(system, 1), damage))
    expect(summary, "differential-gain", 100 * abs(gain), 0.2)
    expect(summary, "differential-phase", abs(degrees), 0.1)


@each_system
@pytest.mark.parametrize(("gain", "ns"), [(1, 25), (0.8, -60), (1.15, 140), (0.4, -400)])
def test_chroma_gain_and_delay(system, gain, ns, measure):
    def response(mhz):
        return 1 + near_subcarrier(system, mhz) * (gain * np.exp(-2j * np.pi * mhz * ns / 1000) - 1)

    summary = measure(system, in_spectrum(system, clean(system, 1), response))
    expect(summary, "chroma-gain", 100 * gain, 0.3)
    expect(summary, "chroma-delay", ns, 1)


@each_system
@pytest.mark.parametrize(("order", "corner_mhz"), [(1, 3), (2, 4), (4, 3.5)])
def test_a_low_pass_filter(system, order, corner_mhz, measure):
    b, a = signal.butter(order, corner_mhz, fs=system.per_us)
    frames = clean(system, 1)
    summary = measure(system, signal.lfilter(b, a, frames.ravel()).reshape(frames.shape))
    _, response = signal.freqz(b, a, BURSTS_MHZ[system], fs=system.per_us)
    expect(summary, "multiburst", 20 * np.log10(np.abs(response)), 0.1)
    expect(summary, "bar", 100, 0.05)
    if order < 4:  # The delay is then about the same across the pulse's sidebands.
        _, (low, high) = signal.group_delay((b, a), [0, system.subcarrier_hz / 1e6], fs=system.per_us)
        expect(summary, "chroma-delay", 1000 * (high - low) / system.per_us, 2)


@each_system
def test_a_soft_pulse(system, measure):
    sigma_us = 0.08
    frames = in_spectrum(system, clean(system, 1), lambda mhz: np.exp(-2 * (np.pi * mhz * sigma_us) ** 2))
    us = np.arange(-1000, 1001) / 1000
    pulse = np.cos(np.pi * us / 4 / T_US[system]) ** 2 * (np.abs(us) < 2 * T_US[system])
    soft = ndimage.gaussian_filter1d(pulse, 1000 * sigma_us)
    summary = measure(system, frames)
    expect(summary, "pulse-to-bar", 100 * soft.max(), 0.3)
    expect(summary, "k-pulse-to-bar", 25 * (1 / soft.max() - 1), 0.15)
    expect(summary, "pulse-width", np.sum(soft > soft.max() / 2), 3)


@each_system
@pytest.mark.parametrize(("share", "t", "mask"), [(0.05, 11, 1), (-0.04, -12, 1), (0.08, 6, 1.5)])
def test_an_echo(system, share, t, mask, measure):
    delay_us = t * T_US[system]
    frames = in_spectrum(system, clean(system, 1), lambda mhz: 1 + share * np.exp(-2j * np.pi * mhz * delay_us))
    expect(measure(system, frames), "k-factor", 100 * abs(share) / mask, 0.3)


@each_system
def test_tilt(system, measure):
    """A coupling capacitor makes the bar droop as exp(-t / 300 µs)."""
    frames = clean(system, 1)
    b, a = signal.butter(1, 1 / (2 * np.pi * 300), "high", fs=system.per_us)
    row = frames[0, 16] * (np.arange(system.samples) > 10 * system.per_us)
    frames[0, 16] += signal.lfilter(b, a, row) - row
    half_us = 5 if system is PAL else 18 * 63.556 / 128
    summary = measure(system, frames, "last-line=17")
    expect(summary, "tilt", 100 * (np.exp((half_us - 1) / 300) - 1), 0.05)
    expect(summary, "bar", 100 * np.exp(-half_us / 300), 0.05)


def test_chroma_that_is_compressed(measure):
    def damage(frames):
        chroma = in_spectrum(NTSC, frames, lambda mhz: near_subcarrier(NTSC, mhz))
        analytic = signal.hilbert(chroma.ravel()).reshape(frames.shape)
        size = np.abs(analytic) / 40
        return frames - chroma + (analytic * (1 - 0.1 * size) * np.exp(1j * np.radians(4) * size)).real

    summary = measure(NTSC, on_test_lines(NTSC, clean(NTSC, 1), damage))
    expect(summary, "chroma-nonlinearity", 100 * (1 - 0.9 / 0.95), 0.1)
    expect(summary, "chroma-phase-nonlinearity", 3, 0.1)


@each_system
@pytest.mark.parametrize("ire", [0.1, 1, 5])
def test_noise(system, ire, measure):
    summary = measure(system, clean(system) + noise(clean(system).shape, ire))
    assert summary["lines"] == LINES[system]
    expect(summary, "snr", noise_db(system, ire, False), 0.15)
    expect(summary, "snr-weighted", noise_db(system, ire, True), 0.25)


def test_triangular_noise_is_weighted_by_the_standards_figure(measure):
    rising = in_spectrum(PAL, noise(clean(PAL).shape, 1), lambda mhz: mhz / 5)
    summary = measure(PAL, clean(PAL) + rising)
    assert summary["snr-weighted"] - summary["snr"] == pytest.approx(12.2, abs=0.2)


def test_data_and_hum_are_not_noise(measure):
    frames = clean(PAL) + noise(clean(PAL).shape, 0.5)
    bits = np.random.default_rng(1).integers(0, 2, (4, 9, 300)).repeat(3, axis=2)
    frames[:, 6:15, 200:1100] += 66 * bits
    frames[:, 319:328, 200:1100] += 66 * bits
    frames += 5 * np.sin(2 * np.pi * np.arange(frames.size) / frames[0].size * 2).reshape(frames.shape)
    summary = measure(PAL, frames)
    assert summary["lines"] == LINES[PAL]
    expect(summary, "snr", noise_db(PAL, 0.5, False), 0.2)


@each_system
def test_averaging_takes_out_noise_and_dropouts(system, run):
    frames = np.tile(clean(system), (12, 1, 1)).astype(np.float32)
    for rows in (slice(5, 24), slice(system.lines // 2 + 6, system.lines // 2 + 24)):
        frames[:, rows] += noise(frames[:, rows].shape, 0.5)
    frames[20, 16, round(25 * system.per_us) :][:12] = 130
    frames[30, 16, round(33 * system.per_us) :][:6] = -30
    records, summary = run(system, frames, "average=8")
    for name, tolerance in [("nonlinearity", 0.5), ("differential-gain", 0.5), ("k-factor", 0.4)]:
        expect(summary, name, 0, tolerance)
        assert records[1][name] > 2 * summary[name]
    expect(summary, "differential-phase", 0, 0.3)
    expect(summary, "chroma-delay", 0, 2)
    assert max(record["k-factor"] for record in records[16:]) < 1


def test_readings_follow_a_change_and_the_summary_has_all(run):
    frames = np.tile(clean(NTSC), (6, 1, 1))
    frames[12:] *= 0.8
    records, summary = run(NTSC, frames)
    assert [records[i]["bar"] for i in (23, 32)] == pytest.approx([100, 80], abs=0.05)
    expect(summary, "bar", 90, 0.05)


@pytest.mark.parametrize(
    ("system", "lines"),
    [
        (PAL, [19, 20, 332, 333]),
        (PAL, [19, 13, 332, 326]),
        (PAL, [330, 331, 9, 10]),
        (PAL, [100, 200, 400, 500]),
        (NTSC, [20, 283]),
        (NTSC, [275, 11]),
    ],
    ids=str,
)
@pytest.mark.parametrize("shift_us", [-1.2, 0.7])
def test_the_lines_anywhere(system, lines, shift_us, measure):
    frames = hacktv(system)[:1].copy()
    first = round(9.4 * system.per_us)
    for old, new in zip(LINES[system], lines, strict=True):
        row = clean(system, 1)[0, old - 1] * (np.arange(system.samples) >= first)
        frames[0, new - 1, first:] = np.roll(row, round(shift_us * system.per_us))[first:]
    summary = measure(system, frames)
    assert summary["lines"] == sorted(lines)
    expect_ideal(summary)


def test_the_bursts_of_a_laserdisc(measure):
    mhz = [0.5, 1.3, 2.3, 4.2, 4.8, 5.8]
    decibels = [0, -0.5, 1, -3, -6, -25]
    frames = clean(PAL, 1)
    for i in range(6):
        us = np.arange(PAL.samples) / PAL.per_us - (24 + 6 * i)
        slot = (us > -0.5) & (us < 5.5)
        wave = 30 * 10 ** (decibels[i] / 20) * np.sin(2 * np.pi * mhz[i] * us)
        frames[0, 17, slot] = (50 + wave * (us > 0) * (us < np.floor(5.5 * mhz[i]) / mhz[i]))[slot]
    summary = measure(PAL, frames)
    expect(summary, "multiburst", decibels, 0.05)
    expect(summary, "multiburst-frequencies", mhz, 0.005)


@pytest.mark.parametrize(
    ("kept", "figures"),
    [
        (17, "bar tilt pulse-to-bar k-factor nonlinearity chroma-gain chroma-delay"),
        (18, "multiburst"),
        (330, "bar tilt pulse-to-bar k-factor nonlinearity differential-gain differential-phase"),
        (331, "intermodulation"),
    ],
)
def test_an_absent_line_gives_no_figures(kept, figures, measure):
    frames = hacktv(PAL)[:1].copy()
    frames[0, kept - 1] = clean(PAL, 1)[0, kept - 1]
    summary = measure(PAL, frames)
    assert summary["lines"] == [kept]
    assert {name for name in IDEAL if name in summary} == set(figures.split())


@each_system
def test_lost_chroma_has_no_delay_or_phase(system, measure):
    frames = in_spectrum(system, clean(system, 1), lambda mhz: 1 - near_subcarrier(system, mhz))
    summary = measure(system, frames + noise(frames.shape, 0.3))
    expect(summary, "chroma-gain", 0, 1)
    assert not {"chroma-delay", "differential-gain", "differential-phase"} & set(summary)


@each_system
def test_lines_that_stop(system, run):
    frames = np.concatenate([clean(system, 1), hacktv(system)[:2]])
    records, summary = run(system, frames, "require-lines=true")
    assert [record["found"] for record in records] == [True] * 3 + [False] * 3
    assert not {*IDEAL, "lines", "snr"} & set(records[3])
    assert summary["violations"] == 3 and "no test line" in summary["violation"]


@each_system
def test_noise_on_a_chosen_line_needs_no_test_lines(system, measure):
    frames = hacktv(system).copy()
    frames[:, 11] += noise(frames[:, 11].shape, 1)
    summary = measure(system, frames, "noise-line=12")
    assert not summary["found"]
    expect(summary, "snr", noise_db(system, 1, False), 0.5)


@each_system
@pytest.mark.parametrize(
    "source", ["videotestsrc pattern=snow", "videotestsrc", "rp10src", "rp133src", "smptezoneplate"]
)
def test_pictures_are_not_test_lines(system, source):
    marked = f"{source} num-buffers=1 ! smptetcoverlay ! compositeenc standard={system}"
    _, summary = readings(f"{marked} ! vitsanalyzer")
    assert summary["passed"] and not summary["found"] and "snr" not in summary


@pytest.mark.parametrize("name", ["ntsc_svideo", "pal_composite"])
def test_real_captures_without_test_lines(name):
    _, summary = readings(f"tbcsrc location={sample(f'tbc/{name}.tbc')} ! vitsanalyzer")
    assert summary["passed"] and not summary["found"]


def test_what_cannot_be_measured(tmp_path):
    _, summary = readings("videotestsrc num-buffers=1 ! vitsanalyzer")
    assert not summary["found"] and "no sync" in summary["violation"]
    source = tbc_source(tmp_path / "in.raw", PAL.codes(hacktv(PAL, 512, "--vits", 1)))
    assert "sampled at 8.00 MHz" in launch(f"{source} ! vitsanalyzer ! fakesink", check=False).stderr
