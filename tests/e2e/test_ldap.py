"""`cardpass person sync` against OpenLDAP."""

import json
import sqlite3
import subprocess
from contextlib import closing

import pytest

from harness.authority import HOLDER
from harness.directory import (
    BASE,
    LIMITED,
    PASSWORD,
    READER,
    SIZE_LIMIT,
    SUFFIX,
    breaking_off,
    ldif,
    open_directory,
    person,
)
from harness.mailbox import ADDRESS
from harness.numbers import croatian
from harness.programs import ENVIRONMENT, TIMEOUT_SECONDS, built, wait_for

STUDENTS = 39
SCHAC = "urn:schac:personalUniqueID:hr:OIB:"


@pytest.fixture
def engine():
    return "sqlite"


@pytest.fixture
def directory(tmp_path_factory, installation):
    with open_directory(tmp_path_factory.mktemp("slapd")) as directory:
        directory.add(
            person(
                "ana",
                givenName="Ana",
                sn="Kovačić",
                mail="ana@university.example",
                schacPersonalUniqueID=SCHAC + HOLDER.removeprefix("HR-"),
                schacDateOfBirth="19850131",
                homePostalAddress="Ilica 2$10000 Zagreb",
                eduPersonAffiliation=["member", "faculty", "staff", "student"],
                eduPersonPrimaryAffiliation="student",
                schacExpiryDate="20900930235959Z",
            ),
            *(member(f"s{number}", number, "student") for number in range(STUDENTS)),
            member("graduate", 100, "alum"),
            person("printer"),
            ldif(
                f"ou=branch,{BASE}",
                objectClass=["referral", "extensibleObject"],
                ref=f"ldap://127.0.0.1:{directory.port}/{BASE}",
            ),
        )
        installation.configure(
            ldap_url=f"ldaps://localhost:{directory.tls_port}",
            ldap_ca=str(directory.ca),
            ldap_bind_dn=READER,
            ldap_password=PASSWORD,
            ldap_base=BASE,
            ldap_page_size=SIZE_LIMIT - 3,
        )
        yield directory


def member(uid, number, affiliation):
    return person(
        uid,
        givenName="Ivo",
        schacPersonalUniqueID=SCHAC + croatian(number),
        eduPersonAffiliation=affiliation,
    )


def attempt(installation, *flags, **settings):
    done = subprocess.run(
        [built("cardpass"), "--data", installation.data, "--json", "person", "sync", *flags],
        env=ENVIRONMENT | {f"CARDPASS_{name.upper()}": str(it) for name, it in settings.items()},
        capture_output=True,
        encoding="utf-8",
        timeout=TIMEOUT_SECONDS,
    )
    assert PASSWORD not in done.stdout + done.stderr
    return done


def sync(installation, *flags, **settings):
    """The counts that are not 0."""
    done = attempt(installation, *flags, **settings)
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    names = ("added", "changed", "closed", "unchanged", "kept_emails")
    return {name: report[name] for name in names if report[name]}


def refusal(installation, *flags, **settings):
    before = register(installation)
    done = attempt(installation, *flags, **settings)
    assert done.returncode == 1, done.stdout
    assert register(installation) == before
    return done.stderr


def query(installation, statement):
    with closing(sqlite3.connect(installation.data / "cardpass.db")) as connection, connection:
        return connection.execute(statement).fetchall()


def register(installation):
    return [query(installation, f"SELECT * FROM {table}") for table in ("person", "affiliation")]


def test_an_entry_may_have_only_one_name(installation, directory):
    number = croatian(200)
    directory.add(person("wahyu", sn="Wahyu", schacPersonalUniqueID=SCHAC + number))
    sync(installation)
    shown = json.loads(installation.command("person", "show", number))
    assert (shown["given_name"], shown["family_name"]) == (None, "Wahyu")


def test_the_register_follows_the_directory(installation, directory):
    query(installation, "UPDATE person SET email_is_own = 1")
    before = register(installation)
    dry = attempt(installation, "--dry-run")
    assert (
        "42 entries. Left out: 1 without a national id, 1 without an affiliation, 1 " in dry.stderr
    )
    changes = {change["id"]: change for change in json.loads(dry.stdout)["changes"]}
    assert ["family_name", "Horvat", "Kovačić"] in changes[HOLDER]["fields"]
    assert (len(changes), register(installation)) == (STUDENTS + 1, before)

    assert sync(installation) == {"added": STUDENTS, "changed": 1, "kept_emails": 1}
    ana = next(
        it for it in json.loads(installation.command("person", "list")) if it["id"] == HOLDER
    )
    fields = ("username", "email", "born", "address", "document")
    expected = ["ana", ADDRESS, "1985-01-31", "Ilica 2, 10000 Zagreb", "id-card:AB12CD"]
    assert [ana[field] for field in fields] == expected
    stated = "SELECT kind, is_primary, date(ends_at / 1000, 'unixepoch') FROM affiliation"
    assert sorted(query(installation, f"{stated} WHERE ending = 'stated'")) == [
        ("employee", 0, "2090-10-01"),
        ("student", 1, "2090-10-01"),
    ]

    before, repeat = register(installation), {"unchanged": STUDENTS + 1, "kept_emails": 1}
    assert sync(installation, ldap_url=f"ldap://localhost:{directory.port}") == repeat
    assert "STARTTLS" in directory.log.read_text()
    assert register(installation) == before

    directory.delete("s0")
    directory.replace("s1", "eduPersonAffiliation", "alum")
    assert sync(installation)["closed"] == 2
    directory.delete("s2", "s3")
    assert "would close 2 people, and at most 1" in refusal(installation)
    assert sync(installation, "--max-closed", "10")["closed"] == 2
    directory.add(member("s0", 0, "student"))
    assert sync(installation)["changed"] == 1
    assert query(installation, "SELECT count(*) FROM affiliation WHERE ending = 'closed'") == [(3,)]


def test_nothing_is_stored_unless_all_was_read(installation, directory, authority):
    sync(installation)
    directory.replace("ana", "sn", "Novak")
    anybody = ("--max-closed", "100")
    for settings, cause in [
        ({"ldap_bind_dn": LIMITED}, "sizeLimitExceeded"),
        ({"ldap_max_entries": 41}, "more entries than ldap_max_entries"),
        ({"ldap_base": f"ou=peple,{SUFFIX}"}, "noSuchObject"),
        ({"ldap_base": f"ou=branch,{BASE}"}, "referrals are not followed"),
        ({"ldap_filter": "(uid=nobody)"}, "none of the 0 entries"),
        ({"ldap_filter": "(uid="}, "ldap_filter"),
        ({"ldap_password": "wrong"}, "invalidCredentials"),
        ({"ldap_password": ""}, "ldap_password"),
        ({"ldap_ca": authority.certificate}, "UnknownIssuer"),
        ({"ldap_ca": ""}, "UnknownIssuer"),
        ({"ldap_url": f"ldaps://127.0.0.1:{directory.tls_port}"}, "not valid for name"),
        ({"ldap_url": f"ldap://127.0.0.1:{directory.port}"}, "not valid for name"),
    ]:
        assert cause in refusal(installation, *anybody, **settings), settings
    with breaking_off(directory, after=4000) as url:
        cause = "the search failed: the connection was lost"
        assert cause in refusal(installation, *anybody, ldap_url=url, ldap_ca="")

    directory.replace("s1", "schacDateOfBirth", "19850231")
    directory.replace("s2", "schacPersonalUniqueID")
    said = refusal(installation, *anybody)
    assert f"uid=s1,{BASE}, attribute schacDateOfBirth: write an existing date" in said
    assert f"uid=s2,{BASE}, attribute schacPersonalUniqueID: it is missing" in said
    directory.delete("s1", "s2")
    directory.replace("s3", "schacPersonalUniqueID", SCHAC + "12345678904")
    said = refusal(installation, *anybody)
    assert f"uid=s3,{BASE}, attribute schacPersonalUniqueID: HR-12345678904 is no valid" in said


def test_the_server_syncs_by_itself(installation, directory):
    installation.configure(ldap_sync_minutes=60)
    applied = "SELECT actor FROM audit_event WHERE kind = 'source_applied'"
    with installation.serving():
        assert wait_for(lambda: query(installation, applied), "a sync") == [("system",)]
    assert len(register(installation)[0]) == STUDENTS + 1
    assert PASSWORD.encode() not in installation.log.read_bytes() + installation.database.contents()
