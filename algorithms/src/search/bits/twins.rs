//! How many vertices the new bits of a row stand for, where sources have twins.

use super::level::WORD;
use crate::search::lanes::each_lane;

/// The sizes of the classes that a batch's sources stand for.
#[derive(Default)]
pub struct Twins {
    /// Every source stands for at least so many vertices.
    pub least: u32,
    /// What some stand for beyond that, a binary digit at a time.
    digits: Vec<Digit>,
}

/// The sources in one word of a row that each stand for `count` more vertices.
struct Digit {
    word: usize,
    sources: u64,
    count: u32,
}

impl Twins {
    pub fn of(sizes: &[u32]) -> Self {
        let least = sizes.iter().copied().min().unwrap_or(1);
        let mut digits = Vec::new();
        for (word, sizes) in sizes.chunks(WORD).enumerate() {
            let used = sizes.iter().fold(0, |used, size| used | (size - least));
            digits.extend(each_lane(used).map(|digit| {
                let has_digit = |&lane: &usize| (sizes[lane] - least) >> digit & 1 == 1;
                let lanes = (0..sizes.len()).filter(has_digit);
                Digit {
                    word,
                    sources: lanes.map(|lane| 1 << lane).sum(),
                    count: 1 << digit,
                }
            }));
        }
        Self { least, digits }
    }

    #[inline(always)]
    pub fn are_uneven(&self) -> bool {
        !self.digits.is_empty()
    }

    /// What the bits that a row has `now`, and had not of `old`, stand for beyond the least.
    #[inline(always)]
    pub fn beyond_the_least(&self, now: &[u64], old: &[u64]) -> u32 {
        let mut vertices = 0;
        for digit in &self.digits {
            let fresh = (now[digit.word] ^ old[digit.word]) & digit.sources;
            vertices += fresh.count_ones() * digit.count;
        }
        vertices
    }
}
