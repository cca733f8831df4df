//! Reads a declaration from a class file.

use cafebabe::attributes::{AttributeData, AttributeInfo, MethodParameterEntry};
use cafebabe::constant_pool::LiteralConstant;
use cafebabe::descriptors::{FieldDescriptor, FieldType, ReturnDescriptor};
use cafebabe::{ClassFile, FieldInfo, MethodInfo};

use super::declaration::*;
use super::signature;
use crate::java::constants::{Formula, Value};
use crate::java::types::{Name, Primitive, Type};

pub struct Compiled {
    pub declaration: Declaration,
    /// The internal name of the class that this is a member of. It is shorter than the class's own.
    pub outer: Option<String>,
}

macro_rules! attribute {
    ($attributes:expr, $variant:ident) => {
        $attributes.iter().find_map(|attribute: &AttributeInfo| match &attribute.data {
            AttributeData::$variant(value) => Some(value),
            _ => None,
        })
    };
}

pub fn read(bytes: &[u8], internal_name: &str) -> Result<Option<Compiled>, String> {
    let mut spare = Vec::new();
    let file = crate::java::class_file::parse(bytes, &mut spare);
    let file = file.map_err(|error| error.to_string())?;
    // A file system that ignores case answers for names that are not there.
    if &*file.this_class != internal_name {
        return Ok(None);
    }
    compiled(&file).map(Some).ok_or_else(|| "a generic signature is malformed".to_owned())
}

fn compiled(file: &ClassFile) -> Option<Compiled> {
    let own_name: &str = &file.this_class;
    let name = own_name.rsplit('/').next()?;
    let mut class = Declaration { name: name.into(), flags: flags(file.access_flags.bits()), ..Declaration::default() };
    let mut outer = None;
    for entry in attribute!(file.attributes, InnerClasses).into_iter().flatten() {
        let (Some(owner), Some(name)) = (&entry.outer_class_info, &entry.inner_name) else { continue };
        let flags = flags(entry.access_flags.bits());
        if entry.inner_class_info.strip_prefix(&**owner).and_then(|rest| rest.strip_prefix('$')) != Some(name) {
            continue;
        } else if entry.inner_class_info == own_name {
            (class.name, class.flags, outer) = (Name::from(&**name), flags, Some(owner.to_string()));
        } else if owner == own_name && !flags.has(Flags::SYNTHETIC) {
            class.members.push(MemberClass { name: Name::from(&**name), flags, source: None });
        }
    }
    let source = attribute!(file.attributes, SourceFile).and_then(|source| source.strip_suffix(".java"));
    let is_auxiliary = outer.is_none() && !class.flags.has(Flags::PUBLIC) && source.is_some_and(|stem| stem != name);
    class.flags = class.flags | Flags::AUXILIARY.when(is_auxiliary) | Flags::DISCOURAGED.when(is_discouraged(file));
    match attribute!(file.attributes, Signature) {
        Some(text) => (class.type_parameters, class.supertypes) = signature::class(text)?,
        None => {
            class.supertypes = file.super_class.iter().chain(&file.interfaces).map(|it| Written::class(it)).collect()
        }
    }
    for info in file.fields.iter().filter(|info| !flags(info.access_flags.bits()).has(Flags::SYNTHETIC)) {
        class.fields.push(field(info)?);
    }
    for component in attribute!(file.attributes, Record).into_iter().flatten() {
        let declared = class.fields.iter().position(|field| *field.name == *component.name);
        let ty = variable_type(&component.descriptor, &component.attributes)?;
        let (name, flags) = (Name::from(&*component.name), Flags::PRIVATE | Flags::FINAL);
        class.fields.insert(class.components, FieldDeclaration { name, flags, ty, formula: None });
        class.components += 1;
        declared.map(|index| class.fields.remove(index + 1));
    }
    let has_outer_instance = outer.is_some() && !class.flags.has(Flags::STATIC);
    for info in file.methods.iter().filter(|info| !flags(info.access_flags.bits()).has(Flags::SYNTHETIC)) {
        class.methods.push(method(info, has_outer_instance)?);
    }
    Some(Compiled { declaration: class, outer })
}

fn flags(bits: u16) -> Flags {
    Flags(bits.into())
}

fn is_discouraged(file: &ClassFile) -> bool {
    file.attributes.iter().any(|attribute| match &attribute.data {
        AttributeData::Deprecated => true,
        AttributeData::RuntimeVisibleAnnotations(all) | AttributeData::RuntimeInvisibleAnnotations(all) => {
            all.iter().any(|annotation| {
                matches!(&annotation.type_descriptor.field_type, FieldType::Object(name)
                    if &**name == "java/lang/Deprecated" || name.contains("/PreviewFeature"))
            })
        }
        _ => false,
    })
}

fn erased(descriptor: &FieldDescriptor) -> Written {
    let primitive = |primitive| Written::Resolved(Type::Primitive(primitive));
    let element = match &descriptor.field_type {
        FieldType::Boolean => primitive(Primitive::Boolean),
        FieldType::Byte => primitive(Primitive::Byte),
        FieldType::Short => primitive(Primitive::Short),
        FieldType::Char => primitive(Primitive::Char),
        FieldType::Integer => primitive(Primitive::Int),
        FieldType::Long => primitive(Primitive::Long),
        FieldType::Float => primitive(Primitive::Float),
        FieldType::Double => primitive(Primitive::Double),
        FieldType::Object(name) => Written::class(name),
    };
    (0..descriptor.dimensions).fold(element, |element, _| Written::Array(Box::new(element)))
}

fn variable_type(descriptor: &FieldDescriptor, attributes: &[AttributeInfo]) -> Option<Written> {
    attribute!(attributes, Signature).map_or_else(|| Some(erased(descriptor)), |text| signature::field(text))
}

fn field(info: &FieldInfo) -> Option<FieldDeclaration> {
    let (flags, ty) = (flags(info.access_flags.bits()), variable_type(&info.descriptor, &info.attributes)?);
    let is_boolean = matches!(info.descriptor.field_type, FieldType::Boolean);
    let constant = attribute!(info.attributes, ConstantValue).filter(|_| flags.has(Flags::FINAL));
    let value = constant.and_then(|constant| match constant {
        LiteralConstant::Integer(value) if is_boolean => Some(Value::Boolean(*value != 0)),
        LiteralConstant::Integer(value) => Some(Value::Integral(Primitive::Int, (*value).into())),
        LiteralConstant::Long(value) => Some(Value::Integral(Primitive::Long, *value)),
        LiteralConstant::Float(value) => Some(Value::Floating(Primitive::Float, (*value).into())),
        LiteralConstant::Double(value) => Some(Value::Floating(Primitive::Double, *value)),
        LiteralConstant::String(text) => Some(Value::text(text.encode_utf16().collect())),
        LiteralConstant::StringBytes(bytes) => modified_utf8(bytes).map(Value::text),
    });
    Some(FieldDeclaration { name: Name::from(&*info.name), flags, ty, formula: value.map(Formula::literal) })
}

/// JVMS 4.4.7, for a string with lone surrogates, which Rust's strings cannot hold.
fn modified_utf8(bytes: &[u8]) -> Option<Vec<u16>> {
    let unit = |sequence: &[u8]| match *sequence {
        [only] => Some(u16::from(only)),
        [first, second] => Some(u16::from(first & 0x1f) << 6 | u16::from(second & 0x3f)),
        [first, second, third] => {
            Some(u16::from(first & 0xf) << 12 | u16::from(second & 0x3f) << 6 | u16::from(third & 0x3f))
        }
        _ => None,
    };
    bytes.chunk_by(|_, next| next & 0xc0 == 0x80).map(unit).collect()
}

fn method(info: &MethodInfo, has_outer_instance: bool) -> Option<MethodDeclaration> {
    let listed = &info.descriptor.parameters;
    let hidden = usize::from(has_outer_instance && info.name == CONSTRUCTOR);
    let thrown = attribute!(info.attributes, Exceptions).into_iter().flatten();
    let mut method = MethodDeclaration {
        name: Name::from(&*info.name),
        flags: flags(info.access_flags.bits()),
        type_parameters: Vec::new(),
        parameters: Box::default(),
        parameter_names: None,
        result: Written::Resolved(Type::Void),
        throws: thrown.map(|name| Written::class(name)).collect(),
    };
    if let Some(text) = attribute!(info.attributes, Signature) {
        signature::method(text, &mut method)?;
    } else {
        method.parameters = listed.iter().skip(hidden).map(erased).collect();
        if let ReturnDescriptor::Return(result) = &info.descriptor.return_type {
            method.result = erased(result);
        }
    }
    method.parameter_names = listed.len().checked_sub(method.parameters.len()).and_then(|it| parameter_names(info, it));
    Some(method)
}

/// From `javac -parameters`, or else from `javac -g`. The first `hidden` parameters are not in the source.
fn parameter_names(info: &MethodInfo, hidden: usize) -> Option<Box<[Name]>> {
    let listed = &info.descriptor.parameters;
    let declared = attribute!(info.attributes, MethodParameters).filter(|all| all.len() == listed.len());
    // `ct.sym` writes a missing name as "null".
    let name = |it: &MethodParameterEntry| it.name.as_deref().filter(|&name| name != "null").map(Name::from);
    let declared = declared.and_then(|all| all[hidden..].iter().map(name).collect());
    declared.or_else(|| {
        let locals = attribute!(info.attributes, Code).and_then(|code| attribute!(code.attributes, LocalVariableTable));
        let first = usize::from(!flags(info.access_flags.bits()).has(Flags::STATIC));
        let slots = listed.iter().scan(first, |next, parameter| {
            let is_wide =
                parameter.dimensions == 0 && matches!(parameter.field_type, FieldType::Long | FieldType::Double);
            Some(std::mem::replace(next, *next + 1 + usize::from(is_wide)))
        });
        let local = |slot| locals?.iter().find(|local| local.start_pc == 0 && usize::from(local.index) == slot);
        slots.skip(hidden).map(|slot| local(slot).map(|local| Name::from(&*local.name))).collect()
    })
}
