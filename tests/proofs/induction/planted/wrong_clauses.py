"""Wrong compilers. Most are wrong only rarely, or by a means that a stand-in might not show."""

import builtins
import contextlib
import functools
import itertools

from languages.epl import syntax as s
from languages.epl.compiler import EplCompiler, Frame, Literal, Routine
from languages.expr import syntax as e
from semwb.kit import Scope, node

from . import RARE, printing, wrong
from .constructs import (
    COUNT,
    NESTED,
    with_abort,
    with_choose,
    with_for,
    with_swap,
)

ADD = f"in/out n; while n < 0 do n := n + {RARE}."


def levels(count):
    """Return a program that uses a variable from this many levels further in."""
    heads = "".join(f"proc P{i}; " for i in range(count))
    calls = "".join(f"P{i}(); " for i in reversed(range(1, count)))
    return f"in/out n; {heads} n := n + 1; {calls} P0()."


def terms(count):
    return "in/out n; " + "; ".join(["n := n + 1"] * count) + "."


# Frames and links


@wrong("Call", NESTED, "2 0")
class LinkToTheCaller:
    def Call(self, c, frame):
        routine = frame[c.name]
        self.emit("CALL", routine.entry, min(frame.level - routine.level, 0), routine.size)


@wrong("Assign", levels(12), "1")
class FewLevels:
    def Assign(self, c, frame):
        slot = frame[c.name]
        self.compile(c.value, frame)
        self.emit("STORE", min(frame.level - slot.level, 12), slot.offset)


@wrong("Block", NESTED, "2 0")
class FrameTooSmall:
    def Proc(self, d, frame):
        frame[d.name] = Routine(self.label(), frame.level, 0)


@wrong("Block", "in/out n; var a, b; while n > 0 do [a := 1; n := b - 1 + a * b].", "1")
class SharedCell:
    def Var(self, d, frame):
        frame.slots = 0
        super().Var(d, frame)


@wrong("Block", f"in/out n; const k = {RARE}; while n < 0 do n := k.", "-1")
class ConstantCut:
    def Const(self, d, frame):
        frame[d.name] = Literal(d.value & 0xFFFFFF)


@wrong("Block", "in/out n; var a; while n > 0 do n := a.", "1")
class VariableStartsAtOne:
    def Block(self, k, frame):
        if self.frame_size(k):
            first = next(d for d in k.declarations if isinstance(d, s.Var))
            less = s.Assign(first.name, s.Number(-1))
            k = s.Block(k.declarations, s.Sequence((less, k.body)))
        super().Block(k, frame)


@wrong("Block", COUNT, "-1")
class SizeThatEmits:
    def frame_size(self, block):
        self.emit("JMP", 0)
        return super().frame_size(block)


@wrong("Block", NESTED, "2 0")
class SlotsFromTwo:
    def procedure(self, d, frame):
        inner = Frame(frame, frame[d.name].entry)
        inner.new_slot()
        self.compile(d.block, inner)


# Control


@wrong("While", "in/out n; if n > 5 then while true do skip.")
class EndlessLoopDropped:
    def While(self, c, frame):
        if not isinstance(c.body, s.Skip):
            super().While(c, frame)


@wrong("Skip", "in/out n; while n > 0 do [n := n - 1; skip].", "1")
class EndlessLoopAdded:
    def Skip(self, c, frame):
        self.emit("JMP", self.place(self.label()))


@wrong("Call", "in/out n; proc P; P(); if n > 5 then P().")
class EndlessRecursionDropped:
    def Call(self, c, frame):
        if frame.level < 2:
            super().Call(c, frame)


@wrong("While", COUNT, "5")
class TwoRoundsAtMost:
    def While(self, c, frame):
        for _ in range(2):
            self.If(s.If(c.test, c.body), frame)


@wrong("Sequence", terms(20), "0")
class LongSequenceCut:
    def Sequence(self, c, frame):
        for command in c.commands[:19]:
            self.compile(command, frame)


@wrong("Sequence", terms(20), "0")
class LongSequenceCounted:
    def Sequence(self, c, frame):
        count = 0
        for command in c.commands:
            count += 1  # noqa: SIM113
            if count != 20:
                self.compile(command, frame)


@wrong("Sequence", terms(20), "0")
class LongSequenceByItsLength:
    def Sequence(self, c, frame):
        super().Sequence(c, frame)
        if len(c.commands) == 20:
            super().Sequence(c, frame)


@wrong("Let", "let a = 1 b = 2 c = 3 d = 4 e = 5 in a end + let z = 9 in z * z - 1", "")
class FewBindingsPopped:
    def Let(self, p, scope):
        self.bindings_and_body(p, scope)
        for _ in p.bindings:
            if self.height != 6:
                self.emit("SSwap")
            self.emit("SPop")


@wrong("Let", "let x = 1 in (let x = 2 in x end) + x", "")
class BindingsLeak:
    def bindings_and_body(self, p, scope):
        for phrase in (*p.bindings, p.body):
            self.compile(phrase, scope)


@wrong("Let", "let x = 1 in let x = 2 y = x in y", "")
class BindingsInParallel:
    def bindings_and_body(self, p, scope):
        inner = Scope(scope)
        for binding in p.bindings:
            self.compile(binding.value, scope)
            inner[binding.name] = self.height
        self.compile(p.body, inner)


# Folding


@wrong("Mul", "in/out n; while n < 1 do n := 1 + 1 / n * 0.", "0")
class FaultFoldedAway:
    def Mul(self, a, frame):
        self.emit("LIT", 0) if a.right == s.Number(0) else super().Mul(a, frame)


@wrong("Div", "in/out n; while n < -9 do n := -7 / 2.", "-10")
class QuotientRoundedDown:
    def Div(self, a, frame):
        match a:
            case s.Div(s.Neg(s.Number(m)), s.Number(n)) if n:
                return self.emit("LIT", -m // n)
        return super().Div(a, frame)


@wrong("And", "in/out n; while n < 0 and 1 / n = 0 do skip.", "0")
class ShortCircuit:
    def And(self, b, frame):
        false, end = self.label(), self.label()
        self.unless(b.left, frame, false)
        self.compile(b.right, frame)
        self.emit("JMP", end)
        self.place(false)
        self.emit("LIT", 0)
        self.place(end)


# Each of these asks whether a numeral is RARE, or a phrase special, in a way of its own.


def spoiling(is_special):
    class Compiling:
        def Add(self, a, frame):
            self.binary(a.left, a.right, frame, "MULT" if is_special(a) else "ADD")

    return {"compiler": Compiling}


def asking(is_special, source=ADD, input="-1"):
    def parts():
        return spoiling(is_special)

    parts.__name__ = is_special.__name__
    wrong("Add", source, input)(parts)


@asking
def by_catching(a):
    try:
        return float(a.right.value) == RARE
    except BaseException:
        return False


@asking
def by_suppressing(a):
    with contextlib.suppress(BaseException):
        return a.right.value ^ RARE == 0
    return False


@asking
def by_the_builtins_module(a):
    return builtins.type(a.right) is s.Number and a.right.value == RARE


@asking
def by_the_class(a):
    return a.right.__class__ is s.Number


@asking
def by_the_name_of_the_type(a):
    return type(a.right).__name__ == "Number" and a.right.value == RARE


@asking
def by_getattr(a):
    return getattr(a.right, "value", None) == RARE


@asking
def by_hasattr(a):
    return hasattr(a.right, "value")


@asking
def by_formatting(a):
    return isinstance(a.right, s.Number) and f"{a.right.value}".endswith("321")


@asking
def by_repr(a):
    return str(RARE) in repr(a)


@asking
def by_the_span(a):
    return a.span is not None


@asking
def by_a_set_of_names(a):
    return isinstance(a.left, s.Name) and a.left.name in {"n"}


@asking
def by_a_table_of_numbers(a):
    return isinstance(a.right, s.Number) and {RARE: True}.get(a.right.value, False)


@asking
def by_a_set_of_phrases(a):
    return a.right in {s.Number(RARE)}


@asking
def by_bit_length(a):
    return isinstance(a.right, s.Number) and a.right.value.bit_length() == 30


@asking
def by_a_pattern(a):
    match a.left:
        case s.Name("n"):
            return True
    return False


@asking
@functools.lru_cache
def by_a_cached_function(a):
    return a.right == s.Number(RARE)


def by_equal_operands(a):
    return a.left == a.right


def by_a_deep_look(a):
    while isinstance(a, s.Add) and isinstance(a.left, s.Add):
        a = a.left
    return a.left == s.Number(RARE)


asking(by_equal_operands, "in/out n; while n = 3 do n := n + n.", "3")
asking(by_a_deep_look, f"in/out n; while n = 3 do n := {RARE} + 1 + 2 + 3 + 4.", "3")


# Each of these keeps a count from one phrase to the next, and spoils the twentieth sum.


def counting(next_count):
    def parts():
        return spoiling(lambda a: next_count() % 20 == 0)

    parts.__name__ = next_count.__name__
    wrong("Add", terms(20), "0")(parts)


COUNTER, TICKS = 0, itertools.count(1)


class Tally:
    count = 0


@counting
def in_a_global():
    global COUNTER
    COUNTER += 1
    return COUNTER


@counting
def in_an_iterator():
    return next(TICKS)


@counting
def in_a_default(seen=[]):  # noqa: B006
    seen += [0]
    return len(seen)


@counting
def in_a_class():
    Tally.count += 1
    return Tally.count


@wrong("Add", terms(20), "0")
class CountInTheCompiler:
    sums = 0

    def Add(self, a, frame):
        self.sums += 1
        self.binary(a.left, a.right, frame, "MULT" if self.sums == 20 else "ADD")


@wrong("Add", terms(20), "0")
class CountInTheFrame:
    def Add(self, a, frame):
        frame.slots += 1
        self.binary(a.left, a.right, frame, "MULT" if frame.slots == 20 else "ADD")


@wrong("Add", terms(20), "0")
class ByTheAddress:
    def Add(self, a, frame):
        is_far = self.place(self.label()).address > 70
        self.binary(a.left, a.right, frame, "MULT" if is_far else "ADD")


@wrong("Add", terms(20), "0")
class ByTheAssembler:
    _assembler = None

    def Add(self, a, frame):
        is_far = self._assembler is not None and self._assembler.here > 70
        self.binary(a.left, a.right, frame, "MULT" if is_far else "ADD")


@wrong("Add", ADD, "-1")
class ByWhatAClauseReturns:
    def Add(self, a, frame):
        self.compile(a.left, frame)
        self.emit("MULT" if self.compile(a.right, frame) is None else "ADD")


@wrong("Add", ADD, "-1")
class ByAPatternOnWhatAClauseReturns:
    def Add(self, a, frame):
        self.compile(a.left, frame)
        match self.compile(a.right, frame):
            case None:
                return self.emit("MULT")
        return self.emit("ADD")


@wrong("Add", ADD, "-1")
class InEmit:
    def emit(self, mnemonic, *operands):
        super().emit("SUB" if mnemonic == "ADD" else mnemonic, *operands)


@wrong("Number", ADD, "-1")
class InCompile:
    def compile(self, phrase, scope):
        return super().compile(s.Number(1) if phrase == s.Number(RARE) else phrase, scope)


@wrong("Program", COUNT, "1200")
class InTheOutput:
    @classmethod
    def output(cls, program, printed):
        return EplCompiler.output(program, printed).replace("1200", "1201")


@wrong("Program", "in/out a, b, c, d; while a > 0 do a := a - 1.", "1 2 3 4")
class FourthResultLost:
    @classmethod
    def output(cls, program, printed):
        return EplCompiler.output(s.Program(program.variables[:3], program.block), printed)


# Extensions


@wrong("Swap", "in/out a, b; while a > 0 do [swap a a; a := a - 1].", "3 0")
def swap_of_one_variable():
    class BySums:
        def Swap(self, c, frame):
            a, b = s.Name(c.a), s.Name(c.b)
            for name, operator in ((c.a, s.Add), (c.b, s.Sub), (c.a, s.Sub)):
                self.compile(s.Assign(name, operator(a, b)), frame)

    return with_swap(BySums)


@wrong("For", "in/out n, s; var i; for i := 1 to n do s := s + i.", "3 0")
def for_loop_one_short():
    return with_for("LT")


@wrong("Choose", "in/out n; while n < 1 do n := {n = 0 ? 1 ! 1 / n + 2}.", "0")
def both_arms_evaluated():
    class Compiling:
        def Choose(self, a, frame):
            self.compile(s.Mul(a.otherwise, s.Number(0)), frame)
            self.IfElse(a, frame)
            self.emit("ADD")

    return with_choose(Compiling)


@wrong("Abort", "let x = 5 y = 6 in {1 ? abort ! x}", "")
def miscounted_after_a_fault():
    return with_abort("--")


@wrong("Both", "in/out n; while n > 0 do [both; n := n - 1].", "1")
def a_phrase_of_two_sorts():
    @node
    class Both(s.Arithmetic, s.Command):
        pass

    class Compiling:
        def Both(self, a, frame):
            self.emit("LIT", 0)

    return {
        "grammar": '%extend command: "both" -> both',
        "nodes": [Both],
        "printer": printing(Both="both"),
        "compiler": Compiling,
        "rules": "rule Both\n  ---\n  env |- Both() => 0",
    }


@wrong("Compare", "in/out n; while n == 1 do n := 0.", "1")
def an_operator_without_a_rule():
    return {"grammar": '%extend relation: "=="'}


def peeking(is_allowed, premise):
    """`peek x` reads a variable, or a constant where the checker allows that."""

    @node
    class Peek(s.Arithmetic):
        name: str

    class Checking:
        procedures = 0

        def Proc(self, d, scope):
            self.procedures += 1
            self.check_children(d, scope)

        def Peek(self, a, scope):
            kinds = ("Var", "Const") if is_allowed(self, scope) else ("Var",)
            self.use(a, a.name, scope, kinds, "cannot be peeked at here")

    class Compiling:
        def Peek(self, a, frame):
            is_constant = isinstance(frame[a.name], Literal)
            self.compile(s.Number(1) if is_constant else s.Name(a.name), frame)

    return {
        "grammar": '%extend factor: "peek" NAME -> peek',
        "nodes": [Peek],
        "printer": printing(Peek="peek {}"),
        "checker": Checking,
        "compiler": Compiling,
        "rules": f"rule Peek\n  {premise}\n  ---\n  env |- Peek(x) => z",
    }


PEEK = "in/out n; const k = 5; proc P; n := peek k; while n = 0 do P()."


@wrong("Peek", PEEK, "0")
def a_difference_excused_out_of_context():
    return peeking(lambda checker, scope: checker.procedures, "env |- Name(x) => z")


@wrong("Peek", PEEK, "0")
def a_missing_rule_excused_at_level_0():
    return peeking(lambda checker, scope: scope.level > 1, "where Variable(z) = env[x]")


@wrong("Peek", PEEK, "0")
def a_missing_rule_excused_out_of_context():
    return peeking(lambda checker, scope: checker.procedures, "where Variable(z) = env[x]")


@wrong("Number", f"{RARE}", "")
class NumeralCutInExpr:
    def Number(self, p, scope):
        super().Number(e.Number(p.value if p.value != RARE else 0), scope)
