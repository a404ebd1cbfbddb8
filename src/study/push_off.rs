//! Takes one point of concrete along the measured opening and slip of push-off tests, and compares its stresses.

use std::path::Path;

use indexmap::IndexMap;

use super::statistics::Scatter;
use crate::error::{Checked, Error, Origin};
use crate::material::{self, Law, Point, StressState, Update};
use crate::model::Model;
use crate::notation::table::{Row, Table};
use crate::results::{Findings, Folder, RESULTS, write_csv};

const COLUMNS: [&str; 8] =
    ["id", "fcube_mpa", "dg_mm", "curve", "slip_mm", "opening_mm", "tau_mpa", "sigma_compression_mpa"];
const CYLINDER_OVER_CUBE: f64 = 0.8;
/// In mm. In so narrow a band, the concrete adds next to nothing to the displacements of the crack.
const BAND: f64 = 5.0;
/// In mm. The specimens were split before they were tested, so they lack the cohesion that a new crack has at first.
const LEAST_SLIP: f64 = 0.4;
/// In mm. The crack starts at least this wide, which fixes its direction.
const LEAST_OPENING: f64 = 0.02;
const STEPS: usize = 400;

/// One test. Its path is of slips and openings, and its readings are stresses with the slip or the opening.
#[derive(Default)]
struct Specimen {
    origin: Origin,
    cube_strength: f64,
    aggregate: f64,
    path: Vec<[f64; 2]>,
    shear_by_slip: Vec<[f64; 2]>,
    pressure_by_opening: Vec<[f64; 2]>,
}

/// The second value of a rising curve at a first one; `None` beyond its ends.
fn interpolated(curve: impl Iterator<Item = [f64; 2]> + Clone, at: f64) -> Option<f64> {
    let (from, to) =
        curve.clone().zip(curve.skip(1)).find(|(from, to)| from[0] < to[0] && (from[0]..=to[0]).contains(&at))?;
    Some(from[1] + (to[1] - from[1]) * (at - from[0]) / (to[0] - from[0]))
}

fn read(path: &Path) -> Checked<IndexMap<String, Specimen>> {
    let table = Table::read(path, &COLUMNS)?;
    let number = |row: &Row, name: &str| {
        table.number(row, table.required_column(name)?)?.ok_or_else(|| row.origin.error(format!("`{name}` is empty")))
    };
    let mut specimens: IndexMap<String, Specimen> = IndexMap::new();
    for row in &table.rows {
        let specimen = specimens.entry(row.cells[table.required_column("id")?].clone()).or_default();
        specimen.origin = row.origin.clone();
        specimen.cube_strength = number(row, "fcube_mpa")?;
        specimen.aggregate = number(row, "dg_mm")?;
        let (curve, [against, value]) = match row.cells[table.required_column("curve")?].as_str() {
            "opening" => (&mut specimen.path, ["slip_mm", "opening_mm"]),
            name if name.starts_with("shear") => (&mut specimen.shear_by_slip, ["slip_mm", "tau_mpa"]),
            name if name.starts_with("normal") => {
                (&mut specimen.pressure_by_opening, ["opening_mm", "sigma_compression_mpa"])
            }
            other => {
                return Err(row.origin.error(format!("the curve `{other}` is not `opening`, `shear` or `normal`")));
            }
        };
        curve.push([number(row, against)?, number(row, value)?]);
    }
    for specimen in specimens.values_mut() {
        specimen.path.sort_by(|a, b| a[0].total_cmp(&b[0]));
    }
    Ok(specimens)
}

impl Specimen {
    /// With every default of a model file.
    fn concrete(&self) -> Checked<Law> {
        let fc = CYLINDER_OVER_CUBE * self.cube_strength;
        let text = format!(
            "format = 1\nkind = 'plane-stress'\nmaterials.c = {{ model = 'total-strain', fc = {fc}, dg = {} }}
            blocks = [{{ from = [0, 0], to = [1, 1], divisions = 1, thickness = 1, material = 'c' }}]
            supports = [{{ at = {{ y = 0 }}, fix = ['x', 'y'] }}]
            loads = [{{ name = 'push', at = {{ y = 1 }}, force = [1, 0] }}]
            phases = [{{ load = 'push' }}]",
            self.aggregate
        );
        let model = Model::parse(&text, "push-off", &[]);
        let model = model.map_err(|_| self.origin.error("no concrete has this strength and aggregate"))?;
        Ok(model.materials[0].law.clone())
    }

    /// The slip, the shear and the pressure in each step along the path.
    fn predict(&self) -> Checked<Vec<[f64; 3]>> {
        let (Some(&[first, _]), Some(&[last, _])) = (self.path.first(), self.path.last()) else {
            return Err(self.origin.error("this specimen has no curve `opening`"));
        };
        let mut points = material::points(&self.concrete()?, StressState::PlaneStress, 1, BAND);
        let mut steps = Vec::new();
        for step in 0..=STEPS {
            let slip = (first + (last - first) * step as f64 / STEPS as f64).min(last);
            let opening = interpolated(self.path.iter().copied(), slip).unwrap_or_default().max(LEAST_OPENING);
            let point = Point { strain: [opening / BAND, 0.0, 0.0, slip / BAND, 0.0, 0.0], band: &|_| BAND };
            points.commit(0, point, Update::Final);
            let stress = points.stress(0, point);
            steps.push([slip, stress[3], -stress[0]]);
        }
        Ok(steps)
    }

    /// The slip, the test and the prediction of each reading: of the shear, and of the pressure.
    fn compare(&self) -> Checked<[Vec<[f64; 3]>; 2]> {
        let steps = self.predict()?;
        let compared = |slip: f64, test: f64, column: usize| {
            let predicted = interpolated(steps.iter().map(|step| [step[0], step[column]]), slip)?;
            (slip >= LEAST_SLIP).then_some([slip, test, predicted])
        };
        let slip_at = |opening: f64| interpolated(self.path.iter().map(|&[slip, opening]| [opening, slip]), opening);
        let shears = self.shear_by_slip.iter().filter_map(|&[slip, test]| compared(slip, test, 1));
        let pressures = self.pressure_by_opening.iter().filter_map(|&[at, test]| compared(slip_at(at)?, test, 2));
        Ok([shears.collect(), pressures.collect()])
    }
}

/// Writes `results.csv`, and returns the lines to print.
pub(crate) fn validate_push_off(data: &Path, out: &Path) -> Result<Vec<String>, Error> {
    let specimens = read(data)?;
    let compared = specimens.values().map(Specimen::compare).collect::<Checked<Vec<_>>>()?;
    let _claim = Folder::claim(out, "validation")?;
    let mut rows = vec![["id", "unit", "test", "predicted", "status", "run"].map(String::from).to_vec()];
    let mut findings = Findings { format: 1, title: "One crack in push-off tests".into(), ..Findings::default() };
    for (index, run) in ["shear", "pressure"].into_iter().enumerate() {
        let mut ratios = Vec::new();
        for (id, readings) in specimens.keys().zip(&compared) {
            for &[slip, test, predicted] in &readings[index] {
                let id = format!("{id} at {slip:.2} mm");
                rows.push(vec![
                    id,
                    "MPa".into(),
                    test.to_string(),
                    predicted.to_string(),
                    "completed".into(),
                    run.into(),
                ]);
                ratios.push(test / predicted);
            }
        }
        let line =
            |scatter: Scatter| format!("{run}, from a slip of {LEAST_SLIP} mm on: test over prediction: {scatter}");
        findings.lines.extend(Scatter::of(ratios).map(line));
    }
    if findings.lines.is_empty() {
        return Err(Origin::file(data)
            .error(format!("no stress was read at a slip of {LEAST_SLIP} mm or more"))
            .into());
    }
    write_csv(&out.join(RESULTS), rows.into_iter())?;
    findings.write(out)?;
    Ok(findings.lines)
}
