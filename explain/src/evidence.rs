//! What an explanation needs to know of a proof, whatever its kind.

use certl_logic::NodeId;

/// A state of the model: a value for each variable.
pub type State = Vec<u32>;

/// A step, by its label and the state that it leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hop {
    /// Which step of the model it is, such as the number of a net's transition.
    pub label: u32,
    /// The state after it.
    pub state: State,
}

/// A state of the model with a state of a path formula's tableau.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub state: State,
    pub tableau: Vec<u32>,
}

/// A step of the model together with a move of the tableau.
pub struct FairHop {
    pub label: u32,
    pub place: Place,
    /// For each constraint, whether the step is known to meet it.
    pub meets: Vec<bool>,
    /// Whether the constraint that was aimed at is done with, so that another may be aimed at.
    pub arrives: bool,
    /// The state formulas that the move relies on, in the state before the step.
    pub guard: Vec<NodeId>,
}

/// A validated proof. The rules that it passed promise each step that is asked for here, so a
/// `None` means that a limit was reached, or that the claim rests on a lemma.
pub trait Evidence {
    /// An initial state that is claimed for a formula, as near to the goal of `until` as any.
    fn start(&self, formula: NodeId, until: Option<NodeId>) -> Option<State>;

    /// Up to `most` of the model's initial states.
    fn initial(&self, most: usize) -> Option<Vec<State>>;

    /// Up to `most` steps from a state. A symbolic proof gives one for each successor.
    fn hops(&self, state: &State, most: usize) -> Option<Vec<Hop>>;

    /// Whether a state is claimed for a formula.
    fn claims(&self, formula: NodeId, state: &State) -> bool;

    /// The rank of a state for `EU` or `AU`: at least the number of steps to the goal.
    fn rank(&self, until: NodeId, state: &State) -> Option<u32>;

    /// Whether a formula is claimed by an argument about the model, and not by a set of states.
    fn is_lemma(&self, _formula: NodeId, _state: &State) -> bool {
        false
    }

    /// Whether the proof's paths may be much longer than they need be.
    fn may_detour(&self) -> bool {
        false
    }

    /// A step to a state that is claimed for a formula; if possible, to the first of the `earlier` ones.
    fn step_into(&self, formula: NodeId, state: &State, earlier: &[&State]) -> Option<Hop>;

    /// A step that lowers the rank for `EU` as far as any.
    fn step_down(&self, until: NodeId, state: &State) -> Option<Hop>;

    /// Where the fair path for a formula `E` starts.
    fn fair_start(&self, formula: NodeId, state: &State) -> Option<Place>;

    /// A step that stays in the claim for `E`, and meets a constraint or comes nearer to it.
    fn fair_step(&self, formula: NodeId, place: &Place, constraint: usize) -> Option<FairHop>;
}
