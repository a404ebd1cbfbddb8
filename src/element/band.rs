//! The width over which an element smears a crack.

use glam::DVec3;

use crate::shape::Geometry;

/// The element's extent across the crack, times the share of it that softens.
#[derive(Clone)]
pub(super) struct Band {
    corners: Vec<DVec3>,
    /// No direction has a wider band.
    pub largest: f64,
    /// The directions of the mesh, and how much wider the band is halfway between them.
    skew: Option<([DVec3; 3], f64)>,
    /// Of a crack in the plane of the mesh; 0 leaves it to the material.
    pub in_plane: f64,
}

impl Band {
    pub fn new(geometry: &Geometry, share: f64) -> Self {
        let corners: Vec<DVec3> = geometry.corners().iter().map(|corner| *corner * share).collect();
        let largest = corners.iter().flat_map(|a| corners.iter().map(|b| a.distance(*b))).fold(0.0, f64::max);
        Self { corners, largest, skew: None, in_plane: 0.0 }
    }

    /// A crack that runs askew through quadrilaterals or bricks opens more of their points than lie on its path.
    pub fn widened(self, geometry: &Geometry, share: f64) -> Self {
        let jacobian = geometry.jacobian(DVec3::ZERO);
        let axes =
            std::array::from_fn(
                |i| if i < geometry.shape.dimension() { jacobian.col(i).normalize() } else { DVec3::ZERO },
            );
        Self { skew: (share > 0.0).then_some((axes, share)), largest: self.largest * (1.0 + share), ..self }
    }

    /// Of a fibre along x.
    pub fn of_length(length: f64) -> Self {
        Self { corners: vec![DVec3::ZERO, DVec3::X * length], largest: length, skew: None, in_plane: 0.0 }
    }

    pub fn across(&self, normal: DVec3) -> f64 {
        let reach = self.corners.iter().map(|corner| corner.dot(normal));
        let (low, high) = reach.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
        if high - low < 1e-9 * self.largest {
            return self.in_plane;
        }
        let widening = self.skew.map_or(0.0, |(axes, share)| {
            let cosine = axes.iter().map(|axis| axis.dot(normal).abs()).fold(0.0, f64::max);
            share * 2.0 * cosine * (1.0 - cosine * cosine).max(0.0).sqrt()
        });
        (high - low) * (1.0 + widening)
    }
}

#[cfg(test)]
mod tests {
    use glam::DQuat;

    use super::*;
    use crate::shape::Shape;

    #[test]
    fn a_band_widens_with_its_angle_to_the_mesh_however_that_lies() {
        let turn = DQuat::from_rotation_z(0.4);
        let corners = [[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]].map(|[x, y]| turn * DVec3::new(x, y, 0.0));
        let geometry = Geometry::new(Shape::new(2, false, false), corners);
        let band = Band::new(&geometry, 1.0).widened(&geometry, 0.5);
        let diagonal = DVec3::new(1.0, 1.0, 0.0).normalize();
        for (normal, width) in [(DVec3::X, 10.0), (DVec3::Y, 10.0), (diagonal, 15.0 * 2f64.sqrt()), (DVec3::Z, 0.0)] {
            assert!((band.across(turn * normal) - width).abs() < 1e-6);
        }
    }
}
