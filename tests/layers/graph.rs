//! Which file uses which, and the circles among them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::scan::{Modules, Names, joined};

/// No chain of re-exports is this long, so a longer one is an import that shadows the crate that it is from.
const MOST_HOPS: usize = 16;

/// One file's use of another. Each is known by its module.
pub struct Dependency {
    pub from: Names,
    pub to: Names,
    /// The file and the path that show it.
    pub witness: String,
}

/// The module that `path` leads to when it is written in `home`, and the rest of the path, which names an item there.
fn resolve(modules: &Modules, home: &[String], path: &[String], hops: usize) -> Option<(Names, Names)> {
    let mut at = home.to_vec();
    for (index, name) in path.iter().enumerate() {
        let (module, rest) = (&modules[&at], &path[index + 1..]);
        let child = joined(&at, std::slice::from_ref(name));
        // A function may have its module's name, and only a module has more after it.
        let import = module.imports.get(name).filter(|_| rest.is_empty() || !modules.contains_key(&child));
        let follow = |path: Names| resolve(modules, &at, &path, hops.checked_sub(1)?);
        match (name.as_str(), import) {
            ("crate", _) => at.clear(),
            ("super", _) => drop(at.pop()),
            ("self", _) => {}
            (_, Some(import)) if import.first() != Some(name) || import.len() > 1 => {
                return follow(joined(import, rest));
            }
            _ if modules.contains_key(&child) => at = child,
            _ => {
                let through = |glob: &Names| {
                    let is_own =
                        glob.first().is_some_and(|first| first == "self" || first == "super" || first == "crate");
                    let is_child = modules.contains_key(&joined(&at, glob.get(..1)?));
                    let (found, item) = (is_own || is_child).then(|| follow(joined(glob, &path[index..])))??;
                    item.first().is_none_or(|item| modules[&found].items.contains(item)).then_some((found, item))
                };
                let globbed = module.globs.iter().filter(|_| !module.items.contains(name)).find_map(through);
                // A first name that nothing here declares is another crate's, or a type's.
                return globbed.or((index > 0).then(|| (at.clone(), path[index..].to_vec())));
            }
        }
    }
    Some((at, Names::new()))
}

/// A use goes to the file that defines the item. A file that only declares modules and re-exports uses nothing.
pub fn dependencies(modules: &Modules) -> Vec<Dependency> {
    let mut found = BTreeMap::new();
    for (name, module) in modules.iter().filter(|(_, module)| module.has_code) {
        let paths = module.paths.iter().map(|path| (path, false));
        for (path, is_glob) in paths.chain(module.globs.iter().map(|path| (path, true))) {
            let Some((target, item)) = resolve(modules, name, path, MOST_HOPS) else { continue };
            // Naming a module uses none of it; the paths that start with that name do.
            if (is_glob || !item.is_empty()) && modules[&target].owner != module.owner {
                let witness = || format!("{} uses {}", module.file.display(), path.join("::"));
                found.entry((module.owner.clone(), modules[&target].owner.clone())).or_insert_with(witness);
            }
        }
    }
    Vec::from_iter(found.into_iter().map(|((from, to), witness)| Dependency { from, to, witness }))
}

/// For each member of a folder, the other members that it uses. A member is a file, or a folder as a whole.
type Uses<'a> = BTreeMap<&'a str, BTreeMap<&'a str, &'a Dependency>>;

/// Circles, each with the folder that it is in. Every member that lies on a circle is on one of these.
pub fn circles(dependencies: &[Dependency]) -> Vec<(&[String], Vec<&Dependency>)> {
    let mut folders = BTreeMap::<&[String], Uses>::new();
    for dependency in dependencies {
        let Dependency { from, to, .. } = dependency;
        let depth = from.iter().zip(to).take_while(|(from, to)| from == to).count();
        let [user, used] = [from, to].map(|module| module.get(depth).map_or("mod.rs", String::as_str));
        folders.entry(&from[..depth]).or_default().entry(user).or_default().insert(used, dependency);
    }
    let mut circles = Vec::new();
    for (folder, uses) in folders {
        let mut reported = BTreeSet::new();
        for circle in uses.keys().filter_map(|start| shortest_circle(&uses, start)) {
            if reported.insert(BTreeSet::from_iter(circle.iter().map(|step| &step.witness))) {
                circles.push((folder, circle));
            }
        }
    }
    circles
}

fn shortest_circle<'a>(uses: &Uses<'a>, start: &str) -> Option<Vec<&'a Dependency>> {
    let (mut queue, mut seen) = (VecDeque::from([(start, Vec::new())]), BTreeSet::new());
    while let Some((member, way)) = queue.pop_front() {
        for (&next, &step) in uses.get(member).into_iter().flatten() {
            let way = [&way[..], &[step]].concat();
            if next == start {
                return Some(way);
            } else if seen.insert(next) {
                queue.push_back((next, way));
            }
        }
    }
    None
}
