//! The same contests under criterion, to follow one contender from change to change or to profile it.

mod contests;

use std::time::Duration;

use criterion::Criterion;

fn main() {
    let second = Duration::from_secs(1);
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(second / 4)
        .measurement_time(second)
        .configure_from_args();
    for mut contest in contests::all() {
        let mut group = criterion.benchmark_group(format!("{}/{}", contest.work, contest.data));
        group.sampling_mode(criterion::SamplingMode::Flat);
        group.bench_function("serde_csvpp", |bencher| bencher.iter(&mut contest.ours));
        for (name, mut work) in contest.peers {
            group.bench_function(name, |bencher| bencher.iter(&mut work));
        }
    }
    criterion.final_summary();
}
