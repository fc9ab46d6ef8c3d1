import pytest

from grader.errors import SpecError
from grader.language.compiler import compile_problem
from grader.language.solution import solve

THREADS = """# Invented figures
size, series, d [mm], At (mm^2), k
M10, coarse, 10, 58, 1
M12, coarse, 12, 84,
M16, coarse, 16, 157, 3
M12 x 1, fine, 12, 92, 4
"""
GRID = "a, b, f\n1, 0, 10\n1, 4, 18\n3, 0, 30\n3, 1, 31\n3, 2, 40\n"


@pytest.fixture
def solved(tmp_path):
    def run(spec, table=THREADS, students=()):
        (tmp_path / "threads.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
        problem = compile_problem(f'let t = table("threads.csv")\n{spec}', tmp_path / "p.prob")
        assert problem.model.files == [tmp_path / "threads.csv"]
        return solve(problem, "seed" if students else None, students)

    return run


@pytest.mark.parametrize(
    ("ask", "value"),
    [
        ('[mm^2] = lookup(t, size = "m12×1").At', 92),
        ('[mm^2] = lookup(t, series = "coarse", d = 1.2 cm).At', 84),
        ('[mm^2] = interpolate(t, series = "coarse", d = 15 mm).At', 84 + 0.75 * 73),
        ('= interpolate(t, series = "coarse", d = 16 mm).k', 3),
        ("[mm^2] = next_size(t, At = 85 mm^2).At", 92),
        ('[mm] = next_size(t, series = "coarse", At = 85 mm^2).d', 16),
        ("[mm] = next_size(t, At = 0.84 cm^2).d", 12),
        ("[mm] = next_size(t, At = 1 mm^2).d", 10),
        ('= lookup(t, At = 92 mm^2).series == "fine"', 1),
    ],
)
def test_finding_a_row(solved, ask, value):
    assert solved(f"ask v {ask}").answers["v"] == pytest.approx(value)


def test_two_variables_on_an_uneven_grid_for_each_student(solved):
    spec = "given a = 1 vary [1, 2, 3]\ngiven b = 1 vary [0, 1.5]\nask v = interpolate(t, a = a, b = b).f"
    solution = solved(spec, GRID, [f"s{i}" for i in range(40)])
    found = dict(zip(zip(*solution.givens.values(), strict=True), solution.answers["v"], strict=True))
    assert found == pytest.approx({(1, 0): 10, (2, 0): 20, (3, 0): 30, (1, 1.5): 13, (2, 1.5): 24.25, (3, 1.5): 35.5})
    assert solved("ask v = interpolate(t, a = 1, b = 3).f", GRID).answers["v"] == pytest.approx(16)


def test_solving_through_a_table(solved):
    spec = 'given d = 11 mm\nask v [mm] = solve(d, interpolate(t, series = "coarse", d = d).At == 120.5 mm^2)'
    assert solved(spec).answers["v"] == pytest.approx(14)


@pytest.mark.parametrize(
    "table",
    [
        "d [mm];A [mm²]\r\n1,5;1.200,5\r\n2,5;3\r\n".encode("cp1252"),
        'Stock,\n\nd (mm),A [mm^2],\n1.5,"1,200.5",\n2.5,3,\n,,\n'.encode("utf-8-sig"),
        "d [mm]\tA [mm^2]\n2.5\t3\n1.5\t1200.5\n".encode("utf-16"),
    ],
)
def test_as_spreadsheets_save_it(solved, table):
    assert solved("ask v [mm^2] = lookup(t, d = 1.5 mm).A", table).answers["v"] == pytest.approx(1200.5)


@pytest.mark.parametrize(
    ("ask", "table", "said"),
    [
        ('= interpolate(t, series = "coarse", d = 17 mm).k', THREADS, "d = 17 mm is outside the table of threads"),
        ("= next_size(t, d = 17 mm).k", THREADS, "`d` runs from 10 mm to 16 mm"),
        ("= lookup(t, At = 60 mm^2).k", THREADS, "has no row with At = 60 mm^2"),
        ('= lookup(t, size = "M12").k', THREADS, "no value of `k` there"),
        ('= lookup(t, size = "M61").k', THREADS, "did you mean `M16`?"),
        ("= lookup(t, d = 12 mm).k", THREADS, "more than one row"),
        ("= lookup(t, D = 12 mm).k", THREADS, "did you mean `d`?"),
        ("= lookup(t, d = 12 N).k", THREADS, "`d` is a length, but this is a force"),
        ("= interpolate(t, a = 2, b = 3).f", GRID, "outside"),
        ("= 1", "d [mm], k\n1,5, 2\n", "row 2: a cell has no heading"),
        ("= 1", "d [mm], k\n1O, 2\n", "row 2, column `d`: `1O` is not a number"),
        ("= 1", "d [mmm], k\n1, 2\n", "column `d`: unknown unit"),
        ("= 1", "", "a table has headings"),
    ],
)
def test_refusals(solved, ask, table, said):
    with pytest.raises(SpecError) as caught:
        solved(f"ask v {ask}", table)
    assert said in str(caught.value)


@pytest.mark.parametrize(("table", "odd"), [("a;b\n1.5;2,5\n2;3,5\n", "1.5"), ("a,b\n1e999,2\n2,3\n", "1e999")])
def test_a_search_names_the_cell_that_made_its_column_text(solved, table, odd):
    with pytest.raises(SpecError, match=f"the column `a` holds text, such as `{odd}`"):
        solved("ask v = lookup(t, a = 2).b", table)
