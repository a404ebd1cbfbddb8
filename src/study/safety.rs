//! The safety formats for nonlinear analysis of fib Model Code 2010, 7.11.3.

use schemars::JsonSchema;
use serde::Deserialize;

use super::cases::Case;
use super::ecov::{self, Limit};
use crate::analysis::Status;
use crate::model::Model;
use crate::numbers::{kilonewtons, significant};
use crate::results::Summary;
use crate::trust::{ASSUMED_UNCERTAINTY, Family};

pub(super) const STRENGTHS: &str = "variant.strengths";
pub(super) const EARLIER_LOADS: &str = "variant.earlier_loads";

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Format {
    PartialFactors,
    GlobalResistance,
    Ecov,
}

const GLOBAL_FACTOR: f64 = 1.2;
/// ECOV's factor is known only after its runs. They put these on the earlier loads, to bracket it.
const ECOV_FACTORS: [f64; 3] = [1.0, 1.3, 1.7];

/// One analysis that a format needs.
#[derive(Clone, Copy)]
pub(super) struct Need {
    strengths: &'static str,
    /// The factor on the earlier loads, if the model has any.
    factor: Option<f64>,
}

impl Need {
    fn settings(self) -> Vec<(String, String)> {
        let factor = self.factor.map(|factor| (EARLIER_LOADS.into(), significant(factor, 12)));
        [(STRENGTHS.into(), self.strengths.into())].into_iter().chain(factor).collect()
    }

    pub fn is_met_by(self, case: &Case) -> bool {
        self.settings().iter().all(|(name, value)| case.setting(name) == Some(value))
    }

    /// The loads at which its run failed.
    fn limit(self, summary: Option<&Summary>) -> Result<Limit, String> {
        let factor = self.factor.unwrap_or(1.0);
        let no_peak = || format!("the run with {STRENGTHS} = {} has no confirmed peak", self.strengths);
        let summary = summary.ok_or_else(no_peak)?;
        if summary.earlier_load > 0.0 && self.factor.is_none() {
            return Err("this case has loads in earlier phases and the study's first has none; study them apart".into());
        }
        match &summary.early_failure {
            Some(failure) if summary.earlier_load > 0.0 => {
                Ok(Limit { earlier_factor: factor * failure.carried / summary.earlier_load, stepped: 0.0 })
            }
            Some(_) => Ok(Limit { earlier_factor: 0.0, stepped: 0.0 }),
            None if summary.peak.confirmed && summary.status == Status::Completed => {
                Ok(Limit { earlier_factor: factor, stepped: summary.peak.load })
            }
            None => Err(no_peak()),
        }
    }
}

/// The safety formats of a study.
pub(crate) struct Safety {
    pub formats: Vec<Format>,
    /// The study's own factor, for every kind of failure.
    pub given_uncertainty: Option<f64>,
    /// The largest factor that a failure of the study's model can have. Its runs start before the kind is known.
    pub foreseen_uncertainty: f64,
    /// Whether forces act before the load that goes to failure.
    pub has_earlier_loads: bool,
}

/// What is left for the stepped load, in N.
pub(super) struct Resistance {
    pub load: f64,
    pub model_uncertainty: f64,
    pub working: String,
}

impl Format {
    pub fn name(self) -> &'static str {
        ["partial-factors", "global-resistance", "ecov"][self as usize]
    }
}

/// A load of no size counts too, since a study may vary it.
pub(super) fn has_earlier_loads(model: &Model) -> bool {
    model.earlier_loads().iter().map(|earlier| &model.loads[earlier.load]).any(|load| {
        let is_imposed = !load.strains.is_empty() || !load.displacements.is_empty();
        !load.forces.is_empty() || !is_imposed
    })
}

pub(super) fn foreseen_uncertainty(model: &Model) -> f64 {
    Family::of(model).map_or(ASSUMED_UNCERTAINTY, |family| family.tests().model_uncertainty.max(ASSUMED_UNCERTAINTY))
}

impl Safety {
    /// The model uncertainty factor that the runs put on the earlier loads.
    pub(super) fn on_earlier_loads(&self) -> f64 {
        self.given_uncertainty.unwrap_or(self.foreseen_uncertainty)
    }

    /// The largest factor among the kinds of failure that the runs have shown.
    fn uncertainty(&self, runs: &[Option<Summary>]) -> f64 {
        let of_run =
            |run: &Summary| run.similar_tests.as_ref().map_or(ASSUMED_UNCERTAINTY, |tests| tests.model_uncertainty);
        self.given_uncertainty.unwrap_or_else(|| runs.iter().flatten().map(of_run).fold(1.0, f64::max))
    }

    /// A format divides the whole resistance, so its runs carry the earlier loads times its factors.
    pub(super) fn needs(&self, format: Format) -> Vec<Need> {
        let need = |strengths: &'static str, factor: f64| Need {
            strengths,
            factor: self.has_earlier_loads.then_some(factor * self.on_earlier_loads()),
        };
        let ecov_factors = if self.has_earlier_loads { &ECOV_FACTORS[..] } else { &ECOV_FACTORS[..1] };
        match format {
            Format::PartialFactors => vec![need("design", 1.0)],
            Format::GlobalResistance => vec![need("global-resistance", GLOBAL_FACTOR)],
            Format::Ecov => ["mean", "characteristic"]
                .into_iter()
                .flat_map(|strengths| ecov_factors.iter().map(move |&factor| need(strengths, factor)))
                .collect(),
        }
    }

    pub(super) fn cases(&self) -> Vec<Case> {
        let formats = [Format::Ecov, Format::GlobalResistance, Format::PartialFactors].into_iter();
        let needs = formats.filter(|format| self.formats.contains(format)).flat_map(|format| self.needs(format));
        needs.map(|need| Case { settings: need.settings(), ..Case::default() }).collect()
    }

    /// From the summary of each run that the format needs; or why there is no design resistance.
    pub(super) fn resistance(&self, format: Format, runs: &[Option<Summary>]) -> Result<Resistance, String> {
        let needs = self.needs(format);
        let limits =
            needs.iter().zip(runs).map(|(need, run)| need.limit(run.as_ref())).collect::<Result<Vec<_>, _>>()?;
        let model_uncertainty = self.uncertainty(runs);
        if self.has_earlier_loads && model_uncertainty > self.on_earlier_loads() {
            return Err(format!(
                "this case needs a model uncertainty factor of {model_uncertainty:.2}, which is more than the study's first; study them apart, or give `model_uncertainty`"
            ));
        }
        let (limit, factor) = match format {
            Format::PartialFactors => (limits[0], 1.0),
            Format::GlobalResistance => (limits[0], GLOBAL_FACTOR),
            Format::Ecov => {
                let (mean, characteristic) = limits.split_at(limits.len() / 2);
                ecov::design_point(mean, characteristic, self.has_earlier_loads, model_uncertainty)?
            }
        };
        let whole_factor = factor * model_uncertainty;
        let earlier_load = runs[0].as_ref().map_or(0.0, |run| run.earlier_load) / needs[0].factor.unwrap_or(1.0);
        let factors = format!(
            "with {} strengths, over {factor:.3} for resistance and {:.2} for model uncertainty",
            needs[0].strengths, model_uncertainty
        );
        let mut resistance = if limit.stepped > 0.0 {
            let mut working = format!("{} {factors}", kilonewtons(limit.stepped));
            if earlier_load > 0.0 {
                working += &format!("; the {} of earlier phases act times those factors", kilonewtons(earlier_load));
            }
            Resistance { load: limit.stepped / whole_factor, model_uncertainty, working }
        } else {
            let carried = limit.earlier_factor * earlier_load;
            let working = format!(
                "the structure fails the check under the {} of earlier phases alone: it carries {} of such loads {factors}",
                kilonewtons(earlier_load),
                kilonewtons(carried)
            );
            Resistance { load: (carried / whole_factor - earlier_load).min(0.0), model_uncertainty, working }
        };
        if runs.iter().flatten().any(|run| !run.warnings.is_empty()) {
            resistance.working += "; its runs have warnings, in results.csv";
        }
        Ok(resistance)
    }
}
