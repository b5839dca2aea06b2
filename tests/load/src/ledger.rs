//! Compares the codes that parties were told are accepted with the audit log.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{BufRead, BufReader};

use anyhow::{Result, ensure};
use cardpass_domain::audit::Entry;
use cardpass_protocol::{CredentialId, Step};

use crate::client::Acceptance;
use crate::installation::Installation;

/// Exports the log, verifies it with `more` arguments, and fails unless each acceptance has its
/// event, no code has two, and no deleted phone has one. Returns how many the log holds.
pub fn reconcile(
    installation: &Installation,
    acceptances: &[Acceptance],
    more: &[&str],
) -> Result<u64> {
    let export = installation.data.join("export.jsonl");
    let mut command = installation.command(&["audit", "export"]);
    ensure!(command.stdout(File::create(&export)?).status()?.success(), "the export failed");
    let file = export.display().to_string();
    let key = installation.run(&["audit", "key"])?;
    installation.run(&[&["audit", "verify", &file, "--public-key", &key], more].concat())?;

    let mut awaited: HashMap<_, _> =
        acceptances.iter().map(|answer| (answer.event, answer)).collect();
    ensure!(awaited.len() == acceptances.len(), "two answers name the same event");
    let mut spent = HashMap::new();
    let mut deleted = HashSet::new();
    let mut count = 0;
    for line in BufReader::new(File::open(&export)?).lines() {
        let Entry { id, kind, data, .. } = serde_json::from_str(&line?)?;
        if kind == "phone_deleted" {
            deleted.insert(data["credential"].parse::<CredentialId>()?);
        } else if kind == "code_accepted" {
            let credential: CredentialId = data["credential"].parse()?;
            let step = Step(data["step"].parse()?);
            ensure!(!deleted.contains(&credential), "event {id} accepts a deleted phone");
            let is_new = spent.insert(credential, step).is_none_or(|earlier| earlier < step);
            ensure!(is_new, "event {id} accepts a step that was spent");
            if let Some(answer) = awaited.remove(&id) {
                // A code that is right for two steps in a row, by chance, spends the later one.
                let is_same_step = (step.0 - answer.step.0).abs() < 2;
                let is_same_phone = answer.member.credential() == credential;
                ensure!(
                    is_same_phone && is_same_step,
                    "event {id} is not the one that its answer named"
                );
            }
            count += 1;
        }
    }
    ensure!(awaited.is_empty(), "{} accepted answers have no event", awaited.len());
    fs::remove_file(&export)?;
    Ok(count)
}
