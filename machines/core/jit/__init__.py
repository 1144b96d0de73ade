"""A faster way to run code, derived from the same table as the dispatch loop.

`execution` counts how often each block is entered. For a hot one, `blocks` writes a Python function
out of the instructions' own behaviours, which `inlining` specialises to their operands. That
function is built as a tree and never as text, so nothing in a program can become Python code.
"""

from semantics.moved import old_submodules

__getattr__ = old_submodules("machines.tier")
