//! The validation series, which are files in `validation/` that the binary carries with it.

use std::path::Path;

use include_dir::{Dir, include_dir};
use indexmap::IndexMap;
use serde::Deserialize;

use crate::error::{AtPath, Checked, Error, InputError, Origin, suggest};
use crate::results::write_atomically;

static SHIPPED: Dir = include_dir!("$CARGO_MANIFEST_DIR/validation");

/// `validation/NAME/series.toml`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Series {
    #[serde(skip)]
    pub name: String,
    pub title: String,
    /// Why it runs only when it is asked for by name.
    pub on_request: Option<String>,
    /// The column that names a specimen.
    pub id: String,
    pub unit: String,
    /// The columns by whose thirds the ratios are shown, to reveal a trend.
    #[serde(default)]
    pub trends: Vec<String>,
    /// The columns that a table must fill, because the default would be another specimen's.
    #[serde(default)]
    pub required: Vec<String>,
    /// For a column: the values of the rows that had no part in the calibration. They are also reported apart.
    #[serde(default)]
    pub set_aside: IndexMap<String, Vec<String>>,
    pub runs: Vec<Run>,
}

/// One pass over a table. Its columns set the model's parameters of the same name.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Run {
    pub label: String,
    /// Without one, the table's column `model` names it.
    pub model: Option<String>,
    /// Without one, the user gives it with `--data`.
    pub table: Option<String>,
    #[serde(default)]
    pub set: IndexMap<String, toml::Value>,
    /// `peak`, `factor`, `cracking`, `effective_width` or a monitor. Default: the table's column `quantity`, or else `peak`.
    pub quantity: Option<String>,
    /// The load in N at which the monitor is read. Default: that of a confirmed peak, or else the last.
    pub at_load: Option<f64>,
    /// The factor on a monitor that gives the table's unit.
    pub scale: Option<f64>,
    pub unit: Option<String>,
    /// The columns of measured and of published values.
    pub test: Option<String>,
    pub paper: Option<String>,
    /// A column with a 1 for each specimen that the target leaves out.
    pub outlier: Option<String>,
    /// Whether rows without a test or paper value are left out.
    #[serde(default)]
    pub only_with_values: bool,
    /// A file to copy the curve of its one case to.
    pub curve: Option<String>,
    #[serde(default)]
    pub target: Target,
    /// The first of these that the table is like gives the target in place of that one.
    #[serde(default)]
    pub other_tables: Vec<KindOfTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct KindOfTable {
    pub name: String,
    /// For some of the series' `trends`: the range in which the table's median lies.
    pub median: IndexMap<String, [f64; 2]>,
    pub target: Target,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Target {
    /// The range for the mean of test over prediction.
    pub mean: Option<[f64; 2]>,
    pub cov: Option<f64>,
    /// The most that predictions differ from the paper's values on average.
    pub mean_error: Option<f64>,
    /// The most that the mean of a third, by any trend, differs from that of the whole.
    pub thirds: Option<f64>,
    /// The least share of the runs that confirm their peak.
    pub confirmed: Option<f64>,
    /// The most that any one prediction differs from its test.
    pub each: Option<f64>,
}

impl Series {
    pub fn all() -> Vec<Self> {
        let parse = |folder: &Dir| {
            let text = folder.get_file(folder.path().join("series.toml"))?.contents_utf8()?;
            let series = toml::from_str(text).unwrap_or_else(|error| panic!("{}: {error}", folder.path().display()));
            Some(Self { name: folder.path().to_string_lossy().into(), ..series })
        };
        SHIPPED.dirs().filter_map(parse).collect()
    }

    pub fn named(name: &str) -> Checked<Self> {
        let all = Self::all();
        let hint = suggest(name, all.iter().map(|series| series.name.as_str()).chain(["codes", "push-off"]));
        let unknown =
            || Origin::file(Path::new("soffit validate")).error(format!("there is no series `{name}`; {hint}"));
        all.into_iter().find(|series| series.name == name).ok_or_else(unknown)
    }

    /// The error of a series that was asked for without its table.
    pub fn needs_data(name: &str) -> InputError {
        Origin::file(Path::new(name)).error("this series needs a table of tests: give it with --data FILE.csv")
    }

    /// Writes out all of `validation/`, since series share models and tables.
    pub fn unpack(to: &Path) -> Result<(), Error> {
        for file in SHIPPED.dirs().flat_map(Dir::files) {
            let path = to.join(file.path());
            std::fs::create_dir_all(path.with_file_name("")).at_path(&path)?;
            write_atomically(&path, file.contents(), false)?;
        }
        Ok(())
    }
}
