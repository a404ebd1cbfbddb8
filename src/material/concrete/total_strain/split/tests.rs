use std::array::from_fn;

use glam::{DMat3, DQuat};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::material::Elasticity;
use crate::material::concrete::total_strain::parameters::{self, Tension};
use crate::material::concrete::total_strain::tests::CONCRETE;

const SLIDING: Parameters = Parameters { crack: parameters::Crack::Sliding, fixed_below: 0.85, ..CONCRETE };

/// A point that is taken along a path of strain.
struct Specimen {
    law: SlidingCracks,
    history: History,
    band: f64,
    strain: Voigt,
}

impl Specimen {
    fn new(concrete: Parameters, state: StressState, band: f64) -> Self {
        Self { law: SlidingCracks::new(concrete, state, band), history: None, band, strain: [0.0; 6] }
    }

    fn stress(&self, strain: Voigt) -> Voigt {
        self.law.stress(Point { strain, band: &|_| self.band }, &self.history)
    }

    /// The stress after each of so many equal steps.
    fn go(&mut self, to: Voigt, steps: usize) -> Vec<Voigt> {
        let from = self.strain;
        let step = |step: usize| {
            self.strain = from_fn(|i| from[i] + (to[i] - from[i]) * step as f64 / steps as f64);
            self.history = self.law.advance(Point { strain: self.strain, band: &|_| self.band }, &self.history).1;
            self.stress(self.strain)
        };
        (1..=steps).map(step).collect()
    }

    fn normals(&self) -> Vec<DVec3> {
        self.history.iter().flat_map(|damage| &damage.cracks).map(Crack::normal).collect()
    }
}

fn in_plane(xx: f64, yy: f64, xy: f64) -> Voigt {
    [xx, yy, 0.0, xy, 0.0, 0.0]
}

fn random_strains(size: f64) -> impl Iterator<Item = Voigt> {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(5);
    std::iter::repeat_with(move || from_fn(|_| random.random_range(-size..size)))
}

/// Its shear and pressure, with a crack of this width that has slid so far.
fn pushed_off(concrete: Parameters, width: f64, slip: f64) -> [f64; 2] {
    let mut specimen = Specimen::new(concrete, StressState::PlaneStress, 5.0);
    specimen.go(in_plane(width / 5.0, 0.0, 0.0), 1);
    let stress = specimen.go(in_plane(width / 5.0, 0.0, slip / 5.0), 50)[49];
    [stress[3], -stress[0]]
}

#[test]
fn a_crack_dissipates_the_fracture_energy_in_any_band() {
    for state in [StressState::PlaneStress, StressState::Planar, StressState::Solid] {
        for (tension, band) in [(Tension::Hordijk, 20.0), (Tension::Hordijk, 150.0), (Tension::Linear, 60.0)] {
            let mut specimen = Specimen::new(Parameters { tension, ..SLIDING }, state, band);
            let end = 0.2 / band;
            let work: f64 = specimen.go(in_plane(end, 0.0, 0.0), 2000).iter().map(|stress| stress[0]).sum();
            assert!((work * end / 2000.0 * band / 0.1 - 1.0).abs() < 0.005, "{state:?} {tension:?} {band}");
            assert_eq!(specimen.normals().len(), 1);
        }
    }
}

#[test]
fn a_sliding_crack_follows_the_equations_of_walraven_and_reinhardt() {
    let cube = 30.0 / 0.8;
    for (width, slip) in [(0.3_f64, 0.3), (0.4, 0.6), (0.6, 0.8), (0.8, 1.4), (1.0, 1.8)] {
        let shear = -cube / 30.0 + (1.8 * width.powf(-0.8) + (0.234 * width.powf(-0.707) - 0.2) * cube) * slip;
        let pressure = -cube / 20.0 + (1.35 * width.powf(-0.63) + (0.191 * width.powf(-0.552) - 0.15) * cube) * slip;
        let found = pushed_off(SLIDING, width, slip);
        // Their equations scatter by 25 % about their own tests.
        assert!((found[0] / shear - 1.0).abs() < 0.3, "{width} {slip}: {found:?} against {shear}");
        assert!((found[1] - pressure).abs() < 0.3 * shear, "{width} {slip}: {found:?} against {pressure}");
    }
}

#[test]
fn faces_that_do_not_touch_pass_nothing() {
    assert!(pushed_off(SLIDING, 0.6, 0.15)[0] < 0.01);
    assert!(pushed_off(SLIDING, 6.0, 9.0)[0] < 0.15);
    let [shear, pressure] = pushed_off(SLIDING, 0.6, 0.8);
    let [back, same] = pushed_off(SLIDING, 0.6, -0.8);
    assert!((back + shear).abs() < 1e-6 && (same - pressure).abs() < 1e-6);
    assert!(pushed_off(Parameters { aggregate: 4.0, ..SLIDING }, 0.8, 1.0)[0] < 0.5 * pushed_off(SLIDING, 0.8, 1.0)[0]);
}

#[test]
fn a_strut_crosses_a_closed_crack_at_a_slant() {
    let elasticity = Elasticity { young: 30_000.0, poisson: 0.0 };
    for state in [StressState::PlaneStress, StressState::Solid] {
        let mut specimen = Specimen::new(Parameters { elasticity, ..SLIDING }, state, 50.0);
        specimen.go(in_plane(4e-4, 0.0, 0.0), 4);
        // A shortening of 2e-4 at 45 degrees, which is 6 MPa in whole concrete.
        let stress = specimen.stress(in_plane(-1e-4, -1e-4, -2e-4));
        assert!((stress[0] + 3.0).abs() < 0.3 && (-3.0..-2.0).contains(&stress[3]), "{stress:?}");
    }
}

#[test]
fn the_concrete_beside_a_crack_cracks_again_at_an_angle() {
    let mut specimen = Specimen::new(SLIDING, StressState::PlaneStress, 50.0);
    specimen.go(in_plane(4e-4, 0.0, 0.0), 4);
    specimen.go(in_plane(0.0, 0.0, 0.0), 4);
    // Stretching at 50 degrees to the first crack's normal.
    let along = DVec3::new(0.643, 0.766, 0.0);
    let stresses =
        specimen.go(in_plane(0.02 * along.x * along.x, 0.02 * along.y * along.y, 0.04 * along.x * along.y), 200);
    let tension = |stress: &Voigt| tensor::principal(&tensor::stress_matrix(stress)).0[0];
    let most = stresses.iter().map(tension).fold(0.0, f64::max);
    assert!(most < 3.01 && tension(&stresses[199]) < 0.3, "{most} {:?} {:?}", stresses[199], specimen.normals());
    assert_eq!(specimen.normals().len(), 2);
}

/// With one, two and three cracks.
fn cracked_solids() -> impl Iterator<Item = Specimen> {
    let stretches =
        [[3e-3, 0.0, 0.0, 0.0, 0.0, 0.0], [3e-3, 2e-3, 0.0, 1e-3, 0.0, 0.0], [3e-3, 2e-3, 2e-3, 1e-3, 1e-3, 0.0]];
    (1..=3).map(move |count| {
        let mut specimen = Specimen::new(SLIDING, StressState::Solid, 50.0);
        for strain in &stretches[..count] {
            specimen.go(*strain, 30);
        }
        assert_eq!(specimen.normals().len(), count);
        specimen
    })
}

#[test]
fn the_stress_has_a_potential() {
    for specimen in cracked_solids() {
        let corners: Vec<Voigt> =
            random_strains(1e-3).take(12).map(|change| from_fn(|i| specimen.strain[i] + change[i])).collect();
        for triangle in corners.chunks(3) {
            let leg = |side: usize| {
                let [from, to] = [triangle[side], triangle[(side + 1) % 3]];
                let step: Voigt = from_fn(|i| (to[i] - from[i]) / 400.0);
                let at = |k: usize| specimen.stress(from_fn(|i| from[i] + (k as f64 + 0.5) * step[i]));
                (0..400).map(move |k| tensor::dot(&at(k), &step)).collect::<Vec<_>>()
            };
            let works: Vec<f64> = (0..3).flat_map(leg).collect();
            let turnover: f64 = works.iter().map(|work| work.abs()).sum();
            assert!(works.iter().sum::<f64>().abs() < 2e-3 * turnover, "{} of {turnover}", works.iter().sum::<f64>());
        }
    }
}

#[test]
fn the_tangent_equals_a_finite_difference() {
    let mut errors = Vec::new();
    for specimen in cracked_solids() {
        for change in random_strains(2e-4).take(20) {
            let strain: Voigt = from_fn(|i| specimen.strain[i] + change[i]);
            let moduli = specimen.law.moduli(Point { strain, band: &|_| 50.0 }, &specimen.history, Stiffness::Tangent);
            let slopes: Moduli = from_fn(|j| {
                let [ahead, behind] =
                    [1e-6, -1e-6].map(|step| specimen.stress(from_fn(|i| strain[i] + step * f64::from(i == j))));
                from_fn(|i| (ahead[i] - behind[i]) / 2e-6)
            });
            errors.push((0..36).map(|k| (slopes[k / 6][k % 6] - moduli[k % 6][k / 6]).abs()).fold(0.0, f64::max));
        }
    }
    // A difference may straddle a kink, where a flank starts to bear.
    assert!(errors.iter().filter(|&&error| error > 100.0).count() <= 3, "{errors:?}");
}

#[test]
fn turning_a_path_of_strain_turns_its_stress() {
    let turn = DMat3::from_quat(DQuat::from_scaled_axis(DVec3::new(0.3, -1.1, 0.6)));
    let rows = tensor::rotation(&[turn.x_axis, turn.y_axis, turn.z_axis]);
    let [mut plain, mut turned] = [0, 1].map(|_| Specimen::new(SLIDING, StressState::Solid, 50.0));
    for strain in random_strains(1e-3).take(8) {
        let expected = turn.transpose() * tensor::stress_matrix(&plain.go(strain, 5)[4]) * turn;
        let found = turned.go(rows.map(|row| tensor::dot(&row, &strain)), 5)[4];
        assert!(expected.abs_diff_eq(tensor::stress_matrix(&found), 0.01));
    }
    assert!(plain.normals().len() > 1);
}

#[test]
fn a_large_step_opens_the_crack_that_there_is() {
    let mut specimen = Specimen::new(SLIDING, StressState::PlaneStress, 50.0);
    specimen.go(in_plane(4e-4, 0.0, 0.0), 4);
    specimen.go(in_plane(0.1, 0.0, 1e-5), 1);
    let damage = specimen.history.unwrap();
    assert!(damage.cracks.len() == 1 && damage.between.turning.opened == 0.0 && damage.cracks[0].strains[0] > 0.099);
}

#[test]
fn compression_lowers_the_tensile_strength_across_it() {
    let elasticity = Elasticity { young: 30_000.0, poisson: 0.0 };
    let mut specimen = Specimen::new(Parameters { elasticity, ..SLIDING }, StressState::PlaneStress, 50.0);
    specimen.go(in_plane(0.0, -3e-4, 0.0), 1);
    let strength = specimen.go(in_plane(2e-4, -3e-4, 0.0), 400).iter().map(|stress| stress[0]).fold(0.0, f64::max);
    // Kupfer and Gerstle (1973), under 9 MPa.
    assert!((strength - 3.0 * (1.0 - 0.8 * 9.0 / 30.0)).abs() < 0.02, "{strength}");
}
