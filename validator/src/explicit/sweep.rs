//! Visits each listed state once, and applies the rule of each claim that has it.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::ScopedJoinHandle as Handle;

use certl_logic::{Nnf, NodeId};
use certl_model::Steps;

use super::block::Block;
use super::rules::{Site, Violation, rule_for};
use super::{Claims, Product, Ranked};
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

/// Checks every claim at every state. The rejection does not depend on the threads.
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
        let mut block = Block::new(claims);
        let starts = std::iter::repeat_with(|| next.fetch_add(BATCH, Ordering::Relaxed));
        let mut mine = starts.take_while(|&s| s < words).flat_map(|s| s..words.min(s + BATCH));
        mine.find_map(|word| Some((word, check_word(&mut block, &duties, word).err()?)))
    };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if words < 2 * BATCH { 1 } else { cores().min(words / BATCH) };
    let faults = std::thread::scope(|scope| {
        // If a thread cannot be had, the others do its share.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..threads).filter_map(spawn).collect();
        let join = |thread: Handle<_>| thread.join().unwrap_or_else(|panic| resume_unwind(panic));
        [work()].into_iter().chain(others.into_iter().map(join)).collect::<Vec<_>>()
    });
    faults.into_iter().flatten().min_by_key(|fault| fault.0).map_or(Ok(()), |fault| Err(fault.1))
}

/// Applies the rules to the 64 states from `64 * word` on.
fn check_word(block: &mut Block, duties: &[Duty], word: usize) -> Result<(), Rejection> {
    let claims = block.claims;
    let operand = |a| claims.word(a, word);
    let (mut open, mut moving) = (Vec::with_capacity(duties.len()), 0);
    for duty in duties.iter().filter(|duty| duty.set.word(word) != 0) {
        // Where the operands alone meet a rule, the model need not be asked.
        let met = match duty.node {
            Nnf::And(a, b) | Nnf::ER(a, b) | Nnf::AR(a, b) => operand(a) & operand(b),
            Nnf::Or(a, b) => operand(a) | operand(b),
            Nnf::EU(_, b) | Nnf::AU(_, b) => operand(b),
            _ => 0,
        };
        let members = duty.set.word(word) & !met;
        open.extend((members != 0).then_some((duty, members)));
        moving |= if let Nnf::Atom(_) | Nnf::NotAtom(_) = duty.node { 0 } else { members };
    }
    block.load(word, moving)?;
    for (duty, members) in open {
        // A set that has all listed states has each successor that is listed.
        let met = match duty.node {
            Nnf::AR(_, b) if duty.set.is_full() => operand(b) & block.closed,
            Nnf::AX(a) if claims.set(a).is_full() => block.closed,
            _ => 0,
        };
        for site in block.sites(members & !met) {
            let outcome = match duty.layer {
                Some((product, layer)) => site.check_layer(product, layer),
                None => site.check(duty.formula, duty.node),
            };
            if let Err(violation) = outcome
                && (duty.layer.is_some() || !claims.is_lemma(duty.formula, site.state))
            {
                return Err(reject(duty, &site, violation));
            }
        }
    }
    Ok(())
}

fn reject(duty: &Duty, site: &Site, violation: Violation) -> Rejection {
    let (normal, semantics) = (site.claims.question.normal(), &site.claims.semantics);
    let cause = match violation {
        Violation::Here(cause) => cause.to_owned(),
        Violation::Operand(a) => format!("it is not claimed for `{}`", normal.excerpt(a, 200)),
        Violation::Successor(index, cause) => {
            let mut steps = Steps::default();
            let step = semantics.steps(site.values, &mut steps).ok().and(steps.iter().nth(index));
            let name = step.map(|step| semantics.state_name(&step.apply(site.values)));
            format!("the successor {} {cause}", name.unwrap_or_default())
        }
    };
    let rejection = Rejection::new(rule_for(duty.node), cause);
    rejection.about(normal, duty.formula).at(site.claims.name(site.state))
}
