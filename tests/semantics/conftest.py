import attrs
import pytest

from semantics.rules.abbreviation import Display
from semantics.rules.ruleset import RuleSet
from semantics.rules.runner import Goal
from semantics.runtime.io import IO
from semantics.runtime.limits import Limits
from semantics.runtime.outcomes import Abrupt
from semantics.syntax.tree import Node, node
from semantics.text.diagnostics import Rejected
from semantics.text.source import Source

HEADER = """\
judgment eval   env |- expression => value
judgment exec   env |- command ==> done
judgment count  number ~> value
"""


class Term(Node):
    pass


@node
class Lit(Term):
    value: object


@node
class Say(Term):
    value: object


@node
class Pair(Term):
    left: Term
    right: Term


@node
class Loop(Term):
    test: Term
    body: Term


@node
class Many(Term):
    items: tuple


@node
class Throw(Term):
    label: str


@attrs.define
class Jump(Abrupt):
    label: str


@attrs.define
class Box:
    value: object


def explode(n):
    return 1 // n


BASICS = """
rule Lit
  ---
  env |- Lit(v) => v
rule Say
  do io.write(str(v))
  ---
  env |- Say(v) => v
rule Throw
  ---
  env |- Throw(l) => raises Jump(l)
"""


class Toy:
    """A small vocabulary to write rules over. The rules under test begin on line 4."""

    Term, Lit, Say, Pair, Loop, Many, Throw, Jump, Box = (
        Term,
        Lit,
        Say,
        Pair,
        Loop,
        Many,
        Throw,
        Jump,
        Box,
    )
    explode = staticmethod(explode)

    def load(self, text, *extensions):
        names = {name: getattr(self, name) for name in dir(self) if name[0].isupper()}
        sources = [Source("toy.rules", HEADER + text.lstrip("\n") + BASICS)]
        sources += [Source("more.rules", extension) for extension in extensions]
        return RuleSet(sources, names | {"explode": explode})

    def derive(self, rules, subject, env=None, judgment="eval", observer=None, **limits):
        rules = self.load(rules) if isinstance(rules, str) else rules
        contexts = (env,) if rules.judgments[judgment].contexts else ()
        return rules.derive(
            Goal(judgment, subject, contexts), IO(), Limits(**limits), Display(), observer
        )

    def value(self, rules, subject, **options):
        outcome, value = self.derive(rules, subject, **options)
        assert outcome.summary == "ended normally", outcome.explanation()
        return value

    def mistakes(self, text, *extensions):
        with pytest.raises(Rejected) as caught:
            self.load(text, *extensions)
        return caught.value.diagnostics


@pytest.fixture
def toy():
    return Toy()
