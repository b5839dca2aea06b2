//! How what a source says of a person's affiliations meets those that they have.

use jiff::civil::Date;

use super::{Place, RegisterError, Source};
use crate::person::affiliation::{self, Affiliation, Ending, Kind};
use crate::person::unit::Tree;
use crate::support::clock::{Time, days};
use crate::support::settings::Settings;
use crate::vocabulary::{AffiliationId, UnitId};

/// The most affiliations of a person, ended ones included.
const MAX_AFFILIATIONS: usize = 100;

/// What an entry says of affiliations.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Affiliations {
    /// Nothing.
    #[default]
    Unsaid,
    /// These are all that the source knows, so its others end. With none, it closes the person.
    /// A lone tie that says nothing only lists the person, and ends none.
    All(Vec<Tie>),
    /// The source's affiliations end, and no grace period follows them.
    CutOff,
    /// One is added, or changed if the source has one of that kind in that unit.
    One(Tie),
    /// One ends now, whichever source keeps it.
    EndOne(AffiliationId),
}

/// One affiliation as a source gives it. What it leaves out stays as it is.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Tie {
    pub kind: Option<Kind>,
    pub unit: Option<Place>,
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

impl Affiliations {
    pub(super) fn ties(&self) -> &[Tie] {
        match self {
            Self::All(ties) => ties,
            Self::One(tie) => std::slice::from_ref(tie),
            Self::Unsaid | Self::CutOff | Self::EndOne(_) => &[],
        }
    }
}

pub(super) struct Merge<'a> {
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
    ) -> Result<(), RegisterError> {
        let own = (0..all.len())
            .filter(|&at| all[at].source == self.source.name && self.reaches(&all[at]));
        let mut own = Vec::from_iter(own);
        // A live one is matched first, and then the one that ended last.
        own.sort_by_key(|&at| {
            std::cmp::Reverse(all[at].end.map_or(Time(i64::MAX), |(end, _)| end))
        });
        let only_lists = matches!(said, Affiliations::All(ties) if ties[..] == [Tie::default()]);
        let mut primary = None;
        for tie in said.ties() {
            let at = self.place(tie, &mut own, all)?;
            primary = primary.or(tie.is_primary.then_some(all[at].id));
        }
        let (ending, ended) = match said {
            Affiliations::All(_) if !only_lists => (Ending::Closed, own),
            Affiliations::CutOff => (Ending::Cut, own),
            Affiliations::EndOne(id) => {
                let at = all.iter().position(|it| it.id == *id && self.reaches(it));
                (Ending::Closed, vec![at.ok_or(RegisterError::NoSuchAffiliation)?])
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
        (all.len() <= MAX_AFFILIATIONS).then_some(()).ok_or(RegisterError::TooManyAffiliations)
    }

    fn reaches(&self, affiliation: &Affiliation) -> bool {
        self.tree.is_within(affiliation.unit, self.source.base)
    }

    /// Lays a tie over the one of `unmatched` that it means, or adds it, and says where it stands.
    fn place(
        &self,
        tie: &Tie,
        unmatched: &mut Vec<usize>,
        all: &mut Vec<Affiliation>,
    ) -> Result<usize, RegisterError> {
        let unit =
            tie.unit.as_ref().map(|place| self.source.locate(place, self.tree)).transpose()?;
        let is_same = |it: &Affiliation| {
            tie.kind.is_none_or(|kind| it.kind == Some(kind))
                && unit.is_none_or(|unit| it.unit == unit)
        };
        // One that has no kind on either side has only moved, or gained its kind.
        let is_loose = |it: &Affiliation| tie.kind.is_none() || it.kind.is_none();
        let found = (unmatched.iter().position(|&at| is_same(&all[at])))
            .or_else(|| unmatched.iter().position(|&at| is_loose(&all[at])));
        let at = found.map_or(all.len(), |found| unmatched.remove(found));
        if at == all.len() {
            let (id, source) = (AffiliationId::draw(), self.source.name.clone());
            let (kind, end, sponsor, is_primary) = Default::default();
            all.push(Affiliation { id, source, kind, unit: self.home, end, sponsor, is_primary });
        }
        let it = &mut all[at];
        (it.kind, it.unit) = (tie.kind.or(it.kind), unit.unwrap_or(it.unit));
        let must_end = it.kind.is_some_and(|kind| kind != Kind::Employee);
        let term = days(self.settings.assumed_affiliation_days);
        it.end = match (tie.end, it.end) {
            (End::After(day), _) => Some((self.settings.time_zone.end_of(day), Ending::Stated)),
            (End::Unsaid, Some((_, Ending::Stated))) => it.end,
            _ if !must_end => None,
            (_, Some((end, Ending::Assumed))) if end > self.now + term / 2 => it.end,
            _ => Some((self.now + term, Ending::Assumed)),
        };
        let fallback = must_end.then(|| self.source.name.clone());
        it.sponsor = tie.sponsor.clone().or(it.sponsor.take()).or(fallback);
        Ok(at)
    }

    /// A live one goes before any other, then one with a kind, the one asked for, then the present one.
    fn settle_primary(&self, wanted: Option<AffiliationId>, all: &mut [Affiliation]) {
        let rank = |it: &&Affiliation| {
            (!it.is_live(self.now), it.kind.is_none(), Some(it.id) != wanted, !it.is_primary)
        };
        let primary = affiliation::counting(all).min_by_key(rank).map(|it| it.id);
        all.iter_mut().for_each(|it| it.is_primary = Some(it.id) == primary);
    }
}
