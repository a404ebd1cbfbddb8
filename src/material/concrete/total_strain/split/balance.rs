//! Shares a point's strain between its cracks and the concrete, so that each crack carries the stress beside it
//! (de Borst and Nauta 1985). That is the least energy, so the stress of the point keeps a potential.

use super::Crack;
use super::between::{Matrix, Principal};
use super::small::{Factor, Square, dot, filled};
use crate::material::elastic::Hooke;
use crate::material::tensor::{self, Moduli, Voigt};
use crate::material::{Point, Stiffness};
use crate::vector::add_scaled;

/// The imbalances, over the tensile strength, at which a last correction by the tangents is enough, and at which
/// nothing is left to correct.
const NEARLY_BALANCED: f64 = 3e-3;
const BALANCED: f64 = 1e-6;
/// Several cracks can trade their strains almost freely, so a last correction has to start closer.
const NEARLY_BALANCED_AMONG_SEVERAL: f64 = 2e-4;
const MOST_GUESSES: usize = 12;
const MOST_ITERATIONS: usize = 25;
const MOST_LENGTHS: usize = 8;
/// A search along a correction ends once this share of its first work is left.
const WORK_LEFT: f64 = 0.6;
/// A pivot under this share of E makes the tangent unfit for Newton's method.
const LEAST_PIVOT: f64 = 1e-7;

/// The concrete's response at the last update, from which the first guess starts.
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Start {
    pub strain: Voigt,
    pub stress: Voigt,
}

pub(super) struct Balanced {
    /// The opening and the slips of each crack.
    pub crack_strains: [[f64; 3]; 3],
    /// Before any last correction, which `stress` alone has.
    pub concrete: Principal,
    pub stress: Voigt,
}

/// `N` unknown strains, of which each crack has `K`: its opening, and one or two slips.
pub(super) struct Balance<'a, const N: usize, const K: usize> {
    matrix: Matrix<'a>,
    cracks: &'a [Crack],
    point: Point<'a>,
    /// The strain of the point for a unit of each unknown.
    modes: [Voigt; N],
}

struct Guess<const N: usize> {
    unknowns: [f64; N],
    /// Against elastic concrete.
    is_balanced: bool,
}

/// A trial of the unknowns.
struct Trial<const N: usize, R> {
    unknowns: [f64; N],
    /// The stress of the concrete on each crack, less what the crack carries.
    imbalance: [f64; N],
    /// The tangent of the cracks.
    slopes: Square<N>,
    response: R,
}

impl<const N: usize, R> Trial<N, R> {
    fn error(&self) -> f64 {
        self.imbalance.iter().fold(0.0, |most, stress| stress.abs().max(most))
    }

    /// Moves along `correction` until the imbalance does little work on it.
    #[inline(always)]
    fn searched(&self, correction: &[f64; N], attempt: impl Fn([f64; N]) -> Self) -> Self {
        let first_work = dot(correction, &self.imbalance);
        let mut short = (0.0, first_work);
        let mut long: Option<(f64, f64)> = None;
        let mut length = 1.0;
        let mut lengths = 0;
        loop {
            let trial = attempt(filled(|i| self.unknowns[i] + length * correction[i]));
            let work = dot(correction, &trial.imbalance);
            lengths += 1;
            if work.abs() <= WORK_LEFT * first_work || lengths == MOST_LENGTHS {
                return trial;
            }
            if work > 0.0 {
                short = (length, work);
            } else {
                long = Some((length, work));
            }
            length = match long {
                None => 2.5 * length,
                Some(long) => short.0 + (long.0 - short.0) * (short.1 / (short.1 - long.1)).clamp(0.1, 0.9),
            };
        }
    }
}

#[inline(always)]
fn sum<const N: usize>(a: &Square<N>, b: &Square<N>) -> Square<N> {
    filled(|i| filled(|j| a[i][j] + b[i][j]))
}

impl<'a, const N: usize, const K: usize> Balance<'a, N, K> {
    #[inline(always)]
    pub fn new(matrix: Matrix<'a>, cracks: &'a [Crack], point: Point<'a>) -> Self {
        Self { matrix, cracks, point, modes: filled(|i| cracks[i / K].mode(i % K)) }
    }

    fn young(&self) -> f64 {
        self.matrix.law.concrete.elasticity.young
    }

    /// The stresses that the cracks carry, and their slopes.
    #[inline(always)]
    fn carried(&self, unknowns: &[f64; N], kind: Stiffness) -> ([f64; N], Square<N>) {
        let mut stresses = [0.0; N];
        let mut slopes = [[0.0; N]; N];
        for index in 0..N / K {
            let first = index * K;
            let slip = (1..K).map(|i| unknowns[first + i].powi(2)).sum::<f64>().sqrt();
            let traction = self.cracks[index].faces.traction(&self.matrix.law.concrete, unknowns[first], slip, kind);
            let per_slip = if slip > 0.0 { slip.recip() } else { 0.0 };
            let sideways = if slip > 0.0 { traction.shear * per_slip } else { traction.shear_by_slip };
            stresses[first] = traction.normal;
            slopes[first][first] = traction.normal_by_opening;
            for i in first + 1..first + K {
                let heading = unknowns[i] * per_slip;
                stresses[i] = traction.shear * heading;
                slopes[i][first] = traction.normal_by_slip * heading;
                slopes[i][i] = sideways;
                for j in first + 1..=i {
                    slopes[i][j] += (traction.shear_by_slip - sideways) * heading * unknowns[j] * per_slip;
                }
            }
        }
        (stresses, slopes)
    }

    /// The stiffness of the concrete against the unknowns, from its stress for a unit of each.
    #[inline(always)]
    fn resistance(modes: &[Voigt; N], stresses: &[Voigt; N]) -> Square<N> {
        filled(|i| filled(|j| if j <= i { tensor::dot(&modes[i], &stresses[j]) } else { 0.0 }))
    }

    /// Balances the cracks against elastic concrete. Without this, a large change of strain could crack or crush
    /// the concrete while an open crack beside it stood idle.
    #[inline(always)]
    fn guess(&self, hooke: &Hooke, start: &Start) -> Guess<N> {
        let stresses = filled(|i| hooke.apply(&self.modes[i]));
        let resistance = Self::resistance(&self.modes, &stresses);
        let change: Voigt = filled(|i| self.point.strain[i] - start.strain[i]);
        let driving: [f64; N] =
            filled(|i| tensor::dot(&self.modes[i], &start.stress) + tensor::dot(&stresses[i], &change));
        let attempt = |unknowns: [f64; N]| {
            let (carried, slopes) = self.carried(&unknowns, Stiffness::Tangent);
            let relief = |i: usize| (0..N).map(|j| resistance[i.max(j)][i.min(j)] * unknowns[j]).sum::<f64>();
            Trial { unknowns, imbalance: filled(|i| driving[i] - relief(i) - carried[i]), slopes, response: () }
        };
        let mut trial = attempt(filled(|i| self.cracks[i / K].strains[i % K]));
        for _ in 0..MOST_GUESSES {
            let clipped = || Factor::new(sum(&resistance, &self.carried(&trial.unknowns, Stiffness::Clipped).1), 0.0);
            let tangent = Factor::new(sum(&resistance, &trial.slopes), LEAST_PIVOT * self.young());
            let Some(factor) = tangent.or_else(clipped) else { break };
            let correction = factor.solve(trial.imbalance);
            if trial.error() < self.near() {
                return Guess { unknowns: filled(|i| trial.unknowns[i] + correction[i]), is_balanced: true };
            }
            trial = trial.searched(&correction, attempt);
        }
        Guess { unknowns: trial.unknowns, is_balanced: false }
    }

    /// The imbalance from which one more correction is the last.
    fn near(&self) -> f64 {
        self.matrix.law.lowest_strength * if N == K { NEARLY_BALANCED } else { NEARLY_BALANCED_AMONG_SEVERAL }
    }

    #[inline(always)]
    fn concrete_strain(&self, unknowns: &[f64; N]) -> Voigt {
        let mut strain = self.point.strain;
        for (mode, unknown) in self.modes.iter().zip(unknowns) {
            add_scaled(&mut strain, -unknown, mode);
        }
        strain
    }

    #[inline]
    fn attempt(&self, unknowns: [f64; N]) -> Trial<N, Principal> {
        let response = self.matrix.respond(Point { strain: self.concrete_strain(&unknowns), ..self.point });
        let (carried, slopes) = self.carried(&unknowns, Stiffness::Tangent);
        let imbalance = filled(|i| tensor::dot(&self.modes[i], &response.stress) - carried[i]);
        Trial { unknowns, imbalance, slopes, response }
    }

    /// `None` unless the cracks and the concrete together are stable. Stresses are in the principal frame.
    #[inline]
    fn linearised(&self, concrete: &Principal, slopes: &Square<N>, kind: Stiffness) -> Option<Linearised<N>> {
        let moduli = self.matrix.local_moduli(concrete, kind);
        let rows = tensor::rotation(&concrete.frame);
        let modes: [Voigt; N] = filled(|mode| filled(|i| tensor::dot(&rows[i], &self.modes[mode])));
        let stress = |mode: &Voigt| {
            filled(|i| if i < 3 { (0..3).map(|j| moduli[i][j] * mode[j]).sum() } else { moduli[i][i] * mode[i] })
        };
        let stresses = filled(|mode| stress(&modes[mode]));
        let least = if kind == Stiffness::Tangent { LEAST_PIVOT * self.young() } else { 0.0 };
        let factor = Factor::new(sum(&Self::resistance(&modes, &stresses), slopes), least)?;
        Some(Linearised { moduli, stresses, factor })
    }

    fn linearised_at(&self, concrete: &Principal, unknowns: &[f64; N], kind: Stiffness) -> Option<Linearised<N>> {
        self.linearised(concrete, &self.carried(unknowns, kind).1, kind)
    }

    /// Most cracked points have elastic concrete, for which the first guess is the answer.
    pub fn stress(&self, hooke: &Hooke, start: &Start) -> Voigt {
        if !self.matrix.history.is_whole() {
            return self.solve(hooke, start).stress;
        }
        let guess = self.guess(hooke, &Start::default());
        let stress = hooke.apply(&self.concrete_strain(&guess.unknowns));
        if guess.is_balanced && self.matrix.law.is_elastic_with(&stress, self.matrix.history.lost_strength()) {
            stress
        } else {
            self.refined(guess).stress
        }
    }

    pub fn solve(&self, hooke: &Hooke, start: &Start) -> Balanced {
        self.refined(self.guess(hooke, start))
    }

    fn refined(&self, guess: Guess<N>) -> Balanced {
        let strength = self.matrix.law.lowest_strength;
        let mut trial = self.attempt(guess.unknowns);
        let mut local_change = [0.0; 6];
        for _ in 0..MOST_ITERATIONS {
            if trial.error() < BALANCED * strength {
                break;
            }
            let tangent = self.linearised(&trial.response, &trial.slopes, Stiffness::Tangent);
            let is_exact = tangent.is_some();
            let clipped = || self.linearised_at(&trial.response, &trial.unknowns, Stiffness::Clipped);
            let Some(linear) = tangent.or_else(clipped) else { break };
            let correction = linear.factor.solve(trial.imbalance);
            if trial.error() < if is_exact { self.near() } else { NEARLY_BALANCED_AMONG_SEVERAL * strength } {
                add_scaled(&mut trial.unknowns, 1.0, &correction);
                for (change, stress) in correction.iter().zip(&linear.stresses) {
                    add_scaled(&mut local_change, -change, stress);
                }
                break;
            }
            trial = trial.searched(&correction, |unknowns| self.attempt(unknowns));
        }
        let mut stress = trial.response.stress;
        add_scaled(&mut stress, 1.0, &tensor::stress_from_frame(&local_change, &trial.response.frame));
        let unknown = |crack: usize, i: usize| if i < K && crack < N / K { trial.unknowns[crack * K + i] } else { 0.0 };
        Balanced { crack_strains: filled(|crack| filled(|i| unknown(crack, i))), concrete: trial.response, stress }
    }

    /// Of the concrete and its cracks in series.
    pub fn moduli(&self, balanced: &Balanced, kind: Stiffness) -> Moduli {
        let concrete = &balanced.concrete;
        let unknowns = filled(|i| balanced.crack_strains[i / K][i % K]);
        let linear = self.linearised_at(concrete, &unknowns, kind);
        let local = match linear.or_else(|| self.linearised_at(concrete, &unknowns, Stiffness::Clipped)) {
            Some(linear) => linear.condensed(),
            None => self.matrix.local_moduli(concrete, Stiffness::Clipped),
        };
        tensor::moduli_from_frame(&local, &concrete.frame)
    }
}

struct Linearised<const N: usize> {
    /// Of the concrete.
    moduli: Moduli,
    /// Its stress for a unit of each unknown.
    stresses: [Voigt; N],
    factor: Factor<N>,
}

impl<const N: usize> Linearised<N> {
    fn condensed(&self) -> Moduli {
        let driving: [[f64; N]; 6] = filled(|component| filled(|i| self.stresses[i][component]));
        let moves = driving.map(|stresses| self.factor.solve(stresses));
        filled(|i| filled(|j| self.moduli[i][j] - dot(&driving[i], &moves[j])))
    }
}
