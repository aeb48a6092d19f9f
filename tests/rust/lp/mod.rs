//! LP format.

mod damage;
mod fast_path;
pub mod faults;
mod property;
mod readings;

const EVERYTHING: &[u8] = include_bytes!("../data/everything.lp");
