//! Answering a search.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use cardpass_pki::NationalId;
use cardpass_store::{BulkRows, Result, row, sql};
use cardpass_system::normalise;

use super::words::email_word;
use crate::ids::PersonId;
use crate::people::fields::Email;
use crate::people::person::Person;
use crate::people::unit::Scope;
use crate::people::{self, lookup};
use crate::state::Connection;

/// The most people that one search returns.
const MAX_FOUND: usize = 25;
/// The most characters in a search.
pub const MAX_QUERY: usize = 254;
/// The most words of a search that count.
const MAX_WORDS: usize = 4;
/// How far a word's people are counted, in order to begin with the rarest word.
const MAX_COUNTED: u32 = 20_000;
/// A number is found by its beginning from this length on.
const LEAST_DIGITS: usize = 4;

/// The most digits in a number that can begin with zeros.
const LONGEST_NUMBER: usize = 13;

/// What a search found.
#[derive(Debug, Default)]
pub struct Found {
    /// The people, sorted by name. One whom the text names exactly comes first.
    pub people: Vec<Person>,
    /// Whether more people match than were returned.
    pub has_more: bool,
}

/// Finds people within `scope` by their number or its beginning, their user name, their e-mail
/// address, or the beginnings of the words of their name. Case and diacritics make no difference.
/// The caller records the search in the audit log (R13).
pub async fn find(conn: &mut Connection, typed: &str, scope: &Scope) -> Result<Found> {
    let typed: String = typed.trim().chars().filter(|c| !c.is_control()).take(MAX_QUERY).collect();
    let named = lookup::named(conn, &typed).await?;
    let words = words_rarest_first(conn, &typed).await?;
    let mut ids = Vec::new();
    for within in scope.patterns() {
        let exact = sql("SELECT p.id FROM person p JOIN unit u ON u.id = p.unit
                         WHERE p.id = $1 AND u.path LIKE $2");
        ids.extend(exact.bind(named).bind(within.as_str()).value::<PersonId>(conn).await?);
        ids.extend(by_short_number(conn, &typed, &within).await?);
        ids.extend(by_number(conn, &typed, &within).await?);
        ids.extend(by_words(conn, &words, &within).await?);
    }
    let mut seen = BTreeSet::new();
    ids.retain(|&id| seen.insert(id));
    let has_more = ids.len() > MAX_FOUND;
    ids.truncate(MAX_FOUND);
    let mut people = people::by_ids(conn, &ids).await?;
    people.sort_by_cached_key(|person| {
        let record = &person.record;
        (
            Some(person.id) != named,
            normalise::for_search(record.family_name().unwrap_or(&record.given_name)),
            normalise::for_search(&record.given_name),
            record.national_id.to_string(),
        )
    });
    Ok(Found { people, has_more })
}

/// Of two words that are equally rare, the longer comes first.
async fn words_rarest_first(conn: &mut Connection, typed: &str) -> Result<Vec<String>> {
    if typed.contains('@') {
        return Ok(vec![email_word(typed)]);
    }
    let mut counted = Vec::new();
    for word in normalise::words(typed).into_iter().take(MAX_WORDS) {
        let select = sql("SELECT count(*) FROM (SELECT 1 FROM person_word
                          WHERE word >= $1 AND word < $2 LIMIT $3) beginning");
        let select = select.bind(word.as_bytes()).bind(after(&word)).bind(MAX_COUNTED);
        let count = select.value::<i64>(conn).await?;
        counted.push((count, Reverse(word.len()), word));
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
    let mut select = select.bind(first.as_bytes()).bind(after(first)).bind(within);
    for index in 0..MAX_WORDS - 1 {
        // A word has only letters and digits, so it needs no escaping.
        let word = others.get(index).map_or("", String::as_str);
        select = select.bind(format!("% {word}%"));
    }
    select.values(conn).await
}

async fn by_number(conn: &mut Connection, typed: &str, within: &str) -> Result<Vec<PersonId>> {
    let id = NationalId::parse(&typed.replace(' ', ""), &conn.settings().issuer.country).ok();
    let Some(id) = id.filter(|id| id.number().len() >= LEAST_DIGITS) else { return Ok(Vec::new()) };
    let select = sql("SELECT id FROM person
                      WHERE national_id >= $1 AND national_id <= $1 || 'ZZZZ'
                          AND national_id LIKE $1 || '%'
                          AND unit IN (SELECT id FROM unit WHERE path LIKE $2)
                      ORDER BY national_id LIMIT 50");
    select.bind(id.as_str()).bind(within).values(conn).await
}

/// Those whose number is the typed one with zeros before it, which spreadsheets drop.
async fn by_short_number(
    conn: &mut Connection,
    typed: &str,
    within: &str,
) -> Result<Vec<PersonId>> {
    let id = NationalId::parse(&typed.replace(' ', ""), &conn.settings().issuer.country);
    let Ok(id) = id else { return Ok(Vec::new()) };
    let lengths = id.number().len() + 1..=LONGEST_NUMBER;
    let padded = lengths.map(|length| format!("{}-{:0>length$}", id.country(), id.number()));
    let select = "SELECT p.id FROM given CROSS JOIN person p JOIN unit u ON u.id = p.unit
                  WHERE p.national_id = wanted AND u.path LIKE pattern";
    let wanted = BulkRows::new("wanted, pattern", padded.map(|number| row![number, within]));
    wanted.run(select, conn).await?.iter().map(|row| row.get("id")).collect()
}

/// Whether anybody but `owner` has this e-mail address, in any unit.
pub async fn is_email_shared(
    conn: &mut Connection,
    address: &Email,
    owner: Option<PersonId>,
) -> Result<bool> {
    let select = sql("SELECT 1 FROM person_word w JOIN person p ON p.id = w.person
                      WHERE w.word = $1 AND ($2 IS NULL OR p.id <> $2) AND p.deleted_at IS NULL
                      LIMIT 1");
    let word = email_word(address.as_str());
    Ok(select.bind(word.as_bytes()).bind(owner).one(conn).await?.is_some())
}

/// A value that sorts just after every word that begins with this one, since UTF-8 has no byte 0xff.
fn after(word: &str) -> Vec<u8> {
    [word.as_bytes(), &[0xff]].concat()
}
