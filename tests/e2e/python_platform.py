"""A phone's platform behind the generated Python bindings, with switches for its failures."""

import http.client
import os
import ssl
import threading
import time
from collections.abc import Callable
from contextlib import closing
from urllib.parse import urlsplit

import cardpass
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from second_app import MAX_BODY, TIMEOUT_SECONDS, new_key, point


class DeviceKeys(cardpass.DeviceKeys):
    def __init__(self) -> None:
        self.behind_next_prompt: Callable[[], None] | None = None
        self._keys: dict[str, ec.EllipticCurvePrivateKey | AESGCM] = {}
        self._biometric: set[str] = set()
        self._cancelled = threading.Event()

    def create_signing_key(self, alias: str) -> bytes:
        self._keys[alias] = new_key()
        return point(self._keys[alias])

    def sign(self, alias: str, message: bytes) -> bytes:
        return self._key(alias).sign(message, ec.ECDSA(hashes.SHA256()))

    def create_wrapping_key(self, alias: str, protection: cardpass.Protection) -> None:
        self._keys[alias] = AESGCM(os.urandom(32))
        if protection == cardpass.Protection.BIOMETRICS:
            self._biometric.add(alias)

    def wrap(self, alias: str, plain: bytes) -> bytes:
        nonce = os.urandom(12)
        return nonce + self._key(alias).encrypt(nonce, plain, None)

    def unwrap(self, alias: str, wrapped: bytes) -> bytes:
        if alias in self._biometric and (meanwhile := self.behind_next_prompt):
            self.behind_next_prompt = None
            self._cancelled.clear()
            threading.Thread(target=meanwhile).start()
            self._cancelled.wait()
            raise cardpass.PlatformError.Cancelled
        return self._key(alias).decrypt(wrapped[:12], wrapped[12:], None)

    def delete(self, alias: str) -> None:
        self._keys.pop(alias, None)

    def cancel_prompt(self) -> None:
        self._cancelled.set()

    def enrol_a_fingerprint(self) -> None:
        for alias in self._biometric:
            self.delete(alias)

    def _key(self, alias: str) -> ec.EllipticCurvePrivateKey | AESGCM:
        if alias not in self._keys:
            raise cardpass.PlatformError.KeyLost
        return self._keys[alias]


class Storage(cardpass.Storage):
    def __init__(self) -> None:
        self.breaks_once = False
        self._data: bytes | None = None

    def load(self) -> bytes | None:
        if self.breaks_once:
            self.breaks_once = False
            raise RuntimeError("the storage broke")
        return self._data

    def save(self, data: bytes) -> None:
        self._data = data


class Transport(cardpass.Transport):
    def __init__(self, ca_file: str) -> None:
        self.loses_once = False
        self._tls = ssl.create_default_context(cafile=ca_file)

    def post(self, url: str, body: bytes) -> cardpass.HttpAnswer:
        target = urlsplit(url)
        connection = http.client.HTTPSConnection(
            target.netloc, context=self._tls, timeout=TIMEOUT_SECONDS
        )
        with closing(connection):
            connection.request("POST", target.path, body, {"Content-Type": "application/json"})
            answer = connection.getresponse()
            if self.loses_once:
                self.loses_once = False
                raise cardpass.PlatformError.Failed("the answer was lost")
            return cardpass.HttpAnswer(status=answer.status, body=answer.read(MAX_BODY + 1))


class Clock(cardpass.DeviceClock):
    def __init__(self) -> None:
        # A shift is somebody setting the clock. Skipped time has passed, for the uptime too.
        self.shift_ms = 0
        self.skipped_ms = 0

    def now(self) -> cardpass.Moment:
        return cardpass.Moment(
            unix_ms=int(time.time() * 1000) + self.shift_ms + self.skipped_ms,
            boot=str(os.getpid()),
            since_boot_ms=int(time.monotonic() * 1000) + self.skipped_ms,
        )
