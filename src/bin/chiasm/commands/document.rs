//! `chiasm translate --document`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use chiasm::{AtomicFile, Decoder, Error, ErrorKind, Result};

use crate::console;
use crate::streams::Output;

/// Writes the translation of the document at `path`, which is `-` for standard input, or nothing if it is malformed.
pub fn translate(decoder: &mut Decoder, path: &Path, output: Option<&Path>) -> Result<()> {
    let name = if path.as_os_str() == "-" { Path::new("standard input") } else { path };
    let bytes = read(path).map_err(|cause| Error::io("read", name, &cause))?;
    console::cancel_on_interrupt();
    let file = output.map(AtomicFile::create).transpose()?;
    let document = decoder.translate_document(&bytes, name)?;
    console::clear();
    if let Some(mut file) = file {
        file.write_all(document.bytes()).map_err(|cause| file.error(&cause))?;
        file.commit()?;
    } else {
        let mut output = Output::new();
        output.write_all(document.bytes()).map_err(|cause| Error::io("write", "standard output", &cause))?;
        output.send()?;
    }
    document.failures().iter().for_each(|failure| console::say(format_args!("chiasm: {failure}")));
    let (translated, failed) = (document.translated(), document.failures().len());
    if document.withheld() > 0 {
        console::say(format_args!(
            "{} segments are below `min-confidence`, and are left as they were",
            document.withheld()
        ));
    }
    if failed > 0 {
        let all = translated + document.withheld() + failed;
        let problem = format!("{failed} of {all} segments could not be translated, and are left as they were");
        return Err(Error::new(ErrorKind::Format, problem, "see the messages above").in_file(name));
    }
    console::say(format_args!("{}: translated {translated} segments", name.display()));
    Ok(())
}

/// It reads one byte past the limit, for the library to refuse.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let input: Box<dyn Read> =
        if path.as_os_str() == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    input.take(Decoder::MAX_DOCUMENT as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
