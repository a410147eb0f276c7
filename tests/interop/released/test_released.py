"""What programs and archives rely on: the released interface, block mark and reports.

The files beside this one were written by release 0.1.0, and must not be made anew by a later one.
interface-added.txt has what later releases brought; its lines may be added to, and never changed.
"""

import csv
import subprocess
import sys
from pathlib import Path

import pytest
from pipelines import OPTIONAL, child_env, launch, libraries_off, read_report, readings

HERE = Path(__file__).parent
VIDEO = "num-buffers=1 ! video/x-raw,format=I420,width=640,height=480,framerate=25/1"
# How the reports were made.
REPORTS = {
    "levels": f"rp10src {VIDEO} ! smptetcoverlay marks=0 ! ieee205analyzer max-level=90",
    "pattern": f"rp133src {VIDEO} ! patternanalyzer pattern=rp133",
    "timecode": f"rp133src {VIDEO} ! smptetcoverlay marks=vitc start=10:00:00:00 user-bits=7 ! smptetcparse",
}
LABEL = "label==Zürich,1"


def broken(facts, tmp_path):
    """Those of `facts` that are not true of today's plugin."""
    left_out = [element for library in libraries_off() for element in OPTIONAL[library]]
    (tmp_path / "facts").write_text("".join(f"{fact}\n" for fact in facts if fact.split()[0] not in left_out))
    command = [sys.executable, HERE / "interface.py", "--missing", tmp_path / "facts", *left_out]
    return subprocess.check_output(command, env=child_env(), text=True).splitlines()


def test_released_interface_holds(tmp_path):
    facts = [fact for file in sorted(HERE.glob("interface*.txt")) for fact in file.read_text().splitlines()]
    if "cairo" in libraries_off():
        # Without the charts, nothing brings out their readers' fields.
        charts = ("distortion", "position", "ring", "jump", "weave", "offset-", "red-", "blue-")
        facts = [fact for fact in facts if not fact.partition(" message pattern")[2].partition(" has ")[2].startswith(charts)]
    assert broken(facts, tmp_path) == []


def test_interface_check_notices_each_kind_of_change(tmp_path):
    held = (HERE / "interface.txt").read_text().splitlines()
    changes = [
        ("rp133src is ", "rp133src", "rp134src"),
        ("rp133src pad ", "[ 16, ", "[ 8, "),
        ("rp133src pad ", "always", "sometimes"),
        ("rp10src property setup is", "setup", "set-up"),
        ("rp10src property setup is", "gdouble", "gfloat"),
        ("rp10src property setup is", "20.0", "21.0"),
        ("rp10src property setup is", "first 0", "first 7.5"),
        ("rp10src property setup may", "readable", "readable controllable"),
        ("ltcsrc property framerate is", "0/1", "1/1"),
        ("smptezoneplate property units has 0", "has 0", "has 1"),
        ("ieee205analyzer message ieee205 has hum", "hum", "buzz"),
        ("ieee205analyzer message ieee205 has frames", "guint64", "guint"),
    ]
    false = [next(fact for fact in held if fact.startswith(start)).replace(old, new) for start, old, new in changes]
    assert broken(false, tmp_path) == false


def test_version_1_block_mark_is_read():
    records, _ = readings(f"filesrc location={HERE}/block-mark.png ! pngdec ! smptetcparse")
    assert [(r["mark"], r["timecode"], r["user-bits"], r["corrected"]) for r in records] == [
        ("blocks", "23:45:06;07", 0x12345678, 0)
    ]


def same(stored, today):
    if isinstance(stored, list):
        return isinstance(today, list) and len(stored) == len(today) and all(map(same, stored, today))
    if isinstance(stored, float):
        return today == pytest.approx(stored, abs=0.05) and not isinstance(today, bool)
    return type(stored) is type(today) and stored == today


@pytest.mark.parametrize("name", REPORTS)
def test_json_lines_reports_keep_their_fields(tmp_path, name):
    launch(f"{REPORTS[name]} {LABEL} report-location={tmp_path}/today.jsonl ! fakesink")
    stored, today = read_report(HERE / f"{name}.jsonl"), read_report(tmp_path / "today.jsonl")
    assert [record["version"] for record in stored] == [1, 1]
    for before, now in zip(stored, today, strict=True):
        # The sentence is for people, and may be put better.
        assert type(before.pop("violation", None)) is type(now.get("violation"))
        assert {field: value for field, value in before.items() if not same(value, now.get(field))} == {}


@pytest.mark.parametrize("name", REPORTS)
def test_csv_reports_keep_their_columns_in_place(tmp_path, name):
    launch(f"{REPORTS[name]} {LABEL} report-location={tmp_path}/today.csv ! fakesink")
    stored, today = (
        list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        for path in (HERE / f"{name}.csv", tmp_path / "today.csv")
    )
    assert today[0][: len(stored[0])] == stored[0]
    for before, now in zip(stored[1:], today[1:], strict=True):
        assert now[:3] == before[:3] and now[2] == "'=Zürich,1"
        assert [column for column, old, new in zip(stored[0], before, now) if old and not new] == []
