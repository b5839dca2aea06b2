//! What a password must be like (M16, R7).

use cardpass_domain::people::password;

use crate::account::{PASSWORD, mistake};
use crate::visit::{Visit, notice};
use crate::world::{ANA, DAY, World, count};

async fn assert_verdicts(ana: &Visit<'_>, cases: &[(&str, &str)]) {
    for (password, expected) in cases {
        let page = ana.set_password(password).await;
        assert_eq!(page.has("#done-password"), expected.is_empty(), "{password}");
        assert!(mistake(&page).starts_with(expected), "{password}: {}", mistake(&page));
        assert!(!String::from_utf8(page.body).unwrap().contains(password));
    }
}

#[tokio::test]
async fn by_default_it_has_8_to_25_characters_a_digit_a_capital_and_a_small_letter() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let longest = format!("Ž1{}", "č".repeat(23));
    let too_long = format!("Ž1{}", "č".repeat(24));
    let cases = [
        ("Abcde12", "Use at least 8"),
        (&too_long, "Use at most 25"),
        ("Abcdefgh", "Add a digit"),
        ("abcdefg1", "Add a capital"),
        ("ABCDEFG1", "Add a small"),
        ("Password1", ""),
        (&longest, ""),
    ];
    assert_verdicts(&ana, &cases).await;
    let typed = [("password", "Abcdefg1"), ("repeat", "Abcdefg2")];
    let differing = ana.fill("/account/password", "set-password", &typed).await;
    assert_eq!(differing.attribute("#mistakes a", "href").unwrap(), "#repeat");

    let decomposed = format!("Z\u{30c}1{}", "c\u{30c}".repeat(23));
    assert!(world.show_password(ANA.id, &decomposed).await.1.has("#login-code"));
}

#[tokio::test]
async fn an_issuer_can_ask_for_more() {
    let words = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(words.path(), "\u{feff}\"Šibenik\",\r\nab\r\n").unwrap();
    let world = World::with_settings(&format!(
        "password_min_length = 10\npassword_needs_special = true\npassword_history = 2\n\
         password_refuses_words = true\npassword_words = {:?}",
        words.path()
    ))
    .await;
    let ana = world.visit(ANA).await;
    assert_eq!(ana.open("/account/password").await.texts("#password-hint li").len(), 5);
    let cases = [
        ("Tiho-more1", ""),
        ("Tiho-mor1", "Use at least 10"),
        ("Tihomore71", "Add a sign"),
        ("P@ssw0rd-zx", "That is too easy"),
        ("Moj SIBENIK 7", "That is too easy"),
        ("Spec1men+77", "Leave out your name"),
        ("Tiho-more1", "You have used"),
        ("Tiho-abor2", ""),
        ("Tiho-more1", "You have used"),
        ("Tiho-more3", ""),
        ("Tiho-more1", ""),
        ("Brilliant 7 Fox", ""),
    ];
    assert_verdicts(&ana, &cases).await;
}

#[tokio::test]
async fn a_password_has_a_least_age_a_warning_and_a_greatest_age() {
    let world = World::with_settings(
        "password_min_days = 1\npassword_max_days = 20\npassword_warning_days = 5",
    )
    .await;
    let (_, phone) = world.settled(ANA).await;
    let ana = world.log_in_by_password(ANA, &phone).await;
    assert_verdicts(&ana, &[("Druga Ulica 5", "Your password is less than a day old")]).await;

    for (days, warnings) in [(14, 0), (1, 1), (1, 1)] {
        world.clock.advance(DAY * days);
        password::warn_of_expiry(&world.node.app).await.unwrap();
        assert_eq!(count(&world.subjects().await, "Your password is about to expire"), warnings);
    }
    assert_eq!(world.log_in_by_password(ANA, &phone).await.phones().await, ["Work phone"]);

    world.clock.advance(DAY * 4);
    let ana = world.log_in_by_password(ANA, &phone).await;
    assert!(ana.open("/activity").await.text().contains("Your password has expired"));
    assert_verdicts(&ana, &[(PASSWORD, "You have used"), ("Druga Ulica 5", "")]).await;
    assert_eq!(notice(&ana.open("/activity").await), "activity");
}
