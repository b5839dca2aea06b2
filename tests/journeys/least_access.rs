//! No person, party or clerk gets more than was meant for them.

use serde_json::json;

use crate::account::{PASSWORD, mistake};
use crate::clients::{go, press, returned};
use crate::office::{HEADER, holder, row};
use crate::scim::{Source, user, with};
use crate::visit::{Visit, notice};
use crate::world::{ANA, DAY, IVO, MINUTE, World, count, verdict};

const ACCEPT: u8 = 2;
const REJECT: u8 = 3;

async fn choose_name(visit: &Visit<'_>, name: &str) -> cardpass_demo::Page {
    visit.fill("/account/username", "new-username", &[("username", name)]).await
}

#[tokio::test]
async fn a_self_chosen_name_logs_in_to_the_portal_and_only_to_parties_that_opt_in() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    choose_name(&ana, "root").await;
    let rules = "--radius code --privacyidea challenge --address 127.0.0.1 --attribute username";
    let ssh = world.client("SSH", rules).await;
    let by_password = async || {
        let answer = ssh.validate(&[("user", "root"), ("pass", PASSWORD)]).await;
        answer["result"]["authentication"].clone()
    };

    assert_eq!(ssh.radius("root", &phone.next_code(), &[]).await.code, REJECT);
    assert_eq!(ssh.api.verify("root", &phone.code()).await.unwrap().verdict(), "no_credential");
    assert_eq!(ssh.api.ask("root", "Log in").await.unwrap().verdict(), "no_credential");
    assert_eq!(by_password().await, "REJECT");
    let claims = ssh.identity(&ssh.tokens(&ana.browser).await).await;
    assert_eq!(claims.get("preferred_username"), None);
    assert!(world.show_password("root", PASSWORD).await.1.has("#login-code"));

    world.change_parties(&["rp", "update", "SSH", "--own-usernames"]).await;
    assert_eq!(ssh.radius("root", &phone.next_code(), &[]).await.code, ACCEPT);
    assert_eq!(by_password().await, "CHALLENGE");

    world.change_parties(&["rp", "update", "SSH", "--own-usernames=off"]).await;
    let clerk = world.staff(IVO, "data-entry", "").await;
    let form = format!("{}/edit", world.page_of(ANA).await);
    let page = clerk.open(&form).await;
    let stamp = page.attribute("[name=stamp]", "value").unwrap();
    let unit = page.attribute("[name=unit] option", "value").unwrap();
    let typed = [("stamp", &*stamp), ("unit", &unit), ("given-name", "Anna"), ("username", "root")];
    clerk.post(&form, &typed).await;
    assert_eq!(world.show(ANA).await["given_name"], "Anna");
    assert_eq!(ssh.radius("root", &phone.next_code(), &[]).await.code, REJECT);
    world.command(&["person", "update", ANA.id, "--username", "root"]).await;
    assert_eq!(ssh.radius("root", &phone.next_code(), &[]).await.code, ACCEPT);
}

#[tokio::test]
async fn nobody_takes_a_name_before_approval_and_a_sources_name_wins() {
    let world = World::start().await;
    world.register(ANA).await.unwrap();
    let ana = Visit::log_in(&world, ANA, &world.ca.card(ANA).unwrap()).await;
    assert!(!ana.open("/account/username").await.has("#new-username"));
    world.command(&["request", "approve", ANA.id]).await;
    assert_eq!(choose_name(&ana, "ivo").await.texts("#username"), ["ivo"]);

    Source::add(&world, &["hr"]).await.create(&user(IVO)).await;

    assert_eq!(world.show(IVO).await["username"], "ivo");
    assert_eq!(world.show(ANA).await["username"], json!(null));
    assert_eq!(world.mail_about("Your user name has changed").await.to, ANA.email);
    assert!(mistake(&choose_name(&ana, "ivo").await).starts_with("That name is not free"));
}

#[tokio::test]
async fn a_source_keeps_its_user_name_for_as_long_as_it_lists_the_person() {
    let world = World::start().await;
    let hr = Source::add(&world, &["hr"]).await;
    let entra = Source::add(&world, &["entra"]).await;
    let file = world.file("names.csv", format!("id,username\n{},from.file\n", ANA.id)).unwrap();
    let import = async || world.command(&["person", "import", &file, "--source", "library"]).await;
    let first = hr.create(&user(ANA)).await;

    entra.create(&with(user(ANA), json!({"userName": "ana@example.org"}))).await;
    assert_eq!(world.show(ANA).await["username"], "ana");
    assert_eq!(import().await["kept_usernames"], 1);
    hr.patch(&first, json!([{"op": "replace", "path": "userName", "value": "anna"}])).await;
    assert_eq!(world.show(ANA).await["username"], "anna");

    hr.send("DELETE", &first, &json!(null)).await;
    import().await;
    assert_eq!(world.show(ANA).await["username"], "from.file");
}

#[tokio::test]
async fn a_user_name_is_one_name_however_its_letters_are_encoded() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    world.register(IVO).await.unwrap();
    world.command(&["person", "update", ANA.id, "--username", "c\u{30c}ana"]).await;
    for form in ["čana", "ČANA", "č\u{ff41}na"] {
        assert_eq!(bank.verify(form, &phone.next_code()).await.unwrap().verdict(), "accepted");
        assert!(world.run(&["person", "update", IVO.id, "--username", form]).await.is_err());
    }
}

#[tokio::test]
async fn a_clerk_cannot_add_a_higher_administrator_or_themselves() {
    let world = World::start().await;
    world.command(&["unit", "add", "North"]).await;
    world.staff(ANA, "administrator", "").await;
    let clerk = world.staff(IVO, "data-entry", "North").await;
    let token = clerk.office_token().await;
    let north = world.unit_id("North").await;

    let rows = [ANA, IVO, holder(1, "Eva", "New")].map(|added| row(added, ",guest,2020-01-01"));
    let file = format!("{HEADER}{}", rows.concat());
    let checked = clerk.upload(&[("csrf", &token), ("unit", &north)], &file).await;
    assert_eq!(checked.texts("#added, #skipped"), ["1", "2"]);
    assert_eq!(notice(&clerk.submit(&checked, "confirm-import").await), "import-done");
    let form = [("id", ANA.id), ("given-name", "A"), ("family-name", "B"), ("unit", &north)];
    assert_eq!(notice(&clerk.post("/office/people/new", &form).await), "problem-higher-staff");

    assert_eq!(world.database.count("person").await, 1);
    world.command(&["lifecycle"]).await;
    assert!(world.enter_office(ANA).await.1.has("#search"));
}

#[tokio::test]
async fn after_a_consent_is_taken_back_the_party_gets_no_attribute_by_any_protocol() {
    let world = World::start().await;
    let (ana, phone) = world.settled(ANA).await;
    let shop = world.client("Shop", "--attribute name,email,address").await;
    let by_code = async || {
        let mut answer = shop.api.verify(ANA.id, &phone.next_code()).await.unwrap();
        assert_eq!(answer.verdict(), "accepted");
        answer.body["attributes"].take()
    };
    assert!(by_code().await["address"].is_object());
    shop.tokens(&ana.browser).await;

    ana.fill("/activity", "withdraw-1", &[]).await;

    assert_eq!(by_code().await, json!(null));
    let asked = shop.api.ask(ANA.id, "Pay").await.unwrap();
    phone.approve(&phone.waiting().await[0], asked.text("number")).await.unwrap();
    let approved = shop.api.outcome(&asked, 0).await.unwrap();
    assert_eq!((approved.verdict(), approved.body.get("attributes")), ("accepted", None));
    world.change_parties(&["rp", "update", "Shop", "--skip-consent"]).await;
    assert_eq!(by_code().await, json!(null));

    let page = go(&ana.browser, &shop.request(&[("scope", "openid email")])).await;
    returned(&press(&ana.browser, &page, "agree", &[]).await, "code");
    assert_eq!(by_code().await, json!({"email": ANA.email, "email_verified": true}));
}

#[tokio::test]
async fn a_consent_covers_what_its_page_showed_though_the_party_has_changed_since() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let shop = world.client("Shop", "--attribute name").await;
    let shown = go(&ana.browser, &shop.request(&[])).await;
    world.change_parties(&["rp", "update", "Shop", "--attribute", "name,born"]).await;

    let again = press(&ana.browser, &shown, "agree", &[]).await;

    assert!(again.has("#agree") && again.text().contains("1985-01-01"), "{}", again.status);
    assert_eq!(world.database.count("consent").await, 0);
}

#[tokio::test]
async fn undoing_a_change_of_address_withdraws_all_that_was_asked_for_since() {
    let world = World::start().await;
    let thief = world.visit(ANA).await;
    let shop = world.client("Shop", "--attribute name").await;
    thief.fill("/data/correction", "correction", &[("text", "The owner's own")]).await;
    world.clock.advance(MINUTE);
    crate::own_email::change(&world, &thief, "thief@example.org").await;
    assert_eq!(notice(&thief.fill("/data/deletion", "deletion", &[]).await), "request-filed");
    choose_name(&thief, "mallory").await;
    shop.tokens(&thief.browser).await;

    let undo = world.link_in("Your e-mail address was changed", "undo").await;
    crate::account::fill(&world.browser().unwrap(), &undo, "undo", &[]).await;

    let waiting = "SELECT kind FROM request WHERE state = 'filed'";
    assert_eq!(world.database.texts(waiting).await, ["correction"]);
    assert_eq!(world.show(ANA).await["username"], json!(null));
    assert_eq!(world.database.count("consent").await, 0);
}

#[tokio::test]
async fn a_hundred_wrong_codes_in_a_row_block_a_person_at_every_party() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let mut parties = Vec::new();
    for n in 0..25 {
        parties.push(world.party(&format!("Service {n}")).await);
    }
    let guess = async |parties: &[cardpass_demo::Party], each: usize| {
        let wrong = phone.wrong_code();
        let all = parties.iter().flat_map(|party| vec![party; each]);
        futures_util::future::join_all(all.map(|party| verdict(party, ANA, &wrong))).await
    };
    assert_eq!(count(&guess(&parties[1..], 4).await, "wrong_code"), 96);
    assert_eq!(verdict(&parties[0], ANA, &phone.next_code()).await, "accepted");
    assert_eq!(count(&guess(&parties[..2], 1).await, "wrong_code"), 2);
    world.command(&["person", "refill", ANA.id]).await;

    let verdicts = guess(&parties, 5).await;

    assert_eq!([count(&verdicts, "wrong_code"), count(&verdicts, "blocked")], [100, 25]);
    world.clock.advance(DAY);
    let untouched = world.party("Bank").await;
    assert_eq!(verdict(&untouched, ANA, &phone.next_code()).await, "blocked");
    assert_eq!(count(&world.subjects().await, "Your codes are blocked at every service"), 1);
    world.command(&["person", "refill", ANA.id]).await;
    assert_eq!(verdict(&untouched, ANA, &phone.next_code()).await, "accepted");
}

#[tokio::test]
async fn the_erased_are_gone_from_the_files_of_the_database() {
    let world = World::start().await;
    let name = |n: u32| {
        &*format!("Qz{}", format!("{n:04}").bytes().map(|b| (b + 49) as char).collect::<String>())
            .leak()
    };
    let people: Vec<_> = (0..400).map(|n| holder(n, name(n), "Crowd")).collect();
    let erased: Vec<_> = people.iter().step_by(4).collect();
    // Database pages that split while people are added keep copies of their rows.
    for (at, batch) in people.chunks(40).enumerate() {
        let affiliation =
            |n| if n % 4 == 0 { format!(",guest,{}", world.day(0)) } else { ",employee,".into() };
        let rows =
            batch.iter().enumerate().map(|(n, &holder)| row(holder, &affiliation(at * 40 + n)));
        world.import_rows(&rows.collect::<String>(), &[]).await.unwrap();
    }
    for days in [20, 20, 60, 20, 200] {
        world.subjects().await;
        world.clock.advance(DAY * days);
        world.command(&["lifecycle"]).await;
    }
    assert_eq!(world.database.count("person").await, 300);

    let files = world.database.files().await;

    let traces = |holder: &cardpass_demo::Holder| {
        let texts = [&holder.id[3..], holder.email, &holder.given_name[1..]];
        texts.into_iter().filter(|text| files.contains(text)).count()
    };
    assert_eq!(traces(&people[1]), 3);
    assert_eq!(erased.into_iter().map(traces).sum::<usize>(), 0);
}
