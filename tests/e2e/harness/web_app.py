"""The web app, as a person uses it in Chromium at a phone's size."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Locator, Page, expect

from harness.axe import violations
from harness.chromium import Chromium, keep_screenshot, watch_errors
from harness.clock import Clock
from harness.installation import Installation
from harness.portal import SIDEWAYS_PIXELS
from harness.portal_client import PortalClient
from harness.programs import run, tool

PIN = "271828"
SIX_DIGITS = re.compile(r"^\d{6}$")
# Chromium logs each request that fails or is refused, also those that the app expects.
FAILED_REQUEST = re.compile(r"/api/device: Failed to load|An unknown error occurred when fetching")
# The app draws its code every 200 ms, and a page's timers fire in order.
AWAIT_REDRAW = "() => new Promise((resolve) => setTimeout(resolve, 210))"
REPEAT_NEXT_TAP = """(button) => {
  const again = () => button.isConnected && button.click();
  button.addEventListener("click", () => setTimeout(again), { once: true });
}"""
SET_HIDDEN = """(hidden) => {
  Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
  document.dispatchEvent(new Event("visibilitychange"));
}"""


class WebApp:
    """Each screen that it sees must pass axe-core in both themes, and fit the phone's width."""

    def __init__(self, page: Page, issuer: Installation) -> None:
        self.page = page
        self._issuer = issuer
        self._errors = watch_errors(page)
        self._checked: set[str] = set()

    def start(self, screen: str) -> None:
        self.page.goto(f"{self._issuer.url}/app/")
        self.see(screen)

    def see(self, screen: str) -> None:
        expect(self.page.locator(f"#{screen}")).to_be_visible()
        assert [error for error in self._errors if not FAILED_REQUEST.search(error)] == []
        if screen in self._checked:
            return
        self._checked.add(screen)
        assert self.page.evaluate(SIDEWAYS_PIXELS) == 0
        for theme in ("dark", "light"):
            self.page.emulate_media(color_scheme=theme)
            assert violations(self.page) == [], f"{screen} in the {theme} theme"
            keep_screenshot(self.page, f"app-{screen}-{theme}")

    def tap(self, button: str, screen: str) -> None:
        """Every tap is a double tap, which must count once."""
        expect(self.page.locator("main[aria-busy]")).to_have_count(0)
        self.page.locator(f"#{button}").evaluate(REPEAT_NEXT_TAP)
        self.page.click(f"#{button}")
        self.see(screen)

    def type_pin(self, pin: str = PIN) -> None:
        expect(self.page.locator("main[aria-busy]")).to_have_count(0)
        expect(self.page.locator(".dots .filled")).to_have_count(0)
        for digit in pin:
            self.page.click(f"[data-key='{digit}']")

    def choose_pin(self, pin: str = PIN) -> None:
        self.see("new-pin")
        self.type_pin(pin)
        self.see("repeat-pin")
        self.type_pin(pin)

    def activate_by_pin(self, portal: PortalClient) -> None:
        self.page.goto(portal.request_link())
        self.see("protection")
        self.page.click("#by-pin")
        self.choose_pin()
        self.see("pending")
        portal.confirm(self.code())
        self.see("ready")

    def unlock(self, screen: str = "code") -> None:
        self.see("lock")
        self.type_pin()
        self.see(screen)

    def expect_problem(self, words: str) -> None:
        expect(self.page.locator("#problem")).to_contain_text(words)

    def code(self) -> str:
        """A code that the app has not shown before, with its countdown."""
        code = fresh_code(self.page.locator("#digits"), self._issuer.clock)
        expect(self.page.locator("#countdown")).to_have_text(re.compile(r"Valid for \d+ s"))
        return code

    def leave_and_return(self) -> None:
        """A browser under remote control keeps every page visible, so the page is only told."""
        self.page.evaluate(SET_HIDDEN, True)
        self.page.evaluate(SET_HIDDEN, False)

    def wait_until_stored(self) -> None:
        self.page.evaluate("async () => { await navigator.serviceWorker.ready; }")


def fresh_code(digits: Locator, clock: Clock) -> str:
    """Goes to the next step, and reads its code from the app's `#digits`."""
    expect(digits).to_be_visible()
    clock.next_step()
    digits.evaluate(AWAIT_REDRAW)
    expect(digits).to_have_text(SIX_DIGITS)
    return digits.text_content() or ""


@contextmanager
def open_app(chromium: Chromium, issuer: Installation, **options: Any) -> Iterator[WebApp]:  # noqa: ANN401
    with chromium.open(width=360, height=700, **options) as page:
        yield WebApp(page, issuer)


def camera_flags(film: Path) -> list[str]:
    return ["--use-fake-device-for-media-stream", f"--use-file-for-fake-video-capture={film}"]


def film_qr_code(picture: bytes, film: Path) -> None:
    """What a camera sees of a QR code on a screen: tilted, a little blurred and off centre."""
    png = film.with_suffix(".png")
    png.write_bytes(picture)
    run(
        *(tool("convert"), png, "-colorspace", "sRGB", "-type", "TrueColor", "-resize", "430x430"),
        *("-background", "gray80", "-rotate", "7", "-gravity", "center"),
        *("-extent", "1280x720+30+20", "-blur", "0x1", "+level", "15%,85%"),
        *("-sampling-factor", "4:2:0", f"jpeg:{film}"),
    )
