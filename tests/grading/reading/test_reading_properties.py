import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.grading.reading import read_answer, read_yes_no, uses_decimal_comma
from grader.units import parse_unit

quick = settings(derandomize=True, database=None, deadline=None, max_examples=300)

POUND, INCH = 4.4482216152605, 0.0254
# For each ask, spellings and their sizes in the ask's unit.
SIZES = {
    "N": {"": 1, "N": 1, "kN": 1e3, "kilonewtons": 1e3, "lbs": POUND, "kips": 1e3 * POUND},
    "N*m": {"Nm": 1, "kN-m": 1e3, "N·mm": 1e-3, "in-lb": POUND * INCH, "kip ft": 12e3 * POUND * INCH},
    "MPa": {"MPa": 1, "GPa": 1e3, "N/mm²": 1, "kN/m2": 1e-3, "ksi": POUND / INCH**2 / 1e3},
    "mm^4": {"m^4": 1e12, "cm4": 1e4, "in⁴": 25.4**4},
    "rpm": {"rev/min": 1, "Hz": 60, "rad/s": 30 / math.pi},
}
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
POWERS = ["e{}", "E{:+03d}", " x 10^{}", "*10**{}", "(10^{})", "(10)^{}", "×10^({})", " \\times 10^{{{}}}"]
PIECES = [
    *"0123456789.,'\"/^*-+ ()[]{}=$\\%°#e×²⁻½√",
    *("10^", "1/", "ft", "in", "lb", "k", "M", "mn", "nm", "deg", "min", "C", "million ", "per ", "sq ", "GPa^12"),
]
asks = st.sampled_from([*SIZES, "", "deg", "degF", "in", "cycles"]).map(parse_unit)
noise = st.text(max_size=220) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join)


@st.composite
def numbers(draw):
    """A size, and one way to type it."""
    whole, part = draw(st.integers(0, 10**9)), draw(st.sampled_from(["0", "5", "25", "0625"]))
    group, mark = draw(st.sampled_from(["_.", "_,", ",.", ".,", " .", " ,", "'.", "\u202f,"]))
    text = f"{whole:_}".replace("_", group.strip("_")) + mark + part
    power = draw(st.none() | st.integers(-20, 20))
    if power is not None:
        text += draw(
            st.sampled_from([*(form.format(power) for form in POWERS), f" × 10{str(power).translate(RAISED)}"])
        )
    return float(f"{whole}.{part}e{power or 0}"), text


@quick
@given(numbers(), st.sampled_from(list(SIZES)), st.booleans(), st.data())
def test_a_value_in_any_style_reads_back(number, asked_in, decimal_comma, data):
    size, digits = number
    spelling = data.draw(st.sampled_from(list(SIZES[asked_in])))
    recase = data.draw(st.sampled_from([str, str.lower, str.upper, str.title]))
    sign = data.draw(st.sampled_from(["", "+", "-", "−", "– "]))
    space = data.draw(st.sampled_from(["", " ", "\u00a0"]))
    frame = data.draw(st.sampled_from(["{}", "σ_1 = {}", "≈{}", "${}$", "{}.", " '{} "]))
    reading = read_answer(frame.format(sign + digits + space + recase(spelling)), parse_unit(asked_in), decimal_comma)
    expected = size * SIZES[asked_in][spelling] * (1 if sign in "+" else -1)
    assert reading.value == pytest.approx(expected, rel=1e-9, abs=0)


@quick
@given(
    st.integers(0, 99), st.integers(0, 11), st.integers(1, 15), st.sampled_from(["{} ft {} {}/16 in", "{}'-{}-{}/16\""])
)
def test_feet_inches_and_sixteenths_add_up(feet, inches, sixteenths, form):
    reading = read_answer("-" + form.format(feet, inches, sixteenths), parse_unit("in"))
    assert reading.value == pytest.approx(-(12 * feet + inches + sixteenths / 16))


@quick
@given(st.sampled_from(["", "5", "5 "]), noise, asks, st.booleans())
def test_any_text_gives_a_finite_number_or_a_reason(start, text, unit, decimal_comma):
    for reading in (read_answer(start + text, unit, decimal_comma), read_yes_no(text)):
        has_number = reading.status in ("value", "wrong_dimension")
        assert math.isfinite(reading.value) == bool(reading.echo) == has_number
        assert bool(reading.problem) == (reading.status in ("unreadable", "wrong_dimension"))
    assert not uses_decimal_comma([text, "1.5"])


@quick
@given(numbers(), st.sampled_from("?!&<>±@€☃\x07"), st.data())
def test_a_stray_character_is_never_dropped(number, stray, data):
    text = f"{number[1]} kN·m"
    place = data.draw(st.integers(0, len(text)))
    assert read_answer(text[:place] + stray + text[place:], parse_unit("N*m")).status == "unreadable"


@quick
@given(st.floats(-1e9, 1e9), st.sampled_from([s for sizes in SIZES.values() for s in sizes]), asks)
def test_a_name_in_front_changes_nothing(value, spelling, unit):
    typed = f"{value:.5g} {spelling}".strip()
    assert read_answer(typed, unit) == read_answer(f"x = {typed}", unit)


@pytest.mark.parametrize("piece", [*PIECES, "k ", "x=", "mn ", "\\boxed{", " 000", ",00", "(m)^12"])
def test_long_repeats_end_with_a_result(piece):
    for typed in (piece * 200, f"1 {piece * 200}"[:199] + "?", piece * 10**5 + "?"):
        reading = read_answer(typed, parse_unit("MPa"))
        assert reading.status == "unreadable" or "?" not in typed
