//! Replacing the master key, and with it the key that seals, while servers run.
//!
//! Each step commits by itself and leaves all readable, so a rotation that was cut off is simply
//! made again.

mod reseal;

use std::path::{Path, PathBuf};
use std::time::Duration;

use cardpass_domain::AppState;
use cardpass_domain::audit::{Actor, Change, Event, Kind};
use cardpass_domain::config::Settings;
use cardpass_store::InternalError;
use cardpass_store::encryption::data_keys::{self, Stage};
use cardpass_store::encryption::{KeyFiles, MasterKey, VaultError};
use cardpass_system::files::{self, FileError};

use super::data_dir;

/// How often a node looks for a new sealing key.
pub const FOLLOW_EVERY: Duration = Duration::from_millis(500);
/// After this long, every healthy node has looked.
const HANDOVER: Duration = Duration::from_secs(3);

/// What a rotation did.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Rotated {
    /// The name of the master key that the database is under now.
    pub master_key: String,
    /// The name of the one before.
    pub old_master_key: String,
    /// Where the old key was left, if it was in the file of the settings.
    pub old_key_file: Option<PathBuf>,
    /// How many values were encrypted with the new sealing key.
    pub resealed: u64,
}

/// Why a rotation stopped.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum RotationError {
    #[error(
        "the master key comes from the environment, so a new one cannot be stored there; make \
         one with `openssl rand -hex 32`, and name its file with --new-key"
    )]
    NoPlace,
    #[error("the database is under that master key already")]
    SameKey,
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Vault(#[from] VaultError),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

/// Puts the database under `new_key`. Without one, a key is made where the settings say, or the
/// one that they name is taken if the database is not yet under it. `progress` hears how many
/// values have been sealed anew.
pub async fn rotate(
    app: &AppState,
    actor: &Actor,
    old: &MasterKey,
    new_key: Option<&Path>,
    progress: impl FnMut(u64),
) -> Result<Rotated, RotationError> {
    let settings = app.settings();
    let _lock = data_dir::lock(settings)?;
    let is_settled = data_keys::stage(&mut app.read()).await? == Stage::Settled;
    let files = KeyFiles::of(&settings.keys).filter(|_| new_key.is_none());
    let mut old_key_file = match &files {
        Some(files) => promote(files, old)?,
        None => None,
    };
    let new = match new_key {
        Some(path) => MasterKey::read(path)?,
        None => next_key(settings, old, is_settled)?,
    };
    if new.name() == old.name() && is_settled {
        return Err(RotationError::SameKey);
    }

    let mut change = Change::begin(app, actor.clone()).await?;
    data_keys::rewrap(&mut change, old, &new).await?;
    let now = change.now();
    let version = data_keys::announce(&mut change, &new, now).await?;
    let event = Event::new(Kind::MasterKeyReplaced).with("from", old.name()).with("to", new.name());
    change.record(event.with("sealing_key", version));
    change.commit().await?;
    if let Some(files) = &files {
        old_key_file = promote(files, &new)?.or(old_key_file);
    }

    tokio::time::sleep(HANDOVER).await;
    let mut conn = app.write().await?;
    data_keys::advance(&mut conn, version, Stage::InUse).await?;
    conn.commit().await?;
    app.vault().follow(&mut app.read()).await?;
    tokio::time::sleep(HANDOVER).await;

    let resealed = reseal::all(app, progress).await?;
    let mut change = Change::begin(app, actor.clone()).await?;
    data_keys::advance(&mut change, version, Stage::Settled).await?;
    change.record(
        Event::new(Kind::DataResealed).with("sealing_key", version).with("values", resealed),
    );
    change.commit().await?;
    Ok(Rotated { master_key: new.name(), old_master_key: old.name(), old_key_file, resealed })
}

/// The key to rotate to, where the operator has named none.
fn next_key(
    settings: &Settings,
    old: &MasterKey,
    is_settled: bool,
) -> Result<MasterKey, RotationError> {
    let Some(given) = MasterKey::given(&settings.keys)? else {
        return Ok(MasterKey::generate_on_token(&settings.keys)?);
    };
    if given.name() != old.name() {
        return Ok(given);
    }
    let files = match KeyFiles::of(&settings.keys) {
        Some(files) => files,
        None if is_settled => return Err(RotationError::NoPlace),
        None => return Ok(given),
    };
    // A rotation whose commit was in doubt may have left this.
    if let Ok(waiting) = MasterKey::read(&files.next()) {
        return Ok(waiting);
    }
    let new = MasterKey::generate();
    files::remove(&files.next())?;
    files::create_private(&files.next(), new.to_text().unwrap_or_default().as_bytes())?;
    files::sync_name(&files.next())?;
    Ok(new)
}

/// If the database's key is still in the `.next` file, renames that to the master key's file.
/// Returns where the key that was there before now lies.
fn promote(files: &KeyFiles, current: &MasterKey) -> Result<Option<PathBuf>, RotationError> {
    if !MasterKey::read(&files.next()).is_ok_and(|next| next.name() == current.name()) {
        return Ok(None);
    }
    let aside = MasterKey::read(files.present()).ok().map(|before| files.old(&before.name()));
    if let Some(aside) = &aside {
        files::rename(files.present(), aside)?;
    }
    files::rename(&files.next(), files.present())?;
    Ok(aside)
}
