//! The shape of the code: a module uses only lower layers, and the files of a folder form no circle.

mod graph;
mod scan;

use std::path::Path;

use graph::Dependency;

use crate::common::{Folder, assert_mentions};

/// The table of docs/architecture.md, lowest first. Modules of one row do not use each other.
const LAYERS: &[&[&str]] = &[
    &["error", "panics"],
    &["options"],
    &["job"],
    &["store"],
    &["text"],
    &["formats", "corpus"],
    &["lm", "align", "learn", "metric"],
    &["table", "reorder"],
    &["memory"],
    &["features"],
    &["model"],
    &["search", "moses", "pack"],
    &["combine"],
    &["decoder"],
    &["tune", "explain", "drop_in"],
    &["train"],
    &["ffi", "seams"],
];

fn layer_faults(root: &Path, layers: &[&[&str]]) -> Vec<String> {
    let modules = scan::modules(root);
    let layer = |name: &String| layers.iter().position(|row| row.contains(&name.as_str()));
    let mut faults = Vec::new();
    for (name, module) in &modules {
        if let [top] = &name[..]
            && module.owner == *name
            && layer(top).is_none()
        {
            faults.push(format!("`{top}` is in no layer"));
        }
    }
    for Dependency { from, to, witness } in graph::dependencies(&modules) {
        // The root is above every layer.
        let Some(user) = from.first() else { continue };
        if to.first().is_none_or(|used| used != user && layer(used) >= layer(user)) {
            faults.push(format!("{witness}, which is not in a layer below `{user}`"));
        }
    }
    faults
}

fn circle_faults(root: &Path) -> Vec<String> {
    let dependencies = graph::dependencies(&scan::modules(root));
    let fault = |(_, circle): (&[String], Vec<&Dependency>)| {
        let steps = Vec::from_iter(circle.iter().map(|step| step.witness.as_str())).join("\n    ");
        format!("a circle:\n    {steps}")
    };
    Vec::from_iter(graph::circles(&dependencies).into_iter().map(fault))
}

fn report(faults: impl IntoIterator<Item = String>) -> String {
    String::from_iter(faults.into_iter().map(|fault| fault + "\n"))
}

#[track_caller]
fn assert_none(faults: Vec<String>) {
    let report = report(faults);
    assert!(report.is_empty(), "\n{}", report.replace(concat!(env!("CARGO_MANIFEST_DIR"), "/"), ""));
}

fn source(path: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(path)
}

#[test]
fn every_import_points_to_a_lower_layer() {
    assert!(graph::dependencies(&scan::modules(&source("lib.rs"))).len() > 500, "the code was not read");
    assert_none(layer_faults(&source("lib.rs"), LAYERS));
}

#[test]
fn no_folder_has_a_circle() {
    assert_none(circle_faults(&source("lib.rs")));
    assert_eq!(report(circle_faults(&source("bin/chiasm/main.rs"))), "");
}

/// A crate without faults: `high` is above `low` and `side`.
const SOUND: [(&str, &str); 8] = [
    ("lib.rs", "mod high; mod low; mod side; pub use high::Top;"),
    ("high.rs", "use crate::low::{self, B}; pub struct Top(low::A, B, crate::side::Side);"),
    ("side.rs", "pub struct Side;"),
    ("low/mod.rs", "mod a; mod b; mod inner; pub use a::A; pub(crate) use {b::B, inner::*};"),
    ("low/a.rs", "use super::B; pub struct A(B, super::inner::C);"),
    ("low/b.rs", "pub struct B;"),
    ("low/inner/mod.rs", "mod d; pub struct C(d::D);"),
    ("low/inner/d.rs", "pub struct D;"),
];

/// The faults of layers, and the circles, once `code` is added to one file of that crate.
fn faults_with(file: &str, code: &str) -> (String, String) {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("low/inner")).unwrap();
    folder.write("stray.rs", "");
    for (name, text) in SOUND {
        folder.write(name, format!("{text}\n{}", if name == file { code } else { "" }));
    }
    let root = folder.path("lib.rs");
    (report(layer_faults(&root, &[&["low", "side"], &["high"]])), report(circle_faults(&root)))
}

#[test]
fn an_import_that_points_up_or_sideways_is_found_in_every_form() {
    for code in [
        "use crate::high::Top;",
        "use crate::Top as Renamed;",
        "use crate::{low::{self}, high::{self, Top}};",
        "use super::super::high::*;",
        "use crate::high as up; fn f(_: up::Top) {}",
        "fn f() { use crate::high::Top; }",
        "fn f() -> Vec<crate::high::Top> { todo!() }",
        "fn f() { println!(\"{}\", crate::Top::NAME) }",
        "mod inline { fn f(_: super::super::super::Top) {} }",
        "use crate::side::Side;",
    ] {
        assert_mentions(faults_with("low/b.rs", code).0, &["b.rs uses", "not in a layer below `low`"]);
    }
    assert_mentions(faults_with("lib.rs", "mod stray;").0, &["`stray` is in no layer"]);
}

#[test]
fn a_circle_is_found_at_every_depth_and_through_re_exports() {
    for (file, code, other) in [
        ("low/b.rs", "use super::a::A;", "a.rs"),
        ("low/b.rs", "use super::A;", "a.rs"),
        ("low/b.rs", "fn f() { crate::low::A::new(); }", "a.rs"),
        ("low/b.rs", "use super::*; fn f() { A::new(); }", "a.rs"),
        ("low/inner/d.rs", "use super::C;", "mod.rs"),
        ("low/inner/d.rs", "use crate::low::C;", "mod.rs"),
        ("low/inner/d.rs", "use self::super::super::A;", "a.rs"),
    ] {
        let (layers, circles) = faults_with(file, code);
        assert_mentions(circles, &["a circle", &format!("{} uses", &file[file.len() - 4..]), &format!("{other} uses")]);
        assert_eq!(layers, "");
    }
}

#[test]
fn comments_strings_visibility_and_plain_re_exports_are_no_dependency() {
    for (file, code) in [
        ("low/b.rs", "/// Unlike [`crate::high::Top`].\nfn f() {} // use super::A;"),
        ("low/b.rs", "const TEXT: &str = \"crate::high::Top\";"),
        ("low/b.rs", "use other::high::Top; use std::fmt::{self}; fn f(_: fmt::Result) {}"),
        ("low/b.rs", "#[cfg(test)] mod tests { use super::*; fn f() { B::new(); } }"),
        ("low/inner/d.rs", "pub(in crate::low::inner) fn f() -> impl Sized + use<> {}"),
        ("low/inner/d.rs", "use crate::low::B;"),
    ] {
        assert_eq!(faults_with(file, code), (String::new(), String::new()), "{code}");
    }
}
