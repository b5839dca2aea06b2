//! What the command prints on standard output. With `--json`, that is always one JSON value.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};
use cardpass_core::{Approval, Credential, CredentialId, Standing};
use cardpass_protocol::Code;
use serde_json::{Value, json};

#[derive(Clone, Copy)]
pub enum Output {
    Text,
    Json,
}

impl Output {
    pub fn code(self, code: Code, ms_left: u32) -> Result<()> {
        match self {
            Self::Text => print(code.expose()),
            Self::Json => print(json!({"code": code.expose(), "seconds_left": ms_left / 1000})),
        }
    }

    pub fn credential(self, credential: &Credential) -> Result<()> {
        match self {
            Self::Text => print(describe(credential)),
            Self::Json => print(to_json(credential)),
        }
    }

    pub fn done(self, id: CredentialId, outcome: &str) -> Result<()> {
        match self {
            Self::Text => print(format_args!("{id} {outcome}.")),
            Self::Json => print(json!({"credential": id})),
        }
    }

    pub fn approvals(self, approvals: &[Approval]) -> Result<()> {
        match self {
            Self::Text if approvals.is_empty() => print("Nothing waits to be approved."),
            Self::Text => approvals.iter().map(describe_approval).try_for_each(print),
            Self::Json => print(json!(approvals)),
        }
    }

    pub fn answered(self, approval: &Approval, outcome: &str) -> Result<()> {
        let Approval { id, party_name, .. } = approval;
        match self {
            Self::Text => print(format_args!("The request of {party_name} is {outcome}.")),
            Self::Json => print(json!({"approval": id, "outcome": outcome})),
        }
    }

    pub fn credentials(self, credentials: &[Credential]) -> Result<()> {
        match self {
            Self::Text => credentials.iter().map(describe).try_for_each(print),
            Self::Json => print(credentials.iter().map(to_json).collect::<Value>()),
        }
    }
}

pub fn describe(credential: &Credential) -> String {
    let Credential { id, issuer, issuer_name, phone_name, standing, .. } = credential;
    let standing = match standing {
        Standing::Pending => "waiting for its first code when last asked",
        Standing::Active => "active",
        Standing::Suspended => "suspended",
        Standing::Ended => "ended at the issuer, and now erased here",
    };
    format!("{id}  {phone_name} at {issuer_name} ({issuer}): {standing}")
}

/// The text is indented, so that no line of it can be mistaken for another party's request.
pub fn describe_approval(approval: &Approval) -> String {
    let Approval { id, party_name, text, ms_left, .. } = approval;
    let text = text.replace('\n', "\n    ");
    format!("{id}  {party_name} asks, for {} s more:\n    {text}", ms_left / 1000)
}

fn to_json(credential: &Credential) -> Value {
    let Credential { id, issuer, issuer_name, phone_name, standing, .. } = credential;
    json!({"credential": id, "issuer": issuer, "issuer_name": issuer_name,
        "phone_name": phone_name, "standing": standing})
}

/// Unlike `println!`, does not panic when the reader has gone.
fn print(line: impl Display) -> Result<()> {
    writeln!(io::stdout(), "{line}").context("cannot write to standard output")
}
