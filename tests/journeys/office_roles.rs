//! Every route of the office against every role, inside and outside its scope.

use std::collections::{BTreeSet, HashMap};

use cardpass_demo::{Holder, Page};
use reqwest::Method;

use crate::office::{HEADER, holder, row};
use crate::visit::{Visit, notice};
use crate::world::{ANA, IVO, World};

/// The administrator comes last, since what they remove is gone for the others.
const ROLES: [(char, &str); 5] = [
    ('D', "data-entry"),
    ('O', "ra-officer"),
    ('H', "help-desk"),
    ('U', "auditor"),
    ('A', "administrator"),
];

/// What lies before a session, or only leads on.
const OPEN: [&str; 6] = [
    "GET /office",
    "GET /office/",
    "GET /office/login",
    "GET /office/login/finish",
    "POST /office/logout",
    "GET /office/logged-out",
];

/// A route, the letters of the roles that may use it, and its form.
type Line = (&'static str, &'static str, &'static str);

/// Each route, who may use it, and what it is sent. A name in angle brackets stands for something
/// inside or outside the scope. A route for no role is for administrators of the whole issuer.
const TABLE: &[Line] = &[
    ("POST /office/search", "DOHUA", "words=specimen"),
    ("GET /office/search", "DOHUA", ""),
    ("GET /office/people?unit=<unit>", "DOHUA", ""),
    ("POST /office/bulk/file", "DOA", "unit=<unit>"),
    ("GET /office/bulk/approve", "O", ""),
    ("POST /office/bulk/approve", "O", "unit=<unit>"),
    ("POST /office/bulk/return", "O", "unit=<unit>&reason=Test"),
    ("POST /office/bulk/reject", "O", "unit=<unit>&reason=Test"),
    ("POST /office/bulk/invite", "OA", "unit=<unit>&reminders=1"),
    ("POST /office/bulk/lift", "HA", "unit=<unit>&what=lock"),
    ("GET /office/log", "UA", ""),
    ("POST /office/log", "UA", "kind=record_viewed"),
    ("GET /office/log/csv", "UA", ""),
    ("GET /office/people/new", "DOA", ""),
    ("POST /office/people/new", "DOA", "id=99999999994&given-name=A&family-name=B&unit=<unit>"),
    ("GET /office/people/<person>", "DOHUA", ""),
    ("GET /office/people/<person>/edit", "DOA", ""),
    ("POST /office/people/<person>/edit", "DOA", "given-name=A&family-name=B&unit=<unit>"),
    ("GET /office/people/<person>/affiliate", "DOA", ""),
    ("POST /office/people/<person>/affiliate", "DOA", "kind=employee&unit=<unit>"),
    ("GET /office/people/<person>/unaffiliate?affiliation=<affiliation>", "DOA", ""),
    ("POST /office/people/<person>/unaffiliate", "DOA", "affiliation=<affiliation>"),
    ("POST /office/people/<person>/file", "DOA", ""),
    ("POST /office/people/<person>/approve", "O", ""),
    ("GET /office/people/<person>/suspend", "HA", ""),
    ("POST /office/people/<person>/suspend", "HA", "reason=Test"),
    ("POST /office/people/<person>/lift", "HA", "what=suspension"),
    ("POST /office/people/<person>/refill", "HA", ""),
    ("GET /office/people/<person>/mailbox", "HA", ""),
    ("POST /office/people/<person>/mailbox", "HA", "email=new@example.org&check=Seen"),
    ("GET /office/people/<person>/extend", "A", ""),
    ("POST /office/people/<person>/extend", "A", "last-day=2099-01-01"),
    ("GET /office/people/<person>/delete", "A", ""),
    ("POST /office/people/<person>/delete", "A", ""),
    ("POST /office/people/<person>/restore", "A", ""),
    ("GET /office/phones/<phone>/delete", "HA", ""),
    ("POST /office/phones/<phone>/delete", "HA", ""),
    ("GET /office/requests", "OU", ""),
    ("POST /office/requests", "O", ""),
    ("GET /office/requests/decided?unit=<unit>", "OU", ""),
    ("GET /office/requests/<request>", "OU", ""),
    ("POST /office/requests/<request>", "O", "decision=reject&reason=Test"),
    ("GET /office/import", "DA", ""),
    ("POST /office/import", "DA", "unit=<unit>"),
    ("POST /office/import/<upload>", "DA", "unit=<unit>"),
    ("GET /office/import/<upload>?unit=<unit>", "DA", ""),
    ("GET /office/import/<upload>/csv?unit=<unit>", "DA", ""),
    ("GET /office/import/sample", "DA", ""),
    ("GET /office/keys/<key>/remove", "A", ""),
    ("POST /office/keys/<key>/remove", "A", ""),
    ("GET /office/staff", "UA", ""),
    ("GET /office/staff/new", "A", ""),
    ("POST /office/staff/new", "A", "id=99999999994&role=auditor&unit=<unit>"),
    ("POST /office/staff/<account>/unlock", "A", ""),
    ("GET /office/review", "UA", ""),
    ("POST /office/review", "A", "<right>=keep"),
    ("GET /office/rights/<right>/end", "A", ""),
    ("POST /office/rights/<right>/end", "A", ""),
    ("GET /office/units", "A", ""),
    ("GET /office/units/new", "A", ""),
    ("POST /office/units/new", "A", "name=New&parent=<unit>"),
    ("GET /office/units/<empty>", "A", ""),
    ("POST /office/units/<empty>", "A", "name=Renamed&parent=<unit>"),
    ("GET /office/units/<empty>/remove", "A", ""),
    ("POST /office/units/<empty>/remove", "A", ""),
    ("GET /office/parties", "", ""),
    ("GET /office/parties/new", "", ""),
    ("POST /office/parties/new", "", "name=New&min_level=low&rate=1"),
    ("GET /office/parties/<party>", "", ""),
    ("POST /office/parties/<party>", "", "name=Renamed&min_level=low&rate=1"),
    ("GET /office/parties/<party>/rotate", "", ""),
    ("POST /office/parties/<party>/rotate", "", "hours=0"),
    ("GET /office/parties/<party>/disable", "", ""),
    ("POST /office/parties/<party>/disable", "", ""),
    ("POST /office/parties/<party>/enable", "", ""),
    ("GET /office/statistics", "OUA", ""),
    ("GET /office/statistics/<unit>", "OUA", ""),
    ("GET /office/statistics/<unit>/csv", "OUA", ""),
];

type Targets = HashMap<&'static str, String>;

#[test]
fn the_table_has_every_route() {
    let mut routes = BTreeSet::new();
    for route in include_str!("../../server/handlers/src/office/mod.rs").split(".route(").skip(1) {
        let path = route.split('"').nth(1).unwrap();
        let methods = [
            ("get(", "GET"),
            ("post(", "POST"),
            ("put(", "PUT"),
            ("delete(", "DELETE"),
            ("any(", "ANY"),
        ];
        for (call, method) in methods {
            if route.contains(call) {
                routes.insert(format!("{method} {path}"));
            }
        }
    }
    let blank = |route: &str| {
        if let Some((method, _)) = route.split_once(" /office/bulk/") {
            return format!("{method} /office/bulk/{{action}}");
        }
        let parts = route.split('?').next().unwrap().split('/').map(|part| match part {
            "<key>" => "{name}",
            _ if part.starts_with('<') => "{id}",
            _ => part,
        });
        parts.collect::<Vec<_>>().join("/")
    };
    let listed: BTreeSet<String> =
        TABLE.iter().map(|(route, ..)| *route).chain(OPEN).map(blank).collect();
    assert_eq!(listed, routes);
}

/// A person with a phone and a request, a member of staff and an empty unit, all within `region`.
async fn targets(world: &World, person: Holder, region: &str, n: u32) -> Targets {
    let school = format!("{region} school");
    let colleague = holder(n, "Colleague", region.to_owned().leak());
    let visit = world.visit(person).await;
    let phone = visit.activate("Phone").await.unlocked.credential().id.to_string();
    visit.fill("/data/correction", "correction", &[("text", "Wrong street")]).await;
    world
        .import_rows(&row(person, &format!("{region}/{school},student,")), &["--source", region])
        .await
        .unwrap();
    world.command(&["unit", "add", &format!("{region}/{region} annex")]).await;
    world.staff(colleague, "auditor", &school).await;
    world.command(&["api-key", "add", region, "--role", "auditor", "--unit", &school]).await;
    let party = world.command(&["rp", "add", &format!("Service {n}")]).await;
    let own = format!("person = (SELECT id FROM person WHERE national_id = '{}')", person.id);
    let account = format!("staff WHERE national_id = '{}'", colleague.id);
    HashMap::from([
        ("<person>", world.person_id(person).await),
        ("<phone>", phone),
        ("<request>", world.id_in(&format!("request WHERE state = 'filed' AND {own}")).await),
        ("<affiliation>", world.id_in(&format!("affiliation WHERE {own}")).await),
        ("<unit>", world.unit_id(&school).await),
        ("<empty>", world.unit_id(&format!("{region} annex")).await),
        ("<account>", world.id_in(&account).await),
        (
            "<right>",
            world.id_in(&format!("staff_right WHERE staff = (SELECT id FROM {account})")).await,
        ),
        ("<party>", party["id"].as_str().unwrap().into()),
        ("<key>", region.into()),
        ("<upload>", "0000000000000001".into()),
    ])
}

async fn send(visit: &Visit<'_>, token: &str, line: Line, targets: &Targets) -> Page {
    let (route, _, body) = line;
    let fill = |text: &str| {
        targets.iter().fold(text.to_owned(), |text, (name, id)| text.replace(name, id))
    };
    let (method, path) = route.split_once(' ').unwrap();
    let body = fill(body);
    let mut fields: Vec<_> = body.split('&').filter_map(|pair| pair.split_once('=')).collect();
    fields.push(("csrf", token));
    match route {
        "POST /office/import" => visit.upload(&fields, HEADER).await,
        _ if method == "GET" => visit.open(&fill(path)).await,
        _ => Page::load(visit.browser.request(Method::POST, &fill(path)).unwrap().form(&fields))
            .await
            .unwrap(),
    }
}

#[tokio::test]
async fn each_role_reaches_its_own_routes_within_its_own_units_and_nothing_else() {
    let world = World::start().await;
    let inside = targets(&world, ANA, "North", 1).await;
    let outside = targets(&world, IVO, "South", 2).await;
    let mut staff = Vec::new();
    for (n, (letter, role)) in (10..).zip(ROLES) {
        let visit = world.staff(holder(n, "Staff", role), role, "North").await;
        staff.push((letter, visit.office_token().await, visit));
    }
    // Seeing everything gives no permission to change anything.
    let mixed = holder(20, "Staff", "Mixed");
    world.staff(mixed, "auditor", "").await;
    world.staff(mixed, "ra-officer", "North").await;
    let mixed = world.staff(mixed, "administrator", "North").await;
    let personal = world.visit(holder(14, "Staff", "administrator")).await;
    let mixed_token = mixed.office_token().await;

    let before = world.snapshot().await;
    for &line @ (route, allowed, body) in TABLE {
        let has_target = route.contains('<') || body.contains('<');
        assert_eq!(
            notice(&send(&personal, "", line, &inside).await),
            "problem-not-in-office",
            "{route}"
        );
        for (letter, token, visit) in &staff {
            if !allowed.contains(*letter) {
                for targets in [&inside, &outside] {
                    let page = send(visit, token, line, targets).await;
                    assert_eq!(
                        (page.status.as_u16(), notice(&page)),
                        (403, "problem-no-power".into()),
                        "{letter} {route}"
                    );
                }
            } else if has_target {
                assert_eq!(
                    send(visit, token, line, &outside).await.status,
                    404,
                    "{letter} {route}"
                );
            }
            if allowed.contains(*letter) && route.starts_with("POST") {
                assert_eq!(
                    notice(&send(visit, "forged", line, &inside).await),
                    "problem-foreign-form",
                    "{route}"
                );
            }
        }
        if allowed.is_empty() {
            assert_eq!(send(&mixed, &mixed_token, line, &inside).await.status, 403, "{route}");
        } else if has_target && !allowed.contains('U') {
            assert_eq!(send(&mixed, &mixed_token, line, &outside).await.status, 404, "{route}");
        }
    }
    assert_eq!(world.snapshot().await, before);

    for (letter, token, visit) in &staff {
        for &line @ (route, ..) in TABLE.iter().filter(|(_, allowed, _)| allowed.contains(*letter))
        {
            let page = send(visit, token, line, &inside).await;
            assert!(
                [200, 409, 410, 422].contains(&page.status.as_u16()),
                "{letter} {route}: {}",
                page.text()
            );
            let body = str::from_utf8(&page.body).unwrap();
            assert!(!body.contains("South") && !body.contains(IVO.id), "{letter} {route}");
        }
    }
}

#[tokio::test]
async fn an_administrator_of_the_whole_issuer_reaches_the_parties() {
    let world = World::start().await;
    let id = world.command(&["rp", "add", "Bank"]).await["id"].as_str().unwrap().to_owned();
    let ana = world.staff(ANA, "administrator", "").await;
    let targets = Targets::from([("<party>", id)]);
    let token = ana.office_token().await;
    for &line @ (route, ..) in TABLE.iter().filter(|(_, allowed, _)| allowed.is_empty()) {
        let forged = send(&ana, "forged", line, &targets).await.status;
        assert_eq!(forged, if route.starts_with("POST") { 403 } else { 200 }, "{route}");
        assert_eq!(send(&ana, &token, line, &targets).await.status, 200, "{route}");
    }
}

#[tokio::test]
async fn each_role_sees_only_its_part_of_a_person() {
    let world = World::start().await;
    world.phone_of(ANA).await;
    let mut seen = Vec::new();
    for (n, (_, role)) in (1..).zip(ROLES) {
        let text = world
            .staff(holder(n, "Staff", role), role, "")
            .await
            .open(&world.page_of(ANA).await)
            .await
            .text();
        seen.push((text.contains("AB12CD"), text.contains("Work phone")));
    }
    assert_eq!(seen, [(true, false), (true, false), (false, true), (true, true), (true, true)]);
}

#[tokio::test]
async fn the_office_and_the_command_line_refuse_the_same_actions() {
    let world = World::start().await;
    let own = targets(&world, ANA, "North", 1).await;
    world.command(&["person", "delete-phone", ANA.id, &own["<phone>"]]).await;
    let ivo = world.staff(IVO, "administrator", "").await;
    let token = ivo.office_token().await;
    let before = world.snapshot().await;

    let actions: [(&str, &[&str]); 2] = [
        ("POST /office/people/<person>/restore", &["person", "restore", ANA.id]),
        (
            "POST /office/phones/<phone>/delete",
            &["person", "delete-phone", ANA.id, &own["<phone>"]],
        ),
    ];
    for (route, command) in actions {
        assert!(world.run(command).await.is_err(), "{command:?}");
        assert_eq!(send(&ivo, &token, (route, "", ""), &own).await.status, 409, "{route}");
    }
    assert_eq!(world.snapshot().await, before);
}

#[tokio::test]
async fn nobody_changes_their_own_record() {
    let world = World::start().await;
    let own = targets(&world, ANA, "North", 1).await;
    world.staff(ANA, "ra-officer", "").await;
    let ana = world.staff(ANA, "administrator", "").await;
    let token = ana.office_token().await;
    let before = world.snapshot().await;
    let is_about_her = |route: &str| {
        ["<person>/", "<phone>", "<request>"].iter().any(|target| route.contains(target))
    };
    for &line @ (route, ..) in
        TABLE.iter().filter(|(route, ..)| route.starts_with("POST") && is_about_her(route))
    {
        assert_eq!(notice(&send(&ana, &token, line, &own).await), "problem-own-record", "{route}");
    }
    assert_eq!(world.snapshot().await, before);
}

#[tokio::test]
async fn local_staff_cannot_shut_out_staff_above_them() {
    let world = World::start().await;
    let own = targets(&world, ANA, "North", 1).await;
    world.staff(ANA, "administrator", "").await;
    let ivo = world.staff(IVO, "administrator", "North").await;
    let token = ivo.office_token().await;
    let changes_her = |(route, allowed, _): &&Line| {
        route.starts_with("POST") && route.contains("<person>/") && *allowed != "O"
    };
    for &line in TABLE.iter().filter(changes_her) {
        assert_eq!(
            notice(&send(&ivo, &token, line, &own).await),
            "problem-higher-staff",
            "{}",
            line.0
        );
    }
    let file = HEADER.to_owned() + &row(ANA, ",guest,2020-01-31");
    assert_eq!(
        ivo.upload(&[("csrf", &token), ("unit", &own["<unit>"])], &file).await.texts("#skipped"),
        ["1"]
    );
}
