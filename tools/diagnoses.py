"""./dev docs: prints docs/diagnoses.md from the table in common/report/diagnoses.cpp."""

import re
from pathlib import Path
from typing import NamedTuple

TABLE = Path(__file__).resolve().parents[1] / "common" / "report" / "diagnoses.cpp"
LITERAL = r'"((?:[^"\\]|\\.)*)"'
INTRODUCTION = """\
# Diagnoses

Look up a fault by the name that an analyzer gave it:

```sh
gst-launch-1.0 -m rp133src num-buffers=1 ! video/x-raw,format=I420 ! gamma gamma=1.3 \\
  ! patternanalyzer pattern=rp133 ! fakesink | grep -o 'diagnosis=(string)[a-z-]*'
```

A message that can name faults has `diagnoses`, an array of these names with the worst first, and
`diagnosis`, the first of them or `ok`. One cause gets one name: a wrong matrix is not also a wrong
hue. `violation` gives the figures and the limits that they broke. Rank 1 is the worst, and a cause
ranks before its symptoms.

`./dev docs` makes this page from the table in `common/report/diagnoses.cpp`.
"""


class Fault(NamedTuple):
    name: str
    kind: str
    meaning: str
    cause: str


def faults() -> list[Fault]:
    """In order of rank. A cell of the table is one or more string literals."""
    rows = re.findall(rf"\{{Fault::\w+,((?:\s*{LITERAL}\s*,?)+)\}}", TABLE.read_text())
    joined = (re.sub(r'"\s+"', "", row) for row, _ in rows)
    return [Fault(*re.findall(LITERAL, row)) for row in joined]


def main() -> None:
    table = faults()
    lines = [INTRODUCTION]
    for kind in sorted({fault.kind for fault in table}):
        lines += [f"## {kind}", "", "| Name | Rank | Meaning | Usual cause |", "|---|---|---|---|"]
        for rank, fault in enumerate(table, 1):
            if fault.kind == kind:
                cause = fault.cause[0].upper() + fault.cause[1:]
                lines.append(f"| `{fault.name}` | {rank} | {fault.meaning} | {cause} |")
        lines.append("")
    print("\n".join(lines).rstrip())


if __name__ == "__main__":
    main()
