"""Logins in Chromium to Apache and to `openid-client`, set up as docs/connect/recipes.md says.

The parties are at 127.0.0.1 and the issuer at localhost, so that the browser sees two sites.
"""

import json
import secrets
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect

from harness.authority import HOLDER
from harness.holder import PASSWORD, USERNAME, Holder
from harness.mailbox import ADDRESS
from harness.portal import Portal
from harness.programs import ROOT, free_ports, is_listening, missing, running, tool, wait_for
from harness.proxy import APACHE, SEARCH_PATH
from harness.recipes import Recipe

pytestmark = pytest.mark.parametrize("engine", ["sqlite"])

NODE_MODULES = ROOT / "tests" / "clients" / "node_modules"
MODULES = "mpm_event authn_core authz_core authz_user dir include socache_shmcb ssl auth_openidc"
SITE = """
Listen 127.0.0.1:{port}
<VirtualHost *>
    SSLEngine on
    SSLCertificateFile {tls}/server.pem
    SSLCertificateKeyFile {tls}/server.key
    DocumentRoot {root}
    Options +Includes
    SetOutputFilter INCLUDES
    <Location />
        ForceType text/html
    </Location>
    OIDCCABundlePath {root}/ca.pem
    {recipe}
</VirtualHost>
"""
NO_ICON = '<link rel="icon" href="data:,">'
VARIABLES = ("REMOTE_USER", "OIDC_CLAIM_name", "OIDC_CLAIM_email", "OIDC_CLAIM_amr")


@contextmanager
def apache(issuer, port, recipe):
    """Serves a public page, and a private one that shows the `VARIABLES`."""
    # Started by root, Apache becomes a user who cannot enter pytest's folders.
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        (root / "private").mkdir()
        shown = "".join(f'<p><!--#echo var="{each}" --></p>' for each in VARIABLES)
        (root / "private" / "index.html").write_text(NO_ICON + shown)
        (root / "index.html").write_text(f"{NO_ICON}<p>Public</p>")
        shutil.copy(issuer.tls_ca, root)
        for path in (root, *root.rglob("*")):
            path.chmod(0o755)
        load = "LoadModule {0}_module /usr/lib/apache2/modules/mod_{0}.so"
        modules = "\n".join(map(load.format, MODULES.split()))
        site = SITE.format(port=port, tls=issuer.tls_ca.parent, root=root, recipe=recipe)
        (root / "site.conf").write_text(APACHE.format(modules=modules, site=site))
        command = (tool("apache2", SEARCH_PATH), "-X", "-d", root, "-f", "site.conf")
        with running(*command, log=root / "log", ready="") as server:

            def listens():
                assert server.poll() is None, f"Apache exited with {server.returncode}"
                return is_listening(port)

            wait_for(listens, "Apache to listen")
            yield


def test_a_card_logs_in_to_apache_and_out_again(portal, issuer):
    [port], page = free_ports(1), portal.page
    app = f"https://127.0.0.1:{port}"
    recipe = Recipe("Apache", issuer, {"https://app.example.org": app})
    party = {"PARTY_ID": recipe.party["id"], "PARTY_KEY": recipe.party["key"]}
    [site] = recipe.blocks("apache", party | {"PASSPHRASE": secrets.token_hex()})
    claims = [HOLDER, "Ana Horvat", ADDRESS, "sc,mfa"]
    callbacks = []

    def note(request):
        if request.url.startswith(f"{app}/private/callback") and "logout" not in request.url:
            callbacks.append(request.method)

    page.on("request", note)
    with apache(issuer, port, site):
        page.goto(f"{app}/private/")
        portal.see("sso-login")
        portal.follow("#log-in", "accept-terms")
        portal.submit("accept-terms")
        portal.see("agree")
        expect(page.locator("h1")).to_contain_text("Example Wiki")
        expect(page.locator("#released")).to_contain_text(ADDRESS)
        portal.submit("agree")
        expect(page.locator("p")).to_have_text(claims)

        page.goto(f"{app}/private/callback?logout={app}/")
        expect(page.locator("p")).to_have_text(["Public"])
        page.goto(f"{app}/private/")
        portal.see("sso-login")

    # The consent is remembered, so the card alone leads back.
    with apache(issuer, port, f"{site}OIDCResponseMode form_post"):
        page.goto(f"{app}/private/")
        page.click("#log-in")
        page.wait_for_url(f"{app}/private/")
        expect(page.locator("p")).to_have_text(claims)
    assert callbacks == ["GET", "POST"]
    assert portal.errors == []


def test_an_approval_and_a_password_log_in_to_openid_client(issuer, card, chromium, tmp_path):
    if not (NODE_MODULES / "openid-client").exists():
        missing("openid-client")
    holder = Holder(tmp_path / "phone", issuer, card)
    holder.choose_name_and_password()
    [port] = free_ports(1)
    app = f"http://127.0.0.1:{port}"
    recipe = Recipe("A client library", issuer, {"https://app.example.org": app})
    [source] = recipe.blocks("js", {"3000": str(port)})
    (tmp_path / "app.mjs").write_text(source)
    (tmp_path / "node_modules").symlink_to(NODE_MODULES)
    node = (tool("node"), tmp_path / "app.mjs")
    variables = issuer.clock.variables | {
        "PARTY_ID": recipe.party["id"],
        "PARTY_KEY": recipe.party["key"],
        "NODE_EXTRA_CA_CERTS": str(issuer.tls_ca),
    }
    chromium.trust(issuer.tls_ca)
    with (
        running(*node, log=tmp_path / "app.log", ready="Listening", **variables),
        chromium.open(width=360, height=740) as page,
    ):
        portal = Portal(page, issuer)

        def claims():
            page.wait_for_url(f"{app}/callback?*")
            return json.loads(page.inner_text("body"))

        page.goto(f"{app}/login")
        portal.follow("#log-in-password", "password-login")
        portal.submit("password-login", username=USERNAME, password=PASSWORD)
        portal.see("login-code")
        portal.submit("login-code", holder.fresh_code())
        portal.see("agree")
        portal.submit("agree")
        by_password = claims()
        assert by_password["amr"] == ["pwd", "otp", "mfa"]
        assert (by_password["name"], by_password["email"]) == ("Ana Horvat", ADDRESS)
        assert "national_id" not in by_password

        # With the consent given, the number's page leads to the party with no click at all.
        page.context.clear_cookies()
        page.goto(f"{app}/login")
        page.click("#log-in-approval")
        portal.submit("approval-login", username=USERNAME)
        number = page.inner_text("#number")
        [waiting] = holder.approvals()
        assert "Example Shop" in waiting["text"]
        holder.approve(number)
        assert claims() == by_password | {"amr": ["swk", "user", "mfa"]}
        assert [error for error in portal.errors if "/favicon.ico" not in error] == []
