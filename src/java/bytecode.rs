//! The calls in the code of a class file.

use cafebabe::attributes::{AttributeData, BootstrapMethodEntry};
use cafebabe::bytecode::Opcode;
use cafebabe::constant_pool::{BootstrapArgument, MethodHandle, NameAndType, ReferenceKind};
use cafebabe::{ClassFile, MethodAccessFlags, MethodInfo};

use super::class_file;

pub const CONSTRUCTOR: &str = super::classes::declaration::CONSTRUCTOR;
pub const STATIC_INITIALIZER: &str = "<clinit>";

pub struct CompiledCode {
    /// The name of the source file, without its folder.
    pub source_file: Option<String>,
    /// The calls of each method that is not synthetic, with those of its lambdas.
    pub calls: Vec<Vec<CompiledCall>>,
}

pub struct CompiledCall {
    /// With slashes.
    pub class: String,
    pub name: String,
    pub descriptor: String,
    pub is_static: bool,
    pub line: Option<usize>,
}

/// None for a class that the compiler made up.
pub fn read_calls(bytes: &[u8]) -> Result<Option<CompiledCode>, String> {
    let mut spare = Vec::new();
    let file = class_file::parse_with_code(bytes, &mut spare)?;
    let mut reader = Reader { file: &file, bootstraps: &[] };
    let mut source_file = None;
    for attribute in &file.attributes {
        match &attribute.data {
            AttributeData::BootstrapMethods(all) => reader.bootstraps = all,
            AttributeData::SourceFile(name) => source_file = Some(name.to_string()),
            _ => {}
        }
    }
    let calls = file.methods.iter().filter(|it| !is_synthetic(it)).map(|it| reader.calls_of(it)).collect();
    let is_written = !file.access_flags.contains(cafebabe::ClassAccessFlags::SYNTHETIC);
    Ok(is_written.then_some(CompiledCode { source_file, calls }))
}

/// Before Java 11, a private member of a nested class is reached through a synthetic method. These are the calls of
/// the one that `call` names in this class file, or None if it names none.
pub fn read_accessor(bytes: &[u8], call: &CompiledCall) -> Option<Vec<CompiledCall>> {
    let mut spare = Vec::new();
    let file = class_file::parse_with_code(bytes, &mut spare).ok()?;
    let accessor = file.methods.iter().find(|it| is_synthetic(it) && call.names(it))?;
    let calls = Reader { file: &file, bootstraps: &[] }.direct_calls(accessor);
    Some(calls.into_iter().map(|it| CompiledCall { line: call.line, ..it }).collect())
}

impl CompiledCall {
    /// The constructor of that kind ends with a parameter of a numbered class.
    pub fn may_name_accessor(&self) -> bool {
        let last = self.descriptor.strip_suffix(";)V").and_then(|it| it.rsplit('$').next());
        self.name.starts_with("access$")
            || (self.name == CONSTRUCTOR && last.is_some_and(|it| it.parse::<u32>().is_ok()))
    }

    fn names(&self, method: &MethodInfo) -> bool {
        method.name == self.name && method.descriptor.to_string() == self.descriptor
    }
}

struct Reader<'a> {
    file: &'a ClassFile<'a>,
    bootstraps: &'a [BootstrapMethodEntry<'a>],
}

impl<'a> Reader<'a> {
    /// A call of one of the class's synthetic methods, such as a lambda's body, stands for the calls in it.
    fn calls_of(&self, method: &'a MethodInfo<'a>) -> Vec<CompiledCall> {
        let (mut bodies, mut next, mut calls) = (vec![method], 0, Vec::new());
        while let Some(body) = bodies.get(next) {
            next += 1;
            for call in self.direct_calls(body) {
                let own = self.file.methods.iter().filter(|it| is_synthetic(it) && *self.file.this_class == call.class);
                match own.into_iter().find(|it| call.names(it)) {
                    Some(body) if bodies.iter().any(|it| std::ptr::eq(*it, body)) => {}
                    Some(body) => bodies.push(body),
                    None => calls.push(call),
                }
            }
        }
        if self.bootstraps.is_empty() {
            calls.extend(self.lambdas_by_name(method).flat_map(|it| self.direct_calls(it)));
        }
        calls
    }

    /// For a class whose bootstrap methods cannot be read. Overloads cannot be told apart, so the first gets them all.
    fn lambdas_by_name(&self, method: &'a MethodInfo<'a>) -> impl Iterator<Item = &'a MethodInfo<'a>> {
        let prefix = match &*method.name {
            CONSTRUCTOR => "lambda$new$".to_owned(),
            STATIC_INITIALIZER => "lambda$static$".to_owned(),
            name => format!("lambda${name}$"),
        };
        let first = self.file.methods.iter().find(|it| it.name == method.name && !is_synthetic(it));
        let is_first = first.is_some_and(|it| std::ptr::eq(it, method));
        self.file.methods.iter().filter(move |it| is_first && is_synthetic(it) && it.name.starts_with(&prefix))
    }

    fn direct_calls(&self, method: &MethodInfo) -> Vec<CompiledCall> {
        let code = method.attributes.iter().find_map(|it| match &it.data {
            AttributeData::Code(code) => Some(code),
            _ => None,
        });
        let Some(code) = code else { return Vec::new() };
        let lines = code.attributes.iter().flat_map(|it| match &it.data {
            AttributeData::LineNumberTable(entries) => &entries[..],
            _ => &[],
        });
        let (mut calls, mut unconstructed) = (Vec::new(), 0_usize);
        for (offset, opcode) in code.bytecode.iter().flat_map(|it| &it.opcodes) {
            let mut add = |class: &str, callee: &NameAndType, is_static| {
                let entry = lines.clone().filter(|it| usize::from(it.start_pc) <= *offset).max_by_key(|it| it.start_pc);
                let (name, descriptor) = (callee.name.to_string(), callee.descriptor.to_string());
                let line = entry.map(|it| it.line_number.into());
                calls.push(CompiledCall { class: class.to_owned(), name, descriptor, is_static, line });
            };
            match opcode {
                Opcode::New(_) => unconstructed += 1,
                Opcode::Invokespecial(it) if it.name_and_type.name == CONSTRUCTOR => {
                    // A bare `super()` or `this()` is no event.
                    if unconstructed > 0 || it.name_and_type.descriptor != "()V" || is_synthetic(method) {
                        add(&it.class_name, &it.name_and_type, true);
                    }
                    unconstructed = unconstructed.saturating_sub(1);
                }
                Opcode::Invokestatic(it) => add(&it.class_name, &it.name_and_type, true),
                Opcode::Invokespecial(it) | Opcode::Invokevirtual(it) | Opcode::Invokeinterface(it, _) => {
                    add(&it.class_name, &it.name_and_type, false);
                }
                Opcode::Invokedynamic(site) => {
                    if let Some(it) = self.function_at(site.attr_index) {
                        let is_static =
                            matches!(it.kind, ReferenceKind::InvokeStatic | ReferenceKind::NewInvokeSpecial);
                        add(&it.class_name, &it.member_ref, is_static);
                    }
                }
                _ => {}
            }
        }
        calls
    }

    /// The method behind a lambda or a method reference.
    fn function_at(&self, bootstrap: u16) -> Option<&MethodHandle<'a>> {
        let bootstrap = self.bootstraps.get(usize::from(bootstrap))?;
        match bootstrap.arguments.get(1)? {
            BootstrapArgument::MethodHandle(it) if bootstrap.method.class_name.ends_with("/LambdaMetafactory") => {
                Some(it)
            }
            _ => None,
        }
    }
}

fn is_synthetic(method: &MethodInfo) -> bool {
    method.access_flags.contains(MethodAccessFlags::SYNTHETIC)
}
