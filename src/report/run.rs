//! The page of one run, or of a model alone.

use std::path::Path;

use serde_json::{Value, json};

use super::chart::{Chart, Style};
use super::viewer;
use crate::analysis::Step;
use crate::capacity::{Capacity, Figure};
use crate::error::Error;
use crate::model::Model;
use crate::numbers::{kilonewtons, short, significant};
use crate::results::{Scene, StoredFields, Summary, profile_file, read_curve};
use crate::trust;

fn common(summary: &Summary, scene: &Scene) -> Value {
    let parameters: Vec<_> = summary
        .parameters
        .iter()
        .map(|(name, value)| {
            (
                name,
                if let crate::Parameter::Number(number) = value { significant(*number, 6) } else { value.to_string() },
            )
        })
        .collect();
    let figures = |figures: &[Figure]| figures.iter().map(Figure::to_string).collect::<Vec<_>>().join(", ");
    let working = |capacity: &Capacity| json!({ "of": capacity, "load": kilonewtons(capacity.load), "inputs": figures(&capacity.inputs), "working": figures(&capacity.working) });
    json!({
        "title": summary.title,
        "summary": summary,
        "kind": scene.kind,
        "preset": scene.preset,
        "strengths": scene.strengths,
        "is_spatial": scene.drawing.dimension == 3,
        "materials": scene.materials,
        "parameters": parameters,
        "workings": summary.capacities.iter().map(working).collect::<Vec<_>>(),
        "bars": bars(summary, scene),
    })
}

pub(super) fn of_model(model: &Model) -> Result<Value, Error> {
    let scene = Scene::new(model);
    let mut summary = Summary::new(model);
    (summary.capacities, summary.omitted) = crate::assess::of_model(model, None)?;
    let mut values = common(&summary, &scene);
    values["viewer"] = viewer::data(&scene.drawing, &[], 0).into();
    Ok(values)
}

pub(super) fn of_results(folder: &Path) -> Result<Value, Error> {
    let summary = Summary::read(folder)?;
    let scene = Scene::read(folder)?;
    let mut steps = read_curve(folder)?;
    steps.truncate(summary.steps);
    let mut values = common(&summary, &scene);
    let fields = StoredFields::open(folder, &summary)?;
    let frames = viewer::frames(&scene.drawing, &fields, &summary, &steps)?;
    let mut charts = curves(&summary, &scene, &steps);
    charts.extend(profiles(folder, &summary));
    if !steps.is_empty() {
        charts.extend(reactions(
            &scene,
            &fields.on_nodes("reaction", summary.peak.step.clamp(1, steps.len()))?,
            summary.peak.step,
        ));
    }
    if steps.len() > 1 && !summary.linear {
        let by_step = |value: fn(&Step) -> f64| steps.iter().map(move |step| (step.step as f64, value(step)));
        charts.push(Chart::new("Residual of each step", "step", "residual, per mille").with(
            "",
            Style::Dots,
            by_step(|step| 1e3 * step.residual),
        ));
        charts.push(Chart::new("Iterations of each step", "step", "iterations").with(
            "",
            Style::Line,
            by_step(|step| step.iterations as f64),
        ));
    }
    let section = |section: &crate::SectionForces| {
        let averages = section
            .averages
            .iter()
            .filter(|average| average.shear > 0.0)
            .map(|average| [average.width, average.shear, average.effective_width].map(short));
        json!({ "name": section.name, "step": section.step, "forces": ([section.shear / 1e3, section.normal / 1e3, section.moment / 1e6].map(short)), "averages": averages.collect::<Vec<_>>() })
    };
    let more = json!({
        "has_run": true,
        "load": kilonewtons(summary.peak.load),
        "earlier_load": (summary.earlier_load > 0.0).then(|| kilonewtons(summary.earlier_load)),
        "early_failure": summary.early_failure.as_ref().map(|failure| failure.describe(summary.earlier_load)),
        "viewer": viewer::data(&scene.drawing, &frames, summary.peak.step),
        "charts": charts.iter().filter_map(Chart::figure).collect::<Vec<_>>(),
        "sections": summary.sections.iter().map(section).collect::<Vec<_>>(),
        "residual": format!("{:.1e}", summary.max_residual),
        "seconds": significant(summary.wall_seconds, 2),
        "trust": (scene.has_validated_settings() && !summary.linear).then(|| trust::statement(summary.similar_tests.as_ref())),
    });
    for (key, value) in more.as_object().into_iter().flatten() {
        values[key] = value.clone();
    }
    Ok(values)
}

/// The rows of the bar chart. Each says what kind of value it is. The analysis has no unity check, since its load is
/// no design resistance.
fn bars(summary: &Summary, scene: &Scene) -> Vec<Value> {
    let peak = Some(summary.peak.load).filter(|&load| load > 0.0 && !summary.linear);
    let mut rows = Vec::new();
    let name = if summary.peak.confirmed { "Finite element analysis" } else { "Finite element analysis (lower bound)" };
    rows.extend(peak.map(|load| ("analysis", name, scene.strengths.as_str(), load, None, None, false)));
    for capacity in &summary.capacities {
        // A method with its own demand is about one metre of a section, not about the analysed load.
        let enhancement =
            peak.filter(|_| capacity.demand == scene.demand && capacity.load > 0.0).map(|peak| peak / capacity.load);
        rows.push((
            "code",
            &capacity.title,
            &capacity.values,
            capacity.load,
            enhancement,
            capacity.design_unity_check(),
            !capacity.warnings.is_empty(),
        ));
    }
    rows.extend(scene.demand.map(|load| ("demand", "Demand", "as given", load, None, None, false)));
    let longest = rows.iter().map(|row| row.3).fold(1e-9, f64::max);
    let ratio = |ratio: Option<f64>| ratio.map(|ratio| format!("{ratio:.2}"));
    let row = |&(kind, name, values, load, enhancement, unity, has_warnings): &(
        &str,
        &str,
        &str,
        f64,
        Option<f64>,
        Option<f64>,
        bool,
    )| {
        json!({ "kind": kind, "name": name, "values": values, "load": kilonewtons(load), "length": (100.0 * load / longest).round(),
                "enhancement": ratio(enhancement), "unity": ratio(unity), "has_warnings": has_warnings })
    };
    if rows.len() > usize::from(peak.is_some()) { rows.iter().map(row).collect() } else { Vec::new() }
}

/// The load against each displacement, and every other monitor against the load or the position.
fn curves(summary: &Summary, scene: &Scene, steps: &[Step]) -> Vec<Chart> {
    // Earlier phases step other loads, which do not belong on this axis.
    let phase = steps.get(summary.peak.step.wrapping_sub(1)).map(|step| &step.phase);
    let shown = || steps.iter().filter(move |step| Some(&step.phase) == phase);
    let position = scene.monitors.iter().position(|monitor| monitor.0 == "position" && summary.linear);
    let chart =
        |(column, (name, unit)): (usize, &(String, String))| {
            let (scale, unit) = match unit.as_str() {
                "N" => (1e-3, "kN"),
                "N mm" => (1e-6, "kNm"),
                "N mm/mm" => (1e-3, "kNm/m"),
                unit => (1.0, unit),
            };
            let value = |step: &Step| scale * step.monitors.get(column).copied().unwrap_or(f64::NAN);
            if let Some(position) = position {
                let points = shown()
                    .filter(|_| position != column)
                    .filter_map(|step| Some((*step.monitors.get(position)?, value(step))));
                return Chart::new(format!("{name} as the load moves"), "position, mm", format!("{name}, {unit}"))
                    .with("", Style::Line, points);
            }
            let sense = if shown().map(value).sum::<f64>() < 0.0 { -1.0 } else { 1.0 };
            let point = |step: &Step| (sense * value(step), step.load / 1e3);
            let sign = if sense < 0.0 { "minus " } else { "" };
            let origin = shown().next().filter(|first| first.step == 1).map(|_| (0.0, 0.0));
            let mut chart = Chart::new(format!("Load against {name}"), format!("{sign}{name}, {unit}"), "load, kN")
                .with("", Style::Line, origin.into_iter().chain(shown().map(point)));
            let events = [
                ("first crack", summary.first_crack_step),
                ("first yield", summary.first_yield_step),
                ("peak", Some(summary.peak.step).filter(|_| summary.peak.confirmed)),
            ];
            chart.marks.extend(events.into_iter().filter_map(|(label, number)| {
                Some((label.into(), point(shown().find(|step| Some(step.step) == number)?)))
            }));
            chart
        };
    if shown().count() > 1 { scene.monitors.iter().enumerate().take(12).map(chart).collect() } else { Vec::new() }
}

fn profiles(folder: &Path, summary: &Summary) -> Vec<Chart> {
    let chart = |(index, section): (usize, &crate::SectionForces)| {
        let mut reader = csv::Reader::from_path(folder.join(profile_file(index, &section.name))).ok()?;
        let points = reader
            .deserialize()
            .filter_map(Result::ok)
            .map(|[distance, _, _, shear, _]: [f64; 5]| (distance, shear * section.shear.signum()));
        let chart =
            Chart::new(format!("Shear along {}, step {}", section.name, section.step), "distance, mm", "shear, kN/m")
                .with("", Style::Line, points);
        let end = chart.traces.first()?.points.last()?.0;
        let averages = section.averages.iter().filter(|average| average.width > 0.0);
        Some(averages.fold(chart, |chart, average| {
            chart.with(
                format!("peak over {} mm", short(average.width)),
                Style::Line,
                [(0.0, average.shear), (end, average.shear)],
            )
        }))
    };
    summary.sections.iter().enumerate().filter_map(chart).collect()
}

/// The vertical reaction along each support of a 3D model.
fn reactions(scene: &Scene, forces: &[f64], step: usize) -> Vec<Chart> {
    let chart = |line: &crate::results::ReactionLine| {
        let mut pieces = [0.0; crate::model::PROFILE_PIECES];
        for &(node, piece, share) in line.shares.iter() {
            pieces[piece % crate::model::PROFILE_PIECES] += share * forces.get(3 * node + 2).copied().unwrap_or(0.0)
        }
        let width = line.length / pieces.len() as f64;
        let points = pieces.iter().enumerate().map(|(piece, force)| ((piece as f64 + 0.5) * width, force / width));
        Chart::new(format!("Reaction along {}, step {step}", line.name), "distance, mm", "reaction, kN/m").with(
            "",
            Style::Line,
            points,
        )
    };
    scene.reaction_lines.iter().map(chart).collect()
}
