//! A bar that cracks, against the closed forms of its softening law.

use crate::common::*;

fn work(run: &Run) -> f64 {
    let points: Vec<(f64, f64)> =
        std::iter::once((0.0, 0.0)).chain(run.steps.iter().map(|step| (step.monitors[0], step.load))).collect();
    points.windows(2).map(|pair| (pair[1].0 - pair[0].0) * (pair[1].1 + pair[0].1) / 2.0).sum()
}

#[test]
fn softening_dissipates_the_fracture_energy_at_any_element_size() {
    for tension in ["linear", "exponential", "hordijk"] {
        for (slice, crack) in [("2", "rotating"), ("10", "fixed"), ("40", "rotating")] {
            let run = run(&text("tests/models/bar.toml"), &[("slice", slice), ("tension", tension), ("crack", crack)]);
            assert_close(work(&run), 0.1 * 1000.0, 0.005);
            assert_close(run.summary.peak.load, 3000.0, 1e-6);
            assert!(run.summary.peak.confirmed && run.steps.len() == 250);
        }
    }
}

#[test]
fn a_long_bar_snaps_back_along_its_closed_form() {
    let hordijk = |width: f64| {
        let x = (width / (5.136 * 0.1 / 3.0)).min(1.0);
        (1.0 + (3.0 * x).powi(3)) * (-6.93 * x).exp() - x * 28.0 * (-6.93_f64).exp()
    };
    let linear = |width: f64| (1.0 - width * 3.0 / 0.2).max(0.0);
    for (tension, law) in [("linear", &linear as &dyn Fn(f64) -> f64), ("hordijk", &hordijk)] {
        for load in ["displacement = { x = \"pull\" }", "force = [1, 0]"] {
            for length in [1000.0, 5000.0] {
                let model = edit(
                    &text("tests/models/bar.toml"),
                    "control = \"load\"\nsteps = 250",
                    "control = 'arc-length'\nuntil = 'failure'",
                );
                let run = run(
                    &edit(&model, "displacement = { x = \"pull\" }", load),
                    &[("length", &length.to_string()), ("tension", tension)],
                );
                let falling = &run.steps[run.summary.peak.step..];
                for step in falling {
                    let width = step.monitors[0] - step.load / 1000.0 * length / 30000.0;
                    assert!((step.load / 3000.0 - law(width)).abs() < 0.005, "{tension} {length} {step:?}");
                }
                let backwards = falling.windows(2).filter(|pair| pair[1].monitors[0] < pair[0].monitors[0]).count();
                assert!(
                    backwards >= 8 && run.summary.peak.confirmed,
                    "{tension} {length} {load}: {backwards} steps back"
                );
                assert_close(run.summary.peak.load, 3000.0, 1e-3);
            }
        }
    }
}

#[test]
fn a_crack_unloads_along_its_secant_and_closes() {
    let phases = "factor = 0.2\n[[phases]]\nload = 'pull'\nfactor = 0.1\nsteps = 1\n[[phases]]\nload = 'pull'\nfactor = -0.04\nsteps = 1";
    let run =
        run(&edit(&text("tests/models/bar.toml"), "steps = 250", phases), &[("tension", "linear"), ("crack", "fixed")]);
    let [opened, halfway, closed] = &run.steps[run.steps.len() - 3..] else { unreachable!() };
    // 0.05 = stress L / E + (1 - stress / ft) 2 Gf / ft.
    assert_close(opened.load, 1000.0 * (0.2 / 3.0 - 0.05) / (0.2 / 9.0 - 100.0 / 30000.0), 5e-3);
    assert_close(halfway.load, opened.load / 2.0, 5e-3);
    assert_close(closed.load, 3000.0, 5e-3);
}

#[test]
fn an_element_too_large_to_soften_is_warned_of_and_still_dissipates_the_energy() {
    let model = edit(&text("tests/models/bar.toml"), "steps = 250", "steps = 500");
    let run = run(&model, &[("slice", "400"), ("length", "401")]);
    // E Gf / ft^2 over the steepest slope of Hordijk's curve, 6.957 / 5.136.
    assert!(run.warns("the largest size is 246 mm"), "{:?}", run.summary.warnings);
    assert_close(work(&run), 100.0, 0.02);
}

#[test]
fn a_crack_is_smeared_over_the_points_that_soften_along_its_normal() {
    // One element is strained evenly, so all of it softens: that of order 2 by 18 / 13 too much, unless it is gauged.
    for (order, gauge, energy) in [(1, 0, 0.1), (2, 0, 0.1 * 18.0 / 13.0), (1, 45, 0.1), (2, 45, 0.1)] {
        let model = format!(
            "format = 1\nkind = 'plane-stress'
            materials.c = {{ model = 'total-strain', fc = 38, ft = 3, Gf = 0.1, nu = 0, tension = 'linear', crack_gauge = {gauge} }}
            blocks = [{{ from = [0, 0], to = [20, 80], divisions = [1, 1], order = {order}, thickness = 1, material = 'c' }}]
            supports = [{{ at = {{ x = [0, 20] }}, fix = 'x' }}, {{ at = {{ y = 0 }}, fix = 'y' }}]
            loads = [{{ name = 'u', strain = -0.005 }}]
            monitors = [{{ name = 's', at = {{ x = 10, y = 40 }}, quantity = 'sxx' }}]
            phases = [{{ load = 'u', steps = 200 }}]"
        );
        let stresses = run(&model, &[]).steps.into_iter().map(|step| step.monitors[0]);
        assert_close(stresses.sum::<f64>() * 0.1 / 200.0, energy, 0.01);
    }
}

#[test]
fn concrete_that_cracks_evenly_takes_up_one_fracture_energy_for_each_gauge_on_any_mesh() {
    // The gauge of fixed cracks is 45 mm, or a quarter of the depth, up to 270 mm. That of sliding ones is 30 mm.
    let fixed = [(20, 20, 45.0), (20, 80, 45.0), (400, 20, 100.0), (2000, 20, 270.0)].map(|case| ("fixed", case));
    let sliding = [(20, 30, 30.0), (20, 80, 30.0), (2000, 30, 30.0)].map(|case| ("sliding", case));
    for (crack, (depth, divisions, gauge)) in fixed.into_iter().chain(sliding) {
        let model = format!(
            "format = 1\nkind = 'plane-stress'
            materials.c = {{ model = 'total-strain', fc = 38, ft = 2, Gf = 0.2, nu = 0, tension = 'linear', fixed_below = 1, crack = '{crack}' }}
            blocks = [{{ from = [0, 0], to = [600, {depth}], divisions = [{divisions}, 1], thickness = 1, material = 'c' }}]
            supports = [{{ at = {{ x = [0, 600] }}, fix = 'x' }}, {{ at = {{ y = 0 }}, fix = 'y' }}]
            loads = [{{ name = 'u', strain = -0.008 }}]
            monitors = [{{ name = 's', at = {{ x = 301, y = 10 }}, quantity = 'sxx' }}]
            phases = [{{ load = 'u', steps = 400 }}]"
        );
        let stresses = run(&model, &[]).steps.into_iter().map(|step| step.monitors[0]);
        assert_close(stresses.sum::<f64>() * 0.008 / 400.0, 0.2 / gauge, 0.04);
    }
}

#[test]
fn an_open_crack_frees_an_element_with_one_point_of_its_hourglass_stiffness() {
    let model = "format = 1\nkind = 'plane-stress'\nmaterials.c = { model = 'total-strain', fc = 38, nu = 0 }
        blocks = [{ from = [0, 0], to = [50, 50], size = 50, order = 1, integration = 'reduced', thickness = 1, material = 'c' }]
        supports = [{ at = { x = [0, 50] }, fix = 'y' }, { at = { x = 0 }, fix = 'x' }]
        loads = [{ name = 'pull', at = { x = 50 }, displacement = { x = 1 } }, { name = 'bend', at = { x = 50, y = 0 }, displacement = { x = 0.1 } }]
        phases = [{ load = 'pull' }, { load = 'bend' }]";
    // Uncracked, that mode would take about 50 N.
    assert!(run(model, &[]).steps.last().unwrap().load < 1.0);
}

#[test]
fn radial_cracks_draw_together_at_the_axis() {
    // A ring that may not shrink cracks radially. The energy of a volume is Gf over the spacing, or over the radius.
    for (preset, radius, band) in [("predictive", 1000, 35.0), ("predictive", 20, 20.0), ("thesis", 60, 100.0)] {
        let model = format!(
            "format = 1\nkind = 'axisymmetric'\npreset = '{preset}'
            materials.c = {{ model = 'total-strain', fc = 38, ft = 3, Gf = 0.1, nu = 0, tension = 'linear' }}
            blocks = [{{ from = [{}, 0], to = [{}, 1], divisions = [1, 1], order = 1, material = 'c' }}]
            supports = [{{ at = {{ x = {0} }}, fix = 'x' }}, {{ at = {{ y = 0 }}, fix = 'y' }}]
            loads = [{{ name = 'u', strain = -0.004 }}]
            monitors = [{{ name = 's', at = {{ x = {radius}, y = 0.5 }}, quantity = 'szz' }}]
            phases = [{{ load = 'u', steps = 200 }}]",
            f64::from(radius) - 0.05,
            f64::from(radius) + 0.05
        );
        let stresses = run(&model, &[]).steps.into_iter().map(|step| step.monitors[0]);
        assert_close(stresses.sum::<f64>() * 0.004 / 200.0, 0.1 / band, 0.01);
    }
}
