//! People who have only one name.

use cardpass_demo::{Holder, Page};
use rcgen::DnType;
use reqwest::Method;
use serde_json::{Value, json};

use super::{assert_refused, import};
use crate::account::mistake;
use crate::scim::user;
use crate::visit::Visit;
use crate::world::{ANA, IVO, World};

const SARI: Holder = Holder { given_name: "Sari", family_name: "", ..ANA };

/// The given name and the family name, as `person show` has them.
async fn names(world: &World, holder: Holder) -> Value {
    let person = world.show(holder).await;
    json!([person["given_name"], person["family_name"]])
}

#[tokio::test]
async fn a_person_with_one_name_is_shown_mailed_found_and_released_by_it() {
    let world = World::start().await;
    let mut add = vec!["person", "add", SARI.id, "--given-name", "Sari", "--email", SARI.email];
    add.extend(["--born", "1985-01-01", "--address", "Riva 7", "--document", "passport:A1"]);
    assert_eq!(world.run(&add).await.err().map(|error| error.to_string()), None);
    world.command(&["request", "approve", SARI.id]).await;
    let visit = Visit::log_in(&world, SARI, &world.ca.card(SARI).unwrap()).await;
    let phone = visit.activate("Work phone").await;

    assert_eq!(visit.open("/data").await.texts("main dd")[..2], ["Sari", "12345678903"]);
    assert!(world.inbox.mails().iter().all(|mail| mail.body.contains("Sari,")));
    let officer = world.staff(IVO, "ra-officer", "").await;
    assert_eq!(officer.search("sari").await, ["Sari"]);

    let party = world.add_party("Bank", &["--attribute", "name"]).await.unwrap();
    let answer = party.verify(SARI.id, &phone.next_code()).await.unwrap();
    assert_eq!(answer.body["attributes"], json!({"name": "Sari", "given_name": "Sari"}));
}

#[tokio::test]
async fn a_command_clears_one_name_but_never_both() {
    let world = World::start().await;
    world.register(ANA).await.unwrap();
    let clear = async |field| world.run(&["person", "update", ANA.id, "--clear", field]).await;
    assert!(clear("given_name").await.is_ok());
    assert!(clear("family_name").await.unwrap_err().to_string().contains("a person needs"));
    assert_eq!(names(&world, ANA).await, json!([null, "Specimen"]));
    assert!(world.failure(&["person", "add", IVO.id]).await.contains("a person needs"));
}

#[tokio::test]
async fn a_file_gives_one_name_by_a_blank_cell_and_not_by_a_missing_column() {
    let world = World::start().await;
    let file = "OIB;Ime;Prezime\n12345678903;Sari;\n00000000010;-;Wahyu\n";
    assert_eq!(import(&world, file, &["--dry-run"]).await.err(), None);
    let unknown_title = "OIB;Ime;Nachname\n12345678903;Ana;Barić\n";
    assert_refused(&world, unknown_title, &[], "needs both columns").await;
    assert_refused(&world, "OIB;Ime;Prezime\n12345678903;;\n", &[], "a person needs").await;

    import(&world, file, &[]).await.unwrap();
    let in_the_other_column = "OIB;Ime;Prezime\n12345678903;;Sari\n00000000010;Wahyu;\n";
    assert_eq!(import(&world, in_the_other_column, &[]).await.unwrap()["unchanged"], 2);
    assert_eq!(names(&world, ANA).await, json!(["Sari", null]));
    assert_eq!(names(&world, IVO).await, json!([null, "Wahyu"]));
}

#[tokio::test]
async fn a_clerk_adds_and_changes_a_person_with_one_name() {
    let world = World::start().await;
    let clerk = world.staff(IVO, "data-entry", "North").await;
    let north = world.unit_id("North").await;
    let fields = [("id", SARI.id), ("unit", &north), ("given-name", "Sari")];
    assert_eq!(clerk.post("/office/people/new", &fields).await.heading(), "Sari Active");

    let address = format!("{}/edit", world.page_of(SARI).await);
    let stamp = clerk.open(&address).await.attribute("[name=stamp]", "value").unwrap();
    let edit = async |family_name| {
        let typed = [("stamp", &*stamp), ("unit", &north), ("family-name", family_name)];
        clerk.post(&address, &typed).await
    };
    assert!(mistake(&edit("").await).starts_with("Given name"));
    assert!(edit("Sari").await.has("#done-saved"));
    assert_eq!(names(&world, SARI).await, json!([null, "Sari"]));
}

#[tokio::test]
async fn scim_sends_a_user_with_one_name() {
    let world = World::start().await;
    let source = world.command(&["source", "add", "hr"]).await;
    let send = async |method: Method, path: &str, body: Value| {
        let request = world.browser().unwrap().request(method, &format!("/scim/v2/Users{path}"));
        let request = request.unwrap().bearer_auth(source["key"].as_str().unwrap());
        Page::load(request.body(body.to_string())).await.unwrap()
    };
    let mut sari = user(SARI);
    sari["name"] = json!({"givenName": "Sari"});
    let created = send(Method::POST, "", sari.clone()).await;
    assert_eq!(created.status, 201);
    assert_eq!(names(&world, SARI).await, json!(["Sari", null]));

    let created: Value = serde_json::from_slice(&created.body).unwrap();
    let path = format!("/{}", created["id"].as_str().unwrap());
    sari["name"] = json!({"givenName": "", "familyName": "Wahyu"});
    assert_eq!(send(Method::PUT, &path, sari).await.status, 200);
    assert_eq!(names(&world, SARI).await, json!([null, "Wahyu"]));

    world.register(IVO).await.unwrap();
    let mut ivo = user(IVO);
    ivo["name"] = json!({"familyName": "Novak"});
    assert_eq!(send(Method::POST, "", ivo).await.status, 201);
    assert_eq!(names(&world, IVO).await, json!([IVO.given_name, "Novak"]));
}

#[tokio::test]
async fn a_card_with_one_name_enters_the_register_and_asks_for_a_credential() {
    let world = World::with_settings("required_data = ['born']").await;
    let card = world.ca.card_with(SARI, |params| {
        params.distinguished_name.remove(DnType::from_oid(&[2, 5, 4, 4]));
    });
    let browser = world.browser().unwrap().with_card(Some(&card.unwrap())).unwrap();
    let visit = Visit::of(&world, SARI, browser);
    let terms = visit.open("/login/card?for=request").await;
    assert!(terms.has("#accept-terms"), "{}", terms.text());
    visit.submit(&terms, "accept-terms").await;

    let form = visit.open("/apply").await;
    visit.browser.submit(&form, "apply", &[("born", "1990-02-03")]).await.unwrap();
    world.command(&["request", "approve", SARI.id]).await;
    assert_eq!(names(&world, SARI).await, json!(["Sari", null]));
    assert_eq!(world.show(SARI).await["approved"], true);
}
