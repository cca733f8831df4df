//! The signatures of the resolver.
#![allow(unused_variables)]

use std::sync::Arc;

use super::source::SourceFile;
use super::syntax::{Node, Tree};
use super::*;
use crate::diagnostic::Diagnostic;

pub struct Program(Vec<SourceFile>);
pub struct Analysis<'a>(std::marker::PhantomData<(&'a Tree, std::cell::Cell<()>)>);

impl Program {
    pub fn new<C>(sources: Vec<SourceFile>, sourcepath: Vec<SourceFile>, classes: C) -> Self {
        Self(sources)
    }
    pub fn sources(&self) -> &[SourceFile] {
        &self.0
    }
    pub fn tree(&self, file: usize) -> Result<Arc<Tree>, Diagnostic> {
        Tree::parse(&self.0[file]).map(Arc::new)
    }
    pub fn analyse<'a>(&'a self, file: usize, tree: &'a Tree, wanted: &[Node<'a>]) -> Analysis<'a> {
        Analysis(std::marker::PhantomData)
    }
    pub fn class_named(&self, binary_name: &str) -> Option<ClassId> {
        None
    }
    pub fn class(&self, id: ClassId) -> ClassFacts {
        unreachable!()
    }
    pub fn has_field(&self, id: ClassId, name: &str) -> Option<bool> {
        None
    }
    pub fn class_names(&self) -> Vec<String> {
        Vec::new()
    }
    pub fn parameter_names(&self, callee: &Callee) -> ParameterNames {
        ParameterNames::default()
    }
}

impl Analysis<'_> {
    pub fn call(&self, node: Node) -> &Call {
        static NONE: Call = Call { receiver: Receiver::Unclear, callees: Vec::new(), complete: false, missing: None };
        &NONE
    }
    pub fn expression(&self, node: Node) -> &Expression {
        static NONE: Expression = Expression { ty: None, is_poly: true, constant: None, names: Names::Unknown };
        &NONE
    }
    pub fn declared_class(&self, node: Node) -> Option<ClassId> {
        None
    }
    pub fn function(&self, node: Node) -> Option<&Function> {
        None
    }
    pub fn spell(&self, ty: &Type, at: Node) -> Option<String> {
        None
    }
    pub fn spell_class(&self, class: ClassId, at: Node) -> Option<String> {
        None
    }
    pub fn spell_generic(&self, class: ClassId) -> Option<GenericSpelling> {
        None
    }
    pub fn is_accessible(&self, ty: &Type, at: Node) -> bool {
        false
    }
    pub fn sort(&self, ty: &Type) -> Sort {
        Sort::Reference
    }
    pub fn erasure(&self, ty: &Type) -> Option<ClassId> {
        None
    }
    pub fn type_arguments(&self, ty: &Type) -> Vec<Type> {
        Vec::new()
    }
    pub fn describe(&self, ty: &Type) -> String {
        String::new()
    }
    pub fn describe_erased(&self, ty: &Type) -> String {
        String::new()
    }
    pub fn describe_callee(&self, callee: &Callee) -> String {
        String::new()
    }
}
