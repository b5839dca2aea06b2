//! The management API and its keys. `tests/e2e/test_admin_api.py` drives it with a generated client.

use cardpass_demo::{Browser, Page};
use reqwest::Method;
use serde_json::{Value, json};

use crate::clients::json;
use crate::office::{HEADER, holder, row};
use crate::world::{ANA, DAY, IVO, MINUTE, World, verdict};

/// A program with a key.
pub struct Script {
    browser: Browser,
    key: String,
}

impl World {
    /// `arguments` follow `api-key add`, with spaces between.
    pub async fn script(&self, arguments: &str) -> Script {
        let arguments: Vec<_> =
            ["api-key", "add"].into_iter().chain(arguments.split(' ')).collect();
        self.script_with(&self.command(&arguments).await)
    }

    fn script_with(&self, printed: &Value) -> Script {
        Script { browser: self.browser().unwrap(), key: printed["key"].as_str().unwrap().into() }
    }
}

impl Script {
    /// `call` is a method and a path, such as `GET /people`.
    async fn send(&self, call: &str, body: String) -> Page {
        let (method, path) = call.split_once(' ').unwrap();
        let method = Method::from_bytes(method.as_bytes()).unwrap();
        let request = self.browser.request(method, &format!("/api/admin/v1{path}")).unwrap();
        Page::load(request.bearer_auth(&self.key).body(body)).await.unwrap()
    }

    /// The answer to a call that must succeed.
    pub async fn ok(&self, call: &str, body: Value) -> Value {
        let page = self.send(call, text(body)).await;
        assert!(page.status.is_success(), "{call}: {}", page.text());
        if page.body.is_empty() { Value::Null } else { json(&page) }
    }

    pub async fn get(&self, path: &str) -> Value {
        self.ok(&format!("GET {path}"), Value::Null).await
    }

    /// The status, reason and message of a call that must fail.
    pub async fn failure(&self, call: &str, body: Value) -> String {
        let page = self.send(call, text(body)).await;
        let failure = json(&page);
        assert_eq!(failure["trace_id"], page.headers["x-request-id"].to_str().unwrap(), "{call}");
        let [reason, message] = ["reason", "message"].map(|name| failure[name].as_str().unwrap());
        format!("{} {reason}: {message}", page.status.as_u16())
    }

    async fn status(&self) -> u16 {
        self.send("GET /units", String::new()).await.status.as_u16()
    }
}

/// A text is sent as it is.
fn text(body: Value) -> String {
    match body {
        Value::Null => String::new(),
        Value::String(text) => text,
        other => other.to_string(),
    }
}

fn column(rows: &Value, name: &str) -> Vec<Value> {
    rows.as_array().unwrap().iter().map(|row| row[name].clone()).collect()
}

#[tokio::test]
async fn a_key_suspends_within_its_unit_sees_what_its_role_sees_and_is_audited_by_name() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let rows = row(ANA, "North,student,") + &row(IVO, "South,student,");
    world.import_rows(&rows, &[]).await.unwrap();
    let desk = world.script("desk --role help-desk --unit North").await;
    let ana = format!("/people/{}", ANA.id);

    let shown = desk.get(&ana).await;
    assert_eq!([&shown["family_name"], &shown["phones"][0]["name"]], ["Specimen", "Work phone"]);
    assert!(shown["address"].is_null() && !shown.to_string().contains("Example Street"));
    assert_eq!(column(&desk.get("/people").await["people"], "id"), [ANA.id]);
    assert_eq!(column(&desk.get("/search?words=specimen").await["people"], "id"), [ANA.id]);

    let reason = json!({"reason": "Misuse"});
    let outside = desk.failure(&format!("POST /people/{}/suspend", IVO.id), reason.clone()).await;
    assert_eq!(outside, "404 not_found: there is no such person");
    assert!(desk.failure(&format!("PATCH {ana}"), json!({})).await.starts_with("403 forbidden"));
    desk.ok(&format!("POST {ana}/suspend"), reason).await;
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "no_credential");
    assert_eq!(world.events_of("person_suspended").await[0].actor, "key:desk");
    assert_eq!(desk.ok(&format!("POST {ana}/lift"), json!({})).await["what"], "suspension");
    assert_eq!(verdict(&bank, ANA, &phone.next_code()).await, "accepted");

    let delete = format!("DELETE {ana}/phones/{}", shown["phones"][0]["id"].as_str().unwrap());
    desk.ok(&delete, Value::Null).await;
    assert!(desk.failure(&delete, Value::Null).await.starts_with("409 conflict"));
    assert!(!world.snapshot().await.concat().contains(desk.key.rsplit('_').next().unwrap()));
}

#[tokio::test]
async fn a_key_ends_when_it_expires_is_replaced_or_removed_and_works_only_from_its_addresses() {
    let world = World::start().await;
    let brief = world.script(&format!("brief --role auditor --until {}", world.day(1))).await;
    let tied = world.script("tied --role auditor --address 192.0.2.0/24").await;
    let old = world.script("siem --role auditor --address 127.0.0.1").await;
    let new = world.script_with(&world.command(&["api-key", "rotate", "siem"]).await);
    let statuses = async || [brief.status().await, old.status().await, new.status().await];
    assert_eq!(statuses().await, [200, 200, 200]);
    assert!(
        tied.failure("GET /units", Value::Null).await.contains("may not be used from 127.0.0.1")
    );

    world.clock.advance(DAY * 2 + MINUTE);
    assert_eq!(statuses().await, [401, 401, 200]);
    let refused = world.events_of("api_key_refused").await;
    let reasons: Vec<_> = refused.iter().map(|event| &event.data["reason"]).collect();
    assert_eq!(reasons, ["address", "expired", "replaced"]);

    world.command(&["api-key", "remove", "siem"]).await;
    assert_eq!(new.status().await, 401);
    let of_a_party = world.script_with(&world.command(&["rp", "add", "Bank"]).await);
    assert_eq!(of_a_party.status().await, 401);
    assert!(
        world.failure(&["api-key", "add", "TIED", "--role", "auditor"]).await.contains("already")
    );
}

#[tokio::test]
async fn a_restore_brings_back_no_key_that_was_removed_or_replaced() {
    let mut world = World::start().await;
    let mut keys = Vec::new();
    for name in ["kept", "removed", "replaced"] {
        keys.push(world.command(&["api-key", "add", name, "--role", "auditor"]).await);
    }
    let backup = world.back_up("backup").await;
    world.command(&["api-key", "remove", "removed"]).await;
    world.command(&["api-key", "rotate", "replaced", "--overlap-hours", "0"]).await;
    let export = world.file("export", world.run(&["audit", "export"]).await.unwrap()).unwrap();

    for (choice, expected) in
        [(vec!["--audit", &export], [200, 401, 401]), (vec!["--lock-down"], [401, 401, 401])]
    {
        world.lose_the_database().await;
        world.restore(&[vec![backup.as_str()], choice].concat()).await;
        for (key, status) in keys.iter().zip(expected) {
            assert_eq!(world.script_with(key).status().await, status, "{}", key["name"]);
        }
    }
}

#[tokio::test]
async fn a_mistyped_filter_or_field_changes_nothing_and_is_named() {
    let world = World::start().await;
    world.import_rows(&row(ANA, "North,student,"), &["--file-requests"]).await.unwrap();
    let script = world.script("all --role officer,admin").await;
    let before = world.snapshot().await;

    for (call, body, expected) in [
        (
            "POST /bulk/approve?units=South",
            json!({}),
            "400 bad_request: Failed to deserialize query string: units: unknown field",
        ),
        (
            "POST /bulk/approve",
            json!({"unit": "South"}),
            "400 bad_request: Failed to deserialize the JSON body into the target type: unit: unknown field",
        ),
        ("POST /bulk/approve", json!([]), "400 bad_request: the body must be a JSON object"),
        ("POST /bulk/approve?unit=South", json!({}), "404 not_found: there is no such unit"),
        ("POST /bulk/approve?unit=", json!({}), "422 invalid"),
        ("POST /bulk/approve?source=hr", json!({}), "404 not_found: no source named \"hr\""),
        ("POST /bulk/approve?source=", json!({}), "404 not_found: no source named"),
        (
            "POST /people",
            json!({"id": "12345678904", "given_name": "A"}),
            "422 invalid: HR-12345678904 is no valid number",
        ),
        ("POST /people", json!({"id": ANA.id, "given_name": "A"}), "409 exists"),
        (
            "POST /people",
            json!({"id": IVO.id, "email": "ivo"}),
            "422 invalid: email cannot be used",
        ),
        (
            "POST /parties",
            json!({"name": "Bank", "rate": "many"}),
            "400 bad_request: rate cannot be used",
        ),
        (
            "POST /parties",
            json!({"name": "Bank", "addresses": ["here"]}),
            "422 invalid: addresses cannot be used",
        ),
        ("GET /parties/%00", Value::Null, "404 not_found"),
        ("GET /people?limit=1001", Value::Null, "400 bad_request"),
        ("PUT /people", Value::Null, "405 bad_request"),
        ("GET /nothing", Value::Null, "404 not_found"),
    ] {
        let failure = script.failure(call, body).await;
        assert!(failure.starts_with(expected), "{call}: {failure}");
    }
    assert_eq!(world.snapshot().await, before);
}

#[tokio::test]
async fn a_change_with_an_old_version_is_refused() {
    let world = World::start().await;
    let script = world.script("all --role admin").await;
    let party = script.ok("POST /parties", json!({"name": "Bank", "rate": 5})).await;
    script.ok("POST /units", json!({"name": "North"})).await;
    script.ok("POST /people", json!({"id": ANA.id, "given_name": "Ana"})).await;
    let ana = format!("/people/{}", ANA.id);

    for (call, version, mut change) in [
        (
            "PATCH /parties/Bank".to_owned(),
            party["version"].clone(),
            json!({"addresses": ["10.0.0.0/8"]}),
        ),
        (
            "PATCH /units/North".to_owned(),
            script.get("/units").await[1]["version"].clone(),
            json!({"name": "NORTH"}),
        ),
        (
            format!("PATCH {ana}"),
            script.get(&ana).await["version"].clone(),
            json!({"family_name": "Kos"}),
        ),
    ] {
        change["version"] = version;
        script.ok(&call, change.clone()).await;
        assert!(script.failure(&call, change).await.starts_with("409 changed"), "{call}");
    }
    let bank = script.get("/parties/Bank").await;
    assert_eq!((&bank["rate"], &bank["key"]), (&json!(5), &Value::Null));
    assert!(party["key"].is_string());
}

#[tokio::test]
async fn a_wrong_file_is_answered_with_its_problems_and_a_long_one_is_refused() {
    let world = World::with_settings("max_upload_mib = 1").await;
    let script = world.script("hr --role data-entry").await;
    let file = format!("{HEADER}{}12345678904,A,B,,,,,,,\n", row(ANA, ",,"));

    let refused = script.send("POST /imports", file).await;
    let problem = &json(&refused)["problems"]["first"][0];
    assert_eq!(refused.status, 422);
    assert_eq!([&problem["place"], &problem["column"]], ["row 3", "id"]);
    assert_eq!(script.send("POST /imports", "x".repeat((1 << 20) + 1)).await.status, 413);
    assert_eq!(world.database.count("person").await, 0);
}

#[tokio::test]
async fn paging_gives_every_person_and_every_event_once_and_a_follower_comes_to_rest() {
    let world = World::start().await;
    let rows: String = (1..=7).map(|n| row(holder(n, "Member", "Crowd"), ",,")).collect();
    world.import_rows(&rows, &["--file-requests"]).await.unwrap();
    let siem = world.script("siem --role auditor").await;

    for (list, id) in [("people", "audit_id"), ("requests", "id")] {
        let mut ids = Vec::new();
        let mut after = String::new();
        loop {
            let page = siem.get(&format!("/{list}?limit=3{after}")).await;
            ids.extend(column(&page[list], id).iter().map(Value::to_string));
            let Some(next) = page["next"].as_str() else { break };
            after = format!("&after={next}");
        }
        let count = ids.len();
        ids.sort();
        ids.dedup();
        assert_eq!((count, ids.len()), (7, 7), "{list}");
    }

    let mut events = Vec::new();
    let mut after = json!(0);
    for round in 0.. {
        let page = siem.get(&format!("/events?limit=10&after={after}")).await;
        if page["events"] == json!([]) {
            break;
        }
        assert!(round < 20 && !page.to_string().contains("HR-"));
        events.extend(column(&page["events"], "hash"));
        after = page["next"].clone();
    }
    let stored = world.events().await;
    assert_eq!(events, stored.iter().map(|event| hex::encode(event.hash)).collect::<Vec<_>>());

    let id = holder(1, "", "").id;
    let added = siem.get(&format!("/events?person={id}&kind=person_added&details=true")).await;
    assert_eq!(added["events"][0]["details"]["values"]["national_id"], id);
}
