"""Logins through FreeRADIUS's `radclient` and `pam_radius`, set up as the manual says."""

import re

import pytest

from harness.authority import HOLDER
from harness.holder import PASSWORD, USERNAME, Holder, mistyped
from harness.programs import TARGET, free_ports, missing, tool
from harness.recipes import Recipe, attempt

pytestmark = pytest.mark.parametrize("engine", ["sqlite"])

PAM_RADIUS = TARGET / "tools" / "pam_radius" / "pam_radius_auth.so"


@pytest.fixture
def places(installation):
    address = f"127.0.0.1:{free_ports(1)[0]}"
    installation.configure(radius_listen=[address])
    return {"id.example.org:1812": address, "192.0.2.10": "127.0.0.1"}


@pytest.fixture
def holder(installation, places, card, tmp_path):
    with installation.serving():
        holder = Holder(tmp_path / "phone", installation, card)
        holder.choose_name_and_password()
        # A party knows nobody by a name that they only chose themselves.
        installation.command("person", "update", HOLDER, "--username", USERNAME)
        yield holder


def test_radclient(installation, places, holder, tmp_path):
    tool("radclient")

    def client(factors):
        party = {"Example VPN": factors, "--radius code": f"--radius {factors}"}
        recipe = Recipe("radclient", installation, places | party)

        def send(typed, changes=None):
            (tmp_path / "secret").write_text(recipe.party["radius_secret"])
            _, script = recipe.blocks("sh", changes)
            return attempt(script, tmp_path, TYPED=typed)[1]

        return send

    alone, joined, in_turn = map(client, ["code", "password-and-code", "challenge"])

    unproven = {"Message-Authenticator = 0x00\n": "", "radclient -x": "radclient -r 1 -t 1 -x"}
    assert "No reply from server" in alone("123456", unproven)
    assert "it has no Message-Authenticator" in installation.log.read_text()

    code = holder.fresh_code()
    assert "Received Access-Reject" in alone(mistyped(code))
    assert "Received Access-Accept" in alone(code)
    assert "Received Access-Reject" in alone(code)

    assert "Received Access-Reject" in joined(f"not-{PASSWORD}{holder.fresh_code()}")
    assert "Received Access-Accept" in joined(PASSWORD + holder.fresh_code())

    challenge = in_turn(PASSWORD)
    assert "Received Access-Challenge" in challenge
    [state] = re.findall(r"State = 0x\w+", challenge)
    answer = {"\nEND": f"\n{state}\nEND"}
    assert "Received Access-Accept" in in_turn(holder.fresh_code(), answer)
    assert "Received Access-Reject" in in_turn(holder.fresh_code(), answer)


def test_pam_radius(installation, places, holder, tmp_path):
    tool("pamtester")
    if not PAM_RADIUS.exists():
        missing("pam_radius 3")
    servers_file, services = tmp_path / "pam_radius_auth.conf", tmp_path / "pam.d"
    files = {"/etc/pam_radius_auth.conf": str(servers_file), PAM_RADIUS.name: str(PAM_RADIUS)}
    recipe = Recipe("PAM and SSH", installation, places | files)
    servers, service = recipe.blocks("text", {"RADIUS_SECRET": recipe.party["radius_secret"]})
    servers_file.write_text(servers)
    services.mkdir()
    (services / "sshd").write_text(service)
    # pam_wrapper has PAM read that folder in place of the system's.
    wrapper = f"LD_PRELOAD=libpam_wrapper.so PAM_WRAPPER=1 PAM_WRAPPER_SERVICE_DIR={services}"
    _, pamtester = recipe.blocks("sh")

    def log_in(code):
        return attempt(f"{wrapper} {pamtester}", tmp_path, stdin=f"{PASSWORD}\n{code}\n")

    status, output = log_in(mistyped(holder.fresh_code()))
    assert status == 1
    assert "pamtester: Authentication failure" in output
    status, output = log_in(holder.fresh_code())
    assert status == 0, output
    assert re.search(r"Password: .*code.*successfully authenticated", output, re.DOTALL)
