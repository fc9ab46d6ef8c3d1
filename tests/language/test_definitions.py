import itertools
import math
import textwrap
from pathlib import Path

import pytest

from grader.errors import SpecError
from grader.language import files
from grader.language.compiler import load_problem
from grader.language.solution import solve
from tests.cli.running import grader
from tests.support import answers, compiled, nominal, refusal

VALVE = Path(__file__).with_name("definitions") / "valve-spring.prob"


def written(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.prob").write_text(textwrap.dedent(text), encoding="utf-8")
    return folder / "main.prob"


def refused(path, **settings):
    with pytest.raises(SpecError) as caught:
        solve(load_problem(path, settings))
    return str(caught.value)


def test_a_spring_from_a_used_file():
    tau = 26 / 21 * 8 * 140 * 18 / (math.pi * 27)
    found = nominal(load_problem(VALVE))
    assert (found["tau"], found["F_max"]) == pytest.approx((tau, 140 * 650 / tau))
    assert grader("verify", VALVE).status == 0
    assert load_problem(VALVE).model.files == [VALVE.with_name("my-springs.prob")]


def test_a_definitions_mistake_is_named_and_followed_through():
    tau, n, *_ = grader("check", VALVE, "tau=237.7", "n=2.735").out.splitlines()
    assert "The wire's curvature raises the stress." in tau
    assert "follow through" in n


def test_the_printed_formula_comes_from_the_expression():
    printed = grader("explain", VALVE).out
    assert "K = (4 C + 2) / (4 C − 3) = (4 · 6 + 2) / (4 · 6 − 3) = 1.238" in printed
    assert "3 mm > 3 mm. The condition is not met.\n  allowed = 650 MPa" in printed


def test_a_private_definitions_steps_stand_under_its_caller(tmp_path):
    spec = """
        define _half(a)
            let h = a / 2  "Half"
        define whole(a) "A whole thing"
            let w = 3 * _half(a).h + 1  "All"
        given g = 4
        ask w = whole(g).w
    """
    lines = grader("explain", written(tmp_path, main=spec)).out.splitlines()
    assert [above for above, line in itertools.pairwise(lines) if line.startswith("--")] == ["Given", "Whole thing"]


def test_a_failed_requirement_points_into_the_file_and_to_the_call():
    message = refused(VALVE, d="7 mm")
    assert "my-springs.prob:10:13: error: The curvature factor needs an index of at least 3" in message
    assert "valve-spring.prob:9:9: note: in this call" in message


def test_a_fault_in_a_step_that_is_not_asked_for_is_reported(tmp_path):
    words = "define f(d [mm])\n  let a = d\n  let b [N] = d"
    message = refused(written(tmp_path, words=words, main='use "words.prob"\nask a [mm] = f(2 mm).a'))
    assert "words.prob:3:15: error: `b` is to be a force, but this is a length" in message
    assert "main.prob:2:14: note" in message


def test_a_requirement_holds_at_a_root_and_not_at_the_start_of_the_search():
    spec = """
        define f(a)
            let b = a^2
            require a < 5 "too large at {{a}}"
        given g = 9
        ask r = solve(g, f(g).b == %d)
    """
    assert answers(spec % 16)["r"] == pytest.approx(4)
    assert "too large at 6" in refusal(spec % 36)


def test_a_requirement_under_a_step_holds_for_that_step_alone():
    spec = """
        define f(a)
            let b = 2 * a
                require a > 5 "b needs more"
            let c = 3 * a
            warn a < 2 "rather small"
        ask r = f(1).%s
    """
    assert "b needs more" in refusal(spec % "b")
    assert [each.message for each in solve(compiled(spec % "c")).warnings()] == ["rather small"]


def test_if_picks_for_each_student_and_excuses_the_other_branch():
    spec = """
        define root(a)
            let r = sqrt(a)
            require a >= 0 "negative"
            gives r
        given g = 4 vary [-9, 0, 4]
        ask r = if(g > 0, root(g), g == 0, 7, root(-g))
        ask v [N] = if(g > 0, 2 N * x, 0).x
    """
    solution = solve(compiled(spec), "seed", [f"s{i}" for i in range(30)])
    assert set(zip(solution.givens["g"], solution.answers["r"], solution.answers["v"], strict=True)) == {
        (-9, 3, 0),
        (0, 7, 0),
        (4, 2, 2),
    }
    assert "negative" in refusal(spec.replace("root(-g)", "root(g)"), g=-9)


OPTIONS = """
    define coil(d [mm], D [mm] = C * d, C [] = D / d, F [N] optional, ends [plain, ground] = plain)
        let extra = if(ends == ground, 2, 0)
        let M [N*m] = F * D
        let load [N] = if(stated(F) and F > 0, F, 1 N)
        require F < 10 N "overloaded"
    define outer(F [N] optional, ends [plain, ground] = ground)
        gives coil(1 mm, C = 4, F = F, ends = ends)
    given ground = 1
"""


@pytest.mark.parametrize(
    ("ask", "value"),
    [
        ("= coil(2 mm, 12 mm).C", 6),
        ("[mm] = coil(2 mm, C = 5).D", 10),
        ("= coil(2 mm, C = 5).extra", 0),
        ("= coil(2 mm, ends = ground).extra", 2),
        ('= coil(2 mm, ends = "ground").extra', 2),
        ("[N] = coil(2 mm).load", 1),
        ("[N] = outer().load", 1),
        ("[N*mm] = outer(3 N).M", 12),
        ("= outer().extra", 2),
    ],
)
def test_optional_and_chosen_parameters(ask, value):
    assert answers(f"{OPTIONS}\n    ask a {ask}")["a"] == pytest.approx(value)


@pytest.mark.parametrize(
    ("ask", "said"),
    [
        ("[mm] = coil(2 mm).D", "`coil` needs `D` or `C`"),
        ("[N*m] = coil(2 mm, C = 5).M", "`coil` needs `F`"),
        ("= coil(2 mm, ends = grund).extra", "did you mean `ground`?"),
        ("= coil(2 N).extra", "a length is needed here, but this is a force"),
        ("= coil(2 mm, C = 5 turns).extra", "2π"),
        ("= coil(2 mm, F = 11 N).extra", "overloaded"),
        ("= coil(2 mm).extr", "did you mean `extra`?"),
        ("= coil(2 mm)", "pick one of"),
        ("= count_stated(ground)", "`count_stated` takes the names of parameters"),
        ("= stated(ground)", "`stated` takes the name of a parameter"),
    ],
)
def test_bad_calls(ask, said):
    assert said in refusal(f"{OPTIONS}\n    ask a {ask}")


def test_definitions_take_and_give_built_in_things():
    found = answers("""
        define square(a [mm])
            gives rectangle(a, a)
        define weakened(m [material], share)
            gives material(Sy = share * m.Sy)
        define pulled(s [section], F [N], m [material])
            let sigma [MPa] = F / s.A
            gives plane_stress(sx = sigma, material = m)
        define doubled(e [element], p [pulled])
            let sum [MPa] = e.sx + p.sigma
        define weight(at [point], m [kg])
            gives force(at, -m * 10 m/s^2 * y)
        element e = pulled(square(10 mm), 5 kN, weakened("1020 HR", 0.5))
        point A = (0, 0) m
        point B = (2, 0) m
        body beam = bar(A, B, section = square(10 mm))
        support fixed(A)
        load weight(B, 3 kg)
        ask n = safety(e, von_mises)
        ask sum [MPa] = doubled(e, e).sum
        ask tau [MPa] = e.tau_max
        ask M [N*m] = reaction_moment(A).z
    """)
    assert found == pytest.approx({"n": 105 / 50, "sum": 100, "tau": 25, "M": 60})


def test_an_unknown_inside_a_definition():
    spec = """
        define cube(V [m^3] optional)
            let made [m^3] = a^3
            unknown a [m] where made == V
            let one = 1
            require a < 9 m "too large"
        given V = 27 m^3
    """
    assert answers(spec + "    ask a [m] = cube(V).a\n        ask b [m^3] = cube(2 * V).made") == pytest.approx(
        {"a": 3, "b": 54}
    )
    assert answers(spec + "    ask one = cube().one") == {"one": 1}
    assert "needs `V`" in refusal(spec + "    ask a [m] = cube().a")


def test_assuming_reaches_a_step_and_a_parameter_of_one_call_alone():
    found = answers("""
        define f(a, b)
            let c = a * b
            let d = c + a
        let p = f(2, 5)
        let q = f(2, 6)
        ask r = assuming(p.d + q.d, p.c = 0)
        ask s = assuming(p.d + q.d, p.a = 1)
    """)
    assert found == {"r": 2 + 14, "s": 6 + 14}


def test_an_authors_word_wins_but_leaves_the_library_alone(tmp_path, monkeypatch):
    (tmp_path / "topic.prob").write_text('define shipped(a)\n  let b = sqrt(a)\n  require a > 0 "not positive"')
    monkeypatch.setattr(files, "LIBRARY", tmp_path)
    monkeypatch.setattr(files, "homes", lambda: {"shipped": "topic.prob"})
    assert answers("define sqrt(a)\n  gives -a\nask a = sqrt(9)\nask b = shipped(9).b") == {"a": -9, "b": 3}
    assert answers("define shipped(a)\n  gives 1\nask b = shipped(9)") == {"b": 1}
    assert refusal("ask b = shipped(-9).b").startswith("test.prob:1:9: error: not positive")


def test_a_file_used_twice_and_its_constants(tmp_path):
    path = written(
        tmp_path,
        base="let g = 10 m/s^2\ndefine weight(m [kg])\n  gives m * g",
        more='use "base.prob"\ndefine twice(m [kg])\n  gives 2 * weight(m)',
        main='use "base.prob"\nuse "more.prob"\ngiven g = 7\nask W [N] = twice(3 kg)\nask g',
    )
    assert nominal(load_problem(path)) == {"W": 60, "g": 7}


@pytest.mark.parametrize(
    ("texts", "said"),
    [
        ({"main": 'use "none.prob"\nask a = f(1)'}, "cannot read"),
        ({"main": 'use "b.prob"\nask a = 1', "b": 'use "main.prob"'}, "main.prob → b.prob → main.prob"),
        ({"main": 'use "b.prob"\nask a = 1', "b": "given d = 1"}, "cannot have `given`"),
        ({"main": 'use "b.prob"\nask a = f(1)', "b": "define f(a)\n  gives a +"}, "b.prob:2:"),
        ({"main": 'use "b.prob"\ndefine f(a)\n  gives a\nask a = 1', "b": "define f(a)\n  gives a"}, "already defined"),
        ({"main": "define f(a)\n  gives g(a)\ndefine g(a)\n  gives f(a)\nask a = f(1)"}, "f → g → f"),
        ({"main": "define f(a)\n  let b = c\n  let c = b\nask a = f(1).b"}, "b → c → b"),
        ({"main": "define f(a)\n  let a = 1\nask a = 1"}, "`a` is already defined"),
        ({"main": "define f(a [mmm])\n  gives a\nask a = f(1)"}, "unknown unit `mmm`"),
        ({"main": "define f(a)\n  let b = a\n  require a > 0\nask a = 1"}, "needs a message"),
        ({"main": 'define f(a)\n  let b = a symbol "{"\nask a = f(1).b'}, "not a symbol"),
        ({"main": 'define f(a)\n  let b = a\n    mistake c "m"\n  let c = b + 1\nask a = f(1).b'}, "a later step"),
        ({"main": 'define f(a)\n  let b = a\n    mistake 1 N "m"\nask a = f(1).b'}, "but this is a force"),
        ({"main": "define f(e [p, q])\n  gives if(e == r, 1, 2)\nask a = f(p)"}, "never `r`"),
        ({"main": "given g = 1\nask a [mm^2] = if(g > 0, circle(1 mm), circle(2 mm)).A"}, "cannot choose a section"),
        ({"main": "given g = 1\nask a = if(g > 0, 1, 2 N)"}, "cannot choose between"),
    ],
)
def test_bad_definitions_give_one_error(tmp_path, texts, said):
    message = refused(written(tmp_path, **texts))
    assert said in message
    assert message.count("error:") == 1


def test_runaway_nesting_is_refused():
    doubling = "".join(f"define f{i + 1}(a)\n  gives f{i}(a + 1) + f{i}(2 * a)\n" for i in range(25))
    assert "limit of 50,000 terms" in refusal(f"define f0(a)\n  gives a\n{doubling}given g = 1\nask r = f25(g)")
    deep = "".join(f"define f{i + 1}(a)\n  gives f{i}(a)\n" for i in range(40))
    assert "limit of 30 deep" in refusal(f"define f0(a)\n  gives a\n{deep}ask r = f40(1)")


def test_the_new_keywords_are_still_free_as_names():
    assert answers("given define = 1\ngiven use = 2\nlet if = 3\nlet warn = 4\nask a = define + use + if + warn") == {
        "a": 10
    }


def test_a_worked_out_default_may_be_unsigned():
    word = "define wheel(F [N], T [N*m] = F * 1 m unsigned)\n    let twice = 2 * T\n"
    asks = compiled(word + "ask T [N*m] = wheel(3 N).T\nask F [N] = wheel(3 N).F").asks
    assert (asks["T"].unsigned, asks["F"].unsigned) == (True, False)


def test_counting_what_a_call_states():
    word = "define some(a optional, b = 2, c optional)\n    gives count_stated(a, b, c)\n"
    assert answers(word + "ask none = some()\nask two = some(5, c = 7)") == {"none": 0, "two": 2}


TWO_CANTILEVERS = """
point A = (0, 0) m
point B = (1, 0) m
point C = (0, 1) m
point D = (2, 1) m
body lower = bar(A, B)
body upper = bar(C, D)
support [fixed(A), fixed(C)]
ask RA [N] = reaction(A).y
ask RC [N] = reaction(C).y
"""


def test_a_defined_load_reaches_every_structure_that_it_acts_on():
    spec = "define apart(P [point], Q [point], F [N])\n  gives [force(P, -F * y), force(Q, F * y)]\n"
    assert answers(f"{spec}load apart(B, D, 5 N){TWO_CANTILEVERS}") == pytest.approx({"RA": 5, "RC": -5})


def test_a_defined_load_at_one_point_may_be_the_reaction_of_another_structure():
    spec = "define down(P [point], F [N])\n  gives force(P, -F * y)\nload down(B, 5 N)\n"
    assert answers(f"{spec}load down(D, 2 * reaction(A).y){TWO_CANTILEVERS}") == pytest.approx({"RA": 5, "RC": 10})
