//! Importing a file of people (R2): first a dry run that shows the changes, then the import.

use axum::body::Body;
use axum::http::{HeaderMap, StatusCode};
use axum::response::IntoResponse;
use cardpass_admin::operations::import::{self, FileImport, Imported, PreparedImport, RunOptions};
use cardpass_admin::operations::{AdminError, units};
use cardpass_admin::provisioning::file::upload as stored;
use cardpass_admin::provisioning::file::{self, ColumnOption, DateOrder, Options};
use cardpass_admin::provisioning::run::{Report, Stop};
use cardpass_admin::spreadsheet::BYTE_ORDER_MARK;
use cardpass_domain::ids::UploadId;
use cardpass_domain::staff::Permission;
use tokio::time::timeout;

use super::filter::{self, Query};
use super::import_outcome::{self, OutcomePage, PAGE};
use super::refusals::changed_meanwhile;
use super::staff_session::{InOffice, Posted};
use super::upload::{self, Upload};
use crate::file_import::{Outcome, Turn, UPLOAD_TIMEOUT};
use crate::http::{csv, to_the_end};
use crate::pages::{
    Action, Answer, Answers, Field, Id, Mistake, Problem, Question, record, refuse_foreign, render,
};

const FORM: &str = "/office/import";
/// The most changes in the file of a dry run.
const MAX_DOWNLOADED: usize = 200_000;
/// What is done with a file.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// A dry run of a file that has just been uploaded.
    Check,
    /// A dry run of a kept file, for this page of its changes.
    Show(UploadId, usize),
    /// A dry run of a kept file, for all its changes.
    Download,
    Import,
}

/// An import that the form describes and the caller may make.
struct Job {
    import: PreparedImport,
    options: Options,
    step: Step,
}

pub async fn sample(me: InOffice) -> Answer {
    me.principal.require(Permission::Import)?;
    Ok(csv("people.csv", format!("{BYTE_ORDER_MARK}{}", file::SAMPLE)))
}

pub async fn get(me: InOffice) -> Answer {
    Ok(form(&me, &Answers::default()).await?.into_response())
}

/// Takes the file, and shows what importing it would change.
pub async fn check(me: InOffice, headers: HeaderMap, body: Body) -> Answer {
    refuse_foreign(&headers, &me.app)?;
    me.principal.require(Permission::Import)?;
    let limit = u64::from(me.app.settings().people.max_upload_mib) << 20;
    let upload = match timeout(UPLOAD_TIMEOUT, upload::receive(&headers, body, limit)).await {
        Ok(Ok(upload)) => upload,
        Ok(Err(
            multer::Error::FieldSizeExceeded { .. } | multer::Error::StreamSizeExceeded { .. },
        )) => {
            let page =
                form(&me, &Answers::default()).await?.mistaken(Mistake("file", "wrong.large"));
            return Ok((StatusCode::PAYLOAD_TOO_LARGE, page).into_response());
        }
        Ok(Err(_)) => return Err(Problem::Unreadable(StatusCode::BAD_REQUEST)),
        Err(_elapsed) => return Err(Problem::Unreadable(StatusCode::REQUEST_TIMEOUT)),
    };
    me.require_token(&upload.answers)?;
    let mistake = match prepare(&me, &upload.answers, Step::Check).await? {
        Ok(_) if upload.file.is_empty() => Mistake("file", "wrong.no-file"),
        Ok(job) => return job.spawn(me, upload, Turn::take().await?).await,
        Err(mistake) => mistake,
    };
    Ok(form(&me, &upload.answers).await?.mistaken(mistake))
}

/// Another page of a dry run's changes.
pub async fn check_again(me: InOffice, Id(id): Id<UploadId>, Query(answers): Query) -> Answer {
    let number: u16 = filter::optional(&answers, "page")?.unwrap_or(0);
    on_kept_file(me, id, answers, Step::Show(id, number.into())).await
}

pub async fn download(me: InOffice, Id(id): Id<UploadId>, Query(answers): Query) -> Answer {
    on_kept_file(me, id, answers, Step::Download).await
}

/// Imports the file that a dry run has kept.
pub async fn confirm(Id(id): Id<UploadId>, Posted(me, answers): Posted) -> Answer {
    on_kept_file(me, id, answers, Step::Import).await
}

async fn on_kept_file(me: InOffice, id: UploadId, answers: Answers, step: Step) -> Answer {
    let job = prepare(&me, &answers, step).await?;
    let job = job.or(Err(Problem::Unreadable(StatusCode::BAD_REQUEST)))?;
    let turn = Turn::take().await?;
    let Some(file) = stored::read(&mut me.app.read(), me.member.id, id).await? else {
        return Ok(me.page().notice(StatusCode::GONE, "upload-gone", start_again()));
    };
    job.spawn(me, Upload { answers, file: file.into() }, turn).await
}

async fn form(me: &InOffice, answers: &Answers) -> Result<Question, Problem> {
    let units = units::list(&me.principal, Permission::Import).await?;
    let page = me.page().with_count("most", me.app.settings().people.max_upload_mib);
    let mut orders = vec![(String::new(), page.t("import.any-order"))];
    orders.extend(
        DateOrder::ALL.iter().map(|order| (order.to_string(), page.of("import", order.name()))),
    );
    let fields = [
        Field::file("file"),
        record::units("unit", answers, &units.tree, &units.scope),
        answers.field("file-requests", Field::tick),
        answers.field("complete", Field::tick),
        Field::heading("seldom"),
        answers.field("source", Field::text),
        answers.field("date-order", Field::list).with_options(orders),
        answers.field("sheet", Field::text),
        answers.field("encoding", Field::text),
        answers.field("columns", Field::lines).with_hints(vec![
            page.t("import.columns-example"),
            page.t_with("import.columns-fields", "fields", &ColumnOption::fields()),
        ]),
    ];
    Ok(Question::new(page, "import", FORM)
        .fields(fields)
        .link("import.sample", "/office/import/sample"))
}

async fn prepare(
    me: &InOffice,
    answers: &Answers,
    step: Step,
) -> Result<Result<Job, Mistake>, Problem> {
    let wanted = FileImport {
        source: answers.has("source").then(|| answers.get("source")),
        unit: answers.picked("unit").or(Err(Problem::NotFound))?,
        is_complete: answers.has("complete"),
        confirms_email: false,
        options: RunOptions {
            is_dry: step != Step::Import,
            files_requests: answers.has("file-requests"),
            max_closed_percent: answers.has("close-anyway").then_some(100),
            skipped_differences: step.page() * PAGE,
            max_differences: if step == Step::Download { MAX_DOWNLOADED } else { PAGE },
            confirmed: filter::optional(answers, "stamp")?,
        },
    };
    let import = match import::prepare(&me.principal, wanted).await {
        Err(AdminError::SourceName(_)) => return Ok(Err(Mistake("source", "wrong.source"))),
        import => import?,
    };
    Ok(read_options(answers).map(|options| Job { import, options, step }))
}

fn read_options(answers: &Answers) -> Result<Options, Mistake> {
    let text = |name| answers.has(name).then(|| answers.get(name).to_owned());
    let columns = ColumnOption::each_line(answers.get("columns"));
    Ok(Options {
        date_order: answers.picked("date-order").ok(),
        encoding: text("encoding"),
        sheet: text("sheet"),
        columns: columns.or(Err(Mistake("columns", "wrong.columns")))?,
    })
}

fn start_again() -> Action {
    Action::link("action-start-again", FORM)
}

impl Step {
    fn page(self) -> usize {
        if let Self::Show(_, number) = self { number } else { 0 }
    }
}

impl Job {
    async fn spawn(self, me: InOffice, upload: Upload, turn: Turn) -> Answer {
        to_the_end(async move { self.run(&me, upload, turn).await }).await?
    }

    async fn run(self, me: &InOffice, upload: Upload, turn: Turn) -> Answer {
        let Self { import, options, step } = self;
        let Upload { answers, file } = upload;
        let Outcome { imported, notes } =
            turn.import(&me.app, &import, file.clone(), options).await;
        let (report, differences) = match imported {
            Ok(Imported { differences, .. }) if step == Step::Download => {
                return Ok(csv("changes.csv", import_outcome::to_csv(&me.page(), &differences)));
            }
            Ok(Imported { report, differences }) => (Ok(report), differences),
            Err(AdminError::Import(Stop::Problems(problems))) => (Err(problems), Vec::new()),
            Err(error) => return explain(me, error),
        };

        let upload = match step {
            Step::Check if report.is_ok() => {
                Some(stored::keep(&me.app, me.member.id, &file).await?)
            }
            Step::Show(id, _) if report.is_ok() => Some(id),
            _ => {
                stored::discard(&me.app, me.member.id).await?;
                None
            }
        };
        let closes_too_many = report.as_ref().is_ok_and(Report::closes_too_many);
        let status = if report.is_ok() { StatusCode::OK } else { StatusCode::UNPROCESSABLE_ENTITY };
        let page = OutcomePage {
            page: me.page().once(),
            may_confirm: !closes_too_many || import.may_close_more(),
            is_dry: step != Step::Import,
            number: step.page(),
            report,
            differences,
            notes,
            upload,
            answers,
        };
        Ok((status, render(&page)).into_response())
    }
}

fn explain(me: &InOffice, error: AdminError) -> Answer {
    match error {
        AdminError::Import(Stop::TooManyClosed { .. }) => {
            Ok(me.page().notice(StatusCode::CONFLICT, "too-many-closed", start_again()))
        }
        AdminError::Import(Stop::ChangedMeanwhile) => changed_meanwhile(me, FORM.to_owned()),
        AdminError::Import(Stop::CutOff { stored, .. }) => Ok(me
            .page()
            .with("count", stored)
            .notice(StatusCode::CONFLICT, "import-cut-off", start_again())),
        other => Err(other.into()),
    }
}
