//! Tables of values, as spreadsheets save them.

use std::path::Path;

use super::text::read_text;
use crate::error::{Checked, Origin};

pub(crate) struct Row {
    pub origin: Origin,
    /// One for each column, trimmed.
    pub cells: Vec<String>,
}

pub(crate) struct Table {
    pub header: Row,
    pub rows: Vec<Row>,
    /// The decimal mark, if the file shows which it is.
    decimal_mark: Option<char>,
}

fn records(text: &str, delimiter: u8, file: &Origin) -> Vec<Row> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| {
        // A record's position is before the empty lines that lead up to it.
        let (line, byte) =
            record.position().map_or((1, 0), |position| (position.line() as usize, position.byte() as usize));
        let rest = text[byte..].trim_start_matches('\n');
        let mut cells: Vec<String> = record.iter().map(clean).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Row { origin: file.at(line + text.len() - byte - rest.len(), rest.lines().next().unwrap_or_default()), cells }
    };
    reader
        .records()
        .map_while(Result::ok)
        .map(row)
        .filter(|row| row.cells.first().is_some_and(|first| !is_comment(first)))
        .collect()
}

/// A spreadsheet's `#N/A` and a name such as `#1` are data.
fn is_comment(cell: &str) -> bool {
    cell.strip_prefix('#').is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
}

fn clean(cell: &str) -> String {
    let cell =
        cell.replace(['\u{a0}', '\u{202f}', '\u{2009}'], " ").replace(['\u{feff}', '\u{200b}'], "").replace('−', "-");
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell).trim().into()
}

/// A heading's name, and the unit in brackets after it.
pub(crate) fn split_heading(heading: &str) -> (&str, &str) {
    let unit = heading.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    unit.map_or((heading, ""), |(name, unit)| (name.trim(), unit.trim().trim_matches('-')))
}

/// The one of `names` that a heading means: the same, or else the only one that differs in case alone.
pub(crate) fn matching<'a>(heading: &str, names: &[&'a str]) -> Option<&'a str> {
    let plain = |name: &str| name.to_lowercase().replace([' ', '-'], "_");
    let heading = split_heading(heading).0;
    let mut alike = names.iter().copied().filter(|name| plain(name) == plain(heading));
    names.iter().copied().find(|name| *name == heading).or_else(|| alike.next().filter(|_| alike.next().is_none()))
}

/// The number that a cell starts with, and what follows it.
fn split_number(cell: &str) -> Option<(&str, &str)> {
    let digits = cell.trim_start_matches(['-', '+']);
    let end = digits.find(|c: char| !c.is_ascii_digit() && !".,".contains(c)).unwrap_or(digits.len());
    digits[..end].ends_with(|c: char| c.is_ascii_digit()).then(|| cell.split_at(cell.len() - digits.len() + end))
}

/// Whether `mark` could be separating the thousands of a number.
fn groups_thousands(number: &str, mark: char) -> bool {
    let whole =
        number.trim_start_matches(['-', '+']).split(if mark == ',' { '.' } else { ',' }).next().unwrap_or_default();
    let groups: Vec<&str> = whole.split(mark).collect();
    groups.len() > 1
        && (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
}

impl Table {
    /// The header is the row that has most of the `known` names; what stands above it is a title.
    pub fn read(path: &Path, known: &[&str]) -> Checked<Self> {
        let text = read_text(path)?;
        let file = Origin::file(path);
        let score = |row: &Row| row.cells.iter().filter(|cell| matching(cell, known).is_some()).count();
        let candidates = [b',', b';', b'\t', b'|'].map(|delimiter| {
            let rows = records(&text, delimiter, &file);
            let header = (0..rows.len().min(50)).rev().max_by_key(|&index| score(&rows[index])).unwrap_or(0);
            // With one column, a comma that splits rows but not the header is a decimal mark.
            let fits = rows.iter().skip(header).all(|row| row.cells.len() <= rows[header].cells.len());
            ((rows.get(header).map_or((0, 0), |row| (score(row), row.cells.len())), fits), delimiter, header, rows)
        });
        let [first, others @ ..] = candidates;
        let (_, delimiter, header, rows) =
            others.into_iter().fold(first, |best, next| if next.0 > best.0 { next } else { best });
        let mut rows = rows.into_iter().skip(header);
        let header = rows.next().ok_or_else(|| file.error("the table is empty"))?;
        let mut rows: Vec<Row> = rows.filter(|row| row.cells != header.cells).collect();
        for row in &mut rows {
            if row.cells.len() > header.cells.len() {
                return Err(row.origin.error(format!(
                    "this row has {} values under {} headings; is a decimal comma splitting one?",
                    row.cells.len(),
                    header.cells.len()
                )));
            }
            row.cells.resize(header.cells.len(), String::new());
        }
        if rows.is_empty() {
            return Err(header.origin.error("the table has no rows under its header"));
        }
        let numbers = || rows.iter().flat_map(|row| &row.cells).filter_map(|cell| Some(split_number(cell)?.0));
        let shows = |mark: char| {
            numbers().any(|number| {
                number.rfind(['.', ',']).is_some_and(|last| number[last..].starts_with(mark))
                    && !groups_thousands(number, mark)
            })
        };
        let decimal_mark = match (shows('.'), shows(',')) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            _ => None,
        };
        let decimal_mark =
            decimal_mark.or((delimiter == b',' && !numbers().any(|number| number.contains(','))).then_some('.'));
        Ok(Self { header, rows, decimal_mark })
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        let cells = &self.header.cells;
        cells
            .iter()
            .position(|heading| split_heading(heading).0 == name)
            .or_else(|| cells.iter().position(|heading| matching(heading, &[name]).is_some()))
    }

    pub fn required_column(&self, name: &str) -> Checked<usize> {
        self.column(name).ok_or_else(|| self.header.origin.error(format!("the column `{name}` is missing")))
    }

    /// A cell as a model file would write it: with a decimal point, and the unit of its heading.
    pub fn value(&self, row: &Row, column: usize) -> Checked<String> {
        let cell = &row.cells[column];
        let (name, unit) = split_heading(&self.header.cells[column]);
        if cell.is_empty() {
            return Err(row.origin.error(format!("`{name}` has no value")));
        }
        let Some((number, rest)) = split_number(cell) else { return Ok(cell.clone()) };
        let grouping =
            ['.', ','].into_iter().find(|&mark| groups_thousands(number, mark) && self.decimal_mark != Some(mark));
        let number = match grouping {
            Some(mark) if number.matches(['.', ',']).count() > 1 => number.replace(mark, ""),
            Some(mark) => {
                let decimal = number.replace(',', ".");
                let whole = number.replace(mark, "");
                return Err(row.origin.error(format!("`{cell}` under `{name}` is ambiguous: it could be {decimal} or {whole}. Write {decimal}0 or {whole}")));
            }
            None => number.into(),
        };
        let value = number.replace(',', ".") + rest;
        Ok(if unit.is_empty() || value.parse::<f64>().is_err() { value } else { format!("{value} {unit}") })
    }

    /// The number in a cell, or `None` if it is empty.
    pub fn number(&self, row: &Row, column: usize) -> Checked<Option<f64>> {
        if row.cells[column].is_empty() {
            return Ok(None);
        }
        let number = self.value(row, column)?.parse().ok().filter(|number: &f64| number.is_finite());
        number.map(Some).ok_or_else(|| {
            row.origin.error(format!("`{}` under `{}` is not a number", row.cells[column], self.header.cells[column]))
        })
    }
}
