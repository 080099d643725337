//! Rows of any length, in memory or in temporary files.

use std::fmt;
use std::ops::{Deref, Index, Range};

use crate::error::Result;
use crate::job::Job;
use crate::store::{Array, Container, Plain, Spool, Writer};

/// Rows in a file give back their memory whenever the number of the row that is read is a multiple of this.
const RESIDENT: usize = 1 << 13;
/// The rows that a thread makes at a time.
const CHUNK: usize = 1 << 11;

#[derive(Clone)]
enum Items<T> {
    Growing(Vec<T>),
    Fixed(Array<T>),
}

impl<T> Deref for Items<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self {
            Self::Growing(items) => items,
            Self::Fixed(items) => items,
        }
    }
}

impl<T: Clone> Items<T> {
    fn first(&self, count: usize) -> Self {
        match self {
            Self::Growing(items) => Self::Growing(items[..count].to_vec()),
            Self::Fixed(items) => Self::Fixed(items.prefix(count)),
        }
    }

    #[inline(always)]
    fn growing(&mut self) -> &mut Vec<T> {
        if let Self::Fixed(items) = self {
            *self = Self::Growing(items.to_vec());
        }
        let Self::Growing(items) = self else { unreachable!("the items have just been copied") };
        items
    }
}

/// Rows of any length, end to end.
///
/// Those from a [`RowSpool`] or a container may lie in a file. Clones then share it, and reading them in order takes
/// next to no memory; but changing them brings all into memory.
#[derive(Clone)]
pub(crate) struct Rows<T> {
    items: Items<T>,
    /// Row `i` is `items[offsets[i]..offsets[i + 1]]`.
    offsets: Items<usize>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { items: Items::Growing(Vec::new()), offsets: Items::Growing(vec![0]) }
    }
}

impl<T> Rows<T> {
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Every row's items, end to end. What is read of a file in this way stays in memory.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len()).map(|row| &self[row])
    }

    /// Gives back the memory of what has been read from a file.
    #[cold]
    pub fn evict(&self) {
        if let (Items::Fixed(items), Items::Fixed(offsets)) = (&self.items, &self.offsets) {
            items.evict();
            offsets.evict();
        }
    }
}

impl<T: Clone> Rows<T> {
    #[inline]
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        let items = self.items.growing();
        items.extend(row);
        self.offsets.growing().push(items.len());
    }

    pub fn clear(&mut self) {
        self.items.growing().clear();
        self.offsets.growing().truncate(1);
    }
}

impl<T: Plain> Rows<T> {
    /// The rows that `row` gives for each number below `count`, on all threads. Call it under `Job::run`.
    pub fn spooled<R: IntoIterator<Item = T>>(
        count: usize,
        job: &Job,
        row: impl Fn(usize) -> Option<R> + Sync,
    ) -> Result<Self> {
        let mut spool = RowSpool::new(job);
        let chunk = |numbers: Range<usize>| Ok(Self::from_iter(numbers.filter_map(&row)));
        job.in_ranges(count, CHUNK, chunk, |rows| spool.append(&rows))?;
        spool.finish()
    }

    /// Those whose numbers are `wanted`.
    pub fn part(&self, wanted: impl Fn(usize) -> bool + Sync, job: &Job) -> Result<Self> {
        // Every row is looked at, so that a file's pages are given back.
        Self::spooled(self.len(), job, |row| Some(self[row].iter().copied()).filter(|_| wanted(row)))
    }

    /// A copy, for reading at random.
    pub fn in_memory(&self) -> Self {
        self.iter().map(|row| row.iter().copied()).collect()
    }

    /// The first `count`.
    pub fn first(&self, count: usize) -> Self {
        Self { items: self.items.first(self.offsets[count]), offsets: self.offsets.first(count + 1) }
    }

    pub fn reversed(&self, job: &Job) -> Result<Self> {
        Self::spooled(self.len(), job, |row| Some(self[row].iter().rev().copied()))
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        fn save<T: Plain>(items: &Items<T>, writer: &mut Writer, name: &str) -> Result<()> {
            match items {
                Items::Growing(items) => writer.array(name, items),
                Items::Fixed(items) => writer.large_array(name, items),
            }
        }
        save(&self.items, writer, name)?;
        save(&self.offsets, writer, &format!("{name}.offsets"))
    }

    /// `container` must have been verified.
    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let (items, offsets) = (container.array(name)?, container.array::<usize>(&format!("{name}.offsets"))?);
        match offsets.last() == Some(&items.len()) {
            true => Ok(Self { items: Items::Fixed(items), offsets: Items::Fixed(offsets) }),
            false => Err(container.damaged(name)),
        }
    }
}

impl<T> Index<usize> for Rows<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, row: usize) -> &[T] {
        if (row + 1).is_multiple_of(RESIDENT) {
            self.evict();
        }
        &self.items[self.offsets[row]..self.offsets[row + 1]]
    }
}

impl<T: Clone, R: IntoIterator<Item = T>> FromIterator<R> for Rows<T> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let mut all = Self::default();
        rows.into_iter().for_each(|row| all.push(row));
        all
    }
}

impl<T: fmt::Debug> fmt::Debug for Rows<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// Rows that go to temporary files if they are many.
pub(crate) struct RowSpool<T> {
    items: Spool<T>,
    offsets: Spool<usize>,
}

impl<T: Plain> RowSpool<T> {
    pub fn new(job: &Job) -> Self {
        Self::of(Spool::new(job), Spool::new(job))
    }

    /// Both spools are empty.
    pub fn of(items: Spool<T>, offsets: Spool<usize>) -> Self {
        Self { items, offsets }
    }

    pub fn push(&mut self, row: &[T]) -> Result<()> {
        self.offsets.extend([self.items.len()])?;
        self.items.append(row)
    }

    /// `rows` are in memory.
    pub fn append(&mut self, rows: &Rows<T>) -> Result<()> {
        let before = self.items.len();
        self.offsets.extend(rows.offsets[..rows.len()].iter().map(|offset| before + offset))?;
        self.items.append(&rows.items)
    }

    pub fn finish(mut self) -> Result<Rows<T>> {
        self.offsets.extend([self.items.len()])?;
        Ok(Rows { items: Items::Fixed(self.items.finish()?), offsets: Items::Fixed(self.offsets.finish()?) })
    }
}
