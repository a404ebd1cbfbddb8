//! Presets. Each is a set of values for keys that a model could also give itself.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;

use super::analysis::SolverSpec;
use super::steel::BarDirection;
use crate::material::concrete::total_strain::{Compression, Crack, Tension, keys};
use crate::material::settings::Settings;
use crate::model::{Kind, Repetition};

/// The share of ft that a brittle crack keeps in an axisymmetric model. With a constant Poisson ratio, open cracks
/// split the concrete beside them unless they keep some stress. Fitted to the 15 brittle discs of Bakker (2008).
const THESIS_DISC_RESIDUAL: f64 = 0.1;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema, IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum PresetName {
    #[default]
    Predictive,
    Thesis,
}

pub(crate) struct Preset {
    /// For materials. A key that is not here has the default that its law was validated with.
    pub materials: Settings,
    pub solver: SolverSpec,
    /// The `direction` of a level grid in an axisymmetric model.
    pub disc_grid: &'static [BarDirection],
    /// Whether a strength that is given without `values` is reported as a mean one. Models for the thesis, and
    /// imports, give design strengths by number.
    pub assumes_mean_strengths: bool,
    /// Whether it is meant to predict failure loads, so that a model is told where it leaves the validated range.
    pub is_for_prediction: bool,
}

impl PresetName {
    pub fn preset(self, kind: Kind) -> Preset {
        match self {
            Self::Predictive => Preset {
                materials: Settings::default(),
                solver: SolverSpec::default(),
                disc_grid: &[BarDirection::Square],
                assumes_mean_strengths: true,
                is_for_prediction: true,
            },
            Self::Thesis => thesis(kind),
        }
    }
}

/// Reproduces the DIANA runs of Bakker (2008).
fn thesis(kind: Kind) -> Preset {
    let mut materials = Settings::default();
    materials.set(keys::CRACK, Crack::Rotating);
    materials.set(keys::TENSION, Tension::Brittle);
    materials.set(keys::COMPRESSION, Compression::Ideal);
    materials.set(keys::FIXED_BELOW, 1.0);
    materials.set(keys::INTERLOCK, 0.0);
    materials.set(keys::CRACK_STRUT, 0.0);
    materials.set(keys::CRACK_GAUGE, 0.0);
    materials.set(keys::DOWEL, 0.0);
    materials.set(keys::LATERAL_CRACKING, false);
    materials.set(keys::CONFINEMENT, false);
    if kind == Kind::Axisymmetric {
        materials.set(keys::CRACK_POISSON, 1.0);
        materials.set(keys::BRITTLE_RESIDUAL, THESIS_DISC_RESIDUAL);
    }
    let solver = SolverSpec {
        bond_slip: Some(false),
        rupture: Some(false),
        pin_bands: Some(false),
        narrow_radial_bands: Some(false),
        repeat: Some(Repetition::WithoutPeak),
        ..SolverSpec::default()
    };
    Preset {
        materials,
        solver,
        disc_grid: &[BarDirection::Radial, BarDirection::Hoop],
        assumes_mean_strengths: false,
        is_for_prediction: false,
    }
}
