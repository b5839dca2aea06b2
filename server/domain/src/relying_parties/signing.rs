//! The keys with which the issuer signs for parties: ID tokens, and the receipts of approvals.

use std::time::Duration;

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{InternalError, Lock, Result, generate_id, named, sql};
use cardpass_system::clock::Time;
use jsonwebtoken::jwk::{Jwk, JwkSet, PublicKeyUse, ThumbprintHash};
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};
use rcgen::{KeyPair, RsaKeySize};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::sync::Mutex;
use zeroize::Zeroizing;

use crate::audit::{Actor, Change, Event, Kind};
use crate::state::{AppState, Connection};

/// Longer than any session, whose ID token may come back at its logout.
const TOKEN_KEYS_KEPT: Duration = Duration::from_hours(24);
const DAMAGED: InternalError = InternalError::Damaged("signing key");

named! {
    /// What a key signs. No key does both, so neither can pass for the other.
    pub enum Purpose {
        /// RS256, which every OpenID Connect client takes.
        Tokens = "tokens",
        /// ES256. Such a key stays published, since a receipt is kept for years.
        Receipts = "receipts",
    }
}

/// A key that is published.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Published {
    pub jwk: Jwk,
    pub signs_from: Time,
    pub signs_until: Option<Time>,
}

/// A key that has yet to be stored.
pub struct Draft {
    purpose: Purpose,
    pem: Zeroizing<String>,
}

/// How a new key follows the older ones.
#[derive(Debug, Clone, Copy)]
pub enum Handover {
    /// It is published now, and signs after this long, when parties have fetched it.
    After(Duration),
    /// It signs at once, and what the older ones signed no longer verifies.
    Withdrawing,
}

impl Purpose {
    fn algorithm(self) -> Algorithm {
        match self {
            Self::Tokens => Algorithm::RS256,
            Self::Receipts => Algorithm::ES256,
        }
    }

    fn read(self, pem: &[u8]) -> Result<EncodingKey> {
        match self {
            Self::Tokens => EncodingKey::from_rsa_pem(pem),
            Self::Receipts => EncodingKey::from_ec_pem(pem),
        }
        .or(Err(DAMAGED))
    }
}

impl Draft {
    /// An RSA key takes about a second, so this comes before the transaction.
    pub async fn generate(purpose: Purpose) -> Result<Self> {
        let drawn = tokio::task::spawn_blocking(move || match purpose {
            Purpose::Tokens => {
                KeyPair::generate_rsa_for(&rcgen::PKCS_RSA_SHA256, RsaKeySize::_3072)
            }
            Purpose::Receipts => KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256),
        });
        let pair = drawn.await.or(Err(InternalError::Busy))?.or(Err(DAMAGED))?;
        Ok(Self { purpose, pem: pair.serialize_pem().into() })
    }
}

/// Makes a key the newest of its purpose.
pub async fn rotate(
    change: &mut Change,
    Draft { purpose, pem }: Draft,
    handover: Handover,
) -> Result<Published> {
    change.lock(Lock::Parties).await?;
    let mut signs_from = change.now();
    match handover {
        Handover::After(_) if published(change, purpose).await?.is_empty() => {}
        Handover::After(wait) => {
            signs_from = signs_from + wait;
            let update = sql("UPDATE signing_key SET signs_until = $2
                              WHERE purpose = $1 AND (signs_until IS NULL OR signs_until > $2)");
            update.bind(purpose).bind(signs_from).run(change).await?;
        }
        Handover::Withdrawing => withdraw(change, purpose).await?,
    }
    let mut jwk = Jwk::from_encoding_key(&purpose.read(pem.as_bytes())?, purpose.algorithm())
        .or(Err(DAMAGED))?;
    let (id, key_id) = (generate_id(), jwk.thumbprint(ThumbprintHash::SHA256).or(Err(DAMAGED))?);
    (jwk.common.key_id, jwk.common.public_key_use) =
        (Some(key_id.clone()), Some(PublicKeyUse::Signature));
    sql("INSERT INTO signing_key (id, purpose, public_key, sealed_key, signs_from) VALUES ($1, $2, $3, $4, $5)")
        .bind(id)
        .bind(purpose)
        .bind_json(&jwk)
        .bind(change.vault().seal(associated_data(id), pem.as_bytes()))
        .bind(signs_from)
        .run(change)
        .await?;
    let event = Event::new(Kind::SigningKeyMade).with("purpose", purpose).with("key", key_id);
    let withdrew = matches!(handover, Handover::Withdrawing);
    change.record(event.with("signs_from", signs_from).with("withdrew_older", withdrew));
    Ok(Published { jwk, signs_from, signs_until: None })
}

/// Afterwards nothing that they signed verifies.
pub async fn withdraw(change: &mut Change, purpose: Purpose) -> Result<()> {
    sql("DELETE FROM signing_key WHERE purpose = $1").bind(purpose).run(change).await.map(drop)
}

/// The keys of a purpose that parties should know, newest first.
pub async fn published(conn: &mut Connection, purpose: Purpose) -> Result<Vec<Published>> {
    let since = if purpose == Purpose::Tokens { conn.now() - TOKEN_KEYS_KEPT } else { Time(0) };
    let select = sql("SELECT public_key, signs_from, signs_until FROM signing_key
                      WHERE purpose = $1 AND (signs_until IS NULL OR signs_until > $2)
                      ORDER BY signs_until IS NOT NULL, signs_from DESC");
    let rows = select.bind(purpose).bind(since).all(conn).await?.into_iter();
    rows.map(|mut row| {
        Ok(Published {
            jwk: row.json("signing key")?,
            signs_from: row.take()?,
            signs_until: row.maybe()?,
        })
    })
    .collect()
}

/// The same as a key set. The first key is made when it is first needed.
pub async fn key_set(app: &AppState, purpose: Purpose) -> Result<JwkSet> {
    static DRAWING: Mutex<()> = Mutex::const_new(());
    let read = async || published(&mut app.read(), purpose).await;
    let mut keys = read().await?;
    if keys.is_empty() {
        let _turn = DRAWING.lock().await;
        if read().await?.is_empty() {
            let draft = Draft::generate(purpose).await?;
            let mut change = Change::begin(app, Actor::System).await?;
            change.lock(Lock::Parties).await?;
            if published(&mut change, purpose).await?.is_empty() {
                rotate(&mut change, draft, Handover::After(Duration::ZERO)).await?;
            }
            change.commit().await?;
        }
        keys = read().await?;
    }
    Ok(JwkSet { keys: keys.into_iter().map(|key| key.jwk).collect() })
}

/// The key that signs now.
pub struct Signer(Header, EncodingKey);

impl Signer {
    /// Call it outside any transaction, since it may have to make the first key.
    pub async fn load(app: &AppState, purpose: Purpose) -> Result<Self> {
        // The one that ends first, which holds on a node whose clock is a little behind too.
        let read = async || {
            let select = sql("SELECT id, public_key, sealed_key FROM signing_key
                          WHERE purpose = $1 AND (signs_until IS NULL OR signs_until > $2)
                          ORDER BY signs_until IS NULL, signs_until, signs_from LIMIT 1");
            select.bind(purpose).bind(app.now()).one(&mut app.read()).await
        };
        let mut row = match read().await? {
            Some(row) => row,
            None => {
                key_set(app, purpose).await?;
                read().await?.ok_or(DAMAGED)?
            }
        };
        let (id, jwk): (i64, Jwk) = (row.take()?, row.json("signing key")?);
        let pem = app.vault().unseal(associated_data(id), &row.take::<Vec<u8>>()?)?;
        let mut header = Header::new(purpose.algorithm());
        header.kid = jwk.common.key_id;
        if purpose == Purpose::Receipts {
            header.typ = Some("receipt+jwt".into());
        }
        Ok(Self(header, purpose.read(&pem)?))
    }

    /// A JSON Web Token with these claims.
    pub fn sign(&self, claims: &impl Serialize) -> Result<String> {
        jsonwebtoken::encode(&self.0, claims, &self.1).or(Err(DAMAGED))
    }
}

/// The claims of a token that a published key signed, however old it is.
pub async fn read_own<T: DeserializeOwned>(
    conn: &mut Connection,
    purpose: Purpose,
    token: &str,
) -> Result<Option<T>> {
    let Ok(header) = jsonwebtoken::decode_header(token) else { return Ok(None) };
    let mut rules = Validation::new(purpose.algorithm());
    (rules.validate_exp, rules.validate_aud) = (false, false);
    rules.required_spec_claims.clear();
    let key =
        published(conn, purpose).await?.into_iter().find(|key| key.jwk.common.key_id == header.kid);
    let key = key.and_then(|key| DecodingKey::from_jwk(&key.jwk).ok());
    Ok(key.and_then(|key| Some(jsonwebtoken::decode(token, &key, &rules).ok()?.claims)))
}

fn associated_data(id: i64) -> AssociatedData {
    AssociatedData { label: ColumnLabel::SigningKey, row: id, person: 0 }
}
