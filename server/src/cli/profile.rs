//! The arguments that `trust add` and `card inspect` share.

use std::path::Path;

use anyhow::{Context, Result};
use cardpass_domain::cards::revocation::sources;
use cardpass_pki::profile::{NumberPlace, Profile, policy};
use cardpass_pki::{Certificate, address, is_country, pem};
use cardpass_system::files;

const MAX_FILE: u64 = 1024 * 1024;

/// What a profile asks of a certificate.
#[derive(clap::Args)]
pub struct Demands {
    /// The only country whose people the CA's cards may name
    #[arg(long, value_name = "CC", value_parser = country)]
    country: Option<String>,
    /// A policy that a card must have; given several times, it must have one of them
    #[arg(long, value_name = "OID", value_parser = policy)]
    policy: Vec<String>,
    /// Where the person's number stands: subject, fasc-n, upn:DOMAIN or email:DOMAIN [default: subject]
    #[arg(long, value_name = "PLACE")]
    pub number: Option<NumberPlace>,
}

impl Demands {
    pub fn are_given(&self) -> bool {
        self.country.is_some() || !self.policy.is_empty() || self.number.is_some()
    }

    pub fn profile(&self) -> Profile {
        Profile {
            country: self.country.clone(),
            policies: self.policy.clone(),
            number: self.number.clone().unwrap_or(NumberPlace::Subject),
            ..Profile::default()
        }
    }
}

fn country(typed: &str) -> Result<String, &'static str> {
    is_country(typed)
        .then(|| typed.to_ascii_uppercase())
        .ok_or("it must be two letters, such as HR")
}

/// The DER of each certificate in a file.
pub fn read_chain(file: &Path) -> Result<Vec<Vec<u8>>> {
    pem::certificates(files::read(file, MAX_FILE)?).with_context(|| file.display().to_string())
}

pub fn read_certificates(file: &Path) -> Result<Vec<Certificate>> {
    let parse = |der: &Vec<u8>| Certificate::parse(der).with_context(|| file.display().to_string());
    read_chain(file)?.iter().map(parse).collect()
}

/// A URL, or a file's absolute path.
pub fn place(typed: &str) -> Result<String> {
    let path = match typed.parse::<url::Url>() {
        Ok(url) if url.scheme() == "file" => url.to_file_path().ok(),
        _ if sources::is_url(typed) => {
            return Ok(address::address(typed)
                .map_err(anyhow::Error::msg)
                .context("--crl")?
                .into());
        }
        _ => std::path::absolute(typed).ok(),
    };
    let path = path.context("--crl needs a file's name or a URL")?;
    path.into_os_string().into_string().ok().context("the list's path must be UTF-8")
}
