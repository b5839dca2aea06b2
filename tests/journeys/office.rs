//! Steps that the journeys about the back office share.

use cardpass_demo::{Holder, Page};
use cardpass_domain::people::check_digit;
use cardpass_system::clock::Clock;
use reqwest::Method;
use serde_json::Value;

use crate::visit::Visit;
use crate::world::{DAY, World};

/// A valid Croatian number of its own for each `n`.
pub fn number(n: u32) -> String {
    let mut candidates =
        (0..10).map(|check| format!("HR-{:010}{check}", 5_000_000_000 + u64::from(n)));
    candidates.find(|candidate| check_digit::check(&candidate.parse().unwrap()).is_ok()).unwrap()
}

pub fn holder(n: u32, given_name: &'static str, family_name: &'static str) -> Holder {
    Holder {
        id: number(n).leak(),
        given_name,
        family_name,
        email: format!("holder{n}@example.org").leak(),
    }
}

/// A file's header, for rows from [`row`].
pub const HEADER: &str =
    "id,given_name,family_name,email,born,address,document,unit,affiliation,end_date\n";

/// A row of an import file. `affiliation` is the last three columns: unit, kind and last day.
pub fn row(holder: Holder, affiliation: &str) -> String {
    let Holder { id, given_name, family_name, email } = holder;
    format!(
        "{id},{given_name},{family_name},{email},1985-01-01,1 Example Street,id-card:AB12CD,{affiliation}\n"
    )
}

impl World {
    /// A member of staff in the office. The unit "" is the whole issuer.
    pub async fn staff(&self, holder: Holder, role: &str, unit: &str) -> Visit<'_> {
        let unit = if unit.is_empty() { vec![] } else { vec!["--unit", unit] };
        self.command(&[&["staff", "add", holder.id, "--role", role], &unit[..]].concat()).await;
        let (visit, page) = self.enter_office(holder).await;
        assert!(page.has("#search"), "{}", page.text());
        visit
    }

    pub async fn enter_office(&self, holder: Holder) -> (Visit<'_>, Page) {
        let browser =
            self.browser().unwrap().with_card(Some(&self.ca.card(holder).unwrap())).unwrap();
        let page = browser.open("/office").await.unwrap();
        (Visit::of(self, holder, browser), page)
    }

    /// Runs `person import` on these rows.
    pub async fn import_rows(&self, rows: &str, more: &[&str]) -> anyhow::Result<Value> {
        let file = self.file("people.csv", format!("{HEADER}{rows}"))?;
        let report = self.run(&[&["person", "import", &file], more].concat()).await?;
        Ok(serde_json::from_str(&report)?)
    }

    /// What `person show` prints.
    pub async fn show(&self, holder: Holder) -> Value {
        self.command(&["person", "show", holder.id]).await
    }

    /// The id of the one row that `rows` selects, written as it is in URLs.
    pub async fn id_in(&self, rows: &str) -> String {
        let ids = self.database.texts(&format!("SELECT CAST(id AS TEXT) FROM {rows}")).await;
        assert_eq!(ids.len(), 1, "{rows}");
        format!("{:016x}", ids[0].parse::<i64>().unwrap())
    }

    pub async fn person_id(&self, holder: Holder) -> String {
        self.id_in(&format!("person WHERE national_id = '{}'", holder.id)).await
    }

    pub async fn unit_id(&self, name: &str) -> String {
        self.id_in(&format!("unit WHERE name = '{name}'")).await
    }

    /// A person's page in the office.
    pub async fn page_of(&self, holder: Holder) -> String {
        format!("/office/people/{}", self.person_id(holder).await)
    }

    /// The day that many days from now.
    pub fn day(&self, from_now: u32) -> String {
        (self.clock.now() + DAY * from_now).date()
    }
}

impl Visit<'_> {
    pub async fn office_token(&self) -> String {
        self.open("/office").await.attribute("[name=csrf]", "value").unwrap()
    }

    /// Posts these fields with the office's token.
    pub async fn post(&self, address: &str, fields: &[(&str, &str)]) -> Page {
        let token = self.office_token().await;
        let request = self.browser.request(Method::POST, address).unwrap();
        Page::load(request.form(&[fields, &[("csrf", &token)]].concat())).await.unwrap()
    }

    /// Posts a file as a browser does.
    pub async fn upload(&self, fields: &[(&str, &str)], file: &str) -> Page {
        let part = |name: &str, more: &str, value: &str| {
            format!(
                "--BOUNDARY\r\nContent-Disposition: form-data; name=\"{name}\"{more}\r\n\r\n{value}\r\n"
            )
        };
        let fields: String = fields.iter().map(|(name, value)| part(name, "", value)).collect();
        let body = fields + &part("file", "; filename=\"people.csv\"", file) + "--BOUNDARY--\r\n";
        let request = self.browser.request(Method::POST, "/office/import").unwrap();
        let request = request.header("content-type", "multipart/form-data; boundary=BOUNDARY");
        Page::load(request.body(body)).await.unwrap()
    }

    /// The names that a search finds.
    pub async fn search(&self, words: &str) -> Vec<String> {
        self.post("/office/search", &[("words", words)]).await.texts("#found tbody th")
    }
}
