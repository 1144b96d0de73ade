import re

import pytest

import semwb


class Dialect:
    synonyms = {"≤": "<="}

    def scannable(self):
        if "!" in self.source.text:
            self.error("no shouting")
        return re.sub(r"\{.*?\}", lambda comment: " " * len(comment[0]), self.source.text)


@pytest.fixture(scope="module")
def dialect():
    return semwb.language("epl").extend("dialect", grammar='%extend relation: "≤"', builder=Dialect)


def complaint(language, text):
    with pytest.raises(semwb.Rejected) as caught:
        language.parse(text)
    [diagnostic] = caught.value.diagnostics
    return diagnostic


def test_blanked_text_is_skipped_and_places_stay_true(dialect):
    assert dialect.parse("in/out {a ? b} x; skip.") == dialect.parse("in/out x; skip.")
    found = complaint(dialect, "in/out {a ? b} x x; skip.")
    assert (found.span.column, found.message) == (18, "expected ',' or ';', but found 'x'")


def test_a_builder_can_reject_a_text_before_the_grammar_reads_it(dialect):
    assert complaint(dialect, "in/out x; skip!").message == "no shouting"


def test_a_synonym_is_in_neither_trees_nor_messages(dialect):
    text = "in/out x; if x {} 1 then skip."
    assert dialect.parse(text.format("≤")) == dialect.parse(text.format("<="))
    message = complaint(dialect, text.format("")).message
    assert "'<='" in message and "≤" not in message
