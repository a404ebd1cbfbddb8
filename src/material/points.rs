//! The integration points of an element, and the history that a law keeps at each.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::tensor::{Moduli, Voigt};
use super::{Condition, OpenCrack, Point, Stiffness, Update};

/// The share of the elastic stiffness in `Stiffness::Stability`. Without it, a sliver between two open cracks
/// would count as a structure that buckles.
const ELASTIC_IN_STABILITY: f64 = 0.02;

/// Names the law that wrote a history. A checkpoint resumes only under the same law and version, since a curve that
/// changes its law halfway is that of neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HistoryFormat {
    pub law: &'static str,
    pub version: u32,
}

impl HistoryFormat {
    pub const SLIDING_CRACKS: Self = Self { law: "sliding-cracks", version: 1 };
    pub const TOTAL_STRAIN: Self = Self { law: "total-strain", version: 1 };

    /// The law that stood in for this one while checkpoints named none.
    pub fn first_law(self) -> &'static str {
        if self.law == Self::SLIDING_CRACKS.law { Self::TOTAL_STRAIN.law } else { self.law }
    }
}

/// A law, written as pure functions of strain and history.
pub(super) trait Behaviour: Send + Sync + 'static {
    type History: Clone + Default + Send + Sync + Serialize + DeserializeOwned;
    /// Raise its version whenever the layout or the meaning of the history changes.
    const FORMAT: HistoryFormat;
    /// Whether it takes values from the last converged step that rounds within a step should bring up to date.
    const LAGS: bool = false;
    /// Whether it joins two parts, and is no material of either.
    const IS_JOINT: bool = false;

    fn stress(&self, point: Point, history: &Self::History) -> Voigt;
    fn moduli(&self, point: Point, history: &Self::History, kind: Stiffness) -> Moduli;
    fn advance(&self, point: Point, history: &Self::History) -> (Condition, Self::History);
    /// The elastic stress of this strain over the stress at which the material cracks or yields.
    fn utilisation(&self, strain: &Voigt) -> f64;
    /// Holds the band of each crack that opens at this strain for the rest of the step.
    fn pin(&self, _: Point, _: &mut Self::History) {}
    /// The fixed cracks of the point with this index.
    fn cracks(&self, _: usize, _: &Self::History) -> impl Iterator<Item = OpenCrack> {
        std::iter::empty()
    }
    /// Tells one of those its width, of which neighbouring points may have a share.
    fn widen(&self, _: &OpenCrack, _: f64, _: &mut Self::History) {}
    /// The secant stiffness over the elastic one.
    fn integrity(&self, history: &Self::History) -> f64;
}

/// The integration points of one element, each with the history of the last converged step.
pub(crate) trait MaterialPoints: Send + Sync {
    fn stress(&self, index: usize, point: Point) -> Voigt;
    fn moduli(&self, index: usize, point: Point, kind: Stiffness) -> Moduli;
    fn commit(&mut self, index: usize, point: Point, update: Update) -> Condition;
    /// Undoes provisional updates.
    fn rewind(&mut self);
    fn count(&self) -> usize;
    fn cracks(&self) -> Vec<OpenCrack>;
    fn widen(&mut self, crack: &OpenCrack, width: f64);
    fn utilisation(&self, strain: &Voigt) -> f64;
    /// The least secant stiffness of any point, over the elastic one.
    fn integrity(&self) -> f64;
    fn format(&self) -> HistoryFormat;
    fn save(&self) -> Vec<u8>;
    fn restore(&mut self, saved: &[u8]) -> Option<()>;
}

struct Points<B: Behaviour> {
    /// One for all points, or one for each.
    behaviours: Vec<B>,
    histories: Vec<B::History>,
    /// Those of the last converged step, once the present step has changed them.
    settled: Option<Vec<B::History>>,
}

impl<B: Behaviour> Points<B> {
    fn behaviour(&self, index: usize) -> &B {
        self.behaviours.get(index).unwrap_or(&self.behaviours[0])
    }
}

impl<B: Behaviour> MaterialPoints for Points<B> {
    fn stress(&self, index: usize, point: Point) -> Voigt {
        self.behaviour(index).stress(point, &self.histories[index])
    }

    fn moduli(&self, index: usize, point: Point, kind: Stiffness) -> Moduli {
        let mut moduli = self.behaviour(index).moduli(point, &self.histories[index], kind);
        if kind == Stiffness::Stability && !B::IS_JOINT {
            let elastic =
                self.behaviour(index).moduli(Point { strain: [0.0; 6], ..point }, &B::History::default(), kind);
            for (modulus, elastic) in moduli.iter_mut().flatten().zip(elastic.iter().flatten()) {
                *modulus += ELASTIC_IN_STABILITY * (elastic - *modulus);
            }
        }
        moduli
    }

    fn rewind(&mut self) {
        if let Some(settled) = self.settled.take() {
            self.histories = settled;
        }
    }

    fn commit(&mut self, index: usize, point: Point, update: Update) -> Condition {
        match update {
            Update::Final => self.settled = None,
            _ if !B::LAGS => return Condition::default(),
            _ if self.settled.is_none() => self.settled = Some(self.histories.clone()),
            _ => {}
        }
        if update == Update::Pin {
            let behaviour = self.behaviours.get(index).unwrap_or(&self.behaviours[0]);
            behaviour.pin(point, &mut self.histories[index]);
            return Condition::default();
        }
        let (condition, history) = self.behaviour(index).advance(point, &self.histories[index]);
        self.histories[index] = history;
        condition
    }

    fn count(&self) -> usize {
        self.histories.len()
    }

    fn cracks(&self) -> Vec<OpenCrack> {
        self.histories
            .iter()
            .enumerate()
            .flat_map(|(point, history)| self.behaviour(point).cracks(point, history))
            .collect()
    }

    fn widen(&mut self, crack: &OpenCrack, width: f64) {
        let behaviour = self.behaviours.get(crack.point).unwrap_or(&self.behaviours[0]);
        behaviour.widen(crack, width, &mut self.histories[crack.point]);
    }

    fn utilisation(&self, strain: &Voigt) -> f64 {
        self.behaviour(0).utilisation(strain)
    }

    fn integrity(&self) -> f64 {
        let of_point = |(index, history)| self.behaviour(index).integrity(history);
        self.histories.iter().enumerate().map(of_point).fold(1.0, f64::min)
    }

    fn format(&self) -> HistoryFormat {
        B::FORMAT
    }

    fn save(&self) -> Vec<u8> {
        rmp_serde::to_vec(self.settled.as_ref().unwrap_or(&self.histories)).expect("histories are plain numbers")
    }

    fn restore(&mut self, saved: &[u8]) -> Option<()> {
        let histories: Vec<B::History> = rmp_serde::from_slice(saved).ok()?;
        if histories.len() != self.histories.len() {
            return None;
        }
        self.histories = histories;
        Some(())
    }
}

pub(super) fn fresh<B: Behaviour>(behaviour: B, count: usize) -> Box<dyn MaterialPoints> {
    Box::new(Points { behaviours: vec![behaviour], histories: vec![B::History::default(); count], settled: None })
}

/// One point for each of `behaviours`, of which there must be some.
pub(super) fn fresh_each<B: Behaviour>(behaviours: Vec<B>) -> Box<dyn MaterialPoints> {
    Box::new(Points { histories: vec![B::History::default(); behaviours.len()], behaviours, settled: None })
}
