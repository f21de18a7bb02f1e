"""Execute notebooks with papermill. Nothing is kept unless every one of them succeeds."""

import ast
import json
import logging
import os
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import nbformat
from joblib import cpu_count

from .. import _places

CELL_SECONDS = 3600
ELSEWHERE = Path("rlfa-output")
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


class NotebookFailed(Exception):
    pass


def run_notebooks(
    names: list[str], given: dict[str, str], quick: bool, out: Path | None
) -> Iterator[str]:
    """Yields a line of progress for each notebook. Only a plain run replaces the stored copies."""
    paths = list(dict.fromkeys(map(_find, names))) or _places.stored_notebooks()
    settings = _parameters(paths, given, quick)
    stored = all(path.parent == _places.NOTEBOOKS for path in paths)
    if _places.IN_CHECKOUT and stored and not (given or quick or out):
        notebooks, figures = _places.NOTEBOOKS, _places.FIGURES
    else:
        notebooks = out or ELSEWHERE
        figures = notebooks / "figures"
        _places.refuse_if_stored(notebooks)
        if any((notebooks / path.name).resolve() == path for path in paths):
            raise ValueError(f"{notebooks} holds the notebook being run: choose another --out")
        if notebooks.exists() and not notebooks.is_dir():
            raise ValueError(f"--out {notebooks} is a file, not a folder")
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        _prepare(work)
        with ProcessPoolExecutor(min(cpu_count(), len(paths)), get_context("spawn")) as pool:
            # The later notebooks are the slower ones, so they start first.
            jobs = [pool.submit(_execute, path, settings[path], work) for path in paths[::-1]]
            try:
                yield from (job.result() for job in as_completed(jobs))
            finally:
                pool.shutdown(cancel_futures=True)
        for made, folder in ((work / "notebooks", notebooks), (work / "figures", figures)):
            shutil.copytree(made, folder, copy_function=shutil.copyfile, dirs_exist_ok=True)
    yield f"Notebooks are in {notebooks}, and figures in {figures}."


def defaults(notebook: Any) -> dict[str, Any]:
    """The assignments in the cell tagged "parameters"."""
    tagged = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ())]
    lines = ast.parse(tagged[0].source).body if tagged else []
    return {
        ast.unparse(line.targets[0]): getattr(line.value, "value", None)
        for line in lines
        if isinstance(line, ast.Assign)
    }


def tidy(notebook: Any) -> Any:
    """Drop whatever differs between two runs that computed the same thing."""
    kept = {key: notebook.metadata[key] for key in ("rlfa",) if key in notebook.metadata}
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}, **kept}
    for cell in notebook.cells:
        tags = cell.metadata.get("tags")
        cell.metadata = {"tags": tags} if tags else {}
        if tags == ["injected-parameters"]:
            cell.id = "injected-parameters"
        merged: list[Any] = []
        for output in cell.get("outputs", ()):
            if merged and "name" in output and merged[-1].get("name") == output.name:
                merged[-1].text += output.text
            else:
                merged.append(output)
        if cell.cell_type == "code":
            cell.outputs = merged
    return nbformat.from_dict(notebook)


def _find(name: str) -> Path:
    if name.endswith(".ipynb") and Path(name).is_file():
        return Path(name).resolve()
    stored = _places.stored_notebooks()
    for path in stored:
        if name.zfill(2) in (path.name, path.stem, *path.stem.split("_", 1)):
            return path
    raise ValueError(
        f"there is no notebook {name!r}; choose from {', '.join(p.stem for p in stored)}"
    )


def _parameters(
    paths: list[Path], given: dict[str, str], quick: bool
) -> dict[Path, dict[str, Any]]:
    """A parameter goes to each chosen notebook that has it, and must suit at least one."""
    settings, known = {}, set[str]()
    for path in paths:
        notebook = nbformat.read(path, as_version=4)
        own = defaults(notebook)
        known |= own.keys()
        settings[path] = dict(notebook.metadata.get("rlfa", {}).get("quick", {}) if quick else {})
        settings[path] |= {
            name: _typed(name, given[name], own[name]) for name in given if name in own
        }
    if unknown := sorted(given.keys() - known):
        raise ValueError(
            f"unknown parameter {', '.join(unknown)}; the known ones are {', '.join(sorted(known))}"
        )
    return settings


def _typed(name: str, text: str, default: Any) -> Any:
    if isinstance(default, str):
        return text
    try:
        value = ast.literal_eval(text)
    except (ValueError, SyntaxError):
        value = text
    kinds = {int: (int,), float: (int, float), bool: (bool,)}.get(type(default))
    if kinds and type(value) not in kinds:
        raise ValueError(f"parameter {name} takes a value like {default!r}, not {text!r}")
    return value


def _prepare(work: Path) -> None:
    """Make the folders, and a kernel that is this very Python whatever else Jupyter knows of."""
    for folder in ("notebooks", "figures", "kernels/python3"):
        (work / folder).mkdir(parents=True)
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    quiet = "--IPKernelApp.log_level=CRITICAL"
    (work / "kernels/python3/kernel.json").write_text(
        json.dumps(KERNEL | {"argv": [*launch, quiet]})
    )


def _execute(path: Path, parameters: dict[str, Any], work: Path) -> str:
    import papermill

    os.environ["JUPYTER_PATH"] = str(work)
    os.environ[_places.FIGURES_VARIABLE] = str(work / "figures")
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ.pop("MPLBACKEND", None)  # or figures would not be drawn into the notebook
    logging.disable(logging.WARNING)
    began, output = time.monotonic(), work / "notebooks" / path.name
    try:
        notebook = papermill.execute_notebook(
            path,
            output,
            parameters,
            kernel_name="python3",
            progress_bar=False,
            request_save_on_cell_execute=False,
            execution_timeout=CELL_SECONDS,
        )
    except papermill.PapermillExecutionError as error:
        line = error.source.strip().splitlines()[0]
        cause = re.sub(r"\s+", " ", f"{error.ename}: {error.evalue}")
        raise NotebookFailed(
            f"{path.name} failed in cell [{error.exec_count}] ({line}): {cause}"
        ) from None
    except (RuntimeError, TimeoutError) as error:  # the kernel died or hung
        cells = nbformat.read(output, as_version=4).cells
        reached = max((cell.get("execution_count") or 0 for cell in cells), default=0)
        raise NotebookFailed(f"{path.name} stopped at cell [{reached}]: {error}") from None
    output.write_text(nbformat.writes(tidy(notebook)) + "\n", encoding="utf-8", newline="\n")
    return f"{path.stem}: {time.monotonic() - began:.0f} s"
