//! A model as a list of its reachable states and steps.

use std::collections::HashMap;
use std::hash::Hash;

/// What a state with no successor means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Mode {
    /// It is an error.
    Refuse,
    /// It has a step to itself.
    Loop,
    /// A path ends there.
    Stop,
    /// No path leads through it.
    Prune,
}

/// Why a model has no meaning, or none that the interpreter will work out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// It breaks a rule of its language, so certl must refuse it.
    Invalid,
    TooLarge,
}

/// The most states and steps that are listed.
const MAX_STATES: usize = 120;
const MAX_STEPS: usize = 600;

/// The steps from a state, each with the state that it leads to.
type Successors<M> = Vec<(<M as Meaning>::Input, <M as Meaning>::State)>;

/// What a kind of model says of itself.
pub(super) trait Meaning {
    type State: Clone + Eq + Hash;
    /// What a step has besides its two states.
    type Input: Clone;
    type Atom;

    fn initial(&self) -> Result<Vec<Self::State>, Fault>;

    fn steps(&self, state: &Self::State) -> Result<Successors<Self>, Fault>;

    /// The input of the self-loop that a deadlock gets.
    fn idle(&self) -> Self::Input;

    /// Whether an atom reads the input or the state after a step.
    fn is_about_steps(&self, _atom: &Self::Atom) -> bool {
        false
    }

    /// Whether an atom holds at the start of a step.
    fn holds(
        &self,
        atom: &Self::Atom,
        state: &Self::State,
        input: &Self::Input,
        next: &Self::State,
    ) -> Result<bool, Fault>;
}

pub(super) struct Step<Input> {
    pub from: usize,
    pub input: Input,
    pub to: usize,
}

pub(super) struct System<'a, M: Meaning> {
    pub meaning: &'a M,
    pub states: Vec<M::State>,
    /// So many of the first states are initial.
    pub initial: usize,
    pub steps: Vec<Step<M::Input>>,
    /// The states that have no step in the model itself.
    pub deadlocks: Vec<usize>,
}

impl<'a, M: Meaning> System<'a, M> {
    pub fn explore(meaning: &'a M, mode: Mode) -> Result<Self, Fault> {
        let mut states = meaning.initial()?;
        let initial = states.len();
        let mut numbers: HashMap<M::State, usize> = states.iter().cloned().zip(0..).collect();
        let (mut steps, mut deadlocks) = (Vec::new(), Vec::new());
        let mut from = 0;
        while let Some(state) = states.get(from).cloned() {
            if states.len() > MAX_STATES || steps.len() > MAX_STEPS {
                return Err(Fault::TooLarge);
            }
            let mut successors = meaning.steps(&state)?;
            if successors.is_empty() {
                deadlocks.push(from);
                if mode == Mode::Loop {
                    successors.push((meaning.idle(), state));
                }
            }
            for (input, next) in successors {
                let to = *numbers.entry(next).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() - 1
                });
                steps.push(Step { from, input, to });
            }
            from += 1;
        }
        Ok(System { meaning, states, initial, steps, deadlocks })
    }

    /// For each step, whether an atom holds at its start.
    pub fn on_steps(&self, atom: &M::Atom) -> Result<Vec<bool>, Fault> {
        let holds = |step: &Step<M::Input>| {
            self.meaning.holds(atom, &self.states[step.from], &step.input, &self.states[step.to])
        };
        self.steps.iter().map(holds).collect()
    }

    /// For each state, whether an atom that is not about steps holds there.
    pub fn in_states(&self, atom: &M::Atom) -> Result<Vec<bool>, Fault> {
        let idle = self.meaning.idle();
        self.states.iter().map(|state| self.meaning.holds(atom, state, &idle, state)).collect()
    }
}
