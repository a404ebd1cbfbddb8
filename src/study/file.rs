//! The keys of a study file.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;
use toml::Value;

use super::safety::Format;
use super::sampling::SampleTable;
use super::slurm::SlurmTable;
use crate::notation::document::Spanned;
use crate::notation::field::{Choice, Field, Flag, Ratio, Text};

/// Runs of one model with other values of its parameters.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct StudyFile {
    /// The version of the file format: 1.
    #[expect(dead_code, reason = "the document checks it")]
    format: i64,
    /// The title that is shown above the results. Default: the file's name.
    pub title: Option<String>,
    /// The path of the model file, from the folder of the study file.
    pub model: Field<Text>,
    /// The values of parameters that all cases share.
    #[serde(default)]
    #[schemars(with = "IndexMap<String, serde_json::Value>")]
    pub set: IndexMap<String, Spanned<Value>>,
    /// For each parameter a list, or a range `{ from, to, step }` or `{ from, to, count }`. Every combination is a case.
    #[serde(default)]
    #[schemars(with = "IndexMap<String, serde_json::Value>")]
    pub vary: IndexMap<String, Spanned<Value>>,
    /// A CSV file with a column for each parameter and a row for each case.
    pub cases: Option<Field<Text>>,
    /// A Latin hypercube.
    pub sample: Option<Spanned<SampleTable>>,
    /// The safety formats by which to find the design resistance of each case.
    pub safety: Option<Field<Vec<Choice<Format>>>>,
    /// The model uncertainty factor of the safety formats. Default: that of the tests that resemble the model and its failure.
    pub model_uncertainty: Option<Field<Ratio>>,
    /// Whether to run each case on a coarser and a finer mesh too. Default: false.
    pub mesh_check: Option<Field<Flag>>,
    /// The time after which a case is stopped, such as "90 s", "20 min" or "2 h". Default: none.
    pub time_limit: Option<Field<Text>>,
    /// What `--slurm` asks of the cluster.
    #[serde(default)]
    pub slurm: SlurmTable,
}
