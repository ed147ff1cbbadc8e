//! The part of a solved product that a proof needs.

use certl_logic::NodeId;
use rustc_hash::FxHashMap;

use super::{Ground, Move, NONE, Product, Status, refuted};
use crate::bits::Bits;
use crate::draft::DraftLayer;
use crate::options::Stop;

/// The layers of a claim, and the state formulas that they rely on.
pub(crate) struct PathProof {
    pub layers: Vec<DraftLayer>,
    pub needs: Vec<(NodeId, u32)>,
}

/// For one constraint: each accepting node's distance from an edge that meets it, and the way there.
struct Guide {
    distances: Vec<u32>,
    next: Vec<u32>,
}

impl Product<'_> {
    /// Proves `E` of the formula at states that accept, or `A` of its negation at states that do not.
    pub fn prove(
        &self,
        states: &[u32],
        accepts: bool,
        ground: &mut dyn Ground,
    ) -> Result<PathProof, Stop> {
        let mut queue: Vec<u32> =
            states.iter().map(|&s| self.layers[0].nodes[s as usize]).collect();
        let mut seen = Bits::of(self.nodes.len(), queue.iter().copied());
        let guides = if accepts { self.guides() } else { Vec::new() };
        let rankings = if accepts { self.constraints as usize } else { 1 };
        let mut proof = PathProof { layers: Vec::new(), needs: Vec::new() };
        // Layers are numbered as the walk finds them, so an earlier one has a move to each.
        let mut numbers: FxHashMap<u32, usize> = FxHashMap::default();
        let mut head = 0;
        while let Some(&index) = queue.get(head) {
            head += 1;
            let node = &self.nodes[index as usize];
            let number = *numbers.entry(node.layer).or_insert_with(|| {
                let obligations = self.layers[node.layer as usize].obligations.clone();
                let rankings = vec![Vec::new(); rankings];
                proof.layers.push(DraftLayer { obligations, states: Vec::new(), rankings });
                proof.layers.len() - 1
            });
            let layer = &mut proof.layers[number];
            layer.states.push(node.state);
            if let Status::Rejects(rank) = node.status {
                layer.rankings[0].push(rank);
                self.justify_all(index, rank, ground, &mut proof.needs)?;
                queue
                    .extend(self.edges(index).map(|edge| edge.0).filter(|&next| seen.insert(next)));
            }
            for (constraint, guide) in guides.iter().enumerate() {
                if let Some(ranks) = layer.rankings.get_mut(constraint) {
                    ranks.push(guide.distances[index as usize]);
                }
                self.justify_step(index, constraint as u32, guide, ground, &mut proof.needs)?;
                queue.extend(Some(guide.next[index as usize]).filter(|&next| seen.insert(next)));
            }
        }
        Ok(proof)
    }

    fn known_moves(&self, node: u32) -> &[Move] {
        self.layers[self.nodes[node as usize].layer as usize].moves.as_deref().unwrap_or(&[])
    }

    /// The state formula that a constraint is, if it is one.
    fn formula(&self, constraint: u32) -> Option<NodeId> {
        self.fairness.get(constraint.checked_sub(self.on_steps)? as usize).copied()
    }

    /// Refutes each move that is not enabled, and the constraint that the rank names.
    fn justify_all(
        &self,
        node: u32,
        rank: u32,
        ground: &mut dyn Ground,
        needs: &mut Vec<(NodeId, u32)>,
    ) -> Result<(), Stop> {
        let (state, start) = (self.nodes[node as usize].state, needs.len());
        for step in self.known_moves(node) {
            if !step.guard.iter().any(|&formula| needs[start..].contains(&(!formula, state))) {
                needs.extend(refuted(step, state, ground)?.map(|formula| (!formula, state)));
            }
        }
        let stays =
            |(next, _): (u32, u64)| self.nodes[next as usize].status == Status::Rejects(rank);
        let named = self.formula(rank % self.constraints.max(1));
        needs
            .extend(named.filter(|_| self.edges(node).any(stays)).map(|formula| (!formula, state)));
        Ok(())
    }

    /// Asks for the guard of a move that the guide's step can take, and for the constraint there.
    fn justify_step(
        &self,
        node: u32,
        constraint: u32,
        guide: &Guide,
        ground: &mut dyn Ground,
        needs: &mut Vec<(NodeId, u32)>,
    ) -> Result<(), Stop> {
        let state = self.nodes[node as usize].state;
        let target = self.nodes[guide.next[node as usize] as usize].layer;
        let is_last = guide.distances[node as usize] == 0 && self.constraints > 0;
        let is_eventuality = constraint >= self.on_steps + self.fairness.len() as u32;
        let wanted = u64::from(is_last && is_eventuality) << constraint;
        for step in self.known_moves(node) {
            let fits = step.target == target && step.meets & wanted == wanted;
            if fits && refuted(step, state, ground)?.is_none() {
                needs.extend(step.guard.iter().map(|&formula| (formula, state)));
                break;
            }
        }
        needs.extend(self.formula(constraint).filter(|_| is_last).map(|formula| (formula, state)));
        Ok(())
    }

    /// A guide for each constraint, by a backward search from the edges that meet it.
    fn guides(&self) -> Vec<Guide> {
        let accepts = |node: u32| self.nodes[node as usize].status == Status::Accepts;
        let accepting = || (0..self.nodes.len() as u32).filter(|&node| accepts(node));
        let inner = |node: u32| self.edges(node).filter(|edge| accepts(edge.0));
        let edges = || accepting().flat_map(|node| inner(node).map(move |edge| (edge.0, node)));
        let predecessors = crate::adjacency::Adjacency::from_pairs(self.nodes.len(), edges);
        let guide = |constraint: u32| {
            let wanted = self.all() & 1 << constraint;
            let mut guide = Guide {
                distances: vec![NONE; self.nodes.len()],
                next: vec![NONE; self.nodes.len()],
            };
            let mut queue = std::collections::VecDeque::new();
            for node in accepting() {
                // The oldest node tends to close the shortest cycle.
                let next =
                    inner(node).filter(|edge| edge.1 & wanted == wanted).map(|edge| edge.0).min();
                if let Some(next) = next {
                    (guide.distances[node as usize], guide.next[node as usize]) = (0, next);
                    queue.push_back(node);
                }
            }
            while let Some(node) = queue.pop_front() {
                for &before in predecessors.row(node) {
                    if guide.next[before as usize] == NONE {
                        guide.distances[before as usize] = guide.distances[node as usize] + 1;
                        guide.next[before as usize] = node;
                        queue.push_back(before);
                    }
                }
            }
            guide
        };
        (0..self.constraints.max(1)).map(guide).collect()
    }
}
