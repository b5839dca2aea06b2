//! The office keeps staff from mistakes that they would not notice.

use cardpass_demo::Page;

use crate::account::mistake;
use crate::office::{HEADER, holder, row};
use crate::visit::send_anew;
use crate::visit::{Visit, notice};
use crate::world::{ANA, IVO, World};

const EVERYWHERE: &str = "0000000000000000";

async fn check(staff: &Visit<'_>, rows: &str, more: &[(&str, &str)]) -> Page {
    let token = staff.office_token().await;
    let fields = [&[("csrf", token.as_str()), ("unit", EVERYWHERE)], more].concat();
    staff.upload(&fields, &format!("{HEADER}{rows}")).await
}

#[tokio::test]
async fn a_dry_run_puts_replaced_closed_and_changed_people_first_and_is_paged_and_downloaded() {
    let world = World::start().await;
    let [approved, leaver, renamed] = [903, 902, 901].map(|n| holder(n, "Old", "Name"));
    let rows: String = [approved, leaver, renamed].map(|each| row(each, ",student,")).concat();
    world.import_rows(&rows, &[]).await.unwrap();
    world.command(&["request", "approve", approved.id]).await;
    let admin = world.staff(IVO, "administrator", "").await;
    let new = (1..=300).map(|n| holder(n, "New", "Person"));
    let changed = [901, 903].map(|n| holder(n, "Old", "Other"));
    let rows: String = new.chain(changed).map(|each| row(each, ",student,")).collect();

    let first = check(&admin, &rows, &[("complete", "on")]).await;

    let numbers = |page: &Page| page.texts("#changes td:first-child");
    assert_eq!(numbers(&first)[..3], [approved.id, leaver.id, renamed.id]);
    assert!(first.has("p + #counts") && first.has(".box#overwrites-approved"));
    let second = admin.open(&first.attribute("#next", "href").unwrap()).await;
    assert_eq!([numbers(&first).len(), numbers(&second).len()], [200, 103]);
    let file = String::from_utf8(admin.open(&second.attribute("#csv", "href").unwrap()).await.body)
        .unwrap();
    let expected = format!("{},Old Other,Changed,family name,Name,Other,Yes", approved.id);
    assert_eq!(file.lines().nth(1).unwrap(), expected);
    assert!(file.contains(holder(300, "", "").id));
    assert_eq!(notice(&admin.submit(&second, "confirm-import").await), "import-done");
}

#[tokio::test]
async fn a_file_is_told_of_all_kinds_of_problem_at_once_in_the_readers_language() {
    let world = World::start().await;
    let clerk = world.staff(IVO, "data-entry", "").await;
    let mut rows: String =
        (1..=150).map(|n| row(holder(n, "A", "B"), ",,").replace("1985-01-01", "soon")).collect();
    rows += &row(ANA, "Nowhere,student,");
    rows += "12345678904,A,B,,,,,,,\n";

    let english = check(&clerk, &rows, &[]).await.texts("#problems tbody tr").concat();
    for part in ["row 2", "it is no date", "there is no unit \"Nowhere\"", "check digit"] {
        assert!(english.contains(part), "{part}");
    }
    clerk
        .browser
        .submit(&clerk.open("/office").await, "language", &[("language", "hr")])
        .await
        .unwrap();
    let croatian = check(&clerk, &rows, &[]).await.texts("#problems tbody tr").concat();
    for part in ["redak 2", "to nije datum", "nema jedinice \"Nowhere\"", "kontrolna znamenka"] {
        assert!(croatian.contains(part), "{part}: {croatian}");
    }
}

#[tokio::test]
async fn the_sample_file_is_imported_as_it_is_and_a_single_row_is_called_a_row() {
    let world = World::start().await;
    let clerk = world.staff(holder(1, "Eva", "Clerk"), "data-entry", "").await;
    let sample = String::from_utf8(clerk.open("/office/import/sample").await.body).unwrap();
    let fields = [("csrf", &*clerk.office_token().await), ("unit", EVERYWHERE)];

    let checked = clerk.upload(&fields, &format!("{sample}Total,2\n")).await;

    assert_eq!(
        checked.texts("dd#added, #notes li"),
        ["2", "row 4 holds no person, and is left out"]
    );
}

#[tokio::test]
async fn the_guard_on_closings_lets_one_leaver_of_twelve_through_but_not_two() {
    let world = World::start().await;
    let rows =
        |count| (1..=count).map(|n| row(holder(n, "A", "B"), ",student,")).collect::<String>();
    world.import_rows(&rows(12), &[]).await.unwrap();

    assert!(world.import_rows(&rows(10), &["--complete"]).await.is_err());
    assert_eq!(world.import_rows(&rows(11), &["--complete"]).await.unwrap()["closed"], 1);
}

#[tokio::test]
async fn a_form_that_is_saved_after_somebody_elses_change_undoes_nothing() {
    let world = World::start().await;
    world.register(ANA).await.unwrap();
    world.command(&["unit", "add", "North/School"]).await;
    world.command(&["unit", "add", "South"]).await;
    let bank = world.command(&["rp", "add", "Bank"]).await;
    let admin = world.staff(IVO, "administrator", "").await;

    for (address, form, meanwhile) in [
        (
            format!("/office/parties/{}", bank["id"].as_str().unwrap()),
            "change-party",
            &["rp", "update", "Bank", "--address", "10.0.0.0/8"][..],
        ),
        (
            format!("/office/units/{}", world.unit_id("School").await),
            "change-unit",
            &["unit", "move", "School", "--into", "South"],
        ),
        (
            format!("{}/edit", world.page_of(ANA).await),
            "edit-person",
            &["person", "update", ANA.id, "--unit", "South"],
        ),
    ] {
        let stale = admin.open(&address).await;
        world.command(meanwhile).await;
        let events = world.events().await.len();
        let answer = admin.submit(&stale, form).await;
        assert_eq!(notice(&answer), "changed-meanwhile", "{:?}", answer.texts("#mistakes"));
        assert_eq!(world.events().await.len(), events, "{form}");
    }
}

#[tokio::test]
async fn reloading_new_keys_rotates_nothing() {
    let world = World::start().await;
    let bank = world.command(&["rp", "add", "Bank"]).await;
    let admin = world.staff(IVO, "administrator", "").await;
    let form =
        admin.open(&format!("/office/parties/{}/rotate", bank["id"].as_str().unwrap())).await;

    let key = admin.submit(&form, "rotate-keys").await.texts("#key");
    assert_eq!((key.len(), admin.submit(&form, "rotate-keys").await.texts("#key")), (1, key));
    assert_eq!(notice(&send_anew(&admin.browser, &form, "rotate-keys", &[]).await), "not-rotated");

    assert_eq!(world.events_of("party_key_issued").await.len(), 2);
}

#[tokio::test]
async fn ending_an_affiliation_or_a_right_and_granting_one_everywhere_ask_first() {
    let world = World::start().await;
    world.import_rows(&row(ANA, "North,student,"), &[]).await.unwrap();
    let admin = world.staff(IVO, "administrator", "").await;
    let follow = async |from: &str, link: &str| {
        admin.open(&admin.open(from).await.attribute(link, "href").unwrap()).await
    };

    let question = follow(&world.page_of(ANA).await, "#affiliations a").await;
    assert!(question.text().contains("their account will be locked on"), "{}", question.text());
    assert!(admin.submit(&question, "unaffiliate").await.has("#done-saved"));

    let typed = [("id", ANA.id), ("role", "auditor"), ("unit", EVERYWHERE)];
    let question = admin.fill("/office/staff/new", "grant", &typed).await;
    assert!(question.text().contains("every person’s data and the whole log"));
    assert_eq!(world.database.count("staff_right").await, 1);
    admin.submit(&question, "grant-everywhere").await;
    assert_eq!(world.database.count("staff_right").await, 2);

    let question = follow("/office/staff", "#rights a").await;
    assert!(question.text().contains("loses the role “Auditor”"));
    admin.submit(&question, "end-right").await;
    assert_eq!(world.events_of("right_ended").await.len(), 1);
}

#[tokio::test]
async fn an_address_that_another_person_has_brings_a_warning() {
    let world = World::start().await;
    world.register(ANA).await.unwrap();
    let eva = holder(1, "Eva", "Twin");
    let admin = world.staff(IVO, "administrator", "").await;
    let typed = [
        ("id", eva.id),
        ("given-name", "Eva"),
        ("unit", EVERYWHERE),
        ("email", &ANA.email.to_uppercase()),
    ];

    let warned = admin.post("/office/people/new", &typed).await;
    assert!(mistake(&warned).contains("another person has this address"));
    assert_eq!(world.database.count("person").await, 1);

    let saved =
        admin.post("/office/people/new", &[&typed[..], &[("shared-email", "on")]].concat()).await;
    assert!(saved.has("#done-saved") && saved.has("p#shared-email"));
}

#[tokio::test]
async fn back_returns_to_a_search_which_takes_a_number_without_its_zeros_and_a_name_with_digits() {
    let world = World::start().await;
    let rows = row(holder(1, "Test2", "User17"), ",,") + "00001234562,Zero,First,,,,,,,\n";
    let rows = rows.replace("00001234562", &zero_led());
    world.import_rows(&rows, &[]).await.unwrap();
    let desk = world.staff(IVO, "help-desk", "").await;

    assert_eq!(desk.search(zero_led().trim_start_matches('0')).await, ["Zero First"]);
    let results = desk.post("/office/search", &[("words", "test2 user17")]).await;
    assert!(!results.url.as_str().contains("user17"));
    assert_eq!(desk.reload(&results).await.texts("#found tbody th"), ["Test2 User17"]);
}

/// A valid number that begins with four zeros.
fn zero_led() -> String {
    let is_valid = |number: &String| {
        cardpass_domain::people::check_digit::check(&format!("HR-{number}").parse().unwrap())
            .is_ok()
    };
    (0..10).map(|last| format!("0000123456{last}")).find(is_valid).unwrap()
}

#[tokio::test]
async fn an_affiliation_a_new_address_and_an_import_notice_a_change_meanwhile_too() {
    let world = World::start().await;
    world.import_rows(&row(ANA, ",employee,"), &[]).await.unwrap();
    let admin = world.staff(IVO, "administrator", "").await;
    let person = world.page_of(ANA).await;
    let affiliate = admin.open(&format!("{person}/affiliate")).await;
    let mailbox = admin.open(&format!("{person}/mailbox")).await;
    let checked = check(&admin, &row(ANA, ",employee,"), &[]).await;

    world.command(&["person", "update", ANA.id, "--family-name", "Married"]).await;
    let before = world.events_of("person_changed").await.len();

    for (page, form, typed) in [
        (&affiliate, "affiliate", &[("kind", "employee")][..]),
        (&mailbox, "mailbox", &[("email", "new@example.org"), ("check", "Card")]),
        (&checked, "confirm-import", &[]),
    ] {
        let answer = admin.browser.submit(page, form, typed).await.unwrap();
        assert_eq!(notice(&answer), "changed-meanwhile", "{form}");
    }
    assert_eq!(world.events_of("person_changed").await.len(), before);
}
