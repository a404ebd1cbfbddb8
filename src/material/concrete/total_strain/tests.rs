use glam::{DMat3, DQuat};
use rand::{RngExt, SeedableRng};

use super::parameters::{CodeCurve, ShearRetention};
use super::*;
use crate::material::Elasticity;
use crate::material::{MaterialPoints, Update};

pub(super) const CONCRETE: Parameters = Parameters {
    elasticity: Elasticity { young: 30_000.0, poisson: 0.2 },
    tensile_strength: 3.0,
    compressive_strength: 30.0,
    fracture_energy: 0.1,
    crushing_energy: 25.0,
    aggregate: 16.0,
    crack: Crack::Rotating,
    tension: Tension::Hordijk,
    compression: Compression::Parabolic,
    code_curve: CodeCurve { peak: 2.2e-3, crushing: 3.5e-3, shape: 2.3 },
    crack_poisson: 0.0,
    residual_tension: 0.0,
    shear_retention: ShearRetention::Interlock(1.0),
    fixed_below: 0.7,
    crack_spacing: 50.0,
    crack_strut: 0.0,
    dowel: 0.0,
    crack_gauge: 0.0,
    lateral_cracking: true,
    confinement: true,
    crack_band: None,
};

fn at(strain: Voigt) -> Point<'static> {
    Point { strain, band: &|_| 50.0 }
}

fn random_strains() -> impl Iterator<Item = Voigt> {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(3);
    (0..200).map(move |_| from_fn(|_| random.random_range(-1e-3..1e-3)))
}

#[test]
#[expect(clippy::needless_range_loop, reason = "indices name the components")]
fn the_tangent_equals_a_finite_difference() {
    let law = TotalStrain::new(CONCRETE, StressState::Solid, 50.0);
    for strain in random_strains() {
        let moduli = law.moduli(at(strain), &None, Stiffness::Tangent);
        for j in 0..6 {
            let [ahead, behind] =
                [1e-7, -1e-7].map(|step| law.stress(at(from_fn(|i| strain[i] + step * f64::from(i == j))), &None));
            for i in 0..6 {
                assert!(((ahead[i] - behind[i]) / 2e-7 - moduli[i][j]).abs() < 150.0, "{strain:?}");
            }
        }
    }
}

#[test]
fn a_crack_with_its_sides_held_softens_by_its_law_in_the_widest_band() {
    // The modulus without lateral strain, and the lateral stress over the axial one.
    let states = [(StressState::PlaneStress, 3e4 / 0.96, 0.2), (StressState::Solid, 3e4 / 0.9, 0.25)];
    for (state, modulus, sideways) in states {
        for (tension, widest) in [(Tension::Linear, 2000.0 / 3.0), (Tension::Exponential, 1000.0 / 3.0)] {
            for band in [0.7 * widest, 0.95 * widest, widest] {
                let law = TotalStrain::new(Parameters { tension, ..CONCRETE }, state, band);
                for x in (1..100).map(|i| 0.015 * f64::from(i)) {
                    let expected = 3.0 * if tension == Tension::Linear { 1.0 - x / 2.0 } else { (-x).exp() };
                    let strain = [expected / modulus + x / 30.0 / band, 0.0, 0.0, 0.0, 0.0, 0.0];
                    let stress = law.stress(Point { strain, band: &|_| band }, &None);
                    let errors = [stress[0] - expected, stress[1] - sideways * expected];
                    assert!(errors.iter().all(|error| error.abs() < 2e-3), "{tension:?} {band} {x}: {errors:?}");
                }
            }
        }
    }
}

#[test]
fn rotating_a_strain_history_rotates_its_stress() {
    let turn = DMat3::from_quat(DQuat::from_scaled_axis(DVec3::new(0.3, -1.1, 0.6)));
    let turned = |strain: Voigt| {
        tensor::rotation(&[turn.x_axis, turn.y_axis, turn.z_axis]).map(|row| tensor::dot(&row, &strain))
    };
    for crack in [Crack::Rotating, Crack::Fixed] {
        let law = TotalStrain::new(Parameters { crack, ..CONCRETE }, StressState::Solid, 50.0);
        let mut history = None;
        let mut turned_history = None;
        for strain in random_strains().take(20) {
            let (plain, rotated);
            (plain, history) = law.advance(at(strain), &history);
            (rotated, turned_history) = law.advance(at(turned(strain)), &turned_history);
            let expected = turn.transpose() * tensor::stress_matrix(&plain.stress) * turn;
            assert!(expected.abs_diff_eq(tensor::stress_matrix(&rotated.stress), 1e-4));
        }
    }
}

#[test]
fn the_parabola_dissipates_the_crushing_energy_after_its_peak() {
    let peak = 5.0 / 3.0 * 1e-3;
    let stress = |strain: f64| compression::envelope(&CONCRETE, strain, 1.0, || 50.0).0;
    assert!((stress(peak) - 30.0).abs() < 1e-9 && (stress(peak / 5.0) - 10.0).abs() < 1e-9);
    let energy: f64 = (0..10_000).map(|i| stress(peak + (f64::from(i) + 0.5) * 3e-6) * 3e-6 * 50.0).sum();
    assert!((energy - 25.0).abs() < 0.01);
}

#[test]
fn confinement_meets_the_tests_that_its_surface_was_fitted_to() {
    // Hsieh, Ting and Chen: 1.15 fc in equal biaxial compression, and 4.2 fc under 0.8 fc all round.
    assert!((compression::confinement(0.0, 1.15) - 1.15).abs() < 0.005);
    assert!((compression::confinement(0.8, 0.8) - 4.2).abs() < 0.01);
}

#[test]
fn a_crack_weakens_the_strut_beside_it() {
    let law = TotalStrain::new(
        Parameters { elasticity: Elasticity { young: 30_000.0, poisson: 0.0 }, ..CONCRETE },
        StressState::PlaneStress,
        50.0,
    );
    let peak = 5.0 / 3.0 * 1e-3;
    let (_, cracked) = law.advance(at([2.37 * peak, 0.0, 0.0, 0.0, 0.0, 0.0]), &None);
    let stress = law.stress(at([2.37 * peak, -peak, 0.0, 0.0, 0.0, 0.0]), &cracked);
    assert!((stress[1] + 30.0 / 1.54).abs() < 1e-6);
}

#[test]
fn wide_cracks_leave_a_smaller_share_of_strong_concrete() {
    // The strut's greatest stress beside a wide crack, as a share of its strength.
    let share_left = |compressive_strength: f64, opening: f64| {
        let elasticity = Elasticity { young: 30_000.0, poisson: 0.0 };
        let concrete = Parameters { compressive_strength, elasticity, ..CONCRETE };
        let law = TotalStrain::new(concrete, StressState::PlaneStress, 50.0);
        let (_, cracked) = law.advance(at([opening, 0.0, 0.0, 0.0, 0.0, 0.0]), &None);
        let pressure = |step: i32| -law.stress(at([opening, -1e-5 * f64::from(step), 0.0, 0.0, 0.0, 0.0]), &cracked)[1];
        (1..1000).map(pressure).fold(0.0, f64::max) / compressive_strength
    };
    // EN 1992-1-1:2004 (6.6N) gives cracked struts 0.6 (1 - fck / 250), and the floor must stay near that.
    for fc in [20.0, 30.0, 60.0, 90.0] {
        let by_code = 0.6 * (1.0 - fc / 250.0);
        assert!((share_left(fc, 0.1) / by_code - 1.0).abs() < 0.06, "{fc}: {}", share_left(fc, 0.1));
        assert!((share_left(fc, 0.1) - share_left(fc, 0.5)).abs() < 1e-3);
    }
}

#[test]
fn a_fixed_crack_keeps_its_share_of_shear() {
    let concrete = Parameters { crack: Crack::Fixed, shear_retention: ShearRetention::Constant(0.1), ..CONCRETE };
    let law = TotalStrain::new(concrete, StressState::PlaneStress, 50.0);
    let (condition, cracked) = law.advance(at([0.01, 0.0, 0.0, 0.0, 0.0, 0.0]), &None);
    assert!((condition.crack_width - 0.5).abs() < 1e-9 && condition.crack_normal == DVec3::X);
    assert!((law.stress(at([0.01, 0.0, 0.0, 1e-3, 0.0, 0.0]), &cracked)[3] - 1.25).abs() < 1e-9);
}

#[test]
fn an_open_crack_slides_at_the_interlock_of_its_width_and_aggregate() {
    let shear = |aggregate: f64, width: f64, slip: f64| {
        let concrete = Parameters { crack: Crack::Fixed, aggregate, ..CONCRETE };
        let law = TotalStrain::new(concrete, StressState::PlaneStress, 50.0);
        let (_, cracked) = law.advance(at([width / 50.0, 0.0, 0.0, 0.0, 0.0, 0.0]), &None);
        law.stress(at([width / 50.0, 0.0, 0.0, slip / 50.0, 0.0, 0.0]), &cracked)[3]
    };
    // The law is calibrated, so it is held to what Vecchio and Collins (1986) found: the limit depends on
    // w / (16 mm + dg) alone, falls as that grows, and is at most 0.18 sqrt(fc) / (0.31 + 24 w / (16 mm + dg)).
    let limit = shear(16.0, 0.32, 100.0);
    for (aggregate, width) in [(32.0, 0.48), (4.0, 0.2)] {
        assert!((shear(aggregate, width, 100.0) / limit - 1.0).abs() < 0.001);
    }
    assert!(shear(16.0, 0.64, 100.0) < 0.5 * limit && shear(32.0, 0.32, 100.0) > 1.5 * limit);
    assert!(limit > 0.0 && limit < 0.18 * 30.0_f64.sqrt() / 0.55);
    // What the equation in docs/theory.md gives for this crack, and a plateau that is alike both ways.
    assert!((limit - 0.19).abs() < 0.005);
    assert!((shear(16.0, 0.32, -10.0) / limit + 1.0).abs() < 0.001);
    assert!((0.6..0.8).contains(&(shear(16.0, 0.32, 0.2) / limit)));
}

#[test]
fn a_crack_turns_until_it_has_softened_and_leaves_the_other_axes_free() {
    let law = TotalStrain::new(Parameters { crack: Crack::Fixed, ..CONCRETE }, StressState::Solid, 50.0);
    let after = |opening: f64, next: Voigt| {
        let (_, history) = law.advance(at([opening, 1e-6, 0.0, 0.0, 0.0, 0.0]), &None);
        law.advance(at(next), &history).0
    };
    let diagonal = [5e-3, 0.0, 0.0, 5e-3, 0.0, 0.0];
    assert!(after(1.2e-4, diagonal).crack_normal.y.abs() > 0.38);
    assert!(after(1e-3, diagonal).crack_normal.y.abs() < 1e-9);
    // Shear in the plane of the first crack opens a second one at 45 degrees.
    let second = after(1e-3, [1e-3, 0.0, 0.0, 0.0, 8e-3, 0.0]).crack_normal;
    assert!((second.y * second.z - 0.5).abs() < 1e-3);
}

#[test]
fn pressure_on_its_sides_makes_a_prism_stronger() {
    let strength = |confinement: bool| {
        let concrete = Parameters { confinement, elasticity: Elasticity { young: 30_000.0, poisson: 0.0 }, ..CONCRETE };
        let law = TotalStrain::new(concrete, StressState::Solid, 50.0);
        let mut history = None;
        let mut most = 0.0f64;
        for step in 1..300 {
            let condition;
            (condition, history) = law.advance(at([-3e-5 * f64::from(step), -2e-4, -2e-4, 0.0, 0.0, 0.0]), &history);
            most = most.max(-condition.stress[0]);
        }
        most
    };
    assert!((strength(false) - 30.0).abs() < 0.02);
    assert!((strength(true) - 30.0 * compression::confinement(0.2, 0.2)).abs() < 0.02);
}

#[test]
fn the_cohesion_of_a_crack_follows_its_opening_within_a_step() {
    let concrete = Parameters {
        crack: Crack::Fixed,
        tension: Tension::Linear,
        shear_retention: ShearRetention::Interlock(0.0),
        elasticity: Elasticity { young: 30_000.0, poisson: 0.0 },
        ..CONCRETE
    };
    let mut points = concrete.points(StressState::PlaneStress, 1, 50.0);
    // The strain at which the crack still carries a stress; it is spent at 2 Gf / ft.
    let opened =
        |stress: f64, slip: f64| at([stress / 3e4 + (1.0 - stress / 3.0) * 0.2 / 3.0 / 50.0, 0.0, 0.0, slip, 0.0, 0.0]);
    points.commit(0, opened(2.0, 0.0), Update::Final);
    let saved = points.save();
    points.commit(0, opened(1.0, 0.0), Update::Provisional);
    assert!((points.stress(0, opened(1.0, 10.0))[3] - 0.75).abs() < 0.01 && points.save() == saved);
    points.rewind();
    assert!((points.stress(0, opened(1.0, 10.0))[3] - 1.5).abs() < 0.01);
}

#[test]
fn a_crack_softens_by_the_width_that_its_neighbours_share_and_never_heals() {
    let elasticity = Elasticity { young: 30_000.0, poisson: 0.0 };
    let concrete = Parameters { crack: Crack::Fixed, tension: Tension::Linear, elasticity, ..CONCRETE };
    let mut points = concrete.points(StressState::PlaneStress, 1, 50.0);
    // The stress falls by 45 MPa for each mm: to 2 MPa at 1 / 45 mm.
    let opened = at([2.0 / 3e4 + 1.0 / 45.0 / 50.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    points.commit(0, opened, Update::Final);
    let [crack] = points.cracks()[..] else { panic!("there is one crack") };
    assert!(crack.is_opening && (crack.strain * crack.band * 45.0 - 1.0).abs() < 1e-6);
    // The concrete beside the crack shortens as it unloads, and that widens the crack further.
    let expected = 2.0 - 1.0 / (1.0 - 45.0 * 50.0 / 3e4);
    for width in [2.0 / 45.0, 1.0 / 45.0] {
        points.widen(&crack, width);
        assert!((points.stress(0, opened)[0] - expected).abs() < 1e-6);
    }
}

#[test]
fn a_pinned_band_gives_a_new_crack_a_potential_until_the_step_is_given_up() {
    let mut points = CONCRETE.points(StressState::PlaneStress, 1, 100.0);
    let band = |normal: DVec3| 100.0 * normal.x.abs().max(0.2);
    let at = |xx: f64, xy: f64| Point { strain: [6e-4 + xx, 0.0, 0.0, 8e-4 + xy, 0.0, 0.0], band: &band };
    let curl = |points: &dyn MaterialPoints| {
        let slope =
            |of: usize, [xx, xy]: [f64; 2]| points.stress(0, at(xx, xy))[of] - points.stress(0, at(-xx, -xy))[of];
        ((slope(0, [0.0, 1e-6]) - slope(3, [1e-6, 0.0])) / 2e-6).abs()
    };
    let free = curl(&*points);
    let stress = points.stress(0, at(0.0, 0.0));
    let saved = points.save();
    points.commit(0, at(0.0, 0.0), Update::Pin);
    assert!(free > 20.0 && curl(&*points) < 1.0, "{free} {}", curl(&*points));
    assert_eq!(points.stress(0, at(0.0, 0.0)), stress);
    points.rewind();
    assert!(curl(&*points) == free && points.save() == saved);
}

#[test]
fn crushed_concrete_unloads_along_its_secant() {
    let law = TotalStrain::new(CONCRETE, StressState::Uniaxial, 50.0);
    let peak = 5.0 / 3.0 * 1e-3;
    let (_, crushed) = law.advance(at([-peak, 0.0, 0.0, 0.0, 0.0, 0.0]), &None);
    assert!((law.stress(at([-peak / 2.0, 0.0, 0.0, 0.0, 0.0, 0.0]), &crushed)[0] + 15.0).abs() < 0.01);
}

/// A law whose cracks are smooth, and its history after one has opened across x by `width`.
fn smoothly_cracked(state: StressState, width: f64) -> (TotalStrain, History) {
    let concrete = Parameters {
        crack: Crack::Fixed,
        crack_strut: 0.6,
        compression: Compression::Elastic,
        shear_retention: ShearRetention::Interlock(0.0),
        elasticity: Elasticity { young: 30_000.0, poisson: 0.0 },
        ..CONCRETE
    };
    let law = TotalStrain::new(concrete, state, 50.0);
    let (_, history) = law.advance(at([width / 50.0, 0.0, 0.0, 0.0, 0.0, 0.0]), &None);
    (law, history)
}

#[test]
fn a_strut_crosses_a_closed_crack_as_far_as_its_faces_bear() {
    for state in [StressState::PlaneStress, StressState::Solid] {
        // The faces have lost half of their bearing at 0.045 (16 + dg) 50 / fc.
        for (width, bearing) in [(2.4, 0.5), (4.8, 0.2)] {
            let (law, cracked) = smoothly_cracked(state, width);
            // A shortening of 2e-4 at 45 degrees, which is 6 MPa in whole concrete.
            let stress = law.stress(at([-1e-4, -1e-4, 0.0, -2e-4, 0.0, 0.0]), &cracked);
            assert!((stress[0] + 3.0).abs() < 1e-6 && (stress[3] + 3.0 * 0.6 * bearing).abs() < 1e-3, "{stress:?}");
        }
    }
}

#[test]
fn sliding_presses_the_faces_of_a_crack_together_up_to_the_strength() {
    let (law, cracked) = smoothly_cracked(StressState::PlaneStress, 2.4);
    let stress = |slip: f64| law.stress(at([3e-3, 0.0, 0.0, slip, 0.0, 0.0]), &cracked);
    // Mohr's circle: the least strain is -1e-3, in the direction (1, -2).
    let strut = 0.3 * 30.0;
    let found = stress(4e-3);
    for (component, share) in [(0, -0.2), (1, -0.8), (3, 0.4)] {
        assert!((found[component] - share * strut).abs() < 0.01, "{found:?}");
    }
    assert!((stress(10.0)[3] - 15.0).abs() < 0.01 && stress(0.0) == [0.0; 6]);
}

#[test]
fn the_stress_at_a_fixed_crack_has_a_potential() {
    let concrete = Parameters {
        crack: Crack::Fixed,
        crack_strut: 0.6,
        elasticity: Elasticity { young: 30_000.0, poisson: 0.0 },
        tension: Tension::Linear,
        ..CONCRETE
    };
    let law = TotalStrain::new(concrete, StressState::Solid, 50.0);
    // With one crack, whose other axes swivel, and with two.
    for second in [0.0, 2e-3] {
        let (_, cracked) = law.advance(at([4e-3, second, -1e-5, 0.0, 0.0, 0.0]), &None);
        for strain in random_strains().take(50) {
            let slopes: Moduli = from_fn(|j| {
                let [ahead, behind] = [1e-9, -1e-9]
                    .map(|step| law.stress(at(from_fn(|i| strain[i] + step * f64::from(i == j))), &cracked));
                from_fn(|i| (ahead[i] - behind[i]) / 2e-9)
            });
            assert!((0..36).all(|k| (slopes[k / 6][k % 6] - slopes[k % 6][k / 6]).abs() < 2.0), "{slopes:?}");
        }
    }
}
