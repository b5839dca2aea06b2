//! One stretch of load, in which every request has a right code that was not sent before.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use cardpass_load::{Acceptance, Client, Crowd, Member, Reply, Target};
use cardpass_protocol::Step;
use cardpass_system::clock::{Clock, SystemClock};
use tokio::task::JoinSet;
use tokio::time::{sleep, sleep_until};

/// How the requests of a phase come.
#[derive(Clone, Copy)]
pub struct Plan {
    pub connections: u32,
    pub lasts: Duration,
    /// Requests a second on a fixed schedule; without it, each follows its connection's last.
    pub rate: Option<f64>,
}

/// What a phase measured.
#[derive(Default)]
pub struct Outcome {
    /// Of each accepted answer, in milliseconds.
    latencies: Vec<f32>,
    /// The time under load. A crowd that has used all its codes waits for the next step.
    pub busy: Duration,
    /// Codes whose step ended on their way.
    pub expired: u64,
}

/// Whose turn it is, and what has been accepted, across all phases.
pub struct Driver {
    pub accepted: Vec<Acceptance>,
    crowd: Crowd,
    target: Target,
    with_request_ids: bool,
    turn: u64,
    /// The step of each member's last code.
    used: Vec<Step>,
    outcome: Outcome,
}

/// The next code to send.
struct Turn {
    member: Member,
    step: Step,
    request_id: Option<u64>,
}

/// The driver, as all connections share it.
pub type Shared = Rc<RefCell<Driver>>;

impl Driver {
    /// `used` is the last step in which an earlier run may have sent codes.
    pub fn new(crowd: Crowd, target: Target, with_request_ids: bool, used: Step) -> Shared {
        let driver = Self {
            accepted: Vec::new(),
            crowd,
            target,
            with_request_ids,
            turn: 0,
            used: vec![used; crowd.0 as usize],
            outcome: Outcome::default(),
        };
        Rc::new(RefCell::new(driver))
    }

    fn has_code(&self, step: Step) -> bool {
        self.used[self.crowd.turn(self.turn).0 as usize] < step
    }

    fn next(&mut self) -> Option<Turn> {
        let member = self.crowd.turn(self.turn);
        let step = present_step();
        if !self.has_code(step) {
            return None;
        }
        self.used[member.0 as usize] = step;
        self.turn += 1;
        let request_id = self.with_request_ids.then_some(self.turn);
        Some(Turn { member, step, request_id })
    }

    fn count(&mut self, reply: Reply, latency: Duration) -> Result<()> {
        match reply {
            Reply::Accepted(acceptance) => {
                self.accepted.push(acceptance);
                self.outcome.latencies.push(latency.as_secs_f32() * 1000.0);
            }
            // One code in a million is also that of the step before, or after.
            Reply::Refused(why) if why == "expired" || why == "replayed" => {
                self.outcome.expired += 1;
            }
            Reply::Refused(why) => bail!("a right code was refused: {why}"),
        }
        Ok(())
    }
}

fn present_step() -> Step {
    Step::at(SystemClock.now().0)
}

pub async fn run(driver: &Shared, plan: Plan) -> Result<Outcome> {
    let target = driver.borrow().target.clone();
    let mut end = None;
    while end.is_none_or(|end| Instant::now() < end) {
        if !driver.borrow().has_code(present_step()) {
            sleep(Duration::from_millis(50)).await;
            continue;
        }
        let mut clients = Vec::new();
        for _ in 0..plan.connections {
            clients.push(target.connect().await?);
        }
        let start = Instant::now();
        let burst = Burst {
            start,
            end: *end.get_or_insert(start + plan.lasts),
            rate: plan.rate,
            booked: RefCell::new(0),
        };
        let burst = Rc::new(burst);
        let mut senders = JoinSet::new();
        for client in clients {
            senders.spawn_local(send(client, driver.clone(), burst.clone()));
        }
        senders.join_all().await.into_iter().collect::<Result<()>>()?;
        driver.borrow_mut().outcome.busy += start.elapsed();
    }
    let mut outcome = std::mem::take(&mut driver.borrow_mut().outcome);
    outcome.latencies.sort_unstable_by(f32::total_cmp);
    Ok(outcome)
}

/// Load without a break, until the phase ends or the crowd has no code left.
struct Burst {
    start: Instant,
    end: Instant,
    rate: Option<f64>,
    booked: RefCell<u32>,
}

async fn send(mut client: Client, driver: Shared, burst: Rc<Burst>) -> Result<()> {
    loop {
        // On a schedule, a request that must wait for a free connection is late from its slot on.
        let due = match burst.rate {
            Some(rate) => {
                let slot = burst.booked.replace_with(|booked| *booked + 1);
                burst.start + Duration::from_secs_f64(f64::from(slot) / rate)
            }
            None => Instant::now(),
        };
        if due >= burst.end {
            return Ok(());
        } else if due > Instant::now() {
            sleep_until(due.into()).await;
        }
        let Some(Turn { member, step, request_id }) = driver.borrow_mut().next() else {
            return Ok(());
        };
        let reply = client.verify(member, step, request_id).await?;
        driver.borrow_mut().count(reply, due.elapsed())?;
    }
}

impl Outcome {
    /// Of phases that followed one another.
    pub fn joined(parts: Vec<Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.latencies.extend(part.latencies);
            all.busy += part.busy;
            all.expired += part.expired;
        }
        all.latencies.sort_unstable_by(f32::total_cmp);
        all
    }

    pub fn accepted(&self) -> f64 {
        self.latencies.len() as f64
    }

    pub fn rate(&self) -> f64 {
        self.accepted() / self.busy.as_secs_f64()
    }

    /// The latency within which this share of the answers came, in milliseconds.
    pub fn quantile(&self, share: f64) -> f64 {
        let place = ((self.accepted() * share).ceil() as usize).saturating_sub(1);
        self.latencies.get(place).copied().map_or(f64::NAN, f64::from)
    }
}
