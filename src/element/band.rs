//! The width over which an element smears a crack.

use glam::DVec3;

use crate::shape::Geometry;

/// The element's extent across the crack, times the share of it that softens.
#[derive(Clone)]
pub(super) struct Band {
    corners: Vec<DVec3>,
    /// No direction has a wider band.
    pub largest: f64,
    /// Of a crack in the plane of the mesh; 0 leaves it to the material.
    pub in_plane: f64,
}

impl Band {
    pub fn new(geometry: &Geometry, share: f64) -> Self {
        let corners: Vec<DVec3> = geometry.corners().iter().map(|corner| *corner * share).collect();
        let largest = corners.iter().flat_map(|a| corners.iter().map(|b| a.distance(*b))).fold(0.0, f64::max);
        Self { corners, largest, in_plane: 0.0 }
    }

    /// Of a fibre along x.
    pub fn of_length(length: f64) -> Self {
        Self { corners: vec![DVec3::ZERO, DVec3::X * length], largest: length, in_plane: 0.0 }
    }

    pub fn across(&self, normal: DVec3) -> f64 {
        let reach = self.corners.iter().map(|corner| corner.dot(normal));
        let (low, high) = reach.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
        if high - low < 1e-9 * self.largest { self.in_plane } else { high - low }
    }
}

#[cfg(test)]
mod tests {
    use glam::DQuat;

    use super::*;
    use crate::shape::Shape;

    #[test]
    fn a_band_is_the_extent_across_its_crack_and_widest_along_the_diagonal() {
        let turn = DQuat::from_rotation_z(0.4);
        let corners = [[0.0, 0.0], [40.0, 0.0], [40.0, 30.0], [0.0, 30.0]].map(|[x, y]| turn * DVec3::new(x, y, 0.0));
        let band = Band::new(&Geometry::new(Shape::new(2, false, false), corners), 0.5);
        let diagonal = DVec3::new(0.8, 0.6, 0.0);
        for (normal, width) in [(DVec3::X, 20.0), (DVec3::Y, 15.0), (diagonal, 25.0), (DVec3::Z, 0.0)] {
            assert!((band.across(turn * normal) - width).abs() < 1e-6);
        }
        assert!((band.largest - 25.0).abs() < 1e-6);
    }
}
