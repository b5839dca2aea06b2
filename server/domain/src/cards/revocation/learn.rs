//! Learning the addresses of lists from the cards that name them, and fetching one for a login.

use std::time::Duration;

use cardpass_pki::address::MAX_URLS;
use cardpass_pki::revocation::{Basis, StatusQuery};
use cardpass_store::{Result, sql};

use super::lists::{self, List};
use super::sources;
use crate::state::{AppState, Connection};

/// How long a login waits for a list that it is the first to need.
const LOGIN_WAITS: Duration = Duration::from_secs(10);
const LOOK_AGAIN: Duration = Duration::from_millis(100);

/// What is fetched from the addresses that a certificate leads to.
#[derive(Clone, Copy)]
enum Wanted {
    FullList,
    Delta,
}

/// Adds sources for the lists that a certificate on a sound path names, and for their deltas,
/// unless the operator's lists cover it. With `is_needed` they are fetched now, and otherwise by
/// the server's job.
pub(crate) async fn learn(app: &AppState, query: &StatusQuery<'_>, is_needed: bool) -> Result<()> {
    let conn = &mut app.read();
    let given = sources::given_places(conn, query.issuer).await?;
    let urls = query.certificate.crl_urls();
    if !urls.is_empty()
        && (given.is_empty() || lists::statements(conn, query, app.now()).await?.is_empty())
    {
        try_urls(app, query, urls, Wanted::FullList, is_needed).await?;
    }

    let lists = lists::about(conn, query, query.issuer).await?;
    let is_given_delta = |list: &List| list.head.is_delta() && given.contains(&list.place);
    if lists.is_empty() || lists.iter().any(is_given_delta) {
        return Ok(());
    }
    let full_lists = lists.iter().filter(|list| !list.head.is_delta());
    let of_lists = full_lists.flat_map(|list| list.head.delta_urls.iter().flatten());
    let urls: Vec<_> = query.delta_urls(query.issuer).iter().chain(of_lists).cloned().collect();
    try_urls(app, query, &urls, Wanted::Delta, is_needed).await
}

/// Goes through the addresses of one list until one works.
async fn try_urls(
    app: &AppState,
    query: &StatusQuery<'_>,
    urls: &[String],
    wanted: Wanted,
    is_needed: bool,
) -> Result<()> {
    for url in urls.iter().take(MAX_URLS) {
        let known = sql("SELECT error FROM crl_source WHERE place = $1 AND signer = $2");
        let known = known.bind(url.as_str()).bind(query.issuer.signer());
        let has_failed = match known.one(&mut app.read()).await? {
            Some(row) => row.optional::<String>("error")?.is_some(),
            None => {
                let mut conn = app.write().await?;
                sources::add_learned(&mut conn, url, query.issuer, query.authority.id).await?;
                conn.commit().await?;
                false
            }
        };
        let is_settled =
            if is_needed { fetch_for_login(app, query, url, wanted).await? } else { !has_failed };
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
    query: &StatusQuery<'_>,
    url: &str,
    wanted: Wanted,
) -> Result<bool> {
    let own = app.clone();
    let place = url.to_owned();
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
        is_there(&mut app.read(), query, wanted).await
    };
    tokio::time::timeout(LOGIN_WAITS, wait).await.unwrap_or(Ok(true))
}

async fn is_there(conn: &mut Connection, query: &StatusQuery<'_>, wanted: Wanted) -> Result<bool> {
    let now = conn.now();
    Ok(match wanted {
        Wanted::FullList => {
            let lists = lists::about(conn, query, query.issuer).await?;
            lists.iter().any(|list| !list.head.is_delta() && now < list.head.next_update)
        }
        Wanted::Delta => {
            let statements = lists::statements(conn, query, now).await?;
            statements.iter().any(|statement| statement.basis != Basis::Nothing)
        }
    })
}
