//! Sorted sets: a leaderboard whose scores rise, and a window of the latest events.

use super::Trial;
use super::data::{Text, joined, pick, scramble, text, word};

pub trait Window {
    /// Gives `member` a score, which is never negative, and tells whether it is new.
    fn set(&mut self, member: &[u8], score: f64) -> bool;
    /// Removes the members whose scores are below `score`, and returns how many.
    fn remove_below(&mut self, score: f64) -> usize;
}

pub trait Board: Window {
    fn rank(&self, member: &[u8]) -> Option<usize>;
}

const MOST_PLAYERS: usize = 500;
const TURNS: usize = 400;

pub fn measure_windows<C: Window + Default>(contender: &str) {
    for (workload, len) in [("window-25", 25), ("window-300", 300)] {
        Trial::run((workload, contender), C::default, |trial, set| slide(trial, set, len));
    }
}

pub fn measure_boards<C: Board + Default>(contender: &str) {
    for (workload, len) in [("board-20", 20), ("board-50", 50), ("board-500", MOST_PLAYERS)] {
        Trial::run((workload, contender), C::default, |trial, set| play(trial, set, len));
    }
}

#[inline(never)]
fn slide(trial: &mut Trial<'_>, window: &mut dyn Window, len: usize) {
    let event = |turn| text(format_args!("evt:{:08x}", scramble(turn)));
    let unix_millis = |turn| 1.8e12 + (turn * 250 + pick(turn, 0..=200)) as f64;
    (0..len).for_each(|turn| assert!(window.set(&event(turn), unix_millis(turn))));
    for turn in len..len + TURNS {
        let (event, now, oldest) = (event(turn), unix_millis(turn), unix_millis(turn + 1 - len));
        assert!(trial.time("add", || window.set(&event, now)));
        trial.weigh();
        assert_eq!(trial.time("remove", || window.remove_below(oldest)), 1);
    }
}

#[inline(never)]
fn play(trial: &mut Trial<'_>, board: &mut dyn Board, len: usize) {
    // A score's remainder is its player's index, so no two are equal.
    let scores = &mut [0; MOST_PLAYERS][..len];
    for (index, points) in scores.iter_mut().enumerate() {
        *points = pick(!index, 0..=40) * MOST_PLAYERS + index;
        let (name, score) = (player(index), *points as f64);
        assert!(trial.time("add", || board.set(&name, score)));
    }
    for turn in 0..TURNS {
        let index = pick(turn, 0..=len - 1);
        scores[index] += pick(!turn, 1..=4) * MOST_PLAYERS;
        let (name, score) = (player(index), scores[index] as f64);
        assert!(!trial.time("update", || board.set(&name, score)));
        let behind = scores.iter().filter(|&&other| other < scores[index]).count();
        assert_eq!(trial.time("get", || board.rank(&name)), Some(behind));
    }
    trial.weigh();
}

fn player(index: usize) -> Text {
    joined(&[&word(index, 4..=9), &text(format_args!("{index}"))])
}
