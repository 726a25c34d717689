"""Where the workbench keeps and finds files, and how it writes them without risking the old copy."""

import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from workbench.core.errors import WriteError

FilePath = str | os.PathLike[str]
PACKAGE = Path(__file__).resolve().parents[1]


def bundled(name: str) -> Path:
    """Find `data/...` or `notebooks/...`: inside the package when installed, beside it in a checkout."""
    installed = PACKAGE / "bundled"
    return (installed if installed.is_dir() else PACKAGE.parent) / name


def cache_folder(name: str) -> Path | None:
    """Return a writable cache folder private to the user, or None where there can be none."""
    root = Path(os.environ.get("COMMUTE_WORKBENCH_CACHE") or platformdirs.user_cache_dir("commute-workbench"))
    try:
        root.mkdir(mode=0o700, parents=True, exist_ok=True)
        (root / name).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root / name).close()
    except OSError:
        return None
    return root / name


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only once the block has succeeded."""
    target = Path(path)
    scratch = target.parent / f".{uuid.uuid4().hex[:8]}.{target.name}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(target)
    except OSError as error:
        raise WriteError(
            f"Cannot write {target} ({error.strerror}). Close it if it is open elsewhere, or choose another place."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: FilePath, text: str, *, encoding: str = "utf-8") -> Path:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding=encoding, newline="")
    return Path(path)
