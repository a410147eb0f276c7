"""./dev on a machine that lacks its packages. The package tools here are stand-ins."""

import os
import subprocess

import pytest
from pipelines import ROOT


@pytest.mark.parametrize("apt_status", [0, 100])
def test_package_output_goes_to_a_log_that_is_shown_on_failure(tmp_path, apt_status):
    if "ID=debian" not in open("/etc/os-release").read().split():
        pytest.skip("./dev installs packages only on Debian")
    stand_ins = {
        "dpkg-query": "exit 1",
        "sudo": 'exec "$@"',
        "apt-get": f'seq -f "Unpacking %g" 450; [ "$1" = update ] || exit {apt_status}',
        "meson": "true",
        "ninja": "true",
    }
    for name, script in stand_ins.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    env = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}", "TESTSIGNAL_BUILD": str(tmp_path / "build")}
    run = subprocess.run([ROOT / "dev", "build"], env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert (tmp_path / "build/packages.log").read_text().count("Unpacking") == 900
    if apt_status == 0:
        assert run.returncode == 0 and len(run.stdout.splitlines()) == 2 and "packages.log" in run.stdout
    else:
        assert run.returncode == 2 and "Unpacking 450" in run.stdout and "could not be installed" in run.stdout


def test_fuzz_lists_the_fuzzers_that_exist():
    run = subprocess.run([ROOT / "dev", "fuzz"], capture_output=True, text=True)
    names = [path.name.removesuffix("_fuzzer.cpp") for path in (ROOT / "tests/fuzz").glob("*_fuzzer.cpp")]
    assert run.returncode == 2 and sorted(run.stderr.split(":")[1].split()) == sorted(names)
