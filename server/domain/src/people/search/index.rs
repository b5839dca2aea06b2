//! The words under which people are found.
//!
//! A person's words lie all over the index, and each costs a page written. So a long import only
//! marks its new people, and their words are added afterwards, in the index's own order.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use cardpass_store::{BulkRows, Lock, Result, row, sql};
use cardpass_system::clock::Time;
use cardpass_system::normalise;

use crate::audit::Change;
use crate::ids::{PersonId, UnitId};
use crate::people::fields::Email;
use crate::people::person::Person;
use crate::state::{AppState, Connection};

/// How many people's words are sorted together. They take about 200 bytes each.
const ROUND: usize = 250_000;
/// How many people are read at once.
const PAGE: u32 = 5000;
/// How many words, or marks, one transaction takes.
const CHUNK: usize = 8192;
/// An import that has touched no mark for this long has been cut off.
const ABANDONED_AFTER: Duration = Duration::from_mins(2);

/// When new people get their words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Indexing {
    Now,
    /// At the next [`catch_up`]. Until then only their number and user name find them.
    Later,
}

/// The mark keeps addresses apart from the words of names.
pub(super) fn mailbox(address: &str) -> String {
    format!("@{}", address.to_lowercase())
}

/// The words under which a person stands in the index, and those of their name in a row.
fn entries(name: &str, email: Option<&str>) -> (BTreeSet<String>, String) {
    let mut words = BTreeSet::from_iter(normalise::words(name));
    if !name.is_ascii() {
        words.extend(normalise::words(&normalise::spelt_out(name)));
    }
    let in_a_row = format!(" {}", Vec::from_iter(words.iter().map(String::as_str)).join(" "));
    words.extend(email.map(mailbox));
    (words, in_a_row)
}

fn entries_of(person: &Person) -> (BTreeSet<String>, String) {
    entries(&person.full_name(), person.record.email.as_ref().map(Email::as_str))
}

/// Takes people out of the index. The caller holds the register's lock.
pub async fn purge(change: &mut Change, people: &[&Person]) -> Result<()> {
    let rows = people
        .iter()
        .flat_map(|it| entries_of(it).0.into_iter().map(|word| row![word.into_bytes(), it.id]));
    let delete = "DELETE FROM person_word WHERE (word, person) IN (SELECT * FROM given)";
    BulkRows::new("word, person", rows).run(delete, change).await?;
    let unmark = "DELETE FROM person_unindexed WHERE person IN (SELECT * FROM given)";
    BulkRows::new("person", people.iter().map(|it| row![it.id])).run(unmark, change).await.map(drop)
}

/// Brings the index up to date with people, each as they were and as they are.
async fn reindex(change: &mut Change, people: &[(Option<&Person>, &Person)]) -> Result<()> {
    let indexed = |it: &Person| (it.unit, it.full_name(), it.record.email.clone());
    let changed =
        people.iter().filter(|(old, new)| old.is_none_or(|old| indexed(old) != indexed(new)));
    let (old, new): (Vec<_>, Vec<_>) = changed.copied().unzip();
    purge(change, &Vec::from_iter(old.into_iter().flatten())).await?;
    let mut rows = Vec::new();
    for person in new {
        let (words, in_a_row) = entries_of(person);
        rows.extend(words.into_iter().map(|word| (word, person.id, person.unit, in_a_row.clone())));
    }
    rows.sort_unstable();
    let rows = rows
        .into_iter()
        .map(|(word, person, unit, all)| row![word.into_bytes(), person, unit, all]);
    let insert = "INSERT INTO person_word (word, person, unit, words) SELECT * FROM given";
    BulkRows::new("word, person, unit, words", rows).run(insert, change).await.map(drop)
}

/// [`reindex`], which may leave the new people for later.
pub async fn update(
    change: &mut Change,
    people: &[(Option<&Person>, &Person)],
    indexing: Indexing,
) -> Result<()> {
    let (later, now): (Vec<_>, Vec<_>) =
        people.iter().copied().partition(|(old, _)| old.is_none() && indexing == Indexing::Later);
    let marks = later.iter().map(|(_, it)| row![it.id, change.now()]);
    let insert = "INSERT INTO person_unindexed (person, since) SELECT * FROM given";
    BulkRows::new("person, since", marks).run(insert, change).await?;
    reindex(change, &now).await
}

/// Whether an import that was cut off has left people without their words.
pub async fn is_abandoned(conn: &mut Connection) -> Result<bool> {
    // An import goes up the ids, so the last mark is its newest. Catching up renews that one.
    let newest = sql("SELECT since FROM person_unindexed ORDER BY person DESC LIMIT 1");
    Ok(newest.value::<Time>(conn).await?.is_some_and(|it| it + ABANDONED_AFTER < conn.now()))
}

/// Gives the marked people their words. It is safe to repeat, and to run beside any change.
/// `progress` hears how many people are done.
pub async fn catch_up(app: &AppState, mut progress: impl FnMut(usize)) -> Result<()> {
    let mut done = 0;
    loop {
        let Round { people, words } = Round::read(&mut app.read()).await?;
        if people.is_empty() {
            return Ok(());
        }
        for (at, chunk) in (0..).step_by(CHUNK).zip(words.chunks(CHUNK)) {
            progress(done + people.len() * at / words.len());
            let rows = chunk.iter().map(|(word, whose)| {
                let (id, unit, in_a_row) = &people[*whose];
                row![word.as_bytes(), *id, *unit, &**in_a_row]
            });
            // Whoever was changed or erased since has lost the mark, and must not get old words.
            let insert = "INSERT INTO person_word (word, person, unit, words)
                SELECT given.* FROM given CROSS JOIN person_unindexed marked
                WHERE marked.person = given.person ON CONFLICT DO NOTHING";
            commit(app, BulkRows::new("word, person, unit, words", rows), insert).await?;
        }
        for chunk in people.chunks(4 * CHUNK) {
            let unmark = "DELETE FROM person_unindexed WHERE person IN (SELECT * FROM given)";
            commit(app, BulkRows::new("person", chunk.iter().map(|it| row![it.0])), unmark).await?;
        }
        done += people.len();
    }
}

async fn commit<const N: usize>(
    app: &AppState,
    rows: BulkRows<N>,
    statement: &'static str,
) -> Result<()> {
    let (mut conn, began) = (app.write().await?, Instant::now());
    conn.lock(Lock::People).await?;
    rows.run(statement, &mut conn).await?;
    let at_work = sql("UPDATE person_unindexed SET since = $1
                       WHERE person = (SELECT max(person) FROM person_unindexed)");
    at_work.bind(conn.now()).run(&mut conn).await?;
    conn.commit().await?;
    app.store().give_way_after(began.elapsed()).await;
    Ok(())
}

/// The first marked people.
#[derive(Default)]
struct Round {
    /// By id, each with their unit and the words of their name in a row.
    people: Vec<(PersonId, UnitId, Box<str>)>,
    /// In the index's order, each with its person's place.
    words: Vec<(Box<str>, usize)>,
}

impl Round {
    async fn read(conn: &mut Connection) -> Result<Self> {
        let mut round = Self::default();
        while round.people.len() < ROUND {
            let select = sql("SELECT p.id, p.unit, p.given_name || ' ' || p.family_name, p.email
                FROM person_unindexed marked CROSS JOIN person p
                WHERE marked.person > $1 AND p.id = marked.person ORDER BY marked.person LIMIT $2");
            let after = round.people.last().map_or(PersonId(0), |it| it.0);
            let rows = select.bind(after).bind(PAGE).all(conn).await?;
            if rows.is_empty() {
                break;
            }
            for mut row in rows {
                let (id, unit, name): (_, _, String) = (row.take()?, row.take()?, row.take()?);
                let (words, in_a_row) = entries(&name, row.maybe::<String>()?.as_deref());
                round.words.extend(words.into_iter().map(|it| (it.into(), round.people.len())));
                round.people.push((id, unit, in_a_row.into()));
            }
        }
        round.words.sort_unstable();
        Ok(round)
    }
}
