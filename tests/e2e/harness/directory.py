"""OpenLDAP's server on loopback, with a size limit that only paged results get past."""

import base64
import os
import socket
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from harness.authority import NEW_KEY
from harness.numbers import croatian
from harness.programs import free_ports, is_listening, run, running, tool, wait_for

SEARCH_PATH = f"{os.environ['PATH']}:/usr/sbin"
SUFFIX = "dc=example,dc=org"
BASE = f"ou=people,{SUFFIX}"
READER, LIMITED, MANAGER = (f"cn={name},{SUFFIX}" for name in ("reader", "limited", "manager"))
PASSWORD = "correct horse 7"
SIZE_LIMIT = 10
SCHAC = "urn:schac:personalUniqueID:hr:OIB:"

# Debian has none of these schemas, so their attributes stand under the arc for examples.
TEXT, TIME = "1.3.6.1.4.1.1466.115.121.1.15", "1.3.6.1.4.1.1466.115.121.1.24"
ATTRIBUTES = {
    "schacPersonalUniqueID": TEXT,
    "schacDateOfBirth": TEXT,
    "schacExpiryDate": TIME,
    "eduPersonAffiliation": TEXT,
    "eduPersonPrimaryAffiliation": TEXT,
    "hrEduPersonUniqueID": TEXT,
    "hrEduPersonOIB": TEXT,
    "hrEduPersonDateOfBirth": TEXT,
    "hrEduPersonAffiliation": TEXT,
    "hrEduPersonPrimaryAffiliation": TEXT,
    "hrEduPersonExpireDate": TEXT,
    # Active Directory's.
    "objectCategory": TEXT,
    "sAMAccountName": TEXT,
    "employeeID": TEXT,
    "userAccountControl": TEXT,
    "accountExpires": TEXT,
}
CONFIG = """
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
{attributes}
objectclass ( 1.3.6.1.4.1.32473.100 NAME 'eduPerson' AUXILIARY )
objectclass ( 1.3.6.1.4.1.32473.101 NAME 'user' AUXILIARY )
objectclass ( 1.3.6.1.4.1.32473.102 NAME 'hrEduPerson' AUXILIARY
    MUST ( hrEduPersonUniqueID $ hrEduPersonOIB $ hrEduPersonAffiliation
        $ hrEduPersonPrimaryAffiliation $ hrEduPersonExpireDate )
    MAY hrEduPersonDateOfBirth )
allow bind_anon_dn
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload ppolicy
TLSCertificateFile {folder}/server.pem
TLSCertificateKeyFile {folder}/server.key
database mdb
dbnosync
maxsize 1073741824
index objectClass,uid eq
directory {folder}
suffix "{suffix}"
rootdn "{manager}"
rootpw "{password}"
overlay ppolicy
limits dn.exact="{reader}" size={limit} size.pr=1000 size.prtotal=unlimited
limits users size={limit}
access to * by users read by anonymous auth
"""


def ldif(dn: str, **attributes: str | list[str]) -> str:
    lines = [f"dn: {dn}"]
    for name, values in attributes.items():
        for value in [values] if isinstance(values, str) else values:
            lines.append(f"{name}:: {base64.b64encode(value.encode()).decode()}")
    return "\n".join(lines) + "\n\n"


def person(uid: str, **attributes: str | list[str]) -> str:
    usual = {"objectClass": ["inetOrgPerson", "extensibleObject"], "cn": uid, "sn": "Horvat"}
    return ldif(f"uid={uid},{BASE}", uid=uid, **(usual | attributes))


def member(uid: str, number: int, affiliation: str) -> str:
    return person(
        uid,
        givenName="Ivo",
        schacPersonalUniqueID=SCHAC + croatian(number),
        eduPersonAffiliation=affiliation,
    )


class Directory:
    def __init__(self, folder: Path) -> None:
        self.ca = folder / "ca.pem"
        self.port, self.tls_port = free_ports(2)
        self.log = folder / "slapd.log"

    def add(self, *entries: str) -> None:
        self._client("ldapadd", stdin="".join(entries))

    def delete(self, *uids: str) -> None:
        self._client("ldapdelete", *(f"uid={uid},{BASE}" for uid in uids))

    def rename(self, uid: str, new_uid: str) -> None:
        self._client("ldapmodrdn", "-r", f"uid={uid},{BASE}", f"uid={new_uid}")

    def replace(self, uid: str, attribute: str, *values: str) -> None:
        lines = [f"dn: uid={uid},{BASE}", "changetype: modify", f"replace: {attribute}"]
        lines += [f"{attribute}: {value}" for value in values]
        self._client("ldapmodify", stdin="\n".join(lines) + "\n")

    def _client(self, program: str, *arguments: str, stdin: str = "") -> None:
        server = ("-H", f"ldap://127.0.0.1:{self.port}", "-x", "-D", MANAGER, "-w", PASSWORD)
        run(tool(program), *server, *arguments, stdin=stdin)


@contextmanager
def open_directory(folder: Path, entries: Sequence[str] = ()) -> Iterator[Directory]:
    """It has the base, the accounts and the entries, and a certificate for `localhost` alone."""
    directory = Directory(folder)
    new = (tool("openssl"), "req", "-x509", *NEW_KEY["P-384"])
    run(*new, "-keyout", "ca.key", "-out", "ca.pem", "-subj", "/CN=Directory CA", cwd=folder)
    run(
        *(*new, "-keyout", "server.key", "-out", "server.pem", "-subj", "/CN=localhost"),
        *("-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "subjectAltName = DNS:localhost"),
        *("-addext", "basicConstraints = CA:false"),
        cwd=folder,
    )
    attributes = "\n".join(
        f"attributetype ( 1.3.6.1.4.1.32473.{number} NAME '{name}' SYNTAX {syntax}"
        f"{' EQUALITY caseIgnoreMatch' if syntax == TEXT else ''} )"
        for number, (name, syntax) in enumerate(ATTRIBUTES.items())
    )
    names = {"suffix": SUFFIX, "manager": MANAGER, "reader": READER, "password": PASSWORD}
    config = folder / "slapd.conf"
    config.write_text(
        CONFIG.format(attributes=attributes, folder=folder, limit=SIZE_LIMIT, **names)
    )
    account = {"objectClass": "person", "sn": "Account", "userPassword": PASSWORD}
    first = [
        ldif(SUFFIX, objectClass=["dcObject", "organization"], o="Example", dc="example"),
        ldif(BASE, objectClass="organizationalUnit", ou="people"),
        *(ldif(dn, cn=dn[3:].split(",")[0], **account) for dn in (READER, LIMITED)),
    ]
    run(tool("slapadd", SEARCH_PATH), "-q", "-f", config, stdin="".join([*first, *entries]))
    urls = f"ldap://127.0.0.1:{directory.port} ldaps://127.0.0.1:{directory.tls_port}"
    slapd = (tool("slapd", SEARCH_PATH), "-f", config, "-h", urls, "-d", "stats")
    with running(*slapd, log=directory.log, ready="slapd starting"):
        wait_for(lambda: is_listening(directory.port), "slapd's port")
        yield directory


@contextmanager
def breaking_off(directory: Directory, after: int) -> Iterator[str]:
    """The URL of a relay for one connection, which it drops after so many bytes of answers."""

    def copy(source: socket.socket, sink: socket.socket, left: int) -> None:
        with suppress(OSError):
            while left and (data := source.recv(min(left, 4096))):
                sink.sendall(data)
                left -= len(data)
            sink.shutdown(socket.SHUT_RDWR)

    def relay() -> None:
        client, _ = listener.accept()
        with client, socket.create_connection(("127.0.0.1", directory.port)) as server:
            threading.Thread(target=copy, args=(client, server, 1 << 20), daemon=True).start()
            copy(server, client, after)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=relay, daemon=True).start()
        yield f"ldap://127.0.0.1:{listener.getsockname()[1]}"
