//! What release 0.1.0 stored, wrote and offered. Later versions may add to it, and change none of it.

#[path = "abi/api/mod.rs"]
mod api;

use std::fs::File;
use std::path::{Path, PathBuf};

use chiasm::{Model, Options};
use serde_json::Value;

use crate::common::{Folder, chiasm, lines, stdout};

/// Sums of floats may be taken in another order.
const TOLERANCE: f64 = 1e-3;

fn pinned(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(path)
}

/// The words of each line of a list, without its comments.
fn rows(path: &str) -> Vec<Vec<String>> {
    let rows = lines(pinned(path)).into_iter().filter(|line| !line.starts_with('#'));
    Vec::from_iter(rows.map(|line| Vec::from_iter(line.split_whitespace().map(String::from))))
}

/// A folder with the release's text and its stored files.
fn unpacked() -> Folder {
    let folder = Folder::new();
    let files = |path| pinned(path).read_dir().unwrap().map(|entry| entry.unwrap().path());
    for path in files("models/0.1.0/text") {
        std::fs::copy(&path, folder.path("").join(path.file_name().unwrap())).unwrap();
    }
    for path in files("models/0.1.0/files") {
        let mut file = File::create(folder.path("").join(path.file_stem().unwrap())).unwrap();
        std::io::copy(&mut lzma_rust2::XzReader::new(File::open(&path).unwrap(), false), &mut file).unwrap();
    }
    folder
}

/// Whether `now` has every field of `then`, with its value.
fn json_holds(then: &Value, now: &Value) -> bool {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            then.iter().all(|(name, then)| now.get(name).is_some_and(|now| json_holds(then, now)))
        }
        (Value::Array(then), Value::Array(now)) => {
            then.len() == now.len() && then.iter().zip(now).all(|(then, now)| json_holds(then, now))
        }
        (Value::Number(then), Value::Number(now)) => (then.as_f64().unwrap() - now.as_f64().unwrap()).abs() < TOLERANCE,
        _ => then == now,
    }
}

/// A line of output as JSON: an object as it is, and other text as a list of its numbers and of what lies between.
fn parsed(line: &str) -> Value {
    if line.starts_with('{') {
        return serde_json::from_str(line).unwrap();
    }
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b".-".contains(byte);
    let runs = line.as_bytes().chunk_by(|a, b| is_numeric(a) == is_numeric(b)).map(String::from_utf8_lossy);
    runs.map(|run| run.parse::<f64>().ok().filter(|x| x.is_finite()).map_or(Value::from(run), Value::from)).collect()
}

/// The first line on which two outputs differ.
fn difference(then: &[String], now: &str) -> Option<String> {
    let changed = then.iter().zip(now.lines()).find(|(then, now)| !json_holds(&parsed(then), &parsed(now)));
    let (before, after) = (then.len(), now.lines().count());
    let counts = (before != after).then(|| format!("{before} lines became {after}"));
    changed.map(|(then, now)| format!("then {then}\nnow  {now}")).or(counts)
}

#[test]
fn stored_files_give_the_recorded_outputs() {
    let (folder, mut faults) = (unpacked(), Vec::new());
    for case in rows("models/0.1.0/cases") {
        let [name, input, arguments @ ..] = &case[..] else { panic!("{case:?}") };
        if name.starts_with("raw-") && !cfg!(feature = "segmenter") {
            continue;
        }
        let then = lines(pinned(&format!("models/0.1.0/outputs/{name}.xz")));
        assert!(then.len() >= 50 || arguments[0] == "score", "{name} pins too little");
        let mut command = chiasm();
        let output = command.current_dir(folder.path("")).args(arguments).pipe_stdin(folder.path(input));
        let output = output.unwrap().output().unwrap();
        let fault = match output.status.success() {
            true => difference(&then, &String::from_utf8(output.stdout).unwrap()),
            false => Some(String::from_utf8_lossy(&output.stderr).into_owned()),
        };
        faults.extend(fault.map(|fault| format!("{name}: {}\n{fault}", arguments.join(" "))));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn stored_models_still_verify() {
    let folder = unpacked();
    let usable = |name: &String| cfg!(feature = "segmenter") || !name.contains('-');
    let models = Vec::from_iter(folder.names().into_iter().filter(|name| name.ends_with(".chiasm")).filter(usable));
    assert!(models.len() >= 10);
    models.iter().for_each(|name| Model::open(folder.path(name)).unwrap().verify().unwrap());
}

#[test]
fn outputs_may_gain_json_fields_and_differ_in_nothing_else() {
    let then = [r#"{"text":"a","features":{"LM0":[-1.5]}}"#.to_owned(), "0\t-2.5\tb".to_owned()];
    let now = then.join("\n");
    assert_eq!(difference(&then, &now.replace("-2.5", "-2.5001").replace("{\"text", "{\"new\":1,\"text")), None);
    for (old, new) in [("-1.5", "-1.51"), ("-1.5", "-1.5,0"), ("LM0", "LM1"), ("\"a\"", "\"A\""), ("-2.5", "2.5")] {
        assert!(difference(&then, &now.replace(old, new)).is_some(), "{old} to {new}");
    }
    assert!(difference(&then, &then[0]).is_some() && difference(&then, &now.replace('\t', " ")).is_some());
}

#[test]
fn a_failed_line_keeps_its_json_fields() {
    let (folder, mut command) = (unpacked(), chiasm());
    command.arg("translate").arg(folder.path("plain.chiasm")).args(["--json", "--lattices"]).write_stdin("((\n");
    let line: Value = serde_json::from_slice(&command.assert().code(1).get_output().stdout).unwrap();
    assert!(line["translations"] == Value::Array(Vec::new()) && line["error"].is_string(), "{line}");
}

#[test]
fn every_option_takes_the_values_that_it_took() {
    for row in rows("abi/options.txt") {
        assert!(row.len() > 1, "{row:?}");
        for value in &row[1..] {
            Options::new().set(&row[0], value).unwrap();
        }
    }
}

/// Arguments are read in order, so help is reached only if all before it are known and have the values they need.
fn reaches_help(mut command: assert_cmd::Command, arguments: &[&String]) -> bool {
    command.args(arguments).arg("--help").output().unwrap().status.success()
}

#[test]
fn every_command_takes_the_arguments_that_it_took() {
    let folder = Folder::new();
    let fast_align = folder.path(&format!("fast_align{}", std::env::consts::EXE_SUFFIX));
    #[cfg(unix)]
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_chiasm"), &fast_align).unwrap();
    #[cfg(not(unix))]
    std::fs::copy(env!("CARGO_BIN_EXE_chiasm"), &fast_align).unwrap();

    for row in rows("abi/commands.txt") {
        let colon = row.iter().position(|word| word == ":").unwrap();
        let program = || if row[0] == "chiasm" { chiasm() } else { assert_cmd::Command::new(&fast_align) };
        for form in &row[colon + 1..] {
            let form = Vec::from_iter(form.split('+').map(String::from));
            let arguments = Vec::from_iter(row[1..colon].iter().chain(&form));
            assert!(reaches_help(program(), &arguments), "{} {arguments:?}", row[0]);
        }
    }
    for wrong in ["nothing", "train --nothing", "train --beam", "translate --json=1", "info a b", "moses -nothing"] {
        let words = Vec::from_iter(wrong.split(' ').map(String::from));
        assert!(!reaches_help(chiasm(), &Vec::from_iter(&words)), "{wrong}");
    }
    assert!(stdout(chiasm().arg("-V")).starts_with("chiasm "));
}

/// What a header declares, with plain spacing. An enum comes as its members, since it may gain more, and a macro as
/// its name.
fn declarations(header: &str) -> Vec<String> {
    let code = header.split("/*").map(|part| part.split_once("*/").map_or(part, |(_, code)| code));
    let code = String::from_iter(code);
    let (directives, code): (Vec<_>, Vec<_>) =
        code.lines().filter(|line| !line.contains("extern \"C\"")).partition(|line| line.starts_with('#'));
    let macros = directives.iter().filter_map(|line| line.strip_prefix("#define ")?.split(' ').next());
    let mut found = Vec::from_iter(macros.map(String::from));

    let code = Vec::from_iter(code.iter().flat_map(|line| line.split_whitespace())).join(" ");
    let mut depth = 0;
    let ends_declaration = |mark| {
        depth += i32::from(mark == '{') - i32::from(mark == '}');
        mark == ';' && depth == 0
    };
    for declaration in code.split(ends_declaration).map(str::trim) {
        match Vec::from_iter(declaration.split(['{', '}']))[..] {
            [head, members, _] if head.starts_with("typedef enum") => {
                found.extend(members.split(',').map(|member| format!("{head}{}", member.trim())));
            }
            _ => found.push(declaration.to_owned()),
        }
    }
    found
}

fn missing_from(header: &str) -> Vec<String> {
    let now = declarations(header);
    Vec::from_iter(declarations(include_str!("abi/chiasm.h")).into_iter().filter(|then| !now.contains(then)))
}

#[test]
fn the_header_keeps_every_declaration() {
    assert_eq!(missing_from(include_str!(concat!(env!("OUT_DIR"), "/chiasm.h"))), [""; 0]);

    let after = |old, new| missing_from(&include_str!("abi/chiasm.h").replacen(old, new, 1)).len();
    assert_eq!(after("CHIASM_CALLBACK_ERROR = 9,", "CHIASM_CALLBACK_ERROR = 9, CHIASM_NEW = 10,"), 0);
    assert_eq!(after("CHIASM_CALLBACK_ERROR = 9,", "CHIASM_CALLBACK_ERROR = 10,"), 1);
    assert_eq!(after("uint32_t source;", "uint32_t source; uint32_t more;"), 1);
    assert_eq!(after("void chiasm_model_free(", "int chiasm_model_free("), 1);
    assert_eq!(after("#define CHIASM_VERSION_PATCH", "#define CHIASM_PATCH"), 1);
}
