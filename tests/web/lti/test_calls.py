"""What the server will call, for how long, and how much it will read. Every server here is the test's own."""

import ssl
import threading
from datetime import UTC, datetime

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization

from grader.web.lti import calls, services
from grader.web.lti.calls import Unavailable, call
from grader.web.lti.keys import ToolKey, new_private_key
from grader.web.lti.platforms import LtiError, Platform, origin, sites_in
from grader.web.lti.services import Services
from tests.web.lti.stand_in import listening


@pytest.fixture
def elsewhere():
    """A server that is not registered, and so must hear nothing."""
    heard = []
    with listening(lambda request: heard.append(request) or (200, {})) as url:
        yield url
    assert heard == []


@pytest.fixture(scope="module")
def key():
    return ToolKey(new_private_key())


def members(key, answer):
    with listening(
        lambda request: (200, {"access_token": "t"}) if request.method == "POST" else answer(request)
    ) as url:
        platform = Platform("issuer", "client", url, url, url, (url,))
        return Services(key, lambda: datetime.now(UTC)).members(platform, f"{url}/members")


def test_an_origin_is_written_as_a_browser_writes_it():
    assert origin("HTTPS://LMS.Example.edu:443/moodle?x=1") == "https://lms.example.edu"
    assert sites_in("lms.example.edu/my, http://localhost:81/") == ("https://lms.example.edu", "http://localhost:81")


@pytest.mark.parametrize(
    "url",
    [
        "http://lms.example.edu",
        "http://localhost.example.edu",
        "https://lms.example.edu@other.example/",
        "https://lms.example.edu\\.other.example/",
        "https://lms.example.edu; script-src *",
        "https://*.example.edu",
        "https://lms.example.edu/a\r\nHost: b",
        "https://lms.example.edu:99999",
        "javascript:alert(1)",
        "",
    ],
)
def test_what_is_not_plainly_an_address_is_refused(url):
    with pytest.raises(LtiError):
        origin(url)


def test_a_distant_lms_cannot_name_an_address_on_this_machine():
    far = "https://lms.example.edu"
    with pytest.raises(LtiError, match="another machine"):
        Platform("issuer", "client", far, "http://localhost:81/token", far, (far,)).check()


def test_a_redirect_is_followed_only_within_the_registration(elsewhere):
    ways = {"/near": "/end", "/far": f"{elsewhere}/end", "/round": "/round"}
    with listening(lambda to: (302, "", {"Location": ways[to.path]}) if to.path in ways else (200, "end")) as url:
        assert call((url,), f"{url}/near", {}).body == b"end"
        assert call((url,), f"{url}/far", {}, "a post").status == 302
        for start in (f"{url}/far", elsewhere):
            with pytest.raises(LtiError, match="not among this LMS's addresses"):
                call((url,), start, {})
        with pytest.raises(LtiError, match="redirects more than 3 times"):
            call((url,), f"{url}/round", {})


def test_the_next_page_of_a_roster_is_held_to_the_registration(key, elsewhere):
    with pytest.raises(LtiError, match="not among this LMS's addresses"):
        members(key, lambda _: (200, {"members": []}, {"Link": f'<{elsewhere}/2>; rel="next"'}))


def test_a_roster_without_an_end_is_refused(key, monkeypatch):
    monkeypatch.setattr(services, "_MAX_PAGES", 5)
    with pytest.raises(LtiError, match="circle"):
        members(key, lambda _: (200, {}, {"Link": "</members>; rel=next"}))
    with pytest.raises(LtiError, match="over the limit"):
        members(key, lambda request: (200, {}, {"Link": f"<{request.path}x>; rel=next"}))


@pytest.mark.parametrize(
    ("body", "said"),
    [("<html>", "not JSON"), ("[" * 100_000, "not JSON"), ("[]", "not a JSON object"), ('{"members": [{}]}', "sub")],
    ids=["html", "deep", "list", "nameless"],
)
def test_a_roster_that_cannot_be_read_is_refused(key, body, said):
    with pytest.raises(LtiError, match=said):
        members(key, lambda _: (200, body))


def test_an_answer_may_be_only_so_large(monkeypatch):
    monkeypatch.setattr(calls, "MAX_REPLY_MB", 1)
    with listening(lambda _: (200, "x" * 1_000_001)) as url, pytest.raises(LtiError, match="limit of 1 MB"):
        call((url,), url, {})


@pytest.mark.parametrize("start", [b"", b"HTTP/1.0 200 OK\r\nHeader: ", b"HTTP/1.0 200 OK\r\n\r\n"])
def test_an_answer_that_never_ends_is_given_up(monkeypatch, start):
    monkeypatch.setattr(calls, "SECONDS", 0.1)
    over = threading.Event()

    def dripping():
        yield start
        while not over.wait(0.01):
            yield b"x" * bool(start)

    with listening(lambda _: (200, dripping())) as url:
        try:
            with pytest.raises(Unavailable, match="did not answer within"):
                call((url,), url, {})
        finally:
            over.set()


def test_over_https_the_certificate_is_checked(tmp_path, monkeypatch):
    pem, name = new_private_key().encode(), x509.Name.from_rfc4514_string("CN=localhost")
    key = serialization.load_pem_private_key(pem, None)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, datetime(2020, 1, 1), datetime(2120, 1, 1))
    certificate = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), False)
    (file := tmp_path / "lms.pem").write_bytes(
        pem + certificate.sign(key, hashes.SHA256()).public_bytes(serialization.Encoding.PEM)
    )
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(file)
    with listening(lambda _: (200, "keys"), tls) as url:
        with pytest.raises(Unavailable, match="certificate verify failed"):
            call((url,), url, {})
        monkeypatch.setenv("SSL_CERT_FILE", str(file))
        assert call((url,), url, {}).body == b"keys"
