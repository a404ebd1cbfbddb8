//! Input beyond a limit is refused before it takes much memory.

use crate::common::*;

#[test]
fn every_limit_is_refused_within_half_a_gigabyte() {
    let (sandbox, model, bar) = (Sandbox::new(), text("tests/models/cantilever.toml"), text("tests/data/bar.inp"));
    for (name, megabytes) in [("huge.toml", 33), ("huge.inp", 1001)] {
        std::fs::File::create(sandbox.path(name)).unwrap().set_len(megabytes << 20).unwrap();
    }
    for depth in 0..20 {
        sandbox.write(&format!("deep{depth}.inp"), format!("*INCLUDE, INPUT=deep{}.inp", depth + 1));
        sandbox.write(&format!("wide{depth}.inp"), format!("*INCLUDE, INPUT=wide{}.inp\n", depth + 1).repeat(9));
    }
    let chain: String = (0..5000).map(|link| format!("p{link} = 'p{}'\n", link + 1)).collect();
    let many = (1..=2000).map(|value| value.to_string()).collect::<Vec<_>>().join(", ");
    let block = "[[blocks]]\nfrom = [0, 200]\nto = [9e4, 9e4]\nsize = 10\nthickness = 1\nmaterial = 'concrete'";
    sandbox
        .write("wide12.inp", "")
        .write("model.toml", &model)
        .write("fine.toml", model.clone() + block)
        .write("brackets.toml", edit(&model, "h = 100", &format!("h = '{}1'", "(".repeat(100_000))))
        .write("arrays.toml", format!("format = {}", "[".repeat(100_000)))
        .write("chain.toml", edit(&model, "h = 100", &format!("h = 'p0'\n{chain}p5000 = 100")))
        .write("circle.toml", edit(&model, "h = 100", "h = 'g'\ng = 'h'"))
        .write("range.inp", edit(&bar, "101, 104\n", "1, 99999999999\n"))
        .write("range.dat", edit(&text("tests/data/beam.dat"), "'END'", "'GROUPS'\n1 ALL / 1-900000000 /\n'END'"))
        .write("range.dcf", "*LINSTA")
        .write("mesh.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n900000000000\n1 0 0 0\n$EndNodes\n")
        .write("claims.toml", crate::imports::ON_PRISM)
        .write(
            "study.toml",
            format!("format = 1\nmodel = 'model.toml'\nvary = {{ h = [{many}], 'variant.step_scale' = [{many}] }}"),
        );
    for (command, file, cause) in [
        ("run", "huge.toml", "limit of 32 MB"),
        ("run", "huge.inp", "limit of 1000 MB"),
        ("run", "/dev/zero", "limit of 32 MB"),
        ("run", "deep0.inp", "nest 16 deep"),
        ("run", "wide0.inp", "number 1000"),
        ("run", "fine.toml", "elements"),
        ("run", "brackets.toml", "nest"),
        ("run", "arrays.toml", "arrays.toml:1"),
        ("run", "chain.toml", "100"),
        ("run", "circle.toml", "defined by itself"),
        ("run", "range.inp", "at most 20000000"),
        ("run", "range.dat", "at most 20000000"),
        ("run", "claims.toml", "mesh.msh"),
        ("sweep", "study.toml", "the limit is 1000000"),
    ] {
        let capped = ["-c", "ulimit -v 500000 && exec \"$@\"", "sh", env!("CARGO_BIN_EXE_soffit"), command, file];
        let output = std::process::Command::new("sh").args(capped).current_dir(sandbox.path("")).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(cause), "{file}: {message:.300}");
    }
}
