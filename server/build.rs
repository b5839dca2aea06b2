//! Embeds every file of `locales/`, so that another language is one more file, and a second in
//! `locales/office/` for the back office.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=locales");
    let mut files = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("locales"))? {
        let path = entry?.path();
        if let Some(tag) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".ftl")) {
            let office = path.with_file_name("office").join(format!("{tag}.ftl"));
            let office =
                if office.exists() { format!("include_str!({office:?})") } else { "\"\"".into() };
            files.push(format!("({tag:?}, concat!(include_str!({path:?}), {office}))"));
        }
    }
    files.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("locales.rs"), format!("&[{}]", files.join(", ")))
}
