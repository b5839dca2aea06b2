//! Each way in which a session ends has its own sentence.

use cardpass_domain::login::session_end::SessionEnd;

use crate::account::{PASSWORD, fill};
use crate::visit::{Active, Visit, notice};
use crate::world::{ANA, DAY, IVO, MINUTE, World};

/// The words that only the sentence for this end has.
fn words(end: SessionEnd) -> &'static str {
    match end {
        SessionEnd::Idle => "15 minutes without activity",
        SessionEnd::Age => "hours ago",
        SessionEnd::LoggedOut => "You logged this browser out",
        SessionEnd::PasswordSet => "a new password was chosen",
        SessionEnd::EmailRestored => "e-mail address was undone",
        SessionEnd::Suspended => "suspended your account",
        SessionEnd::Locked => "your account was locked",
        SessionEnd::Deleted => "your account was deleted",
        SessionEnd::PhoneDeleted => "logged in with was deleted",
        SessionEnd::PhoneSuspended => "logged in with was suspended",
        SessionEnd::PhoneRevoked => "has stopped working",
        SessionEnd::Card => "is no longer accepted",
        SessionEnd::NoRights => "your last role has ended",
        SessionEnd::Barred => "was suspended or locked",
    }
}

async fn assert_ended(visit: &Visit<'_>, address: &str, end: SessionEnd) {
    let text = visit.open(address).await.text();
    let said: Vec<_> = SessionEnd::ALL.iter().filter(|&&each| text.contains(words(each))).collect();
    assert_eq!(said, [&end], "{text}");
}

/// Keeps a session from going idle for so many hours.
async fn stay_busy(world: &World, visit: &Visit<'_>, address: &str, hours: u32) {
    for _ in 0..hours * 5 {
        world.clock.advance(MINUTE * 12);
        visit.open(address).await;
    }
}

/// Ana in one browser by card, and in another by her phone.
async fn in_two_browsers(world: &World) -> (Visit<'_>, Visit<'_>, Active) {
    let (by_card, phone) = world.settled(ANA).await;
    let by_phone = world.log_in_by_password(ANA, &phone).await;
    (by_card, by_phone, phone)
}

#[tokio::test]
async fn time_ends_a_session_and_the_reason_outlasts_its_row() {
    let world = World::start().await;
    let (busy, idle, _) = in_two_browsers(&world).await;
    stay_busy(&world, &busy, "/phones", 12).await;

    for _ in 0..2 {
        assert_ended(&idle, "/phones", SessionEnd::Idle).await;
        assert_ended(&busy, "/phones", SessionEnd::Age).await;
        let mut conn = world.node.app.write().await.unwrap();
        cardpass_domain::login::session::purge_ended(&mut conn).await.unwrap();
        conn.commit().await.unwrap();
    }
    let stranger = world.browser().unwrap().open("/phones").await.unwrap();
    assert!(stranger.text().contains("Log in to see this page"));
}

#[tokio::test]
async fn the_person_ends_a_session_from_another_browser() {
    let world = World::start().await;
    let (ana, other, phone) = in_two_browsers(&world).await;
    let activity = ana.open("/activity").await;
    ana.submit(&activity, &activity.attribute("#sessions form", "id").unwrap()).await;
    assert_ended(&other, "/phones", SessionEnd::LoggedOut).await;

    let other = world.log_in_by_password(ANA, &phone).await;
    ana.set_password("Druga Kuća 72").await;
    assert_ended(&other, "/phones", SessionEnd::PasswordSet).await;

    let question = ana.fill("/account/email", "new-email", &[("email", "new@example.org")]).await;
    let mail = world.mail_about("Your code for confirming your e-mail address").await;
    ana.enter(&question, "address-code", mail.code().unwrap()).await;
    let undo = world.link_in("Your e-mail address was changed", "undo").await;
    fill(&world.browser().unwrap(), &undo, "undo", &[]).await;
    assert_ended(&ana, "/phones", SessionEnd::EmailRestored).await;
}

#[tokio::test]
async fn a_session_ends_with_its_phone() {
    let world = World::start().await;
    let (ana, by_phone, phone) = in_two_browsers(&world).await;
    let typed = [("username", ANA.id), ("password", PASSWORD)];
    fill(&world.browser().unwrap(), "/lost/password", "lost-password", &typed).await;
    assert_ended(&by_phone, "/phones", SessionEnd::PhoneSuspended).await;

    world.command(&["person", "lift", ANA.id]).await;
    let by_phone = world.log_in_by_password(ANA, &phone).await;
    ana.delete_phone().await;
    assert_ended(&by_phone, "/phones", SessionEnd::PhoneDeleted).await;
}

#[tokio::test]
async fn sessions_end_with_their_card() {
    let world = World::start().await;
    let card = world.ca.card(ANA).unwrap();
    world.approve(ANA).await;
    let ana = Visit::log_in(&world, ANA, &card).await;
    let phone = ana.activate("Phone").await;
    ana.set_password(PASSWORD).await;
    let by_phone = world.log_in_by_password(ANA, &phone).await;
    world.command(&["staff", "add", ANA.id, "--role", "auditor"]).await;
    assert!(ana.open("/office").await.has("#search"));

    world.ca.revoke(&card, rcgen::RevocationReason::KeyCompromise);
    world.refresh(&world.ca).await;

    assert_ended(&ana, "/phones", SessionEnd::Card).await;
    assert_ended(&ana, "/office/people", SessionEnd::Card).await;
    assert_ended(&by_phone, "/phones", SessionEnd::PhoneRevoked).await;
}

#[tokio::test]
async fn a_session_ends_with_the_account() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    world.command(&["person", "suspend", ANA.id, "--reason", "Inquiry"]).await;
    assert_ended(&ana, "/phones", SessionEnd::Suspended).await;

    world.command(&["person", "lift", ANA.id]).await;
    ana.open("/login/card").await;
    ana.fill("/data/deletion", "deletion", &[]).await;
    world.command(&["request", "approve", ANA.id, "--kind", "deletion"]).await;
    assert_ended(&ana, "/phones", SessionEnd::Deleted).await;

    let ivo = world.visit(IVO).await;
    let long_ago = "UPDATE person SET seen_at = 0 WHERE deleted_at IS NULL";
    world.database.execute(long_ago).await;
    world.command(&["lifecycle"]).await;
    world.database.execute("UPDATE person SET warned_at = 0 WHERE warned_at IS NOT NULL").await;
    world.command(&["lifecycle"]).await;
    assert_ended(&ivo, "/phones", SessionEnd::Locked).await;
}

#[tokio::test]
async fn a_session_in_the_office_says_why_it_ended() {
    let world = World::start().await;
    let page = "/office/people";
    world.register(IVO).await.unwrap();
    let ivo = world.staff(IVO, "auditor", "").await;
    world.clock.advance(DAY);
    assert_ended(&ivo, page, SessionEnd::Idle).await;

    ivo.open("/office/login").await;
    stay_busy(&world, &ivo, page, 10).await;
    assert_ended(&ivo, page, SessionEnd::Age).await;

    ivo.open("/office/login").await;
    ivo.fill("/office", "log-out", &[]).await;
    assert_ended(&ivo, page, SessionEnd::LoggedOut).await;
    assert_eq!(notice(&ivo.open("/office").await), "office-logged-out");

    ivo.open("/office/login").await;
    world.command(&["person", "suspend", IVO.id, "--reason", "Inquiry"]).await;
    assert_ended(&ivo, page, SessionEnd::Barred).await;

    world.command(&["person", "lift", IVO.id]).await;
    ivo.open("/office/login").await;
    world.command(&["staff", "remove", IVO.id]).await;
    assert_ended(&ivo, page, SessionEnd::NoRights).await;
}
