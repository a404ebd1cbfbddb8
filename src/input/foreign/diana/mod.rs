//! DIANA's data and command files.

mod commands;
mod conditions;
mod elements;
mod grids;
mod interfaces;
mod loads;
mod materials;
mod phases;
mod reinforcements;
mod sections;
mod tables;

use std::path::{Path, PathBuf};

use glam::DVec3;
use indexmap::IndexMap;

use super::{ImportOptions, Translation, Units, vector};
use crate::error::{Checked, Origin};
use crate::input::read_text;
use crate::input::units::{force_unit, length_unit};
use tables::{Entry, Line, Sets, Tables};

const TABLES: &str = "UNITS DIRECT MODEL COORDI MATERI GEOMET DATA ELEMEN GROUPS REINFO LOADS SUPPOR TYINGS";

/// What the tables of a data file refer to.
struct Data {
    tables: Tables,
    materials: IndexMap<i64, Entry>,
    geometries: IndexMap<i64, Entry>,
    /// The table 'DATA'.
    options: IndexMap<i64, Entry>,
    directions: IndexMap<i64, DVec3>,
    node_sets: Sets,
    element_sets: Sets,
}

impl Data {
    fn direction(&self, line: &Line, at: usize) -> Checked<DVec3> {
        let found = self.directions.get(&line.label(at)?).copied();
        found.ok_or_else(|| line.origin.error(format!("there is no direction {}", line.word(at))))
    }
}

fn entry<'a>(
    entries: &'a IndexMap<i64, Entry>,
    number: Option<i64>,
    what: &str,
    origin: &Origin,
) -> Checked<&'a Entry> {
    let number = number.ok_or_else(|| origin.error(format!("this has no {what}")))?;
    entries.get(&number).ok_or_else(|| origin.error(format!("this has {what} {number}, which is not defined")))
}

/// Refuses each keyword of an entry that is not among `known`.
fn screen(entry: &Entry, known: &str, table: &str, to: &mut Translation) {
    for (keyword, line) in
        entry.values.iter().filter(|(keyword, _)| !known.split_whitespace().any(|known| known == *keyword))
    {
        to.refuse(&line.origin, format!("{keyword} in '{table}'"));
    }
}

fn command_file(path: &Path, options: &ImportOptions) -> Checked<PathBuf> {
    let beside = ["dcf", "com", "DCF", "COM"].map(|extension| path.with_extension(extension));
    let found = options.commands.clone().or_else(|| beside.into_iter().find(|path| path.is_file()));
    found.ok_or_else(|| Origin::file(path).error("a DIANA model needs its command file: give it with --commands FILE"))
}

/// What the table leaves out is SI.
fn named_units(tables: &Tables, to: &mut Translation) -> Checked<Option<Units>> {
    let (mut force, mut length, mut mass) = (None, 1e3, 1.0);
    for line in tables.lines("UNITS") {
        let unknown = || line.origin.error("this unit is not known");
        match (line.key(0).as_str(), line.key(1).as_str()) {
            ("LENGTH", unit) => length = length_unit(unit).ok_or_else(unknown)?,
            ("FORCE", unit) => force = Some(force_unit(unit).ok_or_else(unknown)?),
            ("MASS", unit) => {
                mass = [("KG", 1.0), ("T", 1e3), ("TON", 1e3), ("G", 1e-3)]
                    .iter()
                    .find(|known| known.0 == unit)
                    .ok_or_else(unknown)?
                    .1
            }
            ("TIME", "SEC" | "S") | ("ANGLE", "RAD") | ("TEMPER", _) => {}
            ("ANGLE", _) if tables.lines("LOADS").iter().all(|line| line.key(0) != "DEFORM") => {}
            (quantity, unit) => to.refuse(&line.origin, format!("the unit {quantity} {unit}")),
        }
    }
    Ok((!tables.lines("UNITS").is_empty()).then(|| Units { force: force.unwrap_or(mass * length / 1e3), length }))
}

fn read_data(path: &Path, to: &mut Translation) -> Checked<Data> {
    let tables = Tables::read(&read_text(path)?, &to.file)?;
    for (heading, (origin, _)) in
        tables.0.iter().filter(|(heading, _)| !TABLES.split(' ').any(|known| known == *heading))
    {
        to.refuse(origin, format!("the table '{heading}'"));
    }
    for line in tables.lines("COORDI").iter().filter(|line| line.key(0) != "DI") {
        to.mesh.add_node(line.label(0)?, vector(&line.numbers(1)?), || line.origin.clone())?;
    }
    let mut directions: IndexMap<i64, DVec3> = (1..).zip(DVec3::AXES).collect();
    for line in tables.lines("DIRECT") {
        let unit = vector(&line.numbers(1)?)
            .try_normalize()
            .ok_or_else(|| line.origin.error("this direction has no length"))?;
        directions.insert(line.label(0)?, unit);
    }
    let (materials, geometries) = (tables.entries("MATERI")?, tables.entries("GEOMET")?);
    let options = tables.entries("DATA")?;
    for entry in options.values() {
        screen(entry, "NAME INTEGR NINTEG THINTE NUMINT", "DATA", to);
        if entry.values.keys().any(|keyword| keyword != "NAME") {
            to.note(
                "'DATA' is read for INTEGR HIGH alone; through the depth, shells and beams get Soffit's own points",
            );
        }
    }
    Ok(Data {
        tables,
        materials,
        geometries,
        options,
        directions,
        node_sets: Sets::default(),
        element_sets: Sets::default(),
    })
}

pub(super) fn translate(path: &Path, options: &ImportOptions) -> Checked<Translation> {
    let mut to = Translation::new(path);
    let outcome = (|| {
        let mut data = read_data(path, &mut to)?;
        materials::screen_all(&data, &mut to);
        sections::screen_all(&data, &mut to);
        let stages = command_file(path, options).and_then(|path| commands::read(&path, &mut to));
        let stiffest =
            data.materials.values().filter_map(|material| material.number("YOUNG").ok()?).fold(0.0, f64::max);
        let named = named_units(&data.tables, &mut to)?;
        if named.zip(options.units).is_some_and(|(own, given)| own != given) {
            return Err(to.file.error("--units contradicts the table 'UNITS'"));
        }
        let units = to.set_units(named.or(options.units), stiffest);
        // Each table is read in spite of faults in the others, so that all that is not supported is found.
        let (elements, cases) = (elements::read(&mut data, &mut to), loads::read(&data, &mut to));
        let (bars, supports) = (reinforcements::read(&data, &mut to), conditions::read_supports(&data, &mut to));
        let tyings = conditions::read_tyings(&data, &mut to);
        let (stages, (), elements, cases, bars, supports, ()) =
            (stages?, units?, elements?, cases?, bars?, supports?, tyings?);
        let mut lives = phases::Lives::new(&stages);
        let blocks = sections::write(&data, &elements, &mut lives, &mut to)?;
        let bars = reinforcements::write(&data, &bars, &mut lives, &mut to)?;
        let yields = materials::write(
            &data,
            blocks.iter().map(|block| block.material).chain(bars.iter().map(|bar| bar.material)),
            &mut to,
        )?;
        conditions::write_springs(&data, &elements, &supports, &mut to)?;
        interfaces::write(&data, &elements, &blocks, &supports, &lives, &mut to)?;
        let first = stages.iter().flat_map(|stage| &stage.runs).next().map(|run| run.load);
        let moved = cases.write(&data, &blocks, &bars, first, &mut to)?;
        conditions::write_supports(&supports, &moved, &mut lives, &mut to)?;
        lives.write(&cases, yields, &mut to)
    })();
    to.finish(outcome)
}
