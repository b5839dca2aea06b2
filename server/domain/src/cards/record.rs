//! The certificates that have logged in, kept so that they can be judged again later.

use cardpass_pki::holder::Refusals;
use cardpass_pki::profile::Profile;
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{InternalError, Result, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::check::{Findings, Grounds, VerifiedCard};
use super::revocation::{Asking, Evidence};
use super::trust;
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
    let (route, certificate) = (&card.route, &card.route.chain[0]);
    let id =
        sql("INSERT INTO card (id, person, fingerprint, authority, signer, serial, expires_at,
                                    sealed_chain)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $3)
         ON CONFLICT (person, fingerprint) DO UPDATE SET authority = $4, expires_at = $7
         RETURNING id")
        .bind(CardId::generate())
        .bind(holder)
        .bind(certificate.fingerprint())
        .bind(route.authority.0)
        .bind(route.signer)
        .bind(certificate.serial())
        .bind(route.expires_at);
    let id = id.value(change).await?.ok_or(DAMAGED)?;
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

pub(super) async fn ask(app: &AppState, id: CardId, asking: Asking) -> Result<()> {
    let chain = chain(&mut app.read(), id).await?;
    Findings::in_installation(&chain, Evidence::Fetched(app, asking), app).await.map(drop)
}

/// Puts a card that logged in earlier through the whole check again, on the stored evidence.
pub async fn check_again(
    conn: &mut Connection,
    id: CardId,
) -> Result<Result<VerifiedCard, Refusals>> {
    Ok(findings(conn, id).await?.verdict())
}

pub(super) async fn findings(conn: &mut Connection, id: CardId) -> Result<Findings> {
    let chain = chain(conn, id).await?;
    on_stored_evidence(conn, &chain).await
}

async fn on_stored_evidence(conn: &mut Connection, chain: &[Vec<u8>]) -> Result<Findings> {
    let authorities = &trust::list(conn).await?;
    let (home, other_profile) = (&conn.settings().issuer.country.clone(), &Profile::default());
    let grounds = Grounds { authorities, other_profile, home, now: conn.now() };
    Findings::of(chain, grounds, Evidence::Stored(conn)).await
}

pub(super) async fn chain(conn: &mut Connection, id: CardId) -> Result<Vec<Vec<u8>>> {
    let select = sql("SELECT person, sealed_chain FROM card WHERE id = $1").bind(id);
    let mut row = select.one(conn).await?.ok_or(DAMAGED)?;
    let (holder, sealed): (_, Vec<u8>) = (row.take()?, row.take()?);
    unseal(conn, associated_data(id, holder), &sealed)
}

impl VerifiedCard {
    /// Its chain, encrypted for a place in the store.
    pub fn seal(&self, conn: &Connection, place: AssociatedData) -> Vec<u8> {
        let chain = Vec::from_iter(self.route.chain.iter().map(|it| hex::encode(it.der())));
        conn.vault().seal_json(place, &chain)
    }
}

/// Whether a card that was sealed for `place` still passes. Its issuer is asked only if the stored
/// evidence does not do, so call it outside any transaction.
pub async fn still_passes(app: &AppState, place: AssociatedData, sealed: &[u8]) -> Result<bool> {
    let conn = &mut app.read();
    let (chain, asked) = (unseal(conn, place, sealed)?, Evidence::Fetched(app, Asking::Login));
    Ok(on_stored_evidence(conn, &chain).await?.verdict().is_ok()
        || Findings::in_installation(&chain, asked, app).await?.verdict().is_ok())
}

fn unseal(conn: &Connection, place: AssociatedData, sealed: &[u8]) -> Result<Vec<Vec<u8>>> {
    let chain: Vec<String> = conn.vault().unseal_json(place, sealed)?;
    chain.iter().map(hex::decode).collect::<Result<_, _>>().or(Err(DAMAGED))
}

fn associated_data(id: CardId, holder: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::CardChain, row: id.0, person: holder.0 }
}

/// A certificate that a person has logged in with.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct KnownCard {
    pub id: CardId,
    pub serial: Vec<u8>,
    pub fingerprint: Digest,
    pub expires_at: Time,
}

/// A person's cards, the first to expire first.
pub async fn cards_of(conn: &mut Connection, person: PersonId) -> Result<Vec<KnownCard>> {
    let select = sql("SELECT id, serial, fingerprint, expires_at FROM card
                      WHERE person = $1 ORDER BY expires_at, id");
    let rows = select.bind(person).all(conn).await?.into_iter();
    rows.map(|mut row| {
        let (id, serial) = (row.take()?, row.take()?);
        Ok(KnownCard { id, serial, fingerprint: row.take()?, expires_at: row.take()? })
    })
    .collect()
}
