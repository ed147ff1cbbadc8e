//! `COMPASSION` against its definition, over the sets of states that a path can stay in.

use certl_model::Settings;
use quickcheck::{Arbitrary, Gen};

use crate::sets::{ALL, STATES, Set, among, members};
use crate::{ask, assert_verdicts, program};

struct Graph {
    successors: [Set; STATES],
    pairs: [(Set, Set); 2],
}

impl Graph {
    /// The states that one or more steps within `within` lead to.
    fn reach(&self, from: usize, within: Set) -> Set {
        let step =
            |set: Set| members(set).fold(0, |all, state| all | self.successors[state]) & within;
        (0..STATES).fold(step(1 << from), |set, _| set | step(set))
    }

    /// Each set of just the states that some compassionate path from `from` visits infinitely often.
    fn fates(&self, from: usize) -> Vec<Set> {
        let is_loop = |&set: &Set| members(set).all(|state| self.reach(state, set) == set);
        let is_fair = |&set: &Set| self.pairs.iter().all(|&(p, q)| set & p == 0 || set & q != 0);
        (1..=ALL)
            .filter(is_loop)
            .filter(is_fair)
            .filter(|set| set & self.reach(from, ALL) != 0)
            .collect()
    }
}

#[test]
fn only_compassionate_paths_count_beyond_ctl() {
    let random = &mut Gen::from_size_and_seed(255, 5);
    let mut set = || u8::arbitrary(random) & ALL;
    for _ in 0..80 {
        let graph = Graph {
            successors: [(); STATES].map(|()| set()),
            pairs: [(set(), set() & set()), (set(), set())],
        };
        let goal = set();
        let mut text = format!("VAR s : 0..3; INIT s = 0 DEFINE g := {};\n", among("s", goal));
        for (state, &successors) in graph.successors.iter().enumerate() {
            text += &format!("TRANS s = {state} -> {}\n", among("next(s)", successors));
        }
        for (p, q) in graph.pairs {
            text += &format!("COMPASSION ({}, {})\n", among("s", p), among("s", q));
        }
        let fates = graph.fates(0);
        let has_fate = |state: usize| !graph.fates(state).is_empty();
        let cases = [
            ("G F g", fates.iter().all(|fate| fate & goal != 0)),
            ("A F G g", fates.iter().all(|fate| fate & !goal == 0)),
            ("X g", members(graph.successors[0] & !goal).all(|state| !has_fate(state))),
            ("E F G g", fates.is_empty() || fates.iter().any(|fate| fate & !goal == 0)),
            (
                "EX g & E X TRUE & A F F TRUE",
                fates.is_empty() || members(graph.successors[0] & goal).any(has_fate),
            ),
        ];
        let formulas: Vec<&str> = cases.iter().map(|case| case.0).collect();
        let expected: String = cases.iter().map(|case| if case.1 { 'T' } else { 'F' }).collect();
        assert_verdicts(&ask(program(&text), &formulas, Settings::default()), &expected);
    }
}

#[test]
fn a_constraint_may_speak_of_steps_and_ctl_ignores_it_with_a_warning() {
    let text = "VAR done : boolean; p : process finish(done); INIT !done
        SPEC AF done LTLSPEC F done
        MODULE finish(flag) ASSIGN next(flag) := TRUE; COMPASSION (!flag, running)";
    let question = ask(program(text), &[], Settings::default());
    assert_verdicts(&question, "FT");
    assert_eq!(question.warnings(), ["as in NuSMV, `COMPASSION` does not apply to CTL properties"]);
}
