//! Siphons, which never get a token back, and traps, which never lose their last.

use certl_model::{Net, Transition};

pub(super) struct Structure<'a> {
    net: &'a Net,
    /// By place: the transitions that need a token on it, and those that leave one.
    readers: Vec<Vec<u32>>,
    writers: Vec<Vec<u32>>,
    size: usize,
}

impl<'a> Structure<'a> {
    pub fn new(net: &'a Net) -> Self {
        let mut readers = vec![Vec::new(); net.places().len()];
        let mut writers = readers.clone();
        for (number, transition) in (0..).zip(net.transitions()) {
            transition.inputs.iter().for_each(|arc| readers[arc.place as usize].push(number));
            transition.outputs().for_each(|place| writers[place as usize].push(number));
        }
        let size = readers.iter().chain(&writers).map(|list| 1 + list.len()).sum();
        Structure { net, readers, writers, size }
    }

    /// The number of places and arcs.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The largest siphon that is empty in a marking, and for each transition whether it needs it.
    pub fn empty_siphon(&self, marking: &[u32]) -> (Vec<u32>, Vec<bool>) {
        let transitions = self.net.transitions();
        let mut is_empty = vec![true; marking.len()];
        let mut missing: Vec<usize> =
            transitions.iter().map(|transition| transition.inputs.len()).collect();
        let mut marked: Vec<u32> =
            (0..).zip(marking).filter(|(_, tokens)| **tokens > 0).map(|p| p.0).collect();
        marked.extend(
            transitions.iter().filter(|t| t.inputs.is_empty()).flat_map(Transition::outputs),
        );
        while let Some(place) = marked.pop() {
            if std::mem::take(&mut is_empty[place as usize]) {
                for &reader in &self.readers[place as usize] {
                    missing[reader as usize] -= 1;
                    if missing[reader as usize] == 0 {
                        marked.extend(transitions[reader as usize].outputs());
                    }
                }
            }
        }
        (members(&is_empty), missing.into_iter().map(|missing| missing > 0).collect())
    }

    /// The largest trap among some places.
    pub fn largest_trap(&self, mut inside: Vec<bool>) -> Vec<u32> {
        let transitions = self.net.transitions();
        let mut outputs = vec![0; transitions.len()];
        for place in members(&inside) {
            self.writers[place as usize].iter().for_each(|&writer| outputs[writer as usize] += 1);
        }
        let mut draining: Vec<usize> =
            (0..transitions.len()).filter(|&t| outputs[t] == 0).collect();
        while let Some(transition) = draining.pop() {
            let Transition { effect, resets, .. } = &transitions[transition];
            let lowered = effect.iter().filter(|change| change.1 < 0).map(|change| change.0);
            for place in lowered.chain(resets.iter().map(|arc| arc.place)) {
                if std::mem::take(&mut inside[place as usize]) {
                    for &writer in &self.writers[place as usize] {
                        outputs[writer as usize] -= 1;
                        draining.extend((outputs[writer as usize] == 0).then_some(writer as usize));
                    }
                }
            }
        }
        members(&inside)
    }
}

fn members(flags: &[bool]) -> Vec<u32> {
    (0..).zip(flags).filter(|(_, flag)| **flag).map(|(place, _)| place).collect()
}
