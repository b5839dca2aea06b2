//! The ways in which numbers, names, addresses, documents and affiliations are written.

use cardpass_domain::people::{self, Document, DocumentKind, Email, check_digit};
use cardpass_pki::{MalformedNationalId, NationalId};
use unicode_normalization::char::is_combining_mark;

use super::cell::{Cause, is_digits, whole_number};
use crate::provisioning::causes::ToCause;
use crate::provisioning::words::find;

/// Countries whose numbers have one length and can begin with a zero.
struct FixedLength {
    countries: &'static str,
    length: usize,
    /// How many zeros are put back. Only a check digit that is verified makes any number safe.
    most_zeros: usize,
}

const LENGTHS: [FixedLength; 5] = [
    FixedLength { countries: "HR", length: 11, most_zeros: 10 },
    FixedLength { countries: "BE LV NO PL", length: 11, most_zeros: 3 },
    FixedLength { countries: "BG DK IS", length: 10, most_zeros: 3 },
    FixedLength { countries: "NL", length: 9, most_zeros: 1 },
    FixedLength { countries: "BA ME MK RS SI", length: 13, most_zeros: 1 },
];

const DOCUMENTS: [(DocumentKind, &str); 2] = [
    (
        DocumentKind::IdCard,
        "id card,idcard,id,eid,identity card,national id,national id card,national identity card,\
         osobna iskaznica,osobna,oi,o i,eoi",
    ),
    (DocumentKind::Passport, "passport,putovnica,pasos"),
];

/// An error as the cause of a refused value.
pub fn cause(error: impl ToCause) -> Cause {
    error.to_cause()
}

/// A national id, with the zeros that a spreadsheet dropped. A bare number is one of `home`.
pub fn national_id(text: &str, home: &str) -> Result<NationalId, Cause> {
    let text = text.strip_prefix("OIB").map_or(text, |rest| rest.trim_start_matches([':', ' ']));
    let text = whole_number(text)?.replace(['‐', '‑', '–', '—', '−'], "-");
    // A remark that holds a digit must not become the number of a country without check digits.
    let is_prose = text.contains(' ') && text.split(' ').any(is_word);
    if is_prose {
        return Err(cause(MalformedNationalId));
    }
    let id = parse_id(&text.replace(' ', ""), home).map_err(cause)?;
    let Err(wrong) = check_digit::check(&id) else { return Ok(id) };
    let bare = id.number().replace('-', "");
    let bare =
        NationalId::new(id.country(), &bare).ok().filter(|bare| check_digit::check(bare).is_ok());
    bare.ok_or_else(|| match text.len() {
        ..11 if is_digits(&text) && wrong == check_digit::WrongNumber::Check => {
            Cause::new("cause.short-number")
        }
        _ => cause(wrong),
    })
}

fn is_word(text: &str) -> bool {
    text.len() > 3 && text.chars().all(char::is_alphabetic) && text.contains(char::is_lowercase)
}

fn parse_id(text: &str, home: &str) -> Result<NationalId, MalformedNationalId> {
    let groups: Vec<_> = text.split(['.', ',', '\'']).collect();
    let is_grouped = groups[0].len() <= 3 && groups[1..].iter().all(|group| group.len() == 3);
    let digits = if is_grouped { groups.concat() } else { text.to_owned() };
    if is_digits(&digits) {
        let applies = |fixed: &&FixedLength| {
            fixed.countries.contains(home) && digits.len() + fixed.most_zeros >= fixed.length
        };
        let length = LENGTHS.iter().find(applies).map_or(0, |fixed| fixed.length);
        return NationalId::new(home, &format!("{digits:0>length$}"));
    }
    // HR12345678903, as on an invoice. Elsewhere the letters may belong to the number.
    match text.split_at_checked(2) {
        Some((country, number)) if is_digits(number) && number.len() == 11 => {
            let is_checked =
                ["HR", "EE", "LT"].iter().any(|checked| checked.eq_ignore_ascii_case(country));
            if is_checked {
                NationalId::new(country, number)
            } else {
                NationalId::parse(text, home)
            }
        }
        _ => NationalId::parse(text, home),
    }
}

/// A given name or a family name.
pub fn name(text: &str) -> Result<String, Cause> {
    let is_usual = |c: char| {
        c.is_ascii()
            || c.is_alphabetic()
            || is_combining_mark(c)
            || "’‘´·‐‑–„“”\u{200c}\u{200d}".contains(c)
    };
    if text.contains('?') || !text.chars().all(is_usual) {
        return Err(Cause::new("cause.sign-for-letter"));
    } else if text.contains('@') || !text.contains(char::is_alphabetic) {
        return Err(Cause::new("cause.no-name"));
    }
    people::name(text).map_err(cause)
}

/// Also as a mail program copies it: `Ana <ana@example.org>;`.
pub fn email(text: &str) -> Result<Email, Cause> {
    let text = text.trim_end_matches([';', ',', ' ']);
    let bracketed = text.strip_suffix('>').and_then(|rest| rest.split_once('<'));
    let text =
        bracketed.filter(|(name, _)| !name.contains('@')).map_or(text, |(_, address)| address);
    let linked = text.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("mailto"));
    if text.matches('@').count() > 1 {
        return Err(Cause::new("cause.several-addresses"));
    }
    linked.map_or(text, |(_, address)| address).parse().map_err(cause)
}

/// The type of an identity document.
pub fn document_kind(text: &str) -> Result<DocumentKind, Cause> {
    find(&DOCUMENTS, text).ok_or(Cause::new("cause.document-type"))
}

/// A number with its type before or after it, or with the type that another cell gives.
pub fn document(text: &str, given: Option<DocumentKind>) -> Result<Document, Cause> {
    if given.is_none()
        && let Ok(document) = text.parse::<Document>()
    {
        return Ok(Document { number: whole_number(&document.number)?.into(), ..document });
    }
    let is_gap = |c: char| " :-–,#()/".contains(c);
    let gaps = || text.match_indices(is_gap).map(|(at, _)| text.split_at(at)).take(8);
    let before = gaps().filter_map(|(kind, number)| Some((find(&DOCUMENTS, kind)?, number))).last();
    let after = || gaps().find_map(|(number, kind)| Some((find(&DOCUMENTS, kind)?, number)));
    let (kind, number) = match (before.or_else(after), given) {
        (Some((kind, _)), Some(given)) if kind != given => {
            return Err(Cause::new("cause.other-document-type"));
        }
        (Some(found), _) => found,
        (None, Some(given)) => (given, text),
        (None, None) => {
            return Err(Cause::new("cause.no-document-type"));
        }
    };
    let number = number.trim_matches(is_gap);
    let labelled = number.split_once([' ', '.', ':']).filter(|(label, _)| {
        ["no", "nr", "number", "br", "broj"].iter().any(|word| word.eq_ignore_ascii_case(label))
    });
    let number = whole_number(labelled.map_or(number, |(_, rest)| rest.trim_matches(is_gap)))?;
    if !number.contains(|c: char| c.is_ascii_digit()) {
        return Err(Cause::new("cause.no-document-number"));
    }
    Document { kind, number: number.into() }.to_string().parse().map_err(cause)
}
