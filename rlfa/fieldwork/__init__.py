"""A real audit, from a spreadsheet to a report. Use it as `rlfa.read_ledger` and `rlfa.Audit`."""
