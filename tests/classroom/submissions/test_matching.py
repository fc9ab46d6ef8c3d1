import pytest

from grader.errors import GraderError
from tests.classroom.samples import KEY, answers, ask, read, warned

TWO_PROBLEMS = [ask("n", problem="shaft"), ask("T", "N*m", problem="shaft"), ask("n", problem="beam")]


@pytest.mark.parametrize(
    ("header", "typed"),
    [
        ("By", "2"),
        (" BY ", "2"),
        ("B_y", "2"),
        ("key.By", "2"),
        ("By [kN]", "2 kN"),
        ("by (kN)", "2 kN"),
        ("By (in kN)", "2 kN"),
        ("By, kN", "2 kN"),
        ("By_kN", "2 kN"),
        ("By in kN", "2 kN"),
        ("By [10^3 N]", "2 × 10^3 N"),
        ("By (2 points)", "2"),
        ("By (required)", "2"),
        ("By (g)", "2"),
        ("Q1. By [kN]: the reaction", "2 kN"),
        ("Reaction at B", "2"),
        ("Reaction at B (N)", "2 N"),
        ("3) Find the reaction at B, in kN.", "2 kN"),
        ("What is By when n = 2?", "2"),
        ("Support force (By)", "2"),
    ],
)
def test_a_header_finds_its_ask_and_unit(tmp_path, header, typed):
    assert answers(read(tmp_path, f'id,"{header}"\ns001,2\n')) == [("s001", typed, "", "")]


@pytest.mark.parametrize(
    ("cell", "typed"),
    [
        ("460 lbf", "460 lbf"),
        ("", ""),
        ("n/a", "n/a"),
        ("-2.1e3", "-2.1e3 N"),
        ("By = 2 046", "By = 2 046 N"),
        ("2(10^3)", "2(10^3) N"),
        ("5 tension", "5 N tension"),
    ],
)
def test_only_a_bare_number_takes_the_headers_unit(tmp_path, cell, typed):
    assert read(tmp_path, f"id,By [N]\ns001,{cell}\n").attempts[0].answers[0] == typed


@pytest.mark.parametrize(
    "headers", ["By,unit,Mmax,Unit", "By,By unit,Mmax_value,Mmax_units", "By,Unit of By,Mmax,Mmax (unit)"]
)
def test_units_in_columns_of_their_own(tmp_path, headers):
    found = read(tmp_path, f"id,{headers}\ns001,2046,N,1615 lb-in,N*m\ns002,460,,,N*m\n", KEY[:2])
    assert (answers(found), found.warnings) == ([("s001", "2046 N", "1615 lb-in"), ("s002", "460", "")], [])


def test_units_in_a_row_under_the_header(tmp_path):
    assert answers(read(tmp_path, "id,By,Mmax,n\n,kN,[N*m],-\ns001,2,182,1\n")) == [("s001", "2 kN", "182 N*m", "1")]


def test_a_doubtful_unit_is_reported(tmp_path):
    found = read(tmp_path, "id,By [kilonewt0n],Mmax [N]\ns001,2,3\n")
    assert warned(found, "`kilonewt0n` is not a unit")
    assert warned(found, "`N` is not a unit of a moment")


def test_unused_columns_and_missing_asks_are_reported(tmp_path):
    found = read(tmp_path, "id,By,Graded by,Mmx\ns001,1,TA,2\n")
    assert answers(found) == [("s001", "1", "", "")]
    assert warned(found, "`Graded by`") and warned(found, "`Mmx`") and warned(found, "`Mmax`, `n`", "blank")
    assert [str(match) for match in found.mapping] == ["By <- `By` (by name)"]


def test_exact_letter_case_wins(tmp_path):
    questions = [ask("T", "N*m"), ask("t", "mm"), ask("tau_max", "MPa"), ask("ID", "mm")]
    assert answers(read(tmp_path, "id,t,τ max,ID,T\ns001,1,2,3,4\n", questions)) == [("s001", "4", "1", "2", "3")]


def test_problem_names_tell_asks_apart(tmp_path):
    assert answers(read(tmp_path, "id,beam.n,T,Shaft n\ns001,1,2,3\n", TWO_PROBLEMS)) == [("s001", "3", "2", "1")]


@pytest.mark.parametrize(
    ("text", "questions", "message"),
    [
        ("id,SA\ns001,1\n", [ask("sA"), ask("sa")], "`SA` could mean `sA`, `sa`"),
        ("id,n\ns001,1\n", TWO_PROBLEMS, "`n` could mean `shaft.n`, `beam.n`"),
        ("id,By,By [N]\ns001,1,2\n", KEY, "all match `By`"),
        ("id,Response 1,Response 2\ns001,1,2\n", KEY, "2 numbered answers .* 3 asks"),
        ("id,foo,bar\ns001,1,2\n", KEY, "none of .*`foo`"),
    ],
)
def test_an_ambiguous_match_stops(tmp_path, text, questions, message):
    with pytest.raises(GraderError, match=message):
        read(tmp_path, text, questions)


def test_numbered_columns_go_by_their_numbers(tmp_path):
    assert answers(read(tmp_path, "id,Q3,Q1 [N],Q2\ns001,3,1,2\n")) == [("s001", "1 N", "2", "3")]


def test_a_lone_ask_takes_the_answer_column(tmp_path):
    assert answers(read(tmp_path, "id,Answer,Unit\ns001,2,kN\n", KEY[:1])) == [("s001", "2 kN")]


def test_the_assignment_maps_outright(tmp_path):
    columns = {"id": "Kennung", "By": "Kraft [kN]", "n": "Mmax"}
    found = read(tmp_path, "Kennung,Kraft [kN],By,Mmax\ns001,2,9,1.01\n", columns=columns)
    assert answers(found) == [("s001", "2 kN", "", "1.01")]


@pytest.mark.parametrize(("columns", "message"), [({"Mmx": "By"}, "did you mean `Mmax`"), ({"n": "FoS"}, "`FoS`")])
def test_a_wrong_mapping_stops(tmp_path, columns, message):
    with pytest.raises(GraderError, match=message):
        read(tmp_path, "id,By\ns001,1\n", columns=columns)
