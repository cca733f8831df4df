//! The grammar's node kinds and field names, as enums.

macro_rules! grammar_names {
    ($(#[$doc:meta])* $name:ident, $(#[$other_doc:meta])* $other:ident: $($variant:ident,)*) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $(#[$other_doc])*
            $other,
            $($variant,)*
        }

        impl $name {
            pub(super) fn from_grammar(snake_case: &str) -> Self {
                let bare = snake_case.replace('_', "");
                [$((stringify!($variant), Self::$variant),)*]
                    .into_iter()
                    .find(|(name, _)| name.eq_ignore_ascii_case(&bare))
                    .map_or(Self::$other, |(_, variant)| variant)
            }
        }
    };
}

grammar_names! {
    /// What a node is.
    Kind,
    /// A keyword, an operator or punctuation.
    Token:
    AnnotatedType, Annotation, AnnotationArgumentList, AnnotationTypeBody, AnnotationTypeDeclaration,
    AnnotationTypeElementDeclaration, ArgumentList, ArrayAccess, ArrayCreationExpression, ArrayInitializer,
    ArrayType, AssertStatement, AssignmentExpression, Asterisk, BinaryExpression, BinaryIntegerLiteral, Block,
    BooleanType, BreakStatement, CastExpression, CatchClause, CatchFormalParameter, CatchType, CharacterLiteral,
    ClassBody, ClassDeclaration, ClassLiteral, CompactConstructorDeclaration, ConstantDeclaration, ConstructorBody,
    ConstructorDeclaration, ContinueStatement, DecimalFloatingPointLiteral, DecimalIntegerLiteral, Dimensions,
    DimensionsExpr, DoStatement, ElementValueArrayInitializer, ElementValuePair, EnhancedForStatement, EnumBody,
    EnumBodyDeclarations, EnumConstant, EnumDeclaration, EscapeSequence, ExplicitConstructorInvocation,
    ExportsModuleDirective, ExpressionStatement, ExtendsInterfaces, False, FieldAccess, FieldDeclaration,
    FinallyClause, FloatingPointType, ForStatement, FormalParameter, FormalParameters, GenericType, Guard,
    HexFloatingPointLiteral, HexIntegerLiteral, Identifier, IfStatement, ImportDeclaration, InferredParameters,
    InstanceofExpression, IntegralType, InterfaceBody, InterfaceDeclaration, LabeledStatement, LambdaExpression,
    LocalVariableDeclaration, MarkerAnnotation, MethodDeclaration, MethodInvocation, MethodReference, Modifier,
    Modifiers, ModuleBody, ModuleDeclaration, MultilineStringFragment, NullLiteral, ObjectCreationExpression,
    OctalIntegerLiteral, OpensModuleDirective, PackageDeclaration, ParenthesizedExpression, Pattern, Permits,
    Program, ProvidesModuleDirective, ReceiverParameter, RecordDeclaration, RecordPattern, RecordPatternBody,
    RecordPatternComponent, RequiresModifier, RequiresModuleDirective, Resource, ResourceSpecification,
    ReturnStatement, ScopedIdentifier, ScopedTypeIdentifier, SpreadParameter, StaticInitializer, StringFragment,
    StringInterpolation, StringLiteral, Super, SuperInterfaces, Superclass, SwitchBlock, SwitchBlockStatementGroup,
    SwitchExpression, SwitchLabel, SwitchRule, SynchronizedStatement, TemplateExpression, TernaryExpression, This,
    ThrowStatement, Throws, True, TryStatement, TryWithResourcesStatement, TypeArguments, TypeBound, TypeIdentifier,
    TypeList, TypeParameter, TypeParameters, TypePattern, UnaryExpression, UnderscorePattern, UpdateExpression,
    UsesModuleDirective, VariableDeclarator, Visibility, VoidType, WhileStatement, Wildcard, YieldStatement,
}

grammar_names! {
    /// The part that a node plays in its parent.
    Field,
    /// The grammar gives the part no name.
    Unnamed:
    Alternative, Annotations, Arguments, Array, Body, Condition, Consequence, Constructor, Declarator, Dimensions,
    Element, Field, Index, Init, Interfaces, Key, Left, Modifiers, Module, Modules, Name, Object, Operand, Operator,
    Package, Parameters, Pattern, Permits, Provided, Provider, Resources, Right, Scope, Superclass,
    TemplateArgument, TemplateProcessor, Type, TypeArguments, TypeParameters, Update, Value,
}
