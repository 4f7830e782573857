"""Faults of a rulebook that show before any company's data does."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter

from cedent.errors import Fault, suggest
from cedent.formulas._tokens import WORDS
from cedent.rulebooks._format import Body
from cedent.rulebooks._inputs import Input, Scalar, TableInput
from cedent.rulebooks._rules import Dated, Rule, Rules, readable

_RESERVED = (*WORDS, "none", "company")


def badly_named(body: Body) -> Iterator[Fault]:
    sections: dict[str, str] = {}
    for section in ("modules", "inputs", "constants", "formulas"):
        for name, written in getattr(body, section).items():
            stands_for_module = isinstance(written, Scalar) and name in body.modules
            if sections.setdefault(name, section) != section and not stands_for_module:
                problem = f"{name} is also among the {sections[name]}; rename one"
                yield body.fault(problem, section, name)
            for word in [name] if section == "modules" else name.split("."):
                if problem := _problem(word):
                    yield body.fault(problem, section, name)
            for column in written.columns if isinstance(written, TableInput) else ():
                if problem := _problem(column):
                    yield written.fault(problem, "columns", column)


def _problem(word: str) -> str:
    if word.lower() in _RESERVED:
        return f"the word {word} has a meaning of its own; choose another name"
    if not word.isidentifier():
        return f"{word!r} cannot be a name; start with a letter, and use letters, digits and _"
    return ""


def unknown_names(
    body: Body, inputs: Mapping[str, Input], rules: Mapping[str, Rule], cells: Iterable[Dated]
) -> Iterator[Fault]:
    columns = readable(inputs)
    for name in rules.keys() & columns.keys():
        yield body.fault(f"{name} is a column of a table; choose another name", "formulas", name)
    known = {*columns, *rules}
    for dated in (*(dated for rule in rules.values() for dated in rule.history), *cells):
        for name in (*dated.reads(), *(dated.module + part for part in dated.parts)):
            if name in known:
                continue
            if inner := [column for column in known if column.startswith(f"{name}.")]:
                problem = f"{name} is not one figure; {suggest('', inner)}"
            else:
                fuller = [column for column in known if column.endswith(f".{name}")]
                problem = f"there is no name {name}; {suggest(name, fuller or known)}"
            yield Fault(dated.origin, problem)


def astray(body: Body, inherited: Collection[str], read: Collection[str]) -> Iterator[Fault]:
    """A constant in an amendment that neither overrides nor is read has been misspelt."""
    for name in body.constants if body.amends else ():
        if name not in inherited and name not in read:
            problem = f"{name} overrides nothing, and no formula reads it"
            fuller = [other for other in inherited if other.endswith(f".{name}")]
            yield body.fault(f"{problem}; {suggest(name, fuller or inherited)}", "constants", name)


def near_misses(
    added: Iterable[str], inherited: Collection[str], rules: Mapping[str, Rule]
) -> Iterator[str]:
    """A new result in an amendment is allowed, but one named like an old formula is pointed out."""
    for name in added:
        others = set(inherited).difference(*(dated.reads() for dated in rules[name].history))
        fuller = sorted(other for other in others if other.endswith(f".{name}"))
        for near in (fuller or get_close_matches(name, others, cutoff=0.8))[:1]:
            yield f"{name} is a new figure, and does not override {near}"


def unknown_percentages(body: Body, rules: Rules) -> Iterator[Fault]:
    known = {*rules.inputs, *rules.rules}
    for place, name in enumerate(body.percentages):
        if name not in known:
            yield body.fault(
                f"nothing is named {name}; {suggest(name, known)}", "percentages", place
            )


def no_capital(body: Body, rules: Rules) -> Iterator[Fault]:
    if not rules.formulas:
        yield body.fault("there are no formulas; add one, such as formulas: {capital: 3 * x}")
    elif rules.capital is not None and rules.capital not in rules.formulas:
        remedy = suggest(rules.capital, rules.formulas)
        yield body.fault(f"there is no formula {rules.capital}; {remedy}", "capital")


def cycles(rules: Mapping[str, Rule]) -> Iterator[Fault]:
    """Two formulas may read each other on different dates, but not on the same one."""
    formulas = {name: rule for name, rule in rules.items() if rule.kind == "formula"}
    ever = {name: [n for d in rule.history for n in d.reads()] for name, rule in formulas.items()}
    if not _circle(ever):
        return
    for date in dict.fromkeys(d.since for rule in formulas.values() for d in rule.history):
        versions = {name: dated for name, rule in formulas.items() if (dated := rule.on(date))}
        if circle := _circle({name: dated.reads() for name, dated in versions.items()}):
            problem = f"formulas read each other in a circle ({' -> '.join(circle)})"
            when = f" from {date}" if date else ""
            yield Fault(versions[circle[0]].origin, f"{problem}{when}; rewrite one of them")
            return


def _circle(reads: Mapping[str, list[str]]) -> list[str]:
    try:
        TopologicalSorter(reads).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []
