//! Small structures: how to evaluate formulas on them, find them and shrink them.

mod enumerate;
mod evaluate;
mod shrink;

pub(crate) use enumerate::{Random, Smallest, sample, smallest};
pub(crate) use evaluate::Evaluator;
pub(crate) use shrink::shrink;

/// A structure with no deadlock, whose initial state is the first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Structure {
    /// The atoms of each state, as positions in the question's table.
    pub labels: Vec<Vec<u32>>,
    pub successors: Vec<Vec<u32>>,
}

impl Structure {
    pub fn size(&self) -> usize {
        self.successors.len()
    }

    /// The part that `root` reaches, numbered breadth first.
    pub fn reachable_from(&self, root: u32) -> Structure {
        let mut numbers = vec![None; self.size()];
        numbers[root as usize] = Some(0);
        let (mut order, mut part) = (vec![root], Structure::default());
        while let Some(&state) = order.get(part.size()) {
            let number = |&next: &u32| {
                *numbers[next as usize].get_or_insert_with(|| {
                    order.push(next);
                    order.len() as u32 - 1
                })
            };
            part.successors
                .push(sorted(self.successors[state as usize].iter().map(number).collect()));
            part.labels.push(sorted(self.labels[state as usize].clone()));
        }
        part
    }
}

fn sorted(mut numbers: Vec<u32>) -> Vec<u32> {
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}
