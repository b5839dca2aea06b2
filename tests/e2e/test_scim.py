"""SCIM, driven by scim2-client and judged by scim2-tester."""

import itertools
import json
import ssl

import httpx2
import pytest
from scim2_client.engines.httpx2 import SyncSCIMClient
from scim2_models import PatchOp, PatchOperation, SCIMException, SearchRequest
from scim2_tester import Status, check_server, filling

from harness.numbers import croatian

OWN = "urn:cardpass:scim:schemas:extension:2.0:User"


@pytest.fixture
def engine():
    return "sqlite"


@pytest.fixture
def http(issuer):
    source = json.loads(issuer.command("source", "add", "tester"))
    with httpx2.Client(
        base_url=source["url"],
        headers={"Authorization": f"Bearer {source['key']}"},
        verify=ssl.create_default_context(cafile=issuer.tls_ca),
        trust_env=False,
    ) as client:
        yield client


def test_a_client_that_knows_only_the_published_schemas_keeps_a_user(issuer, http):
    scim = SyncSCIMClient(http)
    scim.discover()
    model = scim.get_resource_model("User")
    name = {"givenName": "Ivo", "familyName": "Novak"}
    ivo = scim.create(model(user_name="ivo", external_id=croatian(1), name=name))
    rename = PatchOperation(op="replace", path="name.familyName", value="Kovač")
    scim.modify(target=model, id=ivo.id, patch_op=PatchOp[model](operations=[rename]))
    found = scim.search(SearchRequest(filter='userName eq "IVO"')).resources
    assert [(it.id, it.name.family_name) for it in found] == [(ivo.id, "Kovač")]
    people = {it["id"]: it for it in json.loads(issuer.command("person", "list"))}
    assert people[f"HR-{croatian(1)}"]["family_name"] == "Kovač"

    scim.delete(model, ivo.id)
    with pytest.raises(SCIMException, match="no such user"):
        scim.query(model, ivo.id)


@pytest.mark.extended
def test_the_conformance_tester_objects_only_to_what_every_user_has(issuer, http, monkeypatch):
    """It fills every text with a UUID, so it is given valid values where a text has a form."""
    issuer.command("unit", "add", "Physics")
    numbers = (f"HR-{croatian(serial)}" for serial in itertools.count())
    valid = {
        "nationalId": next(numbers),
        "born": "1985-01-31",
        "document": "passport:123",
        "unit": "Physics",
        "affiliation": "student",
        "endDate": "2090-09-30",
    }
    monkeypatch.setattr(
        filling, "get_random_example_value", lambda _, path: valid.get(str(path).split(":")[-1])
    )

    generate = filling.generate_random_value

    def with_names(context, path, **wanted):
        """A schema cannot say that one of two names is required."""
        if str(path).split(":")[-1] == "name":
            wanted["required"] = None
        return generate(context, path, **wanted)

    monkeypatch.setattr(filling, "generate_random_value", with_names)

    class Numbering(SyncSCIMClient):
        def request(self, method, url, **arguments):
            if method == "POST" and url.endswith("/Users") and arguments.get("json"):
                valid["nationalId"] = next(numbers)
                arguments["json"].setdefault(OWN, {})["nationalId"] = valid["nationalId"]
            return super().request(method, url, **arguments)

    results = check_server(Numbering(http), seed=7644)
    passed = (Status.SUCCESS, Status.COMPLIANT)
    others = {(it.title, it.attribute): it.reason for it in results if it.status not in passed}
    assert set(others) == {
        ("check_remove_attribute", "active"),
        ("check_remove_attribute", OWN),
    }, others
    assert len(results) == 175
