"""No Highway kernel stays outside the harness of tests/support/kernel.h."""

from pipelines import ROOT


def test_every_file_of_kernels_is_in_the_harness():
    tests = [path.read_text() for path in (ROOT / "tests" / "common").rglob("*_test.cpp")]
    harnessed = "".join(text for text in tests if "\nKERNEL(" in text)
    sources = [path for path in (ROOT / "common").rglob("*.cpp") if "HWY_EXPORT(" in path.read_text()]
    headers = [str(path.relative_to(ROOT).with_suffix(".h")) for path in sources]
    assert headers
    assert [header for header in headers if f'#include "{header}"' not in harnessed] == []
