"""What the sender and the receiver share: reading the SDP file, and running a pipeline."""

import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstSdp", "1.0")
from gi.repository import Gst, GstSdp

__all__ = ["Gst", "Stream", "read_sdp", "run"]

Gst.init([])


class Stream:
    """One stream of an SDP file."""

    def __init__(self, sdp: GstSdp.SDPMessage, media: GstSdp.SDPMedia) -> None:
        connection = media.get_connection(0) if media.connections_len() else sdp.get_connection()
        self.address: str = connection.address
        self.port: int = media.get_port()

        # The a=extmap line becomes an extmap-N field, which turns on rtphdrextsmptetc.
        caps = media.get_caps_from_media(int(media.get_format(0)))
        media.attributes_to_caps(caps)
        self.fields = caps.get_structure(0).copy()
        self.fields.set_name("application/x-rtp")
        self.encoding: str = self.fields.get_string("encoding-name")
        self.frame_rate = Fraction(self.fields.get_string("exactframerate") or 25)


def read_sdp(path: Path) -> list[Stream]:
    _, sdp = GstSdp.SDPMessage.new_from_text(path.read_text())
    if sdp.medias_len() == 0:
        sys.exit(f"{path} describes no stream")
    return [Stream(sdp, sdp.get_media(index)) for index in range(sdp.medias_len())]


def run(description: str, caps: Gst.Structure | None = None) -> Iterator[Gst.Structure]:
    """Plays a pipeline, whose element `rtp` takes any `caps`, and gives its elements' messages."""
    pipeline = Gst.parse_launch(description)
    if caps is not None:
        pipeline.get_by_name("rtp").set_property("caps", Gst.Caps.from_string(caps.to_string()))
    kinds = Gst.MessageType.ELEMENT | Gst.MessageType.ERROR | Gst.MessageType.EOS
    try:
        pipeline.set_state(Gst.State.PLAYING)
        while True:
            message = pipeline.get_bus().timed_pop_filtered(100 * Gst.MSECOND, kinds)
            if message is None:
                continue  # Back in Python, where Ctrl-C is noticed.
            if message.type == Gst.MessageType.ERROR:
                sys.exit(message.parse_error()[0].message)
            if message.type == Gst.MessageType.EOS:
                return
            yield message.get_structure()
    except KeyboardInterrupt:
        return
    finally:
        pipeline.set_state(Gst.State.NULL)
