//! The Poisson effect between the axes: solves equivalent[i] = strain[i] + nu / E * (the other stresses).

use std::array::from_fn;

use super::axis::{AxisState, Uniaxial};
use super::parameters::Tension;
use crate::bisection::Bracket;
use crate::material::tensor::Moduli;
use crate::material::{Elasticity, Stiffness};

/// The steepest fall of a curve, over E, on which Newton's method is safe. In a wide band, a crack's curve starts
/// with a sheer drop.
const STEEPEST: f64 = 3.0;

/// `count` axes that follow `law`.
pub(super) struct Coupling<'a> {
    pub law: &'a Uniaxial,
    pub count: usize,
}

impl Coupling<'_> {
    /// The shear modulus that keeps stress coaxial with strain as the axes `[i, j]` rotate.
    #[inline]
    pub fn coaxial_shear(
        &self,
        strains: [f64; 3],
        axes: &[AxisState; 3],
        normal: &Moduli,
        [i, j]: [usize; 2],
        kind: Stiffness,
    ) -> f64 {
        let young = self.law.concrete.elasticity.young;
        let gap = strains[i] - strains[j];
        let exact = if gap.abs() > 1e-10 {
            (axes[i].stress - axes[j].stress) / (2.0 * gap)
        } else {
            (normal[i][i] + normal[j][j] - 2.0 * normal[i][j]) / 4.0
        };
        let tangent = exact.clamp(-young, young);
        let secant = tangent.max(axes[i].secant(young).min(axes[j].secant(young)) / 2.0);
        kind.choose(tangent, secant, young)
    }

    /// The moduli between the normal stresses and strains, from the slopes of the axes' own curves.
    #[inline]
    pub fn moduli(&self, axes: &[AxisState; 3], kind: Stiffness) -> Moduli {
        let count = self.count;
        let young = self.law.concrete.elasticity.young;
        let lateral = self.law.concrete.elasticity.poisson / young;
        let mut moduli = [[0.0; 6]; 6];
        let slopes = axes.map(|axis| kind.choose(axis.tangent, axis.secant(young), young));
        let relieved = slopes.map(|slope| slope / (1.0 + lateral * slope.max(-young)));
        let shared = lateral / (1.0 - lateral * relieved[..count].iter().sum::<f64>());
        for i in 0..count {
            for j in 0..count {
                moduli[i][j] = f64::from(i == j) * relieved[i] + shared * relieved[i] * relieved[j];
            }
        }
        moduli
    }

    /// `respond` gives the state of an axis at an equivalent strain. `integrities` are the secants over E so far.
    #[inline]
    pub fn solve(
        &self,
        strains: [f64; 3],
        integrities: [f64; 3],
        respond: impl Fn(usize, f64) -> AxisState,
    ) -> [AxisState; 3] {
        let count = self.count;
        let young = self.law.concrete.elasticity.young;
        let lateral = self.law.concrete.elasticity.poisson / young;
        let is_continuous = self.law.concrete.tension != Tension::Brittle;
        let solve = |slopes: [f64; 3], gaps: [f64; 3]| -> [f64; 3] {
            let relief: [f64; 3] = from_fn(|i| (1.0 + lateral * slopes[i]).recip());
            let mut stress = 0.0;
            let mut stiffness = 0.0;
            for i in 0..count {
                stress += slopes[i] * relief[i] * gaps[i];
                stiffness += slopes[i] * relief[i];
            }
            let shared = lateral * stress / (1.0 - lateral * stiffness);
            from_fn(|i| if i < count { (gaps[i] + shared) * relief[i] } else { 0.0 })
        };
        let respond_all = |equivalent: [f64; 3]| {
            let mut axes = [AxisState::default(); 3];
            for i in 0..count {
                axes[i] = respond(i, equivalent[i]);
            }
            axes
        };
        let mut equivalent = solve(integrities.map(|integrity| young * integrity), strains);
        let mut axes = respond_all(equivalent);
        for _ in 0..8 {
            let total: f64 = axes.iter().map(|axis| axis.stress).sum();
            let gaps: [f64; 3] = from_fn(|i| strains[i] + lateral * (total - axes[i].stress) - equivalent[i]);
            let error = gaps[..count].iter().fold(0.0, |most: f64, gap| most.max(young * gap.abs()));
            if error < 1e-6 * self.law.lowest_strength {
                return axes;
            }
            if axes.iter().any(|axis| axis.tangent < -STEEPEST * young) {
                return self.relax(strains, axes, respond);
            }
            let change = solve(axes.map(|axis| axis.tangent), gaps);
            // On a continuous curve, the tangents are good enough for a last small correction.
            if error < 1e-3 * self.law.lowest_strength && is_continuous {
                for (axis, change) in axes.iter_mut().zip(change) {
                    axis.strain += change;
                    axis.stress += axis.tangent * change;
                }
                return axes;
            }
            equivalent = from_fn(|i| equivalent[i] + change[i]);
            axes = respond_all(equivalent);
        }
        if is_continuous { self.relax(strains, axes, respond) } else { axes }
    }

    /// Solves one axis at a time by bisection, while the others keep their inelastic strains. This is slow, but
    /// leaves no noise in the stress, on which the iterations of a step would stall.
    #[cold]
    fn relax(
        &self,
        strains: [f64; 3],
        mut axes: [AxisState; 3],
        respond: impl Fn(usize, f64) -> AxisState,
    ) -> [AxisState; 3] {
        let count = self.count;
        let Elasticity { young, poisson } = self.law.concrete.elasticity;
        let others = count as f64 - 1.0;
        let spread = poisson / (1.0 - (others - 1.0) * poisson);
        // An axis's own stress comes back to it through the others.
        let feedback = others * poisson * spread / young;
        let tolerance = 1e-5 * self.law.lowest_strength;
        for _ in 0..40 {
            let before = axes;
            for i in 0..count {
                let elastic = |j: usize| strains[j] - axes[j].strain + axes[j].stress / young;
                let free = strains[i] + spread * (0..count).filter(|&j| j != i).map(elastic).sum::<f64>();
                let at = |stress: f64| respond(i, free + feedback * stress);
                // No curve is steeper than E.
                let bound = at(0.0).stress / (1.0 - feedback * young);
                let is_too_small = |stress: f64| at(stress).stress.abs() > stress.abs();
                let stress = Bracket { holds: 0.0, fails: bound }.narrow(24, is_too_small).fails;
                axes[i] = AxisState { stress, ..at(stress) };
            }
            if (0..count).all(|i| (axes[i].stress - before[i].stress).abs() < tolerance) {
                break;
            }
        }
        axes
    }
}
