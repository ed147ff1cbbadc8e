//! Orders of the variables, from the model's structure.
//!
//! Variables that belong together should be near each other: those of one event, of one invariant of
//! a net, and of one of its units. No one method finds that for all models, so there is a supply of
//! candidates, and the engine tries the promising ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use certl_model::Model;

use super::invariants::Invariants;
use crate::options::Stop;
use crate::schedule::Budget;
use crate::walk::Random;

/// The rounds of moving each variable to the middle of its groups.
const CENTERING_ROUNDS: usize = 40;

/// Moving each variable to its best place takes quadratic time, so it is for up to so many.
const MAX_POLISHED: usize = 1500;
const POLISHING_ROUNDS: usize = 4;

/// The work, in about nanoseconds, of a look at a member of a group and of an entry of an invariant.
const WORK_PER_MEMBER: u64 = 4;
const WORK_PER_ENTRY: u64 = 15;

/// Variables that should be near each other, and how much that matters.
#[derive(Clone)]
struct Group {
    members: Vec<u32>,
    weight: f64,
}

struct Groups {
    groups: Vec<Group>,
    /// By variable, the groups that have it.
    of: Vec<Vec<u32>>,
    members: u64,
}

fn levels_of(order: &[u32]) -> Vec<u32> {
    let mut levels = vec![0; order.len()];
    (0..).zip(order).for_each(|(level, &variable)| levels[variable as usize] = level);
    levels
}

/// The first and the last level of some variables.
fn extent<'a>(variables: impl IntoIterator<Item = &'a u32>, levels: &[u32]) -> (u32, u32) {
    let all = variables.into_iter().map(|&variable| levels[variable as usize]);
    all.fold((u32::MAX, 0), |(first, last), level| (first.min(level), last.max(level)))
}

impl Groups {
    fn new(variables: usize, mut groups: Vec<Group>) -> Groups {
        groups.retain(|group| group.members.len() > 1 && group.weight > 0.0);
        let mut of = vec![Vec::new(); variables];
        for (number, group) in (0..).zip(&groups) {
            group.members.iter().for_each(|&member| of[member as usize].push(number));
        }
        let members = groups.iter().map(|group| group.members.len() as u64).sum();
        Groups { groups, of, members }
    }

    /// The weighted sum of the groups' lengths.
    fn span(&self, order: &[u32]) -> f64 {
        let levels = levels_of(order);
        let span = |group: &Group| {
            let (first, last) = extent(&group.members, &levels);
            group.weight * f64::from(last - first)
        };
        self.groups.iter().map(span).sum()
    }

    /// Grows an order from one variable. The next is always the one that is tied most closely to
    /// those before it, and among equals the one that was tied last.
    fn grow(&self, start: u32) -> Vec<u32> {
        let count = self.of.len();
        let share = |group: &Group| (group.weight * 1e6) as i64 / (group.members.len() as i64 - 1);
        let ties =
            |groups: &Vec<u32>| groups.iter().map(|&g| self.groups[g as usize].weight).sum::<f64>();
        // A variable that opens many groups should wait.
        let mut gains: Vec<i64> =
            self.of.iter().map(|groups| -(ties(groups) * 5e5) as i64).collect();
        let mut placed_in = vec![0; self.groups.len()];
        let (mut is_placed, mut order) = (vec![false; count], Vec::new());
        let mut queue: BinaryHeap<(i64, usize, Reverse<u32>)> = BinaryHeap::new();
        let mut unplaced = (start..count as u32).chain(0..start);
        while let Some(next) = queue.pop().map(|entry| entry.2.0).or_else(|| unplaced.next()) {
            if std::mem::replace(&mut is_placed[next as usize], true) {
                continue;
            }
            order.push(next);
            for &number in &self.of[next as usize] {
                let (group, placed) =
                    (&self.groups[number as usize], &mut placed_in[number as usize]);
                *placed += 1;
                // Only the first few members of a large group pull, or this would be quadratic.
                if *placed > 16 {
                    continue;
                }
                let opened = if *placed == 1 { (group.weight * 5e5) as i64 } else { 0 };
                for &member in group.members.iter().filter(|&&member| !is_placed[member as usize]) {
                    gains[member as usize] += opened + share(group);
                    queue.push((gains[member as usize], order.len(), Reverse(member)));
                }
            }
        }
        order
    }

    /// The FORCE heuristic: moves each variable to the mean of the middles of its groups.
    fn center(&self, mut order: Vec<u32>, budget: &Budget) -> Result<Vec<u32>, Stop> {
        let mut best = (self.span(&order), order.clone());
        for _ in 0..CENTERING_ROUNDS {
            budget.spend(WORK_PER_MEMBER * (3 * self.members + 20 * order.len() as u64))?;
            let levels = levels_of(&order);
            let middle = |group: &Group| {
                let sum: f64 = group.members.iter().map(|&m| f64::from(levels[m as usize])).sum();
                sum / group.members.len() as f64
            };
            let middles: Vec<f64> = self.groups.iter().map(middle).collect();
            let target = |(groups, &level): (&Vec<u32>, &u32)| {
                let pulls =
                    groups.iter().map(|&g| (self.groups[g as usize].weight, middles[g as usize]));
                let (weight, sum) =
                    pulls.fold((0.0, 0.0), |all, (w, at)| (all.0 + w, all.1 + w * at));
                if groups.is_empty() { f64::from(level) } else { sum / weight }
            };
            let targets: Vec<f64> = self.of.iter().zip(&levels).map(target).collect();
            order.sort_by(|&a, &b| targets[a as usize].total_cmp(&targets[b as usize]));
            let span = self.span(&order);
            if span < best.0 {
                best = (span, order.clone());
            } else if levels_of(&order) == levels {
                break;
            }
        }
        Ok(best.1)
    }

    /// Moves each variable to the place where the span is least, until none moves.
    fn polish(&self, mut order: Vec<u32>, budget: &Budget) -> Result<Vec<u32>, Stop> {
        let count = order.len();
        let mut levels = levels_of(&order);
        let mut extents: Vec<_> = self.groups.iter().map(|g| extent(&g.members, &levels)).collect();
        for _ in 0..POLISHING_ROUNDS {
            let before = order.clone();
            for &variable in &before {
                budget.spend(WORK_PER_MEMBER * (2 * count + self.groups.len()) as u64)?;
                let (from, to) =
                    (levels[variable as usize], self.best_place(variable, &levels, &extents));
                if from != to {
                    order.remove(from as usize);
                    order.insert(to as usize, variable);
                    levels = levels_of(&order);
                    extents = self.groups.iter().map(|g| extent(&g.members, &levels)).collect();
                    budget.spend(WORK_PER_MEMBER * self.members / 2)?;
                }
            }
            if order == before {
                break;
            }
        }
        Ok(order)
    }

    /// The level at which a variable adds least to the span, if all others keep their order.
    fn best_place(&self, variable: u32, levels: &[u32], extents: &[(u32, u32)]) -> u32 {
        let own = levels[variable as usize];
        let without = |level: u32| (level - u32::from(level > own)) as usize;
        // For each gap between the others: by how much the cost changes there, and its slope from there on.
        let (mut jumps, mut slopes) = (vec![0.0; levels.len() + 1], vec![0.0; levels.len() + 1]);
        let mut owned = self.of[variable as usize].iter().peekable();
        for (number, (group, &(first, last))) in (0..).zip(self.groups.iter().zip(extents)) {
            if owned.next_if_eq(&&number).is_some() {
                let (first, last) =
                    extent(group.members.iter().filter(|&&m| m != variable), levels);
                slopes[0] -= group.weight;
                slopes[without(first)] += group.weight;
                slopes[without(last) + 1] += group.weight;
            } else {
                jumps[without(first) + 1] += group.weight;
                jumps[without(last) + 1] -= group.weight;
            }
        }
        let (mut cost, mut slope, mut costs) = (0.0, 0.0, Vec::new());
        for (jump, turn) in jumps.iter().zip(&slopes).take(levels.len()) {
            cost += slope + jump;
            slope += turn;
            costs.push(cost);
        }
        let best = (0..).zip(&costs).min_by(|a, b| a.1.total_cmp(b.1));
        best.filter(|best| *best.1 < costs[own as usize] - 1e-6).map_or(own, |best| best.0)
    }
}

/// The supply of orders for one model.
pub struct Orders {
    events: Groups,
    /// The events' groups with those of the invariants and the units, which weigh ever more.
    mixes: Vec<Groups>,
    invariants: Invariants,
    /// The order of the file, but with the places of each unit together.
    natural: Vec<u32>,
    random: Random,
    made: usize,
    /// The candidates so far, each with its score, the best last.
    candidates: Vec<(f64, Vec<u32>)>,
    given: Vec<Vec<u32>>,
}

impl Orders {
    pub fn new(
        model: &Model,
        variables: usize,
        touched: &[Vec<u32>],
        budget: &Budget,
    ) -> Result<Orders, Stop> {
        let (invariants, units) = match model {
            Model::Net(net) => (Invariants::of(net), net.units().to_vec()),
            _ => Default::default(),
        };
        budget.spend(WORK_PER_ENTRY * invariants.work)?;
        let mut events = touched.to_vec();
        events.sort_unstable();
        events.dedup();
        let mut together = invariants.supports();
        together.extend(units.iter().cloned());
        let weighted = |sets: &[Vec<u32>], weight: f64| -> Vec<Group> {
            sets.iter().map(|members| Group { members: members.clone(), weight }).collect()
        };
        let balance = (events.len() as f64 / together.len().max(1) as f64).max(1.0);
        let mix = |weight: f64| {
            Groups::new(
                variables,
                [weighted(&events, 1.0), weighted(&together, weight * balance)].concat(),
            )
        };
        let weights: &[f64] = if together.is_empty() { &[0.0] } else { &[1.0, 0.0, 8.0] };
        let mut is_listed = vec![false; variables];
        let all = units.into_iter().flatten().chain(0..variables as u32);
        Ok(Orders {
            natural: all
                .filter(|&v| !std::mem::replace(&mut is_listed[v as usize], true))
                .collect(),
            events: mix(0.0),
            mixes: weights.iter().map(|&weight| mix(weight)).collect(),
            invariants,
            random: Random(0),
            made: 0,
            candidates: Vec::new(),
            given: Vec::new(),
        })
    }

    /// Makes so many more candidates, and gives the most promising one that has not been given yet.
    pub fn next(&mut self, more: usize, budget: &Budget) -> Result<Vec<u32>, Stop> {
        if self.made == 0 {
            self.offer(self.natural.clone(), budget)?;
        }
        for _ in 0..more {
            let order = self.make(budget)?;
            self.offer(order, budget)?;
        }
        // When no new order turns up, an earlier one gets another try, upside down.
        let order = self.candidates.pop().map(|candidate| candidate.1).unwrap_or_else(|| {
            self.given[self.random.below(self.given.len())].iter().rev().copied().collect()
        });
        self.given.push(order.clone());
        Ok(order)
    }

    fn make(&mut self, budget: &Budget) -> Result<Vec<u32>, Stop> {
        let (groups, round) =
            (&self.mixes[self.made % self.mixes.len()], self.made / self.mixes.len());
        self.made += 1;
        let mut order = self.natural.clone();
        if round > 0 && !order.is_empty() {
            budget.spend(40 * WORK_PER_MEMBER * groups.members)?;
            // The end of one such order is a good start for another.
            let first = groups.grow(self.random.below(order.len()) as u32);
            order = groups.grow(first[first.len() - 1]);
        }
        if round.is_multiple_of(2) {
            order = groups.center(order, budget)?;
        }
        if order.len() <= MAX_POLISHED { groups.polish(order, budget) } else { Ok(order) }
    }

    /// Adds a candidate, in the direction in which more events stay far from the root.
    fn offer(&mut self, mut order: Vec<u32>, budget: &Budget) -> Result<(), Stop> {
        let levels = levels_of(&order);
        let extents = self.events.groups.iter().map(|group| extent(&group.members, &levels));
        let last = order.len() as i64 - 1;
        let depth: i64 =
            extents.map(|(top, bottom)| i64::from(top) + i64::from(bottom) - last).sum();
        let before = self.invariants.work;
        let crossings = self.invariants.crossings(&levels);
        budget.spend(WORK_PER_ENTRY * (self.invariants.work - before))?;
        let score =
            (1.0 + self.events.span(&order)).sqrt() * (order.len() as f64 + crossings as f64);
        if depth < 0 {
            order.reverse();
        }
        if !self.given.contains(&order) && self.candidates.iter().all(|other| other.1 != order) {
            let at = self.candidates.partition_point(|other| other.0 > score);
            self.candidates.insert(at, (score, order));
        }
        Ok(())
    }
}
