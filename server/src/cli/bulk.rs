//! What the commands for many people share: the flags that pick them, and the report.

use anyhow::Result;
use cardpass_admin::operations::Principal;
use cardpass_admin::operations::bulk::{self, Action, Bulk, Left, Report};
use cardpass_domain::bulk_mail;
use cardpass_domain::people::listing::{Filter, Phones, RequestState, Standing};
use cardpass_domain::people::unit::UnitName;
use serde_json::json;

use super::context::Context;
use super::lookup;

/// A unit's or a source's people.
#[derive(clap::Args)]
pub struct Group {
    /// Only the people whom this source lists: a file's --source, a SCIM source, ldap or office
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// Only the people of this unit and of those below it
    #[arg(long)]
    unit: Option<UnitName>,
}

/// The flags of a list of people.
#[derive(clap::Args)]
pub struct Filters {
    #[command(flatten)]
    group: Group,
    /// Only those with an active phone (yes), without one (no), or with one reported lost (lost)
    #[arg(long)]
    phone: Option<Phones>,
    /// Only those whose request is: none, filed, approved, returned or rejected
    #[arg(long, value_name = "STATE")]
    request: Option<RequestState>,
    /// Only those who are: active, suspended, locked or deleted
    #[arg(long)]
    standing: Option<Standing>,
    /// Only those who have been invited (yes), or have not (no)
    #[arg(long, value_name = "YES_OR_NO", hide_possible_values = true)]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    invited: Option<bool>,
}

/// The flags by which a command takes everybody who matches, in place of one person.
#[derive(clap::Args)]
pub struct All {
    /// Everybody who matches --source and --unit
    #[arg(long)]
    pub all: bool,
    /// Only the people whom this source lists: a file's --source, a SCIM source, ldap or office
    #[arg(long, value_name = "NAME", requires = "all")]
    source: Option<String>,
    /// Only the people of this unit and of those below it
    #[arg(long, requires = "all")]
    unit: Option<UnitName>,
    /// Count them, and change nothing
    #[arg(long, requires = "all")]
    dry_run: bool,
}

impl Group {
    pub async fn read(self, operator: &Principal) -> Result<Filter> {
        let unit = lookup::find_unit(operator, self.unit.as_ref()).await?;
        Ok(Filter { unit: Some(unit), source: self.source, ..Filter::default() })
    }
}

impl Filters {
    pub async fn read(self, operator: &Principal) -> Result<Filter> {
        let Self { group, phone, request, standing, invited } = self;
        Ok(Filter { phone, request, standing, is_invited: invited, ..group.read(operator).await? })
    }
}

impl All {
    /// Takes the action, and says what came of it.
    pub async fn apply(
        self,
        action: Action,
        operator: &Principal,
        context: &mut Context<'_>,
    ) -> Result<()> {
        let Self { source, unit, dry_run, .. } = self;
        let verb = match action {
            Action::File => "filed",
            Action::Approve { .. } => "approved",
            Action::Return(_) => "returned",
            Action::Reject(_) => "rejected",
            Action::Invite { .. } => "invited",
            Action::Lift(_) => "lifted",
        };
        let filter = Group { source, unit }.read(operator).await?;
        let bulk = Bulk { action, filter, is_dry: dry_run, as_of: None };
        let report = bulk::apply(operator, &bulk).await?;

        let mut json = json!(report);
        json[verb] = report.done.into();
        json["dry_run"] = dry_run.into();
        let lead = if dry_run { "Nothing has changed. It would be" } else { "Done" };
        context.say(&json, format!("{lead}: {} {verb}.{}", report.done, describe_rest(&report)))?;

        let waiting = bulk_mail::backlog(&mut operator.app().read()).await?;
        if waiting > 0 && !dry_run {
            let pace = operator.app().settings().mail.bulk_mail_per_minute;
            context.note(format!("{waiting} mails wait. The server sends {pace} a minute."));
        }
        Ok(())
    }
}

fn describe_rest(report: &Report) -> String {
    let mut text = String::new();
    for (why, count) in &report.left {
        let why = match why {
            Left::Incomplete => {
                let fields = report.missing.iter().map(|(field, count)| format!("{count} {field}"));
                let fields = fields.collect::<Vec<_>>().join(", ");
                format!("data is missing that the setting required_data asks for ({fields})")
            }
            Left::SelfDeclared => {
                "their data is their own word; once it is checked, add --self-declared".into()
            }
            Left::SharedEmail => "another person has their e-mail address; approve each".into(),
            Left::Barred => "they are suspended, locked or deleted".into(),
            Left::NoEmail => "they have no e-mail address".into(),
            Left::Misconduct => "they are suspended for misconduct; lift that for each".into(),
            Left::Ended => "their last affiliation has ended".into(),
            Left::OutOfReach => "they are staff of a higher unit".into(),
            Left::Changed => "they changed meanwhile".into(),
        };
        text += &format!("\n{count} left, since {why}.");
    }
    if report.without_email > 0 {
        text += &format!("\n{} have no e-mail address, and are not told.", report.without_email);
    }
    text
}
