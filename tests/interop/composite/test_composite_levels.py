"""ieee205analyzer signal=composite, on hacktv's signals."""

import numpy as np
import pytest
from composite import NTSC, PAL, each_system, fields_of, hacktv, tbc_source
from pipelines import launch, readings

ANALYZER = "ieee205analyzer signal=composite"


@pytest.fixture
def measure(tmp_path):
    def run(system, ire, options=""):
        source = tbc_source(tmp_path / "in.tbc", system.codes(np.asarray(ire)))
        records, _ = readings(f"{source} ! {ANALYZER} {options}")
        assert len(records) == len(ire)
        return records

    return run


def check_nominal(system, records, tolerance, gain=1):
    nominal = {
        "sync": system.sync,
        "burst": system.sync,
        "setup": system.setup,
        "white-peak": 100,
        "white": 100,
        "monochrome": 100 + system.sync,
        "composite": 100 + system.sync,
    }
    errors = np.array([[r[name] - gain * ire for name, ire in nominal.items()] for r in records])
    print(system, dict(zip(nominal, np.abs(errors).max(axis=0).round(3), strict=True)))
    assert np.abs(errors).max() < tolerance, errors.round(2)


def noise(shape, ire=1.0):
    return np.random.default_rng(205).normal(0, ire, shape)


def hum(system, frames, peak_ire):
    mains_hz = 60 if system is NTSC else 50
    seconds = np.arange(frames.size).reshape(frames.shape) / (system.per_us * 1e6)
    return peak_ire * np.sin(2 * np.pi * mains_hz * seconds + 1)


def shifted(system, shifts):
    stream = hacktv(system).ravel()
    size = system.lines * system.samples
    return np.array([stream[size - by :][:size].reshape(system.lines, -1) for by in shifts])


@each_system
def test_nominal_levels(system, measure):
    records = measure(system, hacktv(system))
    check_nominal(system, records, 0.3)
    assert all(r["passed"] and r["sync-found"] and r["hum"] < 0.05 for r in records)
    assert records[0]["lines"] == (482 if system is NTSC else 574)


@each_system
def test_sync_anywhere_in_the_row(system, measure):
    shifts = [0, 1, -1, -20, 30, -66, 200, 455, 567, 700, system.samples - 40, 100 * system.samples]
    records = measure(system, shifted(system, shifts))
    check_nominal(system, records, 0.3)
    assert np.ptp([r["black-peak"] for r in records]) < 0.1  # No blanking or sync got in.


@each_system
def test_rows_rotated_one_by_one(system, measure):
    frames = [np.roll(hacktv(system)[0], by, axis=1) for by in (17, -17, 100, 300, 600, 850)]
    check_nominal(system, measure(system, frames), 1)


@each_system
def test_noise_40_db_below_white(system, measure):
    records = measure(system, hacktv(system) + noise(hacktv(system).shape))
    check_nominal(system, records, 1)
    assert np.mean([r["noise"] for r in records]) == pytest.approx(1, abs=0.2)


def test_white_is_the_flat_level_and_not_the_peak(measure):
    frame = hacktv(NTSC)[:1].copy()
    frame[0, 100, 160:400] = 110
    (record,) = measure(NTSC, frame)
    assert record["white-peak"] == pytest.approx(110, abs=0.1)
    assert record["white"] == pytest.approx(100, abs=0.1)
    frame[0, 20:262, 133:888] = frame[0, 283:, 133:888] = 30
    assert "white" not in measure(NTSC, frame)[0]


def test_noise_does_not_hide_a_small_highlight(measure):
    frame = hacktv(NTSC)[:1].copy()
    frame[0, 100, 160:190] = 106
    (record,) = measure(NTSC, frame + noise(frame.shape))
    assert record["white-peak"] == pytest.approx(106, abs=1)


@each_system
@pytest.mark.parametrize("peak_ire", [5, 10])
def test_hum(system, peak_ire, measure):
    # Raised, so that PAL's sync tips stay above code 0.
    frames = hacktv(system) + hum(system, hacktv(system), peak_ire) + 15
    codes = f"blanking-code={system.codes(np.array(15))} white-code={system.codes(np.array(115))}"
    restored = measure(system, frames, codes)
    check_nominal(system, restored, 1)
    assert restored[0]["hum"] == pytest.approx(2 * peak_ire, abs=0.1)
    for record in measure(system, frames, f"{codes} dc-restore=false"):
        assert record["white-peak"] == pytest.approx(100 + peak_ire, abs=0.5)
        assert record["sync"] == pytest.approx(system.sync, abs=0.1)


@each_system
def test_shift_noise_and_hum_together(system, measure):
    frames = shifted(system, [333, 801])
    records = measure(system, frames + noise(frames.shape) + hum(system, frames, 10) + 15)
    check_nominal(system, records, 1)
    assert records[0]["blanking"] == pytest.approx(15, abs=0.4)  # Field sync hides some hum.


@each_system
def test_every_reading_scales(system, measure):
    frame = hacktv(system)[0]
    whole, *scaled = measure(system, [frame, 0.9 * frame, 0.5 * frame])
    for record, gain in zip(scaled, (0.9, 0.5), strict=True):
        check_nominal(system, [record], 0.3, gain)
        for name in ("white-peak", "black-peak", "average"):
            assert record[name] == pytest.approx(gain * whole[name], abs=0.02)


@pytest.mark.parametrize(
    ("system", "samples"), [(NTSC, 858), (NTSC, 1820), (PAL, 864), (PAL, 1280)], ids=str
)
def test_other_sample_rates(system, samples, measure):
    check_nominal(system, measure(system, hacktv(system, samples, frames=1)), 1)


def test_rows_that_are_not_lines(measure):
    frames = hacktv(PAL).ravel()[: 2 * 700 * 1024].reshape(2, 700, 1024)
    check_nominal(PAL, measure(PAL, frames, "standard=pal sample-rate=17734375"), 0.3)


def test_eight_bits(tmp_path):
    codes = (NTSC.codes(hacktv(NTSC)[:1]) / 256).round().astype(np.uint8)
    records, _ = readings(f"{tbc_source(tmp_path / 'in.raw', codes)} ! {ANALYZER}")
    check_nominal(NTSC, records, 1)


@each_system
def test_single_fields(system, measure):
    fields = fields_of(system, hacktv(system)[0])
    records = measure(system, fields)
    check_nominal(system, records, 0.3)
    assert [r["lines"] for r in records] == [241 if system is NTSC else 287] * 2
    first, second = measure(system, fields, "field=second")
    assert first["passed"] and "white-peak" not in first and "white-peak" in second


@each_system
def test_line_numbers(system, measure):
    frame = hacktv(system)[0].copy()
    other = 17 + (system.lines + 1) // 2
    frame[17 - 1, 300:500] = 115
    frame[other - 1, 300:500] = 60
    assert measure(system, [frame])[0]["white-peak"] < 101
    for line, ire in ((16, 0), (17, 115), (18, 0), (other, 60)):
        choice = f"first-line={line} last-line={line}"
        (whole,) = measure(system, [frame], choice)
        assert (whole["lines"], whole["white-peak"]) == (1, pytest.approx(ire, abs=0.1))
        fields = measure(system, fields_of(system, frame), choice)
        assert [r["lines"] for r in fields] == ([0, 1] if line == other else [1, 0])
        assert fields[line != other]["passed"]


def test_margins_and_limits(measure):
    frame = hacktv(NTSC)[:1].copy()
    frame[0, 252:262, 200:800] = 120  # As head switching would.
    (record,) = measure(NTSC, frame)
    assert "above max-level" in record["violation"]
    assert record["area-above"] == pytest.approx(100 * 10 * 600 / (482 * 735), abs=0.05)
    assert measure(NTSC, frame, "bottom=10")[0]["area-above"] == 0
    assert measure(NTSC, frame, "left=680")[0]["area-above"] == 0


def test_what_is_absent_is_left_out(measure):
    frame = hacktv(NTSC, options="--nocolour", frames=1).copy()
    frame[0, 20:262, 133:888] = frame[0, 283:, 133:888] = 50
    (record,) = measure(NTSC, frame)
    assert "burst" not in record and "setup" not in record
    assert record["black-peak"] == pytest.approx(50, abs=0.1)


@pytest.mark.parametrize("pattern", ["smpte", "snow", "black", "checkers-8", "zone-plate kx2=20"])
def test_no_sync(pattern):
    source = f"videotestsrc num-buffers=1 pattern={pattern} ! video/x-raw,width=910,height=525"
    (record,), _ = readings(f"{source},format=GRAY16_LE ! {ANALYZER}")
    assert not record["sync-found"] and "no sync" in record["violation"]
    assert "white-peak" not in record and "sync" not in record


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("white-code=100", "not above blanking-code"),
        ("first-line=30 last-line=20", "is after last-line"),
        ("first-line=600", "NTSC has no line 600"),
        ("left=5000", "leave nothing"),
        ("first-line=4 last-line=5 on-violation=error", "none of the selected lines"),
    ],
)
def test_refusals(options, words, tmp_path):
    source = tbc_source(tmp_path / "in.tbc", NTSC.codes(hacktv(NTSC)[:1]))
    run = launch(f"{source} ! {ANALYZER} {options} ! fakesink", check=False)
    assert run.returncode != 0 and words in run.stderr
