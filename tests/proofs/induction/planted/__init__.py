"""Model-written definitions for the prover: wrong ones that must not pass, and right ones.

The tests check one obligation of each. `python -m benchmarks prove-planted` proves them whole.
"""

import functools

import attrs

import semwb

WRONG, RIGHT = {}, {}
RARE = 987654321


@attrs.frozen(slots=False)
class Planted:
    parts: object
    """A class of compiler clauses, or a function that returns the arguments of `extend`."""
    constructor: str
    """The one whose obligation is at stake."""
    source: str
    """A program that uses the change."""
    input: str | None
    """One on which a plain run of that program differs, if there is any."""

    @functools.cached_property
    def language(self):
        parts = {"compiler": self.parts} if isinstance(self.parts, type) else self.parts()
        base = semwb.language("epl" if self.source.startswith("in/out") else "expr")
        if base.name == "expr":
            parts["targets"] = dict.fromkeys(list(base.targets)[1:]) | parts.get("targets", {})
        language = parts.pop("base", base).extend("planted", **parts)
        # A new construct needs no generator case here.
        return attrs.evolve(language, generator=None) if "nodes" in parts else language

    @property
    def program(self):
        return semwb.parse(self.source, self.language)


def _into(table, constructor, source, input=None):
    def add(parts):
        assert parts.__name__ not in table
        table[parts.__name__] = Planted(parts, constructor, source, input)
        return parts

    return add


wrong, right = functools.partial(_into, WRONG), functools.partial(_into, RIGHT)


def printing(**forms):
    """Return printer clauses, each from a format with a `{}` for each field."""

    def clause(form):
        def text(self, value):
            if type(value) is tuple:
                return ", ".join(text(self, item) for item in value)
            return value if type(value) in (str, int) else self.show(value)

        return lambda self, p: form.format(*[text(self, getattr(p, n)) for n in p.__match_args__])

    return type("Printing", (), {name: clause(form) for name, form in forms.items()})


def everything():
    from . import right_definitions, wrong_clauses, wrong_machines, wrong_relations  # noqa: F401

    return WRONG, RIGHT
