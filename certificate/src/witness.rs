//! Evidence against a goal of a circuit that brings its own steps.

use serde::{Deserialize, Serialize};

use crate::Bytes;
use crate::explicit::ExplicitProof;

/// An explicit proof about the states and steps of one path. It can be checked where a circuit has
/// too many initial states or steps to list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Witness {
    /// For each position of the path, all bits of the circuit: the state, and the inputs of the
    /// step to the next position. Bit `n` is bit `n % 8` of byte `n / 8`.
    pub frames: Vec<Bytes>,
    /// Claims that need only some path, and no lemmas.
    pub proof: ExplicitProof,
}

impl Witness {
    /// The witness with these bits in its frames.
    pub fn new(frames: &[Vec<bool>], proof: ExplicitProof) -> Witness {
        let byte =
            |bits: &[bool]| bits.iter().rev().fold(0, |high, &bit| high << 1 | u8::from(bit));
        let pack = |frame: &Vec<bool>| Bytes(frame.chunks(8).map(byte).collect());
        Witness { frames: frames.iter().map(pack).collect(), proof }
    }

    /// The first so many bits of each frame; fewer, of a frame that is too short.
    pub fn unpacked(&self, bits: usize) -> impl Iterator<Item = Vec<bool>> {
        let unpack = |&byte: &u8| (0..8).map(move |place| byte >> place & 1 == 1);
        self.frames.iter().map(move |frame| frame.0.iter().flat_map(unpack).take(bits).collect())
    }
}
