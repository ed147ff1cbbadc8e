//! Explanations as lines for people. A number is a position on the path from the initial state.

use certl_logic::{Nnf, NodeId};

use crate::evidence::State;
use crate::paths::{End, Path};
use crate::reasons::{Reason, Why, spine};
use crate::words::Words;

/// How much of a long path, and of a long line, is shown.
#[derive(Clone, Copy)]
struct Room {
    /// The steps at each end of a path.
    steps: usize,
    characters: usize,
}

const SHORT: Room = Room { steps: 6, characters: 160 };
const FULL: Room = Room { steps: 30, characters: 2000 };

struct Page<'a> {
    words: Words<'a>,
    room: Room,
    lines: Vec<String>,
}

/// The one path through some reasons, with what holds along it.
pub fn short(words: Words, start: &State, reasons: &[Reason]) -> Vec<String> {
    let (path, mut facts) = spine(start, reasons);
    // The path itself shows the formula that it starts with.
    if let [Reason { why: Why::Path(..), .. }] = reasons {
        facts.remove(0);
    }
    // So does its next step for an `EX`.
    facts.retain(|fact| {
        fact.0 == path.hops.len() || !matches!(words.question.normal().node(fact.1), Nnf::EX(_))
    });
    trace(words, SHORT, &path, &facts)
}

/// The same path alone.
pub fn bare(words: Words, start: &State, reasons: &[Reason]) -> Vec<String> {
    trace(words, FULL, &spine(start, reasons).0, &[])
}

fn trace(words: Words, room: Room, path: &Path, facts: &[(usize, NodeId)]) -> Vec<String> {
    let mut page = Page { words, room, lines: Vec::new() };
    page.numbered(1, 0, &words.state(&path.start));
    page.facts(1, 0, facts);
    page.path(1, 0, path, facts);
    page.lines
}

/// All reasons, nested.
pub fn full(words: Words, start: &State, reasons: &[Reason]) -> Vec<String> {
    let mut page = Page { words, room: FULL, lines: Vec::new() };
    page.numbered(1, 0, &words.state(start));
    page.reasons(1, 0, start, reasons);
    page.lines
}

impl Page<'_> {
    fn line(&mut self, depth: usize, text: &str) {
        // A name with a line break in it must not pass for a line of ours.
        let mut text = text.replace('\n', "\\n");
        if let Some((end, _)) = text.char_indices().nth(self.room.characters) {
            text.replace_range(end.., "...");
        }
        self.lines.push("  ".repeat(depth) + &text);
    }

    fn numbered(&mut self, depth: usize, position: usize, text: &str) {
        self.line(depth, &format!("{position:<2} {text}"));
    }

    fn facts(&mut self, depth: usize, position: usize, facts: &[(usize, NodeId)]) {
        let here: Vec<String> = facts
            .iter()
            .filter(|fact| fact.0 == position)
            .map(|fact| self.words.formula(fact.1))
            .collect();
        if !here.is_empty() {
            self.line(depth, &format!("   here: {}", here.join(", ")));
        }
    }

    /// The steps of a path that starts at position `first`. The middle of a long one is folded.
    fn path(&mut self, depth: usize, first: usize, path: &Path, facts: &[(usize, NodeId)]) {
        let (length, ends) = (path.hops.len(), self.room.steps);
        let is_marked = |at| path.end == End::Loop(at) || facts.iter().any(|fact| fact.0 == at);
        let is_shown = |&at: &usize| {
            length <= 2 * ends + 2 || at <= ends || at + ends > length || is_marked(at)
        };
        let mut shown = 0;
        for position in (1..=length).filter(is_shown) {
            if position > shown + 1 {
                let folded = position - shown - 1;
                self.line(
                    depth,
                    &format!("   ... {folded} step{} ...", if folded == 1 { "" } else { "s" }),
                );
            }
            self.numbered(
                depth,
                first + position,
                &self.words.hop(path.state(shown), &path.hops[position - 1]),
            );
            self.facts(depth, position, facts);
            shown = position;
        }
        match path.end {
            End::Goal => {}
            End::Loop(entry) => self.line(
                depth,
                &format!("   this is state {} again: the loop repeats forever", first + entry),
            ),
            End::Deadlock => self.line(depth, "   the path ends here, at a deadlock"),
            End::Cut => {
                self.line(depth, "   the path goes on, beyond what an explanation can follow")
            }
        }
    }

    fn reasons(&mut self, depth: usize, at: usize, state: &State, reasons: &[Reason]) {
        let (literals, others): (Vec<_>, Vec<_>) =
            reasons.iter().partition(|reason| matches!(reason.why, Why::Literal));
        if !literals.is_empty() {
            let literals: Vec<String> =
                literals.iter().map(|reason| self.words.formula(reason.formula)).collect();
            self.line(depth, &format!("at {at}: {}", literals.join(", ")));
        }
        others.into_iter().for_each(|reason| self.reason(depth, at, state, reason));
    }

    fn reason(&mut self, depth: usize, at: usize, state: &State, reason: &Reason) {
        let how = match reason.why {
            Why::Path(ref path, _) if path.hops.is_empty() => "in this state alone".to_owned(),
            Why::Path(..) => "by this path".to_owned(),
            Why::Branches { ref examples, .. } if examples.is_empty() => {
                "since no step is possible".to_owned()
            }
            Why::Branches { within: Some(1), .. } => "after any one step".to_owned(),
            Why::Branches { within: Some(steps), .. } => {
                format!("within {steps} steps on every path")
            }
            Why::Branches { .. } => "by every step".to_owned(),
            Why::Invariant(_) => "by an invariant set of states".to_owned(),
            Why::EveryFairPath => {
                "by a ranking that no path against it can follow forever".to_owned()
            }
            Why::Lemma => "by an argument that lists no states".to_owned(),
            Why::Literal | Why::Omitted => "not unfolded".to_owned(),
        };
        self.line(depth, &format!("at {at}: {}, {how}", self.words.formula(reason.formula)));
        match &reason.why {
            Why::Path(path, inner) => {
                self.path(depth + 1, at, path, &[]);
                for (position, reasons) in inner {
                    self.reasons(depth + 1, at + position, path.state(*position), reasons);
                }
            }
            Why::Branches { examples, has_more, .. } => {
                for (hop, reasons) in examples {
                    self.numbered(depth + 1, at + 1, &self.words.hop(state, hop));
                    self.reasons(depth + 2, at + 1, &hop.state, reasons);
                }
                if *has_more {
                    self.line(depth + 1, "   ... and more");
                }
            }
            Why::Invariant(reasons) => self.reasons(depth + 1, at, state, reasons),
            _ => {}
        }
    }
}
