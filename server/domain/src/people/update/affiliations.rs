//! How what a source says of a person's affiliations meets those that they have.

use cardpass_system::clock::{Time, days};
use jiff::civil::Date;

use super::entry::{Source, UnitRef};
use super::error::UpdateError;
use crate::config::Settings;
use crate::ids::{AffiliationId, UnitId};
use crate::people::affiliation::{self, Affiliation, Ending, Kind};
use crate::people::unit::Tree;

/// The most affiliations of a person, ended ones included.
const MAX_AFFILIATIONS: usize = 100;

/// From this year on, a date stands for no end.
const NEVER: i16 = 2999;

/// What an entry says of affiliations.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Affiliations {
    /// Nothing.
    #[default]
    Unsaid,
    /// These are all that the source knows, so its others end. With none, it closes the person.
    /// A lone tie that says nothing only lists the person. Neither that nor a partial source ends any.
    All(Vec<AffiliationEntry>),
    /// The source's affiliations end wherever they are, and no grace period follows them. If it
    /// has none, the person gets one that has ended.
    CutOff,
    /// One is added, or changed if the source has one of that kind in that unit.
    One(AffiliationEntry),
    /// One ends now, whichever source keeps it.
    EndOne(AffiliationId),
    /// One is set as the audit log has it, after a restore. Its sponsor stays.
    Restored(Affiliation),
}

/// One affiliation as a source gives it. What it leaves out stays as it is.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct AffiliationEntry {
    pub kind: Option<Kind>,
    pub unit: Option<UnitRef>,
    pub end: End,
    /// By default the source.
    pub sponsor: Option<String>,
    /// Otherwise the primary one stays while it lasts.
    pub is_primary: bool,
}

/// What a source says of an affiliation's end.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum End {
    /// Nothing.
    #[default]
    Unsaid,
    /// It knows of none. All but employees then get one that is put off while they are listed.
    Open,
    /// This is its last day.
    After(Date),
}

impl End {
    /// A last day as systems write it, with their stand-ins for "none".
    pub fn on(day: Date) -> Result<Self, &'static str> {
        match day {
            // What a system makes of an empty date would end the affiliation at once.
            _ if day <= Date::constant(1970, 1, 2) => {
                Err("it is too long ago; leave it empty for no end")
            }
            _ if day.year() >= NEVER => Ok(Self::Open),
            _ => Ok(Self::After(day)),
        }
    }
}

impl AffiliationEntry {
    /// Whether it comes from a row whose cells for it are missing or empty.
    pub fn is_blank(&self) -> bool {
        [End::Unsaid, End::Open].into_iter().any(|end| *self == Self { end, ..Self::default() })
    }
}

impl Affiliations {
    pub(crate) fn ties(&self) -> &[AffiliationEntry] {
        match self {
            Self::All(ties) => ties,
            Self::One(tie) => std::slice::from_ref(tie),
            Self::Unsaid | Self::CutOff | Self::EndOne(_) | Self::Restored(_) => &[],
        }
    }
}

/// How surely a tie means an affiliation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Other,
    /// It has changed its unit, or gained its kind.
    Moved,
    Same,
    Exact,
}

pub(crate) struct Merge<'a> {
    pub source: &'a Source,
    pub tree: &'a Tree,
    pub settings: &'a Settings,
    pub now: Time,
    /// For a new affiliation that names no unit.
    pub home: UnitId,
}

impl Merge<'_> {
    pub fn apply(
        &self,
        said: &Affiliations,
        all: &mut Vec<Affiliation>,
    ) -> Result<(), UpdateError> {
        let is_cut_off = *said == Affiliations::CutOff;
        if is_cut_off && all.iter().all(|held| held.source != self.source.name) {
            self.lay_over(&AffiliationEntry::default(), None, None, all);
        }
        if let Affiliations::Restored(logged) = said {
            self.restore(logged, all);
        }
        let own = (0..all.len()).filter(|&at| {
            all[at].source == self.source.name && (is_cut_off || self.reaches(&all[at]))
        });
        let mut own = Vec::from_iter(own);
        // A live one is matched first, and then the one that ended last.
        own.sort_by_key(|&at| {
            std::cmp::Reverse(all[at].end.map_or(Time(i64::MAX), |(end, _)| end))
        });
        let only_lists =
            matches!(said, Affiliations::All(ties) if ties[..] == [AffiliationEntry::default()]);
        // An empty cell takes the end off a live affiliation, but brings back none that has ended.
        let is_blank = matches!(said, Affiliations::All(ties) if ties.iter().all(AffiliationEntry::is_blank) && !ties.is_empty());
        let adds_nothing =
            only_lists || is_blank && own.iter().all(|&at| !all[at].is_live(self.now));
        if adds_nothing && self.source.is_partial && !all.is_empty() {
            return Ok(());
        }
        let locate = |tie: &AffiliationEntry| {
            tie.unit.as_ref().map(|it| self.source.locate(it, self.tree)).transpose()
        };
        let ties = said
            .ties()
            .iter()
            .map(|tie| Ok((tie, locate(tie)?)))
            .collect::<Result<Vec<_>, UpdateError>>()?;
        let mut matches = vec![None; ties.len()];
        let least =
            if matches!(said, Affiliations::One(_)) { Likeness::Same } else { Likeness::Moved };
        for likeness in
            [Likeness::Exact, Likeness::Same, Likeness::Moved].into_iter().filter(|&it| it >= least)
        {
            for (found, &tie) in matches.iter_mut().zip(&ties).filter(|(found, _)| found.is_none())
            {
                *found = own
                    .iter()
                    .position(|&at| self.likeness(tie.0, tie.1, &all[at]) >= likeness)
                    .map(|at| own.remove(at));
            }
        }
        let mut primary = None;
        for (found, (tie, unit)) in matches.into_iter().zip(ties) {
            let id = self.lay_over(tie, unit, found, all);
            primary = primary.or(tie.is_primary.then_some(id));
        }
        let (ending, ended) = match said {
            Affiliations::All(_) if !only_lists && !self.source.is_partial => (Ending::Closed, own),
            Affiliations::CutOff => (Ending::Cut, own),
            Affiliations::EndOne(id) => {
                let at = all.iter().position(|it| it.id == *id && self.reaches(it));
                (Ending::Closed, vec![at.ok_or(UpdateError::NoSuchAffiliation)?])
            }
            _ => (Ending::Closed, Vec::new()),
        };
        for at in ended {
            all[at].end = match all[at].end {
                _ if all[at].is_live(self.now) => Some((self.now, ending)),
                Some((end, _)) if ending == Ending::Cut => Some((end, ending)),
                end => end,
            };
        }
        self.settle_primary(primary, all);
        (all.len() <= MAX_AFFILIATIONS).then_some(()).ok_or(UpdateError::TooManyAffiliations)
    }

    /// The log may lack the kind and the unit, and the backup may lack that unit.
    fn restore(&self, logged: &Affiliation, all: &mut Vec<Affiliation>) {
        let unit = self.tree.get(logged.unit).map(|unit| unit.id);
        match all.iter_mut().find(|held| held.id == logged.id) {
            Some(held) => {
                held.kind = logged.kind.or(held.kind);
                held.unit = unit.unwrap_or(held.unit);
                held.end = logged.end;
            }
            None => all.push(Affiliation { unit: unit.unwrap_or(self.home), ..logged.clone() }),
        }
    }

    fn reaches(&self, affiliation: &Affiliation) -> bool {
        self.tree.is_within(affiliation.unit, self.source.base)
    }

    fn likeness(&self, tie: &AffiliationEntry, unit: Option<UnitId>, it: &Affiliation) -> Likeness {
        let end = it.end.map(|(end, _)| End::After(self.settings.issuer.time_zone.last_day(end)));
        match (tie.kind.zip(it.kind), unit.is_none_or(|unit| it.unit == unit)) {
            (Some((said, held)), _) if said != held => Likeness::Other,
            (None, _) if tie.kind.is_some() => Likeness::Moved,
            (_, true) if end == Some(tie.end) => Likeness::Exact,
            (_, true) => Likeness::Same,
            (_, false) => Likeness::Moved,
        }
    }

    /// Lays a tie over the affiliation that it means, or adds one.
    fn lay_over(
        &self,
        tie: &AffiliationEntry,
        unit: Option<UnitId>,
        found: Option<usize>,
        all: &mut Vec<Affiliation>,
    ) -> AffiliationId {
        let at = found.unwrap_or(all.len());
        if at == all.len() {
            let (id, source) = (AffiliationId::generate(), self.source.name.clone());
            let (kind, end, sponsor, is_primary) = Default::default();
            all.push(Affiliation { id, source, kind, unit: self.home, end, sponsor, is_primary });
        }
        let it = &mut all[at];
        (it.kind, it.unit) = (tie.kind.or(it.kind), unit.unwrap_or(it.unit));
        let must_end = it.kind.is_some_and(|kind| kind != Kind::Employee);
        let term = days(self.settings.people.assumed_affiliation_days);
        it.end = match (tie.end, it.end) {
            (End::After(day), _) => {
                Some((self.settings.issuer.time_zone.end_of(day), Ending::Stated))
            }
            (End::Unsaid, Some((_, Ending::Stated))) => it.end,
            _ if !must_end => None,
            (_, Some((end, Ending::Assumed))) if end > self.now + term / 2 => it.end,
            _ => Some((self.now + term, Ending::Assumed)),
        };
        let fallback = must_end.then(|| self.source.name.clone());
        it.sponsor = tie.sponsor.clone().or(it.sponsor.take()).or(fallback);
        it.id
    }

    /// First a live one, then one with a kind, then the one asked for, then the present one.
    fn settle_primary(&self, wanted: Option<AffiliationId>, all: &mut [Affiliation]) {
        let rank = |it: &&Affiliation| {
            (!it.is_live(self.now), it.kind.is_none(), Some(it.id) != wanted, !it.is_primary)
        };
        let primary = affiliation::counting(all).min_by_key(rank).map(|it| it.id);
        all.iter_mut().for_each(|it| it.is_primary = Some(it.id) == primary);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use jiff::civil::date;

    #[test]
    fn a_stand_in_for_no_date_ends_nobody() {
        assert!(End::on(date(1, 1, 1)).is_err() && End::on(date(1970, 1, 1)).is_err());
        assert_eq!(End::on(date(9999, 12, 31)), Ok(End::Open));
        assert_eq!(End::on(date(2020, 1, 31)), Ok(End::After(date(2020, 1, 31))));
    }
}
