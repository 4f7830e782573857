"""Text for a console or a pipe that lacks some of its letters, as Windows' code pages do."""

import codecs
import io
import re
import sys
import unicodedata

_SIGNS = {
    **{"±": "+/-", "−": "-", "–": "-", "—": "--", "×": "x", "·": "*", "≤": "<=", "≥": ">="},
    **{"≈": "~", "√": "sqrt", "∞": "inf", "→": "->", "²": "^2", "³": "^3", "…": "..."},
    **{"‘": "'", "’": "'", "“": '"', "”": '"', "€": "EUR", "£": "GBP", "฿": "THB"},
}
_SPELL = "cedent.spell"


def tolerate_any_encoding() -> None:
    """From now on, printing cannot fail for want of a letter."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL)


def print_file(text: str) -> None:
    """What is sent on to a file is in UTF-8, as cedent reads it, so that it loses no letter."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    print(text, end="")


def as_printed(text: str) -> str:
    """What standard output will show of this, so that it can be measured first."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _SPELL).decode(encoding)


def _spell(error: UnicodeError) -> tuple[str, int]:
    """Signs are spelt out. Other letters become escapes, so that two names never print alike."""
    assert isinstance(error, UnicodeEncodeError)
    if power := re.match("⁻[⁰¹²³⁴-⁹]+", error.object[error.start :]):
        return f"^{unicodedata.normalize('NFKC', power[0])}".replace(
            "−", "-"
        ), error.start + power.end()
    letter = error.object[error.start]
    escape = letter.encode("ascii", "backslashreplace").decode()
    *kind, name = unicodedata.name(letter, "?").split()
    greek = name.lower().replace("lamda", "lambda") if kind == ["GREEK", "SMALL", "LETTER"] else ""
    return _SIGNS.get(letter) or greek or escape, error.start + 1


codecs.register_error(_SPELL, _spell)
