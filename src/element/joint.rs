//! Springs and interfaces: a law between displacements and forces, on weighted sums of the former.

use glam::DVec3;

use super::band::Band;
use super::layered::{Layer, Layered, Station};
use super::{Owner, Placed};
use crate::material::{self, StressState};
use crate::model::{Coil, Dof, Law, Life};

fn dofs(coil: &Coil) -> Vec<Dof> {
    let mut dofs: Vec<Dof> = coil.sums.iter().flatten().map(|term| term.0).collect();
    dofs.sort_unstable();
    dofs.dedup();
    dofs
}

/// One element for each run of coils on the same nodes.
pub(super) fn elements(coils: &[Coil], owner: Owner, life: Life) -> impl Iterator<Item = Placed> {
    coils.chunk_by(|a, b| std::sync::Arc::ptr_eq(&a.law, &b.law) && dofs(a) == dofs(b)).map(move |group| {
        let dofs = dofs(&group[0]);
        let station = |coil: &Coil| {
            let mut rows = vec![vec![0.0; dofs.len()]; 3];
            for (row, terms) in rows.iter_mut().zip(&coil.sums) {
                terms.iter().for_each(|&(dof, weight)| row[dofs.partition_point(|other| *other < dof)] += weight);
            }
            let layers = vec![Layer { levers: [1.0, 0.0, 0.0], weight: 1.0 }];
            Station {
                local: DVec3::ZERO,
                frame: DVec3::AXES,
                extent: coil.share,
                rows,
                layers,
                resistances: Vec::new(),
            }
        };
        let material =
            material::points(&Law::Contact((*group[0].law).clone()), StressState::Uniaxial, group.len(), 1.0);
        let element = Layered::<3> {
            stations: group.iter().map(station).collect(),
            penalties: Vec::new(),
            band: Band::of_length(1.0),
            material,
            imposed: 0.0,
        };
        Placed { element: Box::new(element), dofs, owner, life, cell: None, bonded_from: 0 }
    })
}
