"""The second app agrees with the test vectors in docs/reference/phone-protocol.md."""

import json
import re
from pathlib import Path

import pytest
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.asymmetric import ec

import second_app

PAGE = (Path(__file__).parents[2] / "docs/reference/phone-protocol.md").read_text(encoding="utf-8")
[VECTORS] = [json.loads(block) for block in re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)]
LINK = VECTORS["link"]["text"]
SEED, TICKET, TRANSFER_KEY = (
    bytes.fromhex(VECTORS[name]) for name in ("seed", "ticket", "transfer_key")
)


def private_key(name):
    return ec.derive_private_key(int(VECTORS[name], 16), ec.SECP256R1())


def test_the_link_opens_to_the_seed():
    link = second_app.Link.parse(LINK)
    assert (link.origin, link.ticket) == (VECTORS["issuer"], TICKET)
    assert link.nonce.hex() == VECTORS["link"]["nonce"]
    assert link.associated_data().hex() == VECTORS["link"]["associated_data"]
    assert link.open(TRANSFER_KEY) == SEED


def test_a_link_moved_to_another_issuer_does_not_open():
    with pytest.raises(InvalidTag):
        second_app.Link.parse(LINK.replace(":8443", "")).open(TRANSFER_KEY)


@pytest.mark.parametrize("text", ["", LINK[:-4], LINK + "=", LINK.replace("https", "http")])
def test_a_damaged_link_is_refused(text):
    with pytest.raises(ValueError):
        second_app.Link.parse(text)


def test_the_messages_are_written_as_documented():
    answer_key = private_key("answer_private_key")
    claim = second_app.claim(TICKET, answer_key, "Anin telefon č. 2", "Example 1.0")
    assert claim.decode() == VECTORS["claim"]["message"]
    for counter, kind in enumerate(["sync", "refill"], start=1):
        message = second_app.request(kind, "0123456789abcdef", counter)
        assert message.decode() == VECTORS[kind]["message"]


@pytest.mark.parametrize(("kind", "seed"), [("claim", None), ("sync", None), ("refill", SEED)])
def test_an_envelope_is_signed_as_documented(kind, seed):
    vector, issuer = VECTORS[kind], VECTORS["issuer"]
    message, device_key = vector["message"].encode(), private_key("device_private_key")
    assert second_app.signed_bytes(issuer, message).hex() == vector["signed_bytes"]
    assert second_app.envelope(issuer, device_key, message, seed) == vector["envelope"]


def test_the_grant_opens_to_the_transfer_key():
    vector = VECTORS["grant"]
    plaintext = second_app.open_grant(vector["answer"], private_key("answer_private_key"), TICKET)
    assert plaintext.decode() == vector["plaintext"]
    assert second_app.decode(json.loads(plaintext)["transfer_key"]) == TRANSFER_KEY


def test_an_online_pin_is_proven_and_answered_as_documented():
    vector, answer_key = VECTORS["online_pin"], private_key("answer_private_key")
    secret, credential = bytes.fromhex(vector["pin_secret"]), "0123456789abcdef"
    proof = second_app.pin_proof(
        secret, second_app.pin_tag(SEED, secret), credential, 3, answer_key
    )
    assert second_app.request("unlock", credential, 3, **proof).decode() == vector["message"]
    share = second_app.open_share(vector["sealed_share"], answer_key)
    assert share.hex() == vector["share"] == second_app.pin_share(SEED, secret).hex()
    assert second_app.seed_key(secret, share).hex() == vector["seed_key"]


@pytest.mark.parametrize("row", VECTORS["codes"], ids=lambda row: str(row["unix_seconds"]))
def test_the_codes_come_from_the_seed(row):
    assert second_app.totp(SEED, row["unix_seconds"]) == row["code"]
