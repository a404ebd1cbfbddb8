//! The settings of the solver, and the rules that end an analysis. A preset only fills them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    QuasiNewton,
    Newton,
    ModifiedNewton,
    Secant,
}

/// When an analysis with small displacements is repeated with large ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Repetition {
    Never,
    WithoutPeak,
    /// Also where second-order effects lower the load.
    WhereItMatters,
}

#[derive(Clone, Debug)]
pub(crate) struct SolverSettings {
    pub method: Method,
    pub line_search: bool,
    pub force_tolerance: f64,
    pub displacement_tolerance: Option<f64>,
    pub energy_tolerance: Option<f64>,
    pub max_iterations: usize,
    pub max_steps: usize,
    /// The largest step, as a share of the displacement so far.
    pub step_growth: f64,
    /// A factor on that share while the load is free to fall.
    pub softening_pace: f64,
    /// Whether the last step is the first guess for the next.
    pub extrapolates_steps: bool,
    /// Whether a sudden fall of the load is followed along its snap-back.
    pub follows_snap_backs: bool,
    /// Whether the bands of new cracks stop turning while a step iterates.
    pub pins_bands: bool,
    /// Whether the band of a radial crack is at most its radius.
    pub narrows_radial_bands: bool,
    /// Whether a member without stirrups has failed at its shear crack.
    pub ends_at_shear_crack: bool,
    /// Whether a load that has fallen by a fifth may still recover by arching, so that the analysis must go further.
    pub waits_for_arching: bool,
    pub repetition: Repetition,
    /// Whether steel that is curtailed, lapped or weakened has only the bond that there is.
    pub bars_slip: bool,
    pub bars_break: bool,
}

impl Default for SolverSettings {
    fn default() -> Self {
        Self {
            method: Method::QuasiNewton,
            line_search: true,
            force_tolerance: 1e-3,
            displacement_tolerance: None,
            energy_tolerance: None,
            max_iterations: 300,
            max_steps: 2000,
            step_growth: 0.06,
            softening_pace: 1.0,
            extrapolates_steps: true,
            follows_snap_backs: true,
            pins_bands: true,
            narrows_radial_bands: true,
            ends_at_shear_crack: false,
            waits_for_arching: false,
            repetition: Repetition::WhereItMatters,
            bars_slip: true,
            bars_break: true,
        }
    }
}
