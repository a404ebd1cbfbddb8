//! How far the default settings have been validated, and the warnings of a model that lies outside that.

mod families;

use std::ops::RangeInclusive;

use glam::DVec3;

use crate::error::Origin;
use crate::mesh::{Stack, concrete_under};
use crate::model::{CellId, Dof, Kind, Load, Model, SolverSettings, Support, Until};
use crate::numbers::significant;
use crate::warning::{Warning, WarningCode};
pub use families::SimilarTests;
pub(crate) use families::{ASSUMED_UNCERTAINTY, Family, uncertainty_factor};

/// What the comparison with tests has shown. Messages take their figures from here alone, and docs/validation.md
/// says how each was measured.
struct Validation {
    /// In mm.
    depths: RangeInclusive<f64>,
    /// In MPa.
    strengths: RangeInclusive<f64>,
    /// The elements through the depth of solids.
    solid_layers: RangeInclusive<f64>,
    /// The elements through the depth of plane and axisymmetric models.
    plane_layers: RangeInclusive<f64>,
}

const VALIDATION: Validation =
    Validation { depths: 40.0..=1000.0, strengths: 14.0..=125.0, solid_layers: 4.0..=12.0, plane_layers: 5.0..=16.0 };

/// A load within this many depths of a support is like those of the short beams. The key `end_at_shear_crack` does
/// not act on it.
const SHORT_SPAN: f64 = 1.75;

/// What the page of a run says of its trust, from the tests that resemble it.
pub(crate) fn statement(similar: Option<&SimilarTests>) -> String {
    let evidence = match similar {
        Some(SimilarTests { family, count, mean, cov, least, model_uncertainty }) => format!(
            "The tests most like this model are {family}. On {count} of them that had no part in the calibration, test over prediction \
             was {mean:.2} on average, with a scatter of {:.0} %, and {least:.2} at least. For that uncertainty, Soffit's safety formats divide by {model_uncertainty:.2}.",
            100.0 * cov
        ),
        None => format!(
            "No series of tests was set aside for a failure like this one. For the uncertainty of the model, Soffit's safety formats divide by an assumed {ASSUMED_UNCERTAINTY:.2}."
        ),
    };
    format!(
        "This load has no safety factor. {evidence} The factor does not cover a doubt about how far the edges are restrained."
    )
}

/// The keys whose values differ from those of the validation, each with the item that it belongs to.
pub(crate) fn departures(model: &Model) -> Vec<(&'static str, &Origin)> {
    let in_use: std::collections::BTreeSet<usize> = model.materials_in_use().collect();
    let mut departures = Vec::new();
    for material in in_use.into_iter().map(|index| &model.materials[index]) {
        departures.extend(material.departures.iter().map(|&key| (key, &material.origin)));
    }
    let own = &model.solver;
    let validated = SolverSettings::default();
    let of_solver = [
        ("pin_bands", own.pins_bands != validated.pins_bands),
        ("narrow_radial_bands", own.narrows_radial_bands != validated.narrows_radial_bands),
        ("end_at_shear_crack", own.ends_at_shear_crack != validated.ends_at_shear_crack),
        ("abrupt_cracks", own.waits_for_arching != validated.waits_for_arching),
    ];
    departures.extend(of_solver.into_iter().filter(|&(_, differs)| differs).map(|(key, _)| (key, &model.origin)));
    departures
}

/// Whether all of a load through the depth stands within a short span of the supports.
pub(crate) fn stands_near_support(model: &Model, load: &Load) -> bool {
    let up = model.depth_direction;
    let stack = concrete_under(model, load.bounds.unwrap_or(model.mesh.bounds()));
    let Some(stack) = stack.filter(|_| load.direction(model.kind).dot(up).abs() > 0.9) else { return false };
    let is_moved = |dof: &Dof| load.displacements.iter().any(|(moved, _)| moved == dof);
    let holds_up = |dof: &Dof| !dof.direction.is_rotation() && up[dof.direction.axis()].abs() > 0.5;
    let held = model.supports.iter().flat_map(Support::dofs).filter(holds_up);
    let in_plan = |dof: Dof| model.mesh.nodes[dof.node].reject_from(up);
    let supports: Vec<DVec3> = held.filter(|dof| !is_moved(dof)).map(in_plan).collect();
    let is_near = |dof: Dof| supports.iter().any(|support| support.distance(in_plan(dof)) < SHORT_SPAN * stack.depth);
    load.actions().next().is_some() && load.actions().all(|&(dof, _)| is_near(dof))
}

/// Where a reinforced continuum that is taken to failure lies outside what the tests cover.
pub(crate) fn cautions(model: &Model) -> Vec<Warning> {
    let goes_to_failure = model.phases.iter().any(|phase| phase.until == Until::Failure);
    let Some(family) = goes_to_failure.then(|| Family::of(model)).flatten() else { return Vec::new() };
    let loaded = model.phases.iter().rev().find_map(|phase| model.loads[phase.load?].bounds);
    let under_load = concrete_under(model, loaded.unwrap_or(model.mesh.bounds()));
    let mut cautions = of_strengths(model);
    let of_structure = of_depth(model, under_load.as_ref()).into_iter().chain(family.caution());
    cautions.extend(of_structure.map(|text| caution(&model.origin, text)));
    cautions.extend(of_departures(model));
    cautions
}

fn caution(origin: &Origin, text: String) -> Warning {
    Warning::about(origin, WarningCode::OutsideValidation, text)
}

/// `None` if the value is within its range.
fn outside(what: &str, value: f64, unit: &str, range: RangeInclusive<f64>) -> Option<String> {
    let is_outside = !range.contains(&value);
    let [value, low, high] = [value, *range.start(), *range.end()].map(|value| significant(value, 3));
    is_outside.then(|| {
        format!("{what} {value}{unit} is outside the range of {low} to {high} that the default preset is validated on")
    })
}

fn of_strengths(model: &Model) -> Vec<Warning> {
    let strength_of = |cell: CellId| {
        let strength = model.concrete_continuum(cell)?.properties.compressive_strength;
        Some((strength, &model.materials[model.part_of(cell).material].origin))
    };
    let mut strengths: Vec<(f64, &Origin)> = model.mesh.cells.keys().filter_map(strength_of).collect();
    strengths.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    strengths.dedup_by_key(|(strength, _)| *strength);
    let warning =
        |(strength, origin)| Some(caution(origin, outside("a strength of", strength, " MPa", VALIDATION.strengths)?));
    strengths.into_iter().filter_map(warning).collect()
}

fn of_depth(model: &Model, under_load: Option<&Stack>) -> Vec<String> {
    let Some(&Stack { depth, tallest }) = under_load else { return Vec::new() };
    let layers = if model.kind == Kind::Spatial { VALIDATION.solid_layers } else { VALIDATION.plane_layers };
    let of_depth = outside("a depth of", depth, " mm", VALIDATION.depths);
    let of_mesh = outside("a mesh of", (depth / tallest).round(), " elements through the depth", layers);
    of_depth.into_iter().chain(of_mesh).collect()
}

fn of_departures(model: &Model) -> Option<Warning> {
    let departures = departures(model);
    let &(_, origin) = departures.first()?;
    let keys: indexmap::IndexSet<&str> = departures.iter().map(|&(key, _)| key).collect();
    let keys = Vec::from_iter(keys).join("`, `");
    Some(caution(origin, format!("the validation does not cover this result, since it had other values of `{keys}`")))
}
