//! `dunelab sweep`

use std::path::PathBuf;

use clap::Args;

use super::flags::{GlobalFlags, ViewFlags, check_sheet_name};
use super::{progress, warn};
use crate::diagnostic::Error;
use crate::export;
use crate::tools::{Axis, sweep};

#[derive(Args)]
#[command(mut_arg("size", |size| size.default_value("400x225").help("The size of each image on the sheet")))]
pub struct Flags {
    #[command(flatten)]
    view: ViewFlags,
    /// N even steps of a number, vector or colour. A second --vary runs down the sheet
    #[arg(long, value_name = "ID.INPUT=FROM..TO:N", required = true)]
    vary: Vec<Axis>,
    /// The .png to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    check_sheet_name(&flags.output)?;
    let document = global.open(&flags.view.graph)?;
    document.step_to_draw(None)?;
    document.check_overwrite(&flags.output)?;
    warn(document.problems());
    let settings = flags.view.settings(&document);
    let sheet = progress::with_bar(|report| {
        sweep(&mut progress::evaluator(), document.graph(), &document.planner(), &flags.vary, &settings, report)
    })?;
    Ok(export::write_picture(&flags.output, &sheet.picture.into())?)
}
