//! Options of reading text and corpora.

use super::Kind;
pub(crate) use super::spellings::{encoding_named, pair};

choice! {
    /// The layout of a file that has both sides of a corpus.
    Format { Bars = "bars", Tsv = "tsv", Csv = "csv", Tmx = "tmx", Xliff = "xliff", Po = "po", Tbx = "tbx" }
}

choice! {
    /// The format of a document to translate.
    DocumentFormat { Po = "po", Xliff = "xliff", Html = "html", Text = "text" }
}

choice! {
    /// What stands between a table's cells.
    Separator { Tab = "tab", Comma = "comma", Semicolon = "semicolon", Bar = "bar" }
}

rows! {
    /// The text is tokenised already: split it at spaces and change nothing else.
    TOKENIZED: bool = "tokenized", Kind::Flag, Some("false"), [Train, Align, LanguageModel, Score, Boundaries, Patterns, Combine];
    /// The code page of any input that is not UTF-8 or UTF-16, such as windows-1251 or shift_jis; utf-8 refuses such
    /// input. Without it, the code page is guessed, with a warning.
    ENCODING: String = "encoding", Kind::Encoding, None,
        [Translate, Import, Train, Tune, Align, LanguageModel, Tables, Score, Boundaries, Patterns, Combine, Learn];
    /// The longest line of any input, after decompression.
    MAX_LINE: u64 = "max-line", Kind::Size(1 << 20), Some("16M"),
        [Translate, Import, Train, Tune, Align, LanguageModel, Tables, Score, Boundaries, Patterns, Combine, Learn];
    /// The layout of a corpus in one file; bars is `source ||| target`. Without it, the contents decide.
    CORPUS_FORMAT: Format = "corpus-format", Format::KIND, None, [Translate, Train, Tune, Align, Learn];
    /// What stands between a table's cells. Without it, the one that gives even rows.
    SEPARATOR: Separator = "separator", Separator::KIND, None, [Translate, Train, Tune, Align, Learn];
    /// A table's source and target columns, by their headings or by their numbers from 1.
    COLUMNS: String = "columns", Kind::Pair("SOURCE,TARGET"), None, [Translate, Train, Tune, Align, Learn];
    /// Whether a table's first row has headings. Without it, true if they are names of languages, or words such as
    /// source and target.
    HEADER: bool = "header", Kind::Flag, None, [Translate, Train, Tune, Align, Learn];
    /// Whether a table's cells may be in quotes, as spreadsheets write them. Without it, true for CSV, and for TSV
    /// that shows it.
    QUOTES: bool = "quotes", Kind::Flag, None, [Translate, Train, Tune, Align, Learn];
    /// The codes of the source and target languages, such as es,en, to choose among those of a corpus or a glossary,
    /// and for a document that does not name its own.
    LANGUAGES: String = "languages", Kind::Pair("SOURCE,TARGET"), None, [Translate, Train, Tune, Align, Learn];
    /// The format of a document. Without it, the contents decide.
    DOCUMENT_FORMAT: DocumentFormat = "document-format", DocumentFormat::KIND, None, [Translate];
}
