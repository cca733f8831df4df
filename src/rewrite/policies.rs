//! The generated class that holds the policies of one wrap, and what a module needs to run it.

use std::fmt::Write;

use lasco_policy::Policy;

use super::GENERATED_MARK;
use super::edits::Edits;
use super::text::quoted;
use crate::java::source::SourceFile;
use crate::java::syntax::{Field, Kind, Tree};
use crate::policies::program_text;
use crate::runtime_jar::MODULE as RUNTIME_MODULE;

/// A string constant holds 65,535 bytes, and a character takes up to six there.
const CHUNK_CHARACTERS: usize = 8000;

pub struct PoliciesClass {
    pub qualified_name: String,
    pub text: String,
}

/// `owner` is a module or a package of the user's. It keeps separately wrapped jars from sharing a package.
pub fn policies_class(policies: &[&Policy], allows_control: bool, owner: &str, is_module: bool) -> PoliciesClass {
    let canonical = program_text(policies);
    let mut arguments = format!("{}, {allows_control}", quoted(env!("CARGO_PKG_VERSION")));
    let mut in_chunk = None;
    for line in canonical.split_inclusive('\n') {
        for piece in line.chars().collect::<Vec<_>>().chunks(CHUNK_CHARACTERS) {
            let joined = in_chunk.map(|length| length + piece.len()).filter(|&length| length <= CHUNK_CHARACTERS);
            let separator = if joined.is_some() { "\n            + " } else { ",\n            " };
            let _ = write!(arguments, "{separator}{}", quoted(&piece.iter().collect::<String>()));
            in_chunk = joined.or(Some(piece.len()));
        }
    }
    let name = format!("Policies_{:012x}", fnv1a(arguments.as_bytes()) >> 16);
    let package = ["lasco.generated", owner].join(".").trim_end_matches('.').to_owned();
    let opening = match is_module {
        true => format!(
            "
    // Policies read private fields.
    static {{
        Module module = {name}.class.getModule();
        for (String name : module.getPackages()) {{
            module.addOpens(name, Policies.class.getModule());
        }}
    }}
"
        ),
        false => String::new(),
    };
    let text = format!(
        "{GENERATED_MARK}package {package};

import lasco.internal.Policies;

/** The policies that the checks in these sources enforce. */
public final class {name} {{
    /** In the order by which checks refer to them. */
    public static final Policies ALL = new Policies({arguments});
{opening}
    private {name}() {{}}
}}
"
    );
    PoliciesClass { qualified_name: format!("{package}.{name}"), text }
}

/// A hash that no version of any library can change, since it is part of a class's name.
fn fnv1a(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// The name of the module that this file declares, and the file with a `requires` for the runtime.
pub fn require_runtime(source: &SourceFile, tree: &Tree) -> Option<(String, Vec<u8>)> {
    let module = tree.root().child_of_kind(Kind::ModuleDeclaration)?;
    let body = module.field(Field::Body)?;
    let mut required = body.children().filter_map(|directive| directive.field(Field::Module));
    let mut edits = Edits::new(source, tree);
    if !required.any(|name| name.dotted_name() == RUNTIME_MODULE) {
        edits.after(body.token("{")?, format!(" requires {RUNTIME_MODULE};"));
    }
    Some((module.field(Field::Name)?.dotted_name(), edits.apply()))
}
