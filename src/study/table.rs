//! `results.csv` of a study, and what follows from its cases together.

use indexmap::{IndexMap, IndexSet};

use super::mesh_check::{self, MESH_SCALE, SCALES};
use super::safety::{EARLIER_LOADS, STRENGTHS};
use super::statistics::Scatter;
use super::{Case, Ending, Study, Sweep};
use crate::analysis::Status;
use crate::error::Error;
use crate::numbers::kilonewtons;
use crate::results::{Findings, RESULTS, Summary, write_csv};

pub(super) fn cell(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

/// A varied parameter in N and mm, as the model read it.
fn parameter(case: &Case, summary: Option<&Summary>, name: &str) -> String {
    let read = |pairs: &[(String, crate::model::Parameter)]| {
        pairs.iter().find(|pair| pair.0 == name).map(|pair| pair.1.to_string())
    };
    let value = summary
        .map_or_else(|| read(&Vec::from_iter(case.load().ok()?.parameters)), |summary| read(&summary.parameters));
    cell(value.or_else(|| case.setting(name).map(str::to_owned)))
}

impl Study {
    /// Writes the table of the cases as they stand.
    pub fn collect(&self, sweep: &Sweep) -> Result<Findings, Error> {
        let mut findings =
            Findings { format: 1, title: self.title.clone(), varied: self.varied.clone(), ..Findings::default() };
        let mut monitors = IndexSet::new();
        let mut peaks = Vec::new();
        for ending in (0..sweep.cases.len()).map(|index| sweep.ending(index)) {
            let summary = ending.summary();
            findings.add(ending.status(), summary);
            monitors.extend(summary.iter().flat_map(|summary| &summary.monitors).map(|monitor| monitor.0.clone()));
            peaks.push(
                summary
                    .filter(|summary| summary.peak.confirmed && summary.status == Status::Completed)
                    .map(|summary| (summary.peak.load, summary.elements)),
            );
        }
        let methods: Vec<String> = findings.methods.keys().cloned().collect();
        let fixed = ["status", "peak_load", "failure_mode", "confirmed"];
        let mut header: Vec<String> = vec!["case".into()];
        let taken =
            |name: &String| fixed.contains(&name.as_str()) || ["case", "folder", "warnings"].contains(&name.as_str());
        header.extend(
            self.varied.iter().map(|name| if taken(name) { format!("parameter {name}") } else { name.clone() }),
        );
        header.extend(fixed.map(String::from));
        header.extend(monitors.iter().map(|name| {
            if taken(name) || self.varied.contains(name) { format!("monitor {name}") } else { name.clone() }
        }));
        header.extend(methods.iter().cloned().chain(["folder".into(), "warnings".into()]));
        let row = |(index, case): (usize, &Case)| {
            let ending = sweep.ending(index);
            // The load that an unfinished run has reached would pass for a capacity.
            let summary = ending.summary().filter(|_| ending.is_final());
            let mut row = vec![case.name.clone()];
            row.extend(self.varied.iter().map(|name| parameter(case, ending.summary(), name)));
            row.extend([
                ending.status(),
                cell(summary.map(|s| s.peak.load)),
                cell(summary.map(|s| s.failure_mode)),
                cell(summary.map(|s| s.peak.confirmed)),
            ]);
            row.extend(monitors.iter().map(|name| cell(summary.and_then(|summary| summary.monitor(name)))));
            row.extend(methods.iter().map(|method| {
                cell(summary.and_then(|summary| {
                    Some(summary.capacities.iter().find(|capacity| capacity.method == *method)?.load)
                }))
            }));
            let warnings = if let Ending::Failed(failure) = &ending {
                failure.message.clone()
            } else {
                cell(summary.map(|summary| summary.warnings.join(" | ")))
            };
            row.extend([case.folder.clone(), warnings.replace('\n', " ")]);
            row
        };
        write_csv(&sweep.path.join(RESULTS), std::iter::once(header).chain(sweep.cases.iter().enumerate().map(row)))?;
        let scatter = Scatter::of(peaks.iter().flatten().map(|peak| peak.0 / 1e3))
            .filter(|scatter| scatter.count > 2 && self.safety.formats.is_empty() && !self.mesh_check);
        findings.lines.extend(scatter.map(|scatter| format!("confirmed peaks in kN: {scatter}")));
        findings.lines.extend(self.mesh_findings(sweep, &peaks));
        findings.lines.extend(self.design_resistances(sweep)?);
        findings.write(&sweep.path)?;
        Ok(findings)
    }

    /// The cases that differ in some settings alone, under the words for their other values.
    fn groups(&self, sweep: &Sweep, apart_from: &[&str]) -> IndexMap<String, Vec<usize>> {
        let mut groups: IndexMap<String, Vec<usize>> = IndexMap::new();
        for (index, case) in sweep.cases.iter().enumerate() {
            let values = self
                .varied
                .iter()
                .filter(|name| !apart_from.contains(&name.as_str()))
                .map(|name| format!("{name} = {}", case.setting(name).unwrap_or_default()));
            groups.entry(values.collect::<Vec<_>>().join(", ")).or_default().push(index);
        }
        groups
    }

    fn mesh_findings(&self, sweep: &Sweep, peaks: &[Option<(f64, usize)>]) -> Vec<String> {
        let finding = |(values, members): (String, Vec<usize>)| {
            let runs = peaks_at(sweep, peaks, &members, MESH_SCALE, &SCALES);
            format!(
                "mesh check{}: {}",
                in_brackets(&values),
                runs.map_or_else(|cause| cause, |runs| mesh_check::finding(&runs))
            )
        };
        if self.mesh_check { self.groups(sweep, &[MESH_SCALE]).into_iter().map(finding).collect() } else { Vec::new() }
    }

    /// Writes `design.csv`.
    fn design_resistances(&self, sweep: &Sweep) -> Result<Vec<String>, Error> {
        if self.safety.formats.is_empty() {
            return Ok(Vec::new());
        }
        let mut lines = Vec::new();
        let mut rows = vec![
            ["parameters", "format", "design_resistance", "model_uncertainty", "working"].map(String::from).to_vec(),
        ];
        for (values, members) in self.groups(sweep, &[STRENGTHS, EARLIER_LOADS]) {
            for &format in &self.safety.formats {
                let run = |need: super::safety::Need| {
                    let index = *members.iter().find(|&&index| need.is_met_by(&sweep.cases[index]))?;
                    sweep.ending(index).summary().cloned()
                };
                let runs: Vec<Option<Summary>> = self.safety.needs(format).into_iter().map(run).collect();
                let (load, uncertainty, working) = match self.safety.resistance(format, &runs) {
                    Ok(resistance) => (Some(resistance.load), resistance.model_uncertainty, resistance.working),
                    Err(cause) => (None, self.safety.on_earlier_loads(), cause),
                };
                lines.push(format!(
                    "design resistance by {}{}: {} ({working})",
                    format.name(),
                    in_brackets(&values),
                    load.map_or("none".into(), kilonewtons)
                ));
                rows.push(vec![values.clone(), format.name().into(), cell(load), uncertainty.to_string(), working]);
            }
        }
        write_csv(&sweep.path.join("design.csv"), rows.into_iter())?;
        Ok(lines)
    }
}

fn in_brackets(values: &str) -> String {
    if values.is_empty() { String::new() } else { format!(" for {values}") }
}

/// The confirmed peak, among `members`, at each level of a setting.
fn peaks_at(
    sweep: &Sweep,
    peaks: &[Option<(f64, usize)>],
    members: &[usize],
    setting: &str,
    levels: &[&str],
) -> Result<Vec<(f64, usize)>, String> {
    let peak = |level: &&str| {
        let member = members.iter().find(|&&index| sweep.cases[index].setting(setting) == Some(level));
        member
            .and_then(|&index| peaks[index])
            .ok_or_else(|| format!("the run with {setting} = {level} has no confirmed peak"))
    };
    levels.iter().map(peak).collect()
}
