//! `summary.json`: the result of a run in a few numbers.

use std::path::Path;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{FORMAT, SUMMARY, write_atomically};
use crate::analysis::{EarlyFailure, Outcome, Peak, SectionForces, Status, Step};
use crate::assess::Omission;
use crate::capacity::Capacity;
use crate::error::{AtPath, Error, Origin};
use crate::model::{Model, Parameter};
use crate::trust::{Family, SimilarTests};
use crate::verdict::{CapacityBasis, FailureMode, StopReason};
use crate::warning::{Warning, WarningCode};

/// The result of a run. Forces are in N and lengths in mm.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the result folder's layout.
    pub format: u32,
    /// The version of Soffit that wrote it.
    pub version: String,
    /// A hash of the source of that Soffit. It is empty in results that were written without one.
    #[serde(default)]
    pub build: String,
    /// The model's title.
    pub title: String,
    /// The SHA-256 of the resolved model and of the files that it reads.
    pub model_hash: String,
    /// How the run ended.
    pub status: Status,
    /// Why it ended. It is `None` while the run goes on, and in results that were written without a reason.
    #[serde(default)]
    pub stop_reason: Option<StopReason>,
    /// Whether every phase was linear, so that the peak is just the load applied.
    pub linear: bool,
    /// The number of nodes.
    pub nodes: usize,
    /// The number of elements, without embedded steel and springs.
    pub elements: usize,
    /// The number of unknowns that supports and tyings leave, in the last phase.
    pub dofs: usize,
    /// The number of converged steps.
    pub steps: usize,
    /// All iterations, those of rejected steps included.
    pub iterations: usize,
    /// All factorisations of the stiffness matrix.
    pub factorisations: usize,
    /// The steps that were accepted before the history of their cracks had been shown to settle.
    #[serde(default)]
    pub unsettled_steps: usize,
    /// The time taken.
    pub wall_seconds: f64,
    /// The largest residual of any step.
    pub max_residual: f64,
    /// The highest load.
    pub peak: Peak,
    /// What that load rests on. It is `None` in results that were written without a basis.
    #[serde(default)]
    pub capacity_basis: Option<CapacityBasis>,
    /// The sizes of the other loads that earlier phases leave on, summed. They are no part of the peak.
    #[serde(default)]
    pub earlier_load: f64,
    /// Set if the structure does not carry those loads. The peak's load is then 0.
    #[serde(default)]
    pub early_failure: Option<EarlyFailure>,
    /// How the structure failed.
    pub failure_mode: FailureMode,
    /// The observations that the mode rests on.
    pub evidence: Vec<String>,
    /// The laboratory tests that resemble this model and its failure. It is `None` for bending, and wherever else
    /// no tests were set aside.
    #[serde(default)]
    pub similar_tests: Option<SimilarTests>,
    /// The first step with a crack.
    pub first_crack_step: Option<usize>,
    /// The first step with yielded steel.
    pub first_yield_step: Option<usize>,
    /// The characteristic width in mm of the widest crack that bars cross, at the end of each phase that reaches its
    /// factor with cracks and without yield.
    #[serde(default, with = "as_pairs")]
    pub service_crack_widths: Vec<(String, f64)>,
    /// The monitors in the last step.
    #[serde(with = "as_pairs")]
    pub monitors: Vec<(String, f64)>,
    /// The model's parameters.
    #[serde(with = "as_pairs")]
    pub parameters: Vec<(String, Parameter)>,
    /// The forces across each section: at the peak, at a moving load's worst position, or else in the last step.
    pub sections: Vec<SectionForces>,
    /// What codes and closed-form models give, if the model has an `[assessment]`.
    pub capacities: Vec<Capacity>,
    /// The methods of the `[assessment]` that give no capacity, and why.
    #[serde(default)]
    pub omitted: Vec<Omission>,
    /// What to know before trusting the result.
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its place in the input.
    #[serde(default)]
    pub warning_details: Vec<Warning>,
}

/// A JSON object, in its order.
mod as_pairs {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<T: Serialize, S: Serializer>(pairs: &[(String, T)], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
    }

    pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<(String, T)>, D::Error> {
        Ok(super::IndexMap::<String, T>::deserialize(deserializer)?.into_iter().collect())
    }
}

impl Summary {
    /// The summary of a run that has not taken a step.
    pub(crate) fn new(model: &Model) -> Self {
        Self {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            build: env!("SOFFIT_BUILD").into(),
            title: model.title.clone(),
            model_hash: model.source.hash.clone(),
            status: Status::Interrupted,
            stop_reason: None,
            linear: model.is_linear(),
            nodes: model.mesh.nodes.len(),
            elements: model.mesh.cells.len(),
            dofs: 0,
            steps: 0,
            iterations: 0,
            factorisations: 0,
            wall_seconds: 0.0,
            max_residual: 0.0,
            peak: Peak::default(),
            capacity_basis: Some(CapacityBasis::NotReached),
            earlier_load: 0.0,
            early_failure: None,
            unsettled_steps: 0,
            failure_mode: FailureMode::Undetermined,
            evidence: Vec::new(),
            similar_tests: None,
            service_crack_widths: Vec::new(),
            first_crack_step: None,
            first_yield_step: None,
            monitors: Vec::new(),
            parameters: model.parameters.clone().into_iter().collect(),
            sections: Vec::new(),
            capacities: Vec::new(),
            omitted: Vec::new(),
            warnings: model.warnings().to_vec(),
            warning_details: model.warning_details().to_vec(),
        }
    }

    pub(crate) fn update(&mut self, model: &Model, outcome: Outcome, steps: &[Step], seconds: f64) {
        let last = steps.last().map_or(&[][..], |step| &step.monitors);
        self.monitors = model.monitors.iter().map(|monitor| monitor.name.clone()).zip(last.iter().copied()).collect();
        self.sections = outcome.sections;
        self.dofs = outcome.unknowns;
        self.earlier_load = outcome.earlier_load;
        self.early_failure = outcome.early_failure;
        self.unsettled_steps = outcome.unsettled_steps;
        self.max_residual = steps.iter().map(|step| step.residual).fold(0.0, f64::max);
        self.status = outcome.status;
        self.stop_reason = outcome.stop_reason;
        self.peak = outcome.peak;
        self.capacity_basis = Some(outcome.basis);
        self.failure_mode = outcome.mode;
        self.evidence = outcome.evidence;
        let family = outcome.mode.may_rest_on_concrete().then(|| Family::of(model)).flatten();
        self.similar_tests = family.map(Family::tests);
        self.service_crack_widths = outcome.service_crack_widths;
        self.steps = steps.len();
        self.iterations = outcome.iterations;
        self.factorisations = outcome.factorisations;
        self.wall_seconds = seconds;
        self.first_crack_step = outcome.first_crack;
        self.first_yield_step = outcome.first_yield;
        self.warning_details = [&outcome.warnings, model.warning_details()].concat();
        self.warnings = self.warning_details.iter().map(|warning| warning.text.clone()).collect();
    }

    /// Puts a warning before the others.
    pub(crate) fn warn(&mut self, warning: Warning) {
        self.warnings.insert(0, warning.text.clone());
        self.warning_details.insert(0, warning);
    }

    /// Whether the program that is running wrote it.
    pub(crate) fn is_of_this_build(&self) -> bool {
        self.version == env!("CARGO_PKG_VERSION") && self.build == env!("SOFFIT_BUILD")
    }

    /// The last value of a monitor.
    pub fn monitor(&self, name: &str) -> Option<f64> {
        self.monitors.iter().find(|monitor| monitor.0 == name).map(|monitor| monitor.1)
    }

    /// Reads the summary of a result folder.
    ///
    /// # Errors
    /// [`Error::Storage`] if there is none, or if a newer Soffit wrote it in a newer format.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let mut summary: Self = super::read_versioned(&folder.as_ref().join(SUMMARY))?;
        if summary.warning_details.is_empty() {
            let without_code = |text: &String| Warning::about(&Origin::default(), WarningCode::Other, text);
            summary.warning_details = summary.warnings.iter().map(without_code).collect();
        }
        Ok(summary)
    }

    pub(crate) fn write(&self, folder: &Path) -> Result<(), Error> {
        let path = folder.join(SUMMARY);
        write_atomically(&path, (serde_json::to_string_pretty(self).at_path(&path)? + "\n").as_bytes(), false)
    }
}
