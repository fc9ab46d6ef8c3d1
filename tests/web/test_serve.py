"""The command, as a process of its own: starting, restarting, a whole class at once, and being killed."""

import asyncio
import json
import signal
import socket
import sys
from collections import Counter

import httpx2
import pytest

from grader.cli.serve import run
from grader.errors import GraderError
from tests.homework import ROD, answers_for, graded, text_of, write_homework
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


def test_every_acknowledged_attempt_outlives_a_kill(tmp_path):
    acknowledged = {}

    async def student(client, id):
        try:
            response = await client.post(server.links[id], data={"rod.A": f"1{id[1:]}"})
        except httpx2.TransportError:
            return
        assert response.status_code == 303
        acknowledged[id] = f"1{id[1:]}"
        if len(acknowledged) == 20:
            server.process.kill()

    spec = write_homework(tmp_path, students=CLASS)
    with serving(spec) as server:
        at_once(student, CLASS)
    assert len(acknowledged) >= 20
    stored = {each.id: each.marks[0].typed for each in graded(spec, tmp_path / "hw.sqlite").students}
    assert acknowledged.items() <= stored.items()
    with serving(spec) as server:
        id, typed = acknowledged.popitem()
        assert f'value="{typed}"' in httpx2.get(server.links[id], trust_env=False).text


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
