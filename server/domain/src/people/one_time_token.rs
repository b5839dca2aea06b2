//! One-time tokens that let their bearer do one thing for a person: those in mailed links, and
//! those that carry a login or a reset from one step to the next.

use std::time::Duration;

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{InternalError, Result, named, sql};
use cardpass_system::clock::Time;

use crate::audit::{Change, LockedPerson};
use crate::ids::PersonId;
use crate::state::Connection;
use crate::token::Token;

named! {
    /// What a token is good for.
    pub enum Purpose {
        /// Suspending the person's phones.
        ReportLoss = "not-me",
        /// Going back to the address in its note.
        UndoEmail = "undo",
        /// Showing a code, in order to choose a new password.
        Reset = "reset",
        /// Choosing that password.
        NewPassword = "new-password",
        /// Showing a code, after the right password.
        SecondStep = "second-step",
        /// The same at the party in its note, which asks for the code in a challenge.
        Challenge = "challenge",
    }
}

/// A token that is valid.
#[derive(Debug)]
pub struct OneTimeToken {
    /// Whom it is for.
    pub person: PersonId,
    /// What its purpose needs to remember, or nothing.
    pub note: String,
    /// When it was made.
    pub made_at: Time,
}

/// A token that this change has spent.
#[derive(Debug)]
pub(crate) struct SpentToken {
    /// Whom it was for.
    pub person: LockedPerson,
    pub note: String,
    pub made_at: Time,
}

impl Purpose {
    /// The tokens that must be withdrawn when the password changes.
    pub const OF_THE_PASSWORD: &[Self] =
        &[Self::Reset, Self::NewPassword, Self::SecondStep, Self::Challenge];
    /// The tokens that must be withdrawn when the e-mail address changes.
    pub const OF_THE_ADDRESS: &[Self] = &[Self::ReportLoss, Self::Reset, Self::NewPassword];

    /// How long such a token lasts.
    pub fn lifetime(self) -> Duration {
        match self {
            Self::ReportLoss => Duration::from_hours(30 * 24),
            Self::UndoEmail => Duration::from_hours(7 * 24),
            Self::Reset => Duration::from_hours(1),
            Self::NewPassword | Self::SecondStep => Duration::from_mins(10),
            Self::Challenge => Duration::from_mins(3),
        }
    }
}

/// Makes a token.
pub(crate) async fn issue(
    change: &mut Change,
    person: PersonId,
    purpose: Purpose,
    note: &str,
) -> Result<Token> {
    let token = Token::generate();
    sql("INSERT INTO pass (digest, person, purpose, sealed_note, made_at, expires_at)
         VALUES ($1, $2, $3, $4, $5, $6)")
    .bind(token.digest())
    .bind(person)
    .bind(purpose.name())
    .bind(change.vault().seal(associated_data(&token, person), note.as_bytes()))
    .bind(change.now())
    .bind(change.now() + purpose.lifetime())
    .run(change)
    .await?;
    Ok(token)
}

/// Makes a token, and returns the link that carries it.
pub(crate) async fn link(
    change: &mut Change,
    person: PersonId,
    purpose: Purpose,
    note: &str,
) -> Result<String> {
    let token = issue(change, person, purpose, note).await?;
    Ok(format!("{}/{}/{}", change.settings().issuer.url, purpose.name(), token.expose()))
}

/// Looks at a token without spending it.
pub async fn find(
    conn: &mut Connection,
    token: &Token,
    purpose: Purpose,
) -> Result<Option<OneTimeToken>> {
    let select = sql("SELECT person, sealed_note, made_at FROM pass
                      WHERE digest = $1 AND purpose = $2 AND expires_at > $3");
    let select = select.bind(token.digest()).bind(purpose.name()).bind(conn.now());
    let Some(row) = select.one(conn).await? else { return Ok(None) };
    let person = row.get("person")?;
    let sealed_note: Vec<u8> = row.get("sealed_note")?;
    let note = conn.vault().unseal(associated_data(token, person), &sealed_note)?;
    let note = String::from_utf8(note.to_vec()).or(Err(InternalError::Damaged("pass")))?;
    Ok(Some(OneTimeToken { person, note, made_at: row.get("made_at")? }))
}

/// Locks the token's person and spends the token. Of two callers at once, only one gets it.
pub(crate) async fn spend(
    change: &mut Change,
    token: &Token,
    purpose: Purpose,
) -> Result<Option<SpentToken>> {
    let Some(found) = find(change, token, purpose).await? else { return Ok(None) };
    let person = change.lock_person(found.person).await?;
    let delete = sql("DELETE FROM pass WHERE digest = $1").bind(token.digest());
    if delete.run(change).await? != 1 {
        return Ok(None);
    }
    Ok(Some(SpentToken { person, note: found.note, made_at: found.made_at }))
}

/// Withdraws a person's tokens for these purposes that were made at `since` or later.
pub(crate) async fn withdraw(
    change: &mut Change,
    locked: LockedPerson,
    purposes: &[Purpose],
    since: Time,
) -> Result<()> {
    let person = locked.id();
    for purpose in purposes {
        let delete = sql("DELETE FROM pass WHERE person = $1 AND purpose = $2 AND made_at >= $3");
        delete.bind(person).bind(purpose.name()).bind(since).run(change).await?;
    }
    Ok(())
}

/// Removes those that have run out.
pub async fn purge_expired(conn: &mut Connection) -> Result<()> {
    sql("DELETE FROM pass WHERE expires_at <= $1").bind(conn.now()).run(conn).await?;
    Ok(())
}

fn associated_data(token: &Token, person: PersonId) -> AssociatedData {
    let digest = token.digest();
    let first_bytes = std::array::from_fn(|index| digest[index]);
    AssociatedData {
        label: ColumnLabel::OneTimeToken,
        row: i64::from_be_bytes(first_bytes),
        person: person.0,
    }
}
