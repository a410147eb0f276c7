"""Reports, read with Python's json and csv."""

import csv
import resource
import signal
import subprocess
import time

import pytest
from pipelines import child_env, launch, read_report

SOURCE = "smptezoneplate kt=1 num-buffers={} ! video/x-raw,width=32,height=16 ! ieee205analyzer"
LABELS = ['=HYPERLINK("a","b")', "+1", "-1", "@x", 'a, "b"\nc', "<b>é&amp;</b> %s \\ \x1f\x01\t"]


def words(frames, report, *properties):
    return [*SOURCE.format(frames).split(), f"report-location={report}", *properties, "!", "fakesink"]


def quoted(value):
    return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'


def read_csv(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file, strict=True))


def assert_whole_records(path):
    assert path.read_bytes().endswith(b"\n")
    records = read_csv(path) if path.suffix == ".csv" else read_report(path)
    assert len(records) > 1
    assert all(float(record["area-at-black"]) >= 0 for record in records)


def test_csv_and_json_lines_hold_the_same_records(tmp_path):
    launch(words(3, tmp_path / "r.jsonl"))
    launch(words(3, tmp_path / "r.CSV"))
    records, rows = read_report(tmp_path / "r.jsonl"), read_csv(tmp_path / "r.CSV")
    assert [r["type"] for r in records] == ["ieee205"] * 3 + ["ieee205-summary"]
    assert [r["timestamp"] for r in records] == [0, 33333333, 66666666, 0]
    for record, row in zip(records, rows, strict=True):
        assert record["version"] == 1
        assert {name for name, cell in row.items() if cell} == set(record)
        assert row["passed"] == "true" and float(row["average"]) == record["average"]


@pytest.mark.parametrize("label", LABELS)
def test_users_text_stays_text(tmp_path, label):
    for name in ("=it's, <odd>.jsonl", "=it's, <odd>.csv"):
        launch(words(1, quoted(str(tmp_path / name)), f"label={quoted(label)}"))
    assert read_report(tmp_path / "=it's, <odd>.jsonl")[0]["label"] == label
    assert read_csv(tmp_path / "=it's, <odd>.csv")[0]["label"] == ("'" if label[0] in "=+-@" else "") + label


@pytest.mark.parametrize(
    "name, sentence",
    [
        ("missing/r.csv", "No such file or directory"),
        ("r.txt", "must end in .jsonl or .csv"),
        ("full.jsonl", "No space left on device"),
    ],
)
def test_unwritable_report_is_an_error_that_names_the_cause(tmp_path, name, sentence):
    (tmp_path / "full.jsonl").symlink_to("/dev/full")
    run = launch(words(3, tmp_path / name), check=False)
    assert run.returncode != 0 and sentence in run.stderr and name in run.stderr


@pytest.mark.parametrize("name", ["r.jsonl", "r.csv"])
def test_records_stay_whole_when_the_file_can_grow_no_more(tmp_path, name):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    run = launch(words(100, tmp_path / name), check=False, preexec_fn=limit)
    assert run.returncode != 0 and "cannot write the report" in run.stderr
    assert_whole_records(tmp_path / name)


@pytest.mark.parametrize("name", ["r.jsonl", "r.csv"])
def test_records_stay_whole_after_kill_9(tmp_path, name):
    for turn in range(1, 6):
        path = tmp_path / f"{turn}{name}"
        with subprocess.Popen(["gst-launch-1.0", "-q", *words(-1, path)], env=child_env()) as child:
            while child.poll() is None and not (path.exists() and path.stat().st_size > 20000 * turn):
                time.sleep(0.002)
            child.kill()
        assert_whole_records(path)


def test_violation_makes_gst_launch_fail_and_is_in_the_report(tmp_path):
    run = launch(words(3, tmp_path / "r.jsonl", "on-violation=error", "max-level=40"), check=False)
    assert run.returncode != 0 and "above max-level (40.00 IRE)" in run.stderr
    assert [r["passed"] for r in read_report(tmp_path / "r.jsonl")] == [False, False]
