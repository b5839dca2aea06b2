"""The portal's steps, as the holder takes them in a browser."""

from playwright.sync_api import Page, expect

from harness.chromium import keep_screenshot, watch_errors
from harness.installation import Installation
from harness.mailbox import ADDRESS

SIDEWAYS_PIXELS = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


class Portal:
    """Each page on the way must fit the window's width and load without an error."""

    def __init__(self, page: Page, installation: Installation) -> None:
        self.page = page
        self.address = ADDRESS
        self.errors = watch_errors(page)
        self._installation = installation

    def visit(self, path: str, landmark: str) -> None:
        self.page.goto(self._installation.url + path)
        self.see(landmark)

    def see(self, landmark: str) -> None:
        """Waits for the element with that id, then checks its page."""
        expect(self.page.locator(f"#{landmark}")).to_be_visible()
        self.page.wait_for_load_state()
        self.photograph(landmark)
        self.check()

    def photograph(self, landmark: str) -> None:
        keep_screenshot(self.page, landmark)

    def check(self) -> None:
        assert self.page.evaluate(SIDEWAYS_PIXELS) == 0, f"{self.page.url} scrolls sideways"
        assert self.errors == []

    def follow(self, selector: str, landmark: str) -> None:
        self.press(selector)
        self.see(landmark)

    def press(self, selector: str) -> None:
        """Clicks a link or a button, and waits for the next page."""
        with self.page.expect_navigation():
            self.page.click(selector)

    def submit(self, form: str, code: str | None = None, **fields: str) -> None:
        for name, value in (fields if code is None else fields | {"code": code}).items():
            self.page.fill(f"#{form} [name={name}]", value)
        self.press(f"#{form} [type=submit]")

    def err(self, form: str, code: str | None = None, **fields: str) -> None:
        """Sends a form with a mistake in it, whose summary must link to a field."""
        self.submit(form, code, **fields)
        self.see("mistakes")
        field = self.page.get_attribute("#mistakes a", "href")
        assert self.page.locator(f"#{form} :is(input, textarea){field}").is_visible()

    def log_in(self) -> None:
        """The first login, which asks for the terms to be accepted."""
        self.visit("/", "log-in")
        self.page.click("#log-in")
        self.see("accept-terms")
        self.submit("accept-terms")
        self.see("activate")

    def request_link(self) -> str:
        """Goes from the list of phones to the QR code, and returns the link beside that."""
        self.submit("activate")
        self.check()
        return self.declare()

    def declare(self) -> str:
        """The same from the declaration on."""
        self.submit("activate")
        self.see("email-code")
        self.submit("email-code", self._installation.mailbox.take_code(self.address))
        self.see("qr")
        return self.page.get_attribute("#activation-link", "href")

    def confirm(self, code: str, landmark: str = "activated") -> None:
        """Types a phone's first code, once the QR page has moved on by itself."""
        self.see("first-code")
        self.submit("first-code", code)
        self.see(landmark)

    def delete_phone(self) -> None:
        self.submit("delete-phone")
        self.see("confirm-delete")
        self.submit("confirm-delete")
        self.see("deleted")
