//! What a full list and its delta CRLs say together, after RFC 5280, sections 5.2.4 and 6.3.3.

use cardpass_system::clock::Time;

use super::crl::{Entry, Head};
use super::reason::Revocation;
use super::status::{Basis, CLOCK_SKEW, Statement, StatusQuery};
use crate::certificate::Certificate;
use crate::der;

/// A list, with its entry for the certificate in question.
pub struct Reading<'a> {
    /// What the list says of itself.
    pub head: &'a Head,
    /// Its entry, if it names the certificate.
    pub entry: Option<Entry>,
}

/// How a delta relates to a full list of the same signer and scope.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// The full list has all that the delta says.
    Overtaken,
    /// Together they are the issuer's whole list, as of the delta's date.
    Updates,
    /// The delta builds on a later full list.
    Ahead,
}

impl Fit {
    /// Compares their CRL numbers.
    pub fn of(delta: &Head, full: &Head) -> Self {
        let base_number = delta.base_number.as_deref().unwrap_or_default();
        if is_above(base_number, &full.number) {
            Self::Ahead
        } else if is_above(&delta.number, &full.number) {
            Self::Updates
        } else {
            Self::Overtaken
        }
    }
}

fn is_above(number: &[u8], other: &[u8]) -> bool {
    let number = der::serial(number);
    let other = der::serial(other);
    (number.len(), number) > (other.len(), other)
}

/// Whether a list is a delta for a full list of the same signer. Some issuers split their lists
/// without saying so. A delta that was fetched from a named URL therefore counts only if the full
/// list or `card_urls` names that URL. If `card_urls` is `None`, any card may have named it.
pub fn belongs_to(delta: &Head, full: &Head, card_urls: Option<&[String]>) -> bool {
    let list_urls = full.delta_urls.as_deref().unwrap_or_default();
    let is_named = |url: &String| {
        list_urls.contains(url)
            || full.scope.named_at() == Some(url)
            || card_urls.map_or(list_urls.is_empty(), |urls| urls.contains(url))
    };
    delta.is_delta()
        && !full.is_delta()
        && delta.scope.is_stated_like(&full.scope)
        && delta.scope.named_at().is_none_or(is_named)
}

/// When a full list goes stale, with one of its deltas or with none. It vouches for nobody while a
/// delta that could be fetched is missing.
fn stale_at(full: &Head, delta: Option<&Head>, card_urls: &[String]) -> Option<Time> {
    let Some(delta) = delta else {
        let mut urls = full.delta_urls.iter().flatten().chain(card_urls);
        return urls.next().is_none().then_some(full.next_update);
    };
    let has_deltas = full.delta_urls.is_some() || !card_urls.is_empty();
    match Fit::of(delta, full) {
        Fit::Ahead => None,
        Fit::Updates => Some(delta.next_update),
        // A new full list counts as a delta too, so it is fresh for as long as a delta would be.
        Fit::Overtaken if has_deltas => {
            let next_delta = full.this_update + delta.next_update.since(delta.this_update);
            Some(next_delta.max(delta.next_update).min(full.next_update))
        }
        Fit::Overtaken => Some(full.next_update),
    }
}

/// The deltas among a signer's lists that count for a full list: those that are later than it, or
/// else the overtaken ones. A lone `None` stands for the full list by itself.
fn deltas_of<'a, T>(
    full: &Head,
    lists: &'a [T],
    head: impl Fn(&T) -> &Head,
    card_urls: Option<&[String]>,
) -> Vec<Option<&'a T>> {
    let own = lists.iter().filter(|list| belongs_to(head(list), full, card_urls)).map(Some);
    let is_overtaken = |list: &T| Fit::of(head(list), full) == Fit::Overtaken;
    let (overtaken, later): (Vec<_>, Vec<_>) = own.partition(|list| list.is_some_and(is_overtaken));
    if !later.is_empty() {
        later
    } else if !overtaken.is_empty() {
        overtaken
    } else {
        vec![None]
    }
}

/// When the first of a signer's full lists goes stale, with the best of its deltas.
pub fn good_until(heads: &[&Head]) -> Option<Time> {
    let best_of = |full: &&Head| {
        let deltas = deltas_of(full, heads, |head| head, None);
        let ends = deltas.into_iter().filter_map(|delta| stale_at(full, delta.copied(), &[]));
        ends.max().unwrap_or(full.this_update)
    };
    heads.iter().filter(|head| !head.is_delta()).map(best_of).min()
}

impl StatusQuery<'_> {
    /// The deltas that the certificate names for a signer's lists. A trusted CA's addresses are
    /// not fetched.
    pub fn delta_urls(&self, signer: &Certificate) -> &[String] {
        let counts = !self.is_trusted && std::ptr::eq(signer, self.issuer);
        if counts { &self.certificate.extensions.delta_urls } else { &[] }
    }

    /// Those of a signer's lists that speak of the certificate: the full lists that cover it, and
    /// their deltas.
    pub fn lists_among<T>(
        &self,
        signer: &Certificate,
        lists: Vec<T>,
        head: impl Fn(&T) -> &Head,
    ) -> Vec<T> {
        let (mut deltas, mut full): (Vec<T>, Vec<T>) =
            lists.into_iter().partition(|list| head(list).is_delta());
        full.retain(|list| head(list).scope.covers(self.certificate));
        let card_urls = Some(self.delta_urls(signer));
        deltas
            .retain(|delta| full.iter().any(|list| belongs_to(head(delta), head(list), card_urls)));
        full.into_iter().chain(deltas).collect()
    }

    /// One statement for each pair of a full list among the readings and a delta that counts for
    /// it.
    pub fn statements_of(
        &self,
        signer: &Certificate,
        readings: &[Reading<'_>],
        now: Time,
    ) -> Vec<Statement> {
        let card_urls = self.delta_urls(signer);
        let fresh = if std::ptr::eq(signer, self.issuer) { Basis::List } else { Basis::Other };
        let mut statements = Vec::new();
        for full in readings.iter().filter(|reading| !reading.head.is_delta()) {
            for delta in deltas_of(full.head, readings, |reading| reading.head, Some(card_urls)) {
                let (at, revocation) = combine(full, delta);
                let stale_at = stale_at(full.head, delta.map(|delta| delta.head), card_urls);
                let is_fresh = at <= now + CLOCK_SKEW && stale_at.is_some_and(|end| now < end);
                let basis = if is_fresh { fresh } else { Basis::Nothing };
                statements.push(Statement { at, revocation, basis });
            }
        }
        statements
    }
}

/// What the two say of the certificate, and as of when. A delta that is ahead still revokes.
fn combine(full: &Reading<'_>, delta: Option<&Reading<'_>>) -> (Time, Option<Revocation>) {
    let listed = full.entry.and_then(Entry::revocation);
    let fit = delta.map_or(Fit::Overtaken, |delta| Fit::of(delta.head, full.head));
    let Some(delta) = delta.filter(|_| fit != Fit::Overtaken) else {
        return (full.head.this_update, listed);
    };
    let has_ended = listed.is_some_and(Revocation::is_final);
    let revocation = match delta.entry {
        Some(Entry::Revoked(later)) if later.is_final() || !has_ended => Some(later),
        Some(Entry::Removed) if fit == Fit::Updates && !has_ended => None,
        _ => listed,
    };
    (delta.head.this_update, revocation)
}
