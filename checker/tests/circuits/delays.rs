//! `COMPUTE MIN` and `MAX` against a count of steps on the graph itself.

use certl_checker::{Options, check};
use certl_model::{Deadlocks, Settings, Settled, Value, Verdict};
use quickcheck::{Arbitrary, Gen};

use crate::sets::{ALL, STATES, Set, among, members};
use crate::{ENGINES, ask, program};

struct Graph([Set; STATES]);

impl Graph {
    fn step(&self, set: Set) -> Set {
        members(set).fold(0, |all, state| all | self.0[state])
    }

    /// The states that zero or more steps lead to.
    fn reach(&self, from: Set) -> Set {
        (0..STATES).fold(from, |set, _| set | self.step(set))
    }

    /// The states from which a path visits `fair` infinitely often.
    fn with_fair_path(&self, fair: Set) -> Set {
        let on_cycle = |&state: &usize| self.reach(self.0[state]) >> state & 1 == 1;
        let recurring = members(fair).filter(on_cycle).fold(0, |all, state| all | 1 << state);
        members(ALL).filter(|state| self.reach(1 << state) & recurring != 0).map(|s| 1 << s).sum()
    }

    fn shortest(&self, counted: Set, from: Set, to: Set) -> Option<Value> {
        let mut front = from & counted;
        for steps in 0..STATES {
            if front & to != 0 {
                return Some(Value::Finite(steps as u64));
            }
            front = self.step(front) & counted;
        }
        Some(Value::Infinite)
    }

    fn longest(&self, counted: Set, from: Set, to: Set) -> Option<Value> {
        if from & counted == 0 || to & counted == 0 {
            return None;
        }
        let mut waiting = from & counted & !to;
        for steps in 0..=STATES {
            if waiting == 0 {
                return Some(Value::Finite(steps as u64));
            }
            if members(waiting).any(|state| self.0[state] == 0) {
                break;
            }
            waiting = self.step(waiting) & counted & !to;
        }
        Some(Value::Infinite)
    }
}

#[test]
fn delays_are_counted_over_the_paths_of_each_mode() {
    let random = &mut Gen::from_size_and_seed(255, 9);
    let mut set = || u8::arbitrary(random) & ALL;
    let mut seen = Vec::new();
    for round in 0..150 {
        let graph = Graph([0, 1, 2, 3].map(|state| set() & set() | (set() | set()) & 2 << state));
        let graph = Graph(graph.0.map(|successors| successors & ALL));
        let (from, to) = (set() & set() | 1 << (round % 2), set() & set() | set() & 8);
        let (mode, fair) = match round % 3 {
            0 => (Deadlocks::Stop, ALL),
            1 => (Deadlocks::Prune, ALL),
            _ => (Deadlocks::Prune, set() | set()),
        };
        let mut text = "VAR s : 0..3; INIT s = 0\n".to_owned();
        for (state, &successors) in graph.0.iter().enumerate() {
            text += &format!("TRANS s = {state} -> {}\n", among("next(s)", successors));
        }
        if fair != ALL {
            text += &format!("FAIRNESS {}\n", among("s", fair));
        }
        for keyword in ["MIN", "MAX"] {
            text += &format!("COMPUTE {keyword}[{}, {}]\n", among("s", from), among("s", to));
        }
        let has_path = if mode == Deadlocks::Stop { ALL } else { graph.with_fair_path(fair) };
        let counted = graph.reach(1) & has_path;
        let expected = [graph.shortest(counted, from, to), graph.longest(counted, from, to)];
        seen.push(expected);

        let question = ask(program(&text), &[], Settings::default().deadlocks(mode));
        for engine in ENGINES {
            let outcome = check(&question, &Options::default().engine(engine)).unwrap();
            let findings = certl_validator::validate(&question, &outcome.certificate).unwrap();
            for (at, expected) in expected.into_iter().enumerate() {
                let found = findings.settled(at).cloned();
                assert_eq!(found, expected.map(Settled::Value), "{engine:?}, {mode}, {at}\n{text}");
                let verdict = outcome.findings.verdict(&question, at);
                let says_so =
                    matches!(&verdict, Verdict::Unknown(why) if why.contains("undefined"));
                assert_eq!(says_so, expected.is_none(), "{verdict:?}");
            }
        }
    }
    for kind in 0..2 {
        for value in [Value::Finite(0), Value::Finite(2), Value::Infinite] {
            assert!(seen.iter().any(|values| values[kind] == Some(value)), "{kind}, {value}");
        }
    }
}

#[test]
fn an_unfair_cycle_makes_the_longest_delay_infinite() {
    let text = "VAR done : boolean; INIT !done TRANS done -> next(done) FAIRNESS done
        SPEC AF done COMPUTE MAX[!done, done] COMPUTE MIN[!done, EX done & AX done]";
    let question = ask(program(text), &[], Settings::default());
    let outcome = check(&question, &Options::default()).unwrap();
    let findings = certl_validator::validate(&question, &outcome.certificate).unwrap();
    assert_eq!(findings.verdict(&question, 0), Verdict::Holds);
    assert_eq!(findings.settled(1), Some(&Settled::Value(Value::Infinite)));
    assert_eq!(findings.settled(2), Some(&Settled::Value(Value::Finite(1))));
}
