//! Speed as ratios. The contenders take turns, so that a noisy machine slows them alike.
//!
//! An argument keeps only the rows that hold it. `ROUNDS` sets the number of turns.

mod contests;

use std::time::Instant;

use contests::{Contest, Work, nested};

fn seconds(work: &mut Work) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Prints the median of the rounds' ratios beside the fastest peer, and gives it.
fn run(contest: &mut Contest, rounds: usize) -> f64 {
    let (mut ours, mut ratios) = (Vec::new(), vec![Vec::new(); contest.peers.len()]);
    for _ in 0..rounds {
        let time = seconds(&mut contest.ours);
        ours.push(time);
        for ((_, peer), ratios) in contest.peers.iter_mut().zip(&mut ratios) {
            ratios.push(seconds(peer) / time);
        }
    }
    let peers = ratios.into_iter().map(median).zip(contest.peers.iter().map(|&(name, _)| name));
    let (ratio, peer) = peers.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    println!(
        "{:<30}{:<10}{:>8.2} ms {ratio:>6.2}x  {peer}",
        contest.work,
        contest.data,
        median(ours) * 1e3
    );
    ratio
}

fn main() {
    let filter =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let rounds = std::env::var("ROUNDS").map_or(101, |rounds| rounds.parse().unwrap());
    let mut contests = contests::all();
    contests.retain(|contest| format!("{} {}", contest.work, contest.data).contains(&filter));
    for group in contests.chunk_by_mut(|a, b| a.work == b.work) {
        let product: f64 = group.iter_mut().map(|contest| run(contest, rounds)).product();
        if group.len() > 1 {
            let mean = product.powf(1.0 / group.len() as f64);
            println!("{:<30}{:<21} {mean:>6.2}x", group[0].work, "geometric mean");
        }
    }
    let orders = nested::orders();
    let (ours, json) =
        (serde_csvpp::to_vec(&orders).unwrap().len(), nested::json_lines(&orders).len());
    println!(
        "size of orders: {ours} bytes, {:.0} % of JSON Lines",
        100.0 * ours as f64 / json as f64
    );
}
