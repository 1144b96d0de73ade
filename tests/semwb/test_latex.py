import re
import subprocess

import pytest

import semwb
from semantics.passes.pipeline import every_pass
from semwb import registry
from semwb.render.latex.escaping import COMPOSED, SYMBOLS, macro_name
from semwb.render.latex.variables import metavariable, metavariables

HOSTILE = r"</script> \input{secret} 100% $x_1^2$ #&~ `` -- ^^5c ü 漢"


@pytest.fixture
def typeset(needs, tmp_path):
    """Compiles a document, checks that nothing leaves the page, and gives its text."""
    needs("LaTeX", "pdflatex", "pdftotext")

    def typeset(document):
        (tmp_path / "page.tex").write_text(document, encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
        ran = subprocess.run([*command, "page"], cwd=tmp_path, capture_output=True)
        log = (tmp_path / "page.log").read_text(errors="replace")
        assert ran.returncode == 0, log[-1500:]
        assert re.findall("Overfull.*|Missing character.*", log) == []
        boxes = subprocess.check_output(["pdftotext", "-bbox", tmp_path / "page.pdf", "-"])
        for page in boxes.decode().split("<page ")[1:]:
            width, height = map(float, re.match(r'width="(.*?)" height="(.*?)"', page).groups())
            words = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)"', page)
            for left, top, right, bottom in [map(float, word) for word in words]:
                assert left > 20 and top > 20 and right < width - 20 and bottom < height - 10
        return subprocess.check_output(["pdftotext", "-raw", tmp_path / "page.pdf", "-"]).decode()

    return typeset


def definition(language, rule):
    """A rule's macro, without the markup for fonts and spaces."""
    text = semwb.latex(language, fragment=True).split(f"\\newcommand{{\\{rule}}}")[1]
    text = re.sub(
        r"\\penalty500|\\allowbreak|\\semwb(Code|Word)|\\text|\\normalfont|\\itshape",
        "",
        text.split("\\newc")[0],
    )
    return " ".join(re.sub(r"\\;|[{}%]", " ", text).split())


@pytest.mark.parametrize(
    ("language", "rule", "expected"),
    [
        ("epl", "ruleEplWhileTrue", r"\rho \vdash while b do c \Longrightarrow done"),
        ("epl", "ruleEplIfElseTrue", r"if b then c_ 1 else c_ 2 \Longrightarrow"),
        ("epl", "ruleEplAdd", r"\rho \vdash a + b \Rightarrow m + n"),
        ("epl", "ruleEplDiv", r"n \neq 0"),
        ("epl", "ruleEplCall", r"\rho _ home \vdash block"),
        ("epl", "ruleEplTruth", r"Truth (t) \Rightarrow t"),  # which the printer cannot give
        ("epl", "ruleEplProgram", r"Program (variables"),  # nor this, as it looks into the block
        ("epl-shortcircuit", "ruleEplShortcircuitAndFalse", r"b_ 1 and b_ 2 \Rightarrow false"),
        ("epl-shortcircuit", "ruleEplShortcircuitAssign", r"x := a"),
        ("euler", "ruleEulerGoto", r"goto e \Rightarrow raises"),
    ],
)
def test_rules_are_in_the_languages_own_syntax(language, rule, expected):
    assert expected.replace(" ", "") in definition(language, rule).replace(" ", "")


def test_metavariables():
    names = ["env", "env2", "c1", "sigma_old", "Gamma", "τ"]
    shown = [metavariable(name).replace(" ", "")[:8] for name in names]
    assert shown == [r"\rho", r"\rho_{2}", "c_{1}", r"\sigma_{", r"\Gamma", r"\tau"]
    assert len(set(metavariables(["env", "rho", "c1", "c_1"], {}).values())) == 4
    assert macro_name("clang-8bit", "If-True") == "ClangEightBitIfTrue"


@pytest.mark.parametrize(
    "name",
    [
        *registry.BUNDLED,
        "examples/repeat",
        "examples/parameters",
        "examples/lambda",
        "examples/untyped",
        "examples/lox",
        "examples/unless/kize_unless.py",
        *[f"examples/calculi/{name}" for name in ("fj", "ml", "records", "system-f")],
    ],
)
def test_every_language_is_typeset(typeset, root, name):
    language = semwb.language(name if name in registry.BUNDLED else root / name)
    document = semwb.latex(language)
    of_passes = sum(len(each.definition.rules) for each in every_pass(language))
    assert (
        document.count("\\newcommand{\\rule")
        == len(language.ruleset.definition.rules) + of_passes + 1
    )
    assert "918273" not in re.sub(r"\D", "", document)  # no trace of a hole
    text = re.sub(r"\s", "", typeset(document)).upper()
    assert [rule for rule in language.ruleset.definition.rules if rule.upper() not in text] == []


@pytest.mark.parametrize("name", registry.BUNDLED)
def test_a_derivation_of_every_language_is_typeset(typeset, name):
    path = semwb.language(name).example_files()[0]
    given = path.with_suffix(".in")
    tree, _ = semwb.derive(semwb.load(path, name), given.read_text() if given.exists() else "")
    document = semwb.latex(tree, contexts=len(name) % 2 == 0)
    assert document.count("\n\\semwbInfer") + document.count("{\\semwbInfer{") == len(
        [*tree.walk()]
    )
    assert tree.rule.upper() in typeset(document).upper()


@pytest.mark.parametrize(
    "body",
    ["x := 1; " * 400 + "skip", "x := " + "1 + " * 300 + "1", "while x < 60 do x := x + 1"],
    ids=["wide", "deep", "loop"],
)
def test_large_derivations_stay_on_the_page(typeset, body):
    tree, _ = semwb.derive(semwb.parse(f"in/out x; {body}.", "epl"), "0", size=0)
    assert "PROGRAM" in typeset(semwb.latex(tree)).upper()


def test_fragments_share_a_narrow_document(typeset, cli, write):
    write("f.epl", "in/out x; while x > 0 do x := x - 1.")
    write("epl.tex", cli("rules", "epl", "--format", "latex", "--fragment").out)
    write("kize.tex", cli("rules", "kize", "--format", "latex", "--fragment").out)
    write("tree.tex", cli("derive", "f.epl", "--input", "2", "--fragment").out)
    text = typeset(
        r"\documentclass[twocolumn]{article}\usepackage{amsmath,amssymb,graphicx}"
        r"\input{epl}\input{kize}\begin{document}\[\ruleEplAdd\]\rulesKize\input{tree}\end{document}"
    )
    assert "WHILE-FALSE" in text.upper() and "IFELSE-TRUE" not in text.upper()[:200]


def test_a_programs_text_stays_text(typeset, cli, write):
    write("secret.tex", "LEAKED")
    shown = ""
    for piece in (HOSTILE[:26], HOSTILE[26:]):
        write("a_%#.euler", f'begin (* {HOSTILE} *) out "{piece}" end')
        shown += typeset(cli("derive", "a_%#.euler", "--format", "latex", "--contexts").out)
    assert "LEAKED" not in shown
    for piece in ("</script>", r"\input{secret}", "$x_1^2$", "#&~", "--", "^^5c", "U+6F22"):
        assert piece in shown.replace("\n", "")


def test_odd_rules_are_typeset(typeset, epl):
    long = " + ".join(["len(env)"] * 50)
    language = epl.extend(
        "end_9é",
        rules=f"""
        judgment odd  Γ, a_b |- é ⇓ done
        judgment odder  thing %$ value
        rule IfTrue
          where n = {long}
          where f = lambda z: {{k: z ** 2 for k in env}}
          where {{"a": [x, *xs]}} = dict(env)
          do env[{HOSTILE!r}] += 1
          ---
          env, _ |- 1.5 ⇓ done
        rule _
          ---
          x %$ x[1:2:3]
        """,
    )
    assert r"\input{secret}" in typeset(semwb.latex(language)).replace("\n", "")


def test_dot_keeps_a_programs_text(needs, cli, write):
    needs("Graphviz", "dot")
    write("p.euler", 'begin out "' + HOSTILE + r' \N \l "" ]; a -> b" end')
    dot = cli("compile", "p.euler", "--emit", "dot").out
    svg = subprocess.check_output(["dot", "-Tsvg"], input=dot.encode()).decode()
    assert svg.count('class="node"') == 1
    assert r"&lt;/script&gt; \input{secret} 100%" in svg and r"\N \l" in svg


def test_forms_contexts_properties_and_steps_are_typeset(typeset, root):
    language = semwb.language(root / "examples/lambda")
    text = re.sub(r"\s", "", typeset(semwb.latex(language))).upper()
    assert all(
        words in text for words in ("VALUEV,W::=", "E::=[]", "BINDS", "GIVEN", "BIG-EQUALS-SMALL")
    )
    assert r"\Gamma [x \mapsto s] \vdash e" in semwb.latex(language)
    steps = semwb.steps(semwb.load(root / "examples/lambda/examples/sum.lambda", language))
    assert typeset(semwb.latex(steps)).upper().count("R-ADD") == 3


def test_every_kind_of_typeset_line_compiles(typeset, root):
    symbols = "".join([*SYMBOLS, *COMPOSED][:-9])
    lines = [
        r'typeset "fun" as λ',
        r"typeset t as τ₁ \text{ é → 漢 } 漢 \# \% \{ '",
        f"typeset tenv[x] as {symbols}",
        r"typeset subst(e, x, v) as ⟦e⟧^v_x \overline e e' e_λ",
        r"typeset --> as ⇓",
    ]
    language = semwb.language(root / "examples/lambda").extend("set", rules="\n".join(lines))
    program = semwb.parse("(fun x: int => x + 1)(2)", language)
    for what in (language, semwb.derive(program).derivation, semwb.steps(program)):
        assert "λx" in typeset(semwb.latex(what))


def test_a_long_alternative_wraps(typeset, root):
    words = " ".join(f'"word{number}" expression' for number in range(30))
    fields = ", ".join(f"part{number}" for number in range(30))
    grammar = f'%extend atom: {words} "end" -> long({fields})'
    language = semwb.language(root / "examples/lambda").extend("long", grammar=grammar)
    lines = [line for line in typeset(semwb.latex(language)).split("\n") if "word" in line]
    assert len(lines) > 2 and "word29" in lines[-1]
