//! The fitted and assumed constants of `fixed` cracks, and those that all cracks share, with unit and source.
//! Sliding cracks have theirs in `split/calibration.rs`.
//!
//! "Fitted" means fitted together, to 46 punching tests and 20 slender beams, with `end_at_shear_crack`.

/// The defaults of keys that depend on the kind of crack.
pub(super) struct Defaults {
    /// The share of the tensile strength below which a crack stops turning.
    pub fixed_below: f64,
    /// The distance between radial cracks, in mm.
    pub crack_spacing: f64,
    /// The shortest length over which the width of a crack is summed, in mm.
    pub crack_gauge: f64,
    /// The power of fc with which the fracture energy in compression falls in strong concrete.
    pub brittleness: f64,
}

/// Fitted, but for the last.
pub(super) const DEFAULTS: Defaults =
    Defaults { fixed_below: 0.97, crack_spacing: 100.0, crack_gauge: 45.0, brittleness: 0.0 };
/// The share of compression that crosses a narrow crack at a slant. Fitted.
pub(super) const CRACK_STRUT: f64 = 0.6;

/// The length of the gauge over the depth of a deep member, whose cracks lie further apart. Fitted.
pub(super) const GAUGE_SHARE_OF_DEPTH: f64 = 0.25;
/// The longest gauge over the shortest. Fitted.
pub(super) const LONGEST_GAUGE: f64 = 6.0;
/// The shortest gauge in crack bands, so that it spans a crack that runs askew through the mesh. Fitted.
pub(super) const GAUGE_IN_BANDS: f64 = 1.5;
/// A crack counts as opening from this share of its largest strain on. Assumed.
pub(super) const OPENING_SHARE: f64 = 0.99;

/// The shear that a crack holds, over the tension that it still carries. Fitted.
pub(super) const COHESION: f64 = 0.75;
/// The slip over the crack's width at which that cohesion would be spent at its first slope. Fitted.
pub(super) const COHESION_SLIP: f64 = 4.0;
/// The strength of aggregate interlock, in MPa. Fitted, in place of 0.18 sqrt(fc) of Vecchio and Collins (1986).
pub(super) const INTERLOCK_STRENGTH: f64 = 0.4;
/// The slip over the crack's width at which the interlock would be spent at its first slope. Fitted.
pub(super) const INTERLOCK_SLIP: f64 = 2.0 / 3.0;
/// The crack width over 16 mm + dg at which half of the interlock is lost. Fitted.
pub(super) const HALF_INTERLOCK_WIDTH: f64 = 0.006;
/// The crack width over 16 mm + dg at which half of the contact between the faces is lost. Fitted.
pub(super) const HALF_CONTACT_WIDTH: f64 = 0.045;
/// The strength, in MPa, at which that width holds. It goes with 1 / fc, since strong concrete has smoother cracks.
pub(super) const CONTACT_REFERENCE_STRENGTH: f64 = 50.0;
/// The shear strength of a wide crack, in MPa. Assumed, to keep its slip determinate.
pub(super) const LEAST_SHEAR_STRENGTH: f64 = 1e-3;

/// The least share of the compressive strength that lateral cracks leave. Fitted.
pub(super) const LATERAL_CRACKING_FLOOR: f64 = 0.55;
/// The strength, in MPa, above which that floor falls with the cube root of fc. Fitted.
pub(super) const FLOOR_REFERENCE_STRENGTH: f64 = 30.0;
/// The highest confined strength over fc. Assumed.
pub(super) const MOST_CONFINEMENT: f64 = 5.0;
/// The fracture energy in compression over that in tension. Assumed.
pub(super) const CRUSHING_ENERGY_RATIO: f64 = 250.0;
/// The strength, in MPa, from which concrete counts as strong. Assumed.
pub(super) const STRONG_FROM: f64 = 35.0;
/// The share of `ecu` beyond it within which a code's curve falls to no stress. Assumed.
pub(super) const CRUSHING_FALL: f64 = 0.2;
/// The share of the tensile strength that a brittle crack keeps. Assumed: without any stress, nothing would fix the
/// displacements inside a fully cracked zone.
pub(super) const BRITTLE_RESIDUAL: f64 = 0.01;
