//! Tests through the public library and the program. They are one binary, which links once.

mod bad_input;
mod capacity;
mod command_line;
mod common;
mod continuum;
mod decks;
mod fuzz;
mod imports;
mod limits;
mod manual;
mod promises;
mod series;
mod softening;
mod solver;
mod steel;
mod structures;
mod sweeps;
