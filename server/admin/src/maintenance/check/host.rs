//! What the operating system says of the installation's files and of its clock.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use cardpass_domain::config::{self, Location, Settings};
use cardpass_store::encryption::MasterKey;
use cardpass_system::files::{self, FileError, beside};
use tokio::process::Command;

use super::Findings;

const TIMEOUT: Duration = Duration::from_secs(3);

/// `master` is the name of the key that the database is under.
pub fn files(settings: &Settings, master: &str, found: &mut Findings) {
    let mut secret =
        vec![settings.path(config::FILE_NAME.as_ref()), settings.path(&settings.listener.tls_key)];
    if let Some(file) = settings.store.sqlite_file() {
        secret.extend(["", "-wal"].map(|end| beside(&file, end)));
    }
    let key = settings.path(&settings.keys.master_key_file);
    for spare in keys_at(&key).filter(|it| MasterKey::read(it).is_ok_and(|it| it.name() != master))
    {
        let advice = "keep it with the backups that need it, apart from this host";
        found.warn("key", format!("{} is not in use; {advice}", spare.display()));
    }
    for path in secret.into_iter().chain(keys_at(&key)) {
        // A group that reads is how systems commonly hand a service its TLS key.
        match mode(&path) {
            Some(mode) if mode & 0o027 != 0 => found.error(
                "permissions",
                format!(
                    "other accounts can read or change {}; run chmod 600 on it",
                    path.display()
                ),
            ),
            Some(mode) if mode & 0o040 != 0 => {
                found.warn("permissions", format!("its group can read {}", path.display()));
            }
            _ => {}
        }
    }
    let dir = settings.path(".".as_ref());
    if mode(&dir).is_some_and(|mode| mode & 0o022 != 0) {
        found.error("permissions", "other accounts can replace the files in the data directory");
    }
    if let Some(Location::File(path)) = &settings.audit.checkpoints
        && let Err(error) = try_appending(&settings.path(path))
    {
        found.error("checkpoints", format!("they cannot be written: {error}"));
    }
    for (name, _) in config::strange_variables() {
        found.warn("environment", format!("{name} is no setting, and has no effect"));
    }
}

/// Leaves the file as it is, also if there is none yet.
fn try_appending(path: &Path) -> Result<(), FileError> {
    if path.exists() {
        return File::options().append(true).open(path).map(drop).map_err(FileError::at(path));
    }
    let trial = beside(path, &format!(".trial-{}", std::process::id()));
    files::create_private(&trial, &[]).map_err(|error| error.about(path))?;
    files::remove(&trial)
}

/// The master key's file, and those that rotations have left beside it.
fn keys_at(key: &Path) -> impl Iterator<Item = PathBuf> {
    let (old, next) = (beside(key, ".old-").into_os_string(), beside(key, ".next"));
    let all = key.parent().and_then(|dir| dir.read_dir().ok()).into_iter().flatten().flatten();
    all.map(|entry| entry.path()).filter(move |path| {
        path == key
            || *path == next
            || path.as_os_str().as_encoded_bytes().starts_with(old.as_encoded_bytes())
    })
}

#[cfg(unix)]
fn mode(path: &Path) -> Option<u32> {
    path.metadata().ok().map(|it| std::os::unix::fs::MetadataExt::mode(&it))
}

#[cfg(not(unix))]
fn mode(_: &Path) -> Option<u32> {
    None
}

/// `None` on a host without systemd.
pub async fn is_clock_synchronised() -> Option<bool> {
    let mut ask = Command::new("timedatectl");
    ask.args(["show", "--value", "--property=NTPSynchronized"])
        .stdin(Stdio::null())
        .kill_on_drop(true);
    let answer = tokio::time::timeout(TIMEOUT, ask.output()).await.ok()?.ok()?;
    answer.status.success().then(|| answer.stdout.trim_ascii() == b"yes")
}
