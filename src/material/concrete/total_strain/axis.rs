//! The law along one axis: an envelope each way, and a secant to the origin inside it.

use serde::{Deserialize, Serialize};

use super::parameters::{Compression, Parameters};
use super::{compression, tension};
use crate::material::tensor::{self, Voigt};

/// The slopes, over E, of a curve that is kept from softening. They keep its strain determinate.
const HELD_TENSION_SLOPE: f64 = 1e-4;
const HELD_COMPRESSION_SLOPE: f64 = 1e-3;

/// A crack at its widest.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct CrackSize {
    /// Its strain, without the elastic strain of the concrete beside it.
    pub opening: f64,
    pub band: f64,
    /// The part of its width that lies beyond its band, in neighbouring points.
    pub shared_width: f64,
}

impl CrackSize {
    #[inline]
    pub fn width(&self) -> f64 {
        self.band * self.opening + self.shared_width
    }

    /// Its width at another crack strain.
    #[inline]
    pub fn width_at(&self, opening: f64) -> f64 {
        let shared = if self.shared_width > 0.0 { self.shared_width / self.opening } else { 0.0 };
        (self.band + shared) * opening
    }

    /// With the width that has been measured across it; `None` if that is no more, since a crack never heals.
    pub fn widened(&self, width: f64) -> Option<Self> {
        let shared_width = width - self.band * self.opening;
        (shared_width > self.shared_width).then_some(Self { shared_width, ..*self })
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct AxisHistory {
    /// The largest tensile strain, or 0 without a crack.
    pub opened: f64,
    /// The secant there, over E.
    tension_integrity: f64,
    /// Fixed when the crack forms.
    pub crack_band: f64,
    /// The largest compressive strain beyond the elastic range.
    shortened: f64,
    /// The secant there, over E.
    compression_integrity: f64,
    /// Fixed when crushing starts.
    crush_band: f64,
    /// The share of compressive stress that lateral cracks leave.
    lateral_factor: f64,
    /// The part of the crack's width that lies beyond its band, in neighbouring points. Some checkpoints lack it.
    #[serde(default)]
    pub shared_width: f64,
    /// The share of the tensile strength that lateral compression takes. Only the concrete between sliding cracks has any.
    #[serde(default)]
    pub lost_strength: f64,
}

impl AxisHistory {
    pub const INTACT: Self = Self {
        opened: 0.0,
        tension_integrity: 1.0,
        crack_band: 0.0,
        shortened: 0.0,
        compression_integrity: 1.0,
        crush_band: 0.0,
        lateral_factor: 1.0,
        shared_width: 0.0,
        lost_strength: 0.0,
    };

    /// The largest crack strain.
    #[inline]
    pub fn opening(&self) -> f64 {
        self.opened * (1.0 - self.tension_integrity)
    }

    #[inline]
    pub fn size(&self) -> CrackSize {
        CrackSize { opening: self.opening(), band: self.crack_band, shared_width: self.shared_width }
    }

    /// Makes it whole in tension, once its crack is kept elsewhere.
    pub fn forget_crack(&mut self) {
        *self = Self { opened: 0.0, tension_integrity: 1.0, crack_band: 0.0, shared_width: 0.0, ..*self };
    }

    /// The secant over E, on the side of `strain`.
    pub fn integrity(&self, strain: f64) -> f64 {
        if strain >= 0.0 { self.tension_integrity } else { self.compression_integrity * self.lateral_factor }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct AxisState {
    /// The equivalent uniaxial strain.
    pub strain: f64,
    pub stress: f64,
    pub tangent: f64,
    pub is_opening: bool,
}

impl AxisState {
    #[inline]
    pub fn secant(&self, young: f64) -> f64 {
        if self.strain == 0.0 { young } else { self.stress / self.strain }
    }

    /// The strain of its crack, or 0 in compression.
    pub fn opening(&self, young: f64) -> f64 {
        if self.strain > 0.0 { self.strain - self.stress / young } else { 0.0 }
    }
}

pub(super) struct Uniaxial {
    pub concrete: Parameters,
    /// The tensile strength across the element's widest band.
    pub lowest_strength: f64,
}

impl Uniaxial {
    pub fn new(concrete: Parameters, widest_band: f64) -> Self {
        Self { concrete, lowest_strength: tension::strength(&concrete, concrete.crack_band.unwrap_or(widest_band)) }
    }

    /// Whether a stress lies within the straight part of the curves.
    #[inline]
    pub fn is_elastic(&self, stress: &Voigt) -> bool {
        self.is_elastic_with(stress, 0.0)
    }

    /// The same with a share of the tensile strength lost.
    #[inline]
    pub fn is_elastic_with(&self, stress: &Voigt, lost_strength: f64) -> bool {
        tensor::all_below(stress, 1.0, (1.0 - lost_strength) * self.lowest_strength)
            && tensor::all_below(stress, -1.0, compression::elastic_limit(&self.concrete))
    }

    /// An elastic stress over the end of that part. Full compression takes the share `lost` of the tensile strength.
    pub fn utilisation(&self, stress: &Voigt, lost: f64) -> f64 {
        let (stresses, _) = tensor::principal(&tensor::stress_matrix(stress));
        let lost_strength = lost * (-stresses[2]).max(0.0) / self.concrete.compressive_strength;
        (stresses[0] / self.lowest_strength + lost_strength)
            .max(-stresses[2] / compression::elastic_limit(&self.concrete))
    }

    /// The compression of each axis over fc, the least first.
    pub fn pressures(&self, axes: &[AxisState; 3]) -> [f64; 3] {
        let mut pressures = axes.map(|axis| (-axis.stress).max(0.0) / self.concrete.compressive_strength);
        pressures.sort_by(f64::total_cmp);
        pressures
    }

    /// The largest shortening, over the strain at full strength.
    pub fn crushing(&self, axes: &[AxisState; 3], confinement: f64) -> f64 {
        if self.concrete.compression == Compression::Elastic {
            return 0.0;
        }
        let shortening = axes.iter().map(|axis| -axis.strain).fold(0.0, f64::max);
        shortening / compression::peak_strain(&self.concrete, confinement)
    }

    fn band(&self, fixed: f64, of_element: impl FnOnce() -> f64) -> f64 {
        if fixed > 0.0 {
            return fixed;
        }
        // The mesh cannot localise a crack in its own plane. A band from the element would vanish with refinement.
        let own = || Some(of_element()).filter(|&band| band > 0.0);
        self.concrete.crack_band.or_else(own).unwrap_or(self.concrete.crack_spacing)
    }

    #[inline]
    pub fn strength(&self, band: f64, history: &AxisHistory) -> f64 {
        (1.0 - history.lost_strength) * tension::strength(&self.concrete, band)
    }

    #[inline]
    fn may_open(&self, strain: f64, history: &AxisHistory) -> bool {
        let least_strength = (1.0 - history.lost_strength) * self.lowest_strength;
        strain > history.opened && self.concrete.elasticity.young * strain > least_strength
    }

    pub fn pin(&self, history: &mut AxisHistory, band: impl FnOnce() -> f64) {
        history.crack_band = self.band(history.crack_band, band);
    }

    #[inline]
    fn softened(&self, strain: f64, band: f64, history: &AxisHistory) -> Option<(f64, f64)> {
        let last_elastic = history.tension_integrity * history.opened;
        tension::envelope(
            &self.concrete,
            strain,
            self.strength(band, history),
            band,
            history.shared_width,
            last_elastic,
        )
    }

    /// Softens a crack to the width that has been measured across it. A crack never heals.
    pub fn widen(&self, history: &mut AxisHistory, width: f64) {
        if let Some(size) = history.size().widened(width) {
            history.shared_width = size.shared_width;
            if let Some((stress, _)) = self.softened(history.opened, history.crack_band, history) {
                history.tension_integrity = stress / (self.concrete.elasticity.young * history.opened);
            }
        }
    }

    /// Whether a crack has softened so far that it no longer turns.
    pub fn has_set(&self, history: &AxisHistory) -> bool {
        let stress = history.tension_integrity * history.opened * self.concrete.elasticity.young;
        history.opened > 0.0 && stress <= self.concrete.fixed_below * self.strength(history.crack_band, history)
    }

    #[inline]
    pub fn respond(
        &self,
        strain: f64,
        history: &AxisHistory,
        confinement: f64,
        band: impl FnOnce() -> f64,
    ) -> AxisState {
        let young = self.concrete.elasticity.young;
        if self.may_open(strain, history) {
            let band = self.band(history.crack_band, band);
            if let Some((stress, tangent)) = self.softened(strain, band, history) {
                return AxisState { strain, stress, tangent, is_opening: true };
            }
        } else if -strain > history.shortened {
            let band = || self.band(history.crush_band, band);
            let (stress, tangent) = compression::envelope(&self.concrete, -strain, confinement, band);
            let left = history.lateral_factor;
            return AxisState { strain, stress: -left * stress, tangent: left * tangent, is_opening: false };
        }
        let secant = young * history.integrity(strain);
        AxisState { strain, stress: secant * strain, tangent: secant, is_opening: false }
    }

    /// Where `respond` would soften further, this keeps the stress that the history has left.
    #[inline]
    pub fn respond_without_softening(
        &self,
        strain: f64,
        history: &AxisHistory,
        confinement: f64,
        band: impl Fn() -> f64,
    ) -> AxisState {
        let young = self.concrete.elasticity.young;
        let held_beyond = |end: f64, stress: f64, slope: f64| AxisState {
            strain,
            stress: stress + slope * young * (strain - end),
            tangent: slope * young,
            is_opening: strain > 0.0,
        };
        if self.may_open(strain, history) {
            let cracking_strain = || self.strength(self.band(history.crack_band, &band), history) / young;
            let end = if history.opened > 0.0 { history.opened } else { cracking_strain() };
            if strain > end {
                return held_beyond(end, history.tension_integrity * young * end, HELD_TENSION_SLOPE);
            }
        } else if -strain > history.shortened && self.concrete.compression.softens() {
            let end = -history.shortened.max(compression::peak_strain(&self.concrete, confinement));
            if strain < end {
                return held_beyond(end, self.respond(end, history, confinement, band).stress, HELD_COMPRESSION_SLOPE);
            }
        }
        self.respond(strain, history, confinement, band)
    }

    /// Extends the history to a converged state.
    pub fn record(&self, state: &AxisState, history: &mut AxisHistory, confinement: f64, band: impl FnOnce() -> f64) {
        let young = self.concrete.elasticity.young;
        if state.is_opening {
            self.pin(history, band);
            history.opened = state.strain;
            history.tension_integrity = state.stress / (young * state.strain);
        } else if -state.strain > history.shortened.max(compression::elastic_limit(&self.concrete) / young) {
            history.shortened = -state.strain;
            if history.shortened > compression::peak_strain(&self.concrete, confinement) {
                history.crush_band = self.band(history.crush_band, band);
            }
        }
    }

    /// Sets the compressive curve for the next step from the cracks and pressure beside the axis.
    pub fn weaken(&self, history: &mut AxisHistory, lateral_strain: f64, confinement: f64) {
        if self.concrete.lateral_cracking && self.concrete.compression != Compression::Elastic {
            history.lateral_factor = compression::lateral_cracking(&self.concrete, lateral_strain);
        }
        if history.shortened > 0.0 {
            let (stress, _) =
                compression::envelope(&self.concrete, history.shortened, confinement, || history.crush_band);
            history.compression_integrity = stress / (self.concrete.elasticity.young * history.shortened);
        }
    }
}
