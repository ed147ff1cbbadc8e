//! CTL checkers with one plausible mistake each, which measure a suite's strength.

use certl_logic::{Binary, Formula, Node, Unary};

use crate::Structure;

/// Declares the faults with the names that manifests use and the descriptions that people read.
macro_rules! faults {
    ($($variant:ident $name:literal $description:literal,)*) => {
        /// A mistake that a CTL checker might contain.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Fault {
            $(#[doc = $description] $variant,)*
        }

        impl Fault {
            /// All of them.
            pub const ALL: &[Fault] = &[$(Fault::$variant),*];

            /// The name in a manifest.
            pub fn name(self) -> &'static str {
                match self { $(Fault::$variant => $name,)* }
            }

            /// The mistake, in a sentence.
            pub fn description(self) -> &'static str {
                match self { $(Fault::$variant => $description,)* }
            }
        }
    };
}

faults! {
    EgLeast "eg-least" "`EG` is a least fixpoint.",
    AgLeast "ag-least" "`AG` is a least fixpoint.",
    EuGreatest "eu-greatest" "`EU` is a greatest fixpoint.",
    AfGreatest "af-greatest" "`AF` is a greatest fixpoint.",
    EgMissesSelfLoops "eg-misses-self-loops" "`EG` counts only cycles of two states or more.",
    EgOnlySelfLoops "eg-only-self-loops" "`EG` counts only self-loops as cycles.",
    EgMissesStem "eg-misses-stem" "`EG` misses the path into a cycle.",
    EgAnyStem "eg-any-stem" "`EG` lets the path into a cycle leave its operand.",
    EgAnyCycle "eg-any-cycle" "`EG` looks for cycles before it restricts the graph to its operand.",
    EgTrivialComponents "eg-trivial-components" "`EG` takes a lone state with no loop for a cycle.",
    AuWithoutEg "au-without-eg" "`AU` lacks its `EG` half.",
    AuWithoutEu "au-without-eu" "`AU` lacks its `EU` half, and so is `AF`.",
    AuSomeSuccessor "au-some-successor" "`AU` is content with one successor.",
    EuIgnoresLeft "eu-ignores-left" "`EU` ignores its left operand.",
    UntilNeedsLeftAtGoal "until-needs-left-at-goal" "Until wants its left operand at the goal too.",
    UntilSkipsFirst "until-skips-first" "Until does not test its left operand in the first state.",
    EfStrict "ef-strict" "`EF` does not count the present state.",
    AgStrict "ag-strict" "`AG` does not count the present state.",
    AfIgnoresSelfLoops "af-ignores-self-loops" "`AF` assumes that a self-loop is left if it can be.",
    LeastStopsAfterOne "least-stops-after-one" "Least fixpoints stop after one step.",
    LeastStopsAfterThree "least-stops-after-three" "Least fixpoints stop after three steps.",
    GreatestStopsAfterOne "greatest-stops-after-one" "Greatest fixpoints stop after one step.",
    GreatestStopsAfterThree "greatest-stops-after-three" "Greatest fixpoints stop after three steps.",
    SingleSweep "single-sweep" "Fixpoints take one sweep over the states, from last to first.",
    SomeInitial "some-initial" "One satisfying initial state is enough.",
    FirstInitial "first-initial" "Only the first initial state is looked at.",
    AllStatesInitial "all-states-initial" "Every state is taken as initial.",
    NegatedVerdict "negated-verdict" "`!f` holds whenever `f` fails.",
    EwAsEu "ew-as-eu" "`E[a W b]` is `E[a U b]`.",
    AwAsAu "aw-as-au" "`A[a W b]` is `A[a U b]`.",
    AwSplit "aw-split" "`A[a W b]` is `A[a U b] | AG a`.",
    ReleaseAsWeakUntil "release-as-weak-until" "`a R b` is `b W a`, so `b` may fail at the release.",
    ReleaseMustCome "release-must-come" "`a R b` needs `a` to come.",
    AfWrongDual "af-wrong-dual" "`AF a` is `!EF !a`.",
    AgWrongDual "ag-wrong-dual" "`AG a` is `!EG !a`.",
    AxWrongDual "ax-wrong-dual" "`AX a` is `!EX a`.",
    ArWrongDual "ar-wrong-dual" "`A[a R b]` is `!A[!a U !b]`.",
    AxAsEx "ax-as-ex" "`AX` is `EX`.",
    ExBackwards "ex-backwards" "`EX` follows edges backwards.",
    ExFirstSuccessor "ex-first-successor" "`EX` looks at the first successor only.",
    ExMissesSelfLoops "ex-misses-self-loops" "`EX` skips self-loops.",
    EuSwapped "eu-swapped" "`EU` has its operands swapped.",
    AuSwapped "au-swapped" "`AU` has its operands swapped.",
    ReleaseSwapped "release-swapped" "Release has its operands swapped.",
    ImpliesSwapped "implies-swapped" "`->` has its operands swapped.",
    IffAsImplies "iff-as-implies" "`<->` is `->`.",
    XorAsOr "xor-as-or" "`xor` is `|`.",
    FalseAsTrue "false-as-true" "The constant `FALSE` holds.",
    CacheIgnoresOperand "cache-ignores-operand" "Results of unary operators are cached by operator alone.",
}

type Set = Vec<bool>;

/// Textbook labelling of a structure with no deadlock and no fairness, with at most one fault.
pub(crate) struct Labelling<'a> {
    pub structure: &'a Structure,
    pub fault: Option<Fault>,
}

/// Which successors a step speaks of.
#[derive(Clone, Copy, PartialEq)]
enum Successors {
    Some,
    All,
}

fn not(a: &[bool]) -> Set {
    a.iter().map(|a| !a).collect()
}

fn and(a: &[bool], b: &[bool]) -> Set {
    a.iter().zip(b).map(|(a, b)| a & b).collect()
}

fn or(a: &[bool], b: &[bool]) -> Set {
    a.iter().zip(b).map(|(a, b)| a | b).collect()
}

impl Labelling<'_> {
    /// Whether a CTL formula holds in the structure.
    pub fn holds(&self, formula: &Formula) -> bool {
        if let (true, Node::Unary(Unary::Not, a)) =
            (self.has(Fault::NegatedVerdict), formula.node(formula.root()))
        {
            return !self.holds(&formula.subformula(*a));
        }
        let states = self.structure.states.iter().zip(self.satisfying(formula));
        let counted =
            states.filter(|(state, _)| state.initial || self.has(Fault::AllStatesInitial));
        let mut values = counted.map(|(_, value)| value);
        match self.fault {
            Some(Fault::SomeInitial) => values.any(|value| value),
            Some(Fault::FirstInitial) => values.next().unwrap_or(true),
            _ => values.all(|value| value),
        }
    }

    /// The states that satisfy a CTL formula.
    pub fn satisfying(&self, formula: &Formula) -> Set {
        let mut sets: Vec<Set> = Vec::new();
        for node in formula.nodes() {
            sets.push(match *node {
                Node::Constant(value) => self.constant(value || self.has(Fault::FalseAsTrue)),
                Node::Atom(ref atom) => self.each(|s| {
                    let mut labels = self.structure.states[s].labels.iter();
                    labels.any(|&label| self.structure.atoms[label] == atom.text())
                }),
                Node::Unary(op, a) => {
                    let same = |node: &Node| matches!(*node, Node::Unary(other, _) if other == op);
                    let cached = formula.nodes()[..sets.len()].iter().position(same);
                    match cached.filter(|_| self.has(Fault::CacheIgnoresOperand)) {
                        Some(earlier) => sets[earlier].clone(),
                        None => self.unary(op, &sets[a.index()]),
                    }
                }
                Node::Binary(op, a, b) => self.binary(op, &sets[a.index()], &sets[b.index()]),
            });
        }
        sets.swap_remove(formula.root().index())
    }

    fn unary(&self, op: Unary, a: &[bool]) -> Set {
        use {Fault::*, Successors::All, Successors::Some as Any};
        let (everywhere, nowhere) = (&self.constant(true), &self.constant(false));
        match (op, self.fault) {
            (Unary::Not, _) => not(a),
            (Unary::EX, Some(ExBackwards)) => {
                self.each(|s| (0..a.len()).any(|t| a[t] && self.next(t).contains(&s)))
            }
            (Unary::EX, Some(ExFirstSuccessor)) => self.each(|s| a[self.next(s)[0]]),
            (Unary::EX, Some(ExMissesSelfLoops)) => {
                self.each(|s| self.next(s).iter().any(|&t| t != s && a[t]))
            }
            (Unary::EX, _) | (Unary::AX, Some(AxAsEx)) => self.each(|s| self.step(Any, a, s)),
            (Unary::AX, Some(AxWrongDual)) => not(&self.unary(Unary::EX, a)),
            (Unary::AX, _) => self.each(|s| self.step(All, a, s)),
            (Unary::EF, Some(EfStrict)) => self.unary(Unary::EX, &self.until(Any, everywhere, a)),
            (Unary::EF, _) => self.until(Any, everywhere, a),
            (Unary::AF, Some(AfGreatest)) => self.weak_until(All, everywhere, a),
            (Unary::AF, Some(AfWrongDual)) => not(&self.unary(Unary::EF, &not(a))),
            (Unary::AF, Some(AfIgnoresSelfLoops)) => self.fixpoint(a.to_vec(), false, |set, s| {
                a[s] || (self.next(s) != [s] && self.next(s).iter().all(|&t| t == s || set[t]))
            }),
            (Unary::AF, _) => self.until(All, everywhere, a),
            (Unary::EG, Some(EgLeast)) => self.until(Any, a, nowhere),
            (Unary::EG, _) => self.exists_globally(a),
            (Unary::AG, Some(AgLeast)) => self.until(All, a, nowhere),
            (Unary::AG, Some(AgWrongDual)) => not(&self.unary(Unary::EG, &not(a))),
            (Unary::AG, Some(AgStrict)) => self.unary(Unary::AX, &self.weak_until(All, a, nowhere)),
            (Unary::AG, _) => self.weak_until(All, a, nowhere),
            _ => unreachable!("labelling is given CTL only"),
        }
    }

    fn binary(&self, op: Binary, a: &[bool], b: &[bool]) -> Set {
        use {Binary::*, Fault::*, Successors::All, Successors::Some as Any};
        let paths = if matches!(op, EU | EW | ER) { Any } else { All };
        match (op, self.fault) {
            (And, _) => and(a, b),
            (Or, _) | (Xor, Some(XorAsOr)) => or(a, b),
            (Implies, Some(ImpliesSwapped)) => or(a, &not(b)),
            (Implies, _) | (Iff, Some(IffAsImplies)) => or(&not(a), b),
            (Iff | Xor, _) => self.each(|s| (a[s] == b[s]) == (op == Iff)),
            (EU, Some(EuGreatest)) | (AU, Some(AuWithoutEg)) => self.weak_until(paths, a, b),
            (EU, Some(EuIgnoresLeft)) | (AU, Some(AuWithoutEu)) => {
                self.until(paths, &self.constant(true), b)
            }
            (EU, Some(EuSwapped)) | (AU, Some(AuSwapped)) => self.until(paths, b, a),
            (AU, Some(AuSomeSuccessor)) => self.until(Any, a, b),
            (EU | AU, Some(UntilNeedsLeftAtGoal)) => self.until(paths, a, &and(a, b)),
            (EU | AU, Some(UntilSkipsFirst)) => {
                let later = self.until(paths, a, b);
                self.each(|s| b[s] || self.step(paths, &later, s))
            }
            (EU | AU, _) | (EW, Some(EwAsEu)) | (AW, Some(AwAsAu)) => self.until(paths, a, b),
            (AW, Some(AwSplit)) => or(&self.until(All, a, b), &self.unary(Unary::AG, a)),
            (EW | AW, _) => self.weak_until(paths, a, b),
            (ER | AR, Some(ReleaseAsWeakUntil)) => self.weak_until(paths, b, a),
            (ER | AR, Some(ReleaseMustCome)) => self.until(paths, b, &and(a, b)),
            (ER | AR, Some(ReleaseSwapped)) => self.weak_until(paths, a, &and(a, b)),
            (AR, Some(ArWrongDual)) => not(&self.until(All, &not(a), &not(b))),
            (ER | AR, _) => self.weak_until(paths, b, &and(a, b)),
            _ => unreachable!("labelling is given CTL only"),
        }
    }

    /// `EG` by way of cycles, which is where its usual mistakes lie.
    fn exists_globally(&self, a: &[bool]) -> Set {
        let everywhere = &self.constant(true);
        let inside = if self.has(Fault::EgAnyCycle) { everywhere } else { a };
        let mut predecessors = vec![Vec::new(); a.len()];
        for s in (0..a.len()).filter(|&s| inside[s]) {
            self.next(s).iter().for_each(|&t| predecessors[t].push(s));
        }
        let on_cycle = self.each(|s| {
            let back = self.leading_to(s, inside, &predecessors);
            let mut returning = self.next(s).iter().filter(|&&t| back[t]);
            a[s] && match self.fault {
                Some(Fault::EgMissesSelfLoops) => returning.any(|&t| t != s),
                Some(Fault::EgOnlySelfLoops) => returning.any(|&t| t == s),
                Some(Fault::EgTrivialComponents) => true,
                _ => returning.next().is_some(),
            }
        });
        match self.fault {
            Some(Fault::EgMissesStem) => on_cycle,
            Some(Fault::EgAnyStem) => self.until(Successors::Some, everywhere, &on_cycle),
            _ => self.until(Successors::Some, a, &on_cycle),
        }
    }

    /// The states that lead to one by way of `inside`, which has all those in `predecessors`.
    fn leading_to(&self, state: usize, inside: &[bool], predecessors: &[Vec<usize>]) -> Set {
        use Fault::*;
        if matches!(self.fault, Some(LeastStopsAfterOne | LeastStopsAfterThree | SingleSweep)) {
            return self.until(Successors::Some, inside, &self.each(|t| t == state));
        }
        // A fixpoint for each state would take cubic time.
        let (mut found, mut open) = (self.constant(false), vec![state]);
        while let Some(t) = open.pop() {
            if !std::mem::replace(&mut found[t], true) {
                open.extend(&predecessors[t]);
            }
        }
        found
    }

    fn until(&self, paths: Successors, a: &[bool], b: &[bool]) -> Set {
        self.fixpoint(b.to_vec(), false, |set, s| b[s] || (a[s] && self.step(paths, set, s)))
    }

    fn weak_until(&self, paths: Successors, a: &[bool], b: &[bool]) -> Set {
        self.fixpoint(or(a, b), true, |set, s| b[s] || (a[s] && self.step(paths, set, s)))
    }

    fn fixpoint(&self, mut set: Set, greatest: bool, rule: impl Fn(&[bool], usize) -> bool) -> Set {
        let steps = match (self.fault, greatest) {
            (Some(Fault::LeastStopsAfterOne), false)
            | (Some(Fault::GreatestStopsAfterOne), true) => 1,
            (Some(Fault::LeastStopsAfterThree), false)
            | (Some(Fault::GreatestStopsAfterThree), true) => 3,
            (Some(Fault::SingleSweep), _) => {
                (0..set.len()).rev().for_each(|s| set[s] = rule(&set, s));
                0
            }
            _ => set.len(),
        };
        for _ in 0..steps {
            let next = self.each(|s| rule(&set, s));
            if next == set {
                break;
            }
            set = next;
        }
        set
    }

    fn step(&self, paths: Successors, set: &[bool], state: usize) -> bool {
        match paths {
            Successors::Some => self.next(state).iter().any(|&next| set[next]),
            Successors::All => self.next(state).iter().all(|&next| set[next]),
        }
    }

    fn next(&self, state: usize) -> &[usize] {
        &self.structure.states[state].successors
    }

    fn each(&self, test: impl Fn(usize) -> bool) -> Set {
        (0..self.structure.states.len()).map(test).collect()
    }

    fn constant(&self, value: bool) -> Set {
        self.each(|_| value)
    }

    fn has(&self, fault: Fault) -> bool {
        self.fault == Some(fault)
    }
}
