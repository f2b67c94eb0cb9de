"""Simulated tablets, signed in to the real application."""

import random

import pytest

from tests.support.simulation import Tab, World, signed_in_disk


@pytest.fixture
def world(app):
    return World(app, random.Random(0))


@pytest.fixture
def new_tab(world, api):
    def start(disk=None):
        return Tab(world, disk or signed_in_disk(world.app, api.token, "surveyor"))

    return start


@pytest.fixture
def tab(new_tab):
    return new_tab()
