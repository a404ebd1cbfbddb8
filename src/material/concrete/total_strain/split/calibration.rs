//! Every constant of the sliding cracks that was fitted or assumed, with its unit and source.
//!
//! "Fitted to members" means fitted together, to the two thirds of the tables of beams and slabs that were not set
//! aside; docs/validation.md says how.

use crate::material::concrete::total_strain::calibration::Defaults;

/// Fitted to members.
pub(in crate::material::concrete::total_strain) const DEFAULTS: Defaults =
    Defaults { fixed_below: 0.85, crack_spacing: 35.0, crack_gauge: 30.0, brittleness: 2.0 / 3.0 };

pub(super) struct Flank {
    /// The slip, over the opening, from which it bears. That is also its pressure over its shear.
    pub gap: f64,
    /// The first slope of its shear in MPa, to the slip over the width of a narrow crack.
    pub stiffness: f64,
    /// Its highest shear in a narrow crack, in MPa.
    pub strength: f64,
}

/// A steep and a gentle one. Fitted to seven push-off tests of Walraven and Reinhardt (1981).
pub(super) const FLANKS: [Flank; 2] =
    [Flank { gap: 0.33, stiffness: 7.9, strength: 5.7 }, Flank { gap: 0.97, stiffness: 4.6, strength: 19.0 }];
/// The crack width over 16 mm + dg at which half of the contact is lost. Fitted to the same tests.
pub(super) const HALF_CONTACT_WIDTH: f64 = 0.033;
/// The strength of the concrete in those tests, in MPa.
pub(super) const PUSH_OFF_STRENGTH: f64 = 30.0;
/// The power of fc with which the stress of the flanks grows. Fitted to members.
pub(super) const CONTACT_POWER: f64 = 0.25;
/// The power of fc with which that width falls in strong concrete, whose cracks run through the aggregate. Fitted to members.
pub(super) const SMOOTHING_POWER: f64 = 1.5;

/// The shear that a crack holds, over the tension that it still carries. Fitted to members.
pub(super) const COHESION: f64 = 2.0;
/// The slip over the crack's width at which that cohesion would be spent at its first slope. Fitted to members.
pub(super) const COHESION_SLIP: f64 = 0.5;

/// The share of the tensile strength that is lost at full compression across it. Kupfer and Gerstle (1973).
pub(super) const TENSION_LOST_TO_COMPRESSION: f64 = 0.8;
/// The cosine of 25 degrees, the least angle between two cracks of a point. Assumed.
pub(super) const LEAST_ANGLE_COSINE: f64 = 0.906;
/// The stiffness of a closed crack, over E. Assumed.
pub(super) const CLOSED_STIFFNESS: f64 = 10.0;
/// The stiffness of a wide crack against slip, over E. Assumed, to keep that slip determinate.
pub(super) const LEAST_SLIP_STIFFNESS: f64 = 2e-6;
