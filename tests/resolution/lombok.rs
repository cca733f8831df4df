//! Lombok's `val` and `var` are annotation types that stand for the type of the initialiser.

use crate::{check_callees, program};

const LOMBOK: [(&str, &str); 2] = [
    ("val.java", "package lombok; public @interface val { }"),
    ("var.java", "package lombok; public @interface var { }"),
];

#[track_caller]
fn check(imports: &str, has_lombok: bool, statement: &str, callee: &str) {
    let source = format!("{imports} class A {{ void f(java.util.List<java.io.StringReader> all) {{ {statement} }} }}");
    let files = [&[("A.java", source.as_str())], &LOMBOK[..usize::from(has_lombok) * 2]].concat();
    check_callees(&program(&files), &[("it.reset()", callee)]);
}

#[test]
fn a_variable_has_the_type_of_its_value() {
    let names =
        [("import lombok.*;", "val"), ("import lombok.*;", "var"), ("import lombok.val;", "val"), ("", "lombok.val")];
    for (imports, name) in names {
        for statement in [
            "# it = all.get(0); it.reset();",
            "for (# it : all) it.reset();",
            "try (# it = all.get(0)) { it.reset(); }",
        ] {
            check(imports, true, &statement.replace('#', name), "java.io.StringReader.reset()");
        }
    }
}

#[test]
fn an_import_tells_as_much_without_lombok_on_the_class_path() {
    check("import lombok.val;", false, "val it = all.get(0); it.reset();", "java.io.StringReader.reset()");
    check("import lombok.*;", false, "val it = all.get(0); it.reset();", "... ?val");
}

#[test]
fn a_class_called_val_is_a_class() {
    check("import lombok.*; class val { void reset() { } }", true, "val it = null; it.reset();", "val.reset()");
}

#[test]
fn a_type_that_lombok_would_have_to_replace_is_unknown() {
    check("import lombok.*;", true, "val it = new Object() { void reset() { } }; it.reset();", "...");
}
