//! Taking on the lists that cards name, and the deltas that cards and lists name.

use std::collections::BTreeSet;
use std::time::Duration;

use cardpass_pki::extensions::MAX_URLS;
use cardpass_pki::revocation::{Basis, StatusQuery, delta};
use cardpass_pki::{AuthorityId, Certificate};
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;

use super::lists::{self, List};
use super::sources;
use crate::audit::Change;
use crate::state::{AppState, Connection};

/// How long a login waits for a list that it is the first to need.
const LOGIN_WAITS: Duration = Duration::from_secs(10);
const LOOK_AGAIN: Duration = Duration::from_millis(100);
const MAX_LEARNED: u32 = 4096;

/// What is fetched from the addresses that a certificate leads to.
#[derive(Clone, Copy)]
enum Wanted {
    FullList,
    Delta,
}

/// Takes on the lists that a trusted certificate names, and their deltas, unless the operator's
/// cover it. With `is_needed` they are fetched now, and otherwise by the server's job.
pub(crate) async fn learn(
    app: &AppState,
    question: &StatusQuery<'_>,
    is_needed: bool,
) -> Result<()> {
    let conn = &mut app.read();
    let given = given_places(conn, question.issuer).await?;
    let urls = &question.certificate.extensions.crl_urls;
    if !urls.is_empty()
        && (given.is_empty() || lists::words(conn, question, app.now()).await?.is_empty())
    {
        take_on(app, question, urls, Wanted::FullList, is_needed).await?;
    }

    let lists = lists::about(conn, question, question.issuer).await?;
    let is_given_delta = |list: &List| list.head.is_delta() && given.contains(&list.place);
    if lists.is_empty() || lists.iter().any(is_given_delta) {
        return Ok(());
    }
    let full_lists = lists.iter().filter(|list| !list.head.is_delta());
    let of_lists = full_lists.flat_map(|list| list.head.delta_urls.iter().flatten());
    let urls = Vec::from_iter(question.delta_urls(question.issuer).iter().chain(of_lists).cloned());
    take_on(app, question, &urls, Wanted::Delta, is_needed).await
}

/// Goes through the addresses of one list until one works.
async fn take_on(
    app: &AppState,
    question: &StatusQuery<'_>,
    urls: &[String],
    wanted: Wanted,
    is_needed: bool,
) -> Result<()> {
    for url in urls.iter().take(MAX_URLS) {
        let known = sql("SELECT error FROM crl_source WHERE place = $1 AND signer = $2");
        let known = known.bind(url.as_str()).bind(question.issuer.signer());
        let has_failed = match known.one(&mut app.read()).await? {
            Some(mut row) => row.maybe::<String>()?.is_some(),
            None => {
                let mut conn = app.write().await?;
                add(&mut conn, url, question.issuer, question.authority.id).await?;
                conn.commit().await?;
                false
            }
        };
        let is_settled = match is_needed {
            true => fetch_for_login(app, question, url, wanted).await?,
            false => !has_failed,
        };
        if is_settled {
            break;
        }
    }
    Ok(())
}

/// Says whether the wanted list is now there, or is still on its way. The download outlives the
/// wait, so that the next login finds it.
async fn fetch_for_login(
    app: &AppState,
    question: &StatusQuery<'_>,
    url: &str,
    wanted: Wanted,
) -> Result<bool> {
    let (own, place) = (app.clone(), url.to_owned());
    let download = tokio::spawn(async move {
        if let Err(error) = sources::refresh_if_due(&own, &place).await {
            tracing::warn!("a list that a login needs was not taken: {error}");
        }
    });
    let wait = async {
        download.await.ok();
        // Another login or node may be fetching it.
        let busy = "SELECT place FROM crl_source WHERE place = $1 AND busy_until > $2";
        while sql(busy).bind(url).bind(app.now()).one(&mut app.read()).await?.is_some() {
            tokio::time::sleep(LOOK_AGAIN).await;
        }
        is_there(&mut app.read(), question, wanted).await
    };
    tokio::time::timeout(LOGIN_WAITS, wait).await.unwrap_or(Ok(true))
}

async fn is_there(
    conn: &mut Connection,
    question: &StatusQuery<'_>,
    wanted: Wanted,
) -> Result<bool> {
    let now = conn.now();
    Ok(match wanted {
        Wanted::FullList => {
            let lists = lists::about(conn, question, question.issuer).await?;
            lists.iter().any(|list| !list.head.is_delta() && now < list.head.next_update)
        }
        Wanted::Delta => {
            let words = lists::words(conn, question, now).await?;
            words.iter().any(|word| word.basis != Basis::Nothing)
        }
    })
}

/// Records an address, which is due at once.
async fn add(
    conn: &mut Connection,
    url: &str,
    signer: &Certificate,
    ca: AuthorityId,
) -> Result<()> {
    let count = sql("SELECT count(*) FROM crl_source WHERE learned = 1");
    if count.value(conn).await? >= Some(MAX_LEARNED) {
        tracing::warn!("{url} is not fetched: cards and lists have named {MAX_LEARNED} lists");
        return Ok(());
    }
    sources::add(conn, url, signer, ca, true, Time::default()).await
}

/// The places that the operator gave for a signer's lists.
async fn given_places(conn: &mut Connection, signer: &Certificate) -> Result<Vec<String>> {
    let select = sql("SELECT place FROM crl_source WHERE signer = $1 AND learned = 0");
    let rows = select.bind(signer.signer()).all(conn).await?;
    rows.into_iter().map(|mut row| row.take()).collect()
}

/// The addresses of deltas that a signer's full lists name, unless the operator gives those deltas.
pub async fn deltas(conn: &mut Connection, signer: &Certificate) -> Result<BTreeSet<String>> {
    let given = given_places(conn, signer).await?;
    let (mut deltas, mut full_lists): (Vec<List>, Vec<List>) =
        lists::of(conn, signer.signer()).await?.into_iter().partition(|list| list.head.is_delta());
    deltas.retain(|list| given.contains(&list.place));
    full_lists
        .retain(|full| !deltas.iter().any(|list| delta::belongs_to(&list.head, &full.head, None)));
    Ok(full_lists.into_iter().filter_map(|full| full.head.delta_urls).flatten().collect())
}

/// After a signer's lists have changed, takes on the [`deltas`] that they name, and drops those
/// that they named only `before`.
pub async fn follow_deltas(
    change: &mut Change,
    signer: &Certificate,
    authority: AuthorityId,
    before: BTreeSet<String>,
) -> Result<()> {
    let named = deltas(change, signer).await?;
    for url in before.difference(&named) {
        let forget = sql("DELETE FROM crl_source WHERE place = $1 AND signer = $2 AND learned = 1");
        if forget.bind(url.as_str()).bind(signer.signer()).run(change).await? > 0 {
            lists::discard(change, signer.signer(), |list| list.place == *url).await?;
        }
    }
    for url in named.difference(&before) {
        add(change, url, signer, authority).await?;
    }
    Ok(())
}
