//! Each timed workload beside its floor or peer. An argument picks the workloads whose name contains it.

#[path = "../common/mod.rs"]
mod common;
mod expressions;
mod keystroke;
mod one_shot;
mod peers;
mod remote_calls;
mod rows;
mod timing;

fn main() {
    let workloads: [(&str, fn()); 5] = [
        ("keystroke", keystroke::run),
        ("rows", rows::run),
        ("expressions", expressions::run),
        ("one-shot", one_shot::run),
        ("remote-calls", remote_calls::run),
    ];
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    workloads.into_iter().filter(|(name, _)| name.contains(&wanted)).for_each(|(_, run)| run());
}
