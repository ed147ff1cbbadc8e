//! Which goals the verdicts wait for, and how long the others may take.

use certl_logic::NodeId;
use certl_model::{Findings, Question};
use rustc_hash::{FxHashMap, FxHashSet};

/// The work that a [`Need::Wanted`] goal gets after the last verdict, besides as much as all the
/// verdicts took: about a second.
const WANTED_WORK: u64 = 1_000_000_000;

/// The work that a [`Need::Side`] goal gets after the last verdict, besides a sixteenth of what the
/// verdicts took.
const SIDE_WORK: u64 = 20_000_000;

/// Why a goal is on the agenda.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Need {
    /// A verdict depends on it.
    Required,
    /// It decides a warning that changes what the verdicts mean.
    Wanted,
    /// It decides a warning that must not hold up the verdicts.
    Side,
}

/// The goals that are still open, as far as someone knows.
#[derive(Clone, Default)]
pub(super) struct Goals {
    /// All goals, in the question's order.
    order: Vec<NodeId>,
    open: FxHashMap<NodeId, Need>,
    required: usize,
    /// Each goal that tells whether properties hold vacuously, with those that have not failed.
    /// Once all have, no verdict depends on it.
    vacuities: Vec<(NodeId, FxHashSet<NodeId>)>,
    deadlock_free: Option<NodeId>,
    /// The work after which no required goal was left.
    verdicts_took: Option<u64>,
}

impl Goals {
    /// The goals of a question that `findings` leaves open.
    pub fn new(question: &Question, findings: &Findings) -> Goals {
        let (roots, sides) = (question.roots(), question.side_goals());
        let mut goals = Goals { deadlock_free: question.deadlock_free(), ..Goals::default() };
        goals.order = [&roots[..], &sides].concat();
        goals.open.extend(roots.iter().map(|&root| (root, Need::Required)));
        goals.open.extend(sides.iter().map(|&side| (side, Need::Side)));
        goals.required = roots.len();
        if !question.denies_warnings() {
            goals.note_vacuities(question);
        }
        for goal in goals.order.clone() {
            if let Some(holds) = findings.holds(goal) {
                goals.close(goal, holds, 0);
            }
        }
        goals.reconsider(0);
        goals
    }

    fn note_vacuities(&mut self, question: &Question) {
        let properties = || question.goals().iter().flatten();
        let candidates = properties().filter_map(|goal| goal.vacuity).chain(question.has_path());
        for candidate in candidates.collect::<std::collections::BTreeSet<_>>() {
            if properties().all(|goal| goal.root != candidate) {
                let guarded = properties().filter(|goal| goal.vacuity == Some(candidate));
                self.vacuities.push((candidate, guarded.map(|goal| goal.root).collect()));
            }
        }
    }

    /// Takes note of an answer that came after so much work. Says whether the goal was open.
    pub fn close(&mut self, goal: NodeId, holds: bool, work: u64) -> bool {
        let Some(need) = self.open.remove(&goal) else { return false };
        self.required -= usize::from(need == Need::Required);
        if !holds {
            self.vacuities.iter_mut().for_each(|(_, guarded)| _ = guarded.remove(&goal));
            if Some(goal) == self.deadlock_free {
                // That makes the question an error, whatever the other goals are.
                self.open.clear();
                self.required = 0;
            }
        }
        self.reconsider(work);
        true
    }

    fn reconsider(&mut self, work: u64) {
        for (vacuity, _) in self.vacuities.extract_if(.., |(_, guarded)| guarded.is_empty()) {
            if let Some(need) = self.open.get_mut(&vacuity) {
                *need = Need::Wanted;
                self.required -= 1;
            }
        }
        if self.required == 0 {
            self.verdicts_took.get_or_insert(work);
        }
    }

    /// Drops the goals that no verdict needs, and that are out of patience after so much work.
    pub fn expire(&mut self, work: u64) {
        let Some(took) = self.verdicts_took else { return };
        let since = work.saturating_sub(took);
        self.open.retain(|_, need| match need {
            Need::Side => since <= SIDE_WORK + took / 16,
            _ => since <= WANTED_WORK + took,
        });
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub fn has(&self, goal: NodeId) -> bool {
        self.open.contains_key(&goal)
    }

    pub fn is_side(&self, goal: NodeId) -> bool {
        self.open.get(&goal) == Some(&Need::Side)
    }

    pub fn has_required(&self) -> bool {
        self.required > 0
    }

    pub fn all(&self) -> Vec<NodeId> {
        self.order.iter().copied().filter(|&goal| self.has(goal)).collect()
    }

    /// The goals to spend work on now: side goals come after the verdicts.
    pub fn pressing(&self) -> Vec<NodeId> {
        let mut goals = self.all();
        goals.retain(|&goal| !self.has_required() || !self.is_side(goal));
        goals
    }
}
