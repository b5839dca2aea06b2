"""The packages do the main job by the manual's steps. `tests/packages` builds and installs them."""

import json
import os
import re
import shutil
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from harness.clock import Clock
from harness.holder import Holder
from harness.mailbox import open_mailbox
from harness.party import Party
from harness.programs import ROOT, built, free_ports, run, running, tool

UNIT = ROOT / "packaging" / "cardpass.service"


def test_systemd_takes_the_unit_and_finds_it_hardened(tmp_path):
    unit = tmp_path / UNIT.name
    unit.write_text(UNIT.read_text().replace("/usr/bin/cardpass", str(built("cardpass"))))
    verify = '"$0" verify --man=no --recursive-errors=no "$1" 2>&1'
    assert run("sh", "-c", verify, tool("systemd-analyze"), unit) == ""
    run(tool("systemd-analyze"), "security", "--offline=true", "--threshold=20", unit)


@pytest.mark.parametrize("package", ["DEBIAN", "GIT"])
def test_the_manuals_steps_lead_to_an_accepted_code(package, authority, card, tmp_path):
    prefix = os.environ.get(f"TEST_FROM_{package}") or pytest.skip("tests/packages runs it")
    page = (ROOT / "docs/getting-started.md").read_text()
    steps = dict(re.findall(r"(?ms)^## (.*?)\n.*?^```sh\n(.*?)^```", page))
    url, card_url = (f"https://localhost:{port}" for port in free_ports(2))
    with tempfile.TemporaryDirectory(dir="/var/tmp") as folder, open_mailbox() as mailbox:
        work = Path(folder)
        work.chmod(0o777)
        for source, name in [
            (authority.certificate, "card-ca.pem"),
            (authority.crl, "card-ca.crl"),
        ]:
            shutil.copyfile(source, work / name)
        data = Path("/var/lib/cardpass") if package == "DEBIAN" else work / "data"
        [shorthand] = re.findall(r"(?m)^cardpass\(\) .*", page) if package == "DEBIAN" else [""]
        places = {
            "https://id.example.org": url,
            "https://card.id.example.org": card_url,
            "smtps://mail.example.org": mailbox.url,
            " --tls-certificate /etc/ssl/cardpass/chain.pem": "",
            " --tls-key /etc/ssl/cardpass/key.pem": "",
            "https://pki.example.org/": "",
            "/var/backups/cardpass/": "",
        }
        variables = {"PATH": f"{prefix}/bin:/usr/bin:/bin", "CURL_CA_BUNDLE": f"{data}/tls/ca.pem"}

        def follow(heading, **more):
            examples = "|".join(map(re.escape, places))
            script = re.sub(examples, lambda example: places[example[0]], steps[heading])
            return run("bash", "-ec", f"{shorthand}\n{script}", cwd=work, **variables, **more)

        for heading in ("Make the installation", "Trust the cards", "Register a person"):
            follow(heading)
        key = json.loads(follow("Add a relying party"))["key"]
        as_service = ("setpriv", "--reuid=cardpass", "--regid=cardpass", "--clear-groups")
        serve = (
            *as_service * (package == "DEBIAN"),
            f"{prefix}/bin/cardpass",
            "--data",
            data,
            "serve",
        )
        with running(*serve, log=tmp_path / "serve.log", ready="Serving"):
            ca = data / "tls" / "ca.pem"
            issuer = SimpleNamespace(url=url, tls_ca=ca, data=data, mailbox=mailbox, clock=Clock())
            holder = Holder(tmp_path / "phone", issuer, card)
            code = holder.fresh_code()
            assert json.loads(follow("Check a code", KEY=key, CODE=code))["accepted"]
            assert Party(url, ca, key).verify(code)[1]["reason"] == "replayed"
            assert "Errors: 0." in follow("Before people come")
