"""A way through each template of the office, and with TEST_FULL set through each page and form."""

import csv
import os
import re
from datetime import date, timedelta

from playwright.sync_api import expect

from harness.authority import HOLDER
from harness.inspection import NARROW
from harness.phone import Phone
from harness.portal import Portal

IS_FULL = bool(os.environ.get("TEST_FULL"))

STAFF = "HR-00000000010"
SUBJECT = f"/C=HR/SN=Novak/GN=Ivo/serialNumber=PNO{STAFF}/CN=Ivo Novak"
SCHOOL = "Zagreb / Prirodoslovno-matematička gimnazija"
HEADER = "OIB;Ime;Prezime;E-pošta;Datum rođenja;Adresa;Isprava;Jedinica;Uloga"
PEOPLE = [
    ("48151623409", "Đuro", "Šimić", SCHOOL),
    ("48151623417", "Anastazija-Magdalena", "Wolfeschlegelsteinhausenberger", SCHOOL),
    ("48151623425", "Marija", "Šimić", SCHOOL),
    ("48151623433", "Luka", "Babić", "Split"),
    ("48151623441", "Petra", "Jurić", "Split"),
    ("48151623450", "Josip", "Knežević", "Split"),
    ("48151623468", "Iva", "Vuković", "Split"),
]


def address(index):
    return f"person{index}@example.org"


def take(issuer, authority, browsers, tmp_path, language, visitor):
    """`visitor` makes the `Portal` that checks each page."""
    chromium, other_chromium = browsers
    issuer.configure(misconduct_days=0)
    issuer.mailbox.addresses |= {address(index) for index in range(len(PEOPLE))}
    for role in ("administrator", "ra-officer"):
        issuer.command("staff", "add", STAFF, "--role", role)
    chromium.insert(authority.issue("staff", subject=SUBJECT), issuer.card_url, issuer.tls_ca)

    with issuer.serving(), chromium.open(**NARROW, language=language) as page:
        office = visitor(page)
        # For the pages whose template is inspected elsewhere.
        passing = office if IS_FULL else Portal(page, issuer)
        passing.visit("/office", "own-rights")
        upload(office, passing, tmp_path / "people.csv")
        decide(office, passing, issuer.mailbox)
        help_desk(office, passing)
        rights(office, passing)
        units(office, passing)
        parties(office, passing)
        statistics(office)
        roll_out(office, passing, issuer.mailbox)
        log(office)
        if IS_FULL:
            issuer.command("api-key", "add", "siem", "--role", "auditor")
            other_forms(office, issuer)
            activate(other_chromium, issuer, authority.issue("holder"), tmp_path / "phone")
            failed_login(office, issuer.party)
            office.visit("/office/login/finish", "login-not-finished")
            office.visit("/office", "search")
        passing.follow("#log-out button", "office-logged-out")


def menu(name):
    return f".menu a[href='/office{name}']"


def upload(office, passing, file):
    page = office.page
    rows = [
        f"{number};{given};{family};{address(index)};1.2.1985.;Ilica {index + 1}, Zagreb;"
        f"OI 11223344{index};{unit};djelatnik"
        for index, (number, given, family, unit) in enumerate(PEOPLE)
    ]

    def send(rows):
        file.write_text("\r\n".join([HEADER, *rows]), encoding="utf-8-sig")
        page.set_input_files("#file", file)
        page.check("#file-requests")
        office.submit("import")

    office.follow(menu("/import"), "import")
    send([rows[0].replace(PEOPLE[0][0], "12345678904"), *rows[1:]])
    office.see("import-refused")
    expect(page.locator("#problems tbody tr")).to_contain_text(
        [re.compile("check digit|kontrolna")]
    )

    passing.follow("main a[href='/office/import']", "import")
    send(rows)
    office.see("import-checked")
    expect(page.locator("#changes tbody tr")).to_have_count(len(PEOPLE))
    if IS_FULL:
        office.visit(page.get_attribute("#csv", "href").replace("/csv", ""), "import-checked")
    passing.follow("#confirm-import button", "import-done")
    expect(page.locator("#added, #requests")).to_have_text([str(len(PEOPLE))] * 2)


def decide(office, passing, mailbox):
    page = office.page
    office.follow(menu("/requests"), "queue")
    for name in ("Đuro", "Anastazija", "Marija"):
        page.get_by_role("checkbox", name=name).check()
    passing.follow("#approve-ticked button:not([name=all])", "approved")
    expect(page.locator("#approved h2")).to_contain_text("3")
    expect(page.locator(".queue > li")).to_have_count(len(PEOPLE) - 3)

    passing.follow(".queue a:has-text('Luka')", "request")
    office.follow("#refuse [value=return]", "mistakes")
    page.fill("#reason", "The document has run out.")
    passing.follow("#refuse [value=return]", "done-decided")
    expect(page.locator(".queue")).not_to_contain_text("Luka")
    mailbox.take_text("The document has run out.", address(3))


def search(office, words):
    office.visit("/office", "search")
    office.submit("search", words=words)


def help_desk(office, passing):
    page = office.page
    search(passing, "simic")
    office.see("found")
    expect(page.locator("#found tbody tr")).to_have_count(2)
    passing.follow("#found a:has-text('Đuro')", "person")
    page.go_back()
    passing.see("found")
    passing.follow("#found a:has-text('Đuro')", "person")
    passing.follow("a[href$='/suspend']", "suspend")
    office.submit("suspend", reason="He reported a stolen wallet.")
    office.see("done-suspended")
    expect(page.locator("h1 .tag.suspended")).to_be_visible()
    expect(page.locator("#findings li")).not_to_have_count(0)
    passing.follow("#lift-suspension button", "done-lifted")
    expect(page.locator("h1 .tag.active")).to_be_visible()


def rights(office, passing):
    page = office.page
    passing.follow(menu("/staff"), "staff")
    passing.follow("a[href='/office/staff/new']", "grant")
    page.select_option("#role", "help-desk")
    page.select_option("#unit", label="Split")
    office.submit("grant", id=HOLDER, **{"last-day": str(date.today() + timedelta(days=7))})
    office.see("done-saved")
    expect(page.locator("#rights tr", has_text=HOLDER)).to_contain_text("Split")

    passing.follow(menu("/review"), "review")
    page.check("#review [value=keep]")
    office.follow("#review button", "reviews")
    expect(page.locator("#reviews td:nth-last-child(-n+2)")).to_contain_text(["Split", "0"])


def units(office, passing):
    passing.follow(menu("/units"), "units")
    passing.follow("a[href='/office/units/new']", "add-unit")
    office.submit("add-unit", name="Rijeka")
    office.see("done-saved")
    passing.follow("#units a:text-is('Rijeka')", "change-unit")
    office.submit("change-unit", name="Rijeka and Pula")
    passing.follow("#units a:text-is('Rijeka and Pula')", "change-unit")
    passing.follow("a[href$='/remove']", "remove-unit")
    passing.follow("#remove-unit button", "done-saved")
    expect(office.page.locator("#units")).not_to_contain_text("Rijeka")


def parties(office, passing):
    passing.visit("/office/parties/new", "add-party")
    office.err("add-party", name="Library", redirect_uris="http://library.example.org/")
    office.submit("add-party", redirect_uris="https://library.example.org/")
    office.see("key")
    party = f"/office/parties/{office.page.inner_text('#client_id')}"
    office.follow("main .button", "parties")
    if IS_FULL:
        office.visit(party, "change-party")
        office.submit("change-party", name="City library")
        office.visit(f"{party}/rotate", "rotate-keys")
        office.follow("#rotate-keys button", "key")
        office.visit(f"{party}/disable", "disable-party")
        office.follow("#disable-party button", "parties")
        office.follow("form[action$='/enable'] button", "parties")


def statistics(office):
    page = office.page
    office.follow(menu("/statistics"), "statistics")
    # The holder and the returned request are alone in their cells, and so hidden.
    expect(page.locator("#stages dd")).to_have_text(["–", "–", "3", "3", "–", "–"])
    for bar in ("#stages .approved", "#stages .waiting", "#parts rect.approved"):
        assert page.locator(bar).bounding_box()["width"] > 100

    with page.expect_download() as download:
        page.click("#csv")
    assert download.value.suggested_filename == "statistics.csv"
    rows = csv.DictReader(download.value.path().read_text(encoding="utf-8-sig").splitlines())
    assert {row["unit"]: row["approved"] for row in rows}[SCHOOL] == "3"


def roll_out(office, passing, mailbox):
    page = office.page
    passing.follow(menu("/requests"), "queue")
    passing.follow("#approve-all", "bulk")
    page.check("#silent")
    office.follow("#bulk button", "bulk-counted")
    passing.follow("#confirm-bulk button", "bulk-done")
    expect(page.locator("h1")).to_contain_text("3")
    office.visit("/office/requests/decided", "decided")

    passing.follow(menu("/people"), "people")
    passing.follow("#invite", "bulk")
    page.select_option("#unit", label="Split")
    passing.follow("#bulk button", "bulk-counted")
    passing.follow("#confirm-bulk button", "bulk-done")
    mailbox.take_text("5 minut", address(4))
    passing.follow(menu("/people"), "people")
    page.select_option("#phone", "no")
    page.select_option("#invited", "true")
    office.follow("#filter button", "found")
    expect(page.locator("#found tbody tr")).to_have_count(3)


def log(office):
    office.follow("#found a:has-text('Petra')", "person")
    office.follow("#viewers", "log")
    expect(office.page.locator("#events tbody tr").first).to_contain_text("Ivo Novak")
    office.follow("main form button", "events")


def other_forms(office, issuer):
    page = office.page
    issuer.database.query(f"UPDATE staff SET seen_at = 0 WHERE national_id = '{HOLDER}'")
    office.visit("/office/staff", "staff")
    office.follow("form[action$='/unlock'] button", "done-saved")
    office.follow("#rights a", "end-right")
    office.follow("#end-right button", "done-saved")
    office.visit("/office/keys/siem/remove", "remove-key")
    office.follow("#remove-key button", "done-saved")
    office.visit("/office/staff/new", "grant")
    office.submit("grant", id=HOLDER)
    office.see("grant-everywhere")
    office.follow("#grant-everywhere button", "done-saved")
    office.visit("/office/review", "review")
    page.check("#review [value=end]")
    office.follow("#review button", "confirm-review")
    office.follow("#confirm-review button", "done-saved")

    office.visit("/office/people/new", "add-person")
    names = {"given-name": "Nika", "family-name": "Perić"}
    office.err("add-person", id="48151623477", **names)
    office.submit("add-person", id="481 516 234 76")
    office.follow("#file button", "done-filed")

    search(office, "anastazija")
    office.follow("#found a", "person")
    person = page.url.removeprefix(issuer.url)
    office.follow("#affiliations a", "unaffiliate")
    office.follow("#unaffiliate button", "done-saved")
    soon = {"last-day": str(date.today() + timedelta(days=40))}
    issuer.mailbox.addresses |= {"new@example.org", "newer@example.org"}
    for step, form, fields in [
        ("extend", "extend", soon),
        ("affiliate", "affiliate", {}),
        ("mailbox", "mailbox", {"email": "new@example.org", "check": "She showed her card."}),
        ("edit", "edit-person", {"address": "Riva 1, Split"}),
    ]:
        office.visit(f"{person}/{step}", form)
        office.submit(form, **fields)
        office.see("done-saved")

    office.visit(f"{person}/suspend", "suspend")
    page.check("#misconduct")
    office.submit("suspend", reason="She lent her phone.")
    office.visit(f"{person}/delete", "delete-person")
    office.follow("#delete-person button", "person")
    office.follow("#restore button", "person")
    office.follow("#lift-suspension button", "done-lifted")
    office.follow("#approve button", "person")


def activate(chromium, issuer, card, directory):
    phone = Phone(directory, issuer)
    chromium.insert(card, issuer.card_url, issuer.tls_ca)
    with chromium.open(**NARROW) as page:
        portal = Portal(page, issuer)
        portal.log_in()
        phone.scan(portal.request_link(), "Pixel 8")
        portal.confirm(phone.fresh_code())


def failed_login(office, party):
    assert party.verify("000000")[0] == 403
    search(office, "horvat")
    office.follow("#found a", "findings")
    expect(office.page.locator("#findings li")).not_to_have_count(0)
    office.follow("#refill button", "done-refilled")
    office.follow("a.delete-phone", "explanation")
    office.follow("main form button", "done-phone")
