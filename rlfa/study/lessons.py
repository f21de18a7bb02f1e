"""Small helpers that keep the notebooks' cells short."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..results import Runs

__all__ = ["check", "items_table", "mean_and_error"]


def mean_and_error(values: ArrayLike, digits: int = 1) -> str:
    """A simulated mean with its standard error."""
    sample = np.asarray(values, dtype=float)
    if len(sample) < 2:
        return f"{sample[0]:.{digits}f}" if len(sample) else "none"
    return f"{sample.mean():.{digits}f} ± {sample.std(ddof=1) / len(sample) ** 0.5:.{digits}f}"


def items_table(results: Mapping[str, Mapping[str, Runs]]) -> pd.DataFrame:
    """Mean items audited, with a row for each setting and a column for each method."""
    cells = {
        setting: {method: mean_and_error(one.stopping_times) for method, one in runs.items()}
        for setting, runs in results.items()
    }
    return pd.DataFrame.from_dict(cells, orient="index")


def check(answer: Any, is_right: Callable[[Any], Any], hint: str) -> None:
    """An exercise's self-check. It never raises, so an unfinished notebook still runs."""
    if answer is None:
        print("Not answered yet.")
        return
    try:
        right = bool(is_right(answer))
    except (TypeError, ValueError, AttributeError, LookupError) as error:
        right, hint = False, f"Your answer has another form than was asked for ({error}). {hint}"
    print("That checks out." if right else f"Not yet. {hint}")
