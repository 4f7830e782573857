"""A rulebook, its modules and what it amends, joined into one set of names."""

import os
import re
from dataclasses import replace

from cedent._base.files import beside
from cedent.errors import Fault, Origin, SpecError, refuse, suggest
from cedent.model import Scope
from cedent.rulebooks import _checks, _files
from cedent.rulebooks._format import Body, Document, Link, WrittenConstant, WrittenFormula
from cedent.rulebooks._history import formula, rule_from
from cedent.rulebooks._inputs import Input, Scalar
from cedent.rulebooks._rules import Cell, Dated, Rule, Rules

LONGEST_CHAIN = 20
MOST_NAMES = 10_000

Chain = dict[str, str]
"""The rulebooks being read, outermost first: each one's identity, and its name."""


def load(link: Link, named_at: Origin, scope: Scope, chain: Chain) -> tuple[Rules, Document]:
    """Each rulebook is read once in a run, however often it is named."""
    name = link.name or link.file or ""
    identity = name if link.file is None else os.path.realpath(beside(named_at, link.file))
    if identity in chain:
        circle = " -> ".join([*list(chain.values())[list(chain).index(identity) :], name])
        raise SpecError(Fault(named_at, f"{name} rests on itself ({circle}); break the circle"))
    if len(chain) >= LONGEST_CHAIN:
        problem = f"rulebooks rest on each other over {LONGEST_CHAIN} deep, from {name} back to"
        raise SpecError(Fault(named_at, f"{problem} {next(iter(chain.values()))}; merge some"))
    if (Rules, identity) not in scope.cache:
        document = _files.read(link, named_at, scope)
        try:
            within = scope.for_shipped() if link.file is None else scope
            found = _Joining(document.rulebook, within, {**chain, identity: name})
            scope.cache[Rules, identity] = found.rules(name, document), document
        except SpecError as error:
            scope.cache[Rules, identity] = error
    if isinstance(loaded := scope.cache[Rules, identity], SpecError):
        raise SpecError(*loaded.faults)
    return loaded


class _Joining:
    def __init__(self, body: Body, scope: Scope, chain: Chain) -> None:
        self._body, self._scope, self._chain = body, scope, chain
        self._inputs: dict[str, Input] = {}
        self._rules: dict[str, Rule] = {}
        self._stand_ins: dict[str, Rule] = {}
        self._cells: list[Cell] = []
        self._notes: list[str] = []
        self._warnings: list[str] = []
        self._faults: list[Fault] = []
        self._percentages: list[str] = []

    def rules(self, name: str, document: Document) -> Rules:
        body = self._body
        base = body.amends and self._include(body.amends, "")
        for module, link in body.modules.items():
            self._include(link, f"{module}.")
        refuse([*self._faults, *_checks.badly_named(body)])
        inherited = {*self._inputs, *self._rules}
        for each, declared in body.inputs.items():
            self._rules.pop(each, None)
            self._inputs[each] = declared
        for section in ("constants", "formulas"):
            for each in getattr(body, section):
                self._define(section, each)
        self._check_size(body.origin())
        own = [cell.formula for cell in self._add_templates()]
        refuse([*self._faults, *_checks.unknown_names(body, self._inputs, self._rules, own)])

        read = {n for rule in self._rules.values() for d in rule.history for n in d.reads()}
        refuse(_checks.astray(body, inherited, read))
        added = [each for each in body.formulas if each not in inherited and each not in read]
        self._notes += _checks.near_misses(added if base else (), inherited, self._rules)
        for each, declared in base.inputs.items() if base else ():
            if isinstance(declared, Scalar) and declared.gives_way:
                self._give_way(each, declared.default)
        capital = body.capital or (base.capital if base else None)
        results = [*filter(None, [capital]), *(base.results if base else ()), *added]
        kept = tuple(each for each in dict.fromkeys(results) if each in self._rules)
        rules = Rules(
            name=name,
            title=document.title,
            origin=body.origin(),
            inputs=self._inputs,
            rules=self._rules,
            capital=capital,
            results=kept,
            notes=tuple(self._notes),
            stand_ins={n: rule for n, rule in self._stand_ins.items() if n in self._inputs},
            cells=tuple(self._cells),
            warnings=tuple(self._warnings),
            percentages=tuple(dict.fromkeys((*self._percentages, *body.percentages))),
        )
        refuse(
            [
                *_checks.cycles({**rules.stand_ins, **self._rules}),
                *_checks.no_capital(body, rules),
                *_checks.unknown_percentages(body, rules),
            ]
        )
        return rules

    def _give_way(self, name: str, default: object) -> None:
        """An amendment older than an input may count a term of that name, which must count once."""
        body = self._body
        own = [dated for each in body.formulas for dated in self._rules[each].history]
        defined = (*body.inputs, *body.constants, *body.formulas)
        if name not in defined or not any(name in dated.reads() for dated in own):
            return

        def without(dated: Dated) -> Dated:
            if name not in dated.reads():
                return dated
            text = re.sub(
                rf"(?<![\w.]){re.escape(name)}(?![\w.])", f"({default})", dated.value.text
            )
            parts = tuple(part for part in dated.parts if part != name)
            return replace(dated, value=formula(text, self._scope, dated.origin), parts=parts)

        for each in self._rules.keys() - body.formulas.keys():
            rule = self._rules[each]
            self._rules[each] = replace(rule, history=tuple(map(without, rule.history)))
        self._cells = [replace(cell, formula=without(cell.formula)) for cell in self._cells]

    def _include(self, link: Link, module: str) -> Rules | None:
        try:
            other, _ = load(link, link.origin(), self._scope, self._chain)
        except SpecError as error:
            self._faults += error.faults
            return None
        if module:  # an amendment may put another rulebook in a module's place
            self._inputs = {n: v for n, v in self._inputs.items() if not n.startswith(module)}
            self._rules = {n: v for n, v in self._rules.items() if not n.startswith(module)}
            self._stand_ins = {
                n: v for n, v in self._stand_ins.items() if not f"{n}.".startswith(module)
            }
            self._cells = [c for c in self._cells if not c.formula.module.startswith(module)]
        if module and other.capital:
            capital = formula(f"`{module}{other.capital}`", self._scope, link.origin())
            dated = Dated(capital, None, None, None, link.origin())
            self._stand_ins[module[:-1]] = Rule("formula", (dated,))
        self._stand_ins |= {module + n: rule.within(module) for n, rule in other.stand_ins.items()}
        self._cells += (cell.within(module) for cell in other.cells)
        self._inputs |= {module + name: each for name, each in other.inputs.items()}
        self._rules |= {module + name: rule.within(module) for name, rule in other.rules.items()}
        self._percentages += (module + name for name in other.percentages)
        self._notes += other.notes
        self._warnings += other.warnings
        self._check_size(link.origin())
        return other

    def _add_templates(self) -> list[Cell]:
        """The cells of its own templates, in place of any inherited under their names."""
        own = []
        for name, template in self._body.templates.items():
            for code, row in template.rows.items():
                try:
                    value = formula(row.value, self._scope, origin := row.origin("value"))
                except SpecError as error:
                    self._faults += error.faults
                else:
                    own.append(
                        Cell(
                            name,
                            code,
                            row.item,
                            Dated(
                                value, None, template.source, row.grade or template.grade, origin
                            ),
                        )
                    )
        self._cells = [*own, *(c for c in self._cells if c.template not in self._body.templates)]
        return own

    def _check_size(self, origin: Origin) -> None:
        if len(self._inputs) + len(self._rules) > MOST_NAMES:
            problem = f"with its modules, this rulebook has over {MOST_NAMES:,} names"
            raise SpecError(Fault(origin, f"{problem}; use tables in place of repeated modules"))

    def _define(self, section: str, name: str) -> None:
        written, origin = getattr(self._body, section)[name], self._body.origin(section, name)
        before, fed = self._rules.get(name), self._inputs.pop(name, None)
        kind = "formula"
        if isinstance(written, WrittenConstant):
            kind = written.type or (before.kind if before and before.kind != kind else "number")
        problem = None
        # A number may take the place of an input that nobody has to give.
        kinds = ["formula", *["number"] * (isinstance(fed, Scalar) and fed.default is not None)]
        if fed is not None and not (isinstance(fed, Scalar) and kind in kinds):
            problem = f"{name} is an input, and only a formula can stand for a number or a choice"
        elif before and before.kind != kind and written.value is None:
            problem = f"{name} was a {before.kind}; amend it as one, or give one undated value"
        elif "." in name and not before and not fed:
            known = [*self._rules, *self._inputs]
            problem = f"there is no {name} in a module to override; {suggest(name, known)}"
        try:
            if problem:
                raise SpecError(Fault(origin, problem))
            rule = rule_from(written, kind, before, self._scope, origin)
            feeds = fed if isinstance(fed, Scalar) else rule.feeds
            if isinstance(written, WrittenFormula):  # an override has only the limits that it gives
                rule = replace(rule, minimum=written.minimum, maximum=written.maximum)
            self._rules[name] = replace(rule, feeds=feeds)
        except SpecError as error:
            self._faults += error.faults
            self._rules[name] = Rule(kind, ())  # so that its readers are not faulted too
