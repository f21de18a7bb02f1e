"""Scores from a table of features: learned during the audit, from an earlier one, or both."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.ensemble import ExtraTreesRegressor

from .._checks import Floats, count, proportions
from ..sampling import History

__all__ = ["Learner", "scores_from_audit"]

_FLAGS = {"True": 1, "False": 0}
_MOST_CATEGORIES = 50


class Learner:
    """A scorer, as in `Method(scorer=Learner(features))`, that refits on the items audited so far.

    `features` has a row for each item. Text and categorical columns are one-hot encoded, and
    missing numbers take the column's median. `regressor` is any scikit-learn regressor, by default
    30 extremely randomised trees. `earlier` is (features, fractions) from a past audit, and joins
    every fit. Without it, nothing is fitted until `min_items` are audited, and the population's own
    scores stand in, if it has any.
    """

    def __init__(
        self,
        features: Any,
        regressor: Any = None,
        *,
        earlier: tuple[Any, ArrayLike] | None = None,
        min_items: int = 20,
    ) -> None:
        if regressor is None:
            regressor = ExtraTreesRegressor(30, min_samples_leaf=2)
        if not (hasattr(regressor, "fit") and hasattr(regressor, "predict")):
            raise ValueError(f"regressor={regressor!r} must be a scikit-learn regressor")
        self._regressor = clone(regressor)
        # Left unseeded, the model would make one `rng` give different results.
        settings = self._regressor.get_params()
        unseeded = [n for n in settings if n.endswith("random_state") and settings[n] is None]
        self._regressor.set_params(**dict.fromkeys(unseeded, 0))
        self._min_items = count("min_items", min_items)
        now = pd.DataFrame(features)
        before = now.iloc[:0] if earlier is None else pd.DataFrame(earlier[0])
        if missing := [name for name in now.columns if name not in before.columns]:
            raise ValueError(f"the earlier audit's features lack the columns {missing}")
        self._earlier_fractions = proportions("earlier fractions", earlier[1] if earlier else [])
        if len(self._earlier_fractions) != len(before):
            raise ValueError(
                f"the earlier audit has {len(before)} rows of features "
                f"but {len(self._earlier_fractions)} fractions"
            )
        now = now.infer_objects()
        encoded = _encode(_stacked(now, before) if len(before) else now)
        self._features, self._earlier_features = encoded[: len(now)], encoded[len(now) :]
        self._opening = self._predict([], np.empty(0)) if len(before) else None

    def __call__(self, history: History) -> Floats:
        if len(history.amounts) != len(self._features):
            raise ValueError(
                f"the learner has features for {len(self._features)} items, "
                f"but the population has {len(history.amounts)}"
            )
        # A handful of new rows would change nothing in a model that already knows many.
        if len(history.audited) >= max(self._min_items, len(self._earlier_fractions) / 10):
            return self._predict(history.audited, history.fractions)
        opening = history.scores if self._opening is None else self._opening
        return np.zeros(len(self._features)) if opening is None else opening

    def _predict(self, audited: Any, fractions: Floats) -> Floats:
        known = np.concatenate([self._earlier_features, self._features[audited]])
        model = clone(self._regressor).fit(known, np.r_[self._earlier_fractions, fractions])
        return np.clip(np.ravel(model.predict(self._features)), 0, 1)


def scores_from_audit(
    features: Any, earlier: tuple[Any, ArrayLike], regressor: Any = None
) -> Floats:
    """A score for each row of this year's `features`, from `earlier` (features, fractions)."""
    scores = Learner(features, regressor, earlier=earlier)._opening
    if scores is None:
        raise ValueError("the earlier audit has no audited rows to learn from")
    return scores


def _stacked(now: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """This year's rows and then the earlier ones, so that both are encoded in one way."""
    # Column by column, since pandas 2 warns when it joins tables and a column is all blank.
    columns = {}
    for name, column in now.items():
        parts = [column, _like(earlier[name], column)]
        if pd.api.types.is_numeric_dtype(column):
            parts = [part.astype(float) for part in parts]  # or True and 1 would be two categories
        columns[name] = pd.concat(parts, ignore_index=True)
    return pd.DataFrame(columns)


def _like(earlier: pd.Series, now: pd.Series) -> pd.Series:
    """An audit file keeps the ledger's cells as text, where this year's may be numbers or dates."""
    try:
        if pd.api.types.is_datetime64_any_dtype(now):
            return pd.to_datetime(earlier, format="ISO8601")
        if pd.api.types.is_numeric_dtype(now):
            # `replace` would do this too, but pandas 2 warns that it changes the column's type.
            cells = [_FLAGS.get(cell, cell) for cell in earlier]
            return pd.to_numeric(pd.Series(cells, dtype=object))
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"the earlier audit's column {now.name!r} does not read as {now.dtype}, "
            f"as this year's does: convert it first ({error})"
        ) from None
    return earlier


def _encode(table: pd.DataFrame) -> Floats:
    """Uses the features of unaudited items too, which is fair: they are known from the start."""
    if table.empty:
        raise ValueError(f"features must have rows and columns, not shape {table.shape}")
    parts = []
    for _, column in table.infer_objects().items():
        if pd.api.types.is_datetime64_any_dtype(column):
            column = (column - column.min()) / pd.Timedelta(days=365)
        if pd.api.types.is_numeric_dtype(column):
            numbers = column.astype(float).replace([np.inf, -np.inf], np.nan)
            parts.append(numbers.fillna(numbers.median() if numbers.notna().any() else 0))
        else:
            labels = column.astype(object).where(column.notna(), "").astype(str)
            parts += [labels == one for one in labels.value_counts().index[:_MOST_CATEGORIES]]
    return np.column_stack(parts).astype(float)
