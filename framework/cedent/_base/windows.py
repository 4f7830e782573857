"""Windows' rules for the names of files. They are kept everywhere, as folders get passed around."""

import re

_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?", re.I | re.S)
FORBIDDEN = r'[\x00-\x1f<>:"/\\|?*]'


def is_reserved(name: str) -> bool:
    """Whether Windows would refuse it, alter it, or take it for a device."""
    is_altered = name.endswith((".", " ")) and name not in (".", "..")
    return is_altered or bool(_DEVICE.fullmatch(name) or re.search(FORBIDDEN, name))
