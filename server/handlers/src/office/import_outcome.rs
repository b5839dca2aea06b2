//! What an import did or would do, as a page and as a file.

use askama::Template;
use cardpass_admin::provisioning::run::{Difference, Problems, Report};
use cardpass_admin::spreadsheet;
use cardpass_domain::i18n::Message;
use cardpass_domain::ids::UploadId;

use super::filter;
use super::sentences::worded;
use super::upload::CHOICES;
use crate::pages::{Answers, Page};

/// How many changes one page of a dry run spells out.
pub const PAGE: usize = 200;

#[derive(Template)]
#[template(path = "office/import.html")]
pub struct OutcomePage {
    pub page: Page,
    pub report: Result<Report, Problems>,
    pub differences: Vec<Difference>,
    pub notes: Vec<Message>,
    /// The file that a dry run has kept.
    pub upload: Option<UploadId>,
    /// Whether the caller may import it as it is.
    pub may_confirm: bool,
    pub is_dry: bool,
    /// How the file is taken.
    pub answers: Answers,
    /// Which page of the changes this is, counting from 0.
    pub number: usize,
}

impl OutcomePage {
    /// The name and value of each field that the confirmation sends again.
    fn choices(&self) -> [(&str, &str); CHOICES.len()] {
        CHOICES.map(|name| (name, self.answers.get(name)))
    }

    fn query(&self) -> String {
        filter::query(&self.answers, &CHOICES)
    }

    /// Which of the changes this page has.
    fn extent(&self, report: &Report) -> String {
        let first = self.number * PAGE;
        let [first, last, all] =
            [first + 1, first + self.differences.len(), report.differing()].map(|n| n.to_string());
        self.page.t_all("imported.extent", &[("first", &first), ("last", &last), ("count", &all)])
    }

    fn has_next(&self, report: &Report) -> bool {
        (self.number + 1) * PAGE < report.differing()
    }
}

/// A row for each field that changes, and for each person of whom none does.
pub fn to_csv(page: &Page, differences: &[Difference]) -> Vec<u8> {
    let header = ["number", "name", "action", "field", "old", "new", "approved-data"];
    let mut rows = vec![header.map(|column| page.of("column", column)).into()];
    for difference in differences {
        let action = page.of("imported", difference.action.name());
        let warning = if difference.overwrites_approved { page.t("yes") } else { String::new() };
        let no_field = [(String::new(), String::new(), String::new())];
        let fields = if difference.fields.is_empty() { &no_field[..] } else { &difference.fields };
        for (field, old, new) in fields {
            let field = worded(page, "changed-field", field);
            let cells = [&difference.id, &difference.name, &action, &field, old, new, &warning];
            rows.push(cells.map(String::clone).into());
        }
    }
    spreadsheet::file(rows)
}
