//! Indexing the people whom an import has only marked.
//!
//! A person's words lie all over the index, and each costs a page written. So a long import only
//! marks its new people, and their words are added afterwards, in the index's own order.

use std::time::{Duration, Instant};

use cardpass_store::{BulkRows, Lock, Result, Row, row, sql};
use cardpass_system::clock::Time;

use super::words::Words;
use crate::ids::{PersonId, UnitId};
use crate::state::{AppState, Connection};

/// How many people's words are sorted together. They take about 200 bytes each.
const BATCH: usize = 250_000;
/// How many people are read at once.
const PAGE: u32 = 5000;
/// How many words one transaction inserts.
const WORDS_AT_ONCE: usize = 8192;
/// How many marks one transaction removes.
const MARKS_AT_ONCE: usize = 4 * WORDS_AT_ONCE;
/// An import that has touched no mark for this long has been cut off.
const ABANDONED_AFTER: Duration = Duration::from_mins(2);

/// Adds the marked people to the index. It is safe to repeat, and to run beside any change.
/// `progress` is called with the number of people who are done.
pub async fn catch_up(app: &AppState, mut progress: impl FnMut(usize)) -> Result<()> {
    let mut done = 0;
    loop {
        let Batch { people, words } = Batch::read(&mut app.read()).await?;
        if people.is_empty() {
            return Ok(());
        }
        let mut words_done = 0;
        for chunk in words.chunks(WORDS_AT_ONCE) {
            progress(done + people.len() * words_done / words.len());
            let rows = chunk.iter().map(|word| {
                let person = &people[word.person_index];
                row![word.text.as_bytes(), person.id, person.unit, &*person.name_line]
            });
            // Whoever was changed or erased since has lost the mark, and must not get old words.
            let insert = "INSERT INTO person_word (word, person, unit, words)
                SELECT given.* FROM given CROSS JOIN person_unindexed marked
                WHERE marked.person = given.person ON CONFLICT DO NOTHING";
            commit(app, BulkRows::new("word, person, unit, words", rows), insert).await?;
            words_done += chunk.len();
        }
        for chunk in people.chunks(MARKS_AT_ONCE) {
            let ids = chunk.iter().map(|person| row![person.id]);
            let unmark = "DELETE FROM person_unindexed WHERE person IN (SELECT * FROM given)";
            commit(app, BulkRows::new("person", ids), unmark).await?;
        }
        done += people.len();
    }
}

/// Whether an import that was cut off has left people out of the index.
pub async fn is_abandoned(conn: &mut Connection) -> Result<bool> {
    // An import goes up the ids, so the last mark is its newest. Catching up renews that one.
    let select = sql("SELECT since FROM person_unindexed ORDER BY person DESC LIMIT 1");
    let newest = select.value::<Time>(conn).await?;
    Ok(newest.is_some_and(|since| since + ABANDONED_AFTER < conn.now()))
}

/// Runs one statement in a transaction of its own, and then lets other writers have a turn.
async fn commit<const N: usize>(
    app: &AppState,
    rows: BulkRows<N>,
    statement: &'static str,
) -> Result<()> {
    let mut conn = app.write().await?;
    let began = Instant::now();
    conn.lock(Lock::People).await?;
    rows.run(statement, &mut conn).await?;
    let renew = sql("UPDATE person_unindexed SET since = $1
                     WHERE person = (SELECT max(person) FROM person_unindexed)");
    renew.bind(conn.now()).run(&mut conn).await?;
    conn.commit().await?;
    app.store().give_way_after(began.elapsed()).await;
    Ok(())
}

/// The first marked people, with their words.
#[derive(Default)]
struct Batch {
    /// In the order of their ids.
    people: Vec<MarkedPerson>,
    /// In the index's order.
    words: Vec<Word>,
}

struct MarkedPerson {
    id: PersonId,
    unit: UnitId,
    name_line: Box<str>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Word {
    text: Box<str>,
    /// Where its person is in [`Batch::people`].
    person_index: usize,
}

impl Batch {
    async fn read(conn: &mut Connection) -> Result<Self> {
        let mut batch = Self::default();
        while batch.people.len() < BATCH {
            let select = sql(
                "SELECT p.id, p.unit, p.given_name || ' ' || p.family_name AS full_name, p.email
                FROM person_unindexed marked CROSS JOIN person p
                WHERE marked.person > $1 AND p.id = marked.person ORDER BY marked.person LIMIT $2",
            );
            let after = batch.people.last().map_or(PersonId(0), |person| person.id);
            let rows = select.bind(after).bind(PAGE).all(conn).await?;
            if rows.is_empty() {
                break;
            }
            for row in rows {
                batch.add(&row)?;
            }
        }
        batch.words.sort_unstable();
        Ok(batch)
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        let name: String = row.get("full_name")?;
        let email: Option<String> = row.optional("email")?;
        let Words { all, name_line } = Words::new(&name, email.as_deref());
        let person_index = self.people.len();
        self.words.extend(all.into_iter().map(|word| Word { text: word.into(), person_index }));
        self.people.push(MarkedPerson {
            id: row.get("id")?,
            unit: row.get("unit")?,
            name_line: name_line.into(),
        });
        Ok(())
    }
}
