import math

import numpy as np
import pytest

from grader.language.compiler import load_problem
from grader.language.solution import solve
from grader.mechanics.tables import table
from tests.support import answers, compiled, library, nominal, refusal


def rating(load, hours, rpm, R):
    return load * (60 * hours * rpm / 1e6 / (0.02 + 4.439 * (1 - R) ** (1 / 1.483))) ** (1 / 3)


def first_row(prefix, C10):
    return next(row for row in table("ball_bearings_02") if float(row[f"{prefix}_C10_kN"]) >= C10)


def iterated(Fr, Fa, life, speed):
    entries, limits, Ys = ([float(row[name]) for row in table("thrust_factors")] for name in ("Fa_over_C0", "e", "Y2"))
    Fe, last = 0.56 * Fr + 1.63 * Fa, None
    while (row := first_row("angular_contact", rating(Fe, life, speed, 0.95))) != last:
        last, entry = row, Fa / float(row["angular_contact_C0_kN"])
        Fe = 0.56 * Fr + np.interp(entry, entries, Ys) * Fa if Fa / Fr > np.interp(entry, entries, limits) else Fr
    return [Fe, rating(Fe, life, speed, 0.95), float(row["bore_mm"])]


def test_library_problems():
    radial = {"R_each": 0.989949, "FD": 2.15222, "C10": 46.0154, "bore": 60}
    assert nominal(library("bearing-radial")) == pytest.approx(radial, rel=1e-5)
    assert nominal(library("bearing-thrust")) == pytest.approx({"Fe": 7.84044, "C10": 69.931, "bore": 75}, rel=1e-5)


def test_radial_problem_under_other_givens():
    FD = 250 * math.hypot(23 / 20, 0.75 / 2) * 4.4482216e-3
    C10 = rating(1.2 * FD, 5000, 900, 0.9**0.5)
    expected = [0.9**0.5, FD, C10, float(first_row("deep_groove", C10)["bore_mm"])]
    found = nominal(library("bearing-radial", P1=250, life=5000, speed=900, R_system=0.9))
    assert list(found.values()) == pytest.approx(expected)


@pytest.mark.parametrize(("Fr", "Fa"), [(5, 0), (5, 0.2), (0.1, 4), (1, 0.5), (12, 1)])
def test_thrust_problem_under_other_givens(Fr, Fa):
    found = nominal(library("bearing-thrust", Fr=Fr, Fa=Fa))
    assert list(found.values()) == pytest.approx(iterated(Fr, Fa, 8000, 900))


def test_a_batch_iterates_as_its_members_would():
    solution = solve(library("bearing-thrust"), "seed", [f"s{index}" for index in range(200)])
    expected = [iterated(*givens) for givens in zip(*solution.givens.values(), strict=True)]
    assert np.column_stack(list(solution.answers.values())) == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("duty", "expected"),
    [
        ('3 kN, life = 525 Mrev, reliability = 0.9, catalogue = "02 deep-groove"', [24.3, 35, 25.5, 0.920]),
        ('2.278 kN, life = 540 Mrev, reliability = 0.9, catalogue = "02 Deep Groove"', [18.59, 30, 19.5, 0.919]),
        ('13.92 kN, life = 1248 Mrev, catalogue = "03 cylindrical"', [118, 60, 123, 0.917]),
    ],
)
def test_published_selections(duty, expected):
    found = answers(f"""
        let b = rolling_bearing({duty})
        ask needed [kN] = b.C10_required
        ask bore [mm] = b.bore
        ask C10 [kN] = b.C10
        ask R = b.reliability
    """)
    assert list(found.values()) == pytest.approx(expected, rel=2e-3)


def test_a_stated_bearing():
    found = answers("""
        let b = rolling_bearing(2 kN, 1 kN, X = 0.4, Y = 1.2, kind = roller, C10 = 16 kN, rating_life = 90e6 rev,
            reliability = 0.99, speed = 1000 rpm, life = 1 h)
        ask L10 [Mrev] = b.L10
        ask t [h] = b.running_time
        ask short = rolling_bearing(1 kN, C10 = 30 kN, life = 1 Mrev).reliability
        ask D [mm] = rolling_bearing(1 kN, catalogue = "03 cylindrical", bore = 40 mm).outer_diameter
    """)
    hours = 90e6 * 1024 * 4.48 * math.log(1 / 0.99) ** (1 / 1.5) / 60e3
    assert found == pytest.approx({"L10": 90 * 1024, "t": hours, "short": 1, "D": 90})


@pytest.mark.parametrize(("name", "value", "bore"), [("C10", "60 kN", 65), ("Fe", "3 kN", 35), ("Y", "0", 35)])
def test_the_last_pass_reaches_the_bore(name, value, bore):
    text = library("bearing-thrust").source.text + f"let Y = chosen.Y\nask then [mm] = assuming(bore, {name} = {value})"
    assert answers(text)["then"] == pytest.approx(bore)


def test_an_alternating_choice_ends_on_the_bearing_that_holds(tmp_path):
    # With the smaller bearing's C0, Fe is 2.86 kN and too much for it; with the larger's, 1.87 kN, which is not.
    path = tmp_path / "odd.csv"
    path.write_text("bore_mm,C10_kN,C0_kN\n20,25,100\n25,30,5.88235294\n")
    found = answers(f"""
        let b = rolling_bearing(1 kN, 1 kN, life = 1000 Mrev, catalogue = "{path.as_posix()}")
        ask first [mm] = b.first_pass.bore
        ask bore [mm] = b.bore
        ask needed [kN] = b.C10_required
        ask C10 [kN] = b.C10
    """)
    assert found == pytest.approx({"first": 20, "bore": 25, "needed": 18.7, "C10": 30})


def choosing_from(path):
    return f"""
        let b = rolling_bearing(1.3 kN, life = 1000 Mrev, catalogue = "{path.as_posix()}")
        ask bore [mm] = b.bore
        ask C10 [kN] = b.C10
    """


@pytest.mark.parametrize(
    "content",
    [
        b"bore_mm,C10_kN\n30,19.5\n25,12\n25,14.5\n20,12.7\n",
        '\ufeffOur stock,,\r\nBore code,Bore (mm),C [N]\r\nx,20,"12,700"\r\ny,25,"14,500"\r\n,,\r\n'.encode(),
        "sep=;\r\nGröße;Bore [mm];C10 [kN]\r\nä;20;12,7\r\nö;25;14,500\r\n".encode("cp1252"),
        "BORE cm\tc10 kN\n2\t12.7\n2.5\t14.5\n".encode("utf-16"),
    ],
)
def test_a_catalogue_as_spreadsheets_save_it(tmp_path, content):
    path = tmp_path / "stock.csv"
    path.write_bytes(content)
    problem = compiled(choosing_from(path))
    assert nominal(problem) == pytest.approx({"bore": 25, "C10": 14.5})
    assert problem.model.files == [path]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot read this catalogue"),
        ("", "no row has the headings"),
        ("bore_mm,C10_kN\n", "no bearings under the headings"),
        ("bore,C10_kN\n1,2", "column `bore`: the heading needs the unit of a length"),
        ("bore_mm,C10_KN\n1,2", "unknown unit `KN`"),
        ("bore_mm,C10_kN,C (N)\n1,2,3", "already a column for `C10`"),
        ("bore_mm,C10_kN\n1,2\n3,n/a", "row 3, column `C10`: `n/a` is not a positive number"),
        ("bore_mm,C10_kN\n1,2\n\n3", "row 4, column `C10`: this cell is empty"),
    ],
)
def test_a_bad_catalogue(tmp_path, content, message):
    path = tmp_path / "stock.csv"
    if content is not None:
        path.write_text(content)
    assert message in refusal(choosing_from(path))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("reliability = 95", "must lie between 0 and 1"),
        ("reliability = 0.8, form = approximate", "0.90 or more"),
        ("reliability = 0.9, rating_life = 5e6 rev", "add `weibull ="),
        ("reliability = 0.9, weibull = weibull(4.459, 0.02, 1.483)", "x0 < theta"),
        ("shared_by = 2", "`shared_by` needs `reliability`"),
        ("thrust = 1 kN", "`C0` is needed"),
        ("thrust = 1 kN, C0 = 1 kN", "past the end of the table"),
        ("thrust = 1 kN, kind = roller", "is for ball bearings"),
        ('catalogue = "02 deep-grove"', "did you mean `02 deep-groove`"),
        ('catalogue = "02 cylindrical", kind = ball', "holds roller bearings"),
        ('catalogue = "02 cylindrical", rating_life = 90e6 rev', "must be 1e6 revolutions"),
        ('catalogue = "02 deep-groove", thrust = 1 kN, bore = 33 mm', "no bearing with a bore of 33 mm"),
    ],
)
def test_refusals(arguments, message):
    assert message in refusal(f"ask C [kN] = rolling_bearing(1 kN, life = 9 Mrev, {arguments}).C10_required")


def test_a_duty_beyond_the_catalogue():
    assert "the strongest has" in refusal(library("bearing-thrust").source.text, Fr=40)


def test_a_catalogue_with_the_makers_own_headings(tmp_path):
    path = tmp_path / "maker.csv"
    path.write_text("No.,D (mm),d (mm),B (mm),Cr (kN),C0r (kN)\n6205,52,25,15,14.8,7.8\n6206,62,30,16,20.3,11.2\n")
    found = answers(f"""
        let chosen = rolling_bearing(2 kN, life = 1e9 rev, catalogue = "{path.as_posix()}")
        ask d [mm] = chosen.bore
        ask D [mm] = chosen.outer_diameter
        ask B [mm] = chosen.width
        ask C0 [kN] = chosen.C0
    """)
    assert found == pytest.approx({"d": 30, "D": 62, "B": 16, "C0": 11.2})


def test_catalogues_of_one_name_in_two_folders_are_kept_apart(tmp_path):
    chosen = 'rolling_bearing(1 kN, life = 1 Mrev, catalogue = "stock.csv").bore'
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared/stock.csv").write_text("bore_mm,C10_kN\n20,10\n")
    (tmp_path / "shared/usual.prob").write_text(f"let usual = {chosen}")
    (tmp_path / "stock.csv").write_text("bore_mm,C10_kN\n30,10\n")
    (tmp_path / "main.prob").write_text(f'use "shared/usual.prob"\nask theirs [mm] = usual\nask ours [mm] = {chosen}')
    assert nominal(load_problem(tmp_path / "main.prob")) == pytest.approx({"theirs": 20, "ours": 30})
