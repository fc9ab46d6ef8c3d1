"""The server's own signing key, and the public keys of each LMS."""

from __future__ import annotations

import hashlib
import secrets
import threading
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

import jwt
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from jwt.algorithms import RSAAlgorithm

from grader.web.lti.calls import Message, call
from grader.web.lti.platforms import LtiError, Platform

ALGORITHM = "RS256"
_SIGNED_SECONDS = 300
_KEPT = timedelta(hours=1)
_BETWEEN_FETCHES = timedelta(seconds=10)


def new_private_key() -> str:
    form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    return rsa.generate_private_key(65537, 2048).private_bytes(*form).decode()


class ToolKey:
    def __init__(self, pem: str) -> None:
        key = serialization.load_pem_private_key(pem.encode(), None)
        assert isinstance(key, rsa.RSAPrivateKey)
        public = RSAAlgorithm.to_jwk(key.public_key(), as_dict=True)
        self._key, self._id = key, hashlib.sha256(public["n"].encode()).hexdigest()[:16]
        numbers = {name: public[name] for name in ("kty", "n", "e")}
        self.key_set = {"keys": [{**numbers, "kid": self._id, "alg": ALGORITHM, "use": "sig"}]}

    def sign(self, claims: Mapping[str, object], now: datetime) -> str:
        """Canvas takes each `jti` once, and only for five minutes, so nothing signed is ever sent twice."""
        # A little early, for an LMS whose clock is behind.
        issued = int(now.timestamp()) - 5
        dated = {**claims, "iat": issued, "exp": issued + _SIGNED_SECONDS, "jti": secrets.token_hex(16)}
        return jwt.encode(dated, self._key, ALGORITHM, {"kid": self._id})


class _KeySet(Message):
    keys: list[dict[str, Any]]


class _Fetched:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.keys: dict[str, rsa.RSAPublicKey] = {}
        self.when: datetime | None = None
        self.tried: datetime | None = None
        self.fault = ""


class PlatformKeys:
    """An LMS changes its keys, so an unknown one is fetched; but not so often that launches could flood the LMS."""

    def __init__(self) -> None:
        self._sets: dict[str, _Fetched] = defaultdict(_Fetched)

    def find(self, platform: Platform, id: str, now: datetime) -> rsa.RSAPublicKey:
        known = self._sets[platform.keys_url]
        with known.lock:
            is_stale = known.when is None or now - known.when > _KEPT
            if (is_stale or id not in known.keys) and (known.tried is None or now - known.tried > _BETWEEN_FETCHES):
                known.tried = now
                try:
                    known.keys, known.when, known.fault, is_stale = _fetch(platform), now, "", False
                except LtiError as error:
                    known.fault = str(error)
            if is_stale or id not in known.keys:
                raise LtiError(known.fault or "its signature is by a key that the LMS does not publish")
            return known.keys[id]


def _fetch(platform: Platform) -> dict[str, rsa.RSAPublicKey]:
    keys = {}
    for each in call(platform.origins, platform.keys_url, {}).read(_KeySet, "the LMS's key set").keys:
        with suppress(jwt.PyJWTError, ValueError, TypeError):
            if isinstance(key := RSAAlgorithm.from_jwk(each), rsa.RSAPublicKey):
                keys[str(each.get("kid", ""))] = key
    return keys
