//! Seeded random commands.
//!
//! A seed gives an *episode*: a few hundred commands for an empty database, mostly on one type.
//! Every second episode starts in RESP3, and every third has transactions.

mod grammar;
mod scene;
mod words;

use redlet_testkit::Rng;
use redlet_testkit::inputs::pick;

use self::grammar::Term;
pub use self::grammar::{RULES, Rule};
use self::scene::Scene;
pub(crate) use self::words::{FAR_FUTURE, KEY_PREFIX, PAYLOAD_PREFIX};
use crate::{Command, Profile, command, word};

/// Arguments that are always invalid, or at the edge of the valid range. None is a time that could
/// run out during an episode, or a size that would take long.
const JUNK: [&str; 10] = [
    "",
    "junk",
    "0",
    "-1",
    "1.5",
    "nan",
    " 1",
    "a\r\nb",
    "9223372036854775808",
    "-9223372036854775808",
];

/// The episode of `seed`.
pub fn episode(profile: Profile, seed: u64) -> Vec<Command> {
    let mut rng = Rng::with_seed(seed);
    let (scene, mut commands) = Scene::new(profile, seed, &mut rng);
    let mut generator = Generator { rng, scene, family: "", key_count: 0, serial: 0 };
    if seed % 2 == 1 {
        commands.push(command!["HELLO", 3]);
    }
    let len = commands.len() + generator.scene.commands;
    while commands.len() < len {
        if seed % 3 == 2 && generator.one_in(6) {
            commands.extend(generator.transaction());
        } else {
            commands.push(generator.command());
        }
    }
    commands
}

struct Generator {
    rng: Rng,
    scene: Scene,
    /// The type of key that the current command needs.
    family: &'static str,
    /// How many keys it has announced.
    key_count: usize,
    /// How many times to live have been made.
    serial: i64,
}

impl Generator {
    fn transaction(&mut self) -> Vec<Command> {
        let mut commands = vec![command!["MULTI"]];
        for _ in 0..self.below(8) {
            commands.push(if self.one_in(100) { command!["MULTI"] } else { self.command() });
        }
        commands.push(match self.below(40) {
            0 => command!["EXEC", "junk"],
            1..5 => command!["DISCARD"],
            _ => command!["EXEC"],
        });
        commands
    }

    fn command(&mut self) -> Command {
        let rule = self.rule();
        self.family = if rule.family == "any" { self.usual_family() } else { rule.family };
        let mut command = Command(Vec::new());
        self.expand(&rule.terms, &mut command);
        if self.one_in(12) {
            self.spoil(rule, &mut command);
        }
        command
    }

    fn rule(&mut self) -> &'static Rule {
        let family = if self.one_in(9) { "any" } else { self.usual_family() };
        let mut rules = RULES.iter().filter(|rule| rule.family == family);
        let mut left = self.rng.u32(..rules.clone().map(|rule| rule.weight).sum::<u32>());
        let chosen = rules.find(|rule| left.checked_sub(rule.weight).map(|n| left = n).is_none());
        chosen.expect("the weights add up")
    }

    fn usual_family(&mut self) -> &'static str {
        if self.one_in(8) { self.pick(&scene::TYPES) } else { self.scene.family }
    }

    fn expand(&mut self, terms: &[Term], command: &mut Command) {
        for term in terms {
            match term {
                Term::Literal(text) if self.one_in(8) => command.push(word(&text.to_lowercase())),
                Term::Literal(text) => command.push(word(*text)),
                Term::Placeholder(name) => self.fill(name, command),
                Term::Optional(_) if self.rng.bool() => {}
                Term::Optional(choices) | Term::Choice(choices) => {
                    let choice = &choices[self.below(choices.len())];
                    self.expand(choice, command);
                }
                Term::Repeated(terms) => {
                    (0..self.repeats()).for_each(|_| self.expand(terms, command));
                }
            }
        }
    }

    /// Mostly a few, and sometimes just over or under a limit.
    fn repeats(&mut self) -> usize {
        match self.below(100) {
            0 => (self.scene.size.min(520) + self.below(3)).max(2) - 1,
            1..10 => 1 + self.below(10),
            10..50 => 2 + self.below(2),
            _ => 1,
        }
    }

    /// Makes a likely mistake in `command`.
    fn spoil(&mut self, rule: &Rule, command: &mut Command) {
        let (at, end) = (1 + self.below(command.len()), command.len());
        let option = rule.options().nth(self.below(rule.options().count().max(1)));
        match (self.below(7), option) {
            (0, _) => command.truncate(at),
            (1, _) if end > 1 => drop(command.pop()),
            (2, Some(option)) => command.push(word(option)),
            (3, _) if end > 3 => command.extend_from_within(end - 2..),
            (4, _) if self.one_in(8) => command[0].push(b'_'),
            _ if at == end => command.push(word(self.pick(&JUNK))),
            // A junk setting could be a valid one that makes a server refuse all writes.
            _ if rule.name == "CONFIG" => command[at] = word("junk"),
            _ => command[at] = word(self.pick(&JUNK)),
        }
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn below(&mut self, count: usize) -> usize {
        self.rng.u32(..count as u32) as usize
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        pick(&mut self.rng, choices)
    }
}
