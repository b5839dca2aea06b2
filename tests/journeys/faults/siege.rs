//! Built nodes under a load of codes and deletions, with a record of all that they answered.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::io::Write;
use std::time::Duration;

use anyhow::{Result, ensure};
use cardpass_demo::{Browser, Holder, TestCa};
use cardpass_load::{
    Acceptance, Client, Crowd, Installation, Member, Process, Reply, Target, free_port, reconcile,
};
use cardpass_protocol::Step;
use cardpass_system::clock::{Clock, SystemClock};
use futures_util::future::join_all;
use tempfile::TempDir;

use crate::visit::notice;
use crate::world::{ANA, eventually};

const CROWD: Crowd = Crowd(20_000);
const CONNECTIONS: usize = 32;
const RETRY: Duration = Duration::from_millis(20);

/// An installation, the load on its nodes, and what they have answered so far.
pub struct Siege {
    pub accepted: RefCell<Vec<Acceptance>>,
    /// Whose deletion the portal has confirmed.
    pub deleted: RefCell<HashSet<Member>>,
    /// The codes sent since the last `send_again`, answered or not.
    sent: RefCell<Vec<(Member, Step)>>,
    turn: Cell<u64>,
    /// Who is deleting their phone now. Their code is sent all the while.
    leaving: Cell<Member>,
    /// How many codes got no verdict, by 503 or by a broken connection.
    pub unanswered: Cell<u64>,
    pub installation: Installation,
    targets: Vec<Target>,
    ca: TestCa,
    _dir: TempDir,
}

pub fn present_step() -> Step {
    Step::at(SystemClock.now().0)
}

impl Siege {
    pub async fn start(database: Option<&str>, nodes: usize) -> Self {
        let dir = TempDir::new().unwrap();
        let binary = env!("CARGO_BIN_EXE_cardpass-node");
        let installation =
            Installation::open(binary.as_ref(), &dir.path().join("data"), database).unwrap();
        let app = installation.app().await.unwrap();
        CROWD.enrol(&app).await.unwrap();
        app.store().close().await;

        let ca = TestCa::new("Specimen ID card CA").unwrap();
        let [pem, crl] =
            ["ca.pem", "ca.crl"].map(|name| dir.path().join(name).display().to_string());
        std::fs::write(&pem, ca.pem()).unwrap();
        std::fs::write(&crl, ca.crl(SystemClock.now(), Duration::from_hours(24)).unwrap()).unwrap();
        installation.run(&["trust", "add", &pem, "--any-policy", "--crl", &crl]).unwrap();

        let first = installation.add_party().unwrap();
        let targets =
            (0..nodes).map(|n| if n == 0 { first.clone() } else { first.at(free_port()) });
        let siege = Self {
            accepted: RefCell::default(),
            deleted: RefCell::default(),
            sent: RefCell::default(),
            unanswered: Cell::new(0),
            turn: Cell::new(0),
            leaving: Cell::new(Member(0)),
            targets: targets.collect(),
            installation,
            ca,
            _dir: dir,
        };
        // With grace, a code that is sent again in the next step must be refused for its use.
        siege.add_setting("grace_seconds = 90\ncheckpoints = 'held'\ncheckpoint_seconds = 1");
        siege.add_setting("address_rate = 1000000");
        siege
    }

    pub fn add_setting(&self, line: &str) {
        let path = self.installation.data.join("cardpass.toml");
        writeln!(std::fs::File::options().append(true).open(path).unwrap(), "{line}").unwrap();
    }

    pub fn serve(&self, node: usize, environment: &[(&str, String)]) -> Process {
        let mut environment = environment.to_vec();
        if node > 0 {
            environment.push(("CARDPASS_LISTEN", format!("127.0.0.1:{}", self.targets[node].port)));
            environment.push(("CARDPASS_CARD_LISTEN", format!("127.0.0.1:{}", free_port())));
        }
        self.installation.serve(&environment).unwrap()
    }

    /// Runs a command that must succeed, without holding up the load.
    pub async fn command(&self, arguments: &[&str]) {
        let output = tokio::process::Command::from(self.installation.command(arguments))
            .output()
            .await
            .unwrap();
        assert!(output.status.success(), "{}", output.stderr.escape_ascii());
    }

    pub async fn client(&self, node: usize) -> Client {
        self.targets[node].connect().await.unwrap()
    }

    /// Keeps up the load until `events` have happened, and then takes the answers under way.
    pub async fn during(&self, events: impl Future<Output = ()>) {
        let is_over = Cell::new(false);
        let senders = join_all((0..CONNECTIONS).map(async |n| {
            while !is_over.get() {
                if self.send_codes(n, &is_over).await.is_err() {
                    self.unanswered.update(|count| count + 1);
                    tokio::time::sleep(RETRY).await;
                }
            }
        }));
        let deleter = async {
            while !is_over.get() {
                if self.delete_next_phone().await.is_err() {
                    tokio::time::sleep(RETRY).await;
                }
            }
        };
        tokio::join!(senders, deleter, async {
            events.await;
            is_over.set(true);
        });
    }

    /// Waits until another code has been accepted and, if `with_deletion`, another phone deleted.
    pub async fn progress(&self, with_deletion: bool) {
        let accepted = self.accepted.borrow().len();
        let deleted = self.deleted.borrow().len();
        eventually(async || {
            let has_accepted = self.accepted.borrow().len() > accepted;
            let has_deleted = self.deleted.borrow().len() > deleted;
            has_accepted && (has_deleted || !with_deletion)
        })
        .await;
    }

    async fn send_codes(&self, connection: usize, is_over: &Cell<bool>) -> Result<()> {
        let mut client = self.targets[connection % self.targets.len()].connect().await?;
        while !is_over.get() {
            let turn = self.turn.replace(self.turn.get() + 1);
            // Each code is sent twice, and so often twice within one batch.
            let member = if connection == 0 { self.leaving.get() } else { CROWD.turn(turn / 2) };
            let step = present_step();
            self.sent.borrow_mut().push((member, step));
            ensure!(self.send(&mut client, member, step).await? != "unavailable");
        }
        Ok(())
    }

    async fn send(&self, client: &mut Client, member: Member, step: Step) -> Result<String> {
        let was_deleted = self.deleted.borrow().contains(&member);
        let verdict = match client.verify(member, step, None).await? {
            Reply::Accepted(acceptance) => {
                self.accepted.borrow_mut().push(acceptance);
                "accepted".to_owned()
            }
            Reply::Refused(reason) => reason,
        };
        let has_begun_to_delete = (1..=self.leaving.get().0).contains(&member.0);
        let is_expected = match verdict.as_str() {
            "unavailable" => true,
            "no_credential" => has_begun_to_delete,
            "accepted" | "replayed" => !was_deleted,
            _ => false,
        };
        assert!(is_expected, "{member:?}: {verdict}");
        Ok(verdict)
    }

    /// Sends one code that is new, and returns its verdict.
    pub async fn send_next(&self) -> String {
        let member = CROWD.turn(self.turn.replace(self.turn.get() + 2) / 2 + 1);
        self.send(&mut self.client(0).await, member, present_step()).await.unwrap()
    }

    /// Sends every code once more, and one of every deleted phone.
    pub async fn send_again(&self, node: usize) {
        let mut codes = self.sent.take();
        codes.extend(self.deleted.borrow().iter().map(|&member| (member, present_step())));
        codes.sort_by_key(|&(member, step)| (member.0, step));
        codes.dedup();
        join_all(codes.chunks(codes.len() / CONNECTIONS + 1).map(async |part| {
            let mut client = self.client(node).await;
            for &(member, step) in part {
                assert_ne!(self.send(&mut client, member, step).await.unwrap(), "unavailable");
            }
        }))
        .await;
    }

    async fn delete_next_phone(&self) -> Result<()> {
        let member = Member(self.leaving.get().0 + 1);
        self.leaving.set(member);
        let card = self.ca.card(Holder { id: member.national_id().leak(), ..ANA })?;
        let browser = self.browser(0).with_card(Some(&card))?;
        let mut page = browser.open("/login/card").await?;
        for form in ["accept-terms", "delete-phone", "confirm-delete"] {
            page = browser.submit(&page, form, &[]).await?;
        }
        ensure!(notice(&page) == "deleted");
        self.deleted.borrow_mut().insert(member);
        Ok(())
    }

    fn browser(&self, node: usize) -> Browser {
        let url = format!("https://127.0.0.1:{}", self.targets[node].port).parse().unwrap();
        Browser::new(url, &self.installation.tls_ca().unwrap()).unwrap()
    }

    pub async fn await_readiness(&self, status: u16) {
        for browser in (0..self.targets.len()).map(|node| self.browser(node)) {
            eventually(async || browser.open("/readyz").await.unwrap().status == status).await;
        }
    }

    /// Compares the answers and the checkpoint file with the audit log. Returns how many
    /// acceptances the log has.
    pub fn reconcile(&self) -> u64 {
        let accepted = self.accepted.borrow();
        let codes: HashSet<_> =
            accepted.iter().map(|answer| (answer.member, answer.step.0)).collect();
        assert_eq!(codes.len(), accepted.len(), "a code was accepted twice");
        let [held, copy] = ["held", "copy"].map(|name| self.installation.data.join(name));
        std::fs::write(&copy, std::fs::read(held).unwrap()).unwrap();
        reconcile(&self.installation, &accepted, &["--checkpoint", copy.to_str().unwrap()]).unwrap()
    }
}
