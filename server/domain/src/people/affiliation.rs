//! What ties a person to a unit (R1), and until when.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use cardpass_pki::NationalId;
use cardpass_store::{BulkRows, Result, named, row, sql};
use cardpass_system::clock::{Time, days};

use super::unit::Tree;
use crate::audit::{self, Change, Event};
use crate::config::Settings;
use crate::ids::{AffiliationId, PersonId, UnitId};
use crate::state::Connection;

/// The source of a file that was given no name.
pub const UNNAMED_FILE: &str = "file";

named! {
    /// What a person is to a unit. The other names are eduPerson's.
    pub enum Kind {
        Employee = "employee" | "staff" | "faculty",
        Associate = "associate" | "affiliate",
        Student = "student",
        Guest = "guest",
    }
}

named! {
    /// How an affiliation came by its end.
    pub enum Ending {
        /// Its source gave the date.
        Stated = "stated",
        /// Its source gave none. It is put off for as long as the source lists the person.
        Assumed = "assumed",
        /// Its source no longer lists it, or staff ended it.
        Closed = "closed",
        /// Its source switched the person off, so no grace period follows.
        Cut = "cut",
    }
}

/// One affiliation. It is kept after its end.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Affiliation {
    pub id: AffiliationId,
    /// The name of the source that keeps it.
    pub source: String,
    /// `None` where the source only lists the person.
    pub kind: Option<Kind>,
    pub unit: UnitId,
    pub end: Option<(Time, Ending)>,
    pub sponsor: Option<String>,
    pub is_primary: bool,
}

impl Affiliation {
    /// Whether it has not ended.
    pub fn is_live(&self, now: Time) -> bool {
        self.end.is_none_or(|(at, _)| now < at)
    }

    /// The affiliation, as it is handed out.
    pub fn to_json(&self, tree: &Tree) -> serde_json::Value {
        serde_json::json!({"id": self.id.to_string(), "kind": self.kind, "unit": tree.full_name(self.unit),
            "ends_at": self.end.map(|(at, _)| at), "sponsor": self.sponsor, "source": self.source,
            "primary": self.is_primary})
    }

    /// The event from which a restore sets it again.
    pub fn event(&self, person: PersonId) -> Event {
        let mut event = Event::new(audit::Kind::AffiliationChanged).about(person);
        event = event.with("affiliation", self.id).with("source", &self.source);
        if let Some((end, ending)) = self.end {
            event = event.with("until", end).with("ending", ending);
        }
        if let Some(kind) = self.kind {
            event = event.personal("kind", kind);
        }
        event.personal("unit", self.unit)
    }

    fn grace(&self, settings: &Settings) -> Duration {
        days(match self.kind {
            _ if matches!(self.end, Some((_, Ending::Cut))) => 0,
            Some(Kind::Employee) | None => settings.lifecycle.grace_days_employee,
            Some(Kind::Associate) => settings.lifecycle.grace_days_associate,
            Some(Kind::Student) => settings.lifecycle.grace_days_student,
            Some(Kind::Guest) => settings.lifecycle.grace_days_guest,
        })
    }
}

/// Those on which the person's life cycle hangs. A listing gives way to an affiliation from the
/// same source. One from a file without a name, which may have been a first load, gives way to all.
pub fn counting(all: &[Affiliation]) -> impl Iterator<Item = &Affiliation> + Clone {
    let yields = move |listing: &Affiliation| {
        all.iter().any(|it| match it.source == listing.source {
            true => it.kind.is_some(),
            false => listing.source == UNNAMED_FILE,
        })
    };
    all.iter().filter(move |it| it.kind.is_some() || !yields(it))
}

/// When the last ends, if there is one and all do.
pub fn last_end(all: &[Affiliation]) -> Option<Time> {
    counting(all).try_fold(None, |last, it| Some(last.max(Some(it.end?.0)))).flatten()
}

/// When the last grace period ends, without an extension.
pub fn grace_end(all: &[Affiliation], settings: &Settings) -> Option<Time> {
    let later =
        |last: Option<Time>, it: &Affiliation| Some(last.max(Some(it.end?.0 + it.grace(settings))));
    counting(all).try_fold(None, later).flatten()
}

/// A person's affiliations, the primary one first.
pub async fn of(conn: &mut Connection, person: PersonId) -> Result<Vec<Affiliation>> {
    Ok(of_all(conn, &[person]).await?.remove(&person).unwrap_or_default())
}

/// The same for each of these people who has any.
pub async fn of_all(
    conn: &mut Connection,
    people: &[PersonId],
) -> Result<HashMap<PersonId, Vec<Affiliation>>> {
    let select = "SELECT person, id, source, kind, unit, ends_at, ending, sponsor, is_primary
                  FROM given CROSS JOIN affiliation WHERE person = wanted";
    let mut found: HashMap<_, Vec<_>> = HashMap::new();
    for mut row in
        BulkRows::new("wanted", people.iter().map(|&id| row![id])).run(select, conn).await?
    {
        found.entry(row.take()?).or_default().push(Affiliation {
            id: row.take()?,
            source: row.take()?,
            kind: row.maybe()?,
            unit: row.take()?,
            end: row.maybe()?.zip(row.maybe()?),
            sponsor: row.maybe()?,
            is_primary: row.take()?,
        });
    }
    found.values_mut().for_each(|all| all.sort_by_key(|it| (!it.is_primary, it.id)));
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
        for mut row in rows {
            last = row.take()?;
            people.insert(row.parsed("national id")?);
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
    let select = sql("SELECT source, count(DISTINCT person) FROM affiliation
                      WHERE ending = 'cut' AND ends_at > $1 GROUP BY source ORDER BY source");
    let rows = select.bind(since).all(conn).await?;
    rows.into_iter().map(|mut row| Ok((row.take()?, row.take()?))).collect()
}

/// Stores new and changed ones.
pub(crate) async fn save(change: &mut Change, changed: &[(PersonId, &Affiliation)]) -> Result<()> {
    let rows = changed.iter().map(|&(person, it)| {
        let ((at, how), sponsor) = (it.end.unzip(), it.sponsor.as_deref());
        row![person, it.id, it.source.as_str(), it.kind, it.unit, at, how, sponsor, it.is_primary]
    });
    let upsert = "INSERT INTO affiliation
                      (person, id, source, kind, unit, ends_at, ending, sponsor, is_primary)
                  SELECT * FROM given WHERE true
                  ON CONFLICT (person, id) DO UPDATE SET kind = excluded.kind, unit = excluded.unit,
                      ends_at = excluded.ends_at, ending = excluded.ending,
                      sponsor = excluded.sponsor, is_primary = excluded.is_primary";
    BulkRows::new("a, b, c, d, e, f, g, h, i", rows).run(upsert, change).await.map(drop)
}
