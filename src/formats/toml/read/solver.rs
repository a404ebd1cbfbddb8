//! `[solver]` and `[variant]`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::table::Table;
use crate::codes::mc2010::Strengths;
use crate::error::{Checked, Origin};
use crate::model::{Method, Repetition};
use crate::notation::field::*;
use crate::notation::scope::Scope;
use crate::spec::{SolverSpec, Variant};

/// How equilibrium is found. The defaults need no tuning.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SolverTable {
    /// The method of iteration. Default: `quasi-newton`.
    method: Option<Field<Choice<Method>>>,
    /// Whether each iteration searches for the best length of its correction. Default: true.
    line_search: Option<Field<Flag>>,
    /// The largest out-of-balance force of a converged step, over the applied and reaction forces. Default: 0.001.
    force_tolerance: Option<Field<Ratio>>,
    /// The largest last correction of a converged step, over the step's displacement. Default: no limit.
    displacement_tolerance: Option<Field<Ratio>>,
    /// The largest work of the last correction of a converged step, over the step's work. Default: no limit.
    energy_tolerance: Option<Field<Ratio>>,
    /// The iterations after which a step is cut. Default: 300.
    max_iterations: Option<Field<Count>>,
    /// The most steps in a phase. Default: 2000.
    max_steps: Option<Field<Count>>,
    /// The longest step, as a share of the displacement so far. Default: 0.06.
    step_growth: Option<Field<Ratio>>,
    /// Whether the band of a new crack stops turning with it while a step iterates. Default: true, or false with preset `thesis`.
    pin_bands: Option<Field<Flag>>,
    /// Whether bars and grids slip where they are curtailed, lapped or weakened, unless their own `slip` says otherwise. Default: true; false with preset `thesis`.
    bond_slip: Option<Field<Flag>>,
    /// Whether bars, grids and trusses of steel break at their ultimate strain. Default: true; false with preset `thesis`.
    rupture: Option<Field<Flag>>,
    /// Whether the band of a radial crack in an axisymmetric model is at most its radius. Default: true, or false with preset `thesis`.
    narrow_radial_bands: Option<Field<Flag>>,
    /// Whether the run of a member without stirrups ends at its shear crack, though an arch could form over it. That gives a load on the safe side, with jumps. Default: false.
    end_at_shear_crack: Option<Field<Flag>>,
    /// Whether the steps suit cracks that open at once: they are shorter, follow no snap-back, do not end at a shear crack, and go further past a fall of the load. Default: true if any concrete has `tension = "brittle"`.
    abrupt_cracks: Option<Field<Flag>>,
    /// When an analysis with small displacements is repeated with large ones. Default: `never` if the model sets `large_displacements`; else `where-it-matters`, or `without-peak` with preset `thesis`.
    #[serde(rename = "repeat_with_large_displacements")]
    repeat: Option<Field<Choice<Repetition>>>,
    /// The direction through the concrete's depth, for crack widths and dowel action. Default: that of the load, or across a member that the load runs along.
    depth_direction: Option<Field<Vector<Ratio>>>,
}

/// Changes to the whole model. `--set variant.KEY=VALUE` makes them without editing the file.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct VariantTable {
    /// A factor on every element size. Default: 1.
    mesh_scale: Option<Field<Ratio>>,
    /// A factor on the length of steps that size themselves. Default: 1.
    step_scale: Option<Field<Ratio>>,
    /// The kind of strengths to analyse with. Each is converted from the kind that its material's `values` names.
    strengths: Option<Field<Choice<Strengths>>>,
    /// A factor on the forces that earlier phases leave on while the last load is stepped. Prestress and other imposed strains and displacements stay as they are. Default: 1.
    earlier_loads: Option<Field<Ratio>>,
}

pub(crate) const VARIANT_KEYS: [&str; 4] = ["mesh_scale", "step_scale", "strengths", "earlier_loads"];

impl Table for SolverTable {
    type Item = SolverSpec;

    fn read(&self, scope: &Scope, origin: Origin) -> Checked<SolverSpec> {
        Ok(SolverSpec {
            origin,
            method: scope.optional(&self.method)?,
            line_search: scope.optional(&self.line_search)?,
            force_tolerance: scope.optional(&self.force_tolerance)?,
            displacement_tolerance: scope.optional(&self.displacement_tolerance)?,
            energy_tolerance: scope.optional(&self.energy_tolerance)?,
            max_iterations: scope.optional(&self.max_iterations)?,
            max_steps: scope.optional(&self.max_steps)?,
            step_growth: scope.optional(&self.step_growth)?,
            pin_bands: scope.optional(&self.pin_bands)?,
            bond_slip: scope.optional(&self.bond_slip)?,
            rupture: scope.optional(&self.rupture)?,
            narrow_radial_bands: scope.optional(&self.narrow_radial_bands)?,
            end_at_shear_crack: scope.optional(&self.end_at_shear_crack)?,
            abrupt_cracks: scope.optional(&self.abrupt_cracks)?,
            repeat: scope.optional(&self.repeat)?,
            depth_direction: scope.optional(&self.depth_direction)?,
        })
    }
}

impl Table for VariantTable {
    type Item = Variant;

    fn read(&self, scope: &Scope, origin: Origin) -> Checked<Variant> {
        Ok(Variant {
            origin,
            mesh_scale: scope.optional(&self.mesh_scale)?,
            step_scale: scope.optional(&self.step_scale)?,
            strengths: scope.optional(&self.strengths)?,
            earlier_loads: scope.optional(&self.earlier_loads)?,
        })
    }
}
