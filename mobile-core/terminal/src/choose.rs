//! Choosing the credential that a command acts on.

use anyhow::Result;
use cardpass_core::{Authenticator, CredentialId};
use clap::Args;

use crate::output;

#[derive(Args)]
pub struct Which {
    /// The credential's id [default: the newest that works]
    #[arg(long)]
    pub credential: Option<CredentialId>,
}

/// The credential that was named, or else the preferred one.
pub fn choose(phone: &Authenticator, which: &Which) -> Result<CredentialId> {
    if let Some(named) = which.credential {
        return Ok(named);
    }
    let chosen = phone.preferred()?;
    if phone.credentials()?.len() > 1 {
        eprintln!("Using {}", output::describe(&chosen));
        eprintln!("`list` shows the others, and `--credential ID` picks one.");
    }
    Ok(chosen.id)
}
