//! `cardpass person import`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use cardpass_admin::provisioning::file::table::{MAX_BYTES, TableError};
use cardpass_admin::provisioning::file::{self, ColumnOption, DateOrder, Options, Reading};
use cardpass_domain::AppState;
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{Tree, UnitName};
use cardpass_domain::people::update::Source;
use cardpass_system::files;
use indicatif::{ProgressBar, ProgressStyle};

use super::context::Context;
use super::provision;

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

pub async fn run(import: Import, app: &AppState, context: &mut Context<'_>) -> Result<()> {
    let Import { file, source, unit, complete, flags, date_order, encoding, sheet, columns } =
        import;
    let base = match unit {
        Some(name) => Tree::load(&mut app.read()).await?.find(UnitId::ROOT, &name)?,
        None => UnitId::ROOT,
    };
    let mut source = Source::file(source.as_deref(), base).context("--source cannot be used")?;
    source.may_add_units = true;
    let Reading { listed, notes } =
        read(&file, &Options { date_order, encoding, sheet, columns }, app)?;
    notes.iter().for_each(|note| context.note(format!("note: {note}")));
    flags.run(source, complete, listed, app, context).await
}

/// The file's bytes are let go before anything is stored.
fn read(file: &Path, options: &Options, app: &AppState) -> Result<Reading> {
    let mut bytes = Vec::new();
    if file == Path::new("-") {
        let read = io::stdin().take(MAX_BYTES + 1).read_to_end(&mut bytes);
        read.context("standard input cannot be read")?;
    } else {
        let size = file.metadata().map_or(0, |it| it.len());
        ensure!(size <= MAX_BYTES, "{}: {}", file.display(), TableError::TooLarge);
        bytes = files::read(file, MAX_BYTES)?;
    }
    let style = ProgressStyle::with_template("Reading   row {human_pos}")?;
    let bar = ProgressBar::no_length().with_style(style);
    let progress = &mut |row| bar.set_position(row as u64);
    let home = (app.settings().issuer.country.as_str(), app.now());
    let reading = file::read(&bytes, options, home.0, home.1, progress);
    bar.finish_and_clear();
    Ok(reading?)
}
