//! The certificates that have logged in, kept so that they can be checked again later.

use cardpass_pki::holder::Refusals;
use cardpass_pki::profile::Profile;
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{InternalError, Result, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::authorities;
use super::check::{CheckInputs, Findings, VerifiedCard};
use super::revocation::{Asking, Evidence};
use crate::audit::Change;
use crate::ids::{CardId, PersonId};
use crate::state::{AppState, Connection};

pub(super) const DAMAGED: InternalError = InternalError::Damaged("card");

/// Stores a card's certificate for its holder, once.
pub async fn remember(
    change: &mut Change,
    card: &VerifiedCard,
    holder: PersonId,
) -> Result<CardId> {
    let path = &card.path;
    let certificate = &path.chain[0];
    // The encryption of the chain needs the row's id, so the fingerprint stands in for it at first.
    let upsert =
        sql("INSERT INTO card (id, person, fingerprint, authority, signer, serial, expires_at,
                                    sealed_chain)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $3)
         ON CONFLICT (person, fingerprint) DO UPDATE SET authority = $4, expires_at = $7
         RETURNING id")
        .bind(CardId::generate())
        .bind(holder)
        .bind(certificate.fingerprint())
        .bind(path.authority.0)
        .bind(path.signer)
        .bind(certificate.serial())
        .bind(path.expires_at);
    let id = upsert.value(change).await?.ok_or(DAMAGED)?;
    // The chain is that of the latest login, since what is trusted may have changed.
    let sealed = card.seal(change, associated_data(id, holder));
    sql("UPDATE card SET sealed_chain = $1 WHERE id = $2")
        .bind(sealed)
        .bind(id)
        .run(change)
        .await?;
    Ok(id)
}

/// Asks the issuer about a card as a login would, so that [`check_again`] finds a fresh answer.
pub async fn ask_again(app: &AppState, id: CardId) -> Result<()> {
    ask(app, id, Asking::Login).await
}

/// Runs the check only for the lists and answers that it fetches and stores.
pub(super) async fn ask(app: &AppState, id: CardId, asking: Asking) -> Result<()> {
    let chain = chain(&mut app.read(), id).await?;
    Findings::in_installation(&chain, Evidence::Fetched(app, asking), app).await?;
    Ok(())
}

/// Puts a card that logged in earlier through the whole check again, on the stored evidence.
pub async fn check_again(
    conn: &mut Connection,
    id: CardId,
) -> Result<Result<VerifiedCard, Refusals>> {
    Ok(findings(conn, id).await?.verdict())
}

/// What the check finds about a stored card, on the stored evidence.
pub(super) async fn findings(conn: &mut Connection, id: CardId) -> Result<Findings> {
    let chain = chain(conn, id).await?;
    on_stored_evidence(conn, &chain).await
}

async fn on_stored_evidence(conn: &mut Connection, chain: &[Vec<u8>]) -> Result<Findings> {
    let authorities = &authorities::list(conn).await?;
    let home = &conn.settings().issuer.country.clone();
    let fallback_profile = &Profile::default();
    let inputs = CheckInputs { authorities, fallback_profile, home, now: conn.now() };
    Findings::of(chain, inputs, Evidence::Stored(conn)).await
}

/// The chain that a card sent at its latest login.
pub(super) async fn chain(conn: &mut Connection, id: CardId) -> Result<Vec<Vec<u8>>> {
    let select = sql("SELECT person, sealed_chain FROM card WHERE id = $1").bind(id);
    let row = select.one(conn).await?.ok_or(DAMAGED)?;
    let holder = row.get("person")?;
    let sealed: Vec<u8> = row.get("sealed_chain")?;
    unseal(conn, associated_data(id, holder), &sealed)
}

impl VerifiedCard {
    /// Its chain, encrypted for the store.
    pub fn seal(&self, conn: &Connection, associated: AssociatedData) -> Vec<u8> {
        let chain: Vec<_> =
            self.path.chain.iter().map(|certificate| hex::encode(certificate.der())).collect();
        conn.vault().seal_json(associated, &chain)
    }
}

/// Whether a card that [`VerifiedCard::seal`] encrypted still passes. Its issuer is asked only if
/// the stored evidence is not enough, so call it outside any transaction.
pub async fn still_passes(
    app: &AppState,
    associated: AssociatedData,
    sealed: &[u8],
) -> Result<bool> {
    let conn = &mut app.read();
    let chain = unseal(conn, associated, sealed)?;
    if on_stored_evidence(conn, &chain).await?.verdict().is_ok() {
        return Ok(true);
    }
    let evidence = Evidence::Fetched(app, Asking::Login);
    Ok(Findings::in_installation(&chain, evidence, app).await?.verdict().is_ok())
}

fn unseal(conn: &Connection, associated: AssociatedData, sealed: &[u8]) -> Result<Vec<Vec<u8>>> {
    let chain: Vec<String> = conn.vault().unseal_json(associated, sealed)?;
    chain.iter().map(hex::decode).collect::<Result<_, _>>().or(Err(DAMAGED))
}

fn associated_data(id: CardId, holder: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::CardChain, row: id.0, person: holder.0 }
}

/// A certificate that a person has logged in with.
#[derive(Debug, Clone)]
pub struct KnownCard {
    /// Its id in this installation.
    pub id: CardId,
    /// Its serial number.
    pub serial: Vec<u8>,
    /// Its SHA-256.
    pub fingerprint: Digest,
    /// When it expires, or an authority above it does.
    pub expires_at: Time,
}

/// A person's cards, the first to expire first.
pub async fn cards_of(conn: &mut Connection, person: PersonId) -> Result<Vec<KnownCard>> {
    let select = sql("SELECT id, serial, fingerprint, expires_at FROM card
                      WHERE person = $1 ORDER BY expires_at, id");
    let rows = select.bind(person).all(conn).await?.into_iter();
    rows.map(|row| {
        Ok(KnownCard {
            id: row.get("id")?,
            serial: row.get("serial")?,
            fingerprint: row.get("fingerprint")?,
            expires_at: row.get("expires_at")?,
        })
    })
    .collect()
}
