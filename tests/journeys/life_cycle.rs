//! Identities over the years (R3 to R6), on a clock that is moved.

use std::collections::BTreeMap;

use cardpass_demo::Holder;
use cardpass_domain::audit::Actor;
use cardpass_domain::lifecycle::run_calendar;
use cardpass_system::clock::{Clock, Time};

use crate::card_login::present;
use crate::office::{holder, row};
use crate::visit::Visit;
use crate::world::{ANA, DAY, IVO, World, verdict};

const STEPS: [&str; 6] = [
    "person_warned",
    "person_locked",
    "person_released",
    "person_deleted",
    "person_restored",
    "person_erased",
];

/// A world whose day 0 is 1 January of next year, at noon, so that months have known lengths.
async fn new_year(settings: &str) -> (World, Time) {
    let world = World::with_settings(settings).await;
    let year: u32 = world.clock.now().date()[..4].parse().unwrap();
    world.clock.set(format!("{}-01-01T12:00:00Z", year + 1).parse().unwrap());
    world.refresh(&world.ca).await;
    let start = world.clock.now();
    (world, start)
}

async fn advance_days(world: &World, days: u32) {
    world.clock.advance(DAY * days);
    if run_calendar(&world.node.app, &Actor::System).await.unwrap() > 0 {
        // Mail is given up after three days.
        world.subjects().await;
    }
}

/// The steps of each person, as "day step".
async fn steps(world: &World, start: Time) -> BTreeMap<String, Vec<String>> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    for event in
        world.events().await.into_iter().filter(|event| STEPS.contains(&event.kind.as_str()))
    {
        let day =
            (event.at.parse::<Time>().unwrap() + DAY / 2).since(start).as_secs() / DAY.as_secs();
        all.entry(event.person.unwrap()).or_default().push(format!("{day} {}", &event.kind[7..]));
    }
    all
}

/// The number of the day that is `count` months after day `day`. Day 0 is at `start`.
fn day_after_months(start: Time, day: u32, count: u32) -> u32 {
    let from = start + DAY * day;
    let days_between = from.months_later(count).since(from).as_secs() / DAY.as_secs();
    day + days_between as u32
}

#[tokio::test]
async fn two_years_of_life_cycle() {
    // The log is kept longer, or its first events would be pruned while it is verified.
    let (world, start) = new_year("grace_days_guest = 0\naudit_months = 36").await;
    let [student, guest, extended, returner, sleeper, worker] = [
        (1, "Student"),
        (2, "Guest"),
        (3, "Extended"),
        (4, "Returner"),
        (5, "Sleeper"),
        (6, "Worker"),
    ]
    .map(|(n, name)| holder(n, name, "Specimen"));
    // The last day is 99, so each affiliation has ended on day 100.
    let until = |kind: &str| format!("North,{kind},{}", world.day(99));
    let mut rows: String =
        [student, extended, returner].map(|person| row(person, &until("student"))).concat();
    rows += &(row(guest, &until("guest"))
        + &row(sleeper, "North,employee,")
        + &row(worker, "North,employee,"));
    world.import_rows(&rows, &[]).await.unwrap();
    let mut phones = Vec::new();
    let mut ids = BTreeMap::new();
    for person in [student, guest, extended, returner, sleeper, worker] {
        world.command(&["request", "approve", person.id]).await;
        let card = world.ca.card(person).unwrap();
        phones.push((person, Visit::log_in(&world, person, &card).await.activate("Phone").await));
        ids.insert(person.given_name, world.person_id(person).await);
    }
    let bank = world.party("Bank").await;
    let mut works = BTreeMap::<_, String>::new();

    for day in 1..=730 {
        advance_days(&world, 1).await;
        match day {
            135 => {
                _ = world
                    .command(&["person", "extend", extended.id, "--until", &world.day(264)])
                    .await
            }
            200 => _ = world.import_rows(&row(returner, "North,employee,"), &[]).await.unwrap(),
            300 => _ = world.command(&["person", "lift", sleeper.id]).await,
            _ => {}
        }
        // Every 60 days everybody tries a code, but the sleeper only from day 240 on.
        for (person, phone) in phones
            .iter()
            .filter(|(owner, _)| day % 60 == 0 && (owner.id != sleeper.id || day >= 240))
        {
            let is_accepted = verdict(&bank, *person, &phone.next_code()).await == "accepted";
            works.entry(person.given_name).or_default().push(if is_accepted { '+' } else { '-' });
        }
    }

    let all = steps(&world, start).await;
    let unused = day_after_months(start, 0, 6);
    let of = |name: &str| all.get(&ids[name]).map_or(String::new(), |steps| steps.join(", "));
    let erased = |day| format!("{} erased", day_after_months(start, day, 6));
    assert_eq!(
        of("Student"),
        format!("116 warned, 130 locked, 176 warned, 190 deleted, {}", erased(190))
    );
    assert_eq!(
        of("Guest"),
        format!("86 warned, 100 locked, 176 warned, 190 deleted, {}", erased(190))
    );
    let late = format!("386 warned, 400 locked, 400 warned, 414 deleted, {}", erased(414));
    assert_eq!(of("Extended"), format!("116 warned, 130 locked, 135 released, {late}"));
    assert!(
        of("Returner")
            .starts_with("116 warned, 130 locked, 176 warned, 190 deleted, 200 restored, ")
    );
    assert_eq!(of("Sleeper"), format!("{} warned, {} locked, 300 released", unused - 14, unused));
    assert_eq!(of("Worker"), "");
    let expected = [
        ("Extended", "++++++------"),
        ("Guest", "+-----------"),
        ("Returner", "++----------"),
        ("Sleeper", "-++++++++"),
        ("Student", "++----------"),
        ("Worker", "++++++++++++"),
    ];
    assert_eq!(works, BTreeMap::from(expected.map(|(name, marks)| (name, marks.to_owned()))));

    world.subjects().await;
    let to_student = world
        .inbox
        .mails()
        .into_iter()
        .filter(|mail| mail.to == student.email)
        .map(|mail| mail.subject);
    let identity: Vec<_> = to_student
        .filter_map(|subject| Some(subject.strip_prefix("Your account ")?.to_owned()))
        .collect();
    assert_eq!(identity, ["will be locked", "is locked", "will be deleted", "was deleted"]);
    assert_eq!(world.command(&["person", "list"]).await.as_array().unwrap().len(), 3);
    world.command(&["audit", "verify"]).await;
}

#[tokio::test]
async fn nobody_is_locked_or_deleted_unwarned_when_the_end_is_learnt_late() {
    let (world, start) = new_year("").await;
    world.import_rows(&row(ANA, "North,student,2020-06-30"), &[]).await.unwrap();
    for _ in 0..30 {
        advance_days(&world, 1).await;
    }
    assert_eq!(
        steps(&world, start).await.into_values().next().unwrap(),
        ["1 warned", "8 locked", "8 warned", "15 deleted"]
    );
    assert_eq!(world.subjects().await.len(), 4);
}

#[tokio::test]
async fn a_server_takes_the_steps_by_itself() {
    let mut world = World::start().await;
    world.visit(ANA).await;
    world.clock.advance(DAY * 175);
    world.issuer.restart().await.unwrap();
    world.mail_about("Your account will be locked").await;
}

#[tokio::test]
async fn misconduct_allows_a_deletion_after_90_days_or_at_the_third_suspension() {
    let world = World::start().await;
    let suspend = async |holder: Holder, more: &[&str]| {
        world
            .command(&[&["person", "suspend", holder.id, "--reason", "Cheating"], more].concat())
            .await
    };
    let is_deleted =
        async |holder: Holder| world.run(&["person", "delete", holder.id]).await.is_ok();
    for person in [ANA, IVO] {
        world.register(person).await.unwrap();
    }
    for more in [&["--misconduct"][..], &[], &["--misconduct"]] {
        suspend(IVO, more).await;
        assert!(!is_deleted(IVO).await);
        world.command(&["person", "lift", IVO.id]).await;
    }
    suspend(IVO, &["--misconduct"]).await;
    assert!(is_deleted(IVO).await);

    suspend(ANA, &["--misconduct"]).await;
    world.clock.advance(DAY * 89);
    assert!(!is_deleted(ANA).await);
    world.clock.advance(DAY);
    assert!(is_deleted(ANA).await);
    world.command(&["person", "restore", ANA.id]).await;
    assert_eq!(world.show(ANA).await["standing"], "suspended");
}

#[tokio::test]
async fn erasure_leaves_no_personal_detail_in_any_table_and_the_chain_still_verifies() {
    let world = World::with_settings("unused_months = 0").await;
    let zora =
        Holder { email: "mailbox-of-hers@example.org", ..holder(1, "Zorislava", "Quaresma") };
    present(&world, &world.ca.card(zora).unwrap()).await;
    let (visit, phone) = world.settled(zora).await;
    let ivo = world.phone_of(IVO).await;
    let bank = world.party("Bank").await;
    visit.fill("/account/username", "new-username", &[("username", "zq.handle")]).await;
    visit.fill(&phone.page("rename"), "rename", &[("name", "Zorislava's phone")]).await;
    visit.fill("/account/email", "new-email", &[("email", "second-of-hers@example.org")]).await;
    visit.fill("/data/correction", "correction", &[("text", "A note")]).await;
    visit.begin().await;
    world.show_password(zora.id, "wrong").await;
    verdict(&bank, zora, &phone.next_code()).await;
    verdict(&bank, zora, &phone.wrong_code()).await;
    world.import_rows(&row(zora, "North,guest,2099-01-01"), &[]).await.unwrap();
    world.staff(zora, "auditor", "").await;
    world.command(&["staff", "remove", zora.id]).await;
    world.command(&["person", "suspend", zora.id, "--reason", "A private matter"]).await;
    world.command(&["person", "lift", zora.id]).await;
    visit.open("/login/card").await;
    visit.fill("/data/deletion", "deletion", &[]).await;
    world.command(&["request", "approve", zora.id, "--kind", "deletion"]).await;

    let id = i64::from_str_radix(&world.person_id(zora).await, 16).unwrap().to_string();
    let details =
        [&zora.id[3..], "zorislava", "quaresma", "of-hers", "zq.handle", "private matter", &id];
    let traces = async || {
        let rows = world.snapshot().await.into_iter().map(|row| row.to_lowercase());
        let has =
            |row: &String, text: &&str| row.contains(*text) || row.contains(&hex::encode(text));
        // The chain keeps the opaque id alone.
        let is_trace = |row: &String| {
            details[..details.len() - usize::from(row.starts_with("audit_event"))]
                .iter()
                .any(|detail| has(row, detail))
        };
        rows.filter(is_trace).collect::<Vec<_>>()
    };
    advance_days(&world, 175).await;
    assert!(traces().await.len() > 20);
    let mark =
        "INSERT INTO person_unindexed SELECT id, 9000000000000 FROM person WHERE deleted_at > 0";
    world.database.execute(mark).await;
    advance_days(&world, 10).await;
    assert_eq!(world.database.count("person_unindexed").await, 0);
    assert_eq!(traces().await, [""; 0]);
    assert_eq!(world.events_of("person_erased").await.len(), 1);
    world.command(&["audit", "verify"]).await;
    assert_eq!(verdict(&bank, IVO, &ivo.next_code()).await, "accepted");
    world.register(zora).await.unwrap();
}
