"""An approval and its receipt, through PyJWT and the program in docs/connect/recipes.md."""

import json
import runpy

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import ec
from jwt.utils import base64url_decode, base64url_encode

from harness.authority import HOLDER
from harness.clock import Clock
from harness.holder import Holder
from harness.recipes import Recipe

pytestmark = pytest.mark.parametrize("engine", ["sqlite"])

TEXT = "Pay 120.00 EUR\nto Đurđa’s shop"
CHANGED = TEXT.replace("120", "720")


@pytest.fixture
def clock():
    """PyJWT runs in this process, and would refuse a receipt from its future."""
    return Clock()


def with_changed_text(encoded):
    changed = base64url_decode(encoded).replace(b"Pay 120", b"Pay 720")
    return base64url_encode(changed).decode()


def signed_anew(claims):
    """The receipt and the keys of an issuer that would sign anything."""
    key = ec.generate_private_key(ec.SECP256R1())
    public = json.loads(jwt.get_algorithm_by_name("ES256").to_jwk(key.public_key()))
    return jwt.encode(claims, key, "ES256", {"kid": "new"}), {"keys": [public | {"kid": "new"}]}


def test_a_receipt_is_checked_offline(installation, card, tmp_path, monkeypatch):
    recipe = Recipe("An approval", installation, {})
    [source] = recipe.blocks("python")
    (tmp_path / "client.py").write_text(source)
    client = runpy.run_path(str(tmp_path / "client.py"))
    approve, check = client["approve"], client["check"]
    monkeypatch.setenv("PARTY_ID", recipe.party["id"])
    monkeypatch.setenv("PARTY_KEY", recipe.party["key"])
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(installation.tls_ca))
    monkeypatch.setenv("no_proxy", "*")

    with installation.serving():
        holder = Holder(tmp_path / "phone", installation, card)
        receipt, keys = approve(HOLDER, TEXT, holder.approve)
        with pytest.raises(PermissionError, match="declined"):
            approve(HOLDER, TEXT, lambda _: holder.decline())

    claims = check(receipt, keys, HOLDER, TEXT)
    assert claims["party_name"] == "Example Payments"
    with pytest.raises(ValueError, match="is for something else"):
        check(receipt, keys, HOLDER, CHANGED)

    header, payload, signature = receipt.split(".")
    with pytest.raises(jwt.InvalidSignatureError):
        check(f"{header}.{with_changed_text(payload)}.{signature}", keys, HOLDER, CHANGED)

    # Not even the issuer can change the text.
    claims["text"] = CHANGED
    with pytest.raises(ValueError, match="the phone signed something else"):
        check(*signed_anew(claims), HOLDER, CHANGED)
    claims["device"]["message"] = with_changed_text(claims["device"]["message"])
    with pytest.raises(ValueError, match="the phone's signature is wrong"):
        check(*signed_anew(claims), HOLDER, CHANGED)
