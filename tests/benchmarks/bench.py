"""./dev bench [TOPIC...]: runs us and the peers, and prints a Markdown table for each topic.

A topic is a file bench_TOPIC.py here, with rows() that yields Row, or else its own report(),
which returns the number of targets missed.
"""

import importlib
import sys
from pathlib import Path

from timing import Row

ON_REQUEST = ["live"]  # It takes ten minutes.
HEADER = (
    "| Work | Ours, ms | Peer | Peer, ms | Ratio | Target | × memset or memcpy |\n"
    "|---|--:|---|--:|--:|--:|--:|"
)


def missed(row: Row) -> bool:
    return row.peer is not None and row.target is not None and row.peer < row.target * row.ours


def missed_floor(row: Row) -> bool:
    return row.floor is not None and row.floor_target is not None and row.ours > row.floor_target * row.floor


def floor_cell(row: Row) -> str:
    if row.floor is None:
        return ""
    target = "" if row.floor_target is None else f" (target {row.floor_target:g})"
    return f"{row.ours / row.floor:.1f}{target}" + (" MISSED" if missed_floor(row) else "")


def line(row: Row) -> str:
    cells = [
        row.work,
        f"{row.ours:.3f}",
        row.peer_name,
        "" if row.peer is None else f"{row.peer:.2f}",
        "" if row.peer is None or row.ours <= 0 else f"{row.peer / row.ours:.1f}×",
        "" if row.target is None else f"{row.target:g}×" + (" MISSED" if missed(row) else ""),
        floor_cell(row),
    ]
    return "| " + " | ".join(cells) + " |"


def main(wanted: list[str]) -> int:
    topics = sorted(file.stem[len("bench_") :] for file in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(wanted) - set(topics):
        sys.exit(f"No topic {', '.join(sorted(unknown))}. The topics are: {', '.join(topics)}")
    misses = 0
    for topic in wanted or [topic for topic in topics if topic not in ON_REQUEST]:
        module = importlib.import_module(f"bench_{topic}")
        print(f"\n### {module.__doc__}\n", flush=True)
        if hasattr(module, "report"):
            misses += module.report()
            continue
        print(HEADER)
        for row in module.rows():
            print(line(row), flush=True)
            misses += missed(row) or missed_floor(row)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
