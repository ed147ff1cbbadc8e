//! Finds the reachable markings of a net, in parallel.

use std::sync::OnceLock;

use certl_certificate::explicit::Layout;
use certl_model::{Deadlocks, Net, Question};

use super::link::Linker;
use super::markings::{SHARDS, Shard, for_width, repack, seek, shard_of, sort};
use super::program::{Lane, Program};
use super::space::{Atoms, Space};
use crate::bits::ones;
use crate::options::Stop;
use crate::schedule::Budget;
use crate::workers::Workers;

/// A batch is cut into so many pieces, whatever the number of threads.
const LANES: usize = 8;

pub(crate) struct Explorer<'a> {
    net: &'a Net,
    program: Program,
    shards: Vec<Shard>,
    lanes: Vec<Lane>,
    /// Markings that are not yet expanded, from `head` on.
    queue: Vec<u64>,
    head: usize,
    states: usize,
    edges: usize,
}

impl<'a> Explorer<'a> {
    pub fn new(net: &'a Net) -> Self {
        let layout = Layout::fitting(&crate::walk::likely_bounds(net));
        let initial = layout.pack(net.initial()).unwrap_or_default();
        let program = Program::new(net, layout);
        let (shards, lanes) = Default::default();
        let mut explorer = Explorer {
            net,
            program,
            shards,
            lanes,
            queue: initial.clone(),
            head: 0,
            states: 1,
            edges: 0,
        };
        explorer.reset(&initial);
        explorer
    }

    /// Starts the shards and the buffers anew, with these markings.
    fn reset(&mut self, markings: &[u64]) {
        let words = self.program.layout.words();
        let lane = |_| Lane {
            scratch: self.program.scratch(),
            successors: vec![Vec::new(); SHARDS],
            used: 0,
        };
        self.lanes = (0..LANES).map(lane).collect();
        self.shards = vec![Shard::default(); SHARDS];
        let (mut sorted, mut fresh) = (vec![Vec::new(); SHARDS], Vec::new());
        for batch in markings.chunks(words << 18) {
            batch.chunks(words).for_each(|m| sorted[shard_of(m)].extend_from_slice(m));
            for (shard, markings) in self.shards.iter_mut().zip(&mut sorted) {
                for_width!(words, shard.insert(markings, words, &mut fresh));
                markings.clear();
                fresh.clear();
            }
        }
    }

    pub fn size(&self) -> (usize, usize) {
        let words = self.program.layout.words();
        let exploring = 8 * (4 * words * self.states + self.queue.capacity());
        (self.states, exploring.max(Space::estimate(self.states, self.edges, words)))
    }

    pub fn advance(&mut self, fuel: u64, budget: &Budget, workers: &Workers) -> Result<(), Stop> {
        let (mut spent, mut checked) = (0, 0);
        while self.head < self.queue.len() {
            if spent >= checked {
                budget.check(self.size().1)?;
                checked = spent + 10_000;
            }
            if spent >= fuel {
                return Err(Stop::Fuel);
            }
            if self.edges + self.states >= u32::MAX as usize {
                return Err(Stop::Limit("the state space has more than 2^32 edges".to_owned()));
            }
            let words = self.program.layout.words();
            // A batch's successors should stay within the fuel, and within a few megabytes.
            let degree = (2 * self.edges / self.states).max(self.program.effects.len() / 16) + 1;
            let room = ((fuel - spent) / 8).min(1 << 21).min(budget.memory() as u64 / 64) as usize;
            let batch = (room / (degree * words)).max(64);
            let end = self.queue.len().min(self.head + batch * words);
            let blocks = (end - self.head).div_ceil(64 * words);
            let edges = for_width!(words, self.step(end, workers))?;
            // The work, in about nanoseconds, of testing 64 markings and of storing a successor.
            let testing =
                200 * words + 2 * (self.program.tests.len() + self.net.transitions().len());
            spent += (edges * (8 + 4 * words) + blocks * testing) as u64;
        }
        Ok(())
    }

    /// Expands the queue up to `end`, or else widens the layout. Gives the number of edges.
    fn step<const W: usize>(&mut self, end: usize, workers: &Workers) -> Result<usize, Stop> {
        let (program, batch) = (&self.program, &self.queue[self.head..end]);
        let words = program.layout.words();
        let pieces = batch.chunks(batch.len().div_ceil(64 * words * LANES) * 64 * words);
        let jobs: Vec<_> = pieces.zip(&mut self.lanes).collect();
        let busy = jobs.len();
        let outcomes =
            workers.map(8 * batch.len(), jobs, |(piece, lane)| program.expand::<W>(piece, lane));
        let overflowing: Vec<u32> =
            outcomes.iter().filter_map(|o| o.as_ref().err()).flatten().copied().collect();
        if !overflowing.is_empty() {
            return self.widen(&overflowing).map(|()| self.states);
        }
        let edges = outcomes.into_iter().flatten().sum();

        let lanes = &mut self.lanes[..busy];
        let used = lanes.iter().fold(0, |used, lane| used | lane.used);
        let before = self.queue.len();
        let insert = |number: usize, shard: &mut Shard, fresh: &mut Vec<u64>| {
            lanes.iter().for_each(|lane| shard.insert::<W>(&lane.successors[number], words, fresh));
        };
        if edges < 1000 {
            ones(used)
                .for_each(|at| insert(at as usize, &mut self.shards[at as usize], &mut self.queue));
        } else {
            let fresh = workers.map(
                edges,
                self.shards.iter_mut().enumerate().collect(),
                |(number, shard)| {
                    let mut fresh = Vec::new();
                    insert(number, shard, &mut fresh);
                    fresh
                },
            );
            fresh.iter().for_each(|fresh| self.queue.extend_from_slice(fresh));
        }
        for lane in lanes {
            ones(std::mem::take(&mut lane.used))
                .for_each(|at| lane.successors[at as usize].clear());
        }
        self.states += (self.queue.len() - before) / words;
        (self.edges, self.head) = (self.edges + edges, end);
        if 2 * self.head > self.queue.len() {
            self.queue.drain(..std::mem::take(&mut self.head));
        }
        Ok(edges)
    }

    /// Gives some places more bits, and repacks everything.
    fn widen(&mut self, places: &[u32]) -> Result<(), Stop> {
        let old = self.program.layout.clone();
        let mut largest: Vec<u32> = old.fields().iter().map(|field| field.max).collect();
        for &place in places {
            let max = old.fields()[place as usize].max;
            if max == u32::MAX {
                return Err(self.net.overflow(place).into());
            }
            largest[place as usize] = max.saturating_mul(max / 2 + 2).saturating_add(1);
        }
        // Spare bits cost nothing as long as the number of words stays, and they save repackings.
        let mut layout = Layout::fitting(&largest);
        let mut order: Vec<usize> = (0..largest.len()).collect();
        order.sort_by_key(|&place| std::cmp::Reverse(largest[place]));
        for places in order.chunks(order.len().div_ceil(64)) {
            let mut roomy = largest.clone();
            places.iter().for_each(|&place| roomy[place] = roomy[place].saturating_mul(2) | 1);
            if Layout::fitting(&roomy).words() == layout.words() {
                (layout, largest) = (Layout::fitting(&roomy), roomy);
            }
        }
        let repack = |markings: &[u64]| repack(markings, &old, &layout);
        let all = repack(&self.take_markings());
        (self.queue, self.head) = (repack(&self.queue[self.head..]), 0);
        self.program = Program::new(self.net, layout);
        self.reset(&all);
        Ok(())
    }

    fn take_markings(&mut self) -> Vec<u64> {
        let words = self.program.layout.words();
        let mut markings =
            Vec::with_capacity(words * self.shards.iter().map(Shard::len).sum::<usize>());
        for shard in std::mem::take(&mut self.shards) {
            for_width!(words, shard.drain(words, &mut markings));
        }
        markings
    }

    pub fn finish(
        mut self,
        question: &Question,
        budget: &Budget,
        workers: &Workers,
    ) -> Result<Space<'a>, Stop> {
        let words = self.program.layout.words();
        let mut sorted = self.take_markings();
        let Explorer { net, program, .. } = self;
        for_width!(words, sort(&mut sorted, words, workers));
        budget.check_time()?;
        let mut columns = vec![0; sorted.len().next_multiple_of(64 * words)];
        let loops = question.deadlocks() == Deadlocks::Loop;
        let linker = Linker { program: &program, sorted: &sorted, loops };
        let forward = linker.link(&mut columns, budget, workers)?;
        let initial = program.layout.pack(net.initial()).unwrap_or_default();
        Ok(Space {
            initial: vec![seek(&sorted, &initial, 0) as u32],
            layout: program.layout,
            words: sorted,
            forward,
            backward: OnceLock::new(),
            fair: Vec::new(),
            atoms: Atoms::Net(net, columns),
        })
    }
}
