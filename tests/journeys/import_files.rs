//! People who come from a file, through the command.

use std::io::{Cursor, Write};

use serde_json::{Value, json};
use zip::write::SimpleFileOptions;

use crate::world::World;

const CLEAN: &str = "id,given_name,family_name,email,born,address,document,unit,affiliation
HR-12345678903,Ana,Kovač,ana@example.org,1985-02-01,\"Ilica 1, Zagreb\",id-card:112233,Law,student
HR-00000000010,Đuro,Šimić,duro@example.org,1990-12-31,Riva 2,passport:AB12,Law / Library,employee
";
const BY_A_CLERK: &str = "Popis osoba;;;\r\n\r\n\
    Rb;PREZIME;Ime;OIB;Datum rođenja;E-pošta;Adresa;Isprava;Jedinica;Povezanost;;\r\n\
    1;Kovač ;Ana;12345678903;1.2.1985.;ana@example.org;\"Ilica 1\nZagreb\";OI 112233;Law;studentica;;\r\n\
    ;;;;;;;;;;;\r\n\
    2;Šimić;Đuro;10;31. prosinca 1990.;duro@example.org;Riva 2;putovnica AB12;Law/Library;djelatnik;;\r\n\
    Ukupno: 2\r\n";

async fn import(world: &World, bytes: impl AsRef<[u8]>, more: &[&str]) -> Result<Value, String> {
    let file = world.file("people", bytes).unwrap();
    match world.run(&[&["person", "import", &file], more].concat()).await {
        Ok(report) => Ok(serde_json::from_str(&report).unwrap()),
        Err(error) => Err(error.to_string()),
    }
}

fn windows_1250(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1250.encode(text).0.into()
}

/// A workbook with one sheet, whose XML this is.
fn workbook(sheet: &str) -> Vec<u8> {
    let relation = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let sheets = r#"<workbook><sheets><sheet name="People" r:id="a"/></sheets></workbook>"#;
    archive(&[
        ("xl/worksheets/a.xml", &format!("<worksheet>{sheet}</worksheet>")),
        ("_rels/.rels", &relation("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", &relation("worksheet", "worksheets/a.xml")),
        ("xl/workbook.xml", sheets),
    ])
}

fn archive(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[tokio::test]
async fn a_file_as_people_save_it_gives_the_same_people_as_a_clean_one() {
    let world = World::start().await;
    assert_eq!(import(&world, windows_1250(BY_A_CLERK), &[]).await.unwrap()["added"], 2);
    let people = world.command(&["person", "list"]).await;
    let fields = ["id", "given_name", "born", "document"].map(|field| people[0][field].clone());
    assert_eq!(fields, ["HR-00000000010", "Đuro", "1990-12-31", "passport:AB12"]);

    let tabs = format!("\u{feff}{}", BY_A_CLERK.replace(';', "\t"));
    let variants = [
        CLEAN.into(),
        format!("\u{feff}{CLEAN}").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace("1985-02-01", "02/01/1985").replace("1990-12-31", "12/31/90").into(),
        CLEAN.replace("1985-02-01", "31079").replace("HR-00000000010", "=\"00000000010\"").into(),
        format!("sep=;\r\n{BY_A_CLERK}").into(),
        tabs.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        tabs.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>(),
    ];
    for bytes in variants {
        let report = import(&world, &bytes, &[]).await.unwrap();
        assert_eq!(report["unchanged"], 2, "{}", bytes.escape_ascii());
    }
    assert_eq!(world.command(&["person", "list"]).await, people);
}

#[tokio::test]
async fn every_mistake_is_named_by_row_and_column_and_nothing_is_imported() {
    let world = World::start().await;
    let file = "Popis\n\nOIB;Ime;Prezime;Datum rođenja;E-mail\n12345678903;Ana;Kos;1.2.1985.;\n\n\
                12345678904;Ivo;Kos;01/02/1985;ivo\n";
    let told = import(&world, file, &[]).await.unwrap_err();
    let expected = [
        "nothing was imported",
        "row 6, column OIB: \"12345678904\": its check digit does not fit",
        "row 6, column E-mail: \"ivo\": an e-mail address looks like",
        "row 6, column Datum rođenja: \"01/02/1985\": it is ambiguous, and may be 1985-02-01 or 1985-01-02",
    ];
    assert_eq!(told.lines().count(), expected.len(), "{told}");
    assert!(
        told.lines().zip(expected).all(|(line, start)| line.trim().starts_with(start)),
        "{told}"
    );
    assert_eq!(world.command(&["person", "list"]).await, json!([]));

    let mended = file.replace("12345678904", "10").replace(";ivo", ";");
    import(&world, mended, &["--date-order", "month-first"]).await.unwrap();
    assert_eq!(world.command(&["person", "list"]).await[0]["born"], "1985-01-02");
}

#[tokio::test]
async fn a_dry_run_shows_the_changes_and_makes_none() {
    let world = World::start().await;
    assert_eq!(import(&world, CLEAN, &["--dry-run"]).await.unwrap()["added"], 2);
    assert_eq!(world.command(&["person", "list"]).await, json!([]));

    import(&world, CLEAN, &[]).await.unwrap();
    let people = world.command(&["person", "list"]).await;
    let report =
        import(&world, "OIB,Prezime,Adresa\n12345678903,Kos,", &["--dry-run"]).await.unwrap();
    assert_eq!(report["changes"][0]["fields"], json!([["family_name", "Kovač", "Kos"]]));
    assert_eq!(world.command(&["person", "list"]).await, people);
}

#[tokio::test]
async fn a_complete_file_closes_only_its_own_people_and_not_too_many() {
    let world = World::start().await;
    let only_ana = "id\n12345678903";
    import(&world, CLEAN, &["--source", "law"]).await.unwrap();
    let other = import(&world, only_ana, &["--source", "arts", "--complete"]).await;
    assert_eq!(other.unwrap()["closed"], 0);

    let complete = ["--source", "law", "--unit", "law", "--complete", "--max-closed", "0"];
    let told = import(&world, only_ana, &complete).await.unwrap_err();
    assert!(told.contains("would close 1"), "{told}");
    assert_eq!(import(&world, only_ana, &complete[..5]).await.unwrap()["closed"], 1);
}

#[tokio::test]
async fn what_is_beyond_a_limit_or_in_another_format_is_refused() {
    let world = World::start().await;
    let bomb = workbook(&" ".repeat(9 << 20));
    let mut lying = bomb.clone();
    let size = ((9_u32 << 20) + 23).to_le_bytes();
    while let Some(at) = lying.windows(4).position(|window| window == size) {
        lying[at..at + 4].copy_from_slice(&100_u32.to_le_bytes());
    }
    assert_ne!(lying, bomb);
    let far = r#"<dimension ref="A1:XFD1048576"/><sheetData>
        <row><c t="str"><v>id</v></c></row><row><c r="XFD1048576"><v>1</v></c></row></sheetData>"#;
    let cases = [
        (bomb, "unpacked, the workbook is too large"),
        (lying, "the workbook is"),
        (workbook(far), "row 1048576, column XFD: it lies beyond the limit of 256 columns"),
        (archive(&[("xl/styles.xml", &"<xf/>".repeat(400_001))]), "400000 tags in styles.xml"),
        (archive(&[("content.xml", "")]), "an OpenDocument file; save it as"),
        (
            b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".into(),
            "an old .xls workbook, or one with a password",
        ),
        ("\n".repeat(2_000_001).into(), "limit of 2000000 rows"),
        (format!("id,ime\n10,{}", "a".repeat(10_001)).into(), "row 2, column ime: it is longer"),
        (format!("id,ime\n10,\"{}", "a".repeat(3 << 20)).into(), "row 2: it is longer"),
    ];
    for (bytes, cause) in cases {
        let told = import(&world, bytes, &[]).await.unwrap_err();
        assert!(told.contains(cause), "{cause}: {told}");
    }
    let huge = world.file("huge", "").unwrap();
    std::fs::File::create(&huge).unwrap().set_len((512 << 20) + 1).unwrap();
    let told = world.run(&["person", "import", &huge]).await.unwrap_err();
    assert!(told.to_string().contains("limit of 512 MiB"), "{told}");
}
