"""A login through the client that privacyIDEA's makers publish, as docs/connect/recipes.md says."""

import shlex
import sys

import pytest

from harness.authority import HOLDER
from harness.holder import Holder, mistyped
from harness.programs import TARGET, missing
from harness.recipes import Recipe, attempt

pytestmark = pytest.mark.parametrize("engine", ["sqlite"])

CLIENT = TARGET / "tools" / "privacyidea" / "privacyidea-validate"


def test_privacyidea_validate_needs_only_the_url(issuer, card, tmp_path):
    if not CLIENT.exists():
        missing(CLIENT.name)
    holder = Holder(tmp_path / "phone", issuer, card)
    recipe = Recipe("A privacyIDEA client", issuer, {})
    _, script = recipe.blocks("sh", {CLIENT.name: shlex.join([sys.executable, str(CLIENT)])})

    def validate(code):
        url, ca = recipe.party["privacyidea_url"], str(issuer.tls_ca)
        return attempt(script, tmp_path, PRIVACYIDEA_URL=url, TYPED=code, REQUESTS_CA_BUNDLE=ca)

    refused = (1, f"User {HOLDER} failed to authenticate!\n")
    assert validate(mistyped(holder.fresh_code())) == refused
    code = holder.fresh_code()
    assert validate(code) == (0, f"User {HOLDER} successfully authenticated\n")
    assert validate(code) == refused
