"""check FILE.sdp, on the example's ST 2110 streams over loopback."""

import subprocess
import sys

from command import verdict_of, words_of
from loopback import free_port, running
from pipelines import ROOT, child_env


def test_the_card_passes_as_st_2110(tmp_path):
    description = (ROOT / "examples/rtp/st2110.sdp").read_text()
    ports = set()
    while len(ports) < 3:
        ports.add(free_port())
    for usual, port in zip((5004, 5006, 5008), ports):
        description = description.replace(f" {usual} ", f" {port} ")
    path = tmp_path / "card.sdp"
    path.write_text(description)
    with running(words_of(["check --json", path]), min(ports)) as child:
        subprocess.run([sys.executable, ROOT / "examples/rtp/send.py", path, "--frames", "75"], env=child_env(), check=True)
        verdict = verdict_of(child.wait(60), child.stdout.read())
    figures = verdict["figures"]
    assert verdict["signal"] == "card" and verdict["faults"] == [] and figures["frames"] >= 70
    assert abs(figures["av-offset"]) < 0.1 and figures["atc-frames"] >= 70 and "timecode-atc" in figures
    assert 0 < figures["latency-min"] < 2e9
