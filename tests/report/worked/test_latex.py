import pytest

from grader.report.worked.latex import breakable, fill, summands, unstacked, with_subscript, without_dots
from grader.report.worked.plain import plain

FORCE, LENGTH = r"4\,\text{N}", r"3\,\text{m}"


@pytest.mark.parametrize(
    ("template", "arguments", "printed"),
    [
        ("#1 - #2", ["a", "b - c"], "a − (b − c)"),
        ("#1 + #2", ["a - b", "c - d"], "a − b + c − d"),
        ("#1 + #2", ["a", "-2"], "a + (−2)"),
        (r"#1 \cdot #2", ["a + b", "c"], "(a + b) c"),
        (r"#1 \cdot #2", [FORCE, LENGTH], "(4 N)(3 m)"),
        (r"#1 \cdot #2", ["2", "3"], "2 · 3"),
        (r"#1 \cdot #2", [r"\text{life}", "n"], "life · n"),
        ("2 #1", ["3"], "2(3)"),
        ("{#1}^2", [LENGTH], "(3 m)²"),
        ("{#1}^2", ["-3"], "(−3)²"),
        ("{#1}^{#2}", ["{a}^{2}", "b + 1"], "(a²)^(b + 1)"),
        ("{#1}^2", [r"\frac{a}{b}"], "(a / b)²"),
        (r"\frac{#1}{#2}", ["a + b", r"2 \cdot c"], "(a + b) / (2 c)"),
        ("a^{1/#1}", ["-2"], "a^(1 / (−2))"),
        (r"\text{not } #1", ["a < b"], "not (a < b)"),
        (r"#1 \text{ and } #2", ["a < b", r"c \text{ or } d"], "a < b and (c or d)"),
    ],
)
def test_a_formula_gets_the_brackets_that_it_needs(template, arguments, printed):
    assert plain(without_dots(fill(template, arguments))) == printed


def test_only_what_is_wider_than_a_page_is_written_with_brackets():
    wide = " + ".join(["1000"] * 12)
    assert breakable(rf"-\frac{{{wide}}}{{2 a}}") == rf"-\lbrack {wide} \rbrack / \left(2 a\right)"
    assert breakable(rf"\sqrt{{{wide}}}") == rf"\lbrack {wide} \rbrack^{{1/2}}"
    for kept in (r"\frac{a + b}{2}", rf"\sqrt{{{wide}}} b"):
        assert breakable(kept) == kept


def test_a_line_breaks_only_between_the_terms_of_its_outermost_sum():
    assert summands(r"M = -a + \frac{b - c}{2} - d") == ["M = -a ", r"+ \frac{b - c}{2} ", "- d"]


@pytest.mark.parametrize(
    ("symbol", "printed"),
    [("M", "M_B"), (r"\sigma_b", "σ_b,B"), ("S_e'", "S_e,B′"), ("F_e^{(1)}", "F_e,B^(1)"), ("a/b", "(a / b)_B")],
)
def test_any_symbol_takes_one_more_subscript(symbol, printed):
    assert plain(with_subscript(symbol, "B")) == printed


@pytest.mark.parametrize(
    ("stacked", "flat"),
    [
        (r"\frac{1}{1 + \frac{a}{b c}}", r"\frac{1}{1+a/\left(bc\right)}"),
        (r"\frac{\frac{a + b}{2} c}{d}", r"\frac{\left(\left(a+b\right)/2\right)c}{d}"),
        (r"\frac{1}{{\frac{a}{b}}^2}", r"\frac{1}{{\left(a/b\right)}^2}"),
        (r"x^{\frac{1}{3}} + \frac{a}{b}", r"x^{1/3}+\frac{a}{b}"),
    ],
)
def test_a_fraction_within_a_fraction_keeps_its_meaning_on_one_line(stacked, flat):
    assert unstacked(stacked).replace(" ", "") == flat
