"""Points GStreamer at the build, and runs each gst-check test as a pytest item."""

import os
import re
import subprocess

import pytest
from pipelines import BUILD, ROOT, child_env, libraries_off, needs_elements_of

os.environ["GST_PLUGIN_PATH"] = str(BUILD / "gst")
os.environ["GST_REGISTRY"] = str(BUILD / "registry.bin")


def pytest_sessionstart():
    if "TESTSIGNAL_PRELOAD" in os.environ and not (BUILD / "registry.bin").exists():
        # Some stock plugins cannot be scanned under a sanitizer, and ours only under one.
        subprocess.run(["gst-inspect-1.0", "app"], env=os.environ | {"GST_PLUGIN_PATH": ""}, capture_output=True)
    # Once the registry is up to date, no test has to scan the plugins.
    subprocess.run(["gst-inspect-1.0", "testsignal"], env=child_env(), check=True, capture_output=True)
    os.environ["GST_REGISTRY_UPDATE"] = "no"


def pytest_runtest_setup(item):
    # A file that is named after an element needs that element.
    needs_elements_of(item.path.stem.removeprefix("test_"))


def pytest_collect_file(parent, file_path):
    if file_path.name.endswith("_test.cpp"):
        return CheckFile.from_parent(parent, path=file_path)
    return None


class CheckFile(pytest.File):
    def collect(self):
        for kind, name in re.findall(r"^(TEST|KERNEL)\((\w+)\)", self.path.read_text(), re.MULTILINE):
            yield CheckTest.from_parent(self, name=name if kind == "TEST" else f"kernel_{name}")


class CheckFailure(Exception):
    pass


class CheckTest(pytest.Item):
    def runtest(self):
        if libraries_off() and str(self.path.relative_to(ROOT)) not in (BUILD / "compile_commands.json").read_text():
            pytest.skip(f"the build is without {' and '.join(libraries_off())}")
        program = BUILD / "tests" / f"check-{self.path.relative_to(ROOT / 'tests').parts[0]}"
        run = subprocess.run(
            [*os.environ.get("TESTSIGNAL_EMULATOR", "").split(), program],
            env=os.environ | {"GST_CHECKS": self.name},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            check=False,
        )
        if run.returncode != 0 or "Checks: 1," not in run.stdout:
            raise CheckFailure(run.stdout)
        if skipped := re.search(r"^Skipped: (.*)", run.stdout, re.MULTILINE):
            pytest.skip(skipped[1])

    def repr_failure(self, excinfo, style=None):
        if isinstance(excinfo.value, CheckFailure):
            return str(excinfo.value)
        return super().repr_failure(excinfo, style)

    def reportinfo(self):
        return self.path, None, self.name
