//! The table of activations. A row keeps a secret only while its state needs it.

use cardpass_protocol::{CredentialId, Ticket};
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{InternalError, Result, Row, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::offer::Offer;
use super::state::{Activation, State};
use crate::audit::{Change, LockedPerson};
use crate::ids::{ActivationId, PersonId};
use crate::mail::MailId;
use crate::state::Connection;

macro_rules! select_activations {
    ($rest:literal) => {
        sql(concat!(
            "SELECT id, person, session, card, level, began_at, wrong_codes, repeats, replaces,
                    state, expires_at, mail, mailed_code_tag, sealed_offer, credential
             FROM activation ",
            $rest
        ))
    };
}

pub async fn find(conn: &mut Connection, id: ActivationId) -> Result<Option<Activation>> {
    let row = select_activations!("WHERE id = $1").bind(id).one(conn).await?;
    row.map(|row| read(row, conn)).transpose()
}

pub async fn with_ticket(conn: &mut Connection, ticket: &Ticket) -> Result<Option<Activation>> {
    let row =
        select_activations!("WHERE ticket_digest = $1").bind(ticket.digest()).one(conn).await?;
    row.map(|row| read(row, conn)).transpose()
}

pub async fn unfinished(conn: &mut Connection, person: PersonId) -> Result<Vec<Activation>> {
    let select = select_activations!("WHERE person = $1 AND expires_at IS NOT NULL");
    select.bind(person).all(conn).await?.into_iter().map(|row| read(row, conn)).collect()
}

pub async fn count_since(conn: &mut Connection, person: PersonId, since: Time) -> Result<u32> {
    let select = sql("SELECT count(*) FROM activation WHERE person = $1 AND began_at > $2");
    Ok(select.bind(person).bind(since).value(conn).await?.unwrap_or(0))
}

/// An activation whose present step has run out.
pub struct Expired {
    pub id: ActivationId,
    pub person: PersonId,
}

pub async fn expired_before(conn: &mut Connection, time: Time) -> Result<Vec<Expired>> {
    let select = sql("SELECT id, person FROM activation WHERE expires_at <= $1 LIMIT 1000");
    let rows = select.bind(time).all(conn).await?;
    rows.iter().map(|row| Ok(Expired { id: row.get("id")?, person: row.get("person")? })).collect()
}

pub async fn save(
    change: &mut Change,
    locked: LockedPerson,
    activation: &Activation,
) -> Result<()> {
    locked.check(activation.person)?;
    let columns = StateColumns::of(&activation.state);
    let binding = associated_data(activation.id, activation.person);
    sql("INSERT INTO activation (id, person, session, card, level, began_at, wrong_codes, repeats,
             state, expires_at, mail, mailed_code_tag, ticket_digest, sealed_offer, credential,
             replaces)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16)
         ON CONFLICT (id) DO UPDATE SET wrong_codes = $7, repeats = $8, state = $9, expires_at = $10,
             mail = $11, mailed_code_tag = $12, ticket_digest = $13, sealed_offer = $14,
             credential = $15")
    .bind(activation.id)
    .bind(activation.person)
    .bind(activation.session)
    .bind(activation.card)
    .bind(activation.level)
    .bind(activation.began_at)
    .bind(activation.wrong_codes)
    .bind(activation.repeats)
    .bind(columns.name)
    .bind(activation.expires_at())
    .bind(columns.mail)
    .bind(columns.code_tag)
    .bind(columns.offer.map(|offer| offer.link().ticket().digest()))
    .bind(columns.offer.map(|offer| change.vault().seal(binding, &offer.to_bytes())))
    .bind(columns.credential)
    .bind(activation.replaces)
    .run(change)
    .await?;
    Ok(())
}

/// The columns that hold a [`State`].
#[derive(Default)]
struct StateColumns<'a> {
    name: &'static str,
    mail: Option<MailId>,
    code_tag: Option<Digest>,
    offer: Option<&'a Offer>,
    credential: Option<CredentialId>,
}

impl<'a> StateColumns<'a> {
    fn of(state: &'a State) -> Self {
        let empty = Self::default();
        match *state {
            State::Mailed { mail, code_tag, .. } => {
                Self { name: "mailed", mail: Some(mail), code_tag: Some(code_tag), ..empty }
            }
            State::Offered { ref offer, .. } => {
                Self { name: "offered", offer: Some(offer), ..empty }
            }
            State::Claimed { ref offer, credential, .. } => {
                Self { name: "claimed", offer: Some(offer), credential: Some(credential), ..empty }
            }
            State::Confirmed { credential } => {
                Self { name: "confirmed", credential: Some(credential), ..empty }
            }
            State::Cancelled { why } => Self { name: why.name(), ..empty },
        }
    }
}

fn read(row: Row, conn: &Connection) -> Result<Activation> {
    let id = row.get("id")?;
    let person = row.get("person")?;
    Ok(Activation {
        id,
        person,
        session: row.get("session")?,
        card: row.get("card")?,
        level: row.get("level")?,
        began_at: row.get("began_at")?,
        wrong_codes: row.get("wrong_codes")?,
        repeats: row.get("repeats")?,
        replaces: row.optional("replaces")?,
        state: read_state(&row, conn, associated_data(id, person))?,
    })
}

fn read_state(row: &Row, conn: &Connection, binding: AssociatedData) -> Result<State> {
    let damaged = || InternalError::Damaged("activation");
    let name: String = row.get("state")?;
    let expires_at = row.optional("expires_at")?;
    let credential = row.optional("credential")?;
    let offer = match row.optional::<Vec<u8>>("sealed_offer")? {
        Some(sealed) => Offer::from_bytes(&conn.vault().unseal(binding, &sealed)?),
        None => None,
    };
    Ok(match name.as_str() {
        "mailed" => State::Mailed {
            expires_at: expires_at.ok_or_else(damaged)?,
            mail: row.optional("mail")?.ok_or_else(damaged)?,
            code_tag: row.optional("mailed_code_tag")?.ok_or_else(damaged)?,
        },
        "offered" => State::Offered {
            expires_at: expires_at.ok_or_else(damaged)?,
            offer: offer.ok_or_else(damaged)?,
        },
        "claimed" => State::Claimed {
            expires_at: expires_at.ok_or_else(damaged)?,
            offer: offer.ok_or_else(damaged)?,
            credential: credential.ok_or_else(damaged)?,
        },
        "confirmed" => State::Confirmed { credential: credential.ok_or_else(damaged)? },
        cancellation => State::Cancelled { why: cancellation.parse().map_err(|_| damaged())? },
    })
}

fn associated_data(id: ActivationId, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::ActivationOffer, row: id.0, person: person.0 }
}
