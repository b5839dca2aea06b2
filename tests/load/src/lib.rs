//! A built `cardpass` with many people, clients that send their codes, and the check that the
//! audit log agrees with the answers.

mod client;
mod crowd;
mod installation;
mod ledger;

pub use client::{Acceptance, Client, Reply, Target};
pub use crowd::{Crowd, Member};
pub use installation::{Installation, Process, free_port};
pub use ledger::reconcile;
