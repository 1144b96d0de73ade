import pytest

import semwb
from semwb import registry


def test_it_prints_the_layout_and_leaves_the_file(cli, write):
    text = "(* kept *) ((1))+2*(y)"
    path = write("free.expr", text)
    ran = cli("format", path)
    assert (ran.status, ran.out, path.read_text()) == (0, "1 + 2 * y\n", text)
    assert "comments are dropped" in ran.err


@pytest.mark.parametrize("name", [name for name in registry.BUNDLED if "-" not in name])
def test_the_result_is_the_same_program(cli, name):
    language = semwb.language(name)
    path = language.example_files()[0]
    assert language.parse(cli("format", path, "--lang", name).out) == semwb.load(path, name).tree


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [("a.expr", "1 + * 2", "a.expr:1:5: error"), ("a.sm", "SCstI 1", "is machine code")],
)
def test_what_has_no_tree_is_refused(cli, write, name, text, message):
    ran = cli("format", write(name, text))
    assert (ran.status, ran.out) == (2, "") and message in ran.err
