//! Decides `E` of a path formula: a search for a fair cycle in the product of the model with the
//! formula's tableau. The explicit and the local engine both use it, each as the [`Ground`].

mod proof;

use std::collections::HashMap;
use std::ops::Range;

use certl_logic::{NodeId, Obligations, Tableau};
use certl_model::Question;

use crate::options::Stop;

/// The model under a product.
pub(crate) trait Ground {
    /// Replaces `out` with the successors, each with the model's constraints that the step meets.
    fn successors(&mut self, state: u32, out: &mut Vec<(u32, u64)>) -> Result<(), Stop>;

    /// The same in the order in which to search them, for a way to a state with these formulas.
    fn successors_towards(
        &mut self,
        state: u32,
        _wanted: &[NodeId],
        out: &mut Vec<(u32, u64)>,
    ) -> Result<(), Stop> {
        self.successors(state, out)
    }

    /// Whether to try last, for once, the moves that promise most.
    fn is_contrary(&mut self) -> bool {
        false
    }

    /// Whether a state formula holds.
    fn holds(&mut self, formula: NodeId, state: u32) -> Result<bool, Stop>;

    /// Whether the search may go on, now that the product has so many bytes.
    fn proceed(&mut self, bytes: usize) -> Result<(), Stop>;
}

struct Move {
    guard: Vec<NodeId>,
    target: u32,
    /// The constraints that are eventualities and that the move meets.
    meets: u64,
}

struct Layer {
    obligations: Obligations,
    /// Sorted by target. They are computed when the layer is first expanded.
    moves: Option<Vec<Move>>,
    /// The guard of the move that promises most.
    wanted: Vec<NodeId>,
    /// For each state, its node or `NONE`.
    nodes: Vec<u32>,
}

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    New,
    /// In a component that is not complete, at this position of the stack.
    Active(u32),
    /// A fair accepting path starts here.
    Accepts,
    /// None does. The number is the rank of the rule `all_paths`.
    Rejects(u32),
}

struct Node {
    layer: u32,
    state: u32,
    status: Status,
    edges: Range<u32>,
}

/// A component on the search path, as in Couvreur's algorithm.
struct Root {
    position: u32,
    meets: u64,
    /// The constraints that the edge into it meets.
    entry: u64,
}

pub(crate) struct Product<'a> {
    tableau: Tableau<'a>,
    fairness: &'a [NodeId],
    /// The number of constraints on the model's steps, and of all constraints.
    on_steps: u32,
    constraints: u32,
    /// Whether to stop at the first fair cycle. Going on costs more, and gives shorter lassos.
    is_hasty: bool,
    layers: Vec<Layer>,
    numbers: HashMap<Obligations, u32>,
    nodes: Vec<Node>,
    targets: Vec<u32>,
    meets: Vec<u64>,
    slots: usize,
}

impl<'a> Product<'a> {
    pub fn new(
        question: &'a Question,
        path: NodeId,
        on_steps: usize,
        is_hasty: bool,
    ) -> Result<Self, Stop> {
        let tableau = Tableau::new(question.normal(), path)?;
        let constraints = on_steps + question.fairness().len() + tableau.eventualities().len();
        if constraints > 64 {
            return Err(Stop::Limit("more than 64 fairness constraints and untils".to_owned()));
        }
        let start = tableau.start();
        let mut product = Product {
            tableau,
            fairness: question.fairness(),
            on_steps: on_steps as u32,
            constraints: constraints as u32,
            is_hasty,
            layers: Vec::new(),
            numbers: HashMap::new(),
            nodes: Vec::new(),
            targets: Vec::new(),
            meets: Vec::new(),
            slots: 0,
        };
        product.layer(start);
        Ok(product)
    }

    pub fn bytes(&self) -> usize {
        48 * self.nodes.len() + 24 * self.targets.len() + 8 * self.slots
    }

    fn all(&self) -> u64 {
        u64::MAX.checked_shr(64 - self.constraints).unwrap_or(0)
    }

    fn layer(&mut self, obligations: Obligations) -> u32 {
        *self.numbers.entry(obligations).or_insert_with_key(|obligations| {
            self.layers.push(Layer {
                obligations: obligations.clone(),
                moves: None,
                wanted: Vec::new(),
                nodes: Vec::new(),
            });
            self.layers.len() as u32 - 1
        })
    }

    fn node(&mut self, layer: u32, state: u32) -> u32 {
        let nodes = &mut self.layers[layer as usize].nodes;
        if nodes.len() <= state as usize {
            self.slots += state as usize + 1 - nodes.len();
            nodes.resize(state as usize + 1, NONE);
        }
        if nodes[state as usize] == NONE {
            nodes[state as usize] = self.nodes.len() as u32;
            self.nodes.push(Node { layer, state, status: Status::New, edges: NONE..NONE });
        }
        nodes[state as usize]
    }

    fn moves(&mut self, layer: u32) -> Result<&[Move], Stop> {
        if self.layers[layer as usize].moves.is_none() {
            let shift = self.on_steps + self.fairness.len() as u32;
            let mut moves = Vec::new();
            for step in self.tableau.moves(&self.layers[layer as usize].obligations)? {
                let meets = (!step.postponed).checked_shl(shift).unwrap_or(0) & self.all();
                let guard: Vec<NodeId> = step.guard.into_iter().collect();
                self.slots += 8 + guard.len();
                moves.push(Move { guard, target: self.layer(step.next), meets });
            }
            // Fewer obligations make a cycle easier to close, so those moves are tried first.
            let burden = |target: u32| self.layers[target as usize].obligations.future.len();
            moves.sort_by_key(|step| (burden(step.target), step.target, step.guard.len()));
            let best = moves.iter().min_by_key(|step| step.meets.count_zeros());
            self.layers[layer as usize].wanted = best.map_or(Vec::new(), |step| step.guard.clone());
            self.layers[layer as usize].moves = Some(moves);
        }
        Ok(self.layers[layer as usize].moves.as_deref().unwrap_or(&[]))
    }

    /// Gives a node one edge for each successor and each layer that an enabled move leads to.
    fn expand(
        &mut self,
        node: u32,
        ground: &mut dyn Ground,
        steps: &mut Vec<(u32, u64)>,
    ) -> Result<(), Stop> {
        let Node { layer, state, edges: Range { start: earlier, .. }, .. } =
            self.nodes[node as usize];
        // A hasty search that starts again does so in another order.
        if earlier != NONE && !self.is_hasty {
            return Ok(());
        }
        ground.proceed(self.bytes())?;
        let mut enabled: Vec<(u32, u64)> = Vec::new();
        for step in self.moves(layer)? {
            if refuted(step, state, ground)?.is_none() {
                match enabled.last_mut() {
                    Some((target, meets)) if *target == step.target => *meets |= step.meets,
                    _ => enabled.push((step.target, step.meets)),
                }
            }
        }
        if self.is_hasty && enabled.len() > 1 {
            // A search that puts an until off whenever it can would see the whole model first.
            enabled.sort_by_key(|&(_, meets)| meets.count_zeros());
            if ground.is_contrary() {
                enabled.reverse();
            }
        }
        let mut here = 0;
        if let Some(&(first, _)) = enabled.first() {
            for (index, &constraint) in (self.on_steps..).zip(self.fairness) {
                here |= u64::from(ground.holds(constraint, state)?) << index;
            }
            if self.is_hasty {
                self.moves(first)?;
            }
            ground.successors_towards(state, &self.layers[first as usize].wanted, steps)?;
        }
        if self.targets.len() + enabled.len() * steps.len() >= NONE as usize {
            return Err(Stop::Memory);
        }
        let start = if earlier == NONE { self.targets.len() } else { earlier as usize };
        let end = start + enabled.len() * steps.len();
        self.targets.resize(end.max(self.targets.len()), NONE);
        self.meets.resize(self.targets.len(), 0);
        let mut edge = start;
        for (target, meets) in enabled {
            for &(next, fair) in steps.iter() {
                self.targets[edge] = self.node(target, next);
                self.meets[edge] = meets | here | fair;
                edge += 1;
            }
        }
        self.nodes[node as usize].edges = start as u32..end as u32;
        Ok(())
    }

    fn edges(&self, node: u32) -> impl Iterator<Item = (u32, u64)> + '_ {
        let edges = self.nodes[node as usize].edges.clone();
        edges.map(|edge| (self.targets[edge as usize], self.meets[edge as usize]))
    }

    /// Whether a fair path from `state` satisfies the formula. What is settled stays so, even if
    /// the search is stopped.
    pub fn solve(&mut self, state: u32, ground: &mut dyn Ground) -> Result<bool, Stop> {
        let start = self.node(0, state);
        if self.nodes[start as usize].status == Status::New {
            let mut active = Vec::new();
            let outcome = self.search(start, ground, &mut active);
            // A search ends with active nodes only if they all lead to a fair cycle, or if it stops.
            let status = if outcome.is_ok() { Status::Accepts } else { Status::New };
            active.into_iter().for_each(|node| self.nodes[node as usize].status = status);
            outcome?;
        }
        Ok(self.nodes[start as usize].status == Status::Accepts)
    }

    fn search(
        &mut self,
        start: u32,
        ground: &mut dyn Ground,
        active: &mut Vec<u32>,
    ) -> Result<(), Stop> {
        let mut path: Vec<(u32, Range<u32>)> = Vec::new();
        let (mut roots, mut steps) = (Vec::<Root>::new(), Vec::new());
        let mut entering = Some((start, 0));
        loop {
            if let Some((node, entry)) = entering.take() {
                self.expand(node, ground, &mut steps)?;
                self.nodes[node as usize].status = Status::Active(active.len() as u32);
                roots.push(Root { position: active.len() as u32, meets: 0, entry });
                active.push(node);
                path.push((node, self.nodes[node as usize].edges.clone()));
                // Edges that close a cycle come first, so that the first lasso ends the search.
                for (target, meets) in self.edges(node) {
                    let is_found = match self.nodes[target as usize].status {
                        Status::Active(position) => {
                            merge(&mut roots, position, meets) == self.all()
                        }
                        status => status == Status::Accepts,
                    };
                    if is_found && self.is_hasty {
                        return Ok(());
                    }
                }
            }
            let Some((node, edges)) = path.last_mut() else { return Ok(()) };
            if let Some(edge) = edges.next() {
                let (target, meets) = (self.targets[edge as usize], self.meets[edge as usize]);
                match self.nodes[target as usize].status {
                    Status::New => entering = Some((target, meets)),
                    Status::Active(at)
                        if merge(&mut roots, at, meets) == self.all() && self.is_hasty =>
                    {
                        return Ok(());
                    }
                    _ => {}
                }
                continue;
            }
            let status = self.nodes[*node as usize].status;
            path.pop();
            if let Some(root) = roots.pop_if(|root| status == Status::Active(root.position)) {
                self.complete(&active[root.position as usize..])?;
                active.truncate(root.position as usize);
            }
        }
    }

    /// Settles a strongly connected component, all of whose exits are settled.
    fn complete(&mut self, component: &[u32]) -> Result<(), Stop> {
        let levels = self.constraints.max(1);
        let (mut inner, mut height, mut accepts) = (None, 0, false);
        for (target, meets) in component.iter().flat_map(|&node| self.edges(node)) {
            match self.nodes[target as usize].status {
                Status::Rejects(rank) => height = height.max(rank / levels + 1),
                Status::Accepts => accepts = true,
                _ => inner = Some(inner.unwrap_or(0) | meets),
            }
        }
        let status = if accepts || inner == Some(self.all()) {
            Status::Accepts
        } else {
            let missed = inner.unwrap_or(0).trailing_ones();
            let rank = height.checked_mul(levels).and_then(|rank| rank.checked_add(missed));
            Status::Rejects(rank.ok_or_else(|| Stop::Limit("a rank exceeds 32 bits".to_owned()))?)
        };
        component.iter().for_each(|&node| self.nodes[node as usize].status = status);
        Ok(())
    }
}

/// Joins the components that an edge back to `position` closes, and gives what they now meet.
fn merge(roots: &mut Vec<Root>, position: u32, mut meets: u64) -> u64 {
    while let Some(root) = roots.pop_if(|root| root.position > position) {
        meets |= root.meets | root.entry;
    }
    roots.last_mut().map_or(meets, |root| {
        root.meets |= meets;
        root.meets
    })
}

/// The first formula of a move's guard that is false.
fn refuted(step: &Move, state: u32, ground: &mut dyn Ground) -> Result<Option<NodeId>, Stop> {
    for &formula in &step.guard {
        if !ground.holds(formula, state)? {
            return Ok(Some(formula));
        }
    }
    Ok(None)
}
