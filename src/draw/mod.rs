//! Pictures of policies, violations and schema graphs, as SVG or DOT.

mod dot;
mod layout;
mod picture;
mod policy;
mod report;
mod route;
mod svg;
mod violation;

pub use self::dot::as_dot;
pub use self::picture::{Arrow, Line, Picture, Shape, Style, Vertex};
pub use self::policy::policy_picture;
pub use self::report::Report;
pub use self::svg::as_svg;
pub use self::violation::violation_picture;
