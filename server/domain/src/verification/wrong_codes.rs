//! Wrong codes, counted for each person at each party, so that no party locks anybody out of
//! another (R8), and for the person across parties (NIST SP 800-63B).

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::time::Duration;

use cardpass_store::{BulkRows, Result, Row, row, sql};
use cardpass_system::clock::Time;

use super::verdict::Reason;
use crate::audit::{Change, Event, Kind, LockedPeople, LockedPerson};
use crate::ids::{PartyId, PersonId};
use crate::state::Connection;

const GUESSES_BEFORE_A_WAIT: usize = 5;
const WINDOW: Duration = Duration::from_mins(15);
const FIRST_WAIT: Duration = Duration::from_mins(15);
const LONGEST_WAIT: Duration = Duration::from_hours(24);
/// Wrong codes between two refills. No right code gives any back.
const ALLOWANCE: u32 = 50;
const WARNING_AT: u32 = 40;

/// Wrong codes in a row, at all parties together. One party's allowance cannot reach it.
const IN_A_ROW_ANYWHERE: u32 = 100;

/// A person's wrong codes, at each party that has had any.
#[derive(Debug, Default)]
pub struct Account {
    parties: BTreeMap<PartyId, Guesses>,
    changed: BTreeSet<PartyId>,
}

/// One person's wrong codes at one party.
#[derive(Debug, Clone, Default, PartialEq)]
struct Guesses {
    /// Wrong codes since the last right one at this party.
    in_a_row: u32,
    /// The times of the last few.
    recent: Vec<Time>,
    /// Waits since the last right code.
    waits: u32,
    wait_until: Time,
    /// Wrong codes since the last refill.
    spent: u32,
    /// Wrong codes since the last right one at any party.
    since_accepted: u32,
}

/// What a wrong code brought about.
#[derive(Debug, Clone, Copy)]
pub struct Consequences {
    /// The end of the wait that it has begun, if any.
    pub wait_until: Option<Time>,
    /// Set when the holder should hear how much of the allowance is left.
    pub allowance_left: Option<u32>,
    /// Whether no party takes a code now.
    pub is_blocked_everywhere: bool,
}

impl Account {
    /// Why no code may be looked at now at a party.
    pub fn restriction(&self, party: PartyId, now: Time) -> Option<Reason> {
        if self.left() == 0 {
            return Some(Reason::Blocked);
        }
        self.parties.get(&party)?.restriction(now)
    }

    pub fn count_right(&mut self, party: PartyId) {
        for (&each, guesses) in &mut self.parties {
            let before = guesses.clone();
            guesses.since_accepted = 0;
            if each == party {
                guesses.count_right();
            }
            if *guesses != before {
                self.changed.insert(each);
            }
        }
    }

    pub fn count_wrong(&mut self, party: PartyId, now: Time) -> Consequences {
        self.changed.insert(party);
        let consequences = self.parties.entry(party).or_default().count_wrong(now);
        Consequences { is_blocked_everywhere: self.left() == 0, ..consequences }
    }

    /// How many more wrong codes in a row all parties together take.
    fn left(&self) -> u32 {
        let in_a_row = self.parties.values().map(|guesses| guesses.since_accepted).sum();
        IN_A_ROW_ANYWHERE.saturating_sub(in_a_row)
    }
}

impl Guesses {
    fn restriction(&self, now: Time) -> Option<Reason> {
        if self.spent >= ALLOWANCE {
            return Some(Reason::Blocked);
        }
        let retry_after = (self.wait_until.since(now).as_millis() as u64).div_ceil(1000);
        (retry_after > 0).then_some(Reason::Throttled { retry_after })
    }

    /// Which wrong code from now on begins a wait: 1 for the very next.
    fn until_a_wait(&self, now: Time) -> u32 {
        let mut guesses = self.clone();
        let mut count = 1;
        while guesses.count_wrong(now).wait_until.is_none() {
            count += 1;
        }
        count
    }

    fn count_right(&mut self) {
        self.in_a_row = 0;
        self.waits = 0;
    }

    fn count_wrong(&mut self, now: Time) -> Consequences {
        self.since_accepted += 1;
        self.in_a_row += 1;
        self.spent += 1;
        // A time far in the future comes from a wrong clock, and is dropped too.
        self.recent.retain(|&earlier| now.since(earlier) < WINDOW && earlier < now + WINDOW);
        self.recent.push(now);
        let count = self.recent.len().max(self.in_a_row as usize);
        let mut wait_until = None;
        if count >= GUESSES_BEFORE_A_WAIT || self.waits > 0 {
            let wait = FIRST_WAIT.saturating_mul(2_u32.saturating_pow(self.waits));
            self.waits += 1;
            self.wait_until = now + wait.min(LONGEST_WAIT);
            wait_until = Some(self.wait_until);
        }
        let is_news = self.spent == WARNING_AT || self.spent == ALLOWANCE;
        let allowance_left = is_news.then(|| ALLOWANCE - self.spent);
        Consequences { wait_until, allowance_left, is_blocked_everywhere: false }
    }
}

/// Ends a person's wait and refills their allowance, at one party or at all. Returns at how many
/// parties there was anything to clear.
pub async fn clear_wrong_codes(
    change: &mut Change,
    person: PersonId,
    party: Option<PartyId>,
) -> Result<usize> {
    let locked = change.lock_person(person).await?;
    clear(change, locked, party).await
}

/// [`clear_wrong_codes`], for a person who is locked already.
pub(super) async fn clear(
    change: &mut Change,
    locked: LockedPerson,
    party: Option<PartyId>,
) -> Result<usize> {
    let person = locked.id();
    let delete = sql("DELETE FROM guesses WHERE person = $1 AND party = coalesce($2, party)
                      RETURNING party, spent");
    let rows = delete.bind(person).bind(party).all(change).await?;
    let count = rows.len();
    for row in rows {
        let party: PartyId = row.get("party")?;
        let spent: u32 = row.get("spent")?;
        let event = Event::new(Kind::AllowanceRefilled).about(person);
        change.record(event.with("party", party).with("spent", spent));
    }
    Ok(count)
}

/// A party at which wrong codes were typed in a person's name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Allowance {
    /// The party.
    pub party: PartyId,
    /// Its name, or the issuer's for the portal.
    pub party_name: String,
    /// How many it has had since the last refill.
    pub wrong: u32,
    /// How many more wrong codes it takes.
    pub left: u32,
    /// After how many more it makes the person wait.
    pub until_a_wait: u32,
    /// How long the person must wait there. Zero if there is no wait.
    pub wait: Duration,
}

/// A person's allowances that are not full: first where no code is taken, then the most used.
pub async fn allowances(
    conn: &mut Connection,
    person: PersonId,
    now: Time,
) -> Result<Vec<Allowance>> {
    let select = sql("SELECT g.party, coalesce(p.name, $2) AS party_name, g.spent, g.wait_until
                      FROM guesses g LEFT JOIN relying_party p ON p.id = g.party
                      WHERE g.person = $1 AND g.spent > 0");
    let account = load(conn, &[person]).await?.remove(&person).unwrap_or_default();
    let left_anywhere = account.left();
    let read = |row: Row| {
        let party = row.get("party")?;
        let guesses = account.parties.get(&party).cloned().unwrap_or_default();
        let wrong = row.get("spent")?;
        let wait_until: Time = row.get("wait_until")?;
        Ok(Allowance {
            party,
            until_a_wait: guesses.until_a_wait(now),
            party_name: row.get("party_name")?,
            wrong,
            left: ALLOWANCE.saturating_sub(wrong).min(left_anywhere),
            wait: wait_until.since(now),
        })
    };
    let rows =
        select.bind(person).bind(conn.settings().issuer.issuer_name.as_str()).all(conn).await?;
    let mut all = rows.into_iter().map(read).collect::<Result<Vec<_>>>()?;
    all.sort_by_key(|allowance| {
        let takes_codes = allowance.left > 0 && allowance.wait.is_zero();
        (takes_codes, allowance.left, allowance.party_name.clone())
    });
    Ok(all)
}

/// The counts of those people who have any.
pub async fn load(
    conn: &mut Connection,
    people: &[PersonId],
) -> Result<HashMap<PersonId, Account>> {
    let select = "SELECT person, party, in_a_row, recent, waits, wait_until, spent, since_accepted
                  FROM given CROSS JOIN guesses WHERE person = wanted";
    let times = |bytes: Vec<u8>| {
        bytes.as_chunks().0.iter().map(|&time| Time(i64::from_be_bytes(time))).collect()
    };
    let mut accounts: HashMap<PersonId, Account> = HashMap::new();
    let given = BulkRows::new("wanted", people.iter().map(|&id| row![id]));
    for row in given.run(select, conn).await? {
        let person = row.get("person")?;
        let party = row.get("party")?;
        let guesses = Guesses {
            in_a_row: row.get("in_a_row")?,
            recent: times(row.get("recent")?),
            waits: row.get("waits")?,
            wait_until: row.get("wait_until")?,
            spent: row.get("spent")?,
            since_accepted: row.get("since_accepted")?,
        };
        accounts.entry(person).or_default().parties.insert(party, guesses);
    }
    Ok(accounts)
}

/// Stores the counts that have changed.
pub async fn save(
    change: &mut Change,
    _locked: &LockedPeople,
    accounts: &HashMap<PersonId, Account>,
) -> Result<()> {
    let mut rows = Vec::new();
    for (&person, account) in accounts {
        for &party in &account.changed {
            let Guesses { in_a_row, ref recent, waits, wait_until, spent, since_accepted } =
                account.parties[&party];
            let recent: Vec<_> = recent.iter().flat_map(|time| time.0.to_be_bytes()).collect();
            rows.push(row![
                person,
                party,
                in_a_row,
                recent,
                waits,
                wait_until,
                spent,
                since_accepted
            ]);
        }
    }
    // SQLite needs the WHERE to tell the upsert's ON from a join's.
    let upsert = "INSERT INTO guesses
                      (person, party, in_a_row, recent, waits, wait_until, spent, since_accepted)
                  SELECT * FROM given WHERE true
                  ON CONFLICT (person, party) DO UPDATE SET in_a_row = excluded.in_a_row,
                      recent = excluded.recent, waits = excluded.waits,
                      wait_until = excluded.wait_until, spent = excluded.spent,
                      since_accepted = excluded.since_accepted";
    let columns = "person, party, in_a_row, recent, waits, wait_until, spent, since_accepted";
    BulkRows::new(columns, rows).run(upsert, change).await?;
    Ok(())
}
