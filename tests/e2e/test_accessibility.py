"""Every page satisfies axe-core and fits 320 pixels, in each language and with long names.

With TEST_SCREENSHOTS set to a folder, this leaves a narrow and a wide picture of each there.
"""

import pytest
from playwright.sync_api import expect

from harness.authority import HOLDER
from harness.inspection import NARROW, Checklist, Inspection
from harness.installation import Installation
from harness.mailbox import open_mailbox
from tours import portal as portal_tour

pytestmark = pytest.mark.parametrize("engine", ["sqlite"])

LOGO = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 100">
<circle cx="50" cy="50" r="45" fill="#b3261e"/><path d="M120 25h470v50H120z" fill="#12365c"/>
</svg>"""
DOCUMENT = f"""# First part

Read [the law](https://example.org/law) and <https://example.org/{"long" * 20}>.

## Second part

1. **One** thing
2. Another, with `{"code" * 20}`

> A quotation

    {"preformatted " * 10}
"""


@pytest.fixture(scope="module", params=["en", pytest.param("hr", marks=pytest.mark.slow)])
def language(request):
    """Its scope keeps the two long tests apart in the order, so that two workers can take them."""
    return request.param


@pytest.fixture
def installation(tmp_path, engine, authority, clock):
    """Its holder has yet to ask for a credential."""
    with open_mailbox() as mailbox:
        yield Installation(tmp_path, engine, authority, mailbox, clock, is_approved=False)


@pytest.mark.extended
def test_every_page(installation, authority, chromium, other_chromium, tmp_path, language):
    issuer, checklist = installation, Checklist()

    def visitor(page):
        return Inspection(page, issuer, language, checklist)

    portal_tour.take(issuer, authority, (chromium, other_chromium), tmp_path, language, visitor)

    print(f"{checklist.pages_checked} pages checked")
    assert checklist.unchecked == set()


def test_an_issuers_own_pages_and_a_person_who_is_not_approved(
    installation, card, chromium, language
):
    pages = installation.data / "pages"
    pages.mkdir(exist_ok=True)
    (pages / "logo.svg").write_text(LOGO)
    for document in ("terms", "practice", "help"):
        (pages / f"{document}.en.md").write_text(DOCUMENT)
    installation.configure(issuer_name="W" * 64)
    installation.command("request", "approve", HOLDER)
    installation.command("person", "update", HOLDER, "--email", portal_tour.LONG_ADDRESS)
    chromium.insert(card, installation.card_url, installation.tls_ca)

    with installation.serving(), chromium.open(**NARROW, language=language) as page:
        portal = Inspection(page, installation, language, Checklist())
        for path, landmark in [("/help", "help"), ("/practice", "practice")]:
            portal.visit(path, landmark)
            expect(page.locator(".document")).to_contain_text("Second part")
        expect(page.locator(".logo")).not_to_have_js_property("naturalWidth", 0)
        portal.visit("/login/card", "accept-terms")
        portal.follow("#accept-terms button", "not-approved")
        portal.visit("/account", "account")


def test_the_inspection_notices_violations_and_what_it_has_not_seen(issuer, chromium):
    chromium.trust(issuer.tls_ca)
    with chromium.open(**NARROW) as page:
        checklist = Checklist()
        portal = Inspection(page, issuer, "en", checklist)
        before = set(checklist.unchecked)
        portal.visit("/", "log-in")
        portal.visit("/account", "problem-not-logged-in")
        assert before - checklist.unchecked == {"/", "layout.html", "start.html"}
        assert {"/account", "/phones/{id}/rename", "qr.html"} <= checklist.unchecked

        for rule, plant in [
            ("label", "main.append(document.createElement('input'))"),
            ("color-contrast", "document.querySelector('h1').style.color = '#ddd'"),
        ]:
            page.reload()
            page.evaluate(plant)
            with pytest.raises(AssertionError, match=f"{rule}: <"):
                portal.check()
