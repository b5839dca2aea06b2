//! The record of each phone (M7), from its claim to its end.

pub mod activation;
mod carry_over;
mod check_in;
mod deletion;
mod follow_card;
mod level;
mod loss;
mod notice;
mod online_pin;
mod phone_requests;
pub mod push;
mod replacement;
mod revision;
mod revocation;
pub mod seed;
pub mod suspension;
mod token;

use std::time::Duration;

use cardpass_protocol::text::{MAX_NAME, TextError, line};
use cardpass_protocol::{CredentialId, DeviceKey, Level, STEP_SECONDS, Seed, SeedProtection, Step};
use cardpass_store::{Fault, Result, Row, draw_id, sql};
use cardpass_system::clock::Time;

pub use carry_over::{CarriedOver, Outlook, carry_over, outlooks};
pub use check_in::{CheckInRefusal, CheckedIn, check_in, is_late};
pub use deletion::delete_phone;
pub use follow_card::follow_next_card;
pub use level::{RaiseRefusal, highest_level, raise_level};
pub use loss::{find_again, lift_losses, report_loss_by_link, report_loss_by_password};
pub use notice::event;
pub use phone_requests::{PhoneRefusal, Wish, serve_phone};
pub use replacement::confirm_phone;
pub use revision::{NextRevision, Revision};
pub use revocation::revoke_phone;
pub use token::Rotation;

use crate::audit::{Change, Event, Kind};
use crate::ids::{CardId, PersonId};
use crate::state::View;

/// How long after its claim a phone's first code can be typed.
pub const CONFIRM_WITHIN: Duration = Duration::from_mins(10);

/// A phone that has claimed an activation.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Credential {
    pub id: CredentialId,
    pub person: PersonId,
    pub state: State,
    pub phone: Phone,
    /// The certificate that it came from.
    pub card: CardId,
    pub level: Level,
    pub claimed_at: Time,
    /// Whether it is active, but its codes are refused for now.
    pub is_suspended: bool,
    /// While it is active, the step in which a code of it was last accepted, the first included.
    pub used_at: Option<Time>,
    /// The audit event of the last code that a party accepted.
    pub last_use: Option<i64>,
    /// Whether its app has said where it can be woken.
    pub has_push_address: bool,
}

/// What a phone said of itself in its claim.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Phone {
    pub name: String,
    pub app: String,
    pub protection: SeedProtection,
    pub device_key: DeviceKey,
    pub has_software_keys: bool,
}

impl Phone {
    /// The highest level that it can have. Keys in software can be copied, which `high` rules out.
    pub fn max_level(&self) -> Level {
        if self.has_software_keys { Level::Substantial } else { Level::High }
    }
}

/// Where a credential stands. Only an active one has a seed that verification can see.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum State {
    /// Its first code has not been typed.
    Pending,
    /// Its activation was never finished.
    Abandoned,
    /// Its codes count, unless it is suspended.
    #[allow(missing_docs)]
    Active { since: Time },
    /// Its holder or staff deleted it, or it ended with the identity.
    Deleted,
    /// It ended with its card, or after too many wrong PINs.
    Revoked,
}

impl State {
    /// Its name in the store.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pending => "pending",
            Self::Abandoned => "abandoned",
            Self::Active { .. } => "active",
            Self::Deleted => "deleted",
            Self::Revoked => "revoked",
        }
    }
}

macro_rules! select_credentials {
    ($rest:literal) => {
        sql(concat!(
            "SELECT c.id, c.person, c.state, c.activated_at, c.phone_name, c.app, c.protection,
                    c.device_key, c.has_software_keys, c.card, coalesce(s.level, c.first_level),
                    c.claimed_at, s.suspended, s.last_step, coalesce(s.last_use, c.last_use),
                    CAST(length(c.sealed_push_address) AS BIGINT)
             FROM credential c LEFT JOIN seed s ON s.person = c.person AND s.credential = c.id ",
            $rest
        ))
    };
}

/// A credential, whatever its state and whoever's it is.
pub async fn find(view: &mut View, id: CredentialId) -> Result<Option<Credential>> {
    select_credentials!("WHERE c.id = $1")
        .bind(id)
        .one(view)
        .await?
        .map(Credential::read)
        .transpose()
}

/// A credential that was once active, if it is this person's.
pub async fn find_own(
    view: &mut View,
    id: CredentialId,
    owner: PersonId,
) -> Result<Option<Credential>> {
    let was_active = |it: &Credential| !matches!(it.state, State::Pending | State::Abandoned);
    Ok(find(view, id).await?.filter(|it| it.person == owner && was_active(it)))
}

/// An active credential, if it is this person's.
pub async fn find_active(
    view: &mut View,
    id: CredentialId,
    owner: PersonId,
) -> Result<Option<Credential>> {
    Ok(find_own(view, id, owner).await?.filter(|it| matches!(it.state, State::Active { .. })))
}

/// An active credential that is not suspended, if it is this person's.
pub async fn find_working(
    view: &mut View,
    id: CredentialId,
    owner: PersonId,
) -> Result<Option<Credential>> {
    Ok(find_active(view, id, owner).await?.filter(|phone| !phone.is_suspended))
}

/// A person's active credentials, oldest first.
pub async fn active(view: &mut View, owner: PersonId) -> Result<Vec<Credential>> {
    let select = select_credentials!(
        "WHERE c.person = $1 AND c.state = 'active' ORDER BY c.activated_at, c.id"
    );
    select.bind(owner).all(view).await?.into_iter().map(Credential::read).collect()
}

/// Every credential that a person has had, oldest first.
pub async fn all(view: &mut View, owner: PersonId) -> Result<Vec<Credential>> {
    let select = select_credentials!("WHERE c.person = $1 ORDER BY c.claimed_at, c.id");
    select.bind(owner).all(view).await?.into_iter().map(Credential::read).collect()
}

/// Gives a person's own active phone another name. `false` means that they have no such phone.
pub async fn rename(
    change: &mut Change,
    (id, owner): (CredentialId, PersonId),
    typed: &str,
) -> Result<Result<bool, TextError>> {
    let name = match line(typed, MAX_NAME) {
        Ok(name) => name,
        Err(cause) => return Ok(Err(cause)),
    };
    let update = sql("UPDATE credential SET phone_name = $1
                      WHERE id = $2 AND person = $3 AND state = 'active'");
    let is_renamed = update.bind(name).bind(id).bind(owner).run(change).await? == 1;
    if is_renamed {
        let event = Event::new(Kind::PhoneRenamed).about(owner).with("credential", id);
        change.record(event.personal("phone_name", name));
    }
    Ok(Ok(is_renamed))
}

/// Records a phone that has claimed. It is listed nowhere and has no seed yet.
pub(crate) async fn begin(
    change: &mut Change,
    (person, card, level): (PersonId, CardId, Level),
    phone: &Phone,
) -> Result<CredentialId> {
    let id = CredentialId(draw_id());
    sql("INSERT INTO credential (id, person, state, phone_name, app, protection, device_key, card,
                                 first_level, claimed_at, has_software_keys)
         VALUES ($1, $2, 'pending', $3, $4, $5, $6, $7, $8, $9, $10)")
    .bind(id)
    .bind(person)
    .bind(phone.name.as_str())
    .bind(phone.app.as_str())
    .bind(phone.protection.name())
    .bind(phone.device_key.as_bytes())
    .bind(card)
    .bind(level.min(phone.max_level()))
    .bind(change.now())
    .bind(i64::from(phone.has_software_keys))
    .run(change)
    .await?;
    Ok(id)
}

/// Makes a pending credential active, with the step of its first code spent.
pub(crate) async fn activate(
    change: &mut Change,
    credential: &Credential,
    secret: &Seed,
    first_step: Step,
) -> Result<()> {
    let update = sql("UPDATE credential SET state = 'active', activated_at = $1
                      WHERE id = $2 AND state = 'pending'");
    if update.bind(change.now()).bind(credential.id).run(change).await? != 1 {
        return Err(Fault::Damaged("activation, whose credential is not pending"));
    }
    seed::store(change, credential, secret, first_step).await
}

/// Ends a credential that never became active.
pub(crate) async fn abandon(change: &mut Change, id: CredentialId) -> Result<()> {
    let update =
        sql("UPDATE credential SET state = 'abandoned', ended_at = $1, sealed_push_address = NULL
                      WHERE id = $2 AND state = 'pending'");
    update.bind(change.now()).bind(id).run(change).await.map(drop)
}

/// Deletes an active credential. The caller holds the person's lock.
pub(crate) async fn delete(change: &mut Change, credential: &Credential) -> Result<()> {
    end(change, credential, "deleted").await
}

/// Ends an active credential that nobody has deleted. The caller holds the person's lock.
pub(crate) async fn revoke(change: &mut Change, credential: &Credential) -> Result<()> {
    end(change, credential, "revoked").await
}

async fn end(change: &mut Change, credential: &Credential, state: &str) -> Result<()> {
    let update = sql("UPDATE credential SET state = $1, ended_at = $2, sealed_push_address = NULL,
                          last_use = (SELECT last_use FROM seed WHERE person = $4 AND credential = $3)
                      WHERE id = $3");
    update
        .bind(state)
        .bind(change.now())
        .bind(credential.id)
        .bind(credential.person)
        .run(change)
        .await?;
    sql("DELETE FROM suspension WHERE credential = $1").bind(credential.id).run(change).await?;
    seed::erase(change, credential).await
}

/// Records what the phone says now guards its seed.
pub(crate) async fn set_protection(
    change: &mut Change,
    id: CredentialId,
    protection: SeedProtection,
) -> Result<()> {
    let update = sql("UPDATE credential SET protection = $1 WHERE id = $2");
    update.bind(protection.name()).bind(id).run(change).await.map(drop)
}

/// Counts an online PIN, and returns how many in a row have now been wrong.
pub(crate) async fn count_pin(change: &mut Change, id: CredentialId, is_right: bool) -> Result<u8> {
    let update = if is_right {
        "UPDATE credential SET wrong_pins = 0 WHERE id = $1 RETURNING wrong_pins"
    } else {
        "UPDATE credential SET wrong_pins = wrong_pins + 1 WHERE id = $1 RETURNING wrong_pins"
    };
    let count: Option<i64> = sql(update).bind(id).value(change).await?;
    count.and_then(|count| count.try_into().ok()).ok_or(Fault::Damaged("credential"))
}

/// Has an active credential follow another card, at this level.
pub(crate) async fn move_to(
    change: &mut Change,
    credential: &Credential,
    (card, level): (CardId, Level),
) -> Result<()> {
    let update = sql("UPDATE credential SET card = $1 WHERE id = $2");
    update.bind(card).bind(credential.id).run(change).await?;
    let update = sql("UPDATE seed SET level = $1 WHERE person = $2 AND credential = $3");
    update.bind(level).bind(credential.person).bind(credential.id).run(change).await.map(drop)
}

impl Credential {
    fn read(mut row: Row) -> Result<Self> {
        let damaged = || Fault::Damaged("credential");
        Ok(Self {
            id: row.take()?,
            person: row.take()?,
            state: match (row.take::<String>()?.as_str(), row.maybe()?) {
                ("pending", _) => State::Pending,
                ("abandoned", _) => State::Abandoned,
                ("active", Some(since)) => State::Active { since },
                ("deleted", _) => State::Deleted,
                ("revoked", _) => State::Revoked,
                _ => return Err(damaged()),
            },
            phone: Phone {
                name: row.take()?,
                app: row.take()?,
                protection: SeedProtection::named(&row.take::<String>()?).ok_or_else(damaged)?,
                device_key: DeviceKey::from_sec1(&row.take::<Vec<u8>>()?).ok_or_else(damaged)?,
                has_software_keys: row.take::<i64>()? == 1,
            },
            card: row.take()?,
            level: row.take()?,
            claimed_at: row.take()?,
            is_suspended: row.maybe::<i64>()? == Some(1),
            used_at: row.maybe()?.map(|step: Step| Time::from_seconds(step.0 * STEP_SECONDS)),
            last_use: row.maybe()?,
            has_push_address: row.maybe::<i64>()?.is_some(),
        })
    }
}
