//! Measures how damage has grown between two steps. It gives facts, and judges nothing.

use glam::DVec3;

use super::crack_plan::CrackPlan;
use super::mark::ShearCrack;
use crate::element::Sample;
use crate::material::tensor;
use crate::model::{ByCell, Kind, Load, Model, ti_vec};

/// The cosine between a crack's normal and the load from which the crack opens along the load.
const ALONG_LOAD: f64 = 0.99;

/// Each amount is a volume: a strain times the volume that it has grown in.
#[derive(Default)]
pub(crate) struct Growth {
    pub opening: f64,
    inclined_opening: f64,
    /// The inclined opening in cells with steel along the load.
    held_opening: f64,
    /// Opening along the load, as in a tie.
    pub direct_opening: f64,
    pub crushing: f64,
    pub has_yielding: bool,
    /// Whether the model has any steel along the load.
    pub has_steel_along: bool,
    /// Of the inclined opening.
    plan: CrackPlan,
}

/// The cells when the load last rose, and now.
#[derive(Clone, Copy)]
pub(crate) struct Cells<'a> {
    pub before: &'a [Sample],
    pub after: &'a [Sample],
}

/// Whether each cell has stirrups, bent-up bars or the bars of a tie.
fn cells_with_steel_along(model: &Model, along: DVec3, least_sine: f64) -> ByCell<bool> {
    let mut has_steel = ti_vec![false; model.mesh.cells.len()];
    for point in model.reinforcements.iter().flat_map(|steel| &steel.points) {
        has_steel[point.cell] |= point.direction.dot(along).abs() > least_sine;
    }
    has_steel
}

impl Growth {
    /// A crack counts as inclined if the sine of its angle to the load exceeds `inclined_sine`.
    pub fn measure(model: &Model, load: &Load, cells: Cells, inclined_sine: f64) -> Self {
        let along = load.direction(model.kind);
        let is_held = cells_with_steel_along(model, along, inclined_sine);
        let mut growth = Self { has_steel_along: is_held.contains(&true), ..Self::default() };
        for ((before, after), &is_held) in cells.before.iter().zip(cells.after).zip(&is_held) {
            growth.has_yielding |=
                after.bar_plastic_strain > before.bar_plastic_strain || after.plastic_strain > before.plastic_strain;
            let is_crushing = after.crushing > before.crushing.max(1.0);
            let is_cracking = after.crack_width > before.crack_width;
            if !is_crushing && !is_cracking {
                continue;
            }
            let change = std::array::from_fn(|i| after.strain[i] - before.strain[i]);
            let ([stretch, _, shortening], [normal, ..]) = tensor::principal(&tensor::strain_matrix(&change));
            if is_crushing {
                growth.crushing += after.volume * (-shortening).max(0.0);
            }
            if !is_cracking || stretch <= 0.0 {
                continue;
            }
            let opening = after.volume * stretch;
            let sine = normal.dot(along).abs();
            growth.opening += opening;
            growth.direct_opening += if sine > ALONG_LOAD { opening } else { 0.0 };
            if sine > inclined_sine {
                growth.inclined_opening += opening;
                growth.held_opening += if is_held { opening } else { 0.0 };
                growth.plan.add(opening, normal, along);
            }
        }
        growth
    }

    pub fn shear_crack(&self, model: &Model) -> ShearCrack {
        let share = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 0.0 };
        ShearCrack {
            inclined_share: share(self.inclined_opening, self.opening),
            held_share: share(self.held_opening, self.inclined_opening),
            curvature: match model.kind {
                Kind::PlaneStress | Kind::PlaneStrain => 0.0,
                Kind::Axisymmetric => 1.0,
                Kind::Spatial => self.plan.curvature(&model.mirrors),
            },
            has_yielding: self.has_yielding,
        }
    }

    /// Whether the inclined crack cuts the load off from the slab.
    pub fn surrounds_load(&self, model: &Model, load: &Load) -> bool {
        let slab = model.mesh.bounds();
        model.kind != Kind::Spatial
            || self.plan.surrounds(load.bounds.unwrap_or(slab), model.depth(), slab, &model.mirrors)
    }
}

/// The sine of the angle between the widest crack and the load, if there is a crack.
pub(crate) fn inclination_of_widest_crack(cells: &[Sample], load: DVec3) -> Option<f64> {
    let cracked = cells.iter().filter(|cell| cell.crack_width > 0.0);
    let widest = cracked.max_by(|a, b| a.crack_width.total_cmp(&b.crack_width))?;
    Some(DVec3::from(widest.crack_normal).dot(load).abs())
}

/// Whether plastic flow is in tension in some cells and in compression in others.
pub(crate) fn yields_both_ways(cells: &[Sample]) -> bool {
    let yielded = || cells.iter().filter(|cell| cell.plastic_strain > 0.0);
    let mean_stress = |cell: &Sample| cell.stress[..3].iter().sum::<f64>();
    yielded().any(|cell| mean_stress(cell) > 0.0) && yielded().any(|cell| mean_stress(cell) < 0.0)
}
