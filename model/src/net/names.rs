//! What the places and the transitions of a net are called.

use std::ops::Range;

use rustc_hash::FxHashMap;

/// What the file calls a place or a transition.
#[derive(Clone, Debug, Default)]
pub(super) struct Identity {
    pub id: String,
    /// Further ids, such as those of references to it.
    pub aliases: Vec<String>,
    pub name: Option<String>,
}

/// A place or a transition as it is drawn in the file.
#[derive(Clone, Debug)]
pub(super) struct Node {
    /// A word that means this node alone: its name if that does, and otherwise its id.
    pub key: String,
    /// Its name, if it has one that is not its key.
    name: Option<String>,
    /// The places or transitions of the net that it stands for. That is one, unless it has colours
    /// or is an operator.
    pub members: Range<u32>,
}

impl Node {
    /// What a trace calls it.
    pub fn title(&self) -> String {
        self.name.as_ref().map_or_else(|| self.key.clone(), |name| format!("{name} #{}", self.key))
    }
}

/// The places or the transitions of a net. An id wins over a name.
#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    pub nodes: Vec<Node>,
    /// The ids, and the names that mean one node.
    unique: FxHashMap<String, u32>,
    /// The names that several nodes have, or that are the id of another node.
    contested: FxHashMap<String, Vec<u32>>,
    /// The names of single colours of a place, with that place of the net if it can get a token.
    colours: FxHashMap<String, Option<u32>>,
}

impl Names {
    /// Names for nodes that each stand for the member at their own position.
    pub fn new(identities: Vec<Identity>) -> Names {
        let mut names = Names::default();
        names.unique.reserve(identities.len());
        for (number, identity) in (0..).zip(&identities) {
            names.unique.insert(identity.id.clone(), number);
        }
        for (number, identity) in (0..).zip(&identities) {
            for alias in &identity.aliases {
                names.unique.entry(alias.clone()).or_insert(number);
            }
        }
        let mut bearers: FxHashMap<&str, Vec<u32>> = FxHashMap::default();
        for (number, identity) in (0..).zip(&identities) {
            let is_own_id = |name: &&String| names.unique.get(*name) == Some(&number);
            if let Some(name) = identity.name.as_ref().filter(|name| !is_own_id(name)) {
                bearers.entry(name).or_default().push(number);
            }
        }
        for (name, bearers) in bearers {
            if bearers.len() == 1 && !names.unique.contains_key(name) {
                names.unique.insert(name.to_owned(), bearers[0]);
            } else {
                names.contested.insert(name.to_owned(), bearers);
            }
        }
        for (number, Identity { id, name, .. }) in (0..).zip(identities) {
            let members = number..number + 1;
            names.nodes.push(match name {
                Some(name) if names.unique.get(&name) == Some(&number) => {
                    Node { key: name, name: None, members }
                }
                name => Node { key: id, name, members },
            });
        }
        names
    }

    /// Names one colour of a place, and says whether the name was free.
    pub fn add_colour(&mut self, name: String, place: Option<u32>) -> bool {
        !self.declares(&name) && self.colours.insert(name, place).is_none()
    }

    pub fn declares(&self, word: &str) -> bool {
        self.unique.contains_key(word)
            || self.contested.contains_key(word)
            || self.colours.contains_key(word)
    }

    /// The places of the net that a word counts. Places that share a name go by their ids.
    pub fn places(&self, word: &str) -> Result<Range<u32>, String> {
        if let Some(&node) = self.unique.get(word) {
            return Ok(self.nodes[node as usize].members.clone());
        }
        if let Some(place) = self.colours.get(word) {
            return Ok(place.map_or(0..0, |place| place..place + 1));
        }
        Err(match self.contested.get(word) {
            Some(nodes) => {
                format!("`{word}` is ambiguous: it is the name of the places {}", self.list(nodes))
            }
            None => self.unknown(word, "place"),
        })
    }

    /// The transitions of the net that a word means. A shared name means all that have it.
    pub fn transitions(&self, word: &str) -> Result<Vec<u32>, String> {
        let nodes = self.unique.get(word).map(std::slice::from_ref);
        let nodes = nodes.or_else(|| self.contested.get(word).map(Vec::as_slice));
        let nodes = nodes.ok_or_else(|| self.unknown(word, "transition"))?;
        Ok(nodes.iter().flat_map(|&node| self.nodes[node as usize].members.clone()).collect())
    }

    /// A warning, if the word is the id of one node and the name of others.
    pub fn doubt(&self, word: &str, kind: &str) -> Option<String> {
        let others = self.list(self.contested.get(word)?);
        let owner = &self.nodes[*self.unique.get(word)? as usize].key;
        Some(format!("`{word}` is read as the id of {kind} `{owner}`, not as the name of {others}"))
    }

    fn list(&self, nodes: &[u32]) -> String {
        const SHOWN: usize = 5;
        let key = |&node: &u32| format!("`{}`", self.nodes[node as usize].key);
        let mut keys: Vec<String> = nodes.iter().take(SHOWN).map(key).collect();
        keys.extend((nodes.len() > SHOWN).then(|| format!("and {} more", nodes.len() - SHOWN)));
        keys.join(", ")
    }

    fn unknown(&self, word: &str, kind: &str) -> String {
        let known = self.nodes.iter().flat_map(|node| node.name.iter().chain([&node.key]));
        format!("the net has no {kind} `{word}`{}", crate::suggestion(word, known))
    }
}
