"""Rules as they are written. Terms and patterns are kept as spans of their file."""

from __future__ import annotations

import enum

import attrs

from semantics.text.source import Span


class Done:
    """The type of `done`, the unit result of a judgment that produces no value."""

    def __repr__(self) -> str:
        return "done"


DONE = Done()


class Mood(enum.StrEnum):
    """How the rules of a judgment are read. The value is the heading that declares one."""

    DYNAMIC = "judgment"  # they run, and at most one applies
    STATIC = "static judgment"  # forwards they check, and backwards they generate
    RELATION = "relation"  # they have no effects, and every one that applies gives a result


@attrs.frozen
class Judgment:
    """The declaration of a judgment form, such as `judgment eval   env |- expression => value`."""

    name: str
    contexts: tuple[str, ...]
    subject: str
    arrow: str
    result: str
    span: Span
    mood: Mood = Mood.DYNAMIC

    @property
    def gives_done(self) -> bool:
        return self.result == "done"

    @property
    def form(self) -> str:
        turnstile = f"{', '.join(self.contexts)} |- " if self.contexts else ""
        return f"{turnstile}{self.subject} {self.arrow} {self.result}"


@attrs.frozen
class State:
    """A declaration such as `state store = Store()`.

    The value is created anew for each run, and is visible in every rule.
    """

    name: str
    term: Span
    span: Span


@attrs.frozen
class Claim:
    """An instance of a judgment, as a premise or as a conclusion."""

    span: Span
    judgment: Judgment
    contexts: tuple[Span, ...]
    subject: Span
    result: Span
    raises: bool = False
    collects: bool = False  # True for a result written `*vs`, under `for` or of a relation
    complaint: Span | None = None  # the message and the hint after `or error`

    @property
    def recalls(self) -> bool:
        """True for `_ |- e : t`, which asks what the check of the program has found."""
        return [each.text for each in self.contexts[:1]] == ["_"] and (
            self.judgment.mood is Mood.STATIC and all(each.text == "_" for each in self.contexts)
        )


@attrs.frozen
class Where:
    """A side condition: `where pattern = term` or `where term`, optionally `or raise failure`."""

    span: Span
    pattern: Span | None
    term: Span
    failure: Span | None
    complaint: Span | None = None


@attrs.frozen
class Do:
    """A premise `do statement`, which performs an effect."""

    span: Span
    statement: Span


@attrs.frozen
class Finally:
    """A premise `finally statement`, whose effect happens however the rule ends."""

    span: Span
    statement: Span


@attrs.frozen
class For:
    """A premise `for pattern in items: premise`, which runs once for each item."""

    span: Span
    pattern: Span
    items: Span
    premise: Claim | Where | Do
    together: bool = False
    """True for `together for`, which runs each item as a process and interleaves them."""


@attrs.frozen
class Otherwise:
    """The premise `otherwise`, which holds if no sibling rule applies from this point."""

    span: Span


@attrs.frozen
class Fresh:
    """The premise `fresh x, y` of a pass, which binds each variable to a token not used before."""

    span: Span
    names: tuple[Span, ...]
    terminals: tuple[str, ...]


Premise = Claim | Where | Do | Finally | For | Otherwise | Fresh


@attrs.frozen
class Rule:
    name: str
    premises: tuple[Premise, ...]
    conclusion: Claim
    span: Span
    """The rule's text, from the word `rule` to the end of the conclusion."""

    def __str__(self) -> str:
        above = [premise.span.text for premise in self.premises]
        return _inference(f"rule {self.name}", above, self.conclusion.span.text)


def _inference(heading: str, above: list[str], below: str) -> str:
    bar = "-" * max(len(row) for line in (*above, below) for row in line.split("\n"))
    return "\n  ".join([heading, *above, bar, below])


@attrs.frozen
class Given:
    """A premise of a property that is generated: a static judgment, or some metavariables."""

    span: Span
    claim: Claim | None
    names: tuple[Span, ...] = ()


@attrs.frozen
class Count:
    """A line `count NAME when TEST` of a property."""

    span: Span
    name: str
    test: Span


@attrs.frozen
class Property:
    """A claim about all the phrases that its givens describe."""

    name: str
    givens: tuple[Given, ...]
    premises: tuple[Premise, ...]
    conclusion: Premise
    span: Span
    counts: tuple[Count, ...] = ()

    def __str__(self) -> str:
        above = [premise.span.text for premise in (*self.givens, *self.premises, *self.counts)]
        return _inference(f"property {self.name}", above, self.conclusion.span.text)


@attrs.frozen
class Equation:
    """A declaration `form NAME = ...`, `context NAME = ...`, `draw NAME = ...` or the like."""

    name: Span
    right: Span
    span: Span


@attrs.frozen
class Scope:
    """A clause of a binder: `x in b`, `TypeVar x in b` or `bs in later bs`."""

    name: Span
    body: Span
    variable: Span | None = None
    is_sequential: bool = False


@attrs.frozen
class Pattern:
    """A declaration such as `pattern As(x, p): x, p`, of the parts whose names a node binds."""

    pattern: Span
    names: tuple[Span, ...]


@attrs.frozen
class Binder:
    """A declaration such as `binder Let(x, a, b): x in b`."""

    pattern: Span
    scopes: tuple[Scope, ...]
    span: Span


@attrs.frozen
class Outline:
    """What a `typeset` line is about: a name, applied to variables and to further outlines."""

    head: str
    parts: tuple[Outline | str, ...] = ()

    @property
    def variables(self) -> list[str]:
        each = [[part] if isinstance(part, str) else part.variables for part in self.parts]
        return [name for names in each for name in names]

    @property
    def anonymous(self) -> Outline:
        """The outline with `_` for each variable. Lines that agree in it are about one thing."""
        parts = ["_" if isinstance(part, str) else part.anonymous for part in self.parts]
        return Outline(self.head, tuple(parts))


class Typesets(enum.Enum):
    """The kinds of things that a `typeset` line can be about."""

    TOKEN = enum.auto()
    NAME = enum.auto()
    ARROW = enum.auto()
    TERM = enum.auto()
    JUDGMENT = enum.auto()


@attrs.frozen
class Typeset:
    """A declaration such as `typeset subst(e, x, v) as e[v/x]`."""

    kind: Typesets
    outline: Outline
    left: Span
    latex: Span
    span: Span


@attrs.frozen
class Definition:
    """All that a rules file declares, with what the files that it extends declare."""

    judgments: dict[str, Judgment] = attrs.Factory(dict)
    states: dict[str, State] = attrs.Factory(dict)
    rules: dict[str, Rule] = attrs.Factory(dict)
    phrases: dict[str, Span] = attrs.Factory(dict)
    """Each metavariable, with the grammar's symbol or the form that it stands for."""
    templates: dict[str, Rule] = attrs.Factory(dict)
    """The rules that only the generator uses."""
    weights: dict[str, tuple[float, Span]] = attrs.Factory(dict)
    draws: dict[str, Equation] = attrs.Factory(dict)
    variables: list[tuple[Span, ...]] = attrs.Factory(list)
    """For each kind of variable, the nodes and the fields that use its names."""
    binders: list[Binder] = attrs.Factory(list)
    forms: dict[str, Equation] = attrs.Factory(dict)
    contexts: dict[str, Equation] = attrs.Factory(dict)
    properties: dict[str, Property] = attrs.Factory(dict)
    declarations: list[Span] = attrs.Factory(list)
    """The lines that declare neither a judgment, a state, a rule nor a property."""
    patterns: list[Pattern] = attrs.Factory(list)
    labels: list[Span] = attrs.Factory(list)
    """The fields whose names are no variables."""
    open_sorts: list[Span] = attrs.Factory(list)
    """The grammar's rules whose phrases static rules find by unification."""
    renamed_sorts: list[Span] = attrs.Factory(list)
    """The grammar's rules whose phrases are equal if they differ only in bound names."""
    typesets: dict[tuple[Typesets, Outline], Typeset] = attrs.Factory(dict)
    subsets: dict[str, Equation] = attrs.Factory(dict)

    def copy(self) -> Definition:
        return Definition(*[part.copy() for part in attrs.astuple(self, recurse=False)])

    def rules_of(self, mood: Mood) -> dict[str, Rule]:
        return {n: rule for n, rule in self.rules.items() if rule.conclusion.judgment.mood is mood}

    def __str__(self) -> str:
        width = max((len(f"{j.mood} {name}") for name, j in self.judgments.items()), default=0)
        heading = [f"{f'{j.mood} {name}':{width}}  {j.form}" for name, j in self.judgments.items()]
        heading += [state.span.text for state in self.states.values()]
        declared = ["\n".join(span.text for span in self.declarations)] if self.declarations else []
        templates = [f"generate {rule}" for rule in self.templates.values()]
        rest = [*map(str, self.rules.values()), *templates, *map(str, self.properties.values())]
        return "\n\n".join(["\n".join(heading), *declared, *rest]) + "\n"
