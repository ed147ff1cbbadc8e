//! A short formula of LTL that rules out a finite trace, and holds in a model that lacks that trace.

use certl_certificate::comparison::Part;
use certl_model::comparison::{LabelledGraph, Vertex};

use crate::effort::GaveUp;

/// The most positions of a pattern. Each is a state of the tableau in both proofs.
const MAX_POSITIONS: usize = 2000;

/// The vertices that the search for a shorter pattern may look at.
const SIMPLIFYING_STEPS: usize = 1 << 26;

/// For each position, some observations with their values.
type Pattern = Vec<Vec<(usize, bool)>>;

pub(crate) struct Model<'a> {
    pub graph: &'a LabelledGraph,
    /// For each label of the graph, whether each observation holds.
    pub labels: &'a [Vec<bool>],
    pub initial: &'a [Vertex],
}

impl Model<'_> {
    /// Says that no path starts with the word or, if that is shorter, that none ever shows its end.
    pub fn denial(&self, word: &[u32]) -> Result<Vec<Part>, GaveUp> {
        let reachable = self.reachable();
        let mut options = Vec::new();
        if word.len() <= MAX_POSITIONS {
            options.push(parts(&self.loosened(word, self.initial)));
        }
        if let Some(end) = self.unseen_end(word, &reachable) {
            let mut anywhere = parts(&self.loosened(end, &reachable));
            anywhere.push(Part::G(anywhere.len() as u32 - 1));
            options.push(anywhere);
        }
        options.into_iter().min_by_key(Vec::len).ok_or(GaveUp::TooLarge)
    }

    fn reachable(&self) -> Vec<Vertex> {
        let mut is_reached = vec![false; self.graph.len()];
        let mut open = self.initial.to_vec();
        while let Some(vertex) = open.pop() {
            if !std::mem::replace(&mut is_reached[vertex as usize], true) {
                open.extend(self.graph.successors(vertex));
            }
        }
        self.graph.vertices().filter(|&vertex| is_reached[vertex as usize]).collect()
    }

    /// The shortest end of the word that no path shows anywhere.
    fn unseen_end<'w>(&self, word: &'w [u32], reachable: &[Vertex]) -> Option<&'w [u32]> {
        let reversed = self.graph.reversed();
        let mut starts = reachable.to_vec();
        for position in (0..word.len()).rev().take(MAX_POSITIONS) {
            starts.retain(|vertex| {
                self.graph.label(*vertex) == word[position]
                    && reachable.binary_search(vertex).is_ok()
            });
            if starts.is_empty() {
                return Some(&word[position..]);
            }
            starts = after(&reversed, &starts);
        }
        None
    }

    /// The word as a pattern, without what it takes no path from `starts` to match.
    fn loosened(&self, word: &[u32], starts: &[Vertex]) -> Pattern {
        let literals =
            |&label: &u32| self.labels[label as usize].iter().copied().enumerate().collect();
        let mut pattern: Pattern = word.iter().map(literals).collect();
        let mut steps_left = SIMPLIFYING_STEPS;
        // The vertices at which a path that has matched so far may be.
        let mut present = starts.to_vec();
        for position in 0..pattern.len() {
            // First without the whole position, then without each literal: the negative ones first.
            let mut candidates = std::mem::take(&mut pattern[position]);
            candidates.sort_by_key(|literal| literal.1);
            if self.may_match(&pattern[position..], &present, &mut steps_left) {
                for index in 0..candidates.len() {
                    let kept = pattern[position].len();
                    pattern[position].extend(&candidates[index + 1..]);
                    let is_needed = self.may_match(&pattern[position..], &present, &mut steps_left);
                    pattern[position].truncate(kept);
                    pattern[position].extend(is_needed.then_some(candidates[index]));
                }
            }
            pattern[position].sort_unstable();
            present.retain(|&vertex| self.fits(&pattern[position], vertex));
            present = after(self.graph, &present);
        }
        while pattern.len() > 1 && pattern[pattern.len() - 1].is_empty() {
            pattern.pop();
        }
        pattern
    }

    fn fits(&self, literals: &[(usize, bool)], vertex: Vertex) -> bool {
        let values = &self.labels[self.graph.label(vertex) as usize];
        literals.iter().all(|&(seen, value)| values[seen] == value)
    }

    /// Whether some path from `starts` matches, or there are no steps left to find out.
    fn may_match(
        &self,
        pattern: &[Vec<(usize, bool)>],
        starts: &[Vertex],
        steps_left: &mut usize,
    ) -> bool {
        let mut present = if *steps_left > 0 { starts.to_vec() } else { return true };
        for literals in pattern {
            *steps_left = steps_left.saturating_sub(1 + present.len());
            present.retain(|&vertex| self.fits(literals, vertex));
            if present.is_empty() {
                return false;
            }
            present = after(self.graph, &present);
        }
        true
    }
}

fn after(graph: &LabelledGraph, vertices: &[Vertex]) -> Vec<Vertex> {
    let mut next: Vec<Vertex> =
        vertices.iter().flat_map(|&vertex| graph.successors(vertex)).copied().collect();
    next.sort_unstable();
    next.dedup();
    next
}

/// The negation of a pattern: some position lacks one of its literals.
fn parts(pattern: &Pattern) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut add = |part: Part| {
        parts.push(part);
        parts.len() as u32 - 1
    };
    let mut rest: Option<u32> = None;
    for literals in pattern.iter().rev() {
        let mut options: Vec<u32> =
            literals.iter().map(|&(seen, value)| add(Part::Literal(seen as u32, !value))).collect();
        options.extend(rest.map(|rest| add(Part::X(rest))));
        rest = options.into_iter().reduce(|a, b| add(Part::Or(a, b)));
    }
    parts
}
