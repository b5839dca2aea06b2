//! Requests: filing one on the portal, and the officers' queue.

use cardpass_demo::{Holder, Page};
use futures_util::future::join_all;

use crate::account::mistake;
use crate::card_login::present;
use crate::office::{holder, row};
use crate::visit::send_anew;
use crate::visit::{Visit, notice};
use crate::world::{ANA, DAY, IVO, World, verdict};

const CLAIM: [(&str, &str); 4] = [
    ("born", "1990-02-03"),
    ("address", "2 <b>Side</b> Street"),
    ("document-kind", "passport"),
    ("document", "P123"),
];

/// Logs in a card holder whom the issuer does not know yet.
async fn applicant(world: &World, holder: Holder) -> Visit<'_> {
    let card = world.ca.card(holder).unwrap();
    let browser = world.browser().unwrap().with_card(Some(&card)).unwrap();
    let visit = Visit::of(world, holder, browser);
    let refusal = visit.open("/login/card").await;
    let terms = visit.open(&refusal.attribute("a.button", "href").unwrap()).await;
    if terms.has("#accept-terms") {
        visit.submit(&terms, "accept-terms").await;
    }
    visit
}

async fn confirm_address(world: &World, visit: &Visit<'_>, holder: Holder) {
    let page = visit.fill("/account/email", "new-email", &[("email", holder.email)]).await;
    let mail = world.inbox.wait_for(0, |mail| mail.to == holder.email).await.unwrap();
    visit.enter(&page, "address-code", mail.code().unwrap()).await;
}

async fn first_request(officer: &Visit<'_>) -> Page {
    let queue = officer.open("/office/requests").await;
    officer.open(&queue.attribute(".queue h2 a", "href").unwrap()).await
}

#[tokio::test]
async fn a_card_holder_registers_is_sent_back_once_and_ends_up_with_a_phone() {
    let world = World::start().await;
    let officer = world.staff(IVO, "ra-officer", "North").await;
    let elsewhere = world.staff(holder(1, "Eva", "Far"), "ra-officer", "South").await;
    let ana = applicant(&world, ANA).await;
    assert!(ana.open("/apply").await.has("#new-email"));
    confirm_address(&world, &ana, ANA).await;
    assert!(mistake(&ana.fill("/apply", "apply", &CLAIM[1..]).await).starts_with("Date of birth"));
    let north = world.unit_id("North").await;
    let claim =
        [&CLAIM[..], &[("unit", &north), ("organisation", "Example Ltd"), ("proof-exists", "on")]]
            .concat();
    let phones = ana.fill("/apply", "apply", &claim).await;
    assert!(phones.has("#done-application") && !phones.has("#activate") && !phones.has("#apply"));
    assert!(world.show(ANA).await["born"].is_null());
    assert!(elsewhere.open("/office/requests").await.has("#empty"));

    let request = first_request(&officer).await;
    assert!(
        ["2 <b>Side</b> Street", "Passport P123", "Example Ltd"]
            .iter()
            .all(|detail| request.text().contains(detail))
    );
    assert!(!request.text().contains("Proof seen"));
    let refuse = async |reason| {
        officer
            .browser
            .submit(&request, "refuse", &[("decision", "return"), ("reason", reason)])
            .await
            .unwrap()
    };
    assert!(mistake(&refuse(" ").await).contains("fill this in"));
    assert!(refuse("The passport has run out").await.has("#empty"));
    assert!(world.mail_about("Your request was sent back").await.body.contains("has run out"));
    assert_eq!(ana.open("/phones").await.texts("#reason"), ["The passport has run out"]);

    ana.fill("/apply", "apply", &[("document", "ID456"), ("document-kind", "id-card")]).await;
    let proof = ["--organisation", "Example Ltd", "--proof", "belongs"];
    world.command(&[&["person", "update", ANA.id], &proof[..]].concat()).await;
    let second = first_request(&officer).await;
    officer.submit(&second, "approve").await;
    let shown = world.show(ANA).await;
    assert_eq!(
        [&shown["document"], &shown["born"], &shown["unit"]],
        ["id-card:ID456", "1990-02-03", "North"]
    );
    assert_eq!(shown["requests"].as_array().unwrap().len(), 2);
    assert_eq!(shown["organisation"]["proofs"][0], "belongs");
    world.command(&["person", "update", ANA.id, "--document", "id-card:LATER"]).await;
    assert!(officer.reload(&second).await.texts("dd")[5].starts_with("ID card ID456"));
    world.mail_about("Your request was approved").await;
    let phone = ana.activate("Phone").await;
    assert_eq!(verdict(&world.party("Bank").await, ANA, &phone.next_code()).await, "accepted");
}

#[tokio::test]
async fn nobody_enters_the_register_unasked_and_an_applicant_without_a_request_is_deleted() {
    let world = World::start().await;
    present(&world, &world.ca.card(ANA).unwrap()).await;
    assert_eq!(world.database.count("person").await, 0);
    applicant(&world, ANA).await;
    world.staff(ANA, "administrator", "").await;
    applicant(&world, IVO).await;
    world.command(&["unit", "add", "North"]).await;
    world.import_rows(&row(IVO, ",,"), &["--unit", "North"]).await.unwrap();
    for days in [16, 14] {
        world.clock.advance(DAY * days);
        world.command(&["lifecycle"]).await;
    }
    assert_eq!(
        [&world.show(ANA).await["standing"], &world.show(IVO).await["standing"]],
        ["deleted", "active"]
    );
    world.refresh(&world.ca).await;
    assert!(world.enter_office(ANA).await.1.has("#search"));
    assert!(applicant(&world, ANA).await.open("/phones").await.has("#apply"));

    let closed = World::with_settings("open_registration = false").await;
    let browser = closed.browser().unwrap().with_card(Some(&closed.ca.card(ANA).unwrap())).unwrap();
    assert_eq!(
        notice(&browser.open("/login/card?for=request").await.unwrap()),
        "card-not_registered"
    );
}

#[tokio::test]
async fn of_several_officers_who_decide_at_once_one_does() {
    let world = World::start().await;
    world.import_rows(&row(ANA, ",,"), &["--file-requests"]).await.unwrap();
    let officers = [
        world.staff(IVO, "ra-officer", "").await,
        world.staff(holder(1, "Eva", "Other"), "ra-officer", "").await,
    ];
    let pages = [first_request(&officers[0]).await, first_request(&officers[1]).await];
    let tries = (0..8).map(async |n| match n % 2 {
        0 => send_anew(&officers[0].browser, &pages[0], "approve", &[]).await,
        _ => {
            send_anew(
                &officers[1].browser,
                &pages[1],
                "refuse",
                &[("decision", "reject"), ("reason", "No")],
            )
            .await
        }
    });
    let mut statuses: Vec<_> =
        join_all(tries).await.iter().map(|page| page.status.as_u16()).collect();
    statuses.sort();
    assert_eq!(statuses, [200, 409, 409, 409, 409, 409, 409, 409]);
    assert_eq!(
        world.events_of("request_approved").await.len()
            + world.events_of("request_rejected").await.len(),
        1
    );
    assert_eq!(world.subjects().await.len(), 1);
}

#[tokio::test]
async fn a_bulk_approval_leaves_out_what_is_own_incomplete_changed_or_outside() {
    let world = World::start().await;
    let people: Vec<_> = (0..53).map(|n| holder(n, "Member", "Crowd")).collect();
    let mut rows: String =
        people.iter().chain([&IVO]).map(|&person| row(person, "North,,")).collect();
    rows += &row(ANA, "South,,");
    assert_eq!(world.import_rows(&rows, &["--file-requests"]).await.unwrap()["requests"], 55);
    assert_eq!(world.import_rows(&rows, &["--file-requests"]).await.unwrap()["requests"], 0);
    world.command(&["person", "update", people[0].id, "--clear", "document"]).await;
    let everywhere = world.staff(holder(99, "Eva", "Top"), "ra-officer", "").await;
    let outside =
        format!("request WHERE person = (SELECT id FROM person WHERE national_id = '{}')", ANA.id);
    let outside = world.id_in(&outside).await;
    let stamp = everywhere
        .open(&format!("/office/requests/{outside}"))
        .await
        .attribute("[name=stamp]", "value")
        .unwrap();

    let officer = world.staff(IVO, "ra-officer", "North").await;
    assert_eq!(
        officer
            .post("/office/requests", &[("ticked", &format!("{outside}.{stamp}"))])
            .await
            .texts("#approved h2"),
        ["Requests approved: 0"]
    );
    let mut pages = vec![officer.open("/office/requests").await];
    while let Ok(next) = pages.last().unwrap().attribute("#next", "href") {
        pages.push(officer.open(&next).await);
    }
    let lengths: Vec<_> = pages.iter().map(|page| page.texts(".queue h2").len()).collect();
    assert_eq!(lengths, [25, 25, 4]);
    world.command(&["person", "update", people[1].id, "--address", "Changed meanwhile"]).await;
    for page in pages {
        officer.browser.submit(&page, "approve-ticked", &[("all", "on")]).await.unwrap();
    }
    let waiting = world.command(&["request", "list"]).await;
    let mut waiting: Vec<_> = waiting
        .as_array()
        .unwrap()
        .iter()
        .map(|request| request["person"]["id"].as_str().unwrap())
        .collect();
    waiting.sort();
    assert_eq!(waiting, [IVO.id, ANA.id, people[0].id, people[1].id]);
}

#[tokio::test]
async fn which_data_is_required_is_a_setting() {
    let world = World::with_settings(r#"required_data = ["organisation"]"#).await;
    world.command(&["person", "add", ANA.id, "--given-name", "A", "--family-name", "B"]).await;
    assert!(
        world
            .run(&["request", "approve", ANA.id])
            .await
            .unwrap_err()
            .to_string()
            .ends_with("missing: organisation")
    );
    world
        .command(&[
            "person",
            "update",
            ANA.id,
            "--organisation",
            "Example Ltd",
            "--proof",
            "belongs",
        ])
        .await;
    assert_eq!(world.command(&["request", "approve", ANA.id]).await["changed"], true);
    assert_eq!(
        world.show(ANA).await["requests"][0]["data"]["organisation"]["proofs"][0],
        "belongs"
    );
}

#[tokio::test]
async fn corrections_and_deletions_pass_through_the_same_queue() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let officer = world.staff(IVO, "ra-officer", "").await;
    let bank = world.party("Bank").await;
    let phone = ana.activate("Phone").await;
    ana.fill("/data/correction", "correction", &[("text", "I am a year younger")]).await;
    world
        .command(&[
            "request",
            "reject",
            ANA.id,
            "--kind",
            "correction",
            "--reason",
            "The card says otherwise",
        ])
        .await;
    assert_eq!(ana.open("/data").await.texts(".reason"), ["The card says otherwise"]);

    world.clock.next_step();
    ana.fill("/data/correction", "correction", &[("text", "I have moved")]).await;
    let request = first_request(&officer).await;
    let edit = format!("{}/edit", world.page_of(ANA).await);
    let form = officer.open(&edit).await;
    let root = "0000000000000000";
    let typed = [("address", "3 New Street"), ("unit", root), ("document-kind", "id-card")];
    let typed =
        [typed, ["proof-exists", "proof-belongs", "proof-represents"].map(|field| (field, ""))]
            .concat();
    assert!(officer.browser.submit(&form, "edit-person", &typed).await.unwrap().has("#done-saved"));
    assert_eq!(
        notice(&send_anew(&officer.browser, &form, "edit-person", &typed).await),
        "changed-meanwhile"
    );
    officer.submit(&request, "approve").await;
    assert!(ana.open("/data").await.text().contains("3 New Street"));

    ana.fill("/data/deletion", "deletion", &[]).await;
    assert!(!officer.open("/office/requests").await.has("[name=ticked]"));
    officer.submit(&first_request(&officer).await, "approve").await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
    assert_eq!(notice(&ana.open("/login/card").await), "card-barred");
    world.mail_about("Your account was deleted").await;
    assert_eq!(world.import_rows(&row(ANA, ",employee,"), &[]).await.unwrap()["skipped"], 1);
    assert_eq!(world.database.count("seed").await, 0);
}
