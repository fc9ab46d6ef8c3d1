import base64
import html
import re

import pytest

from grader.errors import SpecError
from grader.language.compiler import compile_problem
from grader.language.solution import solve
from grader.report.markup import problem_text, prompt, symbol, text_faults, unit_text
from grader.units import parse_unit

PNG = b"\x89PNG\r\n\x1a\n" + bytes(16)
REST = """
given M = -1200 lbf*in  vary -1500 .. -500 step 1
given a = 30 deg
let E = 3e7 psi
point P = (1, -2, 0) in
ask twice [lbf*in] = 2 * M  "Twice {{M}}, <b>$M_2$</b>"
ask tau_max [psi] = E
"""


def solved(text, folder, *variants):
    return solve(compile_problem(f'text """\n{text}\n"""{REST}', folder / "test.prob"), *variants)


def page(text, folder):
    solution = solved(text, folder)
    return str(problem_text(solution.problem.text, solution, 0))


def words(markup):
    return html.unescape(re.sub(r"<[^>]+>", "", markup)).replace("\xa0", " ").strip()


def test_values_are_filled_in_with_their_units(tmp_path):
    assert words(page("**{{M}}** at {{ a }}, {{E}}, {{P}}", tmp_path)) == (
        "−1200 lbf·in at 30°, 3 × 10⁷ psi, (1, −2, 0) in"
    )


def test_values_are_filled_in_inside_mathematics(tmp_path):
    shown = page(r"$\frac{{{M}}}{2} + {{a}}^2 \text{ at {{a}}}$", tmp_path)
    assert "<mfrac><mrow><mtext>−1200\xa0lbf·in</mtext></mrow>" in shown
    assert words(shown).endswith("(30°)2 at 30°")


def test_each_student_sees_their_own_number(tmp_path):
    solution = solved("{{M}}", tmp_path, "seed", ["s1", "s2", "s3"])
    shown = [words(problem_text("{{M}}", solution, row)) for row in range(3)]
    assert shown == [f"−{-value:g} lbf·in" for value in solution.givens["M"]]
    assert len(set(shown)) == 3


def test_tables_align_without_style_attributes(tmp_path):
    shown = page("| a | $b$ |\n|---|--:|\n| 1 | 2 |", tmp_path)
    assert '<td class="right">2</td>' in shown
    assert "style=" not in shown


def test_display_mathematics_and_money(tmp_path):
    assert '<math display="block">' in page("$$\nx^2\n$$", tmp_path)
    assert words(page("It costs $5 or $8.", tmp_path)) == "It costs $5 or $8."


@pytest.mark.parametrize(
    "text",
    [
        "M in N*m and T in kN*m",
        "x**2 + y**2 and (a+b)*(c+d)*e, or 2*-3*.5",
        "(K)_a_(b) and S* or T*",
        "F[N](t)",
        "[1]: Shigley",
        "so that n\n> 2",
        "a moment of\n- 5 kN",
        "$5-$8",
        "5$ and 8$",
    ],
)
def test_an_engineers_signs_are_not_taken_for_markdown(text, tmp_path):
    assert page(text, tmp_path) == f"<p>{html.escape(text)}</p>\n"


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("*Note: M is in N*m.*", "<em>Note: M is in N*m.</em>"),
        ("the *n*th, **bold** and _slanted_", "<em>n</em>th, <strong>bold</strong> and <em>slanted</em>"),
        ("Loads\n- 5 kN\n- 3 kN", "<li>5 kN</li>"),
        ("`$a$` and `b*c`", "<code>$a$</code> and <code>b*c</code>"),
        ('[notes](https://example.org/a_b "$t$")', '<a href="https://example.org/a_b" title="$t$">notes</a>'),
    ],
)
def test_markdown_that_is_meant_still_works(text, marked, tmp_path):
    assert marked in page(text, tmp_path)


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("$90% + x$", "90%+x"),
        (r"$\text{5\% of N\,m}$", "5% of N m"),
        (r"30$^\circ$ and $\pm$5", "30∘ and ±5"),
        (r"It costs $5. Find $\tau$.", "It costs $5. Find τ."),
        (r"\(\sigma\) in \[kN\]", "σ in [kN]"),
        ("$a\n- 5$", "a−5"),
        ("| a | b |\n|---|---|\n| $|x|$ | 2 |", "a b |x| 2"),
    ],
)
def test_mathematics_is_set_whole(text, read, tmp_path):
    assert " ".join(words(page(text, tmp_path)).split()) == read
    assert not list(text_faults(solved(text, tmp_path).problem))


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (r"$\frac{a}$", "error: this mathematics cannot be set"),
        (r"$\SI{5}{kN}$", r"warning: `\SI` cannot be set"),
        ("$a}b$", "warning: the braces"),
        (r"Find \sigma", r"warning: `\sigma` is outside mathematics"),
        ("Find $x and y", "warning: `$x` is outside mathematics"),
        ("| a |\n|---|\n| 1 | 2 |", "warning: this row has more cells"),
    ],
)
def test_text_that_will_not_look_as_meant_is_reported(text, fault, tmp_path):
    (found,) = text_faults(solved(text, tmp_path).problem)
    assert fault in str(found)
    assert found.span.text in text


@pytest.mark.parametrize(
    "text",
    [
        "<b onclick=x>bold</b>",
        r"$\text{<b onclick=x>bold</b>}$",
        r"$\text{&#x3C;b onclick=x&#x3E;}$",
        r"$\operatorname{<b>}$",
        r"$\href{https://example.org}{x} \style{color:red}{y} \class{a}{z}$",
    ],
)
def test_markup_stays_text(text, tmp_path):
    tags = re.findall(r"<[^>]*>", page(text, tmp_path))
    assert all(re.fullmatch(r'</?(p|m[a-z]+)( display="inline"| movablelimits="true")?>', tag) for tag in tags)


@pytest.mark.parametrize("latex", [r"\left( x", "x^", r"\frac{a}", r"\newcommand{\a}{\a\a} \a"])
def test_broken_mathematics_is_refused_at_its_place(latex, tmp_path):
    with pytest.raises(SpecError, match=r"test.prob:2:\d+: error: this mathematics cannot be set"):
        page(f"So ${latex}$.", tmp_path)


def test_an_image_beside_the_spec_is_embedded(tmp_path):
    (tmp_path / "the shaft.png").write_bytes(PNG)
    shown = page("![Shaft](<the shaft.png>)", tmp_path)
    assert f'<img src="data:image/png;base64,{base64.b64encode(PNG).decode()}" alt="Shaft"' in shown


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("gone.png", "there is no image `gone.png`"),
        ("../outside.png", "there is no image `../outside.png`"),
        ("link.png", "there is no image `link.png`"),
        ("https://example.org/a.png", "pages load nothing from outside"),
        ("key.png", "`key.png` is not an image"),
    ],
)
def test_other_images_are_refused(address, cause, tmp_path):
    folder = tmp_path / "course"
    folder.mkdir()
    (tmp_path / "outside.png").write_bytes(PNG)
    (folder / "link.png").symlink_to(tmp_path / "outside.png")
    (folder / "key.png").write_text("the answers")
    with pytest.raises(SpecError, match=rf"test.prob:2:\d+: .*{re.escape(cause)}"):
        page(f"![]({address})", folder)


def test_a_prompt_is_inline_and_falls_back_on_the_name(tmp_path):
    solution = solved("", tmp_path)
    twice, bare = (prompt(ask, solution, 0) for ask in solution.problem.asks.values())
    assert words(twice) == "Twice −1200 lbf·in, <b>M2</b>"
    assert "<p>" not in twice
    assert bare == symbol("tau_max")


@pytest.mark.parametrize(
    ("name", "letter", "subscript"),
    [
        ("sigma_m", "σ", "m"),
        ("tau_max", "τ", "max"),
        ("n_DE", "n", "DE"),
        ("Mmax", "M", "max"),
        ("By", "B", "y"),
        ("Sut", "S", "ut"),
        ("C10", "C", "10"),
        ("sigma1", "σ", "1"),
        ("speed", "speed", ""),
        ("Life", "Life", ""),
        ("phi", "ϕ", ""),
    ],
)
def test_names_are_set_as_symbols(name, letter, subscript):
    shown = str(symbol(name))
    assert words(shown) == letter + subscript
    assert ("<msub>" in shown) == bool(subscript)


@pytest.mark.parametrize(
    ("written", "printed"),
    [("lbf*in", "lbf·in"), ("in^2", "in²"), ("deg", "°"), ("degF", "°F"), ("m*s^-1", "m·s⁻¹"), ("m^0.5", "√m")],
)
def test_units_are_set_for_reading(written, printed):
    assert unit_text(parse_unit(written)) == printed


def test_punctuation_stays_on_the_line_of_its_mathematics(tmp_path):
    kept = re.findall(r'<span class="unbroken">(.*?)</span>', page("Find $a$ and $b$. Then ($c$), $d$ too", tmp_path))
    assert list(map(words, kept)) == ["b.", "(c),"]


def test_a_spec_in_inches_shows_what_it_works_out_in_inches(tmp_path):
    spec = 'text "{{b}}, {{M}}"\ngiven a = 3 in\ngiven F = 20 lbf\nlet b = 2 * a\nlet M = F * a\nask c [in] = b + a'
    solution = solve(compile_problem(spec, tmp_path / "test.prob"))
    assert words(problem_text(solution.problem.text, solution)) == "6 in, 60 lbf·in"
