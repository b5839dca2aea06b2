//! The parties' record of accepted codes, held against the audit log.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{BufRead, BufReader};

use anyhow::{Result, ensure};
use cardpass_domain::audit::Entry;
use cardpass_protocol::{CredentialId, Step};

use crate::{Installation, Member};

/// A code that a party was told is accepted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Acceptance {
    pub event: i64,
    pub member: Member,
    pub step: Step,
}

/// Exports the log, verifies it with `more` arguments, and fails unless each acceptance has its
/// event, no code has two, and no deleted phone has one. Returns how many the log holds.
pub fn reconcile(installation: &Installation, told: &[Acceptance], more: &[&str]) -> Result<u64> {
    let export = installation.data.join("export.jsonl");
    let mut command = installation.command(&["audit", "export"]);
    ensure!(command.stdout(File::create(&export)?).status()?.success(), "the export failed");
    let file = export.display().to_string();
    let key = installation.run(&["audit", "key"])?;
    installation.run(&[&["audit", "verify", &file, "--public-key", &key], more].concat())?;

    let mut awaited: HashMap<_, _> = told.iter().map(|answer| (answer.event, answer)).collect();
    ensure!(awaited.len() == told.len(), "two answers name the same event");
    let mut spent = HashMap::new();
    let mut deleted = HashSet::new();
    let mut count = 0;
    for line in BufReader::new(File::open(&export)?).lines() {
        let Entry { id, kind, data, .. } = serde_json::from_str(&line?)?;
        if kind == "phone_deleted" {
            deleted.insert(data["credential"].parse::<CredentialId>()?);
        } else if kind == "code_accepted" {
            let credential = data["credential"].parse()?;
            let step = Step(data["step"].parse()?);
            ensure!(!deleted.contains(&credential), "event {id} accepts a deleted phone");
            let is_new = spent.insert(credential, step).is_none_or(|earlier| earlier < step);
            ensure!(is_new, "event {id} accepts a step that was spent");
            let answer =
                awaited.remove(&id).map(|answer| (answer.member.credential(), answer.step));
            // A code that is right for two steps in a row, by chance, spends the later one.
            let agrees =
                |(told, sent): (_, Step)| told == credential && (step.0 - sent.0).abs() < 2;
            ensure!(answer.is_none_or(agrees), "event {id} is not the one that its answer named");
            count += 1;
        }
    }
    ensure!(awaited.is_empty(), "{} accepted answers have no event", awaited.len());
    fs::remove_file(&export)?;
    Ok(count)
}
