//! Room for long requests. hyper's buffer grows with one and never shrinks, so few connections may
//! have one at a time, and each ends after it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use tokio::sync::{Semaphore, SemaphorePermit};
use tokio_util::sync::CancellationToken;

/// hyper's buffer begins at this size.
const SHORT: usize = 8 * 1024;
/// For all the buffers that have grown.
const BUDGET_KIB: u32 = 32 * 1024;

/// What a node's connections share.
pub struct Room(Semaphore);

/// One connection's part of it.
pub struct Share<'a> {
    room: &'a Room,
    since_request: AtomicUsize,
    place: OnceLock<SemaphorePermit<'a>>,
    /// Cancelled when a request is long and there is no room.
    pub refusal: CancellationToken,
}

impl Room {
    pub fn new(max_header_kib: u32) -> Self {
        Self(Semaphore::new((BUDGET_KIB / max_header_kib) as usize))
    }

    pub fn share(&self) -> Share<'_> {
        Share {
            room: self,
            since_request: AtomicUsize::new(0),
            place: OnceLock::new(),
            refusal: CancellationToken::new(),
        }
    }
}

impl Share<'_> {
    pub fn note_read(&self, bytes: usize) {
        let read = self.since_request.fetch_add(bytes, Ordering::Relaxed) + bytes;
        if read >= SHORT && !self.has_grown() {
            match self.room.0.try_acquire() {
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
