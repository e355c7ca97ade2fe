//! Typed indices into vectors.

/// `items` in ascending order, each once.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    std::collections::BTreeSet::from_iter(items).into_iter().collect()
}

/// Declares index types that can subscript a `Vec`.
macro_rules! typed_index {
    ($($(#[$doc:meta])* $vis:vis $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis struct $name(u32);

        #[allow(dead_code, reason = "not every index type needs every method")]
        impl $name {
            /// The index of this position.
            $vis const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position as a number.
            $vis const fn index(self) -> usize {
                self.0 as usize
            }

            /// The indices of a list of `count` items.
            $vis fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
                (0..count).map(Self::new)
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;

            fn index(&self, at: $name) -> &T {
                &self.as_slice()[at.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            fn index_mut(&mut self, at: $name) -> &mut T {
                &mut self.as_mut_slice()[at.0 as usize]
            }
        }
    )*};
}

pub(crate) use typed_index;
