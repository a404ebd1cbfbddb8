//! The total-strain crack model: a uniaxial law along each of three orthogonal axes, which are
//! the principal axes of strain or those in which its cracks have set. By default its cracks leave those axes, and
//! slide: see `split`.

mod axis;
mod calibration;
mod compression;
pub(crate) mod keys;
mod parameters;
mod poisson;
mod sliding;
mod split;
mod strut;
mod tension;
#[cfg(test)]
mod tests;

use std::array::from_fn;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::ConcreteModel;
use super::gauge::GaugeLength;
use crate::material::elastic::Hooke;
use crate::material::points::{Behaviour, HistoryFormat, fresh};
use crate::material::tensor::{self, Frame, Moduli, PAIRS, Voigt};
use crate::material::{Condition, MaterialPoints, OpenCrack, Point, Stiffness, StressState};
use crate::vector::add_scaled;
use axis::{AxisHistory, AxisState, Uniaxial};
pub(crate) use keys::DEFINITION;
use parameters::Parameters;
pub(crate) use parameters::{Compression, Crack, Tension};
use poisson::Coupling;
use sliding::Sliding;
use split::SlidingCracks;
use strut::Strut;

impl ConcreteModel for Parameters {
    fn points(&self, state: StressState, count: usize, widest_band: f64) -> Box<dyn MaterialPoints> {
        if self.crack == Crack::Sliding && state != StressState::Uniaxial {
            fresh(SlidingCracks::new(*self, state, widest_band), count)
        } else {
            fresh(TotalStrain::new(*self, state, widest_band), count)
        }
    }

    fn with_share_of_tension(&self, share: f64) -> std::sync::Arc<dyn ConcreteModel> {
        let tensile_strength = share * self.tensile_strength;
        let fracture_energy = share * self.fracture_energy;
        std::sync::Arc::new(Self { tensile_strength, fracture_energy, ..*self })
    }

    fn dowel_share(&self) -> f64 {
        self.dowel
    }

    fn radial_crack_spacing(&self) -> f64 {
        self.crack_spacing
    }

    fn gauge(&self) -> Option<GaugeLength> {
        let growth_with_depth = if self.crack == Crack::Sliding { 1.0 } else { calibration::LONGEST_GAUGE };
        (self.crack_band.is_none() && self.crack_gauge > 0.0).then_some(GaugeLength {
            shortest: self.crack_gauge,
            longest: growth_with_depth * self.crack_gauge,
            share_of_depth: calibration::GAUGE_SHARE_OF_DEPTH,
            fewest_bands: calibration::GAUGE_IN_BANDS,
        })
    }

    fn fixed_band(&self) -> Option<f64> {
        self.crack_band
    }

    fn widest_band(&self) -> f64 {
        self.widest_softening_band()
    }

    fn needs_rounds(&self) -> bool {
        self.crack != Crack::Rotating
    }

    fn cracks_abruptly(&self) -> bool {
        self.tension == Tension::Brittle
    }
}

struct TotalStrain {
    law: Uniaxial,
    state: StressState,
    hooke: Hooke,
}

/// `None` until the point leaves the elastic range.
type History = Option<Box<Damage>>;

#[derive(Clone, Serialize, Deserialize)]
struct Damage {
    axes: [AxisHistory; 3],
    /// The strength over fc, from the lateral stresses of the last converged step.
    confinement: f64,
    fixed_frame: Option<[[f64; 3]; 3]>,
    /// Whether the other two axes of that frame still turn about the first, having no crack of their own.
    turns_about_normal: bool,
    /// The strain along each axis that is not elastic.
    inelastic: [f64; 3],
    /// Along the plane across each axis of a fixed frame. Iterations hold it constant.
    sliding: [Sliding; 3],
}

const INTACT: Damage = Damage {
    axes: [AxisHistory::INTACT; 3],
    confinement: 1.0,
    fixed_frame: None,
    turns_about_normal: false,
    inelastic: [0.0; 3],
    sliding: [Sliding::NONE; 3],
};

impl Damage {
    /// The law of a shear that cracks resist. On the others, stress stays coaxial with strain.
    #[inline]
    fn sliding(&self, shear: usize) -> Option<Sliding> {
        match PAIRS[shear] {
            _ if self.fixed_frame.is_none() => None,
            [1, 2] if self.turns_about_normal => None,
            _ if self.turns_about_normal => Some(self.sliding[0]),
            [i, j] => Some(self.sliding[i].weaker(self.sliding[j])),
        }
    }

    /// The slip that sets that law's secant. Axes that still turn must not matter, or the stress has no potential.
    #[inline]
    fn slip(&self, shear: usize, strain: &Voigt) -> f64 {
        if self.turns_about_normal { (strain[3] * strain[3] + strain[5] * strain[5]).sqrt() } else { strain[shear] }
    }
}

/// The response along the axes of a frame.
struct Resolved {
    frame: Frame,
    strains: [f64; 3],
    axes: [AxisState; 3],
}

impl Resolved {
    #[inline]
    fn shear_row(&self, shear: usize) -> Voigt {
        let [i, j] = PAIRS[shear];
        tensor::shear_dyad(self.frame[i], self.frame[j])
    }
}

impl TotalStrain {
    fn new(concrete: Parameters, state: StressState, widest_band: f64) -> Self {
        Self { law: Uniaxial::new(concrete, widest_band), state, hooke: Hooke::new(concrete.elasticity, state) }
    }

    fn concrete(&self) -> &Parameters {
        &self.law.concrete
    }

    /// The stress of a point that has never left the elastic range and does not now.
    fn elastic_stress(&self, strain: &Voigt, history: &History) -> Option<Voigt> {
        history.is_none().then(|| self.hooke.apply(strain)).filter(|stress| self.law.is_elastic(stress))
    }

    fn principal(&self, strain: &Voigt) -> ([f64; 3], Frame) {
        match self.state {
            StressState::Uniaxial => ([strain[0], 0.0, 0.0], DVec3::AXES),
            StressState::PlaneStress | StressState::Planar => tensor::principal_planar(strain),
            StressState::Solid => tensor::principal(&tensor::strain_matrix(strain)),
        }
    }

    fn coupling(&self) -> Coupling<'_> {
        Coupling { law: &self.law, count: self.state.axes() }
    }

    fn resolve(&self, point: Point, damage: &Damage) -> Resolved {
        let (strains, frame) = match damage.fixed_frame {
            Some(frame) => {
                let frame = frame.map(DVec3::from_array);
                let frame =
                    if damage.turns_about_normal { tensor::principal_about_first(&point.strain, frame) } else { frame };
                (frame.map(|axis| tensor::dot(&tensor::dyad(axis), &point.strain)), frame)
            }
            None => self.principal(&point.strain),
        };
        let respond = |i: usize, equivalent: f64| {
            self.law.respond(equivalent, &damage.axes[i], damage.confinement, || (point.band)(frame[i]))
        };
        // The Poisson effect of crack strain (Selby and Vecchio 1993) is taken from the last
        // converged step. A step then has a potential, and so a solution.
        let poisson = self.concrete().elasticity.poisson * self.concrete().crack_poisson;
        let inelastic: f64 = damage.inelastic.iter().sum();
        let driving: [f64; 3] = from_fn(|i| strains[i] + poisson * (inelastic - damage.inelastic[i]));
        let axes = self.coupling().solve(driving, from_fn(|i| damage.axes[i].integrity(driving[i])), respond);
        Resolved { frame, strains, axes }
    }

    fn reset_sliding(&self, damage: &mut Damage) {
        if damage.fixed_frame.is_some() {
            damage.sliding = damage.axes.map(|axis| Sliding::new(self.concrete(), &axis));
        }
    }

    fn global_stress(&self, strain: &Voigt, resolved: &Resolved, damage: &Damage) -> Voigt {
        let mut stress = [0.0; 6];
        for i in 0..self.state.axes() {
            add_scaled(&mut stress, resolved.axes[i].stress, &tensor::dyad(resolved.frame[i]));
        }
        if damage.fixed_frame.is_none() {
            return stress;
        }
        let local = self.local_strain(strain, resolved);
        let across = self.strut(&local, damage).map_or([0.0; 6], |strut| strut.stress());
        for i in (0..3).filter(|&i| across[i] != 0.0) {
            add_scaled(&mut stress, across[i], &tensor::dyad(resolved.frame[i]));
        }
        for shear in self.state.shears() {
            let secant = damage.sliding(shear).map_or(0.0, |sliding| sliding.slopes(damage.slip(shear, &local)).0);
            add_scaled(&mut stress, secant * local[shear] + across[shear], &resolved.shear_row(shear));
        }
        stress
    }

    #[inline]
    fn local_strain(&self, strain: &Voigt, resolved: &Resolved) -> Voigt {
        let mut local = [0.0; 6];
        local[..3].copy_from_slice(&resolved.strains);
        for shear in self.state.shears() {
            local[shear] = tensor::dot(&resolved.shear_row(shear), strain);
        }
        local
    }

    #[inline]
    fn strut(&self, local: &Voigt, damage: &Damage) -> Option<Strut> {
        let is_solid = self.state == StressState::Solid;
        let mut contacts = [None; 3];
        for shear in self.state.shears() {
            contacts[shear - 3] = damage.sliding(shear).map(|sliding| sliding.contact(self.concrete()));
        }
        let axes = &damage.axes[..2 + usize::from(is_solid)];
        let integrity = axes.iter().map(|axis| axis.integrity(-1.0)).fold(1.0, f64::min);
        Strut::new(self.concrete(), local, contacts, integrity, is_solid)
    }

    fn next_damage(&self, point: Point, resolved: &Resolved, old: &Damage) -> Damage {
        let concrete = self.concrete();
        let count = self.state.axes();
        let mut new = old.clone();
        for i in 0..count {
            self.law.record(&resolved.axes[i], &mut new.axes[i], old.confinement, || (point.band)(resolved.frame[i]));
        }
        new.inelastic = resolved.axes.map(|axis| axis.strain - axis.stress / concrete.elasticity.young);
        if concrete.confinement {
            let pressures = self.law.pressures(&resolved.axes);
            new.confinement = compression::confinement(pressures[0], pressures[1]);
        }
        let opened = new.axes.map(|axis| axis.opened);
        for i in 0..count {
            let lateral = opened[(i + 1) % 3].hypot(opened[(i + 2) % 3]);
            self.law.weaken(&mut new.axes[i], lateral, new.confinement);
        }
        let has_set = new.axes.map(|axis| concrete.crack != Crack::Rotating && self.law.has_set(&axis));
        // A crack across the plane of a model, such as a radial one, leaves the axes in that plane free.
        if old.fixed_frame.is_some() || has_set[0] || has_set[1] {
            new.fixed_frame = Some(resolved.frame.map(|axis| axis.to_array()));
            new.turns_about_normal = self.state == StressState::Solid && !has_set[1] && !has_set[2];
        }
        self.reset_sliding(&mut new);
        new
    }
}

impl Behaviour for TotalStrain {
    type History = History;
    const FORMAT: HistoryFormat = HistoryFormat::TOTAL_STRAIN;
    const LAGS: bool = true;

    fn stress(&self, point: Point, history: &History) -> Voigt {
        self.elastic_stress(&point.strain, history).unwrap_or_else(|| {
            let damage = history.as_deref().unwrap_or(&INTACT);
            self.global_stress(&point.strain, &self.resolve(point, damage), damage)
        })
    }

    fn moduli(&self, point: Point, history: &History, kind: Stiffness) -> Moduli {
        if self.elastic_stress(&point.strain, history).is_some() {
            return self.hooke.matrix();
        }
        let damage = history.as_deref().unwrap_or(&INTACT);
        let young = self.concrete().elasticity.young;
        let resolved = self.resolve(point, damage);
        let mut moduli = self.coupling().moduli(&resolved.axes, kind);
        let local = self.local_strain(&point.strain, &resolved);
        for shear in self.state.shears() {
            moduli[shear][shear] = if let Some(sliding) = damage.sliding(shear) {
                let (secant, tangent) = sliding.slopes(damage.slip(shear, &local));
                kind.choose(tangent, secant, young)
            } else {
                self.coupling().coaxial_shear(resolved.strains, &resolved.axes, &moduli, PAIRS[shear], kind)
            };
        }
        if let Some(strut) = self.strut(&local, damage) {
            strut.stiffen(&mut moduli, kind == Stiffness::Tangent);
        }
        tensor::moduli_from_frame(&moduli, &resolved.frame)
    }

    fn advance(&self, point: Point, history: &History) -> (Condition, History) {
        let old = history.as_deref().unwrap_or(&INTACT);
        let resolved = self.resolve(point, old);
        let stress = self.global_stress(&point.strain, &resolved, old);
        let crushing = self.law.crushing(&resolved.axes, old.confinement);
        let mut condition = Condition { stress, crushing, ..Condition::default() };
        if self.elastic_stress(&point.strain, history).is_some() {
            return (condition, None);
        }
        let new = self.next_damage(point, &resolved, old);
        for ((axis, history), normal) in resolved.axes.iter().zip(&new.axes).zip(resolved.frame) {
            let width = history.size().width_at(axis.opening(self.concrete().elasticity.young));
            if width > condition.crack_width {
                condition.crack_width = width;
                condition.crack_normal = normal;
            }
        }
        (condition, Some(Box::new(new)))
    }

    fn utilisation(&self, strain: &Voigt) -> f64 {
        self.law.utilisation(&self.hooke.apply(strain), 0.0)
    }

    // A band that turns with its crack leaves the stress without a potential, and iterations then go round in circles.
    fn pin(&self, point: Point, history: &mut History) {
        if self.elastic_stress(&point.strain, history).is_some() {
            return;
        }
        let resolved = self.resolve(point, history.as_deref().unwrap_or(&INTACT));
        for (i, _) in resolved.axes.iter().enumerate().filter(|(_, axis)| axis.is_opening) {
            let damage = history.get_or_insert_with(|| Box::new(INTACT));
            self.law.pin(&mut damage.axes[i], || (point.band)(resolved.frame[i]));
        }
    }

    fn cracks(&self, point: usize, history: &History) -> impl Iterator<Item = OpenCrack> {
        (0..3).filter_map(move |axis| {
            let damage = history.as_deref()?;
            let normal = damage.fixed_frame?[axis].into();
            let strain = damage.inelastic[axis];
            let history = &damage.axes[axis];
            let is_opening = strain > calibration::OPENING_SHARE * history.opening();
            let is_open = strain > 0.0 && history.opened > 0.0;
            is_open.then_some(OpenCrack { point, axis, normal, strain, band: history.crack_band, is_opening })
        })
    }

    fn widen(&self, crack: &OpenCrack, width: f64, history: &mut History) {
        if let Some(damage) = history {
            self.law.widen(&mut damage.axes[crack.axis], width);
            self.reset_sliding(damage);
        }
    }

    fn integrity(&self, history: &History) -> f64 {
        let axes = history.as_deref().unwrap_or(&INTACT).axes;
        axes.iter().map(|axis| axis.integrity(1.0).min(axis.integrity(-1.0))).fold(1.0, f64::min)
    }
}
