//! The syntax of the commands, as `commands.txt` gives it.

use std::sync::LazyLock;

/// One way to write a command.
#[derive(Debug)]
pub struct Rule {
    /// The type of its keys, or `any`.
    pub family: &'static str,
    /// Its name.
    pub name: &'static str,
    syntax: &'static str,
    pub(super) weight: u32,
    pub(super) terms: Vec<Term>,
}

#[derive(Debug)]
pub(super) enum Term {
    Literal(&'static str),
    Placeholder(&'static str),
    Choice(Vec<Vec<Term>>),
    Optional(Vec<Vec<Term>>),
    Repeated(Vec<Term>),
}

/// Every rule.
pub static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let (mut rules, mut family) = (Vec::new(), "");
    for line in include_str!("commands.txt").lines() {
        match line.split_once(' ') {
            None | Some(("#", _)) => {}
            Some(("=", section)) => family = section,
            Some((weight, syntax)) => rules.push(Rule::parse(family, weight, syntax)),
        }
    }
    rules
});

impl Rule {
    /// Its options and subcommands.
    pub fn options(&self) -> impl Iterator<Item = &'static str> + Clone {
        self.syntax.split(' ').skip(1).filter(|token| token.starts_with(char::is_uppercase))
    }

    fn parse(family: &'static str, weight: &str, syntax: &'static str) -> Self {
        Self {
            family,
            name: syntax.split_once(' ').map_or(syntax, |(name, _)| name),
            syntax,
            weight: weight.parse().expect("a line starts with a weight"),
            terms: alternatives(&mut syntax.split(' ')).remove(0),
        }
    }
}

/// Reads up to the closing bracket, or to the end.
fn alternatives(tokens: &mut dyn Iterator<Item = &'static str>) -> Vec<Vec<Term>> {
    let (mut earlier, mut terms) = (Vec::new(), Vec::new());
    while let Some(token) = tokens.next() {
        match token {
            ")" | "]" | "}" => break,
            "|" => earlier.push(std::mem::take(&mut terms)),
            "(" => terms.push(Term::Choice(alternatives(tokens))),
            "[" => terms.push(Term::Optional(alternatives(tokens))),
            "{" => terms.push(Term::Repeated(alternatives(tokens).remove(0))),
            _ if token.starts_with('<') => terms.push(Term::Placeholder(token)),
            _ => terms.push(Term::Literal(token)),
        }
    }
    earlier.push(terms);
    earlier
}
