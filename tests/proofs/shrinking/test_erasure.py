"""Erasing a kind of type from a whole program."""

import semwb
from proofs.shrinking.erasure import eraser
from semantics.syntax.sites import Site


def test_a_type_goes_with_the_phrases_that_build_it_and_take_it_apart(sample):
    tree = semwb.parse("(fun p: (int * bool) ref => fst !p)(ref (1, true))", sample).tree
    texts = {str(each) for each in eraser(sample)(Site(tree), None)}
    assert "(fun p: int ref => !p)(ref 1)" in texts
    assert "(fun p: int * bool => fst p)((1, true))" in texts
