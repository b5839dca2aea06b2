"""What fails unwatched shows in the check, in a metric with an alert rule, and in the office."""

import json
import re
import ssl

import httpx2
import pytest

from harness.authority import HOLDER
from harness.directory import BASE, PASSWORD, READER, member, open_directory
from harness.numbers import croatian
from harness.programs import ROOT, free_ports, wait_for

RULES = (ROOT / "packaging" / "alerts.yml").read_text()


class Watcher:
    """An operator and an administrator of a served installation."""

    def __init__(self, installation, office, metrics_port):
        self.installation = installation
        self.office = office
        self._port = metrics_port

    def attempt(self, *arguments):
        return self.installation.attempt("--json", *arguments).stdout

    def in_metrics(self):
        text = httpx2.get(f"http://127.0.0.1:{self._port}/metrics", trust_env=False).text
        return set(re.findall(r'cardpass_alerts\{kind="(\w+)"\} [1-9]', text))

    def assert_shown(self, kinds, *words):
        """Exactly these kinds show, and the check says the words."""
        assert self.in_metrics() == kinds
        assert set(re.findall(r'<li data-kind="(\w+)"', self.office.get("/office").text)) == kinds
        assert all(re.search(rf'cardpass_alerts\{{kind=~?"[\w|]*{kind}', RULES) for kind in kinds)
        said = " ".join(each["message"] for each in json.loads(self.attempt("check"))["findings"])
        assert all(word in said for word in words), said


@pytest.fixture
def watcher(installation, card):
    [port] = free_ports(1)
    installation.configure(metrics_listen=[f"127.0.0.1:{port}"])
    installation.command("staff", "add", HOLDER, "--role", "administrator")
    tls = ssl.create_default_context(cafile=installation.tls_ca)
    tls.load_cert_chain(card.certificate, card.key)
    options = {"verify": tls, "trust_env": False, "follow_redirects": True}
    with installation.serving(), httpx2.Client(base_url=installation.url, **options) as office:
        office.get("/office/login").raise_for_status()
        yield Watcher(installation, office, port)


@pytest.fixture
def directory(installation, tmp_path_factory):
    with open_directory(tmp_path_factory.mktemp("slapd")) as directory:
        directory.add(*(member(f"s{number}", number, "student") for number in range(8)))
        url = f"ldap://127.0.0.1:{directory.port}"
        installation.configure(
            ldap_url=url, ldap_bind_dn=READER, ldap_password=PASSWORD, ldap_base=BASE
        )
        yield directory


def test_a_sync_that_skips_stops_or_fails(directory, watcher):
    watcher.attempt("person", "sync")
    watcher.assert_shown(set())

    directory.replace("s0", "mail", "n/a")
    watcher.attempt("person", "sync")
    watcher.assert_shown({"sync_skipped"}, "skipped wrong entries: 1")

    directory.delete("s0", "s1")
    watcher.attempt("person", "sync")
    watcher.attempt("person", "sync", "--dry-run")
    watcher.assert_shown({"sync_stopped"}, "would close too many")

    watcher.attempt("person", "sync", "--max-closed", "50")
    watcher.assert_shown(set())

    directory.delete(*(f"s{number}" for number in range(2, 8)))
    watcher.attempt("person", "sync")
    watcher.assert_shown({"sync_failed"}, "the sync failed")


def test_a_mass_switch_off_by_scim(watcher):
    key = json.loads(watcher.attempt("source", "add", "hr"))["key"]

    def send(method, path, body):
        headers = {"Authorization": f"Bearer {key}"}
        answer = watcher.office.request(method, f"/scim/v2/Users{path}", json=body, headers=headers)
        return answer.raise_for_status().json()["id"]

    def switch(users, active):
        for user in users:
            send("PATCH", f"/{user}", {"Operations": [{"op": "replace", "value": active}]})

    name = {"givenName": "Ivo", "familyName": "Crowd"}
    users = [send("POST", "", {"userName": croatian(n), "name": name}) for n in range(61)]
    switch(users[:3], {"active": False})
    watcher.assert_shown(set())
    switch(users[3:5], {"active": False})
    watcher.assert_shown({"mass_switch_off"}, "scim:hr has switched off 5 people")
    switch(users[:5], {"active": True})
    watcher.assert_shown(set())


def test_a_list_whose_file_has_gone(watcher, authority, clock):
    away = authority.crl.rename(authority.crl.with_suffix(".away"))
    failing = "SELECT 1 FROM crl_source WHERE failing_since NOTNULL"
    wait_for(lambda: watcher.installation.database.query(failing), "a failed reading")
    # For so long, another node may say that it has the file.
    clock.skip(30)
    wait_for(watcher.in_metrics, "an alert")
    watcher.assert_shown({"crl_file_gone"}, str(authority.crl))
    away.rename(authority.crl)
    wait_for(lambda: not watcher.in_metrics(), "its end")


def test_mail_that_was_given_up(watcher):
    watcher.installation.mailbox.addresses.clear()
    names = ("--given-name", "Ivo", "--family-name", "Gone", "--email", "gone@example.org")
    watcher.attempt("person", "add", croatian(1), *names)
    watcher.attempt("person", "suspend", croatian(1), "--reason", "Unpaid fees")
    wait_for(watcher.in_metrics, "an alert")
    watcher.assert_shown({"mail_given_up"}, "mails given up in the last 7 days: 1")
