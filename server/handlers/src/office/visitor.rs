//! The member of staff who is asking, and what lies within their reach.

use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use cardpass_admin::operations::person_details;
use cardpass_domain::audit::{Actor, Change};
use cardpass_domain::ids::{PersonId, UnitId};
use cardpass_domain::people::unit::{self, Scope, Tree};
use cardpass_domain::people::update::{self, Source};
use cardpass_domain::people::{self, Person};
use cardpass_domain::staff::{self, Granter, Member, Permission};
use cardpass_domain::{AppState, Connection};
use cardpass_pki::NationalId;
use cardpass_store::encryption::labels::HashLabel;

use crate::http::{Peer, read_body};
use crate::pages::cookies::STAFF_SESSION;
use crate::pages::{Answers, Page, Problem, Visitor, read_form, refuse_foreign};

const MENU: [(Permission, &str, &str); 8] = [
    (Permission::SeePeople, "office.people", "/office"),
    (Permission::SeeRequests, "queue.title", "/office/requests"),
    (Permission::Import, "office.import", "/office/import"),
    (Permission::SeeStaff, "staff.title", "/office/staff"),
    (Permission::SeeStaff, "office.review", "/office/review"),
    (Permission::Administer, "units.title", "/office/units"),
    (Permission::ManageParties, "office.parties", "/office/parties"),
    (Permission::SeeStatistics, "statistics.title", "/office/statistics"),
];

/// A member of staff with an open session.
pub struct InOffice {
    pub app: AppState,
    pub member: Member,
    pub actor: Actor,
    page: Page,
}

/// A form from a page of the office and this session.
pub struct Posted(pub InOffice, pub Answers);

impl InOffice {
    pub fn page(&self) -> Page {
        self.page.clone()
    }

    pub fn read(&self) -> Connection {
        self.app.read()
    }

    pub fn by(&self) -> (&AppState, &Actor) {
        (&self.app, &self.actor)
    }

    pub fn granter(&self) -> Granter<'_> {
        Granter::Staff(&self.member)
    }

    /// Where they have a power, if anywhere.
    pub fn scope(&self, power: Permission) -> Result<Scope, Problem> {
        Some(self.member.scope(power)).filter(|it| !it.is_empty()).ok_or(Problem::NoPower)
    }

    /// The same, with the tree.
    pub async fn units(&self, power: Permission) -> Result<(Scope, Tree), Problem> {
        Ok((self.scope(power)?, Tree::load(&mut self.read()).await?))
    }

    /// The highest unit within which they have a power over this one. What lies outside their
    /// units is not found, so that nobody learns that it exists.
    pub fn base(&self, power: Permission, tree: &Tree, unit: UnitId) -> Result<UnitId, Problem> {
        let scope = self.scope(power)?;
        let above = tree.upwards(unit).take_while(|it| scope.covers(&it.path));
        above.last().map(|it| it.id).ok_or(Problem::NotFound)
    }

    /// The office as a source of entries, reaching as far as their right over this unit.
    pub fn source(&self, tree: &Tree, unit: UnitId) -> Result<Source, Problem> {
        Ok(Source::office(self.base(Permission::Edit, tree, unit)?))
    }

    /// They themselves and the staff above them, whether or not these are in the register.
    pub async fn spared(&self, power: Permission) -> Result<Vec<NationalId>, Problem> {
        let mut all = staff::all(&mut self.read()).await?;
        all.retain(|other| other.id == self.member.id || self.is_below(Some(other), power));
        Ok(all.into_iter().map(|other| other.national_id).collect())
    }

    /// A person over whom they have a power.
    pub async fn person(
        &self,
        conn: &mut Connection,
        id: PersonId,
        power: Permission,
    ) -> Result<Person, Problem> {
        let scope = self.scope(power)?;
        let person = people::by_id(conn, id).await?.ok_or(Problem::NotFound)?;
        let is_within = scope.covers(&unit::path(conn, person.unit).await?);
        is_within.then_some(person).ok_or(Problem::NotFound)
    }

    /// The same, if it is neither they themselves nor staff above them.
    async fn other(
        &self,
        conn: &mut Connection,
        id: PersonId,
        power: Permission,
    ) -> Result<Person, Problem> {
        let person = self.person(conn, id, power).await?;
        if self.is(&person) {
            return Err(Problem::OwnRecord);
        }
        let is_above = self.is_outranked(conn, &person, power).await?;
        (!is_above).then_some(person).ok_or(Problem::HigherStaff)
    }

    /// Whether the person has a staff right beyond the units of this power. Suspending them or
    /// ending their affiliations would take that right away.
    pub async fn is_outranked(
        &self,
        conn: &mut Connection,
        person: &Person,
        power: Permission,
    ) -> Result<bool, Problem> {
        Ok(self.is_below(staff::find(conn, &person.record.national_id).await?.as_ref(), power))
    }

    /// The same for their account. Deciding on a request takes nothing away.
    pub fn is_below(&self, account: Option<&Member>, power: Permission) -> bool {
        power != Permission::Decide
            && account.is_some_and(|it| it.reaches_beyond(&self.member.scope(power)))
    }

    pub fn is(&self, person: &Person) -> bool {
        person.record.national_id == self.member.national_id
    }

    /// Another person whom a form is about to name, with that view on record (R13).
    pub async fn look_at(
        &self,
        id: PersonId,
        power: Permission,
    ) -> Result<(Page, Person), Problem> {
        let person = self.other(&mut self.read(), id, power).await?;
        person_details::record_view(self.by(), [id], "form").await?;
        Ok((self.page().with("name", person.full_name()), person))
    }

    /// A change with the register's lock.
    pub async fn begin(&self) -> Result<Change, Problem> {
        let mut change = Change::begin(&self.app, self.actor.clone()).await?;
        update::lock(&mut change).await?;
        Ok(change)
    }

    /// A change of another person over whom they have a power, with that person's lock.
    pub async fn begin_on(
        &self,
        id: PersonId,
        power: Permission,
    ) -> Result<(Change, Person), Problem> {
        self.scope(power)?;
        let mut change = self.begin().await?;
        let person = self.other(&mut change, id, power).await?;
        change.lock_person(id).await?;
        Ok((change, person))
    }

    /// Refuses a form that did not come from this session's page.
    pub fn require_token(&self, answers: &Answers) -> Result<(), Problem> {
        self.page.require_token(answers.get("csrf"))
    }
}

impl FromRequestParts<AppState> for InOffice {
    type Rejection = Problem;

    async fn from_request_parts(head: &mut Parts, app: &AppState) -> Result<Self, Problem> {
        let Peer(address) = *head.extensions.get().ok_or(Problem::Unavailable)?;
        let token = STAFF_SESSION.read(&head.headers).ok_or(Problem::NotInOffice)?;
        let member = staff::session::resume(app, &token).await?.ok_or(Problem::NotInOffice)?;
        let Ok(mut page) = Page::from_request_parts(head, app).await;
        let menu = MENU
            .iter()
            .filter(|(power, ..)| member.has(*power))
            .map(|&(_, label, path)| (label, path));
        let csrf = hex::encode(app.vault().keyed_hash(HashLabel::OfficeForm, &[&token.digest()]));
        page.visitor = Some(Visitor {
            name: member.label().into(),
            csrf,
            menu: menu.collect(),
            is_staff: true,
        });
        Ok(Self { app: app.clone(), actor: Actor::Staff(member.id, address), member, page })
    }
}

impl FromRequest<AppState> for Posted {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &AppState) -> Result<Self, Problem> {
        let (mut head, body) = request.into_parts();
        let body = read_body(body, app).await.map_err(|it| Problem::Unreadable(it.status()))?;
        refuse_foreign(&head.headers, app)?;
        let me = InOffice::from_request_parts(&mut head, app).await?;
        let answers = read_form(&body)?;
        me.require_token(&answers)?;
        Ok(Self(me, answers))
    }
}
