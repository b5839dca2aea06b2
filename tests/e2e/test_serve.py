"""`cardpass serve` under a service manager."""

import http.client
import json
import signal
import socket
import ssl
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from harness.curl import curl
from harness.programs import TIMEOUT_SECONDS, built, run, wait_for


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT], ids=lambda stop: stop.name)
def test_a_signal_stops_it_cleanly_and_it_starts_again(installation, stop):
    tls = ssl.create_default_context(cafile=installation.tls_ca)
    idle = http.client.HTTPSConnection(urlsplit(installation.url).netloc, context=tls, timeout=15)
    with installation.serving() as server, closing(idle):
        idle.request("GET", "/healthz")
        assert idle.getresponse().read() == b'{"alive":true}'
        server.send_signal(stop)
        assert server.wait(timeout=10) == 0
    log = installation.log.read_text()
    assert not any(word in log for word in ("WARN", "ERROR", "panicked"))

    with installation.serving():
        assert curl(f"{installation.url}/readyz", installation.tls_ca) == (200, '{"ready":true}')


@pytest.mark.parametrize("engine", ["sqlite"])
def test_it_says_when_it_is_ready_outlives_a_hang_up_and_finishes_a_request(installation, tmp_path):
    tls = ssl.create_default_context(cafile=installation.tls_ca)
    slow = http.client.HTTPSConnection(urlsplit(installation.url).netloc, context=tls, timeout=60)
    body = json.dumps({"person": "nobody", "code": "123456"}).encode()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager, closing(slow):
        manager.bind(str(tmp_path / "notify"))
        manager.settimeout(TIMEOUT_SECONDS)
        with installation.serving(NOTIFY_SOCKET=str(tmp_path / "notify")) as server:
            assert manager.recv(64).strip() == b"READY=1"
            server.send_signal(signal.SIGHUP)
            headers = {
                "Authorization": f"Bearer {installation.party.key}",
                "Expect": "100-continue",
            }
            slow.request("POST", "/api/v1/verify", headers=headers | {"Content-Length": len(body)})
            assert slow.sock.recv(64).startswith(b"HTTP/1.1 100")
            server.terminate()
            assert manager.recv(64).strip() == b"STOPPING=1"
            wait_for(lambda: "finishing" in installation.log.read_text(), "the shutdown")
            slow.send(body)
            assert json.load(slow.getresponse())["reason"] == "no_credential"
            assert server.wait(timeout=TIMEOUT_SECONDS) == 0
    assert "code_refused" in installation.command("audit", "export")


@pytest.mark.parametrize("engine", ["sqlite"])
def test_the_environment_can_hold_the_master_key_and_a_slip_in_it_is_named(installation, tmp_path):
    old = (installation.data / "master.key").rename(tmp_path / "old.key").read_text()
    assert "master.key: No such file" in installation.failure("serve")
    assert "the master key is wrong" in installation.failure("serve", CARDPASS_MASTER_KEY="a" * 64)
    assert "--new-key" in installation.failure("key", "rotate", CARDPASS_MASTER_KEY=old)
    slip = installation.failure("serve", CARDPASS_MASTER_KY=old)
    assert "CARDPASS_MASTER_KY, which is no setting; did you mean CARDPASS_MASTER_KEY?" in slip
    assert old.strip() not in slip

    new = tmp_path / "new.key"
    new.write_text(run("openssl", "rand", "-hex", "32"))
    rotate = (built("cardpass"), "--data", installation.data, "key", "rotate", "--new-key", new)
    with installation.serving(CARDPASS_MASTER_KEY=old, CARDPASS_SERVICE_HOST="192.0.2.1"):
        run(*rotate, CARDPASS_MASTER_KEY=old)
        assert curl(f"{installation.url}/readyz", installation.tls_ca)[0] == 200
    assert "Horvat" in run(*rotate[:3], "person", "list", CARDPASS_MASTER_KEY=new.read_text())
    assert not list(installation.data.glob("master.key*"))


def test_bash_completes_commands_and_options():
    script = 'eval "$("$0" completions bash)"; COMP_WORDS=(cardpass restore --l); COMP_CWORD=2'
    script += '; _cardpass cardpass --l restore; echo "${COMPREPLY[@]}"'
    assert run("bash", "-c", script, built("cardpass")) == "--lock-down\n"
