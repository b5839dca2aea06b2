//! The commands that list, approve and decline what relying parties ask.

use anyhow::{Result, bail};
use cardpass_core::{Approval, Authenticator, CredentialId, Error};
use cardpass_protocol::approval_number;
use clap::Args;

use crate::input::{self, PinEntry};
use crate::output::{self, Output};
use crate::{Which, choose};

#[derive(Args)]
pub struct WhichApproval {
    /// The approval's id, as `approvals` shows it [default: the only one that waits]
    #[arg(long)]
    approval: Option<String>,
    #[command(flatten)]
    credential: Which,
}

pub fn list(phone: &Authenticator, which: &Which, output: Output) -> Result<()> {
    output.approvals(&phone.approvals(choose(phone, which)?)?)
}

pub fn approve(
    phone: &Authenticator,
    which: &WhichApproval,
    number: &str,
    output: Output,
) -> Result<()> {
    approval_number(number).ok_or(Error::MalformedNumber)?;
    let (id, approval) = find(phone, which)?;
    eprintln!("{}", output::describe_approval(&approval));
    phone.approve(&phone.unlock(id, &input::pin(PinEntry::Known)?)?, &approval, number)?;
    output.answered(&approval, "approved")
}

pub fn decline(
    phone: &Authenticator,
    which: &WhichApproval,
    not_me: bool,
    output: Output,
) -> Result<()> {
    let (id, approval) = find(phone, which)?;
    phone.decline(id, &approval.id, not_me)?;
    output.answered(&approval, "declined")
}

fn find(phone: &Authenticator, which: &WhichApproval) -> Result<(CredentialId, Approval)> {
    let id = choose(phone, &which.credential)?;
    let mut waiting = phone.approvals(id)?;
    waiting.retain(|it| which.approval.as_ref().is_none_or(|named| *named == it.id));
    match waiting.pop() {
        None if which.approval.is_some() => bail!(Error::ApprovalGone),
        None => bail!("nothing waits to be approved"),
        Some(only) if waiting.is_empty() => Ok((id, only)),
        Some(_) => {
            bail!("several requests wait; name one with --approval, as `approvals` shows it")
        }
    }
}
