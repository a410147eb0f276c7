"""Prints the interface of the plugin that GStreamer finds, one fact on each line.

To hold a release, keep this output as interface.txt. With --missing FILE it prints the facts of
FILE that are no longer true; names after that are elements to leave out.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstVideo", "1.0")
from gi.repository import GObject, Gst, GstVideo  # noqa: E402

Gst.init([])

HD = "video/x-raw,width=1280,height=720"
ONE_FRAME = f"num-buffers=1 ! {HD}"
# Between them, these bring out every field of every message.
PIPELINES = [
    f"rp10src {ONE_FRAME} ! smptetcoverlay ! ieee205analyzer label=a max-level=50",
    "rp10src num-buffers=1 ! compositeenc ! ieee205analyzer signal=composite",
    f"smptezoneplate {ONE_FRAME} ! patternanalyzer pattern=zoneplate",
    f"smptezoneplate pattern=elliptical {ONE_FRAME} ! videoscale"
    " ! video/x-raw,width=854,height=480 ! videoscale ! video/x-raw,width=1280,height=720 ! patternanalyzer pattern=zoneplate",
    f"rp10src {ONE_FRAME} ! patternanalyzer pattern=rp10",
    f"rp133src {ONE_FRAME} ! patternanalyzer pattern=rp133",
    f"videotestsrc pattern=black {ONE_FRAME} ! smptetcoverlay ! patternanalyzer pattern=rp133 label=a",
    f"testchartsrc chart=rp38-1 {ONE_FRAME} ! patternanalyzer pattern=rp38-1",
    f"testchartsrc chart=rp32 num-buffers=3 ! {HD} ! patternanalyzer pattern=rp32",
    f"testchartsrc chart=te179 {ONE_FRAME} ! patternanalyzer pattern=te179",
    f"rp10src {ONE_FRAME} ! smptetcoverlay marks=blocks ! smptetcparse label=a",
    f"rp10src {ONE_FRAME} ! smptetcparse",
    "rp10src num-buffers=1 ! smptetcoverlay marks=vitc ! compositeenc ! videocrop bottom=262 ! smptetcparse",
    # Neither the caps nor a timecode from upstream tell the rate.
    f"rp10src {ONE_FRAME} ! smptetcoverlay marks=vitc ! gdppay ! gdpdepay"
    " ! capssetter caps=video/x-raw,framerate=0/1 ! smptetcparse",
    "ltcsrc num-buffers=5 ! ltcparse",
    f"colorbarsrc {ONE_FRAME} ! patternanalyzer pattern=bars",
    f"colorbarsrc pattern=bt2111 {ONE_FRAME},colorimetry=bt2100-pq ! gamutanalyzer label=a",
    f"rp10src {ONE_FRAME} ! smptetcoverlay marks=0 ! rtpatcpay ! rtpatcparse",
    "rp10src num-buffers=2 ! compositeenc standard=pal vits=true ! vitsanalyzer",
    "testcardaudiosrc duration=4000000000 ! judge.audio_sink testcardsrc duration=4000000000"
    " ! video/x-raw,width=640,height=360 ! videobalance hue=0.2 ! chainanalyzer name=judge judge.video_src",
]
FLAGS = {
    "readable": GObject.ParamFlags.READABLE,
    "writable": GObject.ParamFlags.WRITABLE,
    "controllable": Gst.PARAM_CONTROLLABLE,
    "mutable-playing": Gst.PARAM_MUTABLE_PLAYING,
}


def value_text(element: Any, spec: Any) -> str:
    value = GObject.Value()
    # init() works, but plain PyGObject cannot convert the fraction that it returns.
    with suppress(TypeError):
        value.init(spec.value_type)
    GObject.Object.__info__.find_method("get_property")(element, spec.name, value)
    return str(Gst.value_serialize(value))


def property_facts(element: Any, spec: Any) -> Iterator[str]:
    kind = spec.value_type
    limits = ""
    if hasattr(spec, "minimum"):
        limits = f" from {spec.minimum} to {spec.maximum}"
    elif kind.name == "GstFraction":  # PyGObject does not give its range.
        page = subprocess.check_output(["gst-inspect-1.0", element.get_factory().get_name()], text=True)
        limits = " from {} to {}".format(*re.findall(r"Fraction\. Range: (\S+) - (\S+)", page)[0])
    yield f"is {kind.name}{limits}, at first {value_text(element, spec)}"
    yield "may be " + " ".join(name for name, flag in FLAGS.items() if int(spec.flags) & int(flag))
    if kind.is_a(GObject.TYPE_ENUM):
        yield from (f"has {n} {v.value_nick}" for n, v in kind.pytype.__enum_values__.items())
    if kind.is_a(GObject.TYPE_FLAGS):
        yield from (f"has {n} {v.first_value_nick}" for n, v in kind.pytype.__flags_values__.items())


def every_raw_format() -> str:
    """Later versions of GStreamer have more, so the list is not spelled out."""
    return "{" + ",".join(map(GstVideo.VideoFormat.to_string, GstVideo.video_formats_raw())) + "}"


def pad_fact(template: Any) -> str:
    caps = re.sub(r"\{[^}]{500,}\}", "RAW", template.get_caps().to_string())
    return f"pad {template.name_template} {template.direction.value_nick} {template.presence.value_nick} takes {caps}"


def element_facts(factory: Any) -> Iterator[str]:
    element = factory.create(None)
    kind = element.__gtype__
    yield f"is {kind.name}, a {kind.parent.name} of rank {factory.get_rank()}"
    for key in ("klass", "RTP-Header-Extension-URI"):
        if value := factory.get_metadata(key):
            yield f"has {key} {value}"
    yield from sorted(map(pad_fact, factory.get_static_pad_templates()))
    for spec in element.list_properties():
        if spec.owner_type == kind:
            yield from (f"property {spec.name} {fact}" for fact in property_facts(element, spec))


def message_facts(launch: str) -> Iterator[str]:
    pipeline = Gst.parse_launch(f"{launch} ! fakesink")
    pipeline.set_state(Gst.State.PLAYING)
    kinds = Gst.MessageType.ELEMENT | Gst.MessageType.EOS | Gst.MessageType.ERROR
    while (message := pipeline.get_bus().timed_pop_filtered(60 * Gst.SECOND, kinds)).type != Gst.MessageType.EOS:
        if message.type == Gst.MessageType.ERROR:
            sys.exit(f"{launch}: {message.parse_error()[0].message}")
        fields = message.get_structure()
        for name in map(fields.nth_field_name, range(fields.n_fields())):
            kind = fields.get_field_type(name).name
            if kind == "GstValueArray":
                items = re.search(rf"\b{name}=\((\w+)\)<", fields.to_string())
                kind += f" of {items[1] if items else 'nothing'}"
            yield f"{message.src.get_factory().get_name()} message {fields.get_name()} has {name} as {kind}"
    pipeline.set_state(Gst.State.NULL)


def facts(left_out: list[str]) -> list[str]:
    factories = Gst.Registry.get().get_feature_list_by_plugin("testsignal")
    factories.sort(key=lambda factory: str(factory.get_name()))
    listed = [f"{factory.get_name()} {fact}" for factory in factories for fact in element_facts(factory)]
    usable = [launch for launch in PIPELINES if not set(left_out) & set(launch.split())]
    return listed + sorted({fact for launch in usable for fact in message_facts(launch)})


def still_holds(fact: str, now: list[str]) -> bool:
    """A pad may take more than it did, and a property may be used in more ways."""
    if " takes " in fact:
        pad, _, caps = fact.partition(" takes ")
        name, _, pad_name, *_ = pad.split()
        before = Gst.Caps.from_string(caps.replace("RAW", every_raw_format()))
        return any(line.startswith(f"{pad} takes ") for line in now) and any(
            template.name_template == pad_name and before.is_subset(template.get_caps())
            for template in Gst.ElementFactory.find(name).get_static_pad_templates()
        )
    if " may be " in fact:
        start = fact.partition(" may be ")[0] + " may be "
        return any(line.startswith(start) and set(fact.split()) <= set(line.split()) for line in now)
    return fact in now


def main(arguments: list[str]) -> None:
    left_out = arguments[2:]
    now = facts(left_out)
    if arguments[:1] == ["--missing"]:
        now = [fact for fact in Path(arguments[1]).read_text().splitlines() if not still_holds(fact, now)]
    for fact in now:
        print(fact)


if __name__ == "__main__":
    main(sys.argv[1:])
