//! Lists the bindings of one transition. Each test is made as soon as its variables are bound, so
//! a partial binding that fails is never completed.

use std::collections::BTreeSet;

use super::MAX_WORK;
use super::terms::{Binding, Term};

/// Something that a binding must pass.
pub(super) enum Test<'a> {
    /// A conjunct of the guard.
    Holds(&'a Term),
    /// An input arc asks for this colour, on a place that only ever has the colours with tokens here.
    Available(&'a Term, &'a [u32]),
}

impl Test<'_> {
    fn term(&self) -> &Term {
        let (Test::Holds(term) | Test::Available(term, _)) = self;
        term
    }

    fn passes(&self, binding: &Binding) -> bool {
        match self {
            Test::Holds(term) => term.value(binding) == 1,
            Test::Available(term, tokens) => tokens[term.value(binding) as usize] > 0,
        }
    }
}

/// The steps of unfolding so far.
#[derive(Default)]
pub(super) struct Work(u64);

impl Work {
    #[inline]
    pub fn charge(&mut self, steps: u64) -> Result<(), String> {
        self.0 += steps;
        if self.0 > MAX_WORK {
            return Err(format!("unfolding the net takes more than {MAX_WORK} steps"));
        }
        Ok(())
    }
}

/// The variables of some terms, and the number of their operators.
#[derive(Default)]
pub(super) struct Census {
    pub variables: BTreeSet<usize>,
    pub operators: u64,
}

impl Census {
    pub fn count(&mut self, term: &Term) {
        self.operators += 1;
        if let Term::Variable(variable) = term {
            self.variables.insert(*variable);
        }
    }
}

/// A variable, with the tests that can be made once it is bound.
struct Level<'a> {
    variable: usize,
    size: u32,
    tests: Vec<Test<'a>>,
    cost: u64,
}

/// The order in which a transition's variables are bound.
pub(super) struct Plan<'a> {
    /// The tests with no variable.
    closed: Vec<Test<'a>>,
    levels: Vec<Level<'a>>,
}

impl<'a> Plan<'a> {
    /// Takes next the test that has the fewest values left to try. `sizes` is by variable.
    pub fn new(
        tests: Vec<Test<'a>>,
        variables: &BTreeSet<usize>,
        sizes: &[u32],
        work: &mut Work,
    ) -> Result<Plan<'a>, String> {
        let census = |test: Test<'a>| {
            let mut census = Census::default();
            test.term().visit(&mut |term| census.count(term));
            (test, census)
        };
        let mut open: Vec<(Test, Census)> = tests.into_iter().map(census).collect();
        let mut unbound = variables.clone();
        let mut plan = Plan { closed: Vec::new(), levels: Vec::new() };
        loop {
            work.charge(open.iter().map(|(_, census)| census.operators).sum())?;
            for (test, census) in open.extract_if(.., |open| open.1.variables.is_disjoint(&unbound))
            {
                match plan.levels.last_mut() {
                    Some(level) => {
                        level.tests.push(test);
                        level.cost += census.operators;
                    }
                    None => plan.closed.push(test),
                }
            }
            let values = |census: &&Census| {
                let sizes = census.variables.intersection(&unbound).map(|&v| u64::from(sizes[v]));
                sizes.fold(1, u64::saturating_mul)
            };
            let nearest = open.iter().map(|(_, census)| census).min_by_key(values);
            let next = nearest.and_then(|census| census.variables.intersection(&unbound).next());
            let Some(&variable) = next.or(unbound.first()) else { return Ok(plan) };
            unbound.remove(&variable);
            plan.levels.push(Level { variable, size: sizes[variable], tests: Vec::new(), cost: 1 });
        }
    }

    /// Visits each binding that passes all tests.
    pub fn each(
        &self,
        binding: &mut Binding,
        work: &mut Work,
        mut visit: impl FnMut(&Binding, &mut Work) -> Result<(), String>,
    ) -> Result<(), String> {
        if !self.closed.iter().all(|test| test.passes(binding)) {
            return Ok(());
        }
        // For each level so far, the next value to try. One more entry means a whole binding.
        let mut cursors = vec![0];
        while let Some(value) = cursors.pop() {
            let Some(level) = self.levels.get(cursors.len()) else {
                visit(binding, work)?;
                continue;
            };
            if value < level.size {
                work.charge(level.cost)?;
                binding[level.variable] = value;
                cursors.push(value + 1);
                if level.tests.iter().all(|test| test.passes(binding)) {
                    cursors.push(0);
                }
            }
        }
        Ok(())
    }
}
