//! The edges of a net's state space.

use super::markings::{for_width, seek, width};
use super::program::{Program, fire};
use super::sliced::transpose;
use crate::adjacency::Adjacency;
use crate::bits::ones;
use crate::options::Stop;
use crate::schedule::Budget;
use crate::workers::Workers;

/// Finds the edges between sorted markings. An effect adds a constant, so it keeps their order:
/// its successors are found by one pass over the list, with no hashing. Only an effect that resets
/// a place searches the whole list each time.
pub(super) struct Linker<'a> {
    pub program: &'a Program,
    pub sorted: &'a [u64],
    /// Whether a deadlock gets a self-loop.
    pub loops: bool,
}

impl Linker<'_> {
    /// The markings that a thread takes at a time.
    const PIECE: usize = 1 << 15;

    /// Also fills `columns` with the markings, transposed.
    pub fn link(
        &self,
        columns: &mut [u64],
        budget: &Budget,
        workers: &Workers,
    ) -> Result<Adjacency, Stop> {
        let words = self.program.layout.words();
        let count = self.sorted.len() / words;
        let mut starts = vec![0; count + 1];
        let pieces =
            self.sorted.chunks(Self::PIECE * words).zip(columns.chunks_mut(Self::PIECE * words));
        let jobs = pieces.zip(starts[1..].chunks_mut(Self::PIECE)).collect();
        workers.map(count, jobs, |((piece, columns), degrees)| self.count(piece, columns, degrees));
        for state in 0..count {
            starts[state + 1] += starts[state];
        }

        let mut targets = vec![0; starts[count] as usize];
        let (mut rest, mut jobs) = (&mut targets[..], Vec::new());
        for first in (0..count).step_by(Self::PIECE) {
            let edges = starts[count.min(first + Self::PIECE)] - starts[first];
            jobs.extend(rest.split_off_mut(..edges as usize).map(|piece| (first, piece)));
        }
        let columns = &*columns;
        let outcomes = workers.map(count, jobs, |(first, piece)| {
            budget
                .check_time()
                .map(|()| for_width!(words, self.fill(first, columns, &starts, piece)))
        });
        outcomes.into_iter().collect::<Result<(), Stop>>()?;
        Ok(Adjacency { starts, targets })
    }

    fn count(&self, markings: &[u64], columns: &mut [u64], degrees: &mut [u32]) {
        let (words, mut scratch) = (self.program.layout.words(), self.program.scratch());
        let blocks = markings.chunks(64 * words).zip(columns.chunks_mut(64 * words));
        for ((block, columns), degrees) in blocks.zip(degrees.chunks_mut(64)) {
            transpose(block, words, columns);
            scratch.columns.copy_from_slice(columns);
            self.program.enable(degrees.len(), &mut scratch);
            // The degrees are added up in columns too.
            let mut digits = [0_u64; 64];
            for &(_, mut carry) in &scratch.enabled {
                let mut digits = digits.iter_mut();
                while let Some(digit) = digits.next().filter(|_| carry != 0) {
                    (*digit, carry) = (*digit ^ carry, *digit & carry);
                }
            }
            let mut sums = [0; 64];
            transpose(&digits, 1, &mut sums);
            degrees
                .iter_mut()
                .zip(sums)
                .for_each(|(degree, sum)| *degree = (sum as u32).max(self.loops.into()));
        }
    }

    fn fill<const W: usize>(
        &self,
        first: usize,
        columns: &[u64],
        starts: &[u32],
        targets: &mut [u32],
    ) {
        let (program, words) = (self.program, width::<W>(self.program.layout.words()));
        let (mut scratch, mut cursors) = (program.scratch(), vec![0; program.effects.len()]);
        let (mut few, mut many) = ([0; W], vec![0; if W == 0 { words } else { 0 }]);
        let next = if W == 0 { &mut many[..] } else { &mut few[..] };
        let last = (starts.len() - 1).min(first + Self::PIECE);
        for base in (first..last).step_by(64) {
            let count = (last - base).min(64);
            let block = &self.sorted[base * words..][..count * words];
            scratch.columns.copy_from_slice(&columns[base * words..][..64 * words]);
            program.enable(count, &mut scratch);
            let mut ends = [0; 64];
            (0..count).for_each(|bit| ends[bit] = (starts[base + bit] - starts[first]) as usize);
            let mut dead = u64::MAX >> (64 - count);
            for &(effect, enabled) in &scratch.enabled {
                let delta = &program.deltas[effect as usize * words..][..words];
                let mut cursor = cursors[effect as usize];
                let kept = program.effects[effect as usize].kept.as_deref();
                for bit in ones(enabled).map(|bit| bit as usize) {
                    fire(&block[bit * words..][..words], kept, delta, next);
                    cursor = seek(self.sorted, next, if kept.is_some() { 0 } else { cursor }) + 1;
                    targets[ends[bit]] = cursor as u32 - 1;
                    ends[bit] += 1;
                }
                (cursors[effect as usize], dead) = (cursor, dead & !enabled);
            }
            for bit in ones(if self.loops { dead } else { 0 }) {
                targets[ends[bit as usize]] = base as u32 + bit;
            }
        }
    }
}
