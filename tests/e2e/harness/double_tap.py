"""Sends each form as people do on a slow line: with two taps, and then a reload and Back."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from playwright.sync_api import Error, Locator, Page, Request, expect

from harness.installation import Installation
from harness.portal import Portal

DELAY_MS = 300
DESCRIBE_FORM = """(button) => button.form?.method === "post"
    && {id: button.form.getAttribute("id"), action: button.form.action}"""
IDS = "(all) => all.map((element) => element.getAttribute('id'))"
TAP_TWICE = """(button) => {
    document.documentElement.dataset.left = "";
    button.click();
    setTimeout(() => button.click(), 150);
}"""

# Every showing of a page is recorded, and these change nothing.
VIEWS = {"record_viewed", "log_searched", "source_checked", "staff_listed", "people_listed"}

# A mail moves from the last two into the first.
LEDGER = """SELECT kind, count(*) FROM audit_event GROUP BY kind
    UNION ALL SELECT 'mails', (SELECT count(*) FROM outbox) + (SELECT count(*) FROM paced_mail)
    + (SELECT count(*) FROM invitation WHERE is_reminder = 0 AND due_at IS NOT NULL)"""

# Pages that say that a form has not worked, or cannot.
FAILURES = {
    "address-code-ended",
    "approval-over",
    "changed-meanwhile",
    "level-out-of-reach",
    "link-unusable",
    "login-not-finished",
    "login-step-over",
    "not-now",
    "problem-foreign-form",
    "problem-not-found",
    "problem-unavailable",
    "problem-unreadable",
    "request-waiting",
    "undo-unusable",
    "upload-gone",
}


@dataclass
class Sending:
    """What came of one form."""

    form: str
    action: str
    has_mistakes: bool
    events: Counter[str]
    mails: int


class DoubleTapper(Portal):
    """Adds each form that it sends to `sendings`."""

    def __init__(self, page: Page, installation: Installation, sendings: list[Sending]) -> None:
        super().__init__(page, installation)
        self._sendings = sendings
        self._network = page.context.new_cdp_session(page)
        self._network.send("Network.enable")
        self._posts: list[str] = []
        page.on("request", self._note)

    def press(self, selector: str) -> None:
        button = self.page.locator(selector).first
        form = button.evaluate(DESCRIBE_FORM)
        if not form:
            return super().press(selector)

        events, mails = self._ledger()
        self._tap_twice(button)
        # The script of Web eID sends its form itself, and disables the button.
        assert self._posts == [form["action"]] * (1 if form["id"] == "web-eid" else 2)
        result = self._headings()
        assert not self._ids() & FAILURES, f"{form} ends at {result}"
        after = self._ledger()
        has_mistakes = "mistakes" in self._ids()
        is_logged_in = "log-out" in self._ids()

        self.page.reload()
        assert self._headings() == result, f"a reload after {form}"
        self._travel(self.page.go_back)
        untrue = FAILURES | ({"problem-not-logged-in"} if is_logged_in else set())
        assert not self._ids() & untrue, f"Back after {form} shows {self._headings()}"
        self._travel(self.page.go_forward)
        assert self._headings() == result, f"Forward after {form}"
        assert self._ledger() == after, f"a reload or Back after {form} has changed something"

        name = re.sub(r"-[0-9a-f]*[0-9][0-9a-f]*$", "", form["id"])
        made = after[0] - events
        self._sendings.append(Sending(name, form["action"], has_mistakes, made, after[1] - mails))
        return None

    def _tap_twice(self, button: Locator) -> None:
        self._posts.clear()
        self._delay(DELAY_MS)
        button.evaluate(TAP_TWICE)
        expect(self.page.locator("html:not([data-left]) h1")).to_be_visible()
        self.page.wait_for_load_state()
        self._delay(0)

    def _delay(self, latency: int) -> None:
        line = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
        self._network.send("Network.emulateNetworkConditions", line | {"latency": latency})

    def _travel(self, step: Callable[[], object]) -> None:
        """At the answer to a form, the browser asks whether to send it again. This says yes."""
        try:
            step()
        except Error as error:
            if "ERR_CACHE_MISS" not in error.message:
                raise
            expect(self.page.locator("#main-frame-error")).to_be_attached()
            self.page.reload()

    def _ledger(self) -> tuple[Counter[str], int]:
        """The events by kind, and the number of mails."""
        rows = self._installation.database.query(LEDGER)
        counts = Counter({kind: int(count) for kind, count in rows if kind not in VIEWS})
        # A job warns by mail of a card that will expire, whenever its turn comes.
        warnings = counts.pop("card_ending", 0)
        mails = counts.pop("mails") - warnings
        return counts, mails

    def _headings(self) -> list[str]:
        """The page's heading, and those of its reports and mistakes."""
        return self.page.locator("h1, .box.good h2, #mistakes a").all_inner_texts()

    def _ids(self) -> set[str]:
        return set(self.page.locator("[id]").evaluate_all(IDS))

    def _note(self, request: Request) -> None:
        if request.method == "POST":
            self._posts.append(request.url)
