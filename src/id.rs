//! Numbers that name things, with a type for each kind so that one cannot stand in for another.

/// A position in the tables of one kind of thing.
pub(crate) trait Id: Copy + 'static {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;

    /// The first `count` ids, in order.
    fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self::new)
    }
}

/// States, and positions that never leave their algorithm, are plain numbers.
impl Id for u32 {
    #[inline]
    fn new(index: usize) -> Self {
        debug_assert!(u32::try_from(index).is_ok());
        index as u32
    }

    #[inline]
    fn index(self) -> usize {
        self as usize
    }
}

/// Pairs each item with its id, as `enumerate` does with a position.
pub(crate) fn numbered<I: Id, T>(
    items: impl IntoIterator<Item = T, IntoIter: Clone>,
) -> impl Iterator<Item = (I, T)> + Clone {
    items.into_iter().enumerate().map(|(index, item)| (I::new(index), item))
}

/// Declares an id that indexes vectors and slices. `NONE` is no position in any table.
macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            #[allow(dead_code, reason = "not every kind needs a marker")]
            pub const NONE: Self = Self(u32::MAX);
        }

        impl $crate::id::Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                Self($crate::id::Id::new(index))
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        $crate::id::id_type!(@index $name, [T]);
        $crate::id::id_type!(@index $name, Vec<T>);
    };
    (@index $name:ident, $table:ty) => {
        impl<T> std::ops::Index<$name> for $table {
            type Output = T;

            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$name> for $table {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}

pub(crate) use id_type;
