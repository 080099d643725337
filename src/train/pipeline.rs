//! The stages of training in order, for one system or an ensemble.

use std::path::Path;

use super::needs::{Size, Space};
use super::text::Reading;
use super::work::Work;
use super::{Cluster, Inputs, Role, Run, ensemble, needs, presets, system, tuning};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::lm::Counting;
use crate::model::Model;
use crate::options::directions::{MERGE_ALIGNMENTS, MERGE_TABLES};
use crate::options::lm::ORDER;
use crate::options::patterns::TAGGED;
use crate::options::search::REORDERING;
use crate::options::systems::{COUNTED_TABLE, PATTERNS};
use crate::options::train::SYSTEM;
use crate::options::{Options, Situation, Task};
use crate::store::{Writer, check_temp_dir, release_freed_memory};
use crate::table::extract::Settings;
use crate::text::RawText;

/// Trains and tunes a model, writes it to the `.chiasm` file `output`, and opens that.
///
/// The options are those of [`Task::Train`](crate::Task::Train). The model is tuned under the search options among
/// them, and remembers those. Every file is checked before the long work begins, and on any failure an earlier file
/// at `output` is left as it was. Several values of `system` or `direction` make an ensemble of every pairing.
///
/// ```no_run
/// use chiasm::train::{Inputs, Role, train};
///
/// let mut inputs = Inputs::new("train.es", "train.en");
/// inputs.add(Role::DevSource, "dev.es").add(Role::DevTarget, "dev.en");
/// let model = train(&inputs, "es-en.chiasm", &chiasm::Options::new())?;
/// # Ok::<(), chiasm::Error>(())
/// ```
pub fn train(inputs: &Inputs, output: impl AsRef<Path>, options: &Options) -> Result<Model> {
    train_on(None, inputs, output.as_ref(), options)
}

/// The same with the help of a `cluster`.
pub(crate) fn train_on(cluster: Option<Cluster>, inputs: &Inputs, output: &Path, options: &Options) -> Result<Model> {
    inputs.check(output)?;
    let members = presets::members(options)?;
    members.iter().try_for_each(|options| check(inputs, options))?;
    warn_of_idle(inputs, options, &members)?;
    let options = &needs::with_threads_that_fit(options)?;
    let members = presets::members(options)?;
    // The file is not kept open, so a run that is killed before its last stages leaves nothing behind.
    Writer::create(output)?;
    Job::run(options, |job| {
        check_temp_dir(job)?;
        let (work, mut size) = (Work::new(job, options, output)?, Size::of_bytes(inputs.bytes()));
        let trained = stages(&Run { inputs, options, job, work: &work, cluster }, &members, output, &mut size);
        trained.map_err(|error| error.needing(|| Space::new(size, &members, output, job).to_string()))
    })
}

/// `size` is a guess, which this mends once the text is read.
fn stages(run: &Run, members: &[Options], output: &Path, size: &mut Size) -> Result<Model> {
    let &Run { inputs, options, job, work, .. } = run;
    let dev = tuning::read_dev(inputs, options)?;
    let (text, monolingual) = (inputs.read(options)?, inputs.read_monolingual(options)?);
    let more = monolingual.iter().map(RawText::words).sum();
    *size = Size { pairs: text.len(), words: [text.side(0).words(), text.side(1).words(), more] };
    needs::check_limits(*size, members, job)?;
    Space::new(*size, members, output, job).check(work.has_stages(), job)?;

    let reading = Reading::new(run, text, monolingual)?;
    reading.check_size(options, members.len())?;
    let model = match members {
        [options] => system::train(&Run { options, ..*run }, reading, &dev)?.model,
        _ => ensemble::train(run, members, &reading, &dev, output)?,
    };
    release_freed_memory();
    let stage = job.stage("writing the model", Some(1));
    let mut writer = Writer::create(output)?;
    model.write(&mut writer)?;
    stage.advance(1)?;
    Model::load(&writer.finish()?)
}

/// Fails if one system's options do not go together.
fn check(inputs: &Inputs, options: &Options) -> Result<()> {
    options.get(SYSTEM).check_reordering(options.get(REORDERING))?;
    Settings::new(options)?;
    Counting::new(options.get(ORDER), options)?;
    let (merges_links, merges_tables) =
        (options.given(MERGE_ALIGNMENTS).is_some(), options.given(MERGE_TABLES).is_some());
    if (merges_links || merges_tables) && inputs.one(Role::Links)?.is_some() {
        return Err(Error::invalid(
            "merging needs two runs of the aligner, and links are given",
            "leave out the links",
        ));
    } else if merges_tables && !options.get(SYSTEM).has(COUNTED_TABLE) {
        return Err(Error::invalid("a tuple system has no table to merge", "merge the alignments instead"));
    }
    Ok(())
}

/// Warns of the options and files that none of the `members` has a use for.
fn warn_of_idle(inputs: &Inputs, options: &Options, members: &[Options]) -> Result<()> {
    let tag_files = [("source-treebank", Role::SourceTreebank), ("source-tags", Role::SourceTags)];
    let tag_files = Vec::from_iter(tag_files.into_iter().filter(|&(_, role)| !inputs.all(role).is_empty()));
    let has_tags = !tag_files.is_empty() || options.get(TAGGED) || options.stored_patterns()?.is_some();
    let has_links = inputs.one(Role::Links)?.is_some();
    let situation = |member: &Options| Situation {
        has_links,
        has_tags,
        is_member: members.len() > 1,
        ..Situation::new(Task::Train, member.get(SYSTEM), member.clone())
    };
    options.warn_of_idle(&Vec::from_iter(members.iter().map(situation)));
    if !members.iter().any(|member| member.get(SYSTEM).has(PATTERNS)) {
        for (name, _) in tag_files {
            options.warn(format!(
                "`{name}` does nothing: a {} system has no {}",
                members[0].get(SYSTEM),
                PATTERNS.name
            ));
        }
    }
    Ok(())
}
