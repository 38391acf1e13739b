"""How one run's cost grows with its fish, cells and years, and how long it takes to start.

    python benchmarks/scale.py [fish] [cells] [years] [start]

Each figure is of a whole `instream run`, on a made-up river. Exits with 1 if a target is missed.
"""

import json
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from measuring import Cost, cost_of

FISH, M_PER_FISH, MOST_FISH_RATIO = (25_000, 250_000), 0.2, 1.5
CELLS_ACROSS, RIVER_M, MOST_CELL_RATIO, MOST_BYTES = (7, 22), 2066.0, 4, 2e9
ROUNDS, IMPORTS = 5, "import numba, polars, shapely, pyogrio, pyproj, pydantic"


class Run(NamedTuple):
    cost: Cost
    loop_s: float
    fish_days: int

    @property
    def loop_us(self) -> float:
        return 1e6 * self.loop_s / self.fish_days


def _write(name: str, *arguments: object) -> None:
    import long_river

    getattr(long_river, name)(*arguments)


def write(name: str, folder: Path, *sizes: float) -> Path:
    """In another process, to keep this one small."""
    writer = multiprocessing.Process(target=_write, args=(name, folder, *sizes))
    writer.start()
    writer.join()
    return folder


def run(project: Path, *flags: str) -> Run:
    cost = cost_of("-m", "instream", "run", project, "-o", project / "out", "--force", *flags)
    info = json.loads((project / "out" / "run.json").read_text("utf-8"))
    return Run(cost, info["simulation_cpu_s"], info["fish_days"])


def in_turns(projects: list[Path], *flags: str) -> float:
    """The median ratio of the second's cost for a fish-day to the first's."""
    ratios = []
    for _ in range(ROUNDS):
        small, large = (run(project, *flags) for project in projects)
        ratios.append(large.loop_us / small.loop_us)
        print(
            f"  {small.loop_us:.2f} and {large.loop_us:.2f} µs a fish-day: {ratios[-1]:.2f}. The larger took "
            f"{large.cost.cpu_s:.0f} s in all, and {large.cost.peak_bytes / 1e9:.2f} GB.",
            flush=True,
        )
    return statistics.median(ratios) if large.cost.peak_bytes < MOST_BYTES else float("inf")


def fish(folder: Path) -> bool:
    """Through a spawning season, when every female looks at every male."""
    print(f"{FISH[0]:,} and {FISH[1]:,} fish, at the same density")
    projects = [write("write_river", folder / str(count), M_PER_FISH * count, 4, count) for count in FISH]
    return in_turns(projects, "--start=2000-10-15", "--end=2000-12-31") <= MOST_FISH_RATIO


def cells(folder: Path) -> bool:
    print(" and ".join(f"{round(RIVER_M * n / 10) * n:,}" for n in CELLS_ACROSS), "cells, with 10,000 fish")
    projects = [write("write_river", folder / str(across), RIVER_M, across, 10_000) for across in CELLS_ACROSS]
    return in_turns(projects, "--end=2000-11-30") <= MOST_CELL_RATIO


def years(folder: Path) -> bool:
    short, long = (run(write("write_creek", folder / str(count), count), "--tracks") for count in (10, 100))
    short_mb, long_mb = short.cost.peak_bytes / 1e6, long.cost.peak_bytes / 1e6
    print(f"With tracks, 10 years take {short_mb:.0f} MB and 100 take {long_mb:.0f} MB: {long_mb / short_mb:.2f}.")
    for count in (10, 100):
        subprocess.run(
            [sys.executable, Path(__file__).with_name("memory_by_stage.py"), folder / str(count)], check=True
        )
    return long_mb <= short_mb


def start(folder: Path) -> bool:
    """All of a short run but its day loop counts as starting: saving the results and the report too."""
    project, ratios = write("write_creek", folder, 20), []
    for _ in range(2 * ROUNDS - 1):
        imports, short = cost_of("-c", IMPORTS), run(project, "--end=2000-10-31")
        ratios.append((short.cost.wall_s - short.loop_s) / imports.wall_s)
        print(f"  {short.cost.wall_s - short.loop_s:.2f} s, against {imports.wall_s:.2f} s for the imports")
    print(f"The median ratio is {statistics.median(ratios):.2f}.")
    return statistics.median(ratios) < 2


if __name__ == "__main__":
    cases = {case.__name__: case for case in (fish, cells, years, start)}
    if set(sys.argv[1:]) - set(cases):
        sys.exit(__doc__)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # so that a first run leaves bytecode, as the libraries have
    with tempfile.TemporaryDirectory() as scratch:
        run(write("write_creek", Path(scratch) / "first", 1), "--end=2000-10-02")  # compiles the model
        missed = [name for name in sys.argv[1:] or cases if not cases[name](Path(scratch) / name)]
    print(f"MISSED: {', '.join(missed)}" if missed else "Every target is met.")
    sys.exit(bool(missed))
