//! The titles in one or two rows, and the field that each of them means.

use std::collections::BTreeSet;

use cardpass_system::normalise::{self, for_search};

use super::cell::{is_personal, shown};
use super::column_option::ColumnOption;
use super::columns::{Field, Fit};
use super::table::Row;

/// What a list calls its own people, as in `OIB učenika` and `Student e-mail`.
const THE_LISTED: &str = "person student students pupil pupils employee employees staff osoba osobe \
                          ucenik ucenika ucenice studenta studentice djelatnik djelatnika djelatnice \
                          zaposlenik zaposlenika zaposlenice radnika polaznik polaznika korisnika";
/// Headings that do not change what the titles beneath them mean.
const PLAIN_HEADINGS: &str = "contact,contacts,personal data,personal details,details,kontakt,\
                              kontakt podaci,osobni podaci,podaci,identifikacija";

/// A field, and how surely a title means it.
pub type Meaning = Option<(Field, Fit)>;

/// What stands above a column.
#[derive(Debug, Clone, Default)]
pub struct Title {
    /// In a header of two rows, what the upper one says of a title in the lower one.
    heading: String,
    own: String,
}

/// The titles in a row.
pub fn of(row: &Row<'_>) -> Vec<Title> {
    let title = |text| Title { heading: String::new(), own: shown(text) };
    row.cells.iter().map(|cell| title(cell.text())).collect()
}

/// The titles of two rows together, if they interlock as those with merged cells do: a title of
/// the upper row has nothing beneath it, and a heading stands over the first of several titles.
pub fn stacked(upper: &[Title], lower: &[Title]) -> Option<Vec<Title>> {
    let text = |row: &[Title], column: usize| row.get(column).cloned().unwrap_or_default().own;
    let columns = 0..upper.len().max(lower.len());
    let pairs: Vec<_> = columns.map(|column| (text(upper, column), text(lower, column))).collect();
    let has_tall = pairs.iter().any(|(above, below)| !above.is_empty() && below.is_empty());
    let has_wide = pairs.array_windows().any(|[(heading, first), (beside, second)]| {
        !heading.is_empty() && !first.is_empty() && beside.is_empty() && !second.is_empty()
    });
    if !has_tall || !has_wide || lower.iter().any(|title| is_personal(&title.own)) {
        return None;
    }
    let mut titles = Vec::new();
    let mut heading = String::new();
    for (above, below) in pairs {
        if below.is_empty() {
            heading.clear();
            titles.push(Title { heading: String::new(), own: above });
        } else {
            if !above.is_empty() {
                heading = above;
            }
            titles.push(Title { heading: heading.clone(), own: below });
        }
    }
    Some(titles)
}

/// What each title means. An option goes before the title's own words.
pub fn meanings(titles: &[Title], options: &[ColumnOption]) -> Vec<Meaning> {
    let texts: Vec<_> = titles.iter().map(Title::text).collect();
    // A list that speaks of pupils and of staff leaves open which of them are its people.
    let words = texts.iter().flat_map(|text| normalise::words(text));
    let listed: BTreeSet<_> = words.filter(|word| is_of_the_listed(word)).collect();
    let mut meanings: Vec<_> =
        titles.iter().map(|title| title.meaning(listed.len() == 1)).collect();

    // Some programs mark the whole header as a comment, so a mark before the only id is no mark.
    let is_id = |meaning: &Meaning| matches!(meaning, Some((Field::Id, _)));
    let begins_with_only_id = meanings.iter().rposition(is_id) == Some(0);
    for (column, (text, meaning)) in texts.iter().zip(&mut meanings).enumerate() {
        if let Some(option) = options.iter().rfind(|option| option.is_for(text)) {
            *meaning = option.field.map(|field| (field, Fit::Stated));
        } else if text.starts_with('#') && !(column == 0 && begins_with_only_id) {
            *meaning = None;
        }
    }
    meanings
}

impl Title {
    /// As messages and column options write it.
    pub fn text(&self) -> String {
        shown(&format!("{} {}", self.heading, self.own))
    }

    /// Whether a cell says the same as either of its rows.
    pub fn is_repeated_by(&self, text: &str) -> bool {
        text.is_empty() || [&self.heading, &self.own].contains(&&shown(text))
    }

    fn meaning(&self, may_name_the_listed: bool) -> Meaning {
        let text = self.text();
        Field::titled(&text)
            .or_else(|| Field::titled(&self.own).filter(|_| self.has_plain_heading()))
            .or_else(|| without_the_listed(&text).filter(|_| may_name_the_listed))
    }

    /// Beneath `Parent` or `School`, a name or an address is somebody else's.
    fn has_plain_heading(&self) -> bool {
        let heading = for_search(&self.heading);
        let field = Field::titled(&self.heading).map(|(field, _)| field);
        matches!(field, Some(Field::FullName | Field::GivenName | Field::Address | Field::Document))
            || PLAIN_HEADINGS.split(',').any(|plain| plain == heading)
    }
}

fn is_of_the_listed(word: &str) -> bool {
    THE_LISTED.split(' ').any(|listed| listed == word)
}

/// `Student ID` is some other key, so the rest must be a title that means one thing only.
fn without_the_listed(title: &str) -> Meaning {
    let mut words = normalise::words(title);
    words.retain(|word| !is_of_the_listed(word));
    let (field, fit) = Field::titled(&words.join(" "))?;
    (fit != Fit::Loose || field.is_address_part()).then_some((field, fit.min(Fit::Usual)))
}
