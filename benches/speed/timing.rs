use std::time::{Duration, Instant};

const ROUNDS: usize = 200;
const ROUND: Duration = Duration::from_millis(2);

/// The nanoseconds that one call of each contender takes in its best round. Rounds are short and take turns, so that
/// a change in the machine's speed meets all contenders alike.
pub fn race<const N: usize>(mut contenders: [&mut dyn FnMut(); N]) -> [f64; N] {
    let calls = contenders.each_mut().map(|run| {
        let started = Instant::now();
        let warm_up = std::iter::repeat_with(run).take_while(|()| started.elapsed() < ROUND * 10).count();
        warm_up / 10 + 1
    });
    let mut best = [f64::INFINITY; N];
    for _ in 0..ROUNDS {
        for ((run, calls), best) in contenders.iter_mut().zip(calls).zip(&mut best) {
            let started = Instant::now();
            (0..calls).for_each(|_| run());
            *best = best.min(started.elapsed().as_nanos() as f64 / calls as f64);
        }
    }
    best
}
