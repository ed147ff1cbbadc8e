//! The supports of a net's linear invariants.
//!
//! Each invariant that has places on both sides of a cut multiplies the width of a diagram there. So
//! a good order keeps their places together. They only guide the order, and so are computed modulo a
//! prime, where nothing overflows.

use certl_model::Net;

const PRIME: u64 = (1 << 31) - 1;

/// The most entries that the eliminations may write. Past that there are no invariants to go by.
const MAX_WORK: u64 = 20_000_000;

/// A sparse vector, in ascending order of its positions.
type Row = Vec<(u32, u32)>;

fn inverse(value: u32) -> u64 {
    let (mut result, mut base, mut exponent) = (1, u64::from(value), PRIME - 2);
    while exponent > 0 {
        result = if exponent % 2 == 1 { result * base % PRIME } else { result };
        (base, exponent) = (base * base % PRIME, exponent / 2);
    }
    result
}

/// `row` less the multiple of `pivot` that cancels their entries `own` and `other`.
fn cancel(row: &Row, pivot: &Row, own: u32, other: u32) -> Row {
    let factor = PRIME - u64::from(own) * inverse(other) % PRIME;
    let scaled = pivot.iter().map(|&(at, value)| (at, (u64::from(value) * factor % PRIME) as u32));
    let mut sum: Row = row.iter().copied().chain(scaled).collect();
    sum.sort_by_key(|entry| entry.0);
    sum.dedup_by(|later, earlier| {
        let is_same = later.0 == earlier.0;
        if is_same {
            earlier.1 = ((u64::from(earlier.1) + u64::from(later.1)) % PRIME) as u32;
        }
        is_same
    });
    sum.retain(|entry| entry.1 != 0);
    sum
}

/// A basis of the invariants, with a weight for each place.
#[derive(Default)]
pub struct Invariants {
    rows: Vec<Row>,
    /// The entries written so far.
    pub work: u64,
}

impl Invariants {
    /// Eliminates one transition after the other, each with the shortest row that it changes.
    pub fn of(net: &Net) -> Invariants {
        let (places, transitions) = (net.places().len() as u32, net.transitions().len() as u32);
        // A row has what each transition adds to a weighted sum of places, and then those weights.
        let mut rows: Vec<Row> = vec![Vec::new(); places as usize];
        let mut holders: Vec<Vec<u32>> = Vec::new();
        for (number, transition) in (0..).zip(net.transitions()) {
            for &(place, added) in &transition.effect {
                rows[place as usize].push((number, added.rem_euclid(PRIME as i64).max(1) as u32));
            }
            holders.push(transition.effect.iter().map(|change| change.0).collect());
        }
        (0..).zip(&mut rows).for_each(|(place, row)| row.push((transitions + place, 1)));
        let mut work = 0;
        for column in 0..transitions {
            let mut active = std::mem::take(&mut holders[column as usize]);
            active.sort_unstable();
            active.dedup();
            active.retain(|&row| rows[row as usize].first().is_some_and(|entry| entry.0 == column));
            let Some(&shortest) = active.iter().min_by_key(|&&row| rows[row as usize].len()) else {
                continue;
            };
            let pivot = std::mem::take(&mut rows[shortest as usize]);
            for number in active.into_iter().filter(|&row| row != shortest) {
                let row = &mut rows[number as usize];
                *row = cancel(row, &pivot, row[0].1, pivot[0].1);
                let added = pivot[1..].iter().take_while(|entry| entry.0 < transitions);
                added.for_each(|entry| holders[entry.0 as usize].push(number));
                work += 50 + row.len() as u64;
            }
            if work > MAX_WORK {
                return Invariants { rows: Vec::new(), work };
            }
        }
        rows.retain(|row| row.len() > 1);
        rows.iter_mut().flatten().for_each(|entry| entry.0 -= transitions);
        let mut invariants = Invariants { rows, work };
        invariants.thin_out(places as usize);
        invariants
    }

    /// Replaces a row by its combination with another wherever that has fewer places.
    fn thin_out(&mut self, places: usize) {
        for _ in 0..4 {
            let mut holders = vec![Vec::new(); places];
            for (number, row) in self.rows.iter().enumerate() {
                row.iter().for_each(|entry| holders[entry.0 as usize].push(number));
            }
            for pivot in 0..self.rows.len() {
                let places = self.rows[pivot].iter().map(|entry| &holders[entry.0 as usize]);
                let mut others: Vec<usize> = places.flatten().copied().collect();
                self.work += others.len() as u64;
                others.sort_unstable();
                for shared in others.chunk_by(|a, b| a == b) {
                    if shared[0] != pivot && 2 * shared.len() > self.rows[pivot].len() {
                        self.shorten(shared[0], pivot);
                    }
                }
                if self.work > MAX_WORK {
                    return;
                }
            }
        }
    }

    fn shorten(&mut self, number: usize, pivot: usize) {
        let (row, pivot) = (&self.rows[number], &self.rows[pivot]);
        let entry = |&(place, other): &(u32, u32)| {
            Some((row[row.binary_search_by_key(&place, |entry| entry.0).ok()?].1, other))
        };
        let Some((own, other)) = pivot.iter().find_map(entry) else { return };
        let shorter = cancel(row, pivot, own, other);
        self.work += 50 + row.len() as u64;
        if shorter.len() < row.len() {
            self.rows[number] = shorter;
        }
    }

    /// The places of each invariant.
    pub fn supports(&self) -> Vec<Vec<u32>> {
        self.rows.iter().map(|row| row.iter().map(|entry| entry.0).collect()).collect()
    }

    /// The sum, over all cuts of an order, of the independent invariants that cross the cut.
    pub fn crossings(&mut self, levels: &[u32]) -> u64 {
        let by_level = |row: &Row| {
            let mut row: Row = row.iter().map(|&(place, n)| (levels[place as usize], n)).collect();
            row.sort_unstable();
            row
        };
        let rows: Vec<Row> = self.rows.iter().map(by_level).collect();
        // In a basis whose rows are as short as can be, no two start or end at the same level.
        let starts = self.distinct_ends(&rows, levels.len(), |row| row.first());
        let ends = self.distinct_ends(&rows, levels.len(), |row| row.last());
        ends.saturating_sub(starts)
    }

    /// The sum of the levels at one end of the rows, once no two have the same.
    fn distinct_ends(
        &mut self,
        rows: &[Row],
        levels: usize,
        end: fn(&Row) -> Option<&(u32, u32)>,
    ) -> u64 {
        let mut pivots: Vec<Option<Row>> = vec![None; levels];
        let limit = self.work + MAX_WORK / 8;
        let mut sum = 0;
        for mut row in rows.iter().cloned() {
            while let Some(&(level, own)) = end(&row) {
                match &pivots[level as usize] {
                    Some(pivot) if self.work < limit => {
                        row = cancel(&row, pivot, own, end(pivot).map_or(1, |entry| entry.1));
                        self.work += 50 + row.len() as u64;
                    }
                    _ => {
                        sum += u64::from(level);
                        pivots[level as usize] = Some(row);
                        break;
                    }
                }
            }
        }
        sum
    }
}
