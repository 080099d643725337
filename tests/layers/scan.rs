//! The modules of a crate and the paths that each names. It reads tokens, so that it sees inside macros too, and
//! takes no comment or string for code.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The segments of a path. That of a module leaves out `crate`.
pub type Names = Vec<String>;

#[derive(Default)]
pub struct Module {
    pub file: PathBuf,
    /// The module that the file is: this one, unless it is written inside another.
    pub owner: Names,
    /// What its `use` lines bring in, by name.
    pub imports: BTreeMap<String, Names>,
    /// The paths before its `::*`.
    pub globs: Vec<Names>,
    /// Every path in it, in `use` lines or in code.
    pub paths: Vec<Names>,
    /// The names of its own items.
    pub items: Vec<String>,
    /// Whether it has more than `mod` and `use` lines.
    pub has_code: bool,
}

pub type Modules = BTreeMap<Names, Module>;

/// The crate whose first file is `root`.
pub fn modules(root: &Path) -> Modules {
    let mut scanner = Scanner { folder: root.parent().unwrap(), modules: Modules::new() };
    scanner.file(root.to_owned(), Names::new());
    scanner.modules
}

pub fn joined(first: &[String], second: &[String]) -> Names {
    [first, second].concat()
}

fn is_mark(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == mark)
}

/// The folder in `[path = "folder/mod.rs"]`.
fn path_of(attribute: &proc_macro2::Group) -> Option<String> {
    Some(attribute.stream().to_string().strip_prefix("path = \"")?.strip_suffix("/mod.rs\"")?.to_owned())
}

fn after_colons(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    (is_mark(tokens.first(), ':') && is_mark(tokens.get(1), ':')).then(|| &tokens[2..])
}

/// The names of the path that `tokens` start with, and the tokens after its last name.
fn leading_path(mut tokens: &[TokenTree]) -> (Names, &[TokenTree]) {
    let mut names = Names::new();
    while let [TokenTree::Ident(name), rest @ ..] = tokens {
        names.push(name.to_string());
        match after_colons(rest) {
            Some(next @ [TokenTree::Ident(_), ..]) => tokens = next,
            _ => return (names, rest),
        }
    }
    (names, tokens)
}

impl Module {
    /// Takes in one tree of a `use` line, which stands in braces after `prefix`.
    fn import(&mut self, prefix: &[String], tree: &[TokenTree]) {
        let (names, rest) = leading_path(tree);
        let mut path = joined(prefix, &names);
        match after_colons(rest).unwrap_or(rest) {
            [TokenTree::Group(group)] => {
                let trees = Vec::from_iter(group.stream());
                let trees = trees.split(|token| is_mark(Some(token), ',')).filter(|tree| !tree.is_empty());
                trees.for_each(|tree| self.import(&path, tree));
            }
            [TokenTree::Punct(_)] => self.globs.push(path),
            renaming => {
                if path.last().is_some_and(|last| last == "self") {
                    path.pop();
                }
                let name = renaming.last().map(ToString::to_string).or(path.last().cloned());
                self.imports.extend(name.map(|name| (name, path.clone())));
                self.paths.push(path);
            }
        }
    }
}

struct Scanner<'a> {
    folder: &'a Path,
    modules: Modules,
}

impl Scanner<'_> {
    fn file(&mut self, file: PathBuf, name: Names) {
        let text = std::fs::read_to_string(&file).unwrap_or_else(|cause| panic!("{file:?}: {cause}"));
        self.modules.insert(name.clone(), Module { file: file.clone(), owner: name.clone(), ..Module::default() });
        self.tokens(text.parse().unwrap(), &name, true);
        // A macro may declare the other files of a folder.
        for other in file.parent().unwrap().read_dir().unwrap().filter(|_| file.ends_with("mod.rs")) {
            let other = other.unwrap().path();
            let child = joined(&name, &[other.file_stem().unwrap().to_str().unwrap().to_owned()]);
            if other != file && other.extension().is_some_and(|end| end == "rs") && !self.modules.contains_key(&child) {
                self.file(other, child);
            }
        }
    }

    /// The module `child` of `parent`, whose `body` is a semicolon or braces.
    fn child(&mut self, parent: &Names, child: String, body: &TokenTree) {
        let name = joined(parent, &[child]);
        if self.modules.contains_key(&name) {
            // It only gives a public name to the module that was declared by its path.
            return;
        } else if let TokenTree::Group(body) = body {
            let Module { file, owner, .. } = &self.modules[parent];
            self.modules.insert(name.clone(), Module { file: file.clone(), owner: owner.clone(), ..Module::default() });
            return self.tokens(body.stream(), &name, true);
        }
        let stem = self.folder.join(name.join("/"));
        let flat = stem.with_extension("rs");
        self.file(if flat.exists() { flat } else { stem.join("mod.rs") }, name);
    }

    /// Reads the tokens of the module `name`: its items if `is_top`, or else what is inside some brackets.
    fn tokens(&mut self, tokens: TokenStream, name: &Names, is_top: bool) {
        use TokenTree::{Group, Ident};
        const ITEMS: [&str; 8] = ["const", "enum", "fn", "static", "struct", "trait", "type", "union"];

        let tokens = Vec::from_iter(tokens);
        let mut tokens = &tokens[..];
        while let [first, rest @ ..] = tokens {
            let module = self.modules.get_mut(name).unwrap();
            tokens = match (first, rest) {
                // A module that is declared by its path goes by its folder's name.
                (Group(attribute), [Ident(word), _, body, rest @ ..])
                    if word == "mod" && path_of(attribute).is_some() =>
                {
                    self.child(name, path_of(attribute).unwrap(), body);
                    rest
                }
                // `pub(in path)` says who may use an item, not what it uses.
                (Ident(word), [Group(scope), rest @ ..])
                    if word == "pub" && scope.delimiter() == Delimiter::Parenthesis =>
                {
                    rest
                }
                (Ident(word), _) if word == "pub" => rest,
                (Ident(word), _) if word == "use" && !is_mark(rest.first(), '<') => {
                    let end = rest.iter().position(|token| is_mark(Some(token), ';')).unwrap();
                    module.import(&[], &rest[..end]);
                    &rest[end..]
                }
                (Ident(word), [Ident(child), body, rest @ ..]) if word == "mod" => {
                    self.child(name, child.to_string(), body);
                    rest
                }
                (Ident(word), _) => {
                    module.has_code |= is_top;
                    if is_top && ITEMS.iter().any(|item| word == item) {
                        module.items.extend(rest.first().map(ToString::to_string));
                    }
                    let (path, rest) = leading_path(tokens);
                    module.paths.extend(Some(path).filter(|path| path.len() > 1));
                    rest
                }
                (Group(group), _) => {
                    self.tokens(group.stream(), name, false);
                    rest
                }
                _ => rest,
            };
        }
    }
}
