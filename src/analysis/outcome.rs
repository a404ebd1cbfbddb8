//! Gathers the facts of an analysis, and asks the verdict for its capacity and mode.

use serde::{Deserialize, Serialize};

use super::tracker::Tracker;
use super::{Analysis, EarlyFailure};
use crate::model::{Control, Load, Phase, Until};
use crate::numbers::kilonewtons;
use crate::verdict::capacity::{PhaseFacts, capacity};
use crate::verdict::curve::BREAKING;
use crate::verdict::mode::{self, FailureFacts};
use crate::verdict::stop::FailureRule;
use crate::verdict::{CapacityBasis, FailureMode, Mark, StopReason, cautions};
use crate::warning::{Warning, WarningCode};

/// In mm. A narrower crack counts as closed.
const HAIRLINE: f64 = 0.005;

/// How an analysis ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// It did what the model asked.
    Completed,
    /// It could not go on before that. The steps up to there are in equilibrium.
    NotConverged,
    /// It was stopped from outside, or is still running.
    Interrupted,
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Completed => "completed",
            Self::NotConverged => "not-converged",
            Self::Interrupted => "interrupted",
        })
    }
}

/// The highest value of the stepped load.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Peak {
    /// In N, for the whole structure. Loads of earlier phases are not part of it.
    pub load: f64,
    /// The step that reached it.
    pub step: usize,
    /// Whether later steps show the load falling or level. If not, it is a lower bound.
    pub confirmed: bool,
}

pub(crate) struct Outcome {
    pub status: Status,
    pub stop_reason: Option<StopReason>,
    pub peak: Peak,
    pub basis: CapacityBasis,
    pub mode: FailureMode,
    pub evidence: Vec<String>,
    pub earlier_load: f64,
    pub early_failure: Option<EarlyFailure>,
    pub unsettled_steps: usize,
    pub first_crack: Option<usize>,
    pub first_yield: Option<usize>,
    pub service_crack_widths: Vec<(String, f64)>,
    pub warnings: Vec<Warning>,
    pub sections: Vec<super::SectionForces>,
    pub unknowns: usize,
    pub iterations: usize,
    pub factorisations: usize,
}

impl Analysis<'_> {
    /// The phase that holds the peak: of those that step the decisive load, the highest.
    /// Before that load, it is the present phase.
    pub(super) fn judged_phase(&self) -> Option<usize> {
        let phases = &self.model.phases;
        let trackers = &self.progress.trackers;
        if self.is_before_decisive_load() {
            return trackers.iter().rposition(|tracker| !tracker.marks.is_empty());
        }
        let load = self.model.decisive_load()?;
        let height = |index: &usize| {
            trackers[*index].peak().load.abs() * if phases[*index].until == Until::Failure { 1.001 } else { 1.0 }
        };
        (0..trackers.len())
            .filter(|&index| phases[index].load == Some(load))
            .max_by(|a, b| height(a).total_cmp(&height(b)))
    }

    pub fn outcome(&self) -> Outcome {
        let model = self.model;
        let progress = &self.progress;
        let first = |reached: fn(&Mark) -> bool| {
            progress.trackers.iter().flat_map(|tracker| &tracker.marks).find(|mark| reached(mark)).map(|mark| mark.step)
        };
        let mut outcome = Outcome {
            status: self.status(),
            stop_reason: progress.stopped,
            peak: Peak::default(),
            basis: CapacityBasis::NotReached,
            mode: FailureMode::Undetermined,
            evidence: Vec::new(),
            earlier_load: self.earlier_load(),
            early_failure: self.early_failure(),
            unsettled_steps: progress.effort.unsettled_steps,
            first_crack: first(|mark| mark.crack_width > 0.0),
            first_yield: first(|mark| mark.plastic_strain > 0.0),
            service_crack_widths: self.service_crack_widths(),
            warnings: progress.stopped.and_then(|stop| self.explain(stop)).into_iter().collect(),
            sections: progress.profiles.iter().map(|profile| profile.forces.clone()).collect(),
            unknowns: self.system.constraints.unknowns(),
            iterations: progress.effort.iterations,
            factorisations: progress.effort.factorisations,
        };
        outcome.warnings.extend(self.second_order_warning());
        if self.is_before_decisive_load() {
            outcome.peak.step = progress.steps.len();
        } else if let Some(phase) = self.judged_phase() {
            self.judge(&model.phases[phase], &progress.trackers[phase], &mut outcome);
        }
        outcome.warnings.extend(self.unstable_steps());
        outcome.warnings.extend(self.early_rupture(&outcome));
        outcome
    }

    /// At the end of each phase that has reached its factor with its steel elastic.
    fn service_crack_widths(&self) -> Vec<(String, f64)> {
        let progress = &self.progress;
        let finished = progress.phase + usize::from(progress.stopped == Some(StopReason::Target));
        let of_phase = |(phase, tracker): (&Phase, &Tracker)| {
            let end = tracker.last();
            let is_in_service = matches!(phase.until, Until::Factor(_)) && end.plastic_strain == 0.0;
            (is_in_service && end.service_crack_width > HAIRLINE).then(|| (phase.name.clone(), end.service_crack_width))
        };
        self.model.phases.iter().zip(&progress.trackers).take(finished).filter_map(of_phase).collect()
    }

    /// A rupture that the mode and its evidence do not tell of.
    fn early_rupture(&self, outcome: &Outcome) -> Option<Warning> {
        let rupture = self.progress.first_rupture.as_ref()?;
        let is_at_peak = outcome.mode == FailureMode::Rupture && rupture.load > BREAKING * outcome.peak.load;
        let is_told = outcome.peak.confirmed && (rupture.step >= outcome.peak.step || is_at_peak);
        (!is_told).then(|| cautions::of_early_rupture(&rupture.bar, rupture.load, &self.model.phases[rupture.phase]))
    }

    fn status(&self) -> Status {
        // A safety format asks whether the factored loads are carried, and a failure is an answer.
        let failure_is_answer = self.model.has_factored_loads && self.is_before_decisive_load();
        match self.progress.stopped {
            None => Status::Interrupted,
            Some(reason) if reason.completes_phase() => Status::Completed,
            Some(StopReason::FailedBeforeTarget | StopReason::BuckledBeforeTarget) if failure_is_answer => {
                Status::Completed
            }
            Some(_) => Status::NotConverged,
        }
    }

    fn facts_of(&self, phase: &Phase, load: &Load, tracker: &Tracker) -> PhaseFacts {
        let stopped = self.progress.stopped;
        let to_failure = phase.until == Until::Failure;
        // A load that is only ever raised, or is taken off on purpose, says nothing by falling.
        let follows_path = matches!(phase.control, Control::Displacement | Control::ArcLength);
        let can_fall = follows_path || tracker.holds_displacement || !load.displacements.is_empty();
        let first_displacement = tracker.marks.first().map_or(0.0, |mark| mark.control_displacement);
        let is_pushed =
            tracker.last().control_displacement > first_displacement || !matches!(phase.until, Until::Factor(_));
        let can_fail = self.model.large_displacements || self.model.has_inelastic_material();
        PhaseFacts {
            has_limit: can_fail && phase.control != Control::Linear,
            can_show_peak: can_fall && is_pushed,
            is_done: stopped.is_some() && (!to_failure || self.status() == Status::Completed),
            ends_at_failure: to_failure || stopped == Some(StopReason::FailedBeforeTarget),
            may_pull_back: tracker.earlier_load > 0.0 && tracker.holds_displacement,
            bifurcation: tracker.bifurcation,
        }
    }

    /// Fills in the peak, its mode, and the warnings about it.
    fn judge(&self, phase: &Phase, tracker: &Tracker, outcome: &mut Outcome) {
        let model = self.model;
        let load = &model.loads[phase.load.unwrap_or_default()];
        let curve = tracker.whole();
        let limit = capacity(&curve, &self.facts_of(phase, load, tracker), FailureRule::of(model, phase));
        outcome.peak = Peak { load: limit.load, step: limit.step, confirmed: limit.basis.is_confirmed() };
        outcome.basis = limit.basis;
        if limit.basis.is_confirmed() {
            let facts = FailureFacts::measure(model, load, tracker.cells(), self.progress.second_order.loss);
            (outcome.mode, outcome.evidence) = mode::name(&curve, &facts, limit.basis);
        }
        if limit.basis == CapacityBasis::Bifurcation {
            let text = "this is the buckling load of a perfect structure; a real one is crooked and carries less, so model its eccentricity";
            outcome.warnings.push(Warning::about(&phase.origin, WarningCode::Buckling, text));
            return;
        }
        if limit.basis == CapacityBasis::LowerBound {
            let text =
                format!("the peak is not confirmed: {} is a lower bound of the capacity", kilonewtons(limit.load));
            outcome.warnings.push(Warning::about(&phase.origin, WarningCode::UnconfirmedPeak, text));
        }
        outcome.warnings.extend(cautions::of_peak(model, &curve, outcome.mode, &phase.origin));
    }

    fn second_order_warning(&self) -> Option<Warning> {
        let text = match self.progress.repeated {
            Some(reason) => format!(
                "{reason}, so the analysis was repeated with large ones; set large_displacements = true to start with those"
            ),
            None => {
                let reason = self.progress.second_order.reason().filter(|_| !self.model.large_displacements)?;
                format!(
                    "{reason}; this result leaves out second-order effects and is too high, so set large_displacements = true"
                )
            }
        };
        Some(Warning::about(&self.model.origin, WarningCode::SecondOrder, text))
    }

    /// For each phase that went on after the structure had buckled.
    fn unstable_steps(&self) -> impl Iterator<Item = Warning> {
        self.model.phases.iter().zip(&self.progress.trackers).filter_map(|(phase, tracker)| {
            let stable = tracker.bifurcation.filter(|stable| stable.step != tracker.last().step)?;
            let text = format!(
                "the structure buckles in phase `{}`, between {} and the next step; later steps follow an unstable path",
                phase.name,
                kilonewtons(stable.load.abs())
            );
            Some(Warning::about(&phase.origin, WarningCode::Buckling, text))
        })
    }

    fn explain(&self, stop: StopReason) -> Option<Warning> {
        let phase = self.phase();
        let name = &phase.name;
        let step = self.progress.steps.len();
        let text = match stop {
            StopReason::Target
            | StopReason::PastPeak
            | StopReason::ShearCrack
            | StopReason::Collapse
            | StopReason::Bifurcation
            | StopReason::StepCount => return None,
            StopReason::LostEquilibrium if phase.control == Control::Load && !self.tracker().holds_displacement => {
                format!(
                    "equilibrium was lost in phase `{name}` after step {step}. The load may exceed the capacity: control = \"arc-length\" can pass a peak"
                )
            }
            StopReason::LostEquilibrium => format!("equilibrium was lost in phase `{name}` after step {step}"),
            StopReason::LostInChange => format!(
                "equilibrium was lost in phase `{name}`: the structure does not carry its loads after the changes"
            ),
            StopReason::FailedBeforeTarget => {
                format!("the structure failed in phase `{name}` before the load reached its factor")
            }
            StopReason::BuckledBeforeTarget => {
                format!("the structure buckled in phase `{name}`, before the end of its phases")
            }
            StopReason::TooManySteps => format!("phase `{name}` reached `max_steps` before its end"),
            StopReason::NoPeak => {
                format!("phase `{name}` was ended because the load still rose at displacements out of all proportion")
            }
        };
        Some(Warning::about(&phase.origin, WarningCode::EndedEarly, text))
    }
}
