//! Limits, faults, appending, async and threads.
