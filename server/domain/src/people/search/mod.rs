//! Finding people by a part of their name or number, or by their e-mail address.

mod index;

use std::collections::BTreeSet;

use cardpass_pki::NationalId;
use cardpass_store::{Result, sql};
use cardpass_system::normalise;

pub use index::{Indexing, catch_up, is_abandoned, purge, update};

use super::fields::Record;
use super::lookup;
use super::person::Person;
use super::unit::Scope;
use crate::ids::PersonId;
use crate::state::Connection;

/// The most people that one search returns.
const MAX_FOUND: usize = 25;
/// The most characters in a search.
const MAX_QUERY: usize = 254;
/// The most words of a search that count.
const MAX_WORDS: usize = 4;
/// How far a word's people are counted, in order to begin with the rarest word.
const ENOUGH: u32 = 20_000;
/// A number is found by its beginning from this length on.
const LEAST_DIGITS: usize = 4;

/// What a search found.
#[derive(Debug, Default)]
#[allow(missing_docs)]
pub struct Found {
    /// By name.
    pub people: Vec<Person>,
    pub has_more: bool,
}

/// The people within `scope` whom the text names, or in whose name each of its words begins one.
/// Case and diacritics make no difference. The caller puts the view on record (R13).
pub async fn find(conn: &mut Connection, typed: &str, scope: &Scope) -> Result<Found> {
    let typed = String::from_iter(typed.trim().chars().filter(|c| !c.is_control()).take(MAX_QUERY));
    let (named, words) = (lookup::named(conn, &typed).await?, rarest_first(conn, &typed).await?);
    let mut ids = Vec::new();
    for within in scope.patterns() {
        let exact = sql("SELECT p.id FROM person p JOIN unit u ON u.id = p.unit
                         WHERE p.id = $1 AND u.path LIKE $2");
        ids.extend(exact.bind(named).bind(within.as_str()).value::<PersonId>(conn).await?);
        ids.extend(by_number(conn, &typed, &within).await?);
        ids.extend(by_words(conn, &words, &within).await?);
    }
    let mut seen = BTreeSet::new();
    ids.retain(|&id| seen.insert(id));
    let mut people = super::by_ids(conn, &ids[..ids.len().min(MAX_FOUND)]).await?;
    people.sort_by_cached_key(|it| {
        let Record { given_name, national_id, .. } = &it.record;
        (
            Some(it.id) != named,
            normalise::for_search(it.record.family_name().unwrap_or(given_name)),
            normalise::for_search(given_name),
            national_id.to_string(),
        )
    });
    Ok(Found { people, has_more: ids.len() > MAX_FOUND })
}

async fn rarest_first(conn: &mut Connection, typed: &str) -> Result<Vec<String>> {
    if typed.contains('@') {
        return Ok(vec![index::mailbox(typed)]);
    }
    let mut counted = Vec::new();
    for word in normalise::words(typed).into_iter().take(MAX_WORDS) {
        let count = sql("SELECT count(*) FROM (SELECT 1 FROM person_word
                         WHERE word >= $1 AND word < $2 LIMIT $3) beginning");
        let count = count.bind(word.as_bytes()).bind(after(&word)).bind(ENOUGH).value::<i64>(conn);
        counted.push((count.await?, std::cmp::Reverse(word.len()), word));
    }
    counted.sort();
    Ok(counted.into_iter().map(|(.., word)| word).collect())
}

async fn by_words(conn: &mut Connection, words: &[String], within: &str) -> Result<Vec<PersonId>> {
    let Some((first, others)) = words.split_first() else { return Ok(Vec::new()) };
    let select = sql("SELECT person FROM person_word WHERE word >= $1 AND word < $2
                          AND unit IN (SELECT id FROM unit WHERE path LIKE $3)
                          AND words LIKE $4 AND words LIKE $5 AND words LIKE $6
                      ORDER BY word, person LIMIT 200");
    // A word has only letters and digits, so it needs no escaping.
    let patterns = (0..MAX_WORDS - 1)
        .map(|place| format!("% {}%", others.get(place).map_or("", String::as_str)));
    let select = patterns
        .fold(select.bind(first.as_bytes()).bind(after(first)).bind(within), |it, pattern| {
            it.bind(pattern)
        });
    select.all(conn).await?.into_iter().map(|mut row| row.take()).collect()
}

async fn by_number(conn: &mut Connection, typed: &str, within: &str) -> Result<Vec<PersonId>> {
    let id = NationalId::parse(&typed.replace(' ', ""), &conn.settings().issuer.country).ok();
    let Some(id) = id.filter(|id| id.number().len() >= LEAST_DIGITS) else { return Ok(Vec::new()) };
    let select =
        sql("SELECT id FROM person WHERE national_id >= $1 AND national_id <= $1 || 'ZZZZ'
                          AND national_id LIKE $1 || '%'
                          AND unit IN (SELECT id FROM unit WHERE path LIKE $2)
                      ORDER BY national_id LIMIT 50");
    select
        .bind(id.as_str())
        .bind(within)
        .all(conn)
        .await?
        .into_iter()
        .map(|mut row| row.take())
        .collect()
}

/// What sorts just behind every word that begins with this one. UTF-8 has no such byte.
fn after(word: &str) -> Vec<u8> {
    [word.as_bytes(), &[0xff]].concat()
}
