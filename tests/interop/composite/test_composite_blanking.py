"""The levels hold whatever else lies on the sync tip or the back porch of hacktv's signals."""

import numpy as np
import pytest
from composite import NTSC, PAL, each_system, hacktv, tbc_source
from pipelines import readings, sample

ANALYZER = "ieee205analyzer signal=composite"


@pytest.fixture
def measure(tmp_path):
    def run(system, frames):
        codes = system.codes(np.asarray(frames))
        return readings(f"{tbc_source(tmp_path / 'in.tbc', codes)} ! {ANALYZER}")[0]

    return run


def check(system, records, tolerance):
    nominal = {"sync": system.sync, "burst": system.sync, "white-peak": 100, "setup": system.setup}
    errors = np.array([[r[name] - ire for name, ire in nominal.items()] for r in records])
    print(system, dict(zip(nominal, np.abs(errors).max(axis=0).round(3), strict=True)))
    assert np.abs(errors).max() < tolerance, errors.round(2)
    assert all(r["lines"] == (482 if system is NTSC else 574) and r["passed"] for r in records)


def times(system):
    return np.arange(system.samples) / system.per_us


def picture_rows(system):
    return np.r_[21:262, 284:525] if system is NTSC else np.r_[23:310, 335:622]


def wave(system, mhz, peak, start, end, locked, fading_us=np.inf):
    """On every line, in the same phase or in any."""
    us = times(system) - start
    phases = np.random.default_rng(60856).uniform(0, 0 if locked else 2 * np.pi, (system.lines, 1))
    envelope = peak * ((us >= 0) & (us < end - start)) * np.exp(-np.abs(us) / fading_us)
    return envelope * np.sin(2 * np.pi * mhz * us + phases)


@pytest.mark.parametrize(
    ("system", "start_us"), [(PAL, 9.7), (PAL, 9), (PAL, 8.5), (NTSC, 9), (NTSC, 8.4)], ids=str
)
def test_an_early_picture_is_not_blanking(system, start_us, measure):
    frames = np.repeat(hacktv(system)[:1], 2, axis=0)
    early = slice(round(start_us * system.per_us), round(62 * system.per_us))
    frames[0, picture_rows(system), early] = 108
    frames[1, picture_rows(system)[::4], early] = 108
    for record in measure(system, frames):
        assert record["white-peak"] == pytest.approx(108, abs=0.15)
        assert record["sync"] == pytest.approx(system.sync, abs=0.1)
        assert "above max-level" in record["violation"]


@each_system
@pytest.mark.parametrize("locked", [True, False])
def test_a_burst_on_the_tip(system, locked, measure):
    """The first is the pilot of IEC 60856. Code 0 cuts off the lower half of each."""
    bursts = [(3.75, 300 / 7, 0.5, 4.1), (3.75, 20, 0.3, 4.4), (3.75, 30, 0.5, 2.6)]
    bursts += [(2.1, 25, 0.5, 4.2), (5.2, 10, 0.4, 4.3), (1.3, 15, 0.4, 4.3)]
    records = measure(system, [hacktv(system)[0] + wave(system, *b, locked) for b in bursts])
    check(system, records, 0.5)
    assert all(r["noise"] < 0.1 for r in records)


def test_a_pilot_in_noise(measure):
    noise = np.random.default_rng(1).normal(0, 1.5, hacktv(PAL).shape)
    records = measure(PAL, hacktv(PAL) + wave(PAL, 3.75, 300 / 7, 0.5, 4.1, False) + noise)
    check(PAL, records, 0.7)
    assert np.mean([r["noise"] for r in records]) == pytest.approx(1.5, abs=0.25)


def test_noise_that_is_cut_off_at_the_tip(measure):
    frames = hacktv(PAL)[:1] + np.random.default_rng(2).normal(0, 3, hacktv(PAL)[:1].shape)
    assert measure(PAL, frames)[0]["sync"] == pytest.approx(PAL.sync, abs=0.3)


@each_system
def test_ringing_after_both_edges_of_sync(system, measure):
    frames = [
        hacktv(system)[0]
        - wave(system, mhz, peak, 0.1, 4.5, True, fading_us)
        + wave(system, mhz, peak, 4.8, 9.2, True, fading_us)
        for mhz, peak, fading_us in [(2.5, 20, 0.5), (1.5, 15, 0.8), (2, 15, 1.5), (5.5, 15, 1)]
    ]
    check(system, measure(system, frames), 0.5)


@each_system
def test_a_second_burst_on_the_porch(system, measure):
    frames = [hacktv(system)[0] + wave(system, mhz, 20, 8, 9.2, False) for mhz in (2.5, 3.75, 5)]
    check(system, measure(system, frames), 0.6)


@each_system
@pytest.mark.parametrize("level", [100, 20, -40])
def test_a_spike_at_one_place_in_every_line(system, level, measure):
    frames = np.repeat(hacktv(system)[:1], 4, axis=0)
    for frame, start_us in zip(frames, (0.9, 2.2, 3.4, 8.4), strict=True):
        us = times(system) - start_us
        frame[:, (us >= 0) & (us < 0.4)] = level
    check(system, measure(system, frames), 0.3)


@each_system
@pytest.mark.parametrize("longest_us", [0.8, 3.5])
def test_dropouts(system, longest_us, measure):
    random = np.random.default_rng(3)
    frames = hacktv(system)[:2].copy()
    for frame in frames:
        for row in random.choice(picture_rows(system), 60, replace=False):
            length = random.uniform(0.2, longest_us)
            us = times(system) - random.uniform(0.4, 9.2 - length)
            frame[row, (us >= 0) & (us < length)] = random.uniform(-40, 100)
    for record in measure(system, frames):
        assert record["sync"] == pytest.approx(system.sync, abs=0.1)
        assert record["white-peak"] == pytest.approx(100, abs=0.8)
        assert record["hum"] < 0.3 and record["passed"]


def test_a_true_step_in_one_line_is_restored(measure):
    frame = hacktv(NTSC)[:1].copy()
    frame[0, 100] += 12
    check(NTSC, measure(NTSC, frame), 0.3)


def test_a_capture_whose_picture_starts_early(tmp_path):
    codes = np.fromfile(sample("tbc/pal_composite.tbc"), "<u2").reshape(2, 313, 1135)
    _, summary = readings(f"{tbc_source(tmp_path / 'in.tbc', codes)} ! {ANALYZER}")
    assert summary["sync"] == pytest.approx(42.0, abs=0.5)
