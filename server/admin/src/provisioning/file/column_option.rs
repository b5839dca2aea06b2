//! What the sender of a file says that a column holds: `TITLE=FIELD`.

use std::str::FromStr;

use cardpass_system::normalise::for_search;

use super::cell::shown;
use super::columns::Field;

/// Stands in the place of a field to leave a column out.
const NONE: &str = "none";

/// A column's title, and the field to read from it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ColumnOption {
    pub(super) title: String,
    /// `None` leaves the column out.
    pub(super) field: Option<Field>,
}

/// A text is no [`ColumnOption`].
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("write TITLE=FIELD, where FIELD is one of {}", ColumnOption::fields())]
pub struct MalformedColumnOption;

impl ColumnOption {
    /// Reads one from each line that is not blank.
    pub fn each_line(text: &str) -> Result<Vec<Self>, <Self as FromStr>::Err> {
        text.lines().filter(|line| !line.trim().is_empty()).map(str::parse).collect()
    }

    /// All that can stand after the equals sign, with commas between.
    pub fn fields() -> String {
        let names: Vec<&str> = Field::all().map(Field::name).chain([NONE]).collect();
        names.join(", ")
    }

    /// Case, diacritics and punctuation make no difference, but for the `#` of a column that is
    /// left out.
    pub(super) fn is_for(&self, title: &str) -> bool {
        let normalised = for_search(title);
        let is_marked_alike = title.starts_with('#') == self.title.starts_with('#');
        title == self.title
            || (!normalised.is_empty() && normalised == for_search(&self.title) && is_marked_alike)
    }
}

impl FromStr for ColumnOption {
    type Err = MalformedColumnOption;

    fn from_str(typed: &str) -> Result<Self, Self::Err> {
        let (title, name) = typed.rsplit_once('=').ok_or(MalformedColumnOption)?;
        let title = shown(title);
        let name = for_search(name);
        let field = Field::all().find(|field| for_search(field.name()) == name);
        if title.is_empty() || (field.is_none() && name != NONE) {
            return Err(MalformedColumnOption);
        }
        Ok(Self { title, field })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn any_title_can_be_given_any_field(
            title in "[#A-Zč=(][a-zš =.)]{0,80}",
            field in prop::sample::select(Field::all().collect::<Vec<_>>()),
        ) {
            let option: ColumnOption = format!("{title} = {}", field.name()).parse()?;
            prop_assert!(option.is_for(&shown(&title)));
            prop_assert_eq!(option.field, Some(field));
            prop_assert_eq!(format!("{title}=x").parse::<ColumnOption>(), Err(MalformedColumnOption));
        }
    }
}
