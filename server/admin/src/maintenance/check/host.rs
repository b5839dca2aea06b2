//! What the operating system says of the installation's files and of its clock.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use cardpass_domain::config::{self, Location, Settings};
use cardpass_store::encryption::MasterKey;
use cardpass_system::files::{self, FileError, beside};
use tokio::process::Command;

use super::findings::Findings;

const TIMEOUT: Duration = Duration::from_secs(3);

/// The permission bits that let others in, or let the group write.
const OPEN_TO_OTHERS: u32 = 0o027;
const GROUP_READS: u32 = 0o040;
const OTHERS_WRITE: u32 = 0o022;

/// Checks the files and the environment. `master` names the key that the database is under.
pub(super) fn files(settings: &Settings, master: &str, found: &mut Findings) {
    let mut secrets =
        vec![settings.path(config::FILE_NAME.as_ref()), settings.path(&settings.listener.tls_key)];
    if let Some(file) = settings.store.sqlite_file() {
        secrets.extend(["", "-wal"].map(|suffix| beside(&file, suffix)));
    }
    for path in keys_at(&settings.path(&settings.keys.master_key_file)) {
        if MasterKey::read(&path).is_ok_and(|key| key.name() != master) {
            let advice = "keep it with the backups that need it, apart from this host";
            found.warn("key", format!("{} is not in use; {advice}", path.display()));
        }
        secrets.push(path);
    }
    for path in secrets {
        let Some(mode) = mode(&path) else { continue };
        let path = path.display();
        if mode & OPEN_TO_OTHERS != 0 {
            let message = format!("other accounts can read or change {path}; run chmod 600 on it");
            found.error("permissions", message);
        } else if mode & GROUP_READS != 0 {
            // This is no error, since systems commonly hand a service its TLS key so.
            found.warn("permissions", format!("its group can read {path}"));
        }
    }
    let dir = settings.path(".".as_ref());
    if mode(&dir).is_some_and(|mode| mode & OTHERS_WRITE != 0) {
        found.error("permissions", "other accounts can replace the files in the data directory");
    }
    if let Some(Location::File(path)) = &settings.audit.checkpoints
        && let Err(error) = try_appending(&settings.path(path))
    {
        found.error("checkpoints", format!("they cannot be written: {error}"));
    }
    for (name, _) in config::unknown_variables() {
        found.warn("environment", format!("{name} is no setting, and has no effect"));
    }
}

/// Leaves the file as it is, also if there is none yet.
fn try_appending(path: &Path) -> Result<(), FileError> {
    if path.exists() {
        File::options().append(true).open(path).map_err(FileError::at(path))?;
        return Ok(());
    }
    let trial = beside(path, &format!(".trial-{}", std::process::id()));
    files::create_private(&trial, &[]).map_err(|error| error.about(path))?;
    files::remove(&trial)
}

/// The master key's file, and those that rotations have left beside it.
fn keys_at(key: &Path) -> impl Iterator<Item = PathBuf> {
    let old = beside(key, ".old-").into_os_string();
    let next = beside(key, ".next");
    let all = key.parent().and_then(|dir| dir.read_dir().ok()).into_iter().flatten().flatten();
    all.map(|entry| entry.path()).filter(move |path| {
        path == key
            || *path == next
            || path.as_os_str().as_encoded_bytes().starts_with(old.as_encoded_bytes())
    })
}

#[cfg(unix)]
fn mode(path: &Path) -> Option<u32> {
    use std::os::unix::fs::MetadataExt;
    Some(path.metadata().ok()?.mode())
}

#[cfg(not(unix))]
fn mode(_: &Path) -> Option<u32> {
    None
}

/// Whether the system keeps its clock synchronised. It is `None` on a host without systemd.
pub(super) async fn is_clock_synchronised() -> Option<bool> {
    let mut ask = Command::new("timedatectl");
    ask.args(["show", "--value", "--property=NTPSynchronized"])
        .stdin(Stdio::null())
        .kill_on_drop(true);
    let answer = tokio::time::timeout(TIMEOUT, ask.output()).await.ok()?.ok()?;
    answer.status.success().then(|| answer.stdout.trim_ascii() == b"yes")
}
