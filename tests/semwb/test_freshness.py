"""A definition that is edited on disk is loaded afresh, and only then."""

import pytest

import semwb

HEAD = "import semwb\nfrom pathlib import Path\nHERE = Path(__file__).parent\n"
ADD = "replace rule Add\n  env |- a => m\n  env |- b => n\n  ---\n  env |- Add(a, b) => {}\n"


def value(path, text="5 + 3"):
    return semwb.run(semwb.parse(text, path)).output.strip()


@pytest.mark.parametrize(
    ("rules", "edited"),
    [
        ('HERE / "mine.rules"', "mine.rules"),
        ('(HERE / "mine.rules").read_text()', "mine.rules"),
        ('HERE / "parts" / "more.rules"', "parts/more.rules"),
    ],
)
def test_edited_rules(write, rules, edited):
    write(edited, ADD.format("m + n"))
    path = write("d.py", f'{HEAD}language = semwb.language("expr").extend("d", rules={rules})')
    assert value(path) == "8" and semwb.language(path) is semwb.language(path)
    write(edited, ADD.format("m * n"))
    assert value(path) == "15"


@pytest.mark.parametrize("importing", ["from .fresh_helper", "from fresh_helper"])
def test_an_edited_neighbour_and_an_extension_of_its_definition(write, importing):
    write("base/fresh_helper.py", "def op(m, n): return m + n")
    extend = f'semwb.language("expr").extend("d", domains=[op], rules={ADD.format("op(m, n)")!r})'
    base = write("base/language.py", f"{HEAD}{importing} import op\nlanguage = {extend}")
    top = write("top/language.py", f'{HEAD}language = semwb.language({str(base)!r}).extend("e")')
    assert (value(base), value(top)) == ("8", "8")
    write("base/fresh_helper.py", "def op(m, n): return m - n")
    assert (value(top), value(base)) == ("2", "2")


def test_a_definition_that_failed_loads_once_it_is_mended(write):
    path = write(
        "d.py",
        f"{HEAD}from .part import RULES\n"
        'language = semwb.language("expr").extend("d", rules=RULES)',
    )
    write("part.py", "RULEZ = 1")
    with pytest.raises(semwb.Rejected):
        semwb.language(path)
    write("part.py", f"RULES = {ADD.format('m - n')!r}")
    assert value(path) == "2"


def test_an_imported_grammar_is_found_beside_its_own_and_read_again(cli, write):
    write("mine/g.lark", "%import .words.MORE\n%extend factor: MORE_OF -> number\nMORE_OF: MORE\n")
    write("mine/words.lark", "%import .deeper.INNER\nMORE: INNER\n")
    write("mine/deeper.lark", 'INNER: "#"\n')
    builder = "class B:\n    def MORE_OF(self, text): return 7\n"
    extend = 'semwb.language("expr").extend("d", grammar=HERE / "g.lark", builder=B)'
    path = write("mine/language.py", f"{HEAD}{builder}language = {extend}")
    assert cli("run", write("a.expr", "# + 1"), "--lang", path).out == "8\n"
    write("mine/deeper.lark", 'INNER: "@"\n')
    assert value(path, "@ + 2") == "9"


def test_a_missing_import_is_an_error_at_its_line(cli, write):
    write("g.lark", "// tokens\n%import .absent.WORD\n")
    path = write(
        "d.py", f'{HEAD}language = semwb.language("expr").extend("d", grammar=HERE / "g.lark")'
    )
    ran = cli("check", path)
    assert ran.status == 2 and "g.lark:2:1" in ran.err and "absent.lark" in ran.err
