"""The source of a function counts only while it gives the code that runs."""

import ast
import runpy

from semantics.text.python import definition_of, probed, swapped, text_of

SOURCE = "def double(n):\n    return 2 * n\n"


def test_an_edited_file_is_no_source(write):
    assert definition_of(runpy.run_path(str(write("a.py", SOURCE)))["double"].__code__).name
    double = runpy.run_path(str(write("b.py", SOURCE)))["double"]
    write("b.py", SOURCE.replace("2", "30"))
    assert definition_of(double.__code__) is None


def test_a_probed_function_keeps_its_source(write, capsys):
    def add_probe(module):
        module.body[0].body.insert(0, ast.parse("print('reached')").body[0])
        return module

    namespace = runpy.run_path(str(write("c.py", SOURCE)))
    double, plain = namespace["double"], namespace["double"].__code__
    with swapped({double: probed(text_of(plain), plain.co_filename, add_probe)[plain]}):
        assert double(4) == 8 and ast.unparse(definition_of(double.__code__)) == SOURCE.strip()
    assert double.__code__ is plain and capsys.readouterr().out == "reached\n"
