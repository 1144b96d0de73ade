"""Wrong compilers, each with a wrong relation that would make it seem right."""

from languages.epl import syntax as s
from languages.epl.compiler import Literal, Routine, Slot
from languages.epl.domains import Constant

from . import wrong
from .constructs import NESTED, comparing_by_a_table

LOCAL = "in/out n; var a; while a = 0 do [n := n + 1; a := 1]."


class AllLocal:
    """Takes every variable for one of the innermost block."""

    def Assign(self, c, frame):
        self.compile(c.value, frame)
        self.emit("STORE", 0, frame[c.name].offset)


def claiming(constructor):
    def add(claim):
        def parts():
            class Relation:
                def denotation(self, meaning, run):
                    if isinstance(meaning, Slot):
                        claim(meaning, run)
                    return super().denotation(meaning, run)

            return {"compiler": AllLocal, "relation": Relation}

        parts.__name__ = claim.__name__
        wrong(constructor, LOCAL, "3")(parts)

    return add


@claiming("Block")
def a_false_claim(slot, run):
    run.holds(lambda: slot.level < 0)


@claiming("Assign")
def a_claim_about_the_present_level(slot, run):
    run.holds(lambda: slot.level == run.level)


@claiming("Assign")
def a_claim_that_is_only_assumed(slot, run):
    if type(run).__name__ == "Assuming":
        run.holds(lambda: False)


@claiming("Assign")
def a_claim_inside_a_test(slot, run):
    run.holds(lambda: slot.offset < 100 or run.holds(lambda: slot.level == 0) or True)


@claiming("Block")
def a_variable_that_is_not_returned(slot, run):
    run.variable(-1)


CLAIMS = []


@claiming("Assign")
def a_claim_that_changes(slot, run):
    CLAIMS.append(slot)
    run.holds(lambda: len(CLAIMS) < 3)


@wrong("Block", "in/out n; const k = 5; while n = 0 do n := k.", "0")
def constants_off_by_one():
    class Compiling:
        def Name(self, a, frame):
            if isinstance(frame[a.name], Literal):
                return self.emit("LIT", frame[a.name].value + 1)
            return super().Name(a, frame)

    class Relation:
        def denotation(self, meaning, run):
            if isinstance(meaning, Literal):
                return Constant(meaning.value + 1)
            return super().denotation(meaning, run)

    return {"compiler": Compiling, "relation": Relation}


@wrong("Block", NESTED, "2 0")
def the_dynamic_link_for_the_static():
    class Compiling:
        def Call(self, c, frame):
            self.emit("CALL", frame[c.name].entry, 0, frame[c.name].size)

    class Relation:
        static_link = 2

    return {"compiler": Compiling, "relation": Relation}


@wrong("Assign", LOCAL, "3")
def a_false_invariant():
    class Compiling:
        def Assign(self, c, frame):
            self.compile(c.value, frame)
            self.emit("STORE", frame.level - frame[c.name].level, frame[c.name].offset + 1)

    class Relation:
        def base(self, run, start, now):
            return False

    return {"compiler": Compiling, "relation": Relation}


@wrong("Number", "in/out n; while n = 0 do n := 2.", "0")
def an_invariant_for_a_loop_that_emits():
    class Compiling:
        def Number(self, a, frame):
            self.emit("LIT", a.value)
            self.negations(abs(a.value) + 1)

        def negations(self, left):
            while left:
                self.emit("LIT", -1)
                self.emit("MULT")
                left -= 1

    class Relation:
        loops = {"base": "dif", "negations": "left"}

        def negations(self, run, start, now):
            return now.left >= 0

    return {"compiler": Compiling, "relation": Relation}


@wrong("Compare", "in/out n; while n >= 1 do n := 0.", "1")
def an_operator_left_out():
    class Compiling:
        def Compare(self, b, frame):
            relation = ">" if b.relation == ">=" else b.relation
            super().Compare(s.Compare(b.left, relation, b.right), frame)

    class Relation:
        words = {(s.Compare, "relation"): ("<", "<=", ">", "=", "<>")}

    return {"compiler": Compiling, "relation": Relation, "rules": comparing_by_a_table()}


@wrong("Block", LOCAL, "3")
def a_meaning_left_out():
    class Relation:
        meanings = {Literal: s.Const, Routine: s.Proc}

    return {"compiler": AllLocal, "relation": Relation}


@wrong("Assign", LOCAL, "3")
def variables_taken_for_constants():
    class Relation:
        meanings = {Literal: s.Const, Slot: s.Const, Routine: s.Proc}

    return {"compiler": AllLocal, "relation": Relation}


@wrong("If", "in/out n; while n = 0 do if false then n := 1 else n := 2.", "0")
def one_number_for_both_truths():
    class Compiling:
        def Truth(self, b, frame):
            self.emit("LIT", 1)

    class Relation:
        def truth(self, value):
            return 1

    return {"compiler": Compiling, "relation": Relation}


@wrong("Binding", "let x = 1 y = 2 z = 3 in y", "")
def a_name_one_place_down():
    class Compiling:
        def Name(self, e, scope):
            self.emit("SVar", self.height - max(scope[e.name] - 1, 1))

    class Relation:
        def denotation(self, height, run):
            return run.stacked(max(height - 2, 0))

    return {"compiler": Compiling, "relation": Relation}
