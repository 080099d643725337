//! The `chiasm` program: a thin shell over the library. Data goes to standard output and all else to standard
//! error. The exit status is 0 when done, 1 on failure and 2 on misuse.

mod commands;
mod console;
mod flags;
mod help;
mod streams;

use std::path::PathBuf;
use std::process::ExitCode;

use chiasm::ErrorKind;
use clap::Parser;
use commands::{Arguments, FastAlign};

fn main() -> ExitCode {
    // Under another program's name, it takes that program's flags.
    let name = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    let outcome = match name.file_stem().and_then(|name| name.to_str()) {
        Some("moses" | "moses2" | "moses_chart") => {
            let own = ["chiasm", "moses"].map(Into::into);
            Arguments::parse_from(own.into_iter().chain(std::env::args_os().skip(1))).run()
        }
        Some("fast_align") => FastAlign::parse().run(),
        _ => Arguments::parse().run(),
    };
    console::clear();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::say(format_args!("chiasm: {error}"));
            ExitCode::from(if error.kind() == ErrorKind::InvalidArgument { 2 } else { 1 })
        }
    }
}
