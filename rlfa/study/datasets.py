"""The files in data/, wherever the package is installed."""

from pathlib import Path

import pandas as pd

from .._places import DATA

__all__ = ["example_invoices", "example_ledger", "king_county", "published_gain", "published_means"]


def king_county() -> pd.DataFrame:
    """21,613 real house sales."""
    return pd.read_csv(DATA / "king_county_sales.csv.gz")


def published_means() -> pd.DataFrame:
    """The 44 mean stopping times behind the paper's histograms."""
    return pd.read_csv(DATA / "published_means.csv", dtype={"experiment": str})


def published_gain() -> pd.DataFrame:
    """The paper's gain curve for control variates."""
    return pd.read_csv(DATA / "published_gain.csv")


def example_ledger() -> Path:
    """A fictional purchase ledger, as untidy as real ones."""
    return DATA / "example_ledger.csv"


def example_invoices() -> pd.Series:
    """What an auditor would find for each row of the example ledger, as text. Simulated."""
    return pd.read_csv(DATA / "example_invoices.csv", index_col="row")["invoice_amount"]
