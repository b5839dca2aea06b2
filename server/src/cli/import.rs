//! `cardpass person import`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use cardpass_admin::operations::import::{self, FileImport};
use cardpass_admin::operations::{AdminError, Principal};
use cardpass_admin::provisioning::file::table::{MAX_BYTES, TableError};
use cardpass_admin::provisioning::file::{self, ColumnOption, DateOrder, Options, Reading};
use cardpass_domain::AppState;
use cardpass_domain::people::unit::UnitName;
use cardpass_system::files;
use indicatif::{ProgressBar, ProgressStyle};

use super::context::Context;
use super::lookup;
use super::provision::{self, Progress, advise};

#[derive(clap::Args)]
pub struct Import {
    /// A CSV or XLSX file, or - for standard input
    file: PathBuf,
    /// Keeps this list's affiliations apart from those of other files
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// The unit within which the file's people and units lie [default: the whole issuer]
    #[arg(long)]
    unit: Option<UnitName>,
    /// The file lists all of the source's people: close those who are missing
    #[arg(long)]
    complete: bool,
    /// Trust the file's e-mail addresses, so that they count as confirmed
    #[arg(long)]
    confirms_email: bool,
    #[command(flatten)]
    flags: provision::Flags,
    /// How to read 01/02/1985: day-first or month-first [default: as the rest of its column]
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// Of a CSV file, such as windows-1250 [default: detected]
    #[arg(long)]
    encoding: Option<String>,
    /// The sheet to read, where several hold data
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// What a column holds, such as "Matični broj=id"; the field none leaves it out. Can be repeated
    #[arg(long = "column", value_name = "TITLE=FIELD")]
    columns: Vec<ColumnOption>,
}

pub async fn run(arguments: Import, operator: &Principal, context: &mut Context<'_>) -> Result<()> {
    let Import {
        file,
        source,
        unit,
        complete,
        confirms_email,
        flags,
        date_order,
        encoding,
        sheet,
        columns,
    } = arguments;
    let wanted = FileImport {
        source: source.as_deref(),
        unit: lookup::find_unit(operator, unit.as_ref()).await?,
        is_complete: complete,
        confirms_email,
        options: flags.options(),
    };
    let import = match import::prepare(operator, wanted).await {
        Err(AdminError::SourceName(cause)) => return Err(cause).context("--source cannot be used"),
        import => import?,
    };
    let options = Options { date_order, encoding, sheet, columns };
    let reading = read(&file, &options, operator.app())?;
    for note in &reading.notes {
        context.note(format!("note: {note}"));
    }
    let progress = Progress::new()?;
    let imported =
        import.run(reading, &mut |phase, done, total| progress.show(phase, done, total)).await;
    drop(progress);
    flags.print(&imported.map_err(advise)?, context)
}

/// The file's bytes are let go before anything is stored.
fn read(file: &Path, options: &Options, app: &AppState) -> Result<Reading> {
    let mut bytes = Vec::new();
    if file == Path::new("-") {
        let read = io::stdin().take(MAX_BYTES + 1).read_to_end(&mut bytes);
        read.context("standard input cannot be read")?;
    } else {
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        ensure!(size <= MAX_BYTES, "{}: {}", file.display(), TableError::TooLarge);
        bytes = files::read(file, MAX_BYTES)?;
    }
    let style = ProgressStyle::with_template("Reading   row {human_pos}")?;
    let bar = ProgressBar::no_length().with_style(style);
    let progress = &mut |row| bar.set_position(row as u64);
    let reading = file::read(&bytes, options, &app.settings().issuer.country, app.now(), progress);
    bar.finish_and_clear();
    Ok(reading?)
}
