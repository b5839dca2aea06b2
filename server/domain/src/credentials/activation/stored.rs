//! The table of activations. A row keeps a secret only while its state needs it.

use cardpass_protocol::Ticket;
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{InternalError, Result, Row, sql};
use cardpass_system::clock::Time;

use super::offer::Offer;
use super::state::{Activation, State};
use crate::audit::Change;
use crate::ids::{ActivationId, PersonId};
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

pub async fn expired_before(
    conn: &mut Connection,
    time: Time,
) -> Result<Vec<(ActivationId, PersonId)>> {
    let select = sql("SELECT id, person FROM activation WHERE expires_at <= $1 LIMIT 1000");
    let rows = select.bind(time).all(conn).await?;
    rows.into_iter().map(|mut row| Ok((row.take()?, row.take()?))).collect()
}

pub async fn save(change: &mut Change, activation: &Activation) -> Result<()> {
    let (state, mailed, offer, credential) = match &activation.state {
        State::Mailed { mail, code_tag, .. } => ("mailed", Some((*mail, *code_tag)), None, None),
        State::Offered { offer, .. } => ("offered", None, Some(offer), None),
        State::Claimed { offer, credential, .. } => {
            ("claimed", None, Some(offer), Some(*credential))
        }
        State::Confirmed { credential } => ("confirmed", None, None, Some(*credential)),
        State::Cancelled { why } => (why.name(), None, None, None),
    };
    let place = associated_data(activation.id, activation.person);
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
    .bind(state)
    .bind(activation.expires_at())
    .bind(mailed.map(|(mail, _)| mail))
    .bind(mailed.map(|(_, code_tag)| code_tag))
    .bind(offer.map(|offer| offer.link().ticket().digest()))
    .bind(offer.map(|offer| change.vault().seal(place, &offer.to_bytes())))
    .bind(credential)
    .bind(activation.replaces)
    .run(change)
    .await
    .map(drop)
}

fn read(mut row: Row, conn: &Connection) -> Result<Activation> {
    let (id, person) = (row.take()?, row.take()?);
    Ok(Activation {
        id,
        person,
        session: row.take()?,
        card: row.take()?,
        level: row.take()?,
        began_at: row.take()?,
        wrong_codes: row.take()?,
        repeats: row.take()?,
        replaces: row.maybe()?,
        state: read_state(row, conn, associated_data(id, person))?
            .ok_or(InternalError::Damaged("activation"))?,
    })
}

fn read_state(mut row: Row, conn: &Connection, place: AssociatedData) -> Result<Option<State>> {
    let (state, expires_at) = (row.take::<String>()?, row.maybe()?);
    let mailed = row.maybe()?.zip(row.maybe()?);
    let offer = row.maybe::<Vec<u8>>()?.map(|sealed| conn.vault().unseal(place, &sealed));
    let offer = offer.transpose()?.and_then(|bytes| Offer::from_bytes(&bytes));
    Ok(match (state.as_str(), expires_at, mailed, offer, row.maybe()?) {
        ("mailed", Some(expires_at), Some((mail, code_tag)), ..) => {
            Some(State::Mailed { expires_at, mail, code_tag })
        }
        ("offered", Some(expires_at), _, Some(offer), _) => {
            Some(State::Offered { expires_at, offer })
        }
        ("claimed", Some(expires_at), _, Some(offer), Some(credential)) => {
            Some(State::Claimed { expires_at, offer, credential })
        }
        ("confirmed", .., Some(credential)) => Some(State::Confirmed { credential }),
        (name, ..) => name.parse().ok().map(|why| State::Cancelled { why }),
    })
}

fn associated_data(id: ActivationId, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::ActivationOffer, row: id.0, person: person.0 }
}
