"""A real SMTP server on loopback, which keeps what it is sent."""

import email
import email.policy
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from email.message import EmailMessage

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP, Envelope, Session

from harness.programs import free_ports, wait_for

ADDRESS = "ana@example.org"


class Mailbox:
    """The holder's unread mail."""

    def __init__(self, port: int) -> None:
        self.url = f"smtp://127.0.0.1:{port}"
        self.addresses = {ADDRESS}
        self._unread: list[EmailMessage] = []

    async def handle_DATA(self, _server: SMTP, _session: Session, envelope: Envelope) -> str:
        if len(envelope.rcpt_tos) != 1 or envelope.rcpt_tos[0] not in self.addresses:
            return "550 No such mailbox"
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        mail["Delivered-To"] = envelope.rcpt_tos[0]
        self._unread.append(mail)
        return "250 OK"

    def take_mail(self, subject: str, to: str = ADDRESS) -> EmailMessage:
        """Waits for a mail with that subject."""
        return self._take(
            lambda mail: (mail["Subject"], mail["Delivered-To"]) == (subject, to),
            f"a mail to {to} with the subject {subject!r}",
        )

    def take(self, subject: str, to: str = ADDRESS) -> str:
        """The same, for its plain text."""
        return plain_text(self.take_mail(subject, to))

    def take_code(self, to: str = ADDRESS) -> str:
        """Waits for a mail with a code, in any language."""
        return self._take_match(r"(?m)^\d{6}(?=\s*$)", to)

    def take_link(self, path: str, to: str = ADDRESS) -> str:
        """Waits for a mail with a link below `path`, and returns the link's path."""
        return self._take_match(rf"{path}/\S+", to)

    def take_text(self, text: str, to: str = ADDRESS) -> None:
        """Waits for a mail that says so, whatever its language."""
        self._take_match(re.escape(text), to)

    def _take_match(self, pattern: str, to: str) -> str:
        mail = self._take(
            lambda mail: mail["Delivered-To"] == to and bool(re.search(pattern, plain_text(mail))),
            f"a mail to {to} that matches {pattern}",
        )
        [found] = re.findall(pattern, plain_text(mail))
        return found

    def _take(self, is_wanted: Callable[[EmailMessage], bool], what: str) -> EmailMessage:
        mail = wait_for(lambda: next(filter(is_wanted, self._unread), None), what)
        self._unread.remove(mail)
        return mail


def plain_text(mail: EmailMessage) -> str:
    return mail.get_body(("plain",)).get_content()


@contextmanager
def open_mailbox() -> Iterator[Mailbox]:
    [port] = free_ports(1)
    mailbox = Mailbox(port)
    server = Controller(mailbox, hostname="127.0.0.1", port=port, server_hostname="localhost")
    server.start()
    try:
        yield mailbox
    finally:
        server.stop()
