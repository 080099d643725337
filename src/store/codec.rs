//! Small values as bytes. This is the only use of bincode, which is unmaintained.

use bincode::config::{Config, standard};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};

/// A damaged length cannot claim more memory than this.
const MAX_BYTES: usize = 64 << 20;

fn config() -> impl Config {
    standard().with_limit::<MAX_BYTES>()
}

pub(crate) fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    bincode::serde::encode_to_vec(value, config()).map_err(|cause| Error::internal(cause.to_string()))
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let (value, used) = bincode::serde::decode_from_slice(bytes, config()).ok()?;
    (used == bytes.len()).then_some(value)
}
