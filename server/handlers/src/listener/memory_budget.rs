//! Room for long requests. hyper's buffer grows with one and never shrinks, so few connections may
//! have one at a time, and each ends after it.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio_util::sync::CancellationToken;

/// hyper's buffer begins at this size.
const SHORT: usize = 8 * 1024;
/// For all the buffers that have grown.
const BUDGET_KIB: u32 = 32 * 1024;

/// What a node's connections share.
pub struct Room(Arc<Semaphore>);

/// One connection's part of it.
pub struct Share {
    room: Arc<Semaphore>,
    since_request: AtomicUsize,
    place: OnceLock<OwnedSemaphorePermit>,
    /// Cancelled when a request is long and there is no room.
    pub refusal: CancellationToken,
}

impl Room {
    pub fn new(max_header_kib: u32) -> Self {
        Self(Semaphore::new((BUDGET_KIB / max_header_kib) as usize).into())
    }

    pub fn share(&self) -> Share {
        Share {
            room: self.0.clone(),
            since_request: AtomicUsize::new(0),
            place: OnceLock::new(),
            refusal: CancellationToken::new(),
        }
    }
}

impl Share {
    pub fn note_read(&self, bytes: usize) {
        let read = self.since_request.fetch_add(bytes, Ordering::Relaxed) + bytes;
        if read >= SHORT && !self.has_grown() {
            match self.room.clone().try_acquire_owned() {
                Ok(place) => _ = self.place.set(place),
                Err(_) => self.refusal.cancel(),
            }
        }
    }

    /// A request's headers are complete.
    pub fn note_request(&self) {
        self.since_request.store(0, Ordering::Relaxed);
    }

    pub fn has_grown(&self) -> bool {
        self.place.get().is_some()
    }
}
