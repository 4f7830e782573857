"""Windows' rules for paths. They take the path's own flavour, so any system can test them."""

import ntpath
import posixpath
import re
from pathlib import PurePath, PureWindowsPath

FORBIDDEN = r'[\x00-\x1f<>:"/\\|?*]'
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?", re.I | re.S)


def is_reserved(name: str) -> bool:
    """Whether Windows would refuse it, alter it, or take it for a device."""
    is_altered = name.endswith((".", " ")) and name not in (".", "..")
    return is_altered or bool(_DEVICE.fullmatch(name) or re.search(FORBIDDEN, name))


def reserved_part(path: PurePath) -> str | None:
    """The first name in a Windows path that no file or folder can have."""
    names = path.parts[bool(path.anchor) :] if isinstance(path, PureWindowsPath) else ()
    return next(filter(is_reserved, names), None)


def seen_from(folder: PurePath, file: PurePath) -> str:
    """The way from a folder to a file, or its whole path if it is on another drive or a share."""
    rules = ntpath if isinstance(file, PureWindowsPath) else posixpath
    try:
        way = rules.relpath(file, folder)
    except ValueError:
        way = rules.abspath(file)
    return way.replace(rules.sep, "/")
