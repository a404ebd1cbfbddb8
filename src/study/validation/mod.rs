//! Runs a validation series, and sets its predictions beside tests and published values.

mod judge;
mod plan;

use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use super::cases::{Settings, numbered};
use super::table::cell;
use super::{Case, Series, Sweep};
use crate::analysis::Status;
use crate::error::{AtPath, Error, Origin};
use crate::model::Parameter;
use crate::numbers::short;
use crate::results::{CURVE, Findings, Folder, RESULTS, Summary, read_curve, write_csv};
use judge::Judgement;
use plan::Plan;

/// What the user asks of a series.
#[derive(Default)]
pub(crate) struct Request {
    pub data: Option<PathBuf>,
    /// For every model that has the parameter.
    pub settings: Settings,
    /// Only these specimens, and only these runs.
    pub only: Vec<String>,
    pub runs: Vec<String>,
}

/// One specimen in one run.
struct Entry {
    run: usize,
    id: String,
    case: usize,
    quantity: String,
    unit: String,
    test: Option<f64>,
    paper: Option<f64>,
    tolerance: Option<f64>,
    /// Where on the curve a monitor is read: a load, and whether that is after the peak.
    at_load: Option<(f64, bool)>,
    scale: f64,
    is_outlier: bool,
    is_set_aside: bool,
    trends: Vec<Option<f64>>,
    preset: String,
}

/// An entry with what its analysis gave.
struct Compared<'a> {
    entry: &'a Entry,
    predicted: Option<f64>,
    status: String,
    summary: Option<Summary>,
}

pub(crate) struct Validation {
    series: Series,
    entries: Vec<Entry>,
    is_partial: bool,
    pub sweep: Sweep,
}

impl Validation {
    pub fn open(series: Series, request: &Request, out: &Path) -> Result<Self, Error> {
        let claim = Folder::claim(out, "validation")?;
        Series::unpack(&out.join("inputs"))?;
        drop(claim);
        let mut plan = Plan {
            series: &series,
            request,
            inputs: out.join("inputs").join(&series.name),
            cases: IndexSet::new(),
            entries: Vec::new(),
            used: IndexSet::new(),
            origins: Vec::new(),
        };
        for (index, run) in series
            .runs
            .iter()
            .enumerate()
            .filter(|(_, run)| request.runs.is_empty() || request.runs.contains(&run.label))
        {
            plan.add(index, run)?;
        }
        let origin = Origin::file(Path::new(&series.name));
        if let Some((name, _)) = request.settings.iter().find(|(name, _)| !plan.used.contains(name)) {
            return Err(origin.error(format!("no model of this series has a parameter `{name}`")).into());
        }
        if plan.entries.is_empty() {
            return Err(origin.error("no specimen or run of this series has such a name").into());
        }
        let Plan { cases, origins, mut entries, .. } = plan;
        let case = |((model, settings), origin)| Case { model, settings, origin, ..Case::default() };
        let cases = numbered(cases.into_iter().zip(origins).map(case).collect());
        let sweep = Sweep::open(cases, out, "validation", true)?;
        for entry in &mut entries {
            entry.preset = sweep.cases[entry.case].load()?.preset_name.into();
        }
        Ok(Self { series, entries, is_partial: !request.only.is_empty() || request.data.is_some(), sweep })
    }

    fn result<'a>(&self, entry: &'a Entry) -> Compared<'a> {
        let ending = self.sweep.ending(entry.case);
        let summary = ending.summary().filter(|_| ending.is_final()).cloned();
        let predicted = summary.as_ref().and_then(|summary| self.predict(entry, summary));
        Compared { entry, predicted, status: ending.status(), summary }
    }

    /// A load is turned into the table's unit by the model's parameter `per_newton`, or else into kN.
    fn predict(&self, entry: &Entry, summary: &Summary) -> Option<f64> {
        let scale =
            summary.parameters.iter().find(|parameter| parameter.0 == "per_newton").map(|parameter| &parameter.1);
        let scale = if let Some(Parameter::Number(scale)) = scale { *scale } else { 1e-3 };
        let curve = || read_curve(self.sweep.folder(entry.case)).ok();
        match entry.quantity.as_str() {
            "peak" => Some(summary.peak.load * scale),
            "factor" => Some(curve()?.get(summary.peak.step.checked_sub(1)?)?.factor),
            // The step before is the last without a crack, and the first step ends at cracking.
            "cracking" => Some(curve()?.get(summary.first_crack_step?.max(2) - 2)?.load * scale),
            "effective_width" => Some(summary.sections.first()?.averages[0].effective_width),
            monitor => {
                let column = summary.monitors.iter().position(|known| known.0 == monitor)?;
                let steps = curve()?;
                let value = match entry.at_load {
                    None => {
                        steps
                            .get(summary.peak.step.wrapping_sub(1))
                            .filter(|_| summary.peak.confirmed)
                            .or(steps.last())?
                            .monitors[column]
                    }
                    Some((load, is_falling)) => {
                        let passes = |[a, b]: [f64; 2]| {
                            if is_falling { a >= load && load >= b } else { a <= load && load <= b * (1.0 + 1e-9) }
                        };
                        let points: Vec<_> = std::iter::once([0.0; 2])
                            .chain(steps.iter().map(|step| [step.load, step.monitors[column]]))
                            .collect();
                        let pair = points.windows(2).find(|pair| passes([pair[0][0], pair[1][0]]))?;
                        pair[0][1] + (pair[1][1] - pair[0][1]) * (load - pair[0][0]) / (pair[1][0] - pair[0][0])
                    }
                };
                Some(value.abs() * entry.scale * if entry.unit == "kN" { 1e-3 } else { 1.0 })
            }
        }
    }

    /// Writes `results.csv`. Returns the lines to print, and whether every target is met.
    pub fn conclude(&self) -> Result<(Vec<String>, bool), Error> {
        let results: Vec<Compared> = self.entries.iter().map(|entry| self.result(entry)).collect();
        let methods: IndexSet<&String> = results
            .iter()
            .flat_map(|result| &result.summary)
            .flat_map(|summary| &summary.capacities)
            .map(|capacity| &capacity.method)
            .collect();
        let header = [
            "id",
            "preset",
            "unit",
            "test",
            "paper",
            "predicted",
            "status",
            "failure_mode",
            "confirmed",
            "run",
            "folder",
        ]
        .map(String::from);
        let row = |result: &Compared| {
            let entry = result.entry;
            let summary = result.summary.as_ref();
            let mut row = vec![
                entry.id.clone(),
                entry.preset.clone(),
                entry.unit.clone(),
                cell(entry.test),
                cell(entry.paper),
                cell(result.predicted),
                result.status.clone(),
            ];
            row.extend([
                cell(summary.map(|s| s.failure_mode)),
                cell(summary.map(|s| s.peak.confirmed)),
                self.series.runs[entry.run].label.clone(),
                self.sweep.cases[entry.case].folder.clone(),
            ]);
            row.extend(methods.iter().map(|method| cell(result.by_code(method))));
            row
        };
        let header = header.into_iter().chain(methods.iter().map(|&method| method.clone())).collect();
        write_csv(&self.sweep.path.join(RESULTS), std::iter::once(header).chain(results.iter().map(row)))?;
        let mut lines = Vec::new();
        let mut is_met = true;
        let mut findings = Findings { format: 1, title: self.series.title.clone(), ..Findings::default() };
        for group in results.chunk_by(|a, b| a.entry.run == b.entry.run) {
            let run = &self.series.runs[group[0].entry.run];
            lines.push(format!("\n{}: {}, preset {}", self.series.name, run.label, group[0].entry.preset));
            lines.push(format!(
                "{:<26}{:>11}{:>11}{:>11} {:<7}{:>10}{:>11}  mode",
                "", "test", "paper", "predicted", "", "test/pred", "pred/paper"
            ));
            lines.extend(group.iter().map(Compared::line));
            let Judgement { lines: verdict, is_met: met } = self.judge(run, group, &methods);
            findings.lines.extend(verdict.iter().map(|line| format!("{}: {line}", run.label)));
            lines.extend(verdict.iter().map(|line| format!("  {line}")));
            is_met &= met;
            if let Some(name) = &run.curve {
                std::fs::copy(self.sweep.folder(group[0].entry.case).join(CURVE), self.sweep.path.join(name))
                    .at_path(&self.sweep.path.join(name))?;
            }
        }
        for result in results.iter() {
            findings.add(result.status.clone(), result.summary.as_ref());
        }
        findings.write(&self.sweep.path)?;
        Ok((lines, is_met))
    }
}

impl Compared<'_> {
    fn ratio(&self) -> Option<f64> {
        Some(self.entry.test? / self.predicted?)
    }

    fn error(&self) -> Option<f64> {
        Some(self.predicted? / self.entry.paper? - 1.0)
    }

    /// A code's capacity in the table's unit.
    fn by_code(&self, method: &str) -> Option<f64> {
        let summary = self.summary.as_ref().filter(|_| self.entry.quantity == "peak")?;
        Some(
            summary.capacities.iter().find(|capacity| capacity.method == method)?.load * self.predicted?
                / summary.peak.load,
        )
    }

    fn is_lower_bound(&self) -> bool {
        self.entry.quantity == "peak"
            && self.summary.as_ref().is_some_and(|summary| !summary.peak.confirmed && !summary.linear)
    }

    fn line(&self) -> String {
        let entry = self.entry;
        let [test, paper, predicted] = [entry.test, entry.paper, self.predicted].map(|value| cell(value.map(short)));
        let [ratio, share] = [self.ratio(), self.error().map(|error| error + 1.0)]
            .map(|value| cell(value.map(|value| format!("{value:.3}"))));
        let mode = match &self.summary {
            Some(summary) if summary.peak.confirmed => summary.failure_mode.to_string(),
            Some(summary) if summary.status == Status::Completed => String::new(),
            _ => self.status.clone(),
        };
        let id = format!("{}{}", entry.id, if entry.is_outlier { " *" } else { "" });
        format!("{id:<26}{test:>11}{paper:>11}{predicted:>11} {:<7}{ratio:>10}{share:>11}  {mode}", entry.unit)
            .trim_end()
            .into()
    }
}
