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

/// How many hashes may wait for each that runs, and for how long.
const WAITING_FOR_EACH: usize = 64;
const MAX_WAIT: Duration = Duration::from_secs(10);

/// Hashes passwords, and limits how many hashes a node works on at once.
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
    /// A hash that no password matches, and that takes as long to check as a real one.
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
        let hash = self.derive(password, stored).await?;
        Ok(hash.ct_eq(&stored.hash).into())
    }

    /// Waits for a turn, and hashes with the salt and the cost of `like`.
    async fn derive(&self, password: &str, like: &PasswordHash) -> Result<[u8; 32]> {
        let _place = self.waiting.try_acquire().or(Err(InternalError::Busy))?;
        let turn = tokio::time::timeout(MAX_WAIT, self.running.clone().acquire_owned());
        let Ok(Ok(turn)) = turn.await else { return Err(InternalError::Busy) };
        let password = Zeroizing::new(password.to_owned());
        let like = like.clone();
        let work = tokio::task::spawn_blocking(move || {
            // The thread keeps the turn, since it goes on when the client hangs up.
            let _turn = turn;
            argon2id(&password, &like)
        });
        work.await.ok().flatten().ok_or(InternalError::Damaged("password hash"))
    }
}

/// `None` if the cost of `like` is out of range.
fn argon2id(password: &str, like: &PasswordHash) -> Option<[u8; 32]> {
    let mut hash = [0; 32];
    let cost = Params::new(like.memory_kib, like.passes, 1, Some(hash.len())).ok()?;
    let argon = Argon2::new(Algorithm::Argon2id, Version::V0x13, cost);
    argon.hash_password_into(password.as_bytes(), &like.salt, &mut hash).ok()?;
    Some(hash)
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn while_every_turn_is_taken_a_few_wait_and_the_rest_are_refused_at_once() {
        let hashers = Hashers::new(1);
        let turn = hashers.running.acquire().await.unwrap();
        let mut waiting: Vec<_> =
            (0..WAITING_FOR_EACH).map(|_| Box::pin(hashers.hash("a"))).collect();
        assert!(waiting.iter_mut().all(|each| each.now_or_never().is_none()));
        assert!(matches!(hashers.hash("a").now_or_never(), Some(Err(InternalError::Busy))));

        waiting.truncate(1);
        drop(turn);
        let hash = waiting.remove(0).await.unwrap();
        assert!(hashers.matches("a", &hash).await.unwrap());
        assert!(!hashers.matches("A", &hash).await.unwrap());
    }
}
