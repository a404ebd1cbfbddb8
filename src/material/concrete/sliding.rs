//! Shear along a fixed crack: the cohesion that softening has left, and the interlock of its faces.

use serde::{Deserialize, Serialize};

use crate::model::{Concrete, ShearRetention};

/// The shear that a crack holds, over the tension that it still carries.
const COHESION: f64 = 1.5;
/// In MPa, in place of Vecchio and Collins's 0.18 sqrt(fc). This and the other constants are calibrations.
const INTERLOCK: f64 = 0.5;
/// The slips, over the crack's width, at which cohesion and interlock would be spent at their first slope.
const SLIPS: [f64; 2] = [2.0, 2.0 / 3.0];
/// The width, over 16 mm + dg, at which the faces have lost half of their contact.
const PARTING: f64 = 0.01;

/// A curve of stress against shear strain, which bends over from a slope to a limit.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Sliding {
    modulus: f64,
    /// One over the limit, or 0 without one.
    weakness: f64,
}

/// The shear stress that the rough faces of a crack can hold, in the form of Vecchio and Collins (1986). In strong
/// concrete the aggregate breaks, and counts as in EN 1992-1-1:2023, 8.2.1.
fn roughness(concrete: &Concrete, width: f64) -> f64 {
    let fc = concrete.compressive_strength;
    let opening = width / (16.0 + concrete.aggregate * (60.0 / fc).min(1.0).powi(2));
    INTERLOCK / (0.31 + 24.0 * opening) / (1.0 + (opening / PARTING).powi(2))
}

impl Sliding {
    pub const NONE: Self = Self { modulus: 0.0, weakness: 0.0 };

    /// Of a crack in a `band` that has opened to `strain`, where its secant is `integrity` times E.
    pub fn new(concrete: &Concrete, strain: f64, integrity: f64, band: f64) -> Self {
        let elasticity = concrete.elasticity;
        let interlock = match concrete.shear_retention {
            _ if integrity >= 1.0 => return Self { modulus: elasticity.shear_modulus(), weakness: 0.0 },
            ShearRetention::Constant(share) => {
                return Self { modulus: share * elasticity.shear_modulus(), weakness: 0.0 };
            }
            ShearRetention::Interlock(factor) => factor,
        };
        // A fine mesh shares one crack among several elements.
        let opening = strain * (1.0 - integrity);
        let rough = interlock * roughness(concrete, opening * band.max(concrete.crack_spacing));
        let cohesion = COHESION * integrity * elasticity.young * strain;
        let stiffness = 2.0 * (cohesion / SLIPS[0] + rough / SLIPS[1]);
        let share = stiffness / (stiffness + elasticity.young * opening);
        Self {
            modulus: share * elasticity.young / (2.0 * (1.0 + elasticity.poisson * share)),
            weakness: (cohesion + rough + 1e-3).recip(),
        }
    }

    pub fn weaker(self, other: Self) -> Self {
        Self { modulus: self.modulus.min(other.modulus), weakness: self.weakness.max(other.weakness) }
    }

    /// The secant and the tangent at a shear strain.
    #[inline]
    pub fn slopes(self, strain: f64) -> (f64, f64) {
        let left = (1.0 + (self.modulus * strain * self.weakness).powi(2)).sqrt().recip();
        (self.modulus * left, self.modulus * left.powi(3))
    }
}
