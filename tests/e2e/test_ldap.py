"""`cardpass person sync` against OpenLDAP."""

import json
from datetime import UTC, datetime

import pytest

from harness.authority import HOLDER
from harness.directory import (
    BASE,
    LIMITED,
    PASSWORD,
    READER,
    SCHAC,
    SIZE_LIMIT,
    SUFFIX,
    breaking_off,
    ldif,
    member,
    open_directory,
    person,
)
from harness.mailbox import ADDRESS
from harness.numbers import croatian
from harness.programs import wait_for

STUDENTS = 39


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


def attempt(installation, *flags, **settings):
    variables = {f"CARDPASS_{name.upper()}": str(value) for name, value in settings.items()}
    done = installation.attempt("--json", "person", "sync", *flags, **variables)
    assert PASSWORD not in done.stdout + done.stderr
    return done


def sync(installation, *flags, **settings):
    """The counts that are not 0."""
    done = attempt(installation, *flags, **settings)
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    names = ("added", "changed", "closed", "switched_off", "unchanged", "kept_emails")
    return {name: report[name] for name in names if report.get(name)}


def refusal(installation, *flags, **settings):
    before = register(installation)
    done = attempt(installation, *flags, **settings)
    assert done.returncode == 1, done.stdout
    assert register(installation) == before
    return done.stderr


def query(installation, statement):
    return installation.database.query(statement)


def register(installation):
    tables = ("person", "affiliation")
    return [sorted(query(installation, f"SELECT * FROM {table}")) for table in tables]


def standings(installation):
    """By user name, for those who are not active."""
    people = json.loads(installation.command("person", "list"))
    return {each["username"]: each["standing"] for each in people if each["standing"] != "active"}


def closed(installation):
    """The user names of those who are in their grace period."""
    select = "SELECT username FROM person JOIN affiliation ON person = person.id"
    return sorted(name for (name,) in query(installation, f"{select} WHERE ending = 'closed'"))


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
    stated = "SELECT kind, is_primary, ends_at / 1000 FROM affiliation WHERE ending = 'stated'"
    end = str(int(datetime(2090, 10, 1, tzinfo=UTC).timestamp()))
    assert sorted(query(installation, stated)) == [("employee", "0", end), ("student", "1", end)]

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
    assert closed(installation) == ["s1", "s2", "s3"]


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


DISABLED = [
    ("userAccountControl", "514", "512"),
    ("accountExpires", "133000000000000000", "9223372036854775807"),
    ("pwdAccountLockedTime", "000001010000Z", "20250101120000Z"),
    ("pwdEndTime", "20250101120000Z", "20900101120000Z"),
]


@pytest.mark.parametrize("hiding", ["", "(!(userAccountControl=514))(!(pwdEndTime=*))"])
def test_a_disabled_account_is_cut_off_at_once_and_comes_back(installation, directory, hiding):
    installation.configure(ldap_filter=f"(&(objectClass=inetOrgPerson){hiding})")
    sync(installation)
    for number, (attribute, disabled, _) in enumerate(DISABLED):
        directory.replace(f"s{number}", attribute, disabled)
    directory.replace("s0", "mail", "n/a")
    directory.add(member("never", 200, "student"))
    directory.replace("never", "userAccountControl", "514")
    directory.delete("s9")

    attempt(installation)

    assert standings(installation) == dict.fromkeys(["s0", "s1", "s2", "s3"], "locked")
    assert (closed(installation), len(register(installation)[0])) == (["s9"], STUDENTS + 1)

    directory.replace("s0", "mail")
    for number, (attribute, _, enabled) in enumerate(DISABLED):
        directory.replace(f"s{number}", attribute, *([] if hiding else [enabled]))
    assert sync(installation)["changed"] == 4
    assert standings(installation) == {}


def test_a_disabled_account_leaves_alone_whom_the_directory_never_listed(installation, directory):
    directory.replace("ana", "userAccountControl", "514")

    sync(installation)

    assert standings(installation) == {}


def test_a_sync_goes_on_if_what_its_filter_hides_cannot_be_read(installation, directory):
    few = {"ldap_bind_dn": LIMITED, "ldap_filter": "(|(uid=ana)(uid=s1)(uid=s2))"}
    sync(installation, **few)
    directory.delete("s1")
    directory.replace("s2", "userAccountControl", "514")

    done = attempt(installation, "--max-closed", "100", **few)

    assert (standings(installation), closed(installation)) == ({"s2": "locked"}, ["s1"])
    assert "sizeLimitExceeded" in json.dumps(json.loads(done.stdout)["wrong"])


def test_a_sync_that_would_close_too_many_still_cuts_off(installation, directory):
    sync(installation)
    directory.delete("s1", "s2", "s3")
    directory.replace("s0", "userAccountControl", "514")

    stopped = attempt(installation)

    assert (stopped.returncode, "would close 3 people" in stopped.stderr) == (1, True)
    assert (standings(installation), closed(installation)) == ({"s0": "locked"}, [])


def test_a_wrong_entry_is_skipped_and_reported_and_the_rest_is_applied(installation, directory):
    names = ("--given-name", "Eva", "--family-name", "Office", "--username", "eva")
    installation.command("person", "add", croatian(300), *names)
    sync(installation)
    people = "SELECT * FROM person WHERE username IN ('s1', 's2', 's3', 's4', 's5', 's6', 'eva')"
    before = sorted(query(installation, people))
    directory.replace("s1", "schacDateOfBirth", "19850231")
    directory.replace("s2", "schacPersonalUniqueID")
    directory.replace("s3", "schacPersonalUniqueID", SCHAC + "12345678904")
    directory.add(member("s4-admin", 4, "staff"))
    directory.rename("s5", "s 5")
    directory.rename("s6", "eva")
    directory.replace("ana", "sn", "Novak")
    directory.delete("s9")
    directory.rename("s7", "s7-renamed")
    directory.rename("s8", "s7")

    done = attempt(installation)

    assert done.returncode == 0, done.stderr
    for uid, cause in [
        ("s1", "schacDateOfBirth: write an existing date"),
        ("s2", "schacPersonalUniqueID: it is missing"),
        ("s3", "schacPersonalUniqueID: its check digit does not fit"),
        ("s4", f"schacPersonalUniqueID: uid=s4-admin,{BASE} has the same person"),
        ("s4-admin", f"schacPersonalUniqueID: uid=s4,{BASE} has the same person"),
        ("s 5", "uid: a user name has no spaces"),
        ("eva", 'uid: "eva" already names another person'),
    ]:
        assert f"uid={uid},{BASE}, attribute {cause}" in done.stderr, done.stderr
    report = json.loads(done.stdout)
    assert (report["wrong"]["count"], report["changed"], closed(installation)) == (7, 3, ["s9"])
    assert sorted(query(installation, people)) == before
    assert json.loads(installation.command("person", "show", "s7"))["id"] == f"HR-{croatian(8)}"


def test_the_server_syncs_by_itself(installation, directory):
    installation.configure(ldap_sync_minutes=60)
    applied = "SELECT actor FROM audit_event WHERE kind = 'source_applied'"
    with installation.serving():
        assert wait_for(lambda: query(installation, applied), "a sync") == [("system",)]
    assert len(register(installation)[0]) == STUDENTS + 1
    assert PASSWORD.encode() not in installation.log.read_bytes() + installation.database.contents()


def test_presets_name_the_attributes_and_a_map_adds_the_directorys_own_words(
    installation, directory
):
    classes = ["inetOrgPerson", "extensibleObject"]
    directory.add(
        person(
            "edu",
            objectClass=[*classes, "eduPerson"],
            schacPersonalUniqueID=SCHAC + croatian(200),
            eduPersonAffiliation=["Emeritus", "bivši student"],
        ),
        person(
            "windows",
            objectClass=[*classes, "user"],
            objectCategory="person",
            sAMAccountName="ivo.horvat",
            employeeID=croatian(201),
            accountExpires="0",
        ),
    )
    assert "eduperson, hreduperson or" in refusal(installation, ldap_preset="ad")
    assert "ldap_affiliations" in refusal(installation, ldap_preset="eduPerson")
    words = "emeritus=associate, Bivši student=none"
    assert sync(installation, ldap_preset="eduPerson", ldap_affiliations=words) == {"added": 1}
    assert query(installation, "SELECT kind FROM affiliation") == [("associate",)]

    preset = {"ldap_preset": "active-directory"}
    assert sync(installation, "--max-closed", "100", **preset) == {"added": 1, "closed": 1}
    assert ("ivo.horvat",) in query(installation, "SELECT username FROM person")
    # A setting goes before the preset.
    assert sync(installation, ldap_attribute_username="uid", **preset) == {"changed": 1}
