"""A university's directory, VPN and SAML service, with Cardpass behind them."""

import base64
import json
import re

import pytest
from playwright.sync_api import expect

from harness import university
from harness.authority import HOLDER
from harness.directory import BASE, PASSWORD, READER, open_directory
from harness.holder import PASSWORD as PORTAL_PASSWORD
from harness.holder import Holder
from harness.mailbox import ADDRESS
from harness.numbers import croatian
from harness.portal import Portal
from harness.portal_client import logged_in
from harness.programs import free_ports, tool
from harness.recipes import Recipe, attempt
from harness.saml import saml_service
from harness.web_app import open_app

pytestmark = pytest.mark.parametrize("engine", ["sqlite"])

RADIUS = "connect/radius.md"


def connect(installation, directory):
    """Returns the places for a recipe that uses RADIUS."""
    address = f"127.0.0.1:{free_ports(1)[0]}"
    installation.configure(
        ldap_url=f"ldaps://localhost:{directory.tls_port}",
        ldap_ca=str(directory.ca),
        ldap_bind_dn=READER,
        ldap_password=PASSWORD,
        ldap_base=BASE,
        ldap_preset="hreduperson",
        ldap_confirms_email=True,
        radius_listen=[address],
    )
    return {"id.example.org:1812": address, "192.0.2.10": "127.0.0.1"}


def sync(installation):
    return json.loads(installation.command("--json", "person", "sync"))


def vpn(installation, places, folder):
    """A function that logs in with `radclient`, and returns all that it printed."""
    tool("radclient")
    party = Recipe("Use the directory's password", installation, places, page=RADIUS).party
    (folder / "secret").write_text(party["radius_secret"])
    recipe = Recipe("radclient", installation, places | {"Example VPN": "Unused"})

    def log_in(name, typed, options=""):
        changes = {HOLDER: name, "radclient -x": f"radclient {options} -x"}
        return attempt(recipe.blocks("sh", changes)[1], folder, TYPED=typed)[1]

    return log_in


def saml_answer(page):
    """The values on the private page, and the authentication context."""
    *values, response = page.locator("p").all_inner_texts()
    [context] = re.findall(r"AuthnContextClassRef>([^<]+)</", base64.b64decode(response).decode())
    return values, context


@pytest.mark.extended
@pytest.mark.parametrize("size", [300, pytest.param(30_000, marks=pytest.mark.slow)])
def test_from_the_directory_to_the_vpn_and_a_saml_service_and_out_again(
    installation, card, chromium, other_chromium, tmp_path_factory, size
):
    entries = [university.ana(), *map(university.other, range(size - 1))]
    for browser in (chromium, other_chromium):
        browser.trust(installation.tls_ca)
    with open_directory(tmp_path_factory.mktemp("slapd"), entries) as directory:
        places = connect(installation, directory)
        report = sync(installation)
        left_out = size // 100
        assert (report["added"], report["changed"]) == (size - 1 - 2 * left_out, 1)
        assert report["wrong"]["count"] == left_out
        unconfirmed = "SELECT count(*) FROM person WHERE email_confirmed_at IS NULL"
        assert installation.database.query(unconfirmed) == [("0",)]
        assert sync(installation)["unchanged"] == size - 2 * left_out

        with (
            installation.serving(),
            logged_in(installation, card) as by_card,
            open_app(chromium, installation) as app,
            saml_service(installation) as service,
            other_chromium.open(width=1100, height=900) as page,
        ):
            app.activate_by_pin(by_card)
            log_in = vpn(installation, places, tmp_path_factory.mktemp("vpn"))
            accepted = log_in("ana@example.org", university.PASSWORD + app.code())
            assert "Received Access-Accept" in accepted
            groups = re.findall(r'Filter-Id = "(.*)"', accepted)
            assert groups == ["employee", "student"]

            def scan():
                page.context.clear_cookies()
                page.goto(f"{service}/private/")
                Portal(page, installation).see("login-qr")
                app.page.goto(page.get_attribute("#login-link", "href"))

            scan()
            app.see("scanned")
            app.type_pin()
            app.see("approved")
            page.wait_for_url(f"{service}/private/")
            assert saml_answer(page) == (
                [
                    "ana@example.org",
                    "employee@example.org;member@example.org;student@example.org",
                    "ana@example.org",
                    "djelatnik;student",
                    HOLDER.removeprefix("HR-"),
                    ADDRESS,
                ],
                "http://eidas.europa.eu/LoA/substantial",
            )
            app.tap("done", "code")
            code = app.code()

            directory.replace("ana", "pwdAccountLockedTime", "000001010000Z")
            assert sync(installation)["switched_off"] == 1
            assert "Received Access-Reject" in log_in("ana@example.org", university.PASSWORD + code)
            assert installation.party.verify(code)[1]["reason"] == "no_credential"
            # Her session on the portal has ended, and her phone cannot open another.
            page.context.clear_cookies(name="mellon-cookie")
            page.goto(f"{service}/private/")
            expect(page.locator("#login-qr")).to_be_visible()
            scan()
            expect(app.page.locator("main")).to_contain_text("suspended")
            expect(page.locator("#login-qr")).to_be_visible()


@pytest.mark.slow
def test_a_saml_service_gets_oid_names_and_refeds_mfa_if_it_asks(issuer, portal):
    issuer.command("person", "update", HOLDER, "--username", "ana")
    changes = {
        "        attribute_map_dir: attributemaps\n": "",
        "name_form: urn:oasis:names:tc:SAML:2.0:attrname-format:basic": (
            "name_form: urn:oasis:names:tc:SAML:2.0:attrname-format:uri"
        ),
        "http://eidas.europa.eu/LoA/substantial": "https://refeds.org/profile/mfa",
        "    MellonAuthnContextClassRef http://eidas.europa.eu/LoA/high\n": (
            "MellonSetEnv name urn:oid:1.3.6.1.4.1.5923.1.1.1.6\n"
        ),
    }
    page = portal.page
    portal.log_in()
    with saml_service(issuer, changes, ("name",)) as service:
        page.goto(f"{service}/private/")
        page.click("#disagree button")
        page.wait_for_url(f"{service}/mellon/postResponse")
        expect(page.locator("h1")).to_have_text("Unauthorized")

        page.goto(f"{service}/private/")
        page.click("#agree button")
        page.wait_for_url(f"{service}/private/")
        assert saml_answer(page) == (["ana@example.org"], "https://refeds.org/profile/mfa")


def test_only_a_bind_as_the_person_counts_and_an_outage_is_no_wrong_password(
    installation, card, tmp_path_factory
):
    def events(kind):
        select = f"SELECT count(*) FROM audit_event WHERE kind = '{kind}'"
        return int(installation.database.query(select)[0][0])

    right = university.PASSWORD
    with open_directory(tmp_path_factory.mktemp("slapd"), [university.ana()]) as directory:
        places = connect(installation, directory)
        sync(installation)

        def binds():
            return directory.log.read_text().count(f'BIND dn="uid=ana,{BASE}" method')

        with installation.serving():
            holder = Holder(tmp_path_factory.mktemp("phone"), installation, card)
            with logged_in(installation, card) as portal:
                own = {"password": PORTAL_PASSWORD, "repeat": PORTAL_PASSWORD}
                portal.submit("/account/password", "set-password", **own)
            log_in = vpn(installation, places, tmp_path_factory.mktemp("vpn"))
            code = holder.fresh_code()
            for name, password in [("ana", ""), ("ana@other.example", right)]:
                assert "Received Access-Reject" in log_in(name, password + code)
            assert binds() == 0
            for password in (PORTAL_PASSWORD, right.strip()):
                assert "Received Access-Reject" in log_in("ana", password + code)
            assert "Received Access-Accept" in log_in("EXAMPLE\\\\ana", right + code)

            # Neither waits for a sync.
            oib = HOLDER.removeprefix("HR-")
            for attribute, unfit, fit in [
                ("hrEduPersonOIB", croatian(1), [oib]),
                ("pwdAccountLockedTime", "000001010000Z", []),
            ]:
                directory.replace("ana", attribute, unfit)
                assert "Received Access-Reject" in log_in("ana", right + holder.fresh_code())
                directory.replace("ana", attribute, *fit)
            assert binds() == 3

            for _ in range(7):
                log_in("ana", f"wrong{code}")
            assert binds() <= 3 + 5, "a blocked client no longer reaches the directory"
            assert "Received Access-Reject" in log_in("ana", right + holder.fresh_code())
            installation.command("person", "refill", HOLDER)

    refused = events("password_refused")
    with installation.serving():
        for _ in range(6):
            assert "No reply from server" in log_in("ana", right + code, "-r 1 -t 0.3")
        flags = ("--privacyidea", "challenge", "--directory-password")
        url = json.loads(installation.command("rp", "add", "Wiki", *flags))["privacyidea_url"]
        installation.clock.skip(1)
        check = f"curl -s --cacert {installation.tls_ca} -d user=ana -d pass=x {url}/validate/check"
        assert "the directory is not available" in attempt(check, installation.data)[1]
    assert events("password_refused") == refused
    assert right.strip() not in installation.log.read_text()
