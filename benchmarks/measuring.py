"""What a command costs, in its own process."""

import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

_BYTES_PER_RSS = 1 if sys.platform == "darwin" else 1024


class Cost(NamedTuple):
    cpu_s: float
    wall_s: float
    peak_bytes: float


def cost_of(*arguments: object, folder: Path | str | None = None) -> Cost:
    """Of `python ARGUMENTS`. A child's peak starts from its parent's, so call this from a small process."""
    words, began = [sys.executable, *map(str, arguments)], time.perf_counter()
    with subprocess.Popen(words, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        said = process.stderr.read() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"`{' '.join(words)}` failed.\n{said}")
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - began, usage.ru_maxrss * _BYTES_PER_RSS)


def own_peak_bytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _BYTES_PER_RSS
