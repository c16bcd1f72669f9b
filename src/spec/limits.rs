/// How large things may get. Past a limit comes a quick refusal that names it.
///
/// ```
/// let mut limits = mannerly::Limits::default();
/// limits.rows = 200;
/// let builder = mannerly::Form::builder().limits(limits);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The bytes of one incoming message or record: 1 MiB. The paths of all the places in one value may have 32
    /// times as many.
    pub message_bytes: usize,
    /// The bytes of a definition file: 32 MiB.
    pub definition_bytes: usize,
    /// How deep lists and maps may nest: 64. It can be raised to 120 at most.
    pub depth: usize,
    /// The rows of one list, or the entries of one map: 10,000.
    pub rows: usize,
    /// The fields of one instance, those in rows included: 100,000.
    pub fields: usize,
    /// The slow checks that one instance runs at once, while the rest queue: 32.
    pub running_checks: usize,
    /// The answers of each slow rule that an instance remembers: 32.
    pub remembered_answers: usize,
    /// The steps that an instance can undo: 100.
    pub undo_steps: usize,
}

impl Limits {
    /// Leaves room for the protocol's envelope under the ceiling that keeps recursion safe.
    pub(crate) const DEEPEST: usize = 120;
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            message_bytes: 1 << 20,
            definition_bytes: 32 << 20,
            depth: 64,
            rows: 10_000,
            fields: 100_000,
            running_checks: 32,
            remembered_answers: 32,
            undo_steps: 100,
        }
    }
}
