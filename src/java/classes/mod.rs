//! The table of classes, filled on demand from sources and class files and shared by all threads.
//!
//! What is known of a class grows in stages, each of which waits only for earlier ones: its declaration; its
//! supertypes, which may form cycles (see [`lazy`]); then the types of its members.

mod access;
pub mod declaration;
mod from_class_file;
mod from_schema;
pub mod from_source;
mod hierarchy;
mod imports;
mod lazy;
mod members;
pub mod outline;
mod parameter_names;
mod resolve;
mod scope;
mod signature;
mod to_schema;
mod units;

use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use hashbrown::HashMap;
use rayon::prelude::*;

use self::declaration::{Declaration, Flags};
use self::hierarchy::Ancestry;
use self::lazy::Lazy;
pub use self::members::{FieldId, Signature};
pub use self::scope::{Frame, Local, Scope, Variable};
pub use self::to_schema::Describer;
pub use self::units::{ImportKind, Units};
use super::classpath::ClassPath;
use super::constants::Value;
use super::syntax::{Field, Node};
use super::types::{ClassId, Generic, MethodId, Name, Primitive, Type};
use crate::diagnostic::Diagnostic;

/// A class file that one thread reads for all. `None` if there is no such class.
type Loading = Arc<OnceLock<Option<Type>>>;

pub struct Classes {
    pub units: Units,
    pub path: ClassPath,
    table: boxcar::Vec<Class>,
    compiled: RwLock<HashMap<Box<str>, Loading>>,
    errors: Mutex<Vec<Diagnostic>>,
    object: OnceLock<Type>,
    string: OnceLock<Type>,
    boxes: [OnceLock<Type>; 8],
    wrapped_methods: Mutex<HashMap<Name, Arc<[MethodId]>>>,
    wrapped_heirs: OnceLock<Vec<ClassId>>,
}

pub struct Class {
    pub declaration: Arc<Declaration>,
    /// With slashes.
    pub package: Name,
    /// None for a local or anonymous class, and for the classes inside one.
    pub internal_name: Option<Name>,
    /// The class that this is a member of.
    pub outer: Option<ClassId>,
    /// The top-level class around it, or itself.
    pub outermost: ClassId,
    /// The module, for a class of the JDK.
    pub module: Option<String>,
    /// What is in scope around the declaration.
    pub scope: Scope,
    /// Its own type parameters, then those of the classes that it is an inner member of, as its type arguments.
    pub this_type: Type,
    pub is_object: bool,
    pub unboxed: Option<Primitive>,
    member_indices: OnceLock<HashMap<Name, usize>>,
    members: Box<[OnceLock<Type>]>,
    ancestry: Lazy<Ancestry>,
    supertypes: Lazy<Box<[Type]>>,
    bounds: OnceLock<Vec<Type>>,
    field_indices: OnceLock<HashMap<Name, u32>>,
    field_types: Box<[OnceLock<Type>]>,
    field_values: Box<[Lazy<Option<Value>>]>,
    method_indices: OnceLock<HashMap<Name, Vec<u32>>>,
    signatures: Box<[OnceLock<Box<Signature>>]>,
    methods_by_name: RwLock<HashMap<Name, Arc<[MethodId]>>>,
    node: OnceLock<Option<usize>>,
    function: OnceLock<Option<MethodId>>,
    jdk_source: OnceLock<Option<Arc<Declaration>>>,
}

/// Where a class is declared.
enum Place {
    TopLevel { package: Name, scope: Scope },
    Member(ClassId),
    Local(Scope),
}

impl Class {
    pub fn has(&self, flags: Flags) -> bool {
        self.declaration.flags.has(flags)
    }

    pub fn is_interface(&self) -> bool {
        self.has(Flags::INTERFACE)
    }

    pub fn is_named(&self, internal_name: &str) -> bool {
        self.internal_name.as_deref() == Some(internal_name)
    }
}

impl std::ops::Index<ClassId> for Classes {
    type Output = Class;

    fn index(&self, id: ClassId) -> &Class {
        &self.table[id.0 as usize]
    }
}

fn cells<T: Default>(count: usize) -> Box<[T]> {
    (0..count).map(|_| T::default()).collect()
}

fn qualify(package: &str, name: &str) -> String {
    if package.is_empty() { name.to_owned() } else { [package, name].join("/") }
}

impl Classes {
    pub fn new(units: Units, path: ClassPath) -> Self {
        Self {
            units,
            path,
            table: boxcar::Vec::new(),
            compiled: RwLock::default(),
            errors: Mutex::default(),
            object: OnceLock::new(),
            string: OnceLock::new(),
            boxes: Default::default(),
            wrapped_methods: Mutex::default(),
            wrapped_heirs: OnceLock::new(),
        }
    }

    fn record(&self, error: Diagnostic) {
        self.errors.lock().unwrap_or_else(PoisonError::into_inner).push(error);
    }

    pub fn take_errors(&self) -> Vec<Diagnostic> {
        let mut errors = std::mem::take(&mut *self.errors.lock().unwrap_or_else(PoisonError::into_inner));
        errors.sort_by(|one, other| one.message.cmp(&other.message));
        errors.dedup();
        errors.extend(self.path.take_errors());
        errors
    }

    pub fn object(&self) -> Type {
        self.object.get_or_init(|| self.named("java/lang/Object")).clone()
    }

    pub fn string(&self) -> Type {
        self.string.get_or_init(|| self.named("java/lang/String")).clone()
    }

    pub fn boxed(&self, primitive: Primitive) -> Type {
        self.boxes[primitive as usize].get_or_init(|| self.named(&qualify("java/lang", primitive.box_name()))).clone()
    }

    pub fn is_object(&self, ty: &Type) -> bool {
        ty.class().is_some_and(|class| self[class].is_object)
    }

    /// The raw type of this internal name, or an unknown one.
    pub fn named(&self, internal_name: &str) -> Type {
        let (package, name) = internal_name.rsplit_once('/').unwrap_or(("", internal_name));
        let mut ends = name.match_indices('$').map(|(at, _)| at).chain([name.len()]);
        let in_sources = ends.find_map(|end| self.descend(self.source_class(package, &name[..end])?, &name[end..]));
        let found = in_sources.or_else(|| self.compiled(internal_name));
        found.unwrap_or_else(|| Type::missing(&internal_name.replace('/', ".")))
    }

    /// Follows the rest of a binary name, such as `$Inner$Most`, down from a class.
    fn descend(&self, ty: Type, rest: &str) -> Option<Type> {
        let (Some(class), Some(rest)) = (ty.class(), rest.strip_prefix('$')) else { return Some(ty) };
        self[class].declaration.members.iter().enumerate().find_map(|(index, member)| {
            let rest = rest.strip_prefix(&*member.name).filter(|rest| rest.is_empty() || rest.starts_with('$'))?;
            self.descend(self.member(class, index), rest)
        })
    }

    /// The raw type of a top-level class. It is unknown if the class is there but cannot be used.
    pub fn top_level(&self, package: &str, name: &str) -> Option<Type> {
        self.source_class(package, name).or_else(|| self.compiled(&qualify(package, name)))
    }

    fn source_class(&self, package: &str, name: &str) -> Option<Type> {
        let Some(file) = self.units.file_of(package, name)? else { return Some(Type::UNKNOWN) };
        if self.units.unit(file).is_none() {
            return Some(Type::missing(&qualify(package, name).replace('/', ".")));
        }
        self.class_in_file(file, name)
    }

    fn class_in_file(&self, file: usize, name: &str) -> Option<Type> {
        let is_it = |class: &Declaration| *class.name == *name && !class.flags.has(Flags::IMPLICIT);
        let index = self.units.unit(file)?.classes.iter().position(|(class, _)| is_it(class))?;
        self.declared_in_file(file, index).map(Type::raw)
    }

    /// A file's top-level classes are numbered in source order.
    pub fn declared_in_file(&self, file: usize, index: usize) -> Option<ClassId> {
        let (declaration, id) = self.units.unit(file)?.classes.get(index)?;
        let place = || Place::TopLevel { package: self.units.package_of(file).clone(), scope: Scope::of_file(file) };
        Some(*id.get_or_init(|| self.add(declaration.clone(), place(), None)))
    }

    /// A class's member classes are numbered in source order.
    pub fn member(&self, outer: ClassId, index: usize) -> Type {
        let class = &self[outer];
        let member = &class.declaration.members[index];
        let load = || match &member.source {
            Some(declaration) => Type::raw(self.add(declaration.clone(), Place::Member(outer), None)),
            None => {
                let name = format!("{}${}", class.internal_name.as_deref().unwrap_or_default(), member.name);
                self.compiled(&name).unwrap_or_else(|| Type::missing(&name.replace('/', ".")))
            }
        };
        class.members[index].get_or_init(load).clone()
    }

    /// The index of the node that declares a class of the sources outside of code.
    pub fn declaration_node(&self, id: ClassId) -> Option<usize> {
        *self[id].node.get_or_init(|| {
            let tree = self.units.tree(self[id].scope.file()?).ok()?;
            self.declaration_in(tree.root(), id).map(Node::index)
        })
    }

    fn declaration_in<'t>(&self, root: Node<'t>, id: ClassId) -> Option<Node<'t>> {
        let class = &self[id];
        let body = match class.outer.filter(|&outer| !self[outer].has(Flags::IMPLICIT)) {
            _ if class.has(Flags::IMPLICIT) => return Some(root),
            Some(outer) => self.declaration_in(root, outer)?.field(Field::Body)?,
            None => class.internal_name.as_ref().map(|_| root)?,
        };
        let is_it = |&member: &Node| {
            from_source::is_class_declaration(member) && from_source::name_of(member) == &*class.declaration.name
        };
        from_source::members(body).find(is_it)
    }

    pub fn add_local(&self, declaration: Declaration, scope: &Scope) -> ClassId {
        self.add(Arc::new(declaration), Place::Local(scope.clone()), None)
    }

    fn compiled(&self, internal_name: &str) -> Option<Type> {
        let known = self.compiled.read().unwrap_or_else(PoisonError::into_inner).get(internal_name).cloned();
        let cell = known.unwrap_or_else(|| {
            let mut cells = self.compiled.write().unwrap_or_else(PoisonError::into_inner);
            cells.entry(internal_name.into()).or_default().clone()
        });
        cell.get_or_init(|| self.load(internal_name)).clone()
    }

    /// Waits only for classes with shorter names, so no two threads wait for each other.
    fn load(&self, internal_name: &str) -> Option<Type> {
        let found = self.path.find(internal_name);
        let dotted = || internal_name.replace('/', ".");
        let read = match &found {
            Some(found) => from_class_file::read(&found.bytes, internal_name),
            None => Ok(from_schema::read(self.path.stand_ins(), internal_name)),
        };
        let from_class_file::Compiled { mut declaration, outer } = match read {
            Ok(compiled) => compiled?,
            Err(cause) => {
                let error = Diagnostic::error(format!("the class file of {} is damaged: {cause}", dotted()));
                self.record(error.remedy("build or install it again"));
                return Some(Type::missing(&dotted()));
            }
        };
        declaration.flags = declaration.flags | Flags::STUB.when(found.as_ref().is_some_and(|it| it.is_stub));
        let package = internal_name.rsplit_once('/').map_or("", |(package, _)| package).into();
        let place = match outer.map(|outer| self.compiled(&outer).and_then(|outer| outer.class())) {
            Some(Some(outer)) => Place::Member(outer),
            Some(None) => return Some(Type::missing(&dotted())),
            None => Place::TopLevel { package, scope: Scope::default() },
        };
        Some(Type::raw(self.add(Arc::new(declaration), place, found.and_then(|it| it.module))))
    }

    fn add(&self, declaration: Arc<Declaration>, place: Place, module: Option<String>) -> ClassId {
        let (package, internal_name, outer, scope) = match place {
            Place::TopLevel { package, scope } => {
                (package.clone(), Some(qualify(&package, &declaration.name)), None, scope)
            }
            Place::Member(outer) => {
                let name = self[outer].internal_name.as_ref().map(|outer| format!("{outer}${}", declaration.name));
                (self[outer].package.clone(), name, Some(outer), self.body_scope(outer))
            }
            Place::Local(scope) => (self.package_at(&scope).into(), None, None, scope),
        };
        let outermost = scope.class().map(|around| self[around].outermost);
        let enclosing_instance = outer.filter(|_| !declaration.flags.has(Flags::STATIC));
        let outer_parameters = enclosing_instance.map_or(&[][..], |outer| self[outer].this_type.arguments());
        let in_java_lang = internal_name.as_ref().and_then(|name| name.strip_prefix("java/lang/"));
        let is_object = in_java_lang == Some("Object");
        let unboxed = Primitive::all().into_iter().find(|primitive| in_java_lang == Some(primitive.box_name()));
        let index = self.table.push_with(|index| {
            let id = ClassId(index as u32);
            let own = Type::variables(Generic::Class(id), declaration.type_parameters.len());
            Class {
                package,
                internal_name: internal_name.map(Name::from),
                outer,
                outermost: outermost.unwrap_or(id),
                module,
                scope,
                this_type: Type::parameterized(id, own.chain(outer_parameters.iter().cloned()).collect()),
                is_object,
                unboxed,
                member_indices: OnceLock::new(),
                node: OnceLock::new(),
                members: cells(declaration.members.len()),
                ancestry: Lazy::default(),
                supertypes: Lazy::default(),
                bounds: OnceLock::new(),
                field_indices: OnceLock::new(),
                field_types: cells(declaration.fields.len()),
                field_values: cells(declaration.fields.len()),
                method_indices: OnceLock::new(),
                signatures: cells(declaration.methods.len()),
                methods_by_name: RwLock::default(),
                function: OnceLock::new(),
                jdk_source: OnceLock::new(),
                declaration,
            }
        });
        ClassId(index as u32)
    }

    /// Every class that these files declare outside of code.
    pub fn declared_classes(&self, files: impl Iterator<Item = usize>) -> Vec<ClassId> {
        let in_file = |file| (0..).map_while(move |index| self.declared_in_file(file, index));
        let mut all: Vec<ClassId> = files.flat_map(in_file).collect();
        let mut next = 0;
        while let Some(&class) = all.get(next) {
            all.extend((0..self[class].members.len()).filter_map(|index| self.member(class, index).class()));
            next += 1;
        }
        all
    }

    /// The binary names of all classes, sorted. This parses every source.
    pub fn binary_names(&self) -> Vec<String> {
        (0..self.units.files.len()).into_par_iter().for_each(|file| _ = self.units.unit(file));
        let declared = self.declared_classes(0..self.units.files.len());
        let declared = declared.into_iter().filter_map(|class| self[class].internal_name.as_deref().map(str::to_owned));
        let mut names: Vec<String> = declared.chain(self.path.class_names()).map(|it| it.replace('/', ".")).collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}
