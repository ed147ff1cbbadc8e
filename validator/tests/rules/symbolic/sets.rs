//! The validator's diagrams against plain tables, on random programs, orders and clusterings.

use certl_certificate::symbolic::{Claim, Decision, Lemma, SetId, SymbolicProof, Turn};
use certl_model::Model;

use super::forge::Forge;

/// A linear congruential generator: these tests need variety, and no more.
struct Dice(u64);

impl Dice {
    fn roll(&mut self, sides: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % sides
    }
}

/// The set with this table, as a decision tree in the order of the bits' numbers.
fn tree(proof: &mut SymbolicProof, table: &[bool]) -> SetId {
    let mut sets: Vec<SetId> = table.iter().map(|&member| SetId(member.into())).collect();
    for bit in 0..table.len().ilog2() {
        let decide = |pair: &[SetId]| Decision { bit, low: pair[0], high: pair[1] };
        sets = sets.chunks(2).map(|pair| proof.add(decide(pair))).collect();
    }
    sets[0]
}

#[test]
fn exactly_the_true_sets_are_accepted_whatever_the_hints() {
    for (seed, bits) in (0..12).map(|seed| (seed, 3 + seed as usize % 4)).chain([(12, 10)]) {
        let (mut dice, states) = (Dice(seed), 1 << bits);
        let [factor, step, limit] = [(); 3].map(|()| 1 + dice.roll(states - 1));
        let word = |value: usize| format!("0ud{bits}_{value}");
        let program = format!(
            "MODULE main VAR s : word[{bits}]; IVAR go : boolean; INIT FALSE \
             ASSIGN next(s) := go ? s + {} : (s xor (s >> 1)) - {};",
            word(step),
            word(factor)
        );
        let successors = |s: usize| [s + step, (s ^ s >> 1) + states - factor].map(|s| s % states);
        for operator in ["EX", "AX"] {
            let mut forge = Forge::new(&program, &format!("{operator} s < {}", word(limit)));
            for at in 1..forge.proof.order.len() {
                forge.proof.order.swap(at, dice.roll(at + 1));
            }
            let Model::Smv(smv) = forge.question.model() else { unreachable!() };
            let mut turn = |_| Turn { forward: dice.roll(3) as u32, backward: dice.roll(3) as u32 };
            forge.proof.turns = smv.circuit().transition().iter().map(&mut turn).collect();
            let is_true = |s: usize| match operator {
                "EX" => successors(s).iter().any(|&next| next < limit),
                _ => successors(s).iter().all(|&next| next < limit),
            };
            let claims = |extra: Option<usize>| {
                let mut forge = forge.clone();
                let table: Vec<bool> =
                    (0..states).map(|s| is_true(s) || Some(s) == extra).collect();
                let claim = Claim::Set(tree(&mut forge.proof, &table));
                forge.proof.lemmas.push(Lemma { formula: forge.formula(), claim });
                forge.outcome().is_ok()
            };
            assert!(claims(None), "{program}: {operator}");
            for extra in (0..4).map(|_| dice.roll(states)) {
                assert_eq!(claims(Some(extra)), is_true(extra), "{program}: {operator} at {extra}");
            }
        }
    }
}
