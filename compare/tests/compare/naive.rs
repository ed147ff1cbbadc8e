//! Small graphs, and each relation as its definition says it. This uses nothing of certl.

use std::collections::BTreeSet;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus as Random;

#[derive(Clone, Debug)]
pub struct Graph {
    /// Bit 0 is `p`, and bit 1 is `q`.
    pub labels: Vec<u32>,
    pub successors: Vec<BTreeSet<usize>>,
    pub initial: BTreeSet<usize>,
}

fn below(random: &mut Random, bound: usize) -> usize {
    random.random_range(0..bound as u64) as usize
}

impl Graph {
    pub fn random(random: &mut Random, may_end: bool) -> Graph {
        let size = 1 + below(random, 7);
        let kinds = 1 + below(random, 4);
        let some = |random: &mut Random, least: usize, most: usize| {
            (0..least + below(random, most - least + 1)).map(|_| below(random, size)).collect()
        };
        Graph {
            labels: (0..size).map(|_| below(random, kinds) as u32).collect(),
            successors: (0..size).map(|_| some(random, usize::from(!may_end), 3)).collect(),
            initial: some(random, 1, 2),
        }
    }

    /// A graph that is a few changes away, most of which keep one relation or another.
    pub fn near_copy(&self, random: &mut Random) -> Graph {
        let mut copy = self.clone();
        for _ in 0..1 + below(random, 3) {
            let new = copy.labels.len();
            let (state, other) = (below(random, new), below(random, new));
            let steps: Vec<usize> = copy.successors[state].iter().copied().collect();
            match below(random, 8) {
                // A twin, a stuttering step, or a choice that is made one step earlier.
                kind @ 0..6 => {
                    copy.labels.push(copy.labels[state]);
                    copy.successors.push(match kind {
                        0 | 1 => steps.iter().copied().collect(),
                        2 | 3 => [state].into(),
                        _ => steps.iter().copied().take(1).collect(),
                    });
                    let splits = kind == 5 && steps.len() > 1;
                    if splits {
                        copy.successors[state].pop_first();
                    }
                    for set in copy.successors[..new].iter_mut().chain([&mut copy.initial]) {
                        if set.contains(&state) && (splits || below(random, 2) == 0) {
                            set.insert(new);
                            if kind < 4 {
                                set.remove(&state);
                            }
                        }
                    }
                }
                6 => _ = copy.successors[state].insert(other),
                _ => copy.labels[state] ^= 1,
            }
        }
        copy
    }

    pub fn text(&self) -> String {
        let names = |states: &BTreeSet<usize>| {
            states.iter().map(|s| format!("s{s}")).collect::<Vec<_>>().join(", ")
        };
        let mut text = format!("init {}\n", names(&self.initial));
        for (state, successors) in self.successors.iter().enumerate() {
            let labels = ["", "p", "q", "p, q"][self.labels[state] as usize];
            let arrow = if successors.is_empty() { "" } else { "->" };
            text += &format!("s{state} {{{labels}}} {arrow} {}\n", names(successors));
        }
        text
    }

    pub fn with_self_loops(&self) -> Graph {
        let mut graph = self.clone();
        for (state, successors) in
            graph.successors.iter_mut().enumerate().filter(|s| s.1.is_empty())
        {
            successors.insert(state);
        }
        graph
    }

    /// Without the states from which no path goes on for ever. They stay, but nothing leads to them.
    pub fn pruned(&self) -> Graph {
        let mut graph = self.clone();
        for _ in 0..self.labels.len() {
            let goes_on: Vec<bool> = graph.successors.iter().map(|set| !set.is_empty()).collect();
            for set in graph.successors.iter_mut().chain([&mut graph.initial]) {
                set.retain(|&state| goes_on[state]);
            }
        }
        graph
    }
}

/// Two graphs as one.
pub struct Pair {
    labels: Vec<u32>,
    successors: Vec<BTreeSet<usize>>,
    pub initial: [BTreeSet<usize>; 2],
}

type Relation = BTreeSet<(usize, usize)>;

impl Pair {
    pub fn new(left: &Graph, right: &Graph) -> Pair {
        let shifted =
            |set: &BTreeSet<usize>| set.iter().map(|state| state + left.labels.len()).collect();
        Pair {
            labels: [&left.labels[..], &right.labels].concat(),
            successors: left
                .successors
                .iter()
                .cloned()
                .chain(right.successors.iter().map(shifted))
                .collect(),
            initial: [left.initial.clone(), shifted(&right.initial)],
        }
    }

    /// The pairs that look alike, and then what is left after each round of taking out those that
    /// fail a test, until none does.
    fn rounds(&self, stays: impl Fn(&Relation, usize, usize) -> bool) -> Vec<Relation> {
        let states = 0..self.labels.len();
        let pairs = states.clone().flat_map(|a| states.clone().map(move |b| (a, b)));
        let alike = pairs.filter(|&(a, b)| self.labels[a] == self.labels[b]).collect();
        let smaller = |relation: &Relation| {
            let next: Relation =
                relation.iter().copied().filter(|&(a, b)| stays(relation, a, b)).collect();
            (next != *relation).then_some(next)
        };
        std::iter::successors(Some(alike), smaller).collect()
    }

    fn matched(relation: &Relation, these: &BTreeSet<usize>, those: &BTreeSet<usize>) -> bool {
        these.iter().all(|&a| those.iter().any(|&b| relation.contains(&(a, b))))
    }

    fn relates_initial(&self, relation: &Relation) -> bool {
        let [left, right] = &self.initial;
        Pair::matched(relation, left, right) && Pair::matched(relation, right, left)
    }

    /// The least depth of a formula that tells the two apart, unless they are bisimilar.
    pub fn depth_of_difference(&self) -> Option<usize> {
        let follows = |relation: &Relation, a: usize, b: usize| {
            Pair::matched(relation, &self.successors[a], &self.successors[b])
        };
        let rounds =
            self.rounds(|relation, a, b| follows(relation, a, b) && follows(relation, b, a));
        rounds.iter().position(|relation| !self.relates_initial(relation))
    }

    pub fn is_simulated(&self) -> bool {
        let rounds = self.rounds(|relation, a, b| {
            Pair::matched(relation, &self.successors[a], &self.successors[b])
        });
        Pair::matched(rounds.last().unwrap(), &self.initial[0], &self.initial[1])
    }

    /// Two states are equivalent if, while staying in their class, they can step into the same other
    /// classes, and both or neither can stay for ever.
    pub fn is_stutter_equivalent(&self) -> bool {
        let abilities = |relation: &Relation, state: usize| {
            let is_own = |other: &usize| relation.contains(&(state, *other));
            let (mut exits, mut present) = (BTreeSet::new(), BTreeSet::from([state]));
            for _ in 0..=self.labels.len() {
                let next: BTreeSet<usize> =
                    present.iter().flat_map(|&s| &self.successors[s]).copied().collect();
                let class =
                    |&exit: &usize| (0..=exit).find(|&first| relation.contains(&(first, exit)));
                exits.extend(next.iter().filter(|next| !is_own(next)).map(class));
                present = next.into_iter().filter(is_own).collect();
            }
            (exits, !present.is_empty())
        };
        let rounds = self.rounds(|relation, a, b| abilities(relation, a) == abilities(relation, b));
        self.relates_initial(rounds.last().unwrap())
    }

    /// By the subset construction on both sides.
    pub fn has_traces_within(&self, side: usize) -> bool {
        let (mut open, mut seen) =
            (vec![[side, 1 - side].map(|side| self.initial[side].clone())], BTreeSet::new());
        while let Some(sets) = open.pop() {
            for label in 0..4 {
                let alike = sets.each_ref().map(|set| {
                    set.iter().copied().filter(|&s| self.labels[s] == label).collect::<Vec<_>>()
                });
                if alike[1].is_empty() && !alike[0].is_empty() {
                    return false;
                }
                let next = alike.map(|states| {
                    states
                        .iter()
                        .flat_map(|&s| &self.successors[s])
                        .copied()
                        .collect::<BTreeSet<_>>()
                });
                open.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        true
    }
}
