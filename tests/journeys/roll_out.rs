//! Deciding, inviting and lifting for many people at once.

use cardpass_demo::{Holder, Mood};
use cardpass_domain::bulk_mail;
use serde_json::{Value, json};

use crate::office::{holder, row};
use crate::visit::{Visit, notice};
use crate::world::{ANA, DAY, IVO, MINUTE, World, count, eventually};

const INVITATION: &str = "Add your phone at Cardpass";
const REMINDER: &str = "Reminder: add your phone at Cardpass";

/// Students of a unit whose requests wait.
async fn students(world: &World, numbers: std::ops::Range<u32>, unit: &str) -> Vec<Holder> {
    let people: Vec<_> = numbers.map(|n| holder(n, "Member", "Crowd")).collect();
    let rows: String = people.iter().map(|&each| row(each, &format!("{unit},student,"))).collect();
    world.import_rows(&rows, &["--file-requests", "--source", unit]).await.unwrap();
    people
}

/// The subjects of all mail, once all that the pace allows has gone out.
async fn paced_subjects(world: &World) -> Vec<String> {
    loop {
        world.subjects().await;
        if !bulk_mail::send_due(&world.node.app).await.unwrap() {
            return world.subjects().await;
        }
    }
}

async fn listed(world: &World, filters: &str) -> Vec<Value> {
    let arguments: Vec<_> = ["person", "list"].into_iter().chain(filters.split(' ')).collect();
    let people = world.command(&arguments).await;
    people.as_array().unwrap().iter().map(|person| person["id"].clone()).collect()
}

#[tokio::test]
async fn one_command_approves_all_that_match_and_says_whom_it_left_and_why() {
    let world = World::start().await;
    let north = students(&world, 1..251, "North").await;
    let south = students(&world, 300..303, "South").await;
    world.command(&["person", "update", north[0].id, "--clear", "address"]).await;
    world.command(&["person", "suspend", north[1].id, "--reason", "Inquiry"]).await;
    world.command(&["person", "update", north[2].id, "--clear", "email"]).await;
    let approve = ["request", "approve", "--all", "--source", "north"];

    let before = world.snapshot().await;
    let dry = world.command(&[&approve[..], &["--dry-run"]].concat()).await;
    assert_eq!(world.snapshot().await, before);
    let done = world.command(&approve).await;

    for report in [dry, done] {
        assert_eq!(report["approved"], 247);
        assert_eq!(report["left"], json!({"incomplete": 2, "barred": 1}));
        assert_eq!(report["missing"], json!({"address": 1, "email": 1}));
    }
    assert_eq!(world.events_of("request_approved").await.len(), 247);
    assert_eq!(world.command(&approve).await["approved"], 0);
    assert!(
        world.failure(&["request", "approve", "--all", "--source", "nort"]).await.contains("nort")
    );

    let reject = ["request", "reject", "--all", "--unit", "South", "--reason", "Not this year"];
    assert_eq!(world.command(&reject).await["rejected"], 3);
    assert_eq!(
        listed(&world, "--request rejected").await,
        south.iter().map(|each| each.id).collect::<Vec<_>>()
    );
    assert_eq!(listed(&world, "--request filed --unit North").await.len(), 3);
}

#[tokio::test]
async fn people_who_came_without_a_request_get_one_and_a_rejection_stands() {
    let world = World::start().await;
    students(&world, 1..2, "North").await;
    world.command(&["request", "reject", "--all", "--reason", "Not this year"]).await;
    world.register(ANA).await.unwrap();

    assert_eq!(world.command(&["request", "file", "--all"]).await["filed"], 1);

    assert_eq!(listed(&world, "--request filed").await, [ANA.id]);
    assert_eq!(world.command(&["request", "file", "--all"]).await["filed"], 0);
}

#[tokio::test]
async fn an_officer_counts_first_and_confirms_only_what_was_counted_in_their_unit() {
    let world = World::start().await;
    students(&world, 1..4, "North").await;
    students(&world, 10..12, "South").await;
    world.import_rows(&row(IVO, "North,employee,"), &["--file-requests"]).await.unwrap();
    let officer = world.staff(IVO, "ra-officer", "North").await;
    let north = world.unit_id("North").await;

    let counted = officer.fill("/office/bulk/approve", "bulk", &[("unit", &north)]).await;
    assert_eq!(counted.heading(), "Requests to approve: 3");
    assert!(counted.has("[data-why=out_of_reach]"));
    assert!(world.events_of("request_approved").await.is_empty());
    world.clock.advance(MINUTE);
    let late = students(&world, 4..5, "North").await;

    assert_eq!(officer.submit(&counted, "confirm-bulk").await.heading(), "Requests approved: 3");
    assert_eq!(listed(&world, "--request filed --unit North").await, [IVO.id, late[0].id]);
    assert_eq!(count(&paced_subjects(&world).await, "Your request was approved"), 3);
    let decided = officer.open("/office/requests/decided").await;
    assert_eq!(decided.texts("#requests td")[..3], ["Use of a phone", "Approved", "Ivo Specimen"]);
}

#[tokio::test]
async fn data_that_people_entered_themselves_is_approved_in_bulk_only_on_request() {
    let world = World::start().await;
    students(&world, 1..2, "North").await;
    world.database.execute("UPDATE person SET applied_at = seen_at").await;

    let report = world.command(&["request", "approve", "--all"]).await;
    assert_eq!((&report["approved"], &report["left"]), (&json!(0), &json!({"self_declared": 1})));
    let report = world.command(&["request", "approve", "--all", "--self-declared"]).await;
    assert_eq!(report["approved"], 1);
}

#[tokio::test]
async fn invitations_keep_their_pace_and_reminders_stop_once_a_phone_is_added() {
    let world = World::with_settings("bulk_mail_per_minute = 2").await;
    let people = students(&world, 1..6, "North").await;
    students(&world, 10..11, "South").await;
    world.command(&["request", "approve", "--all", "--unit", "North"]).await;
    assert_eq!(world.command(&["person", "invite", "--all"]).await["invited"], 5);
    assert_eq!(world.command(&["person", "invite", "--all"]).await["invited"], 0);

    let mut sent = 0;
    for _ in 0..5 {
        let now_sent = paced_subjects(&world).await.len();
        assert!(now_sent - sent <= 2);
        sent = now_sent;
        world.clock.advance(MINUTE);
    }
    assert_eq!(count(&paced_subjects(&world).await, INVITATION), 5);
    assert!(
        world
            .mail_about(INVITATION)
            .await
            .body
            .contains(world.node.url().unwrap().as_str().trim_end_matches('/'))
    );

    let card = world.ca.card(people[0]).unwrap();
    Visit::log_in(&world, people[0], &card).await.activate("Phone").await;
    assert_eq!(listed(&world, "--request approved --phone no --invited yes").await.len(), 4);
    assert_eq!(listed(&world, "--phone yes").await, [people[0].id]);
    for expected in [4, 8, 8] {
        world.clock.advance(DAY * 7);
        for _ in 0..4 {
            paced_subjects(&world).await;
            world.clock.advance(MINUTE);
        }
        assert_eq!(count(&paced_subjects(&world).await, REMINDER), expected);
    }
}

#[tokio::test]
async fn no_invitation_enters_the_outbox_while_a_code_waits_there() {
    let world = World::start().await;
    students(&world, 1..4, "North").await;
    world.command(&["request", "approve", "--all", "--without-notice"]).await;
    let ana = world.visit(ANA).await;
    world.inbox.set_mood(Mood::Down);
    let form = ana.submit(&ana.open("/activate").await, "activate").await;
    eventually(async || ana.reload(&form).await.has("#delivery-delayed")).await;

    world.command(&["person", "invite", "--all", "--unit", "North"]).await;
    assert!(!bulk_mail::send_due(&world.node.app).await.unwrap());
    assert_eq!(world.database.count("outbox").await, 1);

    world.inbox.set_mood(Mood::Working);
    world.clock.advance(MINUTE);
    let subjects = paced_subjects(&world).await;
    assert_eq!(subjects, ["Your code for adding a phone", INVITATION, INVITATION, INVITATION]);
}

#[tokio::test]
async fn suspensions_are_lifted_in_bulk_but_not_those_for_misconduct() {
    let world = World::start().await;
    let people = students(&world, 1..4, "North").await;
    for (person, more) in people.iter().zip([&[][..], &[], &["--misconduct"]]) {
        world
            .command(&[&["person", "suspend", person.id, "--reason", "Fees"], more].concat())
            .await;
    }
    let desk = world.staff(IVO, "help-desk", "").await;

    let counted = desk
        .fill("/office/bulk/lift", "bulk", &[("unit", "0000000000000000"), ("what", "suspension")])
        .await;
    assert!(counted.has("[data-why=misconduct]"));
    assert_eq!(notice(&desk.submit(&counted, "confirm-bulk").await), "bulk-done");

    assert_eq!(listed(&world, "--standing suspended").await, [people[2].id]);
}

#[tokio::test]
async fn the_office_lists_who_has_not_enrolled_and_charts_the_way_from_invited_to_enrolled() {
    let world = World::start().await;
    students(&world, 1..56, "North").await;
    students(&world, 100..102, "South").await;
    world.command(&["request", "approve", "--all", "--without-notice"]).await;
    world.command(&["person", "invite", "--all"]).await;
    world.phone_of(ANA).await;
    let officer = world.staff(IVO, "ra-officer", "").await;

    let first = officer.open("/office/people?phone=no&request=approved&source=north").await;
    let second = officer.open(&first.attribute("#next", "href").unwrap()).await;
    assert_eq!([&first, &second].map(|page| page.texts("#found tbody th").len()), [50, 5]);
    assert_eq!(
        officer.open("/office/people?phone=yes").await.texts("#found tbody th"),
        ["Ana Specimen"]
    );
    assert!(officer.open("/office/people?source=west").await.has("#mistakes"));

    // The two in the South and the one with a phone are too few to be shown (R14).
    let chart = officer.open("/office/statistics").await;
    assert_eq!(chart.texts("#stages dd")[..2], ["–", "55"]);
    assert!(chart.has("#parts rect.invited"));
}

#[tokio::test]
async fn a_decision_on_a_persons_page_is_mailed_and_the_page_says_when_it_cannot_be() {
    let world = World::with_settings("required_data = []").await;
    world.register(ANA).await.unwrap();
    let silent = holder(1, "Eva", "Offline");
    world.command(&["person", "add", silent.id, "--given-name", "Eva"]).await;
    let officer = world.staff(IVO, "ra-officer", "").await;

    assert!(officer.open(&world.page_of(silent).await).await.has("#no-mail"));
    let page = officer.open(&world.page_of(ANA).await).await;
    assert!(!page.has("#no-mail"));
    officer.submit(&page, "approve").await;

    assert_eq!(world.mail_about("Your request was approved").await.to, ANA.email);
}

#[tokio::test]
async fn a_shared_address_is_left_to_a_single_approval() {
    let world = World::start().await;
    let people = students(&world, 1..4, "North").await;
    world.command(&["person", "update", people[0].id, "--email", people[1].email]).await;

    let report = world.command(&["request", "approve", "--all", "--unit", "Cardpass"]).await;

    assert_eq!((&report["approved"], &report["left"]), (&json!(1), &json!({"shared_email": 2})));
}

#[tokio::test]
async fn a_suspension_that_began_after_the_count_is_not_lifted() {
    let world = World::start().await;
    let people = students(&world, 1..3, "North").await;
    world.command(&["person", "suspend", people[0].id, "--reason", "Unpaid"]).await;
    let desk = world.staff(IVO, "help-desk", "").await;
    let counted = desk.fill("/office/bulk/lift", "bulk", &[("what", "suspension")]).await;
    world.clock.advance(MINUTE);
    world.command(&["person", "suspend", people[1].id, "--reason", "Compromised"]).await;

    desk.submit(&counted, "confirm-bulk").await;

    assert_eq!(listed(&world, "--standing suspended").await, [people[1].id]);
}
