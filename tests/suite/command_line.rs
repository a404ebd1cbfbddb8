//! The program and the files that it writes.

use soffit::{Status, Summary};

use crate::common::*;

#[test]
fn a_new_model_is_checked_run_and_stored() {
    let sandbox = Sandbox::new();
    sandbox.ok(&["new", "disc"]);
    assert_eq!(sandbox.soffit(&["new", "strip", "disc.toml"]).code, 2);
    // Model Code 2010 gives 2.9 MPa for C30.
    assert!(
        sandbox
            .ok(&["check", "disc.toml"])
            .lines()
            .any(|line| line.contains("ft") && line.contains("2.896 MPa") && line.contains("Model Code"))
    );
    let output = sandbox.soffit(&["run", "disc.toml", "--set", "h=0.16 m", "--set", "layers=4"]);
    assert!(
        output.code == 0
            && output.out.contains("Capacity: ")
            && output.out.contains("punching")
            && output.err.contains("step 1,")
    );

    let (summary, curve) = (
        Summary::read(sandbox.path("disc-results")).unwrap(),
        soffit::read_curve(sandbox.path("disc-results")).unwrap(),
    );
    assert!(
        sandbox.read("disc-results/curve.csv").starts_with("step,phase,factor,load,residual,iterations,deflection\n")
    );
    assert_eq!((curve.len(), curve[summary.peak.step - 1].load), (summary.steps, summary.peak.load));
    assert!(summary.parameters.contains(&("h".into(), soffit::Parameter::Number(160.0))));

    let file = hdf5::File::open(sandbox.path("disc-results/results.vtkhdf")).unwrap();
    assert_eq!(
        file.group("VTKHDF/Steps").unwrap().attr("NSteps").unwrap().read_scalar::<usize>().unwrap(),
        summary.steps
    );
    let reactions = file.dataset("VTKHDF/PointData/reaction").unwrap().read_2d::<f64>().unwrap();
    let lift: f64 = (0..summary.nodes).map(|node| reactions[[(summary.peak.step - 1) * summary.nodes + node, 1]]).sum();
    assert_close(lift, summary.peak.load, 0.005);

    sandbox.ok(&["run", "disc-results/model.toml", "--out", "again", "--quiet"]);
    let again = Summary::read(sandbox.path("again")).unwrap();
    assert_eq!((again.peak, again.model_hash), (summary.peak, summary.model_hash));
}

#[test]
fn exit_codes_tell_bad_input_from_lost_equilibrium() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "bar.toml",
        edit(&text("tests/models/bar.toml"), "displacement = { x = \"pull\" }", "force = [4000, 0]"),
    );
    for arguments in [
        &["run", "absent.toml"][..],
        &["run", "bar.toml", "--set", "slise=2"],
        &["run", "bar.toml", "--set", "slice"],
        &["frobnicate"],
    ] {
        assert_eq!(sandbox.soffit(arguments).code, 2, "{arguments:?}");
    }
    let output = sandbox.soffit(&["run", "bar.toml", "--quiet"]);
    assert!(output.code == 3 && output.out.contains("at least") && output.err.is_empty());
    let summary = Summary::read(sandbox.path("bar-results")).unwrap();
    assert_eq!(
        (summary.status, summary.steps),
        (Status::NotConverged, soffit::read_curve(sandbox.path("bar-results")).unwrap().len())
    );
    assert_close(summary.peak.load, 3000.0, 2e-3);
}

#[test]
fn neither_a_foreign_folder_nor_earlier_results_are_lost() {
    let (sandbox, model) = (Sandbox::new(), text("tests/models/cantilever.toml"));
    sandbox.write("beam.toml", &model).write("mine/summary.json", "mine");
    assert_eq!(sandbox.soffit(&["run", "beam.toml", "--out", "mine"]).code, 2);
    assert_eq!(sandbox.read("mine/summary.json"), "mine");

    sandbox.ok(&["run", "beam.toml"]);
    let before = sandbox.read("beam-results/summary.json");
    sandbox.write("beam.toml", edit(&model, "fix = [\"x\", \"y\"]", "fix = ['y']"));
    assert_eq!(sandbox.soffit(&["run", "beam.toml"]).code, 2);
    assert_eq!(sandbox.read("beam-results/summary.json"), before);
}

#[test]
fn names_stay_text_in_the_curve() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "beam.toml",
        edit(&text("tests/models/cantilever.toml"), "\"deflection\"", "'=1+1'") + "name = '@a, \"b\"'",
    );
    sandbox.ok(&["run", "beam.toml"]);
    assert!(sandbox.read("beam-results/curve.csv").contains(",'=1+1,shear\n1,\"'@a, \"\"b\"\"\","));
    assert_eq!(soffit::read_curve(sandbox.path("beam-results")).unwrap()[0].phase, "@a, \"b\"");
}

#[test]
fn a_fault_in_a_later_phase_keeps_every_step_before_it() {
    let model = "format = 1\nkind = 'plane-stress'\nmaterials.c = { model = 'ideal-plastic', fy = 500 }
        blocks = [{ from = [0, 0], to = [100, 10], size = 100, thickness = 10, material = 'c' }]
        supports = [{ at = { x = 0 }, fix = ['x', 'y'] }]
        loads = [{ name = 'a', at = { x = 100 }, force = [1, 0] }, { name = 'b', at = { x = 0 }, force = [1, 0] }]
        phases = [{ load = 'a', steps = 5 }, { load = 'b', control = 'arc-length' }]";
    let sandbox = Sandbox::new();
    let output = sandbox.write("tie.toml", model).soffit(&["run", "tie.toml", "-q"]);
    assert!(output.code == 2 && output.err.contains("straight into the supports"), "{}", output.err);
    assert_eq!(soffit::read_curve(sandbox.path("tie-results")).unwrap().len(), 5);
    assert_eq!(soffit::Summary::read(sandbox.path("tie-results")).unwrap().steps, 5);
}
