//! Members that fail in shear by themselves: no cliffs between spans or stirrups.

use soffit::{CapacityBasis, FailureMode, Model, StopReason, Summary};

use crate::common::*;

/// 250 by 500 mm, with 2.1 % of steel and fc = 55 MPa.
const BEAM: [(&str, &str); 6] =
    [("b_mm", "250"), ("h_mm", "500"), ("d_mm", "450"), ("rho", "0.021"), ("fc_mpa", "55"), ("fyv_mpa", "500")];

fn beam_with(model: &str, settings: &[(&str, &str)]) -> Summary {
    run(model, &[&BEAM[..], settings].concat()).summary
}

fn beam(settings: &[(&str, &str)]) -> Summary {
    beam_with(&text("validation/beams/beam.toml"), settings)
}

fn family(summary: &Summary) -> &str {
    &summary.similar_tests.as_ref().unwrap().family
}

#[test]
fn a_slender_beam_fails_by_itself_and_a_negligible_stirrup_changes_nothing() {
    let plain = beam(&[("a_mm", "1600")]);
    assert_eq!((plain.stop_reason, plain.capacity_basis), (Some(StopReason::PastPeak), Some(CapacityBasis::Peak)));
    assert_eq!((plain.failure_mode, family(&plain)), (FailureMode::Shear, "slender beams without stirrups"));
    // EN 1992-1-1 (6.2) with mean strengths, on each half of the beam.
    let size_factor = 1.0 + (200.0_f64 / 450.0).sqrt();
    assert_close(plain.peak.load, 2.0 * 0.18 * size_factor * (2.0_f64 * 55.0).cbrt() * 250.0 * 450.0, 0.2);
    let hinted = beam(&[("a_mm", "1600"), ("rho_v", "1e-8")]);
    assert_close(hinted.peak.load, plain.peak.load, 0.03);
    assert_eq!(family(&hinted), family(&plain));
}

#[test]
fn stirrups_carry_at_least_their_truss_and_less_than_the_plastic_limit() {
    let tied = beam(&[("a_mm", "1600"), ("rho_v", "0.002")]);
    let shear_stress = tied.peak.load / 2.0 / (250.0 * 0.9 * 450.0);
    let stirrups: f64 = 0.002 * 500.0;
    // The struts of EN 1992-1-1 (6.8) at their flattest, and those of Nielsen's web with an efficiency of 0.5.
    assert!((2.5 * stirrups..(stirrups * (0.5 * 55.0 - stirrups)).sqrt()).contains(&shear_stress), "{shear_stress}");
    assert_eq!(family(&tied), "slender beams with stirrups");
}

#[test]
fn the_capacity_falls_with_the_span_without_a_cliff() {
    // The first two lie on either side of 1.75 depths.
    let plates = [("plate_load_mm", "100"), ("plate_support_mm", "100"), ("fy_mpa", "500")];
    let spans = ["850", "900", "945"].map(|span| beam(&[&plates[..], &[("a_mm", span)]].concat()));
    for pair in spans.windows(2) {
        assert_close(pair[1].peak.load, pair[0].peak.load, 0.18);
    }
    assert_eq!(family(&spans[0]), "short beams");
}

#[test]
fn the_key_that_ends_a_run_at_its_shear_crack_still_does() {
    let stopping = text("validation/beams/beam.toml") + "[solver]\nend_at_shear_crack = true";
    let summary = beam_with(&stopping, &[("a_mm", "1600")]);
    assert_eq!(summary.stop_reason, Some(StopReason::ShearCrack));
    assert_eq!(summary.capacity_basis, Some(CapacityBasis::ShearCrack));
    assert!(summary.warnings.iter().any(|warning| warning.contains("other values of `end_at_shear_crack`")));
}

#[test]
fn the_keys_of_fixed_cracks_keep_those_cracks() {
    let with = |keys: &str| edit(&text("validation/beams/beam.toml"), "dg = \"dg_mm\"", &format!("dg = 16, {keys}"));
    let steps = |keys: &str| attempt(&edit(&with(keys), "until = \"failure\"", "factor = 150"), &[]).steps;
    assert_eq!(steps("crack_strut = 0.6"), steps("crack = 'fixed'"));
    assert_ne!(steps("crack_strut = 0.6"), steps("crack = 'sliding'"));
    let error = Model::parse(&with("crack = 'sliding', shear_retention = 0.1"), "beam.toml", &[]).unwrap_err();
    assert!(error.to_string().contains("`shear_retention` needs a `fixed` or `rotating` crack"), "{error}");
}

#[test]
fn a_safety_format_divides_by_the_uncertainty_of_its_kind_of_failure() {
    let sandbox = Sandbox::new();
    let model = edit(&text("validation/beams/beam.toml"), "fc = \"fc_mpa\"", "fc = \"fc_mpa\", values = 'mean'");
    sandbox.write("beam.toml", model);
    sandbox.write("study.toml", "format = 1\nmodel = 'beam.toml'\nsafety = ['global-resistance']");
    sandbox.ok(&["sweep", "study.toml", "--out", "out", "--quiet"]);
    let run = Summary::read(sandbox.path("out/case-0001")).unwrap();
    let tests = run.similar_tests.unwrap();
    let factor = (0.4 * 0.8 * 3.8 * tests.cov).exp() / tests.mean.min(1.0);
    let design = &crate::sweeps::table(&sandbox, "out/design.csv")[0];
    assert_close(design["model_uncertainty"].parse().unwrap(), factor, 0.005);
    assert_close(design["design_resistance"].parse().unwrap(), run.peak.load / 1.2 / factor, 0.005);
    sandbox.ok(&["report", "out/case-0001"]);
    assert!(
        sandbox.read("out/case-0001/report.html").contains("most like this model are slender beams without stirrups")
    );
}

#[test]
fn a_panel_with_equal_steel_both_ways_yields_at_its_plastic_limit() {
    let panel = edit(&text("validation/panels/panel.toml"), "dg = \"dg_mm\"", "dowel = 0");
    let steel = [("rho_x", "0.01"), ("rho_y", "0.01"), ("fy_x_mpa", "500"), ("fy_y_mpa", "500")];
    let Run { summary, steps } = run(&panel, &steel);
    // Nielsen: v = rho fy.
    assert_close(steps[summary.peak.step - 1].factor, 5.0, 0.02);
}

#[test]
fn a_panel_in_compression_cracks_at_the_strength_of_kupfer_and_gerstle() {
    let sandbox = Sandbox::new();
    let header = "id,fc_mpa,dg_mm,rho_x,rho_y,fy_x_mpa,fy_y_mpa,sigma_x_over_v,v_test_mpa";
    sandbox.write("panels.csv", format!("{header}\nplain,38,16,0,0,500,500,-1.5,4\n"));
    sandbox.ok(&["validate", "panels", "--data", "panels.csv", "--out", "out", "--quiet"]);
    // The principal stresses are 0.5 v and -2 v.
    let cracking = 1.0 / (0.5 / (0.3 * 30f64.powf(2.0 / 3.0)) + 0.8 * 2.0 / 38.0);
    assert_close(crate::sweeps::table(&sandbox, "out/results.csv")[0]["predicted"].parse().unwrap(), cracking, 0.02);
}

#[test]
fn a_table_of_push_off_tests_is_followed_along_its_path() {
    let sandbox = Sandbox::new();
    let header = "id,fcube_mpa,dg_mm,curve,slip_mm,opening_mm,tau_mpa,sigma_compression_mpa";
    // The equations of Walraven and Reinhardt (1981) give 5.0 and 2.7 MPa at a slip of 0.8 mm and a width of 0.6 mm.
    let rows =
        "a,37.5,16,opening,0,0.2,,\na,37.5,16,opening,1,0.7,,\na,37.5,16,shear,0.8,,5.0,\na,37.5,16,normal,,0.6,,2.7";
    sandbox.write("tests.csv", format!("{header}\n{rows}\n"));
    sandbox.ok(&["validate", "push-off", "--data", "tests.csv", "--out", "out"]);
    let results = crate::sweeps::table(&sandbox, "out/results.csv");
    assert_eq!(results.len(), 2);
    for row in results {
        assert_close(row["predicted"].parse().unwrap(), row["test"].parse().unwrap(), 0.25);
    }
    sandbox.write("tests.csv", format!("{header}\na,37.5,16,twist,0,0,,\n"));
    let refused = sandbox.soffit(&["validate", "push-off", "--data", "tests.csv", "--out", "other"]);
    assert!(
        refused.code == 2 && refused.err.contains("tests.csv:2") && refused.err.contains("`twist`"),
        "{}",
        refused.err
    );
}
