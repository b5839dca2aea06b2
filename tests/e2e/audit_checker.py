"""An assessor's checker of the audit log, written from docs/reference/audit-events.md alone."""

import hashlib
import json
from collections.abc import Iterator, Set
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

Json = dict[str, Any]

ZEROS = "00" * 32
MEMBERS = {"id", "at", "kind", "actor", "person", "data", "details_hash", "previous", "hash"}
OPTIONAL = {
    "details": {"salt", "values"},
    "checkpoint": {"at", "signature"},
    "seal": {"first", "whole", "at", "signature"},
}


@dataclass(frozen=True)
class Sound:
    """The range of events that passed."""

    first: int
    last: int
    whole: bool


class UnsoundError(Exception):
    """The first rule that an export breaks."""


def check(export: str, key: Ed25519PublicKey, checkpoints: str = "") -> Sound:
    """Applies the rules under "The check" to an export and the checkpoints held apart from it."""
    events: list[Json] = []
    sealed = 0
    for number, line in _lines(export):
        with _reading(f"line {number}"):
            event = _parse(line)
            _check_event(event, events[-1] if events else None, key)
            events.append(event)
            if seal := event.get("seal"):
                _require(seal["first"] == events[sealed]["id"], "the seal begins elsewhere")
                key.verify(bytes.fromhex(seal["signature"]), seal_text(event, seal))
                sealed = len(events)
    _require(0 < sealed == len(events), "the last line has no seal")

    first, last = events[0], events[-1]
    whole = any(event["seal"]["whole"] for event in events if "seal" in event)
    latest = None
    if whole and first["id"] != 1:
        cut = (str(first["id"] - 1), first["previous"])
        prunings = [event["data"] for event in events if event["kind"] == "log_pruned"]
        found = [data for data in prunings if (data.get("through"), data.get("hash")) == cut]
        _require(bool(found), "no pruning explains the start")
        latest = datetime.fromisoformat(found[-1]["before"]) + timedelta(hours=1)

    hashes = {first["id"] - 1: first["previous"]} | {each["id"]: each["hash"] for each in events}
    for number, line in _lines(checkpoints):
        with _reading(f"checkpoint {number}"):
            held = json.loads(line, object_pairs_hook=_unique)
            text = checkpoint_text(held["event"], held["hash"], held["at"])
            key.verify(bytes.fromhex(held["signature"]), text)
            if latest and held["event"] < first["id"] - 1:
                _require(datetime.fromisoformat(held["at"]) <= latest, "it was pruned too early")
            _require(held["event"] <= last["id"], "the export ends before it")
            _require(hashes.get(held["event"], held["hash"]) == held["hash"], "the hash differs")
    return Sound(first["id"], last["id"], whole)


def event_hash(event: Json) -> str:
    texts = [event[name] or "" for name in ("at", "kind", "actor", "person", "details_hash")]
    return _hash(bytes.fromhex(event["previous"]), str(event["id"]), *texts, *_pairs(event["data"]))


def checkpoint_text(event: int, hash_: str, at: str) -> bytes:
    return f"cardpass checkpoint 1\n{event}\n{hash_}\n{at}\n".encode()


def seal_text(event: Json, seal: Json) -> bytes:
    lines = (seal["first"], event["id"], event["hash"], json.dumps(seal["whole"]), seal["at"])
    return "".join(f"{line}\n" for line in ("cardpass export 1", *lines)).encode()


def _parse(line: str) -> Json:
    event = json.loads(line, object_pairs_hook=_unique)
    _require_members(event.keys() - OPTIONAL.keys(), MEMBERS)
    for name in event.keys() & OPTIONAL.keys():
        _require_members(event[name].keys(), OPTIONAL[name])
    _require(type(event["id"]) is int, "the id is not a whole number")
    _require("" not in (event["person"], event["details_hash"]), "an empty text stands for null")
    return event


def _check_event(event: Json, before: Json | None, key: Ed25519PublicKey) -> None:
    if before:
        _require(event["id"] == before["id"] + 1, "the id does not follow")
        _require(event["previous"] == before["hash"], "the chain is broken")
    _require(event["id"] != 1 or event["previous"] == ZEROS, "event 1 has one before it")
    _require(event["hash"] == event_hash(event), "the hash is wrong")
    if details := event.get("details"):
        found = _hash(bytes.fromhex(details["salt"]), *_pairs(details["values"]))
        _require(found == event["details_hash"], "the details do not match")
    if checkpoint := event.get("checkpoint"):
        text = checkpoint_text(event["id"], event["hash"], checkpoint["at"])
        key.verify(bytes.fromhex(checkpoint["signature"]), text)


def _hash(binary: bytes, *texts: str) -> str:
    parts = [binary, *(text.encode() for text in texts)]
    return hashlib.sha256(b"".join(len(part).to_bytes(4) + part for part in parts)).hexdigest()


def _pairs(texts: dict[str, str]) -> list[str]:
    return [part for name in sorted(texts, key=str.encode) for part in (name, texts[name])]


def _lines(text: str) -> Iterator[tuple[int, str]]:
    # `splitlines` would also split at characters that JSON allows inside a text.
    return ((number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip())


def _unique(members: list[tuple[str, Any]]) -> Json:
    _require(len(dict(members)) == len(members), "a member is repeated")
    return dict(members)


def _require_members(found: Set[str], expected: Set[str]) -> None:
    _require(found == expected, f"unknown or missing members: {sorted(found ^ expected)}")


def _require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise UnsoundError(otherwise)


@contextmanager
def _reading(place: str) -> Iterator[None]:
    """Names the place in any failure, that of a value of the wrong type included."""
    try:
        yield
    except InvalidSignature as error:
        raise UnsoundError(f"{place}: a signature is wrong") from error
    except (UnsoundError, AttributeError, KeyError, TypeError, ValueError) as error:
        raise UnsoundError(f"{place}: {error}") from error
