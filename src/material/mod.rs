//! Constitutive laws: strain and old history in; stress, stiffness and new history out.

pub(crate) mod bar;
mod bond;
pub(crate) mod concrete;
mod contact;
mod dowel;
mod elastic;
pub(crate) mod keys;
mod laws;
mod orthotropic;
mod points;
pub(crate) mod settings;
pub(crate) mod sheet;
mod steel;
pub(crate) mod tensor;

use glam::DVec3;

pub(crate) use bar::BarLimits;
pub(crate) use bond::BondLaw;
pub(crate) use concrete::Concrete;
pub(crate) use dowel::DowelLaw;
pub(crate) use laws::{Contact, Elasticity, Law, Material, Orthotropy, Steel};
pub(crate) use points::MaterialPoints;
use points::{Behaviour, HistoryFormat, fresh, fresh_each};
use tensor::Voigt;

/// Which strains a point is given. The stresses that belong to the others are zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StressState {
    /// xx.
    Uniaxial,
    /// xx, yy and xy.
    PlaneStress,
    /// xx, yy, zz and xy: plane strain and axisymmetry.
    Planar,
    Solid,
}

impl StressState {
    /// The number of normal stresses.
    fn axes(self) -> usize {
        match self {
            Self::Uniaxial => 1,
            Self::PlaneStress => 2,
            Self::Planar | Self::Solid => 3,
        }
    }

    /// The components of shear that exist.
    fn shears(self) -> std::ops::Range<usize> {
        match self {
            Self::Uniaxial => 3..3,
            Self::PlaneStress | Self::Planar => 3..4,
            Self::Solid => 3..6,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stiffness {
    /// The tangent, raised where needed to stay positive definite.
    Clipped,
    Secant,
    /// The symmetric part of the tangent, negative where the material softens.
    Tangent,
    /// Materials that never soften, with the whole geometric stiffness. It is indefinite only if the structure buckles.
    Stability,
}

impl Stiffness {
    /// Whether compression lowers the stiffness with large displacements.
    pub fn softens_in_compression(self) -> bool {
        matches!(self, Self::Tangent | Self::Stability)
    }

    /// The modulus to use in one direction of a material of Young's modulus `young`.
    fn choose(self, tangent: f64, secant: f64, young: f64) -> f64 {
        const SHARE_OF_SECANT: f64 = 0.1;
        const SHARE_OF_ELASTIC: f64 = 1e-4;
        const NEARLY_NOTHING: f64 = 1e-8;
        match self {
            Self::Clipped | Self::Stability => tangent.max(SHARE_OF_SECANT * secant).max(SHARE_OF_ELASTIC * young),
            Self::Secant => secant.max(SHARE_OF_ELASTIC * young),
            Self::Tangent if tangent.abs() < NEARLY_NOTHING * young => NEARLY_NOTHING * young,
            Self::Tangent => tangent,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Update {
    /// Of the bands of new cracks, which stop turning with them. It leaves the stress as it is.
    Pin,
    /// Of the whole history, within a step that may yet be given up.
    Provisional,
    Final,
}

/// The strain at an integration point.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a> {
    pub strain: Voigt,
    /// The width over which a crack with the given normal is smeared.
    pub band: &'a dyn Fn(DVec3) -> f64,
}

/// The condition of a point in a converged step.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Condition {
    pub stress: Voigt,
    pub crack_width: f64,
    pub crack_normal: DVec3,
    /// Compressive strain over the strain at the compressive strength.
    pub crushing: f64,
    pub plastic_strain: f64,
    /// The share of its strength that a bar has lost by breaking.
    pub rupture: f64,
    /// How far the free end of a bar has slid, in mm.
    pub pull_out: f64,
}

/// A fixed crack at one point of an element, as of its last update.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OpenCrack {
    pub point: usize,
    pub axis: usize,
    pub normal: DVec3,
    /// Without the elastic strain of the concrete beside it.
    pub strain: f64,
    pub band: f64,
    /// Whether it is wider than it has been before.
    pub is_opening: bool,
}

/// An unstrained point of a bar for each of `limits`. With `is_linear`, its bond keeps its first slope.
pub(crate) fn bar_points(
    law: &Law,
    limits: impl Iterator<Item = BarLimits>,
    dowel: Option<DowelLaw>,
    is_linear: bool,
) -> Box<dyn MaterialPoints> {
    let steel = law.steel().cloned().unwrap_or_else(|| Steel::unyielding(law.elasticity()));
    fresh_each(limits.map(|limits| bar::BarLaw::new(&steel, limits, dowel, is_linear)).collect())
}

/// `count` unstrained points in an element whose crack band is at most `widest_band`.
pub(crate) fn points(law: &Law, state: StressState, count: usize, widest_band: f64) -> Box<dyn MaterialPoints> {
    match law {
        Law::Elastic(elasticity) => fresh(elastic::Hooke::new(*elasticity, state), count),
        Law::Concrete(concrete) => concrete.model.points(state, count, widest_band),
        Law::Orthotropic(orthotropy) => fresh(orthotropic::Orthotropic::new(orthotropy), count),
        Law::Contact(contact) => fresh(contact.clone(), count),
        Law::Steel(steel) => fresh(steel::VonMises::new(steel.clone(), state), count),
    }
}
