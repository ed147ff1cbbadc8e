//! The first order of the bits: the user's, or one that follows the circuit's structure.

use std::collections::BTreeMap;

use certl_model::circuit::{Circuit, Gate, Role};
use certl_model::{Error, Model, Source, suggestion};
use rustc_hash::FxHashMap;

/// Variables are interleaved if gates combine so many of their bits of equal weight.
const ALIGNED_BITS: u32 = 4;

/// The variable order of a file in NuSMV's format: one name a line, or `name.3` for one bit of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VariableOrder {
    bits: Vec<u32>,
}

impl VariableOrder {
    /// Reads an order for an SMV model. The variables that it leaves out come after the others.
    pub fn read(source: &Source, model: &Model) -> Result<VariableOrder, Error> {
        let Some(circuit) = model.circuit() else {
            return Err(Error::in_file(
                &source.input().path,
                "an order is for SMV models and Boolean networks only",
            ));
        };
        let variables: FxHashMap<&str, _> =
            circuit.variables().iter().map(|v| (&v.name[..], v)).collect();
        let (mut bits, mut is_listed, mut offset) =
            (Vec::new(), vec![false; circuit.bits() as usize], 0);
        for line in source.text().split_inclusive('\n') {
            let at = offset + line.len() - line.trim_start().len();
            offset += line.len();
            let name = if line.trim_start().starts_with('"') {
                line
            } else {
                line.split("--").next().unwrap_or(line)
            }
            .trim();
            let numbered = || {
                let (variable, number) = name.rsplit_once('.')?;
                let (variable, number) = (variables.get(variable)?, number.parse::<usize>().ok()?);
                // NuSMV counts the bits of a word from the least significant, and others from the most.
                let mut bits = variable.bits.clone();
                if variable.is_word() { bits.nth(number) } else { bits.nth_back(number) }
            };
            let listed: Vec<u32> = match (variables.get(name), numbered()) {
                _ if name.is_empty() => continue,
                (Some(variable), _) => variable.bits.clone().rev().collect(),
                (None, Some(bit)) => vec![bit],
                (None, None) => {
                    let known = suggestion(name, circuit.variables().iter().map(|v| &v.name));
                    return Err(source
                        .error(at, format!("the model has no variable or bit `{name}`{known}")));
                }
            };
            if listed.iter().any(|&bit| std::mem::replace(&mut is_listed[bit as usize], true)) {
                return Err(source.error(at, format!("`{name}` is listed twice")));
            }
            bits.extend(listed);
        }
        Ok(VariableOrder { bits })
    }
}

/// An order of the bits, and for each bit a number that it shares with those that belong next to it.
/// The `extra` bits of automata follow those of the circuit in number.
pub fn initial(
    circuit: &Circuit,
    extra: u32,
    given: Option<&VariableOrder>,
) -> (Vec<u32>, Vec<u32>) {
    let variables = circuit.variables();
    let mut owner = vec![0; circuit.bits() as usize];
    for (id, variable) in variables.iter().enumerate() {
        variable.bits.clone().for_each(|bit| owner[bit as usize] = id);
    }
    let family = families(circuit, &owner);
    let mut size = vec![0; variables.len()];
    family.iter().for_each(|&head| size[head] += 1);
    let mut order: Vec<u32> = (0..circuit.bits()).collect();
    // Inputs that choose what happens come first. Data comes last, most significant bits first.
    order.sort_by_key(|&bit| {
        let (id, variable) = (owner[bit as usize], &variables[owner[bit as usize]]);
        let is_data = size[family[id]] > 1;
        let class = if is_data { 2 } else { u8::from(variable.role != Role::Input) };
        (class, family[id], std::cmp::Reverse(bit - variable.bits.start), id)
    });
    let mut groups: Vec<u32> = (0..circuit.bits() + extra).collect();
    for &bit in &order {
        let id = owner[bit as usize];
        groups[bit as usize] = match size[family[id]] {
            1 => variables[id].bits.start,
            _ => circuit.bits() + extra + 64 * family[id] as u32 + (bit - variables[id].bits.start),
        };
    }
    if let Some(VariableOrder { bits }) = given {
        let position: FxHashMap<u32, usize> = bits.iter().copied().zip(0..).collect();
        order.sort_by_key(|bit| position.get(bit).copied().unwrap_or(usize::MAX));
    }
    order.splice(..0, circuit.bits()..circuit.bits() + extra);
    (order, groups)
}

/// For each variable, the first of those that it is copied to, compared with or added to.
fn families(circuit: &Circuit, owner: &[usize]) -> Vec<usize> {
    let variables = circuit.variables();
    // For each gate, a variable and a weight, if it carries data of that weight.
    let mut data: Vec<Option<(usize, u32)>> = Vec::new();
    let mut meetings: BTreeMap<(usize, usize), u64> = BTreeMap::new();
    for &gate in circuit.gates().all() {
        data.push(match gate {
            Gate::False => None,
            Gate::Source(wire) => {
                let id = owner[wire.bit() as usize];
                let bits = &variables[id].bits;
                (bits.len() >= ALIGNED_BITS as usize).then_some((id, wire.bit() - bits.start))
            }
            Gate::And(a, b) => match (data[a.gate()], data[b.gate()]) {
                (Some((x, weight)), Some((y, other))) if weight == other => {
                    *meetings.entry((x.min(y), x.max(y))).or_default() |= 1 << weight;
                    Some((x, weight))
                }
                (a, b) => a.xor(b),
            },
        });
    }
    let mut head: Vec<usize> = (0..variables.len()).collect();
    let find = |head: &[usize], mut id: usize| {
        while head[id] != id {
            id = head[id];
        }
        id
    };
    for ((x, y), _) in
        meetings.into_iter().filter(|(_, weights)| weights.count_ones() >= ALIGNED_BITS)
    {
        let (x, y) = (find(&head, x), find(&head, y));
        head[x.max(y)] = x.min(y);
    }
    (0..variables.len()).map(|id| find(&head, id)).collect()
}
