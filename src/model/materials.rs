//! The properties of materials.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Elasticity {
    pub young: f64,
    pub poisson: f64,
}

impl Elasticity {
    pub fn shear_modulus(&self) -> f64 {
        self.young / (2.0 * (1.0 + self.poisson))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Crack {
    Rotating,
    Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Compression {
    Elastic,
    Ideal,
    Parabolic,
    En1992,
    Hognestad,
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

/// The total-strain crack model.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Concrete {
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

impl Concrete {
    /// The widest crack band that softens without snapping back within itself.
    pub fn widest_band(&self) -> f64 {
        let length = self.elasticity.young * self.fracture_energy / self.tensile_strength.powi(2);
        self.tension.steepness().map_or(f64::INFINITY, |steepness| length / steepness)
    }
}

/// Von Mises plasticity with isotropic hardening.
#[derive(Clone, Debug)]
pub(crate) struct Steel {
    pub elasticity: Elasticity,
    pub yield_strength: f64,
    /// Pairs of plastic strain and stress over the yield strength, from [0, 1].
    pub hardening: Vec<[f64; 2]>,
    pub ultimate_strain: f64,
}

/// Elasticity in a plane, with another stiffness along y and its own shear moduli.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Orthotropy {
    pub elasticity: Elasticity,
    pub young_across: f64,
    pub shear: f64,
    pub transverse_shear: f64,
}

/// The law of a spring or an interface.
#[derive(Clone, Debug)]
pub(crate) struct Contact {
    /// Two or more pairs of opening and tension, in order.
    pub curve: Vec<[f64; 2]>,
    pub shear_stiffness: f64,
    pub friction: Option<f64>,
}

impl Contact {
    pub fn is_linear(&self) -> bool {
        let slope = self.curve[0][1] / self.curve[0][0];
        self.friction.is_none()
            && self.curve.iter().all(|[opening, tension]| (tension - slope * opening).abs() <= 1e-12 * tension.abs())
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Law {
    Orthotropic(Orthotropy),
    Contact(Contact),
    Elastic(Elasticity),
    Concrete(Concrete),
    Steel(Steel),
}

impl Law {
    pub fn elasticity(&self) -> Elasticity {
        match self {
            Self::Elastic(elasticity) => *elasticity,
            Self::Concrete(concrete) => concrete.elasticity,
            Self::Steel(steel) => steel.elasticity,
            Self::Orthotropic(orthotropy) => orthotropy.elasticity,
            Self::Contact(_) => unreachable!("no part is made of a contact law"),
        }
    }

    pub fn is_elastic(&self) -> bool {
        matches!(self, Self::Elastic(_) | Self::Orthotropic(_))
    }

    pub fn transverse_shear_modulus(&self) -> f64 {
        if let Self::Orthotropic(orthotropy) = self {
            orthotropy.transverse_shear
        } else {
            self.elasticity().shear_modulus()
        }
    }
}

/// One value of a material as it is shown to the analyst.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Property {
    pub key: String,
    pub value: String,
    /// "given", or the rule or preset that it came from.
    pub source: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Material {
    pub name: String,
    pub law: Law,
    pub unit_weight: Option<f64>,
    pub expansion: f64,
    /// The compressive strength of concrete or the yield strength of steel, and its kind.
    pub strength: Option<(f64, crate::capacity::Values)>,
    pub properties: Vec<Property>,
}
