//! Studies on a cluster: results of other builds, time limits, Slurm's commands, and file systems without locks.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use soffit::{Status, Summary};

use crate::common::*;
use crate::promises::stored;
use crate::sweeps::{cantilever, column, study};

const OTHER_BUILD: &str = "another build of Soffit";

fn sweep(sandbox: &Sandbox, flags: &[&str]) -> Output {
    sandbox.soffit(&[&["sweep", "study.toml", "--quiet"], flags].concat())
}

fn output_of(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Output { code: output.status.code().unwrap(), out, err }
}

/// Makes a result that of another build, which found a load of 1 N.
fn forge(sandbox: &Sandbox, folder: &str) {
    let file = format!("{folder}/summary.json");
    let mut summary: serde_json::Value = serde_json::from_str(&sandbox.read(&file)).unwrap();
    summary["build"] = "0123".into();
    summary["peak"]["load"] = 1.0.into();
    sandbox.write(&file, summary.to_string());
}

fn is_forged(sandbox: &Sandbox, folder: &str) -> bool {
    Summary::read(sandbox.path(folder)).unwrap().peak.load == 1.0
}

/// Two finished cases, the second from another build.
fn with_a_forged_case() -> Sandbox {
    let sandbox = cantilever("[vary]\nh = [100, 200]");
    assert_eq!(sweep(&sandbox, &[]).err, "");
    forge(&sandbox, "study-results/case-0002");
    sandbox
}

#[test]
fn a_sweep_keeps_the_results_of_another_build_and_says_so() {
    let sandbox = with_a_forged_case();
    for flags in [&[][..], &["--status"], &["--collect"], &["--case", "2"], &["--slurm", "--print"]] {
        let output = sweep(&sandbox, flags);
        assert!(output.code == 0 && output.err.contains(OTHER_BUILD), "{flags:?}: {}", output.err);
    }
    assert_eq!(sweep(&sandbox, &["--case", "1"]).err, "");
    let warned: Vec<bool> = column(&sandbox, "warnings").iter().map(|cell| cell.contains(OTHER_BUILD)).collect();
    assert_eq!(warned, [false, true]);
    assert!(is_forged(&sandbox, "study-results/case-0002"));
}

#[test]
fn a_rerun_replaces_only_the_results_of_other_builds_and_deletes_none() {
    for flags in [&["--rerun"][..], &["--rerun", "--case", "2"]] {
        let sandbox = with_a_forged_case();
        let kept = sandbox.read("study-results/case-0001/summary.json");
        assert_eq!(sweep(&sandbox, flags).code, 0);
        assert_eq!(sweep(&sandbox, &["--collect"]).err, "");
        assert!(!is_forged(&sandbox, "study-results/case-0002"));
        assert_eq!(sandbox.read("study-results/case-0001/summary.json"), kept);
        let hash = Summary::read(sandbox.path("study-results/case-0002")).unwrap().model_hash;
        assert!(is_forged(&sandbox, &format!("study-results/.earlier/{hash}-1")));
    }
}

#[test]
fn a_validation_never_reports_the_result_of_another_build() {
    let sandbox = Sandbox::new();
    let command = ["validate", "strips", "--run", "published", "--only", "simple-beam", "--out", "out"];
    sandbox.soffit(&command);
    let table = sandbox.read("out/results.csv");
    assert!(sandbox.soffit(&command).err.contains("0 to run"));
    forge(&sandbox, "out/case-0001");
    assert!(sandbox.soffit(&command).err.contains("1 to run"));
    assert_eq!(sandbox.read("out/results.csv"), table);
}

#[test]
fn a_task_that_passes_its_time_limit_is_a_row_that_says_so() {
    let sandbox = study(&text("models/disc.toml"), "time_limit = '0.1 s'\n[vary]\nlayers = [20]");
    let output = sweep(&sandbox, &["--case", "1"]);
    assert!(output.code == 1 && output.out.contains("timed-out"), "{}{}", output.out, output.err);
    sweep(&sandbox, &["--collect"]);
    assert_eq!(column(&sandbox, "status"), ["timed-out"]);
    assert_eq!(column(&sandbox, "peak_load"), [""]);

    let sandbox = cantilever("time_limit = '1 h'\n[vary]\nh = [100]");
    assert_eq!(sweep(&sandbox, &["--case", "1"]).code, 0);
}

/// Only a factorisation shows a mechanism.
#[test]
fn the_login_node_leaves_it_to_the_task_to_find_a_mechanism() {
    let sliding = "format = 1\nkind = 'plane-stress'\nparameters.h = 100\nmaterials.m = { model = 'elastic', E = 1000 }
        blocks = [{ from = [0, 0], to = [100, 'h'], size = 50, thickness = 1, material = 'm' }]
        supports = [{ at = { y = 0 }, fix = 'y' }]
        loads = [{ name = 'p', at = { y = 'h' }, force = [0, -1] }]\nphases = [{ load = 'p' }]";
    for limit in ["", "time_limit = '1 h'"] {
        let sandbox = study(sliding, &format!("{limit}\n[vary]\nh = [100]"));
        assert_eq!(sweep(&sandbox, &[]).code, 2);
        assert_eq!(sweep(&sandbox, &["--slurm", "--print"]).code, 0);
        assert!(sweep(&sandbox, &["--status"]).out.contains("1 pending"));
        assert!(sweep(&sandbox, &["--collect"]).out.contains("1 pending"));
        assert!(on_slurm(&sandbox, &["--slurm"]).out.contains("Submitted job 41"));
        let task = sweep(&sandbox, &["--case", "1"]);
        assert!(task.code == 2 && task.err.contains("can move freely"), "{}", task.err);
        sweep(&sandbox, &["--collect"]);
        assert_eq!(column(&sandbox, "status"), ["failed"]);
    }
}

/// Runs a sweep against stand-ins for Slurm's commands, in a shell that is full of their variables.
/// They fail if they see one. The queue is the file `queue`, and its partition is hidden.
fn on_slurm(sandbox: &Sandbox, flags: &[&str]) -> Output {
    for (name, body) in [
        ("sbatch", "cat > \"$root/submitted.sh\"; echo '41 0 PENDING' > \"$root/queue\"; echo 41"),
        ("squeue", "case \" $* \" in *' --all '*) cat \"$root/queue\";; esac"),
        ("scancel", "[ \"$1\" = 41 ] && : > \"$root/queue\""),
    ] {
        let file = format!("bin/{name}");
        let guard = "env | grep -E '^(SBATCH|SQUEUE|SCANCEL)_' >&2 && exit 1";
        sandbox.write(&file, format!("#!/bin/sh\nroot=$(dirname \"$0\")/..\n{guard}\n{body}\n"));
        std::fs::set_permissions(sandbox.path(&file), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let variables = [("SBATCH_ARRAY_INX", "7"), ("SQUEUE_STATES", "RUNNING"), ("SCANCEL_PARTITION", "other")];
    output_of(sandbox.command(&[&["sweep", "study.toml"], flags].concat()).env("PATH", path).envs(variables))
}

#[test]
fn neither_variables_nor_a_hidden_partition_change_or_hide_a_job() {
    let sandbox = cantilever("[vary]\nh = [100]");
    let submitted = on_slurm(&sandbox, &["--slurm"]);
    assert!(submitted.code == 0 && submitted.err.contains("Ignoring SBATCH_ARRAY_INX"), "{}", submitted.err);
    assert!(on_slurm(&sandbox, &["--status"]).out.contains("1 pending in Slurm"));
    assert!(on_slurm(&sandbox, &["--slurm"]).err.contains("is in the queue"));
    assert!(on_slurm(&sandbox, &["--cancel"]).out.contains("Cancelled 1 tasks"));
    assert_eq!(sandbox.read("queue"), "");
}

#[test]
fn a_rerun_on_slurm_submits_the_cases_of_other_builds() {
    let sandbox = with_a_forged_case();
    assert!(on_slurm(&sandbox, &["--slurm", "--rerun", "--print"]).out.contains("cases=(2)"));
    assert!(is_forged(&sandbox, "study-results/case-0002"));
    assert!(on_slurm(&sandbox, &["--slurm", "--rerun"]).out.contains("with 1 cases"));
    assert!(sweep(&sandbox, &["--collect"]).out.contains("1 completed, 1 pending"));
    let task = output_of(Command::new("bash").arg(sandbox.path("submitted.sh")).env("SLURM_ARRAY_TASK_ID", "0"));
    assert_eq!(task.code, 0, "{}", task.err);
    assert!(!is_forged(&sandbox, "study-results/case-0002"));
}

/// A library that is loaded first makes every `flock` fail, and leaves a file to show that it did.
#[test]
#[cfg(target_os = "linux")]
fn runs_resume_and_are_reported_on_a_file_system_without_locks() {
    const SHIM: &str = "#include <errno.h>\n#include <fcntl.h>\n#include <unistd.h>
        int flock(int file, int operation) { close(creat(\"refused\", 0600)); errno = CAUSE; return -1; }";
    for cause in ["ENOLCK", "ENOSYS", "EOPNOTSUPP"] {
        let sandbox = stored("format-1");
        sandbox.write("shim.c", SHIM);
        let mut compiler = Command::new("cc");
        compiler.args(["-shared", "-fPIC", &format!("-DCAUSE={cause}"), "-o", "shim.so", "shim.c"]);
        assert!(compiler.current_dir(sandbox.path("")).status().unwrap().success());
        let without_locks = |arguments: &[&str]| {
            let output = output_of(sandbox.command(arguments).env("LD_PRELOAD", sandbox.path("shim.so")));
            assert_eq!(output.code, 0, "{cause} {arguments:?}: {}", output.err);
            output.err
        };
        without_locks(&["run", "model.toml", "--out", "new"]);
        without_locks(&["report", "new"]);
        without_locks(&["sweep", "study.toml", "--out", "cases"]);
        let progress = without_locks(&["run", "model.toml", "--out", "interrupted", "--resume"]);
        assert!(progress.contains("step 6,") && sandbox.path("interrupted/earlier-1/curve.csv").exists(), "{progress}");
        assert_eq!(Summary::read(sandbox.path("interrupted")).unwrap().status, Status::Completed);
        assert!(sandbox.path("refused").exists());
    }
}
