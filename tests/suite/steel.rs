//! Embedded bars whose elements are held at every node, against closed forms.

use std::f64::consts::TAU;

use crate::common::*;

/// What one bar of 16 mm adds to the force that slides the ends of its element, which is also stretched.
fn dowel_force(kind: &str, length: f64, slip: f64, stretch: f64) -> f64 {
    let (block, bar, up, across) = match kind {
        "3d" => (
            format!("from = [0, 0, 0], to = [{length}, 100, 100], divisions = [1, 1, 1]"),
            format!("[[0, 50, 50], [{length}, 50, 50]]"),
            "z",
            ", { at = { z = [0, 100] }, fix = 'y' }",
        ),
        _ => (
            format!("from = [0, 0], to = [{length}, 100], divisions = [1, 1], thickness = 100"),
            format!("[[0, 50], [{length}, 50]]"),
            "y",
            "",
        ),
    };
    let force = |dowel: f64| {
        let model = format!(
            "format = 1
            kind = '{kind}'
            materials.concrete = {{ model = 'total-strain', fc = 30, dowel = {dowel} }}
            materials.steel = {{ model = 'ideal-plastic', fy = 500, E = 200000 }}
            blocks = [{{ {block}, order = 1, material = 'concrete' }}]
            bars = [{{ points = {bar}, diameter = 16, material = 'steel' }}]
            supports = [{{ at = {{ x = 0 }}, fix = ['x', '{up}'] }}{across}]
            loads = [
              {{ name = 'pull', at = {{ x = {length} }}, displacement = {{ x = {} }} }},
              {{ name = 'slide', at = {{ x = {length} }}, displacement = {{ {up} = {slip} }} }},
            ]
            phases = [{{ load = 'pull', steps = 1 }}, {{ load = 'slide', control = 'load', steps = 4 }}]",
            stretch * length
        );
        run(&model, &[]).steps.last().unwrap().load
    };
    force(1.0) - force(0.0)
}

#[test]
fn a_dowel_reaches_the_strength_of_the_model_code_less_what_tension_takes() {
    let strength = 1.3 * 16.0 * 16.0 * f64::sqrt(30.0 * 500.0);
    for kind in ["plane-stress", "3d"] {
        assert_close(dowel_force(kind, 100.0, 20.0, 1e-6), strength, 0.005);
        assert_close(dowel_force(kind, 100.0, 20.0, 0.6 * 500.0 / 2e5), 0.8 * strength, 0.005);
        assert!(dowel_force(kind, 100.0, 20.0, 0.01).abs() < 1e-6 * strength);
    }
}

#[test]
fn a_dowel_follows_the_slip_and_not_the_size_of_its_element() {
    let at_the_bend = 1.3 * 16.0 * 16.0 * f64::sqrt(30.0 * 500.0 / 2.0);
    for length in [20.0, 200.0] {
        assert_close(dowel_force("plane-stress", length, 1.2, 1e-6), at_the_bend, 0.005);
    }
}

/// A narrow ring of soft filler around a grid, pushed outwards as a whole.
const RING: &str = "format = 1
    kind = 'axisymmetric'
    materials.filler = { model = 'elastic', E = 1e-3, nu = 0 }
    materials.steel = { model = 'elastic', E = 200000 }
    blocks = [{ from = [995, 0], to = [1005, 10], divisions = [1, 1], material = 'filler' }]
    grids = [{ at = { y = 5 }, area = 1, material = 'steel' }]
    supports = [{ at = { y = [0, 10] }, fix = 'y' }]
    loads = [{ name = 'spread', at = { y = [0, 10] }, displacement = { x = 1 } }]
    phases = [{ load = 'spread' }]";

#[test]
fn a_square_mesh_has_three_quarters_of_the_stiffness_of_hoops() {
    let hoops = TAU * 10.0 * 200000.0 / 1000.0;
    let towards = |direction: &str| edit(RING, "area = 1", &format!("area = 1, direction = {direction}"));
    // The mean of cos^4 + sin^4 around the axis is 3/4.
    for (model, share) in [
        (RING.to_string(), 0.75),
        (towards("'square'"), 0.75),
        (towards("['radial', 'hoop']"), 1.0),
        (edit(RING, "format = 1", "format = 1\npreset = 'thesis'"), 1.0),
    ] {
        assert_close(run(&model, &[]).steps.last().unwrap().load, share * hoops, 1e-4);
    }
    for wrong in [towards("['square', 'hoop']"), edit(&towards("'square'"), "at = { y = 5 }", "at = { x = 1000 }")] {
        assert!(refusal(&wrong).contains("`square` stands alone"));
    }
}
