//! Embeds the Fluent files. To add a language, add one file to `locales/`, and one each to
//! `locales/office/` for the back office and `locales/app/` for the web app.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=locales");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("locales");
    let mut languages = Vec::new();
    for entry in fs::read_dir(&folder)? {
        let name = entry?.file_name();
        let Some(tag) = name.to_str().and_then(|name| name.strip_suffix(".ftl")) else { continue };
        let files = ["", "office", "app"].map(|part| folder.join(part).join(&name));
        let existing = files.iter().filter(|file| file.exists());
        let texts: Vec<_> = existing.map(|file| format!("include_str!({file:?})")).collect();
        languages.push(format!("({tag:?}, concat!({}))", texts.join(", ")));
    }
    languages.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("locales.rs"), format!("&[{}]", languages.join(", ")))
}
