//! The native methods of `lasco.internal.Native`, which documents them. Each converts, delegates and converts back.
//!
//! `no_mangle` is sound for all of them, because only that class's methods have these names.

use std::ffi::c_void;
use std::sync::OnceLock;

use jni_sys::{jchar, jint, jlong};

use super::env::{ByteBuffer, Class, Env, Field, IntArray, JavaString, LongArray, Object, StringArray};
use super::handles::{self, Handle};
use crate::check::{self, INLINE_INPUTS, Verdict};
use crate::failure::{Failure, Result};
use crate::lock;
use crate::policies::Group;
use crate::runtime::Runtime;
use crate::settings::{Properties, Settings};
use crate::site::{Plan, Shape, Site};
use crate::steps;
use crate::workspace::{Cell, Workspace};

/// How arguments and verdicts are packed; see `Native.java` and `Answer.java`.
const KIND_BITS: usize = 4;
const COUNTER_BITS: usize = 10;
const COUNTER_BYTES: usize = 64;
const SUM_BITS: usize = 42;
const REPEATABLE: jlong = 1 << 62;

static RUNTIME: OnceLock<Runtime> = OnceLock::new();

/// Defines the native method `name`. The body may use `?`.
macro_rules! natives {
    ($(fn $name:ident($env:ident $(, $parameter:ident: $type:ty)* $(,)?) $(-> $result:ty)? $body:block)*) => {$(
        const _: () = {
            #[unsafe(export_name = concat!("Java_lasco_internal_Native_", stringify!($name)))]
            #[allow(unused_mut)]
            extern "system" fn export($env: Env, _: Class $(, mut $parameter: $type)*) $(-> $result)? {
                $env.run(|| $body)
            }
        };
    )*};
}

natives! {
    fn version(env) -> JavaString {
        // `--native-lib` looks for this label in the file, so the optimiser must keep it whole.
        std::hint::black_box(concat!("<lasco-jni ", env!("CARGO_PKG_VERSION"), ">"));
        env.new_string(env!("CARGO_PKG_VERSION"))
    }

    fn configure(env, mode: JavaString, report: JavaString, record: JavaString, memory: JavaString) {
        let [mode, report, record, memory] = [mode, report, record, memory].map(|text| env.optional_string(text));
        let settings = Settings::read(&Properties { mode: mode?, report: report?, record: record?, memory: memory? })?;
        RUNTIME.set(Runtime::new(&settings)?).map_err(|_| Failure::internal("the engine was started twice"))?;
        super::at_exit(finish);
        Ok(())
    }

    fn warn(env, text: JavaString) {
        runtime()?.reporter.warn(&env.string(text)?);
        Ok(())
    }

    fn free(env, address: jlong) {
        handles::free(address);
        Ok(())
    }

    fn compile(env, text: JavaString, allow_control: bool) -> Handle<Group> {
        let text = env.string(text)?;
        runtime()?.register(|registry| registry.compile(&text, allow_control)).map(Handle::new)
    }

    fn controlled(env, name: JavaString) -> Handle<Group> {
        let name = env.string(name)?;
        lock(&runtime()?.registry).controlled(&name).map(Handle::new)
    }

    fn add(env, name: JavaString, text: JavaString) {
        let (name, text) = (env.string(name)?, env.string(text)?);
        runtime()?.register(|registry| registry.add(&name, &text)).map(drop)
    }

    fn delete(env, name: JavaString) {
        let name = env.string(name)?;
        lock(&runtime()?.registry).delete(&name)
    }

    fn clear(env, name: JavaString) {
        let name = env.string(name)?;
        lock(&runtime()?.registry).controlled(&name)?.iter().for_each(|policy| policy.clear());
        Ok(())
    }

    fn firstViolation(env, name: JavaString) -> JavaString {
        let name = env.string(name)?;
        let group = lock(&runtime()?.registry).named(&name)?;
        let first = group.iter().find_map(|policy| lock(&policy.first_violation).clone());
        first.map_or(Ok(JavaString::default()), |text| env.new_string(&text))
    }

    fn site(
        env, group: Handle<Group>, file: JavaString, line: jint, name: JavaString, pieces: JavaString,
        trusted: JavaString, values: StringArray,
    ) -> Handle<Site> {
        let (at, name) = (format!("{}:{line}", env.string(file)?), env.optional_string(name)?);
        let (pieces, values) = (env.optional_string(pieces)?, env.strings(values)?);
        let trusted = env.optional_string(trusted)?.unwrap_or_default();
        Site::new(runtime()?, group.get(), at, name, pieces.as_deref(), &trusted, &values).map(Handle::new)
    }

    fn covers(env, group: Handle<Group>, site: Handle<Site>) -> bool {
        Ok(site.get().is_covered_by(group.get()))
    }

    fn fields(env, site: Handle<Site>, of_target: bool) -> StringArray {
        site.get().fields(of_target).map_or(Ok(StringArray::default()), |fields| env.new_strings(fields))
    }

    fn plan(
        env, site: Handle<Site>, source_classes: StringArray, source_is_class: bool, source_fields: StringArray,
        target_classes: StringArray, target_is_class: bool, target_fields: StringArray,
    ) -> Handle<Plan> {
        let source = shape(env, source_classes, source_is_class, source_fields)?;
        let target = shape(env, target_classes, target_is_class, target_fields)?;
        Ok(site.get().plan(runtime()?, [source.as_ref(), target.as_ref()])?.map(Handle::new).unwrap_or_default())
    }

    fn ignores(env, site: Handle<Site>, of_target: bool, classes: StringArray, fields: StringArray) -> bool {
        let shape = shape(env, classes, false, fields)?;
        Ok(site.get().is_inert(if of_target { [None, shape.as_ref()] } else { [shape.as_ref(), None] }))
    }

    fn needs(env, plan: Handle<Plan>) -> IntArray {
        env.new_ints(&plan.get().needs)
    }

    fn routes(env, plan: Handle<Plan>) -> StringArray {
        env.new_strings(&plan.get().routes)
    }

    fn objectField(env, field: Field, owner: Object) -> Object {
        env.object_field(field, owner)
    }

    fn primitiveField(env, field: Field, owner: Object, letter: jchar) -> jlong {
        env.primitive_field(field, owner, letter as u8)
    }

    fn counters(env) -> ByteBuffer {
        let counters = runtime()?.changes.counters();
        if counters.len() > 1 << COUNTER_BITS || size_of_val(&counters[0]) != COUNTER_BYTES {
            return Err(Failure::internal("the engine's counters are not laid out as Java reads them"));
        }
        env.share(counters)
    }

    fn workspace(env) -> Handle<Workspace> {
        Ok(Handle::new(Workspace::default()))
    }

    fn string(env, workspace: Handle<Workspace>, text: JavaString, intern: bool) -> jint {
        let workspace = workspace.exclusive();
        env.utf16(text, &mut workspace.units)?;
        Ok(workspace.add_string(intern) as jint)
    }

    fn decimal(env, workspace: Handle<Workspace>, digits: JavaString) -> jint {
        Ok(workspace.exclusive().values.add_decimal(&env.string(digits)?)? as jint)
    }

    fn dropStrings(env, workspace: Handle<Workspace>) {
        workspace.exclusive().values.drop_strings();
        Ok(())
    }

    fn dropTemporaries(env, workspace: Handle<Workspace>) {
        workspace.exclusive().values.drop_temporaries();
        Ok(())
    }

    fn push(env, workspace: Handle<Workspace>, cells: LongArray, count: jint) {
        workspace.exclusive().values.push_elements(&Cell::all(&env.longs(cells, 2 * count as usize)?));
        Ok(())
    }

    fn set(env, workspace: Handle<Workspace>, count: jint) -> jint {
        Ok(workspace.exclusive().values.add_set(count as usize) as jint)
    }

    fn check(
        env, workspace: Handle<Workspace>, plan: Handle<Plan>, options: jint, kinds: jint,
        input0: jlong, input1: jlong, input2: jlong, input3: jlong, input4: jlong, input5: jlong,
    ) -> jlong {
        let (plan, bits) = (plan.get(), [input0, input1, input2, input3, input4, input5]);
        let kind = |position: usize| i64::from(kinds) >> (position * KIND_BITS) & ((1 << KIND_BITS) - 1);
        let cells: [Cell; INLINE_INPUTS] = std::array::from_fn(|at| Cell { kind: kind(at), bits: bits[at] });
        Ok(code(check::check(runtime()?, plan, workspace.exclusive(), &cells[..plan.inputs.len()], options)))
    }

    fn checkCells(env, workspace: Handle<Workspace>, plan: Handle<Plan>, options: jint, cells: LongArray) -> jlong {
        let cells = Cell::all(&env.longs(cells, 2 * plan.get().inputs.len())?);
        Ok(code(check::check(runtime()?, plan.get(), workspace.exclusive(), &cells, options)))
    }

    fn state(env, id: jlong) -> jint {
        Ok(steps::state_of(runtime()?, id).unwrap_or(-1))
    }

    fn replay(env, target: jlong, path: LongArray, length: jint) {
        for event in env.longs(path, length as usize)?.chunks_exact(4) {
            steps::replay(Handle::<Plan>::at(event[0]).get(), target, event[1] != 0, Cell { kind: event[2], bits: event[3] });
        }
        Ok(())
    }

    fn findings(env, workspace: Handle<Workspace>) -> StringArray {
        env.new_strings(&workspace.exclusive().findings)
    }

    fn forget(env, ids: LongArray, count: jint) {
        runtime()?.forget(&env.longs(ids, count as usize)?);
        Ok(())
    }
}

/// The JVM calls this when it has collected the runtime's class loader.
#[unsafe(no_mangle)]
extern "system" fn JNI_OnUnload(_vm: *mut c_void, _reserved: *mut c_void) {
    // Nothing could report a failure here, and it would only leave memory unfreed.
    let _ = std::panic::catch_unwind(|| {
        handles::free_all();
        if let Some(runtime) = RUNTIME.get() {
            runtime.shut_down();
        }
    });
}

extern "C" fn finish() {
    let _ = std::panic::catch_unwind(|| RUNTIME.get().map(Runtime::finish));
}

#[inline]
fn runtime() -> Result<&'static Runtime> {
    RUNTIME.get().ok_or_else(|| Failure::internal("the engine has not started"))
}

fn shape(env: Env, classes: StringArray, is_class: bool, fields: StringArray) -> Result<Option<Shape>> {
    let (classes, fields) = (env.strings(classes)?, env.strings(fields)?);
    Ok((!classes.is_empty()).then_some(Shape { classes, is_class, fields }))
}

#[inline]
fn code(verdict: Verdict) -> jlong {
    match verdict {
        Verdict::Allowed => 0,
        Verdict::Repeatable(counters, sum) => {
            let counters = jlong::from(counters[1]) << COUNTER_BITS | jlong::from(counters[0]);
            REPEATABLE | counters << SUM_BITS | sum.cast_signed() & ((1 << SUM_BITS) - 1)
        }
        Verdict::Refused => -1,
        Verdict::Logged => -2,
        Verdict::OutOfMemory => -3,
        Verdict::Unsettled => -4,
        Verdict::Needs(position) => position as jlong + 1,
    }
}
