//! Many people with an active phone each, written straight into the database.
//!
//! Their ids are scattered and their rows arrive in no order, as in a database that grew for years.

use anyhow::Result;
use cardpass_domain::credentials::seed;
use cardpass_domain::ids::PersonId;
use cardpass_domain::people::{self, Particulars};
use cardpass_domain::{AppState, Connection};
use cardpass_protocol::secret::Secret;
use cardpass_protocol::{CredentialId, Level, Seed};
use cardpass_store::{BulkRows, ToValue, sql};
use cardpass_system::digest::sha256;

const CHUNK: u32 = 50_000;
/// The generator of P-256 stands in for every device key.
const DEVICE_KEY: &str = "046b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296\
                          4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5";

/// The members numbered from 0 to below this.
#[derive(Debug, Clone, Copy)]
pub struct Crowd(pub u32);

/// One person of a crowd. All about them follows from their number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Member(pub u32);

macro_rules! row {
    ($($value:expr),*) => { [$($value.to_value()),*] };
}

impl Crowd {
    /// Adds the members that the database does not have yet.
    pub async fn enrol(self, app: &AppState) -> Result<()> {
        let count = sql("SELECT count(*) FROM person").value(&mut app.read()).await?;
        for first in (count.unwrap_or(0)..self.0).step_by(CHUNK as usize) {
            let mut conn = app.write().await?;
            if app.settings().store.sqlite_file().is_some() {
                sql("PRAGMA cache_size = -1000000").run(&mut conn).await?;
            }
            let members: Vec<_> = (first..self.0.min(first + CHUNK)).map(Member).collect();
            add_people(&mut conn, &members).await?;
            add_phones(&mut conn, &members).await?;
            conn.commit().await?;
        }
        if app.settings().store.sqlite_file().is_none() {
            sql("VACUUM ANALYZE").run(&mut app.read()).await?;
        }
        Ok(())
    }

    /// The member whose turn it is. Each comes once in as many turns as there are members.
    pub fn turn(self, turn: u64) -> Member {
        const PRIME_ABOVE_ANY_CROWD: u128 = 4_294_967_311;
        Member((u128::from(turn) * PRIME_ABOVE_ANY_CROWD % u128::from(self.0)) as u32)
    }
}

async fn add_people(conn: &mut Connection, members: &[Member]) -> Result<()> {
    let particulars = Particulars {
        born: Some("1985-01-01".parse()?),
        address: Some("1 Example Street, Zagreb".into()),
        document: Some("id-card:AB12CD".parse()?),
        organisation: None,
    };
    let rows = members.iter().map(|member| {
        let sealed = conn.vault().seal_json(people::associated_data(member.person()), &particulars);
        row![
            member.person(),
            member.national_id(),
            format!("{}@example.org", member.0),
            sealed,
            conn.now()
        ]
    });
    let insert =
        "INSERT INTO person (id, national_id, email, sealed_particulars, seen_at, given_name,
                                      family_name)
                  SELECT *, 'Member', 'Specimen' FROM given";
    BulkRows::new("id, national_id, email, sealed, now", rows).run(insert, conn).await?;
    Ok(())
}

async fn add_phones(conn: &mut Connection, members: &[Member]) -> Result<()> {
    let key = hex::decode(DEVICE_KEY)?;
    let phones = || {
        let rows =
            members.iter().map(|member| row![member.credential(), member.person(), &key[..]]);
        BulkRows::new("id, person, bytes", rows)
    };
    let cards = "INSERT INTO card (id, person, fingerprint, signer, serial, sealed_chain,
                                   authority, expires_at)
                 SELECT *, bytes, bytes, bytes, 0, 9000000000000 FROM given";
    phones().run(cards, conn).await?;
    let credentials = "INSERT INTO credential (id, person, device_key, card, state, phone_name,
                           app, protection, first_level, claimed_at, activated_at)
                       SELECT *, id, 'active', 'Phone', 'Load', 'pin', 2, 0, 0 FROM given";
    phones().run(credentials, conn).await?;

    let rows = members.iter().map(|member| {
        let person = member.person();
        let credential = member.credential();
        let sealed =
            conn.vault().seal(seed::associated_data(credential, person), member.seed().0.expose());
        row![person, credential, Level::Substantial, sealed]
    });
    let insert = "INSERT INTO seed (person, credential, level, sealed_seed, last_step)
                  SELECT *, 50000000 FROM given";
    BulkRows::new("person, credential, level, sealed", rows).run(insert, conn).await?;
    Ok(())
}

impl Member {
    /// What a party calls them. No two members share one, and neighbours' lie far apart.
    pub fn national_id(self) -> String {
        format!("HR-{:011}", u128::from(self.0) * 61_803_398_873 % 100_000_000_000)
    }

    /// Their id in the database.
    pub fn person(self) -> PersonId {
        PersonId(self.id(b'p'))
    }

    /// Their phone's id.
    pub fn credential(self) -> CredentialId {
        CredentialId(self.id(b'c'))
    }

    /// Their phone's seed.
    pub fn seed(self) -> Seed {
        Seed(Secret::new(self.derived_bytes(b's')))
    }

    fn id(self, purpose: u8) -> i64 {
        i64::from_be_bytes(self.derived_bytes(purpose).as_chunks().0[0]) & i64::MAX
    }

    fn derived_bytes(self, purpose: u8) -> [u8; 32] {
        let [a, b, c, d] = self.0.to_be_bytes();
        sha256(&[purpose, a, b, c, d])
    }
}
