//! Reads a proof whose sets are decision diagrams, one concrete state at a time.
//!
//! A state may have far too many successors to list, so each step is an image of that one state.

use std::cell::{Cell, RefCell};

use certl_certificate::symbolic::{Claim, SetId, SymbolicProof};
use certl_logic::{Nnf, NodeId};
use certl_model::Step;
use certl_model::circuit::{Circuit, Gate, Literal, PathAutomaton, Signal, Wire};
use certl_validator::symbolic::{Bdd, Claims, FALSE, Lemma, Part, TRUE};

use crate::evidence::{Evidence, FairHop, Hop, Place, State};
use crate::words::{bits, label};

/// A value for each bit of the circuit, and then for each bit of the automata.
type Point = Vec<bool>;

pub struct Symbolic<'a> {
    circuit: &'a Circuit,
    proof: &'a SymbolicProof,
    claims: RefCell<Claims<'a>>,
    lemmas: Vec<Lemma<'a>>,
    /// The chain that the last step went down, and the rank that it reached. Without it, each step
    /// of a long path would search the chain from its start.
    descent: Cell<(&'a [SetId], usize)>,
}

impl<'a> Symbolic<'a> {
    pub fn new(proof: &'a SymbolicProof, (claims, lemmas): (Claims<'a>, Vec<Lemma<'a>>)) -> Self {
        Symbolic {
            circuit: claims.system.circuit,
            proof,
            claims: RefCell::new(claims),
            lemmas,
            descent: Cell::default(),
        }
    }

    fn point(&self, state: &State, tableau: &[u32]) -> Point {
        let mut point = bits(self.circuit, state);
        point.extend(tableau.iter().map(|&bit| bit == 1));
        point.resize(self.proof.order.len(), false);
        point
    }

    fn state(&self, point: &Point) -> State {
        self.circuit.state(|bit| point[bit as usize])
    }

    fn place(&self, lemma: usize, point: &Point) -> Place {
        let automaton = point[self.circuit.bits() as usize..].iter().map(|&bit| u32::from(bit));
        Place { state: self.state(point), tableau: automaton.chain([lemma as u32]).collect() }
    }

    fn contains(&self, set: SetId, point: &Point) -> bool {
        self.proof.contains(set, |bit| point[bit as usize]) == Some(true)
    }

    fn set(&self, set: SetId) -> Option<Bdd> {
        self.claims.borrow().set(set).ok()
    }

    fn claimed(&self, formula: NodeId) -> Bdd {
        self.claims.borrow().claimed[formula.index()]
    }

    fn and(&self, a: Bdd, b: Bdd) -> Option<Bdd> {
        self.claims.borrow_mut().system.bdd.and(a, b).ok()
    }

    /// The diagram that fixes the first `count` bits, but for the inputs, on one side of a step.
    fn cube(&self, point: &Point, count: usize, side: u32) -> Option<Bdd> {
        let bdd = &mut self.claims.borrow_mut().system.bdd;
        let places = self.proof.order.iter().enumerate().rev();
        let mut fixed =
            places.filter(|&(_, &bit)| (bit as usize) < count && !self.circuit.is_input(bit));
        fixed.try_fold(TRUE, |cube, (place, &bit)| {
            let (low, high) = if point[bit as usize] { (FALSE, cube) } else { (cube, FALSE) };
            bdd.decide(2 * place as u32 + side, low, high).ok()
        })
    }

    /// The one state of the model that a point has, whatever the automata's bits.
    fn only_state(&self, point: &Point) -> Option<Bdd> {
        self.cube(point, self.circuit.bits() as usize, 0)
    }

    /// A member of a set, with false wherever there is a choice.
    fn pick(&self, set: Bdd) -> Option<Point> {
        let mut point = vec![false; self.proof.order.len()];
        for level in
            self.claims.borrow().system.bdd.path(set).0.into_iter().filter(|level| level % 2 == 0)
        {
            point[self.proof.order[level as usize / 2] as usize] = true;
        }
        (set != FALSE).then_some(point)
    }

    /// Up to `most` members of a set that differ in the model's state.
    fn members(&self, mut set: Bdd, most: usize) -> Option<Vec<Point>> {
        let mut members = Vec::new();
        while let Some(point) = self.pick(set).filter(|_| members.len() < most) {
            set = self.and(set, !self.only_state(&point)?)?;
            members.push(point);
        }
        Some(members)
    }

    fn successors(&self, point: &Point, conditions: &[Part]) -> Option<Bdd> {
        let here = self.cube(point, point.len(), 0)?;
        self.claims.borrow_mut().system.successors(here, conditions).ok()
    }

    /// Lets go of the diagrams of earlier questions.
    fn tidy(&self) {
        let claims = &mut *self.claims.borrow_mut();
        claims.system.bdd.release(claims.kept);
    }

    /// The label of a step between two points that also satisfies `condition`, and `from` with the
    /// inputs of that step. If the model has none, it is the self-loop of a deadlock.
    fn inputs(&self, from: &Point, to: &Point, condition: Literal) -> Option<(u32, Point)> {
        let count = self.circuit.bits() as usize;
        let mut steps = self.and(self.cube(from, count, 0)?, self.cube(to, count, 1)?)?;
        for &conjunct in self.circuit.transition().iter().chain([&condition]) {
            let conjunct = self.claims.borrow_mut().system.all(&[conjunct]).ok()?;
            steps = self.and(steps, conjunct)?;
        }
        let Some(point) = self.pick(steps) else { return Some((Step::STUTTER, from.clone())) };
        Some((label(self.circuit, &point), point))
    }

    fn hop(&self, from: &Point, to: &Point) -> Option<Hop> {
        Some(Hop { label: self.inputs(from, to, Literal::TRUE)?.0, state: self.state(to) })
    }

    /// A rank at which a point is new in a chain.
    fn rank_in(&self, chain: &[SetId], point: &Point) -> Option<usize> {
        let (last, reached) = self.descent.get();
        let is_member = |rank: &usize| self.contains(chain[*rank], point);
        match std::ptr::eq(chain, last) && reached > 0 && is_member(&reached) {
            true => (0..=reached).rev().take_while(is_member).last(),
            false => (0..chain.len()).find(is_member),
        }
    }

    /// A successor in the set before the one of `rank`.
    fn below(
        &self,
        chain: &'a [SetId],
        rank: usize,
        point: &Point,
        conditions: &[Part],
    ) -> Option<Point> {
        let lower = rank.checked_sub(1)?;
        self.descent.set((chain, lower));
        self.pick(self.and(self.successors(point, conditions)?, self.set(chain[lower])?)?)
    }

    fn chains(&self, until: NodeId) -> impl Iterator<Item = &'a [SetId]> {
        self.lemmas.iter().filter_map(move |lemma| match lemma.claim {
            Claim::Chain(chain) if lemma.formula == until => Some(&chain[..]),
            _ => None,
        })
    }

    /// The chain in which a point has its lowest rank, and that rank.
    fn best_chain(&self, until: NodeId, point: &Point) -> Option<(&'a [SetId], usize)> {
        self.chains(until)
            .filter_map(|chain| Some((chain, self.rank_in(chain, point)?)))
            .min_by_key(|found| found.1)
    }

    /// The state formulas in the path formula of `E` that are claimed for a state.
    fn guard(&self, formula: NodeId, state: &State) -> Vec<NodeId> {
        let normal = self.claims.borrow().question.normal();
        let Nnf::E(path) = normal.node(formula) else { return Vec::new() };
        let leaf = |gate: &Gate<Signal>| {
            if let Gate::Source(Signal::Leaf(leaf)) = *gate { Some(leaf) } else { None }
        };
        PathAutomaton::new(normal, path)
            .gates
            .all()
            .iter()
            .filter_map(leaf)
            .filter(|&leaf| self.claims(leaf, state))
            .collect()
    }
}

impl Evidence for Symbolic<'_> {
    fn start(&self, formula: NodeId, until: Option<NodeId>) -> Option<State> {
        let initial = self.claims.borrow().initial;
        let claimed = self.and(initial, self.claimed(formula))?;
        let nearest = |chain: &[SetId]| {
            chain.iter().enumerate().find_map(|(rank, &set)| {
                Some((rank, self.pick(self.and(claimed, self.set(set)?)?)?))
            })
        };
        let best = until.and_then(|until| self.chains(until).filter_map(nearest).min());
        Some(self.state(&best.map(|(_, point)| point).or_else(|| self.pick(claimed))?))
    }

    fn initial(&self, most: usize) -> Option<Vec<State>> {
        let initial = self.claims.borrow().initial;
        Some(self.members(initial, most)?.iter().map(|point| self.state(point)).collect())
    }

    fn hops(&self, state: &State, most: usize) -> Option<Vec<Hop>> {
        self.tidy();
        let from = self.point(state, &[]);
        self.members(self.successors(&from, &[])?, most)?
            .iter()
            .map(|to| self.hop(&from, to))
            .collect()
    }

    fn claims(&self, formula: NodeId, state: &State) -> bool {
        let here = self.only_state(&self.point(state, &[]));
        here.and_then(|here| self.and(here, self.claimed(formula)))
            .is_some_and(|both| both != FALSE)
    }

    fn rank(&self, until: NodeId, state: &State) -> Option<u32> {
        Some(self.best_chain(until, &self.point(state, &[]))?.1 as u32)
    }

    fn step_into(&self, formula: NodeId, state: &State, earlier: &[&State]) -> Option<Hop> {
        self.tidy();
        let from = self.point(state, &[]);
        let options = self.and(self.successors(&from, &[])?, self.claimed(formula))?;
        let is_option = |point: &Point| {
            self.only_state(point)
                .and_then(|only| self.and(only, options))
                .is_some_and(|both| both != FALSE)
        };
        let back = earlier.iter().map(|state| self.point(state, &[])).find(is_option);
        self.hop(&from, &back.or_else(|| self.pick(options))?)
    }

    fn step_down(&self, until: NodeId, state: &State) -> Option<Hop> {
        self.tidy();
        let from = self.point(state, &[]);
        let (chain, rank) = self.best_chain(until, &from)?;
        self.hop(&from, &self.below(chain, rank, &from, &[])?)
    }

    fn fair_start(&self, formula: NodeId, state: &State) -> Option<Place> {
        let here = self.only_state(&self.point(state, &[]))?;
        self.lemmas.iter().enumerate().find_map(|(index, lemma)| match lemma.claim {
            Claim::Fair { invariant, .. } if lemma.formula == formula => {
                let starts =
                    self.and(self.and(here, lemma.product.start)?, self.set(*invariant)?)?;
                Some(self.place(index, &self.pick(starts)?))
            }
            _ => None,
        })
    }

    fn fair_step(&self, formula: NodeId, place: &Place, constraint: usize) -> Option<FairHop> {
        self.tidy();
        let (&lemma, automaton) = place.tableau.split_last()?;
        let Lemma { claim: Claim::Fair { invariant, chains }, product, .. } =
            &self.lemmas[lemma as usize]
        else {
            return None;
        };
        let (from, chain) = (self.point(&place.state, automaton), &chains[constraint]);
        let (to, condition) = match self.rank_in(chain, &from)? {
            0 => {
                let meeting =
                    [&product.constraints[constraint..=constraint], &product.links].concat();
                let options = self.and(self.successors(&from, &meeting)?, self.set(*invariant)?)?;
                // Staying put, where that is allowed, makes the shortest loop.
                let staying = self.and(options, self.cube(&from, from.len(), 0)?)?;
                (
                    self.pick(staying).or_else(|| self.pick(options))?,
                    self.circuit.fairness().get(constraint).copied(),
                )
            }
            rank => (self.below(chain, rank, &from, &product.links)?, None),
        };
        let (label, with_inputs) = self.inputs(&from, &to, condition.unwrap_or(Literal::TRUE))?;
        // The circuit's constraints may read the inputs, and the others read the point alone.
        let gates = self
            .circuit
            .gates()
            .evaluate(|wire| matches!(wire, Wire::Now(bit) if with_inputs[bit as usize]));
        let mut meets: Vec<bool> =
            self.circuit.fairness().iter().map(|own| own.value(&gates)).collect();
        for other in &product.constraints[meets.len()..] {
            meets.push(self.successors(&from, std::slice::from_ref(other))? != FALSE);
        }
        let arrives = meets[constraint] && self.contains(*invariant, &to);
        Some(FairHop {
            label,
            place: self.place(lemma as usize, &to),
            meets,
            arrives,
            guard: self.guard(formula, &place.state),
        })
    }
}
