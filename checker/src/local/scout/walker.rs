//! One marking that moves, with its enabled transitions and some atoms kept up to date.

use certl_model::{Net, Proposition};

use crate::walk::Random;

/// The work, in about nanoseconds, of a change to a place, and of a look at what depends on it.
const CHANGE_WORK: u64 = 12;
const LOOK_WORK: u64 = 3;

/// An arc that tests a place.
#[derive(Clone, Copy)]
pub struct Test {
    pub transition: u32,
    weight: u32,
    is_inhibitor: bool,
}

#[derive(Clone, Default)]
pub struct Place {
    pub tests: Vec<Test>,
    /// From so many tokens on, all tests come out the same.
    plenty: u32,
    /// The transitions that can add tokens, and those that can remove some.
    pub producers: Vec<u32>,
    pub consumers: Vec<u32>,
    /// What a token adds to the fingerprint of a marking.
    fingerprint: u64,
    /// The watched sums that have it, with its factor.
    sums: Vec<(u32, i64)>,
}

pub struct Walker<'a> {
    pub net: &'a Net,
    pub places: Vec<Place>,
    pub marking: Vec<u32>,
    /// Markings that differ almost surely differ in this. A clash only spoils one walk.
    pub fingerprint: u64,
    pub enabled: Vec<u32>,
    /// By transition: how many of its arcs keep it from firing, its position in `enabled` if none
    /// does, and the watched atoms that name it.
    pub obstacles: Vec<u32>,
    positions: Vec<u32>,
    named_by: Vec<Vec<u32>>,
    /// By watched atom: the value of its sum, or how many of its transitions are enabled.
    pub readings: Vec<i64>,
    /// Whether something that a watched atom reads has changed. Only its owner clears it.
    pub has_news: bool,
    /// The places that the last firing changed, with their tokens before.
    changed: Vec<(u32, u32)>,
    pub work: u64,
}

impl<'a> Walker<'a> {
    /// At the marking with no token.
    pub fn new(net: &'a Net) -> Self {
        let (mut places, mut random) = (vec![Place::default(); net.places().len()], Random(0));
        places.iter_mut().for_each(|place| place.fingerprint = random.next());
        let count = net.transitions().len();
        let (mut obstacles, mut enabled, mut positions) = (Vec::new(), Vec::new(), vec![0; count]);
        for (number, transition) in (0..).zip(net.transitions()) {
            for (arcs, is_inhibitor) in
                [(&transition.inputs, false), (&transition.inhibitors, true)]
            {
                for arc in arcs {
                    let place = &mut places[arc.place as usize];
                    place.tests.push(Test { transition: number, weight: arc.weight, is_inhibitor });
                    place.plenty = place.plenty.max(arc.weight);
                }
            }
            let emptied = transition.resets.iter().map(|arc| (arc.place, -1));
            for (place, added) in transition.largest_effect().chain(emptied) {
                let place = &mut places[place as usize];
                if added > 0 { &mut place.producers } else { &mut place.consumers }.push(number);
            }
            let closed = transition.inhibitors.iter().filter(|arc| arc.weight == 0).count();
            if *obstacles.push_mut((transition.inputs.len() + closed) as u32) == 0 {
                positions[number as usize] = enabled.len() as u32;
                enabled.push(number);
            }
        }
        Walker {
            net,
            marking: vec![0; places.len()],
            work: 40 * places.iter().map(|place| 2 + place.tests.len() as u64).sum::<u64>(),
            places,
            fingerprint: 0,
            enabled,
            obstacles,
            positions,
            named_by: vec![Vec::new(); count],
            readings: Vec::new(),
            has_news: true,
            changed: Vec::new(),
        }
    }

    /// Keeps the readings of the `new` atoms from now on, in place of the `old` ones.
    pub fn watch(&mut self, old: &[&Proposition], new: &[&Proposition]) {
        for (terms, transitions) in old.iter().map(|atom| parts(atom)) {
            terms.iter().for_each(|term| self.places[term.0 as usize].sums.clear());
            transitions.iter().for_each(|&number| self.named_by[number as usize].clear());
        }
        self.readings.clear();
        for (atom, proposition) in (0..).zip(new) {
            let (terms, transitions) = parts(proposition);
            self.work += CHANGE_WORK * (1 + terms.len() + transitions.len()) as u64;
            let mut reading = 0;
            for &(place, factor) in terms {
                self.places[place as usize].sums.push((atom, factor));
                reading += factor * i64::from(self.marking[place as usize]);
            }
            for &number in transitions {
                self.named_by[number as usize].push(atom);
                reading += i64::from(self.obstacles[number as usize] == 0);
            }
            self.readings.push(reading);
        }
        self.has_news = true;
    }

    pub fn jump(&mut self, marking: &[u32]) {
        self.work += 2 * marking.len() as u64;
        for (place, &tokens) in (0..).zip(marking) {
            if self.marking[place as usize] != tokens {
                self.put(place, tokens);
            }
        }
    }

    /// Fires an enabled transition. A place that overflows stays full, which only spoils the walk.
    pub fn fire(&mut self, number: u32) {
        let transition = &self.net.transitions()[number as usize];
        self.changed.clear();
        for &(place, added) in &transition.effect {
            let before = self.marking[place as usize];
            self.changed.push((place, before));
            self.put(place, u32::try_from(i64::from(before) + added).unwrap_or(u32::MAX));
        }
        for arc in &transition.resets {
            self.changed.push((arc.place, self.marking[arc.place as usize]));
            self.put(arc.place, arc.weight);
        }
    }

    /// Takes back the last firing.
    pub fn undo(&mut self) {
        while let Some((place, tokens)) = self.changed.pop() {
            self.put(place, tokens);
        }
    }

    /// The fingerprint after a transition, if it resets nothing.
    pub fn fingerprint_after(&self, number: u32) -> u64 {
        let effect = self.net.transitions()[number as usize].effect.iter();
        effect.fold(self.fingerprint, |sum, &(place, added)| {
            sum.wrapping_add(self.places[place as usize].fingerprint.wrapping_mul(added as u64))
        })
    }

    #[inline]
    fn put(&mut self, number: u32, tokens: u32) {
        let place = &self.places[number as usize];
        let before = std::mem::replace(&mut self.marking[number as usize], tokens);
        let added = i64::from(tokens) - i64::from(before);
        self.fingerprint =
            self.fingerprint.wrapping_add(place.fingerprint.wrapping_mul(added as u64));
        for &(atom, factor) in &place.sums {
            self.readings[atom as usize] += factor * added;
            self.has_news = true;
        }
        self.work += CHANGE_WORK + LOOK_WORK * place.sums.len() as u64;
        if before.min(tokens) >= place.plenty {
            return;
        }
        self.work += LOOK_WORK * place.tests.len() as u64;
        for test in place.tests.iter().filter(|t| (before >= t.weight) != (tokens >= t.weight)) {
            let (at, is_passed) =
                (test.transition as usize, (tokens >= test.weight) != test.is_inhibitor);
            let obstacles = &mut self.obstacles[at];
            *obstacles = if is_passed { *obstacles - 1 } else { *obstacles + 1 };
            let change = match (is_passed, *obstacles) {
                (true, 0) => {
                    self.positions[at] = self.enabled.len() as u32;
                    self.enabled.push(test.transition);
                    1
                }
                (false, 1) => {
                    let position = self.positions[at];
                    self.positions[self.enabled[self.enabled.len() - 1] as usize] = position;
                    self.enabled.swap_remove(position as usize);
                    -1
                }
                _ => continue,
            };
            self.work += CHANGE_WORK;
            for &atom in &self.named_by[at] {
                self.readings[atom as usize] += change;
                self.has_news = true;
            }
        }
    }
}

/// The terms of an atom's sum, and the transitions that it names.
pub fn parts(proposition: &Proposition) -> (&[(u32, i64)], &[u32]) {
    match proposition {
        Proposition::AtLeastZero(sum) | Proposition::Zero(sum) | Proposition::NotZero(sum) => {
            (&sum.terms, &[])
        }
        Proposition::Fireable(some) => (&[], some),
        Proposition::Deadlock => (&[], &[]),
    }
}
