//! Every command's help: short enough to read, grouped, and with examples that the program accepts.

use chiasm::Options;

use crate::common::{Folder, assert_mentions, chiasm, stdout};

fn page(command: &[String], flag: &str, columns: usize) -> String {
    stdout(chiasm().env("COLUMNS", columns.to_string()).args(command).arg(flag))
}

/// The lines under a heading.
fn section<'a>(page: &'a str, heading: &str) -> impl Iterator<Item = &'a str> {
    let lines = page.lines().skip_while(move |line| line.strip_suffix(':') != Some(heading)).skip(1);
    lines.take_while(|line| line.is_empty() || line.starts_with(' '))
}

/// The command `parent`, and all under it.
fn commands(parent: &[String]) -> Vec<Vec<String>> {
    let page = page(parent, "-h", 100);
    let names = section(&page, "Commands").filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let children = names.filter(|name| !["", "help"].contains(name)).map(|name| [parent, &[name.into()]].concat());
    Vec::from_iter([parent.to_vec()].into_iter().chain(children.flat_map(|child| commands(&child))))
}

/// The long flags that some lines of help describe.
fn flags<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    Vec::from_iter(lines.filter_map(|line| line.strip_prefix("      --")?.split([' ', '[']).next()))
}

#[test]
fn short_help_is_about_one_screen_and_all_help_fits_the_terminal() {
    let commands = commands(&[]);
    assert!(commands.len() > 30);
    for command in commands {
        for (columns, most_lines) in [(80, 60), (100, 45)] {
            let (short, long) = (page(&command, "-h", columns), page(&command, "--help", columns));
            assert!(short.lines().count() <= most_lines, "{command:?} at {columns} columns:\n{short}");
            assert!(long.lines().count() <= 40 + 5 * flags(long.lines()).len(), "{command:?}:\n{long}");
            // The line of usage is never broken.
            for line in short.lines().chain(long.lines()).filter(|line| !line.starts_with("Usage:")) {
                assert!(line.chars().count() <= columns, "{command:?}: {line}");
            }
        }
    }
}

#[test]
fn every_command_has_examples_that_it_accepts() {
    for command in commands(&[]) {
        let examples = |flag| Vec::from_iter(section(&page(&command, flag, 80), "Examples")).join("\n");
        let short = examples("-h");
        assert!(!short.is_empty() && short == examples("--help"), "{command:?}");
        for example in short.replace("\\\n", "").lines() {
            let words = Vec::from_iter(example.split_whitespace().take_while(|word| !["<", ">"].contains(word)));
            assert!(words[0] == "chiasm" && words[1..][..command.len()] == command, "{command:?}: {example}");
            // Its files are missing, which is a failure. Misuse has the status 2.
            let folder = Folder::new();
            let output = chiasm().current_dir(folder.path("")).args(&words[1..]).write_stdin("").output().unwrap();
            assert!(matches!(output.status.code(), Some(0 | 1)), "{example}: {output:?}");
        }
    }
}

#[test]
fn long_help_has_every_option_in_a_group_with_its_values() {
    let pages = Vec::from_iter(commands(&[]).iter().map(|command| page(command, "--help", 100)));
    for page in &pages {
        for heading in page.lines().filter(|line| !line.starts_with(' ')).filter_map(|line| line.strip_suffix(':')) {
            assert!(flags(section(page, heading)).len() <= 25, "{heading} needs dividing:\n{page}");
        }
    }
    for row in Options::table() {
        assert!(pages.iter().any(|page| flags(page.lines()).contains(&row.name())), "{}", row.name());
    }

    let (short, long) = (page(&["train".into()], "-h", 100), page(&["train".into()], "--help", 100));
    for (heading, flag) in [("Search", "beam"), ("Tuning", "tune-nbest"), ("Language model", "prune")] {
        assert!(flags(section(&long, heading)).contains(&flag), "--{flag} is not under {heading}");
        assert!(!flags(short.lines()).contains(&flag));
    }
    let short = Vec::from_iter(short.split_whitespace()).join(" ");
    assert_mentions(short, &["--preset <CHOICE>", "[values: fast, balanced, best] [default: balanced]", "--help"]);
}

#[test]
fn the_manual_has_the_groups_and_examples() {
    let manual = stdout(chiasm().arg("manual"));
    assert_mentions(&manual, &[".SS SEARCH", r"chiasm demo \-\-output sample.chiasm"]);
    assert_eq!(manual.matches(".SS EXAMPLES").count(), commands(&[]).len() - 1);
}
