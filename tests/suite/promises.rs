//! What a release has stored opens in every later one.

use std::path::Path;

use soffit::{Model, RunOptions, Summary};

use crate::common::*;

/// Every file under a folder, with its path from there.
pub fn contents(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let of = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().unwrap();
        match entry.path().is_dir() {
            true => {
                contents(&entry.path()).into_iter().map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)).collect()
            }
            false => vec![(name, std::fs::read(entry.path()).unwrap())],
        }
    };
    std::fs::read_dir(folder).unwrap().flat_map(|entry| of(entry.unwrap())).collect()
}

/// A copy of a folder under `tests/data`.
pub fn stored(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, bytes) in contents(&project("tests/data").join(folder)) {
        sandbox.write(&name, bytes);
    }
    sandbox
}

/// Resumes a stored run whose concrete has a new law, and returns its steps.
fn started_again(folder: &str) -> Vec<soffit::Step> {
    let sandbox = stored(folder);
    let stored_files = ["curve.csv", "checkpoint.bin", "summary.json"];
    let bytes = |path: String| std::fs::read(sandbox.path(&path)).unwrap();
    let before = stored_files.map(|name| bytes(format!("interrupted/{name}")));
    let model = Model::load(sandbox.path("model.toml"), &[]).unwrap();
    let mut options = RunOptions::default();
    options.out = Some(sandbox.path("interrupted"));
    options.resume = true;
    let summary = model.run(&options, |_| {}).unwrap();
    assert_eq!(summary.status, soffit::Status::Completed);
    assert!(summary.warnings[0].contains("the law `total-strain` has changed"));
    assert_eq!(stored_files.map(|name| bytes(format!("interrupted/earlier-1/{name}"))), before);
    let steps = soffit::read_curve(sandbox.path("interrupted")).unwrap();
    assert_eq!(steps, run_model(&model).steps);
    steps
}

#[test]
fn a_checkpoint_of_format_1_keeps_its_steps_and_starts_again() {
    // The tie has cracked through, so its load is that of the yielded bar.
    assert_close(started_again("format-1")[5].load, 200.0 * 500.0, 0.01);
}

/// The beam is pushed down, and is then let back halfway.
#[test]
fn a_cracked_continuum_of_format_1_starts_again_and_unloads_along_its_secant() {
    let steps = started_again("format-1-cracked");
    assert_close(steps[11].load, 0.5 * steps[7].load, 0.02);
    assert!(steps[3].load > 1.3 * steps[11].load);
}

#[test]
fn a_study_of_format_1_keeps_its_results() {
    let sandbox = stored("format-1");
    let before = sandbox.read("study/case-0001/summary.json");
    sandbox.ok(&["report", "study/case-0001"]);
    sandbox.ok(&["report", "study"]);
    sandbox.ok(&["sweep", "study.toml", "--out", "study", "--quiet"]);
    assert_eq!(sandbox.read("study/case-0001/summary.json"), before);
    assert_close(Summary::read(sandbox.path("study/case-0001")).unwrap().peak.load, 250.0 * 500.0, 0.01);
}

#[test]
fn files_of_a_newer_format_are_refused() {
    let sandbox = stored("format-1");
    for (file, old, new, command) in [
        ("study.toml", "format = 1", "format = 2", &["sweep", "study.toml"][..]),
        (
            "interrupted/summary.json",
            "\"format\": 1",
            "\"format\": 2",
            &["run", "model.toml", "--out", "interrupted", "--resume"],
        ),
        ("model.toml", "format = 1", "format = 2", &["run", "model.toml"]),
    ] {
        let output = sandbox.write(file, edit(&sandbox.read(file), old, new)).soffit(command);
        assert!(output.code != 0 && output.err.contains("format 2"), "{}", output.err);
    }
}

/// Says in a checkpoint that its elements were written by this version of the total-strain law.
fn mark_law_version(checkpoint: &[u8], version: u32) -> Vec<u8> {
    use serde_bytes::ByteBuf;
    use sha2::{Digest, Sha256};
    let header = b"soffit checkpoint 1\n";
    type Stored = (f64, (ByteBuf, Vec<(Vec<f64>, ByteBuf)>));
    let (seconds, (progress, members)): Stored = rmp_serde::from_slice(&checkpoint[header.len() + 32..]).unwrap();
    let marked: Vec<_> =
        members.into_iter().map(|(start, history)| (start, history, ("total-strain", version))).collect();
    let body = rmp_serde::to_vec(&(seconds, (progress, marked))).unwrap();
    [header, &Sha256::digest(&body)[..], &body].concat()
}

#[test]
fn a_checkpoint_of_a_law_that_has_changed_keeps_its_steps_and_starts_again() {
    let sandbox = stored("format-1-cracked");
    let checkpoint = std::fs::read(sandbox.path("interrupted/checkpoint.bin")).unwrap();
    sandbox.write("interrupted/checkpoint.bin", mark_law_version(&checkpoint, 0));
    let stored_steps = soffit::read_curve(sandbox.path("interrupted")).unwrap();
    let output = sandbox.ok(&["run", "model.toml", "--out", "interrupted", "--resume", "-q"]);
    assert!(output.contains("the law `total-strain` has changed") && output.contains("`earlier-1`"), "{output}");

    assert_eq!(soffit::read_curve(sandbox.path("interrupted/earlier-1")).unwrap(), stored_steps);
    sandbox.ok(&["report", "interrupted/earlier-1"]);
    let fresh = run_model(&Model::load(sandbox.path("model.toml"), &[]).unwrap()).steps;
    assert_eq!(soffit::read_curve(sandbox.path("interrupted")).unwrap(), fresh);
    let summary = Summary::read(sandbox.path("interrupted")).unwrap();
    assert_eq!(summary.warning_details[0].code, soffit::WarningCode::Restarted);
}

#[test]
fn a_checkpoint_of_format_1_whose_bars_now_slip_keeps_its_steps_and_starts_again() {
    let sandbox = stored("format-1-lapped");
    let stored_steps = soffit::read_curve(sandbox.path("interrupted")).unwrap();
    let output = sandbox.ok(&["run", "model.toml", "--out", "interrupted", "--resume", "-q"]);
    assert!(output.contains("the law `bond` has changed") && output.contains("mode: anchorage"), "{output}");
    assert_eq!(soffit::read_curve(sandbox.path("interrupted/earlier-1")).unwrap(), stored_steps);
}

#[test]
fn the_result_of_an_import_of_format_1_still_belongs_to_its_file() {
    let sandbox = stored("format-1-import");
    let resume = ["run", "beam.dat", "--out", "result", "--resume", "-q"];
    let before = sandbox.read("result/summary.json");
    assert!(sandbox.ok(&resume).contains("another build of Soffit made this result"));
    assert_eq!(sandbox.read("result/summary.json"), before);
    let summary = Summary::read(sandbox.path("result")).unwrap();
    assert_eq!(summary.stop_reason, None);
    assert_eq!(summary.warning_details[0].text, summary.warnings[0]);

    sandbox.write("beam.dcf", "*NONLIN\nEXECUT\nLOAD STEPS EXPLIC SIZES 0.5\n*END");
    assert!(sandbox.soffit(&resume).err.contains("the model has changed"));
}
