//! The member of staff behind a request, from their session's cookie.

use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use cardpass_admin::operations::Principal;
use cardpass_domain::AppState;
use cardpass_domain::staff::{self, Member, Permission};
use cardpass_store::encryption::labels::HashLabel;

use crate::http::{Peer, read_body};
use crate::pages::cookies::STAFF_SESSION;
use crate::pages::{Answers, Page, Problem, Visitor, read_form, refuse_foreign};

/// A link in the office's menu, for those who have its permission.
struct MenuItem {
    permission: Permission,
    message: &'static str,
    path: &'static str,
}

#[rustfmt::skip]
const MENU: [MenuItem; 10] = [
    MenuItem { permission: Permission::SeePeople, message: "office.search", path: "/office" },
    MenuItem { permission: Permission::SeePeople, message: "office.people", path: "/office/people" },
    MenuItem { permission: Permission::SeeRequests, message: "queue.title", path: "/office/requests" },
    MenuItem { permission: Permission::Import, message: "office.import", path: "/office/import" },
    MenuItem { permission: Permission::SeeStaff, message: "staff.title", path: "/office/staff" },
    MenuItem { permission: Permission::SeeStaff, message: "office.review", path: "/office/review" },
    MenuItem { permission: Permission::Administer, message: "units.title", path: "/office/units" },
    MenuItem { permission: Permission::ManageParties, message: "office.parties", path: "/office/parties" },
    MenuItem { permission: Permission::SeeStatistics, message: "statistics.title", path: "/office/statistics" },
    MenuItem { permission: Permission::SeeLog, message: "office.log", path: "/office/log" },
];

/// A member of staff with an open session.
pub struct InOffice {
    pub app: AppState,
    pub member: Member,
    /// They, as the caller of operations.
    pub principal: Principal,
    page: Page,
}

/// A form from a page of the office and this session.
pub struct Posted(pub InOffice, pub Answers);

impl InOffice {
    /// The frame of a page, with their name and their menu.
    pub fn page(&self) -> Page {
        self.page.clone()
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
        let menu = MENU.iter().filter(|item| member.has(item.permission));
        page.visitor = Some(Visitor {
            name: member.label().into(),
            csrf: hex::encode(app.vault().keyed_hash(HashLabel::OfficeForm, &[&token.digest()])),
            menu: menu.map(|item| (item.message, item.path)).collect(),
            is_staff: true,
        });
        let principal = Principal::staff(app, member.clone(), address);
        Ok(Self { app: app.clone(), member, principal, page })
    }
}

impl FromRequest<AppState> for Posted {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &AppState) -> Result<Self, Problem> {
        let (mut head, body) = request.into_parts();
        let body =
            read_body(body, app).await.map_err(|error| Problem::Unreadable(error.status()))?;
        refuse_foreign(&head.headers, app)?;
        let me = InOffice::from_request_parts(&mut head, app).await?;
        let answers = read_form(&body)?;
        me.require_token(&answers)?;
        Ok(Self(me, answers))
    }
}
