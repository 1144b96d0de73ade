"""Machines as tables of instructions, and the kit that runs them. Knows no source language."""
