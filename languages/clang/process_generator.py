"""Adds processes to random programs.

Most guard their shared data, and are small: only a complete search of a program's schedules can
show that the machine did something that the rules forbid. Some are ordinary procedures, racing.
"""

from __future__ import annotations

from languages.clang import syntax as s
from languages.clang.generator import MOST_COST, SequentialGenerator, step, written
from languages.clang.surroundings import Routine, Surroundings

TOTAL, LOCK, TURNS, ME = "total", "lock", "turns", "me"


def update(digit: s.Expression) -> s.Statement:
    """One that loses a digit when it is interrupted, and that shows the order when it is not."""
    return s.Assign(s.Name(TOTAL), s.Add(s.Mul(s.Name(TOTAL), s.Number(10)), digit))


def turn(index: s.Expression) -> s.Index:
    return s.Index(TURNS, index)


class ClangGenerator(SequentialGenerator):
    makes = (s.Cobegin, s.Wait, s.Signal)

    def program(self) -> s.Program:
        # A gate stands alone, since each of its many schedules would run the rest again.
        return s.Program("Main", self.gate()) if self.choices.chance(0.04) else super().program()

    def main(self, scope: Surroundings) -> s.Block:
        block, choices = super().main(scope), self.choices
        if not choices.chance(0.22):
            return block
        if choices.chance(0.25):
            return s.Block(block.declarations, (*block.statements, *self.race(scope)))
        count = choices.pick((2, 2, 3, 3, 1, 0))
        worker = s.Procedure("Worker", (s.Scalar(ME), s.OpenArray(TURNS)), self.worker(count))
        shared = (s.Var(TOTAL), s.Var(LOCK), s.ArrayVar(TURNS, count))
        rounds = [
            each for _ in range(choices.pick((1, 1, 1, 2))) for each in self.team(scope, count)
        ]
        return s.Block((*block.declarations, *shared, worker), (*block.statements, *rounds))

    def gate(self) -> s.Block:
        """Several processes queue at one semaphore, which a slow one then opens for them all."""
        choices, gate, own = self.choices, s.Name(LOCK), s.Name("own")
        count = choices.pick((3, 2, 2, 4))
        rounds = choices.pick((1, 2)) if count == 2 else 1  # so that a process queues again
        delay = s.While(s.Compare(own, "<", s.Number(choices.pick((8, 2)))), step("own", s.Add))
        opening: tuple[s.Statement, ...] = (
            s.Assign(own, s.Number(0)),
            delay,
            *[s.Signal(gate)] * count,
        )
        passing: tuple[s.Statement, ...] = (s.Wait(gate),)
        if count * rounds < 4:  # more output would make too many schedules
            passing += (written(s.Name(ME)),)
        opening, passing = (*opening * rounds, s.Signal(gate)), passing * rounds
        routines = (
            s.Procedure("Pass", (s.Scalar(ME),), s.Block((), passing)),
            s.Procedure("Open", (), s.Block((s.Var("own"),), opening)),
        )
        calls = [s.Call("Pass", (s.Number(me),)) for me in range(count)]
        calls.insert(choices.below(count + 1), s.Call("Open"))
        run = (s.Assign(gate, s.Number(0)), s.Cobegin(tuple(calls)), written(gate))
        return s.Block((s.Var(LOCK), *routines), run)

    def race(self, scope: Surroundings) -> list[s.Statement]:
        procedures = [
            r
            for r in scope.of_kind(Routine)
            if not r.is_function and scope.affords(r, 2 * MOST_COST)
        ]
        chosen = [self.choices.pick(procedures) for _ in range(2)] if procedures else []
        return [s.Cobegin(tuple([s.Call(p.name, self.arguments(p, scope)) for p in chosen]))]

    def team(self, scope: Surroundings, count: int) -> list[s.Statement]:
        choices = self.choices
        permits = choices.pick((1, 1, 1, 2, 0 if self.careless else 1))
        start = [s.Assign(s.Name(TOTAL), s.Number(0)), s.Assign(s.Name(LOCK), s.Number(permits))]
        start += [s.Assign(turn(s.Number(i)), s.Number(int(i == 0))) for i in range(count + 1)]
        calls = []
        for me in choices.sample(range(count), count):
            number = s.Add(s.Mul(self.expression(scope, 2), s.Number(0)), s.Number(me))
            calls.append(s.Call("Worker", (number, s.Name(TURNS))))
        results = s.Write(tuple(map(s.Shown, (s.Name(TOTAL), s.Name(LOCK), turn(s.Number(count))))))
        stray = [s.Signal(s.Name(LOCK))] if self.careless and choices.chance(0.15) else []
        return [*start, s.Cobegin(tuple(calls)), results, *stray]

    def worker(self, count: int) -> s.Block:
        """It takes a lock, or waits for its turn; perhaps deep inside a call in an expression."""
        choices, me = self.choices, s.Name(ME)
        if choices.chance(0.4):
            enter, leave = turn(me), turn(s.Add(me, s.Number(1)))
        else:
            enter = leave = s.Name(LOCK)  # type: ignore[assignment]
        inside = [update(s.Add(s.Name("own"), s.Number(1)))]
        if choices.chance(0.3):
            inside.append(s.Write((s.Shown(me),)))
        if self.careless and choices.chance(0.3):
            inside.append(s.Assign(s.Name("own"), s.Div(s.Number(1), me)))
        section = (s.Wait(enter), *inside, s.Signal(leave))
        declarations: list[s.Declaration] = [s.Var("own")]
        statements: list[s.Statement] = [s.Assign(s.Name("own"), me)]
        if choices.chance(0.5):
            declarations.append(
                s.Function("Guarded", (), s.Block((), (*section, s.ReturnValue(me))))
            )
            statements.append(s.Assign(s.Name("own"), s.Sub(s.Name("own"), s.Name("Guarded"))))
        else:
            statements += section
        if enter == leave and choices.chance(0.5):  # so that a process joins a queue twice
            again = s.Compound((step("own", s.Add), *section))
            statements.append(s.If(s.Compare(me, "<", s.Number(4 - count)), again))
        if choices.chance(0.3):
            statements += [s.Return(), update(me)]
        return s.Block(tuple(declarations), tuple(statements))
