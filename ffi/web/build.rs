//! Lists the files in `app/`. Nothing is compiled here: `./build-core` makes `app/core/`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=app");
    let mut entries = Vec::new();
    list(&Path::new(env!("CARGO_MANIFEST_DIR")).join("app"), "", &mut entries)?;
    entries.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("files.rs"), format!("&[{}]", entries.join(", ")))
}

fn list(folder: &Path, prefix: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        let name = format!("{prefix}{}", entry.file_name().display());
        if path.is_dir() {
            list(&path, &format!("{name}/"), entries)?;
        } else if [".js", ".css", ".wasm"].iter().any(|ending| name.ends_with(ending)) {
            entries.push(format!("({name:?}, include_bytes!({path:?}))"));
        }
    }
    Ok(())
}
