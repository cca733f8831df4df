//! Sets of a policy's pieces (its edges and isolated nodes), one bit for each.

pub(crate) type Pieces = u64;

const _: () = assert!(lasco_policy::limits::MAX_PIECES <= Pieces::BITS as usize);

pub(crate) fn only(piece: usize) -> Pieces {
    1 << piece
}

pub(crate) fn has(pieces: Pieces, piece: usize) -> bool {
    pieces & only(piece) != 0
}

pub(crate) fn first(pieces: Pieces) -> usize {
    pieces.trailing_zeros() as usize
}

pub(crate) fn last(pieces: Pieces) -> usize {
    pieces.ilog2() as usize
}

/// The member of a set that has exactly one.
pub(crate) fn sole(pieces: Pieces) -> Option<usize> {
    pieces.is_power_of_two().then(|| first(pieces))
}

pub(crate) fn each(mut pieces: Pieces) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let piece = (pieces != 0).then(|| first(pieces))?;
        pieces &= pieces - 1;
        Some(piece)
    })
}

pub(crate) fn gather(pieces: impl IntoIterator<Item = usize>) -> Pieces {
    pieces.into_iter().fold(0, |all, piece| all | only(piece))
}
