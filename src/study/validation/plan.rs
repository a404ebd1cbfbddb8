//! Turns the runs and tables of a series into cases.

use super::{Entry, Request};
use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use crate::error::{Checked, Origin};
use crate::formats::toml::parameter_names;
use crate::notation::table::{Row, Table};
use crate::study::Series;
use crate::study::cases::{Settings, setting};
use crate::study::series::Run;

/// Gathers the cases of a series. Entries that need the same analysis share it.
pub(super) struct Plan<'a> {
    pub series: &'a Series,
    pub request: &'a Request,
    pub inputs: PathBuf,
    pub cases: IndexSet<(PathBuf, Settings)>,
    pub origins: Vec<Origin>,
    pub entries: Vec<Entry>,
    /// The names in the request's settings that a model has.
    pub used: IndexSet<String>,
}

impl Plan<'_> {
    pub fn add(&mut self, index: usize, run: &Run) -> Checked<()> {
        let path = self
            .request
            .data
            .clone()
            .or_else(|| run.table.as_ref().map(|table| self.inputs.join(table)))
            .ok_or_else(|| Series::needs_data(&self.series.name))?;
        let wanted =
            [Some(&self.series.id), run.test.as_ref(), run.paper.as_ref()].into_iter().flatten().map(String::as_str);
        let table = Table::read(&path, &wanted.clone().collect::<Vec<_>>())?;
        for name in wanted.chain(self.series.required.iter().map(String::as_str)) {
            table.required_column(name)?;
        }
        for row in &table.rows {
            let text =
                |name: &str| table.column(name).map(|column| row.cells[column].clone()).filter(|text| !text.is_empty());
            let number = |name: Option<&str>| {
                name.and_then(|name| table.column(name)).map_or(Ok(None), |column| table.number(row, column))
            };
            let id = text(&self.series.id).unwrap_or_default();
            let test = number(run.test.as_deref())?;
            let paper = number(run.paper.as_deref())?;
            if !self.request.only.is_empty() && !self.request.only.contains(&id)
                || run.only_with_values && test.or(paper).is_none()
            {
                continue;
            }
            let model = self.inputs.join(run.model.clone().or_else(|| text("model")).unwrap_or_default());
            let settings = self.settings(&model, run, &table, row)?;
            let (case, is_new) = self.cases.insert_full((model, settings));
            self.origins.extend(is_new.then(|| row.origin.clone()));
            let trend = |name: &String| {
                let (top, bottom) =
                    name.split_once('/').map_or((name.as_str(), None), |(top, bottom)| (top, Some(bottom)));
                Ok(number(Some(top))?.zip(number(bottom)?.or(Some(1.0))).map(|(top, bottom)| top / bottom))
            };
            self.entries.push(Entry {
                run: index,
                id,
                case,
                quantity: run.quantity.clone().or_else(|| text("quantity")).unwrap_or_else(|| "peak".into()),
                unit: run.unit.clone().or_else(|| text("unit")).unwrap_or_else(|| self.series.unit.clone()),
                test,
                paper,
                tolerance: number(Some("tolerance"))?.filter(|_| paper.is_some()),
                at_load: number(Some("at_load"))?
                    .or(run.at_load)
                    .map(|load| (load, false))
                    .or(number(Some("falling_to"))?.map(|load| (load, true))),
                scale: number(Some("scale"))?.or(run.scale).unwrap_or(1.0),
                is_outlier: number(run.outlier.as_deref())? == Some(1.0),
                is_set_aside: (self.series.set_aside.iter())
                    .any(|(column, values)| text(column).is_some_and(|value| values.contains(&value))),
                trends: self.series.trends.iter().map(trend).collect::<Checked<_>>()?,
                preset: String::new(),
            });
        }
        Ok(())
    }

    fn settings(&mut self, model: &Path, run: &Run, table: &Table, row: &Row) -> Checked<Settings> {
        let mut settings = Settings::new();
        for name in parameter_names(model)? {
            let asked =
                self.request.settings.iter().rfind(|setting| setting.0 == name).map(|setting| setting.1.clone());
            self.used.extend(asked.is_some().then(|| name.clone()));
            let column = table
                .column(&name)
                .filter(|&column| !row.cells[column].is_empty() || self.series.required.contains(&name));
            let value = asked
                .or_else(|| run.set.get(&name).map(setting))
                .map(Ok)
                .or_else(|| column.map(|column| table.value(row, column)));
            settings.extend(value.transpose()?.map(|value| (name, value)));
        }
        Ok(settings)
    }
}
