"""tbcsrc, on captures that are laid out as the decoders' sources write them, and on real ones."""

import json
import os
import sqlite3
import subprocess
from contextlib import closing

import numpy as np
import pytest
from composite import NTSC, PAL, PAL_M, capture, fields_of, hacktv, metadata_of, tbc_source
from pipelines import child_env, launch, libraries_off, output, readings, sample

each_system = pytest.mark.parametrize("system", [NTSC, PAL, PAL_M], ids=str)
COLUMNS = {
    "system": "system",
    "sampleRate": "video_sample_rate",
    "fieldWidth": "field_width",
    "fieldHeight": "field_height",
    "numberOfSequentialFields": "number_of_sequential_fields",
    "white16bIre": "white_16b_ire",
    "black16bIre": "black_16b_ire",
    "blanking16bIre": "blanking_16b_ire",
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "tape.tbc"


def bars(system):
    return fields_of(system, hacktv(system)[0])


def refusal(pipeline):
    run = launch(f"{pipeline} ! fakesink", check=False)
    assert run.returncode != 0
    return run.stderr


def levels(source, options=""):
    return readings(f"{source} ! ieee205analyzer {options}")[1]


def check_nominal(system, summary):
    nominal = {"sync": system.sync, "white-peak": 100, "setup": system.setup, "blanking": 0}
    assert {name: summary[name] for name in nominal} == pytest.approx(nominal, abs=0.3)


def write_database(path, metadata, afterwards=""):
    parameters = {COLUMNS[name]: value for name, value in metadata["videoParameters"].items()}
    parameters["system"] = parameters["system"].replace("-", "_")
    with closing(sqlite3.connect(f"{path}.db")) as database, database:
        database.execute(f"CREATE TABLE capture (capture_id INTEGER, {', '.join(parameters)})")
        database.execute(f"INSERT INTO capture VALUES (1{', ?' * len(parameters)})", [*parameters.values()])
        database.execute(
            "CREATE TABLE field_record (capture_id INTEGER, field_id INTEGER, "
            "is_first_field INTEGER, PRIMARY KEY (capture_id, field_id))"
        )
        rows = [(i, field["isFirstField"]) for i, field in enumerate(metadata["fields"])]
        database.executemany("INSERT INTO field_record VALUES (1, ?, ?)", rows)
        database.executescript(afterwards)


needs_sqlite = pytest.mark.skipif("sqlite3" in libraries_off(), reason="built without SQLite")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ntsc_svideo", {"sync": 39.3, "white": 101.8}),
        ("pal_composite", {"sync": 42.0, "burst": 41.2, "white": 97.6}),
    ],
)
def test_real_captures(name, expected):
    summary = levels(f"tbcsrc location={sample(f'tbc/{name}.tbc')}")
    print({field: round(summary[field], 2) for field in expected})
    assert {field: summary[field] for field in expected} == pytest.approx(expected, abs=1)
    assert summary["passed"] and summary["frames"] == 2


def test_the_timecode_of_a_real_tape():
    records, _ = readings(f"tbcsrc location={sample('tbc/ntsc_svideo.tbc')} ! smptetcparse")
    assert [r["timecode"].replace(";", ":") for r in records] == ["01:07:54:05"] * 2


@each_system
def test_every_sample_arrives(system, path):
    codes = np.random.default_rng(1).integers(0, 65536, bars(system).shape, "<u2")
    given = output(capture(path, system, codes), "<u2").reshape(*codes.shape[:2], -1)
    assert np.array_equal(given[..., : system.samples], codes)


@each_system
def test_levels_with_no_property_set(system, path):
    summary = levels(capture(path, system, system.codes(bars(system))))
    check_nominal(system, summary)
    assert summary["burst"] == pytest.approx(3300 / 73 if system is PAL_M else system.sync, abs=0.3)


@each_system
@pytest.mark.parametrize("adjust", [0.1, 0.2, 0.035])
@pytest.mark.parametrize("setup", [0, 7.5])
def test_the_adjusted_levels_of_vhs_decode(system, adjust, setup, path):
    fields = bars(system)
    fields[:, 50:150, 300:700] = 120
    black = float(system.codes(np.array(0 if system is PAL else setup)))
    adjusted = {"black16bIre": black * (1 - adjust), "white16bIre": system.white * (1 + adjust)}
    for newer in ({}, {"blanking16bIre": system.blanking, "tapeFormat": "VHS"}):
        summary = levels(capture(path, system, system.codes(fields), **adjusted, **newer))
        assert summary["white"] == pytest.approx(120, abs=0.05) and not summary["passed"]
        assert summary["blanking"] == pytest.approx(0, abs=0.15)


@pytest.mark.parametrize(
    ("system", "stored"),
    [
        (PAL, {"black16bIre": 15000}),
        (NTSC, {"black16bIre": 15000}),
        (NTSC, {"black16bIre": 15000 + 0.075 * 33000}),
        (NTSC, {"black16bIre": 17000, "blanking16bIre": 15000}),
        (NTSC, {"black16bIre": 17475, "blanking16bIre": 17475}),  # From the converter to SQLite.
    ],
    ids=str,
)
def test_other_calibrations(system, stored, path):
    codes = (15000 + 330 * bars(system)).round().astype("<u2")
    source = capture(path, system, codes, white16bIre=48000, **stored)
    check_nominal(system, levels(source))
    eight_bits = f"{source} ! videoconvert dither=none ! video/x-raw,format=GRAY8"
    assert levels(eight_bits)["white"] == pytest.approx(100, abs=1)


def test_properties_override_the_caps(path):
    source = capture(path, NTSC, NTSC.codes(bars(NTSC)))
    assert levels(source, "white-code=33280")["sync"] == pytest.approx(80, abs=0.3)
    assert levels(source, "blanking-code=33280")["sync"] == pytest.approx(80, abs=0.3)
    assert "sync" not in levels(source, "signal=component")


def test_the_scope_takes_the_calibration(path, tmp_path):
    codes = (15000 + 330 * bars(PAL)[:1]).round().astype("<u2")
    scope = "ieee205scope readings=false"
    screen = "video/x-raw,width=320,height=240"
    named = output(f"{capture(path, PAL, codes, white16bIre=48000, black16bIre=15000)} ! {scope} ! {screen}")
    raw = f"{tbc_source(tmp_path / 'raw', codes)} ! {scope} signal=composite"
    assert np.array_equal(named, output(f"{raw} blanking-code=15000 white-code=48000 ! {screen}"))
    assert not np.array_equal(named, output(f"{raw} ! {screen}"))


def test_a_separate_chroma_file(path):
    luma = NTSC.codes(fields_of(NTSC, hacktv(NTSC, options="--nocolour", frames=1)))
    whole = NTSC.codes(bars(NTSC))
    source = capture(path, NTSC, luma)
    chroma = path.with_name("tape_chroma.tbc")
    (whole.astype(int) - luma + 32767).astype("<u2").tofile(chroma)
    assert np.array_equal(output(source, "<u2"), whole.ravel())
    assert "burst" not in levels(f"{source} chroma=false")
    assert f"open {path}" in refusal(f"tbcsrc location={chroma}")
    os.truncate(chroma, luma[0].nbytes)
    assert "tape_chroma.tbc holds 1 fields" in refusal(source)


def test_a_capture_that_starts_on_a_second_field(path):
    fields = bars(PAL)[::-1].copy()
    fields[0, 100, 300:600] = 115
    source = capture(path, PAL, PAL.codes(fields))
    assert levels(source, "first-line=414 last-line=414")["white-peak"] == pytest.approx(115, abs=0.1)
    assert levels(source, "field=first")["white-peak"] < 101


@each_system
def test_metadata_from_before_the_system_entry(system, path):
    older = {"system": None, "isSourcePal": system is not NTSC}
    codes = system.codes(bars(system))
    codes.tofile(path)
    metadata = metadata_of(system, 2)
    metadata["videoParameters"] |= older
    path.with_suffix(".tbc.json").write_text(json.dumps(metadata))
    check_nominal(system, levels(f"tbcsrc location={path}"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-8"])
def test_json_as_an_editor_saves_it(encoding, path):
    source = capture(path, PAL, PAL.codes(bars(PAL)))
    metadata = metadata_of(PAL, 2, notes='Grüße, "}" \\', snr=float("nan"))
    words = json.dumps(metadata, indent="\t", sort_keys=True, ensure_ascii=encoding == "utf-8")
    path.with_suffix(".tbc.json").unlink()
    path.with_name("other.txt").write_text(words, encoding, newline="\r\n")
    check_nominal(PAL, levels(f"{source} metadata-location={path.with_name('other.txt')}"))


@pytest.mark.parametrize(
    ("name", "value"),
    [(name, None) for name in COLUMNS if name not in ("blanking16bIre", "system")]
    + [("fieldWidth", 1135), ("fieldWidth", "wide"), ("fieldWidth", 910.5), ("fieldWidth", 1e12)]
    + [("fieldHeight", 313), ("sampleRate", 13.5e6), ("numberOfSequentialFields", 3)]
    + [("white16bIre", 10000), ("white16bIre", 70000), ("white16bIre", float("nan"))]
    + [("black16bIre", -1), ("blanking16bIre", 40000), ("fieldHeight", [263])]
    + [("system", None), ("system", "SECAM"), ("system", "PAL")],
    ids=str,
)
def test_a_bad_entry_is_named(name, value, path):
    source = capture(path, NTSC, np.zeros((2, 263, 910), "<u2"))
    metadata = metadata_of(NTSC, 2)
    metadata["videoParameters"][name] = value
    path.with_suffix(".tbc.json").write_text(json.dumps(metadata))
    said = refusal(source)
    assert name in said and "tape.tbc.json" in said


def test_damaged_json_is_named(path):
    source = capture(path, NTSC, np.zeros((2, 263, 910), "<u2"))
    whole = json.dumps(metadata_of(NTSC, 2))
    for words, complaint in [
        (whole[: whole.index("910") + 2], "cut short, at videoParameters.fieldWidth"),
        (whole[:-9], "cut short, at fields[1].vbi.vbiData"),
        (whole.replace('"isFirstField": false, ', ""), "fields[1].isFirstField is missing"),
        (whole.replace('"fields"', '"felder"'), "fields is missing"),
        (whole.replace("videoParameters", "video"), "videoParameters is missing"),
        (whole.replace('"system"', '"fieldWidth": 909, "system"'), "fieldWidth has two values"),
        (whole + whole, "where its end belongs"),
        ('{"a":' + "[" * 100000, "nested more than"),
        ("", "it is empty"),
    ]:
        path.with_suffix(".tbc.json").write_text(words)
        assert complaint in refusal(source)


def test_missing_files_are_named(path):
    assert "names no .tbc file" in refusal("tbcsrc")
    assert "tape.tbc: No such file" in refusal(f"tbcsrc location={path}")
    assert "Is a directory" in refusal(f"tbcsrc location={path.parent}")
    path.touch()
    assert f"there is no {path}.json or {path}.db" in refusal(f"tbcsrc location={path}")


@pytest.mark.parametrize(("fields", "read"), [(1.5, 1), (3, 2)])
def test_a_capture_of_another_length(fields, read, path):
    source = capture(path, NTSC, NTSC.codes(bars(NTSC)))
    os.truncate(path, int(fields * 2 * 910 * 263))
    assert "numberOfSequentialFields is 2, but" in refusal(source)
    assert levels(f"{source} partial=true")["frames"] == read


@needs_sqlite
@each_system
def test_sqlite_wins_over_json(system, path):
    codes = (15000 + 330 * bars(system)).round().astype("<u2")
    source = capture(path, system, codes)
    black = 15000 + 330 * system.setup
    write_database(path, metadata_of(system, 2, white16bIre=48000, black16bIre=black, blanking16bIre=15000))
    check_nominal(system, levels(source))


@needs_sqlite
@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        ("UPDATE capture SET white_16b_ire = NULL", "white_16b_ire is missing"),
        ("ALTER TABLE capture DROP field_width", "field_width is missing"),
        ("UPDATE capture SET field_height = 'tall'", "field_height is not a number"),
        ("DELETE FROM field_record WHERE field_id = 1", "number_of_sequential_fields is 2, but"),
        ("DELETE FROM field_record WHERE field_id = 0", "lacks field_id 0"),
        ("UPDATE field_record SET is_first_field = NULL", "is_first_field is missing"),
        ("DROP TABLE field_record", "field_record cannot be read"),
        ("INSERT INTO capture SELECT * FROM capture", "more than one row"),
    ],
)
def test_a_bad_database_is_named(damage, complaint, path):
    np.zeros((2, 263, 910), "<u2").tofile(path)
    write_database(path, metadata_of(NTSC, 2), damage)
    assert complaint in refusal(f"tbcsrc location={path}")
    os.truncate(f"{path}.db", 200)
    assert "table capture cannot be read" in refusal(f"tbcsrc location={path}")


@pytest.mark.skipif("sqlite3" not in libraries_off(), reason="built with SQLite")
def test_a_build_without_sqlite_says_so(path):
    source = capture(path, NTSC, NTSC.codes(bars(NTSC)))
    write_database(path, metadata_of(NTSC, 2))
    check_nominal(NTSC, levels(source))
    path.with_suffix(".tbc.json").unlink()
    assert "built without SQLite" in refusal(source)


@pytest.mark.skipif("TESTSIGNAL_PRELOAD" in os.environ, reason="a sanitizer holds on to freed memory")
def test_the_metadata_of_four_hours_takes_no_memory(path):
    def peak_kilobytes(count):
        head, _ = json.dumps(metadata_of(PAL, 0, numberOfSequentialFields=count)).rsplit("[]", 1)
        field = json.dumps(metadata_of(PAL, 1)["fields"][0])
        with open(f"{path}.json", "w", encoding="ascii") as file:
            file.writelines([head, "[", *(count - 1) * [field + ","], field, "]}"])
        with open(path, "wb") as file:
            file.truncate(count * 2 * 1135 * 313)  # It is sparse.
        command = ["gst-launch-1.0", "-q", "tbcsrc", f"location={path}", "!", "fdsink"]
        with subprocess.Popen(command, env=child_env(), stdout=subprocess.PIPE) as child:
            assert child.stdout.read(1)
            with open(f"/proc/{child.pid}/status", encoding="ascii") as status:
                peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
            child.kill()
        path.unlink()
        return peak

    assert peak_kilobytes(4 * 3600 * 50) - peak_kilobytes(2) < 3000  # The file has 48000.
