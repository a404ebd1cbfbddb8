//! Tension softening in a crack band (Bažant and Oh 1983).

use super::parameters::{Parameters, Tension};

/// The tensile strength in a band. A band too wide for the softening law cracks early, so that it
/// still dissipates the fracture energy.
pub(super) fn strength(concrete: &Parameters, band: f64) -> f64 {
    let widest = concrete.widest_softening_band();
    concrete.tensile_strength * if band > widest { (widest / band).sqrt() } else { 1.0 }
}

/// Stress over strength and its slope, at a crack width in units of Gf / ft.
fn softening(law: Tension, width: f64) -> (f64, f64) {
    // Hordijk (1991).
    const CRITICAL_WIDTH: f64 = 5.136;
    const C1_CUBED: f64 = 27.0;
    const C2: f64 = 6.93;
    /// (1 + c1^3) exp(-c2).
    const TAIL: f64 = 0.027_384_024_3;
    match law {
        Tension::Linear if width < 2.0 => (1.0 - width / 2.0, -0.5),
        Tension::Exponential => {
            let decay = (-width).exp();
            (decay, -decay)
        }
        Tension::Hordijk if width < CRITICAL_WIDTH => {
            let x = width / CRITICAL_WIDTH;
            let decay = (-C2 * x).exp();
            let cubic = 1.0 + C1_CUBED * x * x * x;
            (cubic * decay - x * TAIL, ((3.0 * C1_CUBED * x * x - C2 * cubic) * decay - TAIL) / CRITICAL_WIDTH)
        }
        _ => (0.0, 0.0),
    }
}

/// The stress across a crack that has never been wider, and its slope to the width.
#[inline]
pub(super) fn at_width(concrete: &Parameters, strength: f64, width: f64) -> (f64, f64) {
    let per_width = strength / concrete.fracture_energy;
    let (ratio, slope) = softening(concrete.tension, width * per_width);
    if ratio > concrete.residual_tension {
        (strength * ratio, strength * slope * per_width)
    } else {
        (strength * concrete.residual_tension, 0.0)
    }
}

/// Stress and tangent at a strain that the point has not reached before, or `None` if that
/// strain leaves it uncracked. Solves strain = stress / E + width / band for the width, starting
/// from the elastic strain of the last step. The crack is wider than that by the width `shared`.
pub(super) fn envelope(
    concrete: &Parameters,
    strain: f64,
    ft: f64,
    band: f64,
    shared: f64,
    last_elastic: f64,
) -> Option<(f64, f64)> {
    let young = concrete.elasticity.young;
    if young * strain <= ft {
        return None;
    }
    if concrete.tension == Tension::Brittle {
        return Some((ft * concrete.residual_tension, 0.0));
    }
    let elastic = ft / young;
    let opening = concrete.fracture_energy / (ft * band);
    let shared = shared * ft / concrete.fracture_energy;
    // The curves are convex, so Newton's method finds the root from either side.
    let mut width = (strain - last_elastic) / opening;
    let mut ratio = 0.0;
    let mut slope = 0.0;
    let mut compliance = opening;
    for _ in 0..40 {
        (ratio, slope) = softening(concrete.tension, width + shared);
        compliance = (opening + elastic * slope).max(1e-4 * opening);
        let change = (strain - elastic * ratio - opening * width) / compliance;
        width = (width + change).max(0.0);
        ratio += slope * change;
        if change.abs() < 1e-3 {
            break;
        }
    }
    Some(if ratio > concrete.residual_tension {
        (ft * ratio.min(1.0), ft * slope / compliance)
    } else {
        (ft * concrete.residual_tension, 0.0)
    })
}
