"""./dev docs: prints docs/reference.md from the built plugin."""

from contextlib import suppress
from typing import Any

from gi.repository import GObject
from runner import Gst

INTRODUCTION = """\
# Element reference

`./dev docs` makes this page from the built plugin, and a test fails when the two differ.
Properties can change while playing; those marked † can also follow a `GstControlSource`.
The properties of GStreamer's base classes, such as `num-buffers`, are left out.
"""
UNBOUNDED = 2**31 - 1


def cell(words: str) -> str:
    return words.replace("|", "\\|").replace("<", "&lt;")


def number(value: float) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def values_and_default(spec: Any, value: Any) -> tuple[str, str]:
    kind = spec.value_type
    if kind.is_a(GObject.TYPE_ENUM):
        choices = kind.pytype.__enum_values__.values()
        listed = "<br>".join(f"`{c.value_nick}`: {cell(c.value_name)}" for c in choices)
        return listed, f"`{value.value_nick}`"
    if kind.is_a(GObject.TYPE_FLAGS):
        flags = kind.pytype.__flags_values__.values()
        listed = "<br>".join(f"`{f.first_value_nick}`: {cell(f.first_value_name)}" for f in flags)
        return f"Any of these, joined by `+`:<br>{listed}", f"`{'+'.join(value.value_nicks)}`"
    if kind == GObject.TYPE_BOOLEAN:
        return "`true`, `false`", f"`{str(value).lower()}`"
    if kind == GObject.TYPE_STRING:
        return "Text", f"`{value}`" if value else ""
    if hasattr(spec, "minimum"):
        top = "or more" if spec.maximum >= UNBOUNDED else f"to {number(spec.maximum)}"
        return f"{number(spec.minimum)} {top}", number(value)
    return "A fraction", f"`{value}`"


def value_of(element: Any, spec: Any) -> Any:
    if spec.value_type.name != "GstFraction":
        return element.get_property(spec.name)
    value = GObject.Value()
    # init() works, but plain PyGObject cannot convert the fraction that it returns.
    with suppress(TypeError):
        value.init(spec.value_type)
    GObject.Object.__info__.find_method("get_property")(element, spec.name, value)
    return Gst.value_serialize(value)


def pad_line(template: Any) -> str:
    fields = template.get_caps().get_structure(0)
    side = "Input" if template.direction == Gst.PadDirection.SINK else "Output"
    formats = fields.to_string().partition("format=(string)")[2]
    names = formats[1 : formats.index("}")] if formats.startswith("{") else formats.split(",")[0]
    # A list that long grows with GStreamer's version.
    longest = 25 if fields.get_name() == "audio/x-raw" else 60
    listed = "every raw format" if names.count(",") > longest else names.strip()
    return f"- {side}: `{fields.get_name()}`" + (f", {listed}" if listed else "")


def section(factory: Any) -> list[str]:
    element = factory.create(None)
    lines = [f"## {factory.get_name()}", "", factory.get_metadata("description") + ".", ""]
    if pads := sorted(pad_line(template) for template in factory.get_static_pad_templates()):
        lines += [*pads, ""]
    specs = [spec for spec in element.list_properties() if spec.owner_type == element.__gtype__]
    if specs:
        lines += ["| Property | Meaning | Values | Default |", "|---|---|---|---|"]
        for spec in specs:
            values, default = values_and_default(spec, value_of(element, spec))
            mark = " †" if spec.flags & Gst.PARAM_CONTROLLABLE else ""
            lines.append(f"| `{spec.name}`{mark} | {cell(spec.blurb)} | {values} | {default} |")
        lines.append("")
    return lines


def main() -> None:
    factories = Gst.Registry.get().get_feature_list_by_plugin("testsignal")
    factories.sort(key=lambda factory: str(factory.get_name()))
    links = " · ".join(f"[{f.get_name()}](#{f.get_name()})" for f in factories)
    lines = [INTRODUCTION, links, ""]
    for factory in factories:
        lines += section(factory)
    print("\n".join(lines).rstrip())


if __name__ == "__main__":
    main()
