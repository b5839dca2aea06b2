"""The management API, through a client that is generated from its document, and schemathesis."""

import importlib
import io
import json
import os
import ssl
from types import SimpleNamespace

import pytest

from harness.authority import HOLDER
from harness.holder import Holder
from harness.numbers import croatian
from harness.programs import run, tool
from harness.recipes import attempt

BASE = "/api/admin/v1"
ALL_ROLES = "data-entry,ra-officer,help-desk,administrator,auditor"
SEEDS = range(3 if os.environ.get("TEST_FULL") else 1)

# No schema can state a rule such as a check digit, so 422 is a right answer to well-formed data.
CHECKS = """
[checks.positive_data_acceptance]
expected-statuses = ["2xx", "403", "404", "409", "422"]
"""


def new_key(issuer, name, roles):
    return json.loads(issuer.command("api-key", "add", name, "--role", roles))["key"]


@pytest.fixture
def generated(issuer, tmp_path, monkeypatch):
    """The client's package, its models, and a function that calls an operation with a key."""
    document = tmp_path / "openapi.json"
    url = f"{issuer.url}{BASE}/openapi.json"
    run(tool("curl"), "--silent", "--cacert", issuer.tls_ca, "--output", document, url)
    (tmp_path / "client.yml").write_text("post_hooks: []")
    run(
        *(tool("openapi-python-client"), "generate", "--path", document, "--meta", "none"),
        *("--config", "client.yml", "--output-path", "management", "--fail-on-warning"),
        cwd=tmp_path,
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("no_proxy", "*")
    client = importlib.import_module("management").AuthenticatedClient(
        issuer.url,
        token=new_key(issuer, "roll-out", ALL_ROLES),
        verify_ssl=ssl.create_default_context(cafile=issuer.tls_ca),
    )

    def call(operation, *path, **parts):
        module = importlib.import_module(f"management.api.{operation}")
        answer = module.sync_detailed(*path, client=client, **parts)
        assert answer.status_code < 300, answer.content
        assert undescribed(answer.parsed) == [], operation
        return answer.parsed

    return SimpleNamespace(
        call=call,
        models=importlib.import_module("management.models"),
        types=importlib.import_module("management.types"),
    )


def undescribed(value):
    """The fields of an answer that the document does not have."""
    if isinstance(value, list):
        return [name for item in value for name in undescribed(item)]
    names = [field.name for field in getattr(value, "__attrs_attrs__", [])]
    described = [name for name in names if name != "additional_properties"]
    extra = list(getattr(value, "additional_properties", [])) if described else []
    return extra + undescribed([getattr(value, name) for name in described])


@pytest.mark.extended
def test_a_script_with_a_key_takes_people_from_a_file_to_a_suspension(
    issuer, card, generated, tmp_path
):
    call, models = generated.call, generated.models
    Holder(tmp_path / "phone", issuer, card)
    numbers = [f"HR-{croatian(number)}" for number in range(1, 6)]
    addresses = {f"student{index}@example.org" for index in range(len(numbers))}
    issuer.mailbox.addresses |= addresses
    rows = "id,given_name,family_name,email,born,address,document,affiliation\n" + "".join(
        f"{number},Iva,Kos,student{index}@example.org,2005-01-31,Ilica 1,id-card:A{index},student\n"
        for index, number in enumerate(numbers)
    )

    for dry_run in (True, False):
        file = generated.types.File(io.BytesIO(rows.encode()))
        options = {"source": "students", "file_requests": True, "dry_run": dry_run}
        report = call("people.import_people", body=file, **options)
        assert (report.added, len(report.changes)) == (5, 5 if dry_run else 0)
    assert len(call("requests.list_requests").requests) == 5

    quietly = models.ApproveAll(without_notice=True)
    assert call("bulk.approve_all", body=quietly, source="students").done == 5
    assert call("bulk.invite_all", body=models.InviteAll(), source="students").done == 5
    for address in addresses:
        issuer.mailbox.take_text("invites you to add your phone", address)

    not_enrolled = {"request": models.RequestState.APPROVED, "phone": models.Phones.NO, "limit": 3}
    first = call("people.list_people", **not_enrolled)
    second = call("people.list_people", after=first.next_, **not_enrolled)
    assert [person.id for person in first.people + second.people] == sorted(numbers)

    call("people.suspend_person", HOLDER, body=models.Suspend(reason="Misuse"))
    assert issuer.party.verify("123456")[1]["reason"] == "no_credential"
    suspended = call("people.get_person", HOLDER)
    assert (suspended.standing, suspended.findings[0].about) == ("suspended", "Misuse")

    events = []
    page = call("events.list_events", limit=20, details=True)
    while page.events:
        events += page.events
        page = call("events.list_events", limit=20, details=True, after=page.next_)
    own = [event.kind for event in events if event.actor == "key:roll-out"]
    assert [own.count(kind) for kind in ("request_approved", "person_invited")] == [5, 5]
    assert [event.person for event in events if event.kind == "person_suspended"] == [
        suspended.audit_id
    ]


@pytest.mark.extended
@pytest.mark.parametrize("engine", ["sqlite"])
def test_the_client_does_the_rest_of_the_office(issuer, generated):
    call, models = generated.call, generated.models
    ivo = f"HR-{croatian(1)}"
    issuer.mailbox.addresses |= {"ivo@example.org", "new@example.org"}

    unit = call("units.add_unit", body=models.NewUnit(name="Lwa")).id
    call("units.update_unit", unit, body=models.UnitChange(name="Law"))
    assert call("units.list_units")[1].full_name == "Law"

    organisation = models.OrganisationInput(name="Kos & Co", proofs=[models.Proof.EXISTS])
    new = models.PersonInput(id=ivo, given_name="Ivo", organisation=organisation)
    call("people.add_person", body=new)
    call("people.update_person", ivo, body=models.PersonInput(email="ivo@example.org"))
    guest = models.AffiliationInput(kind=models.AffiliationKind.GUEST, unit="Law")
    call("people.set_affiliation", ivo, body=guest)
    assert call("people.file_request", ivo).changed
    [request] = call("requests.list_requests", unit="Law").requests
    assert call("requests.get_request", request.id).missing == ["born", "address", "document"]
    call("requests.return_request", request.id, body=models.Refusal(reason="No document"))
    assert call("requests.list_requests", decided=True).requests[0].decided_by == "roll-out"
    [affiliation] = call("people.get_person", ivo).affiliations
    call("people.end_affiliation", ivo, affiliation.id)
    assert call("people.get_person", ivo).next_step is not None
    mailbox = models.NewEmail(email="new@example.org", check="Showed the card")
    call("people.replace_email", ivo, body=mailbox)
    assert call("people.end_blocks", ivo).parties == 0
    assert [person.id for person in call("people.search_people", words="ivo").people] == [ivo]

    right = models.NewRight(national_id=ivo, role=models.Role.AUDITOR, unit="Law")
    [granted] = call("staff.grant_right", body=right).rights
    call("staff.record_review", body=models.NewReview(end=[granted.id]))
    assert call("staff.list_reviews")[0].verdicts[0].kept is False
    assert call("staff.list_staff") == []
    assert [key.name for key in call("staff.list_keys")] == ["roll-out"]

    party = call("parties.add_party", body=models.PartyInput(name="Shop", attributes=["name"]))
    rotated = call("parties.rotate_party_keys", "Shop", body=models.Rotate(overlap_hours=0))
    assert party.key != rotated.key
    assert call("parties.disable_party", party.id).disabled
    assert len(call("parties.list_parties")) == 2
    assert call("overview.get_statistics")[0].total is None
    assert call("overview.list_alerts") == []


@pytest.mark.extended
@pytest.mark.parametrize("seed", SEEDS)
def test_schemathesis_finds_no_failure(issuer, engine, tmp_path, seed):
    if engine != "sqlite" and not os.environ.get("TEST_FULL"):
        pytest.skip("tests/run --full runs it")
    key = new_key(issuer, "fuzzer", ALL_ROLES)
    issuer.command("unit", "add", "Law")
    existing = f'[parameters]\n"path.person" = "{HOLDER}"\n"path.unit" = "Law"\n'
    phases = "examples,coverage,fuzzing" if seed == 0 else "fuzzing,stateful"
    (tmp_path / "schemathesis.toml").write_text(CHECKS + existing)
    status, output = attempt(
        f"{tool('schemathesis')} run {issuer.url}{BASE}/openapi.json --checks all --seed {seed}"
        f" --phases {phases} --max-examples 10 --header 'Authorization: Bearer {key}'"
        f" --tls-verify {issuer.tls_ca} --generation-database none --no-shrink --no-color"
        " --report-har-path calls.har",
        tmp_path,
    )
    assert status == 0, output
    calls = json.loads((tmp_path / "calls.har").read_bytes())["log"]["entries"]
    assert {call["response"]["status"] for call in calls} >= {200, 201, 400, 404, 422}
