//! Sheets, merged cells, formulas and number formats.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::{ANA_ROW, IVO_ROW, TITLES, assert_as_clean, assert_refused, clean, import};
use crate::world::World;

#[derive(Default)]
struct Sheet<'a> {
    name: &'a str,
    /// Lines of cells with `;` between. A cell that begins with `<` is the XML of a number.
    cells: &'a str,
    merged: &'a [&'a str],
    is_hidden: bool,
}

impl<'a> Sheet<'a> {
    fn new(name: &'a str, cells: &'a str) -> Self {
        Self { name, cells, ..Self::default() }
    }

    fn xml(&self) -> String {
        let cell = |text: &str| {
            if text.starts_with('<') {
                format!(r#"<c s="1">{text}</c>"#)
            } else {
                format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#)
            }
        };
        let row =
            |line: &str| format!("<row>{}</row>", line.split(';').map(cell).collect::<String>());
        let rows: String = self.cells.lines().map(row).collect();
        let area = |area: &&str| format!(r#"<mergeCell ref="{area}"/>"#);
        let merged: String = self.merged.iter().map(area).collect();
        format!(
            "<worksheet><sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells></worksheet>"
        )
    }
}

/// A workbook whose numbers have this format.
fn workbook(sheets: &[Sheet<'_>], format: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: String| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    let relation = |id: usize, kind: &str, target: &str| {
        let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        format!(r#"<Relationship Id="r{id}" Type="{kinds}/{kind}" Target="{target}"/>"#)
    };
    let mut listed = String::new();
    let mut relations = String::new();
    for (id, sheet) in sheets.iter().enumerate() {
        let name = sheet.name;
        let state = if sheet.is_hidden { "hidden" } else { "visible" };
        listed += &format!(r#"<sheet name="{name}" state="{state}" r:id="r{id}"/>"#);
        relations += &relation(id, "worksheet", &format!("worksheets/{id}.xml"));
        add(&format!("xl/worksheets/{id}.xml"), sheet.xml());
    }
    let root = relation(0, "officeDocument", "xl/workbook.xml");
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>"));
    add("xl/workbook.xml", format!("<workbook><sheets>{listed}</sheets></workbook>"));
    let formats = format!(r#"<numFmts><numFmt numFmtId="164" formatCode='{format}'/></numFmts>"#);
    let styles = r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs>"#;
    add("xl/styles.xml", format!("<styleSheet>{formats}{styles}</styleSheet>"));
    zip.finish().unwrap().into_inner()
}

fn one_sheet(cells: &str, format: &str) -> Vec<u8> {
    workbook(&[Sheet::new("Popis", cells)], format)
}

#[tokio::test]
async fn no_visible_sheet_with_data_is_passed_over_unasked() {
    let world = World::start().await;
    let all = clean();
    import(&world, &all, &[]).await.unwrap();
    let pupils = format!("{TITLES}\n{ANA_ROW}");
    let retitled = format!("{}\n{IVO_ROW}", TITLES.replace("OIB", "OIB djelatnika"));
    for other in [&retitled, IVO_ROW, "Ivo Žužul\nEva Kos", "Ivo Žužul 00000000010"] {
        let file = workbook(&[Sheet::new("Učenici", &pupils), Sheet::new("Ostali", other)], "0");
        let closing = ["--complete", "--max-closed", "100"];
        assert_refused(&world, &file, &closing, r#"sheet to read: "Učenici", "Ostali""#).await;
        let report = import(&world, &file, &["--sheet", "učenici"]).await.unwrap();
        assert_eq!(report["unchanged"], 1);
    }
    let hidden = Sheet { is_hidden: true, ..Sheet::new("Lani", &pupils) };
    let notes = Sheet::new("Upute", "Upute\nIspunite zadnji list do 5.10.2026.");
    let file = workbook(&[Sheet::new("Prazno", ""), notes, hidden, Sheet::new("Svi", &all)], "0");
    assert_eq!(import(&world, file, &[]).await.unwrap()["unchanged"], 2);
}

#[tokio::test]
async fn a_number_keeps_the_zeros_that_its_format_shows() {
    let world = World::start().await;
    let cells = clean().replace("012345678", "<v>12345678</v>");
    for format in ["000000000", r"000\ 000\ 000", "\"0\"#"] {
        assert_as_clean(&world, one_sheet(&cells, format), &[]).await;
    }
    let by_formula = clean().replace("012345678", "<f>H2</f><v>12345678</v>");
    assert_as_clean(&world, one_sheet(&by_formula, "000000000"), &[]).await;
}

#[tokio::test]
async fn a_header_of_two_rows_is_read_as_one() {
    let world = World::start().await;
    let rows = format!("{ANA_ROW}\n{IVO_ROW}\n");
    let headers: [(&str, &[&str]); 3] = [
        (
            "OIB;Student;;E-mail;Datum rođenja;Adresa;Broj osobne iskaznice\n;Ime;Prezime;;;;",
            &["A1:A2", "B1:C1", "D1:D2", "E1:E2", "F1:F2", "G1:G2"],
        ),
        (
            "Osobni podaci;;;E-mail;Datum rođenja;Adresa;Broj osobne iskaznice\nOIB;Ime;Prezime;;;;",
            &["A1:C1", "D1:D2", "E1:E2", "F1:F2", "G1:G2"],
        ),
        (
            "OIB;Ime i prezime;;E-mail;Datum;Adresa;Broj osobne\n;Ime;Prezime;;rođenja;;iskaznice",
            &["A1:A2", "B1:C1", "D1:D2", "F1:F2"],
        ),
    ];
    for (header, merged) in headers {
        let cells = format!("{header}\n{rows}");
        let sheet = Sheet { merged, ..Sheet::new("Popis", &cells) };
        assert_as_clean(&world, workbook(&[sheet], "0"), &[]).await;
        let on_each_page = format!("{header}\n{ANA_ROW}\n{header}\n{IVO_ROW}\n");
        assert_as_clean(&world, on_each_page, &[]).await;
    }
    let of_a_parent = "OIB;Ime;Prezime;Roditelj;\n;;;Ime;E-mail\n10;Ivo;Žužul;Jure;j@example.org\n";
    assert_refused(&world, of_a_parent, &[], "column Roditelj E-mail: it looks like email").await;
}

#[tokio::test]
async fn a_formula_that_gives_zero_is_named_as_the_cause() {
    let world = World::start().await;
    let with = |cell: &str| one_sheet(&clean().replace("Korzo 2, Rijeka", cell), "General");
    let look_up = "<f>VLOOKUP(A3,Adrese!A:B,2,0)</f>";
    let zero = with(&format!("{look_up}<v>0</v>"));
    assert_refused(&world, zero, &[], "row 3, column Adresa: its formula gives 0").await;
    assert_refused(&world, with(look_up), &[], "its formula has no saved result").await;
}
