//! An issuer on a clock that stands still, with the set-up that every story needs.

use std::ops::Deref;
use std::time::Duration;

use cardpass_demo::{Holder, Issuer, Mail, MovableClock, Party, TestCa};
use cardpass_domain::audit::{self, Actor, Change, Entry};
use cardpass_domain::people::{self, update};
use cardpass_domain::requests::decision::{self, Officer};
use cardpass_store::sql;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::database::{self, Database};

pub const ANA: Holder = Holder::SPECIMEN;
pub const IVO: Holder = Holder {
    id: "HR-00000000010",
    given_name: "Ivo",
    family_name: "Specimen",
    email: "ivo@example.org",
};
pub const PIN: &str = "271828";
pub const MINUTE: Duration = Duration::from_mins(1);
pub const DAY: Duration = Duration::from_hours(24);
pub const SECOND: Duration = Duration::from_secs(1);

pub struct World {
    pub issuer: Issuer,
    pub database: Database,
}

impl World {
    pub async fn start() -> Self {
        Self::start_with(MovableClock::stopped(), &[]).await
    }

    /// `more` are arguments of `init`.
    pub async fn start_with(clock: MovableClock, more: &[&str]) -> Self {
        let postgres = database::new_on_postgres().await;
        let choice = postgres.iter().flat_map(|url| ["--database", url]);
        let arguments: Vec<_> = choice.chain(more.iter().copied()).collect();
        let issuer = Issuer::start(clock, &arguments).await.unwrap();
        Self { database: Database::of(postgres, &issuer.data()), issuer }
    }

    /// `lines` are added to the settings' file.
    pub async fn with_settings(lines: &str) -> Self {
        let mut world = Self::start().await;
        world.set(lines);
        world.issuer.restart().await.unwrap();
        world
    }

    /// Puts lines into the settings' file, in place of those with the same names.
    pub fn set(&self, lines: &str) {
        let path = self.data().join("cardpass.toml");
        let name = |line: &str| line.split([' ', '=']).next().unwrap().to_owned();
        let before = std::fs::read_to_string(&path).unwrap();
        let kept = before.lines().filter(|old| lines.lines().all(|new| name(new) != name(old)));
        let after: Vec<_> = kept.chain(lines.lines()).collect();
        std::fs::write(path, after.join("\n") + "\n").unwrap();
    }

    /// The path of a file beside the data folder.
    pub fn path(&self, name: &str) -> String {
        self.data().with_file_name(name).display().to_string()
    }

    /// What a command that must fail says.
    pub async fn failure(&self, arguments: &[&str]) -> String {
        self.run(arguments).await.unwrap_err().to_string()
    }

    /// Runs a command that must succeed, and returns its JSON.
    pub async fn command(&self, arguments: &[&str]) -> serde_json::Value {
        serde_json::from_str(&self.run(arguments).await.unwrap()).unwrap()
    }

    /// Registers and approves a person, without the mail about it that every story would begin with.
    pub async fn approve(&self, holder: Holder) {
        self.register(holder).await.unwrap();
        let operator = Actor::Operator("root".into());
        let mut change = Change::begin(&self.node.app, operator).await.unwrap();
        let lock = update::lock(&mut change).await.unwrap();
        let person = people::named(&mut change, holder.id).await.unwrap().unwrap();
        decision::approve_person(&mut change, lock, person, Officer::default()).await.unwrap();
        let delete = sql("DELETE FROM outbox WHERE person = $1 AND what = 'mail-decision'");
        delete.bind(person).run(&mut change).await.unwrap();
        change.commit().await.unwrap();
    }

    /// Trusts a CA, with no arguments to `trust add` other than `more`.
    pub async fn trust_with(&self, ca: &TestCa, more: &[&str]) {
        let file = self.file("other-ca.pem", ca.pem()).unwrap();
        self.trust_file(&file, more).await.unwrap();
    }

    /// Publishes a newer revocation list of a trusted CA, and has the issuer load it.
    pub async fn refresh(&self, ca: &TestCa) {
        self.clock.next_step();
        self.publish_crl(ca, DAY * 30).unwrap();
        self.command(&["trust", "refresh"]).await;
    }

    pub async fn party(&self, name: &str) -> Party {
        self.add_party(name, &[]).await.unwrap()
    }

    /// The same party, sending its requests to another node.
    pub fn through(&self, node: &cardpass_demo::Node, party: &Party) -> Party {
        Party::new(self.browser_for(node).unwrap(), party.key.clone())
    }

    pub async fn events(&self) -> Vec<Entry> {
        audit::entries(&mut self.node.app.read(), 1, 100_000).await.unwrap()
    }

    pub async fn events_of(&self, kind: &str) -> Vec<Entry> {
        self.events().await.into_iter().filter(|event| event.kind == kind).collect()
    }

    pub async fn mail_about(&self, subject: &str) -> Mail {
        self.inbox.wait_for(0, |mail| mail.subject == subject).await.expect(subject)
    }

    /// The subjects of all mail, once the outbox is empty.
    pub async fn subjects(&self) -> Vec<String> {
        eventually(async || self.database.count("outbox WHERE next_try_at > 0").await == 0).await;
        self.inbox.mails().into_iter().map(|mail| mail.subject).collect()
    }

    /// All that is stored, once the outbox is at rest.
    pub async fn snapshot(&self) -> Vec<String> {
        self.subjects().await;
        self.database.dump().await
    }
}

impl Deref for World {
    type Target = Issuer;

    fn deref(&self) -> &Issuer {
        &self.issuer
    }
}

/// Waits until a condition holds, such as one that a background job brings about.
pub async fn eventually(holds: impl AsyncFn() -> bool) {
    for _ in 0..1200 {
        if holds().await {
            return;
        }
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
    panic!("it did not come about");
}

/// What a party is told of a person's code.
pub async fn verdict(party: &Party, holder: Holder, code: &str) -> String {
    party.verify(holder.id, code).await.unwrap().verdict().to_owned()
}

/// How many of `items` are `wanted`.
pub fn count(items: &[String], wanted: &str) -> usize {
    items.iter().filter(|item| *item == wanted).count()
}

/// Whether `tests/run --full` asked for the long form of a test.
pub fn is_full_run() -> bool {
    std::env::var_os("TEST_FULL").is_some()
}

/// The same random choices on every run.
pub struct Dice(TestRng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_be_bytes().repeat(4)))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u64() as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
