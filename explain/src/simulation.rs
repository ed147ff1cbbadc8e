//! A walk through a model, one step at a time. It proves nothing.

use certl_model::{Error, Question, Semantics, Steps};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use crate::evidence::{Hop, State};
use crate::paths::{End, Path};
use crate::sample;
use crate::trace::Trace;
use crate::words::Words;

/// The effort that listing all choices may take, in looks at a gate.
const LISTING_EFFORT: u64 = 20_000_000;

/// Where the choices cannot be listed, so many are drawn.
const SAMPLES: usize = 12;

/// A walk through a model. Its first choice is among the initial states, and each other among steps.
pub struct Simulation<'a> {
    question: &'a Question,
    semantics: Box<dyn Semantics + 'a>,
    random: Xoshiro256PlusPlus,
    /// What has been chosen so far.
    taken: Vec<Choice>,
    /// Whether a listing of steps has taken too long, so that none is tried again.
    is_wide: bool,
}

/// An initial state, or a step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The transition or the process, if the model has a name for the step, or else a graph's state.
    pub name: Option<String>,
    /// The state, or how the step changes it.
    pub text: String,
    hop: Hop,
}

/// What may come next.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choices {
    /// There is none at a deadlock.
    pub choices: Vec<Choice>,
    /// Whether these are all, or a random few of too many to list.
    pub are_all: bool,
}

impl<'a> Simulation<'a> {
    /// A walk that has not begun. The same seed gives the same random choices.
    pub fn new(question: &'a Question, seed: u64) -> Result<Self, Error> {
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Ok(Simulation {
            question,
            semantics: question.semantics()?,
            random,
            taken: Vec::new(),
            is_wide: false,
        })
    }

    /// What has been chosen so far.
    pub fn taken(&self) -> &[Choice] {
        &self.taken
    }

    /// What may come next.
    pub fn choices(&mut self) -> Result<Choices, Error> {
        let (hops, are_all) = self.hops(SAMPLES)?;
        Ok(Choices { choices: hops.into_iter().map(|hop| self.named(hop)).collect(), are_all })
    }

    /// Takes one of the present [`Simulation::choices`].
    pub fn take(&mut self, choice: Choice) {
        self.taken.push(choice);
    }

    /// Takes a random choice, unless there is none.
    pub fn take_any(&mut self) -> Result<bool, Error> {
        let (mut hops, _) = self.hops(1)?;
        let index = ((u128::from(self.random.next_u64()) * hops.len() as u128) >> 64) as usize;
        let choice = (!hops.is_empty()).then(|| self.named(hops.swap_remove(index)));
        Ok(choice.map(|choice| self.take(choice)).is_some())
    }

    /// Takes the last choice back, unless there is none.
    pub fn back(&mut self) -> bool {
        self.taken.pop().is_some()
    }

    /// The walk so far, if it has begun.
    pub fn trace(&mut self) -> Result<Option<Trace>, Error> {
        let end = if self.hops(1)?.0.is_empty() { End::Deadlock } else { End::Goal };
        let Some((first, steps)) = self.taken.split_first() else { return Ok(None) };
        let path = Path::new(&first.hop.state, steps.iter().map(|choice| choice.hop.clone()), end);
        Trace::new(self.question, &path).map(Some)
    }

    fn present(&self) -> Option<&State> {
        self.taken.last().map(|choice| &choice.hop.state)
    }

    fn named(&self, hop: Hop) -> Choice {
        let words = Words { question: self.question, semantics: &*self.semantics };
        let of_state = words.labels(&hop.state).map(|_| self.semantics.state_name(&hop.state));
        match self.present() {
            Some(before) => Choice {
                name: words.step(hop.label).or(of_state),
                text: words.hop(before, &hop),
                hop,
            },
            None => Choice { name: of_state, text: words.state(&hop.state), hop },
        }
    }

    /// All choices and `true`, or some samples and `false`.
    fn hops(&mut self, samples: usize) -> Result<(Vec<Hop>, bool), Error> {
        let state = self.present().cloned();
        let unlabelled = |state| Hop { label: 0, state };
        let listed = match &state {
            None => self
                .semantics
                .initial_within(LISTING_EFFORT)
                .map(|all| Some(all?.into_iter().map(unlabelled).collect())),
            Some(_) if self.is_wide => Ok(None),
            Some(state) => {
                let mut steps = Steps::default();
                let effort = self.semantics.steps_within(state, &mut steps, LISTING_EFFORT);
                effort.map(|effort| {
                    effort.map(|_| {
                        steps
                            .iter()
                            .map(|step| Hop { label: step.label, state: step.apply(state) })
                            .collect()
                    })
                })
            }
        };
        let circuit = match (listed, self.question.model().circuit()) {
            (Ok(Some(hops)), _) => return Ok((hops, true)),
            (_, Some(circuit)) => circuit,
            (Err(limit), None) => return Err(Error::new(limit.0)),
            (Ok(None), None) => return Err(Error::new("there are too many steps to list")),
        };
        self.is_wide |= state.is_some();
        let mut hops = Vec::new();
        for _ in 0..samples {
            let hop = match &state {
                None => sample::initial(circuit, &mut self.random).map(unlabelled),
                Some(state) => sample::step(circuit, state, &mut self.random),
            };
            hops.extend(hop.filter(|hop| !hops.contains(hop)));
        }
        let are_all = hops.is_empty();
        Ok((hops, are_all))
    }
}
