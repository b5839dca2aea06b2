//! Every operation, called as staff and as an API key of every role: inside and outside its unit, on
//! oneself and on a higher rank. No page or command stands between, so this shows that each operation
//! checks its own caller.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;
use std::time::Duration;

use cardpass_admin::operations::bulk::{Action, Bulk};
use cardpass_admin::operations::help_desk::Lift;
use cardpass_admin::operations::import::{FileImport, RunOptions};
use cardpass_admin::operations::people::Fields;
use cardpass_admin::operations::relying_parties::Rotation;
use cardpass_admin::operations::requests::Seen;
use cardpass_admin::operations::requests::Selection;
use cardpass_admin::operations::staff::Grant;
use cardpass_admin::operations::trust::Removal;
use cardpass_admin::operations::{
    AdminError, Principal, alerts, api_keys, audit, bulk, help_desk, import, lifecycle, log,
    people, relying_parties, requests, scim_sources, signing_keys, staff, statistics, trust, units,
};
use cardpass_demo::Holder;
use cardpass_domain::audit::Range;
use cardpass_domain::audit::search::Cursor;
use cardpass_domain::ids::{GrantId, PartyId, PersonId, RequestId, StaffId, UnitId};
use cardpass_domain::lifecycle::NewSuspension;
use cardpass_domain::lifecycle::Restriction;
use cardpass_domain::people::listing::Filter;
use cardpass_domain::people::update::UnitRef;
use cardpass_domain::relying_parties::Rule;
use cardpass_domain::relying_parties::signing::{Handover, Purpose};
use cardpass_domain::requests::Kind;
use cardpass_domain::requests::decision::Decision;
use cardpass_domain::staff::api_key::{self, NewKey};
use cardpass_domain::staff::{Permission, Role};
use cardpass_pki::NationalId;
use cardpass_protocol::CredentialId;
use futures_util::future::LocalBoxFuture;

use crate::manual::files;
use crate::office::{holder, row};
use crate::world::World;

/// The administrator comes last, since what they remove is gone for the others.
const ROLES: [(char, &str); 5] = [
    ('D', "data-entry"),
    ('O', "ra-officer"),
    ('H', "help-desk"),
    ('U', "auditor"),
    ('A', "administrator"),
];

/// How an operation met its caller.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// The caller passed. A rule of the subject may still have refused the action.
    Allowed,
    Forbidden,
    NotFound,
    OwnRecord,
    HigherRank,
}

use Outcome::{Allowed, Forbidden, HigherRank, NotFound, OwnRecord};

/// What a caller with the right role gets for each kind of target. Inside their unit it is allowed.
#[derive(Clone, Copy)]
struct Rules {
    outside: Outcome,
    oneself: Outcome,
    higher_rank: Outcome,
}

const CHANGES_A_PERSON: Rules =
    Rules { outside: NotFound, oneself: OwnRecord, higher_rank: HigherRank };
/// A decision or a further role takes nothing away, so rank does not matter.
const GIVES: Rules = Rules { outside: NotFound, oneself: OwnRecord, higher_rank: Allowed };
/// A higher rank's role lies outside the caller's units.
const CHANGES_A_ROLE: Rules =
    Rules { outside: NotFound, oneself: OwnRecord, higher_rank: NotFound };
/// A key is nobody's own, and that of a higher rank lies outside the caller's units.
const BY_ITS_ROLE: Rules = Rules { outside: NotFound, oneself: Allowed, higher_rank: NotFound };
const WITHIN_THE_UNIT: Rules = Rules { outside: NotFound, oneself: Allowed, higher_rank: Allowed };
const NO_TARGET: Rules = Rules { outside: Allowed, oneself: Allowed, higher_rank: Allowed };

/// In place of roles: only for an administrator of the whole issuer.
const WHOLE_ISSUER: &str = "whole issuer";
/// In place of roles: only at the command line.
const OPERATOR: &str = "operator";

/// A member of staff who is a person too, with a phone and a request, and their unit.
struct Target {
    national_id: NationalId,
    person: PersonId,
    phone: CredentialId,
    request: RequestId,
    unit: UnitId,
    /// A unit beside theirs, in which nothing lies.
    empty_unit: UnitId,
    account: StaffId,
    grant: GrantId,
    party: PartyId,
}

struct Operation {
    name: &'static str,
    /// The letters of the roles that may call it.
    roles: &'static str,
    rules: Rules,
    call: for<'a> fn(&'a Principal, &'a Target) -> LocalBoxFuture<'a, Result<(), AdminError>>,
}

macro_rules! operations {
    (|$me:ident, $target:ident| $($roles:expr, $rules:expr, $module:ident::$function:ident($($argument:expr),*);)*) => {
        [$(Operation {
            name: concat!(stringify!($module), "::", stringify!($function)),
            roles: $roles,
            rules: $rules,
            call: |$me, $target| {
                let _ = $target;
                Box::pin(async move {
                    $module::$function($me $(, $argument)*).await?;
                    Ok(())
                })
            },
        }),*]
    };
}

fn all_operations() -> Vec<Operation> {
    Vec::from(operations! { |me, target|
        "DOHUA", NO_TARGET, people::resolve(target.national_id.as_str());
        "DOHUA", NO_TARGET, people::search("target");
        "DOHUA", WITHIN_THE_UNIT, people::details(target.person, None);
        "DOUA", WITHIN_THE_UNIT, people::show_entry(target.person);
        "HUA", WITHIN_THE_UNIT, people::phones(target.person);
        "HUA", WITHIN_THE_UNIT, people::accepted_terms(target.person);
        OPERATOR, NO_TARGET, people::list(Filter::default());
        "DOHUA", WITHIN_THE_UNIT, people::page(&in_unit(target), None, 10);
        "DOHUA", WITHIN_THE_UNIT, people::standing(target.person);
        "DOHA", NO_TARGET, people::is_email_shared(&"new@example.org".parse().unwrap(), None);
        "DOA", CHANGES_A_PERSON, people::open_form(target.person, Permission::Edit);
        // A higher rank is registered already, which refuses the action by itself.
        "DOA", GIVES, people::add(target.national_id.clone(), named_in(target.unit));
        "DOA", CHANGES_A_PERSON, people::update(target.person, Fields::default(), None);

        "OU", WITHIN_THE_UNIT, requests::queue(&Selection { filter: in_unit(target), ..Selection::default() }, 50);
        "OU", WITHIN_THE_UNIT, requests::count_waiting(&in_unit(target));
        "DOA", WITHIN_THE_UNIT, bulk::apply(&dry(Action::File, target));
        "O", WITHIN_THE_UNIT, bulk::apply(&dry(Action::Approve { includes_self_declared: false, with_notice: true }, target));
        "O", WITHIN_THE_UNIT, bulk::apply(&dry(Action::Return("Test".into()), target));
        "O", WITHIN_THE_UNIT, bulk::apply(&dry(Action::Reject("Test".into()), target));
        "OA", WITHIN_THE_UNIT, bulk::apply(&dry(Action::Invite { reminders: 0, is_repeat: false }, target));
        "HA", WITHIN_THE_UNIT, bulk::apply(&dry(Action::Lift(Restriction::Loss), target));
        "OU", WITHIN_THE_UNIT, requests::show(target.request);
        "OU", WITHIN_THE_UNIT, requests::find_waiting(target.person, Kind::Correction);
        "O", GIVES, requests::decide(Seen { id: target.request, version: "" }, Decision::Reject("Test"));
        "O", NO_TARGET, requests::approve_many(&[]);
        "O", GIVES, requests::approve_person(target.person, "");
        "DOA", CHANGES_A_PERSON, requests::file(target.person);

        "HA", CHANGES_A_PERSON, help_desk::suspend(target.person, SUSPENSION);
        "HA", CHANGES_A_PERSON, help_desk::lift(target.person, Lift::First);
        "HA", CHANGES_A_PERSON, help_desk::refill(target.person);
        "HA", CHANGES_A_PERSON, help_desk::replace_mailbox(target.person, &"new@example.org".parse().unwrap(), "Seen", None);
        "HA", CHANGES_A_PERSON, help_desk::show_phone(target.phone);
        "HA", CHANGES_A_PERSON, help_desk::delete_phone(target.phone, None);

        "A", CHANGES_A_PERSON, lifecycle::extend_grace(target.person, "2099-01-01".parse().unwrap());
        "A", CHANGES_A_PERSON, lifecycle::delete(target.person);
        "A", CHANGES_A_PERSON, lifecycle::restore(target.person);
        OPERATOR, NO_TARGET, lifecycle::take_due_steps();

        "DA", WITHIN_THE_UNIT, import::prepare(file_into(target.unit));
        OPERATOR, NO_TARGET, import::sync_directory(RunOptions::default(), &mut |_, _, _| ());

        "UA", NO_TARGET, staff::list(false);
        "UA", NO_TARGET, staff::past_reviews();
        "A", NO_TARGET, staff::is_review_due();
        "A", NO_TARGET, alerts::list();
        OPERATOR, NO_TARGET, staff::find(&target.national_id);
        "A", GIVES, staff::grant(auditor(target));
        "A", CHANGES_A_ROLE, staff::show_grant(target.grant);
        "A", CHANGES_A_ROLE, staff::unlock(target.account);
        "A", CHANGES_A_ROLE, staff::review(&[target.grant], &[]);
        "A", CHANGES_A_ROLE, staff::end_grants(&[target.grant]);

        "UA", NO_TARGET, api_keys::list();
        OPERATOR, NO_TARGET, api_keys::add(&new_key("new", Role::Auditor, target.unit));
        OPERATOR, NO_TARGET, api_keys::rotate(&target.key(), Duration::ZERO, None);
        "A", BY_ITS_ROLE, api_keys::remove(&target.key());

        "UA", NO_TARGET, log::search(&Default::default(), Cursor::After(0), 10);
        "UA", NO_TARGET, log::search_named(&Default::default(), Cursor::After(0), 10);
        "UA", NO_TARGET, log::choices();

        "DOHUA", WITHIN_THE_UNIT, units::resolve(Some(&target.unit.to_string()));
        "A", NO_TARGET, units::list(Permission::Administer);
        "A", WITHIN_THE_UNIT, units::show(target.empty_unit);
        "A", WITHIN_THE_UNIT, units::add(target.unit, "New");
        OPERATOR, NO_TARGET, units::add_path(&"East".parse().unwrap());
        "A", WITHIN_THE_UNIT, units::change(target.empty_unit, target.unit, &target.person.to_string(), None);
        "A", WITHIN_THE_UNIT, units::remove(target.empty_unit);
        "OUA", WITHIN_THE_UNIT, statistics::count(target.unit);

        WHOLE_ISSUER, NO_TARGET, relying_parties::list();
        WHOLE_ISSUER, NO_TARGET, relying_parties::resolve("Bank");
        WHOLE_ISSUER, NO_TARGET, relying_parties::show(target.party);
        WHOLE_ISSUER, NO_TARGET, relying_parties::add(&[(Rule::Name, "Shop".into())]);
        WHOLE_ISSUER, NO_TARGET, relying_parties::update(target.party, &[(Rule::Rate, "1".into())], None);
        WHOLE_ISSUER, NO_TARGET, relying_parties::rotate_keys(target.party, Rotation { only: None, overlap: Duration::ZERO }, None);
        WHOLE_ISSUER, NO_TARGET, relying_parties::set_disabled(target.party, true);

        OPERATOR, NO_TARGET, signing_keys::list(Purpose::Receipts);
        OPERATOR, NO_TARGET, signing_keys::rotate(Purpose::Receipts, Handover::Withdrawing);
        OPERATOR, NO_TARGET, scim_sources::list();
        OPERATOR, NO_TARGET, scim_sources::add("hr", None, false);
        OPERATOR, NO_TARGET, scim_sources::trust_email("hr", true);
        OPERATOR, NO_TARGET, scim_sources::rotate_key("hr");
        OPERATOR, NO_TARGET, scim_sources::count_affiliations("hr");
        OPERATOR, NO_TARGET, scim_sources::remove("hr");
        OPERATOR, NO_TARGET, audit::export(Range { from: None, to: None }, true);
        OPERATOR, NO_TARGET, audit::prune();
        OPERATOR, NO_TARGET, audit::trace(target.person);
        OPERATOR, NO_TARGET, trust::list();
        OPERATOR, NO_TARGET, trust::add(Vec::new(), &Default::default(), &[]);
        OPERATOR, NO_TARGET, trust::remove(Removal { name: "Other", certificates: None, suspends_phones: false });
        OPERATOR, NO_TARGET, trust::refresh();
    })
}

const SUSPENSION: NewSuspension<'static> =
    NewSuspension { reason: "Test", is_for_misconduct: false, with_notice: false };

fn named_in(unit: UnitId) -> Fields {
    Fields {
        given_name: Some("Given".into()),
        family_name: Some("Family".into()),
        unit: Some(UnitRef::Id(unit)),
        ..Fields::default()
    }
}

fn file_into(unit: UnitId) -> FileImport<'static> {
    FileImport {
        source: None,
        unit,
        is_complete: false,
        confirms_email: false,
        options: RunOptions::default(),
    }
}

fn in_unit(target: &Target) -> Filter {
    Filter { unit: Some(target.unit), ..Filter::default() }
}

fn dry(action: Action, target: &Target) -> Bulk {
    Bulk { action, filter: in_unit(target), is_dry: true, as_of: None }
}

fn new_key(name: &str, role: Role, unit: UnitId) -> NewKey {
    NewKey { name: name.into(), roles: [role].into(), unit, addresses: [].into(), ends_at: None }
}

fn auditor(target: &Target) -> Grant {
    Grant {
        to: target.national_id.clone(),
        role: Role::Auditor,
        unit: UnitRef::Id(target.unit),
        last_day: None,
    }
}

impl Operation {
    async fn outcome(&self, caller: &Principal, target: &Target) -> Outcome {
        match (self.call)(caller, target).await {
            Err(AdminError::Forbidden) => Forbidden,
            Err(AdminError::NotFound(_)) => NotFound,
            Err(AdminError::OwnRecord) => OwnRecord,
            Err(AdminError::HigherRank) => HigherRank,
            Err(AdminError::Internal(error)) => panic!("{}: {error}", self.name),
            _ => Allowed,
        }
    }
}

impl Target {
    /// A student at the school of `region`, who has a role in the unit `role_unit`.
    async fn new(world: &World, number: u32, region: &str, role: &str, role_unit: &str) -> Self {
        let person: Holder = holder(number, "Target", format!("Number{number}").leak());
        let school = format!("{region} school");
        let annex = format!("Annex {number}");
        let visit = world.visit(person).await;
        let phone = visit.activate("Phone").await.unlocked.credential().id;
        visit.fill("/data/correction", "correction", &[("text", "Wrong street")]).await;
        world.import_rows(&row(person, &format!("{region}/{school},student,")), &[]).await.unwrap();
        world.command(&["unit", "add", &format!("{region}/{annex}")]).await;
        world.staff(person, role, role_unit).await;

        let id = world.person_id(person).await;
        let request = format!(
            "request WHERE state = 'filed' AND person = (SELECT id FROM person WHERE national_id = '{}')",
            person.id
        );
        let national_id: NationalId = person.id.parse().unwrap();
        let member = cardpass_domain::staff::find(&mut world.node.app.read(), &national_id)
            .await
            .unwrap()
            .unwrap();
        let operator = Principal::operator(&world.node.app, "root".into());
        let key = new_key(&id, member.grants[0].role, member.grants[0].unit);
        api_keys::add(&operator, &key).await.unwrap();
        Self {
            national_id,
            person: id.parse().unwrap(),
            phone,
            request: world.id_in(&request).await.parse().unwrap(),
            unit: world.unit_id(&school).await.parse().unwrap(),
            empty_unit: world.unit_id(&annex).await.parse().unwrap(),
            account: member.id,
            grant: member.grants[0].id,
            party: world.id_in("relying_party").await.parse().unwrap(),
        }
    }

    /// The name of an API key with the same role in the same unit.
    fn key(&self) -> String {
        self.person.to_string()
    }

    async fn as_caller(&self, world: &World, is_key: bool) -> Principal {
        let app = &world.node.app;
        if is_key {
            let key = api_key::find(&mut app.read(), &self.key()).await.unwrap().unwrap();
            return Principal::key(app, key, Ipv4Addr::LOCALHOST.into());
        }
        let member =
            cardpass_domain::staff::by_id(&mut app.read(), self.account).await.unwrap().unwrap();
        Principal::staff(app, member, Ipv4Addr::LOCALHOST.into())
    }
}

/// One call, and what must come of it.
struct Call<'a> {
    operation: &'a Operation,
    caller: &'a Principal,
    target: &'a Target,
    expected: Outcome,
    description: String,
}

impl Call<'_> {
    async fn check(&self) {
        let outcome = self.operation.outcome(self.caller, self.target).await;
        assert_eq!(outcome, self.expected, "{} {}", self.operation.name, self.description);
    }
}

#[tokio::test]
async fn every_operation_checks_the_role_the_unit_the_own_record_and_the_rank_of_its_caller() {
    call_every_operation(false).await;
}

#[tokio::test]
async fn an_api_key_has_the_rights_of_its_role_in_its_unit() {
    call_every_operation(true).await;
}

async fn call_every_operation(as_keys: bool) {
    let world = World::start().await;
    world.party("Bank").await;
    let inside = Target::new(&world, 1, "North", "auditor", "North school").await;
    let outside = Target::new(&world, 2, "South", "auditor", "South school").await;
    let higher = Target::new(&world, 3, "North", "administrator", "").await;
    let mut staff = Vec::new();
    for (number, (letter, role)) in (10..).zip(ROLES) {
        let oneself = Target::new(&world, number, "North", role, "North").await;
        staff.push((letter, oneself.as_caller(&world, as_keys).await, oneself));
    }
    let top_administrator = higher.as_caller(&world, as_keys).await;
    let operator = Principal::operator(&world.node.app, "root".into());

    let operations = all_operations();
    let mut calls = Vec::new();
    for operation in &operations {
        let Rules { outside: on_outside, oneself: on_oneself, higher_rank } = operation.rules;
        // A key is no person. All that is its own is itself.
        let on_oneself = match on_oneself {
            _ if as_keys && operation.name == "api_keys::remove" => OwnRecord,
            OwnRecord if as_keys => Allowed,
            outcome => outcome,
        };
        for (letter, caller, oneself) in &staff {
            let cases = [
                ("inside the unit", &inside, Allowed),
                ("outside the unit", &outside, on_outside),
                ("on oneself", oneself, on_oneself),
                ("on a higher rank", &higher, higher_rank),
            ];
            for (case, target, outcome) in cases {
                let expected = if operation.roles.contains(*letter) { outcome } else { Forbidden };
                calls.push(Call {
                    operation,
                    caller,
                    target,
                    expected,
                    description: format!("as {letter}, {case}"),
                });
            }
        }
        let mut call_as = |caller, expected, description: &str| {
            calls.push(Call {
                operation,
                caller,
                target: &outside,
                expected,
                description: description.into(),
            });
        };
        if operation.roles == WHOLE_ISSUER {
            call_as(&top_administrator, Allowed, "as the top administrator");
        }
        if operation.roles == OPERATOR {
            call_as(&top_administrator, Forbidden, "as the top administrator");
        }
        // Outside the callers' unit, so that the operator changes nothing that they still need.
        call_as(&operator, Allowed, "as an operator");
    }

    let before = world.snapshot().await;
    for call in calls.iter().filter(|call| call.expected != Allowed) {
        call.check().await;
    }
    assert_eq!(world.snapshot().await, before, "a refused call changed something");
    for call in calls.iter().filter(|call| call.expected == Allowed) {
        call.check().await;
    }
}

#[test]
fn the_list_has_every_operation() {
    let mut declared = BTreeSet::new();
    for file in files(&["server/admin/src/operations"], "rs") {
        let (_, path) = file.path.to_str().unwrap().rsplit_once("/operations/").unwrap();
        let module = path.split(['/', '.']).next().unwrap();
        // This private module holds the checks that operations share.
        if module == "access" {
            continue;
        }
        for line in file.text.lines().filter_map(|line| line.strip_prefix("pub async fn ")) {
            declared.insert(format!("{module}::{}", line.split('(').next().unwrap()));
        }
    }
    let listed: BTreeSet<String> =
        all_operations().iter().map(|operation| operation.name.into()).collect();
    assert_eq!(listed, declared);
}
