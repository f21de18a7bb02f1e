"""`rlfa run`, on a small stand-in for the project's folders, and from an installed wheel."""

import os
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from conftest import ROOT
from nbformat.v4 import new_code_cell, new_notebook

from rlfa import _places

PLOT = """from rlfa.study import plots
figure, (panel,) = plots.panels()
panel.plot([0, 1 / height])
plots.show(figure, "line")"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, folder in {"ROOT": "", "NOTEBOOKS": "notebooks", "FIGURES": "figures"}.items():
        monkeypatch.setattr(_places, name, tmp_path / folder)
        (tmp_path / folder).mkdir(exist_ok=True)
    cells = [new_code_cell("height = 1", metadata={"tags": ["parameters"]}), new_code_cell(PLOT)]
    metadata = {"kernelspec": {"name": "python3", "display_name": "", "language": "python"}}
    metadata["rlfa"] = {"quick": {"height": 3}}
    nbformat.write(new_notebook(cells=cells, metadata=metadata), "notebooks/00_line.ipynb")


def stored():
    return {
        path: path.read_bytes()
        for kind in ("notebooks", "figures")
        for path in Path(kind).iterdir()
    }


def test_only_a_plain_run_touches_what_is_stored_and_a_rerun_is_identical(project, command):
    command("run")
    first = stored()
    assert {path.name for path in first} == {"00_line.ipynb", "line.png", "line.pdf"}
    for options in ([], ["-p", "height", 2], ["--quick"], ["0", "--out", "mine"]):
        command("run", *options)
        assert stored() == first
    assert Path("mine/figures/line.pdf").read_bytes() == first[Path("figures/line.pdf")]
    assert Path("rlfa-output/figures/line.png").read_bytes() != first[Path("figures/line.png")]


def test_a_failure_names_the_notebook_and_cell_and_stores_nothing(project, command):
    notebook = nbformat.read("notebooks/00_line.ipynb", as_version=4)
    notebook.cells.append(new_code_cell("assert height == 2, 'too low'"))
    nbformat.write(notebook, "notebooks/01_broken.ipynb")
    before, message = stored(), command("run", status=1)
    assert "01_broken.ipynb failed in cell [3]" in message
    assert "too low" in message
    assert stored() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-p hight 2", "hight; the known ones are height"),
        ("-p height tall", "like 1, not 'tall'"),
        ("99", "choose from 00_line"),
        ("--out notebooks", "stored"),
        ("--out .", "stored"),
    ],
)
def test_refusals(project, command, arguments, message):
    assert message in command("run", *arguments.split(), status=2)


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    def run(*arguments, **options):
        done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run(sys.executable, "-m", "uv", "build", "--out-dir", "dist", ROOT)
    run(sys.executable, "-m", "uv", "venv", "--python", sys.executable, "fresh")
    (wheel,) = tmp_path.glob("dist/*.whl")
    run(sys.executable, "-m", "uv", "pip", "install", "--python", "fresh", "--no-deps", wheel)
    # The dependencies are borrowed; the checkout's own link to rlfa is not read from there.
    environment = os.environ | {"PYTHONPATH": str(Path(np.__file__).parents[1])}
    command = next(tmp_path.glob("fresh/*/rlfa*"))
    where = run(
        command.with_name("python"), "-c", "import rlfa; print(rlfa.__file__)", env=environment
    )
    assert where.startswith(str(tmp_path))
    run(command, "run", "00", "13", "--quick", "--out", "out", env=environment)
    assert (tmp_path / "out/figures/first_audit.png").exists()
    run(command, "site", "site", env=environment)
