//! The paths of a circuit on which a formula holds, as clauses that grow by one step at a time.
//!
//! Each subformula has a variable at each position that *demands* it there. A demand that reaches
//! into the future makes a *promise*, which becomes a demand of the next position. A path may end
//! where nothing is promised. It may also close a loop, by coming back to the state and the demands
//! of an earlier position, if it has met each fairness constraint and each until since then. All
//! quantifiers are taken to mean this one path.

use certl_logic::{Nnf, NodeId};
use certl_model::Question;
use certl_model::circuit::Circuit;
use rustc_hash::FxHashMap;

use super::clauses::Template;
use super::sat::{Lit, Sat};
use crate::options::Stop;
use crate::schedule::Budget;

/// The loop of a lasso.
struct Loop {
    /// The state and the demands of the position at which it starts.
    start: Vec<Lit>,
    /// Whether it has started by now, and for each constraint whether a step of it has met that.
    has_started: Lit,
    has_met: Vec<Lit>,
}

pub struct Unrolling<'a> {
    pub formula: NodeId,
    question: &'a Question,
    circuit: &'a Circuit,
    step: &'a Template,
    /// The subformulas, operands first, and the position of each in that list.
    parts: Vec<NodeId>,
    positions: FxHashMap<NodeId, usize>,
    /// Its outputs are the atoms of the literals among the parts, in their order.
    atoms: Template,
    /// Whether a part has `E`, and so needs a fair path.
    is_fair: bool,
    sat: Sat,
    scratch: Vec<Lit>,
    frames: Vec<Vec<Lit>>,
    /// Of the last position: the demands by part, and each promise with what it demands next.
    demands: Vec<Lit>,
    promises: Vec<(Lit, NodeId)>,
    /// `None` if no part needs an infinite path.
    lasso: Option<Loop>,
    /// That the path ends at the last position, or closes its loop there.
    is_complete: Lit,
}

impl<'a> Unrolling<'a> {
    /// The paths of one state.
    pub fn new(
        question: &'a Question,
        formula: NodeId,
        initial: &Template,
        step: &'a Template,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let circuit = question.model().circuit().ok_or(Stop::Unsuited)?;
        let normal = question.normal();
        let parts = normal.subformulas(question.fairness().iter().copied().chain([formula]));
        let nodes = || parts.iter().map(|&part| normal.node(part));
        let atoms = nodes().filter_map(|node| match node {
            Nnf::Atom(atom) | Nnf::NotAtom(atom) => {
                Some(circuit.atom(&normal.atoms()[atom.index()]))
            }
            _ => None,
        });
        let atoms: Vec<_> = atoms.collect::<Option<_>>().ok_or(Stop::Unsuited)?;
        let is_fair = nodes().any(|node| matches!(node, Nnf::E(_)));
        let is_infinite = is_fair || nodes().any(|node| matches!(node, Nnf::ER(..)));
        let sat = Sat::new(budget);
        let mut this = Unrolling {
            formula,
            question,
            circuit,
            step,
            positions: parts.iter().copied().zip(0..).collect(),
            parts,
            atoms: Template::new(circuit, &[], &atoms, budget)?,
            is_fair,
            is_complete: sat.truth,
            sat,
            scratch: Vec::new(),
            frames: Vec::new(),
            demands: Vec::new(),
            promises: Vec::new(),
            lasso: None,
        };
        let frame = this.fresh(circuit.bits() as usize);
        initial.copy(&mut this.sat, [&frame, &frame], &mut this.scratch)?;
        this.add_position(frame)?;
        this.sat.add([this.demand(formula)]);
        if is_infinite {
            let start = this.fresh(this.configuration().len());
            this.lasso = Some(Loop { start, has_started: !this.sat.truth, has_met: Vec::new() });
        }
        this.complete_here();
        Ok(this)
    }

    pub fn bytes(&self) -> usize {
        self.sat.bytes()
            + size_of::<Lit>() * (self.scratch.len() + self.frames.len() * self.frames[0].len())
    }

    /// Searches for about so much work, and gives the frames of a path if it finds one.
    pub fn advance(&mut self, work: u64) -> Result<Option<Vec<Vec<bool>>>, Stop> {
        let end = self.sat.work() + work;
        while self.sat.work() < end {
            match self.sat.solve(self.is_complete)? {
                None => {}
                Some(true) => {
                    let values =
                        |frame: &Vec<Lit>| frame.iter().map(|&bit| self.sat.value(bit)).collect();
                    return Ok(Some(self.frames.iter().map(values).collect()));
                }
                Some(false) if self.sat.is_contradictory() => return Err(Stop::Unsuited),
                Some(false) => self.add_step()?,
            }
        }
        Ok(None)
    }

    fn fresh(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.sat.fresh()).collect()
    }

    fn demand(&self, formula: NodeId) -> Lit {
        self.demands[self.positions[&formula]]
    }

    /// The state and the demands of the last position.
    fn configuration(&self) -> Vec<Lit> {
        let frame = (0..).zip(&self.frames[self.frames.len() - 1]);
        let state = frame.filter(|(bit, _)| !self.circuit.is_input(*bit)).map(|(_, &value)| value);
        state.chain(self.demands.iter().copied()).collect()
    }

    fn add_step(&mut self) -> Result<(), Stop> {
        self.sat.add([!self.is_complete]);
        let next = self.fresh(self.circuit.bits() as usize);
        let now = &self.frames[self.frames.len() - 1];
        let on_steps = self.step.copy(&mut self.sat, [now, &next], &mut self.scratch)?;
        if let Some(lasso) = self.lasso.take() {
            self.lasso = Some(self.go_round(lasso, on_steps));
        }
        self.add_position(next)?;
        self.complete_here();
        Ok(())
    }

    /// The loop after one more step, which meets the circuit's constraints as given.
    fn go_round(&mut self, Loop { start, has_started, has_met }: Loop, on_steps: Vec<Lit>) -> Loop {
        // Each constraint is a clause.
        let mut constraints: Vec<Vec<Lit>> = Vec::new();
        if self.is_fair {
            let on_states = self.question.fairness().iter().map(|&formula| self.demand(formula));
            constraints.extend(on_steps.into_iter().chain(on_states).map(|meets| vec![meets]));
        }
        for &part in &self.parts {
            if let Nnf::EU(_, goal) | Nnf::U(_, goal) = self.question.normal().node(part) {
                constraints.push(vec![!self.demand(part), self.demand(goal)]);
            }
        }
        let (starts_here, is_inside) = (self.is_at(&start), self.sat.fresh());
        self.sat.add([!is_inside, has_started, starts_here]);
        let now_met = self.fresh(constraints.len());
        for (at, (clause, &is_met)) in constraints.into_iter().zip(&now_met).enumerate() {
            let earlier = has_met.get(at).copied().unwrap_or(!self.sat.truth);
            self.sat.add([!is_met, earlier, is_inside]);
            self.sat.add(clause.into_iter().chain([!is_met, earlier]));
        }
        Loop { start, has_started: is_inside, has_met: now_met }
    }

    /// A literal that implies that the last position has this configuration.
    fn is_at(&mut self, configuration: &[Lit]) -> Lit {
        let is_at = self.sat.fresh();
        for (own, &other) in self.configuration().into_iter().zip(configuration) {
            self.sat.add([!is_at, !own, other]);
            self.sat.add([!is_at, own, !other]);
        }
        is_at
    }

    fn complete_here(&mut self) {
        let conditions = match self.lasso.take() {
            None => self.promises.iter().map(|promise| !promise.0).collect(),
            Some(lasso) => {
                let ends = [self.is_at(&lasso.start), lasso.has_started];
                [&self.lasso.insert(lasso).has_met[..], &ends].concat()
            }
        };
        self.is_complete = self.sat.fresh();
        conditions.into_iter().for_each(|condition| self.sat.add([!self.is_complete, condition]));
    }

    /// Adds a position with its demands, and what each of those asks of the state and of the others.
    fn add_position(&mut self, frame: Vec<Lit>) -> Result<(), Stop> {
        let atoms = self.atoms.copy(&mut self.sat, [&frame, &frame], &mut self.scratch)?;
        let mut atoms = atoms.into_iter();
        self.frames.push(frame);
        let demands = self.fresh(self.parts.len());
        let earlier = std::mem::replace(&mut self.demands, demands);
        for (promise, formula) in std::mem::take(&mut self.promises) {
            self.sat.add([!promise, self.demand(formula)]);
        }
        let truth = self.sat.truth;
        for (&part, &demand) in self.parts.iter().zip(&self.demands) {
            let node = self.question.normal().node(part);
            let now = |formula| self.demands[self.positions[&formula]];
            let before =
                |formula, at_first| *earlier.get(self.positions[&formula]).unwrap_or(&at_first);
            let mut promise = |formula| self.promises.push_mut((self.sat.fresh(), formula)).0;
            let clauses = match node {
                Nnf::True => vec![],
                Nnf::Atom(_) => vec![atoms.next().into_iter().collect()],
                Nnf::NotAtom(_) => vec![atoms.next().into_iter().map(|atom| !atom).collect()],
                Nnf::And(a, b) => vec![vec![now(a)], vec![now(b)]],
                Nnf::Or(a, b) => vec![vec![now(a), now(b)]],
                Nnf::E(path) => vec![vec![now(path)]],
                Nnf::EX(a) | Nnf::X(a) => vec![vec![promise(a)]],
                Nnf::EU(a, b) | Nnf::U(a, b) => {
                    vec![vec![now(b), now(a)], vec![now(b), promise(part)]]
                }
                Nnf::ER(a, b) | Nnf::R(a, b) => vec![vec![now(b)], vec![now(a), promise(part)]],
                Nnf::Y(a) => vec![vec![before(a, !truth)]],
                Nnf::Z(a) => vec![vec![before(a, truth)]],
                Nnf::S(a, b) => vec![vec![now(b), now(a)], vec![now(b), before(part, !truth)]],
                Nnf::T(a, b) => vec![vec![now(b)], vec![now(a), before(part, truth)]],
                _ => vec![vec![]],
            };
            clauses
                .into_iter()
                .for_each(|clause| self.sat.add(clause.into_iter().chain([!demand])));
        }
        Ok(())
    }
}
