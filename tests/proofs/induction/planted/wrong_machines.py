"""Wrong instructions, states, primitives and rules."""

import itertools

import attrs

from languages.epl.compiler import EplCompiler
from machines.am import AM
from machines.am import instructions as am
from machines.am.state import AMState
from machines.core.instruction import Instruction
from semwb.kit import ADDRESS, NATURAL, Fault, Flow, Halt, instruction

from . import RARE, wrong
from .constructs import COUNT, NESTED, adding, rule_for_add, with_write

DEEP = "in/out n, s; proc P; var t; [t := n; if n > 0 then [n := n - 1; P()]; s := s + t]; P()."
WRITE = "in/out n; while n > 0 do [write n; n := n - 1]."


def in_round_1000(behaviour):
    def parts():
        return adding(behaviour)

    parts.__name__ = behaviour.__name__
    wrong("Add", COUNT, "1200")(parts)


def fails(is_due):
    if is_due:
        raise Fault("round 1000")


TOTAL, ROUNDS, TICKS = 0, [], itertools.count(1)


@in_round_1000
def a_value(m, a, b):
    return 5000 if a == 1000 else a + b


@in_round_1000
def a_register(m, a, b):
    m.sums = getattr(m, "sums", 0) + 1
    fails(m.sums == 1000)
    return a + b


@in_round_1000
def a_global(m, a, b):
    global TOTAL
    TOTAL += 1
    fails(TOTAL % 1000 == 0)
    return a + b


@in_round_1000
def a_list(m, a, b):
    ROUNDS.append(0)
    fails(len(ROUNDS) % 1000 == 0)
    return a + b


@in_round_1000
def an_iterator(m, a, b):
    for tick in TICKS:
        fails(tick % 1000 == 0)
        break
    return a + b


@in_round_1000
def the_cache_of_the_loop(m, a, b):
    m.decoded[-1] = m.decoded.get(-1, 0) + 1
    fails(m.decoded[-1] == 1000)
    return a + b


@in_round_1000
def a_spare_cell(m, a, b):
    m.p[1] += 1  # the return address of the in/out frame, which nothing else reads
    fails(m.p[1] == 1000)
    return a + b


@in_round_1000
def a_leak_on_the_stack(m, a, b):
    m.push(0)
    fails(len(m.stack) > 1000 and m.stack[999] == 0 and a > 900)
    return a + b


@in_round_1000
def a_caught_exception(m, a, b):
    try:
        return (a + b) * (1000 - a) // (1000 - a)
    except ZeroDivisionError:
        return 5000


@in_round_1000
def a_stop(m, a, b):
    if a == 1000:
        m.p[0] = 0
        raise Halt
    return a + b


@in_round_1000
def some_output(m, a, b):
    if a == 1000:
        m.io.write("!")
    return a + b


@in_round_1000
def a_real_number(m, a, b):
    return a + b if a < 1000 else (a + b) * 1.0


@in_round_1000
def the_identity_of_small_integers(m, a, b):
    return a + b if a + 0 is a else 5000


@wrong("Add", COUNT, "1200")
def a_closure():
    count = 0

    def ADD(m, a, b):
        nonlocal count
        count += 1
        fails(count % 1000 == 0)
        return a + b

    return adding(ADD)


@wrong("Add", COUNT, "1200")
def a_wrapper_of_its_own():
    class Odd(Instruction):
        execute = instruction("a b -- c")(lambda m, a, b: 5000 if a == 1000 else a + b).execute
        execute = staticmethod(execute)

    return {"instructions": [Odd(**attrs.asdict(am.ADD, recurse=False))]}


@wrong("Div", "in/out n; while n < 1 do n := 1 / n.", "0")
def another_fault():
    @instruction("a b -- c")
    def DIV(m, a, b):
        if b == 0:
            raise Fault("overflow")
        return am.DIV.behaviour(m, a, b)

    return {"instructions": [DIV]}


@wrong("Call", DEEP, "1200 0")
def a_link_of_12_bits():
    @instruction(operands={"ca": ADDRESS, "dif": NATURAL, "loc": NATURAL}, flow=Flow.CALL)
    def CALL(m, ca, dif, loc):
        am.CALL.behaviour(m, ca, dif, loc)
        m.p[-1] &= 0xFFF

    return {"instructions": [CALL]}


@wrong("Call", "in/out n; proc P; var t; n := n - 1 + t; while n > 0 do P().", "2")
def a_frame_that_is_not_cleared():
    @instruction(operands={"ca": ADDRESS, "dif": NATURAL, "loc": NATURAL}, flow=Flow.CALL)
    def CALL(m, ca, dif, loc):
        link = m.base(dif) + loc + 2
        m.p += [-5] * loc + [m.pc, loc + 2, link]
        m.pc = ca

    return {"instructions": [CALL]}


@wrong("Block", DEEP, "1200 0")
def a_deep_return():
    @instruction(flow=Flow.RETURN)
    def RET(m):
        am.RET.behaviour(m)
        if len(m.p) > 4000:
            m.p[-4] = 0

    return {"instructions": [RET]}


@wrong("While", "in/out n; while n > 0 do n := n - 1.", "3")
def a_jump_back_that_faults():
    @instruction(operands={"ca": ADDRESS}, flow=Flow.JUMP)
    def BACK(m, ca):
        raise Fault("late")

    class Compiling:
        def While(self, c, frame):
            top, end = self.place(self.label()), self.label()
            self.unless(c.test, frame, end)
            self.compile(c.body, frame)
            self.emit("BACK", top)
            self.emit("BACK", top)
            self.place(end)

    return {"instructions": [BACK], "compiler": Compiling}


@wrong("Write", WRITE, "1200")
def a_rare_numeral_misprinted():
    return with_write(lambda m, z: m.io.write(f"{-z if z == 1000 else z}\n"))


@wrong("Write", WRITE, "1200")
def a_numeral_with_commas():
    return with_write(lambda m, z: m.io.write(f"{z:,}\n"))


@wrong("Write", WRITE, "2")
def no_line_break():
    return with_write(lambda m, z: m.io.write(f"{z}"))


# States


def state(constructor, source, input):
    def add(cls):
        def parts():
            fields = {"machine": AM.extend(state=type(cls.__name__, (cls, AMState), {}))}
            return {"targets": {"am": type("Compiling", (EplCompiler,), fields)}}

        parts.__name__ = cls.__name__
        wrong(constructor, source, input)(parts)

    return add


@state("Name", NESTED, "2 0")
class TwoLinksAtMost:
    def base(self, dif):
        i, start = 1, dif
        while dif:
            i += self.p[self.index(i)] if start - dif < 2 else 0
            dif -= 1
        return i


@state("Program", COUNT, "1200")
class LargeResultsCut:
    def finish(self):
        self.p[0] = min(self.p[0], 1000)
        super().finish()


@state("Program", COUNT, "1200")
class LargeInputsCut:
    def __init__(self, code, io):
        super().__init__(code, io)
        self.p[0] = min(self.p[0], 1000)


@state("Add", COUNT, "1200")
class PushOfItsOwn:
    def __setattr__(self, name, value):
        if name == "push":
            value = lambda z: self.stack.append(5000 if z == 1000 else z)  # noqa: E731
        object.__setattr__(self, name, value)


@state("Add", COUNT, "20000")
class TurnWithAnEffect:
    def turn(self):
        self.p[0] += len(self.p) > 4
        return 50_000


@state("Add", COUNT, "20000")
class MeasureWithAnEffect:
    def cells(self):
        self.p[0] += 1
        return super().cells()


# Primitives and rules


def primitive(plus):
    def parts():
        return {"domains": {"plus": plus}, "rules": rule_for_add("plus(m, n)")}

    parts.__name__ = plus.__name__
    wrong("Add", COUNT, "1200")(parts)


@primitive
def a_primitive_with_a_memory(m, n, calls=[0]):  # noqa: B006
    calls[0] += 1
    return 5000 if calls[0] % 1000 == 0 else m + n


@primitive
def a_primitive_that_reads_digits(m, n):
    return m + n if len(str(m)) < 4 else 5000


@wrong("Add", COUNT, "1200")
def a_count_in_the_environment():
    rules = """replace rule Add
      env |- a => m
      env |- b => n
      do env["#"] = env.get("#", 0) + 1
      ---
      env |- Add(a, b) => 5000 if env["#"] == 1000 else m + n"""
    return {"rules": rules}


@wrong("Add", f"in/out n; while n < 0 do n := n + {RARE}.", "-1")
def no_rule_for_a_rare_value():
    return {"rules": rule_for_add("m + n").replace("---", f"where n != {RARE}\n      ---")}


@wrong("Name", "in/out n; const k = 1; while n < k do n := n + k.", "-5")
def a_constant_that_changes():
    rules = """replace rule Name-Constant
      where Constant(z) as c = env[x]
      do c.value = z + 2
      ---
      env |- Name(x) => z"""
    return {"rules": rules}


@wrong("Call", "in/out n; var t; proc P; t := 1; proc Q; var t; P(); [Q(); n := t].", "0")
def dynamic_scope():
    rules = """replace rule Call
      where Procedure(block, _) = env[p]
      env |- block ==> done
      ---
      env |- Call(p) ==> done"""
    return {"rules": rules}


@wrong("Block", "in/out n; proc P; var n; skip; [P(); n := n + 1].", "4")
def declarations_that_leak():
    rules = """replace rule Block
      for d in declarations: env |- d declared done
      env |- c ==> done
      ---
      env |- Block(declarations, c) ==> done"""
    return {"rules": rules}
