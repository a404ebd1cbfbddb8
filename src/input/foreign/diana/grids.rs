//! Reinforcement grids, as rectangles in planes along the axes.

use glam::DVec3;

use super::tables::Entry;
use super::vector;
use crate::error::{Checked, Origin};
use crate::input::foreign::Translation;
use crate::input::foreign::translation::{Keys, list, quoted, real};
use crate::model::{AXIS_NAMES, Kind, bounds};

/// The share of a grid's size within which two coordinates are the same.
const TOLERANCE: f64 = 1e-5;

/// The area of a flat polygon, or in a plane model the length of a line.
fn extent(points: &[DVec3], kind: Kind) -> f64 {
    if kind != Kind::Spatial {
        return points.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
    }
    points.windows(2).map(|leg| (leg[0] - points[0]).cross(leg[1] - points[0])).sum::<DVec3>().length() / 2.0
}

/// The axis across some pieces and their two far corners, if together they fill one rectangle.
fn rectangle(pieces: &[Vec<DVec3>], kind: Kind) -> Option<(usize, [DVec3; 2])> {
    let [low, high] = bounds(pieces.iter().flatten().copied());
    let (size, axes) = (high - low, 0..kind.dimension());
    let normal = axes.clone().find(|&axis| size[axis] <= TOLERANCE * size.length())?;
    let whole: f64 = axes.filter(|&axis| axis != normal).map(|axis| size[axis]).product();
    let covered: f64 = pieces.iter().map(|piece| extent(piece, kind)).sum();
    ((covered - whole).abs() < 10.0 * TOLERANCE * whole).then_some((normal, [low, high]))
}

/// The keys that give the direction of the grid's own x and y bars.
fn directions(geometry: &Entry, normal: usize, kind: Kind) -> Checked<[Option<Keys>; 2]> {
    let along = usize::from(normal == 0);
    let given = geometry.values.get("XAXIS").map(|line| line.numbers(0)).transpose()?;
    let x = given.map_or(DVec3::AXES[along], |axis| vector(&axis));
    let named = |name: &str| vec![("direction", quoted(name))];
    if kind == Kind::Spatial {
        let angle = x.dot(DVec3::AXES[normal].cross(DVec3::AXES[along])).atan2(x[along]).to_degrees();
        return Ok(
            [0.0, 90.0].map(|more| Some([named(AXIS_NAMES[along]), vec![("angle", real(angle + more))]].concat()))
        );
    }
    // Bars across a model in plane strain never stretch.
    let (within, across) = (Some(named(AXIS_NAMES[along])), (kind == Kind::Axisymmetric).then(|| named("hoop")));
    Ok(if x.z.abs() > x[along].abs() { [across, within] } else { [within, across] })
}

/// The keys of each `[[grids]]` table that one grid becomes, but for its name and material.
pub(super) fn layers(
    pieces: &[Vec<DVec3>],
    geometry: &Entry,
    origin: &Origin,
    to: &mut Translation,
) -> Checked<Vec<Keys>> {
    let thicknesses = match geometry.values.get("THICK").map(|line| line.numbers(0)).transpose()?.as_deref() {
        Some(&[both]) => [both; 2],
        Some(&[x, y]) => [x, y],
        _ => return Err(geometry.origin.error("a grid needs THICK, with one value or two")),
    };
    let apart = || pieces.chunks(1).map(|piece| rectangle(piece, to.kind)).collect();
    let found = rectangle(pieces, to.kind).map(|whole| vec![whole]).or_else(apart);
    let Some(rectangles) = found.filter(|_| to.kind != Kind::PlaneStress) else {
        to.refuse(origin, "a grid in plane stress, or one that is not made of rectangles along the axes");
        return Ok(Vec::new());
    };
    to.note("a grid's THICK is read as its steel along XAXIS and across it, which is not checked against DIANA");
    let mut layers = Vec::new();
    for (normal, [low, high]) in rectangles {
        let span = |axis: usize| {
            let ends = [low, high].map(|corner| to.quantity(corner[axis], 0, 1));
            format!("{} = {}", AXIS_NAMES[axis], if axis == normal { ends[0].clone() } else { list(ends) })
        };
        let at = format!("{{ {} }}", (0..to.kind.dimension()).map(span).collect::<Vec<_>>().join(", "));
        for (keys, thickness) in directions(geometry, normal, to.kind)?.into_iter().zip(thicknesses) {
            let placed = vec![("at", at.clone()), ("area", to.quantity(thickness, 0, 1))];
            layers.extend(keys.filter(|_| thickness != 0.0).map(|keys| [placed, keys].concat()));
        }
    }
    Ok(layers)
}
