//! Uploading a file of people (R2): first a dry run that shows the changes, then the import.

use std::time::Duration;

use askama::Template;
use axum::body::Body;
use axum::http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use axum::http::{HeaderMap, StatusCode};
use axum::response::IntoResponse;
use cardpass_admin::operations::person_details;
use cardpass_admin::provisioning::file::{self, ColumnOption, DateOrder, Options, upload};
use cardpass_admin::provisioning::run::{Difference, Problems, Report, Run, Stop};
use cardpass_domain::ids::UploadId;
use cardpass_domain::people::update::Source;
use cardpass_domain::staff::Permission;
use multer::{Constraints, Multipart, SizeLimit};
use tokio::sync::{Semaphore, SemaphorePermit};

use super::visitor::{InOffice, Posted};
use crate::pages::{
    Action, Answer, Answers, Field, Id, Mistake, Page, Problem, Question, record, refuse_foreign,
    render,
};

/// The most changes that a dry run spells out.
const UPLOAD_TIMEOUT: Duration = Duration::from_mins(5);
const MAX_WAIT: Duration = Duration::from_secs(30);
/// The most bytes of an upload's other fields and its framing.
const BESIDE_THE_FILE: u64 = 64 * 1024;
/// The fields that say how a file is to be taken. The import gets them from its dry run.
const CHOICES: [&str; 8] =
    ["unit", "source", "complete", "file-requests", "date-order", "sheet", "encoding", "columns"];
/// The most bytes in one of those.
const MAX_CHOICE: u64 = 4000;

/// A file and its people lie in memory, so a node works on one at a time.
static TURN: Semaphore = Semaphore::const_new(1);

#[derive(Template)]
#[template(path = "office/import.html")]
struct Outcome {
    page: Page,
    report: Result<Report, Problems>,
    differences: Vec<Difference>,
    notes: Vec<String>,
    /// Set after a dry run that may be confirmed.
    upload: Option<UploadId>,
    is_dry: bool,
    choices: Vec<(&'static str, String)>,
}

pub async fn get(me: InOffice) -> Answer {
    Ok(question(&me, &Answers::default()).await?.into_response())
}

async fn question(me: &InOffice, answers: &Answers) -> Result<Question, Problem> {
    let (scope, tree) = me.units(Permission::Import).await?;
    let page = me.page().with_count("most", me.app.settings().people.max_upload_mib);
    let orders = DateOrder::ALL.iter().map(|it| (it.to_string(), page.of("import", it.name())));
    let orders = [(String::new(), page.t("import.any-order"))].into_iter().chain(orders);
    let fields = [
        Field::file("file"),
        record::units("unit", answers, &tree, &scope),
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
    Ok(Question::new(page, "import", "/office/import").fields(fields))
}

pub async fn check(me: InOffice, headers: HeaderMap, body: Body) -> Answer {
    refuse_foreign(&headers, &me.app)?;
    me.scope(Permission::Import)?;
    let limit = u64::from(me.app.settings().people.max_upload_mib) << 20;
    let received = tokio::time::timeout(UPLOAD_TIMEOUT, receive(&headers, body, limit)).await;
    let (answers, file) = match received
        .or(Err(Problem::Unreadable(StatusCode::REQUEST_TIMEOUT)))?
    {
        Ok(received) => received,
        Err(multer::Error::FieldSizeExceeded { .. } | multer::Error::StreamSizeExceeded { .. }) => {
            let page =
                question(&me, &Answers::default()).await?.mistaken(Mistake("file", "wrong.large"));
            return Ok((StatusCode::PAYLOAD_TOO_LARGE, page).into_response());
        }
        Err(_) => return Err(Problem::Unreadable(StatusCode::BAD_REQUEST)),
    };
    me.require_token(&answers)?;
    match read_choices(&me, &answers).await? {
        Ok(_) if file.is_empty() => {
            Ok(question(&me, &answers).await?.mistaken(Mistake("file", "wrong.no-file")))
        }
        Ok(run) => work(me, (Run { is_dry: true, ..run }, answers), file, take_turn().await?).await,
        Err(mistake) => Ok(question(&me, &answers).await?.mistaken(mistake)),
    }
}

async fn receive(
    headers: &HeaderMap,
    body: Body,
    limit: u64,
) -> multer::Result<(Answers, Vec<u8>)> {
    let (header, whole) =
        (|name| headers.get(name).and_then(|it| it.to_str().ok()), limit + BESIDE_THE_FILE);
    if header(CONTENT_LENGTH)
        .and_then(|it| it.parse::<u64>().ok())
        .is_some_and(|length| length > whole)
    {
        return Err(multer::Error::StreamSizeExceeded { limit });
    }
    let limits =
        SizeLimit::new().whole_stream(whole).per_field(MAX_CHOICE).for_field("file", limit);
    let names = Constraints::new()
        .allowed_fields([&CHOICES[..], &["csrf", "file"]].concat())
        .size_limit(limits);
    let boundary = multer::parse_boundary(header(CONTENT_TYPE).unwrap_or_default())?;
    let (mut parts, mut answers, mut file) = (
        Multipart::with_constraints(body.into_data_stream(), boundary, names),
        Answers::default(),
        Vec::new(),
    );
    while let Some(field) = parts.next_field().await? {
        match field.name().map(str::to_owned) {
            Some(name) if name != "file" && !answers.has(&name) => {
                let not_text = |error| multer::Error::StreamReadFailed(Box::new(error));
                let text = String::from_utf8(field.bytes().await?.into()).map_err(not_text)?;
                answers.0.push((name, text))
            }
            Some(name) if name == "file" => file = field.bytes().await?.into(),
            _ => {}
        }
    }
    Ok((answers, file))
}

async fn read_choices(me: &InOffice, answers: &Answers) -> Result<Result<Run, Mistake>, Problem> {
    let ((_, tree), unit) =
        (me.units(Permission::Import).await?, answers.picked("unit").or(Err(Problem::NotFound))?);
    me.base(Permission::Import, &tree, unit)?;
    let Ok(mut source) = Source::file(answers.has("source").then(|| answers.get("source")), unit)
    else {
        return Ok(Err(Mistake("source", "wrong.source")));
    };
    if let Err(mistake) = read_options(answers) {
        return Ok(Err(mistake));
    }
    source.may_add_units = me.base(Permission::Administer, &tree, unit).is_ok();
    source.spared = me.spared(Permission::Import).await?;
    let mut run = Run::new(source, &me.app);
    (run.is_complete, run.files_requests) = (answers.has("complete"), answers.has("file-requests"));
    if answers.has("close-anyway") && run.source.may_add_units {
        run.max_closed_percent = 100;
    }
    Ok(Ok(run))
}

fn read_options(answers: &Answers) -> Result<Options, Mistake> {
    let text = |name| answers.has(name).then(|| answers.get(name).to_owned());
    let lines = answers.get("columns").lines().filter(|line| !line.trim().is_empty());
    let columns = lines.map(str::parse).collect::<Result<_, _>>();
    Ok(Options {
        date_order: answers.picked("date-order").ok(),
        encoding: text("encoding"),
        sheet: text("sheet"),
        columns: columns.or(Err(Mistake("columns", "wrong.columns")))?,
    })
}

pub async fn confirm(Id(id): Id<UploadId>, Posted(me, answers): Posted) -> Answer {
    let run =
        read_choices(&me, &answers).await?.or(Err(Problem::Unreadable(StatusCode::BAD_REQUEST)))?;
    let turn = take_turn().await?;
    match upload::read(&mut me.read(), me.member.id, id).await? {
        Some(file) => work(me, (run, answers), file, turn).await,
        None => Ok(me.page().notice(
            StatusCode::GONE,
            "upload-gone",
            Action::link("action-start-again", "/office/import"),
        )),
    }
}

async fn take_turn() -> Result<SemaphorePermit<'static>, Problem> {
    tokio::time::timeout(MAX_WAIT, TURN.acquire())
        .await
        .ok()
        .and_then(Result::ok)
        .ok_or(Problem::Unavailable)
}

/// It goes on if the browser hangs up.
async fn work(
    me: InOffice,
    choices: (Run, Answers),
    file: Vec<u8>,
    turn: SemaphorePermit<'static>,
) -> Answer {
    let task =
        tokio::spawn(async move { (turn, run_file(&me, choices.0, choices.1, file).await).1 });
    task.await.or(Err(Problem::Unavailable))?
}

async fn run_file(me: &InOffice, run: Run, answers: Answers, file: Vec<u8>) -> Answer {
    let options = read_options(&answers).or(Err(Problem::Unreadable(StatusCode::BAD_REQUEST)))?;
    let (country, now) = (me.app.settings().issuer.country.clone(), me.app.now());
    let read = tokio::task::spawn_blocking(move || {
        (file::read(&file, &options, &country, now, &mut |_| ()), file)
    });
    let ((reading, file), mut differences) =
        (read.await.or(Err(Problem::Unavailable))?, Vec::new());
    let (outcome, notes) = match reading {
        Ok(reading) => {
            (run.apply(&me.app, &me.actor, reading.listed, &mut differences).await, reading.notes)
        }
        Err(problems) => (Err(problems.into()), Vec::new()),
    };
    let again = Action::link("action-start-again", "/office/import");
    let report = match outcome {
        Ok(report) => Ok(report),
        Err(Stop::Problems(problems)) => Err(problems),
        Err(Stop::Internal(fault)) => return Err(fault.into()),
        Err(Stop::TooManyClosed { .. }) => {
            return Ok(me.page().notice(StatusCode::CONFLICT, "too-many-closed", again));
        }
        Err(Stop::CutOff { stored, .. }) => {
            return Ok(me.page().with("count", stored).notice(
                StatusCode::CONFLICT,
                "import-cut-off",
                again,
            ));
        }
    };
    differences.retain(|_| report.is_ok());
    differences.sort_by(|one, other| one.id.cmp(&other.id));
    person_details::record_view(
        me.by(),
        Vec::from_iter(differences.iter().filter_map(|it| it.person)),
        "dry_run",
    )
    .await?;
    let upload = match &report {
        Ok(report) if run.is_dry && (!report.closes_too_many() || run.source.may_add_units) => {
            Some(upload::keep(&me.app, me.member.id, &file).await?)
        }
        _ => upload::discard(&me.app, me.member.id).await.map(|()| None)?,
    };
    let status = if report.is_ok() { StatusCode::OK } else { StatusCode::UNPROCESSABLE_ENTITY };
    let choices = CHOICES.map(|name| (name, answers.get(name).to_owned())).into();
    Ok((
        status,
        render(&Outcome {
            page: me.page(),
            report,
            differences,
            notes,
            upload,
            is_dry: run.is_dry,
            choices,
        }),
    )
        .into_response())
}
