//! What `CONFIG` can read and change, and how each value is spelled.

use redlet_keyspace::{Limits, Policy, Profile, Value};

use self::Parameter::{Bytes, Count};
use crate::call::{Call, Keyword, saturate};

#[derive(Clone, Copy)]
pub(super) enum Parameter {
    /// A limit that is a plain number.
    Count(fn(&mut Limits) -> &mut usize),
    /// A limit that may have a unit, such as `kb`.
    Bytes(fn(&mut Limits) -> &mut usize),
    /// Entries if positive, and 4 to 64 KiB for -1 to -5.
    ListSize,
    Budget,
    Policy,
    Portable,
    /// A Redis switch for a feature that Redlet lacks. It is always `no`.
    Off,
    /// The schedule of automatic saves, which is always empty.
    SavePoints,
    /// The number of databases, which `redis-cli --stat` asks for.
    Databases,
}

impl Parameter {
    pub(super) fn can_change(self, is_tunable: bool) -> bool {
        match self {
            Count(_) | Bytes(_) | Self::ListSize => is_tunable,
            Self::Databases => false,
            _ => true,
        }
    }
}

pub(super) const PARAMETERS: &[(&str, Parameter)] = &[
    ("hash-max-listpack-entries", Count(|limits| &mut limits.hash_entries)),
    ("hash-max-ziplist-entries", Count(|limits| &mut limits.hash_entries)),
    ("hash-max-listpack-value", Bytes(|limits| &mut limits.hash_value)),
    ("hash-max-ziplist-value", Bytes(|limits| &mut limits.hash_value)),
    ("list-max-listpack-size", Parameter::ListSize),
    ("list-max-ziplist-size", Parameter::ListSize),
    ("list-max-ziplist-entries", Count(|limits| &mut limits.list_entries)),
    ("list-max-ziplist-value", Bytes(|limits| &mut limits.list_value)),
    ("set-max-intset-entries", Count(|limits| &mut limits.intset_entries)),
    ("set-max-listpack-entries", Count(|limits| &mut limits.set_entries)),
    ("set-max-listpack-value", Count(|limits| &mut limits.set_value)),
    ("zset-max-listpack-entries", Count(|limits| &mut limits.sorted_set_entries)),
    ("zset-max-ziplist-entries", Count(|limits| &mut limits.sorted_set_entries)),
    ("zset-max-listpack-value", Bytes(|limits| &mut limits.sorted_set_value)),
    ("zset-max-ziplist-value", Bytes(|limits| &mut limits.sorted_set_value)),
    ("packed-max-bytes", Bytes(|limits| &mut limits.packed_bytes)),
    ("maxmemory", Parameter::Budget),
    ("maxmemory-policy", Parameter::Policy),
    ("rdb-portable", Parameter::Portable),
    ("rdbcompression", Parameter::Off),
    ("appendonly", Parameter::Off),
    ("save", Parameter::SavePoints),
    ("databases", Parameter::Databases),
];

/// The bytes of a list's node for the sizes -1 to -5.
const NODE_BYTES: [usize; 5] = [4 << 10, 8 << 10, 16 << 10, 32 << 10, 64 << 10];

/// A copy of every setting.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    limits: Limits,
    budget: Option<usize>,
    policy: Policy,
    portable: bool,
}

/// Why a value is refused.
type Reason = &'static str;

impl Settings {
    pub(super) fn of<P: Profile>(call: &Call<'_, P>) -> Self {
        let (budget, policy) = (call.keys.budget(), call.keys.policy());
        Self { limits: P::limits(), budget, policy, portable: call.context.shared.portable }
    }

    pub(super) fn apply<P: Profile>(self, call: &mut Call<'_, P>, set_limits: Option<fn(Limits)>) {
        if let Some(set_limits) = set_limits {
            set_limits(self.limits);
        }
        call.context.shared.portable = self.portable;
        // Setting the budget or the policy may evict, which must not use the other's old value.
        call.keys.set_budget(None);
        call.keys.set_policy(self.policy);
        call.keys.set_budget(self.budget);
    }

    pub(super) fn get(mut self, parameter: Parameter) -> Value<'static> {
        let number = |number: usize| Value::Int(number.try_into().unwrap_or(i64::MAX));
        match parameter {
            Count(limit) | Bytes(limit) => number(*limit(&mut self.limits)),
            Parameter::ListSize if self.limits.list_entries == usize::MAX => {
                let smaller = NODE_BYTES.iter().filter(|&&bytes| bytes < self.limits.list_bytes);
                Value::Int(-1 - smaller.count() as i64)
            }
            Parameter::ListSize => number(self.limits.list_entries),
            Parameter::Budget => number(self.budget.unwrap_or(0)),
            Parameter::Policy => self.policy.name().into(),
            Parameter::Portable if self.portable => "yes".into(),
            Parameter::Portable | Parameter::Off => "no".into(),
            Parameter::SavePoints => "".into(),
            Parameter::Databases => Value::Int(1),
        }
    }

    pub(super) fn set<P: Profile>(
        &mut self,
        parameter: Parameter,
        text: &[u8],
    ) -> Result<(), Reason> {
        const RANGE: Reason = "argument must be between 0 and 9223372036854775807 inclusive";
        let in_range = |number: Option<i64>| {
            number.and_then(|number| u64::try_from(number).ok()).map(saturate).ok_or(RANGE)
        };
        match parameter {
            Count(limit) => *limit(&mut self.limits) = in_range(Some(integer(text)?))?,
            Bytes(limit) => *limit(&mut self.limits) = in_range(memory(text)?.try_into().ok())?,
            Parameter::ListSize => self.set_list_size::<P>(integer(text)?)?,
            Parameter::Budget => self.budget = Some(saturate(memory(text)?)).filter(|&it| it > 0),
            Parameter::Policy => self.policy = policy(text)?,
            Parameter::Portable => self.portable = switch(text)?,
            Parameter::Off if switch(text)? => return Err("only 'no' is supported"),
            Parameter::SavePoints if !text.is_empty() => return Err("only '' is supported"),
            Parameter::Off | Parameter::SavePoints | Parameter::Databases => {}
        }
        Ok(())
    }

    fn set_list_size<P: Profile>(&mut self, size: i64) -> Result<(), Reason> {
        let size = i32::try_from(size)
            .map_err(|_| "argument must be between -2147483648 and 2147483647 inclusive")?;
        let magnitude = saturate(size.unsigned_abs().into());
        let node_bytes = NODE_BYTES.iter().take(magnitude).next_back().filter(|_| size < 0);
        (self.limits.list_entries, self.limits.list_bytes) = match node_bytes {
            Some(&bytes) => (usize::MAX, bytes),
            None => (magnitude.max(1), P::Base::limits().list_bytes),
        };
        Ok(())
    }
}

fn integer(text: &[u8]) -> Result<i64, Reason> {
    Value::Bytes(text).to_int().ok_or("argument couldn't be parsed into an integer")
}

fn memory(text: &[u8]) -> Result<u64, Reason> {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let bytes = text.split_at_checked(digits).and_then(|(number, unit)| {
        let unit = match &*Keyword::new(unit) {
            _ if unit.is_empty() => 1,
            b"b" => 1,
            b"k" => 1_000,
            b"m" => 1_000_000,
            b"g" => 1_000_000_000,
            b"kb" => 1 << 10,
            b"mb" => 1 << 20,
            b"gb" => 1 << 30,
            _ => return None,
        };
        str::from_utf8(number).ok()?.parse::<u64>().ok()?.checked_mul(unit)
    });
    bytes.ok_or("argument must be a memory value")
}

fn switch(text: &[u8]) -> Result<bool, Reason> {
    match &*Keyword::new(text) {
        b"yes" => Ok(true),
        b"no" => Ok(false),
        _ => Err("argument must be 'yes' or 'no'"),
    }
}

fn policy(text: &[u8]) -> Result<Policy, Reason> {
    let mut policies = Policy::ALL.iter().copied();
    policies.find(|policy| text.eq_ignore_ascii_case(policy.name().as_bytes())).ok_or(
        "argument(s) must be one of the following: volatile-lru, volatile-lfu, volatile-random, \
         volatile-ttl, allkeys-lru, allkeys-lfu, allkeys-random, noeviction",
    )
}
