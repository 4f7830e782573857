"""The unit and the currency of a table's amounts, and the factors that bring them to the spec's."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from cedent._tables.body import Body, words_of
from cedent._tables.cells import POINT_OR_GROUP, Mask
from cedent._tables.columns import Column
from cedent._tables.conventions import Conventions
from cedent._tables.numbers import CODES, currency_of
from cedent._tables.remarks import Remarks
from cedent.arrays import Array, Integers
from cedent.errors import SpecError, listed, refuse, suggest
from cedent.fields import Positive, parse_number
from cedent.model import scope_of

_SIGN = rf"(?:[$£¥฿€]|\b(?:{'|'.join(sorted(CODES))}|baht))"
_AFTER = rf"(?:[$£¥฿€]|(?:{'|'.join(sorted(CODES))})\b)"
# A word after a figure, as in "claims over 1 million", is part of an amount, and is no unit.
# They are compiled when first searched, as that takes longer than importing the whole reader.
_UNITS = {
    factor: (
        rf"(?i)(?<!\d)(?<!\d )(?:\b(?:{words})\b|{thai}|\b{letter} ?{_AFTER}(?! ?\d)"
        rf"|{_SIGN} ?{letter}\b|[(\[]{letter}[)\]]|(?<![\d][,.'’])(?<![a-z]){zeros}s?(?![,.'’]?\d)"
        rf"|{_SIGN}{zeros}s?(?![,.'’]?\d)|(?:\bin|\bx|×) ?{_SIGN}? ?1[,.' ]?{zeros}s?(?![,.'’]?\d))"
    )
    for factor, words, thai, letter, zeros in (
        (10**9, "billions?|bn|mrd|milliards?", "พันล้าน", "bn", "000[,.' ]?000[,.' ]?000"),
        (10**7, "crores?", "करोड़", "cr", "(?!)"),
        (10**6, "millions?|millionen|millones|mn|mio|mln", "ล้าน", "mm?", "000[,.' ]?000"),
        (10**5, "lakhs?|lacs", "แสนบาท", "lac", "(?!)"),
        (10**3, "thousands?|tausend|tsd|teur|milliers|en miles|migliaia", "พันบาท", "k", "000"),
    )
}
_WORDS = {10**3: "thousands", 10**5: "lakhs", 10**6: "millions", 10**7: "crores", 10**9: "billions"}
_PROPER_NAME = re.compile(
    r"(?<![Ii]n )(?<![A-Z]{3} )(?<!: )(?<![(\[])\b(Thousand|Million|Billion) "
    r"(?!Of|Euro|Baht|Thai|Dollar|Pound|Sterling|Swiss|Franc|Yen|Yuan|R[aiu]|Peso|Kron)[A-Z][a-z]"
)
_UNIT_HEADER = re.compile(r"\b(units?|scale|multiplier|denomination|einheit|unité)\b|หน่วย")
_FEW_UNITS = 20
_SUFFIXED = re.compile(r"(?i)\d ?(k|m|bn)(?![a-z])")
_CURRENCY_HEADER = re.compile(
    r"\b(currency|ccy|curr?|währung|devise|moneda|moeda|valuta)( (code|id|iso))?$|สกุลเงิน"
)
_IN_HEADER = re.compile(rf"[£฿€]|บาท|\b[KM]?({'|'.join(sorted(CODES - {'SAR', 'TRY'}))})\b")
# A title is prose, in which only capitals make a code.
_IN_TITLE = re.compile(
    rf"[$£฿€]|บาท|US\$|(?<![A-Za-z])[kKmMT]?({'|'.join(sorted(CODES))})(?=m?n?(?![A-Za-z]))"
    r"|(?i:\bin (?:\w+ of )?(euro|baht)s?\b|\b(U\.?S\.? dollar|sterling\)?$))"
)
_SHARED_SIGNS = {"$": "USD", "¥": "JPY"}


def unit_of(text: str) -> int | None:
    """The multiple that a title or a header speaks of, as in "kEUR" or "in thousands"."""
    text = re.sub(r"\b(19|20|25)\d\d ", " ", text.replace("_", " "))
    text = _PROPER_NAME.sub(" ", text)
    return next((factor for factor, unit in _UNITS.items() if re.search(unit, text)), None)


def is_unit(text: str) -> bool:
    """Whether a cell names a unit or a currency, and holds no amount."""
    if len(text) > 30 or re.search(r"[2-9]", text):
        return False
    return bool(unit_of(text)) or currency_of(text.strip("()[]").removeprefix("in ")) in {
        *CODES,
        "$",
    }


def _currencies_in(titles: Iterable[str]) -> list[str]:
    found = (sign for title in titles for sign in _IN_TITLE.finditer(title))
    words = {"u": "USD", "s": "GBP"}
    signs = (words[s[3][0].lower()] if s[3] else s[1] or s[2] or s[0] for s in found)
    named = set(map(currency_of, signs))
    return sorted(named - {"$"} if any(code.endswith("D") for code in named) else named)


def _one_or_each(scale: Any) -> Any:
    """Checked here, so that a slip is one fault and not one for each form that scale may take."""
    for factor in scale.values() if isinstance(scale, dict) else [scale]:
        number = parse_number(factor) if isinstance(factor, str) else factor
        if not isinstance(number, int | float | None) or (number is not None and not number > 0):
            raise ValueError(f"must be a number above 0, such as 1000, got {factor!r}")
    return scale


class Denomination(Conventions):
    """The keys of a table that say what its amounts are in."""

    scale: Annotated[Positive | dict[str, Positive] | None, BeforeValidator(_one_or_each)] = None
    """What amounts are multiplied by, such as 1000; or a factor for each column, by our name."""
    exchange_rates: dict[str, Positive] | None = None
    """What one unit of each currency is worth in the spec's, as in {USD: 0.92, JPY: 0.0061}."""


@dataclass
class Money:
    """The amounts of one reading of a table."""

    table: Denomination
    body: Body
    wanted: Mapping[str, Column]
    positions: Mapping[str, int]
    kept: Mask
    remarks: Remarks
    _names: dict[str, int] = field(default_factory=lambda: {"": 0})
    """A code for each currency met. The first stands for none."""

    def __post_init__(self) -> None:
        self.numbers = [name for name in self.positions if self.wanted[name].kind == "number"]
        self.scaled = self.table.scale if isinstance(self.table.scale, dict) else {}
        marked = [name for name in self.numbers if self.wanted[name].money]
        needed = [name for name in self.numbers if self.wanted[name].required]
        # A reader that marks no column as money, and needs just one number, means that one.
        self.amounts = marked or list(self.scaled) or (needed if len(needed) == 1 else [])
        self.amounts += [name for name in self.scaled if name not in self.amounts]
        self.label = scope_of(self.table).currency or ""
        # The corner of a triangle is a title too.
        first = [name for name, position in self.positions.items() if position == 0]
        self.corner = [] if {*first} & {*self.numbers} else self.body.headers[:1]
        titles = [*self.body.grid.titles, *(self.corner if first else [])]
        self.titled = _currencies_in(titles) if marked or self.table.exchange_rates else []

    def factors(self, currency_column: int | None) -> dict[str, float | Array]:
        """What each column's figures are to be multiplied by."""
        table = self.table
        refuse(
            table.fault(f"no number {name} is read; {suggest(name, self.numbers)}", "scale", name)
            for name in self.scaled
            if name not in self.numbers
        )
        if not self.amounts and (table.scale not in (None, 1) or table.exchange_rates):
            example = f"{{{(self.numbers or ['NAME'])[0]}: {table.scale or 1:.15g}}}"
            raise SpecError(table.fault(f"say which columns are amounts, as in scale: {example}"))
        scales = self._scales()
        rates = self._rates(currency_column)
        return {name: scales.get(name, 1.0) * rates.get(name, 1.0) for name in {*scales, *rates}}

    def currency_column(self, named: int | None, ignored: Collection[int]) -> int | None:
        """The column that gives each row's currency, unless the plugin reads it for itself."""
        body = self.body
        found = (
            [i for i in _currency_columns(body) if i not in ignored] if named is None else [named]
        )
        if self.table.exchange_rates is None:
            # Any of several may be the one, so the most varied is the one to doubt.
            found = [i for i in found if i not in self.positions.values()]
            found.sort(key=lambda i: -len(body.grid.columns[i].texts[1]))
        elif found[1:]:
            names = listed(body.names[i] for i in found)
            problem = f"{names} all hold currencies; pick one with columns: {{currency: HEADER}}"
            raise SpecError(self.table.fault(problem, "exchange_rates"))
        return found[0] if found else None

    def doubt_points(self) -> None:
        """Commas between cells suggest decimal points, but no figure here bears that out."""
        grid, names = self.body.grid, [name for name in self.numbers if self.wanted[name].money]
        if grid.source != "commas" or self.table.decimal:
            return
        columns = [grid.columns[self.positions[name]] for name in names]
        pointed = [
            (c, at) for c in columns if (at := (c.kinds == POINT_OR_GROUP) & self.kept).any()
        ]
        if pointed and not any(np.any(np.abs(cells.numbers) >= 1000) for cells in columns):
            text = pointed[0][0].at(int(np.argmax(pointed[0][1])))
            self.remarks.warnings.append(
                f"took the point in {text} as decimal, though every point may mark thousands; "
                f"give decimal: comma if it is {text.replace('.', '')}, or decimal: point"
            )

    def _scales(self) -> dict[str, float]:
        scale, body = self.table.scale, self.body
        scales = dict.fromkeys(self.amounts, scale) if isinstance(scale, float) else self.scaled
        for factor in sorted(set(scales.values()) - {1}):
            names = (body.names[self.positions[n]] for n in scales if scales[n] == factor)
            self.remarks.notes.append(f"multiplied {listed(names)} by {factor:,.15g}")

        self._doubt_scales({n: factor for n, factor in scales.items() if factor != 1})
        said = {n: body.full_names[self.positions[n]] for n in self.numbers if n not in scales}
        units = {n: unit for n, text in said.items() if (unit := unit_of(text))}
        units = {n: unit for n, unit in units.items() if unit != unit_of(self.label)}
        titles = self._units() if scale is None and self.numbers else {}
        title = next((t for t in titles if titles[t] != unit_of(self.label)), "")
        if units:
            quoted = listed(repr(said[name]) for name in units)
            key = "{" + ", ".join(f"{name}: {unit}" for name, unit in units.items()) + "}"
        elif title:
            quoted, key = repr(title[:120]), str(titles[title])
        if units or title:
            word = _WORDS[next(iter(units.values()), None) or titles[title]]
            one = "a factor of 1" if units else "scale: 1"
            self.remarks.warnings.append(
                f"{quoted} speaks of {word}, but the amounts are read as written; give "
                f"scale: {key}, or {one} if the spec's amounts are in {word} too"
            )
        return scales

    def _units(self) -> dict[str, int]:
        """The titles, and the cells of a column of units, that speak of a multiple."""
        body = self.body
        units = {title: unit_of(title) for title in (*body.grid.titles, *self.corner)}
        for cells, words in zip(body.grid.columns, map(words_of, body.headers), strict=True):
            if _UNIT_HEADER.search(words) or _CURRENCY_HEADER.search(words):
                codes, texts = cells.texts
                met = [texts[code] for code in np.flatnonzero(np.bincount(codes[self.kept]))]
                if len(met) <= _FEW_UNITS:
                    units |= {text: unit_of(f"({text}) x {text}") for text in met}
        return {text: unit for text, unit in units.items() if unit}

    def _doubt_scales(self, scales: Mapping[str, float]) -> None:
        """A scale may contradict the table's own unit, or multiply a cell that has one."""
        body, own, warnings = self.body, unit_of(self.label) or 1, self.remarks.warnings
        titles = self._units() if scales else {}
        for name, factor in scales.items():
            header = body.full_names[at := self.positions[name]]
            said = {header: unit} if (unit := unit_of(header)) else titles
            if text := next((t for t in said if not np.isclose(said[t], factor * own)), None):
                warnings.append(
                    f"{text[:120]!r} speaks of {_WORDS[said[text]]}, but the amounts are "
                    f"multiplied by {factor:,.15g}; give a scale of {said[text] / own:.15g}, or "
                    "give the spec's own unit in its currency, as in kEUR"
                )
            rows, codes, texts = (cells := body.grid.columns[at]).words
            suffixed = np.array([bool(_SUFFIXED.search(text)) for text in texts], bool)
            if len(rows := rows[suffixed[codes] & self.kept[rows]]):
                warnings.append(
                    f"{body.names[at]} has a unit of its own on {body.grid.name_rows(rows)}, as in "
                    f"{cells.at(rows[0])}, and is multiplied by {factor:,.15g} as well; write it "
                    "as a plain number in the table's unit"
                )

    def _rates(self, column: int | None) -> dict[str, Array]:
        given, own = self.table.exchange_rates, currency_of(self.label)
        found = {}
        for name in self.amounts or self.numbers:
            if (codes := self._currencies(self.positions[name], column)) is not None:
                figures = np.nan_to_num(self.body.figures(self.positions[name]))
                found[name] = np.where(self.kept & (figures != 0), codes, -1)
        used = {c for each in found.values() for c in np.flatnonzero(np.bincount(each + 1)) - 1}
        known = {*self._names, *map(currency_of, given or ()), own}
        names = [_SHARED_SIGNS[n] if _SHARED_SIGNS.get(n) in known else n for n in self._names]
        met = sorted({names[code] for code in used if code > 0})
        if given is None:
            self._doubt(met, own, column)
            return {}

        rates = {own: 1.0} if own else {}
        rates |= {currency_of(name): rate for name, rate in given.items()}
        # Beside cells marked as foreign, an unmarked one may be foreign too, or may not.
        if len(met) == 1 and (0 not in used or (column is None and met == [own])):
            rates[""] = rates.get(met[0], 1.0)
        elif not met and len(given) == 1 and (not self.titled or {*self.titled} >= {*given}):
            met = list(map(currency_of, given))
            rates[""] = rates[met[0]]
        if lacking := [name for name in met if name not in rates]:
            problem = f"has no rate for {listed(lacking)}; add one for each, even if it is 1"
            raise SpecError(self.table.fault(problem, "exchange_rates"))
        for name in self.amounts if "" not in rates else ():
            if len(rows := np.flatnonzero(found[name] == 0 if name in found else self.kept)):
                problem = f"{name} has no currency on {self.body.grid.name_rows(rows)}"
                remedy = "fill it in, or name its column with columns: {currency: HEADER}"
                raise SpecError(self.table.fault(f"{problem}; {remedy}", "exchange_rates"))
        converted = listed((f"{name} at {rates[name]:.15g}" for name in met), 40)
        self.remarks.notes.append(f"converted {converted}")
        by_code = np.array([*(rates.get(name, 1.0) for name in names), 1.0])
        return {name: by_code[found.get(name, 0)] for name in self.amounts}

    def _doubt(self, met: list[str], own: str, column: int | None) -> None:
        # A cell's dollar sign may be a habit of its format, but a title's is meant.
        known = CODES | {*self.titled} if own in ("EUR", "GBP", "CHF", "JPY", "THB") else CODES
        if len(met) > 1:
            problem = f"the amounts are in {listed(met)}, and are read as if in one currency"
        elif met and {met[0], own} <= known and met[0] != own:
            problem = f"the amounts are in {met[0]}, and are read as if in the spec's {own}"
        elif not met and self.titled[1:]:
            self.remarks.warnings.append(
                f"the titles speak of {listed(self.titled)}, and nothing is converted; give "
                "exchange_rates with the one that the amounts are in, even if its rate is 1"
            )
            return
        else:
            self.remarks.notes += [f"the amounts are in {n}; nothing is converted" for n in met]
            return
        rates = ", ".join(f"{name}: RATE" for name in met[:4] if name != own)
        remedy = f"give exchange_rates: {{{rates}}}"
        if column is not None:
            remedy += f", or ignore: [{self.body.names[column]}] if they are converted already"
        self.remarks.warnings.append(f"{problem}; {remedy}")

    def _currencies(self, position: int, column: int | None) -> Integers | None:
        """Each row's currency. What is said near a cell overrules what is said further off."""
        cells, layers = self.body.grid.columns[position], []
        if column is not None:
            codes, texts = self.body.grid.columns[column].texts
            layers.append(self._coded(texts)[codes] * ~self.body.missing(column, True))
        if sign := _IN_HEADER.search(self.body.full_names[position].replace("_", " ").upper()):
            layers.append(np.repeat(self._coded([sign[1] or sign[0]]), len(cells)))
        elif column is None and len(self.titled) == 1:
            layers.append(np.repeat(self._coded(self.titled), len(cells)))
        if cells.currencies is not None:
            signs, codes = np.unique(cells.currencies, return_inverse=True)
            # One format for a whole column may be a habit. Several are meant.
            layers.insert(len(layers) * (np.count_nonzero(signs) > 1), self._coded(signs)[codes])
        if any(written := self.body.numbers[position].signs):
            layers.append(np.zeros(len(cells), np.int64))
            layers[-1][cells.words[0]] = self._coded(written)[cells.words[1]]
        for layer in layers[1:]:
            layers[0] = np.where(layer > 0, layer, layers[0])
        return layers[0] if layers else None

    def _coded(self, signs: Any) -> Integers:
        names = self._names
        return np.array([names.setdefault(currency_of(sign), len(names)) for sign in signs])


def _currency_columns(body: Body) -> list[int]:
    """The columns that are headed as currencies, or whose first cells are all currencies' codes."""
    found = []
    for position, cells in enumerate(body.grid.columns):
        codes = {text.upper() for text in cells.take(slice(50)).texts[1] if text}
        if _CURRENCY_HEADER.search(words_of(body.names[position])) or (codes and codes <= CODES):
            found.append(position)
    return found
