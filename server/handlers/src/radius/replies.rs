//! The replies of the last half minute, so that a retransmission gets the same and counts once.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::Duration;

use cardpass_domain::ids::PartyId;
use cardpass_system::clock::Time;
use cardpass_system::mutex::locked;

use crate::party_auth::Denial;

/// RFC 5080 asks for 5 to 30 seconds. A reply is kept for one to two of these.
const PERIOD: Duration = Duration::from_secs(30);
const MAX_IN_A_PERIOD: usize = 200_000;

/// What a request and its retransmissions have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RequestKey {
    /// Whose secret the packet fits.
    pub party: PartyId,
    /// The packet's Message-Authenticator.
    pub message_authenticator: [u8; 16],
}

/// The recent requests of one socket.
#[derive(Default)]
pub struct Replies(Mutex<Periods>);

/// A request that is still being checked has `None` for its reply.
#[derive(Default)]
struct Periods {
    since: Time,
    current: HashMap<RequestKey, Option<Vec<u8>>>,
    previous: HashMap<RequestKey, Option<Vec<u8>>>,
}

/// Whether a request has come before.
pub enum Seen<'a> {
    /// It has not, so the caller checks it.
    New(Pending<'a>),
    /// It is a retransmission. This is the reply, unless the first is still being checked.
    Again(Option<Vec<u8>>),
}

/// A request that is being checked. If this is dropped without a reply, a retransmission counts
/// as new.
pub struct Pending<'a> {
    replies: &'a Replies,
    key: RequestKey,
    reply: Option<Vec<u8>>,
}

impl Replies {
    /// Looks a request up, and notes it if it is new.
    pub fn see(&self, key: RequestKey, now: Time) -> Result<Seen<'_>, Denial> {
        let mut kept = locked(&self.0);
        // The clock may have gone either way.
        let age = now.since(kept.since).max(kept.since.since(now));
        if age >= PERIOD {
            let ended = std::mem::take(&mut kept.current);
            kept.previous = if age < PERIOD * 2 { ended } else { HashMap::new() };
            kept.since = now;
        }
        if let Some(reply) = kept.current.get(&key).or(kept.previous.get(&key)) {
            return Ok(Seen::Again(reply.clone()));
        }
        if kept.current.len() >= MAX_IN_A_PERIOD {
            return Err(Denial::Key("too many replies are being kept"));
        }
        kept.current.insert(key, None);
        Ok(Seen::New(Pending { replies: self, key, reply: None }))
    }
}

impl Pending<'_> {
    /// Keeps the reply for retransmissions.
    pub fn finish(mut self, reply: Option<Vec<u8>>) {
        self.reply = reply;
    }
}

impl Drop for Pending<'_> {
    fn drop(&mut self) {
        let mut kept = locked(&self.replies.0);
        kept.previous.remove(&self.key);
        match self.reply.take() {
            Some(reply) => kept.current.insert(self.key, Some(reply)),
            None => kept.current.remove(&self.key),
        };
    }
}
