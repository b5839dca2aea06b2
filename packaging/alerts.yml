groups:
  - name: cardpass
    rules:
      - alert: CardpassDown
        expr: up{job="cardpass"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: A node does not answer.
      - alert: CardpassNotReady
        expr: cardpass_ready == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: A node cannot give verdicts. /readyz says why.
      - alert: CardpassCodesUnanswered
        expr: rate(cardpass_codes_total{verdict="unavailable"}[5m]) > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Codes get status 503.
      - alert: CardpassCodesSlow
        expr: histogram_quantile(0.99, rate(cardpass_code_seconds_bucket[5m])) > 0.25
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: One code in a hundred takes over 250 ms.
      - alert: CardpassGuessing
        expr: sum(rate(cardpass_codes_total{verdict="wrong_code"}[15m])) > 0.1 + sum(rate(cardpass_codes_total{verdict="accepted"}[15m]))
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: More codes are wrong than right. Somebody is guessing, or a clock is off.
      - alert: CardpassConnectionsFull
        expr: cardpass_connections > 0.8 * cardpass_max_connections
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A node is near max_connections.
      - alert: CardpassMailStuck
        expr: cardpass_mail_waiting_seconds > 900
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Mail has waited for over 15 minutes.
      - alert: CardpassListGoingStale
        expr: cardpass_crl_stale_timestamp_seconds - time() < 3600
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Without a newer revocation list or OCSP, the cards of a CA fail within an hour.
      - alert: CardpassTlsExpiring
        expr: cardpass_tls_expiry_timestamp_seconds - time() < 14 * 86400
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: The TLS certificate ends within 14 days.
      - alert: CardpassAuthorityExpiring
        expr: cardpass_authority_expiry_timestamp_seconds - time() < 30 * 86400
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: A trusted CA ends within 30 days.
      - alert: CardpassWorkFailing
        expr: increase(cardpass_failures_total{work=~"checkpoint|tls"}[10m]) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Checkpoints are not copied, or the TLS files cannot be used.
      - alert: CardpassNoBackup
        expr: time() - cardpass_backup_timestamp_seconds > 2 * 86400
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: No backup was made for two days.
      - alert: CardpassSyncFailing
        expr: cardpass_alerts{kind=~"sync_failed|sync_stopped"} > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The sync from the directory failed or stopped at its guard, so no leaver is closed.
      - alert: CardpassSyncSkipping
        expr: cardpass_alerts{kind="sync_skipped"} > 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: The sync skips wrong entries. `cardpass person sync --dry-run` names them.
      - alert: CardpassMassSwitchOff
        expr: cardpass_alerts{kind="mass_switch_off"} > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: A source has switched off many of its people. `cardpass check` names it.
      - alert: CardpassCrlFileGone
        expr: cardpass_alerts{kind="crl_file_gone"} > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The file of a revocation list cannot be read, so revocations go unseen.
      - alert: CardpassMailGivenUp
        expr: cardpass_alerts{kind="mail_given_up"} > 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: Mail was given up within the last 7 days.
      - alert: CardpassClockLeapt
        expr: cardpass_alerts{kind="clock_leapt"} > 0 or increase(cardpass_failures_total{work="clock"}[1h]) > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The clock has leapt. The log says what to do.
