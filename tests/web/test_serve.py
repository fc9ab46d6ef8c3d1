"""The command, as a process of its own: starting, restarting, a whole class at once, and being killed."""

import asyncio
import json
import re
import signal
import socket
import sys
from collections import Counter

import httpx2
import pytest

from grader.cli.serve import run
from grader.errors import GraderError
from tests.homework import ROD, answers_for, graded, text_of, write_course, write_homework
from tests.web.servers import serving

CLASS = [f"s{number:03}" for number in range(200)]
LIMITED = "[self_check]\nattempts = 3"


def at_once(job, arguments):
    async def together():
        # The client is slow to choose among hundreds of idle connections.
        limits = httpx2.Limits(max_connections=None, max_keepalive_connections=0)
        async with httpx2.AsyncClient(timeout=120, trust_env=False, limits=limits) as client:
            return await asyncio.gather(*(job(client, each) for each in arguments))

    return asyncio.run(together())


def refusal(spec, **options):
    """With a port that is taken, so that the server never starts unless `port` says otherwise."""
    defaults = {"seed": None, "roster": None, "host": "127.0.0.1", "database": None, "public_url": None, "proxies": []}
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(GraderError) as caught:
        run(spec, **defaults | {"port": taken.getsockname()[1]} | options)
    return str(caught.value)


def test_200_students_at_once_from_one_address_get_no_errors(tmp_path):
    async def student(client, link):
        page = await client.get(link)
        echo = await client.post(f"{link}/echo", data=answers_for(page.text))
        marked = await client.post(link, data=answers_for(page.text), follow_redirects=True)
        return page.status_code, echo.status_code, marked.status_code, "Score: 4 of 4" in text_of(marked.text)

    spec = write_homework(tmp_path, LIMITED, students=CLASS)
    with serving(spec) as server:
        assert Counter(at_once(student, server.links.values())) == {(200, 200, 200, True): 200}
        assert [each.score for each in graded(spec, tmp_path / "hw.sqlite").students] == [4] * 200
    assert (tmp_path / "server.log").read_text() == ""


def test_every_acknowledged_attempt_override_and_extension_outlives_a_kill(tmp_path):
    acknowledged = {"attempt": set(), "override": set(), "extension": set()}

    async def change(client, job):
        id, kind = job
        link = f"{server.links[id]}/a/hw1" if kind == "attempt" else f"{owner}/{kind}?assignment=hw1&student={id}"
        form = {"rod.A": f"1{id[1:]}", "ask": "pin.tau", "score": "1.5", "due": "2021-01-01T12:00"}
        try:
            response = await client.post(link, data=form)
        except httpx2.TransportError:
            return
        assert response.status_code == 303
        acknowledged[kind].add(id)
        if min(map(len, acknowledged.values())) >= 5:
            server.process.kill()

    spec = write_course(tmp_path, students=CLASS)
    spec.write_text(spec.read_text().replace("2026", "2020"))
    # The instructor's link has a limit of its own.
    jobs = [(id, kind) for row, id in enumerate(CLASS) for kind in acknowledged if kind == "attempt" or row < 25]
    with serving(spec) as server:
        owner = re.search(r"http\S+/i/\w+", server.printed)[0]
        at_once(change, jobs)
    assert min(map(len, acknowledged.values())) >= 5

    result = graded(tmp_path / "course.toml:hw1", tmp_path / "course.sqlite")
    assert acknowledged["attempt"] <= {each.id for each in result.students if each.marks[0].typed == f"1{each.id[1:]}"}
    assert acknowledged["override"] <= {each.id for each in result.students if each.marks[3].score == 1.5}
    assert acknowledged["extension"] <= {id for id in CLASS if result.rulings.due(id).year == 2021}
    with serving(spec) as server:
        for kind, shown in {"attempt": "Attempt 1 is stored", "override": "1.5 of 2", "extension": "Jan 2021"}.items():
            link = f"{server.links[max(acknowledged[kind])]}/a/hw1"
            assert shown in text_of(httpx2.get(link, trust_env=False).text)


def test_simultaneous_requests_cannot_exceed_the_limit_even_on_two_servers(tmp_path):
    async def attempt(client, area):
        return (await client.post(links[area % 2], data={"rod.A": str(area)})).status_code

    spec = write_homework(tmp_path, LIMITED)
    with serving(spec) as one, serving(spec) as other:
        links = [one.links["s001"], other.links["s001"]]
        assert Counter(at_once(attempt, range(1, 25))) == {303: 3, 409: 21}
    assert graded(spec, tmp_path / "hw.sqlite").students[0].attempts == 3


@pytest.mark.skipif(sys.platform == "win32", reason="sends the signal of Ctrl+C")
def test_links_survive_a_restart_and_a_roster_that_grows(tmp_path):
    options = ("--public-url", "https://me.example.edu/hw1/", "--trusted-proxy", "127.0.0.1")
    with serving(write_homework(tmp_path, LIMITED, students=["s002"]), *options) as before:
        link = before.links["s002"]
        assert httpx2.get(link.replace("https://me.example.edu", before.url), trust_env=False).status_code == 200
        before.process.send_signal(signal.SIGINT)
        assert before.process.wait() == 0
        assert before.process.stdout.read() + (tmp_path / "server.log").read_text() == ""
    with serving(write_homework(tmp_path, students=["s001", "S002"]), *options) as after:
        assert after.links["S002"] == link != after.links["s001"]
    assert after.printed.replace(after.url, before.url) == before.printed
    assert "https://me.example.edu/hw1/i/" in after.printed
    assert str(tmp_path / "hw-links.csv") in after.printed
    assert [(tmp_path / name).stat().st_mode & 0o777 for name in ("hw.sqlite", "hw-links.csv")] == [0o600] * 2

    record = (tmp_path / "hw.toml.fingerprint").read_text()
    assert "made for other numbers" in refusal(tmp_path / "hw.toml", seed="spring", port=0)
    assert (tmp_path / "hw.toml.fingerprint").read_text() == record
    issues = json.loads(record)["issued"]
    (tmp_path / "hw.toml.fingerprint").write_text(json.dumps({"issued": issues}))  # as release 1.0.0 wrote it
    (tmp_path / "rod.prob").write_text(ROD.replace("350 MPa", "300 MPa"))
    assert "have changed" in refusal(tmp_path / "hw.toml", database=tmp_path / "new.sqlite", port=0)
    assert not (tmp_path / "new.sqlite").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "is in use"),
        ({"public_url": "me.example.edu"}, "not a plain web address"),
        ({"public_url": "https://me.example.edu/hw?x=1"}, "not a plain web address"),
        ({"proxies": ["*"]}, "not an IP address"),
    ],
)
def test_what_cannot_be_served_is_refused_before_any_file_is_made(tmp_path, options, words):
    assert words in refusal(write_homework(tmp_path), **options)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["hw.toml", "rod.prob", "roster.csv"]
