import json
import re
import subprocess
import sys

import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from grader.cli import preview
from grader.web.preview import Preview, create_app
from tests.support import ROOT

ROD = r'''problem "Rod"
text """A rod of area 100 mm² carries {{F}}. Mind $\sqrt{\frac{2h}{\delta}}$ and $\left(\frac{a}{b}\right)$."""
given F = 5 kN  vary 6 .. 9 step 1
ask sigma [MPa] = F / (100 mm^2)  "Stress"
'''


@pytest.fixture
def spec(tmp_path):
    (path := tmp_path / "rod.prob").write_text(ROD)
    return path


def client_of(spec):
    return TestClient(create_app(Preview(spec)), base_url="http://127.0.0.1")


def test_an_author_writes_breaks_mends_and_tries_a_problem(browser, spec):
    command = [sys.executable, "-m", "grader", "preview", str(spec)]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            page = browser.new_page()
            page.goto(re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0])
            key = page.locator(".try strong").first
            expect(key).to_have_text("50 MPa")

            # With no font but the page's own, a bracket still reaches round its fraction.
            page.add_style_tag(content='math { font-family: "Page Math", serif; }')
            page.evaluate("document.fonts.ready")
            bracket, fraction = (page.locator(f".paper {each}").last.bounding_box() for each in ("mo", "mfrac"))
            assert page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded"]
            assert bracket["height"] > 0.8 * fraction["height"]

            page.get_by_label("Stress").fill("-50 MPa")
            page.keyboard.press("Enter")
            expect(page.get_by_text("Check your sign convention")).to_be_visible()

            page.get_by_label("Stress").fill("25 MPa")
            spec.write_text(ROD.replace("(100 mm^2)", "(100 mm)"))
            expect(page.locator("#findings")).to_contain_text(re.compile(r"rod.prob:4:\d+: error"))
            expect(key).to_have_text("50 MPa")

            spec.write_text(ROD.replace("100 mm", "200 mm"))
            expect(key).to_have_text("25 MPa")
            expect(page.locator(".try .verdict")).to_contain_text("Correct")

            page.get_by_role("button", name="Next variant").click()
            expect(page.get_by_text("Variant 1")).to_be_visible()
            force = int(re.search(r"carries (\d)", page.locator(".paper").inner_text())[1])
            assert force > 5
            expect(key).to_have_text(f"{force * 5} MPa")
        finally:
            process.kill()


def test_a_spec_that_starts_broken_is_mended_in_the_file_that_it_uses(spec):
    spec.write_text('use "parts/area.prob"\n' + ROD.replace("(100 mm^2)", "square(10 mm)"))
    client = client_of(spec)
    assert "1 error" in client.get("/").text
    (spec.parent / "parts").mkdir()
    for side, stress in (("a", "50"), ("4 * a", "12.5")):
        before = client.get("/stamp").text
        (spec.parent / "parts/area.prob").write_text(f"define square(a [m])\n    gives a * {side}\n")
        assert client.get("/stamp").text != before
        assert f"<strong>{stress}\xa0MPa" in client.get("/").text


def test_a_missing_picture_is_watched_for_and_a_file_that_is_not_used_is_not(spec):
    spec.write_text(ROD.replace("A rod", "![Rod](art/final/rod.svg) A rod"))
    client = client_of(spec)
    assert "there is no image" in client.get("/").text
    before = client.get("/stamp").text
    spec.with_name("other.prob").write_text(ROD)
    assert client.get("/stamp").text == before
    (spec.parent / "art/final").mkdir(parents=True)
    (spec.parent / "art/final/rod.svg").write_text("<svg></svg>")
    assert client.get("/stamp").text != before
    assert "data:image/svg+xml" in client.get("/").text


def test_the_command_takes_one_assignment_of_a_course(spec, monkeypatch):
    spec.with_name("course.toml").write_text('assignments = ["rod.prob"]')
    served = []
    monkeypatch.setattr(preview.network, "run_server", lambda app, *_: served.append(app))
    preview.run(spec.with_name("course.toml:rod"), 0)
    assert "<strong>50\xa0MPa" in TestClient(*served, base_url="http://127.0.0.1").get("/").text


def test_a_variant_with_no_answer_and_text_that_cannot_be_set_are_shown_as_errors(spec):
    spec.write_text(ROD + "ask root = sqrt((5.5 kN - F) / F)\n")
    client = client_of(spec)
    assert "<strong>" not in client.get("/?variant=1").text
    assert "have no answer" in client.get("/?variant=1").text
    spec.write_text(ROD + 'ask twice = 2  "$x^$"\n')
    assert all(each in client.get("/").text for each in ("cannot be set", 'id="sheet"', 'id="solution"'))


def test_what_is_typed_stays_text_and_other_hosts_are_refused(spec):
    client = client_of(spec)
    assert "<b>" not in client.get("/", params={"try.sigma": '"><b>', "variant": "<b>"}).text
    assert client.get("/", headers={"Host": "example.org"}).status_code == 400
    assert [path.name for path in spec.parent.iterdir()] == ["rod.prob"]


def test_the_syntax_file_has_every_keyword():
    grammar = (ROOT / "grammar/spec.lark").read_text("utf-8")
    keywords = {word for words in re.findall(r": +/\(?([a-z|]+)\)?\\b/", grammar) for word in words.split("|")}
    coloured = json.dumps(json.loads((ROOT / "grammar/editor/prob.tmLanguage.json").read_text("utf-8")))
    assert len(keywords) > 30
    assert keywords <= set(re.findall(r"(?<=[(|])[a-z]+(?=[|)])", coloured))
