//! An activation and the states that it passes through.

use std::time::Duration;

use cardpass_protocol::{CredentialId, Level};
use cardpass_store::named;
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::offer::Offer;
use crate::audit::{Event, Kind};
use crate::ids::{ActivationId, CardId, PersonId, SessionId};
use crate::mail::MailId;

/// How long a mailed code lasts, and how long a QR code does.
pub const LIFETIME: Duration = Duration::from_mins(10);

/// How many wrong mailed codes cancel an activation, and how many wrong first codes.
pub const MAX_TRIES: u32 = 5;

/// How often the mailed code can be sent again.
const MAX_RESENDS: u32 = 3;

/// How often the QR code can be replaced.
const MAX_RENEWALS: u32 = 10;

/// One attempt to activate a phone.
#[derive(Debug)]
pub struct Activation {
    /// Names it in the portal's addresses.
    pub id: ActivationId,
    /// The only session that can take it further.
    pub session: SessionId,
    /// How far it has come.
    pub state: State,
    /// The phone whose place the new one is to take.
    pub replaces: Option<CredentialId>,
    pub(crate) person: PersonId,
    pub(crate) card: CardId,
    pub(crate) level: Level,
    pub(crate) began_at: Time,
    /// Wrong tries at the mailed code, and later at the first code.
    pub(crate) wrong_codes: u32,
    /// Resends of the mailed code, and then renewals of the QR code.
    pub(crate) repeats: u32,
}

/// How far an activation has come.
#[derive(Debug)]
pub enum State {
    /// A code has been mailed, and has yet to be typed.
    Mailed {
        /// When the code runs out.
        expires_at: Time,
        /// The mail that carries it.
        mail: MailId,
        /// A keyed hash of the code.
        code_tag: Digest,
    },
    /// The QR code is shown, and no phone has claimed it.
    Offered {
        /// When the QR code runs out.
        expires_at: Time,
        /// What the QR code offers.
        offer: Offer,
    },
    /// A phone has claimed the QR code, and its first code has yet to be typed.
    Claimed {
        /// When it is too late for the first code.
        expires_at: Time,
        /// What the phone has claimed.
        offer: Offer,
        /// The phone's pending credential.
        credential: CredentialId,
    },
    /// The first code was right.
    Confirmed {
        /// The credential that became active.
        credential: CredentialId,
    },
    /// It ended without an active credential.
    Cancelled {
        /// The reason.
        why: Cancellation,
    },
}

named! {
    /// Why an activation was cancelled.
    pub enum Cancellation {
        /// The person began a newer one.
        Superseded = "superseded",
        /// Five wrong codes were typed.
        TooManyTries = "too_many_tries",
        /// A second phone claimed it.
        ClaimedTwice = "claimed_twice",
        /// The card no longer passed its check at the end.
        CardRefused = "card_refused",
        /// The approval or the confirmed address was gone at the end, or the person lost access.
        NotApproved = "not_approved",
        /// Nobody finished it.
        Abandoned = "abandoned",
        /// The phone that had claimed it signed off.
        SignedOff = "signed_off",
        /// The person had as many phones as they may at the end.
        TooManyPhones = "too_many_phones",
        /// The person's phones were reported lost or misused meanwhile.
        LossReported = "loss_reported",
        /// The app's new PIN was wrong ten times.
        WrongPins = "wrong_pins",
        /// Two copies of the app that had claimed it reached the issuer.
        Copied = "copied",
    }
}

impl Activation {
    /// When its present step runs out. `None` once it has ended.
    pub fn expires_at(&self) -> Option<Time> {
        match self.state {
            State::Mailed { expires_at, .. }
            | State::Offered { expires_at, .. }
            | State::Claimed { expires_at, .. } => Some(expires_at),
            State::Confirmed { .. } | State::Cancelled { .. } => None,
        }
    }

    /// Whether its present step has run out.
    pub fn has_expired(&self, now: Time) -> bool {
        self.expires_at().is_some_and(|expires_at| now >= expires_at)
    }

    /// How many more wrong codes cancel it.
    pub fn tries_left(&self) -> u32 {
        MAX_TRIES.saturating_sub(self.wrong_codes)
    }

    /// Whether the mailed code, or the QR code, can be replaced once more.
    pub fn can_repeat(&self) -> bool {
        match self.state {
            State::Mailed { .. } => self.repeats < MAX_RESENDS,
            State::Offered { .. } | State::Claimed { .. } => self.repeats < MAX_RENEWALS,
            State::Confirmed { .. } | State::Cancelled { .. } => false,
        }
    }

    pub(crate) fn event(&self, kind: Kind) -> Event {
        Event::new(kind).about(self.person).with("activation", self.id)
    }
}
