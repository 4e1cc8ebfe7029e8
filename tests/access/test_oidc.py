"""The whole code flow, against a small provider on loopback that follows OpenID Connect Core."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest
from joserfc import jwt
from joserfc.jwk import RSAKey
from starlette.applications import Starlette
from starlette.testclient import TestClient

from muster.access import oidc
from muster.access.accounts import Role, User, accounts
from muster.access.policy import COOKIE

KEY, OTHER_KEY = (RSAKey.generate_key(2048, {"kid": "1"}) for _ in range(2))


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        url = self.server.url
        self.answer(
            {"keys": [KEY.as_dict(private=False)]}
            if self.path == "/keys"
            else {
                "issuer": url,
                "authorization_endpoint": f"{url}/ask",
                "token_endpoint": f"{url}/token",
                "jwks_uri": f"{url}/keys",
            }
        )

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.answer({"access_token": "a", "token_type": "Bearer", "id_token": self.server.id_token})

    def answer(self, body):
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *words):
        pass


@pytest.fixture
def provider(monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Provider) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        for name, value in {
            "ISSUER": server.url,
            "CLIENT_ID": "muster",
            "CLIENT_SECRET": "s",
            "PLANNERS": "ana@example.org",
        }.items():
            monkeypatch.setenv(f"MUSTER_OIDC_{name}", value)
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        yield server
        server.shutdown()


def sign_in(provider, key=KEY, state=None, **claims):
    browser = TestClient(
        Starlette(routes=oidc.routes()), "http://127.0.0.1", follow_redirects=False
    )
    asked = parse_qs(
        urlsplit(browser.get("/muster/oidc/start?next=/data").headers["location"]).query
    )
    assert asked["code_challenge_method"] == ["S256"]
    usual = {"iss": provider.url, "aud": "muster", "sub": "1", "nonce": asked["nonce"][0]}
    usual |= {"iat": int(time.time()), "exp": int(time.time()) + 60}
    usual |= {"email": "ana@example.org", "email_verified": True}
    provider.id_token = jwt.encode({"alg": "RS256", "kid": "1"}, usual | claims, key)
    return browser.get(f"/muster/oidc/callback?code=c&state={state or asked['state'][0]}")


def test_a_listed_planner_gets_a_session(provider):
    answer = sign_in(provider)
    assert answer.headers["location"] == "/data"
    assert accounts().user_of(answer.cookies[COOKIE]) == User("ana@example.org", Role.PLANNER)


@pytest.mark.parametrize(
    "flaw",
    [
        {"key": OTHER_KEY},
        {"state": "stale"},
        {"nonce": "old"},
        {"aud": "another app"},
        {"exp": 1},
        {"email": "ben@example.org"},
    ],
    ids=lambda flaw: next(iter(flaw)),
)
def test_a_flawed_answer_gives_no_session(provider, flaw):
    answer = sign_in(provider, **flaw)
    assert (answer.status_code, COOKIE in answer.cookies) == (401, False)
