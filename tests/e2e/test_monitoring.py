"""The metrics as Prometheus's own parser reads them, the sample alerts, and the log."""

import json
import re
import signal

import httpx2
import pytest
from prometheus_client.openmetrics.parser import text_string_to_metric_families

from harness.authority import HOLDER
from harness.curl import curl
from harness.holder import Holder, mistyped
from harness.mailbox import ADDRESS
from harness.programs import ROOT, TARGET, TIMEOUT_SECONDS, free_ports, run, tool

ALERTS = ROOT / "packaging" / "alerts.yml"


@pytest.mark.parametrize("engine", ["sqlite"])
def test_metrics_count_what_happened_and_neither_they_nor_the_log_name_anybody(
    installation, card, tmp_path
):
    [port] = free_ports(1)
    installation.configure(metrics_listen=[f"127.0.0.1:{port}"], checkpoints="no/such/file")
    with installation.serving() as server:
        holder = Holder(tmp_path / "phone", installation, card)
        code = holder.unused_code()
        for sent in (code, mistyped(code)):
            installation.party.verify(sent)
        text = httpx2.get(f"http://127.0.0.1:{port}/metrics", trust_env=False).text
        assert curl(f"{installation.url}/metrics", installation.tls_ca)[0] == 404
        server.send_signal(signal.SIGTERM)
        server.wait(TIMEOUT_SECONDS)

    families = list(text_string_to_metric_families(text))
    values = {(it.name, *it.labels.values()): it.value for each in families for it in each.samples}
    for counted in [
        ("cardpass_codes_total", "accepted"),
        ("cardpass_codes_total", "wrong_code"),
        ("cardpass_events_total", "phone_activated"),
        ("cardpass_ready",),
    ]:
        assert values[counted] == 1
    assert values["cardpass_failures_total", "checkpoint"] > 0
    assert set(re.findall(r"cardpass_\w+", ALERTS.read_text())) <= {name for name, *_ in values}
    manual = (ROOT / "docs" / "monitoring.md").read_text()
    assert [each.name for each in families if f"`{each.name}" not in manual] == []

    log = installation.log.read_text()
    lines = [json.loads(line) for line in log.splitlines() if not line.startswith("Serving")]
    assert {"INFO", "ERROR"} <= {line["level"] for line in lines}
    assert all({"timestamp", "message"} <= set(line) for line in lines)
    for private in (HOLDER[3:], "Horvat", ADDRESS, "Pixel", installation.party.key):
        assert private not in log + text


@pytest.mark.slow
def test_prometheus_takes_the_alert_rules():
    promtool = tool("promtool", str(TARGET / "tools" / "prometheus" / "bin"))
    assert "SUCCESS: 12 rules" in run(promtool, "check", "rules", ALERTS)
