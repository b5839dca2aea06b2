"""Real proxies on loopback, with the configurations that docs/run/proxies.md gives."""

import os
import re
import shutil
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from harness.installation import Installation
from harness.programs import ROOT, free_ports, is_listening, running, tool, wait_for

PAGE = ROOT / "docs/run/proxies.md"
SEARCH_PATH = f"{os.environ['PATH']}:/usr/sbin"

# What a distribution's main file has. Sessions are cached and connections kept, so that the
# page's lines have to turn that off. Each proxy stays one process, which a kill ends.
NGINX = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log off;
    client_body_temp_path temp;
    fastcgi_temp_path temp;
    proxy_temp_path temp;
    scgi_temp_path temp;
    uwsgi_temp_path temp;
    ssl_session_cache shared:sessions:1m;
    {site}
}}
"""
APACHE_MODULES = (
    "mpm_event",
    "authz_core",
    "socache_shmcb",
    "ssl",
    "headers",
    "proxy",
    "proxy_http",
)
APACHE = """
{modules}
ServerName localhost
User #65534
Group #65534
DefaultRuntimeDir .
PidFile apache.pid
ErrorLog /dev/stderr
SSLSessionCache shmcb:sessions(512000)
{site}
"""


@contextmanager
def behind_proxy(installation: Installation, form: str, directory: Path) -> Iterator[None]:
    """Serves the installation, with a proxy that writes `form` at its two URLs."""
    public = [urlsplit(url).port for url in (installation.url, installation.card_url)]
    private = [port for port in free_ports(4) if port not in public][:2]
    for source, name in [("pem", "pem"), ("key", "key"), ("key", "pem.key")]:
        shutil.copy(installation.data / "tls" / f"server.{source}", directory / f"server.{name}")
    places = {
        r"(?:\*:|:|(?<= ))443\b": f"127.0.0.1:{public[0]}",
        r"(?:\*:|:|(?<= ))8443\b": f"127.0.0.1:{public[1]}",
        r":8080\b": f":{private[0]}",
        r":8081\b": f":{private[1]}",
        "/etc/cardpass": str(directory),
        "id.example.org": "localhost",
    }

    def blocks(language: str) -> list[str]:
        text = PAGE.read_text(encoding="utf-8")
        for pattern, place in places.items():
            text = re.sub(pattern, place, text)
        return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)

    [settings] = blocks("toml")
    installation.configure(**tomllib.loads(settings) | {"proxy_certificate": form})
    file = directory / "proxy.conf"
    if form == "nginx":
        [site] = blocks("nginx")
        file.write_text(NGINX.format(site=site))
        command = (tool("nginx", SEARCH_PATH), "-e", "stderr", "-p", directory, "-c", file)
    elif form == "apache":
        [site] = blocks("apache")
        load = "LoadModule {0}_module /usr/lib/apache2/modules/mod_{0}.so"
        modules = "\n".join(map(load.format, APACHE_MODULES))
        file.write_text(APACHE.format(modules=modules, site=site))
        command = (tool("apache2", SEARCH_PATH), "-X", "-d", directory, "-f", file)
    else:
        site, rfc9440 = blocks("haproxy")
        file.write_text(
            re.sub(r" *http-request .*\n", rfc9440, site) if form == "rfc9440" else site
        )
        command = (tool("haproxy", SEARCH_PATH), "-db", "-f", file)

    with installation.serving(), running(*command, log=directory / "log", ready="") as proxy:

        def listens(port: int) -> bool:
            assert proxy.poll() is None, f"{command} exited with {proxy.returncode}"
            return is_listening(port)

        wait_for(lambda: all(map(listens, public)), "the proxy to listen")
        yield
