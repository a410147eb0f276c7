"""Runs a GStreamer pipeline to its end, for ./dev run."""

import json
from pathlib import Path
from typing import Any

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

__all__ = ["Gst", "PipelineError", "Record", "play", "summary_of"]

Gst.init([])

Record = dict[str, Any]


class PipelineError(Exception):
    """The pipeline stopped with an error."""


def play(pipeline: Any) -> None:
    bus = pipeline.get_bus()
    ends = Gst.MessageType.EOS | Gst.MessageType.ERROR
    try:
        pipeline.set_state(Gst.State.PLAYING)
        while (message := bus.timed_pop_filtered(200 * Gst.MSECOND, ends)) is None:
            continue  # Back in Python, where Ctrl-C is noticed.
        if message.type == Gst.MessageType.ERROR:
            raise PipelineError(message.parse_error()[0].message)
    finally:
        pipeline.set_state(Gst.State.NULL)


def summary_of(report: Path) -> Record:
    """The last record of a JSON Lines report, which may be very long."""
    with report.open("rb") as file:
        file.seek(max(report.stat().st_size - 2**20, 0))
        summary: Record = json.loads(file.read().splitlines()[-1])
    return summary
