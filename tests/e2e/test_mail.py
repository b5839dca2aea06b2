"""A mail server that asks for TLS and a password, under a CA of its own."""

import ssl
from contextlib import contextmanager

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from harness.mailbox import ADDRESS, Mailbox
from harness.programs import built, free_ports, run

LOGIN = "id%40example.org:p%3Aw%20%C4%8D"


@contextmanager
def mail_server(tls_files, starts_with_tls):
    """It borrows the certificate that `init` made for localhost."""
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(tls_files / "server.pem", tls_files / "server.key")
    ways = {
        True: {"ssl_context": tls, "auth_require_tls": False},
        False: {"tls_context": tls, "require_starttls": True},
    }

    def judge(_server, _session, _envelope, _mechanism, given):
        is_right = tuple(given) == (b"id@example.org", "p:w č".encode())
        return AuthResult(success=is_right, handled=False)

    [port] = free_ports(1)
    mailbox = Mailbox(port)
    options = {"authenticator": judge, "auth_required": True} | ways[starts_with_tls]
    server = Controller(mailbox, hostname="127.0.0.1", port=port, **options)
    server.start()
    try:
        yield mailbox, port
    finally:
        server.stop()


@pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
@pytest.mark.parametrize("engine", ["sqlite"])
@pytest.mark.parametrize("form", ["smtps://{}", "smtp://{}?tls=required"])
def test_mail_needs_the_right_ca_and_password(installation, authority, form):
    with mail_server(installation.tls_ca.parent, form.startswith("smtps")) as (mailbox, port):
        right = {
            "CARDPASS_SMTP": form.format(f"{LOGIN}@localhost:{port}"),
            "CARDPASS_SMTP_CA": str(installation.tls_ca),
        }
        check = ("check", "--mail-to", ADDRESS)
        run(built("cardpass"), "--data", installation.data, *check, **right)
        assert installation.url in mailbox.take("A test from Cardpass")
        for wrong, cause in [
            ({"CARDPASS_SMTP_CA": ""}, "invalid peer certificate"),
            ({"CARDPASS_SMTP_CA": str(authority.certificate)}, "invalid peer certificate"),
            ({"CARDPASS_SMTP_CA": str(authority.crl)}, "holds no certificate"),
            ({"CARDPASS_SMTP": form.format(f"id:hunter2@localhost:{port}")}, "535"),
            ({"CARDPASS_SMTP": f"{installation.mailbox.url}?tls=required"}, "STARTTLS"),
            ({"CARDPASS_SMTP": "smtp://id:hunter2@mail.invalid"}, "would travel unencrypted"),
        ]:
            said = installation.failure(*check, **(right | wrong))
            assert cause in said
            assert "hunter2" not in said
