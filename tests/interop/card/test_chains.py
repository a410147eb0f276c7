"""Verdicts on chains made of FFmpeg and of GStreamer's own elements."""

import os

import pytest
from cards import check, judge, transcode
from chains import BROKEN, HONEST
from random_chains import random_chain

FULL = os.environ.get("TESTSIGNAL_FULL") == "1"
NAMES = """range-expanded range-compressed wrong-gamma crushed-blacks clipped-whites wrong-levels low-depth
nonlinear inverted wrong-matrix wrong-transfer chroma-swapped channels-swapped no-chroma color-cast
wrong-saturation wrong-hue chroma-shifted cropped wrong-aspect flipped soft aliased dropped repeated
reordered frozen truncated wrong-speed field-order motion-halved combed blended lip-sync sync-drift
no-audio audio-channels audio-polarity audio-level audio-gap""".split()


@pytest.fixture
def verdict_on(tmp_path, card_folder):
    def run(chain):
        card = chain.card
        if chain.ending == "gst":
            return judge(tmp_path, f"{card.video()} ! {chain.steps}", f"{card.audio()} ! {chain.sound or 'identity'}")
        output = transcode(card.file(card_folder), chain.steps, tmp_path / f"out.{chain.ending}")
        verdict = check(output)
        output.unlink()
        return verdict

    return run


def each(chains):
    return pytest.mark.parametrize("chain", [c for c in chains if c.quick or FULL], ids=lambda chain: chain.name)


def test_the_quick_chains_have_every_diagnosis_among_them():
    assert {name for chain in BROKEN if chain.quick for name in chain.faults.split()} == set(NAMES)


@each(HONEST)
def test_an_honest_chain_passes_and_lists_its_changes(verdict_on, chain):
    verdict = verdict_on(chain)
    assert verdict["fault-texts"] == [] and verdict["found"]
    assert chain.change in " ".join(verdict["changes"])
    # It passed by being measured, and not for want of it.
    assert {"lip-sync", "dropped", "cropped", "soft", "color-cast"} <= set(verdict["checked"])
    assert verdict["identified"] >= verdict["frames"] - 1


@each(BROKEN)
def test_a_broken_chain_gets_its_names_and_no_other(verdict_on, chain):
    verdict = verdict_on(chain)
    assert sorted(verdict["diagnoses"]) == sorted(chain.faults.split()), verdict["fault-texts"]
    assert all("First at " in text and "Usual cause: " in text for text in verdict["fault-texts"])


@pytest.mark.parametrize("seed", range(500 if FULL else 10))
def test_a_random_chain_gets_its_one_name_or_none(verdict_on, seed):
    chain = random_chain(seed)
    verdict = verdict_on(chain)
    assert verdict["diagnoses"] == chain.faults.split(), (chain, verdict["fault-texts"])
