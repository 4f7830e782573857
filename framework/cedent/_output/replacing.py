"""Files put into a folder whole or not at all, and what to do when the system will not have it."""

import errno
import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

_IN_USE = (32, 33)
"""Windows' codes for a file that another program has open."""
_LONGEST_PATH = 259


def check_replaceable(folder: Path, files: Iterable[Path]) -> None:
    """Fail now, and leave nothing behind, if the folder or these files would refuse later."""
    nearest = next((p for p in (folder, *folder.absolute().parents) if os.path.lexists(p)), folder)
    with explained(folder), _staging(nearest):
        for path in files:
            # This changes nothing, but Windows refuses it for a file that is open in Excel.
            path.rename(path)


def replace(folder: Path, earlier: Iterable[Path], files: Mapping[str, bytes]) -> None:
    with explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with _staging(folder) as staging:
            for name, content in files.items():
                (staging / name).write_bytes(content)
            moves = [(path, staging / str(number)) for number, path in enumerate(earlier)]
            moves += [(staging / name, folder / name) for name in files]
            with _uninterrupted(), ExitStack() as undo:
                for source, target in moves:
                    source.replace(target)
                    undo.callback(target.replace, source)
                undo.pop_all()


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    """A folder whose files have the permissions that they would have in `folder` itself.

    On Windows, one from `tempfile` is private to its owner, and its files stay so when they move.
    There `tempfile` also tries name after name, for ever, in a folder that denies writes.
    """
    (staging := folder / f".cedent-{secrets.token_hex(4)}").mkdir()
    try:
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def explained(folder: Path) -> Iterator[None]:
    """The system's own message says neither where nor what to do."""
    try:
        yield
    except OSError as error:
        raise type(error)(f"cannot write to {folder}: {_explanation(error)}") from None


def _explanation(error: OSError) -> str:
    path, reason = str(error.filename or ""), error.strerror or str(error)
    name = Path(path).name
    if getattr(error, "winerror", None) in _IN_USE or error.errno == errno.EBUSY:
        return f"{name} is open in another program, such as Excel; close it, and try again"
    if error.errno == errno.ENAMETOOLONG or (error.errno == errno.ENOENT and path[_LONGEST_PATH:]):
        return f"the path of {name} is too long for this system; choose a shorter one"
    reason += f" ({name})" if error.filename2 else ""
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return f"{reason}; choose a folder in which you may write and replace files"
    return f"{reason}; mend that, or choose another folder"


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Renaming takes an instant; a signal in it would leave two runs' files mixed."""
    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                restore.callback(signal.signal, number, signal.signal(number, signal.SIG_IGN))
        yield
