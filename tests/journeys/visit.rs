//! A person on the portal, and the phone that they end up with.

use std::sync::Arc;

use cardpass_core::{Shown, Unlocked};
use cardpass_demo::{Browser, Card, Holder, MovableClock, Page, Phone};

use crate::world::{PIN, World};

pub struct Visit<'a> {
    pub browser: Browser,
    holder: Holder,
    world: &'a World,
}

/// An unlocked phone that has claimed an activation link.
pub struct Active {
    pub phone: Phone,
    pub unlocked: Arc<Unlocked>,
    clock: Arc<MovableClock>,
}

impl<'a> Visit<'a> {
    /// Logs in with a new browser, and accepts the terms if asked.
    pub async fn log_in(world: &'a World, holder: Holder, card: &Card) -> Self {
        let browser = world.browser().unwrap().with_card(Some(card)).unwrap();
        let visit = Self { browser, holder, world };
        let mut page = visit.open("/login/card").await;
        if page.has("#accept-terms") {
            page = visit.submit(&page, "accept-terms").await;
        }
        assert_eq!(page.url.path(), "/phones", "{}", page.text());
        visit
    }

    /// For a browser that has logged in by another way.
    pub fn of(world: &'a World, holder: Holder, browser: Browser) -> Self {
        Self { browser, holder, world }
    }

    pub async fn open(&self, address: &str) -> Page {
        self.browser.open(address).await.unwrap()
    }

    pub async fn reload(&self, page: &Page) -> Page {
        self.open(page.url.as_str()).await
    }

    pub async fn submit(&self, page: &Page, form: &str) -> Page {
        self.browser.submit(page, form, &[]).await.unwrap()
    }

    pub async fn enter(&self, page: &Page, form: &str, code: &str) -> Page {
        send_anew(&self.browser, page, form, &[("code", code)]).await
    }

    /// Begins an activation. Returns the form that asks for the mailed code, and that code.
    pub async fn begin(&self) -> (Page, String) {
        self.mailing(&self.open("/activate").await, "activate").await
    }

    /// Sends a form that mails a code, and returns the next page and the code.
    pub async fn mailing(&self, page: &Page, form: &str) -> (Page, String) {
        let earlier = self.world.inbox.mails().len();
        let page = self.submit(page, form).await;
        let is_code =
            |mail: &cardpass_demo::Mail| mail.to == self.holder.email && mail.code().is_some();
        let mail = self.world.inbox.wait_for(earlier, is_code).await.unwrap();
        (page, mail.code().unwrap().to_owned())
    }

    /// The page with the QR code.
    pub async fn qr_page(&self) -> Page {
        let (form, code) = self.begin().await;
        self.enter(&form, "email-code", &code).await
    }

    /// A new phone claims the page's link.
    pub async fn claim(&self, qr_page: &Page, name: &str) -> Active {
        let phone = self.world.phone().unwrap();
        phone.claim(&link(qr_page), name, PIN).await.unwrap();
        self.world.unlock(phone).await
    }

    /// Types the phone's next code as its first.
    pub async fn confirm(&self, qr_page: &Page, phone: &Active) -> Page {
        self.enter(&self.reload(qr_page).await, "first-code", &phone.next_code()).await
    }

    pub async fn activate(&self, name: &str) -> Active {
        let page = self.qr_page().await;
        let phone = self.claim(&page, name).await;
        let done = self.confirm(&page, &phone).await;
        assert!(done.has("#activated"), "{}", done.text());
        phone
    }

    /// The names in the list of phones.
    pub async fn phones(&self) -> Vec<String> {
        self.open("/phones").await.texts(".phones h2")
    }

    /// Deletes the first phone in the list.
    pub async fn delete_phone(&self) -> Page {
        let question = self.submit(&self.open("/phones").await, "delete-phone").await;
        self.submit(&question, "confirm-delete").await
    }
}

impl World {
    /// An approved person, logged in with a new card.
    pub async fn visit(&self, holder: Holder) -> Visit<'_> {
        self.approve(holder).await;
        Visit::log_in(self, holder, &self.ca.card(holder).unwrap()).await
    }

    /// An approved person's active phone.
    pub async fn phone_of(&self, holder: Holder) -> Active {
        self.visit(holder).await.activate("Work phone").await
    }

    /// Unlocks a phone with [`PIN`].
    pub async fn unlock(&self, phone: Phone) -> Active {
        let unlocked = Arc::new(phone.unlock(PIN).await.unwrap());
        Active { unlocked, phone, clock: self.clock.clone() }
    }
}

impl Active {
    /// The address of one of its pages on the portal.
    pub fn page(&self, name: &str) -> String {
        format!("/phones/{}/{name}", self.unlocked.credential().id)
    }

    /// The code of the present step.
    pub fn code(&self) -> String {
        match self.unlocked.code().unwrap() {
            Shown::Code { code, .. } => code.expose().to_owned(),
            Shown::Wait { .. } => panic!("the clock stands too late in a step"),
        }
    }

    /// Moves the clock on one step, so that no refusal of this code can be a replay.
    pub fn next_code(&self) -> String {
        self.clock.next_step();
        self.code()
    }

    /// A code that differs from all of the phone's codes in the steps around the present one.
    pub fn wrong_code(&self) -> String {
        use cardpass_system::clock::Clock;
        let now = self.clock.now();
        self.clock.set(now - std::time::Duration::from_mins(3));
        let near: Vec<_> = (0..8).map(|_| self.next_code()).collect();
        self.clock.set(now);
        (0..).map(|n| format!("{n:06}")).find(|code| !near.contains(code)).unwrap()
    }
}

/// Sends a form as from a new copy of its page, so that it is no repeat of an earlier sending.
pub async fn send_anew(browser: &Browser, page: &Page, form: &str, typed: &[(&str, &str)]) -> Page {
    let id = hex::encode(cardpass_protocol::secret::random::<16>());
    browser.submit(page, form, &[typed, &[("submission", &id)]].concat()).await.unwrap()
}

/// A page's HTML without the id of its forms, which is new each time.
pub fn html(page: &Page) -> String {
    let id = page.attribute("[name=submission]", "value").unwrap();
    str::from_utf8(&page.body).unwrap().replace(&id, "")
}

pub fn link(qr_page: &Page) -> String {
    qr_page.attribute("#activation-link", "href").unwrap()
}

/// Six digits that differ from `code`.
pub fn other_than(code: &str) -> &'static str {
    if code == "000000" { "000001" } else { "000000" }
}

/// The id of a page's heading, which names the result or the problem that it shows.
pub fn notice(page: &Page) -> String {
    page.attribute("h1", "id").unwrap_or_else(|_| format!("no notice, but {:?}", page.heading()))
}
