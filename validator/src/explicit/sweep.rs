//! Visits each listed state once, and applies the rule of each claim that has it.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};

use certl_certificate::explicit::Ranked;
use certl_logic::{Nnf, NodeId};
use certl_model::Steps;

use super::block::{Block, WIDTH};
use super::claims::Claims;
use super::product::Product;
use super::rules::{Site, Violation};
use crate::rejection::{Rejection, rule_for};

/// A thread takes so many blocks at a time.
const BATCH: usize = 256;

/// A set whose members must each obey a rule.
struct Duty<'a> {
    formula: NodeId,
    node: Nnf,
    members: &'a Ranked,
    /// For `E` and `A`: the product, and which of its layers this is.
    layer: Option<(&'a Product, usize)>,
    /// How often the rule may look at each successor.
    passes: usize,
}

/// A rejection, and the word of the sets in which it was found.
struct Fault {
    word: usize,
    rejection: Rejection,
}

/// Checks every claim at every state. Of several faults the first is reported, whatever the threads.
pub(super) fn check(claims: &Claims) -> Result<(), Rejection> {
    let duties = duties(claims);
    let words = claims.table.positions().len().div_ceil(WIDTH);
    let next_batch = AtomicUsize::new(0);
    let work = || {
        let mut block = Block::new(claims);
        loop {
            let start = next_batch.fetch_add(BATCH, Ordering::Relaxed);
            if start >= words {
                return None;
            }
            for word in start..words.min(start + BATCH) {
                if let Err(rejection) = check_word(&mut block, &duties, word) {
                    return Some(Fault { word, rejection });
                }
            }
        }
    };
    let faults = on_threads(words / BATCH, work).into_iter().flatten();
    faults.min_by_key(|fault| fault.word).map_or(Ok(()), |first| Err(first.rejection))
}

fn duties<'a>(claims: &'a Claims) -> Vec<Duty<'a>> {
    let mut duties = Vec::new();
    for (formula, &node) in (0..).map(NodeId::new).zip(claims.question.normal().nodes()) {
        if let Some(product) = claims.product(formula) {
            let rounds = if product.is_existential { product.constraints().max(1) } else { 1 };
            for layer in 0..product.layers() {
                let members = product.layer(layer);
                let passes = rounds * product.transitions(layer).len();
                duties.push(Duty { formula, node, members, layer: Some((product, layer)), passes });
            }
        } else if !claims.set(formula).is_unclaimed() {
            let members = claims.set(formula);
            duties.push(Duty { formula, node, members, layer: None, passes: 1 });
        }
    }
    duties
}

/// Runs `work` on this thread, and on others up to `most` in all if there are cores for them.
fn on_threads<T: Send>(most: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    if most <= 1 {
        return vec![work()];
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| {
        // If a thread cannot be had, the others do its share.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, &work).ok();
        let others: Vec<_> = (1..cores.min(most)).filter_map(spawn).collect();
        let mut results = vec![work()];
        for other in others {
            results.push(other.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        results
    })
}

/// Applies the rules to the states of one word of the sets.
fn check_word(block: &mut Block, duties: &[Duty], word: usize) -> Result<(), Rejection> {
    let claims = block.claims;
    claims.budget.spend(duties.len())?;
    let mut open = Vec::with_capacity(duties.len());
    let mut need_successors = 0;
    for duty in duties.iter().filter(|duty| duty.members.word(word) != 0) {
        let members = duty.members.word(word) & !met_by_operands(claims, duty, word);
        if members != 0 {
            open.push((duty, members));
        }
        if !matches!(duty.node, Nnf::Atom(_) | Nnf::NotAtom(_)) {
            need_successors |= members;
        }
    }
    block.load(word, need_successors)?;
    let passes: usize = open.iter().map(|(duty, _)| duty.passes).sum();
    claims.budget.spend(passes.saturating_mul(WIDTH + block.steps))?;
    for (duty, members) in open {
        for site in block.sites(members & !met_by_closure(block, duty, word)) {
            check_site(duty, &site).map_err(|violation| reject(duty, &site, violation))?;
        }
    }
    Ok(())
}

/// A shortcut: the states of a word at which the operands alone meet a rule.
fn met_by_operands(claims: &Claims, duty: &Duty, word: usize) -> u64 {
    let claimed = |operand| claims.word(operand, word);
    match duty.node {
        Nnf::And(a, b) | Nnf::ER(a, b) | Nnf::AR(a, b) => claimed(a) & claimed(b),
        Nnf::Or(a, b) => claimed(a) | claimed(b),
        Nnf::EU(_, b) | Nnf::AU(_, b) => claimed(b),
        _ => 0,
    }
}

/// A shortcut: a set that has all listed states has each successor that is listed.
fn met_by_closure(block: &Block, duty: &Duty, word: usize) -> u64 {
    match duty.node {
        Nnf::AR(_, b) if duty.members.is_full() => block.claims.word(b, word) & block.closed,
        Nnf::AX(a) if block.claims.set(a).is_full() => block.closed,
        _ => 0,
    }
}

/// A lemma excuses a state from a rule of CTL. Other layers lean on a layer, so it excuses from none.
#[inline]
fn check_site(duty: &Duty, site: &Site) -> Result<(), Violation> {
    if let Some((product, layer)) = duty.layer {
        return site.check_layer(product, layer);
    }
    match site.check(duty.formula, duty.node) {
        Err(_) if site.claims.is_lemma(duty.formula, site.state) => Ok(()),
        outcome => outcome,
    }
}

fn reject(duty: &Duty, site: &Site, violation: Violation) -> Rejection {
    let normal = site.claims.question.normal();
    let cause = match violation {
        Violation::Here(cause) => cause.to_owned(),
        Violation::Operand(a) => format!("it is not claimed for `{}`", normal.excerpt(a, 200)),
        Violation::Successor(index, cause) => {
            format!("the successor {} {cause}", successor_name(site, index).unwrap_or_default())
        }
    };
    let rejection = Rejection::new(rule_for(duty.node), cause);
    rejection.about(normal, duty.formula).at(site.claims.name(site.state))
}

fn successor_name(site: &Site, index: usize) -> Option<String> {
    let semantics = &site.claims.semantics;
    let mut steps = Steps::default();
    semantics.steps(site.values, &mut steps).ok()?;
    let step = steps.iter().nth(index)?;
    Some(semantics.state_name(&step.apply(site.values)))
}
