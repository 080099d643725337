//! A trained aligner, from text to links.

use std::fmt;
use std::path::Path;

use super::directions::{Gaps, each_pair};
use super::inference::Inference;
use super::limits::{MAX_WORDS, trainable};
use super::model::Model;
use super::symmetrize::join;
use super::{Link, ParallelText, Reversal, merge_links, training};
use crate::error::{Error, Result};
use crate::job::{Job, too_little_memory};
use crate::options::align::{ALIGNER, SYMMETRIZE, Symmetrization};
use crate::options::directions::{DIRECTION, Direction, LinkMerge, MERGE_ALIGNMENTS};
use crate::options::text::TOKENIZED;
use crate::options::{Options, Task};
use crate::store::{Container, Writer};
use crate::text::{Bitext, Processor};

const SETTINGS: &str = "aligner";
const MODELS: [&str; 2] = ["aligner.model", "aligner.opposite"];

fn reversals(direction: Direction, merge: Option<LinkMerge>) -> impl Iterator<Item = Reversal> {
    let own = Reversal::of_aligner(direction);
    [own].into_iter().chain(merge.map(|_| own.opposite()))
}

/// Links the words of sentence pairs. It never changes, so threads may share it.
///
/// ```
/// use chiasm::align::{Aligner, Link, ParallelText};
/// use chiasm::{Options, text::Lines};
///
/// let text = "la casa ||| the house\nla flor ||| the flower\nuna casa ||| a house\n".repeat(20);
/// let text = ParallelText::read_joined(Lines::new(std::io::Cursor::new(text), "sample")?)?;
/// let aligner = Aligner::train(&text, &Options::new())?;
/// let links = aligner.align("una flor", "a flower")?;
/// assert_eq!(links, [Link { source: 0, target: 0 }, Link { source: 1, target: 1 }]);
/// # Ok::<(), chiasm::Error>(())
/// ```
pub struct Aligner {
    /// One, or two whose links are merged.
    runs: Vec<(Reversal, Model)>,
    direction: Direction,
    merge: Option<LinkMerge>,
    processors: [Processor; 2],
    symmetrization: Symmetrization,
}

impl Aligner {
    /// Learns from `text`, by the options `aligner`, `symmetrize`, `direction`, `merge-alignments`, `tokenized`,
    /// `memory`, `temp-dir` and `threads`.
    pub fn train(text: &ParallelText, options: &Options) -> Result<Self> {
        options.warn_of_foreign(Task::Align);
        let (direction, merge) = (options.only(DIRECTION)?, options.given(MERGE_ALIGNMENTS));
        Job::run(options, |job| {
            let sides = [text.side(0), text.side(1)];
            let least = training::least_memory(sides[0].words() + sides[1].words());
            if least > job.memory() {
                return Err(too_little_memory("aligning this text", least, job));
            }
            text.screen(job);
            // These are the tokens that a translation model has, so its training can take the links.
            let processors = Processor::of_both(sides, options, job)?;
            let numbered = |side: usize| processors[side].numbered(sides[side], job);
            let bitext = Bitext { source: numbered(0)?, target: numbered(1)? };
            if !bitext.source.sentences.iter().zip(bitext.target.sentences.iter()).any(|(a, b)| trainable(a, b)) {
                let cure = format!("give sentence pairs with 1 to {MAX_WORDS} words on each side");
                return Err(Error::format("there is no pair to learn from", cure));
            }
            let run = |it: Reversal| {
                Ok((it, training::train(&it.bitext(&bitext, job)?, options.get(ALIGNER), training::SAMPLE, job)?))
            };
            let runs = reversals(direction, merge).map(run).collect::<Result<_>>()?;
            Ok(Self { runs, direction, merge, processors, symmetrization: options.get(SYMMETRIZE) })
        })
    }

    /// Opens a saved aligner, and checks every byte of it. The option `symmetrize` replaces the one that it was
    /// trained with.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let container = Container::open(path.as_ref())?;
        let ([symmetrization, direction, merge], processors): ([String; 3], [Processor; 2]) =
            container.value(SETTINGS)?;
        container.verify()?;
        let saved = symmetrization.parse().map_err(|()| container.damaged(SETTINGS))?;
        let (direction, merge) = (direction.parse().map_err(|()| container.damaged(SETTINGS))?, merge.parse().ok());
        let runs = reversals(direction, merge).zip(MODELS).map(|(it, name)| Ok((it, Model::load(&container, name)?)));
        let runs: Vec<_> = runs.collect::<Result<_>>()?;
        container.check_all_read(|_| true)?;
        let overruled = [
            (ALIGNER.name(), options.given(ALIGNER).is_some_and(|method| method != runs[0].1.method)),
            (DIRECTION.name(), options.given(DIRECTION).is_some_and(|given| given != direction)),
            (MERGE_ALIGNMENTS.name(), options.given(MERGE_ALIGNMENTS).is_some_and(|given| Some(given) != merge)),
            (TOKENIZED.name(), options.given(TOKENIZED).is_some_and(|given| given != processors[0].is_tokenized())),
        ];
        for (name, _) in overruled.into_iter().filter(|&(_, differs)| differs) {
            Job::new(options).warn(format!("option `{name}` is ignored: an aligner keeps what it was trained with"));
        }
        Ok(Self { runs, direction, merge, processors, symmetrization: options.given(SYMMETRIZE).unwrap_or(saved) })
    }

    /// Writes the aligner to one file, which appears whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut writer = Writer::create(path.as_ref())?;
        let merge = self.merge.map(|merge| merge.to_string()).unwrap_or_default();
        writer.value(
            SETTINGS,
            &([self.symmetrization.to_string(), self.direction.to_string(), merge], &self.processors),
        )?;
        self.runs.iter().zip(MODELS).try_for_each(|((_, model), name)| model.save(&mut writer, name))?;
        writer.finish().map(drop)
    }

    /// The source's processor and the target's. The positions in links count their tokens.
    pub fn processors(&self) -> (&Processor, &Processor) {
        self.processors.each_ref().into()
    }

    /// The links of one pair, sorted by source and then target. A side may have up to 1,000 tokens.
    pub fn align(&self, source: &str, target: &str) -> Result<Vec<Link>> {
        let (links, lengths) = self.links([source, target], &mut Inference::default());
        match lengths[0].max(lengths[1]) {
            ..=MAX_WORDS => Ok(links),
            length => Err(Error::limit(
                format!("a side has {length} words, and the limit is {MAX_WORDS}"),
                "split the pair into sentences",
            )),
        }
    }

    /// The links of each pair, found on `threads` threads. A pair with an empty or overlong side gets none, and a
    /// warning says so.
    pub fn align_all(&self, text: &ParallelText, options: &Options) -> Result<Vec<Vec<Link>>> {
        let mut all = Vec::new();
        self.align_each(text, options, |links| {
            all.push(links);
            Ok(())
        })?;
        Ok(all)
    }

    /// The same for a text whose links would not fit in memory: `take` gets those of each pair in turn.
    pub fn align_each(
        &self,
        text: &ParallelText,
        options: &Options,
        mut take: impl FnMut(Vec<Link>) -> Result<()> + Send,
    ) -> Result<()> {
        Job::run(options, |job| {
            let (mut gaps, mut pairs) = (Gaps::default(), 0..);
            let align = |pair, inference: &mut Inference| self.links(text.pair(pair), inference);
            each_pair(text.len(), job, align, |(links, lengths)| {
                gaps.add(lengths, text.line(pairs.next().unwrap_or_default()));
                take(links)
            })?;
            gaps.warn(job);
            Ok(())
        })
    }

    /// A pair's links, and the lengths of its sides.
    fn links(&self, pair: [&str; 2], inference: &mut Inference) -> (Vec<Link>, [usize; 2]) {
        let tokens = [0, 1].map(|side| self.processors[side].tokenize(pair[side]));
        let lengths = tokens.each_ref().map(Vec::len);
        let mut runs = self.runs.iter().map(|(reversal, model)| {
            for (side, words) in inference.pair.iter_mut().enumerate() {
                words.clear();
                words.extend(tokens[side].iter().map(|token| model.words[side].find(&token.text)));
                if reversal.sides()[side] {
                    words.reverse();
                }
            }
            let [source_picks, target_picks] = inference.decode(model).map(|picks| reversal.links(picks, lengths));
            join(&source_picks, &target_picks, self.symmetrization)
        });
        let own = runs.next().unwrap_or_default();
        (runs.next().zip(self.merge).map(|(other, merge)| merge_links(&own, &other, merge)).unwrap_or(own), lengths)
    }
}

impl fmt::Debug for Aligner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut aligner = f.debug_struct("Aligner");
        aligner
            .field("method", &self.runs[0].1.method)
            .field("symmetrization", &self.symmetrization)
            .finish_non_exhaustive()
    }
}
