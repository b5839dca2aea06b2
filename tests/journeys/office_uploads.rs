//! Files that staff upload, and people whom they add by hand.

use crate::account::mistake;
use crate::office::{HEADER, holder, row};
use crate::visit::notice;
use crate::world::{ANA, IVO, MINUTE, World};

#[tokio::test]
async fn an_upload_shows_its_changes_and_then_makes_them_within_the_clerks_unit() {
    let world = World::with_settings("max_upload_mib = 1").await;
    let outsider = holder(1, "Eva", "Outside");
    world
        .import_rows(&(row(outsider, "South,,") + &row(IVO, "North/School,employee,")), &[])
        .await
        .unwrap();
    let clerk = world.staff(IVO, "data-entry", "North").await;
    let token = clerk.office_token().await;
    let north = world.unit_id("North").await;
    let upload = async |rows: &str| {
        clerk
            .upload(
                &[("csrf", &token), ("unit", &north), ("file-requests", "on")],
                &format!("{HEADER}{rows}"),
            )
            .await
    };

    let refused = upload(&(row(ANA, "South,,") + &row(outsider, ",,"))).await;
    assert_eq!(refused.texts("#problems td")[..2], ["row 2", "unit"]);
    assert!(refused.texts("#problems td")[5].contains("outside"));
    assert_eq!(upload(&"x".repeat(1 << 20)).await.status, 413);

    let rows = row(ANA, "School,student,") + &row(IVO, "School,guest,");
    let late = upload(&rows).await;
    world.clock.advance(MINUTE * 10);
    let checked = upload(&rows).await;
    assert_eq!(checked.texts("#added, #skipped, #requests"), ["1", "1", "1"]);
    assert_eq!(world.database.count("person").await, 2);
    assert_eq!(notice(&clerk.submit(&late, "confirm-import").await), "upload-gone");
    assert_eq!(notice(&clerk.submit(&checked, "confirm-import").await), "import-done");
    assert_eq!(world.show(ANA).await["unit"], "North / School");
    assert_eq!(world.show(IVO).await["affiliations"][0]["kind"], "employee");
    assert_eq!(
        (world.database.count("upload").await, world.database.count("request").await),
        (0, 1)
    );
}

#[tokio::test]
async fn only_an_administrator_lets_an_upload_close_many() {
    let world = World::start().await;
    let people = (1..4).map(|n| row(holder(n, "Member", "Crowd"), "North,employee,"));
    world
        .import_rows(
            &(people.collect::<String>() + &row(holder(9, "Eva", "Outside"), "South,employee,")),
            &[],
        )
        .await
        .unwrap();
    let north = world.unit_id("North").await;
    let file = HEADER.to_owned() + &row(holder(1, "Member", "Crowd"), "North,employee,");
    for (person, role) in [(IVO, "data-entry"), (ANA, "administrator")] {
        let visit = world.staff(person, role, "North").await;
        let checked = visit
            .upload(
                &[("csrf", &visit.office_token().await), ("unit", &north), ("complete", "on")],
                &file,
            )
            .await;
        assert!(
            checked.has("#too-many-closed")
                && checked.has("#confirm-import") == (role == "administrator")
        );
        if let Ok(address) = checked.attribute("#confirm-import", "action") {
            let fields = [("unit", north.as_str()), ("complete", "on"), ("close-anyway", "on")];
            assert_eq!(notice(&visit.post(&address, &fields[..2]).await), "too-many-closed");
            assert_eq!(visit.post(&address, &fields).await.texts("#closed"), ["2"]);
        }
    }
    assert_eq!(world.database.count("person WHERE ends_at IS NOT NULL").await, 2);
}

#[tokio::test]
async fn a_clerk_adds_a_person_with_an_affiliation_and_an_officer_approves_them_at_the_desk() {
    let world = World::start().await;
    let clerk = world.staff(IVO, "data-entry", "North").await;
    let officer = world.staff(holder(1, "Eva", "Officer"), "ra-officer", "").await;
    let north = world.unit_id("North").await;
    let mut fields = vec![
        ("id", "12345678904"),
        ("given-name", "<i>Ana"),
        ("family-name", "B"),
        ("unit", north.as_str()),
    ];
    let page = clerk.post("/office/people/new", &fields).await;
    assert!(
        mistake(&page).contains("check digit")
            && page.attribute("#given-name", "value").unwrap() == "<i>Ana"
    );
    fields[0].1 = ANA.id;
    assert_eq!(clerk.post("/office/people/new", &fields).await.heading(), "<i>Ana B Active");
    assert!(mistake(&clerk.post("/office/people/new", &fields).await).contains("already"));

    let address = world.page_of(ANA).await;
    let day = world.day(30);
    let affiliation =
        [("kind", "guest"), ("unit", &north), ("last-day", &day), ("sponsor", "The dean")];
    assert!(
        mistake(&clerk.post(&format!("{address}/affiliate"), &affiliation[..3]).await)
            .starts_with("Sponsor")
    );
    assert!(
        clerk
            .post(&format!("{address}/affiliate"), &affiliation)
            .await
            .texts("#affiliations td")
            .contains(&day.parse::<jiff::civil::Date>().unwrap().strftime("%-d %B %Y").to_string())
    );

    assert_eq!(notice(&officer.fill(&address, "approve", &[]).await), "not-decided");
    world.import_rows(&row(ANA, ",,"), &[]).await.unwrap();
    assert!(officer.fill(&address, "approve", &[]).await.has("#done-decided"));
    assert_eq!(world.show(ANA).await["approved"], true);
}
