"""Cocol, the notation of the compiler generator Coco/R: its checks, and the parsers it describes.

The source is P. D. Terry, *Compilers and Compiler Generators*. A grammar flows one way:

    reader > syntax > analysis (sets, checks, conflicts) > descent > emitter

`earley` defines a grammar's language a second time, and `agreement` compares the two.
"""
