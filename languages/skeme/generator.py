"""Random skeme programs, made by filling in the patterns of `patterns.py`.

Each variable has one type wherever it is bound, and all are defined at the start of a program, so
any of them may be used or shadowed anywhere. A definition uses only those before it, and a loop has
a counter of its own, so programs end.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

from languages.skeme import library, patterns
from languages.skeme import syntax as s
from languages.skeme.reader import base_parser
from semantics.definition.generator import EMPHASES, Generator
from semantics.runtime.choices import Choices
from semantics.syntax.tree import Node, fields, rebuilt, size, walk
from semantics.text.source import Source

INTEGERS = ("a", "b", "c")
PLACEHOLDERS = ("X", "Y", "Z")
SAME = "T"
LOOP_NAMES = ("go", "loop")
PRINTABLE = ("INT", "BOOL", "LIST", "STR", "CHAR", "ANY")
LETTERS = "abAB19z"

Defined = frozenset[str]
"""The global variables that have their values by now."""


class Pattern:
    def __init__(self, datum: Any) -> None:
        self.datum: Any = rebuilt(datum, lambda d: type(d)(*fields(d)))  # without its spans
        names = [d.name for d in walk(datum) if type(d) is s.Name]
        self.holes = sum(name in patterns.SORTS or name == SAME for name in names)
        self.needs = frozenset(names) & {*INTEGERS, *PLACEHOLDERS, *patterns.GLOBALS}
        self.size = min(size(datum), 24)
        loops = [name for name in LOOP_NAMES if name in names and "TAIL" in names]
        self.loop = loops[0] if loops else None
        """The loop that this pattern defines, and that each TAIL in it calls."""


@functools.cache
def parsed(text: str) -> list[Pattern]:
    program: Any = base_parser().parse(Source("pattern", text))
    return [Pattern(datum) for datum in program.data]


def form(head: str, *operands: s.Datum) -> s.Form:
    return s.Form((s.Name(head), *operands))


class StandardGenerator(Generator):
    """Programs that mean the same in standard Scheme, if it evaluates operands left to right."""

    features: tuple[Mapping[str, str], ...] = patterns.STANDARD
    definitions = patterns.STANDARD_DEFINITIONS
    dimensions: tuple[str, ...] = ("items", "items", "variables", "levels", "rounds", "rounds")
    may_be_varied = False

    def __init__(self, choices: Choices) -> None:
        super().__init__(choices)
        self.menus: dict[str, list[Pattern]] = {sort: [] for sort in (*patterns.SORTS, SAME)}
        for feature in self.features:
            emphasis = choices.pick(EMPHASES)
            for sort, text in feature.items():
                self.menus[sort] += parsed(text) * emphasis
        tail = [feature[SAME] for feature in patterns.TAIL_CONTEXTS if feature in self.features]
        self.tail_contexts = [pattern for text in tail for pattern in parsed(text)]
        self.context_share = choices.pick((0.1, 0.2, 0.4))
        self.loop = LOOP_NAMES[0]
        self.is_in_long_loop = False

    @classmethod
    def tracing(cls, phrase: Node) -> Node | None:
        return form("write", phrase) if isinstance(phrase, s.Datum) else None

    def program(self) -> s.Program:
        data: list[s.Datum] = [
            form("define", s.Name(x), s.Number(self.choices.integer())) for x in INTEGERS
        ]
        defined = frozenset([*INTEGERS, *PLACEHOLDERS])
        for name, text in self.definitions.items():
            if self.choices.chance(0.35):
                data.append(self.instance(self.choices.pick(parsed(text)), defined, 10))
                defined |= {name}
        is_drill = self.choices.chance(0.2)
        data += self.drill(defined) if is_drill else []
        for _ in range(0 if is_drill else self.choices.between(1, 4)):
            data += self.step(self.instance(self.choices.pick(parsed(patterns.SHOW)), defined, 24))
        if self.large_dimension == "rounds":
            data.append(self.long_loop(defined))
        data += [pattern.datum for pattern in parsed(patterns.RESULTS) if pattern.needs <= defined]
        return s.Program((*data, *self.ending(defined)))

    def drill(self, defined: Defined) -> list[s.Datum]:
        """Print many small phrases. In a large one, a wrong primitive seldom shows in the end."""
        texts = [text for f in self.features for sort, text in f.items() if sort in PRINTABLE]
        menu = [p for text in texts for p in parsed(text) if p.needs <= defined]
        chosen: list[Pattern] = []
        while sum(pattern.size for pattern in chosen) < 160:
            chosen.append(min([self.choices.pick(menu) for _ in range(2)], key=lambda p: p.size))
        return [form("write", self.instance(pattern, defined, 0)) for pattern in chosen]

    def step(self, datum: s.Datum) -> list[s.Datum]:
        return [datum]

    def ending(self, defined: Defined) -> list[s.Datum]:
        return []

    def long_loop(self, defined: Defined) -> s.Datum:
        """Enough rounds to show whether a tail call takes space."""
        self.is_in_long_loop = True
        loop = self.instance(self.choices.pick(parsed(patterns.LONG_LOOP)), defined, 10)
        self.is_in_long_loop = False
        return loop

    def phrase(self, sort: str, defined: Defined, room: int) -> s.Datum:
        """A phrase of a sort, of about `room` nodes."""
        if sort == "TAIL":
            return self.next_round(defined, room)
        if room <= 1 or self.is_in_long_loop:
            return self.leaf(sort, defined)
        if sort == "PART":  # which is not code
            return self.compound(sort, defined, room)
        if count := self.extent("variables", 0, 70) or self.extent("levels", 0, 36):
            return self.among_many(count, self.phrase(sort, defined, room))
        return self.echoed((sort, defined), lambda: self.compound(sort, defined, room))

    def compound(self, sort: str, defined: Defined, room: int) -> s.Datum:
        in_context = sort != "PART" and self.choices.chance(self.context_share)
        menu = self.menus[SAME if in_context else sort]
        if menu and (pattern := self.choices.pick(menu)).needs <= defined:
            return self.instance(pattern, defined, room - pattern.size // 2, sort)
        return self.leaf(sort, defined)

    def leaf(self, sort: str, defined: Defined) -> s.Datum:
        leaves = [leaf for leaf in parsed(patterns.SORTS[sort]) if leaf.needs <= defined]
        return self.instance(self.choices.pick(leaves), defined, 0)

    def next_round(self, defined: Defined, room: int) -> s.Datum:
        if room > 1 and self.choices.chance(0.7 if self.is_in_long_loop else 0.4):
            return self.instance(self.choices.pick(self.tail_contexts), defined, room - 4, "TAIL")
        if self.menus["TAIL"] and self.choices.chance(0.5):
            return self.instance(self.choices.pick(self.menus["TAIL"]), defined, room)
        return self.leaf("TAIL", defined)

    def among_many(self, count: int, body: s.Datum) -> s.Datum:
        """The body, among many variables that it prints: in one frame, or in one each."""
        names = [s.Name(f"v{n}") for n in range(count)]
        values = [s.Number(self.choices.below(1000)) for _ in names]
        changed = form("set!", self.choices.pick(names), s.Number(0))
        inside = changed, form("write", form("list", *names)), body
        if self.large_dimension == "variables":
            return s.Form((form("lambda", s.Form(tuple(names)), *inside), *values))
        nest = form("begin", *inside)
        for name, value in zip(names, values, strict=True):
            nest = s.Form((form("lambda", s.Form((name,)), nest), value))
        return nest

    def instance(
        self, pattern: Pattern, defined: Defined, room: int, sort: str = "INT", **given: s.Datum
    ) -> s.Datum:
        """Fill a pattern's holes. T takes a phrase of `sort`, and a name in `given` its value."""
        shares = self.split(room - 1, pattern.holes) if pattern.holes else []
        chosen = self.choices.sample(INTEGERS, 3) if pattern.needs else INTEGERS
        given |= {hole: s.Name(x) for hole, x in zip(PLACEHOLDERS, chosen, strict=True)}
        loop = pattern.loop or self.loop

        def filled(d: Any) -> s.Datum:
            match d:
                case s.Form(parts):
                    return s.Form(tuple([filled(each) for p in parts for each in self.copies(p)]))
                case s.Name(name) if name in patterns.SORTS or name == SAME:
                    self.loop = loop
                    share = shares.pop() if shares else 0
                    return self.phrase(sort if name == SAME else name, defined, share)
                case s.Name("SELF"):
                    return s.Name(loop)
                case s.Name(name):
                    return given.get(name) or self.literal(d)
                case s.Quote() | s.Quasiquote() | s.Unquote() | s.Splice():
                    return type(d)(filled(d.datum))
            atom: s.Datum = d
            return atom

        return filled(pattern.datum)

    def copies(self, part: s.Datum) -> list[s.Datum]:
        match part:
            case s.Form((s.Name("MANY"), item)):
                return [item] * self.extent("items", self.choices.below(5))
        return [part]

    def literal(self, d: s.Name) -> s.Datum:
        """What a placeholder for a literal stands for. Any other name stands for itself."""
        match d.name:
            case "N":
                return s.Number(self.interesting_number(self.choices.integer()))
            case "ROUNDS":
                return s.Number(self.choices.between(110, 140))
            case "K":
                return s.Number(self.choices.below(4))
            case "G":
                edge = 1 << self.choices.pick((30, 31, 32, 32, 61, 62, 63, 64))
                number = edge - self.choices.pick((0, 1, self.choices.below(edge // 2)))
                return s.Number(-number if self.choices.chance(0.3) else number)
            case "J":
                return s.Number(self.choices.pick((1, 1, 2)))
            case "W":
                length = self.choices.below(5)
                return s.String("".join([self.choices.pick("aab") for _ in range(length)]))
            case "R":
                return s.Number(self.choices.between(0, 999) / 8)
            case "C":
                return s.Char(self.choices.pick(LETTERS))
            case "S":
                return s.String("".join(self.choices.sample(LETTERS, self.choices.below(4))))
        return d


class SkemeGenerator(StandardGenerator):
    """The whole language."""

    features = (*patterns.STANDARD, *patterns.DIALECT)
    definitions = patterns.STANDARD_DEFINITIONS | patterns.DIALECT_DEFINITIONS
    may_be_varied = True

    def __init__(self, choices: Choices) -> None:
        super().__init__(choices)
        self.wrapping_share = choices.pick((0, 0, 0.05, 0.2))

    def compound(self, sort: str, defined: Defined, room: int) -> s.Datum:
        made = super().compound(sort, defined, room)
        if sort == "PART" or not self.choices.chance(self.wrapping_share):
            return made
        for name in self.built_ins_called(made, 2):
            [made] = self.wrapped(name, made, [self.choices.pick(parsed(patterns.WRAPPINGS))])
        return made

    def step(self, datum: s.Datum) -> list[s.Datum]:
        for name in self.built_ins_called(
            datum, 1 if self.choices.chance(self.wrapping_share) else 0
        ):
            wrapping = self.wrapped(name, datum, parsed(patterns.GLOBAL_WRAPPING))
            return [form("define", s.Name("saved"), s.Number(0)), *wrapping]
        return [datum]

    def built_ins_called(self, datum: s.Datum, count: int) -> list[str]:
        """Up to `count` of the built-in names that a datum calls."""
        heads = [d.items[0] for d in walk(datum) if type(d) is s.Form and d.items] if count else []
        names = dict.fromkeys(head.name for head in heads if type(head) is s.Name)
        return self.choices.sample([name for name in names if name in _wrappable()], count)

    def wrapped(self, name: str, body: s.Datum, wrapping: list[Pattern]) -> list[s.Datum]:
        is_function = name not in library.SPECIAL_FORMS and name not in library.macro_names()
        [wrapper] = parsed(patterns.FUNCTION_WRAPPER if is_function else patterns.MACRO_WRAPPER)
        given: dict[str, Any] = {"NAME": s.Name(name), "BODY": body}
        given["WRAPPER"] = self.instance(wrapper, frozenset(), 0, **given)
        return [self.instance(pattern, frozenset(), 0, **given) for pattern in wrapping]

    def ending(self, defined: Defined) -> list[s.Datum]:
        """A fault hides all that would follow, so those that are meant come last."""
        if not self.choices.chance(0.08):
            return []
        text = patterns.QUITS if self.choices.chance(0.15) else patterns.FAULTS
        last = self.instance(self.choices.pick(parsed(text)), defined, 4)
        return [last, s.Form((s.Name("write"), s.String("not reached")))]


@functools.cache
def _wrappable() -> frozenset[str]:
    """The built-in names, but for those that use their caller's frame, which a wrapper changes."""
    heads = [d.items[1] for d in library.library().data if type(d) is s.Form]
    targets = [head.items[0] if type(head) is s.Form else head for head in heads]
    defined = [target.name for target in targets if type(target) is s.Name]
    return frozenset([*library.BUILT_IN, *defined]) - {"eval", "apply", "load", "environment"}
