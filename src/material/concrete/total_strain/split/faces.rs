//! The stress between the faces of one crack: the cohesion that softening has left, and the contact of their bumps.
//!
//! The bumps are flanks at two slopes, as in the contact density model of Li and Maekawa (1989). A flank bears once the
//! slip has closed its gap, and pushes along its own normal. So sliding presses the faces apart, and has a potential.

use serde::{Deserialize, Serialize};

use super::calibration::{
    CLOSED_STIFFNESS, COHESION, COHESION_SLIP, CONTACT_POWER, FLANKS, HALF_CONTACT_WIDTH, LEAST_SLIP_STIFFNESS,
    PUSH_OFF_STRENGTH, SMOOTHING_POWER,
};
use crate::material::Stiffness;
use crate::material::concrete::total_strain::axis::CrackSize;
use crate::material::concrete::total_strain::calibration::STRONG_FROM;
use crate::material::concrete::total_strain::parameters::Parameters;
use crate::material::concrete::total_strain::tension;

/// Its opening and slip are strains: the displacements of its faces over its band.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Faces {
    pub size: CrackSize,
    /// The tensile strength at which it has formed.
    strength: f64,
    /// The tension that it carries at its widest.
    cohesion: f64,
    /// The factor on the stress of its flanks, at its widest.
    contact: f64,
}

/// The stresses on a crack, and their slopes.
#[derive(Clone, Copy, Default)]
pub(super) struct Traction {
    pub normal: f64,
    pub shear: f64,
    pub normal_by_opening: f64,
    /// It is also the slope of the shear to the opening.
    pub normal_by_slip: f64,
    pub shear_by_slip: f64,
}

/// A stress that bends over from the straight line `modulus * strain` to `limit`: its secant and its tangent.
#[inline(always)]
fn bent_over(modulus: f64, strain_over_yield: f64) -> (f64, f64) {
    let left = (1.0 + strain_over_yield * strain_over_yield).sqrt().recip();
    (modulus * left, modulus * left * left * left)
}

impl Faces {
    pub fn new(concrete: &Parameters, strength: f64, size: CrackSize) -> Self {
        let (cohesion, _) = tension::at_width(concrete, strength, size.width());
        let fc = concrete.compressive_strength;
        let roughness = concrete.roughness() * (STRONG_FROM / fc).min(1.0).powf(SMOOTHING_POWER);
        let share_in_contact = (1.0 + (size.width() / (HALF_CONTACT_WIDTH * roughness)).powi(4)).recip();
        let contact = concrete.interlock() * (fc / PUSH_OFF_STRENGTH).powf(CONTACT_POWER) * share_in_contact;
        Self { size, strength, cohesion, contact }
    }

    pub fn resized(&self, concrete: &Parameters, size: CrackSize) -> Self {
        Self::new(concrete, self.strength, size)
    }

    /// The secant of the crack and the concrete beside it, over E.
    pub fn integrity(&self, young: f64) -> f64 {
        self.cohesion / (self.cohesion + young * self.size.opening)
    }

    /// The cohesion across the crack, and its tangent.
    #[inline(always)]
    fn across(&self, concrete: &Parameters, opening: f64, secant: f64) -> (f64, f64) {
        if opening > self.size.opening {
            let width = CrackSize { opening, ..self.size }.width();
            let (stress, slope) = tension::at_width(concrete, self.strength, width);
            return (stress, slope * self.size.band);
        }
        let modulus = if opening < 0.0 { secant + CLOSED_STIFFNESS * concrete.elasticity.young } else { secant };
        (modulus * opening, modulus)
    }

    /// `slip` is not negative.
    #[inline(always)]
    pub fn traction(&self, concrete: &Parameters, opening: f64, slip: f64, kind: Stiffness) -> Traction {
        let young = concrete.elasticity.young;
        let slope = |tangent: f64, secant: f64| match kind {
            Stiffness::Tangent => tangent,
            _ => kind.choose(tangent, secant, 0.0),
        };
        let per_widest = self.size.opening.recip();
        let secant = self.cohesion * per_widest;
        let (normal, normal_tangent) = self.across(concrete, opening, secant);
        let normal_secant = if opening > self.size.opening { normal / opening } else { normal_tangent };
        let (shear_secant, shear_tangent) =
            bent_over(secant * COHESION / COHESION_SLIP, slip * per_widest / COHESION_SLIP);
        let least = LEAST_SLIP_STIFFNESS * young;
        let mut traction = Traction {
            normal,
            shear: (shear_secant + least) * slip,
            normal_by_opening: slope(normal_tangent, normal_secant),
            normal_by_slip: 0.0,
            shear_by_slip: slope(shear_tangent, shear_secant) + least,
        };
        for flank in &FLANKS {
            // The flanks that face away from the slip bear only in a closed crack.
            for sense in [1.0, -1.0] {
                let overlap = sense * slip - flank.gap * opening;
                if overlap <= 0.0 {
                    break;
                }
                let stiffness = flank.stiffness * per_widest;
                let (secant, tangent) = bent_over(self.contact * stiffness, overlap * stiffness / flank.strength);
                let bearing = secant * overlap;
                let modulus = slope(tangent, secant);
                traction.shear += sense * bearing;
                traction.normal -= flank.gap * bearing;
                traction.shear_by_slip += modulus;
                traction.normal_by_slip -= sense * flank.gap * modulus;
                traction.normal_by_opening += flank.gap * flank.gap * modulus;
            }
        }
        if kind != Stiffness::Tangent {
            traction.normal_by_opening += least;
        }
        traction
    }
}
