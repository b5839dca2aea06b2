"""The packages do the main job by the manual's steps. `tests/packages` builds and installs them."""

import json
import os
import re
import shutil
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from harness.authority import HOLDER
from harness.clock import Clock
from harness.holder import Holder
from harness.mailbox import open_mailbox
from harness.party import Party
from harness.programs import ROOT, built, free_ports, run, running, tool

PACKAGING = ROOT / "packaging"


def test_systemd_takes_the_units_and_finds_them_hardened(tmp_path):
    for source in [*PACKAGING.glob("*.service"), *PACKAGING.glob("*.timer")]:
        text = source.read_text().replace("/usr/bin/cardpass", str(built("cardpass")))
        text = text.replace("/usr/lib/cardpass", str(PACKAGING / "jobs"))
        (tmp_path / source.name).write_text(text)
    jobs = [f"cardpass-job@{job.name}.service" for job in (PACKAGING / "jobs").iterdir()]
    services = [tmp_path / name for name in ["cardpass.service", *jobs]]
    verify = '"$0" verify --man=no --recursive-errors=no "$@" 2>&1'
    units = [*services, *tmp_path.glob("*.timer")]
    assert run("sh", "-c", verify, tool("systemd-analyze"), *units) == ""
    run(tool("systemd-analyze"), "security", "--offline=true", "--threshold=20", *services)


@pytest.mark.parametrize("engine", ["sqlite"])
def test_the_timers_jobs_leave_what_a_restore_needs_and_delete_what_is_old(installation, tmp_path):
    folder = tmp_path / "kept"
    folder.mkdir()
    old = [folder / "nightly-2000-01-01T023000.backup", folder / "first.backup"]
    for file in old:
        file.touch()
        os.utime(file, (0, 0))
    variables = {
        "BACKUP_DIR": str(folder),
        "CARDPASS_DATA": str(installation.data),
        "PATH": f"{built('cardpass').parent}:/usr/bin:/bin",
    }

    for job in ("audit-export", "backup", "audit-export"):
        run(PACKAGING / "jobs" / job, **variables)
    installation.command("person", "suspend", HOLDER, "--reason", "Misuse")
    run(PACKAGING / "jobs" / "audit-export", **variables)

    assert [file.exists() for file in old] == [False, True]
    [backup] = folder.glob("nightly-*")
    exports = sorted((folder / "audit").iterdir())
    assert len(exports) == 3
    (tmp_path / "export.jsonl").write_bytes(b"".join(file.read_bytes() for file in exports))
    (installation.data / "cardpass.db").unlink()
    installation.command("restore", backup, "--audit", tmp_path / "export.jsonl")
    shown = json.loads(installation.command("--json", "person", "show", HOLDER))
    assert shown["standing"] == "suspended"

    # A restore that loses events begins a new series of exports, which a later restore can use.
    (installation.data / "cardpass.db").unlink()
    installation.command("restore", backup, "--accept-revival")
    installation.command("person", "suspend", HOLDER, "--reason", "Again")
    for _ in range(2):
        run(PACKAGING / "jobs" / "audit-export", **variables)
    exports = sorted((folder / "audit").glob("*.jsonl"))
    assert len(exports) == 2
    (tmp_path / "export.jsonl").write_bytes(b"".join(file.read_bytes() for file in exports))
    (installation.data / "cardpass.db").unlink()
    installation.command("restore", backup, "--audit", tmp_path / "export.jsonl")
    shown = json.loads(installation.command("--json", "person", "show", HOLDER))
    assert shown["standing"] == "suspended"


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
