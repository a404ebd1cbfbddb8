//! The input files of other programs. Each is translated into a model file and a mesh, whose
//! lines remember where they came from. So an import and its converted copy cannot differ.

mod diana;
mod inp;
mod translation;
mod units;

use std::path::{Path, PathBuf};

use glam::DVec3;

pub(crate) use inp::read_mesh as read_inp_mesh;
pub(crate) use translation::Translation;
pub(crate) use units::Units;

use crate::error::{Checked, Origin};

/// The most numbers that one range may stand for.
const MAX_RANGE: i64 = 20_000_000;

/// What another program's file does not say itself.
#[derive(Default, clap::Args)]
pub(crate) struct ImportOptions {
    /// DIANA's command file [default: the .dcf or .com file of the same name]
    #[arg(long, value_name = "FILE")]
    pub commands: Option<PathBuf>,
    /// The units of force and length in a .dat or .inp file, such as N-mm, N-m or kN-m
    #[arg(long, value_name = "FORCE-LENGTH")]
    pub units: Option<Units>,
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// `None` for a file of Soffit's own.
pub(crate) fn translate(path: &Path, options: &ImportOptions) -> Checked<Option<Translation>> {
    let is_diana = has_extension(path, "dat");
    if options.commands.is_some() && !is_diana {
        return Err(Origin::file(path).error("--commands goes with a DIANA .dat file"));
    }
    match () {
        () if is_diana => diana::translate(path, options).map(Some),
        () if has_extension(path, "inp") => inp::translate(path, options).map(Some),
        () if options.units.is_some() => Err(Origin::file(path).error("--units goes with a .dat or .inp file")),
        () => Ok(None),
    }
}

/// A finite number, also as Fortran writes it or with a typographic minus.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    let plain = || text.replace(['d', 'D'], "e").replace(['\u{2212}', '\u{2013}'], "-").parse().ok();
    text.parse().ok().or_else(plain).filter(|number: &f64| number.is_finite())
}

fn number(text: &str, origin: &Origin) -> Checked<f64> {
    parse_number(text).ok_or_else(|| origin.error(format!("a number is expected, not `{text:.40}`")))
}

/// Components that are left out are 0.
fn vector(values: &[f64]) -> DVec3 {
    DVec3::from_array(std::array::from_fn(|axis| values.get(axis).copied().unwrap_or(0.0)))
}

/// The number of a node, element or the like.
fn label(text: &str, origin: &Origin) -> Checked<i64> {
    let number = text.parse().ok().filter(|number| (1..1 << 40).contains(number));
    number.ok_or_else(|| origin.error(format!("a whole number from 1 is expected, not `{text:.40}`")))
}

/// Ranges and sets of sets make much of little text, so their total length is limited.
#[derive(Default)]
struct Budget(std::cell::Cell<i64>);

impl Budget {
    fn spend(&self, count: usize, origin: &Origin) -> Checked<()> {
        self.0.set(self.0.get() + count as i64);
        match self.0.get() <= 3 * MAX_RANGE {
            true => Ok(()),
            false => Err(origin.error(format!("the lists in this file name more than {} numbers", 3 * MAX_RANGE))),
        }
    }

    fn range(&self, [first, last, step]: [i64; 3], origin: &Origin) -> Checked<impl Iterator<Item = i64> + use<>> {
        if last < first || (last - first) / step >= MAX_RANGE {
            return Err(origin.error(format!("a range must rise, and hold at most {MAX_RANGE} numbers")));
        }
        self.spend(((last - first) / step) as usize, origin)?;
        Ok((first..=last).step_by(step as usize))
    }
}
