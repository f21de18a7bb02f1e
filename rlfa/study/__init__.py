"""What the notebooks need beyond the core: populations, data, plots, baselines and learners."""
