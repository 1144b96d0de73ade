"""The flow graph of any machine's code, worked out from the table of instructions."""

from __future__ import annotations

import enum
from typing import Any

from machines.core.code import Code, Op
from machines.core.instruction import Flow
from semantics.text.diagnostics import printable

EXIT = "exit"
"""The node for every address at which there is no instruction."""

GOES_ON = (Flow.NEXT, Flow.BRANCH, Flow.CALL)


class Edge(enum.StrEnum):
    NEXT = "next"
    JUMP = "jump"
    CALL = "call"
    MENTION = "mention"  # the address becomes a value, which a computed jump may use later


EDGE_TO_OPERAND = {Flow.JUMP: Edge.JUMP, Flow.BRANCH: Edge.JUMP, Flow.CALL: Edge.CALL}
DOT_STYLES = {
    Edge.NEXT: "",
    Edge.JUMP: ' [label="jump"]',
    Edge.CALL: ' [label="call", style=dashed]',
    Edge.MENTION: " [style=dotted]",
}


def addresses_in(op: Op) -> list[int]:
    """Return the operands that are code addresses."""
    positions = op.instruction.address_positions
    return [op.operands[position] for position in positions] if positions else []


def targets(code: Code) -> set[int]:
    """Return the addresses that some instruction has as an operand."""
    return {address for op in code.ops.values() for address in addresses_in(op)}


def successors(op: Op) -> list[tuple[int, Edge]]:
    flow = op.instruction.flow
    named = [(address, EDGE_TO_OPERAND.get(flow, Edge.MENTION)) for address in addresses_in(op)]
    return [(op.next, Edge.NEXT), *named] if flow in GOES_ON else named


def basic_blocks(code: Code) -> dict[int, list[int]]:
    """Return the addresses in each basic block, keyed by the block's first address."""
    leaders = targets(code) | {code.machine.origin}
    blocks: dict[int, list[int]] = {}
    current: list[int] = []
    for address, op in code.ops.items():
        if address in leaders or not current:
            current = blocks[address] = []
        current.append(address)
        if op.instruction.flow not in GOES_ON or addresses_in(op):
            current = []
    return blocks


def flow_graph(code: Code) -> Any:
    """Return a networkx MultiDiGraph of basic blocks. Nodes have `addresses`, and edges `kind`."""
    import networkx  # type: ignore[import-untyped, unused-ignore]

    graph, blocks = networkx.MultiDiGraph(), basic_blocks(code)
    graph.add_nodes_from((first, {"addresses": block}) for first, block in blocks.items())
    for first, block in blocks.items():
        for address, kind in successors(code.ops[block[-1]]):
            graph.add_edge(first, address if address in blocks else EXIT, kind=kind)
    return graph


def reachable(code: Code) -> set[int]:
    """Return the addresses that may run, if computed jumps go only to address operands."""
    import networkx

    graph, start = flow_graph(code), code.machine.origin
    blocks = {start, *networkx.descendants(graph, start)} - {EXIT} if start in graph else ()
    return {address for first in blocks for address in graph.nodes[first]["addresses"]}


def dot(code: Code) -> str:
    """Return the flow graph in the language of Graphviz."""
    graph, listing = flow_graph(code), code.machine.listing
    lines = ['node [shape=box, fontname="monospace"];']
    for name, addresses in graph.nodes(data="addresses"):
        if name == EXIT:
            lines.append(f"{EXIT} [shape=oval];")
        else:
            rows = [
                dot_escaped(f"{a}  {listing.instruction(code.ops[a])}") + r"\l" for a in addresses
            ]
            lines.append(f'{name} [label="{"".join(rows)}"];')
    lines += [f"{a} -> {b}{DOT_STYLES[kind]};" for a, b, kind in graph.edges(data="kind")]
    return "digraph code {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def dot_escaped(text: str) -> str:
    return printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
