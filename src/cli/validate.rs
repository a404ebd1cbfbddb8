//! `soffit validate`.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use super::run::interrupt_flag;
use super::sweep::{run_missing, set_aside_other_builds};
use super::{OTHER_FAILURE, say, setting};
use crate::error::Error;
use crate::results::Folder;
use crate::study::{Limits, Request, Series, Validation, validate_codes, validate_push_off};

/// The two series that run no analysis.
const CODES: &str = "codes";
const PUSH_OFF: &str = "push-off";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The series [default: all that take minutes; the others are listed]
    series: Option<String>,
    /// A table of tests, in place of the series' own
    #[arg(long, value_name = "FILE.csv", requires = "series")]
    data: Option<PathBuf>,
    /// The result folder [default: the series' name with `-results`, in the current folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Give a parameter of the models another value, to see how much it matters; may be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting, requires = "series")]
    settings: Vec<(String, String)>,
    /// Only this specimen; may be repeated
    #[arg(long, value_name = "ID", requires = "series")]
    only: Vec<String>,
    /// Only this run of the series; may be repeated
    #[arg(long = "run", value_name = "LABEL", requires = "series")]
    runs: Vec<String>,
    /// The most specimens at a time [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// List the series, and run none
    #[arg(long, conflicts_with = "series")]
    list: bool,
    /// Show no progress
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn execute(arguments: &Arguments) -> Result<u8, Error> {
    let interrupt = interrupt_flag()?;
    let out = |name: &str| arguments.out.clone().unwrap_or_else(|| format!("{name}-results").into());
    if let Some(name) = &arguments.series {
        let is_met = match name.as_str() {
            CODES => conclude(validate_codes(&out(name))?, &out(name))?,
            PUSH_OFF => {
                let data = arguments.data.as_ref().ok_or_else(|| Series::needs_data(name))?;
                conclude((validate_push_off(data, &out(name))?, true), &out(name))?
            }
            _ => validate(Series::named(name)?, arguments, &out(name), &interrupt)?,
        };
        return Ok(if is_met { 0 } else { OTHER_FAILURE });
    }
    let mut missed = Vec::new();
    let mut others = Vec::new();
    let folder = (!arguments.list).then(|| Folder::claim(&out("validation"), "set of validations")).transpose()?;
    match folder.as_ref().map(|folder| folder.file(CODES)) {
        Some(out) => missed.extend((!conclude(validate_codes(&out)?, &out)?).then(|| CODES.to_owned())),
        None => others.push(format!("  {CODES:<12} Codes and closed-form models on the tables of tests")),
    }
    for series in Series::all() {
        let name = series.name.clone();
        match folder.as_ref().filter(|_| series.on_request.is_none() && !interrupt.load(Ordering::Relaxed)) {
            Some(folder) => {
                missed.extend((!validate(series, arguments, &folder.file(&name), &interrupt)?).then_some(name))
            }
            None => others.push(format!(
                "  {name:<12} {}{}",
                series.title,
                series.on_request.map_or(String::new(), |reason| format!(" ({reason})"))
            )),
        }
    }
    others.push(format!("  {PUSH_OFF:<12} One crack in push-off tests (needs --data)"));
    say(if arguments.list { "Series:" } else { "\nRun these by name:" });
    others.iter().for_each(say);
    if !missed.is_empty() {
        say(format_args!("Targets are missed in: {}", missed.join(", ")));
    }
    Ok(if missed.is_empty() && !interrupt.load(Ordering::Relaxed) { 0 } else { OTHER_FAILURE })
}

/// Returns whether the series meets its targets.
fn validate(series: Series, arguments: &Arguments, out: &Path, interrupt: &AtomicBool) -> Result<bool, Error> {
    let request = Request {
        data: arguments.data.clone(),
        settings: arguments.settings.clone(),
        only: arguments.only.clone(),
        runs: arguments.runs.clone(),
    };
    let validation = Validation::open(series, &request, out)?;
    // A validation measures this build.
    set_aside_other_builds(&validation.sweep, 0..validation.sweep.cases.len())?;
    run_missing(
        &validation.sweep,
        Limits { jobs: arguments.jobs.map(usize::from), time: None },
        arguments.quiet,
        interrupt,
    )?;
    conclude(validation.conclude()?, out)
}

fn conclude((lines, is_met): (Vec<String>, bool), out: &Path) -> Result<bool, Error> {
    crate::report::write_report(out)?;
    lines.iter().for_each(say);
    Ok(is_met)
}
