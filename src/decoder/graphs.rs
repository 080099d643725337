//! Sentences that come with tags, or as lattices.

use super::{Decoder, Sentence};
use crate::error::Result;
use crate::learn::tags::{check_count, check_tag, split_tagged};
use crate::model::Model;
use crate::options::Options;
use crate::options::patterns::{LATTICES, TAGGED};
use crate::options::search::{MARKUP, Markup};
use crate::reorder::{Lattice, check_length};
use crate::search::Input;
use crate::text::Processor;

impl Sentence {
    /// One line of input: a lattice in PLF under the option `lattices`, `word|TAG` tokens under `tagged`, and
    /// otherwise text, with Moses's XML tags under `markup`.
    pub fn read(model: &Model, line: &str, options: &Options) -> Result<Self> {
        if options.get(LATTICES) {
            Self::from_lattice(model, &Lattice::from_plf(line)?)
        } else if options.get(TAGGED) {
            Self::from_tagged(model, line)
        } else {
            match options.given(MARKUP).or_else(|| model.options().given(MARKUP)) {
                None | Some(Markup::PassThrough) => Self::new(model, line),
                Some(mode) => Self::from_markup(model, line, mode, ["<", ">"]),
            }
        }
    }

    /// A choice of sentences, of which the search takes the one that translates best, in its own word order. The
    /// arcs' words are taken as the model's tokens, and positions count the arcs as they were given.
    ///
    /// Its translations have one more feature, `Lattice0`: the sum of the arcs' scores, weighted by the option
    /// `lattice-weight`.
    pub fn from_lattice(model: &Model, lattice: &Lattice) -> Result<Self> {
        check_length(lattice.graph.depths().into_iter().max().unwrap_or(0))?;
        let text = lattice.words.join(" ");
        let tokens = Self::owned(Processor::default().tokenize(&text));
        let input = Input {
            words: Self::table_words(model, &tokens)?,
            lattice: Some(lattice.graph.clone()),
            ..Input::default()
        };
        Ok(Self::of(model, &text, tokens, input))
    }

    /// Gives one tag for each token, for `patterns` to use in place of the tagger's.
    pub fn set_tags(&mut self, tags: &[impl AsRef<str>]) -> Result<&mut Self> {
        check_count(tags.len(), self.tokens.len())?;
        tags.iter().try_for_each(|tag| check_tag(tag.as_ref()))?;
        self.input.tags = Some(tags.iter().map(|tag| tag.as_ref().to_owned()).collect());
        Ok(self)
    }

    /// Where the model splits a word further, each part takes its tag.
    fn from_tagged(model: &Model, line: &str) -> Result<Self> {
        let (words, tags) = split_tagged(line)?;
        let mut sentence = Self::new(model, &words.join(" "))?;
        let word_at = |byte: usize| sentence.text.as_bytes()[..byte].iter().filter(|&&byte| byte == b' ').count();
        let tags: Vec<_> = sentence.tokens.iter().map(|token| tags[word_at(token.range.start)]).collect();
        sentence.set_tags(&tags)?;
        Ok(Self { is_read: true, ..sentence })
    }
}

impl Decoder {
    /// The graph that this decoder searches for `sentence`, if that is a lattice or `reordering` is `patterns`. It
    /// lacks the matches that break the sentence's walls and zones, or that one translation unit covers.
    pub fn graph(&self, sentence: &Sentence) -> Result<Option<Lattice>> {
        let input = &self.engine.marked_up(sentence)?.input;
        Ok(self.engine.search.graph(input)?.map(|graph| Lattice { words: input.words.clone(), graph }))
    }
}
