//! The width over which an element smears a crack.

use glam::DVec3;

use crate::shape::Geometry;

/// The element's extent across the crack, times the share of it that softens.
#[derive(Clone)]
pub(super) struct Band {
    corners: Vec<DVec3>,
    pub largest: f64,
}

impl Band {
    pub fn new(geometry: &Geometry, share: f64) -> Self {
        Self {
            corners: geometry.corners().iter().map(|corner| *corner * share).collect(),
            largest: share * geometry.longest_edge(),
        }
    }

    /// Of a fibre along x.
    pub fn of_length(length: f64) -> Self {
        Self { corners: vec![DVec3::ZERO, DVec3::X * length], largest: length }
    }

    /// 0 for a crack in the plane of the mesh.
    pub fn across(&self, normal: DVec3) -> f64 {
        let reach = self.corners.iter().map(|corner| corner.dot(normal));
        let (low, high) = reach.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
        if high - low < 1e-9 * self.largest { 0.0 } else { high - low }
    }
}
