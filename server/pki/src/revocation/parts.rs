//! The stored form of a list's entries: parts of about 256, of which a look-up reads one.
//!
//! An entry is the length of its serial number, that number, the time in 8 bytes, and the reason.

use cardpass_system::clock::Time;
use cardpass_system::digest;

use super::reason::{Reason, Revocation};

pub(super) const ENTRIES_PER_PART: usize = 256;
/// The reason code by which an issuer may take back a hold.
pub(super) const REMOVED: u8 = 8;

/// A list's entries in parts, of which a look-up reads one.
#[derive(Clone)]
pub struct Packed {
    /// The parts. [`part_of`] says which of them holds a serial number.
    pub parts: Vec<Vec<u8>>,
    /// How many entries the list has.
    pub entries: u32,
}

/// What a list says of one certificate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    /// It is revoked, or on hold.
    Revoked(Revocation),
    /// A delta takes back a hold.
    Removed,
}

impl Entry {
    /// The revocation, unless the entry takes one back.
    pub fn revocation(self) -> Option<Revocation> {
        match self {
            Self::Revoked(revocation) => Some(revocation),
            Self::Removed => None,
        }
    }
}

/// Which of `parts` holds a serial number. Stored lists depend on it, so it never changes.
pub fn part_of(serial: &[u8], parts: usize) -> usize {
    let [a, b, c, d, ..] = digest::sha256(serial);
    u32::from_be_bytes([a, b, c, d]) as usize % parts.max(1)
}

/// Adds an entry to its part. `None` means that its serial number is too long.
pub(super) fn add(parts: &mut [Vec<u8>], serial: &[u8], at: Time, reason: u8) -> Option<()> {
    let part = &mut parts[part_of(serial, parts.len())];
    part.push(u8::try_from(serial.len()).ok()?);
    part.extend(serial);
    part.extend(at.0.to_be_bytes());
    part.push(reason);
    Some(())
}

/// The serial numbers in a part, with their entries. `None` means that the part is damaged.
pub fn unpack(mut part: &[u8]) -> Option<Vec<(&[u8], Entry)>> {
    let mut entries = Vec::with_capacity(ENTRIES_PER_PART * 2);
    while let Some((&length, rest)) = part.split_first() {
        let (serial, rest) = rest.split_at_checked(length.into())?;
        let (&[at @ .., code], rest) = rest.split_first_chunk::<9>()?;
        let at = Time(i64::from_be_bytes(at));
        let reason = Reason::of(code.into());
        let revoked = Entry::Revoked(Revocation { at, reason });
        entries.push((serial, if code == REMOVED { Entry::Removed } else { revoked }));
        part = rest;
    }
    Some(entries)
}

/// Looks for a serial number in its part. The outer `None` means that the part is damaged.
pub fn look_up(part: &[u8], wanted: &[u8]) -> Option<Option<Entry>> {
    let entries = unpack(part)?.into_iter().filter(|(serial, _)| *serial == wanted);
    // A list may name a certificate twice, and a hold must not hide a final revocation.
    let severity = |entry: &Entry| entry.revocation().map(Revocation::is_final);
    Some(entries.map(|(_, entry)| entry).max_by_key(severity))
}
