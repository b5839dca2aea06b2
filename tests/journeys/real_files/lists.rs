//! What stands in and around the rows of a CSV file.

use super::{ANA_ROW, IVO_ROW, TITLES, assert_as_clean, assert_refused, clean, import};
use crate::world::World;

#[tokio::test]
async fn a_file_that_is_cut_off_is_refused() {
    let world = World::start().await;
    let whole = clean();
    let last_row = whole.find(IVO_ROW).unwrap();
    for end in (last_row + 1..=whole.rfind(';').unwrap()).rev() {
        if let Some(cut) = whole.get(..end) {
            assert_refused(&world, cut, &[], "row 3: the file is cut off").await;
        }
    }
    let numbered = format!("Rb;{TITLES}\n1;{ANA_ROW}\n2");
    assert_refused(&world, numbered, &[], "row 3: the file is cut off").await;
    assert_eq!(world.database.count("person").await, 0);

    assert_as_clean(&world, whole.trim_end(), &[]).await;
    let short_but_ended = format!("{TITLES}\n12345678903;Ana;Barić\n");
    assert_eq!(import(&world, short_but_ended, &[]).await.unwrap()["added"], 1);
}

#[tokio::test]
async fn a_place_and_a_date_below_the_list_are_left_out() {
    let world = World::start().await;
    let footers = [
        "Osijek, 5.10.2026.",
        "Osijek, 5. listopada 2026. godine",
        "Osijek, 05.10.2026. 14:35",
        "Osijek 2026-10-05",
        "Osijek, 5.10.2026.;;;;;Ravnateljica;",
        ";Slavonski Brod, 5.10.2026.",
        "Osijek;5.10.2026.",
        "5.10.2026.",
        "Ukupno:;;;;;;999999999",
    ];
    for footer in footers {
        assert_as_clean(&world, format!("{}\r\n{footer}", clean()), &[]).await;
    }
    let among = format!("{TITLES}\n{ANA_ROW}\nOsijek, 5.10.2026.\n{IVO_ROW}\n");
    assert_refused(&world, among, &[], "row 3: it is a text among the people").await;
    let without_number = "Ime;Datum rođenja;OIB\nAna;2.3.1984.;12345678903\nIvo;4.2.1991.;\n";
    assert_refused(&world, without_number, &[], "row 3, column OIB: it is empty").await;
}

#[tokio::test]
async fn every_month_is_read_as_a_croatian_excel_shortens_it() {
    let world = World::start().await;
    for (month, name) in (1..).zip("sij vlj ožu tra svi lip srp kol ruj lis stu pro".split(' ')) {
        let file = format!("OIB;Ime;Prezime;Datum rođenja\n12345678903;Ana;Barić;2-{name}-84\n");
        assert_eq!(import(&world, file, &[]).await.err(), None);
        let born = &world.command(&["person", "list"]).await[0]["born"];
        assert_eq!(*born, format!("1984-{month:02}-02"));
    }
}

#[tokio::test]
async fn lines_that_are_quoted_whole_are_named_as_the_cause() {
    let world = World::start().await;
    let cause = "the whole line stands in one cell";
    let all = format!("\"{TITLES}\"\n\"{ANA_ROW}\"\n\"{IVO_ROW}\"\n");
    assert_refused(&world, &all, &[], &format!("row 1: {cause}")).await;
    assert_refused(&world, all.replace(';', ","), &[], &format!("row 1: {cause}")).await;
    let one = format!("{TITLES}\n{ANA_ROW}\n\"{IVO_ROW}\"\n");
    assert_refused(&world, one, &[], &format!("row 3: {cause}")).await;
}
