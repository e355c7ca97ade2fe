//! Keeps users' names apart from each other and from those of the target language.

use std::collections::HashSet;

/// Whether `name` is among the words of `list`.
pub(super) fn lists(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

/// Hands out names that are not yet taken.
#[derive(Clone, Debug)]
pub(super) struct Namer {
    is_reserved: fn(&str) -> bool,
    taken: HashSet<String>,
}

impl Namer {
    pub fn new(is_reserved: fn(&str) -> bool) -> Self {
        Self { is_reserved, taken: HashSet::new() }
    }

    /// Marks names as taken.
    pub fn reserve(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.taken.extend(names.into_iter().map(Into::into));
        self
    }

    /// `wanted`, with as many underscores after it as make it free.
    pub fn fresh(&mut self, wanted: impl Into<String>) -> String {
        let mut name = wanted.into();
        while (self.is_reserved)(&name) || !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}
