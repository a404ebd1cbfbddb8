//! Keeps a linear element with one integration point from deforming without strain.

use faer::{Mat, MatMut};

use super::{Element, Report, Sample, Scratch};
use crate::material::{MaterialPoints, Stiffness, Update};
use crate::vector::add_scaled;

/// The share of the fully integrated element's hourglass stiffness that is kept.
const SHARE: f64 = 0.1;

pub(super) struct Stabilised {
    element: Box<dyn Element>,
    /// It gives no force under any uniform strain or rigid motion.
    matrix: Mat<f64>,
}

impl Stabilised {
    /// `element` has one point; `full` is the same element, fully integrated.
    pub fn new(element: Box<dyn Element>, full: &dyn Element, size: usize) -> Self {
        let [one_point, all_points] = [element.as_ref(), full].map(|element| {
            let mut matrix = Mat::zeros(size, size);
            element.stiffness(&vec![0.0; size], Stiffness::Secant, matrix.as_mut(), &mut Scratch::default());
            matrix
        });
        Self { element, matrix: (all_points - one_point) * SHARE }
    }

    /// The stabilisation fades with the material, so that it carries nothing across an open crack.
    fn share(&self) -> f64 {
        self.element.points().integrity().max(1e-4)
    }
}

impl Element for Stabilised {
    fn force(&self, displacements: &[f64], forces: &mut [f64]) {
        self.element.force(displacements, forces);
        let share = self.share();
        for (column, displacement) in displacements.iter().enumerate() {
            add_scaled(forces, share * displacement, self.matrix.col_as_slice(column));
        }
    }

    fn stiffness(&self, displacements: &[f64], kind: Stiffness, mut matrix: MatMut<f64>, scratch: &mut Scratch) {
        self.element.stiffness(displacements, kind, matrix.as_mut(), scratch);
        let share = self.share();
        faer::zip!(matrix, &self.matrix).for_each(|faer::unzip!(sum, term)| *sum += share * term);
    }

    fn commit(&mut self, displacements: &[f64], update: Update) -> Sample {
        self.element.commit(displacements, update)
    }

    fn report(&self, displacements: &[f64], report: Report) {
        self.element.report(displacements, report);
    }

    fn utilisation(&self, displacements: &[f64]) -> f64 {
        self.element.utilisation(displacements)
    }

    fn impose(&mut self, strain: f64) {
        self.element.impose(strain);
    }

    fn points(&self) -> &dyn MaterialPoints {
        self.element.points()
    }

    fn points_mut(&mut self) -> &mut dyn MaterialPoints {
        self.element.points_mut()
    }
}
