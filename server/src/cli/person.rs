//! `cardpass person`: adding, changing and listing people.

use std::str::FromStr;

use anyhow::{Context as _, Result, anyhow, ensure};
use cardpass_admin::maintenance::clock;
use cardpass_admin::operations::person_details;
use cardpass_domain::audit::{Event, Kind};
use cardpass_domain::config::PersonField;
use cardpass_domain::ids::AffiliationId;
use cardpass_domain::lifecycle::{self, Urgency};
use cardpass_domain::people::terms::{self, Acceptance};
use cardpass_domain::people::unit::{Tree, UnitName};
use cardpass_domain::people::update::{
    self, AffiliationEntry, Affiliations, Applied, End, Entry, Source, UnitRef,
};
use cardpass_domain::people::{
    self, Document, Email, Handle, Organisation, Particulars, Person, Proof, Username, affiliation,
};
use cardpass_domain::{AppState, Connection};
use cardpass_pki::NationalId;
use cardpass_store::named::{Unnamed, is_same_name};
use jiff::civil::Date;
use serde_json::{Value, json};

use super::context::{Context, begin, operator};
use super::provision::Flags;
use super::{help_desk, import, sync};

const PAGE: u32 = 1000;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Register a person
    Add {
        /// The national id, such as HR-12345678903, or the bare number
        id: String,
        #[command(flatten)]
        fields: Fields,
    },
    /// Change the given fields of a person; a new e-mail address needs `request approve` again
    Update {
        /// The national id or the user name
        id: String,
        #[command(flatten)]
        fields: Fields,
        /// Empty a field: given_name, family_name, email, born, address, document, username or organisation
        #[arg(long, value_name = "FIELD")]
        clear: Vec<Cleared>,
        /// End the affiliation with this id, which `person show` prints
        #[arg(long, value_name = "ID", conflicts_with = "affiliation")]
        end_affiliation: Option<AffiliationId>,
    },
    /// Add and change people from a CSV or XLSX file
    Import(import::Import),
    /// Add, change and close people as the LDAP directory lists them
    Sync(Flags),
    /// Print everybody as a JSON array
    List,
    /// Print each wording of the terms that a person accepted, and when, as a JSON array
    Terms {
        /// The national id or the user name
        id: String,
    },
    #[command(flatten)]
    HelpDesk(help_desk::Command),
}

/// A field that `--clear` empties.
#[derive(Clone)]
pub enum Cleared {
    GivenName,
    FamilyName,
    Other(PersonField),
}

impl FromStr for Cleared {
    type Err = Unnamed;

    fn from_str(name: &str) -> Result<Self, Unnamed> {
        match name.parse() {
            Ok(datum) => Ok(Self::Other(datum)),
            Err(_) if is_same_name(name, "given_name") => Ok(Self::GivenName),
            Err(_) if is_same_name(name, "family_name") => Ok(Self::FamilyName),
            Err(Unnamed(others)) => {
                Err(Unnamed([vec!["given_name", "family_name"], others].concat()))
            }
        }
    }
}

#[derive(clap::Args)]
pub struct Fields {
    /// As in the identity document
    #[arg(long, value_parser = people::name)]
    given_name: Option<String>,
    /// As in the identity document
    #[arg(long, value_parser = people::name)]
    family_name: Option<String>,
    /// Where codes and notices go
    #[arg(long)]
    email: Option<Email>,
    /// The date of birth, such as 1985-01-31
    #[arg(long, value_name = "DATE")]
    born: Option<String>,
    /// The home address, on one line
    #[arg(long, value_parser = people::home_address)]
    address: Option<String>,
    /// id-card:NUMBER or passport:NUMBER
    #[arg(long)]
    document: Option<Document>,
    /// Another name by which relying parties may ask for the person
    #[arg(long)]
    username: Option<Username>,
    /// Their unit, or that of --affiliation, such as "Zagreb/First school"; a new one is added
    #[arg(long)]
    unit: Option<UnitName>,
    /// Add or change an affiliation: employee, associate, student or guest
    #[arg(long, value_name = "KIND")]
    affiliation: Option<affiliation::Kind>,
    /// Its last day [default: none for an employee, else after assumed_affiliation_days]
    #[arg(long, value_name = "DATE", requires = "affiliation")]
    until: Option<Date>,
    /// Who answers for it
    #[arg(long, value_parser = people::name, requires = "affiliation")]
    sponsor: Option<String>,
    /// Make it the primary one
    #[arg(long, requires = "affiliation")]
    primary: bool,
    /// The organisation to which they are tied
    #[arg(long, value_name = "NAME", value_parser = people::name)]
    organisation: Option<String>,
    /// Its legal status
    #[arg(long, value_name = "TEXT", value_parser = people::name, requires = "organisation")]
    organisation_status: Option<String>,
    /// Its number
    #[arg(long, value_name = "NUMBER", value_parser = people::name, requires = "organisation")]
    organisation_number: Option<String>,
    /// Its address
    #[arg(long, value_name = "ADDRESS", value_parser = people::home_address, requires = "organisation")]
    organisation_address: Option<String>,
    /// A proof about it that was seen: exists, belongs or represents
    #[arg(long, requires = "organisation")]
    proof: Vec<Proof>,
}

pub async fn run(command: Command, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let mut source = Source::direct();
    source.may_add_units = true;
    let entry = match command {
        Command::Import(file) => return import::run(file, app, context).await,
        Command::Sync(flags) => return sync::run(&flags, app, context).await,
        Command::List => return list(app, context).await,
        Command::Terms { id } => return accepted_terms(id, app, context).await,
        Command::HelpDesk(command) => return help_desk::run(command, app, context).await,
        Command::Add { id, fields } => {
            source.only_adds = true;
            fields.entry(national_id(&id, app)?, app)?
        }
        Command::Update { id, fields, clear, end_affiliation } => {
            let mut entry =
                fields.entry(find(&mut app.read(), id).await?.record.national_id, app)?;
            for field in clear {
                match field {
                    Cleared::GivenName => _ = entry.given_name.get_or_insert_default(),
                    Cleared::FamilyName => _ = entry.family_name.get_or_insert_default(),
                    Cleared::Other(datum) => entry.cleared.push(datum),
                }
            }
            entry.affiliations = end_affiliation.map_or(entry.affiliations, Affiliations::EndOne);
            entry
        }
    };
    let mut change = begin(app).await?;
    let (person, applied) = update::apply(&mut change, entry, &source).await?;
    ensure!(applied != Applied::Skipped, "{} is deleted; see `person restore`", named(&person));
    change.commit().await?;
    if applied == Applied::Unchanged {
        person_details::record_view((app, &operator()), [person.id], "entry").await?;
    }
    let verb = match applied {
        Applied::Added => "Added",
        Applied::Unchanged => "Nothing differs for",
        _ => "Changed",
    };
    let tree = Tree::load(&mut app.read()).await?;
    context.say(&person_details::listed(&person, &tree), format!("{verb} {}.", named(&person)))
}

impl Fields {
    fn entry(self, national_id: NationalId, app: &AppState) -> Result<Entry> {
        let Self { given_name, family_name, email, address, document, username, sponsor, .. } =
            self;
        let born = self.born.map(|typed| people::born(&typed, app.now())).transpose();
        let organisation = self.organisation.map(|name| Organisation {
            name,
            legal_status: self.organisation_status,
            number: self.organisation_number,
            address: self.organisation_address,
            proofs: self.proof,
        });
        let (born, organisation) =
            (born.context("--born cannot be used")?, organisation.map(Box::new));
        let particulars = Particulars { born, address, document, organisation };
        let (unit, end) =
            (self.unit.map(UnitRef::Name), self.until.map_or(End::Unsaid, End::After));
        let (unit, affiliations) = match self.affiliation {
            None => (unit, Affiliations::Unsaid),
            kind => (
                None,
                Affiliations::One(AffiliationEntry {
                    kind,
                    unit,
                    end,
                    sponsor,
                    is_primary: self.primary,
                }),
            ),
        };
        Ok(Entry {
            username,
            given_name,
            family_name,
            email,
            particulars,
            unit,
            affiliations,
            ..Entry::new(national_id)
        })
    }
}

async fn accepted_terms(id: String, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let person = look_at(id, "terms", app).await?;
    let accepted = terms::acceptances(&mut app.read(), person.id).await?;
    context.print(format!("{:#}", Value::from_iter(accepted.iter().map(Acceptance::to_json))))
}

pub async fn look_at(id: String, how: &str, app: &AppState) -> Result<Person> {
    let person = find(&mut app.read(), id).await?;
    person_details::record_view((app, &operator()), [person.id], how).await?;
    Ok(person)
}

/// The view is on record before anything is shown (R13).
async fn list(app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let mut change = begin(app).await?;
    change.record(Event::new(Kind::PeopleListed));
    change.commit().await?;

    let (out, mut last, tree) =
        (&mut context.console.out, None, Tree::load(&mut app.read()).await?);
    write!(out, "[")?;
    loop {
        let people = people::page(&mut app.read(), last.as_ref(), PAGE).await?;
        if people.is_empty() {
            return context.print(if last.is_some() { "\n]" } else { "]" });
        }
        for person in people {
            write!(
                out,
                "{}\n{}",
                if last.is_some() { "," } else { "" },
                person_details::listed(&person, &tree)
            )?;
            last = Some(person.record.national_id);
        }
    }
}

pub async fn run_calendar(app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let mut change = begin(app).await?;
    clock::confirm(&mut change).await?;
    change.commit().await?;
    let people = lifecycle::run_calendar(app, &operator()).await?;
    lifecycle::rewrite_erased(app, Urgency::Now).await?;
    context.say(&json!({"people": people}), format!("People for whom a step was due: {people}."))
}

pub fn national_id(typed: &str, app: &AppState) -> Result<NationalId> {
    NationalId::parse(typed, &app.settings().issuer.country)
        .with_context(|| format!("{typed:?} cannot be used"))
}

pub async fn find(conn: &mut Connection, typed: String) -> Result<Person> {
    let handle = Handle::new(typed, &conn.settings().issuer.country)?;
    let id = people::named(conn, handle.typed()).await?;
    let id = id.ok_or_else(|| anyhow!("{:?} is not in the register", handle.typed()))?;
    Ok(people::get(conn, id).await?)
}

pub fn named(person: &Person) -> String {
    format!("{} ({})", person.full_name(), person.record.national_id)
}
