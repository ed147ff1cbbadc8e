//! The second set of faulty CTL checkers, which measures the plans.
//!
//! These live outside the library, so that no case can be chosen on them. Do not change a plan
//! because of which of them it misses: write a further set first, and report on that.

mod labelling;
mod reading;
mod rewriting;
mod search;

use certl_generator::Query;

macro_rules! flaws {
    ($($kind:literal { $($(#[doc = $doc:literal])* $flaw:ident,)* })*) => {
        /// A mistake of a checker that is built for speed.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Flaw { $($($(#[doc = $doc])* $flaw,)*)* }

        /// Each flaw with its kind.
        pub const FLAWS: &[(&str, Flaw)] = &[$($(($kind, Flaw::$flaw),)*)*];
    };
}

flaws! {
    "capacity" {
        /// A set of states is one word of 64 bits.
        SetsOfOneWord,
        /// A label's bit is made by a shift of 32 bits, in a word of 64.
        NarrowShift,
        /// The mask of the last word is empty when that word is full.
        FullWordMask,
        /// `EG` has converged when its first word has.
        ConvergesOnFirstWord,
        /// The target of an edge is a byte.
        TargetIsByte,
        /// A state's atoms are 16 bits.
        SixteenAtoms,
        /// A state's atoms are 64 bits.
        SixtyFourAtoms,
        /// A state has room for 16 successors.
        SixteenSuccessors,
        /// A state has room for 32 predecessors.
        ThirtyTwoPredecessors,
        /// The count of successors that `AU` waits for is a byte.
        CounterIsByte,
        /// The queue of `EU` drops what does not fit into 64 entries.
        QueueOverflows,
        /// There is room for 8 initial states.
        EightInitialStates,
        /// `EG` gives up after 100 rounds.
        HundredRounds,
        /// `EU` looks 40 steps ahead.
        DepthBound,
        /// Results are kept in 32 slots, by the subformula's number.
        ThirtyTwoSlots,
        /// What is nested deeper than 12 is taken to hold.
        NestingBound,
    }
    "names" {
        /// Labels are matched with states in the order of their names as text.
        SortsNamesAsText,
        /// An atom matches any label that starts with its name.
        AtomByPrefix,
        /// Only two characters of an atom's name count.
        ShortAtomNames,
        /// An atom that labels no state gets the number 0.
        UnusedAtomIsFirst,
        /// Codes of the binary encoding that are no state count as successors of the last state.
        UnusedCodes,
    }
    "sharing" {
        /// The cache of untils ignores the left operand.
        KeyWithoutLeft,
        /// The cache of untils ignores the right operand.
        KeyWithoutRight,
        /// The cache sorts the operands of untils.
        KeySortsUntil,
        /// The cache sorts the operands of `->`.
        KeySortsImplies,
        /// The cache ignores the quantifier.
        KeyWithoutQuantifier,
        /// The cache takes `W` for `U`.
        KeyWithoutWeakness,
        /// Formulas are compared down to depth 3.
        KeyOfDepthThree,
        /// Formulas are compared by their first 32 characters.
        KeyOfShortText,
        /// `!` overwrites the cached set of a compound operand.
        NegatesInPlace,
        /// `&` overwrites the cached set of a compound left operand.
        IntersectsInPlace,
        /// A compound subformula's set is freed after its second use.
        FreedEarly,
        /// The marks of one `EU` are still there for the next.
        StaleMarks,
        /// The counters of one `AU` are still there for the next.
        StaleCounters,
    }
    "rewriting" {
        /// `AF (a | b)` becomes `AF a | AF b`.
        SplitsAf,
        /// `EG (a & b)` becomes `EG a & EG b`.
        SplitsEg,
        /// `EF a & EF b` becomes `EF (a & b)`.
        JoinsEf,
        /// `AX a | AX b` becomes `AX (a | b)`.
        JoinsAx,
        /// `AF AG a` becomes `AG AF a`.
        SwapsAfAg,
        /// `EG EX a` becomes `EX EG a`.
        SwapsEgEx,
        /// `EG EF a` becomes `EF a`.
        DropsEg,
        /// `E[a U E[b U c]]` becomes `E[(a | b) U c]`.
        FlattensUntils,
        /// `E[(a | b) U c]` becomes `E[a U c] | E[b U c]`.
        SplitsUntil,
        /// `A[FALSE U b]` becomes `FALSE`.
        UntilOfFalse,
        /// `E[a W FALSE]` becomes `FALSE`.
        WeakUntilOfFalse,
        /// `a xor a` and `a -> a` become `a`.
        Idempotent,
        /// `a & EF a` becomes `EF a`, and likewise with `AF`.
        AbsorbsWrongly,
        /// `!(a <-> b)` becomes `!a <-> !b`.
        NegatesBothSides,
        /// `(a -> b) -> c` loses its parentheses.
        Regroups,
    }
    "search" {
        /// A depth-first `EU` keeps the "no" of a state that led back into the stack.
        KeepsProvisionalNo,
        /// A depth-first `EG` takes any state seen before for a cycle.
        CrossEdgeIsCycle,
        /// Tarjan's algorithm lowers a link through a component that is finished.
        LinksFinishedComponent,
        /// Tarjan's algorithm does not hand a link up to the parent.
        LinkStaysBelow,
        /// `AU` queues a goal again once all its successors are in.
        QueuesGoalTwice,
        /// `AU` counts only the successors that satisfy one of its operands.
        CountsLiveSuccessors,
        /// `AU` wants all successors in the latest frontier.
        FrontierOnly,
        /// Every `EU` stops once it covers the initial states, even an inner one.
        StopsAtInitial,
        /// Only the states that the first initial state reaches are explored.
        ExploresFromFirst,
    }
    "reduction" {
        /// Bisimulation is refined for two rounds.
        RefinesTwice,
        /// Bisimulation is refined for ten rounds.
        RefinesTenTimes,
        /// States with the same successors are merged if they agree on the first two atoms.
        MergesOnTwoAtoms,
        /// A state that repeats the labels of its one successor is skipped, even under `X`.
        SkipsStuttering,
        /// An edge that two others imply is dropped, if the formula has no `X`.
        DropsShortcuts,
        /// The structure is taken to be deterministic if its first 8 states are.
        SamplesDeterminism,
    }
}

/// The verdict and the satisfying states, by a checker with at most one flaw. The query must be CTL,
/// with no deadlock and no fairness.
pub fn check(query: &Query, flaw: Option<Flaw>) -> (bool, Vec<bool>) {
    let formula = rewriting::rewritten(&query.formula, flaw);
    let graph = reading::Graph::read(query, flaw);
    let set = labelling::satisfying(&graph, &formula, flaw);
    let set: Vec<bool> = graph.stands_for.iter().map(|&state| set[state]).collect();
    (graph.initial.iter().all(|&state| set[state]), set)
}
