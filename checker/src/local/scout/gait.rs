//! How a walk chooses its next transition. No one way suits all nets, so each walk draws its own.

use certl_model::Proposition;

use super::sight::{Sight, Wish};
use super::walker::{Walker, parts};
use crate::walk::Random;

/// The most transitions that the search for a useful one looks at.
const HORIZON: usize = 4000;

/// After that search has failed, so many steps do without it.
const REST: u32 = 24;

/// The work, in about nanoseconds, of a look at a transition in that search.
const LOOK_WORK: u64 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    /// Any enabled transition.
    Uniform,
    /// The first by a priority that stays, which starves some parts of the net.
    Priority,
    /// The first by that priority among a few.
    Biased,
    /// Among a few, the one that has waited longest.
    Fair,
    /// One that takes a token which the last has given. One token alone soon runs in a circle.
    Follow,
    /// The nearest one that helps a literal of the target.
    Purposeful,
}

pub struct Gait {
    choice: Choice,
    seed: u64,
    pub random: Random,
    /// A step is uniform, whatever the choice, once in so many.
    noise: usize,
    /// A transition fires again while it can, but for once in so many times.
    burst: usize,
    /// A step away from the target is taken back, but for once in so many times.
    pub reluctance: usize,
    pub is_rough: bool,
    rest: u32,
}

/// What the choices remember, by transition. Old entries do no harm, so no walk need clear them.
pub struct Marks {
    pub clock: u64,
    pub last_fired: Vec<u64>,
    last_queued: Vec<u64>,
    queue: Vec<u32>,
}

impl Marks {
    pub fn new(transitions: usize) -> Marks {
        let never = vec![0; transitions];
        Marks { clock: 0, last_fired: never.clone(), last_queued: never, queue: Vec::new() }
    }

    /// Queues some transitions, from a random one on, as far as there is room.
    fn offer(
        &mut self,
        transitions: &[u32],
        random: &mut Random,
        is_useful: impl Fn(u32) -> bool,
    ) -> u64 {
        let (back, front) = transitions.split_at(random.below(transitions.len()));
        let room = HORIZON.saturating_sub(self.queue.len()).min(HORIZON / 8);
        for &number in front.iter().chain(back).take(room) {
            if self.last_queued[number as usize] != self.clock && is_useful(number) {
                self.last_queued[number as usize] = self.clock;
                self.queue.push(number);
            }
        }
        LOOK_WORK + LOOK_WORK * room.min(transitions.len()) as u64 / 2
    }
}

impl Gait {
    /// A gait for a walk that must get somewhere, or for one that may also run in a circle.
    pub fn new(seed: u64, may_circle: bool) -> Gait {
        use Choice::*;
        let mut random = Random(seed);
        let choices = match may_circle {
            true => [Uniform, Priority, Priority, Biased, Fair, Follow, Follow, Follow],
            false => [Uniform, Priority, Biased, Fair, Follow, Purposeful, Purposeful, Purposeful],
        };
        let mut draw = |options: &[usize]| options[random.below(options.len())];
        Gait {
            choice: choices[draw(&[0, 1, 2, 3, 4, 5, 6, 7])],
            noise: draw(&[4, 32, 1024, usize::MAX]),
            burst: draw(&[1, 1, 16, usize::MAX]),
            reluctance: draw(&[1, 1, 4, 64]),
            is_rough: draw(&[0, 1]) == 1,
            rest: 0,
            seed,
            random,
        }
    }

    /// An enabled transition, of which there must be one. `last` has just fired.
    pub fn choose(
        &mut self,
        walker: &mut Walker,
        sight: &Sight,
        marks: &mut Marks,
        last: Option<u32>,
    ) -> u32 {
        let is_enabled = |&number: &u32| walker.obstacles[number as usize] == 0;
        let moves = |&number: &u32| !walker.net.transitions()[number as usize].effect.is_empty();
        let again = last.filter(|_| self.burst > 1 && self.choice != Choice::Purposeful);
        if let Some(again) = again.filter(is_enabled).filter(moves)
            && self.random.below(self.burst) > 0
            && self.random.below(self.noise) > 0
        {
            return again;
        }
        let seed = self.seed;
        let priority = |&number: &u32| Random(seed ^ u64::from(number) << 32).next();
        let chosen = match self.choice {
            _ if self.random.below(self.noise) == 0 => None,
            Choice::Uniform => None,
            Choice::Priority => {
                walker.work += 2 * walker.enabled.len() as u64;
                walker.enabled.iter().copied().min_by_key(priority)
            }
            Choice::Biased => (0..6).map(|_| self.any(walker)).min_by_key(priority),
            Choice::Fair => {
                (0..6).map(|_| self.any(walker)).min_by_key(|&t| marks.last_fired[t as usize])
            }
            Choice::Follow => last.and_then(|last| self.follow(walker, last)),
            Choice::Purposeful if self.rest > 0 => {
                self.rest -= 1;
                None
            }
            Choice::Purposeful => {
                let wish = sight.wish(walker, self.seed, &mut self.random);
                let found = wish.and_then(|wish| self.serve(wish, walker, marks));
                self.rest = if found.is_some() { 0 } else { REST };
                found
            }
        };
        chosen.unwrap_or_else(|| self.any(walker))
    }

    pub fn any(&mut self, walker: &Walker) -> u32 {
        walker.enabled[self.random.below(walker.enabled.len())]
    }

    fn follow(&mut self, walker: &mut Walker, last: u32) -> Option<u32> {
        let given =
            walker.net.transitions()[last as usize].effect.iter().filter(|change| change.1 > 0);
        let (mut chosen, mut count) = (None, 0);
        for tests in given.map(|change| &walker.places[change.0 as usize].tests) {
            walker.work += 2 * tests.len() as u64;
            for test in tests.iter().filter(|test| walker.obstacles[test.transition as usize] == 0)
            {
                count += 1;
                if self.random.below(count) == 0 {
                    chosen = Some(test.transition);
                }
            }
        }
        chosen
    }

    /// Searches breadth first from the transitions that grant a wish, through those that would
    /// remove one of their obstacles, for one that is enabled.
    fn serve(
        &mut self,
        Wish { atom, is_more }: Wish,
        walker: &mut Walker,
        marks: &mut Marks,
    ) -> Option<u32> {
        let (random, all) = (&mut self.random, walker.net.transitions());
        let changing = |place: u32, is_more: bool| {
            let place = &walker.places[place as usize];
            if is_more { &place.producers } else { &place.consumers }
        };
        marks.queue.clear();
        marks.clock += 1;
        let (terms, named) = parts(atom);
        let named = if *atom == Proposition::Deadlock { &walker.enabled } else { named };
        let mut work = 0;
        let (back, front) = terms.split_at(random.below(terms.len()));
        for &(place, factor) in front.iter().chain(back).take(64) {
            let factor_of = |place| {
                terms.binary_search_by_key(&place, |term| term.0).map_or(0, |at| terms[at].1)
            };
            let helps = |number: u32| {
                let effect = all[number as usize].effect.iter();
                let added: i128 =
                    effect.map(|&(place, n)| i128::from(n) * i128::from(factor_of(place))).sum();
                if is_more { added > 0 } else { added < 0 }
            };
            work += 4 * marks.offer(changing(place, is_more == (factor > 0)), random, helps);
        }
        if is_more {
            work += marks.offer(named, random, |_| true);
        } else {
            let (back, front) = named.split_at(random.below(named.len()));
            let first =
                front.iter().chain(back).position(|&t| walker.obstacles[t as usize] == 0)?;
            work += first as u64;
            for arc in &all[named[(back.len() + first) % named.len()] as usize].inputs {
                work += marks.offer(changing(arc.place, false), random, |_| true);
            }
        }
        let mut head = 0;
        while let Some(&number) =
            marks.queue.get(head).filter(|&&t| walker.obstacles[t as usize] > 0)
        {
            head += 1;
            let (transition, tokens) =
                (&all[number as usize], |place| walker.marking[place as usize]);
            let lacking = transition.inputs.iter().filter(|arc| tokens(arc.place) < arc.weight);
            let blocking =
                transition.inhibitors.iter().filter(|arc| tokens(arc.place) >= arc.weight);
            let mut obstacles =
                lacking.map(|arc| (arc.place, true)).chain(blocking.map(|arc| (arc.place, false)));
            let (place, is_more) =
                obstacles.nth(random.below(walker.obstacles[number as usize] as usize))?;
            work += 2 * LOOK_WORK + marks.offer(changing(place, is_more), random, |_| true);
        }
        walker.work += work;
        marks.queue.get(head).copied()
    }
}
