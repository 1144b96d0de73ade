"""Compiler passes: translations from one definition to another, as rules or as functions."""
