"""Years in one holder's life, none of which needs the help desk."""

import pytest
from playwright.sync_api import expect

from harness.authority import HOLDER
from harness.mailbox import plain_text
from harness.phone import Phone
from harness.portal import Portal

GIVEN_NAME, FAMILY_NAME = "Đurđa", "O'Neil <b>"
NAME = f"{GIVEN_NAME} {FAMILY_NAME}"
PASSWORD = "Plavi-Jadran-1954"
NEW_ADDRESS = "durda@example.net"
NO_CREDENTIAL = (403, {"accepted": False, "reason": "no_credential"})


class Holder(Portal):
    def check(self):
        super().check()
        assert self.page.locator("b").count() == 0, "a name has become markup"


def read(issuer, subject, to):
    """The text of a mail, whose headers and greeting must have the names unchanged."""
    mail = issuer.mailbox.take_mail(subject, to)
    [recipient] = mail["To"].addresses
    assert recipient.addr_spec == to
    assert recipient.display_name in ("", NAME)
    assert not mail.defects and not any(value.defects for value in mail.values())
    assert mail.get_content_type() == "text/plain"
    assert plain_text(mail).startswith(f"Hello {NAME},")
    return plain_text(mail)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["sqlite"])
def test_from_the_first_phone_to_one_that_is_lost_abroad(
    issuer, card, chromium, other_chromium, tmp_path
):
    issuer.command(
        "person", "update", HOLDER, "--given-name", GIVEN_NAME, "--family-name", FAMILY_NAME
    )
    old = Phone(tmp_path / "old", issuer)
    new = Phone(tmp_path / "new", issuer)
    chromium.insert(card, issuer.card_url, issuer.tls_ca)
    other_chromium.trust(issuer.tls_ca)

    with chromium.open(width=1100, height=800) as page:
        home = Holder(page, issuer)
        home.log_in()
        expect(page.locator("header")).to_contain_text(NAME)
        activates(home, issuer, old, "Old phone")
        chooses_a_user_name_and_a_password(home, issuer)
        forgets_the_pin(home, issuer, old)
        activates(home, issuer, old, "Old phone")
        moves_house(home, issuer)
        replaces_the_phone(home, issuer, new)
        assert [each["standing"] for each in old.sync()] == ["ended"]
        code = uses_a_code(home, issuer, new)
        home.submit("log-out")
        home.see("logged-out")

        with other_chromium.open(width=360, height=740) as borrowed:
            suspends_without_the_card(Holder(borrowed, issuer), issuer)
        assert issuer.party.verify(code) == NO_CREDENTIAL

        deletes_the_lost_phone(home, issuer)
        assert [each["standing"] for each in new.sync()] == ["ended"]


def activates(home, issuer, phone, name):
    phone.scan(home.request_link(), name)
    home.confirm(phone.fresh_code())
    assert "/not-me/" in read(issuer, f"{name} was added", home.address)


def chooses_a_user_name_and_a_password(home, issuer):
    home.follow("nav [href='/account']", "account")
    home.follow("[href='/account/username']", "new-username")
    home.submit("new-username", username="durda")
    home.see("done-username")
    home.follow("[href='/account/password']", "set-password")
    home.submit("set-password", password=PASSWORD, repeat=PASSWORD)
    home.see("done-password")
    assert PASSWORD not in read(issuer, "You have a new password", home.address)


def forgets_the_pin(home, issuer, phone):
    phone.sign_off()
    assert "no longer work" in read(issuer, "Old phone was removed in its app", home.address)
    home.follow("nav [href='/phones']", "activate")
    expect(home.page.locator("main")).not_to_contain_text("Old phone")


def moves_house(home, issuer):
    issuer.mailbox.addresses.add(NEW_ADDRESS)
    home.follow("nav [href='/account']", "account")
    home.follow("[href='/account/email']", "new-email")
    home.submit("new-email", email=NEW_ADDRESS)
    home.submit("address-code", issuer.mailbox.take_code(NEW_ADDRESS))
    home.see("done-email")
    expect(home.page.locator("#email")).to_have_text(NEW_ADDRESS)
    notice = read(issuer, "Your e-mail address was changed", home.address)
    assert NEW_ADDRESS in notice and f"{issuer.url}/undo/" in notice
    home.address = NEW_ADDRESS

    wish = f"{NAME} now lives at Riva 2, Split"
    home.follow("nav [href='/data']", "record")
    expect(home.page.locator("#record dd").nth(1)).to_have_text(FAMILY_NAME)
    home.follow("#correct", "correction")
    home.submit("correction", text=wish)
    home.see("request-filed")
    home.follow("main .button", "requests")
    expect(home.page.locator("#requests blockquote")).to_have_text(wish)
    assert "corrected" in read(issuer, "We have received your request", home.address)


def replaces_the_phone(home, issuer, phone):
    home.follow("nav [href='/phones']", "activate")
    home.follow("a.replace", "replacing")
    phone.scan(home.declare(), NAME)
    home.confirm(phone.fresh_code(), "delete-old")
    assert f"“{NAME}”" in read(issuer, f"{NAME} was added", home.address)
    home.submit("delete-old")
    expect(home.page.locator("#deleted")).to_have_text("Old phone was deleted")
    home.follow("main .button", "activate")
    expect(home.page.locator(".phones h2")).to_have_text([NAME])


def uses_a_code(home, issuer, phone):
    code = phone.fresh_code()
    status, answer = issuer.party.verify(code)
    assert (status, answer["accepted"]) == (200, True)
    home.follow("nav [href='/activity']", "events")
    newest = home.page.locator("#events li").first
    expect(newest).to_contain_text(f"Example Bank accepted a code from {NAME}")
    expect(newest.locator("time")).to_be_visible()
    return code


def suspends_without_the_card(abroad, issuer):
    abroad.visit("/", "report-loss")
    abroad.follow("#report-loss", "lost")
    abroad.follow("#by-password", "lost-password")
    abroad.submit("lost-password", username="durda", password=PASSWORD)
    abroad.see("phones-suspended")
    expect(abroad.page.locator("body")).not_to_contain_text(GIVEN_NAME)
    abroad.visit("/phones", "problem-not-logged-in")
    assert f"“{NAME}”" in read(issuer, f"{NAME} is suspended", NEW_ADDRESS)


def deletes_the_lost_phone(home, issuer):
    home.visit("/", "log-in")
    home.follow("#log-in", "delete-phone")
    expect(home.page.locator(".phones .suspended")).to_contain_text("reported lost")
    home.delete_phone()
    expect(home.page).to_have_title(f"{NAME} was deleted – Cardpass")
    assert "no longer work" in read(issuer, f"{NAME} was deleted", home.address)
