"""`prove --all` leaves out no case that a program can have, by the checker or a field's words."""

import attrs
import pytest

import semwb
from languages.expr.syntax import Add, Expression
from semwb.kit import Scope, node
from tests.proofs.induction.planted import printing

ONLY_STACK = dict.fromkeys(["indexed", "rpn", "postscript"])


@pytest.fixture(autouse=True)
def has_z3(needs):
    needs("the extra semwb[prove]", modules=["z3"])


@node
class New(Expression):
    name: str
    others: tuple[Expression, ...]


def expr_with(rule, check, clause, head="NAME"):
    language = semwb.language("expr").extend(
        "planted",
        grammar=f'%extend factor: "new" head others "done" -> new\n!?head: {head}\n'
        'others: ("," expression)*',
        nodes=[New],
        rules=f"rule New\n{rule}",
        printer=printing(New="new {} {} done"),
        checker=type("Checking", (), {"New": check}),
        compiler={"stack": type("Compiling", (), {"New": clause})},
        targets=ONLY_STACK,
    )
    return attrs.evolve(language, generator=None)


def results(language, constructor="New"):
    from benchmarks.proving import setting_of
    from proofs.induction.obligations import obligations, outcomes

    setting = setting_of(language)
    [own] = [each for each in obligations(setting) if each[0].__name__ == constructor]
    return {outcome.row.result for outcome in outcomes(setting, *own)}


def differs(source, language, inputs=("",)):
    return semwb.diff(semwb.parse(source, language), list(inputs)).verdict in ("differ", "defect")


LOOK_UP = "where x in env\n---\nenv |- New(x, others) => env[x]"


def strictly(self, p, scope):
    self.Name(p, scope)


def leniently(self, p, scope):
    self.Name(p, scope) if scope.get(p.name) else self.emit("SCstI", 0)


def by_spelling(self, p, scope):
    if not scope.get(p.name) and not p.name.isupper():
        self.error(p, "only a constant may be missing")


def by_length(self, p, scope):
    if not scope.get(p.name) and len(p.others) < 4:
        self.error(p, "a missing name needs four others")


def by_the_visible(self, p, scope):
    if not scope.get(p.name) and not scope.visible():
        self.error(p, "there is nothing to fall back on")


def by_taking_back(self, p, scope):
    self.Name(p, scope)
    self.diagnostics.clear()


@pytest.mark.parametrize("clause", [strictly, leniently])
@pytest.mark.parametrize("check", [by_spelling, by_length, by_the_visible, by_taking_back])
def test_a_rejection_that_depends_on_something_unknown_excuses_nothing(check, clause):
    language = expr_with(LOOK_UP, check, clause)
    assert differs("let a = 1 in new Q, 1, 2, 3, 4 done end", language)
    assert results(language) != {"proved"}


def test_a_rejection_excuses_a_clause_that_raises_whatever_its_message():
    def check(self, p, scope):
        self.check_children(p, scope)
        if scope.get(p.name) is None:
            self.error(p, f"{p.name!r} is not among {sorted(scope.visible())}")

    assert results(expr_with(LOOK_UP, check, strictly)) == {"proved"}


def test_a_checker_that_is_not_followed_is_named_as_the_obstacle():
    proof = semwb.prove_all(expr_with(LOOK_UP, by_spelling, strictly))
    assert proof.rules["New"] == "unknown" and "the checker" in proof.rows["New"].reason


def test_an_outer_name_is_not_taken_for_one_of_the_same_scope():
    def check(self, p, scope):
        if p.name in scope.own:
            self.error(p, "it is bound by this let")

    def clause(self, p, scope):
        self.emit("SCstI", 0)

    language = expr_with("where x not in env\n---\nenv |- New(x, others) => 0", check, clause)
    assert differs("let a = 1 in let b = 2 in new a done end end", language)
    assert results(language) != {"proved"}


def test_a_name_that_only_the_checker_declares_is_not_excused():
    def check(self, p, scope):
        inner = Scope(scope)
        inner[p.name] = p
        self.check_children(p, inner)

    class Lenient:
        def Name(self, e, scope):
            super().Name(e, scope) if scope.get(e.name) else self.emit("SCstI", 0)

    def clause(self, p, scope):
        self.compile(p.others[0], scope)

    base = expr_with("env |- a => v\n---\nenv |- New(x, [a]) => v", check, clause)
    language = attrs.evolve(base.extend("lenient", compiler=Lenient), generator=None)
    assert differs("new f, f done", language)
    assert "failed" in results(language, "Name")


def test_a_miscount_is_not_lost_when_the_checker_forks_its_case():
    def check(self, p, scope):
        if scope.get(p.name):
            self.error(p, "it hides another")

    def clause(self, p, scope):
        self.emit("SCstI", 0)
        self.height -= 1

    language = expr_with("---\nenv |- New(x, others) => 0", check, clause)
    assert differs("let a = 1 in new b done + a end", language)
    assert "failed" in results(language)


def test_a_claim_that_failed_is_checked_again_by_a_later_fork():
    from proofs.induction.cases import Failed, cases
    from proofs.symbolic.paths import Budget

    failures = 0
    for case in cases(Budget(8, 10, 60)):
        try:
            case.require(case.integer().term == 0, "it is not 0")
        except Failed:
            failures += 1
        case.pick(["one", "another"])
    assert failures == 2


def test_the_words_of_a_field_that_no_program_shows_are_unknown():
    def clause(self, p, scope):
        self.emit("SCstI", 0)

    def check(self, p, scope):
        pass

    language = expr_with('---\nenv |- New("nil", others) => 0', check, clause, '"nil" | "one"')
    assert differs("new one done", language)
    assert results(language) == {"unknown"}


@pytest.mark.parametrize(
    ("terminal", "word"), [("/!=/", "!="), ("/[!~]=?/", "~"), ('"eq"i', "eQ"), ("/#+/", "#####")]
)
def test_an_operator_of_any_terminal_gets_a_case(terminal, word):
    grammar = f"%extend relation: OTHER\nOTHER: {terminal}"
    language = semwb.language("epl").extend("planted", grammar=grammar)
    assert differs(f"in/out x; if x {word} 1 then skip.", language, ["0"])
    assert results(language, "Compare") != {"proved"}


@pytest.mark.parametrize(
    ("pattern", "texts", "are_all"),
    [
        ("<[=>]?", {"<", "<=", "<>"}, True),
        ("(?i:or)|a{2}", None, True),
        ("[a-c]x", {"ax", "bx", "cx"}, True),
        ("#+", {"#", "##", "###", "####"}, False),
    ],
)
def test_the_spellings_of_a_terminal(pattern, texts, are_all):
    from proofs.induction.terminals import spellings

    found, is_complete = spellings(pattern)
    assert (set(found), is_complete) == (texts or {"or", "oR", "Or", "OR", "aa"}, are_all)


def test_hooks_that_the_obligations_would_skip_are_refused():
    epl = semwb.language("epl")
    machine = epl.targets["am"].machine

    class Watching:
        def __setattr__(self, name, value):
            object.__setattr__(self, name, value)

    class Blaming(machine.state):
        def blamed(self, address):
            self.io.write("oops\n")

    on_it = type("Compiling", (), {"machine": attrs.evolve(machine, state=Blaming)})
    for compiler, name in ((Watching, "__setattr__"), (on_it, "blamed")):
        assert name in semwb.prove_all(epl.extend("planted", compiler=compiler)).refusal


@node
class Same(Expression):
    left: str
    right: str


@node
class Quiet(Expression):
    body: Expression


def with_same(check_quiet, looks_up=False):
    """`same x y` is 0, and is compiled wrongly for `same x x`, which the checker rejects."""

    class Checking:
        Quiet = check_quiet

        def Same(self, p, scope):
            if p.left == p.right:
                self.error(p, "the names must differ")
            if looks_up and scope.get(p.left) is None:
                self.error(p, "the first name is free")

    class Compiling:
        def Same(self, p, scope):
            self.emit("SCstI", 1 if p.left == p.right else 0)

        def Quiet(self, p, scope):
            self.compile(p.body, scope)

    language = semwb.language("expr").extend(
        "planted",
        grammar='%extend factor: "same" NAME NAME -> same | "quiet" factor -> quiet',
        nodes=[Same, Quiet],
        rules="rule Same\n---\nenv |- Same(x, y) => 0\n"
        "rule Quiet\nenv |- e => v\n---\nenv |- Quiet(e) => v",
        printer=printing(Same="same {} {}", Quiet="quiet ({})"),
        checker=Checking,
        compiler={"stack": Compiling},
        targets=ONLY_STACK,
    )
    return attrs.evolve(language, generator=None)


def forgetting(self, p, scope):
    pass


def forgetting_sums(self, p, scope):
    if not isinstance(p.body, Add):
        self.check(p.body, scope)


def withdrawing(self, p, scope):
    self.check(p.body, scope)
    self.diagnostics.clear()


@pytest.mark.parametrize("check", [forgetting, forgetting_sums, withdrawing])
def test_an_error_excuses_nothing_if_a_phrase_around_it_may_hide_it(check):
    language = with_same(check)
    assert differs("quiet (1 + same a a)", language)
    assert results(language, "Same") == {"proved", "unknown"}


def test_an_error_excuses_its_phrase_if_the_checker_comes_to_every_such_phrase():
    def check(self, p, scope):
        self.check(p.body, scope)

    assert results(with_same(check), "Same") == {"proved"}
    assert results(with_same(check, looks_up=True), "Same") == {"proved", "unknown"}


def test_a_case_does_not_fail_for_a_number_that_the_checker_rejects():
    class Checking:
        def Number(self, p, scope):
            if not 0 <= p.value <= 255:
                self.error(p, "it is not a byte")

    class Compiling:
        def Number(self, p, scope):
            self.emit("SCstI", p.value & 255)

    language = semwb.language("expr").extend("bytes", checker=Checking, compiler=Compiling)
    assert results(language, "Number") == {"unknown"}


def test_a_name_declared_twice_does_not_fail_under_a_checker_that_keeps_context():
    class Checking:
        depth = 0

        def Proc(self, d, scope):
            self.depth += 1
            self.check(d.block, scope)
            self.depth -= 1

    language = semwb.language("epl").extend("nesting", checker=Checking)
    assert results(language, "Block") == {"bounded", "unknown"}
