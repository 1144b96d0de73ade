import json
import shlex

import pytest

import semwb
from benchmarks import kize_errata
from machines.core.introspection import undeclared
from machines.core.stack_height import Height
from machines.kbox.registers import SP
from proofs.comparison.generated import numbered
from semwb import registry
from semwb.kit import ADDRESS, INTEGER, Fault, Flow, Halt, State, instruction

PROLOGUE = "PUSH RP;PUSH FP;MOV FP SP;"
EPILOGUE = "MOV SP FP;POP FP;POP RP;RET;"


@pytest.fixture
def check(write):
    """The kinds of what is found in a listing, whose lines are separated by semicolons."""

    def check(suffix, listing):
        found = semwb.verify(semwb.load_code(write(f"code.{suffix}", listing.replace(";", "\n"))))
        return [remark.kind for remark in found.problems + found.unfollowed]

    return check


@pytest.mark.parametrize(
    ("name", "target"),
    [
        ("epl", None),
        ("epl-shortcircuit", None),
        *[("expr", target) for target in ("stack", "indexed", "rpn")],
        ("euler", None),
        ("euler-plus", None),
        ("clang", "display"),
        ("clang", "static-link"),
        ("calc", None),
        ("kize", None),
    ],
)
def test_compiled_code_verifies(name, target):
    for number in range(1, 21):
        program = numbered(semwb.language(name), 3, number)
        assert semwb.verify(program, target=target, optimize=number % 2 == 0).verified


@pytest.mark.parametrize("name", sorted(registry.MACHINES.keys() - {"acc", "ps", "rv64"}))
def test_every_bundled_instruction_can_be_followed(name):
    machine = registry.machine(name)
    assert [
        m for m, entry in machine.instructions.items() if undeclared(entry, machine.state)
    ] == []


SOUND = [
    ("am", "LIT(1);JFALSE(4);JMP(0)"),
    ("am", "LIT(1);LIT(2);CALL(6,0,0);STORE(0,1);JMP(0);ADD;RET"),
    ("am", "CALL(3,0,0);JMP(0);LIT(1);JFALSE(6);CALL(3,0,0);RET"),
    ("am", "LIT(1);CALL(3,0,0);STORE(0,1);JMP(0)"),
    ("disp", "LIT 1;MST;CAL 1 8;PRN;HLT;LIT 0;BZE 13;HLT;RET 2 0"),
    ("k", f"PUSH IA;CALL F;_LABEL F;{PROLOGUE}DEC SP;HALT"),
    ("k", "CALL F;_LABEL F;PUSH RP;HALT"),
    ("sm", "SCstI 1;SVar 0;SAdd"),
    ("stk", "DSP 1;ADR -1;LIT 3;STO;LIT 1;DSP -2;HLT"),
    ("disp", "MST;LIT 7;CAL 1 8;PRN;HLT;RET 2 1"),
    ("eam", "begin;label 5,1;number 1;goto;number 2;end;halt"),
    ("k", f"{PROLOGUE}DEC SP;DEC SP;PUSH IA;CALL F;INC SP;{EPILOGUE}_LABEL F;RET"),
    ("k", f"{PROLOGUE}MOVI OR 3;SUB SP SP OR;ADD SP OR SP;POP FP;POP RP;RET"),
    ("k", "MOVI IA 1;PUSH IA;PUT INT;HALT"),
]


@pytest.mark.parametrize(("suffix", "listing"), SOUND)
def test_sound_code(check, suffix, listing):
    assert check(suffix, listing) == []


@pytest.mark.parametrize(
    ("kind", "suffix", "listing"),
    [
        ("bad jump", "am", "JMP(9)"),
        ("bad jump", "am", "JMP(0);JMP(9)"),
        ("bad jump", "am", "CALL(0,0,0)"),
        ("bad jump", "stk", "LIT 1;BZE 1;HLT"),
        ("bad jump", "stk", "NOP"),
        ("bad jump", "eam", "begin;label 40,1;end;halt"),
        ("bad instruction", "k", "JMP NOWHERE"),
        ("stack underflow", "am", "LIT(1);ADD"),
        ("stack underflow", "am", "CALL(3,0,0);JMP(0);CALL(5,0,0);RET;NOT;RET"),
        ("stack underflow", "sm", "SCstI 1;SVar 1;SAdd"),
        ("stack underflow", "sm", "SCstI 1;SPop"),
        ("stack underflow", "stk", "DSP 2;PRN;HLT"),
        ("stack underflow", "disp", "LIT 1;MST;PRN;HLT"),
        ("stack underflow", "eam", "number 1;begin;neg;end;halt"),
        ("stack underflow", "k", f"{PROLOGUE}DEC SP;POP IA;{EPILOGUE}"),
        ("stack leak", "am", "CALL(3,0,0);JMP(0);LIT(1);RET"),
        ("stack leak", "am", "CALL(3,0,0);JMP(0);LIT(1);JMP(0)"),
        ("stack leak", "am", "CALL(3,0,0);JMP(0);LIT(1)"),
        ("stack leak", "am", "LIT(1);CALL(4,0,0);JMP(0);JMP(0)"),
        ("stack leak", "am", "CALL(2,0,0);LIT(1);CALL(4,0,0);CALL(5,0,0);JMP(0)"),
        ("stack leak", "am", "CALL(2,0,0);LIT(0);JFALSE(0);LIT(1);CALL(2,0,0)"),
        ("stack leak", "disp", "MST;CAL 1 5;HLT;LIT 1;HLT"),
        ("stack leak", "k", "CALL F;HALT;_LABEL F;PUSH IA;HALT"),
        ("stack leak", "k", f"CALL F;HALT;_LABEL F;{PROLOGUE}PUSH IA;HALT"),
        ("cannot follow", "disp", "LIT 1;MST;CAL 1 7;HLT;HLT"),
        ("stack leak", "sm", "SCstI 1;SCstI 2"),
        ("stack leak", "stk", "DSP 1;LIT 1;HLT"),
        ("stack leak", "disp", "MST;CAL 1 5;HLT;LIT 1;RET 2 0"),
        ("stack leak", "link", "MST;CAL 0 5;HLT;RET 1"),
        ("stack leak", "eam", "begin;number 1;number 2;end;halt"),
        ("stack leak", "eam", "proc 5;number 1;number 2;endproc;halt"),
        ("stack leak", "k", f"{PROLOGUE}PUSH IA;{EPILOGUE}"),
        ("stack leak", "k", f"{PROLOGUE}PUSH IA;POP IA;DEC SP;{EPILOGUE}"),
        ("stack leak", "k", "PUSH RP;PUSH IA;POP RP;RET"),
        ("heights differ", "am", "LIT(1);JMP(1)"),
        ("heights differ", "am", "CALL(3,0,0);JMP(0);LIT(1);JFALSE(6);RET;LIT(2);RET"),
        ("heights differ", "disp", "MST;CAL 1 11;MST;LIT 1;CAL 1 11;HLT;RET 2 0"),
        ("heights differ", "eam", "begin;label 4,1;undef;end;halt"),
        ("heights differ", "k", "JEQ L;PUSH IA;_LABEL L;HALT"),
        ("unbalanced frame", "disp", "MST;HLT"),
        ("unbalanced frame", "disp", "CAL 1 4;HLT;RET 2 0"),
        ("unbalanced frame", "eam", "begin;undef;halt"),
        ("cannot follow", "k", "MOVI RP 0;RET"),
        ("cannot follow", "k", "JEQ L;CALL F;_LABEL L;RET;_LABEL F;RET"),
        ("cannot follow", "k", "MOV SP IA;HALT"),
        ("cannot follow", "ps", "1 ="),
        ("cannot follow", "asm", " BEG; HLT; END"),
    ],
)
def test_what_is_found(check, kind, suffix, listing):
    assert kind in check(suffix, listing)


def test_a_recursion_that_takes_more_each_time(check):
    routine = "LIT(1);JFALSE(10);STORE(0,1);CALL(5,0,0);LIT(0);RET"
    assert "stack underflow" in check("am", f"LIT(1);CALL(5,0,0);STORE(0,1);JMP(0);{routine}")


def test_unreachable_code_is_listed_and_no_fault(cli, write):
    ran = cli("verify", write("p.epl", "in/out x; proc Unused; x := 1; skip."))
    assert ran.status == 0 and ran.out.endswith("unreachable: 3-5\n")


def test_the_gravest_status_counts(cli, write):
    good, computed, bad = write("a.am", "JMP(0)"), write("b.k", "INC RP\nRET"), write("c.am", "ADD")
    assert cli("verify", good, computed).status == 4
    assert cli("verify", good, "missing.am", computed).status == 2
    ran = cli("verify", good, computed, bad, "--json")
    files = json.loads(ran.out)["files"]
    assert ran.status == 1 and [f["result"] for f in files] == [
        "verified",
        "incomplete",
        "rejected",
    ]
    assert files[2]["problems"][0]["place"].endswith("c.am:1:1")


@instruction("a --")
def SECRETLY_PUSHES(m, a):
    m.push(a)


@instruction(operands={"to": ADDRESS})
def SECRETLY_JUMPS(m, to):
    m.pc = to


@instruction("... --")
def UNSTATED(m):
    m.stack.clear()


@instruction("to --", flow=Flow.COMPUTED)
def ANYWHERE(m, to):
    m.pc = to


@instruction("... --", shape=Height.pop)
def STATED(m):
    m.pop()


def test_an_instruction_that_the_table_does_not_describe_is_not_followed(epl, write):
    added = [SECRETLY_PUSHES, SECRETLY_JUMPS, UNSTATED, ANYWHERE, STATED]
    language = epl.extend("more", instructions=added)
    results = [
        semwb.verify(semwb.load_code(write("p.am", f"LIT 1 {line}"), language)).result
        for line in ("SECRETLY_PUSHES", "SECRETLY_JUMPS 0", "UNSTATED", "ANYWHERE", "STATED")
    ]
    assert results == ["incomplete"] * 4 + ["verified"]


@instruction("-- f", operands={"to": ADDRESS})
def HOLD(m, to):
    return to


@instruction("-- l", operands={"to": ADDRESS}, shape=lambda h, to: (h.fork(), h.push()))
def LABEL(m, to):
    return to


@instruction("to --", flow=Flow.COMPUTED, shape=Height.pop)
def GOTO(m, to):
    m.pc = to


@instruction("to --", flow=Flow.CALL, shape=Height.pop)
def APPLY(m, to):
    m.p += (m.pc, 2, 2)
    m.pc = to


@instruction(operands={"to": ADDRESS, "handler": ADDRESS}, flow=Flow.CALL)
def TRY(m, to, handler):
    m.pc = to


@instruction(operands={"by": INTEGER}, flow=Flow.JUMP, shape=lambda h, by: None)
def SKIP(m, by):
    m.pc += by


@instruction(operands={"to": ADDRESS}, shape=lambda h, to: None)
def NO_FLOW(m, to):
    m.pc = to


def halt():
    raise Halt


def fail():
    raise Fault("failure")


@instruction(flow=Flow.HALT)
def STOP(m):
    halt()


@instruction(flow=Flow.HALT)
def LEAVE(m):
    m.pc = 0


@instruction(flow=Flow.HALT)
def FAIL(m):
    fail()


@instruction()
def SECRETLY_STOPS(m):
    halt()


@pytest.mark.parametrize(
    ("result", "listing"),
    [
        ("incomplete", "HOLD 4;STORE(0,1);JMP(0);ADD;RET"),
        ("incomplete", "HOLD 4;APPLY;JMP(0);ADD;RET"),
        ("incomplete", "HOLD 4;GOTO"),
        ("incomplete", "HOLD 99;STORE(0,1)"),
        ("incomplete", "LIT(4);APPLY;JMP(0);ADD;RET"),
        ("incomplete", "LIT(1);LIT(1);GOTO"),
        ("incomplete", "LIT(1);HOLD 1;GOTO"),
        ("incomplete", "TRY(3,4);JMP(0);RET;ADD"),
        ("incomplete", "SKIP 0;ADD"),
        ("incomplete", "LIT(1);NO_FLOW 4;STORE(0,1);JMP(0)"),
        ("incomplete", "LIT(1);SECRETLY_STOPS;STORE(0,1)"),
        ("rejected", "LABEL 3;GOTO;ADD"),
        ("rejected", "LIT(1);STOP"),
        ("rejected", "LIT(1);LEAVE"),
        ("verified", "LIT(1);FAIL"),
        ("verified", "LABEL 3;GOTO;JMP(0)"),
        ("verified", "HOLD 0;STORE(0,1)"),
        ("verified", "JMP(0);HOLD 3;ADD"),
    ],
)
def test_code_that_may_run_is_followed_or_not_verified(epl, write, result, listing):
    added = [HOLD, LABEL, GOTO, APPLY, TRY, SKIP, NO_FLOW, STOP, LEAVE, FAIL, SECRETLY_STOPS]
    path = write("p.am", listing.replace(";", "\n"))
    found = semwb.verify(semwb.load_code(path, epl.extend("more", instructions=added)))
    assert found.result == result
    assert not found.unreachable or result == "verified"


def test_an_instruction_that_moves_the_stack_pointer_is_not_followed():
    @instruction()
    def DROP(m):
        m.sp += 1

    @instruction()
    def LOWER(m):
        m.i[SP] -= 1

    assert "stack" in undeclared(DROP, registry.machine("stk").state)
    assert "stack" in undeclared(LOWER, registry.machine("kbox").state)


class Aliased(State):
    def __init__(self, code, io):
        super().__init__(code, io)
        self.data = self.stack
        self.calls = []


class Redirected(State):
    def __init__(self, code, io):
        super().__init__(code, io)
        self.data, self.calls = [], []
        self.push, self.pop = self.data.append, self.data.pop


@pytest.mark.parametrize("state", [Aliased, Redirected])
def test_the_stack_under_another_name(state):
    @instruction()
    def DROP(m):
        m.data.pop()

    @instruction()
    def FORGET(m):
        m.calls.pop()

    assert "stack" in undeclared(DROP, state) and not undeclared(FORGET, state)


def drop(m):
    del m.stack[-1]


def by_a_helper(m, to):
    drop(m)
    m.pc = to


def by_an_alias(m, to):
    stack, m.pc = m.stack, to
    stack.clear()


def off_target(m, to):
    m.pc = to + 100


def only_sometimes(m, to):
    if m.p[0]:
        m.pc = to


def honest(m, to):
    m.p[m.index(m.base(0))] += len(m.stack)
    m.pc = to


@pytest.mark.parametrize(
    "behaviour", [by_a_helper, by_an_alias, off_target, only_sometimes, honest]
)
def test_a_users_instruction_is_held_against_its_declaration(epl, write, behaviour):
    jump = instruction(mnemonic="JMP", operands={"to": ADDRESS}, flow=Flow.JUMP)(behaviour)
    code = semwb.load_code(write("p.am", "JMP 0"), epl.extend("more", instructions=[jump]))
    assert semwb.verify(code).result == ("verified" if behaviour is honest else "incomplete")


def test_the_worked_extensions_verify(root):
    for name in ("repeat", "parameters", "topsy"):
        language = semwb.language(root / "examples" / name)
        assert all(semwb.verify(numbered(language, 0, n)).verified for n in range(1, 6))


def test_fuzz_finds_a_leak_that_changes_no_output(cli, write):
    write(
        "leaky.py",
        """import semwb
class Leaky:
    def Skip(self, c, frame):
        self.emit("LIT", 0)
language = semwb.language("epl").extend("leaky", compiler=Leaky)""",
    )
    assert cli("fuzz", "leaky.py", "--programs", 20, "--no-verify").status == 0
    ran = cli("fuzz", "leaky.py", "--programs", 20, "--json")
    [finding] = json.loads(ran.out)["findings"]
    assert ran.status == 1 and finding["nodes"] <= 5 and "does not verify" in finding["reason"]
    replay = shlex.split(finding["replay"])[1:]
    assert replay[0] == "verify" and cli(*replay).status == 1


@pytest.mark.parametrize(
    ("erratum", "body"),
    [
        (kize_errata.CaseKeepsItsSelector, "case (1) of 1 : ; default : ;"),
        (kize_errata.BreakKeepsTheCounter, "for i := 1 upto 3 break;"),
    ],
)
def test_kizes_leaks(erratum, body):
    source = f"program p begin procedure main variables i : int; begin {body} end end"
    program = semwb.parse(source, kize_errata.with_erratum(erratum))
    assert semwb.diff(program).verdict == "agree"
    assert semwb.verify(program).problems[0].kind == "heights differ"
