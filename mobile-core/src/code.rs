//! Which code to show, and when to show none.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use cardpass_protocol::{Code, CredentialId, Seed, Step};

use crate::offset::Offset;
use crate::stored::Record;
use crate::{AsyncAuthenticator, Clock, Credential, Error, Host};

/// The phone runs this far behind the issuer, so that no code is early.
const LAG_MS: i64 = 2000;

/// A credential whose seed is in memory, until it is locked, dropped or erased.
pub struct Unlocked {
    credential: Credential,
    open: Arc<Mutex<Option<Open>>>,
    hold_back_ms: i64,
    clock: Arc<dyn Clock>,
}

struct Open {
    seed: Seed,
    offset: Offset,
    step_on_show: Option<Step>,
}

/// Every [`Unlocked`] that the app holds, so that a sync or an erasure reaches them.
#[derive(Default)]
pub struct Opened(Mutex<Vec<(CredentialId, Hold)>>);

type Hold = Weak<Mutex<Option<Open>>>;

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
    /// The credential, as it was when it was unlocked.
    pub fn credential(&self) -> &Credential {
        &self.credential
    }

    /// The code for now. One that is on show stays until it runs out; one that is nearly over is
    /// not begun.
    pub fn code(&self) -> Result<Shown, Error> {
        let now = self.clock.now();
        let mut open = locked(&self.open);
        let open = open.as_mut().ok_or(Error::Locked)?;
        let now_ms = open.offset.issuer_ms(&now).saturating_sub(LAG_MS);
        let (step, ms_to_next) = (Step::at(now_ms), Step::ms_left(now_ms));
        let ms_left = ms_to_next - LAG_MS;
        if ms_left >= self.hold_back_ms || (open.step_on_show == Some(step) && ms_left > 0) {
            open.step_on_show = Some(step);
            Ok(Shown::Code { code: open.seed.code(step), ms_left: ms_left as u32 })
        } else {
            Ok(Shown::Wait { ms: ms_to_next as u32 })
        }
    }

    /// Wipes the seed from memory now.
    pub fn lock(&self) {
        *locked(&self.open) = None;
    }

    pub(crate) fn seed(&self) -> Result<Seed, Error> {
        locked(&self.open).as_ref().map(|open| open.seed.clone()).ok_or(Error::Locked)
    }
}

impl<H: Host> AsyncAuthenticator<H> {
    /// Call it while the storage is held, so that no sync or erasure slips past.
    pub(crate) fn open(&self, record: &Record, seed: Seed) -> Unlocked {
        let open = Open { seed, offset: record.offset.clone(), step_on_show: None };
        let open = Arc::new(Mutex::new(Some(open)));
        let mut opened = locked(&self.opened.0);
        opened.retain(|(_, hold)| hold.strong_count() > 0);
        opened.push((record.id, Arc::downgrade(&open)));
        Unlocked {
            credential: record.into(),
            open,
            hold_back_ms: i64::from(self.config.hold_back_seconds.clamp(10, 25)) * 1000,
            clock: self.host.clock(),
        }
    }
}

impl Opened {
    /// Gives each the offset of its record, and locks those that have none.
    pub fn follow(&self, records: &[Record]) {
        for (id, hold) in locked(&self.0).iter() {
            let Some(open) = hold.upgrade() else { continue };
            let mut open = locked(&open);
            match (open.as_mut(), records.iter().find(|record| record.id == *id)) {
                (Some(open), Some(record)) => open.offset = record.offset.clone(),
                _ => *open = None,
            }
        }
    }
}

/// No mutex guards data that a panic could leave half changed, so a poisoned one is as good as any.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
