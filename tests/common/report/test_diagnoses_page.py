"""docs/diagnoses.md is the table of faults."""

import re
import subprocess
import sys

from pipelines import ROOT

PAGE = ROOT / "docs" / "diagnoses.md"


def test_the_page_is_current():
    made = subprocess.check_output([sys.executable, ROOT / "tools" / "diagnoses.py"], text=True)
    assert PAGE.read_text() == made, "run ./dev docs"


def test_the_page_has_every_fault_at_its_rank():
    header = (ROOT / "common" / "report" / "diagnoses.h").read_text()
    faults = re.findall(r"^  (\w+),", re.search(r"enum class Fault \{(.*?)\};", header, re.S)[1], re.M)
    ranks = dict(re.findall(r"^\| `([a-z-]+)` \| (\d+) \|", PAGE.read_text(), re.M))
    assert len(faults) > 40
    assert ranks == {fault.replace("_", "-"): str(rank) for rank, fault in enumerate(faults, 1)}
