"""A progress bar for long runs, shown only where a person is watching."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

DELAY_SECONDS = 2.0


@contextmanager
def progress(trials: int) -> Iterator[Callable[[float], None]]:
    if not _watched():
        yield lambda _: None
        return
    from tqdm import tqdm

    layout = "simulating: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(total=trials, delay=DELAY_SECONDS, leave=False, miniters=0, bar_format=layout) as bar:
        yield lambda done: bar.update(min(done, trials - bar.n))


def _watched() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if kernel := getattr(shell, "kernel", None):
        # JupyterLab lets a cell ask for input; papermill and nbval, which store output, do not.
        return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
    return sys.stderr is not None and sys.stderr.isatty()
