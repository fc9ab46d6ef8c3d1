import base64
import io
import math
import re
import warnings
import zipfile
from xml.etree import ElementTree

import pytest

from tests.banks import canvas_questions, exported, moodle_bands, moodle_mark, moodle_questions, plain
from tests.cli.running import grader
from tests.support import SPECS

KINDS = """
problem "Every kind"
text "A force of {{P}} acts at {{a}}."
given P = 10 kN  vary 10 .. 90 step 1
given a = 30 deg vary [30, 40]

ask F [kN] = P * cos(a)  points 1.5
    mistake P * sin(a) "Use the cosine: {1:NM:=2} ~ #3 \\\\ <b> & }" credit 50 %
    mistake 1.03 * P * cos(a) "Close."
ask size [kN] = -P  unsigned
ask turn [deg] = a  modulo 180 deg  tolerance 0.5 deg
ask count = P / 1 kN  exact  points 0.25
ask zero [kN] = P - P
ask either [kN] = 2 * P  accept 3 * P
ask heavy = P > 50 kN
ask least = which_least("a, b" = P, "c~{d}#" = 50.5 kN)
ask V [kN] = P * x - 2 * P * y
"""
PIXEL = base64.b64decode("iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==")


def spec_in(folder, text):
    (folder / "test.prob").write_text(text, encoding="utf-8")
    return folder / "test.prob"


def numbers(question):
    """Those that the student is shown."""
    return map(float, re.search(r"force of (\d+)\skN acts at (\d+)", plain(question.page)).groups())


@pytest.fixture(scope="module")
def kinds(tmp_path_factory):
    return spec_in(tmp_path_factory.mktemp("kinds"), KINDS)


@pytest.fixture(scope="module")
def cloze(kinds):
    return exported(kinds, "moodle", 6)


@pytest.mark.parametrize("name", ["gear-shaft", "plane-stress"])
def test_each_key_is_what_solve_gives_for_its_code(name, tmp_path):
    spec = spec_in(tmp_path, (SPECS / f"{name}.prob").read_text(encoding="utf-8"))
    for moodle, canvas in zip(exported(spec, "moodle", 2), exported(spec, "qti", 2), strict=True):
        answers = grader("solve", spec, "--variant", moodle.code, "--json").json["answers"].values()
        key = [each["value"] for each in answers]
        assert canvas.code == moodle.code
        assert [moodle_bands(gap)[0][0] for gap in moodle.boxes] == pytest.approx(key, rel=1e-11)
        assert [float(texts[0]) for texts in canvas.boxes] == pytest.approx(key, rel=1e-5)
        steps = grader("explain", spec, "--variant", moodle.code.lower()).out.strip()
        assert steps in plain(moodle.feedback) and steps in plain(canvas.feedback)
        assert "<svg" not in moodle.page + canvas.page
        sketch, *_ = re.findall(r'src="@@PLUGINFILE@@/(\w+\.svg)"', moodle.page)
        assert f'src="%24IMS-CC-FILEBASE%24/images/{sketch}"' in canvas.page
        assert base64.b64decode(moodle.files[sketch]) == canvas.files[f"images/{sketch}"]
        assert ElementTree.fromstring(canvas.files[f"images/{sketch}"]).tag == "{http://www.w3.org/2000/svg}svg"


def test_moodle_takes_each_kind_of_right_answer_and_no_more(cloze):
    for question in cloze:
        P, a = numbers(question)
        F, size, turn, count, zero, either, heavy, least, *vector = question.boxes
        cases = [
            (F, [P * math.cos(math.radians(a)) * k for k in (0.9801, 1.0199)], [P * math.cos(math.radians(a)) * 1.021]),
            (size, [P, -P], [0]),
            (turn, [a + 0.5, a - 180, a + 180, a - 360], [a + 0.51, a + 90]),
            (count, [P], [P + 0.01]),
            (zero, [0], [1e-6]),
            (either, [2 * P, 3.05 * P], [2.5 * P]),
            *((gap, [value], [value + 9]) for gap, value in zip(vector, [P, -2 * P, 0], strict=True)),
        ]
        for gap, right, wrong in cases:
            assert [moodle_mark(gap, each)[0] for each in right + wrong] == [100] * len(right) + [0] * len(wrong)
        assert {each.answer: each.score for each in heavy.options} == {"yes": 100 * (P > 50), "no": 100 * (P <= 50)}
        assert [each.score for each in least.options] == [100 * (P <= 50), 100 * (P > 50)]
        assert [gap.sub_grade for gap in question.boxes] == [18, 12, 12, 3, 12, 12, 12, 12, 4, 4, 4]


def test_moodle_names_slips_and_pays_mistakes_but_never_over_a_right_answer(cloze):
    for question in cloze:
        P, a = numbers(question)
        right, F = P * math.cos(math.radians(a)), question.boxes[0]
        credit, words = moodle_mark(F, 1.015 * P * math.sin(math.radians(a)))
        # The parser has decoded the entities. Moodle then drops the backslashes, and the browser decodes what is left.
        assert (credit, plain(words.replace("\\#", "#"))) == (
            50,
            "Not correct. Use the cosine: {1:NM:=2} ~ #3 \\\\ <b> & }",
        )
        assert "sign" in moodle_mark(F, -right)[1]
        assert moodle_mark(F, 1.025 * right) == (0, "Not correct. Close.")
        for gap in (gap for gap in question.boxes if gap.sub_type == "NUMERICAL"):
            bands = moodle_bands(gap)
            for middle, reach, *_ in (each for each in bands if each[3]):
                assert all(abs(middle - other) > reach + own for other, own, _, words in bands if not words)


def test_canvas_blanks_list_every_rounding_within_tolerance(kinds):
    for question in exported(kinds, "qti", 4):
        P, a = numbers(question)
        F, size, turn, count, zero, either, heavy, least, *vector = question.boxes
        right = P * math.cos(math.radians(a))
        assert all(abs(float(text) - right) <= 0.02 * right for text in F)
        near = (f"{right * k / 1000:.3g}" for k in range(970, 1030))
        assert {text for text in near if abs(float(text) - right) < 0.02 * right} <= set(F)
        assert {f"{P:g}", f"{-P:g}", f"{P:.1f}"} <= set(size)
        assert {f"{a - 180:g}", f"{a + 0.4:g}"} <= set(turn)
        assert (set(map(float, count)), set(map(float, zero))) == ({P}, {0})
        assert {f"{2 * P:g}", f"{3 * P:g}"} <= set(either)
        assert (heavy, least[0]) == (["yes" if P > 50 else "no"], "c~{d}#" if P > 50 else "a, b")
        assert [float(texts[0]) for texts in vector] == [P, -2 * P, 0]


def test_a_choice_among_many_is_typed(tmp_path):
    options = ", ".join(f'"No. {n}" = {abs(n - 7)}' for n in range(13))
    (question,) = exported(spec_in(tmp_path, f"ask best = which_least({options})"), "moodle", 1)
    (gap,) = question.boxes
    assert (gap.sub_type, [each.answer for each in gap.options]) == ("SHORTANSWER", ["No. 7", "No.7"])


def test_canvas_keeps_the_tolerance_of_a_lone_number_that_it_can_hold(tmp_path):
    (question,) = exported(spec_in(tmp_path, "ask F [N] = 50 N unsigned"), "qti", 1)
    assert question.boxes == [[(49, 51), (-51, -49)]]
    (question,) = exported(spec_in(tmp_path, "ask e = 0.0000123456 tolerance 0.01 %"), "qti", 1)
    assert {"0.0000123456", "0.000012346"} <= set(question.boxes[0]) and "(to 5 figures)" in question.page


def test_another_qti_library_reads_the_groups_of_an_assignment(tmp_path, kinds):
    spec_in(tmp_path, 'problem "Other"\ngiven n = 1 vary [1, 2, 3]\nask a = n\nask b = 2 * n')
    (tmp_path / "kinds.prob").write_text(KINDS)
    (tmp_path / "hw.toml").write_text('problems = ["kinds.prob", { file = "test.prob", weight = 2 }]')
    questions = exported(tmp_path / "hw.toml", "qti", 2)
    text = next(content for name, content in questions[0].files.items() if b"<questestinterop" in content)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from pyslet.qtiv1.common import MatText
        from pyslet.qtiv1.xml import QTIDocument

        (document := QTIDocument()).read(src=io.BytesIO(text))
        groups = document.root.Assessment.SectionMixin[0].SectionItemMixin
        assert [(each.title, len(each.SectionItemMixin)) for each in groups] == [("Every kind", 2), ("Other", 2)]
        for item, question in zip(groups[1].SectionItemMixin, questions[2:], strict=True):
            _, *blanks = item.Presentation.get_children()
            labels = [
                [label.find_children_depth_first(MatText) for label in each.render.get_children()] for each in blanks
            ]
            texts = [[next(found).get_value() for found in each] for each in labels]
            assert texts == question.boxes
    assert re.findall(rb"<points_per_item>(.*?)<", text) == [b"8.75", b"4"]


def test_an_author_s_text_stays_text(tmp_path):
    (tmp_path / "dot.png").write_bytes(PIXEL)
    words = "{1:NUMERICAL:=5} {#1} ]]> <b>&lt; [sg1_a] @@PLUGINFILE@@/x"
    spec = spec_in(
        tmp_path,
        f'problem "A/B <&>"\ntext """`{words}` $\\frac{{a}}{{2}}$ ![Dot](dot.png)"""\nask a = 1 "`{words}`"\nask b = 2',
    )
    (moodle,), (canvas,) = exported(spec, "moodle", 1), exported(spec, "qti", 1)
    assert len(moodle.boxes) == len(canvas.boxes) == 2
    assert (
        plain(moodle.page).replace("\u2060", "").count(words)
        == plain(canvas.page).replace("\u2060", "").count(words)
        == 2
    )
    assert "<mfrac>" in moodle.page and "<mfrac>" in canvas.page and moodle.page.count("@@PLUGINFILE@@") == 1
    assert [*map(base64.b64decode, moodle.files.values())] == [PIXEL] and PIXEL in canvas.files.values()
    assert ElementTree.parse(tmp_path / "bank.xml").findtext(".//category/text") == "$course$/top/A//B <&>"


def test_variants_differ_and_follow_the_seed(tmp_path):
    spec = spec_in(tmp_path, "given n = 1 vary 1 .. 40 step 1\nrequire n < 31\nask a = n")
    ran = grader("export", spec, "--format", "moodle", "--variants", 35, "--out", tmp_path / "all.xml")
    assert "allow only 30 variants" in ran.err
    assert sorted(moodle_bands(each.boxes[0])[0][0] for each in moodle_questions(tmp_path / "all.xml")) == [
        *range(1, 31)
    ]
    first, again, other = ([each.code for each in exported(spec, "qti", 5, "--seed", seed)] for seed in "aab")
    assert first == again != other


def test_limits_and_files_that_are_not_ours(tmp_path, kinds):
    def refusal(spec, format, variants, out):
        ran = grader("export", spec, "--format", format, "--variants", variants, "--out", out)
        assert ran.status == 2
        return ran.err

    out = tmp_path / "bank.zip"
    assert "1<=x<=500" in refusal(kinds, "qti", 501, out)
    assert "not a question bank" in refusal(kinds, "moodle", 1, kinds) and kinds.read_text() == KINDS
    long = spec_in(tmp_path, f'text "{"$x_1$ " * 200}"\nask a = 1')
    assert "room for 15,000" in refusal(long, "qti", 1, out)
    (tmp_path / "big.png").write_bytes(PIXEL + bytes(300_000))
    large = spec_in(tmp_path, 'text "![](big.png)"\ngiven n = 1 vary 1 .. 200 step 1\nask a = n')
    assert "limit is 50 MB" in refusal(large, "moodle", 150, out) and not out.exists()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("s001.txt", "a = 1")
    assert "not a question bank" in refusal(kinds, "qti", 1, out)
    out.unlink()
    assert exported(large, "qti", 2) and len(canvas_questions(out)) == 2
