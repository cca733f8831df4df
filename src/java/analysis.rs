//! What is known of the expressions and calls in one file.

use super::attribute::attribute;
use super::attribute::records::{Record, Records, Referent};
use super::classes::Classes;
use super::classes::declaration::Flags;
use super::constants::Value;
use super::facts::{Call, Callee, ErasedMethod, Expression, Function, GenericSpelling, Names, Sort, Target};
use super::spelling::{self, Speller};
use super::syntax::{Kind, Node, Tree};
use super::types::{ClassId, Generic, Type, Types};

pub struct Analysis<'a> {
    types: Types<'a>,
    file: usize,
    records: Records,
}

static UNKNOWN_CALL: Call = Call::UNKNOWN;
static UNKNOWN_EXPRESSION: Expression = Expression { ty: None, is_poly: true, constant: None, names: Names::Unknown };

impl<'a> Analysis<'a> {
    pub(super) fn new(classes: &'a Classes, file: usize, tree: &Tree, wanted: &[Node]) -> Self {
        let types = Types::new(classes);
        let records = attribute(&types, file, tree, wanted);
        Self { types, file, records }
    }

    /// For a method invocation, a `new`, a `this(..)` or `super(..)`, a method reference, or a resource's `close`.
    pub fn call(&self, node: Node) -> &Call {
        self.records.calls.get(&node.index()).unwrap_or(&UNKNOWN_CALL)
    }

    pub fn expression(&self, node: Node) -> &Expression {
        let Some(record) = self.records.get(node) else { return &UNKNOWN_EXPRESSION };
        record.expression.get_or_init(|| Box::new(self.publish(record)))
    }

    fn publish(&self, record: &Record) -> Expression {
        let names = match record.referent {
            Referent::Nothing => Names::Nothing,
            Referent::Local => Names::Local,
            Referent::Type => Names::Type,
            Referent::Package => Names::Package,
            Referent::Unknown => Names::Unknown,
            Referent::Field(id, this_of) => {
                let field = self.types.classes.field(id);
                let (name, is_final) = (field.name.to_string(), field.flags.has(Flags::FINAL));
                Names::Field { owner: id.class, name, is_static: field.is_static(), is_final, this_of }
            }
        };
        let ty = Some(record.ty.clone()).filter(|ty| !self.types.erase(ty).is_unknown());
        Expression { ty, is_poly: record.is_poly, constant: record.value.as_ref().map(Value::to_constant), names }
    }

    /// For an argument, the value of an assignment, an initialiser, or the result of a method or a lambda.
    pub fn target(&self, value: Node) -> Option<&Target> {
        self.records.targets.get(&value.index())
    }

    /// Whether javac may infer other types for this value, or inside it, if it loses its target.
    pub fn needs_target(&self, value: Node) -> bool {
        self.expression(value).is_poly && !self.records.independent.contains(&value.unparenthesized().index())
    }

    /// Whether a call has its type only while it is inferred together with the two generic calls around it.
    pub fn depends_on_nesting(&self, call: Node) -> bool {
        self.records.merged.contains(&call.index())
    }

    /// The erased type that the bytecode has for a value before javac casts it. For a generic field or result, that is
    /// wider than the value's own type. None if it is not known, or depends on the branch that is taken.
    pub fn uncast_type(&self, value: Node) -> Option<Type> {
        let (classes, value) = (self.types.classes, value.unparenthesized());
        let record = self.records.get(value)?;
        let declared = match (value.kind(), record.referent) {
            (Kind::MethodInvocation, _) => classes.signature(self.call(value).decided()?.id).result.clone(),
            (Kind::AssignmentExpression | Kind::UpdateExpression, _) => {
                return self.uncast_type(value.children().next()?);
            }
            (Kind::TernaryExpression | Kind::SwitchExpression, _) if record.is_poly => return None,
            (_, Referent::Field(id, _)) => classes.field_type(id).clone(),
            _ => record.ty.clone(),
        };
        Some(self.erase(&declared))
    }

    /// For a class declaration, the body of an anonymous class, or the root of a compact source file.
    pub fn declared_class(&self, node: Node) -> Option<ClassId> {
        self.records.classes.get(&node.index()).copied()
    }

    /// Whether the class's constructors take an enclosing instance.
    pub fn is_inner(&self, class: ClassId) -> bool {
        let class = &self.types.classes[class];
        class.scope.class().is_some() && !class.has(Flags::STATIC)
    }

    /// For a lambda or a method reference.
    pub fn function(&self, node: Node) -> Option<&Function> {
        self.records.functions.get(&node.index())
    }

    fn speller(&self, at: Node) -> Option<Speller<'_>> {
        Some(Speller::at(&self.types, self.records.scope_at(at)?.clone()))
    }

    /// Source text that means exactly this type at this place, and earns no warning from javac.
    pub fn spell(&self, ty: &Type, at: Node) -> Option<String> {
        self.speller(at)?.ty(ty)
    }

    /// A class's name, as for `X.class`.
    pub fn spell_class(&self, class: ClassId, at: Node) -> Option<String> {
        self.speller(at)?.class(class)
    }

    /// For another file of this package. None if the class or a bound cannot be named there.
    pub fn spell_generic(&self, class: ClassId) -> Option<GenericSpelling> {
        Speller::beside(&self.types, self.file).generic(class)
    }

    /// The raw type of a class, for another file of this package.
    pub fn spell_raw(&self, ty: &Type) -> Option<String> {
        Speller::beside(&self.types, self.file).ty(&self.erase(ty))
    }

    /// The result type of a generic method whose arguments have no say in it, for another file of this package.
    pub fn spell_free_result(&self, callee: &Callee) -> Option<GenericSpelling> {
        Speller::beside(&self.types, self.file).free_result(callee.id)
    }

    /// Whether a method is declared to return one of its own type variables.
    pub fn returns_variable(&self, callee: &Callee) -> bool {
        matches!(self.types.classes.signature(callee.id).result, Type::Variable(Generic::Method(_), _))
    }

    /// The method of the raw interface, for another file of this package.
    pub fn spell_erased_method(&self, function: &Function) -> Option<ErasedMethod> {
        Speller::beside(&self.types, self.file).erased_method(function.interface)
    }

    /// Whether the modifiers of the type's erasure allow a cast to it here.
    pub fn is_accessible(&self, ty: &Type, at: Node) -> bool {
        self.speller(at).is_some_and(|speller| speller.is_accessible(&self.types.erase(ty)))
    }

    pub fn sort(&self, ty: &Type) -> Sort {
        self.types.sort(ty)
    }

    pub fn erase(&self, ty: &Type) -> Type {
        self.types.erase(ty)
    }

    pub fn is_raw(&self, ty: &Type) -> bool {
        match ty {
            Type::Array(element) => self.is_raw(element),
            _ => self.types.classes.is_raw(ty),
        }
    }

    /// The nearest supertype that mentions no captured variable.
    pub fn upward(&self, ty: &Type) -> Type {
        self.types.upward(ty)
    }

    /// The bound of a variable that was captured from `? super`.
    pub fn lower_bound(&self, ty: &Type) -> Option<Type> {
        self.types.lower(ty)
    }

    /// The supertype of `ty`, once captured, that has this class.
    pub fn as_super(&self, ty: &Type, class: ClassId) -> Option<Type> {
        self.types.as_super(&self.types.capture(ty), class)
    }

    /// A type between `ty` and its supertype `target`, for `spell`: it has the class of `target`, and each argument of
    /// `ty` that can be written here.
    pub fn between(&self, ty: &Type, target: &Type, at: Node) -> Option<Type> {
        let (class, speller) = (target.class()?, self.speller(at)?);
        let own = self.as_super(ty, class).filter(|own| own.arguments().len() == target.arguments().len())?;
        let pick = |(own, wanted): (&Type, &Type)| if speller.ty(own).is_some() { own.clone() } else { wanted.clone() };
        Some(Type::parameterized(class, own.arguments().iter().zip(target.arguments()).map(pick).collect()))
    }

    /// Whether this is sure.
    pub fn is_subtype(&self, ty: &Type, of: &Type) -> bool {
        self.types.is_subtype(ty, of)
    }

    /// None for an array, a primitive type and the null type.
    pub fn erasure(&self, ty: &Type) -> Option<ClassId> {
        self.types.erase(ty).class()
    }

    /// A class type's own arguments, without those of its enclosing class.
    pub fn type_arguments(&self, ty: &Type) -> Vec<Type> {
        spelling::own_arguments(self.types.classes, ty).to_vec()
    }

    /// For people, with binary names. It need not be valid Java.
    pub fn describe(&self, ty: &Type) -> String {
        spelling::describe(self.types.classes, ty)
    }

    pub fn describe_erased(&self, ty: &Type) -> String {
        self.describe(&self.types.erase(ty))
    }

    /// Such as `java.util.List.add(int,java.lang.Object)`.
    pub fn describe_callee(&self, callee: &Callee) -> String {
        let classes = self.types.classes;
        let parameters: Vec<String> =
            classes.signature(callee.id).parameters.iter().map(|it| self.describe_erased(it)).collect();
        format!(
            "{}.{}({})",
            self.describe(&Type::raw(callee.owner)),
            classes.method(callee.id).name,
            parameters.join(",")
        )
    }
}
