from vtiflow._runtime import several, span


def test_a_count_agrees_with_its_noun_and_its_verb():
    assert [several(n, "pick", "was|were") for n in (0, 1, 2)] == [
        "0 picks were",
        "1 pick was",
        "2 picks were",
    ]
    assert several(1, "edge") == "1 edge"


def test_a_range_whose_ends_round_alike_is_one_number():
    assert (span(22.9, 23.2, ".0f"), span(22.9, 23.2, ".1f")) == ("23", "22.9 to 23.2")
