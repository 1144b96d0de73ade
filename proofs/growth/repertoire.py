"""What growth reads from a definition: its constructors, their fields, and the names it quotes."""

from __future__ import annotations

import functools
import itertools
import math
import re
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

from proofs.growth.forms import Form, Slot
from proofs.growth.stamps import stamp
from semantics.backwards.words import words_in
from semantics.definition.language import Language
from semantics.grammars.kinds import Kind, Phrase, Token, constructors_of, leaves
from semantics.logic.shapes import head
from semantics.syntax.productions import Symbol
from semantics.syntax.tree import Node, sort_of

if TYPE_CHECKING:
    from proofs.growth.plant import Plant
    from proofs.growth.spots import Spot

LITERAL = re.compile(r"""[-+.]?\d.*|\W*|(["'`]).*\1""", re.DOTALL)
"""The spelling of a terminal that is no name."""
DEEPEST_TYPE = 4
"""A value of a deeper type, such as an array of arrays, may fill the memory."""
FEW = 6
"""A sort with fewer constructors may have variables and no literals, as the lambda calculus has."""


class Repertoire:
    """The forms of a declared language. `root` is a further one, such as that of a case."""

    def __init__(
        self, language: Language, root: tuple[Any, Mapping[str, Kind]] | None = None
    ) -> None:
        self.language, self.palette = language, language.declared.palette
        self.forms: dict[str, Form] = {}
        for name, cls in self.palette.constructors.items():
            self._add(cls, self.palette.fields(name))
        if root:
            self._add(*root)
        self.roots = constructors_of(language.declared.kinds.of(Symbol("start", False)))
        self.weighty = [form for form in self.forms.values() if form.weight]
        self.slots = {slot.key: slot for form in self.forms.values() for slot in form.slots}
        self.named = [slot for form in self.weighty for slot in form.named if not slot.is_list]
        """The slots that hold one name."""
        self.holders = functools.cache(self._holders)
        self.leads_to = functools.cache(self._leads_to)
        self.leaves, self.lowest = functools.cache(self._leaves), functools.cache(self._lowest)
        self.operations_on = functools.cache(self._operations_on)
        self.atoms = functools.cache(self._atoms)
        self.is_spelt = functools.cache(self._is_spelt)
        types = {n for kind in language.declared.planner.type_kinds for n in constructors_of(kind)}
        self.types = {name for name in types if name in self.forms and self.forms[name].is_passive}
        self.joints = functools.cache(self._joints)
        self.has_atoms = functools.cache(self._has_atoms)
        self._find_steps()
        self.variables = [slot for slot in self.named if not self.forms[slot.constructor].nested]
        self.stores = [slot for slot in self.named if self.forms[slot.constructor].is_store]
        for slot in self.variables:
            self.forms[slot.constructor].fetch = self._fetch(slot.constructor)
        self.targets = [form.slots[0] for form in self.weighty if self._is_assignment(form)]
        """The slots for the places that are assigned to, where those are phrases and not names."""
        self.callees = [form.slots[0] for form in self.weighty if form.is_call]
        self.terminals = list(dict.fromkeys(s.names for f in self.forms.values() for s in f.named))

    def _add(self, cls: type[Node], kinds: Mapping[str, Kind]) -> None:
        name, known = cls.__name__, self.palette.constructors
        slots = [
            Slot(
                name,
                number,
                field,
                kind,
                tuple(filter(known.get, constructors_of(kind))),
                self._names(kind),
            )
            for number, (field, kind) in enumerate(kinds.items())
        ]
        is_passive = not self.language.ruleset.has_rule_for(cls)
        self.forms[name] = Form(name, cls, slots, self._weight(cls), is_passive)

    def _find_steps(self) -> None:
        """Mark the slots in which statements follow one another."""
        slots = [slot for form in self.forms.values() for slot in form.nested]
        tops = [slot.admits for slot in slots if slot.is_list and slot.constructor in self.roots]
        sequencers = list(filter(self._is_sequencer, self.weighty))
        for slot in slots:
            slot.has_atoms = self.has_atoms(slot.admits)
            slot.sequencer = next((form for form in sequencers if form.name in slot.admits), None)
            if slot.is_list and slot.has_atoms:  # where all is an expression, a body is not empty
                is_body = slot.kind.least or slot.constructor in self.roots
                slot.holds_steps = bool(is_body) and slot.admits in tops
            elif slot.is_list:
                slot.holds_steps = self._may_run(slot.admits)
        for form in sequencers:
            form.slots[0].holds_steps, form.joins_values = True, form.slots[0].has_atoms
        bodies = [slot for slot in slots if slot.is_body and not slot.has_atoms]
        blocks = [s.constructor for s in bodies if len(self.forms[s.constructor].slots) == 1]
        operands = {name for slot in slots if slot.has_atoms for name in slot.admits}
        for name in set(blocks).union(*[slot.admits for slot in bodies]) - operands:
            self.forms[name].is_statement = True

    def _is_sequencer(self, form: Form) -> bool:
        """True for a node that joins two statements, or two expressions by a semicolon."""
        if not (len(form.slots) == len(form.nested) == 2 and form.name in form.slots[1].admits):
            return False
        if form.lists or not set(form.slots[0].admits) <= set(form.slots[1].admits):
            return False
        words = self._signs(form)
        return words == {";"} or (not words and not self.has_atoms(form.slots[0].admits))

    def _fetch(self, variable: str) -> Slot | None:
        slots = [s for s in self.holders(variable) if self.forms[s.constructor].slots == [s]]
        for slot in [each for each in slots if not each.is_list]:
            outer = self.holders(slot.constructor)
            if any(each.has_atoms and variable not in each.admits for each in outer):
                return slot
        return None

    def _is_assignment(self, form: Form) -> bool:
        """True for a node of two operands that is a statement, or is written with `=` or `:=`."""
        if len(form.operands) != 2 or form.nested != form.operands or form.lists or form.named:
            return False
        is_place = any(each.constructor in form.slots[0].admits for each in self.variables)
        signs = {*self._signs(form), *[sign for slot in form.choices for sign in slot.constants]}
        is_comparison = bool(signs & {"<", "=="}) or form.name not in form.operands[1].admits
        return is_place and (form.is_statement or (bool(signs & {"=", ":="}) and not is_comparison))

    def _signs(self, form: Form) -> set[str]:
        """Return the keywords and the punctuation with which a node is written."""
        grammar = self.palette.grammar
        own = [each for each in grammar.lists if grammar.constructor(each) == form.name]
        return {
            grammar.literals.get(s.name, ";") for each in own for s in each.written if not s.is_kept
        }

    def coerced(self, phrase: Node, admits: Collection[str]) -> Node:
        """Return a phrase as it is, or else a variable as the node that gets its value."""
        form = self.forms[type(phrase).__name__]
        if form.fetch and form.name not in admits:
            phrase = self.forms[form.fetch.constructor].cls(phrase, span=stamp())
        return phrase

    def _names(self, kind: Kind) -> str | None:
        terminals = [k.terminal for k in leaves(kind) if isinstance(k, Token) and k.type is str]
        spelling = self.palette.grammar.spelling
        return next((each for each in terminals if not LITERAL.fullmatch(spelling(each))), None)

    def _weight(self, cls: type[Node]) -> float:
        """Return a node's weight, times that of the weightiest of its static rules."""
        weights, statics = self.palette.weights, self.language.declared.theory.statics
        rules = [each.rule.name for each in statics if cls in (head(each.subject) or ())]
        of_rules = [weights.get(name, 1) for name in rules if name != cls.__name__]
        return weights.get(cls.__name__, 1) * max(of_rules, default=1)

    def _holders(self, constructor: str) -> list[Slot]:
        """Return the slots that admit a constructor."""
        return [slot for form in self.weighty for slot in form.nested if constructor in slot.admits]

    def _operations_on(self, constructor: str) -> list[Slot]:
        """Return the holders of a constructor that are of its own sort."""
        sort = sort_of(self.forms[constructor].cls)
        return [
            s for s in self.holders(constructor) if sort_of(self.forms[s.constructor].cls) is sort
        ]

    def _joints(self, a: str, b: str, admits: tuple[str, ...]) -> list[tuple[Slot, Slot]]:
        """Return the pairs of slots in which one of some nodes can hold two others."""
        pairs = itertools.product(self.holders(a), self.holders(b))
        return [(s, t) for s, t in pairs if s is not t and s.constructor == t.constructor in admits]

    def in_place_of(self, spot: Spot) -> tuple[str, ...]:
        """Return the constructors that may stand at a spot. A slot of pairs may have two sorts."""
        kinds = [k for k in leaves(spot.slot.kind) if isinstance(k, Phrase)] if spot.path else []
        fitting = [kind.constructors for kind in kinds if spot.form.name in kind.constructors]
        return fitting[0] if len(kinds) > 1 and fitting else spot.slot.admits

    def renamed(self, tree: Node, names: Mapping[str, str]) -> Node:
        """Return a tree with other names in its slots for names."""

        def within(value: Any, slot: Slot | None) -> Any:
            if type(value) is tuple:
                return tuple([within(item, slot) for item in value])
            if not isinstance(value, Node):
                return names.get(value, value) if slot and slot.names else value
            slots = self.forms[type(value).__name__].slots
            return type(value)(
                *[within(getattr(value, s.field), s) for s in slots], span=value.span
            )

        new: Node = within(tree, None)
        return new

    def is_proper(self, plant: Plant) -> bool:
        """True if each node and name may stand in its slot, and no type is nested very deeply."""
        names = plant.mentions if len(self.terminals) > 1 else ()
        types = [spot for spot in plant.spots if spot.form.name in self.types and spot.size > 1]
        depths = [sum([each.form is spot.form for each in spot.ancestry()]) for spot in types]
        is_spelt = all(self.is_spelt(each.slot.names, each.name) for each in names)
        return is_spelt and not plant.is_misshapen and max(depths, default=0) <= DEEPEST_TYPE

    def _is_spelt(self, terminal: str, name: str) -> bool:
        """False for a name of another terminal. One of none has been converted by Python."""
        patterns = self.palette.grammar.patterns
        own = [
            t
            for t in patterns
            if t in self.terminals and re.fullmatch(patterns[t].to_regexp(), name)
        ]
        return terminal in own or not own

    # The hints

    def scarcity(self, plant: Plant) -> float:
        """Return the least weight of a plant's nodes and rules, or 1."""
        weights = self.palette.weights
        names = [*plant.rules, *[spot.form.name for spot in plant.spots]] if weights else []
        return min([1, *[weights.get(name, 1) for name in names]])

    @functools.cached_property
    def rule_shares(self) -> dict[str, float]:
        """The rules that weigh less than their node does, each with the ratio of the two."""
        found, weights = {}, self.palette.weights
        for each in self.language.declared.theory.statics:
            forms = filter(None, [self.forms.get(cls.__name__) for cls in head(each.subject) or ()])
            most = max([form.weight for form in forms], default=1)
            if (weight := weights.get(each.rule.name, 1)) < most:
                found[each.rule.name] = weight / most
        return found

    @functools.cached_property
    def tags_by_type(self) -> bool:
        """True if there are types, and variables have no values, as under substitution."""
        variables = [form for form in self.forms.values() if form.named and not form.nested]
        has_types = bool(self.language.declared.planner.results)
        return has_types and all(form.is_passive for form in variables)

    def _leads_to(self, constructor: str, outer: tuple[str, ...]) -> bool:
        return any(slot.constructor in outer for slot in self.holders(constructor))

    def _leaves(self, constructors: tuple[str, ...]) -> list[Form]:
        forms = filter(None, map(self.forms.get, constructors))
        return [form for form in forms if form.weight and not form.nested]

    def _atoms(self, constructors: tuple[str, ...]) -> list[Form]:
        """Return the leaves among some constructors, and the variables that one fetches."""
        forms = [self.forms[slot.constructor] for slot in self.variables]
        fetched = [form for form in forms if form.fetch and form.fetch.constructor in constructors]
        return [*self.leaves(constructors), *[f for f in fetched if f.name not in constructors]]

    def literals(self, slot: Slot) -> list[Form]:
        return [form for form in self.leaves(slot.admits) if any(s.is_literal for s in form.slots)]

    def _has_atoms(self, constructors: tuple[str, ...]) -> bool:
        """True for a sort like that of expressions, which has literals or variables."""
        slots = [slot for form in self.leaves(constructors) for slot in form.slots]
        return any(slot.is_literal for slot in slots) or (bool(slots) and len(constructors) < FEW)

    def _may_run(self, constructors: tuple[str, ...]) -> bool:
        """False for such nodes as parameters, which hold nothing that runs."""
        kinds = [slot.kind for name in constructors for slot in self.forms[name].nested]
        names = set(constructors).union(*map(self.palette.inside, kinds))
        return any(not self.forms[name].is_passive for name in names if name in self.forms)

    def least(self, slot: Slot) -> int:
        """Return the least length of a list. An empty body would not show that it has run."""
        return max(slot.kind.least, slot.is_body and slot.constructor not in self.roots)

    def _lowest(self, constructors: tuple[str, ...]) -> list[str]:
        heights = {name: self.palette.heights.get(name, math.inf) for name in constructors}
        return [name for name in constructors if heights[name] == min(heights.values())]

    @functools.cached_property
    def subjects(self) -> dict[str, tuple[str, list[str]]]:
        """For each rule, its judgment and the constructors that its subject names."""
        theory = self.language.declared.theory
        heads = [(each.rule, each.constructors) for each in self.language.ruleset.flats]
        heads += [(each.rule, frozenset(head(each.subject) or ())) for each in theory.statics]
        return {
            rule.name: (
                rule.conclusion.judgment.name,
                sorted({c.__name__ for c in classes} & {f.name for f in self.weighty}),
            )
            for rule, classes in heads
        }

    def is_static(self, rule: str) -> bool:
        return rule not in self.language.ruleset.rules

    def rules_about(self, constructors: Collection[str]) -> list[str]:
        return [name for name, (_, own) in self.subjects.items() if set(own) & set(constructors)]

    def siblings(self, rule: str | None) -> list[str]:
        """Return the rules that have the same judgment and constructors as one."""
        return [
            name for name, kind in self.subjects.items() if kind == self.subjects.get(rule or "")
        ]

    def words_beside(self, rule: str | None) -> list[str]:
        kin = map(self.language.ruleset.definition.rules.__getitem__, self.siblings(rule))
        return [word for word in words_in(kin) if word in self.words]

    @functools.cached_property
    def words(self) -> dict[str, str]:
        """The names that the definition quotes, such as `main` or `len`, with their terminals."""
        definition, grammar = self.language.ruleset.definition, self.palette.grammar
        stated: list[Any] = [*definition.rules.values(), *definition.states.values()]
        return {
            word: terminal
            for word in words_in(stated, self.language.domains.values())
            for terminal in self.terminals
            if terminal and grammar.is_token(terminal, word)
        }
