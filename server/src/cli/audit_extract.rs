//! The part of `cardpass audit export` that picks events by a filter.

use anyhow::{Context as _, Result};
use cardpass_admin::operations::{Principal, log, people, relying_parties, staff};
use cardpass_domain::audit::search::{Cursor, Filter};
use cardpass_domain::audit::{End, Kind, Range};
use cardpass_domain::ids::PersonId;

use super::context::Context;
use super::lookup;

const PAGE: u32 = 1000;

#[derive(clap::Args)]
#[group(multiple = true, conflicts_with = "follow")]
pub struct Filters {
    /// Only events about this person: a national id, a user name, or the id that events have
    #[arg(long, value_name = "ID")]
    person: Option<String>,
    /// Only events caused by the member of staff with this national id
    #[arg(long, value_name = "ID")]
    staff: Option<String>,
    /// Only events caused by the API key of this name
    #[arg(long, value_name = "NAME", conflicts_with = "staff")]
    api_key: Option<String>,
    /// Only events that involve the relying party with this name or id
    #[arg(long, value_name = "NAME")]
    party: Option<String>,
    /// Only events of this kind, such as record_viewed
    #[arg(long)]
    kind: Option<String>,
}

impl Filters {
    pub fn is_empty(&self) -> bool {
        let Self { person, staff, api_key, party, kind } = self;
        [person, staff, api_key, party, kind].iter().all(|flag| flag.is_none())
    }

    /// Prints the events that match. They have gaps, so they carry no seal.
    pub async fn export(
        self,
        range: Range,
        with_details: bool,
        operator: &Principal,
        context: &mut Context<'_>,
    ) -> Result<()> {
        let mut filter = self.read(operator).await?;
        let mut cursor = Cursor::After(0);
        let mut last = i64::MAX;
        match range.from {
            Some(End::Event(id)) => cursor = Cursor::After(id - 1),
            Some(End::Time(time)) => filter.since = Some(time),
            None => {}
        }
        match range.to {
            Some(End::Event(id)) => last = id,
            Some(End::Time(time)) => filter.until = Some(time),
            None => {}
        }

        let mut count = 0;
        loop {
            let (events, next) = log::search_named(operator, &filter, cursor, PAGE).await?;
            for mut event in events.into_iter().filter(|event| event.entry.id <= last) {
                event.entry.details = event.entry.details.filter(|_| with_details);
                let mut line = serde_json::to_value(&event.entry)?;
                if with_details && let Some(name) = event.by {
                    line["actor_name"] = name.into();
                }
                writeln!(context.console.out, "{line}")?;
                count += 1;
            }
            match next {
                Some(next) if next.id() < last => cursor = next,
                _ => break,
            }
        }
        context.console.out.flush()?;
        context.note(format!(
            "Events that match: {count}. `audit verify` needs an export without a filter."
        ));
        Ok(())
    }

    async fn read(self, operator: &Principal) -> Result<Filter> {
        let mut filter = Filter::default();
        if let Some(typed) = self.person {
            // An erased person's events can still be found by the id that they have.
            let registered = people::resolve(operator, &typed).await?.map(|person| person.id);
            let person = registered.or(typed.parse::<PersonId>().ok());
            filter.person =
                Some(person.with_context(|| format!("{typed:?} is not in the register"))?);
        }
        if let Some(typed) = self.staff {
            let id = lookup::national_id(operator, &typed)?;
            let member = staff::find(operator, &id).await?;
            let member = member.with_context(|| format!("{id} has no staff account"))?;
            filter.actor = Some(format!("staff:{}", member.id));
        }
        if let Some(name) = self.api_key {
            filter.actor = Some(format!("key:{name}"));
        }
        if let Some(typed) = self.party {
            filter.party = Some(relying_parties::resolve(operator, &typed).await?);
        }
        if let Some(name) = self.kind {
            let unknown = || format!("no kind of event is called {name:?}");
            filter.kind = Some(Kind::named(&name).with_context(unknown)?);
        }
        Ok(filter)
    }
}
