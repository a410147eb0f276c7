"""Runs the gst-testsignal command."""

import json
import subprocess

import pytest
from pipelines import BUILD, ffmpeg

COMMAND = BUILD / "cli/gst-testsignal"


def words_of(arguments):
    """Strings are split at white space; paths, bytes and lists are taken as they are."""
    if not COMMAND.exists():
        pytest.skip("this build is without the command")
    words = [COMMAND]
    for part in arguments:
        words += part.split() if isinstance(part, str) else part if isinstance(part, list) else [part]
    return words


def run(*arguments, **options):
    done = subprocess.run(words_of(arguments), capture_output=True, text=True, timeout=300, **options)
    assert done.returncode in (0, 1, 2) and "CRITICAL" not in done.stderr, done.stderr
    return done


def make(path, options=""):
    done = run("make", path, options)
    assert done.returncode == 0, done.stderr
    return path


def verdict_of(status, printed):
    """The JSON object, with the exit status and the faults' names added."""
    verdict = json.loads(printed)
    assert verdict["version"] == 1 and verdict["passed"] == (status == 0)
    return verdict | {"status": status, "names": [fault["name"] for fault in verdict["faults"]]}


def check(path, *options):
    done = run("check --json", *options, "--", path)
    return verdict_of(done.returncode, done.stdout)


def flat(path, options="", luma=126, size="64x48", seconds=0.2, rate=25):
    """A file of one level, which may be an expression of the time T."""
    level = f"lutyuv=y={luma}" if isinstance(luma, int) else f"geq=lum='{luma}':cb=128:cr=128"
    ffmpeg(["-f", "lavfi", "-i", f"color=gray:s={size}:d={seconds}:r={rate},{level}", *options.split(), path])
    return path


def probe(path, entries, *options):
    command = ["ffprobe", "-v", "error", *options, "-show_entries", entries, "-of", "json", path]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
