//! Visits each listed state once, and applies the rule of each claim that has it.

use std::sync::atomic::{AtomicUsize, Ordering};

use certl_logic::{Nnf, NodeId};
use certl_model::Steps;

use super::rules::{Site, Successor, Violation, rule_for};
use super::{Claims, Position, Product, Ranked, limit};
use crate::Rejection;

/// A thread takes so many words of 64 states at a time.
const BATCH: usize = 256;

/// A set whose members must each obey a rule.
struct Duty<'a> {
    formula: NodeId,
    node: Nnf,
    set: &'a Ranked,
    layer: Option<(&'a Product, usize)>,
}

/// Checks every claim at every state. The rejection is that of the first bad state.
pub(super) fn check(claims: &Claims) -> Result<(), Rejection> {
    let mut duties = Vec::new();
    for (formula, &node) in (0..).map(NodeId::new).zip(claims.question.normal().nodes()) {
        let duty = |set, layer| Duty { formula, node, set, layer };
        match claims.product(formula) {
            Some(p) => duties.extend((0..p.layers()).map(|at| duty(p.layer(at), Some((p, at))))),
            None if claims.set(formula).is_unclaimed() => {}
            None => duties.push(duty(claims.set(formula), None)),
        }
    }
    let words = claims.table.positions().len().div_ceil(64);
    let next = AtomicUsize::new(0);
    let work = || {
        let mut cursor = Cursor::new(claims);
        let starts = std::iter::repeat_with(|| next.fetch_add(BATCH, Ordering::Relaxed));
        let mine = starts.take_while(|&start| start < words).flat_map(|s| s..words.min(s + BATCH));
        mine.map(|word| (word, cursor.check(&duties, word))).find(|(_, outcome)| outcome.is_err())
    };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if words < 2 * BATCH { 1 } else { cores().min(words / BATCH) };
    let faults = std::thread::scope(|scope| {
        // If a thread cannot be had, the others do its share.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..threads).filter_map(spawn).collect();
        let mut faults = vec![work()];
        faults.extend(
            others.into_iter().map(|t| t.join().unwrap_or_else(|p| std::panic::resume_unwind(p))),
        );
        faults
    });
    faults.into_iter().flatten().min_by_key(|fault| fault.0).map_or(Ok(()), |fault| fault.1)
}

/// Asks the model about one listed state after another.
pub(super) struct Cursor<'a> {
    claims: &'a Claims<'a>,
    values: Vec<u32>,
    steps: Steps,
    packed: Vec<u64>,
    hints: Vec<usize>,
    pub successors: Vec<Successor>,
}

impl<'a> Cursor<'a> {
    pub fn new(claims: &'a Claims<'a>) -> Self {
        let (values, steps, packed, successors) = Default::default();
        Cursor { claims, values, steps, packed, hints: vec![0; 1 << 12], successors }
    }

    /// Moves to a state, and finds its successors among the listed states if they are wanted.
    pub fn visit(&mut self, state: Position, with_successors: bool) -> Result<(), Rejection> {
        let (claims, table) = (self.claims, &self.claims.table);
        table.layout().unpack(table.packed(state), &mut self.values);
        self.successors.clear();
        if !with_successors {
            return Ok(());
        }
        let steps = claims.semantics.steps(&self.values, &mut self.steps);
        steps.map_err(|cause| limit(cause).at(claims.name(state)))?;
        let fields = table.layout().fields();
        for step in self.steps.iter() {
            self.packed.clear();
            self.packed.extend_from_slice(table.packed(state));
            let mut changes = step.changes.iter();
            let fits = changes.all(|c| fields[c.variable as usize].set(&mut self.packed, c.value));
            let hint = &mut self.hints[step.label as usize % (1 << 12)];
            let state = if fits { table.search(&self.packed, hint) } else { None };
            self.successors.push(Successor { state, fair: step.fair });
        }
        Ok(())
    }

    /// Checks the 64 states from `64 * word` on.
    fn check(&mut self, duties: &[Duty], word: usize) -> Result<(), Rejection> {
        let claims = self.claims;
        let (mut open, mut visited, mut moving) = (Vec::new(), 0, 0);
        for duty in duties {
            let operand = |a| claims.word(a, word);
            // Where the operands alone meet the rule, no successor need be computed.
            let (met, is_temporal) = match duty.node {
                Nnf::And(a, b) => (operand(a) & operand(b), false),
                Nnf::Or(a, b) => (operand(a) | operand(b), false),
                Nnf::EU(_, b) | Nnf::AU(_, b) => (operand(b), true),
                Nnf::ER(a, b) | Nnf::AR(a, b) => (operand(a) & operand(b), true),
                node => (0, !matches!(node, Nnf::Atom(_) | Nnf::NotAtom(_))),
            };
            let members = duty.set.word(word) & !met;
            open.extend((members != 0).then_some((duty, members)));
            visited |= members;
            moving |= if is_temporal { members } else { 0 };
        }
        for bit in (0..64).filter(|bit| visited >> bit & 1 == 1) {
            let state = Position(64 * word as u32 + bit);
            self.visit(state, moving >> bit & 1 == 1)?;
            let site = Site { claims, state, values: &self.values, successors: &self.successors };
            for (duty, _) in open.iter().filter(|(_, members)| members >> bit & 1 == 1) {
                let outcome = match duty.layer {
                    Some((product, layer)) => site.check_layer(product, layer),
                    None => site.check(duty.formula, duty.node),
                };
                if let Err(violation) = outcome
                    && (duty.layer.is_some() || !claims.is_lemma(duty.formula, state))
                {
                    return Err(self.reject(duty, state, violation));
                }
            }
        }
        Ok(())
    }

    fn reject(&self, duty: &Duty, state: Position, violation: Violation) -> Rejection {
        let normal = self.claims.question.normal();
        let cause = match violation {
            Violation::Here(cause) => cause.to_owned(),
            Violation::Operand(a) => format!("it is not claimed for `{}`", normal.excerpt(a, 200)),
            Violation::Successor(index, cause) => {
                let successor = self.steps.iter().nth(index).map(|step| step.apply(&self.values));
                let name = successor.map(|values| self.claims.semantics.state_name(&values));
                format!("the successor {} {cause}", name.unwrap_or_default())
            }
        };
        let rejection = Rejection::new(rule_for(duty.node), cause);
        rejection.about(normal, duty.formula).at(self.claims.name(state))
    }
}
