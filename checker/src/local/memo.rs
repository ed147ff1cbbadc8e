//! What is known of each formula at each state.

use certl_logic::{NodeId, Normal};

const NO_STATE: u32 = u32::MAX;

/// What is known of one formula at one state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cell {
    Unknown,
    /// A search for this formula is under way, and has the state at this position.
    Visited(u32),
    /// Whether it holds, and the rank of whichever of it and its negation is an until.
    Known(bool, u32),
}

pub(super) struct Memo {
    /// By pair of formulas, then by state: a number, and below it two bits that are 0 for unknown, 1
    /// for visited, 2 if the first of the pair holds and 3 if the second does.
    cells: Vec<Vec<u32>>,
    total: usize,
    /// By pair of propositional formulas: the last state that was asked about, and the value.
    pub last: Vec<(u32, bool)>,
    /// By formula: the same for its distance.
    pub distances: Vec<(u32, u32)>,
    /// By formula: whether some state satisfies it.
    seen: Vec<bool>,
}

impl Memo {
    /// The most states, so that a position or a rank fits in a cell.
    pub const MAX_STATES: usize = 1 << 30;

    pub fn new(normal: &Normal) -> Memo {
        let count = normal.nodes().len();
        Memo {
            cells: vec![Vec::new(); count / 2],
            total: 0,
            last: vec![(NO_STATE, false); count / 2],
            distances: vec![(NO_STATE, 0); count],
            seen: vec![false; count],
        }
    }

    pub fn bytes(&self) -> usize {
        6 * self.total
    }

    pub fn clear(&mut self) {
        self.cells.fill(Vec::new());
        self.last.fill((NO_STATE, false));
        self.distances.fill((NO_STATE, 0));
        self.total = 0;
    }

    #[inline]
    pub fn get(&self, formula: NodeId, state: u32) -> Cell {
        let cell = self.cells[formula.index() / 2].get(state as usize).copied().unwrap_or(0);
        match cell & 3 {
            0 => Cell::Unknown,
            1 => Cell::Visited(cell >> 2),
            _ => Cell::Known(cell as usize & 1 == formula.index() & 1, cell >> 2),
        }
    }

    #[inline]
    pub fn set(&mut self, formula: NodeId, state: u32, cell: Cell) {
        let packed = match cell {
            Cell::Unknown => 0,
            Cell::Visited(position) => position << 2 | 1,
            Cell::Known(holds, rank) => {
                let satisfied = self.see(formula, holds);
                rank << 2 | 2 | satisfied.index() as u32 & 1
            }
        };
        let cells = &mut self.cells[formula.index() / 2];
        if cells.len() <= state as usize {
            self.total += state as usize + 1 - cells.len();
            cells.resize(state as usize + 1, 0);
        }
        cells[state as usize] = packed;
    }

    /// Notes that some state satisfies the formula, or its negation, and gives which.
    #[inline]
    pub fn see(&mut self, formula: NodeId, holds: bool) -> NodeId {
        let satisfied = if holds { formula } else { !formula };
        self.seen[satisfied.index()] = true;
        satisfied
    }

    pub fn was_seen(&self, formula: NodeId) -> bool {
        self.seen[formula.index()]
    }
}
