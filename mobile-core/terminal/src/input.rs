//! What the command is given: a link or its picture, a name, a CA file and a PIN.

use std::fs::File;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use cardpass_core::{Error, Unlock};
use cardpass_phone::picture;
use cardpass_protocol::Link;
use cardpass_protocol::text::{MAX_NAME, line};
use zeroize::Zeroizing;

const MAX_CA_FILE: usize = 4 * 1024 * 1024;
const MAX_PIN_LINE: u64 = 256;

/// The link that was given, or that the picture shows, once it has been seen to parse.
pub fn link(image_or_link: &str) -> Result<String> {
    let text = if image_or_link.contains("://") {
        image_or_link.to_owned()
    } else {
        let file = read(Path::new(image_or_link), picture::MAX_FILE)?;
        picture::read_qr_code(&file).with_context(|| image_or_link.to_owned())?
    };
    text.parse::<Link>()?;
    Ok(text)
}

pub fn phone_name(typed: &str) -> Result<&str> {
    Ok(line(typed, MAX_NAME).map_err(Error::PhoneName)?)
}

pub fn ca_file(path: &Path) -> Result<Vec<u8>> {
    let file = read(path, MAX_CA_FILE)?;
    ensure!(file.len() <= MAX_CA_FILE, "the CA file {} is larger than 4 MiB", path.display());
    Ok(file)
}

/// Stops one byte past `limit`, which is enough to tell that the file is too long.
fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    File::open(path)
        .and_then(|opened| opened.take(limit as u64 + 1).read_to_end(&mut file))
        .with_context(|| format!("cannot read {}", path.display()))?;
    Ok(file)
}

#[derive(PartialEq)]
pub enum PinEntry {
    New,
    Known,
    /// A new one, after the known one.
    Next,
}

pub fn pin(entry: PinEntry) -> Result<Unlock> {
    Ok(Unlock::pin(typed_pin(entry)?.as_str())?)
}

pub fn new_pin(entry: PinEntry, is_online: bool) -> Result<Unlock> {
    if !is_online {
        return pin(entry);
    }
    Ok(Unlock::online_pin(typed_pin(entry)?.as_str())?)
}

fn typed_pin(entry: PinEntry) -> Result<Zeroizing<String>> {
    let mut typed = Zeroizing::new(String::new());
    if io::stdin().is_terminal() {
        *typed = rpassword::prompt_password(if entry == PinEntry::Next {
            "New PIN: "
        } else {
            "PIN: "
        })?;
        if entry != PinEntry::Known && *typed != rpassword::prompt_password("The same PIN again: ")?
        {
            bail!("the two PINs differ");
        }
    } else {
        let length = io::stdin().lock().take(MAX_PIN_LINE).read_line(&mut typed);
        let length = length.context("cannot read the PIN")?;
        ensure!(length > 0 || entry != PinEntry::Next, "give the new PIN as the second line");
        ensure!(length > 0, "give the PIN as the first line of standard input");
    }
    Ok(Zeroizing::new(typed.trim_start_matches('\u{feff}').trim().to_owned()))
}
