//! Warnings about a peak that has been found.

use super::bar_failure::FailedBar;
use super::curve::Curve;
use super::mark::Mark;
use super::mode::FailureMode;
use crate::error::Origin;
use crate::model::{Law, Model, Part, Phase, Section};
use crate::numbers::{kilonewtons, significant};
use crate::warning::{Warning, WarningCode};

/// A displacement over the model's thinnest extent. Beyond it, second-order effects pass about 10 %.
const SMALL_DISPLACEMENT: f64 = 0.1;
/// In mm. In the validation, only peaks that follow an inclined crack or a split along the bars have wider cracks.
const GAPING: f64 = 2.0;
/// A peak rests on split concrete if less than this share of it was carried before.
const CARRIED_BEFORE_SPLIT: f64 = 0.9;
/// On a plateau, the load counts as reached from this share of its peak on.
const REACHED: f64 = 0.97;

/// What makes a peak less trustworthy than it looks. `origin` is that of its phase.
pub(crate) fn of_peak(model: &Model, curve: &Curve, mode: FailureMode, origin: &Origin) -> Vec<Warning> {
    let reached = curve.marks().find(|mark| mark.load >= REACHED * curve.peak().load).unwrap_or(curve.stepped_peak());
    let cautions = [
        (WarningCode::EarlierFall, of_earlier_fall(curve)),
        // A crack also gapes where a bar pulls out, and no arch is behind that.
        (WarningCode::SplitConcrete, of_gaping_crack(curve).filter(|_| mode != FailureMode::Anchorage)),
        (WarningCode::SecondOrder, of_displacement(model, reached)),
        (WarningCode::SteelStrain, of_steel_strain(model, curve, reached)),
    ];
    cautions.into_iter().filter_map(|(code, text)| Some(Warning::about(origin, code, text?))).collect()
}

fn of_earlier_fall(curve: &Curve) -> Option<String> {
    let (top, low) = curve.earlier_fall()?;
    let [from, to] = [top.load, low.load].map(kilonewtons);
    Some(format!(
        "the load fell from {from} at step {} to {to} before it rose to its peak; under a dead load the structure would jump there, and may not survive that",
        top.step
    ))
}

fn of_gaping_crack(curve: &Curve) -> Option<String> {
    let peak = curve.peak();
    let narrow = GAPING / 2.0;
    let before_gaping = curve.stepped_marks().iter().take_while(|mark| mark.crack_width < narrow);
    let carried = before_gaping.map(|mark| mark.load).fold(0.0, f64::max);
    let gapes_without_yield = peak.crack_width > GAPING && peak.plastic_strain == 0.0;
    let has_gained = carried + curve.earlier_load() < CARRIED_BEFORE_SPLIT * peak.load;
    (gapes_without_yield && has_gained).then(|| {
        let width = significant(peak.crack_width, 2);
        let carried = kilonewtons(carried);
        format!(
            "at the peak a crack is {width} mm wide, though no steel has yielded. Such a load rests on an arch over split concrete, and can be far lower on another mesh or in a test; {carried} was carried before any crack was {narrow} mm wide"
        )
    })
}

fn of_displacement(model: &Model, reached: Mark) -> Option<String> {
    let is_cracked = reached.crack_width > 0.0;
    if model.large_displacements || !is_cracked || reached.largest_displacement <= SMALL_DISPLACEMENT * model.depth() {
        return None;
    }
    let displacement = significant(reached.largest_displacement, 3);
    Some(format!(
        "near the peak the structure has moved {displacement} mm, over a tenth of its depth; if it carries load by arching, set large_displacements = true, which lowers that capacity"
    ))
}

/// For steel that the model does not let break.
fn of_steel_strain(model: &Model, curve: &Curve, reached: Mark) -> Option<String> {
    let ultimate = model.laws().filter_map(Law::steel).map(|steel| steel.ultimate_strain).fold(f64::INFINITY, f64::min);
    let is_solid_steel =
        |part: &Part| model.law_of(part).steel().is_some() && !matches!(part.section, Section::Truss { .. });
    if reached.plastic_strain <= ultimate || (model.solver.bars_break && !model.parts.iter().any(is_solid_steel)) {
        return None;
    }
    let before = curve.stepped_marks().iter().take_while(|mark| mark.plastic_strain <= ultimate);
    let carried = kilonewtons(before.map(|mark| mark.load).fold(0.0, f64::max));
    let strain = significant(100.0 * curve.peak().plastic_strain, 2);
    Some(format!(
        "at the peak steel is strained to {strain} %, beyond its ultimate strain; the model does not let it break, and {carried} was carried before it got there"
    ))
}

/// `carried` is the load of `phase` under which the first bar broke.
pub(crate) fn of_early_rupture(bar: &FailedBar, carried: f64, phase: &Phase) -> Warning {
    let text = format!(
        "{} breaks in phase `{}`, at about {}; what the structure carries after that, it carries without this steel",
        bar.description,
        phase.name,
        kilonewtons(carried)
    );
    Warning::about(&phase.origin, WarningCode::Rupture, text)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verdict::curve::tests::marks;

    #[test]
    fn a_peak_that_comes_after_a_crack_gapes_is_warned_of() {
        let warning = |widest: f64| {
            let mut marks = marks(&[2e5, 3e5, 4e5]);
            for (mark, width) in marks.iter_mut().zip([0.2, 0.9, widest]) {
                mark.crack_width = width;
            }
            of_gaping_crack(&Curve::new(&marks, 2))
        };
        assert!(warning(6.0).unwrap().contains("300 kN was carried"));
        assert_eq!(warning(1.5), None);
    }
}
