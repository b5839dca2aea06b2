//! The relying parties, their rules and their keys.

use std::time::Duration;

use askama::Template;
use axum::extract::RawQuery;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_admin::operations::AdminError;
use cardpass_admin::operations::relying_parties::{self, PartyDetails, Rotation, SavedParty};
use cardpass_domain::ids::PartyId;
use cardpass_domain::relying_parties::keys::MAX_OVERLAP_HOURS;
use cardpass_domain::relying_parties::refused_calls::RefusedCall;
use cardpass_domain::relying_parties::{DEFAULT_RATE, Factors, PartyError, Rule, RuleError};
use cardpass_domain::staff::Permission;
use cardpass_protocol::Level;

use super::refusals::changed_meanwhile;
use super::staff_session::{InOffice, Posted};
use crate::pages::Action;
use crate::pages::{Answer, Answers, Field, Id, Mistake, Page, Problem, Question, go_to, render};

const LIST: &str = "/office/parties";

#[derive(Template)]
#[template(path = "office/parties.html")]
struct PartiesPage {
    page: Page,
    parties: Vec<PartyDetails>,
}

#[derive(Template)]
#[template(path = "office/keys.html")]
struct KeysPage {
    page: Page,
    /// Each key's name and text.
    keys: Vec<(&'static str, String)>,
}

pub async fn list(me: InOffice, RawQuery(query): RawQuery) -> Answer {
    let parties = relying_parties::list(&me.principal).await?;
    Ok(render(&PartiesPage {
        page: me.page().reporting(query.as_deref(), &["done-saved"]),
        parties,
    }))
}

pub async fn get_new(me: InOffice) -> Answer {
    me.principal.require(Permission::ManageParties)?;
    let mut answers = Answers::default();
    answers.set(Rule::Rate.name(), Some(DEFAULT_RATE));
    Ok(rules_form(me.page(), None, &answers).into_response())
}

pub async fn post_new(Posted(me, answers): Posted) -> Answer {
    match relying_parties::add(&me.principal, &read_rules(&answers)).await {
        Ok(saved) => show_saved(&me, &saved),
        Err(error) => Ok(rules_form(me.page(), None, &answers).mistaken(mistake_for(error)?)),
    }
}

pub async fn get(me: InOffice, Id(id): Id<PartyId>) -> Answer {
    let PartyDetails { party, version, refused_calls, .. } =
        relying_parties::show(&me.principal, id).await?;
    let mut answers =
        Answers(Rule::ALL.iter().map(|&rule| (rule.to_string(), party.get(rule))).collect());
    answers.set("stamp", Some(version));
    let page = me.page();
    let warnings: Vec<String> = refused_calls.iter().map(|call| describe(&page, call)).collect();
    Ok(rules_form(page, Some(id), &answers).warnings(warnings).into_response())
}

pub async fn post(Id(id): Id<PartyId>, Posted(me, answers): Posted) -> Answer {
    match relying_parties::update(&me.principal, id, &read_rules(&answers), answers.stamp()).await {
        Err(AdminError::ChangedMeanwhile) => changed_meanwhile(&me, format!("{LIST}/{id}")),
        Ok(saved) => show_saved(&me, &saved),
        Err(error) => Ok(rules_form(me.page(), Some(id), &answers).mistaken(mistake_for(error)?)),
    }
}

pub async fn get_rotate(me: InOffice, Id(id): Id<PartyId>) -> Answer {
    Ok(rotation_form(&me, id, "24").await?.into_response())
}

pub async fn rotate(Id(id): Id<PartyId>, Posted(me, answers): Posted) -> Answer {
    let typed = answers.get("hours");
    let Ok(hours @ ..=MAX_OVERLAP_HOURS) = typed.trim().parse::<u32>() else {
        let form = rotation_form(&me, id, typed).await?;
        return Ok(form.mistake("hours", "rotate-keys.wrong").into_response());
    };
    let rotation = Rotation { only: None, overlap: Duration::from_hours(hours.into()) };
    match relying_parties::rotate_keys(&me.principal, id, rotation, answers.stamp()).await {
        // A reload sends the form again, with the version from before its own rotation.
        Err(AdminError::ChangedMeanwhile) => Ok(me.page().notice(
            StatusCode::CONFLICT,
            "not-rotated",
            Action::link("action-back", LIST),
        )),
        saved => show_saved(&me, &saved?),
    }
}

pub async fn get_disable(me: InOffice, Id(id): Id<PartyId>) -> Answer {
    let party = relying_parties::show(&me.principal, id).await?.party;
    let page = me.page().with("party", party.name);
    let question = Question::new(page, "disable-party", format!("{LIST}/{id}/disable"));
    Ok(question.drastic().link("action-cancel", LIST).into_response())
}

pub async fn disable(Id(id): Id<PartyId>, Posted(me, _): Posted) -> Answer {
    show_saved(&me, &relying_parties::set_disabled(&me.principal, id, true).await?)
}

pub async fn enable(Id(id): Id<PartyId>, Posted(me, _): Posted) -> Answer {
    show_saved(&me, &relying_parties::set_disabled(&me.principal, id, false).await?)
}

/// New keys are in this answer alone, so with them it is no redirect.
fn show_saved(me: &InOffice, saved: &SavedParty) -> Answer {
    if saved.new_keys.is_empty() {
        return go_to(&format!("{LIST}?done-saved"));
    }
    let conn = me.app.read();
    let mut keys = vec![("client_id", saved.party.id.to_string())];
    keys.extend(saved.new_keys.iter().map(|key| key.shown(&conn)));
    Ok(render(&KeysPage { page: me.page().with("party", &saved.party.name), keys }))
}

async fn rotation_form(me: &InOffice, id: PartyId, hours: &str) -> Result<Question, Problem> {
    let PartyDetails { party, version, .. } = relying_parties::show(&me.principal, id).await?;
    let page = me.page().with("party", &party.name).with_count("most", MAX_OVERLAP_HOURS);
    let question = Question::new(page, "rotate-keys", format!("{LIST}/{id}/rotate"));
    let fields = [Field::text("hours", hours), Field::hidden("stamp", &version)];
    Ok(question.fields(fields).link("action-cancel", LIST))
}

fn describe(page: &Page, call: &RefusedCall) -> String {
    let arguments = [("time", &*page.time(&call.at)), ("address", &call.address)];
    let why = page.of("why-call_refused", call.reason.name());
    format!("{} {why}", page.t_all("parties.refused-call", &arguments))
}

/// The form for a new party, or for the one with this id.
fn rules_form(page: Page, id: Option<PartyId>, answers: &Answers) -> Question {
    let mut fields = Vec::new();
    for &rule in Rule::ALL {
        match rule {
            Rule::RedirectUris => fields.push(Field::heading("of-oidc")),
            Rule::Radius => fields.push(Field::heading("of-relayed")),
            _ => {}
        }
        fields.push(rule_field(&page, rule, answers));
    }
    let question = match id {
        None => Question::new(page, "add-party", format!("{LIST}/new")),
        Some(id) => Question::new(page, "change-party", format!("{LIST}/{id}"))
            .field(answers.field("stamp", Field::hidden)),
    };
    question.fields(fields).link("action-cancel", LIST)
}

fn rule_field(page: &Page, rule: Rule, answers: &Answers) -> Field {
    let name = rule.name();
    match rule {
        Rule::MinLevel => {
            let levels = [Level::Low, Level::Substantial, Level::High];
            let options = levels
                .map(|level| (level.to_string(), page.t_with("level", "level", level.name())));
            answers.field(name, Field::list).with_options(options)
        }
        Rule::Radius | Rule::Privacyidea => {
            let choices =
                ["off"].into_iter().chain(Factors::ALL.iter().map(|factors| factors.name()));
            let options = choices.map(|choice| (choice.to_owned(), page.of("factors", choice)));
            answers.field(name, Field::list).with_options(options)
        }
        _ if rule.is_switch() => answers.field(name, Field::tick),
        _ if rule.is_list() => {
            answers.field(name, Field::lines).with_hints(vec![page.of("party-hint", name)])
        }
        Rule::BackchannelLogoutUri => {
            answers.field(name, Field::text).with_hints(vec![page.of("party-hint", name)])
        }
        _ => answers.field(name, Field::text),
    }
}

fn read_rules(answers: &Answers) -> Vec<(Rule, String)> {
    Rule::ALL.iter().map(|&rule| (rule, answers.get(rule.name()).to_owned())).collect()
}

fn mistake_for(error: AdminError) -> Result<Mistake, Problem> {
    let (rule, cause) = match error {
        AdminError::Party(PartyError::Rule(rule, cause)) => (rule, cause),
        AdminError::Party(PartyError::Exists(_)) => {
            return Ok(Mistake("name", "party-wrong.exists"));
        }
        other => return Err(other.into()),
    };
    let message = match cause {
        RuleError::Text(cause) => return Ok(Mistake::of(rule.name(), &cause.into())),
        RuleError::Choice(_) => "party-wrong.choice",
        RuleError::Number => "party-wrong.number",
        RuleError::Address => "party-wrong.address",
        RuleError::Certificate => "party-wrong.certificate",
        RuleError::Uri => "party-wrong.uri",
        RuleError::WebUri => "party-wrong.web-uri",
        RuleError::Reply(_) => "party-wrong.reply",
        RuleError::EntraId => "party-wrong.entra-id",
        RuleError::NeedsEntra => "party-wrong.needs-entra",
        RuleError::NeedsSecret => "party-wrong.needs-secret",
        RuleError::NeedsPassword => "party-wrong.needs-password",
        RuleError::NeedsDirectory => "party-wrong.needs-directory",
        RuleError::TooMany => "wrong.long",
        RuleError::NeedsAddresses => "party-wrong.needs-addresses",
        RuleError::NeedsOrigin => "party-wrong.needs-origin",
        RuleError::NeedsPkce => "party-wrong.needs-pkce",
        RuleError::CannotShow => "party-wrong.cannot-show",
    };
    Ok(Mistake(rule.name(), message))
}
