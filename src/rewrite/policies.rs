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

/// The runtime cannot do this for itself: a class loader that meets a full stack or heap while it opens the runtime's
/// jar never tries that jar again. The recursion takes about 26 KiB at first, which the smallest stack of a thread has.
pub(super) const REQUIRE_ROOM: &str = "
    private static volatile byte[] reserve;
    private static boolean hasOverflowed;

    // A full stack or heap must fail here, where it breaks nothing, and not while the runtime is half loaded.
    private static void requireRoom() {
        try {
            // Further tries get the method compiled, and its frames shrink.
            descend(hasOverflowed ? 420 : 140, 2, 3, 4, 5, 6, 7);
        } catch (StackOverflowError full) {
            hasOverflowed = true;
            throw full;
        }
        reserve = new byte[1 << 18];
        reserve = null;
    }

    // Each value is needed after the call, so that the frames stay large once they are compiled.
    private static long descend(int depth, long a, long b, long c, long d, long e, long f) {
        long below = depth == 0 ? 0 : descend(depth - 1, a * b, b * c, c * d, d * e, e * f, f * a);
        return (((((below ^ a) + b) ^ c) + d) ^ e) + f;
    }
";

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
            let separator = if joined.is_some() { "\n                    + " } else { ",\n                    " };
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
            Module module = {name}.class.getModule();
            for (String name : module.getPackages()) {{
                module.addOpens(name, Policies.class.getModule());
            }}"
        ),
        false => String::new(),
    };
    let text = format!(
        "{GENERATED_MARK}package {package};

import lasco.internal.Generated;
import lasco.internal.Policies;

/** The policies that the checks in these sources enforce. */
@Generated
public final class {name} {{
    private static volatile Policies all;

    private {name}() {{}}

    /** Sets the policies up, in the order by which checks refer to them. */
    public static void load() {{
        if (all == null) {{
            requireRoom();{opening}
            all = new Policies({arguments});
        }}
    }}

    /**
     * Gives what {{@link #load}} has set up.
     *
     * @return the policies
     */
    public static Policies all() {{
        return all;
    }}
{REQUIRE_ROOM}}}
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
