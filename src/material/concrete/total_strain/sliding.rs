//! Shear along a fixed crack: the cohesion that softening has left, and the interlock of its faces.

use serde::{Deserialize, Serialize};

use super::axis::AxisHistory;
use super::calibration::{
    COHESION, COHESION_SLIP, CONTACT_REFERENCE_STRENGTH, HALF_CONTACT_WIDTH, HALF_INTERLOCK_WIDTH, INTERLOCK_SLIP,
    INTERLOCK_STRENGTH, LEAST_SHEAR_STRENGTH,
};
use super::parameters::{Parameters, ShearRetention};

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

impl Sliding {
    pub const NONE: Self = Self { modulus: 0.0, weakness: 0.0, bearing: 0.0 };

    /// Of a crack at its widest.
    pub fn new(concrete: &Parameters, crack: &AxisHistory) -> Self {
        let elasticity = concrete.elasticity;
        let integrity = crack.integrity(1.0);
        let opening = crack.opening();
        let interlock_factor = match concrete.shear_retention {
            _ if integrity >= 1.0 => return Self { modulus: elasticity.shear_modulus(), weakness: 0.0, bearing: 1.0 },
            ShearRetention::Constant(share) => {
                return Self { modulus: share * elasticity.shear_modulus(), ..Self::NONE };
            }
            ShearRetention::Interlock(factor) => factor,
        };
        let relative_width = crack.size().width_at(opening) / concrete.roughness();
        let share_left = |half_width: f64| (1.0 + (relative_width / half_width).powi(2)).recip();
        let interlock_left = share_left(HALF_INTERLOCK_WIDTH);
        let contact_left = share_left(HALF_CONTACT_WIDTH * CONTACT_REFERENCE_STRENGTH / concrete.compressive_strength);
        // The form is that of Vecchio and Collins (1986).
        let interlock = interlock_factor * interlock_left * INTERLOCK_STRENGTH / (0.31 + 24.0 * relative_width);
        let cohesion = COHESION * integrity * elasticity.young * crack.opened;
        let crack_stiffness = 2.0 * (cohesion / COHESION_SLIP + interlock / INTERLOCK_SLIP);
        // The crack is in series with the concrete beside it.
        let share = crack_stiffness / (crack_stiffness + elasticity.young * opening);
        Self {
            modulus: share * elasticity.young / (2.0 * (1.0 + elasticity.poisson * share)),
            weakness: (cohesion + interlock + LEAST_SHEAR_STRENGTH).recip(),
            bearing: contact_left,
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
    pub fn contact(self, concrete: &Parameters) -> f64 {
        concrete.crack_strut * self.bearing * (1.0 - self.modulus / concrete.elasticity.shear_modulus())
    }

    /// The secant and the tangent at a shear strain.
    #[inline]
    pub fn slopes(self, strain: f64) -> (f64, f64) {
        let left = (1.0 + (self.modulus * strain * self.weakness).powi(2)).sqrt().recip();
        (self.modulus * left, self.modulus * left.powi(3))
    }
}
