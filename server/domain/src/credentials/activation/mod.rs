//! From a card login to an active phone: a mailed code, a QR code, a claim and a first code.
//!
//! Every step takes the person's lock, reads the activation, decides and writes it back.

mod claim;
mod confirm;
mod mailed_code;
mod offer;
mod stage;
mod stored;

use std::time::Duration;

use cardpass_protocol::{CredentialId, Level, Seed};
use cardpass_store::Result;
use cardpass_store::named;
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

pub use claim::{ClaimRefusal, claim, claimed_by};
pub use confirm::confirm;
pub use mailed_code::{BeginRefusal, begin, enter_mailed_code, resend};
pub use offer::{Offer, renew};
pub use stage::{NextStage, Stage, stage};

use crate::audit::{Actor, Change, Event, Kind};
use crate::ids::{ActivationId, CardId, PersonId, SessionId};
use crate::login::session::Session;
use crate::mail::{self, MailId};
use crate::state::{Instance, View};
use crate::{credentials, people, requests};

/// How long a mailed code lasts, and how long a QR code does.
pub const LIFETIME: Duration = Duration::from_mins(10);

/// How many wrong mailed codes cancel an activation, and how many wrong first codes.
pub const MAX_TRIES: u32 = 5;

/// How often the mailed code can be sent again.
const MAX_RESENDS: u32 = 3;

/// How often the QR code can be replaced.
const MAX_RENEWALS: u32 = 10;

/// An activation that has been expired this long is cancelled.
const ABANDONED_AFTER: Duration = Duration::from_mins(30);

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
    person: PersonId,
    card: CardId,
    level: Level,
    began_at: Time,
    /// Of the mailed code, and then of the first code.
    wrong_codes: u32,
    /// Resends of the mailed code, and then renewals of the QR code.
    repeats: u32,
}

/// How far an activation has come.
#[derive(Debug)]
#[allow(missing_docs)]
pub enum State {
    Mailed { expires_at: Time, mail: MailId, code_tag: Digest },
    Offered { expires_at: Time, offer: Offer },
    Claimed { expires_at: Time, offer: Offer, credential: CredentialId },
    Confirmed { credential: CredentialId },
    Cancelled { why: Cancellation },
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
        /// The approval or the confirmed address was gone at the end, or the person was barred.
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

/// What came of a typed code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Typed {
    /// The activation has moved on, or ended, or was not waiting for this code. Show its state.
    Settled,
    /// It was wrong, and cost a try.
    Wrong,
    /// It was the phone's previous code, and cost no try.
    Late,
}

/// A person's own activation, whichever session began it.
pub async fn find(
    view: &mut View,
    id: ActivationId,
    owner: PersonId,
) -> Result<Option<Activation>> {
    Ok(stored::find(view, id).await?.filter(|activation| activation.person == owner))
}

/// Whether the person has an approved request and a confirmed address (M2, M5).
pub async fn is_allowed(view: &mut View, person: &people::Person) -> Result<bool> {
    let is_fit = person.standing.is_good() && person.confirmed_email().is_some();
    Ok(is_fit && requests::is_approved(view, person.id).await?)
}

/// Whether the person may have one more phone, or this one in the place of another.
pub async fn has_room(
    view: &mut View,
    person: PersonId,
    replaces: Option<CredentialId>,
) -> Result<bool> {
    let phones = credentials::active(view, person).await?;
    let is_replacement = phones.iter().any(|phone| Some(phone.id) == replaces);
    Ok(is_replacement || phones.len() < view.settings().credentials.max_phones as usize)
}

/// Cancels activations that nobody finished, which erases their secrets.
pub async fn cancel_abandoned(instance: &Instance) -> Result<()> {
    let before = instance.now() - ABANDONED_AFTER;
    for (id, person) in stored::expired_before(&mut instance.read(), before).await? {
        let mut change = Change::begin(instance, Actor::System).await?;
        change.lock_person(person).await?;
        let found = stored::find(&mut change, id).await?;
        if let Some(mut activation) = found.filter(|it| it.has_expired(before)) {
            activation.cancel(&mut change, Cancellation::Abandoned).await?;
        }
        change.commit().await?;
    }
    Ok(())
}

/// Cancels the activation that waits for this phone's first code. The caller holds the person's lock.
pub(crate) async fn withdraw(
    change: &mut Change,
    phone: &credentials::Credential,
    why: Cancellation,
) -> Result<()> {
    for mut activation in stored::unfinished(change, phone.person).await? {
        if matches!(activation.state, State::Claimed { credential, .. } if credential == phone.id) {
            activation.cancel(change, why).await?;
        }
    }
    Ok(())
}

/// The seed of a phone that waits for its first code.
pub(crate) async fn seed_of(
    view: &mut View,
    phone: &credentials::Credential,
) -> Result<Option<Seed>> {
    for activation in stored::unfinished(view, phone.person).await? {
        if let State::Claimed { offer, credential, .. } = activation.state
            && credential == phone.id
        {
            return offer.seed().map(Some);
        }
    }
    Ok(None)
}

/// The activation that a person has under way, if it can go on.
pub async fn under_way(view: &mut View, person: PersonId) -> Result<Option<Activation>> {
    let now = view.now();
    let can_go_on =
        |activation: &Activation| !activation.has_expired(now) || activation.can_repeat();
    Ok(stored::unfinished(view, person).await?.into_iter().find(can_go_on))
}

/// Cancels every activation that a person has under way. The caller holds their lock.
pub async fn cancel_all(change: &mut Change, person: PersonId, why: Cancellation) -> Result<()> {
    for mut activation in stored::unfinished(change, person).await? {
        activation.cancel(change, why).await?;
    }
    Ok(())
}

/// Locks and reads an activation that this session began.
async fn take(
    change: &mut Change,
    session: &Session,
    id: ActivationId,
) -> Result<Option<Activation>> {
    change.lock_person(session.person).await?;
    Ok(find(change, id, session.person).await?.filter(|it| it.session == session.id))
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

    fn event(&self, kind: Kind) -> Event {
        Event::new(kind).about(self.person).with("activation", self.id)
    }

    /// Moves to a state that does not follow from the present one, whose leftovers are dropped.
    async fn replace_state(&mut self, change: &mut Change, state: State) -> Result<()> {
        match self.state {
            State::Mailed { mail, .. } => mail::withdraw(change, mail).await?,
            State::Claimed { credential, .. } => credentials::abandon(change, credential).await?,
            State::Offered { .. } | State::Confirmed { .. } | State::Cancelled { .. } => {}
        }
        self.state = state;
        stored::save(change, self).await
    }

    async fn cancel(&mut self, change: &mut Change, why: Cancellation) -> Result<()> {
        change.record(self.event(Kind::ActivationCancelled).with("reason", why.name()));
        self.replace_state(change, State::Cancelled { why }).await
    }

    async fn count_wrong_code(&mut self, change: &mut Change, which: &str) -> Result<Typed> {
        self.wrong_codes += 1;
        change.record(self.event(Kind::ActivationCodeWrong).with("code", which));
        if self.tries_left() == 0 {
            return self.cancel(change, Cancellation::TooManyTries).await.map(|()| Typed::Settled);
        }
        stored::save(change, self).await.map(|()| Typed::Wrong)
    }
}
