//! The relying parties. They serve the whole issuer, so only its administrators manage them.

use std::time::Duration;

use askama::Template;
use axum::extract::RawQuery;
use axum::response::IntoResponse;
use cardpass_domain::audit::Change;
use cardpass_domain::ids::PartyId;
use cardpass_domain::relying_parties::keys::{self, Issued, Live, MAX_OVERLAP_HOURS};
use cardpass_domain::relying_parties::{self, Factors, Party, PartyError, Rule, RuleError};
use cardpass_domain::staff::Permission;
use cardpass_protocol::Level;

use super::visitor::{InOffice, Posted};
use crate::pages::{Answer, Answers, Field, Id, Mistake, Page, Problem, Question, go_to, render};

const LIST: &str = "/office/parties";

#[derive(Template)]
#[template(path = "office/parties.html")]
struct List {
    page: Page,
    parties: Vec<(Party, Vec<Live>)>,
}

#[derive(Template)]
#[template(path = "office/keys.html")]
struct Keys {
    page: Page,
    keys: Vec<(&'static str, String)>,
}

pub async fn list(me: InOffice, RawQuery(query): RawQuery) -> Answer {
    me.scope(Permission::ManageParties)?;
    let (conn, mut parties) = (&mut me.read(), Vec::new());
    for party in relying_parties::list(conn).await? {
        let keys = keys::live(conn, party.id).await?;
        parties.push((party, keys));
    }
    Ok(render(&List { page: me.page().reporting(query.as_deref(), &["done-saved"]), parties }))
}

async fn find(me: &InOffice, id: PartyId) -> Result<Party, Problem> {
    me.scope(Permission::ManageParties)?;
    relying_parties::by_id(&mut me.read(), id).await?.ok_or(Problem::NotFound)
}

async fn begin(me: &InOffice) -> Result<Change, Problem> {
    me.scope(Permission::ManageParties)?;
    Ok(Change::begin(&me.app, me.actor.clone()).await?)
}

fn question(page: Page, id: Option<PartyId>, answers: &Answers) -> Question {
    let mut fields = Vec::new();
    for &rule in Rule::ALL {
        let (name, hint) = (rule.name(), || vec![page.of("party-hint", rule.name())]);
        match rule {
            Rule::RedirectUris => fields.push(Field::heading("of-oidc")),
            Rule::Radius => fields.push(Field::heading("of-relayed")),
            _ => {}
        }
        fields.push(match rule {
            Rule::MinLevel => {
                let levels = [Level::Low, Level::Substantial, Level::High];
                answers.field(name, Field::list).with_options(
                    levels.map(|it| (it.to_string(), page.t_with("level", "level", it.name()))),
                )
            }
            Rule::Radius | Rule::Privacyidea => {
                let names = ["off"].into_iter().chain(Factors::ALL.iter().map(|it| it.name()));
                answers
                    .field(name, Field::list)
                    .with_options(names.map(|it| (it.to_owned(), page.of("factors", it))))
            }
            _ if rule.is_switch() => answers.field(name, Field::tick),
            _ if rule.is_list() => answers.field(name, Field::lines).with_hints(hint()),
            _ => answers.field(name, Field::text),
        });
    }
    let question = match id {
        None => Question::new(page, "add-party", format!("{LIST}/new")),
        Some(id) => Question::new(page, "change-party", format!("{LIST}/{id}")),
    };
    question.fields(fields).link("action-cancel", LIST)
}

pub async fn get_new(me: InOffice) -> Answer {
    me.scope(Permission::ManageParties)?;
    let answers =
        Answers(vec![(Rule::Rate.to_string(), relying_parties::DEFAULT_RATE.to_string())]);
    Ok(question(me.page(), None, &answers).into_response())
}

pub async fn get(me: InOffice, Id(id): Id<PartyId>) -> Answer {
    let party = find(&me, id).await?;
    let answers =
        Answers(Rule::ALL.iter().map(|&rule| (rule.to_string(), party.get(rule))).collect());
    Ok(question(me.page(), Some(id), &answers).into_response())
}

pub async fn post_new(Posted(me, answers): Posted) -> Answer {
    save(&me, None, &answers).await
}

pub async fn post(Id(id): Id<PartyId>, Posted(me, answers): Posted) -> Answer {
    save(&me, Some(id), &answers).await
}

async fn save(me: &InOffice, id: Option<PartyId>, answers: &Answers) -> Answer {
    let rules =
        Vec::from_iter(Rule::ALL.iter().map(|&rule| (rule, answers.get(rule.name()).to_owned())));
    let mut change = begin(me).await?;
    let saved = match id {
        Some(id) => relying_parties::update(&mut change, id, &rules).await,
        None => relying_parties::add(&mut change, &rules).await,
    };
    let mistake = match saved {
        Ok((party, issued)) => return finish(me, change, &party, &issued).await,
        Err(PartyError::Rule(rule, cause)) => mistake(rule, cause),
        Err(PartyError::Exists(_)) => Mistake("name", "party-wrong.exists"),
        Err(other) => return Err(problem(other)),
    };
    Ok(question(me.page(), id, answers).mistaken(mistake))
}

fn mistake(rule: Rule, cause: RuleError) -> Mistake {
    let message = match cause {
        RuleError::Text(cause) => return Mistake::of(rule.name(), &cause.into()),
        RuleError::Choice(_) => "party-wrong.choice",
        RuleError::Number => "party-wrong.number",
        RuleError::Address => "party-wrong.address",
        RuleError::Certificate => "party-wrong.certificate",
        RuleError::Uri => "party-wrong.uri",
        RuleError::TooMany => "wrong.long",
        RuleError::NeedsAddresses => "party-wrong.needs-addresses",
        RuleError::NeedsOrigin => "party-wrong.needs-origin",
        RuleError::NeedsPkce => "party-wrong.needs-pkce",
        RuleError::CannotShow => "party-wrong.cannot-show",
    };
    Mistake(rule.name(), message)
}

fn problem(error: PartyError) -> Problem {
    match error {
        PartyError::Internal(fault) => fault.into(),
        _ => Problem::NotFound,
    }
}

/// New keys are in this answer alone, so it is no redirect.
async fn finish(me: &InOffice, change: Change, party: &Party, issued: &[Issued]) -> Answer {
    change.commit().await?;
    if issued.is_empty() {
        return go_to(&format!("{LIST}?done-saved"));
    }
    let keys = [("client_id", party.id.to_string())]
        .into_iter()
        .chain(issued.iter().map(|key| key.shown(&me.read())));
    Ok(render(&Keys { page: me.page().with("party", &party.name), keys: keys.collect() }))
}

fn rotation(me: &InOffice, party: &Party, hours: &str) -> Question {
    let page = me.page().with("party", &party.name).with_count("most", MAX_OVERLAP_HOURS);
    let question = Question::new(page, "rotate-keys", format!("{LIST}/{}/rotate", party.id));
    question.field(Field::text("hours", hours)).link("action-cancel", LIST)
}

pub async fn get_rotate(me: InOffice, Id(id): Id<PartyId>) -> Answer {
    Ok(rotation(&me, &find(&me, id).await?, "24").into_response())
}

pub async fn rotate(Id(id): Id<PartyId>, Posted(me, answers): Posted) -> Answer {
    let (party, typed) = (find(&me, id).await?, answers.get("hours"));
    let Some(hours) = typed.trim().parse().ok().filter(|&it: &u32| it <= MAX_OVERLAP_HOURS) else {
        return Ok(rotation(&me, &party, typed)
            .mistake("hours", "rotate-keys.wrong")
            .into_response());
    };
    let mut change = begin(&me).await?;
    let issued = keys::rotate(&mut change, id, None, Duration::from_hours(hours.into()))
        .await
        .map_err(problem)?;
    finish(&me, change, &party, &issued).await
}

pub async fn get_disable(me: InOffice, Id(id): Id<PartyId>) -> Answer {
    let page = me.page().with("party", find(&me, id).await?.name);
    let question = Question::new(page, "disable-party", format!("{LIST}/{id}/disable"));
    Ok(question.drastic().link("action-cancel", LIST).into_response())
}

pub async fn disable(Id(id): Id<PartyId>, Posted(me, _): Posted) -> Answer {
    set_disabled(&me, id, true).await
}

pub async fn enable(Id(id): Id<PartyId>, Posted(me, _): Posted) -> Answer {
    set_disabled(&me, id, false).await
}

async fn set_disabled(me: &InOffice, id: PartyId, is_disabled: bool) -> Answer {
    let mut change = begin(me).await?;
    let party =
        relying_parties::set_disabled(&mut change, id, is_disabled).await.map_err(problem)?;
    finish(me, change, &party, &[]).await
}
