//! Command-line flags made from the library's table of options.

use std::marker::PhantomData;

use chiasm::{OptionInfo, Options};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::{console, help};

/// The task whose options a command takes.
pub trait Scope {
    const TASK: chiasm::Task;
    /// The options that `-h` shows, the most wanted first; `--help` shows all.
    const COMMON: &[&str] = &["threads"];
}

/// The options of the task that `S` names, reporting to the console. Flatten it into a command's arguments.
pub struct Flags<S> {
    pub options: Options,
    scope: PhantomData<S>,
}

fn rows<S: Scope>() -> impl Iterator<Item = &'static OptionInfo> {
    Options::table().filter(|row| row.concerns(S::TASK))
}

/// The flag of one row. A list of choices goes in the help, since beside the name it would leave the help no room.
fn flag(row: &'static OptionInfo) -> Arg {
    let flag = Arg::new(row.name()).long(row.name()).allow_negative_numbers(true);
    let flag = if row.is_list() { flag.action(ArgAction::Append) } else { flag.overrides_with(row.name()) };
    let default = row.default().map(|default| format!(" [default: {default}]")).unwrap_or_default();
    let (flag, values) = match row.placeholder() {
        None => {
            (flag.value_name("BOOL").num_args(0..=1).require_equals(true).default_missing_value("true"), String::new())
        }
        Some(choices) if choices.starts_with(char::is_lowercase) => {
            let name = if row.is_list() { "CHOICES" } else { "CHOICE" };
            (flag.value_name(name), format!(" [values: {}]{default}", choices.replace('|', ", ")))
        }
        Some(shape) => (flag.value_name(shape), default),
    };
    let help = row.help().trim_end_matches('.');
    let first_sentence = help.split(". ").next().unwrap_or(help);
    flag.help(format!("{first_sentence}{values}")).long_help(format!("{help}{values}"))
}

impl<S: Scope> Args for Flags<S> {
    fn augment_args(command: Command) -> Command {
        let mut rows = Vec::from_iter(help::grouped_options().filter(|(row, _)| row.concerns(S::TASK)));
        // Headings come in the order of their first flags: those of the common options first, and the general last.
        let heading_of = |name: &&str| rows.iter().find(|(row, _)| row.name() == *name).map(|(_, heading)| *heading);
        let leading = Vec::from_iter(S::COMMON.iter().filter_map(heading_of));
        rows.sort_by_key(|(_, heading)| {
            (*heading == help::GENERAL, leading.iter().position(|it| it == heading).unwrap_or(usize::MAX))
        });
        let is_common = |row: &OptionInfo| S::COMMON.contains(&row.name());
        command
            .args(rows.iter().map(|&(row, heading)| flag(row).help_heading(heading).hide_short_help(!is_common(row))))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<S: Scope> FromArgMatches for Flags<S> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self { options: console::options(), scope: PhantomData };
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for row in rows::<S>() {
            if let Some(values) = matches.get_many::<String>(row.name()) {
                let value = Vec::from_iter(values.map(String::as_str)).join(",");
                let misuse = |error| clap::Error::raw(clap::error::ErrorKind::InvalidValue, error);
                self.options.set(row.name(), value).map_err(misuse)?;
            }
        }
        Ok(())
    }
}
