import contextlib
import dataclasses

import pytest

import semwb
from proofs.introspection.reach import functions_behind, functions_under_test


class Tally:
    def add(self):
        self.count = 1


def test_a_class_that_only_a_state_names_is_mutated(epl):
    without = epl.extend("unused", domains=[Tally])
    using = without.extend("used", rules="state tally = Tally()\n")
    assert Tally.add not in functions_behind(without, [])
    assert functions_behind(using, [])[Tally.add] == "rules"


@dataclasses.dataclass
class Cell:
    value: int = 0

    @contextlib.contextmanager
    def borrowed(self):
        yield self


def test_a_librarys_function_is_not_taken_for_ours_by_its_name(epl):
    assert Cell.borrowed.__module__ == __name__
    language = epl.extend("cells", domains=[Cell], rules="state cell = Cell()\n")
    assert "contextlib" not in {f.__globals__["__name__"] for f in functions_behind(language, [])}


@pytest.mark.parametrize("name", ["epl", "clang", "skeme"])
def test_only_the_definition_is_probed_and_mutated(name):
    language = semwb.language(name)
    compilers = list(language.targets.values())
    found = [*functions_behind(language, compilers), *functions_under_test(compilers, True)]
    homes = {function.__globals__["__name__"].partition(".")[0] for function in found}
    assert homes <= {"languages", "machines", "semantics"}
