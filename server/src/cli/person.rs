//! `cardpass person`: adding, changing and listing people.

use std::str::FromStr;

use anyhow::{Context as _, Result};
use cardpass_admin::operations::Principal;
use cardpass_admin::operations::bulk::Action;
use cardpass_admin::operations::people::{self, Saved};
use cardpass_domain::config::PersonField;
use cardpass_domain::ids::AffiliationId;
use cardpass_domain::people::invitation::{DEFAULT_REMINDERS, MAX_REMINDERS};
use cardpass_domain::people::listing::Filter;
use cardpass_domain::people::terms::Acceptance;
use cardpass_domain::people::unit::UnitName;
use cardpass_domain::people::update::{AffiliationEntry, Affiliations, Applied, End, UnitRef};
use cardpass_domain::people::{
    Document, Email, Organisation, Particulars, Proof, Username, affiliation, born, home_address,
    name,
};
use cardpass_store::named::{Unnamed, is_same_name};
use cardpass_system::clock::Time;
use jiff::civil::Date;
use serde_json::Value;

use super::bulk::{All, Filters};
use super::context::Context;
use super::lookup::{self, find_person};
use super::provision::Flags;
use super::{help_desk, import, sync};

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
    /// Print everybody, or those who match, as a JSON array
    List(Filters),
    /// Mail an invitation to the approved people who have no phone and were not invited before
    #[command(mut_arg("all", |all| all.required(true)))]
    Invite {
        #[command(flatten)]
        all: All,
        /// How many weekly reminders follow, until the person adds a phone
        #[arg(long, default_value_t = DEFAULT_REMINDERS, value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_REMINDERS)))]
        reminders: u32,
        /// Also those who were invited before
        #[arg(long)]
        again: bool,
    },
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
            Ok(field) => Ok(Self::Other(field)),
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
    #[arg(long, value_parser = name)]
    given_name: Option<String>,
    /// As in the identity document
    #[arg(long, value_parser = name)]
    family_name: Option<String>,
    /// Where codes and notices go
    #[arg(long)]
    email: Option<Email>,
    /// The date of birth, such as 1985-01-31
    #[arg(long, value_name = "DATE")]
    born: Option<String>,
    /// The home address, on one line
    #[arg(long, value_parser = home_address)]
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
    #[arg(long, value_parser = name, requires = "affiliation")]
    sponsor: Option<String>,
    /// Make it the primary one
    #[arg(long, requires = "affiliation")]
    primary: bool,
    /// The organisation to which they are tied
    #[arg(long, value_name = "NAME", value_parser = name)]
    organisation: Option<String>,
    /// Its legal status
    #[arg(long, value_name = "TEXT", value_parser = name, requires = "organisation")]
    organisation_status: Option<String>,
    /// Its number
    #[arg(long, value_name = "NUMBER", value_parser = name, requires = "organisation")]
    organisation_number: Option<String>,
    /// Its address
    #[arg(long, value_name = "ADDRESS", value_parser = home_address, requires = "organisation")]
    organisation_address: Option<String>,
    /// A proof about it that was seen: exists, belongs or represents
    #[arg(long, requires = "organisation")]
    proof: Vec<Proof>,
}

pub async fn run(command: Command, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let now = operator.app().now();
    match command {
        Command::Add { id, fields } => {
            let national_id = lookup::national_id(operator, &id)?;
            let saved = people::add(operator, national_id, fields.read(now)?).await?;
            show_saved(saved, operator, context).await
        }
        Command::Update { id, fields, clear, end_affiliation } => {
            let person = find_person(operator, &id).await?;
            let mut fields = fields.read(now)?;
            for field in clear {
                field.clear(&mut fields);
            }
            if let Some(affiliation) = end_affiliation {
                fields.affiliations = Affiliations::EndOne(affiliation);
            }
            let saved = people::update(operator, person.id, fields, None).await?;
            show_saved(saved, operator, context).await
        }
        Command::Import(file) => import::run(file, operator, context).await,
        Command::Sync(flags) => sync::run(&flags, operator, context).await,
        Command::List(filters) => list(filters.read(operator).await?, operator, context).await,
        Command::Invite { all, reminders, again } => {
            all.apply(Action::Invite { reminders, is_repeat: again }, operator, context).await
        }
        Command::Terms { id } => {
            let person = find_person(operator, &id).await?;
            let accepted = people::accepted_terms(operator, person.id).await?;
            let json: Value = accepted.iter().map(Acceptance::to_json).collect();
            context.print(format!("{json:#}"))
        }
        Command::HelpDesk(command) => help_desk::run(command, operator, context).await,
    }
}

async fn show_saved(saved: Saved, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let Saved { mut person, applied } = saved;
    if applied == Applied::Unchanged {
        // No change is on record, so the view of the record must be.
        person = people::show_entry(operator, person.id).await?;
    }
    if let Some(email) = &person.record.email {
        help_desk::warn_if_shared(email, person.id, operator, context).await?;
    }
    let verb = match applied {
        Applied::Added => "Added",
        Applied::Unchanged => "Nothing differs for",
        _ => "Changed",
    };
    let json = people::summary(&person, &lookup::units(operator).await?);
    context.say(&json, format!("{verb} {}.", person.label()))
}

/// Prints each page as it comes, so that the memory needed does not grow with the number of people.
async fn list(filter: Filter, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let mut everybody = people::list(operator, filter).await?;
    let tree = lookup::units(operator).await?;
    let mut separator = "";
    write!(context.console.out, "[")?;
    loop {
        let page = everybody.next_page().await?;
        if page.is_empty() {
            return context.print(if separator.is_empty() { "]" } else { "\n]" });
        }
        for listed in page {
            let mut json = people::summary(&listed.person, &tree);
            json["request"] = listed.request.name().into();
            json["invited"] = listed.is_invited.into();
            json["has_phone"] = listed.has_phone.into();
            write!(context.console.out, "{separator}\n{json}")?;
            separator = ",";
        }
    }
}

impl Cleared {
    /// A value that another flag gives for the field goes before this.
    fn clear(self, fields: &mut people::Fields) {
        match self {
            Self::GivenName => _ = fields.given_name.get_or_insert_default(),
            Self::FamilyName => _ = fields.family_name.get_or_insert_default(),
            Self::Other(field) => fields.cleared.push(field),
        }
    }
}

impl Fields {
    fn read(self, now: Time) -> Result<people::Fields> {
        let born = self.born.map(|typed| born(&typed, now)).transpose();
        let organisation = self.organisation.map(|name| Organisation {
            name,
            legal_status: self.organisation_status,
            number: self.organisation_number,
            address: self.organisation_address,
            proofs: self.proof,
        });
        let mut fields = people::Fields {
            given_name: self.given_name,
            family_name: self.family_name,
            email: self.email,
            username: self.username,
            unit: self.unit.map(UnitRef::Name),
            particulars: Particulars {
                born: born.context("--born cannot be used")?,
                address: self.address,
                document: self.document,
                organisation: organisation.map(Box::new),
            },
            ..people::Fields::default()
        };
        if self.affiliation.is_some() {
            fields.affiliations = Affiliations::One(AffiliationEntry {
                kind: self.affiliation,
                unit: fields.unit.take(),
                end: self.until.map_or(End::Unsaid, End::After),
                sponsor: self.sponsor,
                is_primary: self.primary,
            });
        }
        Ok(fields)
    }
}
