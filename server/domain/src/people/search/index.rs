//! Keeping the search index in step with changes to people.

use cardpass_store::{BulkRows, Result, row};

use super::words::Words;
use crate::audit::Change;
use crate::ids::{PersonId, UnitId};
use crate::people::person::Person;
use crate::people::update::PeopleLock;

/// When new people are added to the index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Indexing {
    /// In the same transaction.
    Now,
    /// At the next [`catch_up`](super::catch_up()). Until then only their number and user name
    /// find them.
    Later,
}

/// A row of `person_word`. Rows sort in the index's order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct IndexRow {
    word: String,
    person: PersonId,
    unit: UnitId,
    name_line: String,
}

/// Brings the index up to date with people, each given as they were and as they are.
pub async fn update(
    change: &mut Change,
    people_lock: PeopleLock,
    people: &[(Option<&Person>, &Person)],
    indexing: Indexing,
) -> Result<()> {
    let mut marks = Vec::new();
    let mut to_remove = Vec::new();
    let mut to_insert = Vec::new();
    for &(old, new) in people {
        match old {
            None if indexing == Indexing::Later => marks.push(row![new.id, change.now()]),
            None => to_insert.push(new),
            Some(old) if is_indexed_alike(old, new) => {}
            Some(old) => {
                to_remove.push(old);
                to_insert.push(new);
            }
        }
    }
    let mark = "INSERT INTO person_unindexed (person, since) SELECT * FROM given";
    BulkRows::new("person, since", marks).run(mark, change).await?;
    purge(change, people_lock, &to_remove).await?;
    insert(change, &to_insert).await
}

/// Takes people out of the index.
pub async fn purge(
    change: &mut Change,
    _people_lock: PeopleLock,
    people: &[&Person],
) -> Result<()> {
    let rows = people.iter().flat_map(|person| {
        Words::of(person).all.into_iter().map(|word| row![word.into_bytes(), person.id])
    });
    let delete = "DELETE FROM person_word WHERE (word, person) IN (SELECT * FROM given)";
    BulkRows::new("word, person", rows).run(delete, change).await?;
    let ids = people.iter().map(|person| row![person.id]);
    let unmark = "DELETE FROM person_unindexed WHERE person IN (SELECT * FROM given)";
    BulkRows::new("person", ids).run(unmark, change).await?;
    Ok(())
}

async fn insert(change: &mut Change, people: &[&Person]) -> Result<()> {
    let mut rows = Vec::new();
    for person in people {
        let Words { all, name_line } = Words::of(person);
        for word in all {
            let name_line = name_line.clone();
            rows.push(IndexRow { word, person: person.id, unit: person.unit, name_line });
        }
    }
    rows.sort_unstable();
    let rows = rows
        .into_iter()
        .map(|row| row![row.word.into_bytes(), row.person, row.unit, row.name_line]);
    let insert = "INSERT INTO person_word (word, person, unit, words) SELECT * FROM given";
    BulkRows::new("word, person, unit, words", rows).run(insert, change).await?;
    Ok(())
}

fn is_indexed_alike(old: &Person, new: &Person) -> bool {
    old.unit == new.unit
        && old.full_name() == new.full_name()
        && old.record.email == new.record.email
}
