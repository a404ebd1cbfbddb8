//! The elements of a model, with the loops over those that are present.

use faer::MatMut;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::element::{self, Element, Owner, Sample, Scratch};
use crate::material::concrete::gauge::{self, CrackGauge, CrackedCell};
use crate::material::{Stiffness, Update};
use crate::model::{ActivePhases, CellId, Control, DofId, DofTable, Model, ti_vec};

/// The fewest elements that are worth handing to another thread.
const BATCH: usize = 16;

pub(super) struct Member {
    element: Box<dyn Element>,
    pub dofs: Vec<DofId>,
    pub owner: Owner,
    active: ActivePhases,
    pub cell: Option<CellId>,
    bonded_from: usize,
    gauge: Option<CrackGauge>,
    /// A tendon in its duct pulls with its imposed strain alone.
    is_loose: bool,
    /// The displacements at which it joined the structure, free of stress.
    stress_free: Vec<f64>,
    forces: Vec<f64>,
}

impl Member {
    fn own<'a>(&self, displacements: &[f64], local: &'a mut Vec<f64>) -> &'a [f64] {
        local.clear();
        if self.is_loose {
            local.resize(self.dofs.len(), 0.0);
            return local;
        }
        local.extend(self.dofs.iter().map(|&dof| displacements[dof]));
        for (value, stress_free) in local.iter_mut().zip(&self.stress_free) {
            *value -= stress_free;
        }
        local
    }

    pub fn stiffness(
        &self,
        displacements: &[f64],
        kind: Stiffness,
        matrix: MatMut<f64>,
        room: &mut (Vec<f64>, Scratch),
    ) {
        if !self.is_loose {
            self.element.stiffness(self.own(displacements, &mut room.0), kind, matrix, &mut room.1);
        }
    }

    fn cracked_cell(&self, model: &Model) -> Option<CrackedCell> {
        let gauge = self.gauge?;
        let points = self.element.points();
        let cracks = Some(points.cracks()).filter(|cracks| !cracks.is_empty())?;
        CrackedCell::new(&model.mesh.geometry(self.cell?), points.count(), cracks, gauge)
    }

    pub fn report(&self, displacements: &[f64], report: element::Report) {
        self.element.report(self.own(displacements, &mut Vec::new()), report);
    }
}

/// What a checkpoint keeps of an element.
#[derive(Serialize, Deserialize)]
pub(crate) struct SavedMember {
    stress_free: Vec<f64>,
    #[serde(with = "serde_bytes")]
    history: Vec<u8>,
    /// The name and version of the law that wrote the history. Without them, it is version 1 of the element's first law.
    #[serde(default)]
    law: Option<(String, u32)>,
}

/// Why the saved elements cannot be taken up.
pub(crate) enum Unrestorable {
    /// The law of this name is not the one that wrote them.
    LawChanged(String),
    /// They are not those of this structure.
    Foreign,
}

pub(crate) struct Structure {
    pub layout: DofTable,
    pub(super) members: Vec<Member>,
    /// Those of later phases.
    waiting: Vec<Member>,
}

impl Structure {
    /// A structure to which no phase has added anything yet.
    pub fn new(model: &Model) -> Self {
        let layout = model.layout();
        let waiting = element::build(model).into_iter().map(|placed: element::Placed| Member {
            element: placed.element,
            dofs: placed.dofs.iter().map(|&dof| layout.index(dof)).collect(),
            owner: placed.owner,
            active: placed.active,
            cell: placed.cell,
            bonded_from: placed.bonded_from,
            gauge: placed.gauge,
            is_loose: false,
            stress_free: Vec::new(),
            forces: vec![0.0; placed.dofs.len()],
        });
        Self { layout, members: Vec::new(), waiting: waiting.collect() }
    }

    /// The same with every material elastic, and with small displacements.
    pub fn elastic(model: &Model) -> Self {
        let mut elastic = model.clone();
        elastic.large_displacements = false;
        for phase in &mut elastic.phases {
            phase.control = Control::Linear;
        }
        Self::new(&elastic)
    }

    /// Takes out and puts in the elements that a phase changes.
    pub fn enter(&mut self, phase: usize, displacements: &[f64]) {
        self.members.retain(|member| member.active.includes(phase));
        self.members.extend(self.waiting.extract_if(.., |member| member.active.includes(phase)));
        for member in &mut self.members {
            member.is_loose = phase < member.bonded_from;
            if phase > 0 && phase == member.active.first.max(member.bonded_from) {
                member.stress_free = member.dofs.iter().map(|&dof| displacements[dof]).collect();
            }
        }
    }

    /// Whether an element that is present moves each degree of freedom.
    pub fn used_dofs(&self) -> Vec<bool> {
        let mut used = vec![false; self.layout.size()];
        for member in &self.members {
            // A tendon that is being stressed has a force that its slip does not change.
            let is_moved = |dof: &&DofId| !member.is_loose || self.layout.freedom(**dof).nodal().is_some();
            for &dof in member.dofs.iter().filter(is_moved) {
                used[dof] = true;
            }
        }
        used
    }

    /// The internal forces. They are summed in a fixed order, so threads do not change them.
    pub fn forces(&mut self, displacements: &[f64], forces: &mut [f64]) {
        self.members.par_iter_mut().with_min_len(BATCH).for_each_init(Vec::new, |local, member| {
            member.forces.fill(0.0);
            member.element.force(member.own(displacements, local), &mut member.forces);
        });
        forces.fill(0.0);
        for member in &self.members {
            for (&dof, force) in member.dofs.iter().zip(&member.forces) {
                forces[dof] += force;
            }
        }
    }

    /// The degrees of freedom and internal forces of each element that `is_wanted` accepts by the former.
    /// Springs to the ground are left out.
    pub fn member_forces(
        &self,
        displacements: &[f64],
        is_wanted: impl Fn(&[DofId]) -> bool + Sync,
    ) -> Vec<(&[DofId], Vec<f64>)> {
        let members = self.members.par_iter().with_min_len(BATCH);
        let wanted = members.filter(|member| !matches!(member.owner, Owner::Support(_)) && is_wanted(&member.dofs));
        wanted
            .map_init(Vec::new, |local, member| {
                let mut forces = vec![0.0; member.dofs.len()];
                member.element.force(member.own(displacements, local), &mut forces);
                (&member.dofs[..], forces)
            })
            .collect()
    }

    /// The forces of the springs to the ground on the structure, as of the last call of `forces`:
    /// each with its support and degree of freedom.
    pub fn ground_forces(&self) -> impl Iterator<Item = (usize, DofId, f64)> {
        let grounded = self.members.iter().filter_map(|member| match member.owner {
            Owner::Support(support) => Some((support, member)),
            _ => None,
        });
        grounded.flat_map(|(support, member)| {
            member.dofs.iter().zip(&member.forces).map(move |(&dof, force)| (support, dof, -force))
        })
    }

    /// Brings what iterations hold constant up to these displacements, until `rewind`.
    pub fn catch_up(&mut self, model: &Model, displacements: &[f64]) {
        self.update(displacements, Update::Provisional);
        self.gauge_cracks(model);
    }

    /// Holds the bands of the cracks that open at these displacements, until `rewind`.
    pub fn pin(&mut self, displacements: &[f64]) {
        self.update(displacements, Update::Pin);
    }

    fn update(&mut self, displacements: &[f64], update: Update) {
        let members = self.members.par_iter_mut().with_min_len(BATCH);
        members.filter(|member| matches!(member.owner, Owner::Part(_))).for_each_init(Vec::new, |local, member| {
            let own = member.own(displacements, local);
            member.element.commit(own, update);
        });
    }

    pub fn rewind(&mut self) {
        for member in self.members.iter_mut() {
            member.element.points_mut().rewind();
        }
    }

    /// Accepts a converged step, and returns the condition of each cell.
    pub fn commit(&mut self, model: &Model, displacements: &[f64]) -> Vec<Sample> {
        let commit = |local: &mut Vec<f64>, member: &mut Member| {
            let own = member.own(displacements, local);
            let sample = member.element.commit(own, Update::Final);
            match member.owner {
                Owner::Reinforcement(index, _) => (member.cell, sample.of_reinforcement(index)),
                Owner::Part(_) | Owner::Spring(_) | Owner::Support(_) => (member.cell, sample),
            }
        };
        let samples: Vec<_> = self.members.par_iter_mut().with_min_len(BATCH).map_init(Vec::new, commit).collect();
        self.gauge_cracks(model);
        let mut cells = ti_vec![Sample::default(); model.mesh.cells.len()];
        for (cell, sample) in samples {
            if let Some(cell) = cell {
                cells[cell].merge(&sample);
            }
        }
        cells.into()
    }

    /// Tells each crack that is opening how wide it is, with its neighbours.
    fn gauge_cracks(&mut self, model: &Model) {
        let members = self.members.par_iter_mut().with_min_len(BATCH);
        let (cells, members): (Vec<_>, Vec<_>) =
            members.filter_map(|member| Some((member.cracked_cell(model)?, member))).unzip();
        members.into_par_iter().zip(gauge::widths(&cells, &model.mirrors)).for_each(|(member, widths)| {
            for (crack, width) in widths.iter() {
                member.element.points_mut().widen(crack, *width);
            }
        });
    }

    /// The largest elastic stress that `increment` alone causes, over the elastic limit.
    pub fn utilisation(&self, increment: &[f64]) -> f64 {
        let of_member = |member: &Member| {
            member.element.utilisation(&member.dofs.iter().map(|&dof| increment[dof]).collect::<Vec<_>>())
        };
        self.members.par_iter().with_min_len(BATCH).map(of_member).reduce(|| 0.0, f64::max)
    }

    pub fn impose(&mut self, strain: impl Fn(Owner) -> f64, prestrain: impl Fn(usize) -> f64) {
        for member in self.members.iter_mut() {
            member.element.impose(strain(member.owner));
            if let Owner::Reinforcement(index, _) = member.owner {
                member.element.prestress(prestrain(index));
            }
        }
    }

    pub fn save(&self) -> Vec<SavedMember> {
        let save = |member: &Member| {
            let points = member.element.points();
            let format = points.format();
            let law = Some((format.law.into(), format.version));
            SavedMember { stress_free: member.stress_free.clone(), history: points.save(), law }
        };
        self.members.iter().map(save).collect()
    }

    pub fn restore(&mut self, saved: Vec<SavedMember>) -> Result<(), Unrestorable> {
        // Bars that cross an interface have springs, which a checkpoint without the names of its laws lacks.
        if saved.len() < self.members.len() && saved.iter().all(|member| member.law.is_none()) {
            return Err(Unrestorable::LawChanged("contact".into()));
        }
        if saved.len() != self.members.len() {
            return Err(Unrestorable::Foreign);
        }
        for (member, saved) in self.members.iter_mut().zip(saved) {
            let points = member.element.points_mut();
            let format = points.format();
            let (law, version) = saved.law.unwrap_or_else(|| (format.first_law().into(), 1));
            if law != format.law || version != format.version {
                return Err(Unrestorable::LawChanged(law));
            }
            points.restore(&saved.history).ok_or(Unrestorable::Foreign)?;
            member.stress_free = saved.stress_free;
        }
        Ok(())
    }
}
