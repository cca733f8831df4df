//! Holds the resolver's answers against javac's.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use lasco_javac::java::source::SourceFile;
use lasco_javac::java::syntax::{Field, Kind, Node, STACK_BYTES};
use lasco_javac::java::{Analysis, Callee, ClassId, Constant, Names, Program, Receiver, Type};
use rayon::prelude::*;

use crate::answers::{Answer, FileAnswers};

const NO_ANSWER: &str = "-";

#[derive(Default)]
pub struct Report {
    pub tallies: BTreeMap<&'static str, Tally>,
    pub wrong: Vec<String>,
    pub undecided: Vec<String>,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub asked: usize,
    pub undecided: usize,
    pub wrong: usize,
}

pub fn compare(program: &Program, files: &[FileAnswers]) -> Report {
    let compare_file = |(index, file): (usize, &FileAnswers)| {
        let tree = program.tree(index).unwrap_or_else(|error| panic!("{error}"));
        let nodes: Vec<Node> = tree.root().descendants().filter(|node| is_expression(*node)).collect();
        let analysis = program.analyse(index, &tree, &nodes);
        let source = &program.sources()[index];
        let mut judge = Judge { program, analysis: &analysis, source, report: Report::default() };
        judge.file(&nodes, &file.answers);
        judge.report
    };
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build().unwrap();
    pool.install(|| files.par_iter().enumerate().map(compare_file).reduce(Report::default, Report::merge))
}

impl Report {
    fn merge(mut self, other: Report) -> Report {
        for (question, more) in other.tallies {
            let tally = self.tallies.entry(question).or_default();
            tally.asked += more.asked;
            tally.undecided += more.undecided;
            tally.wrong += more.wrong;
        }
        self.wrong.extend(other.wrong);
        self.undecided.extend(other.undecided);
        self
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.wrong.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        for (question, Tally { asked, undecided, wrong }) in &self.tallies {
            let share = 100.0 * *undecided as f64 / *asked as f64;
            writeln!(f, "{question:<10} {asked:>7} asked {wrong:>5} wrong {undecided:>6} undecided ({share:.3}%)")?;
        }
        Ok(())
    }
}

struct Judge<'a> {
    program: &'a Program,
    analysis: &'a Analysis<'a>,
    source: &'a SourceFile,
    report: Report,
}

impl Judge<'_> {
    fn file(&mut self, nodes: &[Node], answers: &[Answer]) {
        let source = self.source;
        let byte = |offset| source.bytes_of(0..offset).len();
        // javac counts the semicolon after a resource as part of it.
        let without_semicolon =
            |end| source.bytes()[..end].strip_suffix(b";").map_or(end, |it| it.trim_ascii_end().len());
        // No two calls end in one place, and the two grammars agree on where that is.
        let mut calls: HashMap<_, _> = (answers.iter().filter(|answer| matches!(answer.kind, "call" | "close")))
            .map(|answer| ((answer.kind, without_semicolon(answer.end)), answer))
            .collect();
        let others: HashMap<_, _> =
            answers.iter().map(|answer| ((answer.kind, answer.start, answer.end), answer)).collect();
        for &node in nodes {
            if let Some((kind, end)) = self.call_end(node) {
                match calls.remove(&(kind, byte(end))) {
                    Some(answer) => self.call(node, &answer.fields),
                    None => self.judge("callee", node, "no call", Some("a call".into())),
                }
            }
            let answer = |kind| others.get(&(kind, byte(node.start()), byte(node.end())));
            if let Some(answer) = answer("function") {
                self.function(node, &answer.fields);
            } else if let Some(answer) = answer("expression").filter(|_| node.kind() != Kind::Resource) {
                self.expression(node, &answer.fields);
            }
        }
        for missed in calls.values() {
            let path = source.path.display();
            self.report.wrong.push(format!("{path}: wrong: no node for {} at byte {}", missed.fields[0], missed.start));
        }
    }

    fn call_end(&self, node: Node) -> Option<(&'static str, usize)> {
        match node.kind() {
            Kind::MethodInvocation | Kind::ObjectCreationExpression => Some(("call", node.end())),
            Kind::MethodReference if self.analysis.call(node).receiver == Receiver::ArrayConstructor => None,
            Kind::MethodReference => Some(("call", node.end())),
            Kind::Resource => Some(("close", node.end())),
            Kind::ExplicitConstructorInvocation => {
                let arguments = node.field(Field::Arguments)?;
                arguments.children().next().map(|_| ("call", arguments.end()))
            }
            _ => None,
        }
    }

    fn call(&mut self, node: Node, javac: &[&str]) {
        let call = self.analysis.call(node);
        let describe = |callee: &Callee| self.analysis.describe_callee(callee);
        let right = call.callees.iter().find(|callee| javac[0].split('|').any(|right| right == describe(callee)));
        let ours = match (call.decided(), right) {
            (Some(_), Some(_)) => Some(javac[0].to_owned()),
            (_, None) if call.complete => Some(call.callees.iter().map(describe).collect::<Vec<_>>().join(" or ")),
            _ => None,
        };
        self.judge("callee", node, javac[0], ours);
        if let (Some(callee), &[_, is_static, spreads, name]) = (call.decided().and(right), javac) {
            self.judge("static", node, is_static, Some(callee.is_static.to_string()));
            self.judge("varargs", node, spreads, callee.spreads_varargs.map(|spreads| spreads.to_string()));
            self.judge("name", node, name, Some(callee.name.clone()));
        }
    }

    fn function(&mut self, node: Node, javac: &[&str]) {
        let function = self.analysis.function(node);
        let ours = function.map(|function| format!("{}.{}", self.class_name(function.interface), function.method));
        self.judge("function", node, javac[0], ours);
        if let Some(function) = function {
            self.exact_type("target", node, javac[1], function.target.as_ref());
            self.judge("unbound", node, javac[2], Some(function.is_unbound.to_string()));
        }
    }

    fn expression(&mut self, node: Node, javac: &[&str]) {
        let &[erasure, ty, constant, names, is_poly] = javac else { panic!("the oracle printed {javac:?}") };
        let ours = self.analysis.expression(node);
        // An intersection is erased to its first part, and the order of the parts of a least upper bound is open.
        if !ty.split('<').next().unwrap_or_default().contains('&') {
            self.judge("erasure", node, erasure, ours.ty.as_ref().map(|ty| self.analysis.describe_erased(ty)));
        }
        if ours.ty.is_some() && ty != erasure {
            self.exact_type("type", node, ty, ours.ty.as_ref());
        } else if let Some(parameterized @ Type::Class(_, Some(_))) = &ours.ty {
            self.exact_type("type", node, ty, Some(parameterized));
        }
        if constant != NO_ANSWER || ours.constant.is_some() {
            let constant = if constant == NO_ANSWER { "no constant" } else { constant };
            self.judge("constant", node, constant, ours.constant.as_ref().map(describe_constant));
        }
        let our_names = match &ours.names {
            Names::Unknown => None,
            Names::Field { owner, name, .. } => Some(format!("{}.{name}", self.class_name(*owner))),
            other => Some(format!("{other:?}").to_lowercase()),
        };
        self.judge("names", node, names, our_names);
        if is_poly == "true" {
            self.judge("poly", node, is_poly, Some(ours.is_poly.to_string()));
        }
    }

    /// javac gives types after capture and the resolver before, so those are only compared erased.
    fn exact_type(&mut self, question: &'static str, node: Node, javac: &str, ours: Option<&Type>) {
        let plain =
            |text: &str| text.replace("? extends java.lang.Object,", "?,").replace("? extends java.lang.Object>", "?>");
        let ours = ours.map(|ty| plain(&self.analysis.describe(ty))).filter(|ours| !ours.contains("<unknown>"));
        let is_comparable =
            |text: &str| ["capture", "&", "? super java.lang.Object"].iter().all(|it| !text.contains(it));
        if is_comparable(javac) && ours.as_deref().is_none_or(is_comparable) {
            self.judge(question, node, &plain(javac), ours);
        }
    }

    fn class_name(&self, class: ClassId) -> String {
        let binary_name = self.program.class(class).binary_name;
        binary_name.unwrap_or_else(|| self.analysis.describe_erased(&Type::Class(class, None)))
    }

    fn judge(&mut self, question: &'static str, node: Node, javac: &str, ours: Option<String>) {
        if javac == NO_ANSWER {
            return;
        }
        let tally = self.report.tallies.entry(question).or_default();
        tally.asked += 1;
        let (count, list, verdict, ours) = match ours {
            Some(ours) if ours == javac => return,
            Some(ours) => (&mut tally.wrong, &mut self.report.wrong, "wrong", format!(", not {ours}")),
            None => (&mut tally.undecided, &mut self.report.undecided, "undecided", String::new()),
        };
        *count += 1;
        let text: String = node.text().split_whitespace().flat_map(|word| word.chars().chain([' '])).take(90).collect();
        let (path, line) = (self.source.path.display(), self.source.line(node.start()));
        list.push(format!("{path}:{line}: {verdict} {question}: `{}` is {javac}{ours}", text.trim_end()));
    }
}

fn describe_constant(constant: &Constant) -> String {
    match constant {
        Constant::Boolean(value) => format!("boolean {value}"),
        Constant::Char(value) => format!("char {value}"),
        Constant::Integer(value) => format!("integer {value}"),
        Constant::Float(value) => {
            format!("float {}", if value.is_nan() { f64::NAN } else { *value }.to_bits().cast_signed())
        }
        Constant::String(units) => format!("string {units:?}"),
    }
}

/// Whether the resolver may have something to say about this node.
fn is_expression(node: Node) -> bool {
    use Kind::*;
    let is_literal = matches!(
        node.kind(),
        BinaryIntegerLiteral
            | CharacterLiteral
            | ClassLiteral
            | DecimalFloatingPointLiteral
            | DecimalIntegerLiteral
            | False
            | HexFloatingPointLiteral
            | HexIntegerLiteral
            | NullLiteral
            | OctalIntegerLiteral
            | StringLiteral
            | True
    );
    let is_operation = matches!(
        node.kind(),
        ArrayAccess
            | ArrayCreationExpression
            | AssignmentExpression
            | BinaryExpression
            | CastExpression
            | ExplicitConstructorInvocation
            | FieldAccess
            | InstanceofExpression
            | LambdaExpression
            | MethodInvocation
            | MethodReference
            | ObjectCreationExpression
            | ParenthesizedExpression
            | Resource
            | SwitchExpression
            | TernaryExpression
            | UnaryExpression
            | UpdateExpression
    );
    is_literal
        || is_operation
        || matches!(node.kind(), Identifier | This) && !matches!(node.role(), Field::Name | Field::Field)
}
