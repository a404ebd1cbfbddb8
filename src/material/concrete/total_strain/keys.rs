//! The keys of the total-strain model, and the parameters that they resolve to.

use std::sync::Arc;

use super::parameters::{CodeCurve, Compression, Crack, Parameters, ShearRetention, Tension};
use super::{calibration, split};
use crate::error::Checked;
use crate::material::concrete::{ConcreteModel, Definition, Mix};
use crate::material::settings::Key;
use crate::material::sheet::{DEFAULT, PRESET, PropertySheet};
use crate::notation::limit::Limit::{Between, NotNegative, Positive};
use crate::notation::units::Dimension;
use crate::numbers::short;

const RATIO: Dimension = Dimension::NONE;
const LENGTH: Dimension = Dimension::LENGTH;

pub(crate) const CRUSHING_ENERGY: Key<f64> = Key::number(
    "Gc",
    Dimension::PER_LENGTH,
    Positive,
    "The fracture energy in compression. Default: 250 `Gf`; with `sliding` cracks and over 35 MPa, times (35 MPa / `fc`)^(2/3).",
);
pub(crate) const CRACK: Key<Crack> = Key::choice(
    "crack",
    "The kind of crack. `sliding` cracks lie at any angle, and pass what the contact of their faces allows; `fixed` ones lie along orthogonal axes; `rotating` ones turn with the principal strain. Default: `sliding`; `fixed` with brittle tension, `crack_strut`, `shear_retention` or `crack_poisson`; `rotating` with preset `thesis`.",
);
pub(crate) const FIXED_BELOW: Key<f64> = Key::share(
    "fixed_below",
    "A `sliding` or `fixed` crack still turns until its stress has fallen to this share of `ft`. Default: 0.85; 0.97 for a `fixed` crack; 1 with preset `thesis`.",
);
pub(crate) const CRACK_SPACING: Key<f64> = Key::number(
    "crack_spacing",
    LENGTH,
    Positive,
    "The distance between radial cracks in an axisymmetric model. Default: 35 mm, or 100 mm unless cracks are `sliding`.",
);
pub(crate) const TENSION: Key<Tension> =
    Key::choice("tension", "The softening curve in tension. Default: `hordijk`, or `brittle` with preset `thesis`.");
pub(crate) const COMPRESSION: Key<Compression> =
    Key::choice("compression", "The curve in compression. Default: `parabolic`, or `ideal` with preset `thesis`.");
pub(crate) const PEAK_STRAIN: Key<f64> = Key::number(
    "ec1",
    RATIO,
    Positive,
    "The strain at the peak of the compression curve `en1992`. Default: from `fc`, by EN 1992-1-1 Table 3.1.",
);
pub(crate) const CRUSHING_STRAIN: Key<f64> = Key::number(
    "ecu",
    RATIO,
    Positive,
    "The strain at which concrete crushes. Default: Table 3.1 for the compression curve `en1992`, and 0.0038 for `hognestad`.",
);
pub(crate) const SECANT_MODULUS: Key<f64> = Key::number(
    "Ecm",
    Dimension::STRESS,
    Positive,
    "The secant modulus that shapes the compression curve `en1992`. Default: `E`.",
);
pub(crate) const CRACK_POISSON: Key<f64> = Key::share(
    "crack_poisson",
    "The share of Poisson's ratio that acts on crack strain; 1 keeps the ratio constant. Default: 0, or 1 in an axisymmetric model with preset `thesis`.",
);
pub(crate) const RESIDUAL_TENSION: Key<f64> = Key::share(
    "residual_tension",
    "The share of `ft` that an open crack keeps. Default: 0; for a brittle crack 0.01, or 0.1 in an axisymmetric model with preset `thesis`.",
);
/// Only a preset sets this. A file gives `residual_tension` itself.
pub(crate) const BRITTLE_RESIDUAL: Key<f64> =
    Key::share("brittle_residual", "The default of `residual_tension` for a brittle crack.");
pub(crate) const SHEAR_RETENTION: Key<f64> = Key::number(
    "shear_retention",
    RATIO,
    Between(1e-4, 1.0),
    "The share of the shear modulus that a `fixed` crack keeps. Default: it follows from the crack's width.",
);
pub(crate) const INTERLOCK: Key<f64> = Key::number(
    "interlock",
    RATIO,
    NotNegative,
    "A factor on the aggregate interlock of a `sliding` crack, or of a `fixed` one that has no `shear_retention`. Default: 1, or 0 with preset `thesis`.",
);
pub(crate) const CRACK_STRUT: Key<f64> = Key::share(
    "crack_strut",
    "The share of compression that crosses a narrow `fixed` crack at a slant, if it has no `shear_retention`. Default: 0.6, or 0 with preset `thesis`.",
);
pub(crate) const LATERAL_CRACKING: Key<bool> = Key::flag(
    "lateral_cracking",
    "Whether cracks lower the compressive strength along them. Default: true, or false with preset `thesis`.",
);
pub(crate) const CONFINEMENT: Key<bool> = Key::flag(
    "confinement",
    "Whether lateral pressure raises the compressive strength. Default: true, or false with preset `thesis`.",
);
pub(crate) const CRACK_BAND: Key<f64> = Key::number(
    "crack_band",
    LENGTH,
    Positive,
    "The width over which a crack is smeared. Default: from the element and the crack's direction.",
);
pub(crate) const CRACK_GAUGE: Key<f64> = Key::number(
    "crack_gauge",
    LENGTH,
    NotNegative,
    "The length across a crack in a continuum over which its width is summed; the `fixed` cracks of deep members get a longer one. With 0, or with `crack_band`, the width is that of the band alone. Default: 30 mm; 45 mm for `fixed` cracks; 0 with preset `thesis`.",
);
pub(crate) const DOWEL: Key<f64> = Key::share(
    "dowel",
    "The share of their dowel action that bars in continuum elements have. Default: 1, or 0 with preset `thesis`.",
);

pub(crate) const DEFINITION: Definition = Definition {
    name: "total-strain",
    keys: &[
        CRUSHING_ENERGY.definition,
        CRACK.definition,
        FIXED_BELOW.definition,
        CRACK_SPACING.definition,
        TENSION.definition,
        COMPRESSION.definition,
        PEAK_STRAIN.definition,
        CRUSHING_STRAIN.definition,
        SECANT_MODULUS.definition,
        CRACK_POISSON.definition,
        RESIDUAL_TENSION.definition,
        SHEAR_RETENTION.definition,
        INTERLOCK.definition,
        CRACK_STRUT.definition,
        LATERAL_CRACKING.definition,
        CONFINEMENT.definition,
        CRACK_BAND.definition,
        CRACK_GAUGE.definition,
        DOWEL.definition,
    ],
    resolve,
};

fn resolve(sheet: &mut PropertySheet, mix: &Mix) -> Checked<Arc<dyn ConcreteModel>> {
    let tension = sheet.calibrated(&TENSION, Tension::Hordijk);
    let compression = sheet.calibrated(&COMPRESSION, Compression::Parabolic);
    let crack = crack(sheet, tension)?;
    let usual = if crack == Crack::Sliding { split::calibration::DEFAULTS } else { calibration::DEFAULTS };
    let toughness = (calibration::STRONG_FROM / mix.given.compressive_strength).min(1.0).powf(usual.brittleness);
    let energy_ratio = toughness * calibration::CRUSHING_ENERGY_RATIO;
    let usual_crushing_energy = energy_ratio * mix.given.fracture_energy;
    let crushing_rule = format!("{energy_ratio:.0} Gf");
    let crushing_energy = sheet.value(&CRUSHING_ENERGY, usual_crushing_energy, &crushing_rule);
    let crack_strut = match crack {
        Crack::Sliding => sheet.unlisted(&CRACK_STRUT).unwrap_or(0.0),
        Crack::Fixed | Crack::Rotating => sheet.calibrated(&CRACK_STRUT, calibration::CRACK_STRUT),
    };
    let crack_poisson = match crack {
        Crack::Sliding => sheet.unlisted(&CRACK_POISSON).unwrap_or(0.0),
        Crack::Fixed | Crack::Rotating => sheet.calibrated(&CRACK_POISSON, 0.0),
    };
    let usual_residual = match tension {
        Tension::Brittle => sheet.peek(&BRITTLE_RESIDUAL).unwrap_or(calibration::BRITTLE_RESIDUAL),
        Tension::Linear | Tension::Exponential | Tension::Hordijk => 0.0,
    };
    Ok(Arc::new(Parameters {
        elasticity: mix.analysed.elasticity,
        tensile_strength: mix.analysed.tensile_strength,
        compressive_strength: mix.analysed.compressive_strength,
        fracture_energy: mix.analysed.fracture_energy,
        aggregate: mix.analysed.aggregate,
        crushing_energy: sheet.converted(&CRUSHING_ENERGY, crushing_energy, mix.factors.energy),
        crack,
        fixed_below: sheet.calibrated(&FIXED_BELOW, usual.fixed_below),
        crack_spacing: sheet.value(&CRACK_SPACING, usual.crack_spacing, DEFAULT),
        crack_strut,
        crack_gauge: sheet.calibrated(&CRACK_GAUGE, usual.crack_gauge),
        dowel: sheet.calibrated(&DOWEL, 1.0),
        tension,
        compression,
        code_curve: code_curve(sheet, compression, mix)?,
        crack_poisson,
        residual_tension: sheet.calibrated(&RESIDUAL_TENSION, usual_residual),
        lateral_cracking: sheet.calibrated(&LATERAL_CRACKING, true),
        confinement: sheet.calibrated(&CONFINEMENT, true),
        shear_retention: shear_retention(sheet, crack),
        crack_band: crack_band(sheet),
    }))
}

/// The keys of the strut, of shear retention and of a constant Poisson ratio, and brittle tension, describe cracks
/// along orthogonal axes. A file that gives one of them has those cracks, as it always had.
fn crack(sheet: &mut PropertySheet, tension: Tension) -> Checked<Crack> {
    let is_asked_to_slide = sheet.peek(&CRACK) == Some(Crack::Sliding);
    let of_fixed_axes = [
        ("`crack_strut`", sheet.peek(&CRACK_STRUT).is_some_and(|share| share > 0.0 || !is_asked_to_slide)),
        ("`shear_retention`", sheet.peek(&SHEAR_RETENTION).is_some()),
        ("`crack_poisson`", sheet.peek(&CRACK_POISSON).is_some_and(|share| share > 0.0)),
        ("brittle tension", tension == Tension::Brittle),
    ];
    match of_fixed_axes.into_iter().find(|&(_, is_given)| is_given) {
        None => Ok(sheet.calibrated(&CRACK, Crack::Sliding)),
        Some((cause, _)) if is_asked_to_slide => {
            Err(sheet.origin.error(format!("{cause} needs a `fixed` or `rotating` crack, and this one is `sliding`")))
        }
        Some((cause, _)) => {
            sheet.departures.push(CRACK.name());
            Ok(sheet.value(&CRACK, Crack::Fixed, &format!("for {cause}")))
        }
    }
}

fn shear_retention(sheet: &mut PropertySheet, crack: Crack) -> ShearRetention {
    let constant = sheet.peek(&SHEAR_RETENTION);
    let (retention, shown) = match (crack, constant) {
        (Crack::Rotating, _) => (ShearRetention::Interlock(0.0), "none: the crack rotates".into()),
        (Crack::Fixed | Crack::Sliding, Some(share)) => {
            sheet.departures.push(SHEAR_RETENTION.name());
            (ShearRetention::Constant(share), short(share))
        }
        (Crack::Fixed | Crack::Sliding, None) => {
            (ShearRetention::Interlock(sheet.calibrated(&INTERLOCK, 1.0)), "from the crack's width".into())
        }
    };
    sheet.note(&SHEAR_RETENTION, shown, PRESET);
    retention
}

fn crack_band(sheet: &mut PropertySheet) -> Option<f64> {
    let Some(band) = sheet.peek(&CRACK_BAND) else {
        sheet.note(&CRACK_BAND, "from the element".into(), DEFAULT);
        return None;
    };
    sheet.departures.push(CRACK_BAND.name());
    Some(sheet.value(&CRACK_BAND, band, DEFAULT))
}

/// The curve of the concrete that is analysed, so after a conversion of its strength and stiffness.
fn code_curve(sheet: &mut PropertySheet, compression: Compression, mix: &Mix) -> Checked<CodeCurve> {
    const TABLE: &str = "EN 1992-1-1 Table 3.1";
    let fc = mix.analysed.compressive_strength;
    let young = mix.analysed.elasticity.young;
    let curve = match compression {
        Compression::En1992 => {
            let usual_peak = (0.7e-3 * fc.powf(0.31)).min(2.8e-3);
            let usual_crushing =
                if fc < 58.0 { 3.5e-3 } else { 2.8e-3 + 27e-3 * ((98.0 - fc).max(0.0) / 100.0).powi(4) };
            let peak = sheet.value(&PEAK_STRAIN, usual_peak, TABLE);
            let given_secant = sheet.value(&SECANT_MODULUS, mix.given.elasticity.young, DEFAULT);
            let secant = sheet.converted(&SECANT_MODULUS, given_secant, mix.factors.stiffness);
            let crushing = sheet.value(&CRUSHING_STRAIN, usual_crushing, TABLE);
            CodeCurve { peak, crushing, shape: 1.05 * secant * peak / fc }
        }
        Compression::Hognestad => {
            let peak = 2.0 * fc / young;
            let crushing = sheet.value(&CRUSHING_STRAIN, f64::max(3.8e-3, 2.2 * fc / young), "Hognestad 1951");
            CodeCurve { peak, crushing, shape: young * peak / fc }
        }
        Compression::Elastic | Compression::Ideal | Compression::Parabolic => return Ok(CodeCurve::default()),
    };
    if curve.crushing < curve.peak || curve.shape <= 1.0 || young * curve.peak <= fc {
        return Err(sheet.origin.error("the strain at the peak must exceed fc / E, and not exceed `ecu`"));
    }
    Ok(curve)
}
