"""Files appear whole or not at all, and never in place of someone's work."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def new_file(path: Path, replace: bool = False) -> Iterator[Path]:
    """Yield a draft beside `path`, which takes that name if the block succeeds."""
    if not replace and os.path.lexists(path):
        raise _exists(path)
    if not path.parent.is_dir():
        raise ValueError(f"there is no folder {path.parent} to write {path.name} in")
    draft = path.with_name(f".rlfa-{secrets.token_hex(6)}.draft")
    try:
        yield draft
        flush(draft)
        if not replace:
            try:
                os.link(draft, path)  # fails if another command has taken the name meanwhile
                return
            except FileExistsError:
                raise _exists(path) from None
            except OSError:  # a disk without links: claim the name first
                path.touch(exist_ok=False)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _exists(path: Path) -> ValueError:
    return ValueError(f"{path} already exists and is never overwritten: choose another name")
