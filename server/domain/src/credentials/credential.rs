//! The record of a phone (M7).

use cardpass_protocol::{CredentialId, DeviceKey, Level, STEP_SECONDS, SeedProtection, Step};
use cardpass_store::{InternalError, Result, Row};
use cardpass_system::clock::Time;

use crate::ids::{CardId, PersonId};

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

impl Credential {
    pub(crate) fn read(mut row: Row) -> Result<Self> {
        let damaged = || InternalError::Damaged("credential");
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
