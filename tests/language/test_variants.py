"""A seed gives each student the same numbers for ever."""

import hashlib
from collections import Counter

from grader.language.variants import draw, fingerprint
from tests.support import compiled, library

SPEC = """
    problem id "tube"
    given ro = 11 cm  vary [10, 11, 12, 13]
    given ri = 9 cm   vary 8 .. 12 step 0.1
    require ro - ri >= 1 cm
    ask t [cm] = ro - ri
"""
CLASS = [f"s{number:03}" for number in range(1, 401)]


def drawn(problem, seed, students):
    return {name: values.tolist() for name, values in draw(problem, seed, students).items()}


def test_pinned_values():
    """If this fails, sheets that are already handed out would be graded against other numbers."""
    students = ["s001", "s002", "s003", "Zoë", "0042"]
    assert drawn(library("gear-shaft"), "fall", students) == {
        "P1": [380.0, 300.0, 320.0, 240.0, 420.0],
        "d": [1.375, 1.5, 1.0, 1.375, 1.0],
    }
    assert drawn(compiled(SPEC), "2026", students) == {
        "ro": [12.0, 13.0, 13.0, 10.0, 13.0],
        "ri": [10.7, 11.0, 10.7, 8.9, 11.5],
    }
    assert fingerprint("2026", [compiled(SPEC)]) == "v58fd19ebef"


def test_the_draw_is_the_documented_hash():
    def index(student, name, redraw, count):
        digest = hashlib.sha256(f"2026\0tube\0{student}\0{name}\0{redraw}\0".encode()).digest()
        return int.from_bytes(digest[:8], "big") % count

    found = drawn(compiled(SPEC), "2026", CLASS)
    for row, student in enumerate(CLASS):
        tenths = ((100 + 10 * index(student, "ro", n, 4), 80 + index(student, "ri", n, 41)) for n in range(99))
        ro, ri = next(pair for pair in tenths if pair[0] - pair[1] >= 10)
        assert (found["ro"][row], found["ri"][row]) == (ro / 10, ri / 10)


def test_nothing_else_matters():
    first = drawn(compiled(SPEC), "a", CLASS)
    with_more = drawn(compiled(SPEC + "    given F = 1 N vary 1 .. 9 step 1\n"), "a", CLASS[::-1])
    assert with_more["ri"][::-1] == first["ri"]
    assert drawn(compiled(SPEC), "a", [" S001 ", "Zoë"]) == drawn(compiled(SPEC), "a", ["s001", "ZOE\u0308"])
    assert drawn(compiled(SPEC), "b", CLASS) != first


def test_a_setting_leaves_the_other_givens_as_drawn():
    found = drawn(compiled(SPEC, ro=50), "a", CLASS)
    assert found == {"ro": [50], "ri": drawn(compiled(SPEC), "a", CLASS)["ri"]}


def test_every_step_is_drawn_as_written():
    counts = Counter(drawn(compiled("given a = 1 vary -0.2 .. 0.35 step 0.1\nask a"), "s", CLASS)["a"])
    assert sorted(counts) == [-0.2, -0.1, 0, 0.1, 0.2, 0.3]
    assert min(counts.values()) > 40


def test_the_fingerprint_follows_the_numbers_and_not_the_wording():
    def of(old="", new="", seed="a"):
        return fingerprint(seed, [compiled(SPEC.replace(old, new))])

    assert of() == of("ask t [cm]", "ask wall [mm]") == of("ro - ri >=", "ro-ri  >=") == of("11 cm", "12 cm")
    assert (
        len({of(), of(seed="b"), of(seed=None), of("step 0.1", "step 0.2"), of(">= 1", ">= 2"), of("9 cm", "9 mm")})
        == 6
    )
