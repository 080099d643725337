//! Opening any kind of model.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::job::Job;
use crate::model::Model;
use crate::options::{Options, Task};
use crate::store::{Container, Writer};
use crate::text::Lines;
use crate::{moses, pack};

impl Model {
    /// Opens a `.chiasm` file, which is mapped and used in place, or reads a `moses.ini` and its files into memory.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::new())
    }

    /// The same, with options for reading a `moses.ini`, and an observer for its progress and warnings.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let path = path.as_ref();
        if Container::is_at(path) {
            Self::load(&Container::open(path)?)
        } else if path.is_file() && path.extension().is_some_and(|end| end == "chiasm") {
            // The reader of text can tell a compressed model, or an archive, from a damaged one.
            let refusal = Lines::open(path).err().filter(|error| error.kind() == ErrorKind::Unsupported);
            refusal.map_or_else(|| Self::load(&Container::open(path)?), Err)
        } else {
            moses::import(path, Writer::in_memory(path)?, options)
        }
    }

    /// Turns a `moses.ini` and its files into the `.chiasm` file `output`, and opens that. On failure, an earlier
    /// file at `output` is left as it was.
    pub fn import(ini: impl AsRef<Path>, output: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let (ini, output) = (ini.as_ref(), output.as_ref());
        if Container::is_at(ini) {
            return Err(Error::format("this is a Chiasm model already", "give a moses.ini").in_file(ini));
        }
        if output.canonicalize().is_ok_and(|output| ini.canonicalize().is_ok_and(|ini| ini == output)) {
            return Err(Error::invalid("the output would replace the input", "name another file").in_file(output));
        }
        options.warn_of_foreign(Task::Import);
        let writer = Writer::create(output)?;
        let model = moses::import(ini, Writer::create(output)?, options)?;
        Job::run(options, |job| pack::packed(&model, job))?.save(writer)
    }
}
