"""Runs each test in a pgsleuth scope of its own. Copy this into your conftest.py."""

import json
import os
import urllib.request

import pytest

API = os.environ.get("PGSLEUTH_URL")
# The API is on this machine: an http_proxy variable must not divert the calls.
_opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def _call(method, path, body=None):
    request = urllib.request.Request(API + path, method=method)
    if body is not None:
        request.data = json.dumps(body).encode()
        request.add_header("Content-Type", "application/json")
    if token := os.environ.get("PGSLEUTH_TOKEN"):
        request.add_header("Authorization", f"Bearer {token}")
    with _opener.open(request) as response:
        return json.load(response)


class Scope:
    def __init__(self, name):
        self._id = _call("POST", "/api/scopes", {"name": name})["id"]
        self._result = None

    def close(self):
        """Ends the scope, and returns its counts and findings."""
        if self._result is None:
            self._result = _call("DELETE", f"/api/scopes/{self._id}")
        return self._result


_SCOPE = pytest.StashKey[Scope]()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Wraps the test's body alone, so that what its fixtures do is not counted."""
    if not API:
        return (yield)
    item.stash[_SCOPE] = Scope(item.nodeid)
    try:
        return (yield)
    finally:
        item.stash[_SCOPE].close()


@pytest.fixture
def queries(request):
    """A function that ends the test's scope and returns its counts and findings."""
    if not API:
        pytest.fail("This test counts queries. Run it with: pgsleuth check -- pytest")
    return lambda: request.node.stash[_SCOPE].close()
