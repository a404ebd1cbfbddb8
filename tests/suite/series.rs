//! A sample of each validation series, against the thesis's figures and the tests.
//! These guard against change. The targets are for whole series, and `soffit validate` judges those.

use crate::common::*;

/// The prediction for one specimen in one run of a series, in the series' unit.
fn predicted(series: &str, run: &str, specimen: &str) -> f64 {
    let sandbox = Sandbox::new();
    let output = sandbox.soffit(&["validate", series, "--run", run, "--only", specimen, "--out", "out", "--quiet"]);
    assert!(output.code <= 1 && sandbox.path("out/report.html").exists(), "{}", output.err);
    let mut table = csv::Reader::from_path(sandbox.path("out/results.csv")).unwrap();
    let column = table.headers().unwrap().iter().position(|name| name == "predicted").unwrap();
    table.records().next().unwrap().unwrap()[column].parse().unwrap()
}

macro_rules! samples {
    ($($name:ident: $series:literal, $run:literal, $specimen:literal => $expected:literal within $share:literal;)*) => {$(
        #[test]
        fn $name() {
            assert_close(predicted($series, $run, $specimen), $expected, $share);
        }
    )*};
}

samples! {
    strip_in_beams: "strips", "published", "simple-beam" => 145.7 within 0.03;
    strip_in_plane_stress: "strips", "published", "simple-plane" => 145.7 within 0.03;
    strip_in_shells: "strips", "published", "simple-shell" => 145.7 within 0.03;
    strip_in_solids: "strips", "published", "simple-solid" => 145.7 within 0.03;
    clamped_strip: "strips", "published", "clamped-brittle" => 841.0 within 0.05;
    clamped_disc: "discs", "brittle", "load-100" => 156.0 within 0.1;
    guice: "guice", "softening", "2" => 282.0 within 0.1;
    kuang: "kuang", "softening", "S1-C10" => 97.0 within 0.25;
    salim: "salim", "softening", "S1" => 416.0 within 0.15;
    taylor: "taylor", "prediction, cracking", "C1" => 118.0 within 0.15;
    zip: "zip", "brittle", "C28/35" => 900.0 within 0.3;
    s25t1: "s25t1", "calibrated", "585 kN, 2 d, reactions" => 1.51 within 0.1;
}

#[test]
fn a_table_of_beams_is_predicted_near_the_critical_shear_crack_theory() {
    let sandbox = Sandbox::new();
    sandbox.write("beams.csv", "id,b_mm,d_mm,a_mm,rho,fc_mpa,v_test_kn\ndeep,300,800,2800,0.015,35,1\n");
    sandbox.soffit(&["validate", "beams", "--data", "beams.csv", "--out", "out", "--quiet"]);
    let summary = soffit::Summary::read(sandbox.path("out/case-0001")).unwrap();
    let theory = summary.capacities.iter().find(|capacity| capacity.method == "csct-shear").unwrap();
    assert_close(summary.peak.load, theory.load, 0.2);
    assert_eq!(summary.failure_mode, soffit::FailureMode::Shear);
    assert!(!summary.warnings.iter().any(|warning| warning.contains("outside the range")));
}

#[test]
fn a_stiff_edge_beam_restrains_a_strip_as_a_tying_does() {
    let [tying, beam] =
        ["spring-1e6", "spring-1e6-edge-beam"].map(|case| predicted("strips", "capacity against edge stiffness", case));
    assert_close(beam, tying, 0.02);
}
