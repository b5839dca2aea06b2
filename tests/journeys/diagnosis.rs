//! For each reason for which a code, a login or an approval is refused, the help desk reads that
//! reason, while the party learns no more than before.

use cardpass_demo::Holder;

use crate::account::PASSWORD;
use crate::clients::go;
use crate::manual::files;
use crate::manual::office_has_words;
use crate::office::{holder, row};
use crate::scan_login::link;
use crate::visit::Visit;
use crate::world::{ANA, IVO, MINUTE, SECOND, World, eventually, verdict};

/// Fails unless the person's page has a finding of this kind with these words.
async fn assert_found(world: &World, desk: &Visit<'_>, holder: Holder, kind: &str, words: &str) {
    let page = desk.open(&world.page_of(holder).await).await;
    let found = page.texts(&format!("#findings li[data-what={kind}]"));
    assert!(
        found.iter().any(|each| each.contains(words)),
        "{words}: {:?}",
        page.texts("#findings li")
    );
}

#[tokio::test]
async fn a_students_only_service_refuses_an_employee_in_every_protocol_and_the_desk_reads_why() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let phone = ana.activate("Phone").await;
    world.import_rows(&row(ANA, ",employee,"), &[]).await.unwrap();
    let desk = world.staff(IVO, "help-desk", "").await;
    let canteen = world.client("Canteen", "--affiliation student").await;

    assert_eq!(verdict(&canteen.api, ANA, &phone.next_code()).await, "no_credential");
    assert_eq!(canteen.api.ask(ANA.id, "Lunch").await.unwrap().verdict(), "no_credential");
    go(&ana.browser, &canteen.request(&[])).await;
    let login = canteen.api.call(reqwest::Method::POST, "logins", "{}").await.unwrap();
    assert!(phone.scan(login.text("link")).await.is_err());

    for kind in ["code_refused", "approval_refused", "sign_on_refused", "scan_refused"] {
        assert_found(&world, &desk, ANA, kind, "serves only people with certain affiliations")
            .await;
    }
    assert!(!desk.open(&world.page_of(ANA).await).await.text().contains("None of their phones"));
}

#[tokio::test]
async fn each_cause_behind_no_credential_is_told_apart() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let desk = world.staff(IVO, "help-desk", "").await;
    let bank = world.party("Bank").await;
    let refused_for = async |words: &str| {
        assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
        assert_eq!(bank.ask(ANA.id, "Pay").await.unwrap().verdict(), "no_credential");
        assert_found(&world, &desk, ANA, "code_refused", words).await;
        assert_found(&world, &desk, ANA, "approval_refused", words).await;
    };
    drop(ana);

    let typed = [("username", ANA.id), ("password", PASSWORD)];
    crate::account::fill(&world.browser().unwrap(), "/lost/password", "lost-password", &typed)
        .await;
    refused_for("Each of their phones was suspended").await;
    let delete =
        desk.open(&world.page_of(ANA).await).await.attribute(".delete-phone", "href").unwrap();
    desk.fill(&delete, "delete-their-phone", &[]).await;
    refused_for("They had no active phone").await;
    world.database.execute("UPDATE person SET locked_for = 'ended'").await;
    refused_for("Their account was locked").await;
    world.command(&["person", "suspend", ANA.id, "--reason", "Inquiry"]).await;
    refused_for("Staff had suspended them").await;
    world
        .database
        .execute("UPDATE person SET deleted_at = seen_at, deleted_for = 'requested'")
        .await;
    refused_for("Their account was deleted").await;
}

#[tokio::test]
async fn each_verdict_on_a_code_is_told() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let desk = world.staff(IVO, "help-desk", "").await;
    let bank = world.party("Bank").await;
    let vault = world.add_party("Vault", &["--min-level", "high"]).await.unwrap();
    let refused = async |party, code: &str, reason: &str, words: &str| {
        assert_eq!(verdict(party, ANA, code).await, reason);
        assert_found(&world, &desk, ANA, "code_refused", words).await;
    };

    refused(&bank, "12345", "malformed", "not 6 digits").await;
    refused(&vault, &phone.next_code(), "level_too_low", "needs a higher level").await;
    let used = phone.next_code();
    verdict(&bank, ANA, &used).await;
    refused(&bank, &used, "replayed", "It had been used").await;
    let late = phone.next_code();
    world.clock.next_step();
    refused(&bank, &late, "expired", "It had run out").await;
    let wrong = phone.wrong_code();
    refused(&bank, &wrong, "wrong_code", "It was a wrong code").await;
    for _ in 0..10 {
        verdict(&bank, ANA, &wrong).await;
    }
    refused(&bank, &phone.code(), "throttled", "It came during a wait").await;
}

#[tokio::test]
async fn each_end_of_an_approval_is_told() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let desk = world.staff(IVO, "help-desk", "").await;
    let bank = world.party("Bank").await;
    let told = async |kind: &str, words: &str| assert_found(&world, &desk, ANA, kind, words).await;

    phone.phone.decline(&phone.asked_by(&bank).await.1.id, false).await.unwrap();
    told("approval_ended", "They declined it").await;

    let (asked, shown) = phone.asked_by(&bank).await;
    let wrong = if asked.text("number") == "111" { "112" } else { "111" };
    for _ in 0..3 {
        assert!(phone.approve(&shown, wrong).await.is_err());
    }
    told("approval_ended", "a wrong number too often").await;

    let (asked, _) = phone.asked_by(&bank).await;
    world.clock.advance(MINUTE * 2 + SECOND);
    assert_eq!(bank.outcome(&asked, 0).await.unwrap().verdict(), "expired");
    eventually(async || world.events_of("approval_ended").await.len() == 3).await;
    told("approval_ended", "Nobody answered it in time").await;

    phone.phone.decline(&phone.asked_by(&bank).await.1.id, true).await.unwrap();
    assert_eq!(bank.ask(ANA.id, "Pay").await.unwrap().verdict(), "held");
    told("approval_ended", "They answered “Not me”").await;
    told("approval_refused", "so it had to wait").await;

    let vault = world.add_party("Vault", &["--min-level", "high"]).await.unwrap();
    assert_eq!(vault.ask(ANA.id, "Pay").await.unwrap().verdict(), "level_too_low");
    told("approval_refused", "needs a higher level").await;
    let shop = world.party("Shop").await;
    for _ in 0..6 {
        shop.ask(ANA.id, "Pay").await.unwrap();
    }
    told("approval_refused", "too often in a short time").await;
}

#[tokio::test]
async fn each_refusal_of_a_login_is_told() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let phone = ana.activate("Phone").await;
    let desk = world.staff(IVO, "help-desk", "").await;
    let told = async |kind: &str, words: &str| assert_found(&world, &desk, ANA, kind, words).await;

    world.show_password(ANA.id, PASSWORD).await;
    told("password_refused", "never chosen a password").await;
    ana.set_password(PASSWORD).await;
    world.show_password(ANA.id, "another one entirely").await;
    told("password_refused", "It was a wrong password").await;
    for _ in 0..5 {
        world.show_password(ANA.id, "another one entirely").await;
    }
    told("password_refused", "after five wrong ones").await;

    crate::card_login::present(&world, &world.ca.signing_card(ANA).unwrap()).await;
    told("card_refused", "the certificate for signing").await;

    assert!(phone.scan("BBBB-BBBB").await.is_err());
    told("scan_refused", "The short code was mistyped").await;
    let old = link(&world.browser().unwrap().open("/login").await.unwrap());
    world.clock.advance(MINUTE * 6);
    assert!(phone.scan(&old).await.is_err());
    told("scan_refused", "It had run out").await;

    let wiki = world.client("Wiki", "").await;
    let code = wiki.code(&ana.browser).await;
    wiki.exchange(&code, &[("code_verifier", &"x".repeat(43))]).await;
    told("grant_refused", "a wrong PKCE verifier").await;

    world.database.execute("UPDATE person SET username = 'ana', username_source = 'self'").await;
    assert_eq!(
        wiki.api.verify("ana", &phone.next_code()).await.unwrap().verdict(),
        "no_credential"
    );
    told("name_refused", "takes no names that people chose themselves").await;
}

/// The journeys above bring about the usual reasons. This finds every one that the source names.
#[test]
fn every_reason_in_the_source_has_its_sentence() {
    let sources = files(&["server/domain/src", "server/pki/src"], "rs");
    // A file, what stands before each reason in it, the kind of event, and how many there are.
    for (file, before, kind, least) in [
        ("verification/verdict.rs", "=> \"", "code_refused", 8),
        ("src/diagnosis.rs", " = \"", "code_refused", 6),
        ("approvals/ask.rs", "=> \"", "approval_refused", 5),
        ("approvals/approval.rs", " = \"", "approval_ended", 5),
        ("approvals/scan.rs", "=> (\"", "scan_refused", 7),
        ("pki/src/refusal.rs", "=> \"", "card_refused", 19),
        ("login/card.rs", "  Some(\"", "login_refused", 2),
        ("login/failed_attempts.rs", "\"reason\", \"", "password_refused", 3),
        ("login/failed_attempts.rs", "\"cause\", \"", "password_refused", 2),
        ("login/direct/factors.rs", "\"reason\", \"", "login_refused", 1),
        ("sso/required_step.rs", "=> Some(\"", "sign_on_refused", 4),
        ("sso/grant.rs", "  Some(\"", "grant_refused", 5),
        ("credentials/check_in.rs", "\"reason\", \"", "phone_refused", 2),
    ] {
        let text = &sources.iter().find(|each| each.path.ends_with(file)).expect(file).text;
        let code = text.split("#[cfg(test)]").next().unwrap();
        let mut reasons: Vec<_> =
            code.split(before).skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
        reasons.retain(|reason| {
            !reason.contains(' ') && !["pending", "approved", "used"].contains(reason)
        });
        assert!(reasons.len() >= least, "{file}: {reasons:?}");
        for reason in reasons {
            let is_worded =
                office_has_words(&format!("why-{kind}"), reason) || office_has_words("why", reason);
            assert!(is_worded, "{kind}: {reason}");
        }
    }
}

#[tokio::test]
async fn a_partys_page_shows_its_calls_with_an_ended_key() {
    let world = World::start().await;
    let bank = world.party("Bank").await;
    let rotated = world.change_parties(&["rp", "rotate", "Bank", "--overlap-hours", "0"]).await;
    let admin = world.staff(IVO, "administrator", "").await;

    let refused = bank.verify(ANA.id, "123456").await.unwrap();

    assert_eq!((refused.status, refused.text("message")), (401, "no relying party has this key"));
    eventually(async || world.events_of("call_refused").await.len() == 1).await;
    let page = admin.open(&format!("/office/parties/{}", rotated["id"].as_str().unwrap())).await;
    assert!(
        page.text().contains("A call from 127.0.0.1 was refused")
            && page.text().contains("has been replaced")
    );
    world.register(ANA).await.unwrap();
    let desk = world.staff(holder(1, "Eva", "Desk"), "help-desk", "").await;
    assert_found(&world, &desk, ANA, "call_refused", "a key that has been replaced").await;
    assert_eq!(
        world.command(&["rp", "show", "Bank"]).await["refused_calls"][0]["reason"],
        "ended_key"
    );
}
