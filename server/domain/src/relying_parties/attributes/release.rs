//! Telling a party about a person.

use std::collections::BTreeSet;

use cardpass_store::Result;
use serde_json::{Map, Value, json};

use super::attribute::Attribute;
use crate::ids::{PersonId, UnitId};
use crate::people::unit::Tree;
use crate::people::{self, Email, Person, Username, affiliation};
use crate::relying_parties::party::Party;
use crate::state::Connection;

/// The claims for these attributes. What the person's record lacks is left out.
pub async fn release(
    conn: &mut Connection,
    party: &Party,
    id: PersonId,
    attributes: &BTreeSet<Attribute>,
) -> Result<Map<String, Value>> {
    let person = people::get(conn, id).await?;
    let mut claims = Map::new();
    for &attribute in attributes {
        let values = values_of(conn, party, &person, attribute).await?;
        for (&name, value) in attribute.claims().iter().zip(values) {
            if !value.is_null() {
                claims.insert(name.to_owned(), value);
            }
        }
    }
    Ok(claims)
}

/// Whether a person has an affiliation that a party asks for, if it asks for any.
pub async fn is_admitted(conn: &mut Connection, party: &Party, person: PersonId) -> Result<bool> {
    if party.rules.affiliations.is_empty() {
        return Ok(true);
    }
    let affiliations = affiliation::of(conn, person).await?;
    Ok(party.rules.admits_person(&affiliations, conn.now()))
}

/// The values in the order of [`Attribute::claims`]. One that is null or absent is not released.
async fn values_of(
    conn: &mut Connection,
    party: &Party,
    person: &Person,
    attribute: Attribute,
) -> Result<Vec<Value>> {
    let record = &person.record;
    Ok(match attribute {
        Attribute::NationalId => vec![json!(record.national_id.as_str())],
        // Many clients take the user name for the name of a local account.
        Attribute::Username if person.has_own_username() && !party.rules.takes_own_usernames => {
            Vec::new()
        }
        Attribute::Username => vec![json!(record.username.as_ref().map(Username::as_str))],
        Attribute::Name => {
            vec![json!(person.full_name()), json!(record.given_name()), json!(record.family_name())]
        }
        // Many clients match accounts by address, and overlook `email_verified`.
        Attribute::Email => match person.confirmed_email().map(Email::as_str) {
            Some(email) => vec![json!(email), json!(true)],
            None => Vec::new(),
        },
        Attribute::Born => vec![json!(record.particulars.born)],
        Attribute::Address => match &record.particulars.address {
            Some(address) => vec![json!({"formatted": address})],
            None => Vec::new(),
        },
        Attribute::Affiliation => {
            let all = affiliation::of(conn, person.id).await?;
            let kinds: BTreeSet<_> = affiliation::live_kinds(&all, conn.now()).collect();
            vec![json!(kinds)]
        }
        Attribute::Unit if person.unit == UnitId::ROOT => Vec::new(),
        Attribute::Unit => vec![json!(Tree::load(conn).await?.full_name(person.unit))],
    })
}
