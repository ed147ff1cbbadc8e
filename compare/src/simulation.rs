//! Simulation, as a game on the pairs that can be reached from the initial ones.
//!
//! From a pair, the attacker moves the lower vertex, which is a *challenge*. The defender answers
//! with a step of the upper one to a vertex that looks the same. A pair is lost once one of its
//! challenges has no answer left that is not lost.

use std::collections::VecDeque;

use certl_model::comparison::{LabelledGraph, Vertex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::effort::{Effort, GaveUp};
use crate::separate::{Recipe, Separation, Shape};

/// About the memory of a pair, and of an answer to a challenge.
const PAIR_BYTES: usize = 80;
const ANSWER_BYTES: usize = 16;

type Pair = (Vertex, Vertex);

pub(crate) struct Game<'a> {
    graph: &'a LabelledGraph,
    /// The pairs that are lost, each with the challenge that wins against it.
    lost: FxHashMap<Pair, Vertex>,
}

struct Challenge {
    pair: Pair,
    moved_to: Vertex,
    answers_left: usize,
}

impl<'a> Game<'a> {
    pub fn new(
        graph: &'a LabelledGraph,
        lower: &[Vertex],
        upper: &[Vertex],
        effort: &Effort,
    ) -> Result<Self, GaveUp> {
        let mut game = Game { graph, lost: FxHashMap::default() };
        // For each pair, the challenges that it is an answer to.
        let mut answered: FxHashMap<Pair, Vec<usize>> = FxHashMap::default();
        let mut challenges: Vec<Challenge> = Vec::new();
        let mut open: Vec<Pair> = Vec::new();
        for &vertex in lower.iter().filter(|vertex| !upper.contains(vertex)) {
            effort.keep(PAIR_BYTES * upper.len())?;
            open.extend(game.answers(vertex, upper));
        }
        answered.extend(open.iter().map(|&pair| (pair, Vec::new())));
        let mut failed = VecDeque::new();
        while let Some(pair) = open.pop() {
            let replies = graph.successors(pair.1);
            // A vertex that both can move to needs no play.
            for &moved_to in
                graph.successors(pair.0).iter().filter(|next| replies.binary_search(next).is_err())
            {
                effort.spend(replies.len())?;
                let mut answers_left = 0;
                for answer in game.answers(moved_to, replies) {
                    effort.keep(
                        ANSWER_BYTES + if answered.contains_key(&answer) { 0 } else { PAIR_BYTES },
                    )?;
                    let waiting = answered.entry(answer).or_insert_with(|| {
                        open.push(answer);
                        Vec::new()
                    });
                    waiting.push(challenges.len());
                    answers_left += 1;
                }
                failed.extend((answers_left == 0).then_some(challenges.len()));
                challenges.push(Challenge { pair, moved_to, answers_left });
            }
        }
        // Breadth first, so that each pair is lost in the fewest moves.
        while let Some(challenge) = failed.pop_front() {
            let Challenge { pair, moved_to, .. } = challenges[challenge];
            if game.lost.contains_key(&pair) {
                continue;
            }
            game.lost.insert(pair, moved_to);
            for &earlier in &answered[&pair] {
                challenges[earlier].answers_left -= 1;
                failed.extend((challenges[earlier].answers_left == 0).then_some(earlier));
            }
        }
        Ok(game)
    }

    fn answers(&self, vertex: Vertex, replies: &[Vertex]) -> impl Iterator<Item = Pair> {
        let alike = replies
            .iter()
            .filter(move |&&reply| self.graph.label(reply) == self.graph.label(vertex));
        alike.map(move |&reply| (vertex, reply))
    }

    /// An answer that is not lost.
    fn defence(&self, vertex: Vertex, replies: &[Vertex]) -> Option<Pair> {
        if replies.binary_search(&vertex).is_ok() {
            return Some((vertex, vertex));
        }
        self.answers(vertex, replies).find(|answer| !self.lost.contains_key(answer))
    }

    /// The pairs of a winning defence, or one of `lower` that none of `upper` simulates.
    pub fn relation(&self, lower: &[Vertex], upper: &[Vertex]) -> Result<Vec<Pair>, Vertex> {
        let starts = lower.iter().map(|&vertex| self.defence(vertex, upper).ok_or(vertex));
        let mut open = starts.collect::<Result<Vec<Pair>, Vertex>>()?;
        let (mut pairs, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(pair) = open.pop() {
            if pair.0 != pair.1 && seen.insert(pair) {
                pairs.push(pair);
                let challenges = self.graph.successors(pair.0).iter();
                open.extend(
                    challenges
                        .filter_map(|&next| self.defence(next, self.graph.successors(pair.1))),
                );
            }
        }
        pairs.sort_unstable();
        Ok(pairs)
    }
}

impl Separation for Game<'_> {
    fn recipe(&self, holds: &[Vertex], fails: &[Vertex]) -> Option<Recipe> {
        let moved_to = *self.lost.get(&(holds[0], fails[0]))?;
        let operands = vec![(vec![moved_to], self.graph.successors(fails[0]).to_vec())];
        Some(Recipe { shape: Shape::Next, is_negated: false, operands })
    }
}
