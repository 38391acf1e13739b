"""What a release stored opens, whole, in every later one. The files here are synthetic, and must never be edited."""

import csv
import json
from pathlib import Path

import pytest
from polars.testing import assert_frame_equal

import instream

FORMAT_1 = Path(__file__).parent / "format_1"
# For each project, results that owe nothing to chance.
BEYOND_A_REACH = {
    "catchment": ("daily", ["date", "reach", "flow_m3s", "temperature_c", "wetted_area_m2"]),
    "leslie": ("abundance", ["segment", "year", "adults"]),
    "hydiad": ("abundance", ["basin", "year", "fish"]),
    "gr3d": ("abundance", ["basin", "year", "spawning_temperature_c"]),
    "shad": ("ages", ["sex", "age", "share"]),
}


def test_a_project_keeps_its_meaning():
    project = instream.load_project(FORMAT_1 / "project")
    assert (str(project.start), str(project.end), project.seed, project.warnings) == ("2000-10-01", "2001-09-30", 7, ())
    assert (project.reach_names, project.species_names) == (("brook",), ("trout",))
    assert project.scenario_names == ("intake", "dam", "warmer")
    stored, again = instream.open_results(FORMAT_1 / "run"), instream.run(project, scenario="intake")
    assert again.info["inputs"] == stored.info["inputs"]
    assert again.info["parameters"].items() >= stored.info["parameters"].items()
    for column in ("flow_m3s", "temperature_c", "wetted_area_m2"):
        assert again["daily"][column].to_list() == pytest.approx(stored["daily"][column].to_list())


@pytest.mark.parametrize("name", BEYOND_A_REACH)
def test_a_project_of_a_catchment_or_coast_keeps_its_meaning(name):
    project, stored = instream.load_project(FORMAT_1 / name), instream.open_results(FORMAT_1 / name / "run")
    again = instream.run(project, scenario="changed")
    assert (again.info["inputs"], project.warnings) == (stored.info["inputs"], ())
    assert again.info["parameters"].items() >= stored.info["parameters"].items()
    table, columns = BEYOND_A_REACH[name]
    assert_frame_equal(again[table].select(columns), stored[table].select(columns), check_dtypes=False)


def test_a_fitted_project_keeps_its_sets():
    fitted = FORMAT_1 / "leslie" / "fitted"
    project, stored = instream.load_project(fitted), instream.open_results(fitted)
    assert project.settings["s_larv"].value == stored.info["fitted"]["s_larv"]
    assert [each["s_larv"].value for each in project.parameter_sets] == stored["accepted"]["s_larv"].to_list()


@pytest.mark.parametrize("name", ["run", "assessment", "leslie/fitted", *(f"{name}/run" for name in BEYOND_A_REACH)])
def test_results_keep_every_value(name, tmp_path):
    folder = FORMAT_1 / name
    results, manifest = instream.open_results(folder), json.loads((folder / "run.json").read_text("utf-8"))
    assert results.info.items() >= {k: v for k, v in manifest.items() if k not in ("files", "columns")}.items()
    assert {*results} == {Path(file).stem for file in manifest["files"]} - {"report", "project"}
    read = {"text": str, "date": str, "integer": int, "number": float, "boolean": "true".__eq__}
    for table, columns in manifest["columns"].items():
        with (folder / f"{table}.csv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        for column, kind in columns.items():
            opened = results[table][column].cast(str) if kind == "date" else results[table][column]
            assert opened.to_list() == [read[kind](row[column]) if row[column] else None for row in rows]
    results.save(tmp_path / "copy")
    assert instream.open_results(tmp_path / "copy") == results
    if "report.html" in manifest["files"]:
        assert (tmp_path / "copy" / "report.html").read_text("utf-8") == (folder / "report.html").read_text("utf-8")


def test_tracks_keep_every_fish():
    results = instream.open_results(FORMAT_1 / "run")
    assert len(results["tracks"]) == results.info["fish_days"] > 0
    assert results != instream.open_results(FORMAT_1 / "assessment")
