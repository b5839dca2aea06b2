"""Chromium, which makes the mutual TLS handshake itself, with a card in its NSS database."""

import json
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from playwright.sync_api import ConsoleMessage, Page, Playwright, Request

from harness.authority import Card
from harness.clock import Clock
from harness.programs import ENVIRONMENT, run, tool

REPORT_VIOLATIONS = """
document.addEventListener("securitypolicyviolation", (event) =>
  console.error(`policy violation: ${event.violatedDirective}`));
"""


class Chromium:
    """A browser whose profile and certificates lie under `home`."""

    def __init__(self, playwright: Playwright, home: Path, clock: Clock) -> None:
        self._clock = clock
        self._playwright = playwright
        self._home = home
        self._profile = home / "profile"
        self._store = home / ".pki" / "nssdb"
        self._nss = ("-d", f"sql:{self._store}")

    def trust(self, tls_ca: Path) -> None:
        """Makes the NSS database, with the server's CA in it."""
        self._store.mkdir(parents=True)
        run(tool("certutil"), *self._nss, "-N", "--empty-password")
        run(tool("certutil"), *self._nss, "-A", "-n", "server", "-t", "C,,", "-i", tls_ca)

    def insert(self, card: Card, card_url: str, tls_ca: Path) -> None:
        """Makes the browser trust the server, and present the card there without asking."""
        self.trust(tls_ca)
        bundle = self._home / "card.p12"
        run(
            *(tool("openssl"), "pkcs12", "-export", "-in", card.certificate, "-inkey", card.key),
            *("-out", bundle, "-passout", "pass:test"),
        )
        run(tool("pk12util"), *self._nss, "-i", bundle, "-W", "test")
        self._select_without_asking(card_url)

    def attach(self, module: Path, card_url: str, tls_ca: Path) -> None:
        """The same for a card behind a PKCS #11 module."""
        self.trust(tls_ca)
        with (self._store / "pkcs11.txt").open("a") as modules:
            modules.write(f"library={module}\nname=Card reader\n\n")
        self._select_without_asking(card_url)

    def copy_profile_of(self, other: "Chromium") -> None:
        """Takes all that a closed browser has stored, as a thief or a backup would."""
        shutil.copytree(other._profile, self._profile, symlinks=True)

    def _select_without_asking(self, card_url: str) -> None:
        any_certificate = {f"{card_url},*": {"setting": {"filters": [{}]}}}
        settings = {"exceptions": {"auto_select_certificate": any_certificate}}
        preferences = self._profile / "Default" / "Preferences"
        preferences.parent.mkdir(parents=True)
        preferences.write_text(json.dumps({"profile": {"content_settings": settings}}))

    @contextmanager
    def open(
        self,
        width: int,
        height: int,
        language: str = "en",
        scripts: bool = True,
        flags: Sequence[str] = (),
        user_agent: str | None = None,
        **variables: str,
    ) -> Iterator[Page]:
        """With DISPLAY among the environment's `variables`, it has a window there."""
        environment = {
            name: value for name, value in ENVIRONMENT.items() if not name.startswith("XDG_")
        }
        environment |= self._clock.variables
        context = self._playwright.chromium.launch_persistent_context(
            self._profile,
            executable_path=tool("chromium"),
            args=["--disable-gpu", "--disable-quic", "--no-proxy-server", *flags],
            env=environment | variables | {"HOME": str(self._home)},
            headless="DISPLAY" not in variables,
            viewport={"width": width, "height": height},
            locale=language,
            user_agent=user_agent,
            java_script_enabled=scripts,
        )
        with closing(context):
            yield context.pages[0]


def watch_errors(page: Page) -> list[str]:
    """A list that gathers console errors, uncaught exceptions and policy violations."""
    errors: list[str] = []
    pages: set[str] = set()

    def on_request(request: Request) -> None:
        if request.is_navigation_request():
            pages.add(request.url)

    def on_message(message: ConsoleMessage) -> None:
        # Chromium logs the status of a page that shows a mistake or a dead end.
        is_refusal = message.location["url"] in pages and "with a status of 4" in message.text
        if message.type == "error" and not is_refusal:
            errors.append(f"{message.location['url']}: {message.text}")

    page.add_init_script(REPORT_VIOLATIONS)
    page.on("request", on_request)
    page.on("console", on_message)
    page.on("pageerror", lambda error: errors.append(f"{page.url}: {error}"))
    return errors


def keep_screenshot(page: Page, name: str) -> None:
    """Saves a picture of the page, if TEST_SCREENSHOTS names a folder."""
    if folder := os.environ.get("TEST_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)
