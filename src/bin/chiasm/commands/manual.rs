//! `chiasm manual` and `chiasm completions`.

use chiasm::{Error, Result};
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::streams::Output;

/// One page, with a section for each command.
pub fn manual(program: Command) -> Result<()> {
    let (mut program, mut output) = (program.disable_help_subcommand(true), Output::new());
    program.build();
    let page = Man::new(program.clone());
    let sections = [Man::render_title, Man::render_name_section, Man::render_synopsis_section];
    sections.iter().try_for_each(|render| render(&page, &mut output)).map_err(failure)?;
    program.get_subcommands().try_for_each(|command| section(command, &mut output))?;
    output.send()
}

fn section(command: &Command, output: &mut Output) -> Result<()> {
    let (page, mut text) = (Man::new(command.clone()), Vec::new());
    let parts = [Man::render_synopsis_section, Man::render_description_section, Man::render_options_section];
    parts.iter().try_for_each(|render| render(&page, &mut text)).map_err(failure)?;
    output.line(format_args!(".SH \"{}\"", command.get_bin_name().unwrap_or_default().to_uppercase()))?;
    output.line(String::from_utf8_lossy(&text).replace(".SH ", ".SS "))?;
    if let Some((_, examples)) = command.get_after_help().map(ToString::to_string).unwrap_or_default().split_once('\n')
    {
        output.line(format_args!(".SS EXAMPLES\n.nf\n{}\n.fi", examples.replace('\\', "\\e").replace('-', "\\-")))?;
    }
    command.get_subcommands().try_for_each(|command| section(command, output))
}

fn failure(cause: std::io::Error) -> Error {
    Error::io("write", "standard output", &cause)
}

pub fn completions(shell: Shell, mut program: Command) -> Result<()> {
    let (mut script, mut output) = (Vec::new(), Output::new());
    clap_complete::generate(shell, &mut program, "chiasm", &mut script);
    output.line(String::from_utf8_lossy(&script))?;
    output.send()
}
