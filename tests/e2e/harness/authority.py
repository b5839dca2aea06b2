"""A certification authority and its cards, made by `openssl`."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from harness.programs import run, tool

HOLDER = "HR-12345678903"
# ETSI's NCP+, the policy of a key on a secure device.
POLICY = "0.4.0.2042.1.2"
SUBJECT = f"/C=HR/SN=Horvat/GN=Ana/serialNumber=PNO{HOLDER}/CN=Ana Horvat"
NEW_KEY = {
    "P-384": ("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-384", "-noenc"),
    "P-521": ("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-521", "-noenc"),
    "RSA": ("-newkey", "rsa:2048", "-noenc"),
}
CONFIG = """
[ca]
default_ca = cards

[cards]
certificate = ca.pem
private_key = ca.key
database = index.txt
new_certs_dir = .
rand_serial = yes
unique_subject = no
default_crl_days = 7
crlnumber = crlnumber
crl_extensions = list
policy = holder

[holder]
countryName = supplied
surname = supplied
givenName = supplied
serialNumber = supplied
commonName = supplied

[list]
authorityKeyIdentifier = keyid
"""
PURPOSES = {
    "login": ("keyUsage = critical, digitalSignature", "extendedKeyUsage = clientAuth"),
    "signing": ("keyUsage = critical, nonRepudiation",),
    "ocsp": ("keyUsage = critical, digitalSignature", "extendedKeyUsage = OCSPSigning"),
}


@dataclass(frozen=True)
class Card:
    certificate: Path
    key: Path


class Authority:
    """A self-signed CA that keeps its files in `directory`."""

    def __init__(
        self, directory: Path, name: str, key: str = "P-384", digest: str = "sha384"
    ) -> None:
        self._directory = directory
        self._digest = digest
        self.certificate = directory / "ca.pem"
        self.crl = directory / "crl.pem"
        (directory / "ca.cnf").write_text(CONFIG)
        (directory / "index.txt").touch()
        (directory / "crlnumber").write_text("01\n")
        self._openssl(
            *("req", "-x509", *NEW_KEY[key], "-keyout", "ca.key", "-out", self.certificate),
            *("-subj", f"/C=HR/CN={name}", "-days", "30", f"-{digest}"),
            *("-addext", "keyUsage = critical, keyCertSign, cRLSign"),
        )
        self._ca("-gencrl", "-out", self.crl)

    def issue(
        self,
        name: str,
        purpose: str = "login",
        days_left: int = 10,
        key: str = "P-384",
        extensions: tuple[str, ...] = (),
        subject: str = SUBJECT,
    ) -> Card:
        """A card, for one of the `PURPOSES`. Negative days make an expired one."""
        card = Card(self._directory / f"{name}.pem", self._directory / f"{name}.key")
        end = datetime.now(UTC) + timedelta(days=days_left)
        start = end - timedelta(days=365)
        lines = (*PURPOSES[purpose], f"certificatePolicies = {POLICY}", *extensions)
        (self._directory / "extensions").write_text("\n".join(lines))
        self._openssl(
            "req", *NEW_KEY[key], "-keyout", card.key, "-subj", subject, "-out", "request"
        )
        self._ca(
            *("-in", "request", "-out", card.certificate, "-notext", "-extfile", "extensions"),
            *("-startdate", f"{start:%Y%m%d%H%M%SZ}", "-enddate", f"{end:%Y%m%d%H%M%SZ}"),
        )
        return card

    def revoke(self, card: Card) -> None:
        """Publishes a new list that names the card."""
        self._ca("-revoke", card.certificate, "-crl_reason", "keyCompromise")
        self._ca("-gencrl", "-out", self.crl)

    def publish(self, minutes: int) -> None:
        """Publishes a new list that goes stale so soon."""
        self._ca("-gencrl", "-crlsec", str(minutes * 60), "-out", self.crl)

    def hold(self, card: Card) -> None:
        """Publishes a new list that has the card on hold."""
        self._ca("-revoke", card.certificate, "-crl_hold", "holdInstructionReject")
        self._ca("-gencrl", "-out", self.crl)

    def lift_holds(self) -> None:
        """Publishes a new list without the holds. `openssl ca` has no command for that."""
        index = self._directory / "index.txt"
        on_hold = r"(?m)^R\t(\w+)\t\w+,holdInstruction,\w+"
        index.write_text(re.sub(on_hold, r"V\t\1\t", index.read_text()))
        self._ca("-gencrl", "-out", self.crl)

    def crl_as(self, form: str) -> bytes:
        """The newest list, in `PEM` or `DER`."""
        self._openssl("crl", "-in", self.crl, "-outform", form, "-out", "converted")
        return (self._directory / "converted").read_bytes()

    def answer(self, request: bytes, signer: Card | None = None) -> bytes:
        """The answer to an OCSP request, signed by `signer` or else by the CA."""
        signer = signer or Card(self.certificate, self._directory / "ca.key")
        (self._directory / "question").write_bytes(request)
        self._openssl(
            *("ocsp", "-index", "index.txt", "-CA", self.certificate, "-rmd", self._digest),
            *("-rsigner", signer.certificate, "-rkey", signer.key),
            *("-reqin", "question", "-respout", "answer"),
        )
        return (self._directory / "answer").read_bytes()

    def _ca(self, *arguments: str | Path) -> None:
        self._openssl("ca", "-config", "ca.cnf", "-batch", "-md", self._digest, *arguments)

    def _openssl(self, *arguments: str | Path) -> None:
        run(tool("openssl"), *arguments, cwd=self._directory)
