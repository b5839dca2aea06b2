//! The settings that depart from the rules in `docs/reference/conformance.md`.

use std::fmt::Display;
use std::ops::RangeInclusive;

use cardpass_domain::config::{CardTls, Departure, Location, PersonField, Settings};
use cardpass_store::settings::is_this_host;

use super::findings::{Findings, Severity};

const UNENCRYPTED: &str = "the connection is not encrypted";

/// Adds a finding for each such setting. It is a warning, unless the issuer has accepted it.
pub(super) fn find(settings: &Settings, found: &mut Findings) {
    let mut departures = Findings::default();
    check_figures(settings, &mut departures);
    check_safeguards(settings, &mut departures);
    check_connections(settings, &mut departures);

    for Departure { setting, reason } in &settings.issuer.accepted_departures {
        let mut is_needed = false;
        for finding in departures.0.iter_mut().filter(|finding| finding.topic == setting) {
            finding.severity = Severity::Accepted;
            finding.message += &format!("; the issuer's reason: {reason}");
            is_needed = true;
        }
        if !is_needed {
            found
                .warn("accepted_departures", format!("no setting {setting:?} departs from a rule"));
        }
    }
    found.0.append(&mut departures.0);
}

#[rustfmt::skip]
fn check_figures(settings: &Settings, found: &mut Findings) {
    let Settings { audit, credentials, lifecycle, passwords, staff, .. } = settings;
    let mut check = |setting, value: u32, allowed: RangeInclusive<u32>, rule| {
        if allowed.contains(&value) {
            return;
        }
        let wanted = match allowed.into_inner() {
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} to {most}"),
        };
        warn(found, setting, rule, format!("it is {value}, and the rule has {wanted}"));
    };
    check("grace_seconds", credentials.grace_seconds, 0..=0, "M11");
    check("password_max_length", passwords.password_max_length, 25..=25, "M16");
    check("grace_days_employee", lifecycle.grace_days_employee, 30..=30, "R3");
    check("grace_days_associate", lifecycle.grace_days_associate, 30..=30, "R3");
    check("grace_days_student", lifecycle.grace_days_student, 30..=30, "R3");
    check("grace_days_guest", lifecycle.grace_days_guest, 30..=30, "R3");
    check("max_grace_days", lifecycle.max_grace_days, 0..=366, "R3");
    check("deletion_days", lifecycle.deletion_days, 90..=90, "R3");
    check("misconduct_days", lifecycle.misconduct_days, 90..=90, "R4");
    check("misconduct_suspensions", lifecycle.misconduct_suspensions, 3..=3, "R4");
    check("erasure_months", lifecycle.erasure_months, 6..=12, "R5");
    check("unused_months", lifecycle.unused_months, 6..=6, "R6");
    check("staff_unused_months", staff.staff_unused_months, 3..=3, "R6");
    check("review_months", staff.review_months, 1..=12, "R12");
    check("audit_months", audit.audit_months, 24..=24, "R13");
}

fn check_safeguards(settings: &Settings, found: &mut Findings) {
    let requires = |field: PersonField| settings.people.required_data.contains(&field);
    if settings.credentials.password_activates {
        warn(found, "password_activates", "M1", "a phone can be added without the card");
    }
    if ![PersonField::Born, PersonField::Address, PersonField::Document].into_iter().all(requires) {
        let effect = "an approval needs no date of birth, address or document";
        warn(found, "required_data", "M3", effect);
    }
    if !requires(PersonField::Email) {
        warn(found, "required_data", "M5", "an approval needs no e-mail address");
    }
    if settings.cards.card_tls == CardTls::V1_2 {
        warn(found, "card_tls", "M18", "a card's name and number travel in the clear");
    }
    if settings.audit.checkpoints.is_none() {
        let effect = "no checkpoint leaves the database, so the log could be rewritten unnoticed";
        warn(found, "checkpoints", "R13", effect);
    }
    if !settings.store.upgrade_backup {
        warn(found, "upgrade_backup", "M18", "the database is migrated without a backup");
    }
}

fn check_connections(settings: &Settings, found: &mut Findings) {
    if is_plain_http(settings.audit.checkpoints.as_ref()) {
        warn(found, "checkpoints", "R16", UNENCRYPTED);
    }
    if is_plain_http(settings.approvals.push_webhook.as_ref()) {
        warn(found, "push_webhook", "R16", UNENCRYPTED);
    }
    if !settings.mail.is_mail_protected() {
        warn(found, "smtp", "R16", UNENCRYPTED);
    }
    if settings.proxy.proxy_plain_http {
        warn(found, "proxy_plain_http", "R16", UNENCRYPTED);
    }
    let store = &settings.store;
    if store.sqlite_file().is_none()
        && !cardpass_store::is_verified(store.database.expose(), &store.database_standbys)
    {
        let effect = "a server's certificate is not verified; use sslmode=verify-full";
        warn(found, "database", "R16", effect);
    }
}

/// Whether it is a URL that reaches another host without TLS.
fn is_plain_http(location: Option<&Location>) -> bool {
    let Some(Location::Url(url)) = location else { return false };
    let url = url.expose();
    url.scheme() == "http" && !url.host_str().is_some_and(is_this_host)
}

fn warn(found: &mut Findings, setting: &'static str, rule: &str, effect: impl Display) {
    found.warn(setting, format!("departs from {rule}: {effect}"));
}
