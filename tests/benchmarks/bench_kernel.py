"""Kernels, on input that is in the cache"""

import subprocess

from timing import BUILD


def report() -> int:
    subprocess.run([BUILD / "tests" / "check-common", "time"], check=True)
    return 0
