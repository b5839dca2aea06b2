//! Files and names as people really bring them.

mod certificates;
mod columns;
mod encodings;
mod lists;
mod one_name;
mod workbooks;

use serde_json::Value;

use crate::world::World;

const TITLES: &str = "OIB;Ime;Prezime;E-mail;Datum rođenja;Adresa;Broj osobne iskaznice";
const ANA_ROW: &str = "12345678903;Ana;Barić;ana@example.org;2.3.1984.;Riva 7, Split;012345678";
const IVO_ROW: &str = "00000000010;Ivo;Žužul;ivo@example.org;4.2.1991.;Korzo 2, Rijeka;987654321";

/// The list that every other form of it is compared with.
fn clean() -> String {
    format!("{TITLES}\r\n{ANA_ROW}\r\n{IVO_ROW}\r\n")
}

/// The report of `person import`, or else its refusal.
async fn import(world: &World, file: impl AsRef<[u8]>, more: &[&str]) -> Result<Value, String> {
    let path = world.file("people", file).unwrap();
    match world.run(&[&["person", "import", &path], more].concat()).await {
        Ok(report) => Ok(serde_json::from_str(&report).unwrap()),
        Err(refusal) => Err(refusal.to_string()),
    }
}

/// Asserts that a file has the people of [`clean`], each with all their fields.
async fn assert_as_clean(world: &World, file: impl AsRef<[u8]>, more: &[&str]) {
    let more = [more, &["--dry-run"]].concat();
    let expected = import(world, clean(), &["--dry-run"]).await;
    assert_eq!(expected.as_ref().unwrap()["added"], 2);
    assert_eq!(import(world, file, &more).await, expected);
}

/// Asserts that a file is refused with these words.
async fn assert_refused(world: &World, file: impl AsRef<[u8]>, more: &[&str], words: &str) {
    let outcome = import(world, file, more).await;
    assert!(outcome.as_ref().is_err_and(|told| told.contains(words)), "{words}: {outcome:?}");
}
