//! The parameters of the total-strain crack model.

use strum::{EnumString, IntoStaticStr, VariantNames};

use crate::material::Elasticity;
use crate::material::settings::Choice;

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Crack {
    Rotating,
    Fixed,
    Sliding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Tension {
    Brittle,
    Linear,
    Exponential,
    Hordijk,
}

impl Tension {
    /// The steepest fall of stress with crack width, in units of ft^2 / Gf.
    fn steepness(self) -> Option<f64> {
        match self {
            Self::Brittle => None,
            Self::Linear => Some(0.5),
            Self::Exponential => Some(1.0),
            Self::Hordijk => Some(1.355),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Compression {
    Elastic,
    Ideal,
    Parabolic,
    En1992,
    Hognestad,
}

impl Compression {
    pub(super) fn softens(self) -> bool {
        !matches!(self, Self::Elastic | Self::Ideal)
    }
}

/// The strains of a curve in compression that a code gives, whatever the element's size.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CodeCurve {
    pub peak: f64,
    pub crushing: f64,
    /// The first slope over the secant at the peak.
    pub shape: f64,
}

/// The shear stiffness along a fixed crack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ShearRetention {
    /// It follows from the crack's width, with this factor on the interlock of its faces.
    Interlock(f64),
    /// A share of the elastic shear modulus.
    Constant(f64),
}

impl Choice for Crack {}
impl Choice for Tension {}
impl Choice for Compression {}

/// Each element holds a copy, so the shared properties of concrete are repeated here.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parameters {
    pub elasticity: Elasticity,
    pub tensile_strength: f64,
    pub compressive_strength: f64,
    pub fracture_energy: f64,
    pub crushing_energy: f64,
    /// The largest size of the aggregate.
    pub aggregate: f64,
    pub crack: Crack,
    /// The share of the tensile strength below which a fixed crack no longer turns.
    pub fixed_below: f64,
    /// The distance between the radial cracks of an axisymmetric model.
    pub crack_spacing: f64,
    /// The share of compression that crosses a narrow fixed crack at a slant.
    pub crack_strut: f64,
    /// The length across a fixed crack whose crack strain makes up its width; 0 leaves that to its band.
    pub crack_gauge: f64,
    /// A factor on the dowel action of the bars in it.
    pub dowel: f64,
    pub tension: Tension,
    pub compression: Compression,
    pub code_curve: CodeCurve,
    /// The share of Poisson's ratio that acts on crack strain.
    pub crack_poisson: f64,
    /// The share of the tensile strength that an open crack keeps.
    pub residual_tension: f64,
    pub shear_retention: ShearRetention,
    pub lateral_cracking: bool,
    pub confinement: bool,
    /// Takes the place of the band that follows from the element.
    pub crack_band: Option<f64>,
}

impl Parameters {
    /// The size of the bumps on a crack's faces, in mm. In strong concrete the aggregate breaks, and counts as in
    /// EN 1992-1-1:2023, 8.2.1.
    pub fn roughness(&self) -> f64 {
        16.0 + self.aggregate * (60.0 / self.compressive_strength).min(1.0).powi(2)
    }

    /// The factor on the contact between a crack's faces.
    pub fn interlock(&self) -> f64 {
        match self.shear_retention {
            ShearRetention::Interlock(factor) => factor,
            ShearRetention::Constant(_) => 0.0,
        }
    }

    /// The widest crack band that softens without snapping back within itself.
    pub fn widest_softening_band(&self) -> f64 {
        let characteristic_length = self.elasticity.young * self.fracture_energy / self.tensile_strength.powi(2);
        self.tension.steepness().map_or(f64::INFINITY, |steepness| characteristic_length / steepness)
    }
}
