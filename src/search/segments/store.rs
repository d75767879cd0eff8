//! The stops of all the routes in one array. A step edits copies, so that undoing it costs nothing.

use super::chart::Chart;
use super::place_cache::PlaceCache;
use super::summary::Stop;
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

/// Where a route's stops lie. A block begins at a multiple of four, for the cache.
#[derive(Clone, Copy, Debug, Default)]
pub struct Block {
    pub first: u32,
    pub len: u32,
    capacity: u32,
}

/// The stops that a copy has room for beyond those asked for.
const SPARE: u32 = 12;

/// First the lasting blocks, then the copies of the present step.
pub struct StopStore<'w> {
    stops: Buf<'w, Stop>,
    pub cache: PlaceCache<'w>,
    lasting_end: u32,
    copies_start: u32,
    copies_end: u32,
    order: Buf<'w, (u32, u32)>,
}

impl<'w> StopStore<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        let (stops, order) = (workspace.with_capacity(0)?, workspace.with_capacity(0)?);
        Ok(Self { stops, cache: PlaceCache::new(workspace)?, lasting_end: 0, copies_start: 0, copies_end: 0, order })
    }

    /// Becomes empty, with room for `slots` routes that have at most `stops` stops in all.
    pub fn reset(&mut self, stops: usize, slots: usize, chart: Option<&Chart>, is_timed: bool) -> Result<()> {
        let lasting = (stops + stops / 2 + 3 * slots + 64).next_multiple_of(4);
        let copies = 2 * stops.min(1 << 22) + 2048;
        if self.stops.len() < lasting + copies {
            self.stops.clear();
            self.stops.ensure(lasting + copies)?;
            self.stops.resize(lasting + copies, Stop::default());
        }
        (self.lasting_end, self.copies_start, self.copies_end) = (0, lasting as u32, lasting as u32);
        self.cache.reset(chart, self.stops.len(), is_timed)?;
        self.order.ensure(slots)
    }

    #[inline(always)]
    pub fn of(&self, block: Block) -> &[Stop] {
        &self.stops[block.first as usize..][..block.len as usize]
    }

    #[inline(always)]
    pub fn of_mut(&mut self, block: Block) -> &mut [Stop] {
        &mut self.stops[block.first as usize..][..block.len as usize]
    }

    /// The block itself if it is a copy with room for `len` stops, or else a new copy. `None` if there is no room.
    #[inline(always)]
    pub fn editable(&mut self, block: Block, len: u32) -> Option<Block> {
        if block.first >= self.copies_start && len <= block.capacity {
            return Some(block);
        }
        let copy = Block { first: self.copies_end, len: block.len, capacity: (len.max(block.len) + SPARE) & !3 };
        self.copies_end = Some(copy.first + copy.capacity).filter(|&end| end as usize <= self.stops.len())?;
        self.stops.copy_within(block.first as usize..(block.first + block.len) as usize, copy.first as usize);
        Some(copy)
    }

    /// Makes a copy last, in the block that it was made from if it fits. `None` if the store must first be compacted.
    #[inline(always)]
    pub fn keep(&mut self, copy: Block, original: Block) -> Option<Block> {
        let mut block = Block { len: copy.len, ..original };
        if copy.len > original.capacity {
            let room = self.copies_start - self.lasting_end;
            let capacity = Some((copy.len + copy.len / 4 + 2).next_multiple_of(4).min(room))
                .filter(|&capacity| capacity >= copy.len)?;
            block = Block { first: self.lasting_end, len: copy.len, capacity };
            self.lasting_end += capacity;
        }
        self.stops.copy_within(copy.first as usize..(copy.first + copy.len) as usize, block.first as usize);
        self.renew_cache(block);
        Some(block)
    }

    /// Moves the lasting blocks together and then the copies behind them, with no room to spare.
    #[cold]
    pub fn compact<T>(&mut self, owners: &mut [T], block: impl Fn(&mut T) -> &mut Block) {
        self.order.clear();
        self.order.extend(owners.iter_mut().zip(0..).map(|(owner, index)| (block(owner).first, index)));
        self.order.sort_unstable();
        self.lasting_end = 0;
        for rank in 0..self.order.len() {
            let block = block(&mut owners[self.order[rank].1 as usize]);
            self.stops.copy_within(block.first as usize..(block.first + block.len) as usize, self.lasting_end as usize);
            (block.first, block.capacity) = (self.lasting_end, block.len.next_multiple_of(4));
            self.lasting_end += block.capacity;
            self.renew_cache(*block);
        }
    }

    /// The cache knows nothing of a copy or of an edit until this is called.
    #[inline(always)]
    pub fn renew_cache(&mut self, block: Block) {
        self.cache.renew(block.first as usize, &self.stops[block.first as usize..][..block.len as usize]);
    }

    #[inline(always)]
    pub fn drop_copies(&mut self) {
        self.copies_end = self.copies_start;
    }
}
