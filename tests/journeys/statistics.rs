//! Statistics by unit (R14).

use crate::office::{holder, row};
use crate::visit::html;
use crate::world::{IVO, World};

/// Adds people, numbered from `first`, to a unit.
async fn add(world: &World, first: u32, count: u32, unit: &str, more: &[&str]) {
    let rows =
        (first..first + count).map(|n| row(holder(n, "Member", "Crowd"), &format!("{unit},,")));
    world.import_rows(&rows.collect::<String>(), more).await.unwrap();
}

#[tokio::test]
async fn no_count_below_three_is_shown_or_changes_anything_that_is() {
    let world = World::start().await;
    add(&world, 0, 7, "North/Big", &[]).await;
    add(&world, 10, 3, "North/Big", &["--file-requests"]).await;
    add(&world, 20, 4, "South", &[]).await;
    world.command(&["unit", "add", "North/Small"]).await;
    let auditor = world.staff(IVO, "auditor", "").await;
    let root = "/office/statistics/0000000000000000";
    let published = async || {
        let csv = auditor.open(&format!("{root}/csv")).await.body;
        let north = format!("/office/statistics/{}", world.unit_id("North").await);
        (
            String::from_utf8(csv).unwrap(),
            html(&auditor.open(root).await),
            html(&auditor.open(&north).await),
            world.command(&["statistics"]).await,
        )
    };
    let before = published().await;
    let lines = [
        "\u{feff}unit,with_phone,approved,waiting,registered,barred,total,invited",
        "Cardpass,,,3,11,,14,",
        "North,,,3,7,,10,",
        "North / Big,,,3,7,,10,",
        "North / Small,,,,,,,",
        "South,,,,4,,4,",
    ];
    assert_eq!(before.0.lines().collect::<Vec<_>>(), lines);
    assert_eq!(auditor.open(root).await.attribute("#stages rect.waiting", "width").unwrap(), "272");

    // A small unit, a unit's own few beside its parts, and a small stage beside large ones.
    for first in [30, 40] {
        add(&world, first, 1, "North/Small", &[]).await;
        add(&world, first + 1, 1, "North", &[]).await;
        add(&world, first + 2, 1, "South", &["--file-requests"]).await;
        assert!(published().await == before);
    }
    add(&world, 50, 1, "North/Small", &[]).await;
    assert!(published().await.0.contains("North,,,3,10,,13"));
}

#[tokio::test]
async fn each_person_is_counted_in_the_stage_that_they_have_reached() {
    let world = World::start().await;
    for n in 0..12 {
        let person = holder(n, "Member", "Crowd");
        match n {
            0..3 => _ = world.phone_of(person).await,
            3..7 => world.approve(person).await,
            _ => {
                world.approve(person).await;
                world.command(&["person", "suspend", person.id, "--reason", "Test"]).await;
            }
        }
    }
    let line = &world.command(&["statistics"]).await[0];
    assert_eq!(
        ["with_phone", "approved", "barred", "total"].map(|name| &line[name]),
        [3, 4, 5, 12]
    );
}

#[tokio::test]
async fn no_cell_of_the_export_can_become_a_formula() {
    let world = World::start().await;
    for name in ["=HYPERLINK(\"x\")", "+1", "@A1", "a;=1+1"] {
        world.command(&["unit", "add", name]).await;
    }
    let csv = world
        .staff(IVO, "auditor", "")
        .await
        .open("/office/statistics/0000000000000000/csv")
        .await
        .body;
    let csv = String::from_utf8(csv).unwrap();
    assert_eq!(csv.lines().count(), 6);
    assert!(
        csv.split([',', ';', '\n'])
            .all(|cell| !cell.trim_start_matches('"').starts_with(['=', '+', '-', '@'])),
        "{csv}"
    );
}
