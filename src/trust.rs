//! How far the default preset has been validated. docs/validation.md has the figures.

use crate::mesh::{Stack, Stacks};
use crate::model::{Kind, Law, Model, Preset, Section, Until};

/// The factor by which a safety format divides a resistance for the uncertainty of the model.
pub(crate) const MODEL_UNCERTAINTY: f64 = 1.2;

const DEPTHS: std::ops::RangeInclusive<f64> = 40.0..=1000.0;
const STRENGTHS: std::ops::RangeInclusive<f64> = 14.0..=125.0;
/// Discs are validated with six elements through the depth.
const FINE_DISC: f64 = 7.5;
const LAYERS: std::ops::RangeInclusive<f64> = 4.0..=12.0;

const IN_SOLIDS: &str = "in solids the default preset has been compared with 13 tests only; it overrated a narrow strip by 28 %, and underrated a load at a free edge by 27 %";
const ON_A_FINE_DISC: &str = "on a mesh as fine as this, single slabs have carried up to 1.3 times as much as with the validated six elements through the depth";

pub(crate) fn statement() -> String {
    format!(
        "This load has no safety factor. For the uncertainty of the model, Soffit's safety formats divide by {MODEL_UNCERTAINTY:.2}, which follows from \
         its default preset on tests of beams and slabs without shear reinforcement. Those predictions scatter by 12 %, and single ones were \
         up to 1.4 times the test. The factor does not cover a doubt about how far the edges are restrained."
    )
}

/// Where a reinforced continuum that is taken to failure lies outside what the tests cover.
pub(crate) fn cautions(model: &Model) -> Vec<String> {
    let concrete = |cell: &usize| match (model.law_of(model.part_of(*cell)), &model.part_of(*cell).section) {
        (Law::Concrete(concrete), Section::Continuum { .. }) => Some((*cell, concrete.compressive_strength)),
        _ => None,
    };
    let cells: Vec<(usize, f64)> = (0..model.mesh.cells.len()).filter_map(|cell| concrete(&cell)).collect();
    let applies = model.preset == Preset::Predictive && model.phases.iter().any(|phase| phase.until == Until::Failure);
    if !applies || cells.is_empty() || model.reinforcements.is_empty() {
        return Vec::new();
    }
    // The depth is that of the concrete in the vertical through the middle of the load.
    let up = model.kind.vertical();
    let load =
        model.phases.iter().rev().find_map(|phase| model.loads[phase.load?].print).unwrap_or(model.mesh.bounds());
    let mut place = load[0].midpoint(load[1]);
    (0..up).for_each(|axis| place[axis] += 3.0 * model.mesh.tolerance());
    let boxes: Vec<_> = cells
        .iter()
        .map(|&(cell, _)| crate::model::bounds(model.mesh.geometry(cell).corners().iter().copied()))
        .collect();
    let mut values = vec![("a strength of", cells[0].1, STRENGTHS, " MPa")];
    let mut biases = if model.kind == Kind::Spatial { vec![IN_SOLIDS] } else { Vec::new() };
    if let Some(Stack { depth, tallest }) = Stacks::new(&boxes, up, model.mesh.tolerance()).nearest(place) {
        let layers = depth / tallest;
        let validated = if model.kind == Kind::Spatial { LAYERS } else { 5.0..=*LAYERS.end() + 4.0 };
        values.extend([
            ("a depth of", depth, DEPTHS, " mm"),
            ("a mesh of", layers.round(), validated, " elements through the depth"),
        ]);
        biases.extend((model.kind == Kind::Axisymmetric && layers > FINE_DISC).then_some(ON_A_FINE_DISC));
    }
    let caution = |(what, value, range, unit): (&str, f64, std::ops::RangeInclusive<f64>, &str)| {
        let [value, low, high] =
            [value, *range.start(), *range.end()].map(|value| crate::format::significant(value, 3));
        format!("{what} {value}{unit} is outside the range of {low} to {high} that the default preset is validated on")
    };
    let outside = values.into_iter().filter(|(_, value, range, _)| !range.contains(value));
    outside.map(caution).chain(biases.into_iter().map(String::from)).collect()
}
