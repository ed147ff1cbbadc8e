//! A circuit as decision diagrams: its initial states, and images under its steps.
//!
//! Bit `b` has the level `2 * place[b]` now, and the level after that in the successor.

use std::collections::BTreeMap;
use std::hash::Hash;

use certl_certificate::symbolic::Turn;
use certl_model::circuit::{Circuit, Gate, Gates, Literal, Wire};

use super::bdd::{Bdd, Built, Diagrams, FALSE, TRUE, TooLarge};

/// A condition on steps, and the levels that it depends on.
#[derive(Clone)]
pub struct Part(Bdd, Vec<u32>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    Backward,
}

pub struct System<'a> {
    pub bdd: Diagrams,
    pub circuit: &'a Circuit,
    pub order: &'a [u32],
    pub place: Vec<u32>,
    /// The gates of the circuit that have been built.
    gates: Vec<Option<Bdd>>,
    /// A step satisfies all parts of one of these. Each lists them for both directions.
    relations: Vec<[Vec<Part>; 2]>,
}

/// The diagram of a literal, given those of the sources. `known` has an entry for each gate.
pub fn build<S: Copy + Eq + Hash>(
    bdd: &mut Diagrams,
    gates: &Gates<S>,
    known: &mut [Option<Bdd>],
    root: Literal,
    mut source: impl FnMut(&mut Diagrams, S) -> Built,
) -> Built {
    let mut stack = vec![root];
    loop {
        let of = |literal: Literal| Some(known[literal.gate()]?.negated_if(literal.is_negated()));
        let Some(&literal) = stack.last() else { return Ok(of(root).unwrap_or(FALSE)) };
        known[literal.gate()] = Some(match (known[literal.gate()], gates.all()[literal.gate()]) {
            (Some(built), _) => built,
            (_, Gate::False) => FALSE,
            (_, Gate::Source(signal)) => source(bdd, signal)?,
            (_, Gate::And(a, b)) => match of(a).zip(of(b)) {
                Some((a, b)) => bdd.and(a, b)?,
                None => {
                    stack.extend([b, a]);
                    continue;
                }
            },
        });
        stack.pop();
    }
}

impl<'a> System<'a> {
    /// `order` is a permutation of some numbers from 0 on, which include the circuit's bits.
    pub fn new(circuit: &'a Circuit, order: &'a [u32], turns: &[Turn]) -> Result<Self, TooLarge> {
        let mut place = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&bit, at)| place[bit as usize] = at);
        let gates = vec![None; circuit.gates().all().len()];
        let mut system =
            System { bdd: Diagrams::new(), circuit, order, place, gates, relations: Vec::new() };
        let mut clusters: BTreeMap<(u32, u32), Vec<Literal>> = BTreeMap::new();
        for (at, &conjunct) in circuit.transition().iter().enumerate() {
            let Turn { forward, backward } = turns.get(at).copied().unwrap_or_default();
            clusters.entry((forward, backward)).or_default().push(conjunct);
        }
        let (mut forward, mut backward) = (Vec::new(), BTreeMap::new());
        for ((first, second), conjuncts) in clusters {
            let cluster = system.all(&conjuncts)?;
            forward.push(system.part(cluster)?);
            backward.insert((second, first), system.part(cluster)?);
        }
        system.relations.push([forward, backward.into_values().collect()]);
        Ok(system)
    }

    /// Gives each deadlock a step to itself, in which all input bits are false.
    pub fn add_loops(&mut self) -> Result<(), TooLarge> {
        let mut same = TRUE;
        let places = self.order.iter().enumerate().rev();
        for (at, &bit) in places.filter(|(_, bit)| **bit < self.circuit.bits()) {
            let (level, is_input) = (2 * at as u32, self.circuit.is_input(bit));
            let low = if is_input { same } else { self.bdd.decide(level + 1, same, FALSE)? };
            let high = if is_input { FALSE } else { self.bdd.decide(level + 1, FALSE, same)? };
            same = self.bdd.decide(level, low, high)?;
        }
        let stuck = !self.predecessors(TRUE, TRUE, &[])?;
        let parts = vec![self.part(stuck)?, self.part(same)?];
        self.relations.push([parts.clone(), parts]);
        Ok(())
    }

    /// The conjunction of some literals of the circuit.
    pub fn all(&mut self, literals: &[Literal]) -> Built {
        let wire = |bdd: &mut Diagrams, wire: Wire| {
            let side = u32::from(matches!(wire, Wire::Next(_)));
            bdd.decide(2 * self.place[wire.bit() as usize] + side, FALSE, TRUE)
        };
        let mut parts = Vec::new();
        for &literal in literals {
            parts.push(build(&mut self.bdd, self.circuit.gates(), &mut self.gates, literal, wire)?);
        }
        // From the bottom up, each conjunct adds little to what is there.
        parts.sort_by_key(|&part| self.bdd.level(part));
        parts.into_iter().rev().try_fold(TRUE, |all, part| self.bdd.and(all, part))
    }

    pub fn part(&mut self, condition: Bdd) -> Result<Part, TooLarge> {
        Ok(Part(condition, self.bdd.support(condition)?))
    }

    /// The states that a step from `set` leads to, which also satisfies the `extra` parts.
    pub fn successors(&mut self, set: Bdd, extra: &[Part]) -> Built {
        let next = self.image(set, extra, Direction::Forward)?;
        self.bdd.partnered(next)
    }

    /// The states of `among` with a step into `set`, which also satisfies the `extra` parts.
    pub fn predecessors(&mut self, set: Bdd, among: Bdd, extra: &[Part]) -> Built {
        let mut next = self.bdd.partnered(set)?;
        // A single state makes all that follows trivial; any other set tends to make it larger.
        if self.bdd.path(among).1 {
            next = self.bdd.and(next, among)?;
        }
        let all = self.image(next, extra, Direction::Backward)?;
        self.bdd.and(all, among)
    }

    /// Joins `set` with the steps, and hides the inputs and the side that the set is on. Each
    /// variable is hidden along with the last part that depends on it.
    fn image(&mut self, set: Bdd, extra: &[Part], direction: Direction) -> Built {
        let is_hidden = |&level: &u32| {
            self.circuit.is_input(self.order[level as usize / 2])
                || (level % 2 == 0) == (direction == Direction::Forward)
        };
        let (mut union, start) = (FALSE, Part(TRUE, Vec::new()));
        for relation in &self.relations {
            let mut parts: Vec<&Part> = extra.iter().chain(&relation[direction as usize]).collect();
            parts.extend(parts.is_empty().then_some(&start));
            let mut last = vec![0; 2 * self.order.len()];
            for (at, part) in parts.iter().enumerate() {
                part.1.iter().for_each(|&level| last[level as usize] = at);
                self.bdd.spend(1 + part.1.len())?;
            }
            self.bdd.spend(last.len())?;
            let mut hidden = vec![Vec::new(); parts.len()];
            let levels = (0..last.len() as u32).filter(is_hidden);
            levels.for_each(|level| hidden[last[level as usize]].push(level));
            let mut product = set;
            for (part, levels) in parts.iter().zip(hidden) {
                let cube = self.bdd.cube(levels.into_iter())?;
                product = self.bdd.and_exists(product, part.0, cube)?;
            }
            union = self.bdd.or(union, product)?;
        }
        Ok(union)
    }
}
