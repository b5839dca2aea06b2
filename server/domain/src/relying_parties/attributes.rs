//! What a party is told about a person (R10), under the names of OpenID Connect's claims.

use std::collections::BTreeSet;

use cardpass_store::{Result, named};
use serde_json::{Map, Value, json};

use super::Party;
use crate::ids::{PersonId, UnitId};
use crate::people::unit::Tree;
use crate::people::{self, affiliation};
use crate::state::Connection;

named! {
    /// Something that a party may be told.
    pub enum Attribute {
        NationalId = "national_id" | "id",
        Username = "username",
        /// Given name and family name.
        Name = "name",
        Email = "email",
        Born = "born",
        Address = "address",
        /// The kinds of the live ones.
        Affiliation = "affiliation",
        Unit = "unit",
    }
}

impl Attribute {
    /// The claims that carry it.
    pub fn claims(self) -> &'static [&'static str] {
        match self {
            Self::NationalId => &["national_id"],
            Self::Username => &["preferred_username"],
            Self::Name => &["name", "given_name", "family_name"],
            Self::Email => &["email", "email_verified"],
            Self::Born => &["birthdate"],
            Self::Address => &["address"],
            Self::Affiliation => &["affiliation"],
            Self::Unit => &["unit"],
        }
    }
}

/// The claims for these attributes. What the register lacks is left out.
pub async fn release(
    conn: &mut Connection,
    party: &Party,
    id: PersonId,
    attributes: &BTreeSet<Attribute>,
) -> Result<Map<String, Value>> {
    let (person, mut claims) = (people::get(conn, id).await?, Map::new());
    let record = &person.record;
    for &attribute in attributes {
        let values = match attribute {
            Attribute::NationalId => Some(vec![json!(record.national_id.as_str())]),
            // Many clients take it for the name of a local account.
            Attribute::Username
                if person.has_own_username() && !party.rules.takes_own_usernames =>
            {
                None
            }
            Attribute::Username => record.username.as_ref().map(|it| vec![json!(it.as_str())]),
            Attribute::Name => Some(vec![
                json!(person.full_name()),
                json!(record.given_name()),
                json!(record.family_name()),
            ]),
            // Many clients match accounts by address, and overlook `email_verified`.
            Attribute::Email => {
                person.confirmed_email().map(|it| vec![json!(it.as_str()), json!(true)])
            }
            Attribute::Born => record.particulars.born.map(|day| vec![json!(day)]),
            Attribute::Address => {
                record.particulars.address.as_ref().map(|it| vec![json!({"formatted": it})])
            }
            Attribute::Affiliation => {
                let all = affiliation::of(conn, id).await?;
                let live = all.iter().filter(|it| it.is_live(conn.now())).filter_map(|it| it.kind);
                Some(vec![json!(BTreeSet::from_iter(live))])
            }
            Attribute::Unit if person.unit == UnitId::ROOT => None,
            Attribute::Unit => Some(vec![json!(Tree::load(conn).await?.full_name(person.unit))]),
        };
        claims.extend(
            attribute
                .claims()
                .iter()
                .map(|&name| name.to_owned())
                .zip(values.into_iter().flatten()),
        );
    }
    claims.retain(|_, value| !value.is_null());
    Ok(claims)
}

/// Whether a person has an affiliation that a party asks for, if it asks for any.
pub async fn is_admitted(conn: &mut Connection, party: &Party, person: PersonId) -> Result<bool> {
    Ok(party.rules.affiliations.is_empty()
        || party.rules.admits_person(&affiliation::of(conn, person).await?, conn.now()))
}
