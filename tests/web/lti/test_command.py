"""`grader serve --lti`, where it cannot start."""

import sys

from tests.cli.running import grader
from tests.homework import write_homework


def test_without_the_extra_it_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "jwt", None)
    ran = grader("serve", write_homework(tmp_path), "--lti")
    assert ran.status == 2 and 'pip install "PyJWT[crypto]"' in ran.err


def test_beyond_this_machine_it_needs_https(tmp_path):
    ran = grader("serve", write_homework(tmp_path), "--lti", "--public-url", "http://me.example.edu")
    assert ran.status == 2 and "--lti needs HTTPS" in ran.err and not list(tmp_path.glob("*.sqlite"))
