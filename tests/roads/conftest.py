"""Each test runs in a folder of its own, and may start stand-in servers."""

import pytest
from stand_in import StandIn


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def serve():
    servers = []
    yield lambda **settings: servers.append(StandIn(**settings)) or servers[-1]
    for server in servers:
        server.close()
