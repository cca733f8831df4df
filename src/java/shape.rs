//! Questions about Java syntax that the grammar's fields do not answer.

use super::syntax::{Field, Kind, Node};

impl<'a> Node<'a> {
    /// The arguments of an invocation, a `new`, a `this(..)` or a `super(..)`.
    pub fn call_arguments(self) -> impl Iterator<Item = Self> + Clone {
        self.field(Field::Arguments).into_iter().flat_map(Node::children)
    }

    /// What stands before the dot or the `::` of a call or a field access, be it a value, a type or `super`.
    pub fn call_qualifier(self) -> Option<Self> {
        match self.kind() {
            Kind::MethodReference => self.children().next(),
            Kind::ObjectCreationExpression => self.parts().next().filter(|first| first.kind() != Kind::Token),
            _ => self.field(Field::Object),
        }
    }

    /// The last name in a type: `C` in `a.B<T>.C<U>`.
    pub fn simple_type_name(self) -> Option<Self> {
        match self.kind() {
            Kind::Identifier | Kind::TypeIdentifier => Some(self),
            Kind::GenericType => self.children().next()?.simple_type_name(),
            Kind::ScopedTypeIdentifier | Kind::AnnotatedType | Kind::FieldAccess | Kind::Superclass => {
                self.children().last()?.simple_type_name()
            }
            _ => None,
        }
    }

    /// A qualified name without the spaces and comments in it.
    pub fn dotted_name(self) -> String {
        self.tokens().map(Node::text).collect()
    }

    /// The package that this file, the root, declares. Empty for none.
    pub fn package_name(self) -> String {
        let name = self.child_of_kind(Kind::PackageDeclaration).and_then(|it| it.children().last());
        name.map(Node::dotted_name).unwrap_or_default()
    }

    /// The variable that an assignment, a `++` or a `--` changes.
    pub fn assigned_variable(self) -> Option<Self> {
        match self.kind() {
            Kind::AssignmentExpression | Kind::UpdateExpression => self.children().next().map(Node::unparenthesized),
            _ => None,
        }
    }

    pub fn is_class_body(self) -> bool {
        matches!(self.kind(), Kind::ClassBody | Kind::EnumBody | Kind::InterfaceBody | Kind::AnnotationTypeBody)
    }

    /// The members in a class's body, an enum's constants included.
    pub fn body_members(self) -> impl Iterator<Item = Self> {
        let later = self.child_of_kind(Kind::EnumBodyDeclarations).into_iter().flat_map(Node::children);
        self.children().filter(|child| child.kind() != Kind::EnumBodyDeclarations).chain(later)
    }

    /// A field, method, constructor, initialiser or enum constant. A compact source file has them at the top.
    pub fn is_code_member(self) -> bool {
        let Some(parent) = self.parent() else { return false };
        let in_class = parent.is_class_body() || matches!(parent.kind(), Kind::EnumBodyDeclarations | Kind::Program);
        in_class
            && matches!(
                self.kind(),
                Kind::FieldDeclaration
                    | Kind::ConstantDeclaration
                    | Kind::LocalVariableDeclaration
                    | Kind::MethodDeclaration
                    | Kind::ConstructorDeclaration
                    | Kind::CompactConstructorDeclaration
                    | Kind::Block
                    | Kind::StaticInitializer
                    | Kind::EnumConstant
            )
    }

    pub fn is_static_member(self) -> bool {
        matches!(self.kind(), Kind::ConstantDeclaration | Kind::StaticInitializer | Kind::EnumConstant)
            || self.has_modifier("static")
    }

    /// The `this(..)` or `super(..)` of a constructor.
    pub fn constructor_call(self) -> Option<Self> {
        self.field(Field::Body)?.child_of_kind(Kind::ExplicitConstructorInvocation)
    }

    /// Whether this `switch`, which the grammar always calls an expression, is a statement.
    pub fn is_switch_statement(self) -> bool {
        let Some(parent) = self.parent().filter(|_| self.kind() == Kind::SwitchExpression) else { return false };
        match parent.kind() {
            Kind::Block | Kind::ConstructorBody | Kind::SwitchBlockStatementGroup | Kind::LabeledStatement => true,
            Kind::ExpressionStatement => parent.parent().is_some_and(|it| it.kind() != Kind::SwitchRule),
            Kind::IfStatement => true,
            Kind::ForStatement | Kind::EnhancedForStatement | Kind::WhileStatement | Kind::DoStatement => {
                self.role() == Field::Body
            }
            _ => false,
        }
    }

    /// Whether this expression stands where its value is dropped: as a statement, or in the header of a `for`.
    pub fn is_discarded(self) -> bool {
        let Some(parent) = self.parent() else { return false };
        match parent.kind() {
            Kind::ForStatement => matches!(self.role(), Field::Init | Field::Update),
            Kind::ExpressionStatement => match parent.parent() {
                Some(rule) if rule.kind() == Kind::SwitchRule => {
                    rule.ancestors().nth(1).is_some_and(Node::is_switch_statement)
                }
                _ => true,
            },
            _ => false,
        }
    }

    /// In parentheses as a lambda's result, such an expression is no primitive to javac when it compares overloads.
    /// The JLS has no such rule: it comes of `ArgumentAttr`, which defers these kinds, since javac 9.
    pub fn is_deferred_by_javac(self) -> bool {
        match self.kind() {
            Kind::MethodInvocation => self.field(Field::TypeArguments).is_none(),
            kind => matches!(kind, Kind::ParenthesizedExpression | Kind::TernaryExpression | Kind::SwitchExpression),
        }
    }

    /// This expression with all the parentheses around it.
    pub fn with_parentheses(self) -> Self {
        self.ancestors().take_while(|it| it.kind() == Kind::ParenthesizedExpression).last().unwrap_or(self)
    }

    /// A conditional or a switch expression, perhaps in parentheses.
    pub fn is_choice(self) -> bool {
        matches!(self.unparenthesized().kind(), Kind::TernaryExpression | Kind::SwitchExpression)
    }

    /// The expressions that may give this one its value: the branches of a conditional or a switch, or else itself.
    pub fn results(self) -> Vec<Self> {
        let (mut open, mut results) = (vec![self], Vec::new());
        while let Some(bare) = open.pop().map(Node::unparenthesized) {
            match bare.kind() {
                Kind::TernaryExpression => open.extend(bare.children().skip(1)),
                Kind::SwitchExpression => {
                    open.extend(bare.field(Field::Body).into_iter().flat_map(Self::switch_results))
                }
                _ => results.push(bare),
            }
        }
        results.reverse();
        results
    }

    fn switch_results(self) -> Vec<Self> {
        let results = self.children().flat_map(|child| match child.kind() {
            Kind::YieldStatement => child.children().collect(),
            Kind::ExpressionStatement
                if self.kind() == Kind::SwitchRule && !child.children().any(Self::is_discarded) =>
            {
                child.children().collect()
            }
            Kind::SwitchExpression if !child.is_switch_statement() => Vec::new(),
            _ => child.switch_results(),
        });
        results.collect()
    }

    /// The conditional or the switch expression that this expression is a branch of.
    pub fn choice_of_result(self) -> Option<Self> {
        let parent = self.parent()?;
        match parent.kind() {
            Kind::TernaryExpression if self.role() != Field::Condition => Some(parent),
            Kind::YieldStatement | Kind::ExpressionStatement if !self.is_discarded() => {
                parent.ancestors().find(|it| it.kind() == Kind::SwitchExpression && !it.is_switch_statement())
            }
            _ => None,
        }
    }

    /// A lambda, a method reference, or a conditional between such.
    pub fn is_function(self) -> bool {
        let bare = self.unparenthesized();
        match bare.kind() {
            Kind::TernaryExpression => bare.children().skip(1).all(Self::is_function),
            kind => matches!(kind, Kind::LambdaExpression | Kind::MethodReference),
        }
    }

    /// Whether this expression is all of a lambda's body or of a `return`.
    pub fn is_result(self) -> bool {
        self.parent().is_some_and(|it| matches!(it.kind(), Kind::LambdaExpression | Kind::ReturnStatement))
    }

    pub fn is_result_in_parentheses(self) -> bool {
        self.parent().is_some_and(|it| it.kind() == Kind::ParenthesizedExpression && it.is_result())
    }
}
