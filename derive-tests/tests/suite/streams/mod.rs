//! Limits, faults, appending, async and threads.

mod allocation;
mod appending;
mod arrival;
mod asynchronous;
mod bad_records;
mod calls;
mod depth;
mod doubles;
mod fuzz_findings;
mod growth;
mod held_records;
mod limits;
mod orders;
mod paths;
mod position;
mod reference;
mod reuse;
mod scanner;
mod seeds;
mod seeking;
mod threads;
mod uploads;
mod write_faults;
