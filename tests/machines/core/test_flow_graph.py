import re

import pytest

import semwb
from languages.epl.compiler import EplCompiler
from machines.core import optimizer
from machines.core.flow_graph import EXIT, dot, flow_graph, reachable
from semantics.text.source import Source
from semwb import registry

LOOP = "CALL(3,0,0); JMP(0); LIT(1); JFALSE(7); JMP(3); ADD; RET"


def assembled(text, name="am"):
    machine = registry.machine(name)
    return machine.listing.read(Source("code", text), machine)


def test_blocks_and_edges():
    graph = flow_graph(assembled(LOOP))
    blocks = {1: [1], 2: [2], 3: [3, 4], 5: [5], 6: [6], 7: [7], EXIT: None}
    assert dict(graph.nodes(data="addresses")) == blocks
    assert set(graph.edges(data="kind")) == {
        *[(1, 2, "next"), (1, 3, "call"), (2, EXIT, "jump"), (3, 5, "next")],
        *[(3, 7, "jump"), (5, 3, "jump"), (6, 7, "next")],
    }
    assert reachable(assembled(LOOP)) == {1, 2, 3, 4, 5, 7}


@pytest.mark.parametrize("name", semwb.languages())
def test_every_target_has_a_picture_of_all_its_code(name):
    language = semwb.language(name)
    program = semwb.load(language.example_files()[0], language)
    for target in language.targets:
        code = semwb.compile(program, target=target)
        text = dot(code)
        assert [int(a) for a in re.findall(r'(?:label="|\\l)(\d+)  ', text)] == list(code.ops)
        nodes = set(re.findall(r"^  (\w+) \[", text, re.MULTILINE))
        assert {end for edge in re.findall(r"(\w+) -> (\w+)", text) for end in edge} <= nodes


class Improving(EplCompiler):
    optimizes = True

    def improve(self, code):
        code = optimizer.fuse_pairs(optimizer.thread_jumps(code, {}), {("NOT", "NOT"): None})
        return optimizer.drop_dead_code(code)


def test_the_passes_suit_another_machine(epl):
    language = epl.extend("improved", compiler=Improving)
    program = semwb.parse("in/out x; proc P; skip; if not not x > 0 then x := 1.", language)
    assert len(semwb.compile(program).ops) - len(semwb.compile(program, optimize=True).ops) == 3
    report = semwb.fuzz(language, 60, optimize=True)
    assert report.disagreements == 0 and report.compared > 50


def test_jumps_in_a_circle_stay_a_circle():
    code = optimizer.thread_jumps(assembled("JMP(2); JMP(3); JMP(1)"), {})
    assert semwb.run(optimizer.drop_dead_code(code), "", steps=100).summary == "limit: steps"


def test_a_pair_that_is_entered_in_the_middle_stays():
    text = "LIT(0); LIT(0); JFALSE(5); NOT; NOT; NOT; NOT; JMP(0)"
    fused = optimizer.fuse_pairs(assembled(text), {("NOT", "NOT"): None})
    assert fused.listing() == assembled("LIT(0); LIT(0); JFALSE(5); NOT; NOT; JMP(0)").listing()
