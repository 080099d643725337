//! Options of all long work.

use std::path::PathBuf;

use super::Kind;

rows! {
    /// Threads to work on; the result is the same for any number. Without it, one for each core.
    THREADS: usize = "threads", Kind::Integer(1, 1024), None,
        [Translate, Import, Train, Tune, Align, LanguageModel, Tables, Boundaries, Patterns, Combine, Merge, Pack];
    /// Stop long work after X seconds.
    TIME_LIMIT: f64 = "time-limit", Kind::Real(0.0, 1e9), None,
        [Import, Train, Tune, Align, LanguageModel, Tables, Boundaries, Patterns, Combine, Merge, Pack];
    /// The seed of every random choice.
    SEED: u64 = "seed", Kind::Integer(0, u64::MAX), Some("1"), [Train, Tune, Align, Score, Patterns, Combine];
    /// Memory to work within; what does not fit goes to temporary files.
    MEMORY: u64 = "memory", Kind::Size(1 << 20), Some("2G"), [Import, Train, Align, LanguageModel, Tables, Pack];
    /// The folder for temporary files. Without it, the system's.
    TEMP_DIR: PathBuf = "temp-dir", Kind::Text("DIR"), None, [Import, Train, Align, LanguageModel, Tables, Pack];
}
