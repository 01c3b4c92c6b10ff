//! Redlet's half of an episode.
//!
//! Redlet goes first, so all that the server is to be asked is known and can be sent at once.

use std::collections::BTreeSet;
use std::{mem, slice};

use redlet_keyspace::Encoding;
use redlet_servers::Reply;

use super::exchange::{Exchange, Role, Route};
use super::transaction::{begins, ends, replay, would_abort};
use super::withhold::{is_own_setting, reason_not_to_queue, reason_to_withhold};
use super::{Difference, Tally};
use crate::generate::{KEY_PREFIX, PAYLOAD_PREFIX};
use crate::reply::strings;
use crate::sample::read_all;
use crate::{Command, Profile, Redlet, command, word};

/// The longest element that the five types put in a ziplist.
const ZIPLIST_ELEMENT: usize = 250;

fn has_long(words: &[Vec<u8>]) -> bool {
    words.iter().any(|word| word.len() > ZIPLIST_ELEMENT)
}

/// A mistake may put any word where the first key should be.
fn keys_of(command: &Command) -> BTreeSet<Vec<u8>> {
    let is_key =
        |&(at, word): &(usize, &Vec<u8>)| at == 1 || word.starts_with(KEY_PREFIX.as_bytes());
    command.iter().enumerate().filter(is_key).map(|it| it.1.clone()).collect()
}

pub(super) struct Transcript<'a> {
    profile: Profile,
    redlet: Redlet,
    exchanges: Vec<Exchange>,
    /// The keys that have been named since their values were last compared.
    named: BTreeSet<Vec<u8>>,
    tally: &'a mut Tally,
}

impl<'a> Transcript<'a> {
    /// Runs `commands`, and looks at every value that they name once in `stride` of them.
    pub(super) fn record(
        profile: Profile,
        commands: &[Command],
        stride: usize,
        tally: &'a mut Tally,
    ) -> Vec<Exchange> {
        let redlet = Redlet::new(profile);
        let mut this =
            Self { profile, redlet, exchanges: Vec::new(), named: BTreeSet::new(), tally };
        let mut commands = commands.iter().cloned();
        for count in 1.. {
            match commands.next() {
                Some(multi) if begins(&multi) => this.transact(multi, &mut commands),
                Some(command) => this.run(command),
                None => break,
            }
            if count % stride == 0 {
                this.inspect_named();
            }
        }
        this.inspect_named();
        let keys = this.ask(command!["KEYS", "*"], Role::Probe).clone();
        strings(keys).iter().flatten().for_each(|key| this.inspect(key, Role::Probe));
        if this.exchanges.iter().any(|exchange| begins(&exchange.command)) {
            replay(profile, &mut this.exchanges);
        }
        this.exchanges
    }

    /// Takes `commands` up to the end of the transaction that `multi` begins.
    fn transact(&mut self, multi: Command, commands: &mut impl Iterator<Item = Command>) {
        let mut body = Vec::new();
        let end = loop {
            let command = commands.next().unwrap_or(command!["DISCARD"]);
            if ends(&command) {
                break command;
            }
            match reason_not_to_queue(self.profile, &command, &mut self.redlet) {
                Some(difference) => self.tally.excuse(difference),
                None => body.push(command),
            }
        };
        let is_exec = end.len() == 1 && end.is("EXEC");
        if is_exec && !body.iter().any(|command| would_abort(command, &mut self.redlet)) {
            // Their replies come from the replay.
            let mark = |it| Exchange::expecting(it, Reply::Nil, Role::Generated, Route::Both);
            self.exchanges.push(mark(multi));
            body.into_iter().for_each(|command| self.run(command));
            self.exchanges.push(mark(end));
        } else {
            for command in [multi].into_iter().chain(body).chain([end]) {
                self.named.extend(keys_of(&command));
                self.ask(command, Role::Generated);
            }
        }
    }

    fn run(&mut self, mut command: Command) {
        for word in command.iter_mut() {
            if let Some(key) = word.strip_prefix(PAYLOAD_PREFIX.as_bytes()) {
                *word = self.redlet.call(&command!["DUMP", key]).into_bytes().unwrap_or_default();
            }
        }
        let name = command.keyword(0);
        if is_own_setting(&command) {
            let ours = self.redlet.call(&command);
            self.exchanges.push(Exchange::expecting(command, ours, Role::Probe, Route::RedletOnly));
            return self.tally.excuse(Difference::Settings);
        }
        if let Some(difference) =
            reason_to_withhold(self.profile, &name, &command, &mut self.redlet)
        {
            return self.tally.excuse(difference);
        }

        let keys = keys_of(&command);
        let has_long_word = has_long(&command);
        let first = word(command.word(1));
        let before = self.redlet.encoding(&first);
        let has_two_operands = command.len() > 3;
        let is_modern = self.profile == Profile::Modern;
        let role = match (name.as_str(), self.ask(command, Role::Generated)) {
            ("LSET", Reply::Error(_)) => Role::ProbeOfRefused,
            ("HSETNX", Reply::Integer(0)) => Role::ProbeOfRefused,
            (_, Reply::Error(_)) => Role::Probe,
            ("RESTORE", _) => Role::ProbeOfRebuilt,
            ("SDIFFSTORE", _) if has_two_operands => Role::ProbeOfRebuilt,
            ("SUNIONSTORE" | "SINTERSTORE" | "SDIFFSTORE", _) => {
                let limits = self.redlet.limits();
                if limits.intset_entries < limits.set_entries {
                    Role::ProbeOfRebuilt
                } else {
                    Role::ProbeOfCombined
                }
            }
            ("LMOVE" | "RPOPLPUSH", Reply::Bulk(_)) if is_modern => {
                self.push_before_popping(before == Some(Encoding::Quicklist));
                Role::Probe
            }
            ("SPOP", _) => {
                self.pop_the_same(&first, before.is_some());
                Role::Probe
            }
            ("HINCRBYFLOAT", Reply::Bulk(sum)) if sum.len() > ZIPLIST_ELEMENT => {
                Role::ProbeOfLongElement
            }
            ("ZDIFFSTORE" | "ZINTERSTORE" | "ZUNIONSTORE" | "ZRANGESTORE", _) => {
                let members = strings(self.redlet.call(&command!["ZRANGE", &first, 0, -1]));
                if has_long(&members.unwrap_or_default()) {
                    Role::ProbeOfLongElement
                } else {
                    Role::Probe
                }
            }
            _ if has_long_word => Role::ProbeOfLongElement,
            _ => Role::Probe,
        };
        // Check these now, or a known difference could not be told from a later fault.
        if matches!(role, Role::ProbeOfRebuilt | Role::ProbeOfCombined) {
            self.inspect(&first, role);
        }
        for key in keys {
            self.ask(command!["OBJECT", "ENCODING", &key], role);
            self.named.insert(key);
        }
    }

    /// Has the server pop from a copy of the set, and then remove the members that Redlet did.
    fn pop_the_same(&mut self, key: &[u8], existed: bool) {
        let Some(mut pop) = self.exchanges.pop_if(|pop| pop.command.len() > 1) else { return };
        let (copy, remains) = ("copy-for-spop", pop.encoding.is_some());
        pop.route = Route::StandIn(command!["SPOP", copy].and(pop.command[2..].iter().cloned()));
        let popped = pop.ours.items().unwrap_or(slice::from_ref(&pop.ours));
        let members: Vec<_> = popped.iter().filter_map(|it| it.clone().into_bytes().ok()).collect();
        self.expect(command!["COPY", key, copy], Reply::Integer(existed.into()));
        self.exchanges.push(pop);
        self.expect(command!["DEL", copy], Reply::Integer(remains.into()));
        if !members.is_empty() {
            let count = Reply::Integer(members.len() as i64);
            self.expect(command!["SREM", key].and(members), count);
        }
    }

    /// Has the server move an element within a quicklist in Redlet's order, so that the nodes of
    /// the two stay alike.
    fn push_before_popping(&mut self, was_quicklist: bool) {
        let Some(Exchange { command, ours, encoding, route, .. }) = self.exchanges.last_mut()
        else {
            return;
        };
        let (key, moved) = (&word(command.word(1)), ours.clone());
        let Reply::Bulk(element) = &moved else { return };
        let (from_front, to_front) = (command.keyword(3) == "LEFT", command.keyword(4) != "RIGHT");
        let is_packed = !was_quicklist && *encoding != Some(Encoding::Quicklist);
        if key != command.word(2) || (is_packed && from_front != to_front) {
            return;
        }
        *route = Route::StandIn(command!["LINDEX", key, if from_front { 0 } else { -1 }]);
        self.tally.excuse(Difference::Conversions);
        if from_front != to_front
            && let Reply::Integer(len) = self.redlet.call(&command!["LLEN", key])
        {
            let (push, pop) = if to_front { ("LPUSH", "RPOP") } else { ("RPUSH", "LPOP") };
            self.expect(command![push, key, element], Reply::Integer(len + 1));
            self.expect(command![pop, key], moved);
        }
    }

    /// Adds a command that only the server runs.
    fn expect(&mut self, command: Command, ours: Reply) {
        self.exchanges.push(Exchange::expecting(command, ours, Role::Probe, Route::ServerOnly));
    }

    fn inspect_named(&mut self) {
        mem::take(&mut self.named).iter().for_each(|key| self.inspect(key, Role::Probe));
    }

    /// Asks for the type, contents, deadline, encoding and payload of `key`.
    fn inspect(&mut self, key: &[u8], role: Role) {
        let Reply::Status(kind) = self.ask(command!["TYPE", key], role) else { return };
        let Some(contents) = read_all(kind, key) else { return };
        self.ask(contents, role);
        self.ask(command!["PTTL", key], role);
        self.ask(command!["OBJECT", "ENCODING", key], role);
        if self.profile != Profile::Embedded {
            self.ask(command!["DUMP", key], role);
        }
    }

    fn ask(&mut self, command: Command, role: Role) -> &Reply {
        let ours = self.redlet.converse(&command);
        let encoding = self.redlet.encoding(command.word(1));
        &self
            .exchanges
            .push_mut(Exchange { command, ours, role, encoding, route: Route::Both })
            .ours
    }
}
