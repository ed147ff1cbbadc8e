//! Shortens a path that a search happened to find, by a small breadth-first search of the model.

use std::collections::{HashMap, VecDeque};

use certl_model::Steps;

use crate::evidence::{Hop, State};
use crate::paths::{End, Path};
use crate::words::Words;

/// The work for one path: a unit for each value of each state that is looked at.
const BUDGET: u64 = 4_000_000;

/// What a step costs besides its values.
const STEP_COST: u64 = 24;

/// What the states of a path must satisfy.
pub struct Course<'a> {
    /// Whether the path may leave a state.
    pub may_pass: &'a dyn Fn(&State) -> bool,
    /// Whether it may end in one.
    pub is_goal: &'a dyn Fn(&State) -> bool,
    /// Whether it may instead go on for ever, or end in a deadlock.
    pub may_stay: bool,
}

/// The states near the start of a path, in the order of their distance.
struct Ball {
    /// Each state, with the state and the step that it was found by, and its distance.
    nodes: Vec<(Hop, usize, usize)>,
    numbers: HashMap<State, usize>,
    /// The steps of the first so many states.
    steps: Vec<Vec<(u32, usize)>>,
}

impl Ball {
    fn hops_to(&self, mut node: usize) -> Vec<Hop> {
        let mut hops = Vec::new();
        while node != 0 {
            hops.push(self.nodes[node].0.clone());
            node = self.nodes[node].1;
        }
        hops.reverse();
        hops
    }

    /// A shortest cycle through a node, if one has fewer steps than `limit`.
    fn cycle(&self, entry: usize, limit: usize, work_left: &mut u64) -> Option<Vec<Hop>> {
        let mut found_by: HashMap<usize, (usize, u32)> = HashMap::new();
        let mut queue = VecDeque::from([(entry, 1)]);
        while let Some((node, length)) = queue.pop_front().filter(|next| next.1 < limit) {
            for &(label, next) in self.steps.get(node).into_iter().flatten() {
                *work_left = work_left.checked_sub(STEP_COST)?;
                if next == entry {
                    let hop =
                        |label, node: usize| Hop { label, state: self.nodes[node].0.state.clone() };
                    let (mut hops, mut at) = (vec![hop(label, entry)], node);
                    while let Some(&(before, label)) = found_by.get(&at) {
                        hops.push(hop(label, at));
                        at = before;
                    }
                    hops.reverse();
                    return Some(hops);
                }
                found_by.entry(next).or_insert_with(|| {
                    queue.push_back((next, length + 1));
                    (node, label)
                });
            }
        }
        None
    }
}

/// A shorter path on the same course if one is found, and else the same. It is a shortest one if the
/// budget covers all states that are nearer to the start.
pub fn shortened(words: Words, path: Path, course: &Course) -> Path {
    let start = Hop { label: 0, state: path.start.clone() };
    let mut ball = Ball {
        numbers: HashMap::from([(path.start.clone(), 0)]),
        nodes: vec![(start, 0, 0)],
        steps: Vec::new(),
    };
    let mut best = path;
    let (mut work_left, mut steps) = (BUDGET, Steps::default());
    while let Some((Hop { state, .. }, _, distance)) = ball.nodes.get(ball.steps.len()).cloned() {
        let node = ball.steps.len();
        if distance >= best.hops.len() {
            break;
        }
        let Ok(Some(effort)) = words.semantics.steps_within(&state, &mut steps, work_left) else {
            break;
        };
        let cost = effort + steps.len() as u64 * (STEP_COST + state.len() as u64);
        let Some(left) = work_left.checked_sub(cost) else { break };
        work_left = left;
        let may_pass = (course.may_pass)(&state);
        if (course.is_goal)(&state) {
            best = Path::new(&best.start, ball.hops_to(node), End::Goal);
        } else if course.may_stay && may_pass && steps.is_empty() {
            best = Path::new(&best.start, ball.hops_to(node), End::Deadlock);
        }
        let mut edges = Vec::new();
        for step in steps.iter().filter(|_| may_pass) {
            let next = *ball.numbers.entry(step.apply(&state)).or_insert_with_key(|next| {
                ball.nodes.push((
                    Hop { label: step.label, state: next.clone() },
                    node,
                    distance + 1,
                ));
                ball.nodes.len() - 1
            });
            edges.push((step.label, next));
        }
        ball.steps.push(edges);
    }
    let mut work_left = BUDGET;
    for (entry, &(_, _, distance)) in ball.nodes.iter().enumerate().filter(|_| course.may_stay) {
        if let Some(cycle) =
            ball.cycle(entry, best.hops.len().saturating_sub(distance), &mut work_left)
        {
            best =
                Path::new(&best.start, [ball.hops_to(entry), cycle].concat(), End::Loop(distance));
        }
    }
    with_shortcut(best, &ball)
}

/// The same path, entered as late as the ball gets there with fewer steps.
fn with_shortcut(path: Path, ball: &Ball) -> Path {
    let last = if let End::Loop(entry) = path.end { entry } else { path.hops.len() };
    let saving = |position: usize| {
        let node = *ball.numbers.get(path.state(position))?;
        Some((position.checked_sub(ball.nodes[node].2)?, position, node))
    };
    let Some((saved @ 1.., position, node)) = (1..=last).filter_map(saving).max() else {
        return path;
    };
    let end = if let End::Loop(entry) = path.end { End::Loop(entry - saved) } else { path.end };
    Path::new(&path.start, [&ball.hops_to(node), &path.hops[position..]].concat(), end)
}
