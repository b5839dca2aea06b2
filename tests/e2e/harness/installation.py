"""An installation that is made and served by the `cardpass` command."""

import json
import subprocess
from contextlib import AbstractContextManager
from pathlib import Path

from harness.authority import HOLDER, POLICY, Authority
from harness.clock import Clock
from harness.database import Postgres, Sqlite
from harness.mailbox import ADDRESS, Mailbox
from harness.party import Party
from harness.programs import built, finished, free_ports, run, running


class Installation:
    """It trusts one authority, and knows one person, by default approved, and one relying party."""

    def __init__(
        self,
        directory: Path,
        engine: str,
        authority: Authority,
        mailbox: Mailbox,
        clock: Clock,
        is_approved: bool = True,
    ) -> None:
        self.data = directory / "data"
        self.log = directory / "serve.log"
        self.tls_ca = self.data / "tls" / "ca.pem"
        self.database = Postgres() if engine == "postgres" else Sqlite(self.data)
        self.mailbox = mailbox
        self.clock = clock
        self.url, self.card_url = (f"https://localhost:{port}" for port in free_ports(2))
        self.command(
            *("init", "--url", self.url, "--card-url", self.card_url, "--country", "HR"),
            *("--smtp", mailbox.url, "--mail-from", "id@example.org"),
            *self.database.init_options,
        )
        self.command(
            "trust", "add", authority.certificate, "--policy", POLICY, "--crl", authority.crl
        )
        self.command(
            *("person", "add", HOLDER, "--given-name", "Ana", "--family-name", "Horvat"),
            *("--email", ADDRESS, "--born", "1985-01-01", "--address", "Ilica 1, Zagreb"),
            *("--document", "id-card:AB12CD"),
        )
        if is_approved:
            self.command("request", "approve", HOLDER)
        key = json.loads(self.command("rp", "add", "Example Bank"))["key"]
        self.party = Party(self.url, self.tls_ca, key)

    def command(self, *arguments: str | Path, **variables: str) -> str:
        """The output of a command that must succeed."""
        return run(*self._cardpass(*arguments), **self.clock.variables, **variables)

    def attempt(self, *arguments: str | Path, **variables: str) -> subprocess.CompletedProcess[str]:
        """Runs a command that may fail."""
        return finished(*self._cardpass(*arguments), **self.clock.variables, **variables)

    def failure(self, *arguments: str | Path, **variables: str) -> str:
        """All that a command prints which must fail."""
        done = self.attempt(*arguments, **variables)
        assert done.returncode != 0, f"{arguments} succeeded:\n{done.stdout}"
        return done.stdout + done.stderr

    def configure(self, **settings: object) -> None:
        """Adds settings to the file, for the next start."""
        with (self.data / "cardpass.toml").open("a") as file:
            file.writelines(f"{name} = {json.dumps(value)}\n" for name, value in settings.items())

    def serving(self, **variables: str) -> AbstractContextManager[subprocess.Popen[bytes]]:
        serve = self._cardpass("serve")
        ready = f"Serving {self.url}"
        return running(*serve, log=self.log, ready=ready, **self.clock.variables, **variables)

    def _cardpass(self, *arguments: str | Path) -> list[str | Path]:
        return [built("cardpass"), "--data", self.data, *arguments]
