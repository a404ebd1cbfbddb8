//! Shear along a fixed crack: the cohesion that softening has left, and the interlock of its faces.

use serde::{Deserialize, Serialize};

use super::axis::AxisHistory;
use crate::model::{Concrete, ShearRetention};

/// The shear that a crack holds, over the tension that it still carries.
const COHESION: f64 = 0.75;
/// In MPa, in place of Vecchio and Collins's 0.18 sqrt(fc). This and the other constants are calibrations.
const INTERLOCK: f64 = 0.4;
/// The slips, over the crack's width, at which cohesion and interlock would be spent at their first slope.
const SLIPS: [f64; 2] = [4.0, 2.0 / 3.0];
/// The widths, over 16 mm + dg, at which the faces have lost half of their interlock, and half of their bearing.
const PARTING: [f64; 2] = [0.006, 0.045];
/// In MPa. The second of those widths holds at this strength, and is less in stronger concrete, whose cracks are smoother.
const BEARING_STRENGTH: f64 = 50.0;

/// A curve of stress against shear strain, which bends over from a slope to a limit.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Sliding {
    modulus: f64,
    /// One over the limit, or 0 without one.
    weakness: f64,
    /// The share of the faces that bear on each other when they are pressed together. Some checkpoints lack it;
    /// the next update sets it.
    #[serde(default)]
    bearing: f64,
}

/// The size of the bumps on a crack's faces. In strong concrete the aggregate breaks, and counts as in
/// EN 1992-1-1:2023, 8.2.1.
fn roughness(concrete: &Concrete) -> f64 {
    16.0 + concrete.aggregate * (60.0 / concrete.compressive_strength).min(1.0).powi(2)
}

impl Sliding {
    pub const NONE: Self = Self { modulus: 0.0, weakness: 0.0, bearing: 0.0 };

    /// Of a crack at its widest.
    pub fn new(concrete: &Concrete, crack: &AxisHistory) -> Self {
        let (elasticity, integrity, opening) = (concrete.elasticity, crack.integrity(1.0), crack.opening());
        let interlock = match concrete.shear_retention {
            _ if integrity >= 1.0 => return Self { modulus: elasticity.shear_modulus(), weakness: 0.0, bearing: 1.0 },
            ShearRetention::Constant(share) => {
                return Self { modulus: share * elasticity.shear_modulus(), ..Self::NONE };
            }
            ShearRetention::Interlock(factor) => factor,
        };
        let gap = crack.width(opening) / roughness(concrete);
        let parting = [PARTING[0], PARTING[1] * BEARING_STRENGTH / concrete.compressive_strength];
        let [locked, bearing] = parting.map(|half| (1.0 + (gap / half).powi(2)).recip());
        // The form is that of Vecchio and Collins (1986).
        let rough = interlock * locked * INTERLOCK / (0.31 + 24.0 * gap);
        let cohesion = COHESION * integrity * elasticity.young * crack.opened;
        let stiffness = 2.0 * (cohesion / SLIPS[0] + rough / SLIPS[1]);
        let share = stiffness / (stiffness + elasticity.young * opening);
        Self {
            modulus: share * elasticity.young / (2.0 * (1.0 + elasticity.poisson * share)),
            weakness: (cohesion + rough + 1e-3).recip(),
            bearing,
        }
    }

    pub fn weaker(self, other: Self) -> Self {
        Self {
            modulus: self.modulus.min(other.modulus),
            weakness: self.weakness.max(other.weakness),
            bearing: self.bearing.min(other.bearing),
        }
    }

    /// The share of E with which a strut crosses the crack. It makes up for shear stiffness that has been lost.
    #[inline]
    pub fn contact(self, concrete: &Concrete) -> f64 {
        concrete.crack_strut * self.bearing * (1.0 - self.modulus / concrete.elasticity.shear_modulus())
    }

    /// The secant and the tangent at a shear strain.
    #[inline]
    pub fn slopes(self, strain: f64) -> (f64, f64) {
        let left = (1.0 + (self.modulus * strain * self.weakness).powi(2)).sqrt().recip();
        (self.modulus * left, self.modulus * left.powi(3))
    }
}
