//! Steps that the journeys about a person's account share.

use cardpass_demo::{Browser, Holder, Page};

use crate::visit::{Active, Visit, notice};
use crate::world::World;

pub const PASSWORD: &str = "Tiha Kuća 71";

impl Visit<'_> {
    /// Opens a page and sends its form.
    pub async fn fill(&self, address: &str, form: &str, typed: &[(&str, &str)]) -> Page {
        fill(&self.browser, address, form, typed).await
    }

    pub async fn set_password(&self, password: &str) -> Page {
        let typed = [("password", password), ("repeat", password)];
        self.fill("/account/password", "set-password", &typed).await
    }
}

pub async fn fill(browser: &Browser, address: &str, form: &str, typed: &[(&str, &str)]) -> Page {
    let page = browser.open(address).await.unwrap();
    browser.submit(&page, form, typed).await.unwrap()
}

/// What the page says is wrong.
pub fn mistake(page: &Page) -> String {
    page.texts("#mistakes a").concat()
}

impl World {
    /// A person who is logged in by card, and has a phone and [`PASSWORD`].
    pub async fn settled(&self, holder: Holder) -> (Visit<'_>, Active) {
        let visit = self.visit(holder).await;
        let phone = visit.activate("Work phone").await;
        assert!(visit.set_password(PASSWORD).await.has("#done-password"));
        (visit, phone)
    }

    /// Enters a name and a password in a new browser without a card. Returns the browser and the
    /// page that follows.
    pub async fn show_password(&self, name: &str, password: &str) -> (Browser, Page) {
        let browser = self.browser().unwrap();
        let typed = [("username", name), ("password", password)];
        let page = fill(&browser, "/login/password", "password-login", &typed).await;
        (browser, page)
    }

    pub async fn log_in_by_password(&self, holder: Holder, phone: &Active) -> Visit<'_> {
        let (browser, page) = self.show_password(holder.id, PASSWORD).await;
        let page = browser.submit(&page, "login-code", &[("code", &phone.next_code())]).await;
        assert!(page.as_ref().unwrap().has("#log-out"), "{}", page.unwrap().text());
        Visit::of(self, holder, browser)
    }

    /// The link with this path in the newest mail of a subject, once the outbox is empty.
    pub async fn link_in(&self, subject: &str, path: &str) -> String {
        self.subjects().await;
        let mails = self.inbox.mails();
        let newest = mails.iter().rfind(|mail| mail.subject == subject).expect(subject);
        let link = newest.body.lines().find(|line| line.contains(&format!("/{path}/")));
        link.expect(path).trim().into()
    }

    /// Asks for a mailed link, as a stranger would.
    pub async fn ask_for_link(&self, address: &str, form: &str, name: &str) -> Page {
        let page = fill(&self.browser().unwrap(), address, form, &[("username", name)]).await;
        assert_eq!(notice(&page), "link-mailed");
        page
    }
}
