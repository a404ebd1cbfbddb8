//! The statistics of one run of a series, and whether they meet its targets.

use indexmap::IndexSet;

use super::{Compared, Validation};
use crate::numbers::short;
use crate::study::series::{KindOfTable, Run, Target};
use crate::study::statistics::Scatter;
use crate::trust::uncertainty_factor;

/// The targets are for whole series. A part with fewer specimens has its own mean.
const FEWEST_FOR_TARGETS: usize = 30;

pub(super) struct Judgement {
    pub lines: Vec<String>,
    pub is_met: bool,
}

impl Judgement {
    fn require(&mut self, target: String, holds: bool) {
        self.lines.push(format!("target {}: {target}", if holds { "met" } else { "MISSED" }));
        self.is_met &= holds;
    }
}

fn percent(share: f64) -> String {
    format!("{} %", short(100.0 * share))
}

/// Of test over prediction.
fn scatter(group: &[Compared], counts: impl Fn(&Compared) -> bool) -> Option<Scatter> {
    Scatter::of(group.iter().filter(|result| counts(result)).filter_map(Compared::ratio))
}

fn mean_error(group: &[Compared]) -> Option<f64> {
    Some(Scatter::of(group.iter().filter_map(|result| Some(result.error()?.abs())))?.mean)
}

fn ids(group: &[Compared], has: impl Fn(&Compared) -> bool) -> Option<String> {
    let ids: Vec<&str> = group.iter().filter(|result| has(result)).map(|result| result.entry.id.as_str()).collect();
    (!ids.is_empty()).then(|| ids.join(", "))
}

/// The mean ratio of each third, as a trend rises.
fn thirds(group: &[Compared], trend: usize) -> Option<[f64; 3]> {
    let mut pairs: Vec<(f64, f64)> =
        group.iter().filter_map(|result| result.entry.trends[trend].zip(result.ratio())).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let third = |k: usize| {
        let members = &pairs[k * pairs.len() / 3..(k + 1) * pairs.len() / 3];
        Some(Scatter::of(members.iter().map(|&(_, ratio)| ratio))?.mean)
    };
    let varies = pairs.first()?.0 < pairs.last()?.0;
    varies.then_some([third(0)?, third(1)?, third(2)?])
}

fn median(group: &[Compared], trend: usize) -> Option<f64> {
    let mut values: Vec<f64> = group.iter().filter_map(|result| result.entry.trends[trend]).collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

fn of_rows_set_aside(group: &[Compared]) -> Vec<String> {
    let Some(aside) = scatter(group, |result| result.entry.is_set_aside) else { return Vec::new() };
    let factor = uncertainty_factor(aside.mean, aside.cov);
    let others = scatter(group, |result| !result.entry.is_set_aside).map(|others| format!("the other rows: {others}"));
    let own = format!("rows set aside from the calibration: {aside}, for a model uncertainty factor of {factor:.2}");
    std::iter::once(own).chain(others).collect()
}

impl Validation {
    pub(super) fn judge(&self, run: &Run, group: &[Compared], methods: &IndexSet<&String>) -> Judgement {
        let mut judgement = Judgement { lines: self.statistics(group, methods), is_met: true };
        let kind = run.other_tables.iter().find(|kind| self.is_like(kind, group));
        let target = kind.map_or(&run.target, |kind| &kind.target);
        if !self.is_partial || group.len() >= FEWEST_FOR_TARGETS {
            judgement.lines.extend(kind.map(|kind| format!("the targets are those for {}", kind.name)));
            self.judge_whole(target, group, &mut judgement);
        }
        for result in group {
            let against_paper = result.entry.tolerance.map(|tolerance| (tolerance, result.error()));
            let against_test = target.each.map(|tolerance| (tolerance, result.ratio().map(|ratio| 1.0 / ratio - 1.0)));
            for (tolerance, error) in against_paper.into_iter().chain(against_test) {
                let is_within = error.is_some_and(|error| error.abs() <= tolerance);
                judgement.require(format!("{} within {}", result.entry.id, percent(tolerance)), is_within);
            }
        }
        if let Some(lacking) = ids(group, |result| result.predicted.is_none()) {
            judgement.require(format!("a result for every specimen (none for {lacking})"), false);
        }
        let bounds = ids(group, |result| result.is_lower_bound());
        judgement.lines.extend(bounds.map(|bounds| format!("lower bounds, counted as they are: {bounds}")));
        let seconds = Scatter::of(group.iter().filter_map(|result| Some(result.summary.as_ref()?.wall_seconds)));
        judgement.lines.extend(seconds.map(|seconds| format!("{:.1} s a run", seconds.mean)));
        judgement
    }

    fn is_like(&self, kind: &KindOfTable, group: &[Compared]) -> bool {
        kind.median.iter().all(|(name, &[low, high])| {
            let trend = self.series.trends.iter().position(|trend| trend == name);
            trend.and_then(|trend| median(group, trend)).is_some_and(|median| (low..=high).contains(&median))
        })
    }

    fn statistics(&self, group: &[Compared], methods: &IndexSet<&String>) -> Vec<String> {
        let mut lines = Vec::new();
        let counted = scatter(group, |result| !result.entry.is_outlier);
        lines.extend(counted.map(|scatter| format!("test over prediction: {scatter}")));
        if group.iter().any(|result| result.entry.is_outlier) {
            lines.extend(scatter(group, |_| true).map(|scatter| format!("with the outliers (*): {scatter}")));
        }
        lines.extend(of_rows_set_aside(group));
        for method in methods {
            let counted = group.iter().filter(|result| !result.entry.is_outlier);
            let by_code = Scatter::of(counted.filter_map(|result| Some(result.entry.test? / result.by_code(method)?)));
            lines.extend(by_code.map(|scatter| format!("test over {method}: {scatter}")));
        }
        for (trend, name) in self.series.trends.iter().enumerate() {
            let line =
                |[low, middle, high]: [f64; 3]| format!("mean by thirds of {name}: {low:.2}, {middle:.2}, {high:.2}");
            lines.extend(thirds(group, trend).map(line));
        }
        lines.extend(mean_error(group).map(|error| format!("mean difference from the paper: {:.1} %", 100.0 * error)));
        lines
    }

    fn judge_whole(&self, target: &Target, group: &[Compared], judgement: &mut Judgement) {
        let whole = scatter(group, |result| !result.entry.is_outlier);
        if let Some([low, high]) = target.mean {
            let is_within = whole.is_some_and(|whole| (low..=high).contains(&whole.mean));
            judgement.require(format!("mean from {low} to {high}"), is_within);
        }
        if let Some(most) = target.cov {
            judgement.require(format!("CoV at most {most}"), whole.is_some_and(|whole| whole.cov <= most));
        }
        if let Some((most, whole)) = target.thirds.zip(whole) {
            let mut means = (0..self.series.trends.len()).filter_map(|trend| thirds(group, trend)).flatten();
            let are_within = means.all(|mean| (mean / whole.mean - 1.0).abs() <= most);
            judgement.require(format!("each third within {} of the whole", percent(most)), are_within);
        }
        if let Some(least) = target.confirmed {
            let is_confirmed = |result: &&Compared| result.summary.as_ref().is_some_and(|run| run.peak.confirmed);
            let share = group.iter().filter(is_confirmed).count() as f64 / group.len() as f64;
            judgement.require(format!("{} confirm their peak", percent(least)), share >= least);
        }
        if let Some(most) = target.mean_error {
            let is_within = mean_error(group).is_some_and(|error| error <= most);
            judgement.require(format!("within {} of the paper on average", percent(most)), is_within);
        }
    }
}
