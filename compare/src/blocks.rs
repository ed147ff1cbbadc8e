//! A partition that is refined by marking vertices, and that remembers how it was split.

use std::ops::Range;

use certl_certificate::explicit::Numbers;
use certl_model::comparison::{LabelledGraph, Vertex};

/// A block, by its number. Of the two parts of a block that is split, one keeps the number.
pub(crate) type Block = u32;

/// When a block came to be. The blocks of the labels are there at time 0.
pub(crate) type Time = u32;

#[derive(Clone, Copy)]
struct Place {
    block: Block,
    /// The position in `Blocks::members`.
    position: u32,
}

#[derive(Clone, Copy)]
struct Extent {
    start: u32,
    /// The marked members come first, up to here.
    marked: u32,
    end: u32,
}

pub(crate) struct Blocks {
    /// The vertices, block after block.
    members: Vec<Vertex>,
    places: Vec<Place>,
    extents: Vec<Extent>,
    /// For each block, when it was split off, and from which.
    origins: Vec<(Time, Block)>,
    /// The blocks that have a marked member.
    touched: Vec<Block>,
}

impl Blocks {
    /// A block for each label. The labels must be all numbers up to the largest.
    pub fn of_labels(graph: &LabelledGraph) -> Blocks {
        let mut members: Vec<Vertex> = graph.vertices().collect();
        members.sort_by_key(|&vertex| graph.label(vertex));
        let mut places = vec![Place { block: 0, position: 0 }; graph.len()];
        let mut extents = Vec::new();
        let mut start = 0;
        for (block, run) in (0..).zip(members.chunk_by(|&a, &b| graph.label(a) == graph.label(b))) {
            for (position, &vertex) in (start..).zip(run) {
                places[vertex as usize] = Place { block, position };
            }
            extents.push(Extent { start, marked: start, end: start + run.len() as u32 });
            start += run.len() as u32;
        }
        let origins = (0..extents.len() as Block).map(|block| (0, block)).collect();
        Blocks { members, places, extents, origins, touched: Vec::new() }
    }

    pub fn count(&self) -> Block {
        self.extents.len() as Block
    }

    #[inline]
    pub fn of(&self, vertex: Vertex) -> Block {
        self.places[vertex as usize].block
    }

    /// Where a block's members are. Later splits only reorder them within that range.
    pub fn range(&self, block: Block) -> Range<usize> {
        let Extent { start, end, .. } = self.extents[block as usize];
        start as usize..end as usize
    }

    pub fn at(&self, range: Range<usize>) -> &[Vertex] {
        &self.members[range]
    }

    pub fn members(&self, block: Block) -> &[Vertex] {
        self.at(self.range(block))
    }

    /// Marks a vertex, unless it is marked.
    #[inline]
    pub fn mark(&mut self, vertex: Vertex) {
        let Place { block, position } = self.places[vertex as usize];
        let extent = &mut self.extents[block as usize];
        if position < extent.marked {
            return;
        }
        if extent.marked == extent.start {
            self.touched.push(block);
        }
        self.members.swap(position as usize, extent.marked as usize);
        self.places[self.members[position as usize] as usize].position = position;
        self.places[vertex as usize].position = extent.marked;
        extent.marked += 1;
    }

    /// Splits each block that has both marked and other members, and clears the marks. The smaller
    /// part gets a new number. `report` learns the marked part and the other.
    pub fn split(&mut self, time: Time, mut report: impl FnMut(&Blocks, Block, Block)) {
        while let Some(block) = self.touched.pop() {
            let Extent { start, marked, end } = self.extents[block as usize];
            self.extents[block as usize].marked = start;
            if marked == end {
                continue;
            }
            let first = Extent { start, marked: start, end: marked };
            let second = Extent { start: marked, marked, end };
            let is_first_new = marked - start <= end - marked;
            let (new, kept) = if is_first_new { (first, second) } else { (second, first) };
            let number = self.count();
            self.extents[block as usize] = kept;
            self.extents.push(new);
            self.origins.push((time, block));
            for &vertex in &self.members[new.start as usize..new.end as usize] {
                self.places[vertex as usize].block = number;
            }
            if is_first_new { report(self, number, block) } else { report(self, block, number) }
        }
    }

    /// The block that a vertex was in once the splits of this time were done.
    pub fn then(&self, vertex: Vertex, time: Time) -> Block {
        let mut block = self.of(vertex);
        while self.origins[block as usize].0 > time {
            block = self.origins[block as usize].1;
        }
        block
    }

    /// When two vertices came into different blocks, if they did.
    pub fn parting(&self, a: Vertex, b: Vertex) -> Option<Time> {
        let (mut a, mut b, mut time) = (self.of(a), self.of(b), None);
        while a != b && time != Some(0) {
            let (born, parent) = self.origins[a.max(b) as usize];
            (a, b, time) = (a.min(b), parent, Some(born));
        }
        time
    }
}

/// The classes of a certificate, which are numbered in the order of their first vertices.
pub(crate) fn numbered(blocks: impl Iterator<Item = Block>, count: Block) -> Numbers {
    let (mut numbers, mut next) = (vec![u32::MAX; count as usize], 0);
    let class = |block: Block| {
        if numbers[block as usize] == u32::MAX {
            numbers[block as usize] = next;
            next += 1;
        }
        u64::from(numbers[block as usize])
    };
    blocks.map(class).collect()
}
