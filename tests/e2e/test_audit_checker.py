"""`cardpass audit verify` agrees with a checker that was written from the manual alone."""

import json
import subprocess
from dataclasses import asdict, dataclass, replace

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import load_pem_public_key

import audit_checker
from audit_checker import Sound, UnsoundError
from harness.authority import HOLDER, Authority
from harness.clock import Clock
from harness.installation import Installation
from harness.mailbox import open_mailbox
from harness.programs import ENVIRONMENT, TIMEOUT_SECONDS, built

AT = "2030-01-01T00:00:00.000Z"


@dataclass(frozen=True)
class Evidence:
    """What an assessor holds."""

    export: str
    key: Ed25519PublicKey
    checkpoints: str = ""

    def events(self):
        return [json.loads(line) for line in self.export.splitlines()]

    def check(self):
        return audit_checker.check(self.export, self.key, self.checkpoints)

    def verify(self, directory):
        """The answer of `cardpass audit verify`."""
        command = [built("cardpass"), "audit", "verify", "-", "--json"]
        command += ["--public-key", self.key.public_bytes_raw().hex()]
        if self.checkpoints:
            (directory / "held.jsonl").write_text(self.checkpoints)
            command += ["--checkpoint", directory / "held.jsonl"]
        done = subprocess.run(
            command,
            input=self.export.encode(),
            env=ENVIRONMENT,
            stdout=subprocess.PIPE,
            timeout=TIMEOUT_SECONDS,
        )
        answer = json.loads(done.stdout)
        assert (done.returncode == 0) == answer["valid"]
        return answer


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    """An installation that has served twice, and sent its checkpoints to a file."""
    authority = Authority(tmp_path_factory.mktemp("authority"), "Example Citizen CA")
    with open_mailbox() as mailbox:
        directory = tmp_path_factory.mktemp("log")
        installation = Installation(directory, "sqlite", authority, mailbox, Clock())
        settings = installation.data / "cardpass.toml"
        settings.write_text(f'checkpoints = "held.jsonl"\n{settings.read_text()}')
        for party in ('Štedionica "Čakovec" \\ 1', "Example Shop"):
            installation.command("rp", "add", party)
            with installation.serving() as server:
                assert installation.party.verify("000000")[0] == 403
                server.terminate()
                assert server.wait(TIMEOUT_SECONDS) == 0
    return installation


@pytest.fixture(scope="module")
def evidence(audited):
    key = load_pem_public_key(audited.command("audit", "key", "--pem").encode())
    checkpoints = (audited.data / "held.jsonl").read_text()
    return Evidence(audited.command("audit", "export"), key, checkpoints)


def lines(objects):
    return "".join(f"{json.dumps(each)}\n" for each in objects)


def assert_sound(evidence, expected, directory):
    assert evidence.check() == expected
    assert evidence.verify(directory).items() >= ({"valid": True} | asdict(expected)).items()


def assert_unsound(evidence, reason, directory):
    """Returns the event that the command names."""
    with pytest.raises(UnsoundError, match=reason):
        evidence.check()
    answer = evidence.verify(directory)
    assert not answer["valid"]
    return answer["event"]


def signed_anew(events, signer, checkpoints=""):
    """A whole export, as somebody who has the signing key can make it of any events."""
    previous = events[0]["previous"]
    for event in events:
        event.pop("checkpoint", None)
        event.pop("seal", None)
        event["previous"] = previous
        event["hash"] = previous = audit_checker.event_hash(event)
    seal = {"first": events[0]["id"], "whole": True, "at": AT}
    signature = signer.sign(audit_checker.seal_text(events[-1], seal))
    events[-1]["seal"] = seal | {"signature": signature.hex()}
    return Evidence(lines(events), signer.public_key(), checkpoints)


def held_checkpoint(event, signer):
    signature = signer.sign(audit_checker.checkpoint_text(event["id"], event["hash"], AT))
    held = {"event": event["id"], "hash": event["hash"], "at": AT, "signature": signature.hex()}
    return lines([held])


def having(member, events):
    return next(event for event in events if member in event)


def test_a_whole_export_is_sound_however_it_is_spelt(evidence, tmp_path):
    events = evidence.events()
    assert having("details", events)["details"]["values"] == {"national_id": HOLDER}
    assert sum("checkpoint" in event for event in events) > 1
    assert len(evidence.checkpoints.splitlines()) > 1
    respelt = "".join(f" {json.dumps(event, sort_keys=True)}\r\n\n" for event in events)
    for export in (evidence.export, respelt):
        assert_sound(replace(evidence, export=export), Sound(1, len(events), True), tmp_path)


def test_a_range_without_details_is_sound(audited, evidence, tmp_path):
    last = len(evidence.events())
    export = audited.command("audit", "export", "--from", "2", "--to", str(last), "--no-details")
    assert HOLDER not in export
    assert_sound(replace(evidence, export=export), Sound(2, last, False), tmp_path)


@pytest.mark.parametrize(
    ("tamper", "reason", "first_bad"),
    [
        (lambda events: events[2].update(actor="system"), "line 3: the hash is wrong", 3),
        (lambda events: events[0].update(person=""), "line 1: an empty text", 1),
        (lambda events: events[2].update(note="fine"), "line 3: unknown or missing", 3),
        (lambda events: events.pop(2), "line 3: the id does not follow", 3),
        (lambda events: events.insert(2, events.pop(3)), "line 3: the id does not follow", 3),
        (lambda events: events.insert(2, events[1]), "line 3: the id does not follow", 3),
        (lambda events: events.pop(0), "the seal begins elsewhere", 1),
    ],
    ids=["changed", "empty", "added_member", "removed", "reordered", "inserted", "head_cut"],
)
def test_both_find_a_tampered_event(evidence, tmp_path, tamper, reason, first_bad):
    events = evidence.events()
    tamper(events)
    assert assert_unsound(replace(evidence, export=lines(events)), reason, tmp_path) == first_bad


@pytest.mark.parametrize(
    ("member", "change", "reason"),
    [
        ("details", {"values": {"national_id": "HR-69435151530"}}, "the details do not match"),
        ("checkpoint", {"at": AT}, "a signature is wrong"),
        ("seal", {"whole": False}, "a signature is wrong"),
    ],
)
def test_both_find_a_change_beside_the_chain(evidence, tmp_path, member, change, reason):
    events = evidence.events()
    having(member, events)[member] |= change
    assert_unsound(replace(evidence, export=lines(events)), reason, tmp_path)


def test_both_find_a_tail_cut_off(audited, evidence, tmp_path):
    unsealed = replace(evidence, export=lines(evidence.events()[:-1]), checkpoints="")
    assert_unsound(unsealed, "no seal", tmp_path)

    short = replace(evidence, export=audited.command("audit", "export", "--to", "3"))
    assert_sound(replace(short, checkpoints=""), Sound(1, 3, False), tmp_path)
    assert_unsound(short, "the export ends before it", tmp_path)


def test_only_a_held_checkpoint_shows_a_log_rewritten_with_the_key(evidence, tmp_path):
    signer, events = Ed25519PrivateKey.generate(), evidence.events()
    held = held_checkpoint(events[3], signer)
    events[2]["actor"] = "system"
    assert_sound(signed_anew(events, signer), Sound(1, len(events), True), tmp_path)
    assert_unsound(signed_anew(events, signer, held), "the hash differs", tmp_path)


def test_a_whole_export_begins_late_only_after_a_pruning(evidence, tmp_path):
    signer, (_, gone, *kept) = Ed25519PrivateKey.generate(), evidence.events()
    assert_unsound(signed_anew(kept, signer), "no pruning explains the start", tmp_path)

    kept[-1] |= {"kind": "log_pruned", "data": {"through": "2", "hash": gone["hash"], "before": AT}}
    pruned = signed_anew(kept, signer, held_checkpoint(gone, signer))
    assert_sound(pruned, Sound(3, kept[-1]["id"], True), tmp_path)


def test_a_pruning_that_claims_a_false_age_is_found(evidence, tmp_path):
    signer, (oldest, gone, *kept) = Ed25519PrivateKey.generate(), evidence.events()
    data = {"through": "2", "hash": gone["hash"], "before": "2028-01-01T00:00:00.000Z"}
    kept[-1] |= {"kind": "log_pruned", "data": data}
    forged = signed_anew(kept, signer, held_checkpoint(oldest, signer))
    assert assert_unsound(forged, "pruned too early", tmp_path) == 2
