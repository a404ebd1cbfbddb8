//! The families of tests, which of them resembles a model, and the uncertainty that follows from it.
//!
//! A family changes no analysis and no load. It only says how far a result can be trusted.

use serde::{Deserialize, Serialize};

use super::stands_near_support;
use crate::model::{CellId, Kind, Model};

/// The model uncertainty factor where no tests were set aside, as for bending: a mean of 1 and a CoV of 0.15. Assumed.
pub(crate) const ASSUMED_UNCERTAINTY: f64 = 1.2;
/// Steel along the load, over the volume of the concrete, from which a beam counts as one with stirrups. It is about
/// half of the least ratio of the tests.
const LEAST_STIRRUPS: f64 = 4e-4;
/// The cosine to the load from which steel lies along it.
const ALONG_LOAD: f64 = 0.5;

/// The laboratory tests that are most like a model, and how Soffit did on those that had no part in its calibration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SimilarTests {
    /// What they are, such as "short beams".
    pub family: String,
    /// Their number.
    pub count: usize,
    /// The mean of test over prediction.
    pub mean: f64,
    /// Its coefficient of variation.
    pub cov: f64,
    /// Its least value.
    pub least: f64,
    /// The factor by which a safety format divides this kind of resistance.
    pub model_uncertainty: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    SlenderBeams,
    BeamsWithStirrups,
    ShortBeams,
    Punching,
    Solids,
}

/// For a lognormal ratio of test to prediction that does not dominate, at a reliability index of 3.8 (fib Model Code
/// 2010, 4.5.2). A mean on the safe side earns nothing, since it differs from one laboratory to the next.
pub(crate) fn uncertainty_factor(mean: f64, cov: f64) -> f64 {
    (0.4 * 0.8 * 3.8 * cov).exp() / mean.min(1.0)
}

/// Of a plane cell.
fn volume_of(model: &Model, cell: CellId) -> f64 {
    let geometry = model.mesh.geometry(cell);
    let points = geometry.shape.quadrature(2);
    let area: f64 = points.iter().map(|point| point.weight * geometry.jacobian(point.local).determinant()).sum();
    area * model.part_of(cell).section.unit_volume(std::iter::empty())
}

fn has_stirrups(model: &Model) -> bool {
    let steel = model.reinforcements.iter().flat_map(|steel| &steel.points);
    let along_load = steel.filter(|point| point.direction.dot(model.load_direction).abs() > ALONG_LOAD);
    let concrete = model.mesh.cells.keys().filter(|&cell| model.concrete_continuum(cell).is_some());
    let concrete_volume: f64 = concrete.map(|cell| volume_of(model, cell)).sum();
    along_load.map(|point| point.volume).sum::<f64>() > LEAST_STIRRUPS * concrete_volume
}

impl Family {
    /// `None` without a reinforced continuum, since nothing else can fail in shear.
    pub fn of(model: &Model) -> Option<Self> {
        let has_continuum = model.mesh.cells.keys().any(|cell| model.concrete_continuum(cell).is_some());
        if !has_continuum || model.reinforcements.is_empty() {
            return None;
        }
        let is_short = || model.decisive_load().is_some_and(|load| stands_near_support(model, &model.loads[load]));
        Some(match model.kind {
            Kind::Spatial => Self::Solids,
            Kind::Axisymmetric => Self::Punching,
            Kind::PlaneStress | Kind::PlaneStrain if is_short() => Self::ShortBeams,
            Kind::PlaneStress | Kind::PlaneStrain if has_stirrups(model) => Self::BeamsWithStirrups,
            Kind::PlaneStress | Kind::PlaneStrain => Self::SlenderBeams,
        })
    }

    /// For a family that misses its targets by far.
    pub(super) fn caution(self) -> Option<String> {
        let SimilarTests { count, mean, cov, least, .. } = self.tests();
        let percent = 100.0 * cov;
        let cause = match self {
            Self::SlenderBeams | Self::Punching => return None,
            Self::BeamsWithStirrups => "the shear capacity of a beam with light stirrups may be overrated",
            Self::ShortBeams => {
                "the load stands so near a support that it goes there in a strut, whose capacity scatters"
            }
            Self::Solids => {
                "in solids the default preset has been compared with few tests, and overrated narrow strips"
            }
        };
        Some(format!(
            "{cause}: {count} such tests carried {mean:.2} times the prediction, with a scatter of {percent:.0} %, and {least:.2} times at least"
        ))
    }

    /// docs/validation.md says how these were measured.
    pub fn tests(self) -> SimilarTests {
        let (family, count, mean, cov, least) = match self {
            Self::SlenderBeams => ("slender beams without stirrups", 62, 0.98, 0.144, 0.69),
            Self::BeamsWithStirrups => ("slender beams with stirrups", 14, 0.919, 0.183, 0.66),
            Self::ShortBeams => ("short beams", 51, 1.222, 0.226, 0.66),
            Self::Punching => ("slabs on a column", 29, 1.124, 0.113, 0.84),
            Self::Solids => ("slabs under a wheel, in solids", 24, 1.202, 0.146, 0.8),
        };
        let model_uncertainty = (100.0 * uncertainty_factor(mean, cov)).round() / 100.0;
        SimilarTests { family: family.into(), count, mean, cov, least, model_uncertainty }
    }
}
