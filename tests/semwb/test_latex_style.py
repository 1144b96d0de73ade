"""The grammar's figure, the `typeset` lines and the notation for sets, without running LaTeX."""

import re
import textwrap

import pytest

import semwb
from semantics.text.diagnostics import Rejected

MARKUP = r"\\(penalty500|allowbreak|semwbCode|semwbWord|text|normalfont|itshape|mathrel|[;, ])"


def bare(latex):
    """LaTeX without its fonts, braces and spaces."""
    return re.sub(r"[\s{}%]", "", re.sub(MARKUP, "", latex))


def body(what, **options):
    return bare(semwb.latex(what, fragment=True, **options).rpartition("\n\\fi\n")[2])


def sorts(language):
    """The alternatives in each row of the figure, by the row's metavariables."""
    figure = semwb.latex(language, fragment=True).split("\\newcommand{\\grammar")[1]
    rows = [
        row.partition(r"{::=}{\semwbFirst") for row in figure.split("\n}%")[0].split(r"\semwbSort")
    ]
    rows = [(left.partition("}")[2], right) for left, sign, right in rows if sign]
    return {bare(left): list(map(bare, right.split(r"\semwbOr"))) for left, right in rows}


@pytest.fixture
def example(root):
    def example(name, *lines, **more):
        language = semwb.language(root / "examples" / name)
        return language.extend("new", rules="\n".join(lines), **more) if lines or more else language

    return example


def condition(example, term, *lines):
    """How a side condition is typeset in an extension of the lambda calculus."""
    rule = f"rule Probe\n where names = free(e)\n where {term}\n ---\n e, x, v |- a probes done"
    language = example("lambda", "judgment probe  e, x, v |- a probes done", rule, *lines)
    return body(language).split(r"\semwbRuleProbe")[1].split(r"\semwbPremise")[2].split("e,x,v")[0]


# The figure


def test_levels_and_brackets_are_folded(example):
    assert sorts(example("calculi/system-f")) == {
        "program": ["e"],
        "e,a,b": [
            *["x", "n", "ee", r"e[\tau]", "succe"],
            *[r"\lambdax:\tau.e", r"\Lambda\alpha.e", "letx=eine"],
        ],
        r"\tau,\sigma": ["int", r"\alpha", r"\tau\rightarrow\tau", r"\forall\alpha.\tau"],
        "v": ["n", r"\lambdax:\sigma.e", r"\Lambda\alpha.e"],
        "E": ["[]", "Ee", "vE", r"E[\tau]", "succE", "letx=Eine"],
    }


def test_lists_have_bars_and_names_follow_the_rules(example):
    rows = sorts(example("calculi/fj"))
    assert rows["e,a,b"] == ["x", "e.f", r"e.m(\overlinee)", r"newC(\overlinee)", "(C)e"]
    assert rows["L"][0].startswith("classCextendsD") and r"\overlineCx;\overlineM" in rows["L"][0]


def test_a_sort_inside_another_keeps_its_row(example):
    rows = sorts(example("lox"))
    assert rows["declaration"][0] == "s"
    assert {"returne^?;", "if(e)selses"} <= set(rows["s"])


def test_a_form_spells_out_a_node_of_keywords(example):
    assert sorts(example("lambda"))["v,w"][:3] == ["n", "true", "false"]


def test_a_hand_written_grammar_and_its_extension(example):
    rows = sorts(example("unless/clang_unless.py"))
    assert rows["c"][0] == r"\varepsilon" and rows["c"][-1].upper().startswith("UNLESSB")
    assert r"BEGINc;\ldots;cEND" in rows["c"]
    assert "term" not in rows and "(expression)" not in rows["expression"]


def test_the_rarer_parts_of_a_grammar(write):
    grammar = r"""
        start: line+ -> program(*lines)
        ?line: sum _NL -> show(value)
             | "\\" "\d" several{NAME} _NL -> names(items)
        several{item}: item ("," item)*
        ?sum: atom | sum "+" atom -> add(left, right)
        ?atom: INT -> num(value)
             | /#+/ "!"~2 -> marks(text)
        _NL: /\n/
        %import common.INT
        %import common.CNAME -> NAME
        %ignore " "
    """
    write("rare.lark", textwrap.dedent(grammar))
    folder = write("rare.rules", "judgment step  sum --> sum").parent
    assert sorts(semwb.language(folder)) == {
        "program": [r"\overlineline^+"],
        "line": [r"sum\hookleftarrow", r"\char92\char92d\overlineNAME^+\hookleftarrow"],
        "sum": ["INT", r"/\char35+/\overline!^+", "sum+sum"],
    }


def test_open_and_renamed_sorts_are_stated(example):
    assert sorts(example("calculi/ml"))[r"\tau,\sigma"][0] == r"\alpha"
    assert r"type$\tau$isfoundbyunification" in body(example("calculi/ml"))
    assert r"type$\tau$istakenuptotherenaming" in body(example("calculi/system-f"))


# Terms


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("free(e) <= v.keys()", r"free(e)\subseteq\mathrmdom(v)"),
        ("v < names", r"v\subsetnames"),
        ("v >= {x} > set()", r"v\supseteq\x\\supset\varnothing"),
        ("(names | v) - (v & {x})", r"(names\cupv)\setminus(v\cap\x\)"),
        ("len(names) - 1 <= x", r"\lvertnames\rvert-1\leqx"),
        ("v | x", r"v\midx"),
        ("all(y < x for y in v)", r"\forally\inv.y<x"),
    ],
)
def test_sets_and_numbers_have_their_own_signs(example, term, expected):
    assert condition(example, term) == expected


@pytest.mark.parametrize(
    ("line", "term", "expected"),
    [
        ("subst(e, x, v) as e[v/x]", "subst(subst(a, x, v), x, e)", "a[v/x][e/x]"),
        ("subst(e, x, v) as e[v/x]", "subst(`a + e`, x, `!e`)", "(a+e)[!e/x]"),
        ("subst(e, x, v) as e[v/x]", "subst(`a+e`, x, `a; e`)", "(a+e)[(a;e)/x]"),
        ("subst(e, x, v) as [x ↦ v]e", "subst(`(a, e)`, x, `a; e`)", r"[x\mapstoa;e](a,e)"),
        (r"max(a, b) as a \sqcup b", "max(max(x, v), 1) * 2", r"((x\sqcupv)\sqcup1)\times2"),
        (r"max(a, b) as a \mathbin{?} b", "max(x + 1, v + 1)", r"(x+1)\mathbin?(v+1)"),
        ("pow(a, b) as a^b", "pow(x + 1, v + 1)", "(x+1)^v+1"),
        ("abs(a) as |a|", "abs(x + 1) * 2", r"|x+1|\times2"),
        (r"abs(a) as \alpha \text{a} ab(a)", "abs(x)", r"\alphaaab(x)"),
        ("free(e) as F(e)", "free(e) == free(e, Var)", "F(e)=free(e,Var)"),
        ("free as φ", "free(e)", r"\phi(e)"),
        ("{**v, x: t} as v, x : t", "{**v, x: 1, e: 2} == {**e, x: 1}", r"v,x:1,e:2=e[x\mapsto1]"),
    ],
)
def test_arguments_get_the_brackets_that_they_need(example, line, term, expected):
    assert condition(example, term, f"typeset {line}") == expected


def test_a_line_applies_everywhere(example):
    lines = ['"fun" as λ', '"=>" as .', r"tenv as \Delta", "s as σ", "--> as ⇛ # a comment"]
    language = example("lambda", *[f"typeset {line}" for line in lines])
    rules = body(language)
    assert r"\lambdax:t.e" in sorts(language)["e,a,b"]
    assert r"\lambdax:\sigma.e" in sorts(language)["v,w"]
    assert r"\Delta[x\mapsto\sigma]\vdashe:t" in rules and r"\Delta_places" in rules
    assert r"prints\char34fun\char34" in rules  # a string is no keyword
    program = semwb.parse("(fun funny: int => funny)(2)", language)
    typing = semwb.derive(program, static=True).derivation
    assert r"\Delta\vdash\lambdafunny:int.funny" in body(typing.premises[0])
    assert r"\lambdafunny" in body(semwb.derive(program).derivation)
    steps = body(semwb.steps(program))
    assert r"\lambda" in steps and "U+21DB" in steps and "comment" not in steps


def test_a_phrase_of_a_hand_written_language(epl):
    language = epl.extend("new", rules='typeset ":=" as ←\ntypeset ==> as ⇓')
    assert r"\rho\vdashx\leftarrowa\Downarrowdone" in body(language)


def test_judgments_in_rules_and_derivations(example):
    language = example("calculi/records")
    assert r"S_1\rightarrowS_2<:T_1\rightarrowT_2" in body(language)
    assert r"(S_1\rightarrowS_2)\lor(T_1\rightarrowT_2)=U_1\rightarrowU_2" in body(language)
    fields = ", ".join(f"field{number}: Nat" for number in range(5))  # too long to show as a pair
    program = semwb.parse(f"fun r: {{{fields}}} => (fun x: Top => x) r", language)
    assert "...<:Top" in body(semwb.derive(program, static=True).derivation)


def test_a_word_stands_between_a_pair(example):
    rule = "rule Same\n ---\n (a, b) alike done"
    language = example("lambda", "judgment same pair alike done", rule, "typeset alike as ≈")
    assert r"\semwbRuleSamea\approxb" in body(language)


def test_open_type_variables_are_greek(example):
    program = semwb.parse("let k = fun x => fun y => x in k", example("calculi/ml"))
    shown = body(semwb.derive(program, static=True).derivation, contexts=True)
    assert r"\alpha\rightarrow\beta\rightarrow\alpha" in shown and r"k:\forall" in shown
    assert "'" not in shown
    program = semwb.parse("fun f => fun x => f x", program.language)
    assert "( " not in semwb.derive(program, static=True).derivation.premises[0].result


# Reading the lines


def test_an_extension_overrides_a_line(example):
    language = example("calculi/ml", r'typeset "fun" as \mathbf{fn}', "typeset subst(a, y, b) as a")
    assert r"\mathbffnx.e" in body(language) and r"\lambda" not in body(language)
    assert "[v/x]" not in body(language)
    assert semwb.rules(language).count('typeset "fun"') == 1


def test_a_line_outlives_the_rule_that_it_was_for(example):
    language = example("calculi/records", "remove rule J-Rcd", "remove rule M-Rcd").validate()
    assert "typeset us as" in semwb.rules(language)


def test_a_variable_may_still_be_called_typeset(epl):
    rule = "rule Odd  # typeset\n typeset |- a => int() as n # )\n ---\n typeset |- a odd n % 2"
    language = epl.extend("new", rules=f"judgment odd  env |- a odd n\n{rule}")
    assert r"\rho_typeset\vdasha\Rightarrown:int" in body(language)


@pytest.mark.parametrize(
    ("line", "place", "message", "hint"),
    [
        ('"fum" as λ', '"fum"', "has no token", "did you mean 'fun'"),
        ('"tenv" as Δ', '"tenv"', "has no token", "leave out the quotes"),
        ("rec as μ", "rec", "no name 'rec'", "in quotes"),
        ("tnev as Δ", "tnev", "no name 'tnev'", "did you mean 'tenv'"),
        ("step as →", "step", "no name 'step'", "its arrow"),
        (":= as ←", ":=", "no judgment has the arrow", "in quotes"),
        ("subs(e, x, v) as e", "subs(e, x, v)", "no function", "did you mean 'subst'"),
        ("subst(e, x) as e", "subst(e, x)", "does not take 2 arguments", "subst("),
        ("Num(m, n) as n", "Num(m, n)", "does not take 2 arguments", "Num(value)"),
        ("subst(e, e, v) as e", "subst(e, e, v)", "stands for two parts", "of its own"),
        ("free(e + 1) as e", "free(e + 1)", "cannot be typeset", "of variables"),
        ("`a + b` as a", "`a + b`", "in backquotes", "its tokens"),
        ("tnev[x] as x", "tnev[x]", "no name 'tnev'", "did you mean 'tenv'"),
        ("g, h |- e : t as e", "g, h |- e : t", "has 1 context", "write it like"),
        (r"t as \bar{t", "{", "never closed", r"\{"),
        (r"t as \{t}", "}", "closes nothing", r"\}"),
        (r"t as $\tau$", "$", "cannot take", "math mode"),
        ("t as 5%", "%", "cannot take", r"\%"),
        ("t as \\", "\\", "cannot take", "backslash"),
        ("t as", "typeset t as", "not how 'typeset' is written", "lambda"),
        ("t as τ\ntypeset t as T", "t", "already declared", ""),
    ],
)
def test_a_wrong_line_is_refused(example, line, place, message, hint):
    with pytest.raises(Rejected) as rejected:
        example("lambda", f"typeset {line}").validate()
    [mistake] = rejected.value.diagnostics
    assert mistake.span.text == place and message in mistake.message and hint in mistake.hint
