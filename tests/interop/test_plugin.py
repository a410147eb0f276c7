"""The built plugin as a whole."""

import re
import subprocess
import sys

from pipelines import BUILD, ROOT, child_env


def test_only_the_entry_points_are_exported():
    listing = subprocess.check_output(["nm", "-D", "--defined-only", BUILD / "gst/libgsttestsignal.so"], text=True)
    assert sorted(line.split()[-1] for line in listing.splitlines()) == [
        "gst_plugin_testsignal_get_desc",
        "gst_plugin_testsignal_register",
    ]


def test_reference_page_is_in_step_with_the_plugin():
    made = subprocess.check_output([sys.executable, ROOT / "tools/reference.py"], env=child_env(), text=True)
    assert made == (ROOT / "docs/reference.md").read_text(), "run ./dev docs"


def test_the_instruction_set_can_be_limited():
    def run(name):
        env = child_env() | {"TESTSIGNAL_SIMD": name, "GST_DEBUG": "testsignal:4"}
        command = ["gst-launch-1.0", "-q", "smptezoneplate", "num-buffers=1", "!", "fakesink"]
        return subprocess.run(command, env=env, check=True, capture_output=True, text=True).stderr

    names = re.search(r'ignored: "mmx" is not one of .*: (.*)', run("mmx"))[1].split(", ")
    assert names[-1] in ("SCALAR", "EMU128") and f"the kernels use {names[0]}\n" in run("")
    for name in names:
        assert f"the kernels use {name}\n" in run(name.lower())


def test_debian_package_has_the_projects_version():
    version = re.search(r"\bversion: '(.*?)'", (ROOT / "meson.build").read_text())[1]
    assert (ROOT / "debian/changelog").read_text().startswith(f"gst-testsignal ({version})")
