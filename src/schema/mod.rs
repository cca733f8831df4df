//! Schemas: the classes of a program and the calls between them, without the rest of its code.

mod extract;
mod filter;
mod merge;
mod model;
mod read;
pub mod write;

pub use self::extract::{Inputs, extract};
pub use self::filter::Filter;
pub use self::model::*;
pub use self::read::{Form, form_of, is_schema_file, load, load_stand_ins};
