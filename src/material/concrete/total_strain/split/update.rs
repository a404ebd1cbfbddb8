//! Brings the history of a point up to a balanced state, and fixes its new cracks.

use glam::DVec3;

use super::balance::{Balanced, Start};
use super::between::is_out_of_plane;
use super::calibration::LEAST_ANGLE_COSINE;
use super::faces::Faces;
use super::{Crack, Damage, SlidingCracks};
use crate::material::concrete::total_strain::axis::CrackSize;
use crate::material::concrete::total_strain::calibration::OPENING_SHARE;
use crate::material::{Point, StressState};
use crate::vector::add_scaled;

impl SlidingCracks {
    pub(super) fn next_damage(&self, point: Point, balanced: &Balanced, old: &Damage) -> Damage {
        let concrete = &balanced.concrete;
        let mut cracks = old.cracks.clone();
        let mut concrete_strain = point.strain;
        for (crack, strains) in cracks.iter_mut().zip(balanced.crack_strains) {
            crack.strains = strains;
            if strains[0] > crack.faces.size.opening {
                crack.faces =
                    crack.faces.resized(self.concrete(), CrackSize { opening: strains[0], ..crack.faces.size });
            }
            for (i, strain) in strains.into_iter().enumerate() {
                add_scaled(&mut concrete_strain, -strain, &crack.mode(i));
            }
        }
        let young = self.concrete().elasticity.young;
        let own_openings = concrete.axes.map(|axis| axis.opening(young));
        let opening_along = |i: usize| {
            let of_crack = |crack: &Crack| crack.strains[0].max(0.0) * crack.normal().dot(concrete.frame[i]).powi(2);
            own_openings[i] + cracks.iter().map(of_crack).sum::<f64>()
        };
        let second_opening = if self.state == StressState::Solid { opening_along(1) } else { 0.0 };
        let lateral_strain = old.lateral_strain.max(opening_along(0).hypot(second_opening));
        let mut new = Damage {
            between: self.matrix(old).advance(concrete, point, lateral_strain),
            cracks,
            start: Start { strain: concrete_strain, stress: balanced.stress },
            frame: concrete.frame.map(|axis| axis.to_array()),
            turning_opening: own_openings[0],
            lateral_strain,
        };
        self.fix_softened_crack(&mut new);
        new
    }

    /// Moves the concrete's own crack to the fixed ones, unless it lies along one of them or there is no room.
    pub(super) fn fix_softened_crack(&self, damage: &mut Damage) {
        let most_cracks = if self.state == StressState::Solid { 3 } else { 2 };
        let size = damage.between.turning.size();
        let normal = DVec3::from(damage.frame[0]);
        let is_opening = size.opening > 0.0 && damage.turning_opening > OPENING_SHARE * size.opening;
        let is_apart = damage.cracks.iter().all(|crack| crack.normal().dot(normal).abs() < LEAST_ANGLE_COSINE);
        if !(is_opening && is_apart && damage.cracks.len() < most_cracks && self.law.has_set(&damage.between.turning)) {
            return;
        }
        let faces = Faces::new(self.concrete(), self.law.strength(size.band, &damage.between.turning), size);
        let crack = Crack { axes: damage.frame, faces, strains: [damage.turning_opening, 0.0, 0.0] };
        add_scaled(&mut damage.start.strain, -damage.turning_opening, &crack.mode(0));
        damage.cracks.push(crack);
        damage.between.turning.forget_crack();
        damage.turning_opening = 0.0;
    }

    /// Its width and its normal.
    pub(super) fn widest_crack(&self, balanced: &Balanced, damage: &Damage) -> (f64, DVec3) {
        let fixed = damage.cracks.iter().map(|crack| (crack.faces.size.width_at(crack.strains[0]), crack.normal()));
        let turning = (damage.between.turning.size().width_at(damage.turning_opening), damage.frame[0].into());
        let out_of_plane = is_out_of_plane(self.state, 2).then(|| {
            let opening = balanced.concrete.axes[2].opening(self.concrete().elasticity.young);
            (damage.between.out_of_plane.size().width_at(opening), DVec3::Z)
        });
        let wider = |widest: (f64, DVec3), other: (f64, DVec3)| if other.0 > widest.0 { other } else { widest };
        fixed.chain([turning]).chain(out_of_plane).fold((0.0, DVec3::ZERO), wider)
    }
}
