//! Names the way in which a structure failed, from what deformed after its peak.
//!
//! The limits here only choose a word. They were set with the cracks of the validation's solids in view.

use serde::{Deserialize, Serialize};

use super::bar_failure::FailedBar;
use super::capacity::CapacityBasis;
use super::curve::Curve;
use super::damage::{self, Cells, Growth};
use super::mark::{Mark, ShearCrack};
use crate::model::{Load, Model};
use crate::numbers::significant;

/// How a structure failed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FailureMode {
    /// Hinges or yield lines form.
    Bending,
    /// An inclined crack opens across the span.
    Shear,
    /// An inclined crack opens around the load.
    Punching,
    /// Concrete gives way in compression before the steel yields.
    Crushing,
    /// There is no confirmed peak, or the damage fits none of the other modes.
    #[default]
    Undetermined,
    /// The structure loses its stability, by a bifurcation or by the second-order effects of its own displacements.
    Buckling,
    /// A bar breaks.
    Rupture,
    /// A bar pulls out of its concrete, at its end or in a lap.
    Anchorage,
}

impl FailureMode {
    /// Whether the tests of shear and punching bear on it.
    pub(crate) fn may_rest_on_concrete(self) -> bool {
        match self {
            Self::Shear | Self::Punching | Self::Crushing | Self::Undetermined => true,
            Self::Bending | Self::Buckling | Self::Rupture | Self::Anchorage => false,
        }
    }
}

impl std::fmt::Display for FailureMode {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// The sine of the angle to the load's direction beyond which a crack is inclined: 25 degrees.
const INCLINED_SINE: f64 = 0.42;
/// The share of the opening from which the inclined cracks name the mode.
const MOSTLY_INCLINED: f64 = 0.5;
/// The curvature in plan from which a crack runs around the load.
const CURVED: f64 = 0.3;
/// The share of the opening that is along the load in a tie or a column.
const MOSTLY_DIRECT: f64 = 0.9;
/// The shortening of concrete, over its strain at full strength, that no tie has.
const COLUMN_SHORTENING: f64 = 0.3;
/// The same ratio from which concrete is about to crush.
const NEARLY_CRUSHED: f64 = 0.9;
/// The plastic strain of steel, and the ductility, that a hinge has at least.
const HINGE_STRAIN: f64 = 0.01;
const HINGE_DUCTILITY: f64 = 2.0;
/// Second-order effects set a peak from these shares of the load's work on. The first is for a column that is nearly
/// straight, and so has hardly moved sideways at its peak.
const LOSS_WITHOUT_DAMAGE: f64 = 0.05;
const LOSS_WHILE_SOUND: f64 = 0.2;
const LOSS_WHATEVER_GIVES_WAY: f64 = 0.5;

/// A bar pulls out if its free end slides by this many mm, and by this share of what the cracks open.
const LEAST_PULL_OUT: f64 = 0.05;
const PULL_OUT_IN_OPENING: f64 = 0.25;

/// What has happened to a structure since its load last rose.
#[derive(Clone, Default)]
pub(crate) struct FailureFacts {
    /// Strain times volume.
    opening: f64,
    direct_opening: f64,
    crushing: f64,
    crack: ShearCrack,
    surrounds_load: bool,
    /// Whether the model has no steel, or has some along the load.
    can_be_tie: bool,
    /// The sine of the angle between the load and the widest crack at the peak.
    widest_crack_sine: Option<f64>,
    yields_both_ways: bool,
    /// The work of second-order effects over that of the load, if the analysis has them.
    second_order_loss: Option<f64>,
    broken: Option<FailedBar>,
    pulled_out: Option<FailedBar>,
}

impl FailureFacts {
    pub fn measure(model: &Model, load: &Load, cells: Cells, second_order_loss: f64) -> Self {
        let growth = Growth::measure(model, load, cells, INCLINED_SINE);
        let openings =
            cells.before.iter().zip(cells.after).map(|(before, after)| after.crack_width - before.crack_width);
        let least_slide = LEAST_PULL_OUT.max(PULL_OUT_IN_OPENING * openings.fold(0.0, f64::max));
        Self {
            broken: FailedBar::broken(model, cells),
            pulled_out: FailedBar::pulled_out(model, cells).filter(|bar| bar.growth > least_slide),
            opening: growth.opening,
            direct_opening: growth.direct_opening,
            crushing: growth.crushing,
            crack: growth.shear_crack(model),
            surrounds_load: growth.surrounds_load(model, load),
            can_be_tie: model.reinforcements.is_empty() || growth.has_steel_along,
            widest_crack_sine: damage::inclination_of_widest_crack(cells.before, load.direction(model.kind)),
            yields_both_ways: damage::yields_both_ways(cells.after),
            second_order_loss: model.large_displacements.then_some(second_order_loss),
        }
    }

    /// Concrete that splits along the bars of a slab opens along the load too, but no steel crosses that crack.
    fn is_axial(&self) -> bool {
        self.can_be_tie && self.direct_opening > MOSTLY_DIRECT * self.opening
    }

    /// Hinges that have turned this far set the capacity, whichever crack ends their turning. Bars also yield where
    /// they hold an inclined crack, but a hinge opens an upright one.
    fn has_hinged(&self, curve: &Curve) -> bool {
        let is_upright = self.widest_crack_sine.is_some_and(|sine| sine <= INCLINED_SINE);
        let has_turned = curve.peak().plastic_strain > HINGE_STRAIN && curve.ductility() > HINGE_DUCTILITY;
        has_turned && is_upright && !self.is_axial()
    }
}

/// The mode of a confirmed peak, with the evidence for it.
pub(crate) fn name(curve: &Curve, facts: &FailureFacts, basis: CapacityBasis) -> (FailureMode, Vec<String>) {
    if basis == CapacityBasis::Bifurcation {
        let evidence =
            "just above this load the path has a bifurcation: the stiffness against a sideways motion is gone";
        return (FailureMode::Buckling, vec![evidence.into()]);
    }
    let mut evidence = observations(curve, facts);
    let mut mode = of_materials(curve, facts);
    if mode == FailureMode::Shear && facts.crack.curvature > CURVED {
        evidence.push("the inclined crack curves, but opens on one side of the load alone".into());
    }
    if basis == CapacityBasis::ShearCrack {
        evidence.push("the run ends at this crack; what an arch over it might carry later is not counted".into());
    }
    if let Some(loss) = facts.second_order_loss.filter(|&loss| loss > least_loss_of_buckling(curve.peak(), mode)) {
        mode = FailureMode::Buckling;
        let loss = significant(loss, 2);
        evidence.insert(0, format!("near the peak, second-order effects do {loss} times the work of the load"));
    }
    (mode, evidence)
}

fn least_loss_of_buckling(peak: Mark, mode: FailureMode) -> f64 {
    let is_sound = peak.crushing < 1.0 && peak.plastic_strain == 0.0;
    match (is_sound, mode) {
        (true, FailureMode::Undetermined) => LOSS_WITHOUT_DAMAGE,
        (true, _) => LOSS_WHILE_SOUND,
        (false, _) => LOSS_WHATEVER_GIVES_WAY,
    }
}

fn of_materials(curve: &Curve, facts: &FailureFacts) -> FailureMode {
    let peak = curve.peak();
    let has_yielded = peak.plastic_strain > 0.0;
    if facts.broken.is_some() && curve.breaks_at_peak() {
        return FailureMode::Rupture;
    }
    if facts.has_hinged(curve) {
        return FailureMode::Bending;
    }
    if facts.pulled_out.is_some() {
        return FailureMode::Anchorage;
    }
    if facts.crushing > facts.opening && !has_yielded {
        return FailureMode::Crushing;
    }
    if facts.is_axial() {
        return of_axial_member(peak);
    }
    if facts.opening == 0.0 && !has_yielded {
        return FailureMode::Undetermined;
    }
    if facts.crack.inclined_share > MOSTLY_INCLINED {
        let is_cone = facts.crack.curvature > CURVED && facts.surrounds_load;
        return if is_cone { FailureMode::Punching } else { FailureMode::Shear };
    }
    let is_crushing = facts.crushing > 0.0 && curve.last().crushing > 1.0 && peak.crushing > NEARLY_CRUSHED;
    let is_plastic_hinge = facts.crack.has_yielding && facts.yields_both_ways;
    if is_crushing && !has_yielded {
        FailureMode::Crushing
    } else if facts.opening > 0.0 || is_plastic_hinge {
        FailureMode::Bending
    } else {
        FailureMode::Undetermined
    }
}

/// A tie has no mode of its own.
fn of_axial_member(peak: Mark) -> FailureMode {
    if peak.crushing > COLUMN_SHORTENING && peak.plastic_strain > 0.0 {
        FailureMode::Bending
    } else if peak.crushing > 1.0 {
        FailureMode::Crushing
    } else {
        FailureMode::Undetermined
    }
}

fn observations(curve: &Curve, facts: &FailureFacts) -> Vec<String> {
    let peak = curve.peak();
    let percent = |share: f64| format!("{:.0} %", 100.0 * share);
    let load_left = percent(curve.last().load.max(0.0) / peak.load);
    let earlier = if curve.earlier_load() > 0.0 { ", with the loads of earlier phases" } else { "" };
    let mut evidence = vec![format!("after the peak the load ends at {load_left} of it{earlier}")];
    if let Some(bar) = &facts.broken {
        let when = if curve.breaks_at_peak() { "at" } else { "after" };
        evidence.push(format!("{} breaks {when} the peak", bar.description));
    }
    if let Some(bar) = &facts.pulled_out {
        evidence.push(format!("{} pulls out by {} mm", bar.description, significant(bar.growth, 2)));
    }
    if facts.is_axial() {
        let likeness = if peak.crushing < COLUMN_SHORTENING { "as in a tie" } else { "as in a column that bends" };
        evidence.push(format!("the cracks open along the load, {likeness}"));
    } else if facts.opening > 0.0 {
        let inclined = percent(facts.crack.inclined_share);
        evidence.push(format!("{inclined} of the crack opening after the peak is in inclined cracks"));
    }
    if peak.crack_width > 0.0 {
        evidence.push(format!("the widest crack at the peak is {} mm", significant(peak.crack_width, 2)));
    }
    if peak.plastic_strain > 0.0 {
        let strain = significant(100.0 * peak.plastic_strain, 2);
        evidence.push(format!("steel has yielded at the peak, to a plastic strain of {strain} %"));
    } else {
        evidence.push("no steel in tension has yielded at the peak".into());
    }
    if peak.crushing > 0.01 {
        evidence.push(format!("concrete reaches {} times its strain at full strength", significant(peak.crushing, 2)));
    }
    if facts.has_hinged(curve) {
        let ductility = significant(curve.ductility(), 2);
        evidence.push(format!("the load stays within 10 % of its peak over {ductility} times the displacement"));
    }
    evidence
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verdict::curve::tests::marks;

    #[test]
    fn each_mode_follows_from_what_has_grown() {
        let marks = marks(&[4.0, 8.0, 10.0, 5.0]);
        let mode = |facts: FailureFacts| name(&Curve::new(&marks, 2), &facts, CapacityBasis::Peak).0;
        let upright = FailureFacts { opening: 1.0, ..FailureFacts::default() };
        let inclined =
            FailureFacts { crack: ShearCrack { inclined_share: 0.9, ..ShearCrack::default() }, ..upright.clone() };
        let curved = FailureFacts { crack: ShearCrack { curvature: 1.0, ..inclined.crack }, ..inclined.clone() };
        assert_eq!(mode(FailureFacts::default()), FailureMode::Undetermined);
        assert_eq!(mode(upright.clone()), FailureMode::Bending);
        assert_eq!(mode(inclined.clone()), FailureMode::Shear);
        assert_eq!(mode(curved.clone()), FailureMode::Shear);
        assert_eq!(mode(FailureFacts { surrounds_load: true, ..curved.clone() }), FailureMode::Punching);
        assert_eq!(mode(FailureFacts { crushing: 2.0, ..upright.clone() }), FailureMode::Crushing);
        assert_eq!(mode(FailureFacts { second_order_loss: Some(0.3), ..upright.clone() }), FailureMode::Buckling);
    }
}
