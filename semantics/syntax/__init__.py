"""Syntax trees, and the classes that parse, print and check them."""
