//! Telling UTF-8 from legacy code pages, and one of those from another.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

/// What is known of a text's encoding. Its first line that is not ASCII settles it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Charset {
    /// Not settled. If it is not UTF-8, it is this encoding, or one to be guessed.
    Open(Option<&'static Encoding>),
    Known(&'static Encoding),
    Guessed(&'static Encoding),
}

impl Charset {
    /// Settles it by `sample`, which starts with the first line that is not ASCII. It stays open if the sample is
    /// neither UTF-8 nor like any language's text.
    pub fn settle(named: Option<&'static Encoding>, sample: &[u8]) -> Self {
        let foreign = || sample.split(|&byte| byte == b'\n' || byte == b'\r').filter(|line| !line.is_ascii());
        // A code page's bytes are seldom valid UTF-8 by chance, so a few bad ones among many good are damage.
        let (mut good, mut bad) = (0, 0);
        for chunk in foreign().flat_map(<[u8]>::utf8_chunks) {
            good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            bad += chunk.invalid().len();
        }
        if good > bad {
            return Self::Known(UTF_8);
        } else if let Some(named) = named {
            return Self::Known(named);
        } else if sample.iter().all(|&byte| byte.is_ascii() || byte >= 0xfe) {
            return Self::Open(None);
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        for line in foreign() {
            detector.feed(line, false);
            detector.feed(b"\n", false);
        }
        Self::Guessed(detector.guess(None, Utf8Detection::Deny))
    }

    /// The encoding of `line`. A guess yields to clear UTF-8, so that one bad line cannot garble those after it.
    pub fn of(self, line: &[u8]) -> &'static Encoding {
        match self {
            Self::Open(_) => UTF_8,
            Self::Known(encoding) => encoding,
            Self::Guessed(encoding) => {
                let clear =
                    |text: &str| encoding.is_single_byte() || text.chars().filter(|c| !c.is_ascii()).count() > 3;
                if str::from_utf8(line).is_ok_and(clear) { UTF_8 } else { encoding }
            }
        }
    }
}

/// The likeliest encoding of a whole text that does not name its own.
pub(crate) fn guess_encoding(text: &[u8]) -> &'static Encoding {
    match Charset::settle(None, text) {
        Charset::Known(encoding) | Charset::Guessed(encoding) => encoding,
        Charset::Open(_) => UTF_8,
    }
}
