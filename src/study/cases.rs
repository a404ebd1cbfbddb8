//! Turns a study file into its list of cases.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use toml::Value;

use super::file::StudyFile;
use super::safety::{self, Safety};
use super::{mesh_check, slurm};
use crate::error::{Checked, Error, Origin, suggest};
use crate::formats::toml::parameter_names;
use crate::model::Model;
use crate::notation::document::Document;
use crate::notation::document::Spanned;
use crate::notation::expression::Measure;
use crate::notation::field::{AnyNumber, Count, Field, Text};
use crate::notation::scope::Scope;
use crate::notation::table::{Table, matching};
use crate::notation::text::read_text;
use crate::numbers::significant;

pub(super) const MOST_CASES: usize = 1_000_000;

pub(crate) type Settings = Vec<(String, String)>;

/// One run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Case {
    /// The name of its result folder.
    pub folder: String,
    /// The user's name for it, or else that of its folder.
    pub name: String,
    pub model: PathBuf,
    pub settings: Settings,
    /// Where its values are given.
    #[serde(skip)]
    pub origin: Origin,
}

impl Case {
    pub fn load(&self) -> Result<Model, Error> {
        let settings: Vec<(&str, &str)> =
            self.settings.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
        Model::load(&self.model, &settings)
    }

    pub fn setting(&self, name: &str) -> Option<&str> {
        self.settings.iter().rfind(|setting| setting.0 == name).map(|setting| setting.1.as_str())
    }

    /// Itself with more settings; a name that both have is joined.
    pub fn with(&self, other: &Self) -> Self {
        let name = [self.name.as_str(), &other.name]
            .into_iter()
            .filter(|name| !name.is_empty())
            .collect::<Vec<_>>()
            .join(", ");
        let origin = if other.origin.line > 0 { &other.origin } else { &self.origin };
        Self {
            name,
            settings: [self.settings.clone(), other.settings.clone()].concat(),
            origin: origin.clone(),
            ..self.clone()
        }
    }

    pub fn of(settings: Settings, origin: &Origin) -> Self {
        Self { settings, origin: origin.clone(), ..Self::default() }
    }
}

pub(crate) struct Study {
    pub title: String,
    pub cases: Vec<Case>,
    /// The parameters and variants in which cases differ.
    pub varied: Vec<String>,
    pub safety: Safety,
    pub mesh_check: bool,
    pub time_limit: Option<Duration>,
    pub slurm: slurm::Request,
}

/// A value as `--set` takes it.
pub(super) fn setting(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// A computed value in N and mm. Its unit keeps it from being used as another dimension.
pub(super) fn computed(value: f64, measure: Measure) -> String {
    let number = significant(value, 12);
    let Measure::Known(dimension) = measure else { return number };
    let units = ["N", "mm", "deg"].into_iter().zip(dimension.0).filter(|(_, power)| *power != 0);
    units.fold(
        number,
        |text, (unit, power)| if power == 1 { format!("{text} {unit}") } else { format!("{text} {unit}^{power}") },
    )
}

impl Study {
    pub fn read(path: &Path) -> Checked<Self> {
        let text = read_text(path)?;
        let document = Document::new(&text, path);
        let file: StudyFile = document.parse()?;
        let scope = Scope::new(&document, &IndexMap::new(), &[])?;
        let beside = |field: &Field<Text>| {
            let found = path.with_file_name("").join(scope.get(field)?.replace('\\', "/"));
            if found.is_file() {
                Ok(found)
            } else {
                Err(scope.error(field, format!("there is no file {}", found.display())))
            }
        };
        let model = beside(&file.model)?;
        let names = parameter_names(&model)?;
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let fixed = file
            .set
            .iter()
            .map(|(name, value)| vec![Case::of(vec![(name.clone(), setting(value.get_ref()))], &scope.origin(value))]);
        let mut factors: Vec<Vec<Case>> = fixed.collect();
        for (name, values) in &file.vary {
            let case = |value: String| Case::of(vec![(name.clone(), value)], &scope.origin(values));
            factors.push(listed(&scope, values)?.into_iter().map(case).collect());
        }
        factors.extend(file.cases.as_ref().map(|field| tabulated(&beside(field)?, &names)).transpose()?);
        factors.extend(
            file.sample.as_ref().map(|sample| sample.get_ref().cases(&scope, &scope.origin(sample))).transpose()?,
        );
        let mesh_check = scope.or(&file.mesh_check, false)?;
        factors.extend(mesh_check.then(mesh_check::cases));
        let base = Case { model, origin: document.origin.clone(), ..Case::default() };
        let mut safety = Safety {
            formats: scope.or(&file.safety, Vec::new())?,
            given_uncertainty: scope.between(&file.model_uncertainty, 1.0, 3.0)?,
            foreseen_uncertainty: crate::trust::ASSUMED_UNCERTAINTY,
            has_earlier_loads: false,
        };
        if !safety.formats.is_empty() {
            // A model that does not load is reported with its case, when the cases are checked.
            let first = factors.iter().fold(base.clone(), |case, factor| case.with(&factor[0]));
            if let Ok(model) = first.load() {
                safety.has_earlier_loads = safety::has_earlier_loads(&model);
                safety.foreseen_uncertainty = safety::foreseen_uncertainty(&model);
            }
            factors.push(safety.cases());
        }
        let varied = given_once(&factors, &names)?.split_off(file.set.len());
        Ok(Self {
            title: file.title.clone().unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into()),
            cases: numbered(combine(base, &factors)?),
            varied,
            safety,
            mesh_check,
            time_limit: file.time_limit.as_ref().map(|field| duration(&scope, field)).transpose()?,
            slurm: file.slurm.read(&scope)?,
        })
    }
}

/// The names that the factors set. Each must be the model's, and come from one factor alone.
fn given_once(factors: &[Vec<Case>], names: &[&str]) -> Checked<Vec<String>> {
    let mut given: Vec<String> = Vec::new();
    for (case, (name, _)) in
        factors.iter().flat_map(|factor| factor[0].settings.iter().map(|setting| (&factor[0], setting)))
    {
        if !names.contains(&name.as_str()) {
            return Err(case
                .origin
                .error(format!("the model has no parameter `{name}`; {}", suggest(name, names.iter().copied()))));
        }
        if given.contains(name) {
            return Err(case.origin.error(format!("`{name}` is given twice in this study")));
        }
        given.push(name.clone());
    }
    Ok(given)
}

fn combine(base: Case, factors: &[Vec<Case>]) -> Checked<Vec<Case>> {
    let count: f64 = factors.iter().map(|factor| factor.len() as f64).product();
    if count > MOST_CASES as f64 {
        return Err(base.origin.error(format!("the study has {count} cases, and the limit is {MOST_CASES}")));
    }
    Ok(factors.iter().fold(vec![base], |cases, factor| {
        cases.iter().flat_map(|case| factor.iter().map(|level| case.with(level))).collect()
    }))
}

/// Folders are named by number alone, so no text of the user's gets into a path.
pub(super) fn numbered(mut cases: Vec<Case>) -> Vec<Case> {
    for (case, number) in cases.iter_mut().zip(1..) {
        case.folder = format!("case-{number:04}");
        if case.name.is_empty() {
            case.name.clone_from(&case.folder);
        }
    }
    cases
}

fn listed(scope: &Scope, values: &Spanned<Value>) -> Checked<Vec<String>> {
    let origin = scope.origin(values);
    let range = match values.get_ref() {
        Value::Array(items) if items.is_empty() => return Err(origin.error("this list is empty")),
        Value::Array(items) => return Ok(items.iter().map(setting).collect()),
        Value::Table(range) => range,
        single => return Ok(vec![setting(single)]),
    };
    let field =
        |key: &str| range.get(key).map(|value| Field::<AnyNumber>::new(Spanned::new(values.span(), value.clone())));
    let (Some(from), Some(to), 3) = (field("from"), field("to"), range.len()) else { return Err(origin.error(RANGE)) };
    let start = scope.get(&from)?;
    let end = scope.get(&to)?;
    let (step, count) = match (field("step"), field("count")) {
        (Some(step), _) => scope.get(&step).map(|step| (step, ((end - start) / step + 1e-9).floor() + 1.0))?,
        (_, Some(count)) => {
            scope.get(&count.cast::<Count>()).map(|count| ((end - start) / (count.max(2) - 1) as f64, count as f64))?
        }
        _ => return Err(origin.error(RANGE)),
    };
    if !(1.0..=MOST_CASES as f64).contains(&count) {
        return Err(origin.error(format!(
            "this range must have from 1 to {MOST_CASES} values; check the size and sign of its step"
        )));
    }
    let measure = scope.common_measure([Some(from), Some(to), field("step")].iter().flatten())?;
    Ok((0..count as usize).map(|index| computed(start + step * index as f64, measure)).collect())
}

const RANGE: &str = "a range has `from`, `to`, and either `step` or `count`";

fn tabulated(path: &Path, names: &[&str]) -> Checked<Vec<Case>> {
    const LABELS: [&str; 3] = ["case", "name", "id"];
    const REMARKS: [&str; 4] = ["note", "notes", "comment", "remark"];
    let table = Table::read(path, &[names, &LABELS].concat())?;
    let mut columns = Vec::new();
    let mut label = None;
    for (column, heading) in table.header.cells.iter().enumerate() {
        if let Some(name) = matching(heading, names) {
            columns.push((column, name));
        } else if matching(heading, &LABELS).is_some() {
            label = label.or(Some(column));
        } else if matching(heading, &REMARKS).is_none()
            && table.rows.iter().any(|row| !heading.is_empty() || !row.cells[column].is_empty())
        {
            return Err(table.header.origin.error(format!(
                "the model has no parameter `{heading}`; {}",
                suggest(heading, names.iter().copied())
            )));
        }
    }
    let case = |row: &crate::notation::table::Row| {
        let settings = columns
            .iter()
            .map(|&(column, name)| Ok((name.to_owned(), table.value(row, column)?)))
            .collect::<Checked<_>>()?;
        Ok(Case {
            name: label.map_or(String::new(), |column| row.cells[column].clone()),
            ..Case::of(settings, &row.origin)
        })
    };
    table.rows.iter().map(case).collect()
}

fn duration(scope: &Scope, field: &Field<Text>) -> Checked<Duration> {
    let text = scope.get(field)?;
    let (number, unit) = text.trim().split_at(text.trim().find(char::is_alphabetic).unwrap_or(0));
    let scale = [("s", 1.0), ("min", 60.0), ("h", 3600.0), ("d", 86_400.0)].into_iter().find(|known| known.0 == unit);
    let seconds = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(scale)
        .map(|(number, (_, scale))| number * scale)
        .filter(|seconds| *seconds > 0.0 && *seconds < 1e9);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| scope.error(field, "a time has a unit of s, min, h or d, as in \"20 min\""))
}
