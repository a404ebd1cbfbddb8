//! Reinforced concrete to failure.

use rand::{RngExt, SeedableRng};
use soffit::FailureMode;

use crate::common::*;

/// Prints a line for each, and returns how many peaks are confirmed.
fn random_decks(count: usize) -> usize {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(2);
    let disc = text("tests/models/random-deck.toml");
    let strip = edit(&edit(&disc, "# strip: ", ""), "kind = \"axisymmetric\"", "kind = 'plane-stress'");
    let mut confirmed = 0;
    for index in 0..count {
        let slenderness: f64 = random.random_range(5.0..30.0);
        let settings = [
            ("slenderness", slenderness.to_string()),
            ("loaded", if index % 2 == 0 { 1.0 } else { random.random_range(0.7..2.0) / slenderness }.to_string()),
            ("class", format!("C{}", random.random_range(20..=90))),
            ("rho", random.random_range(0.002..0.02).to_string()),
            ("restraint", ["0", "1e4", "1e5", "1e6", "1e7", "1e8", "1e12"][random.random_range(0..7)].into()),
            ("tension", ["hordijk", "brittle"][index / 2 % 2].into()),
            ("preset", ["predictive", "thesis"][index / 4 % 2].into()),
        ];
        let run =
            attempt([&strip, &disc][index % 2], &settings.each_ref().map(|(name, value)| (*name, value.as_str())));
        println!(
            "{index} {settings:?} {:?} {} {:.1} s",
            run.summary.peak, run.summary.failure_mode, run.summary.wall_seconds
        );
        // A confirmed peak is the highest load on the curve, and the curve goes on beyond the step that comes near it.
        let peak = run.summary.peak;
        assert!(run.steps.iter().all(|step| step.factor <= run.steps[peak.step - 1].factor));
        let comes_near = run.steps.iter().find(|step| step.load >= 0.99 * peak.load).unwrap().step;
        assert!(!peak.confirmed || run.steps.len() > comes_near || run.summary.failure_mode == FailureMode::Buckling);
        confirmed += usize::from(run.summary.peak.confirmed);
    }
    confirmed
}

#[test]
fn random_decks_reach_a_confirmed_peak() {
    assert_eq!(random_decks(6), 6);
}

#[test]
#[ignore = "takes minutes"]
fn at_least_97_of_100_random_decks_reach_a_confirmed_peak() {
    let confirmed = random_decks(100);
    println!("{confirmed} of 100 confirmed");
    assert!(confirmed >= 97);
}

#[test]
fn the_shipped_disc_punches() {
    let summary = run(&text("models/disc.toml"), &[]).summary;
    assert_eq!((summary.failure_mode, summary.peak.confirmed), (FailureMode::Punching, true));
    assert!(summary.first_crack_step.unwrap() < summary.peak.step);
}

#[test]
fn a_disc_that_is_meshed_finer_than_the_validated_ones_is_warned_of() {
    let warns = |layers: &str| {
        let model = soffit::Model::parse(&text("models/disc.toml"), "disc.toml", &[("layers", layers)]).unwrap();
        model.warnings().iter().any(|warning| warning.contains("elements through the depth is outside"))
    };
    assert!(warns("20") && !warns("12") && !warns("6"));
}

#[test]
fn restraint_makes_a_strip_arch() {
    let [free, held] = ["0", "1e5 kN/mm"].map(|restraint| run(&text("models/strip.toml"), &[("restraint", restraint)]));
    // Hinges at both edges and in the middle: 16 m / L, with m = As fy z.
    let hinges = 16.0 * 565.5 * 500.0 * (145.0 - 4.0) / 2000.0;
    assert!((1.0..1.35).contains(&(free.summary.peak.load / hinges)), "{}", free.summary.peak.load / hinges);
    assert_eq!(free.summary.failure_mode, FailureMode::Bending);
    assert!(held.summary.peak.load > 2.5 * hinges && held.monitor("thrust") > 1e5);
}

#[test]
fn a_prism_crushes_at_its_strength() {
    let run = run(
        "format = 1\nkind = 'axisymmetric'\nmaterials.c = { model = 'total-strain', fc = 40 }
        blocks = [{ from = [0, 0], to = [50, 100], divisions = 1, material = 'c' }]
        supports = [{ at = { y = 0 }, fix = 'y' }]
        loads = [{ name = 'p', at = { y = 100 }, displacement = { y = -1 } }]
        phases = [{ load = 'p', until = 'failure' }]",
        &[],
    );
    assert_close(run.summary.peak.load, 40.0 * std::f64::consts::PI * 2500.0, 0.01);
    assert_eq!(run.summary.failure_mode, FailureMode::Crushing);
}

#[test]
fn a_strip_on_soft_springs_is_analysed_again_with_large_displacements() {
    let strip = edit(
        &edit(&text("tests/models/random-deck.toml"), "# strip: ", ""),
        "kind = \"axisymmetric\"",
        "kind = 'plane-stress'",
    );
    let settings =
        [("slenderness", "10.8"), ("class", "C84"), ("rho", "0.009"), ("restraint", "1e6"), ("preset", "thesis")];
    let with = |key: &str| attempt(&edit(&strip, "format = 1", &format!("format = 1\n{key}")), &settings);
    let (open, small, large) = (with(""), with("large_displacements = false"), with("large_displacements = true"));
    assert!(open.warns("repeated with large ones") && open.summary.peak.confirmed && !small.summary.peak.confirmed);
    assert_eq!(open.summary.peak, large.summary.peak);
}

#[test]
#[ignore = "takes minutes"]
fn cracks_through_large_solids_of_strong_concrete_do_not_stall_a_run() {
    let s7t1 = [
        ("fc_cube_MPa", "82.1"),
        ("rho_t_pct", "0.258"),
        ("load_side_mm", "300"),
        ("b_r_mm", "438"),
        ("modelled", "whole"),
        ("mirror", "false"),
    ];
    let Run { summary, steps } = run(&text("validation/delft/slab.toml"), &s7t1);
    let accepted: usize = steps.iter().map(|step| step.iterations).sum();
    assert!(summary.peak.confirmed && summary.iterations < 2 * accepted);
}

#[test]
#[ignore = "takes minutes"]
fn bars_that_yield_across_a_shear_crack_are_no_hinge() {
    let mode = run(&text("validation/delft/slab.toml"), &[("layers", "6")]).summary.failure_mode;
    assert!(matches!(mode, FailureMode::Shear | FailureMode::Punching), "{mode}");
}
