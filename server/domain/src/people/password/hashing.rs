//! Argon2id for passwords. Few run at once, so that a flood takes neither all memory nor all cores.

use std::sync::Arc;
use std::time::Duration;

use argon2::{Algorithm, Argon2, Params, Version};
use cardpass_protocol::secret::random;
use cardpass_store::{InternalError, Result};
use serde::{Deserialize, Serialize};
use subtle::ConstantTimeEq;
use tokio::sync::Semaphore;
use zeroize::Zeroizing;

/// OWASP's recommended cost.
const MEMORY_KIB: u32 = 19 * 1024;
const PASSES: u32 = 2;

/// How many may wait for each that runs, and for how long.
const WAITING_FOR_EACH: usize = 64;
const MAX_WAIT: Duration = Duration::from_secs(10);

/// A node's turns at hashing.
pub struct Hashers {
    running: Arc<Semaphore>,
    waiting: Semaphore,
}

/// A password's hash, with the cost at which it was made.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct PasswordHash {
    #[serde(with = "hex")]
    salt: [u8; 16],
    memory_kib: u32,
    passes: u32,
    #[serde(with = "hex")]
    hash: [u8; 32],
}

impl PasswordHash {
    /// One that no password matches, and that takes as long to try as any.
    pub fn of_nothing() -> Self {
        Self { salt: random(), memory_kib: MEMORY_KIB, passes: PASSES, hash: random() }
    }
}

impl Hashers {
    /// Lets `count` run at once.
    pub fn new(count: usize) -> Self {
        let running = Arc::new(Semaphore::new(count));
        Self { running, waiting: Semaphore::new(count * WAITING_FOR_EACH) }
    }

    /// Hashes under a new salt.
    pub async fn hash(&self, password: &str) -> Result<PasswordHash> {
        let blank = PasswordHash::of_nothing();
        Ok(PasswordHash { hash: self.derive(password, &blank).await?, ..blank })
    }

    /// Whether `stored` was made from this password.
    pub async fn matches(&self, password: &str, stored: &PasswordHash) -> Result<bool> {
        Ok(self.derive(password, stored).await?.ct_eq(&stored.hash).into())
    }

    async fn derive(&self, password: &str, like: &PasswordHash) -> Result<[u8; 32]> {
        let _place = self.waiting.try_acquire().or(Err(InternalError::Busy))?;
        let turn = tokio::time::timeout(MAX_WAIT, self.running.clone().acquire_owned()).await;
        let turn = turn.ok().and_then(Result::ok).ok_or(InternalError::Busy)?;
        let (password, like) = (Zeroizing::new(password.to_owned()), like.clone());
        // The work keeps the turn, since it goes on when its client hangs up.
        let work = tokio::task::spawn_blocking(move || {
            let (_turn, mut hash) = (turn, [0; 32]);
            let cost = Params::new(like.memory_kib, like.passes, 1, Some(hash.len())).ok()?;
            let argon = Argon2::new(Algorithm::Argon2id, Version::V0x13, cost);
            argon.hash_password_into(password.as_bytes(), &like.salt, &mut hash).ok().map(|()| hash)
        });
        work.await.ok().flatten().ok_or(InternalError::Damaged("password hash"))
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn while_every_turn_is_taken_a_few_wait_and_the_rest_are_refused_at_once() {
        let hashers = Hashers::new(1);
        let turn = hashers.running.acquire().await.unwrap();
        let mut waiting =
            Vec::from_iter((0..WAITING_FOR_EACH).map(|_| Box::pin(hashers.hash("a"))));
        assert!(waiting.iter_mut().all(|each| each.now_or_never().is_none()));
        assert!(matches!(hashers.hash("a").now_or_never(), Some(Err(InternalError::Busy))));

        waiting.truncate(1);
        drop(turn);
        let hash = waiting.remove(0).await.unwrap();
        assert!(hashers.matches("a", &hash).await.unwrap());
        assert!(!hashers.matches("A", &hash).await.unwrap());
    }
}
