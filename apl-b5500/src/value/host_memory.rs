//! Taking large blocks from the host.
//!
//! The first touch of each new page costs more than an operator's work on the elements in it, so
//! freed blocks should be used again, and new ones should come in the host's largest pages.

use std::hint::black_box;
use std::sync::Once;

use crate::fault::Fault;

/// From this size glibc maps each block by itself, and unmaps it when it is freed.
const LARGE: usize = 128 << 10;

/// But it raises that threshold to the size of any such block that it sees freed, up to about this.
const HIGHEST_THRESHOLD: usize = 31 << 20;

/// An empty vector with room for `capacity` items, if the host has it.
#[inline]
pub(crate) fn room_for<T>(capacity: usize) -> Result<Vec<T>, Fault> {
    static RAISE_THRESHOLD: Once = Once::new();
    let large = capacity.saturating_mul(size_of::<T>()) >= LARGE;
    if large {
        RAISE_THRESHOLD
            .call_once(|| _ = black_box(&mut Vec::<u8>::new()).try_reserve(HIGHEST_THRESHOLD));
    }
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| Fault::Full)?;
    #[cfg(target_os = "linux")]
    if large {
        ask_for_huge_pages(items.spare_capacity_mut());
    }
    Ok(items)
}

/// Linux often gives huge pages only to those who ask. With them a first pass over a large array
/// takes less than half the time.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "no safe interface gives advice about a vector's memory")]
fn ask_for_huge_pages<T>(block: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let (bytes, start) = (size_of_val(block), block.as_mut_ptr().cast::<u8>());
    let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
    let length = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within `block`, and this advice changes neither what the memory
        // holds nor who may use it. If it is refused, nothing has happened.
        unsafe { libc::madvise(start.wrapping_add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}
