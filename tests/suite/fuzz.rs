//! Seeded mutations of every kind of input. Each must load or be refused, and none may panic.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use soffit::Model;

use crate::common::*;

const SPICES: [&str; 22] = [
    "",
    "0",
    "-1",
    "1e308",
    "1e-308",
    "nan",
    "inf",
    "99999999999999999999",
    "9223372036854775807",
    "4000000000",
    "/",
    "(",
    ")",
    "\"",
    "'",
    "*",
    ",",
    "\n",
    "é",
    "$",
    "[",
    "1-9(0)",
];

fn mutate(bytes: &[u8], random: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.random_range(1..4) {
        let [at, other] = [0; 2].map(|_| random.random_range(0..=bytes.len()));
        let until = |from: usize, ends: fn(&u8) -> bool| {
            from + bytes[from..].iter().position(ends).unwrap_or(bytes.len() - from)
        };
        let (word, line) = (until(at, |byte| !byte.is_ascii_alphanumeric()), until(at, |&byte| byte == b'\n'));
        let (range, new) = match random.random_range(0..12) {
            0 => (at..bytes.len(), Vec::new()),
            1 | 2 => (at..line, Vec::new()),
            3 | 4 => (at..at, bytes[other..until(other, |&byte| byte == b'\n')].to_vec()),
            5 => (at..bytes.len().min(at + 1), vec![random.random()]),
            _ => (at..word, SPICES[random.random_range(0..SPICES.len())].into()),
        };
        bytes.splice(range, new);
    }
    bytes
}

/// `scripts/fuzz` sets more rounds.
fn rounds() -> u64 {
    std::env::var("SOFFIT_FUZZ_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap())
}

#[test]
fn no_mutation_of_an_input_file_makes_a_reader_panic() {
    let rounds = rounds();
    let commands = "*PHASE BEGIN ACTIVE ELEMEN \"Beam\" SUPPOR \"Wall\" END ACTIVE\n*NONLIN\nTYPE GEOMET\nBEGIN EXECUT\nLOAD LOADNR 2 STEPS EXPLIC SIZES 0.5(2)\nITERAT MAXITE 9\nEND EXECUT\n*END";
    let expressions =
        "format = 1\n[parameters]\na = '2 m'\nb = 'max(a / 3, 4e2 mm) ^ 1 + sqrt(25 mm²) * cos(30 deg)'\nw = 'x'
        [assessment]\nd = 'choose(w, x = b - (a - 1.5 m), y = 1)'\nfc = '30 N/mm2'\nrho = '1 %'\nwidth = 'a'";
    let data = |name: &str| std::fs::read(project(name)).unwrap();
    let cases: [(&str, Vec<u8>, &str); 10] = [
        ("model.inp", data("tests/data/bar.inp"), "model.inp"),
        ("model.dat", data("tests/data/beam.dat"), "model.dat"),
        ("column.dat", crate::imports::column("HX24L", crate::imports::ON_FELT).into(), "column.dat"),
        ("model.dcf", commands.into(), "model.dat"),
        ("mesh.msh", data("tests/data/bricks-4.msh"), "prism.toml"),
        ("mesh.msh", data("tests/data/bricks-2-binary.msh"), "prism.toml"),
        ("mesh.msh", data("tests/data/tetrahedra-2.msh"), "prism.toml"),
        ("mesh.msh", data("tests/data/tetrahedra-4-binary.msh"), "prism.toml"),
        ("strip.toml", data("models/strip.toml"), "strip.toml"),
        ("capacity.toml", expressions.into(), "capacity.toml"),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("prism.toml", crate::imports::ON_PRISM).write("model.dcf", commands).write("column.dcf", "*LINSTA");
    for (file, clean, opened) in cases {
        let mut refusals = 0;
        for seed in 0..rounds {
            sandbox.write(file, mutate(&clean, &mut ChaCha8Rng::seed_from_u64(seed)));
            let path = sandbox.path(opened);
            let read = || {
                if opened == "capacity.toml" {
                    soffit::capacities(&path, &[]).is_err()
                } else {
                    Model::load(&path, &[]).is_err()
                }
            };
            refusals += u64::from(std::panic::catch_unwind(read).unwrap_or_else(|_| panic!("{file} with seed {seed}")));
        }
        assert!(0 < refusals && refusals < rounds, "{file}: {refusals} refusals");
        sandbox.write(file, clean);
    }
}

#[test]
fn no_mutation_of_a_table_or_a_study_makes_a_sweep_panic() {
    let table = "Tests of 1992\ncase;h [mm];E (GPa)\n\"a;b\";100;30,5\n# none\nc;1,2e2;31\n";
    let keys = "cases = 'cases.csv'\nmesh_check = true\ntime_limit = '2 min'\n[slurm]\ntime = '1:00:00'\nmax_array = 2";
    let sandbox = crate::sweeps::cantilever(keys);
    sandbox.write("cases.csv", table);
    for file in ["cases.csv", "study.toml"] {
        let (clean, mut refusals) = (sandbox.read(file), 0);
        for seed in 0..rounds() / 4 {
            sandbox.write(file, mutate(clean.as_bytes(), &mut ChaCha8Rng::seed_from_u64(seed)));
            let output = sandbox.soffit(&["sweep", "study.toml", "--slurm", "--print"]);
            assert!(matches!(output.code, 0 | 2), "{file} with seed {seed}: {}", output.err);
            refusals += u64::from(output.code == 2);
        }
        assert!(0 < refusals && refusals < rounds() / 4, "{file}: {refusals} refusals");
        sandbox.write(file, clean);
    }
}
