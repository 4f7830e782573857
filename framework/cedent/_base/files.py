"""The files that a run reads: each is read once, and its hash kept for the provenance."""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path, PureWindowsPath

from cedent._base import encodings
from cedent.errors import Fault, Origin, SpecError, suggest

LARGEST_FILE = 2 << 30

_CONFINED_TO: ContextVar[Path | None] = ContextVar("confined_to", default=None)


@contextmanager
def confined(folder: Path | None) -> Iterator[None]:
    """Within this, only files under `folder` are read, even by a scope that a plugin makes."""
    token = _CONFINED_TO.set(Path(os.path.realpath(folder)) if folder else _CONFINED_TO.get())
    try:
        yield
    finally:
        _CONFINED_TO.reset(token)


class Files:
    def __init__(self) -> None:
        self._contents: dict[Path, bytes] = {}
        self._folder = _CONFINED_TO.get()
        self.hashes: dict[Path, str] = {}

    @property
    def paths(self) -> tuple[Path, ...]:
        """Where the files that have been read really are."""
        return tuple(Path(os.path.realpath(path)) for path in self._contents)

    def read(self, path: Path, named_at: Origin) -> bytes:
        """The file's bytes, or a fault at the place that named it."""
        if path not in self._contents:
            # The fault is the same whether or not the file is there, so it gives nothing away.
            if not self._allows(path) and not _is_shipped(path, named_at):
                problem = f"{path} leads outside the folder to which this run is confined"
                raise SpecError(Fault(named_at, f"{problem}; put the file itself in that folder"))
            self._contents[path] = self._read(path, named_at)
            self.hashes[path] = hashlib.sha256(self._contents[path]).hexdigest()
        return self._contents[path]

    def _allows(self, path: Path) -> bool:
        return self._folder is None or _lies_under(path, self._folder)

    def _read(self, path: Path, named_at: Origin) -> bytes:
        try:
            if not path.exists():
                problem = f"there is no file {path}; {self._remedy(path)}"
            elif not path.is_file():
                problem = f"{path} is not an ordinary file; name a file, not a folder or a device"
            elif path.stat().st_size > LARGEST_FILE:
                problem = f"{path} is over {LARGEST_FILE >> 30} GiB; split or summarise it"
            else:
                return path.read_bytes()
        except OSError as error:
            problem = f"cannot read {path}: {error.strerror}; check its name and permissions"
        raise SpecError(Fault(named_at, problem))

    def _remedy(self, missing: Path) -> str:
        if re.search(r"[\x00-\x1f]", str(missing)):
            return "in double quotes a backslash starts an escape, so write / between folders"
        if any(PureWindowsPath(part).drive for part in missing.parts[bool(missing.anchor) :]):
            return "that drive or share is not on this system, so give the path from this file"
        listed = missing.parent.glob("*") if self._allows(missing.parent) else ()
        alike = (path for path in listed if path.suffix.lower() == missing.suffix.lower())
        nearby = [path.name for path in alike if self._allows(path) and path.is_file()]
        return suggest(missing.name, nearby) if nearby else "check its folder and its name"


def _lies_under(path: Path, folder: Path) -> bool:
    real = os.path.realpath(path)
    # At a circle of links realpath gives up, and leaves the links after it unresolved.
    return os.path.realpath(real) == real and Path(real).is_relative_to(folder)


def _is_shipped(path: Path, named_at: Origin) -> bool:
    """Whether it is one of cedent's own files, whose path a plugin gave and no spec did."""
    from importlib import resources

    folder = Path(os.path.realpath(str(resources.files("cedent_specs"))))
    return named_at == Origin() and _lies_under(path, folder)


def beside(origin: Origin, name: str | Path) -> Path:
    """A path as the file at `origin` means it."""
    path = Path(origin.file).parent / name
    if not PureWindowsPath(name).anchor and not os.path.lexists(path):
        # A spec written on Windows has backslashes between its folders.
        path = Path(origin.file).parent / PureWindowsPath(name).as_posix()
    tidy = Path(os.path.normpath(path))
    # Dropping `..` would lead elsewhere if a folder on the way is a link.
    return tidy if os.path.realpath(tidy) == os.path.realpath(path) else path


def decode(content: bytes, path: Path) -> str:
    """The text of a spec or a rulebook, whatever its encoding and line ends."""
    text, _ = encodings.decode(content, path, remedy="save the file as UTF-8")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Text pasted from a web page or a document has spaces that YAML does not take for spaces.
    return text.replace("\xa0", " ")
