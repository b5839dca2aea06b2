"""Checks pages for accessibility, and knows which routes and templates are still unchecked."""

import os
import re
from urllib.parse import urlsplit

from playwright.sync_api import Page, Response

from harness import axe
from harness.chromium import keep_screenshot
from harness.installation import Installation
from harness.portal import Portal
from harness.programs import ROOT

NARROW = {"width": 320, "height": 640}
PHONE = {"width": 360, "height": 640}
WIDE = {"width": 1100, "height": 640}
TEMPLATES = ROOT / "server/handlers/templates"

ROUTES_WITHOUT_A_PAGE = {
    "/assets/{name}",
    "/logo",
    "/install.png",
    "/login/card",
    "/activations/{id}/stage",
    "/activations/{id}/qr.png",
    "/data/download",
    "/login",
    "/login/app/{step}/stage",
    "/login/app/{step}/qr.png",
    "/office/",
    "/office/import/sample",
    "/office/import/{id}/csv",
    "/office/log/csv",
    "/office/login",
    "/office/statistics",
    "/office/statistics/{id}/csv",
}
# What only a page from that template has.
MARKS = {
    "account.html": "h1#account",
    "activate.html": "form#activate[method=post]",
    "activity.html": "#events",
    "carry_over.html": "#carry-over",
    "consent.html": "form#agree",
    "data.html": "#record",
    "email_code.html": "#email-code",
    "first_code.html": "#first-code",
    "install.html": "#install",
    "layout.html": "#main",
    "logged_out.html": "#untold",
    "login.html": "#login-qr",
    "lost.html": "#by-mail",
    "notice.html": "h1#approval-over",
    "number.html": "#number",
    "office/bulk.html": "#confirm-bulk",
    "office/decided.html": "h1#decided",
    "office/import.html": "#counts",
    "office/keys.html": "#client_id",
    "office/log.html": "h1#log",
    "office/parties.html": "table#parties",
    "office/parts.html": ".scroll table",
    "office/people.html": "h1#people",
    "office/person.html": "h1#person",
    "office/queue.html": "#approve-ticked",
    "office/request.html": "h1#request",
    "office/review.html": "form#review",
    "office/search.html": "form#search",
    "office/staff.html": "h1#staff",
    "office/statistics.html": "#stages",
    "office/units.html": "#units",
    "parts.html": "progress",
    "phones.html": ".phones",
    "qr.html": "#qr",
    "question.html": "#explanation",
    "return.html": "form#return",
    "start.html": "#log-in",
    "terms.html": "h1#terms",
    "topics.html": "h1#help",
    "web_eid.html": "form#web-eid",
}


def routes_of(site: str, method: str) -> set[str]:
    """The routes of the portal or the office that take a method, read from the source."""
    source = (ROOT / f"server/handlers/src/{site}/mod.rs").read_text(encoding="utf-8")
    routes = re.findall(r'\.route\(\s*"(.+?)",(?=([^"]*))', source)
    assert len(routes) == source.count(".route("), "a route is written in an unknown way"
    return {path for path, handlers in routes if re.search(rf"\b{method}\(", handlers)}


def routes_for(url: str, routes: set[str]) -> set[str]:
    """Those that an address fits. As in the router, `/units/new` is no case of `/units/{id}`."""
    path = urlsplit(url).path
    fitting = {route for route in routes if re.fullmatch(re.sub("{.+?}", "[^/]+", route), path)}
    return {path} if path in fitting else fitting


class Checklist:
    """The GET routes and templates of the portal or the office, read from the sources."""

    def __init__(self, site: str = "portal", with_routes: bool = True) -> None:
        self.site = site
        gets = routes_of(site, "get")
        paths = TEMPLATES.glob("*.html" if site == "portal" else f"{site}/*.html")
        self.unchecked = {path.relative_to(TEMPLATES).as_posix() for path in paths}
        # The web app's own tests check each of its screens.
        self.unchecked.discard("app.html")
        self._routes = gets - ROUTES_WITHOUT_A_PAGE
        if with_routes:
            self.unchecked |= self._routes
        self.pages_checked = 0

    def tick(self, page: Page, answer: Response) -> None:
        self.pages_checked += 1
        marked = "marks => Object.keys(marks).filter((it) => document.querySelector(marks[it]))"
        self.unchecked -= set(page.evaluate(marked, MARKS))
        # A request to log in, or "not found", can stand at any address, and is not its page.
        if answer.request.method == "GET" and not page.locator("h1[id^=problem-]").count():
            self.unchecked -= routes_for(answer.url, self._routes)


class Inspection(Portal):
    """Each page on the way must also be in the language, and satisfy axe-core."""

    def __init__(
        self, page: Page, installation: Installation, language: str, checklist: Checklist
    ) -> None:
        super().__init__(page, installation)
        self._language = language
        self._checklist = checklist
        self._site = checklist.site
        page.on("response", self._note)

    def check(self) -> None:
        assert self.page.viewport_size == NARROW
        assert self.page.get_attribute("html", "lang") == self._language
        assert axe.violations(self.page) == [], self.page.url
        super().check()
        self._checklist.tick(self.page, self._answer)

    def photograph(self, landmark: str) -> None:
        if os.environ.get("TEST_SCREENSHOTS"):
            name = f"{self._checklist.pages_checked:02}-{landmark}"
            for size in (WIDE, PHONE):
                self.page.set_viewport_size(size)
                keep_screenshot(self.page, f"{self._site}-{self._language}-{size['width']}-{name}")
            self.page.set_viewport_size(NARROW)

    def _note(self, response: Response) -> None:
        if response.request.is_navigation_request():
            self._answer = response
