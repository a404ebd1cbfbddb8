//! What a summary says of its ending and its warnings, and that settings alone decide a result.

use soffit::{CapacityBasis, Model, StopReason, WarningCode};

use crate::common::*;

/// A beam without stirrups. Heavy steel makes it fail in shear, and light steel in bending.
fn beam(head: &str, concrete: &str, phase: &str) -> String {
    format!(
        "format = 1
        kind = 'plane-stress'
        {head}
        parameters = {{ steel = 1500 }}
        symmetry = {{ x = 1200 }}
        materials.concrete = {{ model = 'total-strain', fc = 35, values = 'mean'{concrete} }}
        materials.steel = {{ model = 'ideal-plastic', fy = 550, values = 'mean' }}
        blocks = [{{ from = [-100, 0], to = [1200, 300], size = 60, thickness = 200, material = 'concrete' }}]
        bars = [{{ points = [[-100, 40], [1200, 40]], area = 'steel', material = 'steel' }}]
        supports = [{{ at = {{ x = [-50, 50], y = 0 }}, spring = {{ y = 1e6 }} }}]
        loads = [{{ name = 'load', at = {{ x = [1100, 1200], y = 300 }}, force = [0, -1000] }}]
        phases = [{{ load = 'load', {phase} }}]"
    )
}

#[test]
fn a_summary_says_why_the_run_ended_and_what_its_load_rests_on() {
    let to_failure = "until = 'failure'";
    for (phase, steel, reason, basis) in [
        (to_failure, "1500", StopReason::PastPeak, CapacityBasis::Peak),
        ("until = 'failure', steps = 5", "1500", StopReason::StepCount, CapacityBasis::LowerBound),
        ("factor = 20", "1500", StopReason::Target, CapacityBasis::LowerBound),
        ("control = 'linear'", "1500", StopReason::Target, CapacityBasis::AppliedLoad),
        ("control = 'arc-length', factor = 900", "0", StopReason::FailedBeforeTarget, CapacityBasis::Peak),
        (to_failure, "0", StopReason::PastPeak, CapacityBasis::Peak),
    ] {
        let summary = attempt(&beam("", "", phase), &[("steel", steel)]).summary;
        assert_eq!((summary.stop_reason, summary.capacity_basis), (Some(reason), Some(basis)), "{phase}, {steel}");
    }
}

#[test]
fn each_warning_has_its_code_and_its_line() {
    let model = beam("", ", crack_strut = 0.3", "until = 'failure', steps = 3");
    let model = edit(&model, "loads = [", "loads = [{ name = 'spare', self_weight = true }, ");
    let line_of = |start: &str| model.lines().position(|line| line.trim().starts_with(start)).map(|index| index + 1);
    let summary = run(&model, &[]).summary;
    let found: Vec<_> = summary.warning_details.iter().map(|warning| (warning.code, warning.line)).collect();
    let expected = [
        (WarningCode::UnconfirmedPeak, line_of("phases")),
        (WarningCode::Unused, line_of("loads")),
        (WarningCode::OutsideValidation, line_of("materials.concrete")),
    ];
    assert_eq!(found, expected);
    assert!(summary.warning_details.iter().all(|warning| warning.file == "test.toml"));
    assert!(summary.warning_details.iter().map(|warning| &warning.text).eq(&summary.warnings));
    assert!(summary.warnings[2].contains("other values of `crack`, `crack_strut`"));
}

#[test]
fn either_preset_with_the_keys_of_the_other_gives_the_result_of_the_other() {
    let solver = |flag: bool, repeat: &str| {
        format!(
            "solver = {{ pin_bands = {flag}, narrow_radial_bands = {flag}, \
            repeat_with_large_displacements = '{repeat}' }}"
        )
    };
    let of_thesis = ", crack = 'rotating', tension = 'brittle', compression = 'ideal', fixed_below = 1, \
        crack_strut = 0, crack_gauge = 0, dowel = 0, lateral_cracking = false, confinement = false";
    let of_predictive = ", crack = 'sliding', tension = 'hordijk', compression = 'parabolic', fixed_below = 0.85, \
        interlock = 1, crack_gauge = 30, dowel = 1, lateral_cracking = true, confinement = true";
    let result = |head: &str, keys: &str| attempt(&beam(head, keys, "until = 'failure'"), &[]);
    let thesis = result("preset = 'thesis'", "");
    let predictive = result("", "");
    assert_ne!(thesis.steps, predictive.steps);

    assert_eq!(result(&solver(false, "without-peak"), of_thesis).steps, thesis.steps);
    let rebuilt = result(&format!("preset = 'thesis'\n{}", solver(true, "where-it-matters")), of_predictive);
    assert_eq!(rebuilt.steps, predictive.steps);
    assert_eq!(rebuilt.summary.warnings, predictive.summary.warnings);
}

#[test]
fn a_value_of_an_import_is_refused_at_the_line_of_its_item() {
    let deck = text("tests/data/beam.dat");
    let sandbox = Sandbox::new();
    let material = deck.lines().position(|line| line.contains("Concrete")).unwrap();
    let bad = edit(&deck, "YOUNG    3", "YOUNG   -3");
    sandbox.write("beam.dat", bad).write("beam.dcf", "*LINSTA");
    let Err(soffit::Error::Input(error)) = Model::load(sandbox.path("beam.dat"), &[]) else { panic!("not refused") };
    assert!(error.cause().contains("`E`: the value must be greater than 0"), "{error}");
    assert!(error.file().ends_with("beam.dat") && error.line() == Some(material + 1), "{error}");
}
