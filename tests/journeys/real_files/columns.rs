//! Titles that are not the usual ones, and saying what a column holds.

use super::{ANA_ROW, IVO_ROW, TITLES, assert_as_clean, assert_refused, clean, import};
use crate::account::mistake;
use crate::visit::notice;
use crate::world::{ANA, IVO, World};

#[tokio::test]
async fn a_town_that_may_be_a_birthplace_is_not_joined_to_the_address() {
    let world = World::start().await;
    let doubtful = [
        "Datum rođenja;Mjesto;Država;Adresa\n12345678903;Ana;Barić;2.3.1984.;Knin;HR;Riva 7",
        "Datum rođenja;Mjesto;Adresa\n12345678903;Ana;Barić;2.3.1984.;Knin;Riva 7",
        "Država rođenja;Mjesto;Adresa\n12345678903;Ana;Barić;HR;Knin;Riva 7",
        "Adresa;Škola;Mjesto\n12345678903;Ana;Barić;Riva 7;Prva;Knin",
    ];
    let address = async || world.command(&["person", "list"]).await[0]["address"].take();
    for rest in doubtful {
        let file = format!("OIB;Ime;Prezime;{rest}\n");
        assert_refused(&world, &file, &[], "column Mjesto: it may not be a part of the home").await;
        import(&world, &file, &["--column", "Mjesto=town"]).await.unwrap();
        assert_eq!(address().await, "Riva 7, Knin");
        import(&world, &file, &["--column", "Mjesto=none"]).await.unwrap();
        assert_eq!(address().await, "Riva 7");
    }
    let beside = "OIB;Adresa;Poštanski broj;Mjesto\n12345678903;Riva 7;21000;Split\n";
    import(&world, beside, &[]).await.unwrap();
    assert_eq!(address().await, "Riva 7, 21000 Split");
}

#[tokio::test]
async fn a_title_may_say_whom_the_list_is_of_but_not_name_somebody_else() {
    let world = World::start().await;
    let titled = |titles: &str| clean().replace("OIB;Ime;Prezime;E-mail", titles);
    let own = [
        "OIB učenika;Ime;Prezime;E-mail",
        "OIB djelatnika;Ime djelatnika;Prezime djelatnika;E-mail djelatnika",
        "Student national ID;Student first name;Student surname;E-mail",
    ];
    for titles in own {
        assert_as_clean(&world, titled(titles), &[]).await;
    }
    let of_others = [
        "OIB roditelja;Ime;Prezime;E-mail",
        "OIB učenika;Ime;Prezime;E-mail djelatnika",
        "Student ID;Ime;Prezime;E-mail",
    ];
    for titles in of_others {
        assert_refused(&world, titled(titles), &[], "(--column)").await;
    }
}

#[tokio::test]
async fn a_column_option_says_what_a_column_holds() {
    let world = World::start().await;
    let foreign = "Kennzahl;Vorname;Nachname;Post;Geboren;Anschrift;Ausweis-Nr.;E-mail;Ime oca";
    let file = format!("Liste\n{foreign}\n{ANA_ROW};x@example.org;Jure\n{IVO_ROW};;\n");
    assert_refused(&world, &file, &[], "(--column)").await;

    let options = "kennzahl=id,Vorname=given_name,Nachname=Family name,Post=email,Geboren=born,\
                   Anschrift=address,Ausweis Nr=id_card";
    let options: Vec<_> = options.split(',').flat_map(|option| ["--column", option]).collect();
    assert_as_clean(&world, &file, &options).await;

    let mistakes = [
        ("Geburtstag=born", "no column has the title \"Geburtstag\""),
        ("Ime=nickname", "FIELD is one of id, given_name"),
        ("Ime", "write TITLE=FIELD"),
        ("OIB=none", "no column id"),
    ];
    for (option, words) in mistakes {
        assert_refused(&world, clean(), &["--column", option], words).await;
    }
    let twice = ["--column", "Ime=family_name", "--column", "Prezime=family_name"];
    assert_refused(&world, clean(), &twice, "column B gives family_name too").await;
}

#[tokio::test]
async fn the_office_takes_column_options_and_keeps_them_for_the_import() {
    let world = World::start().await;
    let clerk = world.staff(IVO, "data-entry", "North").await;
    let token = clerk.office_token().await;
    let north = world.unit_id("North").await;
    assert!(clerk.open("/office/import").await.has("textarea#columns"));
    let file = format!("{}\n{ANA_ROW}\n", TITLES.replace("OIB;Ime", "Šifra;Zove se"));
    let upload = async |columns: &str| {
        let fields = [("csrf", &*token), ("unit", &north), ("columns", columns)];
        clerk.upload(&fields, &file).await
    };

    assert!(upload("").await.has("#import-refused"));
    assert!(mistake(&upload("Šifra=number").await).starts_with("Column options"));
    let checked = upload("Šifra=id\r\n\r\nZove se = given_name\r\n").await;
    assert_eq!(notice(&clerk.submit(&checked, "confirm-import").await), "import-done");
    assert_eq!(world.show(ANA).await["given_name"], "Ana");
}
