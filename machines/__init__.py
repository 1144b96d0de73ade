"""Machines as tables of instructions, and the kit that runs them. Knows no source language."""

from semantics.moved import old_submodules

__getattr__ = old_submodules("machines")
