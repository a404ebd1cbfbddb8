//! What the shape of a load-displacement curve says about its peak.

use super::mark::Mark;

/// A load that stays within this share of its peak is on a plateau.
pub(crate) const PLATEAU: f64 = 0.01;
/// A load below this share of its peak has fallen from it.
const FALLEN: f64 = 0.9;
/// A bar that breaks above this share of the peak has set it.
pub(crate) const BREAKING: f64 = 0.95;
/// Below this share, the load has dropped sharply.
const DROPPED: f64 = 0.8;
/// Below this share, a damaged structure has collapsed.
const COLLAPSED: f64 = 0.7;
/// Below this share, nothing is left of the load.
const SPENT: f64 = 0.02;
/// A step that keeps less than this share of the load has lost some.
const LOST_IN_STEP: f64 = 0.98;
/// A plateau confirms a peak once it has lasted up to this multiple of the displacement.
const PLATEAU_OVERRUN: f64 = 1.5;
/// Concrete is crushed from this multiple of its strain at full strength on.
const CRUSHED: f64 = 10.0;
/// The first slope is followed back by at most this many steps, to find where the curve starts.
const MOST_STEPS_BACK: f64 = 10.0;
/// In mm. Cracks this wide carry no tension, so no further fall of load comes from their opening.
const OPEN_CRACK: f64 = 0.4;
/// The last share of the control displacement, over which a trend is read.
const RECENT: f64 = 0.2;
/// A load is still falling if it keeps less than this share over that last part.
const STILL_FALLING: f64 = 0.95;
/// In the tests' beams, the dip before an arch is over well within this multiple of the displacement.
const FALLING_OVERRUN: f64 = 1.75;
/// The tension of steel counts as growing from this share on. That of elastic ties grows as the control displacement does.
const STEEL_GROWTH: f64 = 0.05;

#[derive(Clone, Copy)]
pub(crate) struct Curve<'a> {
    marks: &'a [Mark],
    peak: usize,
    /// It is added to the load of each mark.
    earlier_load: f64,
    /// The control displacement at which there would be no load.
    origin: f64,
}

impl<'a> Curve<'a> {
    pub fn new(marks: &'a [Mark], peak: usize) -> Self {
        let origin = match marks {
            [first, second, ..] if second.load > first.load => {
                let step = second.control_displacement - first.control_displacement;
                let way_back = first.load * step / (second.load - first.load);
                first.control_displacement - way_back.min(MOST_STEPS_BACK * step)
            }
            _ => 0.0,
        };
        Self { marks, peak, earlier_load: 0.0, origin }
    }

    /// The same curve on top of earlier phases. A camber counts as no control displacement.
    pub fn after(self, earlier_load: f64, has_earlier_displacement: bool) -> Self {
        let origin = if has_earlier_displacement { self.origin.min(0.0) } else { self.origin };
        Self { earlier_load, origin, ..self }
    }

    fn counted(&self, mark: &Mark) -> Mark {
        Mark {
            load: mark.load + self.earlier_load,
            control_displacement: mark.control_displacement - self.origin,
            ..*mark
        }
    }

    pub fn marks(&self) -> impl DoubleEndedIterator<Item = Mark> {
        self.marks.iter().map(|mark| self.counted(mark))
    }

    pub fn peak(&self) -> Mark {
        self.marks.get(self.peak).map_or_else(Mark::default, |mark| self.counted(mark))
    }

    /// The peak without the earlier loads.
    pub fn stepped_peak(&self) -> Mark {
        self.marks.get(self.peak).copied().unwrap_or_default()
    }

    pub fn stepped_marks(&self) -> &'a [Mark] {
        self.marks
    }

    pub fn earlier_load(&self) -> f64 {
        self.earlier_load
    }

    pub fn has_fallen(&self) -> bool {
        self.is_below(FALLEN)
    }

    pub fn last(&self) -> Mark {
        self.marks().next_back().unwrap_or_default()
    }

    /// Whether the last load is below this share of the peak.
    pub fn is_below(&self, share: f64) -> bool {
        self.last().load < share * self.peak().load
    }

    pub fn is_near_peak(&self) -> bool {
        self.last().load > FALLEN * self.peak().load
    }

    /// The last step that lies `span` of the control displacement back.
    fn earlier(&self, span: f64) -> Option<Mark> {
        let control_displacement = (1.0 - span) * self.last().control_displacement;
        self.marks().rfind(|mark| mark.control_displacement < control_displacement)
    }

    /// The load after `share` more control displacement, at the slope over the last `span` of the control displacement.
    fn projected(&self, span: f64, share: f64) -> f64 {
        let last = self.last();
        match self.earlier(span) {
            Some(earlier) => {
                last.load
                    + share * last.control_displacement * (last.load - earlier.load)
                        / (last.control_displacement - earlier.control_displacement)
            }
            None => last.load * (1.0 + share),
        }
    }

    /// Whether a step of `share` of the control displacement, which ends at `load`, may have passed over a peak.
    pub fn hides_peak(&self, load: f64, share: f64, resolution: f64) -> bool {
        let drops_from_peak = load < DROPPED * self.last().load && self.is_near_peak();
        let was_rising = self.projected(RECENT / 2.0, share) > (1.0 + resolution) * self.peak().load;
        load < LOST_IN_STEP * self.last().load && (drops_from_peak || was_rising)
    }

    fn is_recovering(&self) -> bool {
        self.projected(RECENT, 1.0) > (1.0 + 2.0 * PLATEAU) * self.peak().load
    }

    /// Whether steel carries more than at the peak, and is still picking up what cracked concrete lets go.
    /// A stiff member with light ties passes its cracking load again only at many times the displacement.
    /// In a real failure the steel unloads with the structure, or has yielded.
    fn is_steel_taking_over(&self) -> bool {
        let tension = self.last().steel_tension;
        let gain_in_phase = tension - self.marks.first().map_or(0.0, |mark| mark.steel_tension);
        let is_growing = |earlier: Mark| tension - earlier.steel_tension > STEEL_GROWTH * gain_in_phase.abs();
        tension > (1.0 + STEEL_GROWTH) * self.peak().steel_tension && self.earlier(RECENT).is_some_and(is_growing)
    }

    /// Whether the load is still falling, long after a peak whose cracks were open. Steel has nothing left to take
    /// over from such cracks; it only stretches as the structure comes apart.
    fn falls_on(&self) -> bool {
        let is_falling = self.earlier(RECENT).is_some_and(|earlier| self.last().load < STILL_FALLING * earlier.load);
        self.peak().crack_width > 2.0 * OPEN_CRACK && self.overrun() > FALLING_OVERRUN && is_falling
    }

    /// How many times further the load has moved than when it first came close to its peak.
    pub fn overrun(&self) -> f64 {
        let close = (1.0 - PLATEAU) * self.peak().load;
        self.marks()
            .find(|mark| mark.load >= close)
            .map_or(0.0, |first| self.last().control_displacement / first.control_displacement)
    }

    /// The control displacement up to which the load stays near its peak, over the control displacement at which it comes near.
    pub fn ductility(&self) -> f64 {
        let near =
            || self.marks().filter(|mark| mark.load >= FALLEN * self.peak().load).map(|mark| mark.control_displacement);
        near().next_back().zip(near().next()).map_or(1.0, |(last, first)| last / first)
    }

    /// Whether a bar starts to break while the load is at its peak, before a plateau has confirmed that.
    pub fn breaks_at_peak(&self) -> bool {
        let close = (1.0 - PLATEAU) * self.peak().load;
        let Some(reached) = self.marks().find(|mark| mark.load >= close) else { return false };
        let breaks = |(before, after): (Mark, Mark)| {
            let is_at_peak = before.load >= BREAKING * self.peak().load && after.step >= self.peak().step;
            let is_on_plateau = before.control_displacement > PLATEAU_OVERRUN * reached.control_displacement;
            after.rupture > before.rupture && is_at_peak && !is_on_plateau
        };
        self.marks().zip(self.marks().skip(1)).any(breaks)
    }

    /// Whether later steps show the load falling or level, with nothing left that could raise it again.
    pub fn confirms_peak(&self) -> bool {
        let has_passed = self.has_fallen() || self.overrun() > PLATEAU_OVERRUN;
        let may_rise = self.is_recovering() || (self.is_steel_taking_over() && !self.falls_on());
        self.peak().load > 0.0 && (self.has_no_load_left() || (has_passed && !may_rise))
    }

    pub fn has_no_load_left(&self) -> bool {
        self.is_below(SPENT)
    }

    pub fn is_damaged(&self) -> bool {
        let last = self.last();
        let is_crushed = last.crushing > CRUSHED && self.is_below(DROPPED);
        last.crack_width == 0.0 || last.rupture > 0.0 || last.typical_crack > OPEN_CRACK || is_crushed
    }

    /// Whether so little is left of the structure that finding no further equilibrium is its end.
    pub fn has_collapsed(&self) -> bool {
        self.confirms_peak() && self.last().crack_width > 0.0 && self.is_damaged() && self.is_below(COLLAPSED)
    }

    /// The highest earlier peak from which the load fell by over a sixth, and the lowest step after it.
    /// Their loads are those of the stepped load.
    pub fn earlier_fall(&self) -> Option<(Mark, Mark)> {
        let mut top = Mark::default();
        let mut found: Option<(Mark, Mark)> = None;
        for &mark in &self.marks[..self.peak] {
            let deepest = found.filter(|(peak, _)| peak.step == top.step).map(|(_, low)| low.load);
            if mark.load > top.load {
                top = mark;
            } else if mark.load < deepest.unwrap_or(top.load - self.counted(&top).load / 6.0) {
                found = Some((top, mark));
            }
        }
        found
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub fn marks(loads: &[f64]) -> Vec<Mark> {
        (1..)
            .zip(loads)
            .map(|(step, &load)| Mark { step, load, control_displacement: step as f64, ..Mark::default() })
            .collect()
    }

    #[test]
    fn a_load_that_is_rising_again_has_no_confirmed_peak() {
        assert!(Curve::new(&marks(&[4.0, 8.0, 10.0, 6.0, 5.0, 4.0, 3.0]), 2).confirms_peak());
        assert!(!Curve::new(&marks(&[4.0, 8.0, 10.0, 4.0, 5.0, 6.0, 7.0]), 2).confirms_peak());
    }

    #[test]
    fn a_fall_is_judged_on_all_that_acts() {
        let marks = marks(&[4.0, 8.0, 10.0, 3.0]);
        assert!(Curve::new(&marks, 2).confirms_peak());
        assert!(!Curve::new(&marks, 2).after(90.0, true).confirms_peak());
    }

    #[test]
    fn a_peak_is_not_confirmed_until_the_steel_stops_picking_up_load() {
        let confirms = |yield_at: f64| {
            let mut marks = marks(&[4.0, 8.0, 10.0, 6.0, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0]);
            for mark in marks.iter_mut() {
                mark.steel_tension = mark.control_displacement.min(yield_at);
            }
            Curve::new(&marks, 2).confirms_peak()
        };
        assert!(confirms(6.0) && !confirms(20.0));
    }

    #[test]
    fn a_long_step_that_falls_from_a_rising_curve_may_hide_its_peak() {
        let marks = marks(&[4.0, 8.0, 10.0]);
        let curve = Curve::new(&marks, 2);
        assert!(curve.hides_peak(9.0, 0.1, 0.01) && !curve.hides_peak(9.0, 0.001, 0.01));
    }
}
