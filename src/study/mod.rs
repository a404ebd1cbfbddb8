//! Many runs of a model: sweeps, on one machine or a cluster, and validation series.

mod cases;
mod codes;
mod ecov;
mod file;
mod mesh_check;
mod pool;
mod push_off;
mod safety;
mod sampling;
mod series;
pub(crate) mod slurm;
mod statistics;
mod sweep;
mod table;
mod validation;
mod worker;

pub(crate) use cases::{Case, Study};
pub(crate) use codes::validate_codes;
pub(crate) use file::StudyFile;
pub(crate) use pool::{Limits, cores};
pub(crate) use push_off::validate_push_off;
pub(crate) use series::Series;
pub(crate) use sweep::{Ending, Sweep};
pub(crate) use validation::{Request, Validation};
pub(crate) use worker::serve;
