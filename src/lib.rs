//! Nonlinear finite element analysis of reinforced-concrete slabs and bridge decks.
//!
//! ```
//! use soffit::{Model, RunOptions};
//!
//! let model = Model::load("models/strip.toml", &[("h", "160 mm"), ("layers", "3")])?;
//! let summary = model.run(&RunOptions::default(), |step| println!("{} N", step.load))?;
//! assert!(summary.peak.confirmed);
//! println!("{:.0} kN, by {}", summary.peak.load / 1e3, summary.failure_mode);
//! # Ok::<(), soffit::Error>(())
//! ```
#![warn(missing_docs)]

mod analysis;
mod assess;
mod bisection;
mod build;
mod capacity;
mod cli;
mod codes;
mod element;
mod error;
mod formats;
mod input;
mod material;
mod mesh;
mod model;
mod notation;
mod numbers;
mod report;
mod results;
mod run;
mod shape;
mod spec;
mod study;
mod survey;
mod system;
mod timing;
mod trust;
mod vector;
mod verdict;
mod warning;

pub use analysis::{Average, EarlyFailure, Peak, SectionForces, Status, Step};
pub use assess::{Omission, capacities};
pub use capacity::{Capacity, Figure};
#[doc(hidden)]
pub use cli::main;
pub use error::{Error, InputError};
pub use model::{Model, Parameter};
pub use report::write_report;
pub use results::{Summary, read_curve};
pub use run::RunOptions;
pub use trust::SimilarTests;
pub use verdict::{CapacityBasis, FailureMode, StopReason};
pub use warning::{Warning, WarningCode};
