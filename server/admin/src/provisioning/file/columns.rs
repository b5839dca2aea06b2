//! What the columns are called, in English and Croatian.

use std::collections::HashMap;
use std::sync::LazyLock;

use cardpass_system::normalise;

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Field {
    /// The national id.
    Id,
    /// The given names.
    GivenName,
    /// The family name.
    FamilyName,
    /// Both names together. It is recognised, but never read.
    FullName,
    /// The e-mail address.
    Email,
    /// The date of birth.
    Born,
    /// The home address, or only its street.
    Address,
    /// The address's house number.
    HouseNumber,
    /// The address's postal code.
    PostalCode,
    /// The address's town.
    Town,
    /// An identity document's number, with or without its type.
    Document,
    /// That document's type.
    DocumentType,
    /// The number of an ID card.
    IdCard,
    /// The number of a passport.
    Passport,
    /// The user name.
    Username,
    /// The affiliation's unit.
    Unit,
    /// The affiliation's kind.
    Affiliation,
    /// The affiliation's last day.
    End,
    /// The affiliation's sponsor.
    Sponsor,
}

/// How surely a title means its field. Of two columns for one field, the surer is taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// The title can also mean something else.
    Loose,
    /// It is a usual title of the field.
    Usual,
    /// It is the field's own name.
    Exact,
    /// Whoever sent the file has said so.
    Stated,
}

/// Each field with its own name, its usual titles, and those that can also mean something else.
#[rustfmt::skip]
const TITLES: &[(Field, &str, &str, &str)] = &[
    (Field::Id, "id",
     "national id, national number, national id number, national identification number, \
      personal identification number, personal code, personal id, oib, oib osobe, oib broj, \
      osobni identifikacijski broj, isikukood, asmens kodas, codice fiscale",
     "id, id number, identifier, personal number, person id, identifikator"),
    (Field::GivenName, "given_name", "given names, first name, first names, forename, forenames, ime",
     "name, given, first"),
    (Field::FamilyName, "family_name", "last name, surname, prezime", "family, last"),
    (Field::FullName, "full_name",
     "name and surname, first and last name, ime i prezime, prezime i ime, ime prezime, prezime ime",
     ""),
    (Field::Email, "email",
     "email address, mail, mail address, e pošta, adresa e pošte, email adresa, mail adresa, \
      e adresa, elektronička pošta, adresa elektroničke pošte",
     ""),
    (Field::Born, "born",
     "date of birth, birth date, birthday, dob, born on, datum rođenja, datum rodjenja, \
      dat rođenja, dat rođ, datum rođ, rođen, rođena, rođen/a, rođendan, nadnevak rođenja",
     "birth"),
    (Field::Address, "address",
     "home address, postal address, street address, adresa, kućna adresa, adresa stanovanja, \
      adresa prebivališta",
     "street, residence, prebivalište, ulica, ulica i broj, ulica i kućni broj"),
    (Field::HouseNumber, "house_number", "", "house number, house no, kućni broj, kbr"),
    (Field::PostalCode, "postal_code", "", "postal code, postcode, zip, zip code, poštanski broj, pbr"),
    (Field::Town, "town",
     "town of residence, city of residence, mjesto stanovanja, mjesto prebivališta",
     "town, city, grad, mjesto, naselje"),
    (Field::Document, "document",
     "document number, document no, identity document, id document, dokument, broj dokumenta, \
      dokument broj, isprava, broj isprave, osobni dokument, identifikacijski dokument, identifikacijska isprava",
     ""),
    (Field::DocumentType, "document_type",
     "type of document, document kind, vrsta dokumenta, dokument vrsta, tip dokumenta, vrsta isprave", ""),
    (Field::IdCard, "id_card",
     "id card number, id card no, identity card, identity card number, osobna iskaznica, \
      broj osobne iskaznice, broj osobne, broj oi",
     "oi, osobna"),
    (Field::Passport, "passport", "passport number, passport no, putovnica, broj putovnice", ""),
    (Field::Username, "username", "login name, korisničko ime, korisnička oznaka", "login, uid"),
    (Field::Unit, "unit",
     "org unit, organisational unit, organizational unit, ou, jedinica, org jedinica, \
      ustrojstvena jedinica, organizacijska jedinica",
     "department, faculty, school, institution, odjel, odsjek, fakultet, škola, ustanova"),
    (Field::Affiliation, "affiliation",
     "affiliation type, eduPersonAffiliation, povezanost, povezanost s ustanovom, pripadnost, \
      vrsta povezanosti",
     "role, uloga"),
    (Field::End, "end_date",
     "ends on, ends at, valid until, valid to, last day, affiliation end, affiliation end date, \
      vrijedi do, datum završetka, datum prestanka, datum isteka",
     "end, ends, until, expires, expiry, expiry date, expiration date, kraj, istek, završetak, datum do"),
    (Field::Sponsor, "sponsor", "sponzor, jamac, pokrovitelj", "odgovorna osoba"),
];

/// The meaning of each known title, by its letters alone.
static KNOWN: LazyLock<HashMap<String, (Field, Fit)>> = LazyLock::new(|| {
    let mut known = HashMap::new();
    for &(field, own, usual, loose) in TITLES {
        // Loose comes last, since `id` beside `OIB` is some other system's key.
        for (titles, fit) in [(own, Fit::Exact), (usual, Fit::Usual), (loose, Fit::Loose)] {
            let titles = titles.split(',').filter(|title| !title.is_empty());
            known.extend(titles.map(|title| (normalise::words(title).concat(), (field, fit))));
        }
    }
    known
});

impl Field {
    /// How many fields there are.
    pub const COUNT: usize = TITLES.len();

    /// The field that a title names. A hint in brackets on how to fill it in makes no difference.
    pub fn titled(title: &str) -> Option<(Self, Fit)> {
        let look_up = |text: &str| KNOWN.get(&normalise::words(text).concat()).copied();
        look_up(title).or_else(|| {
            let (before, within) = title.split_once(['(', '['])?;
            match (look_up(before), look_up(within)) {
                (Some((_, Fit::Loose)), Some(inner)) => Some(inner),
                (Some((field, _)), inner)
                    if inner.is_none_or(|(other, _)| other != field) && !is_hint(within) =>
                {
                    None
                }
                (outer, _) => outer.map(|(field, fit)| (field, fit.min(Fit::Usual))),
            }
        })
    }

    /// The fields whose titles an unknown one holds, or misses by a letter or two.
    pub fn resembled_by(title: &str) -> Vec<Self> {
        let words = normalise::words(title);
        let letters = words.concat();
        let runs = (1..=4).flat_map(|length| words.windows(length).map(<[String]>::concat));
        let held = runs.filter_map(|run| KNOWN.get(&run));
        let misspelt = KNOWN.iter().filter_map(|(known, meaning)| {
            let slips = if known.len() < 9 { 1 } else { 2 };
            let may_be = known.len() > 3 && known.len().abs_diff(letters.len()) <= slips;
            (may_be && strsim::osa_distance(known, &letters) <= slips).then_some(meaning)
        });
        let fields = held.chain(misspelt).filter(|(_, fit)| *fit != Fit::Loose);
        let mut fields: Vec<_> = fields.map(|(field, _)| *field).collect();
        fields.sort_by_key(|&field| field as usize);
        fields
    }

    /// The fields that a column can be said to hold.
    pub fn all() -> impl Iterator<Item = Self> {
        TITLES.iter().map(|(field, ..)| *field).filter(|field| *field != Self::FullName)
    }

    /// Whether it is joined to the address.
    pub fn is_address_part(self) -> bool {
        matches!(self, Self::HouseNumber | Self::PostalCode | Self::Town)
    }

    /// Its name in column options and messages.
    pub fn name(self) -> &'static str {
        TITLES.iter().find(|(field, ..)| *field == self).map_or("", |(_, own, ..)| own)
    }
}

/// A form, an example or a list of choices. Other words, as in `E-mail (parent)`, can change whose
/// or what the column is.
fn is_hint(text: &str) -> bool {
    const WORDS: &str = "required mandatory optional obavezno obvezno neobavezno neobvezno iso text \
                         tekst work sluzbeni poslovni dd mm gggg yyyy";
    text.contains(|c: char| c.is_ascii_digit() || "/@:|".contains(c))
        || normalise::words(text).iter().all(|word| WORDS.split(' ').any(|hint| hint == word))
}
