//! Turns what a solver knows into the lemmas that a verdict needs.

use std::collections::BTreeMap;

use certl_certificate::symbolic::{Claim, Decision, Layer, Lemma, SetId, SymbolicProof};
use certl_logic::{Nnf, NodeId};

use super::diagrams::Bdd;
use super::solver::Solver;
use super::system::System;
use crate::options::Stop;

/// Lemmas in which `SetId(n)` stands for the `n`th of some diagrams.
#[derive(Default)]
pub struct Draft {
    sets: Vec<Bdd>,
    lemmas: Vec<Lemma>,
}

impl Draft {
    fn set(&mut self, set: &Bdd) -> SetId {
        self.sets.push(set.clone());
        SetId(self.sets.len() as u32 - 1)
    }

    fn chain(&mut self, sets: &[Bdd]) -> Vec<SetId> {
        sets.iter().map(|set| self.set(set)).collect()
    }

    /// The proof, in the order that the diagrams have now.
    pub fn finish(mut self, system: &System) -> SymbolicProof {
        let (table, order) = (system.diagrams.table(&self.sets), system.diagrams.order());
        let resolve = |set: &mut SetId| *set = table.roots[set.0 as usize];
        for lemma in &mut self.lemmas {
            match &mut lemma.claim {
                Claim::Set(set) => resolve(set),
                Claim::Chain(sets) => sets.iter_mut().for_each(resolve),
                Claim::Fair { invariant, chains } => {
                    chains.iter_mut().flatten().chain([invariant]).for_each(resolve)
                }
                Claim::Unfair(layers) => {
                    layers.iter_mut().for_each(|layer| resolve(&mut layer.states))
                }
                _ => unreachable!("this engine makes no other claims"),
            }
        }
        let decisions = table.rows.iter().map(|row| Decision {
            bit: order[row.level as usize / 2],
            low: row.low,
            high: row.high,
        });
        SymbolicProof {
            decisions: decisions.collect(),
            order,
            turns: system.relation.turns.clone(),
            lemmas: self.lemmas,
        }
    }
}

/// States that must be claimed for a formula. All are known to satisfy it.
#[derive(Clone)]
struct Need {
    states: Bdd,
    /// Whether it is a single state, for which one path is a smaller proof than all that is known.
    is_single: bool,
}

/// The needs that are still open, by formula.
#[derive(Default)]
struct Needs(BTreeMap<NodeId, Need>);

impl Solver<'_> {
    /// Adds the lemmas for a verdict. After a stop, the draft is as it was.
    pub fn prove(&mut self, goal: NodeId, holds: bool, draft: &mut Draft) -> Result<(), Stop> {
        let (proved, count) = (self.proved.clone(), draft.lemmas.len());
        let outcome = self.demand(goal, holds, draft);
        if outcome.is_err() {
            self.proved = proved;
            draft.lemmas.truncate(count);
        }
        outcome
    }

    fn demand(&mut self, goal: NodeId, holds: bool, draft: &mut Draft) -> Result<(), Stop> {
        let (diagrams, initial, mut needs) =
            (self.diagrams(), &self.system.initial, Needs::default());
        if holds {
            let is_single = !initial.is_empty() && self.system.pick(initial)? == *initial;
            self.need(&mut needs, goal, initial.clone(), is_single)?;
        } else {
            let state = self.system.pick(&diagrams.and(initial, &self.known(!goal))?)?;
            self.need(&mut needs, !goal, state, true)?;
        }
        // Operators come after their operands, so each formula is met once, with all its needs.
        while let Some((formula, need)) = needs.0.pop_last() {
            if !diagrams.without(&need.states, &self.proved[formula.index()])?.is_empty()
                && let Some((claim, states)) = self.lemma(formula, need, &mut needs, draft)?
            {
                self.proved[formula.index()] =
                    diagrams.or(&self.proved[formula.index()], &states)?;
                draft.lemmas.push(Lemma { formula, claim });
            }
        }
        Ok(())
    }

    fn need(
        &self,
        needs: &mut Needs,
        formula: NodeId,
        states: Bdd,
        is_single: bool,
    ) -> Result<(), Stop> {
        let need = match needs.0.get(&formula) {
            _ if states.is_empty() => return Ok(()),
            Some(old) if old.states != states => {
                Need { states: self.diagrams().or(&old.states, &states)?, is_single: false }
            }
            _ => Need { states, is_single },
        };
        needs.0.insert(formula, need);
        Ok(())
    }

    /// Needs the formula wherever it is known among these states.
    fn need_known(&self, needs: &mut Needs, formula: NodeId, among: &Bdd) -> Result<(), Stop> {
        self.need(needs, formula, self.diagrams().and(among, &self.known(formula))?, false)
    }

    /// Passes a need on to the operands. For a temporal formula, gives a claim and its states.
    fn lemma(
        &self,
        formula: NodeId,
        need: Need,
        needs: &mut Needs,
        draft: &mut Draft,
    ) -> Result<Option<(Claim, Bdd)>, Stop> {
        let (diagrams, system, known) = (self.diagrams(), self.system, self.known(formula));
        let Need { states, is_single } = need;
        let claim = match self.normal().node(formula) {
            Nnf::And(a, b) => {
                return [a, b]
                    .into_iter()
                    .try_for_each(|f| self.need(needs, f, states.clone(), is_single))
                    .map(|()| None);
            }
            Nnf::Or(a, b) => {
                let [first, second] = self.by_effort(a, b);
                self.need(needs, first, diagrams.and(&states, &self.known(first))?, is_single)?;
                self.need(
                    needs,
                    second,
                    diagrams.without(&states, &self.known(first))?,
                    is_single,
                )?;
                return Ok(None);
            }
            Nnf::EX(a) if is_single => {
                let choices =
                    diagrams.and(&system.forward.of(diagrams, &states)?, &self.known(a))?;
                self.need(needs, a, system.pick(&choices)?, true)?;
                return Ok(Some((Claim::Set(draft.set(&states)), states)));
            }
            Nnf::EU(a, b) if is_single => {
                let path = self.descent(&self.chains[&formula], &states)?;
                self.need(needs, b, path[0].clone(), true)?;
                if a != NodeId::TRUE {
                    path[1..]
                        .iter()
                        .try_for_each(|state| self.need(needs, a, state.clone(), true))?;
                }
                return Ok(Some((Claim::Chain(draft.chain(&path)), states)));
            }
            Nnf::EX(a) | Nnf::AX(a) => {
                self.need_known(needs, a, &self.care)?;
                Claim::Set(draft.set(&known))
            }
            Nnf::EU(a, b) | Nnf::AU(a, b) => {
                let chain = &self.chains[&formula];
                self.need(needs, a, diagrams.without(&chain[chain.len() - 1], &chain[0])?, false)?;
                self.need(needs, b, chain[0].clone(), false)?;
                Claim::Chain(draft.chain(chain))
            }
            Nnf::ER(a, b) | Nnf::AR(a, b) => {
                self.need_known(needs, a, &known)?;
                self.need(needs, b, known.clone(), false)?;
                Claim::Set(draft.set(&known))
            }
            Nnf::E(_) => {
                let paths = &self.paths[&formula];
                paths
                    .leaves
                    .iter()
                    .try_for_each(|&leaf| self.need_known(needs, leaf, &self.care))?;
                let chains = paths.chains.iter().map(|chain| draft.chain(chain)).collect();
                Claim::Fair { invariant: draft.set(&paths.invariant), chains }
            }
            Nnf::A(_) => {
                let (paths, mut layers) = (&self.paths[&!formula], Vec::new());
                paths
                    .leaves
                    .iter()
                    .try_for_each(|&leaf| self.need_known(needs, !leaf, &self.care))?;
                for (invariant, constraint) in &paths.cuts {
                    let states = draft.set(&diagrams.without(&self.care, invariant)?);
                    layers.push(Layer { states, constraint: *constraint });
                }
                Claim::Unfair(layers)
            }
            _ => return Ok(None),
        };
        Ok(Some((claim, known)))
    }

    /// A shortest path from a state down a chain, listed from its end.
    fn descent(&self, chain: &[Bdd], start: &Bdd) -> Result<Vec<Bdd>, Stop> {
        let (diagrams, mut path) = (self.diagrams(), vec![start.clone()]);
        let mut rank = 0;
        while diagrams.and(start, &chain[rank])?.is_empty() {
            rank += 1;
        }
        for lower in chain[..rank].iter().rev() {
            let successors = self.system.forward.of(diagrams, &path[path.len() - 1])?;
            path.push(self.system.pick(&diagrams.and(&successors, lower)?)?);
        }
        path.reverse();
        Ok(path)
    }
}
