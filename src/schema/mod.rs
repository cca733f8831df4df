//! Schemas: the classes of a program and the calls between them, without the rest of its code.

mod merge;
mod model;
mod read;

pub use self::model::*;
pub use self::read::{Form, form_of, is_schema_file, load};
