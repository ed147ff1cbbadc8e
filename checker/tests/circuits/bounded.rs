//! Bounded CTL against its definition over whole paths, which may end.

use certl_model::{Deadlocks, Settings};
use quickcheck::{Arbitrary, Gen};

use crate::{ask, assert_verdicts, program};

const STATES: usize = 4;

/// A graph that starts in state 0, with two sets of states.
struct Graph {
    successors: Vec<Vec<usize>>,
    hold: Vec<usize>,
    goal: Vec<usize>,
}

impl Graph {
    fn random(random: &mut Gen) -> Graph {
        let mut some = |out_of: u8| -> Vec<usize> {
            (0..STATES).filter(|_| u8::arbitrary(random) % out_of == 0).collect()
        };
        Graph { successors: (0..STATES).map(|_| some(3)).collect(), hold: some(2), goal: some(2) }
    }

    fn text(&self) -> String {
        let among = |name: &str, states: &[usize]| -> String {
            let cases: String = states.iter().map(|state| format!(" | {name} = {state}")).collect();
            format!("(FALSE{cases})")
        };
        let [hold, goal] = [&self.hold, &self.goal].map(|states| among("s", states));
        let mut text = format!("VAR s : 0..3; INIT s = 0 DEFINE p := {hold}; q := {goal};\n");
        for (state, successors) in self.successors.iter().enumerate() {
            text += &format!("TRANS s = {state} -> {}\n", among("next(s)", successors));
        }
        text
    }

    /// The paths of so many steps, and the shorter ones that end at a deadlock.
    fn paths(&self, steps: usize, deadlocks: Deadlocks) -> Vec<Vec<usize>> {
        let longer = |path: Vec<usize>| {
            let last = path[path.len() - 1];
            match &self.successors[last][..] {
                [] if deadlocks == Deadlocks::Stop => vec![path],
                [] => vec![[&path[..], &[last]].concat()],
                successors => successors.iter().map(|&s| [&path[..], &[s]].concat()).collect(),
            }
        };
        (0..steps).fold(vec![vec![0]], |paths, _| paths.into_iter().flat_map(longer).collect())
    }
}

#[test]
fn each_bounded_operator_has_the_verdict_of_its_definition() {
    let random = &mut Gen::from_size_and_seed(255, 12);
    for round in 0..120 {
        let graph = Graph::random(random);
        let (first, last) = (round % 3, round % 3 + round / 3 % 3);
        let deadlocks = if round % 4 == 0 { Deadlocks::Loop } else { Deadlocks::Stop };
        let paths = graph.paths(last, deadlocks);
        let is_goal = |state: &usize| graph.goal.contains(state);
        let eventually = |path: &Vec<usize>| path.iter().skip(first).any(is_goal);
        let always = |path: &Vec<usize>| path.iter().skip(first).all(is_goal);
        let until = |path: &Vec<usize>| {
            let holds_before = |at: usize| path[..at].iter().all(|s| graph.hold.contains(s));
            (first..path.len()).any(|at| is_goal(&path[at]) && holds_before(at))
        };
        let cases = [
            (format!("EBF {first}..{last} q"), paths.iter().any(eventually)),
            (format!("ABF {first}..{last} q"), paths.iter().all(eventually)),
            (format!("EBG {first}..{last} q"), paths.iter().any(always)),
            (format!("ABG {first}..{last} q"), paths.iter().all(always)),
            (format!("E[p BU {first}..{last} q]"), paths.iter().any(until)),
            (format!("A[p BU {first}..{last} q]"), paths.iter().all(until)),
        ];
        let formulas: Vec<&str> = cases.iter().map(|case| &case.0[..]).collect();
        let expected: String = cases.iter().map(|case| if case.1 { 'T' } else { 'F' }).collect();
        let settings = Settings::default().deadlocks(deadlocks);
        assert_verdicts(&ask(program(&graph.text()), &formulas, settings), &expected);
    }
}

#[test]
fn where_no_path_ends_nothing_tests_for_the_end() {
    let question = |deadlocks| {
        let settings = Settings::default().deadlocks(deadlocks);
        ask(program("VAR p : boolean;"), &["ABF 0..1 p", "EBG 1..1 p"], settings)
    };
    for deadlocks in [Deadlocks::Prune, Deadlocks::Loop, Deadlocks::Refuse] {
        let question = question(deadlocks);
        let texts: Vec<&str> = question.properties().iter().map(|p| &p.text[..]).collect();
        assert_eq!(texts, ["p | AX p", "EX p"]);
    }
    assert_eq!(question(Deadlocks::Stop).properties()[1].text, "(EG TRUE -> EX TRUE) -> EX p");
}
