//! The help desk: finding a person, seeing why something failed, and putting it right.

use cardpass_demo::{Holder, Mood};

use crate::account::{PASSWORD, fill};
use crate::card_login::present;
use crate::office::{holder, row};
use crate::visit::{Visit, link, notice};
use crate::world::{ANA, IVO, PIN, World, eventually, verdict};

/// The problems that the person's page in the office lists.
async fn findings(world: &World, desk: &Visit<'_>, holder: Holder) -> Vec<String> {
    desk.open(&world.page_of(holder).await).await.texts("#findings li")
}

fn assert_says(findings: &[String], parts: &[&str]) {
    assert_eq!(findings.len(), parts.len(), "{findings:?}");
    assert!(
        findings.iter().zip(parts).all(|(finding, part)| finding.contains(part)),
        "{findings:?}"
    );
}

#[tokio::test]
async fn a_search_ignores_case_diacritics_and_order_and_logs_whom_it_shows() {
    let world = World::start().await;
    let people = [
        holder(1, "Đurđa", "Kovač-Šimić"),
        holder(2, "Jürgen", "O'Brien"),
        holder(3, "Ana Marija", "Kovačević"),
    ];
    let crowd = (10..40).map(|n| holder(n, "Member", "Crowd"));
    world
        .import_rows(
            &people.into_iter().chain(crowd).map(|person| row(person, ",,")).collect::<String>(),
            &[],
        )
        .await
        .unwrap();
    world.command(&["person", "update", people[1].id, "--username", "job"]).await;
    let desk = world.staff(IVO, "help-desk", "").await;

    for words in [
        "durda",
        "SIMIC đURĐA",
        "djurdja kov",
        "s\u{30c}imic\u{301}",
        people[0].id,
        &people[0].id[3..13],
        "Holder1@Example.org",
    ] {
        assert_eq!(desk.search(words).await, ["Đurđa Kovač-Šimić"], "{words}");
    }
    for words in ["obrien", "juergen o’b", "JOB"] {
        assert_eq!(desk.search(words).await, ["Jürgen O'Brien"], "{words}");
    }
    assert_eq!(desk.search("kovac").await, ["Đurđa Kovač-Šimić", "Ana Marija Kovačević"]);
    for words in ["", "%", "_", "' OR 1=1 --", "\0", "ovac", "durda crowd", "holder"] {
        assert!(desk.search(words).await.is_empty(), "{words}");
    }
    let views = world.events_of("record_viewed").await;
    assert_eq!(views.len(), 12);
    assert!(views.iter().all(|view| view.actor.starts_with("staff:")
        && view.details.as_ref().unwrap().values["staff_address"] == "127.0.0.1"));
    let page = desk.post("/office/search", &[("words", "crowd")]).await;
    assert!(page.has("#more") && page.texts("#found tbody th").len() == 25);

    world.command(&["person", "update", people[0].id, "--family-name", "Horvat"]).await;
    assert!(desk.search("simic").await.is_empty());
    assert_eq!(world.command(&["person", "search", "horvat"]).await[0]["id"], people[0].id);
}

#[tokio::test]
async fn a_persons_page_says_why_it_failed_until_that_is_put_right() {
    let world = World::start().await;
    let desk = world.staff(IVO, "help-desk", "").await;
    let bank = world.party("Bank").await;
    let shop = world.party("Shop").await;
    world.register(ANA).await.unwrap();
    assert_says(&findings(&world, &desk, ANA).await, &["they have no request", "not confirmed"]);
    world.command(&["request", "approve", ANA.id]).await;
    present(&world, &world.ca.expired_card(ANA).unwrap()).await;
    assert_says(
        &findings(&world, &desk, ANA).await,
        &["no active phone", "certificate has expired"],
    );
    let ana = Visit::log_in(&world, ANA, &world.ca.card(ANA).unwrap()).await;
    let phone = ana.activate("Work phone").await;
    assert_says(&findings(&world, &desk, ANA).await, &[]);

    let late = phone.next_code();
    verdict(&shop, ANA, &phone.next_code()).await;
    assert_eq!(verdict(&bank, ANA, &late).await, "expired");
    verdict(&shop, ANA, &phone.next_code()).await;
    assert_says(&findings(&world, &desk, ANA).await, &["Bank refused a code. It had run out"]);
    for _ in 0..5 {
        verdict(&bank, ANA, &phone.wrong_code()).await;
    }
    assert_says(
        &findings(&world, &desk, ANA).await,
        &["Bank takes no code until", "Bank refused a code. It was a wrong code"],
    );
    let page = world.page_of(ANA).await;
    desk.fill(&page, "refill", &[]).await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");
    assert_says(&findings(&world, &desk, ANA).await, &[]);

    phone.phone.decline(&phone.asked_by(&shop).await.1.id, true).await.unwrap();
    assert_says(
        &findings(&world, &desk, ANA).await,
        &["a request of Shop with “Not me”", "They answered “Not me”"],
    );
    desk.fill(&page, "refill", &[]).await;
    assert_says(&findings(&world, &desk, ANA).await, &[]);

    let delete = desk.open(&page).await.attribute(".delete-phone", "href").unwrap();
    desk.fill(&delete, "delete-their-phone", &[]).await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
    world.mail_about("Work phone was deleted").await;
    let download = String::from_utf8(ana.open("/data/download").await.body).unwrap();
    assert!(
        download.contains("dossier")
            && !download.contains("staff_address")
            && !download.contains("staff:")
    );
}

#[tokio::test]
async fn a_dead_mailbox_shows_on_the_page_and_is_replaced() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let desk = world.staff(IVO, "help-desk", "").await;
    world.inbox.set_mood(Mood::Refusing);
    ana.fill("/activate", "activate", &[]).await;
    eventually(async || world.database.count("outbox WHERE error IS NOT NULL").await == 1).await;
    assert_says(
        &findings(&world, &desk, ANA).await,
        &["no active phone", "could not be delivered: the mail server answered 550"],
    );

    let address = format!("{}/mailbox", world.page_of(ANA).await);
    assert_eq!(desk.fill(&address, "mailbox", &[("email", "new@example.org")]).await.status, 422);
    world.clock.next_step();
    world.inbox.set_mood(Mood::Working);
    desk.fill(&address, "mailbox", &[("email", "new@example.org"), ("check", "Showed her card")])
        .await;
    assert_eq!(world.mail_about("We now write to this address").await.to, "new@example.org");
    world.subjects().await;
    assert_says(&findings(&world, &desk, ANA).await, &["no active phone"]);
    assert_eq!(world.import_rows(&row(ANA, ",,"), &[]).await.unwrap()["kept_emails"], 1);
    Visit::of(&world, Holder { email: "new@example.org", ..ANA }, ana.browser)
        .activate("Phone")
        .await;
    assert_eq!(
        world.events_of("mailbox_replaced").await[0].details.as_ref().unwrap().values["check"],
        "Showed her card"
    );
}

#[tokio::test]
async fn a_suspension_stops_everything_at_once_and_each_cause_is_lifted_by_itself() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let desk = world.staff(IVO, "help-desk", "").await;
    let bank = world.party("Bank").await;
    let page = world.page_of(ANA).await;
    let qr = ana.qr_page().await;
    let earlier = world.subjects().await.len();
    let suspend = format!("{page}/suspend");
    assert_eq!(desk.fill(&suspend, "suspend", &[]).await.status, 422);
    assert!(
        desk.post(&suspend, &[("reason", "Inquiry"), ("silent", "on")])
            .await
            .has("#done-suspended")
    );
    assert_eq!(world.subjects().await.len(), earlier);
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
    assert_eq!(notice(&ana.open("/phones").await), "problem-not-logged-in");
    assert_eq!(notice(&ana.open("/login/card").await), "card-barred");
    assert!(world.phone().unwrap().claim(&link(&qr), "Late", PIN).await.is_err());

    let typed = [("username", ANA.id), ("password", PASSWORD)];
    fill(&world.browser().unwrap(), "/lost/password", "lost-password", &typed).await;
    desk.fill(&page, "lift-suspension", &[]).await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
    desk.fill(&page, "lift-loss", &[]).await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");

    world.command(&["person", "suspend", ANA.id, "--reason", "Unpaid fees"]).await;
    assert!(world.mail_about("Your account is suspended").await.body.contains("Unpaid fees"));
    assert_eq!(world.show(ANA).await["findings"][0]["about"], "Unpaid fees");
}
