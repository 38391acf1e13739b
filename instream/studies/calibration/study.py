"""Planning a calibration, and making it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hydraulics.files.paths import checksum, existing_file
from hydraulics.files.text import read_text
from hydraulics.problems import Findings, InputError, RunError, counted
from hydraulics.series import Values
from instream.project.base import Project
from instream.project.ranges import Range
from instream.project.schema import BASELINE
from instream.project.trout.loading import PROJECT_FILE
from instream.reports.trial_findings import calibration_cautions, calibration_findings
from instream.results.provenance import provenance
from instream.results.store import Results
from instream.studies.calibration import tables
from instream.studies.calibration.census import Observation, held_out, read_census
from instream.studies.calibration.census_columns import COUNT
from instream.studies.calibration.fitted_project import ACCEPTED, fitted_text
from instream.studies.calibration.misfit import Target
from instream.studies.calibration.searches import SEARCHES, Scores, survivors
from instream.studies.calibration.surveying import Surveyor
from instream.studies.replicates import replicate_seeds
from instream.studies.runner import Computers
from instream.studies.trials import (
    EXTINCT,
    FINISHED,
    Trial,
    Trials,
    check_size,
    chosen_ranges,
    estimate_in_words,
    pilot_run,
)
from instream.trout.parameters import PARAMETERS
from instream.trout.ranges import FITTED

USUAL_SAMPLES = {"sequential": 300, "paper": 4000}
MOST_CHECKED, CHECKING_SEEDS, JUDGING_SEEDS = 10, 3, 10
_FISH_FOR_EACH_COUNTED = 30  # fry are far more in spring than at a census


class Asked(NamedTuple):
    census: str | None = None
    method: str = "sequential"
    samples: int | None = None  # the runs of the search
    hold_out: Sequence[str] = ()
    fit_all: bool = False
    vary: Sequence[str] = ()
    max_fish: int | None = None
    text: str | None = None  # of the project, if it differs from the file


class Plan(NamedTuple):
    project: Project  # with the census among its inputs and warnings
    census: Path
    ranges: dict[str, Range]
    observations: list[Observation]
    is_held_out: list[bool]


def plan_calibration(project: Project, asked: Asked) -> Plan:
    """Everything is checked here, before any run of the search."""
    findings, settings = Findings(), project.calibrate
    with findings.collecting():
        ranges = chosen_ranges(project, asked.vary, FITTED if project.declared == PARAMETERS else project.usual_ranges)
        for name in ranges.keys() & getattr(project, "by_patch", {}).keys():
            findings.refuse(
                f"{project.path}: {name} is given patch by patch, and cannot be fitted as one value. Vary another."
            )
    with findings.collecting():
        census = existing_file(asked.census, Path(), "--census") if asked.census else _named_census(project)
        observations = read_census(census, project, findings)
        place = "--hold-out" if asked.hold_out else f"{project.path}, hold_out"
        is_held_out = held_out(
            observations, asked.hold_out or settings.hold_out, asked.fit_all or settings.fit_all, place
        )
    findings.raise_problems()
    checksums = project.checksums | {census: checksum(census)}
    project = replace(project, checksums=checksums, warnings=(*project.warnings, *findings.warnings))
    return Plan(project, census, ranges, observations, is_held_out)


def census_warnings(project: Project) -> list[str]:
    """What is wrong with the census that the project names. Only a calibration is stopped by it."""
    findings = Findings()
    with findings.collecting():
        read_census(_named_census(project), project, findings)
    return findings.warnings + [f"The project cannot be calibrated yet. {problem}" for problem in findings.problems]


def _named_census(project: Project) -> Path:
    if project.calibrate.census is None:
        raise InputError(
            f'{project.path}: names no census to fit. Add --census FILE, or census = "FILE" under [calibrate].'
        )
    return existing_file(project.calibrate.census, project.path.parent, f"{project.path}, census")


def calibrate(
    plan: Plan, asked: Asked, computers: Computers, folder: Path, force: bool, announce: Callable[[str], None]
) -> Results:
    """The search has one seed. Its best sets are then checked with others, and the best of those is the fit.

    The fit is judged with yet other seeds, since it may owe its place to luck with those that chose it.
    """
    from instream.reports.calibration_page import calibration_page  # matplotlib is slow to import

    project, census, ranges, observations, is_held_out = plan
    samples, text = asked.samples or USUAL_SAMPLES[asked.method], asked.text or read_text(project.path)
    if samples < 2:
        raise InputError(f"--samples: is {samples}. Give 2 or more.")
    if (folder / PROJECT_FILE).resolve() == project.path.resolve():
        raise InputError(f"{folder}: holds the project, which the fitted one would replace. Choose another folder.")
    check_size(samples)
    target = Target(observations, np.logical_not(is_held_out).tolist(), project.calibrate)
    surveyor = Surveyor(observations, target, len(observations) - is_held_out[::-1].index(False))
    checked = max(min(MOST_CHECKED, samples // 4), 1)
    seed, *others = replicate_seeds(project.seed, 1 + CHECKING_SEEDS + JUDGING_SEEDS)
    checking_seeds, judging_seeds = (
        (others[:CHECKING_SEEDS], others[CHECKING_SEEDS:]) if project.is_random else ([seed], [])
    )
    most_counted = max(
        (each.value for each in observations if each.pattern.quantity == COUNT and not each.per), default=0
    )
    pilot = pilot_run(project, BASELINE, asked.max_fish, _FISH_FOR_EACH_COUNTED * most_counted)
    trials = Trials(pilot, ranges, surveyor, computers, samples + checked * len(checking_seeds) + len(judging_seeds))
    trials.keep_in(folder, force, study="calibration", held_out=is_held_out, settings=project.calibrate.model_dump())
    announce(estimate_in_words(trials.expected, pilot, computers))

    def score(points: Values) -> Scores:
        done = trials.run(points, [seed], whole=False)
        values = [_simulated(each, len(observations)) for each in done]
        misfits, bias = (np.array([measure(each) for each in values]) for measure in (target.misfits, target.bias))
        is_complete = [
            each.status in (FINISHED, EXTINCT) and not np.isnan(v[surveyor.searched - 1])
            for each, v in zip(done, values, strict=True)
        ]
        return Scores(points, misfits, bias, np.array(is_complete))

    rng = np.random.default_rng(project.seed)
    scores, searched_share = SEARCHES[asked.method](score, len(ranges), samples, target.is_length, rng)
    accepted = scores.best_first[: max(int(scores.passes.sum()), checked)]
    accepted = accepted[np.isfinite(scores.misfit[accepted])]
    checks = trials.run(scores.points[accepted[:checked]], checking_seeds, whole=True)
    simulated = np.reshape(
        [_simulated(each, len(observations)) for each in checks], (-1, len(checking_seeds), len(observations))
    )
    misfits = [np.inf if np.isnan(each).any() else target.misfit(each) for each in simulated.mean(axis=1)]
    if not np.isfinite(misfits).any():
        raise RunError("No set of parameters reached the last census. Narrow the ranges, or raise --max-fish.")
    best = int(np.argmin(misfits))
    values = trials.done[accepted[best]].values
    judged = trials.run(scores.points[accepted[[best]]], judging_seeds, whole=True)
    of_the_fit = np.array([each.measured for each in judged if each.status in (FINISHED, EXTINCT)] or simulated[best])
    found = {
        ACCEPTED: tables.accepted_table(trials.done, scores, accepted),
        "parameters": tables.parameter_table(project, ranges, scores.points[accepted], values, searched_share),
        "fit": tables.fit_table(observations, is_held_out, of_the_fit, simulated),
        "patterns": tables.pattern_table(
            observations, is_held_out, of_the_fit.mean(axis=0), project.calibrate, survivors(scores)
        ),
        "runs": tables.run_table(trials.table(), scores),
    }
    info = provenance(project, "calibration", project.seed) | trials.info()
    info |= {
        "method": asked.method,
        "samples": samples,
        "vary": list(asked.vary),
        "fitted": values,
        "census": str(census),
    }
    info |= {
        "hold_out": list(asked.hold_out or project.calibrate.hold_out),
        "fit_all": asked.fit_all,
        "passing": int(scores.passes.sum()),
    }
    info |= {"findings": calibration_findings(found, info), "cautions": calibration_cautions(found, info)}
    met = found["patterns"].filter(held_out=False)["passes"]
    how = (
        f"{counted(len(ranges), 'parameter')} fitted to {census.name} by the {asked.method} method, in "
        f"{counted(len(trials.done), 'run')}; it meets {met.sum()} of {counted(len(met), 'pattern')}."
    )
    pages = {
        "report.html": calibration_page(project, found, info),
        PROJECT_FILE: fitted_text(project, text, values, how, folder),
    }
    results = Results(found, info, pages, list(project.checksums))
    trials.save(results, folder, force)
    return results


def _simulated(trial: Trial, count: int) -> Values:
    return np.array(trial.measured, float) if trial.measured else np.full(count, np.nan)
