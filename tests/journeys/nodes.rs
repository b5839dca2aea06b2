//! Several equal nodes, and one that is overloaded or has the wrong time.

use std::sync::atomic::{AtomicUsize, Ordering};

use cardpass_demo::{Browser, MovableClock, Page};
use cardpass_store::Lock;
use cardpass_system::clock::{Clock, SystemClock, Time};
use futures_util::future::join_all;
use reqwest::RequestBuilder;
use reqwest::header::LOCATION;
use url::Url;

use crate::visit::link;
use crate::world::{ANA, PIN, SECOND, World, count, eventually, verdict};

/// Sends requests to two nodes in turn, as a load balancer may.
struct Balancer {
    browser: Browser,
    /// Each node's portal and card port.
    nodes: [[Url; 2]; 2],
    requests: AtomicUsize,
}

impl Balancer {
    async fn send(&self, builder: RequestBuilder) -> Page {
        let (client, request) = builder.build_split();
        let mut request = request.unwrap();
        let is_for_card = self.nodes.iter().any(|[_, card]| card.port() == request.url().port());
        let node = &self.nodes[self.requests.fetch_add(1, Ordering::Relaxed) % 2];
        request.url_mut().set_port(node[usize::from(is_for_card)].port()).unwrap();
        let page = Page::load(RequestBuilder::from_parts(client, request)).await.unwrap();
        match page.headers.get(LOCATION) {
            Some(next) => Box::pin(self.open(next.to_str().unwrap())).await,
            None => page,
        }
    }

    async fn open(&self, address: &str) -> Page {
        self.send(self.browser.request(reqwest::Method::GET, address).unwrap()).await
    }

    async fn submit(&self, page: &Page, form: &str, typed: &[(&str, &str)]) -> Page {
        self.send(self.browser.form(page, form, typed).unwrap()).await
    }
}

#[tokio::test]
async fn the_steps_of_one_activation_can_go_to_any_node() {
    for first in 0..2 {
        let world = World::start().await;
        world.approve(ANA).await;
        let second = world.another_node().await.unwrap();
        let card = world.ca.card(ANA).unwrap();
        let browser = world.browser().unwrap().with_card(Some(&card)).unwrap();
        let nodes =
            [&world.node, &second].map(|node| [node.url().unwrap(), node.card_url().unwrap()]);
        let ana =
            Balancer { browser: browser.step_by_step().unwrap(), nodes, requests: first.into() };

        let mut page = ana.submit(&ana.open("/login/card").await, "accept-terms", &[]).await;
        while page.has("#activate") {
            page = ana.submit(&page, "activate", &[]).await;
        }
        let mail = world.inbox.wait_for(0, |mail| mail.code().is_some()).await.unwrap();
        let page = ana.submit(&page, "email-code", &[("code", mail.code().unwrap())]).await;
        let phone = world.phone().unwrap();
        phone.claim(&link(&page), "Work phone", PIN).await.unwrap();
        let phone = world.unlock(phone).await;
        let page = ana.open(page.url.as_str()).await;
        let page = ana.submit(&page, "first-code", &[("code", &phone.next_code())]).await;

        assert!(page.has("#activated"), "{}", page.text());
        let bank = world.party("Bank").await;
        let code = phone.next_code();
        assert_eq!(verdict(&world.through(&second, &bank), ANA, &code).await, "accepted");
        assert_eq!(verdict(&bank, ANA, &code).await, "replayed");
        assert_eq!(count(&world.subjects().await, &mail.subject), 1);
    }
}

#[tokio::test]
async fn a_node_whose_clock_is_off_the_databases_is_not_ready() {
    let world = World::start_with(MovableClock::running(), &[]).await;
    let browser = world.browser().unwrap();
    for (seconds_ahead, is_off) in [(0, false), (60, true), (-60, true), (1, false)] {
        world.clock.set(Time(SystemClock.now().0 + seconds_ahead * 1000));
        let page = browser.open("/readyz").await.unwrap();
        // SQLite has no clock of its own.
        let expected = if is_off && world.database.is_postgres() {
            (503, r#"{"ready":false,"reason":"clock_off"}"#)
        } else {
            (200, r#"{"ready":true}"#)
        };
        assert_eq!((page.status.as_u16(), str::from_utf8(&page.body).unwrap()), expected);
    }
}

#[tokio::test]
async fn beyond_the_queue_a_request_gets_503_without_waiting_for_the_database() {
    let world = World::with_settings("verify_queue = 4").await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let code = phone.next_code();
    let second = world.another_node().await.unwrap();
    let mut stall = second.app.write().await.unwrap();
    stall.lock(Lock::Audit).await.unwrap();
    let turned_away = AtomicUsize::new(0);

    let (verdicts, ()) = tokio::join!(
        join_all((0..30).map(async |_| {
            let answer = bank.verify(ANA.id, &code).await.unwrap();
            if answer.status == 503 {
                assert_eq!(answer.body["retry_after"], SECOND.as_secs());
                turned_away.fetch_add(1, Ordering::Relaxed);
            }
            answer.verdict().to_owned()
        })),
        async {
            // At most four are in the stalled batch, and four behind it.
            eventually(async || turned_away.load(Ordering::Relaxed) >= 22).await;
            drop(stall);
        }
    );

    assert_eq!(count(&verdicts, "accepted"), 1);
    assert_eq!(count(&verdicts, "replayed") + count(&verdicts, "unavailable"), 29);
}
