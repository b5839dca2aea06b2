//! The settings that depart from the rules in `docs/reference/conformance.md`.

use cardpass_domain::config::{CardTls, Location, PersonField, Settings};
use cardpass_store::settings::is_this_host;

use super::Findings;

pub fn find(settings: &Settings, found: &mut Findings) {
    let it = settings;
    let figures = [
        ("grace_seconds", it.credentials.grace_seconds, 0..=0, "M11"),
        ("password_max_length", it.passwords.password_max_length, 25..=25, "M16"),
        ("grace_days_employee", it.lifecycle.grace_days_employee, 30..=30, "R3"),
        ("grace_days_associate", it.lifecycle.grace_days_associate, 30..=30, "R3"),
        ("grace_days_student", it.lifecycle.grace_days_student, 30..=30, "R3"),
        ("grace_days_guest", it.lifecycle.grace_days_guest, 30..=30, "R3"),
        ("max_grace_days", it.lifecycle.max_grace_days, 0..=366, "R3"),
        ("deletion_days", it.lifecycle.deletion_days, 90..=90, "R3"),
        ("misconduct_days", it.lifecycle.misconduct_days, 90..=90, "R4"),
        ("misconduct_suspensions", it.lifecycle.misconduct_suspensions, 3..=3, "R4"),
        ("erasure_months", it.lifecycle.erasure_months, 6..=12, "R5"),
        ("unused_months", it.lifecycle.unused_months, 6..=6, "R6"),
        ("staff_unused_months", it.staff.staff_unused_months, 3..=3, "R6"),
        ("review_months", it.staff.review_months, 1..=12, "R12"),
        ("audit_months", it.audit.audit_months, 24..=24, "R13"),
    ];
    for (name, value, range, rule) in figures.into_iter().filter(|it| !it.2.contains(&it.1)) {
        let wanted = match range.into_inner() {
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} to {most}"),
        };
        found.warn(name, format!("departs from {rule}: it is {value}, and the rule has {wanted}"));
    }

    let lacks =
        |data: &[PersonField]| data.iter().any(|datum| !it.people.required_data.contains(datum));
    let is_plain = |place: &Option<Location>| match place {
        Some(Location::Url(url)) => {
            url.expose().scheme() == "http" && !url.expose().host_str().is_some_and(is_this_host)
        }
        _ => false,
    };
    let is_database_open = it.store.sqlite_file().is_none()
        && !cardpass_store::is_verified(it.store.database.expose(), &it.store.database_standbys);
    let plain = "the connection is not encrypted";
    let others = [
        (
            "password_activates",
            it.credentials.password_activates,
            "M1",
            "a phone can be added without the card",
        ),
        (
            "required_data",
            lacks(&[PersonField::Born, PersonField::Address, PersonField::Document]),
            "M3",
            "an approval needs no date of birth, address or document",
        ),
        (
            "required_data",
            lacks(&[PersonField::Email]),
            "M5",
            "an approval needs no e-mail address",
        ),
        (
            "card_tls",
            it.cards.card_tls == CardTls::V1_2,
            "M18",
            "a card's name and number travel in the clear",
        ),
        (
            "checkpoints",
            it.audit.checkpoints.is_none(),
            "R13",
            "no checkpoint leaves the database, so the log could be rewritten unnoticed",
        ),
        (
            "upgrade_backup",
            !it.store.upgrade_backup,
            "M18",
            "the database is migrated without a backup",
        ),
        ("checkpoints", is_plain(&it.audit.checkpoints), "R16", plain),
        ("push_webhook", is_plain(&it.approvals.push_webhook), "R16", plain),
        ("smtp", !it.mail.is_mail_protected(), "R16", plain),
        ("proxy_plain_http", it.proxy.proxy_plain_http, "R16", plain),
        (
            "database",
            is_database_open,
            "R16",
            "a server's certificate is not verified; use sslmode=verify-full",
        ),
    ];
    for (name, _, rule, effect) in others.into_iter().filter(|it| it.1) {
        found.warn(name, format!("departs from {rule}: {effect}"));
    }
}
