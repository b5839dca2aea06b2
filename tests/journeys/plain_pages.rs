//! Pages give the true reason, keep a journey's thread, and use a citizen's words.

use cardpass_demo::Mood;
use cardpass_system::clock::Time;

use crate::account::{PASSWORD, fill, mistake};
use crate::manual::files;
use crate::office::row;
use crate::visit::{Visit, notice, other_than};
use crate::world::{ANA, DAY, IVO, MINUTE, World, verdict};

#[tokio::test]
async fn applying_is_one_journey_from_the_refused_card_to_what_was_sent() {
    let world = World::with_settings("required_data = ['email', 'born', 'document']").await;
    let card = world.ca.card(ANA).unwrap();
    let ana = Visit::of(&world, ANA, world.browser().unwrap().with_card(Some(&card)).unwrap());
    let refused = ana.open("/login/card").await;
    let terms = ana.open(&refused.attribute("main .button", "href").unwrap()).await;
    let address = ana.submit(&terms, "accept-terms").await;
    let send = async |page, form, typed: &[_]| ana.browser.submit(page, form, typed).await.unwrap();

    assert!(send(&address, "new-email", &[("email", "ana@example")]).await.has("#mistakes"));
    let code = send(&address, "new-email", &[("email", ANA.email)]).await;
    let mail = world.mail_about("Your code for confirming your e-mail address").await;
    world.clock.advance(MINUTE * 9);
    let form = ana.enter(&code, "address-code", mail.code().unwrap()).await;
    assert_eq!(form.texts("label[for=address]"), ["Home address (optional)"]);
    assert!(form.has("details:not([open]) #organisation"));

    let wrong = send(&form, "apply", &[("organisation-number", "1")]).await;
    assert_eq!(wrong.texts("#mistakes a").len(), 3);
    assert!(wrong.has("details[open] #organisation-mistake"));
    let done = send(&form, "apply", &[("born", "1985-01-31"), ("document", "AB12")]).await;
    assert!(done.text().contains("We will write to you"));
    assert_eq!(
        done.texts("#sent dd")[2..],
        ["12345678903", "31 January 1985", "ID card AB12", ANA.email]
    );

    world.command(&["request", "reject", ANA.id, "--reason", "Unreadable"]).await;
    assert!(ana.open("/phones").await.has("#reason"));
    world.clock.advance(MINUTE);
    ana.open("/login/card").await;
    ana.fill("/data/deletion", "deletion", &[]).await;
    assert!(ana.open("/phones").await.has("#reason"), "another request hides nothing");
    world.command(&["request", "approve", ANA.id, "--kind", "deletion"]).await;
    world.clock.advance(DAY);
    ana.open("/login/card?for=request").await;
    let anew = ana.open("/phones").await;
    assert!(anew.has("#apply") && !anew.has("#reason"));
}

#[tokio::test]
async fn no_page_says_that_a_code_is_in_a_mail_that_did_not_go_out() {
    for mood in [Mood::Refusing, Mood::Down] {
        let world = World::start().await;
        let ana = world.visit(ANA).await;
        world.inbox.set_mood(mood);
        let activation = ana.fill("/activate", "activate", &[]).await;
        let address =
            ana.fill("/account/email", "new-email", &[("email", "new@example.org")]).await;
        for page in [activation, address] {
            assert!(
                page.text().contains("could not send") && !page.text().contains("is in an e-mail")
            );
        }
    }
}

#[tokio::test]
async fn my_activity_promises_only_the_tries_that_are_left_and_lists_a_login_once() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let bank = world.party("Bank").await;
    let wrong = phone.wrong_code();
    for words in [
        "After 4 more",
        "After 3 more",
        "After 2 more",
        "The next one makes you wait",
        "15 more minutes",
    ] {
        verdict(&bank, ANA, &wrong).await;
        assert!(ana.open("/activity").await.texts("#allowances p")[0].contains(words), "{words}");
    }

    world.command(&["person", "update", ANA.id, "--address", "Riva 1"]).await;
    world.log_in_by_password(ANA, &phone).await;
    let by_app = phone.log_in_by_scanning(&world).await;
    assert_eq!(
        ana.open("/activity").await.texts("#events li > span")[..3],
        [
            "You logged in here by approving on Work phone",
            "You logged in here with your password and a code from Work phone",
            "Changed in your data: home address"
        ]
    );
    assert!(by_app.open("/data").await.unwrap().text().contains("with the app alone"));
}

#[tokio::test]
async fn a_login_that_fails_for_a_suspended_phone_says_so_and_no_phone_is_not_called_suspended() {
    let world = World::start().await;
    let (ana, first) = world.settled(ANA).await;
    let second = ana.activate("Second").await;
    let spaced = "123 456 789 03";
    let report_loss = async || {
        let typed = [("username", spaced), ("password", PASSWORD)];
        notice(&fill(&world.browser().unwrap(), "/lost/password", "lost-password", &typed).await)
    };
    let log_in = async |code: String| {
        let (browser, page) = world.show_password(spaced, PASSWORD).await;
        browser.submit(&page, "login-code", &[("code", &code)]).await.unwrap()
    };

    assert_eq!(report_loss().await, "phones-suspended");
    assert!(log_in(first.next_code()).await.text().contains("Your phone is suspended"));
    ana.fill(&second.page("found"), "found", &[]).await;
    assert!(mistake(&log_in(first.next_code()).await).contains("One of your phones is suspended"));

    ana.delete_phone().await;
    ana.delete_phone().await;
    assert_eq!(report_loss().await, "no-phone-to-suspend");
    assert!(log_in(first.next_code()).await.text().contains("You have not added a phone"));
}

#[tokio::test]
async fn a_download_ends_on_its_page_and_a_replacement_starts_again_as_one() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let phone = ana.activate("Old").await;
    let (mut page, code) = ana.mailing(&ana.open(&phone.page("replace")).await, "activate").await;
    for _ in 0..5 {
        page = ana.enter(&page, "email-code", other_than(&code)).await;
    }
    assert_eq!(page.attribute("main .button", "href").unwrap(), phone.page("replace"));

    world.clock.advance(MINUTE * 12);
    let refused = ana.open("/data/download").await;
    assert!(ana.open(&refused.attribute("main .button", "href").unwrap()).await.has("#download"));
}

#[tokio::test]
async fn pages_and_mail_have_the_contact_and_write_times_in_the_readers_language() {
    let world = World::with_settings("contact = '0800 1234'\ntime_zone = 'Europe/Zagreb'").await;
    let app = &world.node.app;
    let at: Time = "2026-12-30T02:15:00Z".parse().unwrap();
    let written = |tag| app.issuer_pages().languages.find(tag).unwrap().time(&app.read().local(at));
    assert_eq!(
        [written("hr"), written("en")],
        ["30. 12. 2026. u 3:15", "30 December 2026 at 03:15"]
    );

    let dead_end = world.browser().unwrap().open("/login/card").await.unwrap();
    assert!(dead_end.texts("#contact")[0].ends_with("0800 1234"));
    world.phone_of(ANA).await;
    assert!(world.mail_about("Work phone was added").await.body.contains("Help: 0800 1234"));
}

#[tokio::test]
async fn the_office_never_gives_a_past_day_for_what_will_happen() {
    let world = World::start().await;
    world.import_rows(&row(ANA, &format!(",student,{}", world.day(1))), &[]).await.unwrap();
    world.clock.advance(DAY * 20);
    world.database.execute("UPDATE person SET ends_at = 0").await;
    let desk = world.staff(IVO, "help-desk", "").await;

    let step = desk.open(&world.page_of(ANA).await).await.texts("#next-step").concat();

    assert!(step.contains("locked") && !step.contains("1970"), "{step}");
}

#[tokio::test]
async fn a_command_names_what_is_wrong_with_its_argument() {
    let world = World::start().await;
    world.register(ANA).await.unwrap();
    for (arguments, words) in [
        (&["person", "lift", ANA.id][..], "is not suspended or locked"),
        (&["person", "lift", ANA.id, "--what", "lock"], "(HR-12345678903) is not locked"),
        (&["audit", "trace", ANA.id], "audit export --person"),
    ] {
        let failure = world.failure(arguments).await;
        assert!(failure.contains(words), "{failure}");
    }

    // The tests' clock is not PostgreSQL's, and that is found first.
    let failure = world.failure(&["check", "--strict"]).await;
    let names = |topic| failure.contains(&format!("did not pass: {topic}: "));
    assert!(names("backup") || names("clock"), "{failure}");
}

#[test]
fn no_text_for_a_citizen_has_the_trades_words() {
    let is_for_citizens = |path: &std::path::Path| !path.to_string_lossy().contains("office");
    for file in files(&["server/domain/locales"], "ftl")
        .iter()
        .filter(|file| is_for_citizens(file.path.as_ref()))
    {
        for line in file.text.lines().filter(|line| !line.starts_with('#')) {
            let text = line.rsplit(['=', ']']).next().unwrap().to_lowercase();
            for word in ["credential", "allowance", "assurance", "your identity", "vjerodajnic"] {
                assert!(!text.contains(word), "{line}");
            }
        }
    }
}
