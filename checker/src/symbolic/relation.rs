//! The transition relation in clusters, and images under it with early quantification.

use std::cmp::Reverse;

use certl_certificate::symbolic::Turn;
use certl_model::circuit::{Circuit, Literal, Wire};
use rustc_hash::FxHashMap;

use super::diagrams::{Bdd, Built, Diagrams};
use super::gates::build;
use crate::options::Stop;

/// The nodes up to which a cluster grows.
const CLUSTER: usize = 2000;

/// The nodes up to which a part of the relation is worth having in one piece.
const MAX_WHOLE: usize = 500_000;

/// Scheduling takes quadratic time, so more parts than this just go by their depth.
const MAX_SCHEDULED: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// A condition on steps, and the wires that it depends on.
#[derive(Clone)]
pub struct Part {
    condition: Bdd,
    support: Vec<Wire>,
}

impl Part {
    pub fn new(diagrams: &Diagrams, condition: Bdd) -> Part {
        Part { support: diagrams.support(&condition), condition }
    }
}

/// How to compute an image: for each alternative, conditions with the wires to hide after each.
pub struct Image {
    direction: Direction,
    alternatives: Vec<Vec<(Bdd, Bdd)>>,
}

impl Image {
    /// The successors or the predecessors of a set.
    pub fn of(&self, diagrams: &Diagrams, set: &Bdd) -> Built {
        self.between(diagrams, set, None)
    }

    /// The same, where `only` is a condition on the state that the step leaves.
    pub fn between(&self, diagrams: &Diagrams, set: &Bdd, only: Option<&Bdd>) -> Built {
        let is_forward = self.direction == Direction::Forward;
        let mut start = if is_forward { set.clone() } else { diagrams.partnered(set)? };
        if let Some(only) = only {
            start = diagrams.and(&start, only)?;
        }
        let mut union = diagrams.constant(false);
        for stages in &self.alternatives {
            let join =
                |product, (part, hidden): &(Bdd, Bdd)| diagrams.and_exists(&product, part, hidden);
            union = diagrams.or(&union, &stages.iter().try_fold(start.clone(), join)?)?;
        }
        if is_forward { diagrams.partnered(&union) } else { Ok(union) }
    }
}

pub struct Relation<'a> {
    circuit: &'a Circuit,
    /// How many bits there are, those of automata included.
    bits: u32,
    /// A step satisfies all parts of one of these. Each lists them for both directions.
    alternatives: Vec<[Vec<Part>; 2]>,
    /// The hint for the validator.
    pub turns: Vec<Turn>,
    /// The wires of each of the circuit's conditions on a step.
    pub supports: Vec<Vec<Wire>>,
}

/// The diagrams of some literals of a circuit.
pub fn literals(
    diagrams: &Diagrams,
    circuit: &Circuit,
    roots: &[Literal],
) -> Result<Vec<Bdd>, Stop> {
    build(diagrams, circuit.gates(), roots, |wire| diagrams.cube(&[(wire, true)]))
}

/// The conjunction of many sets, pair by pair, which keeps the operands small for longest.
pub fn intersection(diagrams: &Diagrams, mut sets: Vec<Bdd>) -> Built {
    while sets.len() > 1 {
        let pairs = sets.chunks(2).map(|pair| diagrams.and(&pair[0], &pair[pair.len() - 1]));
        sets = pairs.collect::<Result<_, _>>()?;
    }
    Ok(sets.pop().unwrap_or_else(|| diagrams.constant(true)))
}

impl<'a> Relation<'a> {
    pub fn new(diagrams: &Diagrams, circuit: &'a Circuit, bits: u32) -> Result<Relation<'a>, Stop> {
        let conjuncts = literals(diagrams, circuit, circuit.transition())?;
        let conjuncts: Vec<Part> = conjuncts.into_iter().map(|c| Part::new(diagrams, c)).collect();
        let supports = conjuncts.iter().map(|part| part.support.clone()).collect();
        let mut relation =
            Relation { circuit, bits, alternatives: Vec::new(), turns: Vec::new(), supports };
        let sequence = relation.schedule(diagrams, &conjuncts, Direction::Forward);
        let (clusters, cluster_of) = cluster(diagrams, sequence.iter().map(|&at| &conjuncts[at]))?;
        let forward: Vec<usize> = (0..clusters.len()).collect();
        let backward = relation.schedule(diagrams, &clusters, Direction::Backward);
        let mut turns = vec![Turn::default(); clusters.len()];
        forward.iter().zip(0..).for_each(|(&at, turn)| turns[at].forward = turn);
        backward.iter().zip(0..).for_each(|(&at, turn)| turns[at].backward = turn);
        relation.turns = vec![Turn::default(); conjuncts.len()];
        sequence
            .iter()
            .zip(cluster_of)
            .for_each(|(&at, cluster)| relation.turns[at] = turns[cluster]);
        relation.alternatives.push(
            [forward, backward].map(|turns| turns.iter().map(|&at| clusters[at].clone()).collect()),
        );
        Ok(relation)
    }

    /// Gives each deadlock the circuit's self-loop.
    pub fn add_loops(&mut self, diagrams: &Diagrams) -> Result<(), Stop> {
        let live = self
            .image(diagrams, Direction::Backward, &[])?
            .of(diagrams, &diagrams.constant(true))?;
        let self_loop = literals(diagrams, self.circuit, self.circuit.self_loop())?;
        let parts = [diagrams.not(&live), intersection(diagrams, self_loop)?]
            .map(|condition| Part::new(diagrams, condition));
        self.alternatives.push([parts.to_vec(), parts.to_vec()]);
        Ok(())
    }

    /// The steps in which each of these bits keeps its value, or is false if it is an input.
    pub fn unchanged(&self, diagrams: &Diagrams, bits: &[u32]) -> Built {
        let same = |&bit: &u32| {
            let both = |value| diagrams.cube(&[(Wire::Now(bit), value), (Wire::Next(bit), value)]);
            match self.circuit.is_input(bit) {
                true => diagrams.cube(&[(Wire::Now(bit), false)]),
                false => diagrams.or(&both(false)?, &both(true)?),
            }
        };
        intersection(diagrams, bits.iter().map(same).collect::<Result<_, _>>()?)
    }

    /// The pairs of states that have a step which keeps these bits, unless their diagram is huge.
    pub fn keeping(&self, diagrams: &Diagrams, bits: &[u32]) -> Result<Option<Bdd>, Stop> {
        let mut steps = self.unchanged(diagrams, bits)?;
        for part in &self.alternatives[0][Direction::Forward as usize] {
            steps = diagrams.and(&steps, &part.condition)?;
            if diagrams.size(&steps) > MAX_WHOLE {
                return Ok(None);
            }
        }
        let inputs = self.cube(diagrams, |wire| self.circuit.is_input(wire.bit()))?;
        diagrams.and_exists(&steps, &steps, &inputs).map(Some)
    }

    /// The forward image under some pairs of states.
    pub fn successors_by(&self, diagrams: &Diagrams, steps: Bdd) -> Result<Image, Stop> {
        let hidden = self.cube(diagrams, |wire| self.is_hidden(wire, Direction::Forward))?;
        Ok(Image { direction: Direction::Forward, alternatives: vec![vec![(steps, hidden)]] })
    }

    fn wires(&self) -> impl Iterator<Item = Wire> {
        (0..self.bits).flat_map(|bit| [Wire::Now(bit), Wire::Next(bit)])
    }

    fn cube(&self, diagrams: &Diagrams, has: impl Fn(Wire) -> bool) -> Built {
        diagrams.cube(&self.wires().filter(|&w| has(w)).map(|w| (w, true)).collect::<Vec<_>>())
    }

    fn is_hidden(&self, wire: Wire, direction: Direction) -> bool {
        self.circuit.is_input(wire.bit())
            || matches!(wire, Wire::Now(_)) == (direction == Direction::Forward)
    }

    /// An order of the parts in which wires can be hidden early and come in late.
    fn schedule(&self, diagrams: &Diagrams, parts: &[Part], direction: Direction) -> Vec<usize> {
        const WHOLE: i64 = 1 << 20;
        let mut readers: FxHashMap<Wire, Vec<usize>> = FxHashMap::default();
        for (at, part) in parts.iter().enumerate() {
            part.support.iter().for_each(|&wire| readers.entry(wire).or_default().push(at));
        }
        let mut place = vec![0; self.bits as usize];
        diagrams.order().iter().zip(0..).for_each(|(&bit, at)| place[bit as usize] = at);
        // A wire to hide is worth more to a part the fewer others need it. One that the product
        // does not have yet costs as much as it would be worth to its last reader.
        let is_there =
            |wire: Wire| self.is_hidden(wire, direction) && !self.circuit.is_input(wire.bit());
        let worth = |wire: Wire, left: usize, is_new: bool| {
            let gain = if self.is_hidden(wire, direction) { WHOLE / left as i64 } else { 0 };
            gain - if is_new && !is_there(wire) { WHOLE } else { 0 }
        };
        let score =
            |part: &Part| part.support.iter().map(|&w| worth(w, readers[&w].len(), true)).sum();
        let mut scores: Vec<i64> = parts.iter().map(score).collect();
        let depth = |part: &Part| part.support.iter().map(|wire| place[wire.bit() as usize]).max();
        let depths: Vec<Option<u32>> = parts.iter().map(depth).collect();
        let (mut open, mut sequence): (Vec<usize>, _) = ((0..parts.len()).collect(), Vec::new());
        let mut introduced = rustc_hash::FxHashSet::default();
        if parts.len() > MAX_SCHEDULED {
            open.sort_by_key(|&at| depths[at]);
            return open;
        }
        while let Some(best) = (0..open.len())
            .max_by_key(|&at| (scores[open[at]], Reverse((depths[open[at]], open[at]))))
        {
            let chosen = open.swap_remove(best);
            sequence.push(chosen);
            for &wire in &parts[chosen].support {
                let (is_new, others) = (introduced.insert(wire), readers.entry(wire).or_default());
                others.retain(|&other| other != chosen);
                let change =
                    worth(wire, others.len().max(1), false) - worth(wire, others.len() + 1, is_new);
                others.iter().for_each(|&other| scores[other] += change);
            }
        }
        sequence
    }

    /// The image under the steps that also satisfy the `extra` parts.
    pub fn image(
        &self,
        diagrams: &Diagrams,
        direction: Direction,
        extra: &[Part],
    ) -> Result<Image, Stop> {
        let start = Part::new(diagrams, diagrams.constant(true));
        let mut alternatives = Vec::new();
        for alternative in &self.alternatives {
            let mut parts: Vec<&Part> =
                extra.iter().chain(&alternative[direction as usize]).collect();
            parts.extend(parts.is_empty().then_some(&start));
            let mut last: FxHashMap<Wire, usize> = FxHashMap::default();
            for (at, part) in parts.iter().enumerate() {
                last.extend(part.support.iter().map(|&wire| (wire, at)));
            }
            let mut hidden = vec![Vec::new(); parts.len()];
            for wire in self.wires().filter(|&wire| self.is_hidden(wire, direction)) {
                hidden[last.get(&wire).copied().unwrap_or(0)].push((wire, true));
            }
            let stage = |(part, hidden): (&Part, Vec<_>)| {
                Ok((part.condition.clone(), diagrams.cube(&hidden)?))
            };
            alternatives
                .push(parts.into_iter().zip(hidden).map(stage).collect::<Result<_, Stop>>()?);
        }
        Ok(Image { direction, alternatives })
    }
}

/// Joins neighbours while the result stays small. Gives the clusters, and that of each part.
pub fn cluster<'a>(
    diagrams: &Diagrams,
    parts: impl Iterator<Item = &'a Part>,
) -> Result<(Vec<Part>, Vec<usize>), Stop> {
    let (mut clusters, mut cluster_of): (Vec<(Bdd, usize)>, _) = (Vec::new(), Vec::new());
    for part in parts {
        let own = (part.condition.clone(), diagrams.size(&part.condition));
        let joined = match clusters.last() {
            Some((last, size)) if size * own.1 < 100 * CLUSTER * CLUSTER => {
                let both = diagrams.and(last, &own.0)?;
                Some((diagrams.size(&both), both))
                    .filter(|joined| joined.0 <= CLUSTER.max(*size).max(own.1))
            }
            _ => None,
        };
        match joined {
            Some((size, both)) => {
                *clusters.last_mut().expect("it was joined with one") = (both, size)
            }
            None => clusters.push(own),
        }
        cluster_of.push(clusters.len() - 1);
    }
    Ok((
        clusters.into_iter().map(|(cluster, _)| Part::new(diagrams, cluster)).collect(),
        cluster_of,
    ))
}
