//! Boolean networks against an interpreter that has only their syntax trees.

use std::collections::BTreeSet;

use certl_logic::Logic;
use certl_model::circuit::Wire;
use certl_model::{Model, Network, Settings, Source, Steps, Update};
use quickcheck::{Arbitrary, Gen};

use crate::{ask, assert_verdicts};

/// A state has bit `n` set if `vn` is true.
type State = usize;
type States = BTreeSet<State>;

enum Function {
    Constant(bool),
    Variable(usize),
    Not(Box<Function>),
    And(Box<[Function; 2]>),
    Or(Box<[Function; 2]>),
    /// An operator of BoolNet, its operands, and the number that a sum is compared with.
    Call(&'static str, Vec<Function>, usize),
}

fn below(random: &mut Gen, limit: usize) -> usize {
    *random.choose(&(0..limit).collect::<Vec<_>>()).unwrap()
}

impl Function {
    fn random(random: &mut Gen, variables: usize, depth: usize) -> Function {
        let choice = if depth == 0 { 1 } else { below(random, 12) };
        let [count, number, name] = [4, 4, 6].map(|limit| below(random, limit));
        let mut operand = || Function::random(random, variables, depth - 1);
        match choice {
            0 => Function::Constant(count < 2),
            1 | 2 => Function::Variable(below(random, variables)),
            3..=5 => Function::Not(Box::new(operand())),
            6..=8 => Function::And(Box::new([operand(), operand()])),
            9 | 10 => Function::Or(Box::new([operand(), operand()])),
            _ => {
                let name = ["all", "any", "maj", "sumgt", "sumlt", "sumis"][name];
                Function::Call(name, (0..=count).map(|_| operand()).collect(), number)
            }
        }
    }

    fn value(&self, state: State) -> bool {
        match self {
            Function::Constant(value) => *value,
            Function::Variable(n) => state >> n & 1 == 1,
            Function::Not(a) => !a.value(state),
            Function::And(both) => both[0].value(state) && both[1].value(state),
            Function::Or(both) => both[0].value(state) || both[1].value(state),
            Function::Call(name, operands, number) => {
                let sum = operands.iter().filter(|operand| operand.value(state)).count();
                match *name {
                    "all" => sum == operands.len(),
                    "any" => sum > 0,
                    "maj" => 2 * sum > operands.len(),
                    "sumgt" => sum > *number,
                    "sumlt" => sum < *number,
                    _ => sum == *number,
                }
            }
        }
    }

    /// With as few brackets as there can be. `|` binds at 0, `&` at 1 and `!` at 2.
    fn text(&self, least: u8) -> String {
        let (binds, text) = match self {
            Function::Constant(value) => (2, u8::from(*value).to_string()),
            Function::Variable(n) => (2, format!("v{n}")),
            Function::Not(a) => (2, format!("!{}", a.text(2))),
            Function::And(both) => (1, format!("{} & {}", both[0].text(1), both[1].text(1))),
            Function::Or(both) => (0, format!("{}|{}", both[0].text(0), both[1].text(0))),
            Function::Call(name, operands, number) => {
                let mut list: Vec<String> = operands.iter().map(|a| a.text(0)).collect();
                list.extend(name.starts_with("sum").then(|| number.to_string()));
                (2, format!("{name}({})", list.join(", ")))
            }
        };
        if binds < least { format!("({text})") } else { text }
    }
}

/// The functions of all variables but the last, which is an input.
struct Plain {
    functions: Vec<Function>,
    update: Update,
}

impl Plain {
    fn random(random: &mut Gen) -> Plain {
        let targets = 2 + below(random, 3);
        let mut functions: Vec<_> =
            (0..targets).map(|_| Function::random(random, targets + 1, 3)).collect();
        // The input exists only if a function names it.
        let never =
            Function::And(Box::new([Function::Variable(targets), Function::Constant(false)]));
        let last = functions.pop().unwrap();
        functions.push(Function::Or(Box::new([last, never])));
        let update =
            if bool::arbitrary(random) { Update::Synchronous } else { Update::Asynchronous };
        Plain { functions, update }
    }

    fn network(&self) -> Network {
        let line = |(n, function): (usize, &Function)| format!("v{n}, {}\n", function.text(0));
        let text: String = self.functions.iter().enumerate().map(line).collect();
        let mut network = Network::parse(&Source::new("n.bnet", text)).unwrap();
        network.set_update(self.update);
        network
    }

    fn states(&self, has: impl Fn(State) -> bool) -> States {
        (0..2 << self.functions.len()).filter(|&state| has(state)).collect()
    }

    fn successors(&self, state: State) -> States {
        let differs = |&n: &usize| self.functions[n].value(state) != (state >> n & 1 == 1);
        let changes: Vec<usize> =
            (0..self.functions.len()).filter(differs).map(|n| 1 << n).collect();
        match self.update == Update::Synchronous || changes.is_empty() {
            true => States::from([state ^ changes.iter().sum::<usize>()]),
            false => changes.iter().map(|change| state ^ change).collect(),
        }
    }

    /// `E[hold U goal]`, or `A[hold U goal]` with `on_all`.
    fn until(
        &self,
        on_all: bool,
        hold: impl Fn(State) -> bool,
        goal: impl Fn(State) -> bool,
    ) -> States {
        let mut found = States::new();
        loop {
            let leads_in = |state| match on_all {
                true => self.successors(state).is_subset(&found),
                false => !self.successors(state).is_disjoint(&found),
            };
            let more = self.states(|state| goal(state) || (hold(state) && leads_in(state)));
            if more == found {
                return found;
            }
            found = more;
        }
    }
}

#[test]
fn each_view_of_the_steps_is_that_of_the_interpreter() {
    let random = &mut Gen::from_size_and_seed(10, 14);
    for _ in 0..300 {
        let plain = Plain::random(random);
        let question = ask(Model::Network(plain.network()), &[], Settings::default());
        let circuit = question.model().circuit().unwrap();
        let (semantics, mut steps) = (question.semantics().unwrap(), Steps::default());
        let number =
            |values: &[u32]| values.iter().rev().fold(0, |all, &bit| 2 * all + bit as usize);
        let gates = |from: State, to: State| {
            circuit.gates().evaluate(|wire| match wire {
                Wire::Now(bit) => from >> bit & 1 == 1,
                Wire::Next(bit) => to >> bit & 1 == 1,
            })
        };
        let initial = semantics.initial().unwrap();
        assert_eq!(initial.len(), plain.states(|_| true).len());
        assert_eq!(circuit.interleaving().is_some(), plain.update == Update::Asynchronous);
        for values in initial {
            let (from, expected) = (number(&values), plain.successors(number(&values)));
            semantics.steps(&values, &mut steps).unwrap();
            assert_eq!(
                steps.iter().map(|step| number(&step.apply(&values))).collect::<States>(),
                expected
            );
            let is_step = |to| {
                let gates = gates(from, to);
                circuit.transition().iter().all(|conjunct| conjunct.value(&gates))
            };
            assert_eq!(plain.states(is_step), expected);
            if let Some(interleaving) = circuit.interleaving() {
                let gates = gates(from, 0);
                let enabled = interleaving.flips.iter().filter(|flip| flip.enabled.value(&gates));
                let stays = interleaving.steady.value(&gates).then_some(from);
                assert_eq!(
                    enabled.map(|flip| from ^ 1 << flip.bit).chain(stays).collect::<States>(),
                    expected
                );
            }
        }
    }
}

#[test]
fn each_engine_has_the_verdicts_of_the_interpreter() {
    let random = &mut Gen::from_size_and_seed(10, 15);
    for _ in 0..80 {
        let plain = Plain::random(random);
        let mut network = plain.network();
        let condition = network.formula("!v0 & (v1 -> v2 = 0)", Logic::Ctl).unwrap();
        network.narrow_initial(&condition).unwrap();
        let initial = plain.states(|state| state & 1 == 0 && state & 6 != 6);

        let is_steady = |state| plain.successors(state) == States::from([state]);
        let settles = plain.until(false, |_| true, is_steady);
        let trapped = plain.until(false, |_| true, |state| !settles.contains(&state));
        let must_settle = plain.until(true, |_| true, is_steady);
        let cases = [
            ("AG EF steady", plain.states(|state| !trapped.contains(&state))),
            ("AF steady", must_settle.clone()),
            ("F G steady", must_settle),
            ("E[!v1 U v0]", plain.until(false, |state| state & 2 == 0, |state| state & 1 == 1)),
            ("A[v1 U v0 = 1]", plain.until(true, |state| state & 2 != 0, |state| state & 1 == 1)),
            ("EX v0", plain.states(|state| plain.successors(state).iter().any(|to| to & 1 == 1))),
        ];
        let formulas: Vec<&str> = cases.iter().map(|case| case.0).collect();
        let letter = |case: &(&str, States)| if initial.is_subset(&case.1) { 'T' } else { 'F' };
        let question = ask(Model::Network(network), &formulas, Settings::default());
        assert_verdicts(&question, &cases.iter().map(letter).collect::<String>());
    }
}
