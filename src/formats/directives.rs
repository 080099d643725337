//! The directives of format strings, such as `%s` and `{name}`. A program crashes on a translation whose directives
//! differ from its source's, and `msgfmt -c` refuses one.

use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Syntax {
    /// `%s`, `%2$-5.1f`, `%(name)s`
    Printf,
    /// `{0}`, `{name}`
    Braces,
    /// Java's braces, among which an apostrophe is written twice.
    MessageFormat,
    /// `%1`
    Numbered,
    /// `$name`, `${name}`
    Shell,
}

/// What a string takes: each argument's number or name, and its type.
pub(crate) type Arguments = BTreeSet<(String, String)>;

impl Syntax {
    /// The syntax that a flag of a gettext entry declares.
    pub fn of_flag(flag: &str) -> Option<Self> {
        Some(match flag.trim_start_matches("possible-").strip_suffix("-format")? {
            "c" | "objc" | "python" | "java-printf" | "javascript" | "awk" | "lua" | "perl" | "php" | "ruby"
            | "tcl" | "elisp" | "librep" | "object-pascal" | "go" | "d" | "gcc-internal" | "gfc-internal" | "boost" => {
                Self::Printf
            }
            "python-brace" | "perl-brace" | "csharp" | "c++" | "rust" => Self::Braces,
            "java" => Self::MessageFormat,
            "qt" | "qt-plural" | "kde" | "kde-kuit" | "smalltalk" | "ycp" => Self::Numbered,
            "sh" => Self::Shell,
            _ => return None,
        })
    }

    /// The arguments of `text`, unless it is malformed.
    pub fn arguments(self, text: &str) -> Option<Arguments> {
        let after = |mark| text.split(mark).skip(1);
        let untyped = |name: &str| (!name.is_empty()).then(|| (name.to_owned(), String::new()));
        match self {
            Self::Printf => printf_arguments(text),
            Self::Braces | Self::MessageFormat => brace_arguments(text),
            Self::Numbered => Some(Arguments::from_iter(after('%').filter_map(|rest| {
                let rest = rest.trim_start_matches('L');
                untyped(if rest.starts_with('n') { "n" } else { leading(rest, |c| c.is_ascii_digit()) })
            }))),
            Self::Shell => Some(Arguments::from_iter(after('$').filter_map(|rest| {
                untyped(leading(rest.trim_start_matches('{'), |c| c.is_ascii_alphanumeric() || c == '_'))
            }))),
        }
    }

    /// `translation` with the characters escaped that the model wrote as text, but that are special here.
    pub fn escape(self, source: &str, translation: &str) -> String {
        match self {
            Self::Printf if self.arguments(source) != self.arguments(translation) => {
                let known = source.match_indices('%').filter_map(|(at, _)| Directive::parse(&source[at..]));
                let known = BTreeSet::from_iter(known.map(|directive| directive.written).chain(["%%"]));
                let (mut escaped, mut rest) = (String::new(), translation);
                while let Some(at) = rest.find('%') {
                    let directive = Directive::parse(&rest[at..]).map(|it| it.written).filter(|it| known.contains(it));
                    escaped.extend([&rest[..at], directive.unwrap_or("%%")]);
                    rest = &rest[at + directive.map_or(1, str::len)..];
                }
                escaped + rest
            }
            Self::MessageFormat if !source.replace("''", "").contains('\'') => {
                translation.replace("''", "'").replace('\'', "''")
            }
            _ => translation.to_owned(),
        }
    }
}

/// The arguments of `text` in any common syntax.
pub(crate) fn any_arguments(text: &str) -> Arguments {
    let syntaxes = [Syntax::Printf, Syntax::Braces, Syntax::Numbered];
    syntaxes.into_iter().filter_map(|syntax| syntax.arguments(text)).flatten().collect()
}

fn leading(text: &str, inside: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !inside(c)).unwrap_or(text.len())]
}

/// One directive of printf.
struct Directive<'a> {
    written: &'a str,
    /// What it takes, in order: a number or name if it gives one, and a type.
    takes: Vec<(Option<&'a str>, &'a str)>,
}

impl<'a> Directive<'a> {
    /// The directive that `text` starts with, at its `%`.
    fn parse(text: &'a str) -> Option<Self> {
        let (mut rest, mut takes) = (&text[1..], Vec::new());
        let name = match rest.strip_prefix('(') {
            Some(inside) => {
                let name = leading(inside, |c| !"%)".contains(c));
                rest = inside[name.len()..].strip_prefix(')')?;
                Some(name)
            }
            None => position(&mut rest),
        };
        rest = rest.trim_start_matches(['-', '+', ' ', '#', '0', '\'', 'I']);
        // The width, and then the precision.
        for mark in ["", "."] {
            let Some(amount) = rest.strip_prefix(mark) else { break };
            rest = amount.strip_prefix('*').unwrap_or_else(|| amount.trim_start_matches(|c: char| c.is_ascii_digit()));
            if amount.starts_with('*') {
                takes.push((position(&mut rest), "d"));
            }
        }
        let length = match rest.strip_prefix('<') {
            // A macro of inttypes.h.
            Some(inside) => {
                let name = leading(inside, |c| c.is_ascii_alphanumeric());
                inside[name.len()..].starts_with('>').then_some(name.len() + 2)?
            }
            None => {
                let size = leading(rest, |c| "hlLqjzZt".contains(c)).len();
                rest[size..].starts_with(|c: char| c.is_ascii_alphabetic() || "%@".contains(c)).then_some(size + 1)?
            }
        };
        takes.extend(Some((name, &rest[..length])).filter(|(_, conversion)| !matches!(*conversion, "%" | "m")));
        Some(Self { written: &text[..text.len() - rest.len() + length], takes })
    }
}

/// Takes `2$` off the start of `rest`.
fn position<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let digits = leading(rest, |c| c.is_ascii_digit());
    *rest = rest[digits.len()..].strip_prefix('$').filter(|_| !digits.is_empty())?;
    Some(digits)
}

fn printf_arguments(mut text: &str) -> Option<Arguments> {
    let (mut arguments, mut unnamed, mut named) = (Arguments::new(), 0, false);
    while let Some(at) = text.find('%') {
        let directive = Directive::parse(&text[at..])?;
        for (name, conversion) in directive.takes {
            (unnamed, named) = (unnamed + usize::from(name.is_none()), named || name.is_some());
            arguments.insert((name.map_or_else(|| unnamed.to_string(), str::to_owned), conversion.to_owned()));
        }
        text = &text[at + directive.written.len()..];
    }
    (unnamed == 0 || !named).then_some(arguments)
}

fn brace_arguments(text: &str) -> Option<Arguments> {
    let (mut arguments, mut depth, mut unnamed) = (Arguments::new(), 0usize, 0);
    let mut characters = text.char_indices().peekable();
    while let Some((at, c)) = characters.next() {
        match c {
            '{' | '}' if depth == 0 && characters.next_if(|next| next.1 == c).is_some() => {}
            '{' if depth == 0 => {
                // After a comma comes a choice among texts, which are translated.
                let field = leading(&text[at + 1..], |c| !"{},".contains(c));
                let (name, layout) = field.split_once(':').unwrap_or((field, ""));
                unnamed += usize::from(name.is_empty());
                arguments.insert((if name.is_empty() { format!("#{unnamed}") } else { name.into() }, layout.into()));
                depth = 1;
            }
            '{' => depth += 1,
            '}' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    (depth == 0).then_some(arguments)
}
