"""A right compiler must not be accused."""

import errno
import mmap

import pytest

import semwb
from languages.epl import syntax as s
from machines.am import AM
from machines.stk import machine as STK
from proofs.comparison.external import split_command
from semantics.runtime.choices import Seeded
from semwb import Verdict
from semwb.kit import case, instruction


@pytest.mark.parametrize(
    ("body", "output"),
    [("write 7", "7\nx = 1\n"), ("write 7; write 8; x := 1 / 0", "7\n8\n")],
)
def test_what_an_extension_of_epl_prints_gets_no_name(planted, body, output):
    program = semwb.parse(f"in/out x; {body}.", planted("epl_write"))
    assert semwb.diff(program, "1").verdict is Verdict.AGREE
    assert semwb.run(program, "1", on="machine").output == output


def test_steps_that_are_given_are_the_machines_too(planted):
    program = semwb.parse("in/out n; var s; s := -1; s ^= n; n := s.", planted("power_loop"))
    assert semwb.diff(program, "10000", steps=10**8).verdict is Verdict.AGREE
    text = semwb.describe(semwb.diff(program, "10000"))
    assert all(word in text for word in ("DIFFER", "budget", "`spend`", "`pace`", "--steps"))


def test_inputs_that_the_language_rejects_are_not_invented(planted):
    language = planted("narrow_inputs")
    report = semwb.diff(semwb.parse("in/out x, y; x := x + y.", language))
    assert report.verdict is Verdict.AGREE and report.agreed > 10
    assert "generator" not in semwb.fuzz(language, 60, stop_after=1).targets


def test_a_machine_may_read_ahead(planted):
    program = semwb.parse("PROGRAM E; VAR N; BEGIN READ(N); WRITE(N) END.", planted("read_ahead"))
    assert semwb.diff(program).verdict is Verdict.AGREE


def test_memory_that_the_system_refuses_is_a_limit(monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.ENOMEM, "Cannot allocate memory")

    monkeypatch.setattr(mmap, "mmap", refuse)
    report = semwb.fuzz("clang", 8)
    assert (report.verdict, report.disagreements) == (Verdict.UNDECIDED, 0)


def test_a_generator_avoids_the_names_that_an_extension_reserves(planted):
    language = semwb.language(planted("new_keyword"))
    assert semwb.fuzz(language, 5).disagreements == 0


@pytest.mark.parametrize(
    ("base", "grammar"),
    [
        ("epl", '%extend command: "done" "fuel" "out" -> skip'),
        ("expr", '%extend factor: "add" NUMBER -> number'),
        ("kize", '%extend statement: "cell" "x" -> empty'),
    ],
)
def test_programs_parse_back_whichever_names_are_reserved(base, grammar):
    language = semwb.language(base).extend("reserving", grammar=grammar)
    for seed in range(8):
        tree, _ = language.generate(Seeded(seed))
        assert language.check(language.parse(language.show(tree))) == tree


def test_a_reserved_word_stays_where_it_is_the_operator(epl):
    class Generating:
        @case(s.Condition, 20, leaf=True)
        def word(self, scope, size):
            return s.Compare(self.expression(scope, 1), "done", s.Number(1))

    grammar = '%extend relation: "done"'
    language = epl.extend("worded", grammar=grammar, generator=Generating)
    trees = [language.generate(Seeded(seed))[0] for seed in range(20)]
    assert all(language.parse(language.show(tree)) == tree for tree in trees)
    assert any(" done 1" in language.show(tree) for tree in trees)


def test_an_instruction_without_an_opcode_gets_a_free_one(planted):
    text = "PROGRAM Main; BEGIN CASE 0 OF OTHERWISE WRITE(1) END END."
    program = semwb.parse(text, planted("instruction_without_opcode"))
    assert semwb.run(program, "", on="machine").output == " 1\n"


def test_a_free_opcode_gives_way_to_a_declared_one_and_a_namesake_keeps_its_own():
    def declared(mnemonic, opcode=None):
        return instruction(mnemonic=mnemonic, opcode=opcode)(lambda m: None)

    first = STK.extend([declared("ONE"), declared("HLT")])
    assert first.instructions["HLT"].opcode == STK.instructions["HLT"].opcode
    second = first.extend([declared("TWO", first.instructions["ONE"].opcode)])
    assert len(second.opcodes) == len(second.instructions) == len(STK.instructions) + 2
    assert AM.extend([declared("ONE")]).instructions["ONE"].opcode is None


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (r'"C:\Program Files\cc.exe" "{}"', [r"C:\Program Files\cc.exe", "{}"]),
        (r"'C:\My Tools\cc' --in={}", [r"C:\My Tools\cc", "--in={}"]),
        (r"""C:\O'Neill\cc --lib="a b" {}""", [r"C:\O'Neill\cc", "--lib=a b", "{}"]),
    ],
)
def test_quotes_are_taken_off_a_command_on_windows(command, words):
    assert split_command(command, on_windows=True) == words
