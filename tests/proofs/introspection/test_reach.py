from proofs.introspection.reach import functions_behind


class Tally:
    def add(self):
        self.count = 1


def test_a_class_that_only_a_state_names_is_mutated(epl):
    without = epl.extend("unused", domains=[Tally])
    using = without.extend("used", rules="state tally = Tally()\n")
    assert Tally.add not in functions_behind(without, [])
    assert functions_behind(using, [])[Tally.add] == "rules"
