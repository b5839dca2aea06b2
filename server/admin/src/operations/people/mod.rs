//! Finding, showing, adding and changing people.

mod details;
mod edit;
mod find;
mod findings;

pub use details::{DetailsAccess, EVENTS_PER_PAGE, PersonDetails, details};
pub use edit::{EditForm, Fields, Saved, add, is_email_shared, open_form, update};
pub use find::{
    PeopleList, accepted_terms, list, page, phones, resolve, search, show_entry, standing, summary,
};
pub use findings::{Finding, PhoneState};
