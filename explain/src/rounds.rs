//! The rounds of CTL's fixpoints on a small model.

use std::collections::HashMap;

use certl_logic::{Binary, Node, Paths, Unary};
use certl_model::{Error, Model, Question, Steps};

use crate::evidence::State;
use crate::present::holds_at_sight;

/// The most states that are labelled round by round.
pub const MAX_STATES: usize = 200;

/// For each state, whether it is a member.
pub type Set = Vec<bool>;

pub struct SmallModel {
    pub states: Vec<State>,
    /// For each state, its successors, each with the fairness constraints that the step meets.
    steps: Vec<Vec<(usize, Vec<bool>)>>,
    constraints: usize,
}

fn not(set: &Set) -> Set {
    set.iter().map(|member| !member).collect()
}

fn and(a: &Set, b: &Set) -> Set {
    a.iter().zip(b).map(|(a, b)| a & b).collect()
}

fn or(a: &Set, b: &Set) -> Set {
    a.iter().zip(b).map(|(a, b)| a | b).collect()
}

/// The first set, and what `next` makes of each, until that changes nothing.
fn iterate(first: Set, next: impl Fn(&Set) -> Set) -> Vec<Set> {
    std::iter::successors(Some(first), |set| Some(next(set)).filter(|new| new != set)).collect()
}

fn last(mut rounds: Vec<Set>) -> Set {
    rounds.pop().expect("there is a round 0")
}

impl SmallModel {
    /// The states and steps, unless there are too many.
    pub fn new(question: &Question) -> Result<Option<SmallModel>, Error> {
        let semantics = question.semantics()?;
        let mut states = match question.model() {
            Model::Kripke(kripke) => {
                kripke.states().take(MAX_STATES + 1).map(|state| vec![state.0]).collect()
            }
            _ => semantics.initial().map_err(|limit| Error::new(limit.0))?,
        };
        let mut numbers: HashMap<State, usize> = states.iter().cloned().zip(0..).collect();
        let (mut all, mut steps) = (Vec::new(), Steps::default());
        while let Some(state) = states.get(all.len()).cloned() {
            if states.len() > MAX_STATES {
                return Ok(None);
            }
            semantics.steps(&state, &mut steps).map_err(|limit| Error::new(limit.0))?;
            let here = question.fairness().iter();
            let here: Vec<bool> =
                here.map(|&f| holds_at_sight(question.normal(), &*semantics, f, &state)).collect();
            let mut successors = Vec::new();
            for step in steps.iter() {
                let next = *numbers.entry(step.apply(&state)).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() - 1
                });
                let own = (0..semantics.constraints()).map(|bit| step.fair >> bit & 1 == 1);
                successors.push((next, own.chain(here.iter().copied()).collect()));
            }
            all.push(successors);
        }
        let constraints = semantics.constraints() + question.fairness().len();
        Ok(Some(SmallModel { states, steps: all, constraints }))
    }

    /// The rounds of a fixpoint, given the sets of its operands; none for another operator. Those of
    /// `A` are the complements of the rounds of its dual.
    pub fn rounds(&self, node: &Node, sets: &[Set], paths: Paths) -> Vec<Set> {
        let (all, none) = (&vec![true; self.states.len()], &vec![false; self.states.len()]);
        let operands: Vec<&Set> = node.operands().map(|operand| &sets[operand.index()]).collect();
        let dual = |rounds: Vec<Set>| rounds.iter().map(not).collect();
        match (node, &operands[..]) {
            (Node::Unary(Unary::EF, _), [b]) => self.until(all, b, paths),
            (Node::Unary(Unary::EG, _), [b]) => self.release(none, b, paths),
            (Node::Unary(Unary::AF, _), [b]) => dual(self.release(none, &not(b), paths)),
            (Node::Unary(Unary::AG, _), [b]) => dual(self.until(all, &not(b), paths)),
            (Node::Binary(Binary::EU, ..), [a, b]) => self.until(a, b, paths),
            (Node::Binary(Binary::ER, ..), [a, b]) => self.release(a, b, paths),
            (Node::Binary(Binary::EW, ..), [a, b]) => self.release(b, &or(a, b), paths),
            (Node::Binary(Binary::AU, ..), [a, b]) => dual(self.release(&not(a), &not(b), paths)),
            (Node::Binary(Binary::AR, ..), [a, b]) => dual(self.until(&not(a), &not(b), paths)),
            (Node::Binary(Binary::AW, ..), [a, b]) => {
                dual(self.until(&not(b), &not(&or(a, b)), paths))
            }
            _ => Vec::new(),
        }
    }

    /// The states with a step into a set that meets a constraint, or with any step into it.
    fn before(&self, set: &Set, constraint: Option<usize>) -> Set {
        let leads_in =
            |(next, meets): &(usize, Vec<bool>)| set[*next] && constraint.is_none_or(|c| meets[c]);
        self.steps.iter().map(|steps| steps.iter().any(leads_in)).collect()
    }

    /// The least `Z` that is `goal | hold & EX Z`, where the goal must have a path that counts.
    fn until(&self, hold: &Set, goal: &Set, paths: Paths) -> Vec<Set> {
        let goal = and(goal, &self.counting(paths));
        iterate(vec![false; hold.len()], |set| or(&goal, &and(hold, &self.before(set, None))))
    }

    /// The greatest `Z` that is `hold & (end | EX Z)`. With fairness, `EX Z` becomes a way to meet
    /// each constraint and come back to `Z`, as Emerson and Lei have it.
    fn release(&self, end: &Set, hold: &Set, paths: Paths) -> Vec<Set> {
        let all = vec![true; hold.len()];
        if paths == Paths::Maximal {
            let ends = or(end, &not(&self.before(&all, None)));
            return iterate(all, |set| and(hold, &or(&ends, &self.before(set, None))));
        }
        let released = last(self.until(hold, &and(end, hold), paths));
        self.for_ever(hold).iter().map(|set| or(set, &released)).collect()
    }

    fn for_ever(&self, hold: &Set) -> Vec<Set> {
        iterate(vec![true; hold.len()], |set| {
            let meeting = |constraint| {
                last(self.until(
                    hold,
                    &and(hold, &self.before(set, Some(constraint))),
                    Paths::Maximal,
                ))
            };
            (0..self.constraints)
                .fold(and(hold, &self.before(set, None)), |set, c| and(&set, &meeting(c)))
        })
    }

    /// The states from which some path counts.
    fn counting(&self, paths: Paths) -> Set {
        let all = vec![true; self.states.len()];
        if paths == Paths::Maximal { all } else { last(self.for_ever(&all)) }
    }
}
