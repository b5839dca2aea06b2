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
        Sealing = "sealing",
        Tagging = "tagging",
        Signing = "signing",
    }
}

named! {
    /// How far a key has taken over.
    pub enum Stage {
        /// Nodes are taking it up, and none seals with it.
        Announced = "announced",
        /// It seals what is new.
        InUse = "in_use",
        /// What lasts has been sealed anew with it.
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

/// By version.
pub(super) async fn load(
    store: &mut Executor,
    master: &MasterKey,
) -> Result<Vec<DataKey>, VaultError> {
    let select =
        sql("SELECT master, purpose, version, stage, wrapped FROM data_key ORDER BY version");
    let rows = select.all(store).await?.into_iter();
    rows.map(|mut row| {
        let wanted: String = row.take()?;
        if wanted != master.name() {
            let found = format!("this is {}", master.name());
            return Err(VaultError::WrongKey { wanted, found });
        }
        let (purpose, version, stage) = (row.take()?, row.take()?, row.take()?);
        let secret = master.unwrap(&row.take::<Vec<u8>>()?, &context(purpose, version))?;
        Ok(DataKey { purpose, version, stage, secret })
    })
    .collect()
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
    rows.map(|mut row| {
        Ok(Handover { version: row.take()?, stage: row.take()?, wrapped: row.maybe()? })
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
    let last = keys.rfind(|it| it.purpose == Purpose::Sealing).ok_or(DAMAGED)?;
    let version = last.version + 1;
    let next = DataKey::generate(Purpose::Sealing, version, Stage::Announced);
    let wrapped =
        Cipher::new(&last.secret).seal(next.secret.expose(), &context(Purpose::Sealing, version));
    let insert = sql("INSERT INTO key_handover (version, wrapped, made_at) VALUES ($1, $2, $3)");
    insert.bind(version).bind(wrapped).bind(now).run(store).await?;
    save(store, &[next], master).await.map(|()| version)
}

/// Moves a sealing key on.
pub async fn advance(store: &mut Executor, version: u32, stage: Stage) -> Result<()> {
    let update = sql("UPDATE data_key SET stage = $1 WHERE purpose = $2 AND version = $3");
    update.bind(stage).bind(Purpose::Sealing).bind(version).run(store).await.map(drop)
}

/// Has the check ask for a rotation, since the key that seals was retired once.
pub async fn unsettle(store: &mut Executor) -> Result<()> {
    let update = sql("UPDATE data_key SET stage = $1 WHERE purpose = $2 AND stage = $3");
    update.bind(Stage::InUse).bind(Purpose::Sealing).bind(Stage::Settled).run(store).await.map(drop)
}

/// Afterwards the older keys lead to the newer ones no more.
pub async fn purge_handovers(store: &mut Executor, now: Time) -> Result<()> {
    let delete = sql("DELETE FROM key_handover WHERE made_at <= $1");
    delete.bind(now - HANDOVER_KEPT).run(store).await.map(drop)
}
