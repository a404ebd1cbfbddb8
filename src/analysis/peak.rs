//! Follows the load-displacement curve of a phase, to know its peak when it has passed.

use serde::{Deserialize, Serialize};

use super::loading::Reading;
use crate::element::Sample;

/// A load that stays within this share of its peak is on a plateau.
const PLATEAU: f64 = 0.01;
/// Cracks this wide carry no tension, so no further fall of load comes from their opening.
const OPEN_CRACK: f64 = 0.4;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Mark {
    pub step: usize,
    pub load: f64,
    pub travel: f64,
    pub displacement: f64,
    pub crack_width: f64,
    /// The mean width of the cracks, each counted by how much it has opened.
    pub typical_crack: f64,
    pub crushing: f64,
    pub plastic_strain: f64,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Tracker {
    pub marks: Vec<Mark>,
    peak: usize,
    /// The cells when the load last rose by more than a plateau allows, and that load.
    pub before_failure: Vec<Sample>,
    before_failure_load: f64,
    /// The cells in the last step.
    pub latest: Vec<Sample>,
}

impl Tracker {
    pub fn add(&mut self, step: usize, reading: Reading, cells: &[Sample], displacement: f64) {
        let largest = |value: fn(&Sample) -> f64| cells.iter().map(value).fold(0.0, f64::max);
        let opening = |power: i32| cells.iter().map(|cell| cell.volume * cell.crack_width.powi(power)).sum::<f64>();
        if reading.load.abs() > self.peak().load.abs() {
            self.peak = self.marks.len();
        }
        self.marks.push(Mark {
            step,
            load: reading.load,
            travel: reading.travel,
            displacement,
            crack_width: largest(|cell| cell.crack_width),
            typical_crack: opening(2) / opening(1).max(1e-30),
            crushing: largest(|cell| cell.crushing),
            plastic_strain: largest(|cell| cell.plastic_strain.max(cell.bar_plastic_strain)),
        });
        if reading.load > (1.0 + PLATEAU) * self.before_failure_load {
            (self.before_failure, self.before_failure_load) = (cells.to_vec(), reading.load);
        }
        self.latest = cells.to_vec();
    }

    pub fn peak(&self) -> Mark {
        self.marks.get(self.peak).copied().unwrap_or_default()
    }

    pub fn last(&self) -> Mark {
        self.marks.last().copied().unwrap_or_default()
    }

    pub fn load(&self) -> f64 {
        self.last().load
    }

    pub fn is_near_peak(&self) -> bool {
        self.load() > 0.9 * self.peak().load
    }

    /// The travel of a step, counted from where the phase would have had no load.
    fn travel(&self, mark: &Mark) -> f64 {
        let origin = match self.marks[..] {
            [a, b, ..] if b.load > a.load => {
                a.travel - (a.load * (b.travel - a.travel) / (b.load - a.load)).min(10.0 * (b.travel - a.travel))
            }
            _ => 0.0,
        };
        mark.travel - origin
    }

    /// The load after `share` more travel, at the slope over the last `span` of the travel.
    fn projected(&self, span: f64, share: f64) -> f64 {
        let (last, travel) = (self.last(), self.travel(&self.last()));
        match self.marks.iter().rev().find(|mark| self.travel(mark) < (1.0 - span) * travel) {
            Some(earlier) => last.load + share * travel * (last.load - earlier.load) / (travel - self.travel(earlier)),
            None => last.load * (1.0 + share),
        }
    }

    /// Whether a step of `share` of the travel, which ends at `load`, may have passed over a peak.
    pub fn hides_peak(&self, load: f64, share: f64, resolution: f64) -> bool {
        load < 0.98 * self.load()
            && (load < 0.8 * self.load() && self.is_near_peak()
                || self.projected(0.1, share) > (1.0 + resolution) * self.peak().load)
    }

    fn is_recovering(&self) -> bool {
        self.projected(0.2, 1.0) > (1.0 + 2.0 * PLATEAU) * self.peak().load
    }

    /// How many times further the load has travelled than when it first came close to its peak.
    pub fn overrun(&self) -> f64 {
        let first = self.marks.iter().find(|mark| mark.load >= (1.0 - PLATEAU) * self.peak().load);
        first.map_or(0.0, |first| self.travel(&self.last()) / self.travel(first))
    }

    /// The travel up to which the load stays near its peak, over the travel at which it comes near.
    pub fn ductility(&self) -> f64 {
        let near =
            || self.marks.iter().filter(|mark| mark.load >= 0.9 * self.peak().load).map(|mark| self.travel(mark));
        near().next_back().zip(near().next()).map_or(1.0, |(last, first)| last / first)
    }

    /// Whether later steps show the load falling or level.
    pub fn confirms_peak(&self) -> bool {
        let has_fallen = self.load() < 0.9 * self.peak().load;
        self.peak().load > 0.0 && (self.is_spent() || (has_fallen || self.overrun() > 1.5) && !self.is_recovering())
    }

    fn is_spent(&self) -> bool {
        self.load() < 0.02 * self.peak().load
    }

    fn is_damaged(&self) -> bool {
        let last = self.last();
        last.crack_width == 0.0
            || last.typical_crack > OPEN_CRACK
            || last.crushing > 10.0 && last.load < 0.8 * self.peak().load
    }

    /// Whether so little is left of the structure that finding no further equilibrium is its end.
    pub fn has_collapsed(&self) -> bool {
        self.confirms_peak()
            && self.last().crack_width > 0.0
            && self.is_damaged()
            && self.load() < 0.7 * self.peak().load
    }

    /// Whether the analysis may stop. The load also falls when concrete first cracks, and then
    /// rises above that, so a fall counts only once the cracks are open or the concrete is crushed.
    /// Brittle concrete sheds load abruptly, and a restrained slab may then take it up by arching much later.
    pub fn has_failed(&self, is_brittle: bool) -> bool {
        let last = self.last();
        let past = self.overrun()
            > match last.load / self.peak().load {
                ..0.4 => 1.3,
                ..0.8 if is_brittle => 3.0,
                ..0.8 => 1.4,
                _ => 1.75,
            };
        self.confirms_peak() && (self.is_spent() || self.is_damaged() && past)
    }

    /// The highest earlier peak from which the load fell by over a sixth, and the load it fell to.
    pub fn earlier_fall(&self) -> Option<(Mark, f64)> {
        let (mut top, mut found) = (Mark::default(), None);
        for mark in &self.marks[..self.peak] {
            if mark.load > top.load {
                top = *mark;
            } else if mark.load
                < found
                    .filter(|(peak, _): &(Mark, f64)| peak.step == top.step)
                    .map_or(top.load * 5.0 / 6.0, |(_, low)| low)
            {
                found = Some((top, mark.load));
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(loads: &[f64]) -> Tracker {
        let mut tracker = Tracker::default();
        for (step, &load) in (1..).zip(loads) {
            tracker.add(step, Reading { load, travel: step as f64 }, &[], 0.0);
        }
        tracker
    }

    #[test]
    fn a_load_that_is_rising_again_has_no_confirmed_peak() {
        assert!(curve(&[4.0, 8.0, 10.0, 6.0, 5.0, 4.0, 3.0]).confirms_peak());
        assert!(!curve(&[4.0, 8.0, 10.0, 4.0, 5.0, 6.0, 7.0]).confirms_peak());
    }

    #[test]
    fn a_long_step_that_falls_from_a_rising_curve_may_hide_its_peak() {
        let tracker = curve(&[4.0, 8.0, 10.0]);
        assert!(tracker.hides_peak(9.0, 0.1, 0.01) && !tracker.hides_peak(9.0, 0.001, 0.01));
    }
}
