//! A form that is sent again gets the answer to its first sending, on any node, and only in the
//! browser that sent it.

use cardpass_demo::{Browser, Page};

use crate::account::PASSWORD;
use crate::clients::{go, location, press};
use crate::manual::files;
use crate::visit::notice;
use crate::world::{ANA, IVO, MINUTE, World, count};

/// Sends a form twice at once.
async fn double_tap(
    browser: &Browser,
    page: &Page,
    form: &str,
    typed: &[(&str, &str)],
) -> [Page; 2] {
    let (first, second) =
        tokio::join!(browser.submit(page, form, typed), browser.submit(page, form, typed));
    [first.unwrap(), second.unwrap()]
}

#[test]
fn every_form_that_is_posted_here_carries_its_id() {
    for file in files(&["server/handlers/templates"], "html") {
        let to_a_party = file.text.matches("id=\"return\"").count();
        let forms = file.text.matches("method=\"post\"").count() - to_a_party;
        assert_eq!(file.text.matches("name=\"submission\"").count(), forms, "{:?}", file.path);
    }
}

#[tokio::test]
async fn two_taps_on_log_in_give_one_session_that_the_browser_holds() {
    let world = World::start().await;
    let (_, phone) = world.settled(ANA).await;
    let (browser, question) = world.show_password(ANA.id, PASSWORD).await;
    let logins = world.events_of("logged_in").await.len();

    let pages =
        double_tap(&browser, &question, "login-code", &[("code", &phone.next_code())]).await;

    assert!(pages.iter().all(|page| page.has(".phones")));
    assert_eq!(world.events_of("logged_in").await.len(), logins + 1);
    assert!(browser.open(question.url.as_str()).await.unwrap().has(".phones"), "Back");
}

#[tokio::test]
async fn a_spent_link_shows_its_result_to_its_own_browser_and_nothing_to_another() {
    let world = World::start().await;
    world.phone_of(ANA).await;
    let link = world.link_in("Work phone was added", "not-me").await;
    let [own, other] = [world.browser().unwrap(), world.browser().unwrap()];
    let question = own.open(&link).await.unwrap();
    other.open(&link).await.unwrap();

    let pages = double_tap(&own, &question, "not-me", &[]).await;

    assert_eq!(pages.each_ref().map(notice), ["phones-suspended"; 2]);
    assert_eq!(notice(&own.open(&link).await.unwrap()), "phones-suspended");
    assert_eq!(world.events_of("loss_reported").await.len(), 1);
    assert_eq!(count(&world.subjects().await, "Work phone is suspended"), 1);
    assert_eq!(notice(&other.submit(&question, "not-me", &[]).await.unwrap()), "link-unusable");
    world.clock.advance(MINUTE * 16);
    assert_eq!(notice(&own.submit(&question, "not-me", &[]).await.unwrap()), "link-unusable");
}

#[tokio::test]
async fn a_repeat_on_another_node_sends_no_second_code() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let node = world.another_node().await.unwrap();
    let declaration = ana.open("/activate").await;
    let first = ana.submit(&declaration, "activate").await;

    let mut again = ana.browser.form(&declaration, "activate", &[]).unwrap().build().unwrap();
    again.url_mut().set_port(node.url().unwrap().port()).unwrap();
    let (client, _) = ana.browser.form(&declaration, "activate", &[]).unwrap().build_split();
    let second = client.execute(again).await.unwrap();

    assert_eq!(second.url().path(), first.url.path());
    assert_eq!(count(&world.subjects().await, "Your code for adding a phone"), 1);
}

#[tokio::test]
async fn new_keys_are_shown_again_after_a_reload_but_not_after_a_logout() {
    let world = World::start().await;
    let admin = world.staff(IVO, "administrator", "").await;
    let form = admin.open("/office/parties/new").await;
    let typed = [("name", "Bank")];

    let [first, second] = double_tap(&admin.browser, &form, "add-party", &typed).await;

    assert_eq!((first.texts("#key").len(), first.texts("#key")), (1, second.texts("#key")));
    assert_eq!(world.events_of("party_added").await.len(), 1);
    admin.submit(&first, "log-out").await;
    let later = admin.browser.submit(&form, "add-party", &typed).await.unwrap();
    assert_eq!(notice(&later), "problem-sent-earlier");
}

#[tokio::test]
async fn a_form_with_mistakes_does_not_take_the_result_of_another_tab() {
    let world = World::start().await;
    let admin = world.staff(IVO, "administrator", "").await;
    let one_tab = admin.open("/office/parties/new").await;
    let other_tab = admin.open("/office/parties/new").await;
    let send = async |page, name| {
        admin.browser.submit(page, "add-party", &[("name", name)]).await.unwrap()
    };
    let mistakes = send(&one_tab, "").await;

    send(&other_tab, "Bank").await;
    assert!(send(&one_tab, "").await.has("#mistakes"));

    let corrected = send(&mistakes, "Wiki").await;
    assert_eq!(send(&one_tab, "").await.texts("#key"), corrected.texts("#key"), "Back");
}

#[tokio::test]
async fn back_after_a_login_to_a_service_says_so_and_sends_no_second_code() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let wiki = world.client("Wiki", "").await;
    let consent = go(&ana.browser, &wiki.request(&[])).await;
    let first = press(&ana.browser, &consent, "agree", &[]).await;
    assert_eq!(location(&press(&ana.browser, &consent, "agree", &[]).await), location(&first));

    let back = go(&ana.browser, consent.url.as_str()).await;

    assert_eq!(back.heading(), "You have logged in to Wiki");
    assert_eq!(world.events_of("signed_on").await.len(), 1);
    let again = go(&ana.browser, &back.attribute(".ways a", "href").unwrap()).await;
    assert!(location(&again).unwrap().contains("code="));
}

#[tokio::test]
async fn an_earlier_result_does_not_hide_that_a_later_code_has_run_out() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let first = ana.fill("/account/email", "new-email", &[("email", "one@example.org")]).await;
    let mail = world.mail_about("Your code for confirming your e-mail address").await;
    ana.enter(&first, "address-code", mail.code().unwrap()).await;
    assert!(ana.open(first.url.as_str()).await.has("#done-email"), "Back");

    let second = ana.fill("/account/email", "new-email", &[("email", "two@example.org")]).await;
    world.clock.advance(MINUTE * 11);

    assert_eq!(notice(&ana.open(second.url.as_str()).await), "address-code-ended");
}
