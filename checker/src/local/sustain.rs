//! The search against `A[a U b]`: depth first through states without `b`, for one without `a`, a
//! deadlock or a cycle. The first lasso ends it.

use certl_logic::NodeId;

use super::memo::Cell;
use super::scout::Errand;
use super::{Answer, Local};
use crate::options::Stop;

/// Tags of [`Cell::Visited`].
const ON_PATH: u32 = 0;
const UNDECIDED: u32 = 1;

/// A state with up to so many edges has all of them followed at once, to close a cycle early.
const NARROW: usize = 24;

/// A state on the search path.
struct Frame {
    state: u32,
    /// How many edges were pending before this state's.
    floor: usize,
    /// The rank that it gets if all successors have the until; `None` if something is unknown.
    rank: Option<u32>,
}

#[derive(Default)]
struct Search {
    path: Vec<Frame>,
    pending: Vec<(u32, u32)>,
    undecided: Vec<u32>,
}

impl Local<'_> {
    pub(super) fn sustain(
        &mut self,
        until: NodeId,
        hold: NodeId,
        goal: NodeId,
        start: u32,
    ) -> Answer {
        let (mut search, fuel) = (Search::default(), self.remaining());
        let walks = self.may_walk(fuel);
        let escapes = self.within(if walks { fuel / 8 } else { fuel - fuel / 8 }, |local| {
            local.escape(&mut search, [until, hold, goal], start)
        });
        let cell = if escapes == Ok(true) { Cell::Known(false, 0) } else { Cell::Unknown };
        search.path.iter().for_each(|frame| self.memo.set(until, frame.state, cell));
        search.undecided.iter().for_each(|&state| self.memo.set(until, state, Cell::Unknown));
        escapes?;
        match self.memo.get(until, start) {
            Cell::Known(holds, _) => Ok(Some(holds)),
            _ if self.refute(until, start, fuel / 8)? => Ok(Some(false)),
            _ => {
                let errand =
                    Errand { formula: !until, keep: !goal, target: !hold, is_release: true };
                Ok((walks && self.roam(errand, start)?).then_some(false))
            }
        }
    }

    /// Whether the until fails at all states of the path that is left.
    fn escape(
        &mut self,
        search: &mut Search,
        formulas: [NodeId; 3],
        start: u32,
    ) -> Result<bool, Stop> {
        let until = formulas[0];
        let mut state = start;
        loop {
            if self.memo.get(until, state) == Cell::Unknown
                && self.enter(search, formulas, state)?
            {
                return Ok(true);
            }
            // Unless the state was just put on the path, its parent learns of it.
            if search.path.last().is_some_and(|top| top.state != state) {
                match self.memo.get(until, state) {
                    Cell::Known(false, _) | Cell::Visited(ON_PATH) => return Ok(true),
                    cell => inform(&mut search.path, cell),
                }
            }
            while let Some(frame) = search.path.pop_if(|top| top.floor == search.pending.len()) {
                let cell =
                    frame.rank.map_or(Cell::Visited(UNDECIDED), |rank| Cell::Known(true, rank));
                search.undecided.extend(frame.rank.is_none().then_some(frame.state));
                self.memo.set(until, frame.state, cell);
                inform(&mut search.path, cell);
            }
            let Some((from, edge)) = search.pending.pop() else { return Ok(false) };
            if !self.step(32 * search.path.len() + 12 * search.pending.len())? {
                return Ok(false);
            }
            state = self.graph.target(from, edge)?;
            if state == from {
                return Ok(true);
            }
        }
    }

    /// Looks at a new state, and says whether the until fails there.
    fn enter(
        &mut self,
        search: &mut Search,
        [until, hold, goal]: [NodeId; 3],
        state: u32,
    ) -> Result<bool, Stop> {
        let is_start = search.path.is_empty();
        match self.operand(goal, state, is_start)? {
            Some(false) => {}
            Some(true) => {
                self.memo.set(until, state, Cell::Known(true, 0));
                return Ok(false);
            }
            None => {
                self.memo.set(until, state, Cell::Visited(UNDECIDED));
                search.undecided.push(state);
                return Ok(false);
            }
        }
        let holds = self.operand(hold, state, is_start)?;
        self.memo.set(until, state, Cell::Visited(ON_PATH));
        search.path.push(Frame { state, floor: search.pending.len(), rank: holds.map(|_| 1) });
        if holds == Some(false) {
            return Ok(true);
        }
        let edges = self.graph.edges(state)?;
        for edge in edges.clone().take(if edges.len() <= NARROW { NARROW } else { 0 }) {
            let next = self.graph.target(state, edge)?;
            if matches!(self.memo.get(until, next), Cell::Known(false, _) | Cell::Visited(ON_PATH))
            {
                return Ok(true);
            }
        }
        self.schedule(state, &[!hold], &mut search.pending)?;
        Ok(edges.is_empty())
    }
}

/// Tells the top of the path what is known of one of its successors.
fn inform(path: &mut [Frame], successor: Cell) {
    if let Some(top) = path.last_mut() {
        top.rank = match successor {
            Cell::Known(_, rank) => top.rank.map(|own| own.max(rank + 1)),
            _ => None,
        };
    }
}
