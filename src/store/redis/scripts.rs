//! The scripts. Each takes one key, and those that write take the time to live first.
//!
//! A key of the wrong type or shape counts as missing. As a Redis error it would count as an outage.

use std::sync::LazyLock;

use redis::Script;

/// A verdict is a string.
const VERDICT: &str = "
    local entry = redis.pcall('GET', KEYS[1])
    if type(entry) ~= 'string' then entry = nil end
";

/// A draft is a string of its stamp's two numbers, a line end and its text; or else the word `deleted`.
const DRAFT: &str = r"
    local entry = redis.pcall('GET', KEYS[1])
    if type(entry) ~= 'string' then entry = '' end
    local turn, count, start = string.match(entry, '^(%d+) (%d+)\n()')
    turn, count = tonumber(turn), tonumber(count)
    if turn and turn >= 2^53 then turn = nil end
    local mine = tonumber(ARGV[2])
    local function store(text) redis.call('SET', KEYS[1], text, 'PX', ARGV[1]) end
";

macro_rules! scripts {
    ($($name:ident: $($part:expr),+;)*) => {$(
        pub(super) static $name: LazyLock<Script> = LazyLock::new(|| Script::new(&[$($part),+].concat()));
    )*};
}

scripts! {
    GET: VERDICT, "
        if entry then return {entry, math.max(0, redis.call('PTTL', KEYS[1]))} end
    ";
    SET: "
        redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[1])
    ";
    REPLACE: VERDICT, "
        if not entry or entry == ARGV[3] then redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[1]) end
    ";
    CLAIM: DRAFT, r"
        if not turn then return end
        local draft = string.sub(entry, start)
        if turn < mine then store(ARGV[2] .. ' 0\n' .. draft) end
        return {draft, turn}
    ";
    SAVE: DRAFT, r"
        if entry == 'deleted' or turn and (turn > mine or turn == mine and count > tonumber(ARGV[3])) then return 0 end
        store(ARGV[2] .. ' ' .. ARGV[3] .. '\n' .. ARGV[4])
        return 1
    ";
    DELETE: DRAFT, "
        if not turn or turn <= mine then store('deleted') end
    ";
}
