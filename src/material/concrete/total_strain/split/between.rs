//! The concrete between the cracks of a point: a uniaxial law along each principal axis of its own strain.
//!
//! Axes that can turn into each other share one history. With one each, the stress would jump where two principal
//! strains cross.

use serde::{Deserialize, Serialize};

use super::calibration::TENSION_LOST_TO_COMPRESSION;
use super::small::filled;
use crate::material::concrete::total_strain::axis::{AxisHistory, AxisState, Uniaxial};
use crate::material::concrete::total_strain::{compression, poisson};
use crate::material::tensor::{self, Frame, Moduli, PAIRS, Voigt};
use crate::material::{Point, Stiffness, StressState};
use crate::vector::add_scaled;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Between {
    pub turning: AxisHistory,
    /// Across the plane of an axisymmetric or plane-strain model.
    pub out_of_plane: AxisHistory,
    /// The strength over fc, from the lateral stresses of the last update.
    pub confinement: f64,
}

/// The response along the principal axes.
pub(super) struct Principal {
    pub frame: Frame,
    strains: [f64; 3],
    pub axes: [AxisState; 3],
    pub stress: Voigt,
}

/// The concrete of one point.
#[derive(Clone, Copy)]
pub(super) struct Matrix<'a> {
    pub law: &'a Uniaxial,
    pub state: StressState,
    pub history: &'a Between,
    /// Whether it softens only between rounds. Beside a crack it must, or the two would compete for the strain, and
    /// their balance would have several solutions.
    pub holds_strength: bool,
}

impl Between {
    pub const INTACT: Self = Self { turning: AxisHistory::INTACT, out_of_plane: AxisHistory::INTACT, confinement: 1.0 };

    /// Whether it still follows Hooke's law wherever new concrete does.
    #[inline]
    pub fn is_whole(&self) -> bool {
        [&self.turning, &self.out_of_plane].iter().all(|axis| axis.integrity(1.0) == 1.0 && axis.integrity(-1.0) == 1.0)
    }

    #[inline]
    pub fn lost_strength(&self) -> f64 {
        self.turning.lost_strength.max(self.out_of_plane.lost_strength)
    }

    pub fn along(&mut self, state: StressState, axis: usize) -> &mut AxisHistory {
        if is_out_of_plane(state, axis) { &mut self.out_of_plane } else { &mut self.turning }
    }
}

#[inline(always)]
pub(super) fn is_out_of_plane(state: StressState, axis: usize) -> bool {
    state == StressState::Planar && axis == 2
}

impl Matrix<'_> {
    #[inline(always)]
    fn coupling(&self) -> poisson::Coupling<'_> {
        poisson::Coupling { law: self.law, count: self.state.axes() }
    }

    #[inline(always)]
    fn along(&self, axis: usize) -> &AxisHistory {
        if is_out_of_plane(self.state, axis) { &self.history.out_of_plane } else { &self.history.turning }
    }

    /// The strain of `point` is that of the concrete alone.
    #[inline]
    pub fn respond(&self, point: Point) -> Principal {
        let (strains, frame) = match self.state {
            StressState::Solid => tensor::principal(&tensor::strain_matrix(&point.strain)),
            _ => tensor::principal_planar(&point.strain),
        };
        let confinement = self.history.confinement;
        let respond = |i: usize, strain: f64| {
            let band = || (point.band)(frame[i]);
            let keeps_softening = !self.holds_strength || (strain > 0.0 && is_out_of_plane(self.state, i));
            if keeps_softening {
                self.law.respond(strain, self.along(i), confinement, band)
            } else {
                self.law.respond_without_softening(strain, self.along(i), confinement, band)
            }
        };
        let integrities = filled(|i| self.along(i).integrity(strains[i]));
        let axes = self.coupling().solve(strains, integrities, respond);
        let mut stress = [0.0; 6];
        for i in 0..self.state.axes() {
            add_scaled(&mut stress, axes[i].stress, &tensor::dyad(frame[i]));
        }
        Principal { frame, strains, axes, stress }
    }

    /// In the axes of the principal frame.
    #[inline]
    pub fn local_moduli(&self, principal: &Principal, kind: Stiffness) -> Moduli {
        let coupling = self.coupling();
        let mut moduli = coupling.moduli(&principal.axes, kind);
        for shear in self.state.shears() {
            moduli[shear][shear] =
                coupling.coaxial_shear(principal.strains, &principal.axes, &moduli, PAIRS[shear], kind);
        }
        moduli
    }

    /// The history after a converged state. `lateral_strain` is that of the cracks along the main compression.
    pub fn advance(&self, principal: &Principal, point: Point, lateral_strain: f64) -> Between {
        let concrete = &self.law.concrete;
        let old = self.history;
        let mut new = *old;
        // The largest strain comes last, so that it is the one that a shared history keeps.
        for i in (0..self.state.axes()).rev() {
            let band = || (point.band)(principal.frame[i]);
            let history = new.along(self.state, i);
            let softened = self.law.respond(principal.axes[i].strain, history, old.confinement, band);
            self.law.record(&softened, history, old.confinement, band);
        }
        let pressures = self.law.pressures(&principal.axes);
        if concrete.confinement {
            new.confinement = compression::confinement(pressures[0], pressures[1]);
        }
        // A crack keeps the strength at which it has formed.
        for axis in [&mut new.turning, &mut new.out_of_plane].into_iter().filter(|axis| axis.crack_band == 0.0) {
            axis.lost_strength = TENSION_LOST_TO_COMPRESSION * (pressures[2] / new.confinement).min(1.0);
        }
        self.law.weaken(&mut new.turning, lateral_strain.hypot(new.out_of_plane.opened), new.confinement);
        self.law.weaken(&mut new.out_of_plane, lateral_strain, new.confinement);
        new
    }
}
