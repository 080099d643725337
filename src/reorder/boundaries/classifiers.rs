//! The classifiers that predict boundaries from the source words alone.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::Boundaries;
use super::chain::{Chain, Labelled, padded};
use super::file::parse_source_links;
use super::network::SpanNetwork;
use crate::align::Alignments;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::learn::maxent::FeatureWords;
use crate::options::boundaries::{CLASSIFIER, Classifier, MARKOV_ORDER, PRIOR};
use crate::options::{Options, Task};
use crate::store::{Container, Writer};
use crate::text::{self, Corpus, Lines, Processor, Rows};

/// The classifiers' sections, in a file of their own and in a translation model alike.
const NAME: &str = "boundaries";

/// The single classifier's classes. Zones nest, so no word both begins and ends one.
const OTHER: u8 = 0;
const BEGIN: u8 = 1;
const END: u8 = 2;
/// The classes of each of the pair.
const NO: u8 = 0;
const YES: u8 = 1;

/// Maximum-entropy Markov models, or a network, that tell which words begin and which end a translation zone.
#[derive(Clone)]
pub struct Classifiers(Kind);

#[derive(Clone)]
enum Kind {
    Chains(FeatureWords, Arc<Chains>),
    Network(Arc<SpanNetwork>),
}

#[derive(Clone)]
enum Chains {
    Pair { begin: Chain<2>, end: Chain<2> },
    Single(Chain<3>),
}

impl Classifiers {
    /// Learns from tokenised source text and its links to a translation, with a line of each for every sentence.
    pub fn train(source: impl AsRef<Path>, links: impl AsRef<Path>, options: &Options) -> Result<Self> {
        options.warn_of_foreign(Task::Boundaries);
        let lines = Lines::open_with(&source, options)?;
        let corpus = Job::run(options, |job| Processor::default().corpus(lines, job))?;
        Self::train_on((source.as_ref(), &corpus), links.as_ref(), options)
    }

    /// The same for text that has been read from a file already.
    pub(crate) fn train_on((source, corpus): (&Path, &Corpus), links: &Path, options: &Options) -> Result<Self> {
        let (mut lines, mut alignments) = (Lines::open(links)?, Alignments::default());
        let mut sentences = corpus.sentences.iter();
        while lines.advance()? {
            if let Some(sentence) = sentences.next() {
                alignments.push(parse_source_links(lines.line(), sentence.len()).map_err(|error| lines.locate(error))?);
            }
        }
        text::check_line_counts((links, lines.number()), (source, corpus.sentences.len()))?;
        if alignments.items().is_empty() {
            return Err(
                Error::format("there are no links to learn from", "make them with `chiasm align`").in_file(links)
            );
        }
        Job::run(options, |job| Self::learn(corpus, &alignments, options, job))
    }

    pub(crate) fn learn(corpus: &Corpus, alignments: &Alignments, options: &Options, job: &Job) -> Result<Self> {
        if options.get(CLASSIFIER) == Classifier::Network {
            return Ok(Self(Kind::Network(SpanNetwork::learn(corpus, alignments, job)?.into())));
        }
        let (words, numbers) = FeatureWords::of(corpus)?;
        // A pair without links was skipped by the aligner, and says nothing about its words.
        let aligned: Vec<_> = (0..alignments.len()).filter(|&pair| !alignments[pair].is_empty()).collect();
        let numbered = |&pair: &usize| padded(corpus.sentences[pair].iter().map(|&word| numbers[word as usize]));
        let sentences: Rows<u32> = aligned.iter().map(numbered).collect();
        let label = |&pair: &usize| {
            let truth = Boundaries::from_links(corpus.sentences[pair].len(), &alignments[pair])?;
            let class = |(&begins, &ends)| {
                if begins {
                    BEGIN
                } else if ends {
                    END
                } else {
                    OTHER
                }
            };
            Ok(truth.begins().iter().zip(truth.ends()).map(class).collect())
        };
        let classes: Vec<Vec<u8>> = aligned.par_iter().map(label).collect::<Result<_>>()?;

        let labelled = |label: fn(u8) -> u8| Labelled {
            sentences: &sentences,
            labels: classes.iter().map(|sentence| sentence.iter().copied().map(label)).collect(),
            words: words.len(),
            order: options.get(MARKOV_ORDER),
        };
        let variance = options.get(PRIOR);
        let chains = match options.get(CLASSIFIER) {
            Classifier::Pair => Chains::Pair {
                begin: Chain::train(&labelled(|class| (class == BEGIN).into()), variance, "learning beginnings", job)?,
                end: Chain::train(&labelled(|class| (class == END).into()), variance, "learning ends", job)?,
            },
            _ => Chains::Single(Chain::train(&labelled(|class| class), variance, "learning boundaries", job)?),
        };
        Ok(Self(Kind::Chains(words, chains.into())))
    }

    /// Opens what [`save`](Self::save) wrote, or the classifiers inside a translation model.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::load(&Container::open(path.as_ref())?)?.ok_or_else(|| {
            Error::format("the file has no boundary classifiers", "add them with `chiasm boundaries train`")
                .in_file(path)
        })
    }

    /// Writes a file with nothing but the classifiers.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut writer = Writer::create(path.as_ref())?;
        self.write(&mut writer)?;
        writer.finish().map(drop)
    }

    /// Whether a section of a container belongs to classifiers.
    fn has_section(name: &str) -> bool {
        name.split('.').next() == Some(NAME)
    }

    /// The classifiers in `container`, if it has any.
    pub(crate) fn load(container: &Container) -> Result<Option<Self>> {
        if !container.has(NAME) {
            return Ok(None);
        }
        let chain = |part| Chain::load(container, &format!("{NAME}.{part}"));
        let words = || FeatureWords::load(container, &format!("{NAME}.words"));
        let kind = match container.value::<String>(NAME)?.parse().map_err(|()| container.damaged(NAME))? {
            Classifier::Pair => {
                Kind::Chains(words()?, Chains::Pair { begin: chain("begin")?, end: chain("end")? }.into())
            }
            Classifier::Single => {
                Kind::Chains(words()?, Chains::Single(Chain::load(container, &format!("{NAME}.single"))?).into())
            }
            Classifier::Network => Kind::Network(SpanNetwork::load(container, &format!("{NAME}.network"))?.into()),
        };
        container.check_all_read(Self::has_section)?;
        Ok(Some(Self(kind)))
    }

    pub(crate) fn write(&self, writer: &mut Writer) -> Result<()> {
        let (words, chains) = match &self.0 {
            Kind::Chains(words, chains) => (words, &**chains),
            Kind::Network(network) => {
                writer.value(NAME, &Classifier::Network.to_string())?;
                return network.save(writer, &format!("{NAME}.network"));
            }
        };
        words.save(writer, &format!("{NAME}.words"))?;
        match chains {
            Chains::Pair { begin, end } => {
                writer.value(NAME, &Classifier::Pair.to_string())?;
                begin.save(writer, &format!("{NAME}.begin"))?;
                end.save(writer, &format!("{NAME}.end"))
            }
            Chains::Single(chain) => {
                writer.value(NAME, &Classifier::Single.to_string())?;
                chain.save(writer, &format!("{NAME}.single"))
            }
        }
    }

    /// The most probable labels of a sentence's tokens, with each word's probabilities.
    pub fn predict<'a>(&self, words: impl IntoIterator<Item = &'a str>) -> Boundaries {
        let (known, chains) = match &self.0 {
            Kind::Chains(known, chains) => (known, &**chains),
            Kind::Network(network) => return network.predict(&Vec::from_iter(words)),
        };
        let sentence: Vec<_> = padded(words.into_iter().map(|word| known.number(word))).collect();
        match chains {
            Chains::Pair { begin, end } => Boundaries::predicted(
                begin.label(&sentence, [YES, NO]).of(YES),
                end.label(&sentence, [NO, YES]).of(YES),
            ),
            Chains::Single(chain) => {
                let labelling = chain.label(&sentence, [BEGIN, END]);
                Boundaries::predicted(labelling.of(BEGIN), labelling.of(END))
            }
        }
    }
}
