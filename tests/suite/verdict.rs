//! What a capacity rests on: earlier loads, second-order effects and false peaks.

use std::f64::consts::PI;

use sha2::{Digest, Sha256};
use soffit::{FailureMode, Model, RunOptions, Status, Summary};

use crate::common::*;
use crate::sweeps::{study, table};

/// A beam of 4 m, with a permanent load at midspan and another along it, and then traffic at midspan.
const BEAM: &str = "format = 1\nkind = 'plane-stress'\nparameters = { point = 1, line = 0 }
    materials.concrete = { model = 'total-strain', class = 'C40/50' }
    materials.steel = { model = 'ideal-plastic', fy = 550 }
    beams = [{ points = [[0, 0], [4000, 0]], section = { width = 300, depth = 500 }, size = 100, material = 'concrete' }]
    bars = [{ points = [[0, -200], [4000, -200]], area = 1500, material = 'steel' }]
    supports = [{ at = { x = 0 }, fix = ['x', 'y'] }, { at = { x = 4000 }, fix = 'y' }]
    loads = [
      { name = 'permanent', at = { x = 2000 }, force = [0, '-point'] },
      { name = 'permanent', at = { y = 0 }, line = [0, '-line'] },
      { name = 'traffic', at = { x = 2000 }, force = [0, '-1 kN'] },
    ]
    phases = [{ name = 'dead', load = 'permanent' }, { load = 'traffic', until = 'failure' }]";

/// The central load under which a rectangular stress block fails, which equals the moment in N m.
fn plastic_load(fc: f64, fy: f64) -> f64 {
    1500.0 * fy * (450.0 - 1500.0 * fy / (2.0 * 300.0 * fc)) / 1000.0
}

fn design_resistances(sandbox: &Sandbox) -> Vec<f64> {
    sandbox.ok(&["sweep", "study.toml", "--quiet"]);
    table(sandbox, "study-results/design.csv").iter().map(|row| row["design_resistance"].parse().unwrap()).collect()
}

#[test]
fn safety_factors_act_on_the_permanent_load_too() {
    let formats = "safety = ['partial-factors', 'global-resistance', 'ecov']";
    let (mean, characteristic) = (plastic_load(48.0, 550.0), plastic_load(40.0, 500.0));
    let whole = [
        plastic_load(40.0 / 1.5, 500.0 / 1.15) / 1.2,
        plastic_load(0.85 * 40.0, 550.0) / 1.2 / 1.2,
        mean / (3.04 * (mean / characteristic).ln() / 1.65).exp() / 1.2,
    ];
    let at_midspan = design_resistances(&study(BEAM, &format!("{formats}\nvary.point = [1, 150e3, 300e3]")));
    assert_eq!(at_midspan.len(), 9);
    for (index, left) in at_midspan.iter().enumerate() {
        let in_all = left + [1.0, 150e3, 300e3][index / 3];
        assert_close(in_all, whole[index % 3], 0.04);
        assert_close(in_all, at_midspan[index % 3], 0.01);
    }
    assert!(at_midspan[6..].iter().all(|left| *left < 0.0));
    // A load of 60 N/mm has the moment of 120 kN at midspan.
    let spread = design_resistances(&study(BEAM, &format!("{formats}\nset.line = 60")));
    assert_eq!(spread.len(), 3);
    (0..3).for_each(|format| assert_close(spread[format] + 120e3, whole[format], 0.04));
}

#[test]
fn a_factor_on_the_earlier_loads_leaves_the_prestress_as_it_is() {
    let bar = "format = 1\nkind = 'plane-stress'
        materials = { c = { model = 'elastic', E = 30000, nu = 0 }, s = { model = 'elastic', E = 200000 } }
        blocks = [{ from = [0, 0], to = [1000, 100], size = 100, thickness = 100, material = 'c' }]
        bars = [{ name = 'tendon', points = [[0, 50], [1000, 50]], area = 100, bond = 'after', material = 's' }]
        tyings = [{ at = { x = 1000 }, equal = 'x' }]
        supports = [{ at = { x = 0 }, fix = ['x', 'y'] }]
        loads = [
          { name = 'first', prestress = 900, bars = 'tendon' },
          { name = 'first', at = { x = 1000 }, force = [30e3, 0] },
          { name = 'last', at = { x = 1000 }, force = [32e3, 0] },
        ]
        monitors = [{ name = 'u', at = { x = 1000 }, quantity = 'ux' }]
        phases = [{ load = 'first' }, { load = 'last' }]";
    let factored = run(bar, &[("variant.earlier_loads", "2")]);
    assert_close(factored.steps[0].monitors[0], (2.0 * 30e3 - 90e3) * 1000.0 / 3e8, 0.01);
    assert_close(factored.monitor("u") - factored.steps[0].monitors[0], 32e3 * 1000.0 / 3.2e8, 0.01);
}

#[test]
fn a_structure_that_fails_under_an_earlier_load_has_no_capacity_for_the_later_one() {
    let sandbox = Sandbox::new();
    let output = sandbox.write("beam.toml", BEAM).soffit(&["run", "beam.toml", "--quiet", "--set", "point=500 kN"]);
    let page = sandbox.read("beam-results/report.html");
    assert_eq!(output.code, 3);
    for text in [&output.out, &page] {
        assert!(text.contains("none for load") && !text.to_lowercase().contains("at least"), "{}", output.out);
    }
    let summary = Summary::read(sandbox.path("beam-results")).unwrap();
    let failure = summary.early_failure.unwrap();
    assert_eq!((summary.peak.load, summary.peak.confirmed, failure.phase.as_str()), (0.0, false, "dead"));
    assert_close(failure.carried, plastic_load(48.0, 550.0), 0.04);
}

#[test]
fn a_shear_failure_does_not_depend_on_how_the_load_is_split() {
    let whole = text("validation/beams/beam.toml");
    let slender = [("d_mm", "190"), ("a_mm", "760"), ("rho", "0.02"), ("fc_mpa", "40")];
    let capacity = run(&whole, &slender).summary.peak.load;
    let split = |share: f64| {
        let first = format!(
            "[[loads]]\nname = 'first'\nat = {{ x = 'a_mm', y = 'h + plate / 3' }}\nforce = [0, {}]\n[[phases]]\nload = 'first'\n[[phases]]",
            -share * capacity
        );
        attempt(&edit(&whole, "[[phases]]", &first), &slender).summary
    };
    let below = split(0.9);
    assert!(below.peak.confirmed && below.failure_mode == FailureMode::Shear);
    assert_close(below.earlier_load + below.peak.load, capacity, 0.05);
    assert_close(split(1.12).early_failure.unwrap().carried, capacity, 0.05);
}

/// A pinned column of 300 by 300 mm.
const COLUMN: &str = "format = 1\nkind = 'plane-stress'\nparameters = { length = 9000, e = 30 }
    materials.concrete = { model = 'total-strain', class = 'C30/37' }
    materials.steel = { model = 'ideal-plastic', fy = 550 }
    beams = [{ points = [[0, 0], [0, 'length']], section = { width = 300, depth = 300 }, divisions = 16, material = 'concrete' }]
    bars = [{ points = [[-110, 0], [-110, 'length']], area = 628, material = 'steel', repeat = { count = 2, by = [220, 0] } }]
    supports = [{ at = { y = 0 }, fix = ['x', 'y'] }, { at = { y = 'length' }, fix = 'x' }]
    loads = [
      { name = 'N', at = { y = 'length' }, force = [0, -1000], moment = '1000 * e' },
      { name = 'N', at = { y = 0 }, moment = '-1000 * e' },
    ]
    phases = [{ load = 'N', until = 'failure' }]";

#[test]
fn a_slender_column_gets_its_second_order_effects_and_a_stocky_one_needs_none() {
    let slender = run(COLUMN, &[]);
    // The model column of EN 1992-1-1, without tension in the concrete, carries 1330 kN.
    assert!((1330e3..1550e3).contains(&slender.summary.peak.load), "{:?}", slender.summary.peak);
    assert!(slender.summary.failure_mode == FailureMode::Buckling && slender.warns("repeated with large ones"));
    let refused = run(&edit(COLUMN, "format = 1", "format = 1\nlarge_displacements = false"), &[]);
    assert!(refused.summary.peak.load > 2e6 && refused.warns("leaves out second-order effects"));
    for (length, e, mode) in [("6000", "2", FailureMode::Buckling), ("6000", "400", FailureMode::Bending)] {
        assert_eq!(run(COLUMN, &[("length", length), ("e", e)]).summary.failure_mode, mode);
    }
    let stocky = run(COLUMN, &[("length", "1000")]);
    assert!(stocky.summary.failure_mode == FailureMode::Crushing && !stocky.warns("displacements"));
}

#[test]
fn a_straight_column_buckles_at_the_load_of_its_tangent_modulus() {
    let summary = run(COLUMN, &[("e", "0"), ("length", "15000")]).summary;
    // Concrete is elastic up to a third of its strength, which this load stays below.
    let stiffness = 21500.0 * 3.8f64.cbrt() * 300f64.powi(4) / 12.0 + 2e5 * 1256.0 * 110.0 * 110.0;
    assert_close(summary.peak.load, PI * PI * stiffness / 15000f64.powi(2), 0.02);
    assert!(summary.peak.confirmed && summary.failure_mode == FailureMode::Buckling);
}

#[test]
fn every_element_buckles_at_eulers_load() {
    let plane = "kind = 'plane-stress'\nsupports = [{ at = { x = 0 }, fix = ['x', 'y'] }]
        loads = [{ name = 'p', at = { x = 2000 }, force = [-1, 0] }]\n";
    let spatial = |turns: &str| {
        format!(
            "kind = '3d'\nsupports = [{{ at = {{ x = 0 }}, fix = ['x', 'y', 'z'{turns}] }}]
            loads = [{{ name = 'p', at = {{ x = 2000 }}, force = [-1, 0, 0] }}]\n"
        )
    };
    let clamped = spatial(", 'rx', 'ry', 'rz'");
    let cantilevers = [
        format!("{plane}blocks = [{{ from = [0, 0], to = [2000, 40], size = 100, thickness = 100, material = 'm' }}]"),
        spatial("") + "blocks = [{ from = [0, 0, 0], to = [2000, 100, 40], size = 100, material = 'm' }]",
        clamped.clone()
            + "blocks = [{ from = [0, 0, 0], to = [2000, 100, 0], size = 200, thickness = 40, material = 'm' }]",
        clamped
            + "beams = [{ points = [[0, 0, 0], [2000, 0, 0]], section = { width = 100, depth = 40 }, size = 200, material = 'm' }]",
    ];
    let euler = PI * PI * 2e5 * (100.0 * 64000.0 / 12.0) / 4000f64.powi(2);
    for cantilever in cantilevers {
        let model =
            format!("format = 1\nmaterials.m = {{ model = 'ideal-plastic', fy = 300, nu = 0 }}\n{cantilever}\n");
        let summary = run(&format!("{model}phases = [{{ load = 'p', until = 'failure' }}]"), &[]).summary;
        assert_close(summary.peak.load, euler, 0.015);
        assert_eq!(summary.failure_mode, FailureMode::Buckling);
        // A phase with a factor goes on as it was asked to, and says that the path is unstable.
        let beyond = run(&format!("{model}phases = [{{ load = 'p', factor = {} }}]", 1.5 * euler), &[]);
        assert!(beyond.warns("unstable path") && beyond.summary.peak.load < 1.015 * euler);
    }
}

#[test]
fn a_narrow_beam_tips_over_at_prandtls_moment() {
    let summary = run(
        "format = 1\nkind = '3d'\nmaterials.m = { model = 'ideal-plastic', fy = 300 }
        beams = [{ points = [[0, 0, 0], [6000, 0, 0]], section = { width = 20, depth = 300, torsion_constant = 7.7e5 }, size = 300, material = 'm' }]
        supports = [{ at = { x = 0 }, fix = ['x', 'y', 'z', 'rx'] }, { at = { x = 6000 }, fix = ['y', 'z', 'rx'] }]
        loads = [{ name = 'p', at = { x = 3000 }, force = [0, 0, -1] }]
        phases = [{ load = 'p', until = 'failure' }]",
        &[],
    )
    .summary;
    // Timoshenko and Gere (1961), for a load on the axis at midspan.
    assert_close(summary.peak.load, 16.94 * (2e5 * 2e5 * 2e5 / 2.6 * 7.7e5_f64).sqrt() / 36e6, 0.03);
    assert_eq!(summary.failure_mode, FailureMode::Buckling);
}

#[test]
fn a_cap_on_four_piles_goes_past_its_cracking_load_to_the_yield_of_its_ties() {
    let run = run(
        "format = 1\nkind = '3d'\nsymmetry = { x = 0, y = 0 }
        materials.c = { model = 'total-strain', class = 'C35/45' }
        materials.s = { model = 'ideal-plastic', fy = 500 }
        materials.p = { model = 'elastic', E = 200000 }
        blocks = [
          { from = [0, 0, 0], to = [1000, 1000, 900], size = 300, material = 'c' },
          { from = [450, 450, -100], to = [850, 850, 0], size = 300, material = 'p' },
        ]
        bars = [{ points = [[0, 650, 90], [990, 650, 90]], area = 1800, material = 's' }, { points = [[650, 0, 90], [650, 990, 90]], area = 1800, material = 's' }]
        supports = [{ at = { x = 650, y = 650, z = -100 }, fix = 'z' }]
        loads = [{ name = 'N', at = { z = 900, x = [0, 250], y = [0, 250] }, force = [0, 0, -1000] }]
        phases = [{ load = 'N', until = 'failure' }]",
        &[],
    );
    // Struts from the quarter points of the column to the piles, on a lever of 0.95 d.
    assert_close(run.summary.peak.load, 4.0 * 1800.0 * 500.0 * 0.95 * 810.0 / (650.0 - 125.0), 0.12);
    assert!(run.summary.peak.confirmed && run.summary.first_yield_step.is_some() && run.warns("the load fell from"));
}

#[test]
fn a_beam_fails_in_shear_at_the_same_load_however_it_is_turned() {
    let capacity = |degrees: f64| {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let at = |x: f64, y: f64| format!("[{}, {}]", x * cosine - y * sine, x * sine + y * cosine);
        let map = format!("map = ['x * {cosine:.17} - y * ({sine:.17})', 'x * {sine:.17} + y * ({cosine:.17})']");
        let model = format!(
            "format = 1\nkind = 'plane-stress'
            materials = {{ c = {{ model = 'total-strain', fc = 35 }}, s = {{ model = 'ideal-plastic', fy = 600 }} }}
            blocks = [{{ from = [-200, 0], to = [2600, 400], size = 80, thickness = 250, material = 'c', {map} }}]
            bars = [{{ points = [{}, {}], area = 1500, material = 's' }}]
            supports = [{{ at = {{ y = 0, x = [-80, 80] }}, spring = {{ x = 2e4, y = 2e4 }} }}, {{ at = {{ y = 0, x = [2320, 2480] }}, spring = {{ x = 2e4, y = 2e4 }} }}]
            loads = [{{ name = 'P', at = {{ y = 400, x = [1040, 1200] }}, force = {} }}]
            phases = [{{ load = 'P', until = 'failure' }}]",
            at(-190.0, 45.0),
            at(2590.0, 45.0),
            at(0.0, -1000.0)
        );
        let summary = run(&model, &[]).summary;
        assert_eq!(summary.failure_mode, FailureMode::Shear);
        summary.peak.load
    };
    let level = capacity(0.0);
    assert_close(capacity(90.0), level, 0.02);
    assert_close(capacity(35.0), level, 0.02);
}

#[test]
fn a_preset_is_no_more_than_its_keys() {
    let disc = text("models/disc.toml").replace("spacing = 150", "spacing = 150\ndirection = 'square'");
    let keys = "crack = 'sliding'\nfixed_below = 0.85\ninterlock = 1\ndowel = 1\ncrack_gauge = 30
        tension = 'hordijk'\ncompression = 'parabolic'\nlateral_cracking = true\nconfinement = true\ncrack_poisson = 0";
    let spelled =
        edit(&edit(&disc, "format = 1", "format = 1\npreset = 'thesis'"), "class =", &format!("{keys}\nclass ="));
    let spelled = spelled + "[solver]\npin_bands = true\nnarrow_radial_bands = true";
    assert_eq!(run(&spelled, &[("layers", "4")]).steps, run(&disc, &[("layers", "4")]).steps);
}

#[test]
fn each_concrete_is_held_against_the_validated_range() {
    let end_block =
        "[[blocks]]\nfrom = ['end - 70', 0]\nto = ['end', 'h']\nsize = 70\nthickness = 300\nmaterial = 'end'
        [materials.end]\nmodel = 'total-strain'\nfc = 35\n[[blocks]]";
    let beam = edit(&text("validation/beams/beam.toml"), "[[blocks]]", end_block);
    let model = Model::parse(&beam, "beam.toml", &[("fc_mpa", "180")]).unwrap();
    assert!(model.warnings().iter().any(|warning| warning.contains("a strength of 180 MPa is outside")));
}

#[test]
fn a_linear_phase_among_nonlinear_ones_is_warned_of() {
    assert!(
        run(&edit(BEAM, "load = 'permanent' }", "load = 'permanent', control = 'linear' }"), &[])
            .warns("only if every phase")
    );
}

#[test]
fn a_page_is_green_only_without_warnings_and_gives_the_analysis_no_unity_check() {
    let sandbox = Sandbox::new();
    let disc = text("models/disc.toml") + "[assessment]\ncheck = 'punching'\nvalues = 'design'\ndemand = '200 kN'";
    let page = |layers: &str| {
        sandbox.write("disc.toml", &disc).ok(&["run", "disc.toml", "--quiet", "--set", layers]);
        sandbox.read("disc-results/report.html")
    };
    let (sound, coarse) = (page("layers=6"), page("layers=3"));
    assert!(sound.contains("verdict confirmed") && !coarse.contains("verdict confirmed"));
    let unity = |kind: &str| {
        let row = sound.split(&format!("<tr class=\"{kind}\">")).nth(1).unwrap().split("</td></tr>").next().unwrap();
        row.rsplit('>').next().unwrap().to_owned()
    };
    assert!(unity("analysis").is_empty() && unity("code").parse::<f64>().is_ok());
}

/// Runs a model into the folder `out`, up to the first step that `stops` accepts.
fn run_into(
    sandbox: &Sandbox,
    model: &str,
    mut stops: impl FnMut(usize) -> bool + Send,
) -> Result<Summary, soffit::Error> {
    let mut options = RunOptions::default();
    (options.out, options.resume) = (Some(sandbox.path("out")), true);
    let interrupt = options.interrupt.clone();
    let observer = |step: &soffit::Step| interrupt.store(stops(step.step), std::sync::atomic::Ordering::Relaxed);
    Model::parse(model, "test.toml", &[]).unwrap().run(&options, observer)
}

#[test]
fn a_checkpoint_that_cannot_be_read_overwrites_nothing() {
    let sandbox = Sandbox::new();
    run_into(&sandbox, BEAM, |step| step == 25).unwrap();
    let curve = sandbox.read("out/curve.csv");
    let whole = std::fs::read(sandbox.path("out/checkpoint.bin")).unwrap();
    // A field under another name, as another version might write it.
    let (header, body) = (&whole[..20], &whole[52..]);
    let place = body.windows(8).position(|word| word == b"trackers").unwrap();
    let renamed = [&body[..place], b"watchers", &body[place + 8..]].concat();
    sandbox.write("out/checkpoint.bin", [header, &Sha256::digest(&renamed)[..], &renamed].concat());
    assert!(run_into(&sandbox, BEAM, |_| false).unwrap_err().to_string().contains("cannot read it"));
    assert_eq!(sandbox.read("out/curve.csv"), curve);

    sandbox.write("out/checkpoint.bin", &whole[..whole.len() / 2]);
    let summary = run_into(&sandbox, BEAM, |_| false).unwrap();
    assert!(
        summary.status == Status::Completed && summary.warnings.iter().any(|warning| warning.contains("earlier-1"))
    );
    assert_eq!(sandbox.read("out/earlier-1/curve.csv"), curve);
    soffit::write_report(sandbox.path("out/earlier-1")).unwrap();
}

#[test]
fn a_repeated_analysis_resumes_in_its_second_pass() {
    let sandbox = Sandbox::new();
    let mut passes = 0;
    let in_second_pass = |step: usize| {
        passes += usize::from(step == 1);
        passes == 2 && step == 6
    };
    assert_eq!(run_into(&sandbox, COLUMN, in_second_pass).unwrap().status, Status::Interrupted);
    let summary = run_into(&sandbox, COLUMN, |step| step <= 6).unwrap();
    assert_eq!(summary.peak, run(COLUMN, &[]).summary.peak);
    assert!(summary.warnings.iter().any(|warning| warning.contains("repeated with large ones")));
}
