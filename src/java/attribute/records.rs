//! What attribution found, by syntax node.

use std::cell::OnceCell;

use hashbrown::{HashMap, HashSet};

use crate::java::classes::{FieldId, Scope};
use crate::java::constants::Value;
use crate::java::facts::{Call, Expression, Function, Target};
use crate::java::syntax::Node;
use crate::java::types::{ClassId, Type};

pub struct Records {
    /// For each node, one more than its place in `expressions`.
    slots: Vec<u32>,
    expressions: Vec<Record>,
    scopes: Vec<Option<Scope>>,
    pub calls: HashMap<usize, Call>,
    pub targets: HashMap<usize, Target>,
    /// The calls of generic methods that would be inferred the same without their targets.
    pub independent: HashSet<usize>,
    /// The calls that have their types only because of the two generic calls around them.
    pub merged: HashSet<usize>,
    pub functions: HashMap<usize, Function>,
    pub classes: HashMap<usize, ClassId>,
    /// The exception types of each call that declares any.
    pub thrown: HashMap<usize, Vec<Type>>,
}

pub struct Record {
    pub ty: Type,
    pub is_poly: bool,
    pub value: Option<Value>,
    pub referent: Referent,
    /// The public form, which is made only if it is asked for.
    pub expression: OnceCell<Box<Expression>>,
}

#[derive(Clone, Copy)]
pub enum Referent {
    Nothing,
    Local,
    /// With the enclosing class in which a simple name was found.
    Field(FieldId, Option<ClassId>),
    Type,
    Package,
    Unknown,
}

impl Records {
    pub fn new(node_count: usize) -> Self {
        Self {
            slots: vec![0; node_count],
            expressions: Vec::new(),
            scopes: vec![None; node_count],
            calls: HashMap::new(),
            targets: HashMap::new(),
            independent: HashSet::new(),
            merged: HashSet::new(),
            functions: HashMap::new(),
            classes: HashMap::new(),
            thrown: HashMap::new(),
        }
    }

    pub fn set(&mut self, node: Node, ty: Type, is_poly: bool, value: Option<Value>, referent: Referent) {
        self.expressions.push(Record { ty, is_poly, value, referent, expression: OnceCell::new() });
        self.slots[node.index()] = self.expressions.len() as u32;
    }

    pub fn get(&self, node: Node) -> Option<&Record> {
        self.expressions.get((*self.slots.get(node.index())? as usize).checked_sub(1)?)
    }

    pub fn set_target(&mut self, value: Node, ty: Type, is_inferred: bool) {
        self.targets.insert(value.index(), Target { ty, is_inferred });
    }

    pub fn set_scope(&mut self, node: Node, scope: &Scope) {
        self.scopes[node.index()] = Some(scope.clone());
    }

    pub fn scope_at(&self, node: Node) -> Option<&Scope> {
        std::iter::once(node).chain(node.ancestors()).find_map(|node| self.scopes.get(node.index())?.as_ref())
    }
}
