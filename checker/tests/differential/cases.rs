//! Small random questions.

use certl_logic::{Binary, Formula, Unary};
use certl_model::{Deadlocks, KripkeBuilder, Property, Question, Settings, StateId};
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

use crate::naive::Naive;

pub const ATOMS: [&str; 2] = ["p", "q"];

pub fn run(seed: u64, tests: u64, property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(10, seed)).tests(tests).quickcheck(property);
}

pub fn below(random: &mut Gen, bound: usize) -> usize {
    // Integers from quickcheck favour the extremes, and a choice from a slice is uniform.
    let digit =
        |number: usize, _| 16 * number + pick(random, &std::array::from_fn::<_, 16, _>(|n| n));
    (0..6).fold(0, digit) % bound
}

pub fn pick<T: Clone>(random: &mut Gen, options: &[T]) -> T {
    random.choose(options).unwrap().clone()
}

/// A formula with `size` operators, of CTL or with `is_star` of all CTL*.
pub fn formula(random: &mut Gen, size: usize, is_star: bool, atoms: &[Formula]) -> Formula {
    use {Binary::*, Unary::*};
    if size == 0 {
        let constant = Formula::constant(bool::arbitrary(random));
        return if below(random, 8) == 0 { constant } else { pick(random, atoms) };
    }
    let is_path = is_star && below(random, 4) > 0;
    if below(random, 2) == 0 {
        let ops: &[_] = if is_path {
            &[Not, E, A, X, F, G, F, G, X, Y, Z, H, O]
        } else {
            &[Not, EX, AX, EF, AF, EG, AG]
        };
        return Formula::unary(pick(random, ops), &formula(random, size - 1, is_star, atoms));
    }
    let ops: &[_] = if is_path {
        &[And, Or, U, U, W, R, S, T]
    } else {
        &[And, Or, Xor, Implies, Iff, EU, AU, EW, AW, ER, AR]
    };
    let left = below(random, size);
    let operands = [left, size - 1 - left].map(|size| formula(random, size, is_star, atoms));
    Formula::binary(pick(random, ops), &operands[0], &operands[1])
}

#[derive(Clone)]
pub struct Case {
    pub successors: Vec<Vec<usize>>,
    /// A bit for each of `ATOMS`.
    pub labels: Vec<usize>,
    pub initial: Vec<usize>,
    pub deadlocks: Deadlocks,
    pub fairness: Vec<Formula>,
    pub formulas: Vec<Formula>,
}

impl std::fmt::Debug for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let texts =
            |formulas: &[Formula]| formulas.iter().map(Formula::to_string).collect::<Vec<_>>();
        let Case { successors, labels, initial, deadlocks, .. } = self;
        write!(f, "{successors:?}, labels {labels:?}, from {initial:?}, {deadlocks}, ")?;
        write!(f, "fair {:?}: {:?}", texts(&self.fairness), texts(&self.formulas))
    }
}

impl Arbitrary for Case {
    fn arbitrary(random: &mut Gen) -> Case {
        use Deadlocks::*;
        let (states, deadlocks) =
            (1 + below(random, 6), pick(random, &[Refuse, Loop, Stop, Prune]));
        let some = |random: &mut Gen, counts: &[usize]| {
            (0..pick(random, counts)).map(|_| below(random, states)).collect::<Vec<_>>()
        };
        let degrees = &[0, 1, 1, 2, 2, 3][usize::from(deadlocks == Refuse)..];
        let atoms = ATOMS.map(Formula::atom);
        let constraints = if deadlocks == Stop { 0 } else { pick(random, &[0, 0, 1, 2]) };
        let constraint =
            |random: &mut Gen| pick(random, &["p", "q", "!p", "p & q", "p xor q"]).parse().unwrap();
        let property = |random: &mut Gen| {
            let (size, is_star) =
                (1 + below(random, 5), deadlocks != Stop && below(random, 3) == 0);
            formula(random, size, is_star, &atoms)
        };
        Case {
            successors: (0..states).map(|_| some(random, degrees)).collect(),
            labels: (0..states).map(|_| below(random, 4)).collect(),
            initial: some(random, &[1, 1, 2, 3]),
            deadlocks,
            fairness: (0..constraints).map(|_| constraint(random)).collect(),
            formulas: (0..3).map(|_| property(random)).collect(),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Case>> {
        let (case, mut smaller) = (self.clone(), Vec::new());
        for formula in &self.formulas {
            let parts = formula.ids().map(|id| vec![formula.subformula(id)]);
            smaller.extend(parts.filter(|formulas| *formulas != self.formulas));
        }
        Box::new(smaller.into_iter().map(move |formulas| Case { formulas, ..case.clone() }))
    }
}

impl Case {
    pub fn question(&self, all_states: bool) -> Question {
        let mut builder = KripkeBuilder::new();
        ATOMS.iter().for_each(|atom| _ = builder.atom(atom));
        for (number, successors) in self.successors.iter().enumerate() {
            let labels = ATOMS.into_iter().filter(|atom| self.has(atom, number));
            let state = builder.state(&number.to_string(), labels);
            successors.iter().for_each(|&next| _ = builder.edge(state, StateId(next as u32)));
        }
        self.initial.iter().for_each(|&state| _ = builder.initial(StateId(state as u32)));
        let settings = Settings::default().deadlocks(self.deadlocks).all_states(all_states);
        let settings = self.fairness.iter().cloned().fold(settings, Settings::fair);
        let properties =
            self.formulas.iter().map(|formula| Property::new("", formula.clone())).collect();
        Question::new(builder.build().unwrap(), properties, settings).unwrap()
    }

    fn has(&self, atom: &str, state: usize) -> bool {
        self.labels[state] >> usize::from(atom == ATOMS[1]) & 1 == 1
    }

    pub fn naive<T>(&self, ask: impl FnOnce(&Naive) -> T) -> T {
        ask(&Naive::new(
            self.successors.clone(),
            &|atom, state| self.has(atom, state),
            self.deadlocks,
            &self.fairness,
        ))
    }

    /// The names of the states that satisfy a formula, by the naive semantics.
    pub fn satisfying(&self, formula: &Formula) -> Vec<String> {
        let states = self.naive(|naive| naive.satisfying(formula)).into_iter().enumerate();
        states.filter(|state| state.1).map(|state| state.0.to_string()).collect()
    }

    /// Every graph of so many states, with state 0 initial and no label, formula or fairness.
    pub fn graphs(states: usize, deadlocks: Deadlocks) -> impl Iterator<Item = Case> {
        (0..1 << (states * states)).map(move |edges: usize| Case {
            successors: (0..states)
                .map(|s| (0..states).filter(|t| edges >> (s * states + t) & 1 == 1).collect())
                .collect(),
            labels: vec![0; states],
            initial: vec![0],
            deadlocks,
            fairness: Vec::new(),
            formulas: Vec::new(),
        })
    }
}

/// Every list of `length` numbers below `base`.
pub fn tuples(length: usize, base: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..base.pow(length as u32))
        .map(move |code| (0..length as u32).map(|at| code / base.pow(at) % base).collect())
}
