"""Input for KIZE, in which one READ may have several items and run many times."""

from languages.kaiser.inputs import NumberInputs


class KizeInputs(NumberInputs):
    lines_for_each_read = 15
