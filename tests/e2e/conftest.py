"""The fixtures that the tests share."""

import os
import time
from collections.abc import Iterator
from pathlib import Path

import pytest
from playwright.sync_api import Playwright, expect, sync_playwright

pytest.register_assert_rewrite("harness", "tours")

from harness.authority import Authority, Card  # noqa: E402
from harness.chromium import Chromium  # noqa: E402
from harness.clock import Clock, MovableClock, remove_shared_memory  # noqa: E402
from harness.installation import Installation  # noqa: E402
from harness.mailbox import open_mailbox  # noqa: E402
from harness.phone import Phone  # noqa: E402
from harness.portal import Portal  # noqa: E402
from harness.portal_client import logged_in  # noqa: E402
from harness.web_app import WebApp, open_app  # noqa: E402


def pytest_runtest_setup(item: pytest.Item) -> None:
    if item.get_closest_marker("slow") and not os.environ.get("TEST_FULL"):
        pytest.skip("it is slow, and runs in tests/run --full")
    if item.get_closest_marker("extended") and os.environ.get("TEST_QUICK"):
        pytest.skip("it needs Kotlin or Swift or takes long, and runs in .ci/run and with --full")


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.slow)])
def engine(request: pytest.FixtureRequest) -> str:
    return request.param


@pytest.fixture
def clock(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Clock]:
    began = time.time()
    yield MovableClock(tmp_path_factory.mktemp("clock"))
    remove_shared_memory(since=began)


@pytest.fixture
def authority(tmp_path_factory: pytest.TempPathFactory) -> Authority:
    return Authority(tmp_path_factory.mktemp("authority"), "Example Citizen CA")


@pytest.fixture
def installation(
    tmp_path: Path, engine: str, authority: Authority, clock: Clock
) -> Iterator[Installation]:
    """Made, but not yet served."""
    with open_mailbox() as mailbox:
        yield Installation(tmp_path, engine, authority, mailbox, clock)


@pytest.fixture
def issuer(installation: Installation) -> Iterator[Installation]:
    """The installation, while it is served."""
    with installation.serving():
        yield installation


@pytest.fixture(scope="session")
def playwright() -> Iterator[Playwright]:
    expect.set_options(timeout=30_000)
    with sync_playwright() as started:
        yield started


@pytest.fixture
def chromium(
    playwright: Playwright, tmp_path_factory: pytest.TempPathFactory, clock: Clock
) -> Chromium:
    return Chromium(playwright, tmp_path_factory.mktemp("home"), clock)


@pytest.fixture
def other_chromium(
    playwright: Playwright, tmp_path_factory: pytest.TempPathFactory, clock: Clock
) -> Chromium:
    return Chromium(playwright, tmp_path_factory.mktemp("other-home"), clock)


@pytest.fixture
def card(authority: Authority) -> Card:
    return authority.issue("holder")


@pytest.fixture
def portal(chromium: Chromium, issuer: Installation, card: Card) -> Iterator[Portal]:
    """A browser with the holder's card, and with a small phone's screen."""
    chromium.insert(card, issuer.card_url, issuer.tls_ca)
    with chromium.open(width=360, height=740) as page:
        yield Portal(page, issuer)


@pytest.fixture
def phone(tmp_path: Path, issuer: Installation) -> Phone:
    return Phone(tmp_path / "phone", issuer)


@pytest.fixture
def active_app(chromium: Chromium, issuer: Installation, card: Card) -> Iterator[WebApp]:
    """The web app, unlocked, with an active credential under a PIN."""
    chromium.trust(issuer.tls_ca)
    with open_app(chromium, issuer) as app, logged_in(issuer, card) as portal:
        app.activate_by_pin(portal)
        yield app
