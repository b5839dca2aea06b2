//! Locking a mutex after another thread has panicked.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// No mutex of the core guards data that a panic could leave half changed, so a poisoned one is
/// safe to use.
pub fn lock_ignoring_poison<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
