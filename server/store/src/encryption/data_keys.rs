//! The data keys as they are stored, and the steps by which a new one takes over.

use std::time::Duration;

use cardpass_protocol::secret::{Cipher, Secret};
use cardpass_system::clock::Time;

use super::error::VaultError;
use super::labels;
use super::master::MasterKey;
use crate::error::{InternalError, Result};
use crate::executor::{Executor, Lock};
use crate::named;
use crate::query::sql;

/// A node that is cut off from the database for longer must be started again.
const HANDOVER_KEPT: Duration = Duration::from_hours(1);
const DAMAGED: InternalError = InternalError::Damaged("set of data keys");

named! {
    /// What a data key does. Only the one that seals is ever replaced.
    pub enum Purpose {
        /// It encrypts stored values.
        Sealing = "sealing",
        /// It makes keyed hashes.
        Tagging = "tagging",
        /// It signs the audit log's checkpoints and exports.
        Signing = "signing",
    }
}

named! {
    /// How far a key has taken over.
    pub enum Stage {
        /// Nodes are loading it, and none encrypts with it yet.
        Announced = "announced",
        /// New values are encrypted with it.
        InUse = "in_use",
        /// All long-lived values have been encrypted again with it.
        Settled = "settled",
    }
}

pub(super) struct DataKey {
    pub purpose: Purpose,
    pub version: u32,
    pub stage: Stage,
    pub secret: Secret,
}

/// A sealing key as a running node sees it.
pub(super) struct Handover {
    pub version: u32,
    pub stage: Stage,
    wrapped: Option<Vec<u8>>,
}

impl DataKey {
    pub fn generate(purpose: Purpose, version: u32, stage: Stage) -> Self {
        Self { purpose, version, stage, secret: Secret::draw() }
    }
}

impl Handover {
    /// Decrypts the key with the sealing key before it. `None` if the handover is gone or damaged.
    pub fn open(&self, before: &Cipher) -> Option<Secret> {
        let context = context(Purpose::Sealing, self.version);
        Secret::from_slice(&before.open(self.wrapped.as_ref()?, &context)?)
    }
}

fn context(purpose: Purpose, version: u32) -> Vec<u8> {
    labels::data_key(purpose.name(), version)
}

/// The name of the master key that the database is under.
pub async fn master(store: &mut Executor) -> Result<String> {
    sql("SELECT master FROM data_key LIMIT 1").value(store).await?.ok_or(DAMAGED)
}

/// How far the newest sealing key has come.
pub async fn stage(store: &mut Executor) -> Result<Stage> {
    let select = sql("SELECT stage FROM data_key WHERE purpose = $1 ORDER BY version DESC LIMIT 1");
    select.bind(Purpose::Sealing).value(store).await?.ok_or(DAMAGED)
}

/// Unwraps all data keys, in the order of their versions.
pub(super) async fn load(
    store: &mut Executor,
    master: &MasterKey,
) -> Result<Vec<DataKey>, VaultError> {
    let select =
        sql("SELECT master, purpose, version, stage, wrapped FROM data_key ORDER BY version");
    let mut keys = Vec::new();
    for row in select.all(store).await? {
        let wanted: String = row.get("master")?;
        if wanted != master.name() {
            let found = format!("this is {}", master.name());
            return Err(VaultError::WrongKey { wanted, found });
        }
        let purpose = row.get("purpose")?;
        let version = row.get("version")?;
        let stage = row.get("stage")?;
        let wrapped: Vec<u8> = row.get("wrapped")?;
        let secret = master.unwrap(&wrapped, &context(purpose, version))?;
        keys.push(DataKey { purpose, version, stage, secret });
    }
    Ok(keys)
}

pub(super) async fn save(
    store: &mut Executor,
    keys: &[DataKey],
    master: &MasterKey,
) -> Result<(), VaultError> {
    for key in keys {
        sql("INSERT INTO data_key (purpose, version, master, wrapped, stage)
             VALUES ($1, $2, $3, $4, $5)
             ON CONFLICT (purpose, version) DO UPDATE SET master = $3, wrapped = $4")
        .bind(key.purpose)
        .bind(key.version)
        .bind(master.name())
        .bind(master.wrap(&key.secret, &context(key.purpose, key.version))?)
        .bind(key.stage)
        .run(store)
        .await?;
    }
    Ok(())
}

pub(super) async fn newer_than(store: &mut Executor, version: u32) -> Result<Vec<Handover>> {
    let select = sql("SELECT k.version, k.stage, h.wrapped
                      FROM data_key k LEFT JOIN key_handover h ON h.version = k.version
                      WHERE k.purpose = $1 AND k.version > $2 ORDER BY k.version");
    let rows = select.bind(Purpose::Sealing).bind(version).all(store).await?.into_iter();
    rows.map(|row| {
        Ok(Handover {
            version: row.get("version")?,
            stage: row.get("stage")?,
            wrapped: row.optional("wrapped")?,
        })
    })
    .collect()
}

/// Puts the data keys under another master key.
pub async fn rewrap(
    store: &mut Executor,
    old: &MasterKey,
    new: &MasterKey,
) -> Result<(), VaultError> {
    store.lock(Lock::Keys).await?;
    let keys = load(store, old).await?;
    save(store, &keys, new).await
}

/// Adds a sealing key, hands it over to the running nodes, and returns its version.
pub async fn announce(
    store: &mut Executor,
    master: &MasterKey,
    now: Time,
) -> Result<u32, VaultError> {
    store.lock(Lock::Keys).await?;
    let mut keys = load(store, master).await?.into_iter();
    let last = keys.rfind(|key| key.purpose == Purpose::Sealing).ok_or(DAMAGED)?;
    let version = last.version + 1;
    let next = DataKey::generate(Purpose::Sealing, version, Stage::Announced);
    let wrapped =
        Cipher::new(&last.secret).seal(next.secret.expose(), &context(Purpose::Sealing, version));
    let insert = sql("INSERT INTO key_handover (version, wrapped, made_at) VALUES ($1, $2, $3)");
    insert.bind(version).bind(wrapped).bind(now).run(store).await?;
    save(store, &[next], master).await?;
    Ok(version)
}

/// Sets the stage of a sealing key.
pub async fn advance(store: &mut Executor, version: u32, stage: Stage) -> Result<()> {
    let update = sql("UPDATE data_key SET stage = $1 WHERE purpose = $2 AND version = $3");
    update.bind(stage).bind(Purpose::Sealing).bind(version).run(store).await?;
    Ok(())
}

/// Makes `cardpass check` ask for a rotation, because the sealing key in use had been retired
/// before.
pub async fn unsettle(store: &mut Executor) -> Result<()> {
    let update = sql("UPDATE data_key SET stage = $1 WHERE purpose = $2 AND stage = $3");
    update.bind(Stage::InUse).bind(Purpose::Sealing).bind(Stage::Settled).run(store).await?;
    Ok(())
}

/// Deletes old handovers, so that an older key can no longer be used to obtain a newer one.
pub async fn purge_handovers(store: &mut Executor, now: Time) -> Result<()> {
    let delete = sql("DELETE FROM key_handover WHERE made_at <= $1");
    delete.bind(now - HANDOVER_KEPT).run(store).await?;
    Ok(())
}
