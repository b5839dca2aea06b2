//! Which code to show, and when to show none.

use std::sync::{Arc, Mutex, Weak};

use cardpass_protocol::{Code, CredentialId, Seed, Step};

use crate::clock_offset::ClockOffset;
use crate::credential::Credential;
use crate::error::Error;
use crate::mutex::lock_ignoring_poison;
use crate::platform::Clock;
use crate::stored::Record;

/// The phone runs this far behind the issuer, so that no code is early.
const LAG_MS: i64 = 2000;

/// A credential whose seed is in memory, until it is locked, dropped or erased.
pub struct Unlocked {
    credential: Credential,
    /// `None` once it is locked.
    state: Arc<Mutex<Option<UnlockedState>>>,
    hold_back_ms: i64,
    clock: Arc<dyn Clock>,
}

struct UnlockedState {
    seed: Seed,
    offset: ClockOffset,
    /// The step of the code that was shown last.
    shown_step: Option<Step>,
}

/// What the app puts on the screen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shown {
    /// A code to type.
    Code {
        /// Its digits.
        code: Code,
        /// How long the issuer will still accept it.
        ms_left: u32,
    },
    /// The current code would run out before it is typed.
    Wait {
        /// How long until the next one.
        ms: u32,
    },
}

impl Unlocked {
    pub(crate) fn new(
        record: &Record,
        seed: Seed,
        hold_back_seconds: u32,
        clock: Arc<dyn Clock>,
    ) -> Self {
        let state = UnlockedState { seed, offset: record.offset.clone(), shown_step: None };
        Self {
            credential: record.into(),
            state: Arc::new(Mutex::new(Some(state))),
            hold_back_ms: i64::from(hold_back_seconds.clamp(10, 25)) * 1000,
            clock,
        }
    }

    /// The credential, as it was when it was unlocked.
    pub fn credential(&self) -> &Credential {
        &self.credential
    }

    /// The current code. A code that has been shown stays until it expires. One that is about to
    /// expire is not shown for the first time: the app gets the wait for the next one.
    pub fn code(&self) -> Result<Shown, Error> {
        let now = self.clock.now();
        let mut guard = lock_ignoring_poison(&self.state);
        let state = guard.as_mut().ok_or(Error::Locked)?;
        let now_ms = state.offset.issuer_ms(&now).saturating_sub(LAG_MS);
        let step = Step::at(now_ms);
        let ms_to_next = Step::ms_left(now_ms);
        let ms_left = ms_to_next - LAG_MS;
        let is_still_shown = state.shown_step == Some(step) && ms_left > 0;
        if ms_left >= self.hold_back_ms || is_still_shown {
            state.shown_step = Some(step);
            Ok(Shown::Code { code: state.seed.code(step), ms_left: ms_left as u32 })
        } else {
            Ok(Shown::Wait { ms: ms_to_next as u32 })
        }
    }

    /// Wipes the seed from memory now.
    pub fn lock(&self) {
        *lock_ignoring_poison(&self.state) = None;
    }

    pub(crate) fn seed(&self) -> Result<Seed, Error> {
        let guard = lock_ignoring_poison(&self.state);
        let state = guard.as_ref().ok_or(Error::Locked)?;
        Ok(state.seed.clone())
    }
}

/// Every [`Unlocked`] that the app holds, so that a sync or an erasure reaches them.
#[derive(Default)]
pub struct UnlockedRegistry(Mutex<Vec<RegistryEntry>>);

struct RegistryEntry {
    credential: CredentialId,
    state: Weak<Mutex<Option<UnlockedState>>>,
}

impl UnlockedRegistry {
    /// Adds `unlocked`, and removes those that the app has dropped.
    pub fn register(&self, unlocked: &Unlocked) {
        let mut entries = lock_ignoring_poison(&self.0);
        entries.retain(|entry| entry.state.strong_count() > 0);
        entries.push(RegistryEntry {
            credential: unlocked.credential.id,
            state: Arc::downgrade(&unlocked.state),
        });
    }

    /// Gives each [`Unlocked`] the clock offset of its record, or locks it if the record is gone.
    pub fn update(&self, records: &[Record]) {
        for entry in lock_ignoring_poison(&self.0).iter() {
            let Some(shared) = entry.state.upgrade() else { continue };
            let mut guard = lock_ignoring_poison(&shared);
            let record = records.iter().find(|record| record.id == entry.credential);
            match (guard.as_mut(), record) {
                (Some(state), Some(record)) => state.offset = record.offset.clone(),
                _ => *guard = None,
            }
        }
    }
}
