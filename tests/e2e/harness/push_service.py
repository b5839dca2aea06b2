"""A stand-in for a browser maker's push service. http_ece decrypts what it receives."""

import base64
import json
import os
import queue
import ssl
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import http_ece
import jwt
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from playwright.sync_api import BrowserContext

from harness.programs import TIMEOUT_SECONDS

SUBSCRIBE = """
PushManager.prototype.subscribe = async ({ applicationServerKey }) => {
  const subscription = await subscribeAtTheStandIn(applicationServerKey);
  return { toJSON: () => subscription };
};
"""


@dataclass(frozen=True)
class Delivery:
    headers: Message
    body: bytes


class PushService:
    def __init__(self) -> None:
        self.host = ""
        self.status = 201
        self.deliveries: queue.Queue[Delivery] = queue.Queue()
        self._key = ec.generate_private_key(ec.SECP256R1())
        self._auth = os.urandom(16)
        self._sender_key = ""

    def serve(self, context: BrowserContext) -> None:
        """Chromium subscribes only at Google, so its pages get this subscription instead."""
        context.expose_function("subscribeAtTheStandIn", self._subscribe)
        context.add_init_script(SUBSCRIBE)

    def take(self) -> object:
        """The content of the next message, which the subscription's sender must have signed."""
        delivery = self.deliveries.get(timeout=TIMEOUT_SECONDS)
        token, key = delivery.headers["Authorization"].removeprefix("vapid t=").split(", k=")
        assert key == self._sender_key
        point = base64.urlsafe_b64decode(f"{key}=")
        sender = ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), point)
        required = {"require": ["exp", "sub"]}
        jwt.decode(token, sender, ["ES256"], audience=f"https://{self.host}", options=required)
        assert delivery.headers["Content-Encoding"] == "aes128gcm"
        assert 0 < int(delivery.headers["TTL"]) <= 120
        return json.loads(
            http_ece.decrypt(delivery.body, private_key=self._key, auth_secret=self._auth)
        )

    def _subscribe(self, sender_key: str) -> dict[str, object]:
        self._sender_key = sender_key
        point = self._key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        keys = {"p256dh": _base64url(point), "auth": _base64url(self._auth)}
        return {"endpoint": f"https://{self.host}/push/1", "keys": keys}


def _base64url(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


@contextmanager
def open_push_service(tls_folder: Path) -> Iterator[PushService]:
    """It shows the certificate of the installation that has this folder."""
    service = PushService()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            body = self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(service.status)
            self.send_header("Content-Length", "0")
            self.end_headers()
            service.deliveries.put(Delivery(self.headers, body))

    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(tls_folder / "server.pem", tls_folder / "server.key")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
        service.host = f"localhost:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield service
        finally:
            server.shutdown()
