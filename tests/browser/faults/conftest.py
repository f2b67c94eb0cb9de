"""Tablets that reach the real server through a proxy that can be told to misbehave."""

import pytest

from tests.support.fault_proxy import FaultProxy
from tests.support.tablet import Tablet


@pytest.fixture
def proxy(live_server):
    with FaultProxy(live_server.url) as proxy:
        yield proxy


@pytest.fixture
def new_tablet(new_device, proxy):
    """`prepare(device)` runs before the app is first opened."""

    def start(url=proxy.url, prepare=lambda _device: None, service_workers="block"):
        device = new_device(precompiled=True, service_workers=service_workers)
        prepare(device)
        return Tablet(device, url).open().sign_in()

    return start


@pytest.fixture
def tablet(new_tablet):
    return new_tablet()


@pytest.fixture
def api(live_server):
    return live_server.api("surveyor")
