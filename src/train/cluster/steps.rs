//! What an executor does.

use std::path::Path;

use super::frames::{FrameWriter, each_frame, lost};
use super::task::{ALIGNER, LINKS, SOURCE, TARGET, TASK, TOTALS, Task, VERSION};
use crate::align::Trained;
use crate::error::{Error, Result, quoted};
use crate::job::Job;
use crate::options::Options;
use crate::store::{Container, Parcel, Sorted, Sorter, Writer, codec};
use crate::table::extract::{self, Aligned, Counted, CountsOfCounts, Settings, Thinned};
use crate::text::Rows;

/// Does the step `number` of the task in the file `task`, from one file of frames to another.
pub(crate) fn step(task: &Path, number: usize, input: &Path, output: &Path, options: &Options) -> Result<()> {
    let container = Container::open(task)?;
    let (version, own) = (container.value::<String>(VERSION)?, env!("CARGO_PKG_VERSION"));
    if version != own {
        let problem = format!("the driver has Chiasm {}, and this executor {own}", quoted(&version));
        return Err(Error::unsupported(problem, "install one version on all machines"));
    }
    container.verify()?;
    let (task, mut output) = (container.value::<Task>(TASK)?, FrameWriter::create(output)?);
    let settings =
        |options: &[(String, String)]| Settings::new(&Options::of(options.iter().map(|it| (&*it.0, &*it.1))));
    Job::run(options, |job| match (&task, number) {
        (Task::Align, 0) => {
            let aligner = Trained::load(&container, ALIGNER)?;
            each_shard(input, |key, shard| {
                let text = [Rows::load(shard, SOURCE)?, Rows::load(shard, TARGET)?];
                let mut writer = Writer::in_memory(input)?;
                aligner.align(text.each_ref(), job)?.save(&mut writer, LINKS)?;
                output.push(key, writer.finish()?.bytes())
            })
        }
        (Task::Ngrams(counting), 0) => {
            each_shard(input, |_, shard| send(counting.sort(&Rows::load(shard, TARGET)?, job)?, &mut output))
        }
        (Task::Ngrams(counting), 1) => (0..).zip(receive(input, job)?.parts).try_for_each(|(key, part)| {
            if part.is_empty() { Ok(()) } else { output.push(key, &counting.tally(vec![part], job)?.to_bytes()?) }
        }),
        (Task::Phrases(options), 0) => each_shard(input, |_, shard| {
            let (text, links) = ([Rows::load(shard, SOURCE)?, Rows::load(shard, TARGET)?], Rows::load(shard, LINKS)?);
            let text = Aligned { sentences: text.each_ref(), links: &links };
            send(extract::occurrences(text, &settings(options)?, job)?, &mut output)
        }),
        (Task::Phrases(options), 1) => {
            let Counted { parts, counts } = extract::count_parts(receive(input, job)?.parts, &settings(options)?, job)?;
            output.push(TOTALS, &codec::encode(&counts)?)?;
            send(parts, &mut output)
        }
        (Task::Phrases(_), 2) => {
            let Counted { parts, counts } = receive(input, job)?;
            output.push(TOTALS, &codec::encode(&counts)?)?;
            (0..).zip(parts).try_for_each(|(key, part)| send_thinned(key, Thinned::new(part), &mut output))
        }
        _ => Err(Error::invalid(format!("the task has no step {number}"), "count its steps from 0")),
    })?;
    output.finish()
}

fn each_shard(input: &Path, mut visit: impl FnMut(u32, &Container) -> Result<()>) -> Result<()> {
    each_frame(input, |key, bytes| {
        let shard = Container::from_bytes(bytes, input)?;
        shard.verify().and_then(|()| visit(key, &shard))
    })
}

fn send(parts: Vec<Sorted>, output: &mut FrameWriter) -> Result<()> {
    for (key, mut part) in (0..).zip(parts).filter(|(_, part)| !part.is_empty()) {
        let mut parcel = Parcel::default();
        while let Some((record, repeats)) = part.next_counted()? {
            parcel.push(record, repeats);
        }
        output.push(key, &parcel.finish())?;
    }
    Ok(())
}

fn send_thinned(key: u32, mut part: Thinned, output: &mut FrameWriter) -> Result<()> {
    let mut parcel = None::<Parcel>;
    while let Some((stubs, record)) = part.next()? {
        stubs
            .into_iter()
            .chain([(record, 1)])
            .for_each(|(it, repeats)| parcel.get_or_insert_default().push(it, repeats));
    }
    parcel.map_or(Ok(()), |parcel| output.push(key, &parcel.finish()))
}

/// The sorted records in a file of frames, and the sum of any totals.
pub(super) fn receive(input: &Path, job: &Job) -> Result<Counted> {
    let (sorter, mut counts) = (Sorter::in_parts(job, job.memory() / 2), CountsOfCounts::default());
    each_frame(input, |key, bytes| match u8::try_from(key) {
        Ok(part) => sorter.add_parcel(part, bytes),
        Err(_) => codec::decode(bytes).map(|more| counts.merge(&more)).ok_or_else(|| lost(input)),
    })?;
    Ok(Counted { parts: sorter.finish_parts()?, counts })
}
