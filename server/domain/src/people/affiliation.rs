//! A person's affiliations with units (R1), and when they end.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use cardpass_pki::NationalId;
use cardpass_store::{BulkRows, Result, Row, row, sql};
use cardpass_system::clock::{Time, days};

pub use super::affiliation_kinds::{Ending, Kind};
use super::unit::Tree;
use super::update::PeopleLock;
use crate::audit::Change;
use crate::config::Settings;
use crate::ids::{AffiliationId, PersonId, UnitId};
use crate::state::Connection;

/// The source of a file that was given no name.
pub const UNNAMED_FILE: &str = "file";

/// One affiliation. It is kept after its end.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Affiliation {
    /// Its id.
    pub id: AffiliationId,
    /// The name of the source that keeps it.
    pub source: String,
    /// `None` where the source only lists the person.
    pub kind: Option<Kind>,
    /// The unit that the person is affiliated with.
    pub unit: UnitId,
    /// When it ends, and where that date comes from.
    pub end: Option<(Time, Ending)>,
    /// Who vouches for the person.
    pub sponsor: Option<String>,
    /// Whether it is the person's main affiliation.
    pub is_primary: bool,
}

impl Affiliation {
    /// Whether it has not ended.
    pub fn is_live(&self, now: Time) -> bool {
        self.end.is_none_or(|(at, _)| now < at)
    }

    /// The affiliation, as it is handed out.
    pub fn to_json(&self, tree: &Tree) -> serde_json::Value {
        serde_json::json!({
            "id": self.id.to_string(),
            "kind": self.kind,
            "unit": tree.full_name(self.unit),
            "ends_at": self.end.map(|(at, _)| at),
            "sponsor": self.sponsor,
            "source": self.source,
            "primary": self.is_primary,
        })
    }

    fn grace(&self, settings: &Settings) -> Duration {
        if matches!(self.end, Some((_, Ending::Cut))) {
            return Duration::ZERO;
        }
        days(match self.kind {
            Some(Kind::Employee) | None => settings.lifecycle.grace_days_employee,
            Some(Kind::Associate) => settings.lifecycle.grace_days_associate,
            Some(Kind::Student) => settings.lifecycle.grace_days_student,
            Some(Kind::Guest) => settings.lifecycle.grace_days_guest,
        })
    }

    fn read(row: &Row) -> Result<Self> {
        let ends_at: Option<Time> = row.optional("ends_at")?;
        Ok(Self {
            id: row.get("id")?,
            source: row.get("source")?,
            kind: row.optional("kind")?,
            unit: row.get("unit")?,
            end: ends_at.zip(row.optional("ending")?),
            sponsor: row.optional("sponsor")?,
            is_primary: row.get("is_primary")?,
        })
    }
}

/// The affiliations that decide a person's life cycle.
///
/// One without a kind only says that a source lists the person. It does not count if the same
/// source also gives one with a kind. If it comes from a file without a name, which may have been
/// a first load, it does not count beside one from any other source either.
pub(crate) fn counting(all: &[Affiliation]) -> impl Iterator<Item = &Affiliation> + Clone {
    all.iter().filter(|affiliation| {
        affiliation.kind.is_some() || !all.iter().any(|other| supersedes(other, affiliation))
    })
}

fn supersedes(other: &Affiliation, listing: &Affiliation) -> bool {
    if other.source == listing.source {
        other.kind.is_some()
    } else {
        listing.source == UNNAMED_FILE
    }
}

/// The kinds of the affiliations that have not ended.
pub(crate) fn live_kinds(all: &[Affiliation], now: Time) -> impl Iterator<Item = Kind> {
    let live = all.iter().filter(move |affiliation| affiliation.is_live(now));
    live.filter_map(|affiliation| affiliation.kind)
}

/// When the last affiliation that counts ends. `None` if there is none, or if one has no end.
pub(crate) fn last_end(all: &[Affiliation]) -> Option<Time> {
    let mut last = None;
    for affiliation in counting(all) {
        let (end, _) = affiliation.end?;
        last = last.max(Some(end));
    }
    last
}

/// When the last grace period ends, unless staff extend it. `None` if there is no affiliation, or
/// if one that counts has no end.
pub fn grace_end(all: &[Affiliation], settings: &Settings) -> Option<Time> {
    let mut last = None;
    for affiliation in counting(all) {
        let (end, _) = affiliation.end?;
        last = last.max(Some(end + affiliation.grace(settings)));
    }
    last
}

/// [`grace_end`] as it would be if staff ended one of the affiliations now.
pub fn grace_end_without(
    conn: &Connection,
    all: &[Affiliation],
    ended: AffiliationId,
) -> Option<Time> {
    let mut all = all.to_vec();
    for affiliation in all.iter_mut().filter(|affiliation| affiliation.id == ended) {
        affiliation.end = Some((conn.now(), Ending::Closed));
    }
    grace_end(&all, conn.settings())
}

/// A person's affiliations, the primary one first.
pub async fn of(conn: &mut Connection, person: PersonId) -> Result<Vec<Affiliation>> {
    Ok(of_all(conn, &[person]).await?.remove(&person).unwrap_or_default())
}

/// The affiliations of each of these people who has any, the primary one first.
pub async fn of_all(
    conn: &mut Connection,
    people: &[PersonId],
) -> Result<HashMap<PersonId, Vec<Affiliation>>> {
    let select = "SELECT person, id, source, kind, unit, ends_at, ending, sponsor, is_primary
                  FROM given CROSS JOIN affiliation WHERE person = wanted";
    let mut found: HashMap<_, Vec<_>> = HashMap::new();
    let wanted = BulkRows::new("wanted", people.iter().map(|&id| row![id]));
    for row in wanted.run(select, conn).await? {
        found.entry(row.get("person")?).or_default().push(Affiliation::read(&row)?);
    }
    for affiliations in found.values_mut() {
        affiliations.sort_by_key(|affiliation| (!affiliation.is_primary, affiliation.id));
    }
    Ok(found)
}

/// The people who are not deleted, and have an affiliation from a source that lasted beyond
/// `after`, within the unit of this path.
pub async fn listed_by(
    conn: &mut Connection,
    source: &str,
    path: &str,
    after: Time,
) -> Result<HashSet<NationalId>> {
    let mut people = HashSet::new();
    let mut last = PersonId(0);
    loop {
        let select = sql("SELECT a.person, p.national_id FROM affiliation a CROSS JOIN person p
                          WHERE a.person > $1 AND a.source = $2
                              AND (a.ends_at IS NULL OR a.ends_at > $4)
                              AND a.unit IN (SELECT id FROM unit WHERE path LIKE $3)
                              AND p.id = a.person AND p.deleted_at IS NULL
                          ORDER BY a.person LIMIT 5000");
        let select = select.bind(last).bind(source).bind(format!("{path}%")).bind(after);
        let rows = select.all(conn).await?;
        if rows.is_empty() {
            return Ok(people);
        }
        for row in rows {
            last = row.get("person")?;
            people.insert(row.get_parsed("national_id", "national id")?);
        }
    }
}

/// How many affiliations of a source lasted beyond `after`, up to `most`.
pub async fn count(conn: &mut Connection, source: &str, after: Time, most: u32) -> Result<u32> {
    let select = sql("SELECT count(*) FROM (SELECT 1 FROM affiliation
                      WHERE source = $1 AND (ends_at IS NULL OR ends_at > $2) LIMIT $3) found");
    Ok(select.bind(source).bind(after).bind(most).value(conn).await?.unwrap_or(0))
}

/// For each source, how many people it has switched off since then, and not on again.
pub async fn switched_off(conn: &mut Connection, since: Time) -> Result<Vec<(String, u32)>> {
    let select = sql("SELECT source, count(DISTINCT person) AS people FROM affiliation
                      WHERE ending = 'cut' AND ends_at > $1 GROUP BY source ORDER BY source");
    let rows = select.bind(since).all(conn).await?;
    rows.into_iter().map(|row| Ok((row.get("source")?, row.get("people")?))).collect()
}

/// Stores new and changed affiliations, each given with its person.
pub(crate) async fn save(
    change: &mut Change,
    _people_lock: PeopleLock,
    changed: &[(PersonId, &Affiliation)],
) -> Result<()> {
    let rows = changed.iter().map(|&(person, affiliation)| {
        let Affiliation { id, source, kind, unit, end, sponsor, is_primary } = affiliation;
        let (ends_at, ending) = end.unzip();
        row![
            person,
            *id,
            source.as_str(),
            *kind,
            *unit,
            ends_at,
            ending,
            sponsor.as_deref(),
            *is_primary
        ]
    });
    let upsert = "INSERT INTO affiliation
                      (person, id, source, kind, unit, ends_at, ending, sponsor, is_primary)
                  SELECT * FROM given WHERE true
                  ON CONFLICT (person, id) DO UPDATE SET kind = excluded.kind, unit = excluded.unit,
                      ends_at = excluded.ends_at, ending = excluded.ending,
                      sponsor = excluded.sponsor, is_primary = excluded.is_primary";
    let columns = "person, id, source, kind, unit, ends_at, ending, sponsor, is_primary";
    BulkRows::new(columns, rows).run(upsert, change).await?;
    Ok(())
}
