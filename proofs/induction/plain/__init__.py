"""Interprets a subset of Python ("plain Python") on symbolic values, and refuses the rest.

Python itself would answer `type(z) is int`, `a is b` or `name in {"tmp"}` wrongly for a stand-in,
and would let a definition keep state where no proof looks. Here each operation is either modelled
exactly, or abandons the path by raising Cut. A run may change only objects that it has made itself.

`sources` finds a function's syntax tree, and `evaluator` walks it. `objects` has attributes and
calls, `operations` the operators, `library` the builtins, and `values` the stand-ins.
"""
