//! The files of a folder that is given as a corpus.

use std::io;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// The files in `folder` and below it, in the order of their paths. Hidden ones are left out, and links to folders are
/// not followed, since they may form a circle.
pub(super) fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        let fail = |cause: io::Error| Error::io("read", &folder, &cause);
        for entry in folder.read_dir().map_err(fail)? {
            let entry = entry.map_err(fail)?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            } else if entry.file_type().map_err(fail)?.is_dir() {
                folders.push(entry.path());
            } else if entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}

/// Whether a file's name says that it is a table, as `terms.csv.gz` does. A folder's other files, such as a README,
/// could pass for tables by their contents.
pub(super) fn is_named_table(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.split('.').skip(1).any(|end| matches!(end, "csv" | "tsv" | "tab"))
}
