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

type Name = (PartyId, [u8; 16]);

#[derive(Default)]
pub struct Replies(Mutex<Periods>);

/// A request that is still being judged has no reply.
#[derive(Default)]
struct Periods {
    since: Time,
    present: HashMap<Name, Option<Vec<u8>>>,
    previous: HashMap<Name, Option<Vec<u8>>>,
}

pub enum Seen<'a> {
    New(Turn<'a>),
    Again(Option<Vec<u8>>),
}

/// The right to judge a request. Dropped without a reply, it leaves that to a retransmission.
pub struct Turn<'a> {
    replies: &'a Replies,
    name: Name,
    reply: Option<Vec<u8>>,
}

impl Replies {
    pub fn see(&self, name: Name, now: Time) -> Result<Seen<'_>, Denial> {
        let mut kept = locked(&self.0);
        let age = now.since(kept.since).max(kept.since.since(now));
        if age >= PERIOD {
            let ended = std::mem::take(&mut kept.present);
            (kept.previous, kept.since) =
                (if age < PERIOD * 2 { ended } else { HashMap::new() }, now);
        }
        if let Some(reply) = kept.present.get(&name).or(kept.previous.get(&name)) {
            return Ok(Seen::Again(reply.clone()));
        } else if kept.present.len() >= MAX_IN_A_PERIOD {
            return Err(Denial::Key("too many replies are being kept"));
        }
        kept.present.insert(name, None);
        Ok(Seen::New(Turn { replies: self, name, reply: None }))
    }
}

impl Turn<'_> {
    pub fn keep(mut self, reply: Option<Vec<u8>>) -> Option<Vec<u8>> {
        self.reply.clone_from(&reply);
        reply
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut kept = locked(&self.replies.0);
        kept.previous.remove(&self.name);
        match self.reply.take() {
            Some(reply) => kept.present.insert(self.name, Some(reply)),
            None => kept.present.remove(&self.name),
        };
    }
}
