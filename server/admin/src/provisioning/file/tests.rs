use cardpass_domain::people::affiliation::Kind;
use cardpass_domain::people::update::{AffiliationEntry, Affiliations, End, Entry};
use jiff::civil::date;
use proptest::prelude::*;

use super::{Options, Reading, read, values};
use crate::provisioning::run::Problems;

const ANA: &str = "12345678903";
const IVO: &str = "00000000010";

fn reading(text: &str) -> Result<Reading, Problems> {
    let now = "2026-12-31".parse().unwrap();
    let text = text.replace("ANA", ANA).replace("IVO", IVO);
    let reading = read(text.as_bytes(), &Options::default(), "HR", now, &mut |_| ())?;
    reading.problems.clone().into_result()?;
    Ok(reading)
}

fn entries(text: &str) -> Vec<Entry> {
    let listed = reading(text).unwrap_or_else(|problems| panic!("{text}\n{problems}")).listed;
    listed.into_iter().map(|listed| listed.entry).collect()
}

fn problems(text: &str) -> Vec<String> {
    reading(text).expect_err(text).first.iter().map(ToString::to_string).collect()
}

#[test]
fn a_value_means_the_same_however_it_is_written() {
    let spellings = [
        ("id", "IVO|10|10.0|'IVO|=\"IVO\"|000 000 000 10|pnohr-IVO|HRIVO|HR – IVO|OIB: IVO"),
        (
            "id",
            "ANA|1.2345678903E+10|12.345.678.903|\"12,345,678,903\"|\"ANA,00\"|\u{a0}ANA\u{200b}|123-456-789-03",
        ),
        ("id;prezime", "ANA;Čić Kos|ANA;C\u{30c}ic\u{301}\u{a0} Kos|ANA;\"Čić\nKos\""),
        ("id;email", "ANA;a@b.hr|ANA;MAILTO:a@b.hr|ANA;Ana <a@b.hr>,"),
        ("id;email", "ANA;|ANA;-|ANA;NULL|ANA\n"),
        ("id;address", "ANA;Ilica 1, Zagreb|ANA;\"Ilica 1\r\nZagreb\"|ANA;\"Ilica 1,\nZagreb\""),
        (
            "id;document",
            "ANA;id-card:123|ANA;ID card: 123|ANA;Osobna iskaznica br. 123|ANA;123 (OI)",
        ),
        ("id;document", "ANA;passport:AB 1|ANA;Putovnica AB 1|ANA;passport no. AB 1"),
        ("id;affiliation", "ANA;student|ANA;Učenica|ANA;student/ica|ANA;STUDENT"),
        ("id;end date", "ANA;|ANA;na neodređeno|ANA;31.12.9999."),
    ];
    for (header, rows) in spellings {
        let all: Vec<_> = rows.split('|').map(|row| entries(&format!("{header}\n{row}"))).collect();
        assert!(all.iter().all(|entries| *entries == all[0]), "{all:#?}");
    }
}

#[test]
fn parts_in_columns_of_their_own_are_joined() {
    let whole = entries("id;address;document\nANA;Ilica 1, 10000 Zagreb;passport:12");
    let parts = [
        "OIB;Ulica;Kućni broj;Mjesto;Poštanski broj;Vrsta dokumenta;Broj dokumenta\n\
         ANA;Ilica;1;Zagreb;10000;putovnica;12",
        "ID;OIB;Adresa;Grad;Broj osobne iskaznice;Broj putovnice\n7;ANA;Ilica 1, 10000 Zagreb;Zagreb;;12",
    ];
    for text in parts {
        assert_eq!(entries(text), whole);
    }
}

#[test]
fn what_stands_around_the_people_is_left_out_and_noted() {
    let text = "Popis\nŠkola;Prva;OIB;99999999994\n\nRb;Ime;OIB;Telefon\n--;--;--;--\n1;Ana;ANA;091\n\
                Rb;Ime;OIB;Telefon\n2;Ivo;IVO;\n3;;;\n;Ukupno;10;\nZa tajništvo škole";
    let Reading { listed, notes, .. } = reading(text).unwrap();
    let places: Vec<String> = listed.iter().map(|listed| listed.place.to_string()).collect();
    let notes: Vec<String> = notes.iter().map(ToString::to_string).collect();
    assert_eq!(places, ["row 6", "row 8"]);
    assert_eq!(
        notes,
        ["columns left out: Rb, Telefon", "rows 10, 11 hold no people, and are left out"]
    );
}

#[test]
fn a_later_row_settles_the_order_of_day_and_month() {
    let first =
        |other| entries(&format!("id,born\nANA,01/02/1985\nIVO,{other}"))[0].particulars.born;
    assert_eq!(first("13/02/1985"), Some(date(1985, 2, 1)));
    assert_eq!(first("02/13/1985"), Some(date(1985, 1, 2)));
    let mixed = problems("id,born\nANA,01/02/1985\nIVO,13/02/1985\n99999999994,02/13/1985");
    assert!(matches!(&mixed[..], [only] if only.contains("ambiguous")), "{mixed:?}");
}

#[test]
fn the_rows_of_one_person_give_one_affiliation_each() {
    let text =
        "id,ime,affiliation,end_date\nANA,,student,2027-09-30\nANA,Ana,staff,\nANA,Ana,staff,";
    let affiliation =
        |kind, end| AffiliationEntry { kind: Some(kind), end, ..AffiliationEntry::default() };
    let affiliations = vec![
        affiliation(Kind::Student, End::After(date(2027, 9, 30))),
        affiliation(Kind::Employee, End::Open),
    ];
    let [ana] = &entries(text)[..] else { panic!() };
    assert_eq!(
        (ana.given_name.as_deref(), &ana.affiliations),
        (Some("Ana"), &Affiliations::All(affiliations))
    );
    assert_eq!(
        entries("id\nANA")[0].affiliations,
        Affiliations::All(vec![AffiliationEntry::default()])
    );
}

#[test]
fn nothing_doubtful_passes() {
    let cases = [
        ("id\n1.23457E+10", "row 2, column id", "digits are lost"),
        ("id\n1234567890", "row 2, column id", "too short"),
        ("id,ime\nANA,Ana\n,Ivo", "row 3, column id", "empty"),
        ("id,ime\nANA,Ana\n,Ivo Ivić", "row 3, column id", "empty"),
        ("id,ime\nANA,Ana\nSecond class\nIVO,Ivo", "row 3:", "a text among the people"),
        ("id,ime\nANA,\nANA,Ana\nANA,Iva", "row 4, column ime", "row 3 has the same person"),
        ("id,ime\nANA,Kova?", "row 2, column ime", "in place of a letter"),
        ("id,ime\nANA,PeriÄ‡", "row 2, column ime", "damaged"),
        ("id,ime\nANA,A\0na", "row 2, column ime", "control character"),
        ("id,ime\nANA,#N/A", "row 2, column ime", "error"),
        ("id,ime\nANA,=B1", "row 2, column ime", "formula"),
        ("id,ime\nANA,a@b.hr", "row 2, column ime", "wrong column"),
        ("id,document\nANA,123", "row 2, column document", "no known type"),
        ("id,passport\nANA,OI 123", "row 2, column passport", "another type"),
        ("id,end date\nANA,1970-01-01", "row 2, column end date", "too long ago"),
        ("id,address\nANA,Ilica 1,Zagreb", "row 2:", "shifted"),
        ("id,address,unit\nANA,Ilica 1, Zagreb,", "row 2:", "shifted"),
        ("id,address,unit\nANA,Ilica 1,Zagreb,\nIVO,Ilica 2,", "row 2:", "shifted"),
        ("id,emial\nANA,a@b.hr", "row 1, column emial", "looks like email"),
        ("id,Work e-mail\nANA,a@b.hr", "row 1, column Work e-mail", "looks like email"),
        ("id,email,E-mail\nANA,,", "row 1, column E-mail", "column B gives email too"),
        ("id,Ime i prezime\nANA,Ana Kos", "row 1, column Ime i prezime", "cannot be split"),
        ("ime,prezime\nAna,Kos", "row 1:", "no column id"),
        ("ANA,Ana,Kos", "the file", "no header"),
        ("id,ime\n", "the file", "nobody"),
    ];
    for (text, place, cause) in cases {
        let found = problems(text);
        let is_expected =
            matches!(&found[..], [only] if only.starts_with(place) && only.contains(cause));
        assert!(is_expected, "{text}: {found:?}");
    }
}

proptest! {
    #[test]
    fn a_number_gets_its_zeros_back(number in 0..10_000_000_000_u64, zeros in 0..10_u32) {
        let stem = format!("{:010}", number / 10_u64.pow(zeros));
        let all = (0..10).map(|last| format!("{stem}{last}"));
        let valid: Vec<_> = all.filter(|number| values::national_id(number, "HR").is_ok()).collect();
        prop_assert_eq!(valid.len(), 1);
        let dropped = values::national_id(valid[0].trim_start_matches('0'), "HR").unwrap();
        prop_assert_eq!(dropped.number(), &valid[0]);
    }

    #[test]
    fn a_row_with_a_number_is_a_person_or_a_problem(
        title in "id|ime|email|born|address|document|unit|affiliation|end|[a-z#(č ]{0,6}",
        cell in "(Total|OI|mailto:|=\"|')?[ač1 .,:/<>@#E+\u{a0}\u{30c}-]{0,12}",
    ) {
        match reading(&format!("{title};OIB\n{cell};ANA\n{cell};IVO")) {
            Ok(reading) => prop_assert_eq!(reading.listed.len(), 2),
            Err(problems) => prop_assert!(problems.first[0].place.to_string().starts_with("row ")),
        }
    }
}
