//! Edges in compressed rows.

/// For each state a list of states, all in one vector. There are fewer than 2^32 edges.
#[derive(Default)]
pub(crate) struct Adjacency {
    pub starts: Vec<u32>,
    pub targets: Vec<u32>,
}

impl Adjacency {
    /// Groups edges by their first state. `edges` is called twice.
    pub fn from_pairs<I: Iterator<Item = (u32, u32)>>(
        states: usize,
        edges: impl Fn() -> I,
    ) -> Adjacency {
        // Shifted by one, so that filling a row moves its start to where the next row starts.
        let mut starts = vec![0; states + 2];
        edges().for_each(|(from, _)| starts[from as usize + 2] += 1);
        for state in 2..starts.len() {
            starts[state] += starts[state - 1];
        }
        let mut targets = vec![0; starts[states + 1] as usize];
        edges().for_each(|(from, to)| {
            let at = &mut starts[from as usize + 1];
            targets[*at as usize] = to;
            *at += 1;
        });
        starts.pop();
        Adjacency { starts, targets }
    }

    pub fn states(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn range(&self, state: u32) -> std::ops::Range<usize> {
        self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize
    }

    #[inline]
    pub fn row(&self, state: u32) -> &[u32] {
        &self.targets[self.range(state)]
    }

    pub fn reversed(&self) -> Adjacency {
        let states = 0..self.states() as u32;
        let edges = || states.clone().flat_map(|s| self.row(s).iter().map(move |&next| (next, s)));
        Adjacency::from_pairs(self.states(), edges)
    }
}
