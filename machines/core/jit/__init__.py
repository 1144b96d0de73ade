"""A just-in-time compiler, derived from the same instruction table as the dispatch loop.

`execution` counts how often each block is entered. For a hot one, `blocks` writes a Python function
out of the instructions' own behaviours, which `inlining` specialises to their operands. That
function is built as a syntax tree and never as text, so nothing in a program can become Python
code.
"""

from semantics.moved import old_submodules

__getattr__ = old_submodules("machines.tier")
