//! Ids that must all differ.

use crate::error::{Result, fail, quoted};

/// The FNV-1a hash, which is quick for short text.
fn fnv(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// Refuses a blank or repeated id.
pub(super) fn id_fault<'a>(id: &dyn Fn(usize) -> &'a str, lines: &[usize]) -> Result<()> {
    // Sorted hashes show that all differ, in a fraction of the time and memory of a set. If two agree, the set decides.
    let mut hashes = Vec::new();
    hashes.try_reserve_exact(lines.len())?;
    hashes.extend((0..lines.len()).map(id).filter(|id| !id.is_empty()).map(fnv));
    hashes.sort_unstable();
    if hashes.len() == lines.len() && hashes.windows(2).all(|pair| pair[0] != pair[1]) {
        return Ok(());
    }
    let mut seen = std::collections::HashMap::new();
    for (row, &line) in lines.iter().enumerate() {
        if id(row).is_empty() {
            fail!(line, "the id is missing");
        } else if let Some(first) = seen.insert(id(row), line) {
            fail!(line, "the id {} is repeated; it is on line {first} too", quoted(id(row)));
        }
    }
    Ok(())
}
