"""Copies of the notebooks for a class."""

from pathlib import Path
from typing import Any

import nbformat

from .._places import refuse_if_stored, stored_notebooks
from .saving import save_together

BLANK_PROSE = "*Your answer goes here.*"
BLANK_ANSWER = "# Your answer goes here. Set `answer`, then run the check below.\nanswer = None"


def write_course(folder: Path, solutions: bool) -> int:
    refuse_if_stored(folder)
    copies = {}
    for path in stored_notebooks():
        notebook = nbformat.read(path, as_version=4)
        text = nbformat.writes(notebook if solutions else _for_students(notebook)) + "\n"
        copy = folder / path.name
        if copy.exists() and copy.read_text(encoding="utf-8") != text:
            raise ValueError(f"{copy} exists and may hold someone's work: choose another folder")
        copies[copy] = text.encode()
    save_together(copies)
    return len(copies)


def _for_students(notebook: Any) -> Any:
    """Without solutions, and without outputs, so that students can predict before they run."""
    cells = []
    for cell in notebook.cells:
        solution = "solution" in cell.metadata.get("tags", ())
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
            if solution:
                cell.source, cell.metadata = BLANK_ANSWER, {}
        elif "written" in cell.metadata.get("tags", ()):
            cell.source, cell.metadata, solution = BLANK_PROSE, {}, False
        if cell.cell_type == "code" or not solution:
            cells.append(cell)
    notebook.cells = cells
    return notebook
