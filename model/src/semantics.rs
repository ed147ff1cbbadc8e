//! What a model means, one state at a time.

use certl_logic::AtomId;

/// The model goes beyond a stated limit at some state.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Limit(pub String);

/// A variable's value after a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    /// The position in the state.
    pub variable: u32,
    /// The new value.
    pub value: u32,
}

/// A step from a state to a successor.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    /// Which step of the model this is, such as the number of a net's transition.
    pub label: u32,
    /// A bit for each of the model's own fairness constraints that this step meets.
    pub fair: u64,
    /// The successor has these values, and otherwise those of the state.
    pub changes: &'a [Change],
}

impl Step<'_> {
    /// The label of the self-loop that `--deadlocks loop` gives a deadlock.
    pub const STUTTER: u32 = u32::MAX;

    /// The successor of `state`.
    pub fn apply(&self, state: &[u32]) -> Vec<u32> {
        let mut successor = state.to_vec();
        for change in self.changes {
            successor[change.variable as usize] = change.value;
        }
        successor
    }
}

/// The steps from one state. The buffer is meant to be used again.
#[derive(Clone, Debug, Default)]
pub struct Steps {
    /// The label, the fairness bits and the end of the changes.
    steps: Vec<(u32, u64, usize)>,
    changes: Vec<Change>,
}

impl Steps {
    /// Removes all steps.
    #[inline]
    pub fn clear(&mut self) {
        self.steps.clear();
        self.changes.clear();
    }

    /// Adds a change to the step that the next [`Steps::push`] completes.
    #[inline]
    pub fn change(&mut self, variable: u32, value: u32) {
        self.changes.push(Change { variable, value });
    }

    /// Completes a step.
    #[inline]
    pub fn push(&mut self, label: u32, fair: u64) {
        self.steps.push((label, fair, self.changes.len()));
    }

    /// The number of steps.
    #[inline]
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// Whether the state is a deadlock.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// The steps, in the order in which they were added.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Step<'_>> {
        let mut start = 0;
        self.steps.iter().map(move |&(label, fair, end)| {
            let changes = &self.changes[std::mem::replace(&mut start, end)..end];
            Step { label, fair, changes }
        })
    }
}

/// A model with the atoms of a question. A state has one number for each variable.
pub trait Semantics: Send + Sync {
    /// The largest value of each variable. The other methods take only states within these bounds.
    fn bounds(&self) -> Vec<u32>;

    /// The initial states.
    fn initial(&self) -> Result<Vec<Vec<u32>>, Limit>;

    /// Replaces the contents of `steps` with all steps from `state`.
    fn steps(&self, state: &[u32], steps: &mut Steps) -> Result<(), Limit>;

    /// [`Semantics::initial`], or `None` if that takes more effort than this. A unit of effort is a
    /// look at a gate or a number. A search uses this to keep to its limits.
    fn initial_within(&self, _effort: u64) -> Result<Option<Vec<Vec<u32>>>, Limit> {
        self.initial().map(Some)
    }

    /// [`Semantics::steps`] and the effort that it took, or `None` if it takes more than this.
    fn steps_within(
        &self,
        state: &[u32],
        steps: &mut Steps,
        _effort: u64,
    ) -> Result<Option<u64>, Limit> {
        self.steps(state, steps).map(|()| Some(0))
    }

    /// Visits all steps from some states, each with its state's position in the list. The steps of
    /// one state come in the order of [`Semantics::steps`].
    fn each_step(
        &self,
        states: &[&[u32]],
        visit: &mut dyn FnMut(usize, Step),
    ) -> Result<(), Limit> {
        let mut steps = Steps::default();
        for (at, state) in states.iter().enumerate() {
            self.steps(state, &mut steps)?;
            steps.iter().for_each(|step| visit(at, step));
        }
        Ok(())
    }

    /// Whether an atom of the question holds in `state`.
    fn holds(&self, atom: AtomId, state: &[u32]) -> bool;

    /// How many fairness constraints the model puts on its steps: at most 64.
    fn constraints(&self) -> usize {
        0
    }

    /// The model's own constraints that the self-loop of a deadlock meets.
    fn stutter(&self, _state: &[u32]) -> u64 {
        0
    }

    /// Replaces the contents of `steps` with the one step that `--deadlocks loop` gives a deadlock.
    /// Its label is [`Step::STUTTER`]. It changes nothing but what a state records of the last step.
    fn self_loop(&self, state: &[u32], steps: &mut Steps) -> Result<(), Limit> {
        steps.clear();
        steps.push(Step::STUTTER, self.stutter(state));
        Ok(())
    }

    /// A state in the model's own terms.
    fn state_name(&self, state: &[u32]) -> String;

    /// A step's name, if the model has one for it.
    fn step_name(&self, _label: u32) -> Option<String> {
        None
    }
}

/// A model in which each deadlock has a self-loop.
pub(crate) struct Looping<'a>(pub Box<dyn Semantics + 'a>);

impl Semantics for Looping<'_> {
    fn bounds(&self) -> Vec<u32> {
        self.0.bounds()
    }

    fn initial(&self) -> Result<Vec<Vec<u32>>, Limit> {
        self.0.initial()
    }

    fn steps(&self, state: &[u32], steps: &mut Steps) -> Result<(), Limit> {
        self.0.steps(state, steps)?;
        if steps.is_empty() {
            self.0.self_loop(state, steps)?;
        }
        Ok(())
    }

    fn initial_within(&self, effort: u64) -> Result<Option<Vec<Vec<u32>>>, Limit> {
        self.0.initial_within(effort)
    }

    fn steps_within(
        &self,
        state: &[u32],
        steps: &mut Steps,
        effort: u64,
    ) -> Result<Option<u64>, Limit> {
        let taken = self.0.steps_within(state, steps, effort)?;
        if taken.is_some() && steps.is_empty() {
            self.0.self_loop(state, steps)?;
        }
        Ok(taken)
    }

    fn each_step(
        &self,
        states: &[&[u32]],
        visit: &mut dyn FnMut(usize, Step),
    ) -> Result<(), Limit> {
        let mut is_deadlock = vec![true; states.len()];
        self.0.each_step(states, &mut |at, step| {
            is_deadlock[at] = false;
            visit(at, step);
        })?;
        let mut self_loop = Steps::default();
        for at in (0..states.len()).filter(|&at| is_deadlock[at]) {
            self.0.self_loop(states[at], &mut self_loop)?;
            self_loop.iter().for_each(|step| visit(at, step));
        }
        Ok(())
    }

    fn holds(&self, atom: AtomId, state: &[u32]) -> bool {
        self.0.holds(atom, state)
    }

    fn constraints(&self) -> usize {
        self.0.constraints()
    }

    fn state_name(&self, state: &[u32]) -> String {
        self.0.state_name(state)
    }

    fn step_name(&self, label: u32) -> Option<String> {
        (label != Step::STUTTER).then(|| self.0.step_name(label))?
    }
}
