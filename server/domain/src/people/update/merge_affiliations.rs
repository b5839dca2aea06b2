//! Merging what a source says of a person's affiliations with those that they have (R1).

use std::cmp::Reverse;

use cardpass_system::clock::{Time, days};

use super::entry::{AffiliationEntry, Affiliations, End};
use super::error::UpdateError;
use super::source::Source;
use crate::config::Settings;
use crate::ids::{AffiliationId, UnitId};
use crate::people::affiliation::{self, Affiliation, Ending, Kind};
use crate::people::unit::Tree;

/// The most affiliations of a person, ended ones included.
const MAX_AFFILIATIONS: usize = 100;

/// How surely an entry means a stored affiliation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Other,
    /// It has changed its unit, or gained its kind.
    Moved,
    Same,
    Exact,
}

/// An affiliation that the source gives, while it is being merged.
struct Incoming<'a> {
    entry: &'a AffiliationEntry,
    /// The unit that it names.
    unit: Option<UnitId>,
    /// The index of the stored affiliation that it means.
    matched: Option<usize>,
}

/// All that the merge of one person's affiliations needs to know.
pub(super) struct Merge<'a> {
    pub source: &'a Source,
    pub tree: &'a Tree,
    pub settings: &'a Settings,
    pub now: Time,
    /// For a new affiliation that names no unit.
    pub home: UnitId,
}

impl Merge<'_> {
    /// Changes `all`, which are the person's affiliations, to what the source says.
    pub fn apply(
        &self,
        said: &Affiliations,
        all: &mut Vec<Affiliation>,
    ) -> Result<(), UpdateError> {
        let is_cut_off = *said == Affiliations::CutOff;
        if is_cut_off && all.iter().all(|stored| stored.source != self.source.name) {
            self.lay_over(&AffiliationEntry::default(), None, None, all);
        }
        if let Affiliations::Restored(logged) = said {
            self.restore(logged, all);
        }
        let mut unmatched = self.own_indexes(all, is_cut_off);

        let listed = match said {
            Affiliations::All(entries) => &entries[..],
            _ => &[],
        };
        let only_lists = listed == [AffiliationEntry::default()];
        // An empty cell takes the end off a live affiliation, but brings back none that has ended.
        let is_blank = !listed.is_empty() && listed.iter().all(AffiliationEntry::is_blank);
        let has_live = unmatched.iter().any(|&index| all[index].is_live(self.now));
        let adds_nothing = only_lists || (is_blank && !has_live);
        if adds_nothing && self.source.is_partial && !all.is_empty() {
            return Ok(());
        }

        let mut primary = None;
        for Incoming { entry, unit, matched } in self.match_up(said, all, &mut unmatched)? {
            let id = self.lay_over(entry, unit, matched, all);
            if entry.is_primary && primary.is_none() {
                primary = Some(id);
            }
        }
        match said {
            Affiliations::All(_) if !only_lists && !self.source.is_partial => {
                self.end(&unmatched, Ending::Closed, all);
            }
            Affiliations::CutOff => self.end(&unmatched, Ending::Cut, all),
            Affiliations::EndOne(id) => {
                let index = all.iter().position(|stored| stored.id == *id && self.reaches(stored));
                let index = index.ok_or(UpdateError::NoSuchAffiliation)?;
                self.end(&[index], Ending::Closed, all);
            }
            _ => {}
        }
        self.settle_primary(primary, all);
        if all.len() > MAX_AFFILIATIONS {
            return Err(UpdateError::TooManyAffiliations);
        }
        Ok(())
    }

    /// The indexes of the source's own affiliations, in the order in which they are matched: the
    /// later one ends, the earlier it comes.
    fn own_indexes(&self, all: &[Affiliation], is_cut_off: bool) -> Vec<usize> {
        let is_own = |stored: &Affiliation| {
            stored.source == self.source.name && (is_cut_off || self.reaches(stored))
        };
        let mut own: Vec<usize> = (0..all.len()).filter(|&index| is_own(&all[index])).collect();
        own.sort_by_key(|&index| Reverse(all[index].end.map_or(Time(i64::MAX), |(end, _)| end)));
        own
    }

    /// Finds the stored affiliation that each entry means, the surest matches first, and takes it
    /// out of `unmatched`.
    fn match_up<'e>(
        &self,
        said: &'e Affiliations,
        all: &[Affiliation],
        unmatched: &mut Vec<usize>,
    ) -> Result<Vec<Incoming<'e>>, UpdateError> {
        let mut incoming = Vec::new();
        for entry in said.entries() {
            let unit = entry.unit.as_ref().map(|unit| self.source.locate(unit, self.tree));
            incoming.push(Incoming { entry, unit: unit.transpose()?, matched: None });
        }
        let rounds: &[Likeness] = match said {
            Affiliations::One(_) => &[Likeness::Exact, Likeness::Same],
            _ => &[Likeness::Exact, Likeness::Same, Likeness::Moved],
        };
        for &least in rounds {
            for given in incoming.iter_mut().filter(|given| given.matched.is_none()) {
                let is_alike = |&index: &usize| self.likeness(given, &all[index]) >= least;
                if let Some(position) = unmatched.iter().position(is_alike) {
                    given.matched = Some(unmatched.remove(position));
                }
            }
        }
        Ok(incoming)
    }

    /// Ends these affiliations now. One that has ended keeps its date, but a cut-off still takes
    /// its grace period away.
    fn end(&self, indexes: &[usize], ending: Ending, all: &mut [Affiliation]) {
        for &index in indexes {
            let stored = &mut all[index];
            if stored.is_live(self.now) {
                stored.end = Some((self.now, ending));
            } else if let Some((end, _)) = stored.end
                && ending == Ending::Cut
            {
                stored.end = Some((end, ending));
            }
        }
    }

    /// Sets an affiliation as the audit log has it. The log may lack the kind and the unit, and the
    /// backup may lack that unit.
    fn restore(&self, logged: &Affiliation, all: &mut Vec<Affiliation>) {
        let unit = self.tree.get(logged.unit).map(|unit| unit.id);
        match all.iter_mut().find(|stored| stored.id == logged.id) {
            Some(stored) => {
                stored.kind = logged.kind.or(stored.kind);
                stored.unit = unit.unwrap_or(stored.unit);
                stored.end = logged.end;
            }
            None => all.push(Affiliation { unit: unit.unwrap_or(self.home), ..logged.clone() }),
        }
    }

    fn reaches(&self, affiliation: &Affiliation) -> bool {
        self.tree.is_within(affiliation.unit, self.source.base)
    }

    fn likeness(&self, given: &Incoming<'_>, stored: &Affiliation) -> Likeness {
        match (given.entry.kind, stored.kind) {
            (Some(given), Some(stored)) if given != stored => return Likeness::Other,
            (Some(_), None) => return Likeness::Moved,
            _ => {}
        }
        if given.unit.is_some_and(|unit| unit != stored.unit) {
            return Likeness::Moved;
        }
        let time_zone = &self.settings.issuer.time_zone;
        let stored_end = stored.end.map(|(end, _)| End::After(time_zone.last_day(end)));
        if stored_end == Some(given.entry.end) { Likeness::Exact } else { Likeness::Same }
    }

    /// Lays an entry over the affiliation that it means, or adds one.
    fn lay_over(
        &self,
        entry: &AffiliationEntry,
        unit: Option<UnitId>,
        matched: Option<usize>,
        all: &mut Vec<Affiliation>,
    ) -> AffiliationId {
        let index = matched.unwrap_or(all.len());
        if matched.is_none() {
            all.push(Affiliation {
                id: AffiliationId::generate(),
                source: self.source.name.clone(),
                kind: None,
                unit: self.home,
                end: None,
                sponsor: None,
                is_primary: false,
            });
        }
        let stored = &mut all[index];
        stored.kind = entry.kind.or(stored.kind);
        stored.unit = unit.unwrap_or(stored.unit);
        let must_end = stored.kind.is_some_and(|kind| kind != Kind::Employee);
        let term = days(self.settings.people.assumed_affiliation_days);
        stored.end = match (entry.end, stored.end) {
            (End::After(day), _) => {
                Some((self.settings.issuer.time_zone.end_of(day), Ending::Stated))
            }
            (End::Unsaid, Some((_, Ending::Stated))) => stored.end,
            _ if !must_end => None,
            (_, Some((end, Ending::Assumed))) if end > self.now + term / 2 => stored.end,
            _ => Some((self.now + term, Ending::Assumed)),
        };
        let fallback = must_end.then(|| self.source.name.clone());
        stored.sponsor = entry.sponsor.clone().or(stored.sponsor.take()).or(fallback);
        stored.id
    }

    /// Picks the primary one. It prefers a live one, then one with a kind, then the one that was
    /// asked for, then the present one.
    fn settle_primary(&self, wanted: Option<AffiliationId>, all: &mut [Affiliation]) {
        let rank = |stored: &&Affiliation| {
            (
                !stored.is_live(self.now),
                stored.kind.is_none(),
                Some(stored.id) != wanted,
                !stored.is_primary,
            )
        };
        let primary = affiliation::counting(all).min_by_key(rank).map(|stored| stored.id);
        for stored in all {
            stored.is_primary = Some(stored.id) == primary;
        }
    }
}
