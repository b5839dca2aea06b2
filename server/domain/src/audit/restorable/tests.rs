//! Pins each typed event to the keys and texts that the log has.

use std::collections::BTreeMap;

use cardpass_pki::profile::Profile;
use serde_json::{Value, json};

use super::events::{PersonSuspended, Restorable};
use crate::audit::event::Event;
use crate::audit::line::{Details, Entry};

const ID: &str = "00000000000000a1";
const OTHER_ID: &str = "00000000000000b2";
const PHONE: &str = "00000000000000c3";
const TIME: &str = "2026-03-01T10:00:00.000Z";

fn entry(kind: &str, person: Option<&str>, data: Value, details: Option<Value>) -> Entry {
    let details = details.map(|values| Details {
        salt: Vec::new(),
        values: serde_json::from_value(values).unwrap(),
    });
    Entry {
        id: 1,
        at: TIME.to_owned(),
        kind: kind.to_owned(),
        actor: "system".to_owned(),
        person: person.map(str::to_owned),
        data: serde_json::from_value(data).unwrap(),
        details_hash: None,
        previous: Default::default(),
        hash: Default::default(),
        details,
        checkpoint: None,
        seal: None,
    }
}

fn of_person(kind: &str, data: Value) -> Entry {
    entry(kind, Some(ID), data, None)
}

fn with_details(kind: &str, data: Value, details: Value) -> Entry {
    entry(kind, Some(ID), data, Some(details))
}

fn of_issuer(kind: &str, data: Value) -> Entry {
    entry(kind, None, data, None)
}

/// Every kind, with and without the keys that may be absent.
#[rustfmt::skip]
fn samples() -> Vec<Entry> {
    let profile = json!(Profile::default()).to_string();
    vec![
        of_person("phone_activated", json!({
            "activation": OTHER_ID, "credential": PHONE, "level": "high", "card": ID,
        })),
        of_person("phone_deleted", json!({"credential": PHONE})),
        of_person("phone_revoked", json!({"credential": PHONE, "card": ID, "reason": "revoked"})),
        of_person("phone_suspended", json!({"credential": PHONE, "cause": "lost"})),
        of_person("suspension_lifted", json!({"credential": PHONE, "cause": "card_on_hold"})),
        of_person("code_accepted", json!({"credential": PHONE, "level": "low", "step": "59"})),
        of_person("person_added", json!({"source": "ldap"})),
        with_details("person_added", json!({"source": "ldap"}), json!({"national_id": "HR-1"})),
        of_person("person_changed", json!({"source": "ldap", "fields": "email,username"})),
        of_person("person_changed", json!({"source": "ldap", "fields": ""})),
        of_person("affiliation_changed", json!({"affiliation": OTHER_ID, "source": "ldap"})),
        with_details(
            "affiliation_changed",
            json!({"affiliation": OTHER_ID, "source": "ldap", "until": TIME, "ending": "cut"}),
            json!({"kind": "student", "unit": OTHER_ID}),
        ),
        of_person("person_suspended", json!({"notice": "false"})),
        with_details(
            "person_suspended",
            json!({"notice": "true"}),
            json!({"misconduct": "true", "reason": "A private matter"}),
        ),
        of_person("person_locked", json!({"reason": "unused"})),
        of_person("person_released", json!({"cause": "staff"})),
        of_person("person_deleted", json!({})),
        with_details("person_deleted", json!({}), json!({"reason": "misconduct"})),
        of_person("person_restored", json!({})),
        of_person("person_erased", json!({})),
        of_person("password_set", json!({"by": "card"})),
        of_person("password_removed", json!({})),
        of_person("request_withdrawn", json!({"request": OTHER_ID})),
        of_person("consent_withdrawn", json!({"party": OTHER_ID})),
        of_person("user_linked", json!({"source": "scim:hr", "active": "true"})),
        of_person("user_replaced", json!({"source": "scim:hr", "active": "false"})),
        of_person("user_unlinked", json!({"source": "scim:hr"})),
        of_issuer("source_key_replaced", json!({"source": "scim:hr", "unit": ID})),
        of_issuer("source_removed", json!({"source": "scim:hr", "unit": ID, "users": "3"})),
        of_issuer("party_changed", json!({"party": ID, "rate": "5", "addresses": ""})),
        of_issuer("party_disabled", json!({"party": ID})),
        of_issuer("party_enabled", json!({"party": ID})),
        of_issuer("party_key_issued", json!({"party": ID, "kind": "radius"})),
        of_issuer("party_key_issued", json!({"party": ID, "kind": "radius", "older_end": TIME})),
        of_issuer("signing_key_made", json!({
            "purpose": "tokens", "key": "k1", "signs_from": TIME, "withdrew_older": "true",
        })),
        of_issuer("right_granted", json!({
            "staff": ID, "right": OTHER_ID, "role": "auditor", "unit": ID,
        })),
        of_issuer("right_granted", json!({
            "staff": ID, "right": OTHER_ID, "role": "auditor", "unit": ID, "until": TIME,
        })),
        of_issuer("right_ended", json!({
            "staff": ID, "right": OTHER_ID, "role": "auditor", "unit": ID, "reason": "removed",
        })),
        of_issuer("authority_trusted", json!({
            "authority": ID, "name": "CA", "sha256": "ab", "crls": r#"["ca.crl"]"#,
            "profile": profile,
        })),
        of_issuer("authority_removed", json!({"authority": ID, "name": "CA", "sha256": "ab"})),
        of_issuer("backup_restored", json!({
            "event": "7", "through": "9", "choice": "lock_down", "reapplied": "2",
        })),
    ]
}

fn owned(values: BTreeMap<&str, String>) -> BTreeMap<String, String> {
    values.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

#[test]
fn an_event_is_written_as_it_was_read() {
    for entry in samples() {
        let Ok(Some(typed)) = Restorable::parse(&entry) else { panic!("{entry:?} is not read") };
        let event = Event::from(typed);
        assert_eq!(event.kind.name(), entry.kind);
        assert_eq!(event.person.map(|person| person.to_string()), entry.person);
        assert_eq!(owned(event.data), entry.data);
        let details = entry.details.map(|details| details.values);
        assert_eq!(owned(event.details), details.unwrap_or_default());
    }
}

#[test]
fn erased_details_read_as_none() {
    let entry = of_person("person_suspended", json!({"notice": "true"}));
    let Ok(Some(Restorable::PersonSuspended(read))) = Restorable::parse(&entry) else { panic!() };
    assert!(matches!(
        read,
        PersonSuspended { with_notice: true, is_for_misconduct: None, reason: None, .. }
    ));
}

#[test]
fn other_kinds_are_passed_over_and_a_missing_id_is_an_error() {
    for kind in ["logged_in", "of_a_later_version"] {
        assert!(matches!(Restorable::parse(&of_person(kind, json!({}))), Ok(None)));
    }
    assert!(Restorable::parse(&of_person("phone_deleted", json!({}))).is_err());
}
