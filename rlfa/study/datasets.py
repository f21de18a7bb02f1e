"""The files in data/, wherever the package is installed."""

from pathlib import Path

import pandas as pd

from .._places import DATA

__all__ = [
    "eight_invoices",
    "example_invoices",
    "example_ledger",
    "king_county",
    "published_gain",
    "published_means",
]


def eight_invoices() -> pd.DataFrame:
    """The course's running example: a made-up ledger that is small enough to audit by hand.

    Its invoices total 1,000, of which 200 is misstated. So m* is 0.2.

    Returns
    -------
    pandas.DataFrame
        A row for each invoice, A to H. ``booked`` is the amount in the ledger, and ``audited`` is
        what an auditor would find. ``weight`` is π, ``fraction`` is the misstated fraction f, and
        ``score`` is a model's guess at f.

    References
    ----------
    The notebook 00_first_audit.ipynb.

    Examples
    --------
    >>> from rlfa.study import datasets
    >>> datasets.eight_invoices().head(2)
             booked  audited  weight  fraction  score
    invoice
    A           300      300     0.3       0.0    0.1
    B           200      100     0.2       0.5    0.4
    """
    invoices = pd.read_csv(DATA / "eight_invoices.csv", index_col="invoice")
    booked = invoices["booked"]
    invoices.insert(2, "weight", booked / booked.sum())
    invoices.insert(3, "fraction", (booked - invoices["audited"]) / booked)
    return invoices


def king_county() -> pd.DataFrame:
    """The 21,613 real house sales of the paper's case study.

    The prices serve as the booked amounts of a realistic ledger. The table holds no misstatements:
    those in the notebooks are simulated.

    Returns
    -------
    pandas.DataFrame
        A row for each sale, with its `id`, `date` and `price` and 18 features of the house.

    References
    ----------
    "House Sales in King County, USA", published on Kaggle by harlfoxem under CC0.

    Shekhar et al. (2023), arXiv:2305.06884, Appendix G.

    Examples
    --------
    >>> from rlfa.study.datasets import king_county
    >>> sales = king_county()
    >>> sales.shape
    (21613, 21)
    >>> int(sales["price"].median())
    450000
    """
    return pd.read_csv(DATA / "king_county_sales.csv.gz")


def published_means() -> pd.DataFrame:
    """The 44 mean stopping times behind the paper's histograms.

    A stopping time is the number of items audited. The paper prints no means, so each was computed
    from the bins of a histogram, and carries some binning error.

    Returns
    -------
    pandas.DataFrame
        A row for each histogram: the experiment and its settings, the `mean`, and the relative
        `tolerance` within which it counts as reproduced. data/README.md explains every column.

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Section 5 and Appendices F and G.

    Examples
    --------
    >>> from rlfa.study.datasets import published_means
    >>> published_means()[["experiment", "sampling", "logical", "mean"]].head(2)
      experiment sampling  logical  mean
    0          1   prop_m        0  58.9
    1          1   prop_m        1  37.1
    """
    return pd.read_csv(DATA / "published_means.csv", dtype={"experiment": str})


def published_gain() -> pd.DataFrame:
    """The paper's curve of the gain from control variates.

    The gain is a ratio: items audited with control variates, over items audited without them. Under
    1, the scores saved work.

    Returns
    -------
    pandas.DataFrame
        A row for each score quality `c`, as in `scenarios.correlated`. `ratio` is the mean ratio
        with the errors in the first group of items, and `ratio_inverse` with them in the second.

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Section 5.

    Examples
    --------
    >>> from rlfa.study.datasets import published_gain
    >>> published_gain().tail(2)
         c  ratio  ratio_inverse
    7  0.8  0.746          0.742
    8  0.9  0.680          0.682
    """
    return pd.read_csv(DATA / "published_gain.csv")


def example_ledger() -> Path:
    """The path of a fictional purchase ledger, as untidy as real ones.

    It has title rows, decimal commas, credit notes and subtotals, for practice with
    `rlfa.read_ledger`.

    Returns
    -------
    pathlib.Path
        A CSV file that comes with the package.

    References
    ----------
    The notebook 13_audit_your_ledger.ipynb.

    Examples
    --------
    >>> import rlfa
    >>> from rlfa.study.datasets import example_ledger
    >>> rlfa.read_ledger(example_ledger()).total
    Decimal('1620655.65')
    """
    return DATA / "example_ledger.csv"


def example_invoices() -> pd.Series:
    """What an auditor would find for each item of the example ledger.

    It stands in for the invoices, so that a practice audit can fill in its worksheets. The
    misstatements are simulated.

    Returns
    -------
    pandas.Series
        The amount on each invoice, indexed by the item's row in `example_ledger`.

    References
    ----------
    The notebook 13_audit_your_ledger.ipynb.

    Examples
    --------
    >>> from rlfa.study.datasets import example_invoices
    >>> print(example_invoices().loc[5])
    4961.35
    """
    return pd.read_csv(DATA / "example_invoices.csv", index_col="row")["invoice_amount"]
