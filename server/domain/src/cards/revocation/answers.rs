//! Asking a responder, and the last answer about each certificate.

use std::time::Duration;

use cardpass_pki::profile::Responder;
use cardpass_pki::revocation::ocsp::{Answer, Subject};
use cardpass_pki::revocation::{Basis, Reason, Revocation, Statement, StatusQuery};
use cardpass_protocol::secret::random;
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::{Digest, sha256};

use super::lists;
use crate::cards::sweep;
use crate::fetch::{self, Limits};
use crate::state::{AppState, Connection};

/// How long an answer saves a login from asking again.
pub const REUSED: Duration = Duration::from_mins(1);
/// A transaction cannot ask, so it takes the answer that was fetched just before it.
pub const KEPT_FOR_A_CHANGE: Duration = Duration::from_mins(2);

const LIMITS: Limits = Limits { time: Duration::from_secs(5), bytes: 64 * 1024 };
const MAX_RESPONDERS: usize = 2;
/// Until then, an answer "good" keeps out older answers that say "on hold".
const GOOD_KEPT: Duration = Duration::from_hours(1);

fn key(question: &StatusQuery<'_>) -> Digest {
    sha256(&[&question.issuer.signer(), question.certificate.serial()].concat())
}

/// The stored answer. It is fresh for no longer than `kept` after it came.
pub(crate) async fn find(
    conn: &mut Connection,
    question: &StatusQuery<'_>,
    now: Time,
    kept: Duration,
) -> Result<Option<Statement>> {
    let select = sql("SELECT this_update, fresh_until, fetched_at, revoked_at, reason
                      FROM ocsp_answer WHERE certificate = $1");
    let Some(mut row) = select.bind(key(question)).one(conn).await? else {
        return Ok(None);
    };
    let (at, fresh_until, fetched_at): (_, Time, Time) = (row.take()?, row.take()?, row.take()?);
    let revocation = row.maybe()?.zip(row.maybe()?.map(Reason::of));
    let is_fresh = now < fresh_until.min(fetched_at + kept);
    Ok(Some(Statement {
        at,
        revocation: revocation.map(|(at, reason)| Revocation { at, reason }),
        basis: if is_fresh { Basis::Other } else { Basis::Nothing },
    }))
}

/// Asks the profile's responder or the certificate's, and says whether one gave a usable answer.
pub(crate) async fn ask(app: &AppState, question: &StatusQuery<'_>) -> Result<bool> {
    let urls = match &question.authority.profile.ocsp {
        Responder::Card => question.certificate.extensions.ocsp_urls.clone(),
        Responder::Off => Vec::new(),
        Responder::At(url) => vec![url.to_string()],
    };
    let subject = Subject { certificate: question.certificate, issuer: question.issuer };
    for url in urls.iter().take(MAX_RESPONDERS) {
        let nonce = random::<32>();
        let body = fetch::post(url, "application/ocsp-request", subject.request(&nonce), LIMITS);
        match body.await.map(|body| subject.read(&body, Some(&nonce), app.now())) {
            Ok(Ok(answer)) if is_signer_revoked(app, question, &answer).await? => {
                tracing::warn!("the OCSP answer of {url} was not used: its signer is revoked");
            }
            Ok(Ok(answer)) => return save(app, question, &answer).await.map(|()| true),
            Ok(Err(error)) => tracing::warn!("the OCSP answer of {url} was not used: {error}"),
            Err(error) => tracing::warn!("there is no OCSP answer: {error}"),
        }
    }
    Ok(false)
}

async fn is_signer_revoked(
    app: &AppState,
    question: &StatusQuery<'_>,
    answer: &Answer,
) -> Result<bool> {
    let Some(certificate) = &answer.delegate else { return Ok(false) };
    let about_it = StatusQuery { certificate, list_signers: vec![question.issuer], ..*question };
    let words = lists::words(&mut app.read(), &about_it, app.now()).await?;
    Ok(words.iter().any(|word| word.revocation.is_some()))
}

/// Neither an older answer nor a later "good" takes back a revocation, unless it is a hold.
async fn save(app: &AppState, question: &StatusQuery<'_>, answer: &Answer) -> Result<()> {
    let mut conn = app.write().await?;
    let before = find(&mut conn, question, Time::default(), Duration::ZERO).await?;
    sql("INSERT INTO ocsp_answer (certificate, this_update, fresh_until, fetched_at, revoked_at, reason)
         VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (certificate) DO UPDATE
         SET this_update = $2, fresh_until = $3, fetched_at = $4, revoked_at = $5, reason = $6
         WHERE CASE WHEN coalesce(ocsp_answer.reason, $7) = $7
                    THEN ocsp_answer.this_update <= $2 OR coalesce($6, $7) <> $7
                    ELSE ocsp_answer.this_update <= $2 AND coalesce($6, $7) <> $7 END")
    .bind(key(question))
    .bind(answer.this_update)
    .bind(answer.fresh_until)
    .bind(conn.now())
    .bind(answer.revocation.map(|it| it.at))
    .bind(answer.revocation.map(|it| it.reason as u32))
    .bind(Reason::Hold as u32)
    .run(&mut conn)
    .await?;
    if before.and_then(|word| word.revocation) != answer.revocation {
        sweep::mark_serial(&mut conn, question.issuer.signer(), question.certificate.serial())
            .await?;
    }
    conn.commit().await
}

/// A revocation stays, so that a list which does not have it yet cannot let the card in.
pub(crate) async fn purge_old(app: &AppState) -> Result<()> {
    let mut conn = app.write().await?;
    let delete = sql("DELETE FROM ocsp_answer WHERE certificate IN (SELECT certificate
                      FROM ocsp_answer WHERE reason IS NULL AND fetched_at < $1 LIMIT 10000)");
    delete.bind(conn.now() - GOOD_KEPT).run(&mut conn).await?;
    conn.commit().await
}
