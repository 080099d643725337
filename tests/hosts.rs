//! The C interface, and the C and C++ examples.

use std::ffi::c_void;

use chiasm::{Model, Options};

use crate::common::toy::sample_ini;
use crate::common::{Folder, assert_mentions, host, stderr, stdout};

#[test]
fn the_committed_header_is_the_generated_one() {
    let same = include_str!("../include/chiasm.h") == include_str!(concat!(env!("OUT_DIR"), "/chiasm.h"));
    assert!(same, "include/chiasm.h is stale; run `make header`");
}

#[test]
fn the_minimal_host_translates_and_reports_errors() {
    let folder = Folder::new();
    let output = stdout(
        host::checked("examples/c/minimal.c", &folder).arg(sample_ini()).write_stdin("la casa verde\n\nveo el gato"),
    );
    assert_eq!(output, "the green house\n\ni see the cat\n");
    assert_mentions(
        stderr(host::checked("examples/c/minimal.c", &folder).arg("absent.chiasm"), 1),
        &["absent.chiasm", "check the path"],
    );
}

#[test]
fn the_advanced_host_uses_threads_lists_and_constraints() {
    let output = stdout(host::checked("examples/c/advanced.c", &Folder::new()).arg(sample_ini()));
    let three = |label| {
        ["the green house", "the black cat sleeps", "i see the small house"]
            .map(|it| format!("{label}: {it}\n"))
            .concat()
    };
    assert_mentions(
        &output,
        &[
            &three("thread"),
            &three("batch"),
            "rank 0: the green house, score -1.70, from [0,1) [2,3) [1,2)\n",
            "rank 2: ",
        ],
    );
    assert!(
        output.ends_with(
            "forced: the green villa\nwall: the house green\nprefix: the home green\ntarget: (unreachable)\n"
        ),
        "{output}"
    );
}

#[test]
fn the_cpp_host_runs_over_the_wrapper() {
    let output = stdout(host::checked("examples/cpp/translate.cpp", &Folder::new()).arg(sample_ini()));
    let expected = [
        "the green house, links 0-0 2-1 1-2",
        "the green home, links 0-0 2-1 1-2",
        "batch: the black cat sleeps",
        "batch: the black panther sleeps",
        "in source order: the house green",
        "a blue whale is unreachable",
    ];
    assert_eq!(output.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn every_decoding_call_checks_its_arguments_and_prints_nothing() {
    let folder = Folder::new();
    let mut host = host::checked("tests/hosts/decode.c", &folder);
    host.arg(sample_ini()).arg(folder.path("model.chiasm")).assert().success().stdout("").stderr("");
    assert_eq!(
        chiasm::Decoder::new(&Model::open(folder.path("model.chiasm")).unwrap(), &Options::new())
            .unwrap()
            .weights("LM0")
            .unwrap(),
        [0.5]
    );
}

#[test]
fn a_hosts_features_and_observers_take_part_and_may_fail() {
    let folder = Folder::new();
    let mut host = host::checked("tests/hosts/callbacks.c", &folder);
    host.arg(sample_ini()).arg(folder.path("export")).assert().success().stdout("").stderr("");
}

#[test]
fn a_hosts_own_decoder_gets_its_orders_from_cursors() {
    let output = stdout(&mut host::checked("examples/cpp/own_decoder.cpp", &Folder::new()));
    assert_eq!(output, "itg: the green house\nboundaries: the house green\npatterns: the green house\n");
}

#[test]
fn eight_threads_give_the_bytes_of_one() {
    host::checked("tests/hosts/threads.c", &Folder::new()).arg(sample_ini()).arg("200").assert().success();
    host::native("tests/hosts/threads.c", &Folder::new()).arg(sample_ini()).arg("100000").assert().success();
}

#[test]
fn the_list_of_symbols_is_the_headers() {
    let code = include_str!("../include/chiasm.h").lines().filter(|line| !line.trim_start().starts_with(['*', '/']));
    let names = code.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next());
    let mut names = Vec::from_iter(names.filter(|name| name.starts_with("chiasm_")));
    names.sort_unstable();
    assert_eq!(names, Vec::from_iter(include_str!("../packaging/symbols.txt").lines()), "`make header` renews it");
}

#[test]
fn a_rust_host_keeps_its_panic_hook() {
    unsafe extern "C" {
        fn chiasm_options_new() -> *mut c_void;
        fn chiasm_options_free(options: *mut c_void);
    }
    struct Handle(*mut c_void);
    impl Drop for Handle {
        fn drop(&mut self) {
            // SAFETY: it came from `chiasm_options_new`, and is freed once.
            unsafe { chiasm_options_free(self.0) }
        }
    }

    // The hook belongs to the process, so the host is this test alone, run again.
    if std::env::var_os("CHIASM_TEST_HOST").is_none() {
        let mut host = assert_cmd::Command::new(std::env::current_exe().unwrap());
        host.env("CHIASM_TEST_HOST", "1").args(["--exact", "hosts::a_rust_host_keeps_its_panic_hook", "--nocapture"]);
        return assert_eq!(stdout(&mut host).matches("the host's hook").count(), 3);
    }
    std::panic::set_hook(Box::new(|_| println!("the host's hook")));
    // SAFETY: the call takes nothing.
    let handle = || Handle(unsafe { chiasm_options_new() });
    let fail = || {
        let _freed_while_unwinding = handle();
        panic!("the host's own fault");
    };
    for _ in 0..3 {
        assert!(std::panic::catch_unwind(fail).is_err());
        drop(handle());
    }
}
