//! Cracks that slide: the strain of a point is split between up to three fixed cracks, at any angle to each other,
//! and the concrete between them.
//!
//! The concrete carries a strut in any direction, and a crack passes only what its width and slip allow. A new crack
//! starts in the concrete, where it turns with the stress. Once it has softened it becomes one of the fixed cracks,
//! and the concrete beside it is whole again.

mod balance;
mod between;
pub(super) mod calibration;
mod faces;
mod small;
#[cfg(test)]
mod tests;
mod update;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::axis::Uniaxial;
use super::calibration::OPENING_SHARE;
use super::parameters::Parameters;
use crate::material::elastic::Hooke;
use crate::material::points::{Behaviour, HistoryFormat};
use crate::material::tensor::{self, Moduli, Voigt};
use crate::material::{Condition, OpenCrack, Point, Stiffness, StressState};
use balance::{Balance, Balanced, Start};
use between::{Between, Matrix};
use calibration::TENSION_LOST_TO_COMPRESSION;
use faces::Faces;

/// The number by which the gauge knows a crack that still turns.
const TURNING: usize = 3;

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Crack {
    /// Its normal, and two directions in its plane.
    axes: [[f64; 3]; 3],
    faces: Faces,
    /// Its opening and its two slips at the last update.
    strains: [f64; 3],
}

impl Crack {
    fn normal(&self) -> DVec3 {
        self.axes[0].into()
    }

    /// The strain of its point for a unit of one of its `strains`.
    #[inline(always)]
    fn mode(&self, strain: usize) -> Voigt {
        let [n, t] = [self.axes[0], self.axes[strain]];
        let shear = |i: usize, j: usize| n[i] * t[j] + n[j] * t[i];
        [n[0] * t[0], n[1] * t[1], n[2] * t[2], shear(0, 1), shear(1, 2), shear(2, 0)]
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Damage {
    between: Between,
    cracks: Vec<Crack>,
    start: Start,
    /// The principal axes of the concrete at the last update, and its crack strain along the first.
    frame: [[f64; 3]; 3],
    turning_opening: f64,
    /// The largest crack strain that there has been beside the main compression.
    lateral_strain: f64,
}

static INTACT: Damage = Damage {
    between: Between::INTACT,
    cracks: Vec::new(),
    start: Start { strain: [0.0; 6], stress: [0.0; 6] },
    frame: [[0.0; 3]; 3],
    turning_opening: 0.0,
    lateral_strain: 0.0,
};

/// `None` until the point leaves the elastic range.
type History = Option<Box<Damage>>;

pub(super) struct SlidingCracks {
    law: Uniaxial,
    state: StressState,
    hooke: Hooke,
}

/// Evaluates `$with` for the `Balance` of a point that has cracks. Its size is a constant, so that its loops unroll.
macro_rules! with_balance {
    ($law:expr, $point:expr, $damage:expr, |$balance:ident| $with:expr) => {
        match ($law.state == StressState::Solid, $damage.cracks.len()) {
            (false, 1) => with_balance!(2, 2, $law, $point, $damage, $balance, $with),
            (false, _) => with_balance!(4, 2, $law, $point, $damage, $balance, $with),
            (true, 1) => with_balance!(3, 3, $law, $point, $damage, $balance, $with),
            (true, 2) => with_balance!(6, 3, $law, $point, $damage, $balance, $with),
            (true, _) => with_balance!(9, 3, $law, $point, $damage, $balance, $with),
        }
    };
    ($unknowns:literal, $each:literal, $law:expr, $point:expr, $damage:expr, $balance:ident, $with:expr) => {{
        let $balance = Balance::<$unknowns, $each>::new($law.matrix($damage), &$damage.cracks, $point);
        $with
    }};
}

impl SlidingCracks {
    /// The state is not uniaxial: nothing slides there.
    pub fn new(concrete: Parameters, state: StressState, widest_band: f64) -> Self {
        Self { law: Uniaxial::new(concrete, widest_band), state, hooke: Hooke::new(concrete.elasticity, state) }
    }

    fn concrete(&self) -> &Parameters {
        &self.law.concrete
    }

    fn matrix<'a>(&'a self, damage: &'a Damage) -> Matrix<'a> {
        let holds_strength = !damage.cracks.is_empty();
        Matrix { law: &self.law, state: self.state, history: &damage.between, holds_strength }
    }

    /// The stress of a point that has never left the elastic range and does not now.
    #[inline]
    fn elastic_stress(&self, strain: &Voigt, history: &History) -> Option<Voigt> {
        history.is_none().then(|| self.hooke.apply(strain)).filter(|stress| self.law.is_elastic(stress))
    }

    fn balance(&self, point: Point, damage: &Damage) -> Balanced {
        if damage.cracks.is_empty() {
            let concrete = self.matrix(damage).respond(point);
            return Balanced { crack_strains: [[0.0; 3]; 3], stress: concrete.stress, concrete };
        }
        with_balance!(self, point, damage, |balance| balance.solve(&self.hooke, &damage.start))
    }
}

impl Behaviour for SlidingCracks {
    type History = History;
    const FORMAT: HistoryFormat = HistoryFormat::SLIDING_CRACKS;
    const LAGS: bool = true;

    fn stress(&self, point: Point, history: &History) -> Voigt {
        let damage = history.as_deref().unwrap_or(&INTACT);
        if !damage.cracks.is_empty() {
            return with_balance!(self, point, damage, |balance| balance.stress(&self.hooke, &damage.start));
        }
        let stress = self.hooke.apply(&point.strain);
        let is_whole = history.is_none() || damage.between.is_whole();
        let is_elastic = is_whole && self.law.is_elastic_with(&stress, damage.between.lost_strength());
        if is_elastic { stress } else { self.matrix(damage).respond(point).stress }
    }

    fn moduli(&self, point: Point, history: &History, kind: Stiffness) -> Moduli {
        if self.elastic_stress(&point.strain, history).is_some() {
            return self.hooke.matrix();
        }
        let damage = history.as_deref().unwrap_or(&INTACT);
        let balanced = self.balance(point, damage);
        if damage.cracks.is_empty() {
            let local = self.matrix(damage).local_moduli(&balanced.concrete, kind);
            return tensor::moduli_from_frame(&local, &balanced.concrete.frame);
        }
        with_balance!(self, point, damage, |balance| balance.moduli(&balanced, kind))
    }

    fn advance(&self, point: Point, history: &History) -> (Condition, History) {
        let old = history.as_deref().unwrap_or(&INTACT);
        let balanced = self.balance(point, old);
        // Compression lowers the tensile strength through the history, so a point that is near that limit needs one.
        let is_far_from_cracking = |stress: Voigt| self.law.is_elastic_with(&stress, TENSION_LOST_TO_COMPRESSION / 2.0);
        let is_elastic = self.elastic_stress(&point.strain, history).is_some_and(is_far_from_cracking);
        let new = (!is_elastic).then(|| Box::new(self.next_damage(point, &balanced, old)));
        let (crack_width, crack_normal) = new.as_ref().map(|new| self.widest_crack(&balanced, new)).unwrap_or_default();
        let crushing = self.law.crushing(&balanced.concrete.axes, old.between.confinement);
        (Condition { stress: balanced.stress, crack_width, crack_normal, crushing, ..Condition::default() }, new)
    }

    fn utilisation(&self, strain: &Voigt) -> f64 {
        self.law.utilisation(&self.hooke.apply(strain), TENSION_LOST_TO_COMPRESSION)
    }

    // A band that turns with its crack leaves the stress without a potential.
    fn pin(&self, point: Point, history: &mut History) {
        if self.elastic_stress(&point.strain, history).is_some() {
            return;
        }
        let concrete = self.balance(point, history.as_deref().unwrap_or(&INTACT)).concrete;
        for (i, _) in concrete.axes.iter().enumerate().filter(|(_, axis)| axis.is_opening) {
            let damage = history.get_or_insert_with(|| Box::new(INTACT.clone()));
            self.law.pin(damage.between.along(self.state, i), || (point.band)(concrete.frame[i]));
        }
    }

    fn cracks(&self, point: usize, history: &History) -> impl Iterator<Item = OpenCrack> {
        history.iter().flat_map(move |damage| {
            let fixed = damage.cracks.iter().map(|crack| (crack.normal(), crack.strains[0], crack.faces.size));
            let turning = (damage.frame[0].into(), damage.turning_opening, damage.between.turning.size());
            fixed.enumerate().chain([(TURNING, turning)]).filter_map(move |(axis, (normal, strain, size))| {
                let is_opening = strain > OPENING_SHARE * size.opening;
                let is_open = strain > 0.0 && size.opening > 0.0;
                is_open.then_some(OpenCrack { point, axis, normal, strain, band: size.band, is_opening })
            })
        })
    }

    fn widen(&self, crack: &OpenCrack, width: f64, history: &mut History) {
        let Some(damage) = history else { return };
        if crack.axis == TURNING {
            self.law.widen(&mut damage.between.turning, width);
            self.fix_softened_crack(damage);
        } else if let Some(size) = damage.cracks[crack.axis].faces.size.widened(width) {
            damage.cracks[crack.axis].faces = damage.cracks[crack.axis].faces.resized(self.concrete(), size);
        }
    }

    fn integrity(&self, history: &History) -> f64 {
        let damage = history.as_deref().unwrap_or(&INTACT);
        let of_cracks = damage.cracks.iter().map(|crack| crack.faces.integrity(self.concrete().elasticity.young));
        let axes = [damage.between.turning, damage.between.out_of_plane];
        axes.iter().flat_map(|axis| [axis.integrity(1.0), axis.integrity(-1.0)]).chain(of_cracks).fold(1.0, f64::min)
    }
}
