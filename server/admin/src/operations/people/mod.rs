//! Finding, showing, adding and changing people.

mod details;
mod edit;
mod find;
mod findings;

pub use details::{DetailsAccess, EVENTS_PER_PAGE, PersonDetails, details};
pub use edit::{EditForm, Fields, Saved, add, open_form, update};
pub use find::{PeopleList, accepted_terms, list, phones, resolve, search, show_entry, summary};
pub use findings::{Finding, PhoneState};
